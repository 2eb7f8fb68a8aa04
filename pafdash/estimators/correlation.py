"""Correlation between two yearly series."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

Method = Literal["kendall", "spearman", "pearson"]
METHODS: tuple[Method, ...] = get_args(Method)
FEWEST_PAIRS = 4


@dataclass(frozen=True)
class Correlation:
    coefficient: float  # missing with too few pairs, or where a series does not vary
    years: tuple[int, ...]  # of the first series
    first: tuple[float, ...]
    second: tuple[float, ...]


def correlate(
    first: Mapping[int, float],
    second: Mapping[int, float],
    method: Method = "kendall",
    lag: int = 0,
    window: tuple[int, int] | None = None,
    detrend: bool = False,
) -> Correlation:
    """Pair `first` in each year of the window with `second` `lag` years earlier. Kendall's is tau-b.

    Detrending takes a straight line in time out of each series, fitted to the paired years.
    """
    years = [year for year in sorted(first) if year - lag in second and (not window or window[0] <= year <= window[1])]
    pairs = np.array([[first[year] for year in years], [second[year - lag] for year in years]], dtype=float)
    enough = len(years) >= FEWEST_PAIRS
    if enough and detrend:
        pairs = np.array([_residuals(years, values) for values in pairs])
    varies = enough and np.ptp(pairs, axis=1).all()
    return Correlation(_coefficient(method, pairs) if varies else math.nan, tuple(years), *map(tuple, pairs.tolist()))


def _residuals(years: list[int], values: NDArray[np.float64]) -> NDArray[np.float64]:
    residuals = values - np.polynomial.Polynomial.fit(years, values, 1)(np.array(years))
    # What is left of an exact straight line is rounding error, which must not be correlated.
    return np.where(np.abs(residuals) > 1e-10 * np.abs(values).max(), residuals, 0.0)


def _coefficient(method: Method, pairs: NDArray[np.float64]) -> float:
    from scipy import stats  # slow to import, and most commands never need it

    test = {"kendall": stats.kendalltau, "spearman": stats.spearmanr, "pearson": stats.pearsonr}[method]
    return float(test(*pairs).statistic)
