"""Reads text files and CSV tables as editors and spreadsheets save them."""

import codecs
import csv
import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, count, dropwhile, islice
from operator import itemgetter
from pathlib import Path

from pafdash.io.numbers import read_number, shows_decimal_comma, shows_decimal_point
from pafdash.messages import InputError, Message, excerpt

MOST_MEGABYTES = 2
_MOST_TITLE_ROWS = 20
_BATCH_ROWS, _PIECE_CHARACTERS = 500, 100_000
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "nd", "n.d.", "s.o."}
_SEPARATORS = ",;\t"


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    points_may_group: bool = False
    decimal_commas: bool = False

    def number(self, column: str) -> float | None:
        if (cell := self.cells.get(column, "")).lower() in _MISSING:
            return None
        try:
            return read_number(cell, self.points_may_group, self.decimal_commas)
        except InputError as error:
            raise _placed(self, column, error) from error


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Cells:
    """A column: its different cells in order of first appearance, and each row's place among them."""

    distinct: list[str]
    codes: Sequence[int]


@dataclass(frozen=True)
class Columns:
    lines: Sequence[int]
    cells: dict[str, Cells]
    points_may_group: bool
    decimal_commas: bool


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """No more than one byte past the limit, which is enough for `decode` to refuse."""
    try:
        with path.open("rb") as file:
            return file.read(most_megabytes * 10**6 + 1)
    except OSError as error:
        raise InputError(Message("The file is missing or cannot be read.")) from error


def too_large(most_megabytes: int) -> InputError:
    return InputError(Message("The file is larger than the limit of {size} MB.", size=most_megabytes))


def decode(content: bytes, most_megabytes: int) -> str:
    """UTF-8, UTF-16 with its byte-order mark, or Windows' Western encoding."""
    if len(content) > most_megabytes * 10**6:
        raise too_large(most_megabytes)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(Message("The file is not plain text. Save it as CSV, in UTF-8."))


def read_text(path: Path) -> str:
    return decode(read_bytes(path, MOST_MEGABYTES), MOST_MEGABYTES)


def parse_table(text: str, known: tuple[str, ...]) -> Table:
    """`parse_columns`, row by row and with every named column."""
    table = parse_columns(text, known, every_column=True)
    cells = [[column.distinct[code] for code in column.codes] for column in table.cells.values()]
    rows = (
        Row(line, dict(zip(table.cells, row, strict=True)), table.points_may_group, table.decimal_commas)
        for line, *row in zip(table.lines, *cells, strict=True)
    )
    return Table(tuple(table.cells), tuple(rows))


def parse_columns(text: str, known: tuple[str, ...], every_column: bool = False) -> Columns:
    """Read the table whose header holds the most `known` columns, passing over titles above it and blank rows.

    Column names are lower-cased, with underscores for spaces. Cells are stripped, but otherwise left as text.
    """
    header_line, separator, header = _find_header(text, known)
    places = {name: place for place, name in enumerate(header) if name and (every_column or name in known)}
    seen: dict[str, dict[str, int]] = {name: defaultdict(count().__next__) for name in places}
    lines, codes = array("q"), {name: array("i") for name in places}
    misshapen, points, commas = 0, separator == ",", 0
    records = dropwhile(lambda record: record[0] <= header_line, _records(text, separator))
    # A batch at a time, so that a large file's cells are never all in memory as separate strings.
    while batch := list(islice(records, _BATCH_ROWS)):
        if misshapen := misshapen or _first_misshapen(header, batch):
            continue  # a broken quote further down is the likelier cause, so it is reported first
        batch_lines, rows = zip(*batch, strict=True)
        lines.extend(batch_lines)
        for name, place in places.items():
            codes[name].extend(map(seen[name].__getitem__, map(itemgetter(place), rows)))
        # Spreadsheets that separate with semicolons may write 29,642 as 29.642, unless other cells show otherwise.
        points = points or any(map(shows_decimal_point, _holding(".", rows)))
        # Likewise 42,816 is a decimal among other decimal commas. One alone could be a slip, so it takes three.
        if not points and commas < 3:
            commas += sum(map(shows_decimal_comma, _holding(",", rows)))
    if misshapen:
        raise InputError(Message("Line {line} does not have one cell for each column of the header.", line=misshapen))
    if not lines:
        raise InputError(Message("The table has a header but no rows."))
    cells = {name: Cells([cell.strip() for cell in seen[name]], codes[name]) for name in places}
    return Columns(lines, cells, not points, not points and commas >= 3)


@contextmanager
def at_cell(row: Row, column: str) -> Iterator[None]:
    """Put the cell's place in front of any message about it."""
    try:
        yield
    except InputError as error:
        raise _placed(row, column, error) from error


def _placed(row: Row, column: str, error: InputError) -> InputError:
    return InputError(
        Message("Line {line}, column “{column}”: {problem}", line=row.line, column=column, problem=error.message)
    )


def _column_name(cell: str) -> str:
    """`Catch (kg)` is `catch_kg`."""
    return "_".join(re.split(r"[\s()\[\]]+", cell.lower().replace("²", "2").strip(" ()[]")))


def _find_header(text: str, known: tuple[str, ...]) -> tuple[int, str, list[str]]:
    """Its line, its separator and its names."""
    candidates = [
        (len(set(known) & set(header := [_column_name(cell.strip()) for cell in cells])), -line, separator, header)
        for separator in _SEPARATORS
        for line, cells in islice(_records(text, separator), _MOST_TITLE_ROWS)
    ]
    found, line, separator, header = max(candidates, default=(0, 0, "", []))
    if not found:
        raise InputError(Message("No header row has a column named “{column}”.", column=known[0]))
    _check_header(header, -line)
    return -line, separator, header


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Rows that are not blank, with their cells not yet stripped."""
    reader = csv.reader(chain.from_iterable(_pieces(text)), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(Message("Line {line} cannot be read. Check its quotes.", line=reader.line_num)) from error


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Runs of whole lines. One StringIO of everything would take four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE_CHARACTERS) + 1 or len(text)
        yield io.StringIO(text[start:end])
        start = end


def _check_header(header: list[str], line: int) -> None:
    seen: set[str] = set()
    for name in filter(None, header):
        if name in seen:
            raise InputError(Message("Line {line} names the column “{column}” twice.", line=line, column=excerpt(name)))
        seen.add(name)


def _first_misshapen(header: list[str], records: list[tuple[int, list[str]]]) -> int:
    """Its line, or 0. A short or long row may have shifted its values into other columns, so is never padded or cut."""
    # Only the first column may be unnamed and filled: R and pandas write their row numbers there.
    all_named = all(header[1:])
    for line, cells in records:
        if all_named and len(cells) == len(header):
            continue
        unnamed = [cell for name, cell in zip(header[1:], cells[1:], strict=False) if not name] + cells[len(header) :]
        if "".join(unnamed).strip() or any(header[len(cells) :]):
            return line
    return 0


def _holding(mark: str, rows: Sequence[list[str]]) -> Iterator[str]:
    return (cell.strip() for cells in rows for cell in cells if mark in cell)
