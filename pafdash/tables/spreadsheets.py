"""Tables written for spreadsheets, so that they open properly in English and French Excel and read back unchanged."""

import csv
import io
import math
import re
from collections.abc import Sequence
from typing import TypeAlias

from pafdash.tables.numbers import plain_number

Cell: TypeAlias = str | int | float | None
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_csv(rows: Sequence[Sequence[Cell]], language: str) -> bytes:
    """French Excel expects semicolons and decimal commas. Either needs the byte-order mark to see UTF-8."""
    text = io.StringIO()
    french = language == "fr"
    csv.writer(text, delimiter=";" if french else ",").writerows(
        [_csv_cell(cell, french) for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(rows: Sequence[Sequence[Cell]], title: str) -> bytes:
    """A workbook of one sheet, whose first row is the header."""
    from lxml.etree import SerialisationError
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = title[:31]
    sheet.freeze_panes = "A2"
    for line, row in enumerate(rows, 1):
        for place, value in enumerate(row, 1):
            if isinstance(value, str) and value:
                cell = sheet.cell(line, place, _guarded(_CONTROL.sub(" ", value), only_if_quoted=True))
                cell.data_type = "s"  # text, even if it starts like a formula
                cell.quotePrefix = bool(_FORMULA.match(value))  # and still text once edited
            elif isinstance(value, int | float) and math.isfinite(value):
                # openpyxl writes 16 digits, and some numbers need 17 to read back the same.
                sheet.cell(line, place, plain_number(value)).data_type = "n"
    for place, column in enumerate(zip(*rows, strict=True), 1):
        sheet.cell(1, place).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(place)].width = min(max(len(str(cell)) for cell in column) + 2, 50)
    content = io.BytesIO()
    try:
        workbook.save(content)
    except SerialisationError as error:  # how lxml says that openpyxl's temporary file has filled the disk
        raise OSError(str(error)) from error
    return content.getvalue()


def _guarded(text: str, only_if_quoted: bool = False) -> str:
    """A spreadsheet runs CSV text that starts like a formula, unless an apostrophe leads. The reader takes one off."""
    return f"'{text}" if _FORMULA.match(text) and (text[0] == "'" or not only_if_quoted) else text


def _csv_cell(cell: Cell, french: bool) -> str:
    if isinstance(cell, str):
        return _guarded(_CONTROL.sub(" ", cell))
    if cell is None or not math.isfinite(cell):
        return ""
    text = plain_number(cell)
    text += "0" if french and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else ""  # 42,816 could be forty-two thousand
    return text.replace(".", ",") if french else text
