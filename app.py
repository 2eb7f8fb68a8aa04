from pafdash.web.app import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    import sys

    from pafdash.cli import main

    raise SystemExit(main(["serve", *sys.argv[1:]]))
