"""The `site` command."""

from pathlib import Path

import click

from pafdash.cli.options import common_options, echo_json


@click.command()
@click.argument("stocks", metavar="[STOCK]...", nargs=-1)
@click.option("--output", metavar="DIR", required=True, help="The folder to write to.")
@common_options
def site(stocks: tuple[str, ...], output: str, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Write the public stocks, or those named, as a website that needs no server."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.exports.site import INDEX, static_site
    from pafdash.locale import translator
    from pafdash.store.folders import update_folder

    _ = translator(lang or "en")
    folder = Path(output).expanduser()
    made = static_site(load_catalogue(data_dir), stocks, _.language)
    warnings = [_(warning) for warning in (*made.warnings, *update_folder(folder, made.files))]
    if as_json:
        size = sum(map(len, made.files.values()))
        return echo_json({"index": str(folder / INDEX), "stocks": made.stocks, "bytes": size, "warnings": warnings})
    for warning in warnings:
        click.echo(warning, err=True)
    return click.echo(_("Saved. Open {place}, or copy its whole folder to a web host.", place=str(folder / INDEX)))
