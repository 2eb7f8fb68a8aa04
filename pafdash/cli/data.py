"""The `read`, `new-stock`, `set-rule`, `export` and `import` commands."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pafdash.cli.options import common_options, echo_json, set_option
from pafdash.messages import Format, Message, Wording, excerpt

if TYPE_CHECKING:
    from pafdash.editing.new_stock import NewStock

Pairs = list[tuple[str, str]]
_SHOWN_ROWS = 5


@click.command()
@click.argument("file")
@set_option
@common_options
def read(file: str, settings: Pairs, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Show how a table file is understood. --set answers its questions, such as decimal, sheet and only."""
    from pafdash.advice.scenario import unknown_input
    from pafdash.advice.wording import labelled
    from pafdash.cli.text import blocks, columns, lines
    from pafdash.editing.reports import read_report
    from pafdash.locale import translator
    from pafdash.rules.parameters import Parameters
    from pafdash.tables.files import FILE_MEGABYTES, read_named
    from pafdash.tables.problems import OPTION_NAMES, options_from, with_one_filter
    from pafdash.tables.table import read_table

    _ = translator(lang or "en")
    given = Parameters(with_one_filter(settings)).unread
    for name in given:
        if name not in OPTION_NAMES:
            raise unknown_input(name, OPTION_NAMES, brief=False)
    table = read_table(read_named(file, FILE_MEGABYTES), options_from(given))
    report = read_report(table, _, None if as_json else _SHOWN_ROWS)
    if as_json:
        return echo_json(report)
    size = Message(
        "Rows: {rows}. Columns: {columns}.", rows=Format()(report["row_count"]), columns=len(report["columns"])
    )
    rows: list[list[Wording]] = [
        [
            excerpt(name, 45),
            excerpt(report["units"].get(name, ""), 12),
            *("—" if row[name] is None else excerpt(row[name], 12) for row in report["rows"]),
        ]
        for name in report["columns"]
    ]
    notes = report["notes"]
    if report["stock_series"]:
        notes.append(labelled(Message("Could be the stock"), tuple(map(excerpt, report["stock_series"]))))
    return click.echo(blocks(_(size), columns(rows, _), lines(notes, _)))


@click.command("new-stock")
@click.argument("stock_id", metavar="ID")
@click.option("--from", "file", metavar="FILE", required=True, help="A table with one row for each year.")
@click.option("--rule", "rule_path", metavar="FILE", help="A rule file [default: the reference line].")
@set_option
@common_options
def new_stock(
    stock_id: str,
    file: str,
    rule_path: str | None,
    settings: Pairs,
    as_json: bool,
    lang: str | None,
    data_dir: str | None,
) -> None:
    """Make a stock from a table. --set takes unit, lrp, usr, removal_reference and more: see docs/your-data.md."""
    from pafdash.editing.new_stock import from_table
    from pafdash.editing.own_rule import read_rule_file
    from pafdash.rules.parameters import Parameters
    from pafdash.tables.files import UPLOAD_MEGABYTES, read_named
    from pafdash.tables.problems import with_one_filter

    rule = read_rule_file(rule_path) if rule_path else None
    given = Parameters(with_one_filter(settings)).unread
    made = from_table(stock_id, Path(file).name, read_named(file, UPLOAD_MEGABYTES), given, rule)
    _save(made, as_json, lang, data_dir)


@click.command("set-rule")
@click.argument("stock_id", metavar="STOCK")
@click.option("--from", "rule_path", metavar="FILE", required=True, help="A rule file: see docs/rules.md.")
@common_options
def set_rule(stock_id: str, rule_path: str, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Save a rule with a stock, as its rule in force. The Data page can undo it."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.editing.own_rule import propose_rule, read_rule_file, saving_notes
    from pafdash.editing.proposal import state_of
    from pafdash.store.saving import writing_in

    catalogue = load_catalogue(data_dir)
    stock = catalogue.stock(stock_id)
    pending = propose_rule(stock, catalogue.data_folder, read_rule_file(rule_path))
    notes = saving_notes(pending)
    with writing_in(catalogue.data_folder):
        pending.save(state_of(stock))
    _report(stock.id, pending.history.folder, notes, as_json, lang, data_dir)


@click.command("import")
@click.argument("file")
@click.option("--id", "stock_id", metavar="ID", help="The new stock's id [default: from the file's name].")
@click.option("--name", default="", help="Its name [default: the pack's, with the id if another stock has that].")
@common_options
def import_pack(
    file: str, stock_id: str | None, name: str, as_json: bool, lang: str | None, data_dir: str | None
) -> None:
    """Take in a stock pack that was exported as one zip file."""
    from pafdash.editing.new_stock import from_archive, id_from
    from pafdash.tables.files import UPLOAD_MEGABYTES, read_named

    made = from_archive(stock_id or id_from(Path(file).stem), read_named(file, UPLOAD_MEGABYTES))
    _save(made, as_json, lang, data_dir, name)


@click.command()
@click.argument("stock")
@click.option("--output", metavar="FILE", required=True, help="Its ending chooses: .csv, .xlsx, or .zip for the pack.")
@common_options
def export(stock: str, output: str, as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """Write a stock's figures for a spreadsheet, or its whole pack as one file."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.editing.reports import EXPORTS, exported
    from pafdash.locale import translator
    from pafdash.rules.inputs import read_choice
    from pafdash.store.saving import replace_file, writing_to

    _ = translator(lang or "en")
    catalogue = load_catalogue(data_dir)
    path = Path(output).expanduser()
    kind = read_choice("--output", path.suffix.lstrip("."), tuple(EXPORTS))
    with writing_to(path):  # a workbook is built in temporary files
        replace_file(path, exported(catalogue, catalogue.stock(stock), kind, _))
    if as_json:
        echo_json({"file": str(path)})
    else:
        click.echo(_("Saved in {place}.", place=str(path)))


def _save(made: "NewStock", as_json: bool, lang: str | None, data_dir: str | None, name: str = "") -> None:
    from pafdash.advice.catalogue import data_folder, load_catalogue
    from pafdash.store.saving import writing_in

    made.opened()
    with writing_in(data_folder(data_dir)):
        catalogue = load_catalogue(data_dir)
        if made.imported:
            made = made.named(catalogue, name)
        folder = made.save(catalogue)
    _report(made.id, folder, made.notes, as_json, lang, data_dir)


def _report(
    stock_id: str, folder: Path, notes: Sequence[Wording], as_json: bool, lang: str | None, data_dir: str | None
) -> None:
    """The advice that a stock now gives, and how its rule compares with any advice that was published."""
    from pafdash.advice.analysis.published import published_years
    from pafdash.advice.reports import advice_report, published_report
    from pafdash.advice.scenario import open_scenario
    from pafdash.cli.text import advice_text, blocks, lines, published_text
    from pafdash.locale import translator

    _ = translator(lang or "en")
    scenario = open_scenario(stock_id, [], data_dir)
    published = published_years(scenario)
    if as_json:
        report = {"stock": stock_id, "folder": str(folder), "notes": [*map(_.text, notes)]}
        return echo_json(report | {"advice": advice_report(scenario, _), "published": published_report(published)})
    saved = _("Saved in {place}.", place=str(folder))
    return click.echo(blocks(lines(notes, _), advice_text(scenario, _), published_text(scenario, published, _), saved))
