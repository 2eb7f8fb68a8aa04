"""Rows that sum up the others, whether or not they say so."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import Message, year_spans
from pafdash.tables.columns import FileColumn
from pafdash.tables.grids import Cells
from pafdash.tables.headings import plain
from pafdash.tables.layout import YEAR_NAMES
from pafdash.tables.periods import is_period
from pafdash.tables.problems import Question
from pafdash.tables.table import Table

_LABEL = re.compile(
    r"\b(?:(?:sub|sous)?tota(?:ls?|ux|le)|sum|somme|mean|average|moyenne|overall)\b|^(?:all|tous|toutes)\b"
)
_ROUNDING = 0.002  # of a total that was taken before its parts were rounded
_FEWEST_PARTS = 3
_MOST_UNLABELLED = 2000
_MOST_ROWS_TO_ADD = 10_000


def leave_out_totals(table: Table) -> None:
    """A row is a total if it says so in place of its year or period, or has none and is the sum of those above it.

    A first or last row that has a period of its own, and is the sum of all the others, raises a `Question`.
    """
    keys = _keys(table)
    # Beside a year, "Total" may be one of several series. In place of a year or a period, it cannot.
    leave_out_labelled(table, [key for key in keys if key.kind != "text" or is_period(key.heading)])
    if table.options.totals == "keep":
        return
    unlabelled = np.zeros(len(table.lines), dtype=bool)
    for key in _keys(table):
        unlabelled |= key.blank
    if 0 < unlabelled.sum() <= min(len(unlabelled) / 3, _MOST_UNLABELLED):
        _leave_out(table, _unlabelled_totals(_figures(table), unlabelled))
    if _FEWEST_PARTS < len(table.lines) <= _MOST_ROWS_TO_ADD and not table.column(*YEAR_NAMES):
        _ask_about_ends(table)


def leave_out_labelled(table: Table, columns: Sequence[FileColumn]) -> None:
    """Leave out the rows that have a word such as `Total` or `Mean` in any of these columns."""
    totals = np.zeros(len(table.lines), dtype=bool)
    for column in columns:
        if isinstance(column.raw, Cells) and any(map(_is_label, column.raw.texts)):
            totals |= column.raw.where(_is_label)
    if table.options.totals != "keep":
        _leave_out(table, totals)


def _is_label(text: str) -> bool:
    return bool(_LABEL.search(text.lower() if text.isascii() else plain(text)))


def _keys(table: Table) -> list[FileColumn]:
    return [each for place, each in enumerate(table.columns) if not place or is_period(each.heading)]


def _figures(table: Table) -> NDArray[np.float64]:
    """Shape (rows, columns), of the columns that could be added up."""
    columns = [each for each in table.columns if each.kind == "number" and not (each.is_id or is_period(each.heading))]
    return np.array([table.glimpse(each) for each in columns]).reshape(len(columns), len(table.lines)).T


def _unlabelled_totals(figures: NDArray[np.float64], unlabelled: NDArray[np.bool_]) -> NDArray[np.bool_]:
    totals = np.zeros(len(unlabelled), dtype=bool)
    whole = figures[~unlabelled]
    start = 0
    for row in np.flatnonzero(unlabelled).tolist():
        groups = [figures[start:row], *([whole] if start == row or not start or row + 1 == len(figures) else [])]
        totals[row] = any(_share_summed(figures[row], parts, means=True) >= 0.5 for parts in groups)
        start = row + 1
    return totals


def _share_summed(row: NDArray[np.float64], parts: NDArray[np.float64], means: bool = False) -> float:
    """The share of the row's figures that are the sum, or perhaps the mean, of those in `parts`."""
    filled = np.isfinite(row) & (row != 0)
    varied = np.fmax.reduce(parts, initial=np.nan) > np.fmin.reduce(parts, initial=np.nan)
    several = (np.nan_to_num(parts) != 0).sum(axis=0) >= (2 if means else _FEWEST_PARTS)
    sums = np.nansum(parts, axis=0)
    agrees = np.isclose(row, sums, rtol=_ROUNDING, atol=0)
    if means and len(parts) >= _FEWEST_PARTS:
        agrees |= varied & np.isclose(row, sums / np.maximum(np.isfinite(parts).sum(axis=0), 1), rtol=_ROUNDING, atol=0)
    return float((agrees & several)[filled].mean()) if filled.any() else 0


def _ask_about_ends(table: Table) -> None:
    figures = _figures(table)
    for row in (len(figures) - 1, 0):
        total = np.arange(len(figures)) == row
        if _share_summed(figures[row], figures[~total]) <= 0.5:
            continue
        if not table.options.totals and not _is_label(table.columns[0].texts()[row]):
            problem = Message("Line {line} is the sum of the other rows.", line=int(table.lines[row]))
            choices = {"skip": Message("It is a total: leave it out"), "keep": Message("It is data")}
            raise Question(problem, "totals", choices)
        _leave_out(table, total)
        return


def _leave_out(table: Table, totals: NDArray[np.bool_]) -> None:
    if totals.any():
        lines = year_spans(table.lines[totals].tolist())[:10]
        table.note(Message("These lines were taken as totals, and left out: {lines}.", lines=lines))
        table.keep(~totals)
