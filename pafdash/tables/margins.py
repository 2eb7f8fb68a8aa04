"""What people add around their figures: stray cells, footnote marks, ranges in one cell, and columns of units."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pafdash.messages import Message, excerpt, year_spans
from pafdash.tables.cells import without_footnote
from pafdash.tables.columns import FileColumn, other_measure
from pafdash.tables.grids import Cells
from pafdash.tables.headings import heading_of, measure_of, words_of
from pafdash.tables.layout import YEAR_NAMES
from pafdash.tables.table import Table

_UNIT_WORDS = {"unit", "units", "unites", "measure", "uom"}
_NUMBER = r"[-−]?[0-9][0-9\s.,]*?"
_RANGE = re.compile(rf"[(\[]?\s*({_NUMBER})\s*(?:[-–—;]|to|à|,\s)\s*({_NUMBER})\s*[)\]]?")
_INTERVAL_WORDS = {"ci", "ic", "cl", "interval", "intervalle", "confidence", "confiance", "limits", "limites"}


def leave_out_strays(table: Table) -> None:
    """A few cells under a blank heading are somebody's side notes. A whole column is data, and is kept."""
    width = len(table.columns)
    for column in [each for each in table.columns if each.unnamed]:
        filled = column.cells.where(bool)
        if filled.mean() > 0.5:
            table.note(Message("A column has no heading, and was named “{column}”.", column=column.name))
            continue
        lines = year_spans(column.lines[filled].tolist())[:10]
        table.note(Message("Cells under a blank heading were left out, on these lines: {lines}.", lines=lines))
        table.columns = tuple(each for each in table.columns if each is not column)
    if len(table.columns) < width:
        table.keep(
            np.any([each.cells.where(bool) for each in table.columns], axis=0)
        )  # a row may have had nothing else


def take_off_footnotes(table: Table) -> None:
    """`2024*` is read as 2024, and a note says so."""
    table.columns = tuple(_unmarked(table, column) for column in table.columns)


def _unmarked(table: Table, column: FileColumn) -> FileColumn:
    if not isinstance(column.raw, Cells) or column.is_id:
        return column
    of_years = column.heading.names(*YEAR_NAMES)
    texts = column.raw.texts
    bare = [without_footnote(text, of_years) for text in texts]
    marked = tuple(excerpt(old) for old, new in zip(texts, bare, strict=True) if old != new)
    if not marked:
        return column
    cells = [cell if old == new else new for cell, old, new in zip(column.raw.distinct, texts, bare, strict=True)]
    table.note(footnoted(column.name, marked))
    return replace(column, raw=Cells(cells, column.raw.codes))


def footnoted(column: str, marked: tuple[str, ...]) -> Message:
    """The note for cells that had a footnote mark."""
    return Message(
        "In “{column}”, these were read without their footnote marks: {names}. See what the notes say of them.",
        column=excerpt(column),
        names=marked[:10],
    )


def split_ranges(table: Table) -> None:
    """A column such as `95% CI`, with cells such as `4270–8714`, becomes two columns of limits."""
    table.columns = tuple(part for column in table.columns for part in _ends(column))


def _ends(column: FileColumn) -> Iterator[FileColumn]:
    if column.kind != "text" or not _INTERVAL_WORDS.intersection(words_of(column.name)):
        yield column
        return
    ranges = [_RANGE.fullmatch(text) for text in column.cells.texts]
    if not any(ranges):
        yield column
        return
    for end, word in enumerate(("lower", "upper"), 1):
        cells = [found[end] if found else text for found, text in zip(ranges, column.cells.texts, strict=True)]
        yield FileColumn(heading_of(f"{word} {column.name}"), Cells(cells, column.cells.codes), column.lines)


def units_column(table: Table, column: FileColumn) -> FileColumn | None:
    """The column that gives this one's unit by name, as `StockSizeUnits` does for `StockSize`."""
    own = [stem.replace("_", "") for stem in column.heading.stems if len(stem) > 2]
    for other in table.columns:
        for stem in other.heading.stems:
            subject = _subject_of_units(stem)
            if subject and any(name in subject for name in own) and other is not column and other.kind == "text":
                return other
    return None


def with_rows_measure(table: Table, column: FileColumn) -> FileColumn:
    """The column, under the unit that another gives on each row. A plain `Unit` is that of the catch."""
    if column.heading.measure:
        return column
    units = units_column(table, column)
    if units is None and column.heading.words & {"catch", "landings", "weight"}:
        units = table.column("unit", "units")
        if units and not any(measure_of(text) for text in units.cells.texts):
            return column
    if units is None or units.missing.all():
        return column
    measures = np.array([measure_of(text) or text.lower() for text in units.cells.texts])
    usual = str(measures[~units.missing][0])
    units.refuse(~units.missing & (measures != usual), other_measure, table.faults)
    return replace(column, heading=replace(column.heading, measure=usual))


def _subject_of_units(stem: str) -> str:
    """What is left of a name that begins or ends with a word for units, and otherwise nothing."""
    name = stem.replace("_", "")
    for word in _UNIT_WORDS:
        if name.endswith(word) or stem.startswith(f"{word}_"):
            return name.replace(word, "")
    return ""
