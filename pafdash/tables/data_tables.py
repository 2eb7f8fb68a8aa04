"""Reads a user's table into the columns that an estimator declares. Uploads and `--data` both come through here."""

import csv
import io
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import (
    Column,
    Rows,
    TableSpec,
    cell_faults,
    check_rows,
    choice_ids,
    missing_column,
    not_a_choice,
)
from pafdash.messages import InputError, Message, excerpt
from pafdash.tables import columns
from pafdash.tables.headings import MASS_T, Heading
from pafdash.tables.measures import size_of
from pafdash.tables.problems import Options, about, renamed
from pafdash.tables.table import Table, read_table

_LONGEST_TEXT = 80  # NumPy gives every cell the room of the longest


def read_rows(content: bytes, spec: TableSpec, options: Options | None = None) -> Rows:
    """Columns that the estimator does not declare are dropped, so they are never stored."""
    try:
        table = read_table(
            content,
            options,
            lambda heading: any(_rank(column, heading) for column in spec.columns),
            lambda heading: any(_rank(column, heading) for column in spec.columns if column.kind == "text"),
        )
        found = {column.name: values for column in spec.columns if (values := _values(table, column)) is not None}
        found = _from_dates(table, [column.name for column in spec.columns if column.name not in found]) | found
        if lacking := missing_column(spec, found):  # it may be the wrong file, whose other faults would mislead
            raise InputError(lacking)
        unread = np.isin(table.lines, [*table.faults.lines])  # whose cell is not to be called empty as well
        for column in spec.columns:
            values = found.get(column.name)
            if values is None:
                continue
            for bad, problem in cell_faults(column, values):
                new = bad & ~(unread & (values != values))  # `isnan` refuses a column of text
                table.faults.add_cells(table.lines[new].tolist(), column.name, repeat(problem))
        table.faults.raise_any()
    except InputError as error:
        raise renamed(spec.name, error) from error
    rows = Rows(found, table.lines, tuple(about(spec.name, note) for note in table.notes[1:]))
    check_rows(spec, rows)
    return rows


def template(spec: TableSpec) -> bytes:
    """A header for the user to fill in under."""
    text = io.StringIO()
    csv.writer(text).writerow(column.name for column in spec.columns)
    return text.getvalue().encode("utf-8-sig")


def _rank(column: Column, heading: Heading) -> int:
    """Its own name beats an alias, which beats the same quantity in another unit. No unit is ever assumed."""
    stem, _, measure = column.name.rpartition("_")
    names = (column.name, *column.aliases)
    matches = [
        *(name in heading.keys[:1] for name in names),
        *(name in heading.keys for name in names),
        any(name in heading.stems for name in names),
        measure in MASS_T and stem in heading.stems and heading.measure in MASS_T,
    ]
    return len(matches) - matches.index(True) if any(matches) else 0


def _values(table: Table, column: Column) -> NDArray[Any] | None:
    ranks = {each: _rank(column, each.heading) for each in table.columns}
    best = [each for each, rank in ranks.items() if rank and rank == max(ranks.values())]
    if len(best) > 1:
        names = tuple(excerpt(each.name) for each in best)
        raise InputError(
            Message(
                "More than one column could be “{column}”: {names}. Rename or remove all but one.",
                column=column.name,
                names=names,
            )
        )
    if not best:
        return None
    if column.kind == "text":
        return _texts(table, best[0], column)
    return table.numbers(best[0], _wanted(column, best[0].heading.measure)).values


def _wanted(column: Column, stated: str) -> str:
    """The unit that the estimator works in. Landings are in tonnes, catch rates in kilograms, and counts in ones."""
    suffix = column.name.rpartition("_")[2]
    kind = (size_of(stated) or ("", 1))[0]
    if suffix in MASS_T:
        return suffix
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


def _texts(table: Table, column: columns.FileColumn, wanted: Column) -> NDArray[Any]:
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
