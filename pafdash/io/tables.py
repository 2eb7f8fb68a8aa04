"""Reads text files and CSV tables as editors and spreadsheets save them."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from pafdash.io.numbers import read_number, shows_decimal_comma, shows_decimal_point
from pafdash.messages import InputError, Message, excerpt

MOST_MEGABYTES = 2
_MOST_TITLE_ROWS = 20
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
    """Read the table whose header holds the most `known` columns, passing over titles above it and blank rows.

    Column names are lower-cased, with underscores for spaces. Cells are stripped, but otherwise left as text.
    """
    candidates = [
        (len(set(known) & set(header := [_column_name(cell) for cell in cells])), -line, separator, header)
        for separator in _SEPARATORS
        for line, cells in islice(_records(text, separator), _MOST_TITLE_ROWS)
    ]
    found, line, separator, header = max(candidates, default=(0, 0, "", []))
    if not found:
        raise InputError(Message("No header row has a column named “{column}”.", column=known[0]))
    _check_header(header, -line)
    records = [record for record in _records(text, separator) if record[0] > -line]
    return Table(tuple(filter(None, header)), _rows(header, records, separator))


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


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            if any(cells := [cell.strip() for cell in record]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(Message("Line {line} cannot be read. Check its quotes.", line=reader.line_num)) from error


def _check_header(header: list[str], line: int) -> None:
    seen: set[str] = set()
    for name in filter(None, header):
        if name in seen:
            raise InputError(Message("Line {line} names the column “{column}” twice.", line=line, column=excerpt(name)))
        seen.add(name)


def _rows(header: list[str], records: list[tuple[int, list[str]]], separator: str) -> tuple[Row, ...]:
    if not records:
        raise InputError(Message("The table has a header but no rows."))
    # Spreadsheets that separate with semicolons may write 29,642 as 29.642, unless other cells show otherwise.
    settled = separator == "," or any(shows_decimal_point(cell) for _, cells in records for cell in cells)
    # Likewise 42,816 is a decimal among other decimal commas. One alone could be a slip, so it takes three.
    shown = (cell for _, cells in records for cell in cells if shows_decimal_comma(cell))
    commas = not settled and len(list(islice(shown, 3))) == 3
    return tuple(Row(line, _cells(header, line, cells), not settled, commas) for line, cells in records)


def _cells(header: list[str], line: int, cells: list[str]) -> dict[str, str]:
    # A short or long row may have shifted its values into other columns, so it is never padded or cut.
    # Only the first column may be unnamed and filled: R and pandas write their row numbers there.
    unnamed = [cell for name, cell in zip(header[1:], cells[1:], strict=False) if not name] + cells[len(header) :]
    if any(unnamed) or any(header[len(cells) :]):
        raise InputError(Message("Line {line} does not have one cell for each column of the header.", line=line))
    return {name: cell for name, cell in zip(header, cells, strict=False) if name}
