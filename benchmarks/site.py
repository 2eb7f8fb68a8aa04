"""The static site's size, and its first answer beside the server's on a slow link: `python -m benchmarks.site`.

The site is served compressed, as web hosts serve text, by the smallest server that does so.
"""

import gzip
import mimetypes
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from playwright.sync_api import sync_playwright

from benchmarks.report import Target, report
from benchmarks.sandbox import NOISE, SANDBOX, arrivals_ms
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.site import static_site
from tests.support import launch_chromium, served


def host_of(files: dict[str, bytes]) -> ThreadingHTTPServer:
    compressed = {f"/{name}": gzip.compress(content, 6) for name, content in files.items()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", mimetypes.guess_type(self.path)[0] or "")
            self.send_header("Content-Encoding", "gzip")
            self.end_headers()
            self.wfile.write(compressed[self.path])

        def log_message(self, *_words: object) -> None:
            pass

    host = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=host.serve_forever, daemon=True).start()
    return host


def main() -> int:
    files = static_site(load_catalogue()).files
    with host_of(files) as host, served() as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        site = f"http://127.0.0.1:{host.server_port}/pages/sandbox.ess-shrimp.traffic-light.en.html"
        (site_ms,), (server_ms,) = arrivals_ms(browser, [site, server + SANDBOX], "answer")
    return report(
        Target("The site, in MB", sum(map(len, files.values())) / 1e6, 1, at_most=25),
        Target("First answer, site ÷ server (ms)", site_ms, server_ms, at_most=NOISE),
    )


if __name__ == "__main__":
    sys.exit(main())
