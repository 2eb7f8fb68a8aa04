"""The `brief` command."""

from dataclasses import replace
from pathlib import Path

import click

from pafdash.cli.options import common_options, echo_json, rule_option, set_option, unit_option, year_option


@click.command()
@click.argument("stock")
@click.option("--output", metavar="FILE", required=True, help="The HTML file to write.")
@click.option("--record", "record_file", metavar="FILE", help="A meeting record's file [default: the open record].")
@unit_option
@year_option
@rule_option
@set_option
@common_options
def brief(
    stock: str,
    output: str,
    record_file: str | None,
    settings: list[tuple[str, str]],
    as_json: bool,
    lang: str | None,
    data_dir: str | None,
    **chosen: str | None,
) -> None:
    """Write a stock's briefing: one HTML file, with a sandbox that works offline."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.advice.reports import advice_report
    from pafdash.exports.briefing import as_briefed, briefing
    from pafdash.exports.contexts import stock_context
    from pafdash.meeting.edits import opened
    from pafdash.meeting.record import RECORD_MEGABYTES
    from pafdash.meeting.record_store import RecordStore
    from pafdash.store.saving import replace_file
    from pafdash.tables.files import read_named

    catalogue = load_catalogue(data_dir)
    path = Path(output).expanduser()
    query = [(name, value) for name, value in chosen.items() if value is not None] + settings
    context = stock_context(catalogue, catalogue.stock(stock), query, lang or "en", page_settings=False)
    records = RecordStore(catalogue.data_folder)
    record = opened(read_named(record_file, RECORD_MEGABYTES)) if record_file else records.record()
    context = as_briefed(replace(context, record=record))
    replace_file(path, briefing(context))
    _ = context.translator
    if as_json:
        return echo_json({"file": str(path), "advice": advice_report(context.scenario, _)})
    return click.echo(_("Saved in {place}.", place=str(path)))
