"""The `brief` command."""

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pafdash.cli.options import common_options, echo_json, rule_option, set_option, unit_option, year_option
from pafdash.messages import InputError, Message, excerpt

if TYPE_CHECKING:
    from pafdash.views.context import StockContext

_ADDRESS = re.compile(r"(https?://[\w.:\[\]-]+)(/[\w./~%-]*)?", re.ASCII)


@click.command()
@click.argument("stock")
@click.option("--output", metavar="FILE", required=True, help="The file to write: .html, .docx, .pptx or .xlsx.")
@click.option("--handout", is_flag=True, help="Write the one-page handout for harvesters, as HTML.")
@click.option("--address", metavar="URL", help="Where pafdash is served, for the handout's QR code.")
@click.option("--record", "record_file", metavar="FILE", help="A meeting record's file [default: the open record].")
@unit_option
@year_option
@rule_option
@set_option
@common_options
def brief(
    stock: str,
    output: str,
    handout: bool,
    address: str | None,
    record_file: str | None,
    settings: list[tuple[str, str]],
    as_json: bool,
    lang: str | None,
    data_dir: str | None,
    **chosen: str | None,
) -> None:
    """Write a stock's briefing as a web page, a Word draft, a PowerPoint deck or an Excel workbook."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.advice.reports import advice_report
    from pafdash.exports.briefing import as_briefed
    from pafdash.exports.contexts import stock_context
    from pafdash.exports.formats import export, kind_of_file
    from pafdash.meeting.edits import opened
    from pafdash.meeting.record import RECORD_MEGABYTES
    from pafdash.meeting.record_store import RecordStore
    from pafdash.simulation.settings import PREFIX
    from pafdash.store.saving import replace_file
    from pafdash.tables.files import read_named

    path = Path(output).expanduser()
    kind = kind_of_file(path)
    if handout and kind != "html":
        raise InputError(Message("The handout is a web page to print, so its file’s name must end in .html."))
    if address and not handout:
        raise InputError(Message("--address is for the handout’s QR code: add --handout."))
    catalogue = load_catalogue(data_dir)
    of_outlook = [(name, value) for name, value in settings if name.startswith(PREFIX)]
    query = [(name, value) for name, value in chosen.items() if value is not None] + [
        each for each in settings if each not in of_outlook
    ]
    context = stock_context(catalogue, catalogue.stock(stock), query, lang or "en", page_settings=False)
    records = RecordStore(catalogue.data_folder)
    record = opened(read_named(record_file, RECORD_MEGABYTES)) if record_file else records.record()
    context = as_briefed(replace(context, record=record))
    if of_outlook:
        context = _with_outlook(context, of_outlook)
    if address:
        context = _served_at(context, address)
    made = export("handout" if handout else kind, context)
    replace_file(path, made.content)
    _ = context.translator
    warnings = [_(made.warning)] if made.warning else []
    if as_json:
        return echo_json({"file": str(path), "advice": advice_report(context.scenario, _), "warnings": warnings})
    for warning in warnings:
        click.echo(warning, err=True)
    return click.echo(_("Saved in {place}.", place=str(path)))


def _with_outlook(context: "StockContext", settings: list[tuple[str, str]]) -> "StockContext":
    """With the outlook's settings in its address. One that is refused is an error."""
    from pafdash.rules.parameters import Parameters
    from pafdash.simulation.asking import outlook_in

    asked = replace(context.query, given={**context.query.given, **Parameters(settings).unread})
    query = outlook_in(asked, context.scenario)[1]
    if query.problems:
        raise InputError(query.problems[0])
    return replace(context, query=query)


def _served_at(context: "StockContext", address: str) -> "StockContext":
    from pafdash.advice.publishing import is_private
    from pafdash.views.urls import Urls

    if not (found := _ADDRESS.fullmatch(address)):
        problem = Message("“{text}” is not an address such as https://example.org/pafdash.", text=excerpt(address))
        raise InputError(problem)
    if is_private(context.catalogue, context.stock.id):
        raise InputError(
            Message("This stock is private, so other devices cannot open it. Publish it on its Data page.")
        )
    return replace(context, shared_origin=found[1], urls=Urls((found[2] or "").rstrip("/") + "/"))
