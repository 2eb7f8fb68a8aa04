"""Splits a file into columns of cells, with each row's line."""

import csv
import io
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, dropwhile, islice
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import InputError, Message
from pafdash.tables.cells import Cell, text_of
from pafdash.tables.files import check_size
from pafdash.tables.layout import TAIL_ROWS, Header, Record, notes_below
from pafdash.tables.problems import FaultList

SEPARATORS = ",;\t|"
_BATCH_ROWS = 500
_PIECE_BYTES = 100_000


@dataclass(frozen=True)
class Cells:
    """A column as its different cells, and each row's place among them."""

    distinct: Sequence[Cell]
    codes: NDArray[Any]

    @cached_property
    def texts(self) -> list[str]:
        """Each distinct cell as text."""
        return list(map(text_of, self.distinct))

    def row_text(self, row: np.intp) -> str:
        """One row's cell as text."""
        return text_of(self.distinct[self.codes[row]])

    def where(self, test: Callable[[str], object]) -> NDArray[np.bool_]:
        """For each row, whether its text passes."""
        return np.array([bool(test(text)) for text in self.texts], dtype=bool).take(self.codes)

    def take(self, kept: NDArray[np.bool_]) -> "Cells":
        """Those of some rows, without the cells that only the others had."""
        places, codes = np.unique(self.codes[kept], return_inverse=True)
        return Cells([self.distinct[place] for place in places], codes)


Raw: TypeAlias = Cells | NDArray[np.float64]  # plain numbers may come already read


@dataclass(frozen=True)
class CellGrid:
    lines: NDArray[np.int64]
    columns: list[Raw]  # one for each heading
    notes: Sequence[Record] = ()  # the rows under the table


def records(content: bytes, separator: str) -> Iterator[Record]:
    """Rows that are not blank, with their cells not yet stripped."""
    reader = csv.reader(chain.from_iterable(_pieces(content)), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(Message("Line {line} cannot be read. Check its quotes.", line=reader.line_num)) from error


def gather(rows: Iterable[Record], header: Header, faults: FaultList) -> CellGrid:
    """A batch at a time, so that a large file's cells are never all in memory as separate objects."""
    width = len(header.headings)
    body = dropwhile(lambda record: record[0] <= header.last_line, rows)
    seen: list[dict[Cell, int]] = [defaultdict(count().__next__) for _ in range(width)]
    lines = array("q")
    codes = [array("i") for _ in range(width)]

    def keep(batch: Sequence[Record]) -> None:
        if whole := [record for record in batch if len(record[1]) == width or _fits(record, header, faults)]:
            lines.extend(map(itemgetter(0), whole))
            cells = [row if len(row) >= width else [*row, *[""] * (width - len(row))] for _line, row in whole]
            for place in range(width):
                codes[place].extend(map(seen[place].__getitem__, map(itemgetter(place), cells)))

    held = list(islice(body, _BATCH_ROWS))
    first = held[0][1] if held else ()
    while batch := list(islice(body, _BATCH_ROWS)):
        keep(held[:-TAIL_ROWS])
        held = held[-TAIL_ROWS:] + batch
    end = len(held) - notes_below(header, first, held[-TAIL_ROWS:])
    keep(held[:end])
    check_size(len(lines), width)
    columns: list[Raw] = [Cells(list(found), np.asarray(places)) for found, places in zip(seen, codes, strict=True)]
    return CellGrid(np.asarray(lines, dtype=np.int64), columns, held[end:])


def _fits(record: Record, header: Header, faults: FaultList) -> bool:
    """A short or long row may have shifted its values into other columns, so is never padded or cut past a value."""
    line, cells = record
    named = max((place for place, each in enumerate(header.headings, 1) if each.text), default=0)
    spills = len(cells) > len(header.headings) and any(map(text_of, cells[named:]))
    if spills or len(cells) < named:
        faults.add(line, misshapen(line))
        return False
    return True


def misshapen(line: int) -> Message:
    """For a line with more or fewer cells than the header."""
    return Message("Line {line} does not have one cell for each column of the header.", line=line)


def _pieces(content: bytes) -> Iterator[io.StringIO]:
    """Runs of whole lines. One StringIO of everything would take four bytes for each character."""
    start = 0
    while start < len(content):
        end = content.find(b"\n", start + _PIECE_BYTES) + 1 or len(content)
        yield io.StringIO(content[start:end].decode())
        start = end
