"""Weighted means and lines within many groups at once, and tables with holes in them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.terms import Codes

_MOST_ROUNDS = 2000


def codes_of(values: NDArray[Any]) -> Codes:
    """Numbers the distinct values from 0, in sorted order."""
    import pandas as pd  # slow to import, and most commands never need it

    return np.asarray(pd.factorize(values, sort=True)[0])


def nested(outer: Codes, inner: Codes) -> Codes:
    """Numbers the distinct pairs from 0."""
    return codes_of(outer * (inner.max() + 1) + inner)


@dataclass(frozen=True)
class Groups:
    """Rows in groups. Each method takes a value for each row."""

    codes: Codes  # each row's group, numbered from 0
    weights: Array
    count: int = 0  # of groups, where the last ones may be empty

    @cached_property
    def totals(self) -> Array:
        """Each group's weight."""
        return self.sum(self.weights)

    def sum(self, values: NDArray[Any]) -> Array:
        """For each group, without the weights."""
        return np.bincount(self.codes, values, self.count).astype(float)

    def mean(self, values: NDArray[Any]) -> Array:
        return self.sum(self.weights * values) / self.totals

    def shared(self, codes: Codes) -> Codes:
        """For each group, the code that all of its rows have."""
        found = np.zeros(len(self.totals), dtype=np.intp)
        found[self.codes] = codes
        return found

    def centred(self, values: NDArray[Any]) -> Array:
        """For each row, less its group's mean."""
        return np.asarray(values - self.mean(values)[self.codes])

    def slope(self, x: NDArray[Any], y: Array) -> Array:
        """Of each group's least-squares line. It is zero where x does not vary."""
        across = self.centred(x)
        spread = self.mean(across**2)
        return np.where(spread > 1e-12, self.mean(across * y) / spread, 0)

    def residuals(self, x: NDArray[Any], y: Array) -> Array:
        """For each row, from its group's line."""
        return self.centred(y) - self.slope(x, y)[self.codes] * self.centred(x)


def area_and_year_effects(values: Array) -> tuple[Array, Array]:
    """Fits an area's effect times a year's to areas × years, where a hole is NaN, by proportional fitting.

    It starts from the years' totals. So where one set of areas gives way to another, each set stands for the whole.
    """
    present = ~np.isnan(values)
    by_area = np.nansum(values, axis=1)
    by_year = np.nansum(values, axis=0)
    year = by_year
    for _ in range(_MOST_ROUNDS):
        before = year
        area = np.nan_to_num(by_area / (present @ year))
        year = np.nan_to_num(by_year / (area @ present))
        if np.abs(year - before).max() <= 1e-7 * year.max():
            break
    return area, year


def relative_scatter(values: Array, fitted: Array) -> float:
    """The variance of values ÷ fitted about an area and year fit. It is NaN if the fit leaves no freedom."""
    used = ~np.isnan(values) & (fitted > 0)
    freedom = used.sum() - used.any(axis=0).sum() - used.any(axis=1).sum() + 1
    return float(np.sum((values[used] / fitted[used] - 1) ** 2) / freedom) if freedom > 0 else np.nan


def filling_variance(filled: Array, seen: Array, scatter: float) -> Array:
    """Of each year's sum of `filled`, which was inferred from the areas `seen`. Both are areas × years, or zero.

    Every area strays from its usual share with the relative variance `scatter`, and that share is itself estimated.
    """
    own = (filled**2 * (1 + 1 / np.maximum((seen > 0).sum(axis=1, keepdims=True), 1))).sum(axis=0)
    borrowed = filled.sum(axis=0) ** 2 * (seen**2).sum(axis=0) / seen.sum(axis=0) ** 2
    return np.where(filled.any(axis=0), scatter * (own + borrowed), 0)
