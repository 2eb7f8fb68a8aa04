"""A stratified total, its standard error and its bootstrap interval."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array

_BATCH_CELLS = 1_000_000


@dataclass(frozen=True)
class SurveyDesign:
    """Stratified random sampling. A `density` has shape (tows,), and in t/km² gives totals in tonnes."""

    stratum_of: NDArray[np.intp]  # each tow's position in `areas_km2`
    areas_km2: Array

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.stratum_of, minlength=len(self.areas_km2))

    @property
    def weights_km2(self) -> Array:
        """The area that each tow stands for."""
        return (self.areas_km2 / self.counts)[self.stratum_of]

    def means(self, per_tow: Array) -> Array:
        """From shape (tows,) to (strata,)."""
        return np.bincount(self.stratum_of, per_tow, len(self.areas_km2)) / self.counts

    def total(self, density: Array) -> float:
        """Σ area × mean density, over the strata."""
        return float(self.weights_km2 @ density)

    def standard_error(self, density: Array) -> float:
        """√(Σ area² × s² ÷ n) over the strata, with no correction for a finite population."""
        deviations = density - self.means(density)[self.stratum_of]
        variance_of_means = self.means(deviations**2) / (self.counts - 1)
        return float(np.sqrt(self.areas_km2**2 @ variance_of_means))

    def without_each(self, density: Array) -> Array:
        """The change in the total if each tow were left out."""
        return (self.areas_km2 / (self.counts - 1))[self.stratum_of] * (self.means(density)[self.stratum_of] - density)

    def bootstrap(self, densities: Array, draws: int, seed: int, progress: Callable[[float], object]) -> Array:
        """Lower and upper 95% limits for the total of each column of `densities` (Smith 1997).

        `densities` has shape (tows, quantities), and the result (2, quantities).
        One tow fewer than each stratum has is drawn, which makes the variance that of the stratified estimator.
        """
        if self.counts.min() < 2:
            return np.full((2, densities.shape[1]), np.nan)
        random = np.random.default_rng(seed)
        totals = np.zeros((draws, densities.shape[1]))
        strata = [densities[self.stratum_of == stratum] for stratum in range(len(self.areas_km2))]
        batch = max(_BATCH_CELLS // len(densities), 1)
        for start in range(0, draws, batch):
            part = totals[start : start + batch]
            for area_km2, tows in zip(self.areas_km2, strata, strict=True):
                drawn = random.integers(len(tows), size=(len(part), len(tows) - 1))
                part += area_km2 * tows[drawn].mean(axis=1)
            progress((start + len(part)) / draws)
        limits: Array = np.percentile(totals, [2.5, 97.5], axis=0)
        return limits
