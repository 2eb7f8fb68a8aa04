"""Writes the rows of a workbook's sheet: text as text, numbers as numbers, and formulas with their values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeAlias

from pafdash.exports.blocks import xml_text
from pafdash.exports.measuring import FONT, line_count
from pafdash.locale import Translator
from pafdash.messages import MISSING, Format, Quantity, Wording
from pafdash.views.style import GREY, LOOKS, NAVY

Style = Literal["plain", "title", "heading", "strong", "typed", "caution"]

_FONT_PT = 10
_LINE_PT = 13.5
_TALLEST_PT = 409
_EMS_A_COLUMN_UNIT = 0.52
_STYLES: dict[Style, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": NAVY},
    "heading": {"bold": True, "bg_color": LOOKS[None].track, "bottom": 1},
    "strong": {"bold": True},
    "typed": {"bg_color": "#e0ebf6", "font_color": "#0b3d91", "border": 1, "border_color": "#a9c6e4"},
    "caution": {"font_color": "#7a4a00"},
}


@dataclass(frozen=True)
class Formula:
    """`value` is stored with it, for programs that do not calculate. With no `format`, it gives text."""

    text: str
    value: float | str
    format: Format | None = None


Cell: TypeAlias = Wording | Formula | None


class Sheet:
    def __init__(self, book: Any, _: Translator, name: str, widths: Sequence[float], header: str) -> None:
        self.translator = _
        self.name = name
        self.widths = widths
        self.row = 0
        self._book = book
        self.sheet = book.add_worksheet(name)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_header(f"&L&A&R{header.replace('&', '&&')}")
        self.sheet.set_footer("&R&P")
        self._format = cache(self._new_format)

    def add(self, cells: Sequence[Cell], style: Style = "plain", typed: int | None = None) -> None:
        """The next row. `typed` is the column that a reader may change."""
        lines = 1
        for column, cell in enumerate(cells):
            shown = self._write(column, cell, "typed" if column == typed else style)
            lines = max(lines, line_count(shown, self.widths[column] * _EMS_A_COLUMN_UNIT, style != "plain"))
        self._end_row(lines)

    def say(self, words: Wording | Formula, style: Style = "plain", least_lines: int = 1) -> None:
        """A row with one text across it."""
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", self._format(style, None))
        scale = 1.5 if style == "title" else 1
        lines = line_count(self._write(0, words, style), sum(self.widths) * _EMS_A_COLUMN_UNIT / scale)
        self._end_row(scale * max(lines, least_lines))

    def headings(self, names: Sequence[Wording], frozen: bool = True) -> None:
        self.add(names, "heading")
        if frozen:
            self.sheet.freeze_panes(self.row, 0)
            self.sheet.repeat_rows(self.row - 1)

    def skip(self) -> None:
        self.row += 1

    def name_cell(self, name: str, column: int) -> None:
        """Of the last row."""
        sheet = self.name.replace("'", "''")
        self._book.define_name(name, f"='{sheet}'!${chr(ord('A') + column)}${self.row}")

    def allow(self, column: int, least: float, most: float, whole: bool, refusal: str) -> None:
        """What may be typed in a cell of the next row."""
        rule = {"validate": "integer" if whole else "decimal", "criteria": "between", "minimum": least, "maximum": most}
        self.sheet.data_validation(
            self.row, column, self.row, column, rule | {"error_message": xml_text(refusal)[:255]}
        )

    def strike_out(self, first_row: int, condition: str) -> None:
        """The rows from this one on, for as long as a formula is true of them."""
        look = self._book.add_format({"font_strikeout": True, "font_color": GREY})
        self.sheet.conditional_format(
            first_row, 0, self.row - 1, 2, {"type": "formula", "criteria": condition, "format": look}
        )

    def _end_row(self, lines: float) -> None:
        self.sheet.set_row(self.row, min(_LINE_PT * lines + 2, _TALLEST_PT))
        self.row += 1

    def _write(self, column: int, cell: Cell, style: Style) -> str:
        """Return its text, or nothing for a number."""
        at = (self.row, column)
        if isinstance(cell, Formula):
            stored = cell.value if isinstance(cell.value, str) or math.isfinite(cell.value) else MISSING
            self.sheet.write_formula(*at, cell.text, self._format(style, cell.format), stored)
            return stored if isinstance(stored, str) else ""
        if isinstance(cell, int):
            cell = Format(grouped=False)(cell)
        if isinstance(cell, Quantity):
            value = self.translator.value(cell)
            look = self._format(style, cell.format)
            self.sheet.write_number(*at, value, look) if math.isfinite(value) else self.sheet.write_blank(
                *at, None, look
            )
            return ""
        text = xml_text(self.translator.text(cell or ""))
        if text:
            # XlsxWriter would take text that is wrapped in this tag for XML.
            self.sheet.write_string(*at, f"{text} " if text.endswith("</r>") else text, self._format(style, None))
        else:
            self.sheet.write_blank(*at, None, self._format(style, None))
        return text

    def _new_format(self, style: Style, shown: Format | None) -> Any:
        look = {"font_name": FONT, "font_size": _FONT_PT, "valign": "top", **_STYLES[style]}
        if shown is None:
            return self._book.add_format({**look, "text_wrap": True, "align": "left", "indent": 1})
        return self._book.add_format({**look, "align": "right", "num_format": self._number_format(shown)})

    def _number_format(self, shown: Format) -> str:
        """A chance keeps a decimal, since a page's “<1%” is no number."""
        if shown.trim and not shown.percent and not self.translator.text(shown.measure):
            return "General"
        decimals = shown.decimals + shown.chance
        digits = ("#,##0" if shown.grouped else "0") + ("." + "0" * decimals if decimals else "")
        measure = xml_text(self.translator.suffix(shown)).replace('"', "″")
        code = f"{digits}%" if shown.percent else digits + (f'"{measure[:40]}"' if measure else "")
        return f"+{code};-{code};{code}" if shown.signed else code
