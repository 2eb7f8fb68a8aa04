"""Prints `data/sgsl-crab/example_grids.csv`: the cells on which the spatial depletion model's example is simulated.

Each grid lies over the southern Gulf, and is cut by the coast. They are ours, and not the survey's own.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pafdash.assessment.coast import coast
from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.spatial.grid import Indices, largest_group, neighbours

_SIZES = {"full": (10, 314), "quick": (30, 36)}  # a cell's side in minutes, and how many cells
_WEST = -66.0
_SOUTH = 45.5
_WIDTH_DEGREES = 6
_HEIGHT_DEGREES = 4
# From Chaleur Bay round by Gaspé and the edge of the Laurentian Channel to Cape Breton, and back north of the Strait.
_GROUNDS = np.array(
    [
        *((-66.0, 47.8), (-66.0, 48.3), (-64.5, 48.8), (-64.1, 49.0), (-62.6, 48.35), (-61.1, 47.9), (-60.1, 47.25)),
        *((-60.5, 46.9), (-61.4, 45.9), (-62.3, 45.95), (-62.4, 46.5), (-63.6, 46.7), (-64.0, 47.1), (-64.6, 47.1)),
        *((-64.8, 47.7), (-66.0, 47.8)),
    ]
)
_SAMPLES = 8  # along each side of a cell, to measure its water
_KM_PER_DEGREE = 111.2


def gulf_cells(minutes: int, count: int) -> Rows:
    """The `count` cells with the most water over the grounds, of those that connect through it."""
    step = minutes / 60
    column, row, wet, middle = _water(minutes)
    latitude = _SOUTH + (row + 0.5) * step
    cells = Rows.of(
        cell=[f"E{across:02}N{up:02}" for across, up in zip(column + 1, row + 1, strict=True)],
        longitude=(_WEST + (column + 0.5) * step).round(4),
        latitude=latitude.round(4),
        area_km2=(wet * (step * _KM_PER_DEGREE) ** 2 * np.cos(np.radians(latitude))).round(1),
    )
    pairs = neighbours(cells, column, row)
    blocked = _crosses_coast(middle[pairs[:, 0]], middle[pairs[:, 1]])
    sides = np.zeros(len(cells), dtype=int)
    np.add.at(sides, pairs[blocked, 0], 1 + np.diff(row[pairs[blocked]])[:, 0])
    cells = Rows.of(**cells.columns, land=np.array(["", "east", "north", "both"])[sides])
    for wettest in range(count, len(cells) + 1):
        open_pairs = pairs[~blocked & (pairs.max(axis=1) < wettest)]
        connected = np.flatnonzero(largest_group(open_pairs, wettest))
        if len(connected) >= count:
            return cells.take(connected)
    raise ValueError(f"The grounds hold fewer than {count} connected cells.")


def _water(minutes: int) -> tuple[Indices, Indices, Array, Array]:
    """Cells from the wettest down: their columns and rows, their shares under water, and the middles of that water."""
    columns = _WIDTH_DEGREES * 60 // minutes
    rows = _HEIGHT_DEGREES * 60 // minutes
    east, north = (
        start + (np.arange(count * _SAMPLES) + 0.5) * minutes / 60 / _SAMPLES
        for start, count in ((_WEST, columns), (_SOUTH, rows))
    )
    water = _inside((_GROUNDS,), east, north) & ~_inside(coast(), east, north)
    wet, *moments = (
        (water * weight).reshape(rows, _SAMPLES, columns, _SAMPLES).mean(axis=(1, 3)).ravel()
        for weight in (1, east, north[:, None])
    )
    order = np.argsort(-wet, kind="stable")[: np.count_nonzero(wet)]
    return order % columns, order // columns, wet[order], np.column_stack(moments)[order] / wet[order, None]


def _edges(rings: tuple[Array, ...]) -> tuple[Array, Array]:
    return np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])


def _inside(rings: tuple[Array, ...], east: Array, north: Array) -> NDArray[np.bool_]:
    """For each latitude and longitude: whether an odd number of edges lie to its west."""
    starts, ends = _edges(rings)
    row, edge = np.nonzero((starts[:, 1] > north[:, None]) != (ends[:, 1] > north[:, None]))
    run, rise = (ends - starts)[edge].T
    crossings = np.zeros((len(north), len(east) + 1), dtype=int)
    longitude = starts[edge, 0] + run * (north[row] - starts[edge, 1]) / rise
    np.add.at(crossings, (row, np.searchsorted(east, longitude)), 1)
    return np.asarray(crossings.cumsum(axis=1)[:, :-1] % 2 == 1)


def _crosses_coast(starts: Array, ends: Array) -> NDArray[np.bool_]:
    """Two segments cross when each one's ends lie on opposite sides of the other."""

    def straddles(line: tuple[Array, Array], other: tuple[Array, Array]) -> NDArray[np.bool_]:
        normal = (line[1] - line[0])[:, ::-1] * (1, -1)
        offset = (normal * line[0]).sum(axis=1, keepdims=True)
        return np.asarray((normal @ other[0].T > offset) != (normal @ other[1].T > offset))

    shore = _edges(coast())
    return np.asarray((straddles((starts, ends), shore) & straddles(shore, (starts, ends)).T).any(axis=1))


def grids_csv() -> str:
    """The order of the rows is kept, since it decides which cell gets which random draw."""
    grids = [pd.DataFrame({"size": size, **gulf_cells(*shape).columns}) for size, shape in _SIZES.items()]
    return str(pd.concat(grids).to_csv(index=False, lineterminator="\n"))


if __name__ == "__main__":
    print(grids_csv(), end="")
