"""A column's cells as numbers, dates or text, under the conventions that the whole file shows."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import Message, Wording, excerpt
from pafdash.tables.cells import Number, dates_of, groups_with_points, is_missing, number_of
from pafdash.tables.grids import Cells, Raw
from pafdash.tables.headings import Heading
from pafdash.tables.numbers import not_a_number, plain_number
from pafdash.tables.problems import FaultList, Question, at_cell

Kind = Literal["number", "date", "text"]
_IDS = (
    "unit",
    "lfa",
    "cma",
    "division",
    "stratum",
    "tow",
    "harvester",
    "vessel",
    "buyer",
    "cell",
    "id",
    "source",
    "zone",
)
_FEWEST_GROUPED = 10
_TOO_MANY_FOR_ONE = 3
_SERIAL_DAYS = (30_000, 55_000)  # 1982 to 2050, clear of a year and day as in 20094
_SERIAL_ZERO = date(1899, 12, 30)
_LEADING_ZERO = re.compile(r"0\d")
_WHOLE = re.compile(r"[0-9]{1,15}")


@dataclass(frozen=True, eq=False)
class FileColumn:
    heading: Heading
    raw: Raw
    lines: NDArray[np.int64]
    unnamed: bool = False  # its heading was blank, so the reader has given it one

    @property
    def name(self) -> str:
        return self.heading.text

    @cached_property
    def cells(self) -> Cells:
        if isinstance(self.raw, Cells):
            return self.raw
        distinct, codes = np.unique(self.raw, return_inverse=True)
        return Cells(["" if math.isnan(value) else value for value in distinct.tolist()], codes)

    @cached_property
    def missing(self) -> NDArray[np.bool_]:
        """For each distinct cell, as `parsed` and `dated` are."""
        return np.array([is_missing(cell) for cell in self.cells.distinct], dtype=bool)

    @cached_property
    def parsed(self) -> list[Number | None]:
        return [
            Number(float(cell), float(cell)) if isinstance(cell, str) and _WHOLE.fullmatch(cell) else number_of(cell)
            for cell in self.cells.distinct
        ]

    @cached_property
    def serial(self) -> bool:
        """Whether it is dates that a spreadsheet has saved as counts of days."""
        if not self.heading.names("date"):
            return False
        filled = [found for found, missing in zip(self.parsed, self.missing, strict=True) if not missing]
        return bool(filled) and all(each and _SERIAL_DAYS[0] < each.if_point < _SERIAL_DAYS[1] for each in filled)

    @cached_property
    def dated(self) -> list[dict[str, Any]]:
        if self.serial:
            return [{"": _SERIAL_ZERO + timedelta(int(each.if_point))} if each else {} for each in self.parsed]
        if self.heading.names("date"):  # 20200403 is a number anywhere else
            return [dates_of(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)) for text in self.cells.texts]
        return list(map(dates_of, self.cells.distinct))

    @cached_property
    def kind(self) -> Kind:
        """What most of its cells are. The others are then faults."""
        if self.serial:
            return "date"
        if not isinstance(self.raw, Cells):
            return "number"
        counts = np.bincount(self.cells.codes, minlength=len(self.missing)) * ~self.missing
        numbers = int(counts[[found is not None for found in self.parsed]].sum())
        filled = counts.sum()
        if self.is_id and (numbers < filled or any(map(_LEADING_ZERO.match, self.cells.texts))):
            return "text"
        mostly_numbers = 2 * numbers >= filled
        if self.heading.names("date") or not mostly_numbers:
            dates = counts[[bool(each) for each in self.dated]].sum()
            if 2 * dates > filled:
                return "date"
        return "number" if mostly_numbers else "text"

    @property
    def has_written_numbers(self) -> bool:
        """Whether it is numbers that still have their spelling, which pandas' parser would have dropped."""
        return isinstance(self.raw, Cells) and self.kind == "number"

    @cached_property
    def cell_measure(self) -> str:
        """The unit of measure that the cells carry, such as a percent sign."""
        if not isinstance(self.raw, Cells):
            return ""
        return next((found.measure for found in self.parsed if found and found.measure), "")

    @property
    def is_id(self) -> bool:
        """Whether its heading says that any numbers in it are names."""
        return self.heading.names(*_IDS)

    @property
    def blank(self) -> NDArray[np.bool_]:
        """For each row, whether it has no value."""
        return self.missing[self.raw.codes] if isinstance(self.raw, Cells) else np.isnan(self.raw)

    def take(self, kept: NDArray[np.bool_]) -> "FileColumn":
        """The same column, with some of its rows."""
        raw = self.raw.take(kept) if isinstance(self.raw, Cells) else self.raw[kept]
        return replace(self, raw=raw, lines=self.lines[kept])

    def texts(self) -> NDArray[np.str_]:
        """Each row's cell as text."""
        return np.array(self.cells.texts, dtype=str).take(self.cells.codes)

    def numbers(self, decimal: str, points_are_decimal: bool, faults: FaultList) -> NDArray[np.float64]:
        """As written, so 12% is 12. With no `decimal`, a cell that has two readings is asked about."""
        if not isinstance(self.raw, Cells):
            return self.raw
        self.refuse(np.array([found is None for found in self.parsed]) & ~self.missing, not_a_number, faults)
        unsettled = [
            place
            for place, found in enumerate(self.parsed)
            if found and found.ambiguous and not decimal and not (points_are_decimal and abs(found.if_point) < 1000)
        ]
        if unsettled:
            line, place = self._first(unsettled)
            faults.ask(decimal_question(self.cells.texts[place], self.parsed[place], line, self.name))
        values = [
            math.nan if found is None else found.if_comma if decimal == "comma" else found.if_point
            for found in self.parsed
        ]
        return np.array(values, dtype=float).take(self.cells.codes)

    def check_measure(self, faults: FaultList) -> None:
        """A bare 12 among percentages could be either thing. A bare zero could not."""
        if self.cell_measure:
            stated = self.heading.measure
            odd = [
                bool(each and each.if_point and (each.measure or stated) != (stated or self.cell_measure))
                for each in self.parsed
            ]
            self.refuse(np.array(odd), other_measure, faults)

    def dates(self, order: str, faults: FaultList) -> NDArray[np.datetime64]:
        """Each row's date. With no `order` of day and month, a cell that has two readings is asked about."""
        chosen = [
            found.get("") or found.get(order) if order else next(iter(found.values()), None) for found in self.dated
        ]
        self.refuse(np.array([found is None for found in chosen]) & ~self.missing, _not_a_date, faults)
        unsettled = [place for place, found in enumerate(self.dated) if len(set(found.values())) > 1]
        if unsettled and not order:
            line, place = self._first(unsettled)
            choices = {name: found.isoformat() for name, found in self.dated[place].items()}
            problem = _two_ways(self.cells.texts[place], *choices.values())
            faults.ask(Question(at_cell(line, self.name, problem), "dates", choices))
        return np.array(chosen, dtype="datetime64[D]").take(self.cells.codes)

    def refuse(self, bad: NDArray[np.bool_], problem: Callable[[str], Message], faults: FaultList) -> None:
        """Add a fault for each row whose cell is `bad`, which has a flag for each distinct cell."""
        if bad.any():
            rows = np.flatnonzero(bad[self.cells.codes])
            texts = map(self.cells.row_text, rows)
            faults.add_cells(self.lines[rows].tolist(), self.name, map(problem, texts))

    def _first(self, places: Sequence[int]) -> tuple[int, int]:
        row = int(np.isin(self.cells.codes, places).argmax())
        return int(self.lines[row]), int(self.cells.codes[row])


def other_measure(text: str) -> Message:
    """For a cell whose unit differs from its column's."""
    return Message("“{text}” is not in the same unit as the rest of its column.", text=excerpt(text))


def _not_a_date(text: str) -> Message:
    return Message("“{text}” is not a date.", text=excerpt(text))


def decimal_question(text: str, found: Number | None, line: int | None, column: str) -> Question:
    """Asks which decimal mark an ambiguous number has. `line` is None outside a file."""
    assert found
    choices = {"point": plain_number(found.if_point), "comma": plain_number(found.if_comma)}
    problem = _two_ways(text, *sorted(choices.values(), key=lambda value: -abs(float(value))))
    return Question(problem if line is None else at_cell(line, column, problem), "decimal", choices)


def _two_ways(text: str, first: Wording, second: Wording) -> Message:
    return Message("“{text}” could mean {first} or {second}.", text=excerpt(text), first=first, second=second)


def decimal_mark(columns: Sequence[FileColumn], separator: str) -> str:
    """The one that the file's cells show, or "" if they show neither or both."""
    numeric = [column for column in columns if column.has_written_numbers]
    cells = [found for column in numeric for found in column.parsed if found]
    shown = {found.shows for found in cells} - {""}
    if any(not isinstance(column.raw, Cells) and _shows_point(column.raw) for column in columns):
        shown.add("point")
    with_commas = sum(abs(found.if_point) > abs(found.if_comma) for found in cells)  # such as 1,450
    grouped = any(groups_with_points(cell) for column in numeric for cell in column.cells.distinct)
    ids = (found for column in columns if column.kind == "text" for found in column.parsed if found)  # such as 13.0
    pointed = separator == "," or "point" in shown or any(found.shows == "point" for found in ids)
    if pointed and not with_commas and not grouped:
        return "point"  # a stray 2,5 must not make 1.450 a thousand times as large
    if with_commas >= _TOO_MANY_FOR_ONE and sum(found.shows == "comma" for found in cells) == 1:
        return ""  # one 14,55 among the likes of 14,558 may be a slip
    marks = shown or _grouping(numeric)
    return marks.pop() if len(marks) == 1 else ""


def _shows_point(values: NDArray[np.float64]) -> bool:
    return bool((np.abs(values[:1000]) % 1 > 0).any())


def _grouping(columns: Sequence[FileColumn]) -> set[str]:
    """Among many cells like 7,498, a column with both 6,400 and 231 groups thousands.

    Decimals would have been written 6,4 and 231, or else 6,400 and 231,000.
    """
    marks = set()
    for column in columns:
        cells = [(text, found) for text, found in zip(column.cells.texts, column.parsed, strict=True) if found]
        marked = [text for text, found in cells if found.ambiguous]
        bare = any(_WHOLE.fullmatch(text) and 0 < found.if_point < 1000 for text, found in cells)
        if len(marked) >= _FEWEST_GROUPED and bare and any(text.endswith("0") for text in marked):
            marks |= {"point" if "," in text else "comma" for text in marked}
    return marks


def date_order(columns: Sequence[FileColumn]) -> str:
    """Day-first or month-first, as the file's cells show, or "" if none shows it."""
    cells = [found for column in columns if column.kind == "date" for found in column.dated]
    orders = {next(iter(found)) for found in cells if len(found) == 1} - {""}
    return min(orders, default="")  # where cells disagree, those that do not fit become faults
