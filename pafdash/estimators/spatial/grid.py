"""The cells, which of them are neighbours, and an order in which the Hessian is block tridiagonal."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.messages import Message, excerpt

Indices: TypeAlias = NDArray[np.intp]

_SAME_DEGREES = 0.002  # centres rounded to three decimals still share a row or a column
_OFF_CENTRE = 0.15  # of a cell
_FEWEST_IN_STRIP = 5


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells run strip by strip, and a cell's neighbours lie in its own strip or the two beside it."""

    ids: NDArray[np.str_]
    longitude: Array
    latitude: Array
    area_m2: Array
    step_degrees: tuple[float, float]  # east, north
    pairs: Indices  # one row for each two neighbours
    strips: tuple[slice, ...]

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def laplacian(self) -> Array:
        """Eq. 9, with τ = 1 and ϑ = 0: cells × cells."""
        matrix = np.zeros((len(self), len(self)))
        first, second = self.pairs.T
        matrix[first, second] = -1
        matrix[second, first] = -1
        np.fill_diagonal(matrix, -matrix.sum(axis=1))
        return matrix

    @cached_property
    def eigenvalues(self) -> Array:
        """Of the Laplacian, from the smallest up."""
        values: Array = np.linalg.eigvalsh(self.laplacian).astype(float)
        values[0] = 0  # exactly, since ϑ may be smaller than its rounding error
        return values

    def places_of(self, rows: Rows, table: str) -> Indices:
        """Each row's cell, as a place in this grid. Refuses a cell that it lacks."""
        order = np.argsort(self.ids)
        places: Indices = order[np.searchsorted(self.ids[order], rows["cell"]).clip(max=len(self) - 1)]
        unknown = self.ids[places] != rows["cell"]
        problem = Message("“{name}” is not in the table of cells.", name=_first(rows, unknown))
        rows.refuse(unknown, table, "cell", problem)
        return places


def grid_of(cells: Rows) -> Grid:
    """From the table of cells. Refuses centres that are off a regular grid, and cells that do not connect."""
    column, east = _lattice(cells, "longitude")
    row, north = _lattice(cells, "latitude")
    pairs = neighbours(cells, column, row)
    apart = ~largest_group(pairs, len(cells))
    problem = Message(
        "“{name}” does not connect through water to the rest of the grid. Remove it, or add the cells between.",
        name=_first(cells, apart),
    )
    cells.refuse(apart, "cells", "cell", problem)
    # Work grows with the cube of a strip's length, so cut the grid in whichever direction gives the shortest.
    cuts = [level - level.min() for level in (column, row, column + row, column - row)]
    level = min(cuts, key=lambda cut: int((np.bincount(cut) ** 3).sum()))
    order = np.argsort(level, kind="stable")
    cells = cells.take(order)
    return Grid(
        cells["cell"],
        cells["longitude"],
        cells["latitude"],
        cells["area_km2"] * 1e6,
        (east or north, north or east),
        np.argsort(order)[pairs],
        _strips(level),
    )


def _first(rows: Rows, bad: NDArray[np.bool_]) -> str:
    return excerpt(rows["cell"][bad][rows.lines[bad].argmin()]) if bad.any() else ""


def _lattice(cells: Rows, name: str) -> tuple[Indices, float]:
    """Each cell's place along one axis, and the spacing in degrees."""
    degrees = cells[name]
    gaps = np.diff(np.sort(degrees))
    gaps = np.sort(gaps[gaps > _SAME_DEGREES])
    if not len(gaps):
        return np.zeros(len(cells), dtype=np.intp), 0
    usual = gaps[len(gaps) // 2]
    step = float(gaps[abs(gaps / usual - 1) < _OFF_CENTRE].mean())
    steps = (degrees - np.sort(degrees)[len(cells) // 2]) / step
    problem = Message("This centre is off the regular grid that the other cells form.")
    cells.refuse(abs(steps - steps.round()) > _OFF_CENTRE, "cells", name, problem)
    return steps.round().astype(np.intp), step


def neighbours(cells: Rows, column: Indices, row: Indices) -> Indices:
    """Pairs × 2: the places of cells that share a side, unless land lies between them."""
    spots = list(zip(column.tolist(), row.tolist(), strict=True))
    # From the last line to the first, so that a repeat is blamed on the later one.
    at = {spots[place]: place for place in np.argsort(-cells.lines).tolist()}
    repeated = np.array([at[spot] != place for place, spot in enumerate(spots)])
    cells.refuse(
        repeated, "cells", "cell", Message("An earlier row has the same {columns}.", columns=("longitude", "latitude"))
    )
    land = cells["land"] if "land" in cells else np.full(len(cells), "")
    pairs = []
    for place, (east, north) in enumerate(spots):
        for side, beside in {"east": (east + 1, north), "north": (east, north + 1)}.items():
            if beside in at and land[place] not in (side, "both"):
                pairs.append((place, at[beside]))
    return np.array(pairs, dtype=np.intp).reshape(-1, 2)


def largest_group(pairs: Indices, count: int) -> NDArray[np.bool_]:
    """Which of `count` cells belong to the largest set that the pairs of neighbours connect."""
    group = np.arange(count)
    while (group[pairs[:, 0]] != group[pairs[:, 1]]).any():
        np.minimum.at(group, pairs, group[pairs[:, ::-1]])
    largest: NDArray[np.bool_] = group == np.bincount(group).argmax()
    return largest


def _strips(level: Indices) -> tuple[slice, ...]:
    """Very short ones are joined, since each costs a fixed overhead."""
    strips = []
    start = 0
    for end in np.cumsum(np.bincount(level)).tolist():
        if end - start >= _FEWEST_IN_STRIP or end == len(level):
            strips.append(slice(start, end))
            start = end
    return tuple(strips)
