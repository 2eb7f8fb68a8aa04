"""Turns the rows of a user's own projection into the table that a stock stores."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from pafdash.messages import NUMBER, InputError, Message
from pafdash.packs.outlook import MOST_SUPPLIED_FIGURES, SuppliedTable
from pafdash.packs.pack import validated
from pafdash.policy.evaluation import Array

_LIMITS = {"median_t": "biomass", "lower_t": "biomass_lower", "upper_t": "biomass_upper"}


def supplied_table(columns: Mapping[str, ArrayLike], name: str = "", level: float = 0.95) -> SuppliedTable:
    """From columns in tonnes, with rows in any order. Raises `InputError` for a row that is missing or given twice.

    They are `catch`, `year` (the fishery's) and `biomass` (after it), with either `draw` and perhaps `lrp`, or
    `biomass_lower` and `biomass_upper`, between which lies the share `level`.
    """
    given = {heading: np.asarray(values, dtype=float) for heading, values in columns.items()}
    keys = ("catch", "year", "draw") if "draw" in given else ("catch", "year")
    figures = ("biomass",) if "draw" in given else tuple(_LIMITS.values())
    for heading in (*keys, *figures):
        if heading not in given or not len(given[heading]) or not np.isfinite(given[heading]).all():
            raise InputError(Message("The column “{column}” needs a number in every row.", column=heading))
    if len(given["year"]) > MOST_SUPPLIED_FIGURES:
        raise InputError(Message("The table has over {limit} rows. Keep fewer draws.", limit=MOST_SUPPLIED_FIGURES))
    levels = {key: np.unique(given[key]) for key in keys}
    years = levels["year"]
    if (years % 1).any() or (np.diff(years) != 1).any():
        raise InputError(Message("The table’s years must follow one another, with none missing."))
    _check_complete(given, levels)
    order = np.lexsort([given[key] for key in reversed(keys)])
    shape = [len(values) for values in levels.values()]
    grids = {heading: values[order].reshape(shape) for heading, values in given.items()}
    content = {"name": name, "first_year": int(years[0]), "catches_t": levels["catch"].tolist()}
    if "draw" in given:
        content["draws_t"] = grids["biomass"].tolist()
    else:
        content |= {field: grids[heading].tolist() for field, heading in _LIMITS.items()} | {"level": level}
    if "lrp" in given:
        content["lrp_t"] = _lrp_by_draw(grids["lrp"])
    return validated(SuppliedTable, content, "supplied")


def _check_complete(given: Mapping[str, Array], levels: Mapping[str, Array]) -> None:
    """Name the first combination of catch, year and draw that does not have exactly one row."""
    shape = [len(values) for values in levels.values()]
    cells = np.ravel_multi_index([np.searchsorted(values, given[key]) for key, values in levels.items()], shape)
    present, counts = np.unique(cells, return_counts=True)
    if (counts > 1).any():
        faulty = present[counts > 1][0]
    elif len(present) < np.prod(shape):
        faulty = np.setdiff1d(np.arange(len(present) + 1), present)[0]
    else:
        return
    places = zip(levels.items(), np.unravel_index(faulty, shape), strict=True)
    row = tuple(
        Message("{name}: {value}", name=key, value=int(values[place]) if key == "year" else NUMBER(values[place]))
        for (key, values), place in places
    )
    raise InputError(Message("The table needs exactly one row for this: {row}.", row=row))


def _lrp_by_draw(grid: Array) -> list[float]:
    if grid.ndim < 3:
        raise InputError(Message("An uncertain LRP needs draws: one LRP for each."))
    if not np.isfinite(grid).all():
        raise InputError(Message("The column “{column}” needs a number in every row.", column="lrp"))
    if (grid != grid[0, 0]).any():
        raise InputError(Message("Each draw must keep one LRP, whatever the catch and the year."))
    return list(grid[0, 0].tolist())
