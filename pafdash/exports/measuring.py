"""Estimates of the room that text takes in Arial, since no Office program is here to lay it out."""

import math
import re
from collections.abc import Sequence

from pafdash.exports.blocks import Grid
from pafdash.messages import MISSING

FONT = "Arial"
_NARROW = set("ijlftr.,:;'’!|()[] \u00a0")
_BROAD = set("mwMW%—@■▲●◆")
_BOLD = 1.1
_WIDEST_CELL = 30  # ems; a longer text wraps, and leaves the other columns their room
_FIGURE = re.compile(r"(\(.*\))?[×<>+−\s]*\d")  # perhaps after a flag
_LONGEST_FIGURE = 28  # characters


def width_of(text: str, bold: bool = False) -> float:
    """In ems. It errs on the wide side."""
    return sum(map(_character_width, text)) * (_BOLD if bold else 1)


def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.32
    if character in _BROAD or ord(character) > 0x2FFF:
        return 1
    return 0.74 if character.isupper() else 0.57


def line_count(text: str, width: float, bold: bool = False) -> int:
    """How many lines it fills in this many ems."""
    count = 0
    for line in text.split("\n"):
        count += 1
        used = 0.0
        for word in line.split(" "):
            needed = width_of(word, bold)
            if used and used + needed > width:
                count += 1
                used = 0
            count += max(math.ceil(needed / width) - 1, 0)
            used += (needed % width if needed > width else needed) + width_of(" ")
    return count


def least_widths(grid: Grid) -> list[float]:
    """In ems: each column's longest word."""
    return [
        max(
            min(width_of(word, bold=place == 0 or cell.has_bold), 14)
            for place, cell in enumerate(column)
            for word in re.split("[ \n]", cell.text)
        )
        for column in zip(*grid.rows, strict=True)
    ]


def full_widths(grid: Grid) -> list[float]:
    """In ems: what each column needs for its cells not to wrap. A heading may take two lines."""
    wanted = [
        max([width_of(heading.text, bold=True) * 0.6, *(width_of(cell.text, bold=True) for cell in cells)])
        for heading, *cells in zip(*grid.rows, strict=True)
    ]
    return [max(min(width, _WIDEST_CELL), least) for width, least in zip(wanted, least_widths(grid), strict=True)]


def column_shares(grid: Grid, width: float, padding: float) -> list[float]:
    """Each column's share of a table that is `width` ems wide. No word is broken while another cell could wrap."""
    least = [each + padding for each in least_widths(grid)]
    full = [each + padding for each in full_widths(grid)]
    wanting = sum(full) - sum(least)
    given = min(max((width - sum(least)) / wanting, 0), 1) if wanting else 0
    return _shares([low + given * (high - low) for low, high in zip(least, full, strict=True)])


def _shares(widths: Sequence[float]) -> list[float]:
    return [width / sum(widths) for width in widths]


def numeric_columns(grid: Grid) -> list[bool]:
    """Whether each holds figures, which line up on the right. The first holds the rows' names."""
    columns = [[cell.text for cell in cells] for _heading, *cells in zip(*grid.rows, strict=True)]
    return [place > 0 and not grid.mixed and _holds_figures(texts) for place, texts in enumerate(columns)]


def _holds_figures(texts: Sequence[str]) -> bool:
    given = [text for text in texts if text not in ("", MISSING)]
    short = all(len(text) <= _LONGEST_FIGURE for text in given)
    return short and (not given or any(_FIGURE.match(text) for text in given))
