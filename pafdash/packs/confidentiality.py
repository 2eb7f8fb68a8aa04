"""The Rule of Five: nothing is shown for an area and year with fewer than five harvesters, vessels or buyers.

It acts where data come in, on a fit's tables and on a pack's rows, so a withheld figure is in no result, no total, and
nothing made from them. Results describe whole assessment units, which merges each smaller area with its neighbours.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Estimator, Rows, Tables, with_ids
from pafdash.estimators.rule_of_five import COUNT_COLUMNS, FEWEST, Cell, cells_of, head_counts, notices, withheld_notice
from pafdash.messages import InputError, Message
from pafdash.packs.rows import Row

__all__ = ["COUNT_COLUMNS", "screened", "too_few", "withheld_notice"]

_UNCHECKED = Message(
    "The Rule of Five could not be checked: no table has a “harvester”, “vessel” or “buyer” column, or a count of "
    "them. Check it yourself before you share these results."
)


@dataclass(frozen=True)
class Screened:
    tables: Tables
    warnings: tuple[Message, ...]


def too_few(row: Row, columns: tuple[str, ...]) -> bool:
    """Whether any of these columns of head counts is under five in this row."""
    return any(count is not None and count < FEWEST for count in map(row.number, columns))


def screened(estimator: Estimator, tables: Tables) -> Screened:
    """A table with ids answers for itself. Every table also loses a cell in which no table shows five of some kind."""
    given = [spec for spec in estimator.tables if "year" in tables.get(spec.name, ())]
    specs = [spec for spec in given if spec.confidential or any(kind in tables[spec.name] for kind in COUNT_COLUMNS)]
    named = {spec.name: with_ids(spec, tables[spec.name]) for spec in specs}
    cells = {name: cells_of(rows, estimator.unit_column) for name, rows in named.items()}
    counts = {name: _counts(rows, *cells[name]) for name, rows in named.items()}
    fleet: dict[tuple[str, Cell], int] = defaultdict(int)
    for own in counts.values():
        for key, count in own.items():
            fleet[key] = max(fleet[key], count)
    kept = dict(tables)
    warnings = [_UNCHECKED] if specs and not fleet else []
    for spec in specs:
        listed, codes = cells[spec.name]
        rows = named[spec.name]
        small = {cell for (_, cell), count in (*fleet.items(), *counts[spec.name].items()) if count < FEWEST}
        kept[spec.name] = rows.take(~np.array([cell in small for cell in listed], dtype=bool)[codes])
        withheld = notices(spec.name, small.intersection(listed))
        if withheld and len(kept[spec.name]) < spec.fewest_rows:
            raise InputError(withheld[0])
        warnings += withheld
    return Screened(kept, tuple(warnings))


def _counts(rows: Rows, listed: list[Cell], codes: NDArray[np.intp]) -> dict[tuple[str, Cell], int]:
    return {
        (kind, cell): int(count)
        for kind, counts in head_counts(rows, codes)
        for cell, count in zip(listed, counts, strict=True)
        if np.isfinite(count)
    }
