"""The Rule of Five: nothing is shown for an area and year with fewer than five harvesters, vessels or buyers.

It acts where data come in, on a fit's tables and on a pack's rows, so a withheld figure is in no result, no total, and
nothing made from them. Results describe whole assessment units, which merges each smaller area with its neighbours.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Estimator, Rows, Tables, with_ids
from pafdash.io.tables import Row
from pafdash.messages import InputError, Message, Wording, year_spans

FEWEST = 5
ID_COLUMNS = ("harvester", "vessel", "buyer")
COUNT_COLUMNS = ("harvesters", "vessels", "buyers")  # in a pack's table
LICENCES = "licences"  # in a fit's table, a count of harvesters
Cell = tuple[str, float]  # a unit and a year


@dataclass(frozen=True)
class Screened:
    tables: Tables
    warnings: tuple[Message, ...]


def too_few(row: Row, columns: tuple[str, ...]) -> bool:
    return any((count := row.number(column)) is not None and count < FEWEST for column in columns)


def withheld_notice(place: Wording, years: set[int]) -> Message:
    return Message(
        "{place}, {years}: withheld under the Rule of Five, for having fewer than five harvesters, vessels or buyers.",
        place=place,
        years=year_spans(years),
    )


def screened(estimator: Estimator, tables: Tables) -> Screened:
    """A table with ids answers for itself. Every table also loses a cell in which no table shows five of some kind."""
    specs = [spec for spec in estimator.tables if spec.confidential and "year" in tables.get(spec.name, ())]
    named = {spec.name: with_ids(spec, tables[spec.name]) for spec in specs}
    cells = {name: _cells(rows, estimator.unit_column) for name, rows in named.items()}
    counts = {name: _counts(rows, *cells[name]) for name, rows in named.items()}
    fleet: dict[tuple[str, Cell], int] = defaultdict(int)
    for key, count in (item for own in counts.values() for item in own.items()):
        fleet[key] = max(fleet[key], count)
    kept, warnings = dict(tables), []
    for spec in specs:
        (listed, codes), rows = cells[spec.name], named[spec.name]
        small = {cell for (_, cell), count in (*fleet.items(), *counts[spec.name].items()) if count < FEWEST}
        kept[spec.name] = rows.take(~np.array([cell in small for cell in listed], dtype=bool)[codes])
        notices = _notices(spec.name, small.intersection(listed))
        if notices and len(kept[spec.name]) < spec.fewest_rows:
            raise InputError(notices[0])
        warnings += notices
    return Screened(kept, tuple(warnings))


def _cells(rows: Rows, unit_column: str) -> tuple[list[Cell], NDArray[np.intp]]:
    """The distinct cells, and each row's place among them."""
    units, unit_codes = np.unique(rows[unit_column] if unit_column in rows else [""] * len(rows), return_inverse=True)
    years, year_codes = np.unique(rows["year"], return_inverse=True)
    present, codes = np.unique(unit_codes * len(years) + year_codes, return_inverse=True)
    return [(str(units[code // len(years)]), float(years[code % len(years)])) for code in present], codes


def _counts(rows: Rows, listed: list[Cell], codes: NDArray[np.intp]) -> dict[tuple[str, Cell], int]:
    """Distinct ids of each kind in each cell that has any. Ids that differ only by case or spaces are one."""
    found: dict[tuple[str, Cell], int] = {}
    if LICENCES in rows:
        totals = np.bincount(codes, np.nan_to_num(rows[LICENCES]), len(listed))
        found |= {(LICENCES, cell): int(total) for cell, total in zip(listed, totals, strict=True) if total}
    for kind in (kind for kind in ID_COLUMNS if kind in rows):
        spelt, spelling = np.unique(rows[kind].astype(str), return_inverse=True)
        ids, id_codes = np.unique(["".join(word.lower().split()) for word in spelt], return_inverse=True)
        pairs = np.unique((codes * len(ids) + id_codes[spelling])[(ids != "")[id_codes[spelling]]])
        totals = np.bincount(pairs // max(len(ids), 1), minlength=len(listed))
        found |= {(kind, cell): int(total) for cell, total in zip(listed, totals, strict=True) if total}
    return found


def _notices(table: str, cells: set[Cell]) -> list[Message]:
    return [
        withheld_notice(
            (table, unit) if unit else table,
            {int(year) for other, year in cells if other == unit and np.isfinite(year)},
        )
        for unit in sorted({unit for unit, _ in cells})
    ]
