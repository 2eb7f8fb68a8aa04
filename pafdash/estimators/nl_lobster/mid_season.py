"""One region's catch-rate model (Mullowney et al. 2026, Eq. 16), and what it predicts at mid-season."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.influence import relative
from pafdash.estimators.mixed import QUASI_POISSON, Factor, MixedModel, Random, Smooth, Tensor, Term, fit_mixed
from pafdash.estimators.nl_lobster.regional import Frame, groups_shown, week_of

_FEWEST_PLOTTED_TRIPS = 5


@dataclass(frozen=True)
class CatchRates:
    """Yearly arrays run in the order of `years`. A catch rate is in lobster kept per trap."""

    trips: Rows
    data: Frame  # each trip's covariates, with codes in place of names, and its `cpue`, `catch` and `fitted` rate
    model: MixedModel

    @classmethod
    def fitted(cls, trips: Rows, year_knots: int, progress: Callable[[float], object]) -> "CatchRates":
        """CPUE ~ LFA + source + s(year) + s(day) + ti(year, day) + harvester (random), as a quasi-Poisson."""
        data = Rows.of(year=trips["year"], day=np.floor(trips["day"]), cpue=trips["cpue"]).frame()
        data["catch"] = trips["cpue"] * trips.columns.get("traps", 1)  # without traps, every trip hauls as many
        for name in ("lfa", "source", "harvester"):
            data[name] = np.unique(trips[name], return_inverse=True)[1]
        terms: list[Term] = [
            Factor("lfa"),
            Factor("source"),
            Smooth("year", year_knots),
            Smooth("day"),
            Tensor("year", "day", interaction_only=True),
        ]
        if data["harvester"].any():
            terms.append(Random("harvester"))
        model = fit_mixed(trips["cpue"], data, terms, QUASI_POISSON, progress=progress)
        return cls(trips, data.assign(fitted=model.fitted), model)

    @cached_property
    def by_year(self) -> Frame:
        """Each year's number of `trips`, `first_day` and `last_day`, and its mean `nominal` and `fitted` rates."""
        return self.data.groupby("year").agg(
            trips=("day", "size"),
            first_day=("day", "min"),
            last_day=("day", "max"),
            nominal=("cpue", "mean"),
            fitted=("fitted", "mean"),
        )

    @property
    def years(self) -> Array:
        return np.asarray(self.by_year.index)

    @cached_property
    def mid_days(self) -> Array:
        """The day on which each year's catch passes its half. In a year with no catch, its trips."""
        daily = self.data.groupby(["year", "day"], as_index=False).agg(catch=("catch", "sum"), trips=("catch", "size"))
        any_catch = daily.groupby("year")["catch"].transform("any")
        amounts = daily["catch"].where(any_catch, daily["trips"]).groupby(daily["year"])
        past_half = daily[amounts.cumsum() >= amounts.transform("sum") / 2]
        return np.asarray(past_half.groupby("year")["day"].min())

    @property
    def usual_day(self) -> float:
        return float(np.floor(np.median(self.mid_days)))

    def unfished(self, day: float) -> Array:
        """The years in which this day lies outside the season."""
        return np.asarray(self.years[(day < self.by_year["first_day"]) | (day > self.by_year["last_day"])])

    def at(self, days: Array) -> tuple[Array, Array, Array]:
        """Each year's index on its given day, with limits. Areas and sources weigh by their trips over all years."""
        rows = Rows.of(year=self.years, day=days).frame().merge(self._mix, how="cross")
        typical = self.model.predict(rows, without=self.model.variances)
        return typical.combine(np.kron(np.eye(len(days)), self._mix["proportion"].to_numpy())).limits()

    @cached_property
    def _mix(self) -> Frame:
        return self.data.value_counts(["lfa", "source"], normalize=True).reset_index()

    def influence(self, index: Array) -> dict[str, Array]:
        """Each factor's yearly influence. The date's is all else that parts the fitted rates from the `index`."""
        year = np.searchsorted(self.years, self.data["year"])
        trips = np.bincount(year)
        effects = {}
        for factor, column in {"area": "lfa", "source": "source", "harvester": "harvester"}.items():
            codes = self.data[column].to_numpy()
            others = [term for term in self.model.term_edf if term != column]
            levels = self.model.predict({column: np.arange(codes.max() + 1)}, without=others).estimate
            effects[factor] = np.bincount(year, levels[codes]) / trips
        fitted = np.bincount(year, np.log(self.model.fitted)) / trips
        effects["date"] = fitted - np.log(index) - sum(effects.values())
        return {factor: relative(effect) for factor, effect in effects.items()}

    def missed_years(self, share: float) -> Array:
        """Years whose trips sit above or below the model by this share, and by over three standard errors."""
        fitted = self.by_year["fitted"]
        gap = np.abs(self.by_year["nominal"] - fitted)
        error = np.sqrt(self.model.scale * fitted / self.by_year["trips"])
        return np.asarray(self.years[(gap > share * fitted) & (gap > 3 * error)])

    def cut_off_years(self, column: str) -> Array:
        """Years that no chain of shared areas, sources or harvesters links to the latest year."""
        present = np.zeros((len(self.years), self.data[column].max() + 1), dtype=bool)
        present[np.searchsorted(self.years, self.data["year"]), self.data[column]] = True
        linked = self.years == self.years[-1]
        for _ in self.years:
            shared = present[linked].any(axis=0)
            linked = present[:, shared].any(axis=1)
        return np.asarray(self.years[~linked])

    def weekly_residuals(self) -> tuple[Array, Array]:
        """The mean fitted value and residual of each week with enough trips and harvesters to hide any one of them."""
        weeks = self.data.groupby(["year", week_of(self.data["day"])])
        shown = (weeks.size() >= _FEWEST_PLOTTED_TRIPS) & groups_shown(self.trips, weeks)
        fitted, seen = weeks[["fitted", "cpue"]].mean()[shown].to_numpy().T
        return fitted, seen - fitted
