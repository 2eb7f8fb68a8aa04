"""Reads text files and CSV tables as editors and spreadsheets save them."""

import codecs
import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pafdash.io.numbers import read_number, shows_decimal_point
from pafdash.messages import InputError, Message, excerpt

MOST_MEGABYTES = 2
_SEPARATORS = ",;\t"


@dataclass(frozen=True)
class Row:
    line: int
    cells: dict[str, str]
    points_may_group: bool = False

    def number(self, column: str) -> float:
        return read_number(self.cells[column], self.points_may_group)


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 with its byte-order mark, or Windows' Western encoding."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_MEGABYTES * 10**6 + 1)
    except OSError as error:
        raise InputError(Message("The file is missing or cannot be read.")) from error
    if len(content) > MOST_MEGABYTES * 10**6:
        raise InputError(Message("The file is larger than the limit of {size} MB.", size=MOST_MEGABYTES))
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(Message("The file is not plain text. Save it as UTF-8."))


def read_table(path: Path, key: str) -> Table:
    """Read the table whose header holds the column `key`, passing over titles above it and blank rows.

    Column names are lower-cased, and cells are stripped but otherwise left as text.
    """
    text = read_text(path)
    for separator in _SEPARATORS:
        records = _records(text, separator)
        for line, cells in records:
            if key in (header := [cell.lower() for cell in cells]):
                _check_header(header, line)
                return Table(tuple(filter(None, header)), _rows(header, list(records), separator))
    raise InputError(Message("No header row has a column named “{column}”.", column=key))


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
    return tuple(Row(line, _cells(header, line, cells), not settled) for line, cells in records)


def _cells(header: list[str], line: int, cells: list[str]) -> dict[str, str]:
    # A short or long row may have shifted its values into other columns, so it is never padded or cut.
    unnamed = [cell for name, cell in zip(header, cells, strict=False) if not name] + cells[len(header) :]
    if any(unnamed) or any(header[len(cells) :]):
        raise InputError(Message("Line {line} does not have one cell for each column of the header.", line=line))
    return {name: cell for name, cell in zip(header, cells, strict=False) if name}
