"""Recruitment and CPUE are scored by rank, so on a flat series the slightest rise can take a score from 0 to 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.nl_lobster.regional import Z_95

_LEAST_NOISE = 0.05  # of the value: no index of this fishery is known more closely
_NOTABLE_SWING = 0.5


def scores_within_noise(
    limits: tuple[Array, Array, Array], year: int, early: NDArray[np.bool_], score: Callable[[Array], Array]
) -> tuple[float, float] | None:
    """One year's lowest and highest score as its value alone moves within noise, if they are far apart.

    `limits` are the series with its lower and upper limits, and `year` is a place in it. Noise is the year's interval
    or, where it has none, the scatter of the `early` years.
    """
    values, lower, upper = limits
    value = values[year]
    baseline = values[early & np.isfinite(values)]
    scatter = Z_95 * baseline.std(ddof=1) if len(baseline) > 1 else 0
    reach = np.nan_to_num([value - lower[year], upper[year] - value], nan=scatter)
    moved = np.tile(values, (2, 1))
    moved[:, year] += [-1, 1] * np.maximum(reach, _LEAST_NOISE * value)
    low, high = score(moved)[:, year]
    return (float(low), float(high)) if high - low >= _NOTABLE_SWING else None
