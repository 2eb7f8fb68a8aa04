"""The sheets of an xlsx workbook, as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from pafdash.messages import InputError, Message
from pafdash.tables.cells import Cell, Percent
from pafdash.tables.files import NOT_A_TABLE, check_size
from pafdash.tables.layout import Record

UNPACKED_MEGABYTES = 100
_MOST_PARTS = 2000
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
# One that gives "" is saved with an empty value.
_TEXT_FORMULA = re.compile(rb'<c [^>]*t="str"[^>]*>.*?</c>', re.DOTALL)


def is_zip(content: bytes) -> bool:
    """Whether the content starts as a zip file does. An xlsx workbook is one."""
    return content.startswith(b"PK\x03\x04")


@contextmanager
def opened_zip(content: bytes, most_megabytes: int, damaged: Message) -> Iterator[zipfile.ZipFile]:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted as a limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
            if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts) > most_megabytes * 10**6:
                raise InputError(
                    Message("Unpacked, the file is larger than the limit of {size} MB.", size=most_megabytes)
                )
            yield archive
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each fail in their own ways
        raise InputError(damaged) from error


def sheets_of(content: bytes) -> dict[str, list[Record]]:
    """The visible ones."""
    from openpyxl import load_workbook

    with opened_zip(content, UNPACKED_MEGABYTES, NOT_A_TABLE) as archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions that do not touch the values
        for name in archive.namelist():
            part = archive.read(name) if name.endswith((".xml", ".rels")) else b""
            if b"<!DOCTYPE" in part:
                raise InputError(NOT_A_TABLE)
            if "worksheets/" in name and b"<f" in part and _UNSAVED_FORMULA.search(_TEXT_FORMULA.sub(b"", part)):
                raise InputError(
                    Message(
                        "A formula in the workbook has no saved result. Open it in a spreadsheet and save it again."
                    )
                )
        workbook = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        return {sheet.title: _rows(sheet) for sheet in workbook.worksheets if sheet.sheet_state == "visible"}


def _rows(sheet: Any) -> list[Record]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows: list[tuple[int, list[Cell]]] = []
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [_cell(cell) for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        check_size(line, len(cells))
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            rows.append((line, cells))
    width = max((len(cells) for _line, cells in rows), default=0)
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Percent(float(value)) if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "") else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return "" if value is None else str(value)
