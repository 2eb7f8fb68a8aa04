"""The sheets of an xlsx workbook, as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import Any

from pafdash.messages import NUMBER, InputError, Message, year_spans
from pafdash.tables.cells import Cell, Percent, Spanned, text_of
from pafdash.tables.files import NOT_A_TABLE, check_size
from pafdash.tables.layout import Record, year_in
from pafdash.tables.problems import Options, Question

UNPACKED_MEGABYTES = 100
_MOST_PARTS = 2000
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f [^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
# One that gives "" is saved with an empty value.
_TEXT_FORMULA = re.compile(rb'<c [^>]*t="str"[^>]*>.*?</c>', re.DOTALL)
# A program that writes a formula without working it out stores zero, and asks the spreadsheet to calculate it.
_ZERO_FORMULA = re.compile(rb'<c [^>]*?r="(\w+)"[^>]*>\s*<f[ >][^<]*(?:</f>)?\s*<v>0(?:\.0)?</v>')
_TO_CALCULATE = re.compile(rb'fullCalcOnLoad="(?:1|true)"|calcMode="manual"|calcCompleted="(?:0|false)"')
_HIDDEN = rb'(?=[^>]* (?:hidden="(?:1|true)"|(?:ht|width)="0(?:\.0)?"))'
_HIDDEN_ROW = re.compile(rb"<row" + _HIDDEN + rb'[^>]* r="([0-9]+)"')
_HIDDEN_COLUMN = re.compile(rb"<col" + _HIDDEN)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_MOST_MERGED_CELLS = 2000
_RECALCULATE = Message(
    "Open the workbook in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save "
    "it again."
)


@dataclass
class Sheet:
    """A sheet's cells as they are stored, and where that differs from what a person sees."""

    rows: list[Record] = field(default_factory=list)
    hidden: frozenset[int] = frozenset()  # lines
    shown: dict[tuple[int, int], float] = field(default_factory=dict)  # by line and place, where the format scales it
    uncalculated: str = ""  # the address of a formula whose stored result is only a placeholder
    notes: list[Message] = field(default_factory=list)

    def as_meant(self, options: Options) -> tuple[list[Record], list[Message]]:
        """Its rows and what was assumed. Raises a `Question` where what is stored is not what is seen."""
        if self.uncalculated:
            problem = Message("The formula in cell {name} has never been calculated.", name=self.uncalculated)
            raise InputError(Message("{first}\n{rest}", first=problem, rest=_RECALCULATE))
        rows = self.rows
        notes = list(self.notes)
        hidden = [line for line, cells in rows if line in self.hidden and not all(isinstance(c, str) for c in cells)]
        if hidden:
            found = Message("These rows of the sheet are hidden: {lines}.", lines=year_spans(hidden)[:10])
            choices = {"skip": Message("Leave them out"), "keep": Message("Use them")}
            if not options.hidden:
                raise Question(found, "hidden", choices)
            if options.hidden == "skip":
                rows = [record for record in rows if record[0] not in self.hidden]
                notes.append(Message("Hidden rows were left out: {lines}.", lines=year_spans(hidden)[:10]))
            else:
                notes.append(found)
        if self.shown and not options.scaled:
            raise self._which_scale()
        if options.scaled == "shown":
            rows = [
                (line, [self.shown.get((line, place), cell) for place, cell in enumerate(cells)])
                for line, cells in rows
            ]
        return rows, notes

    def _which_scale(self) -> Question:
        (line, place), shown = next(iter(self.shown.items()))
        stored = NUMBER(float(text_of(dict(self.rows)[line][place])))
        problem = Message(
            "Line {line} shows {shown} in a cell that holds {stored}. Which is in the unit that its heading gives?",
            line=line,
            shown=NUMBER(shown),
            stored=stored,
        )
        return Question(problem, "scaled", {"shown": NUMBER(shown), "stored": stored})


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


def sheets_of(content: bytes) -> dict[str, Sheet]:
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
        stale = bool(_TO_CALCULATE.search(archive.read("xl/workbook.xml")))
        visible = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: _sheet(sheet, stale) for sheet in visible}


def _sheet(source: Any, stale: bool) -> Sheet:
    """openpyxl's streaming reader gives no hidden rows, merged cells or formulas, so they are found in the XML."""
    with source._get_source() as part:
        xml = part.read()
    sheet = Sheet(hidden=frozenset(map(int, _HIDDEN_ROW.findall(xml))))
    rows = _rows(source, sheet.shown)
    _fill_merged(dict(rows), [span.decode() for span in _MERGED.findall(xml)])
    sheet.rows.extend(rows)
    if stale and (zero := _ZERO_FORMULA.search(xml)):
        sheet.uncalculated = zero[1].decode()
    elif stale and b"</f>" in xml:
        sheet.notes.append(Message("The workbook’s formulas were not recalculated when it was saved. Check them."))
    if _HIDDEN_COLUMN.search(xml):
        sheet.notes.append(Message("The sheet has hidden columns, which were read like the others."))
    return sheet


def _fill_merged(rows: dict[int, list[Cell]], spans: list[str]) -> None:
    """A name or a year holds for every row that it is merged over. A figure is never repeated."""
    from openpyxl.utils import range_boundaries

    for span in spans:
        left, top, right, bottom = map(int, range_boundaries(span))
        cells = rows.get(top, [])
        if left > len(cells) or bottom - top > _MOST_MERGED_CELLS:
            continue
        cells[left:right] = [Spanned() if cell == "" else cell for cell in cells[left:right]]
        label = cells[left - 1]
        if left == right and (isinstance(label, str | date) or year_in(text_of(label))):
            for line in rows.keys() & range(top + 1, bottom + 1):
                rows[line][left - 1] = label


def _rows(sheet: Any, shown: dict[tuple[int, int], float]) -> list[tuple[int, list[Cell]]]:
    sheet.reset_dimensions()  # some programs write wrong ones
    rows: list[tuple[int, list[Cell]]] = []
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [_cell(cell) for cell in row]
        for place, value in enumerate(cells):
            if isinstance(value, float) and value and (scale := _scale(row[place].number_format or "")) > 1:
                shown[line, place] = value / scale
        while cells and cells[-1] == "":
            cells.pop()
        check_size(line, len(cells))
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            rows.append((line, cells))
    width = max((len(cells) for _line, cells in rows), default=0)
    return [(line, cells + [""] * (width - len(cells))) for line, cells in rows]


@lru_cache(maxsize=256)
def _scale(number_format: str) -> int:
    """Each comma after a format's last digit shows the number a thousand times smaller."""
    positive = re.sub(r'"[^"]*"|\\.|\[[^]]*]', "", number_format).partition(";")[0]
    commas = re.search(r"[0#?](,+)[^0#?]*$|[0#?](,+)\.", positive)
    return int(1000 ** len(commas[1] or commas[2])) if commas else 1


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Percent(float(value)) if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "") else float(value)
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    return "" if value is None else str(value)
