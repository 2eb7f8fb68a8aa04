"""One region's catch-rate model (Mullowney et al. 2026, Eq. 16), and what it predicts at mid-season."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.mixed import QUASI_POISSON, Factor, MixedModel, Random, Smooth, Tensor, Term, fit_mixed
from pafdash.estimators.nl_lobster.regional import Groups
from pafdash.estimators.rule_of_five import may_show

_FEWEST_PLOTTED_TRIPS = 5


@dataclass(frozen=True)
class CatchRates:
    trips: Rows
    data: dict[str, NDArray[Any]]  # the model's covariates, with codes in place of names
    model: MixedModel

    @classmethod
    def fitted(cls, trips: Rows, year_knots: int, progress: Callable[[float], object]) -> "CatchRates":
        """CPUE ~ LFA + source + s(year) + s(day) + ti(year, day) + harvester (random), as a quasi-Poisson."""
        data = {name: np.unique(trips[name], return_inverse=True)[1] for name in ("lfa", "source", "harvester")}
        data |= {"year": trips["year"], "day": np.floor(trips["day"])}
        terms: list[Term] = [Factor("lfa"), Factor("source"), Smooth("year", year_knots), Smooth("day")]
        terms += [
            Tensor("year", "day", interaction_only=True),
            *([Random("harvester")] * data["harvester"].any().item()),
        ]
        return cls(trips, data, fit_mixed(trips["cpue"], data, terms, QUASI_POISSON, progress=progress))

    @cached_property
    def by_year(self) -> Groups:
        return Groups.by(self.data["year"])

    @property
    def years(self) -> Array:
        return self.by_year.keys[0]

    @cached_property
    def _daily(self) -> tuple[Array, Array]:
        """Trips, then catch, by year and day of the year. Without traps, every trip is taken to haul as many."""
        cells = self.by_year.codes * 367 + self.data["day"].astype(int)
        catch = self.trips["cpue"] * self.trips.columns.get("traps", 1)
        trips, caught = (np.bincount(cells, each, len(self.years) * 367).reshape(-1, 367) for each in (None, catch))
        return trips.astype(float), caught.astype(float)

    @cached_property
    def mid_days(self) -> Array:
        """The day on which each year's catch passes its half. In a year with no catch, its trips."""
        trips, caught = self._daily
        so_far = np.cumsum(np.where(caught.any(axis=1, keepdims=True), caught, trips), axis=1)
        return np.asarray(np.argmax(so_far >= so_far[:, -1:] / 2, axis=1), dtype=float)

    @property
    def usual_day(self) -> float:
        return float(np.floor(np.median(self.mid_days)))

    def unfished(self, day: float) -> Array:
        """The years in which this day lies outside the season."""
        trips = self._daily[0]
        return np.asarray(self.years[~(trips[:, : int(day) + 1].any(axis=1) & trips[:, int(day) :].any(axis=1))])

    def at(self, days: Array) -> tuple[Array, Array, Array]:
        """Each year's index on its given day, with limits. Areas and sources weigh by their trips over all years."""
        mix = self._mix
        count = len(self.years)
        rows = {"year": np.repeat(self.years, len(mix[2])), "day": np.repeat(days, len(mix[2]))}
        rows |= {"lfa": np.tile(mix[0], count), "source": np.tile(mix[1], count)}
        typical = self.model.predict(rows, without=self.model.variances)
        return typical.combine(np.kron(np.eye(count), mix[2])).limits()

    @cached_property
    def _mix(self) -> tuple[Array, Array, Array]:
        pairs = Groups.by(self.data["lfa"], self.data["source"])
        return pairs.keys[0], pairs.keys[1], pairs.sum() / len(self.trips)

    @property
    def nominal(self) -> Array:
        return self.by_year.sum(self.trips["cpue"]) / self.by_year.sum()

    def missed_years(self, share: float) -> Array:
        """Years whose trips sit above or below the model by this share, and by over three standard errors."""
        expected = self.by_year.sum(self.model.fitted)
        gap = np.abs(self.by_year.sum(self.trips["cpue"]) - expected)
        return np.asarray(self.years[(gap > share * expected) & (gap > 3 * np.sqrt(self.model.scale * expected))])

    def cut_off_years(self, column: str) -> Array:
        """Years that no chain of shared areas, sources or harvesters links to the latest year."""
        present = np.zeros((len(self.years), self.data[column].max() + 1), dtype=bool)
        present[self.by_year.codes, self.data[column]] = True
        linked = self.years == self.years[-1]
        for _ in self.years:
            linked = present[:, present[linked].any(axis=0)].any(axis=1)
        return np.asarray(self.years[~linked])

    def weekly_residuals(self) -> tuple[Array, Array]:
        """The mean fitted value and residual of each week with enough trips and harvesters to hide any one of them."""
        weeks = self.by_year.codes * 53 + (self.data["day"].astype(int) - 1) // 7
        counts = np.bincount(weeks)
        shown = (counts >= _FEWEST_PLOTTED_TRIPS) & may_show(self.trips, weeks)
        fitted, seen = (
            np.bincount(weeks, each)[shown] / counts[shown] for each in (self.model.fitted, self.trips["cpue"])
        )
        return fitted, seen - fitted
