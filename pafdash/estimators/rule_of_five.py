"""Counts harvesters, vessels and buyers: where data come in, again after any filter, and for each plotted point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import FEWEST_HARVESTERS, Column, Rows
from pafdash.messages import Message, Wording, year_spans

FEWEST = FEWEST_HARVESTERS
ID_ALIASES = {
    "harvester": ("harvester_id", "fin", "licence", "licence_id", "license"),
    "vessel": ("vessel_id", "cfv", "vrn"),
    "buyer": ("buyer_id",),
}
COUNT_COLUMNS = ("harvesters", "vessels", "buyers")
LICENCES = "licences"  # a count of harvesters, which adds up over areas
COUNTS = tuple(
    Column(name, Message("How many, read only to apply the Rule of Five"), "whole", blanks=True, optional=True)
    for name in COUNT_COLUMNS
)
POINTS_WITHHELD = Message("A point with fewer than five harvesters, vessels or buyers is not drawn.")
Cell = tuple[str, float]  # a unit and a year


def ids(*kinds: str) -> tuple[Column, ...]:
    meaning = Message("Any id, read only to apply the Rule of Five")
    return tuple(Column(kind, meaning, "text", optional=True, blanks=True, aliases=ID_ALIASES[kind]) for kind in kinds)


def head_counts(rows: Rows, groups: NDArray[Any]) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """For each kind that the table has, the number in each group, or NaN where it gives none.

    `groups` numbers each row's group from 0. Ids that differ only by case or spaces are one.
    """
    size = int(groups.max(initial=-1)) + 1
    if LICENCES in rows:
        totals = np.bincount(groups, np.nan_to_num(rows[LICENCES]), size)
        yield LICENCES, np.where(totals > 0, totals, np.nan)
    for kind in (kind for kind in COUNT_COLUMNS if kind in rows):
        most = np.full(size, np.nan)  # rows may count the same people, so they cannot be added
        np.fmax.at(most, groups, rows[kind])
        yield kind, most
    for kind in (kind for kind in ID_ALIASES if kind in rows and size):
        spelt, spelling = np.unique(rows[kind].astype(str), return_inverse=True)
        names, codes = np.unique(["".join(word.lower().split()) for word in spelt], return_inverse=True)
        pairs = np.unique((groups * len(names) + codes[spelling])[(names != "")[codes[spelling]]])
        totals = np.bincount(pairs // len(names), minlength=size)
        yield kind, np.where(totals > 0, totals, np.nan)


def may_show(rows: Rows, groups: NDArray[Any]) -> NDArray[np.bool_]:
    """For each group, whether no kind is known to number under five."""
    shown = np.ones(int(groups.max(initial=-1)) + 1, dtype=bool)
    for _, counts in head_counts(rows, groups):
        shown &= ~(counts < FEWEST)
    return shown


def cells_of(rows: Rows, unit_column: str) -> tuple[list[Cell], NDArray[np.intp]]:
    """The distinct cells, and each row's place among them."""
    units, unit_codes = np.unique(rows[unit_column] if unit_column in rows else [""] * len(rows), return_inverse=True)
    years, year_codes = np.unique(rows["year"], return_inverse=True)
    present, codes = np.unique(unit_codes * len(years) + year_codes, return_inverse=True)
    return [(str(units[code // len(years)]), float(years[code % len(years)])) for code in present], codes


def recounted(rows: Rows, table: str, unit_column: str) -> tuple[Rows, list[Message]]:
    """What a filter kept, less each unit's year that it left with too few."""
    cells, codes = cells_of(rows, unit_column)
    shown = may_show(rows, codes)
    return rows.take(shown[codes]), notices(table, {cell for cell, ok in zip(cells, shown, strict=True) if not ok})


def withheld_notice(place: Wording, years: set[int]) -> Message:
    return Message(
        "{place}, {years}: withheld under the Rule of Five, for having fewer than five harvesters, vessels or buyers.",
        place=place,
        years=year_spans(years),
    )


def notices(table: str, cells: set[Cell]) -> list[Message]:
    return [
        withheld_notice(
            (table, unit) if unit else table,
            {int(year) for other, year in cells if other == unit and np.isfinite(year)},
        )
        for unit in sorted({unit for unit, _ in cells})
    ]
