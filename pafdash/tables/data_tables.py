"""Reads a user's table into the columns that an estimator declares. Uploads and `--data` both come through here."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Column, Rows, TableSpec, cell_faults, check_rows, choice_ids, not_a_choice
from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.tables import groups
from pafdash.tables.assigning import Source, ask_for_lacking, factor_of, rank, sources_of, unit_of, unused
from pafdash.tables.cells import number_of, season_of
from pafdash.tables.columns import FileColumn
from pafdash.tables.dating import years_dated
from pafdash.tables.headings import MASS_T, Heading, plain
from pafdash.tables.margins import with_rows_measure
from pafdash.tables.measures import size_of
from pafdash.tables.periods import IN_FILE, is_period, period_columns, period_keys, time_order
from pafdash.tables.problems import MOST_FAULTS, Options, about, renamed
from pafdash.tables.screening import screened
from pafdash.tables.table import Table, read_table
from pafdash.tables.totals import leave_out_labelled

_LONGEST_TEXT = 80  # NumPy gives every cell the room of the longest


def read_rows(content: bytes, spec: TableSpec, options: Options | None = None) -> Rows:
    """Columns that the estimator does not declare are looked at and then dropped, so they are never stored."""
    try:
        rows = _rows(table_for(content, spec, options or Options()), spec)
    except InputError as error:
        raise renamed(spec.name, error) from error
    check_rows(spec, rows)
    return rows


def table_for(content: bytes, spec: TableSpec, options: Options) -> Table:
    """The file's table, with its header found by the estimator's columns."""
    by_hand = {name: plain(heading) for name, heading in options.columns}

    def fills(column: Column, heading: Heading) -> bool:
        return by_hand.get(column.name) == plain(heading.text) or rank(column, heading) > 0

    table = read_table(
        content,
        options,
        lambda heading: any(fills(column, heading) for column in spec.columns),
        lambda heading: any(fills(column, heading) for column in spec.columns if column.kind == "text"),
    )
    return screened(table)


def _rows(table: Table, spec: TableSpec) -> Rows:
    declared = {column.name: column for column in spec.columns}
    named = [source.column for name, source in sources_of(table, spec).items() if declared[name].kind == "text"]
    leave_out_labelled(table, named)
    table.columns = tuple(with_rows_measure(table, column) for column in table.columns)
    sources = {
        name: source
        for name, source in sources_of(table, spec).items()
        if source.sure or _suits(table, spec, declared[name], source)
    }
    read = {name: _values(table, declared[name], source) for name, source in sources.items()}
    found = {name: read[name][0] for name in declared if name in read}
    found = _from_dates(table, [name for name in declared if name not in found]) | found
    others = unused(table, sources)
    ask_for_lacking(table, spec, list(found), others)  # it may be the wrong file, whose other faults would mislead
    _ask_which_rows(table, spec, found, others)
    order = time_order(table, others) if spec.ordered else None
    unread = np.isin(table.lines, [*table.faults.lines])  # whose cell is not to be called empty as well
    for name in (name for name in declared if name in found):
        values = found[name]
        for bad, problem in cell_faults(declared[name], values):
            new = bad & ~(unread & (values != values))  # `isnan` refuses a column of text
            table.faults.add_cells(table.lines[new].tolist(), name, _problems(sources.get(name), values, new, problem))
    table.faults.raise_any()
    idle = [each for each in others if not groups.is_chosen(table, each)]
    if dropped := tuple(excerpt(each.name) for each in idle if each.kind != "date" and not is_period(each.heading)):
        table.note(Message("These columns were not used: {names}.", names=dropped[:MOST_FAULTS]))
    masses = {name: measure for name, (_values, measure) in read.items() if measure in MASS_T}
    rows = Rows(found, table.lines, measures=masses)
    notes = tuple(about(spec.name, note) for note in table.notes[1:])
    return replace(rows if order is None else rows.take(order), notes=notes, years=years_dated(table))


def _problems(source: Source | None, values: NDArray[Any], bad: NDArray[np.bool_], usual: Wording) -> Iterator[Wording]:
    """A cell that held a code for no value does not look empty to the person who reads the file."""
    for row in np.flatnonzero(bad):
        text = source.column.cells.row_text(row) if source and values[row] != values[row] else ""
        coded = Message("“{text}” means no value, and one is needed here.", text=excerpt(text))
        yield coded if number_of(text) else usual


def _ask_which_rows(
    table: Table, spec: TableSpec, found: Mapping[str, NDArray[Any]], others: Sequence[FileColumn]
) -> None:
    """Raises a `Question` where a column that the estimator would drop shows that the rows are of several kinds."""
    subjects = [groups.SPECIES]
    if spec.one_season:
        subjects += [groups.SURVEY, groups.OUTCOME]
    if spec.ordered:
        subjects.append(groups.PLACE)
    groups.ask_if_mixed(table, others, "|".join(subjects))
    key = [found[name] for name in (*spec.unique, *spec.key) if name in found]
    groups.ask_if_repeated(table, others, key)
    if spec.one_season and not spec.ordered and "stratum" in found:
        _ask_which_survey(table, found, others)
    if spec.ordered and table.options.order.lower() != IN_FILE:
        periods = period_columns(others)
        labels = [each for each in others if each not in periods]
        if periods:
            groups.ask_if_repeated(table, labels, list(period_keys(table, periods)))
        else:
            groups.ask_if_stacked(table, labels)
    if not spec.one_season and "year" not in found:
        for column in (each for each in others if groups.splits(table, each, others, "year")):
            table.note(groups.pooled(column))


def template(spec: TableSpec) -> bytes:
    """A header for the user to fill in under."""
    text = io.StringIO()
    csv.writer(text).writerow(column.name for column in spec.columns)
    return text.getvalue().encode("utf-8-sig")


def _ask_which_survey(table: Table, found: Mapping[str, NDArray[Any]], others: Sequence[FileColumn]) -> None:
    """Whatever its name, a column splits a survey if it has a whole survey under each value, or each tow under all."""
    strata = found["stratum"]
    stations = [each for each in others if groups.is_about(each.heading, groups.STATION)]
    labels = [each for each in others if each not in stations]
    groups.ask_if_stacked(table, [each for each in labels if not groups.is_about(each.heading, groups.CREW)], strata)
    if stations:  # sets are often numbered within their strata
        groups.ask_if_repeated(table, labels, [strata, stations[0].texts()])
    gear = [values for name, values in found.items() if not name.startswith("catch")]
    if len(set(zip(*gear, strict=True))) > len(set(strata)):
        groups.ask_if_repeated(table, labels, gear, share=1)


def _suits(table: Table, spec: TableSpec, column: Column, source: Source) -> bool:
    """An optional column under another name is taken only if it can serve: sets numbered within strata name no tow."""
    values = source.column.texts() if column.kind == "text" else table.glimpse(source.column)
    repeats = column.name in spec.unique and len(np.unique(values)) < len(values)
    return not repeats and not any(cell_faults(column, values))


def _values(table: Table, column: Column, source: Source) -> tuple[NDArray[Any], str]:
    """The column's values, and their unit if the estimator leaves that to the data."""
    written = source.column
    if column.kind == "text":
        return _texts(table, written, column), ""
    if column.name == "year" and written.kind == "text" and any(map(season_of, written.cells.texts)):
        return table.years(written), ""
    unit = unit_of(column)
    between_masses = unit in MASS_T and (source.measure or written.cell_measure) in MASS_T
    if unit and not between_masses:
        return _in_unit(table, source, unit), ""
    if source.measure != written.heading.measure:
        written = replace(written, heading=replace(written.heading, measure=source.measure))
    measured = table.numbers(written, unit or _wanted(column, source.measure))
    return measured.values, "" if unit else measured.measure


def _in_unit(table: Table, source: Source, unit: str) -> NDArray[np.float64]:
    name = excerpt(source.column.name, 60)
    values = table.as_written(source.column)
    factor = factor_of(source.measure or source.column.cell_measure, unit)
    if factor is None:
        table.note(Message("“{column}” gives no unit, so it was taken to be in {measure}.", column=name, measure=unit))
    elif factor != 1:
        table.note(about(name, Message("converted from {old} to {new}.", old=source.measure, new=unit)))
        return values * factor
    return values


def _wanted(column: Column, stated: str) -> str:
    """The unit that the estimator works in. Landings are in tonnes, catch rates in kilograms, and counts in ones."""
    suffix = column.name.rpartition("_")[2]
    kind = (size_of(stated) or ("", 1))[0]
    if column.name.startswith("landings"):
        return "t"
    if column.maximum == 1:
        return "fraction"
    if column.maximum == 100 or suffix in ("pct", "percent"):
        return "%"
    if kind.startswith("per "):
        return stated if stated.startswith("kg") else f"kg/{kind.removeprefix('per ')}"
    if kind == "count":
        return "million" if suffix == "millions" else "number"
    return ""


def _texts(table: Table, column: FileColumn, wanted: Column) -> NDArray[Any]:
    texts = column.cells.texts
    long = np.array([len(text) > _LONGEST_TEXT for text in texts])
    if long.any():
        problem = Message("It is longer than the limit of {limit}.", limit=_LONGEST_TEXT)
        table.faults.add_cells(table.lines[long[column.cells.codes]].tolist(), column.name, repeat(problem))
    if wanted.choices:
        ids = choice_ids(wanted, texts)
        rows = np.flatnonzero(np.array([found is None for found in ids]).take(column.cells.codes))
        problems = (not_a_choice(wanted, column.cells.row_text(row)) for row in rows)
        table.faults.add_cells(table.lines[rows].tolist(), wanted.name, problems)
        texts = [text if found is None else found for text, found in zip(texts, ids, strict=True)]
    return np.array([text[:_LONGEST_TEXT] for text in texts], dtype=str).take(column.cells.codes)


def _from_dates(table: Table, lacking: list[str]) -> dict[str, NDArray[np.float64]]:
    """A column of dates stands in for the year, the month and the day of the year."""
    wanted = [name for name in ("year", "month", "day") if name in lacking]
    if not wanted:
        return {}
    dated = [column for column in table.columns if column.kind == "date"]
    column = dated[0] if len(dated) == 1 else table.column("date")
    if column is None:
        return {}
    dates = table.dates(column)
    years = dates.astype("datetime64[Y]")
    parts = {
        "year": years.astype(float) + 1970,
        "month": (dates.astype("datetime64[M]") - years).astype(float) + 1,
        "day": (dates - years).astype(float) + 1,
    }
    return {name: np.where(np.isnat(dates), np.nan, parts[name]) for name in wanted}
