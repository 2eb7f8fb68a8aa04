"""The four scores that add up to the health score (section 2.8). The last axis of every array is the year."""

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array

FMSY = 0.39
HALF_MATURE_MM = 73
ALL_MATURE_MM = 96
FIRST_YEAR_OF_GROWTH = 2016


def mortality_score(fishing_mortality: Array) -> Array:
    """1 at or below Fmsy, and 0 when the whole stock is caught."""
    return np.clip((1 - fishing_mortality) / (1 - FMSY), 0, 1)


def size_score(size_mm: Array) -> Array:
    """0 at the size at which half of females are mature, and 1 where all are."""
    return np.clip((size_mm - HALF_MATURE_MM) / (ALL_MATURE_MM - HALF_MATURE_MM), 0, 1)


def baseline(values: Array, early: NDArray[np.bool_]) -> Array:
    """The mean of the early years that have a value, or unknown."""
    known = np.isfinite(values) & early
    mean: Array = np.where(known, values, 0).sum(axis=-1, keepdims=True) / known.sum(axis=-1, keepdims=True)
    return mean


def score_above_baseline(values: Array, early: NDArray[np.bool_], reading: str) -> Array:
    """Zero at or below the baseline. Above it, the `percentile` among the years above it, or the `share` of the way
    to the record high."""
    level = baseline(values, early)
    above = values > level * (1 + 1e-12)  # a constant series is not above its own rounded mean
    if reading == "percentile":
        no_higher = (values[..., None, :] <= values[..., None]) & above[..., None, :]
        score = no_higher.sum(axis=-1) / above.sum(axis=-1, keepdims=True)
    else:
        score = (values - level) / (np.fmax.reduce(values, axis=-1, keepdims=True) - level)
    return np.where(np.isnan(values + level), np.nan, np.where(above, score, 0))
