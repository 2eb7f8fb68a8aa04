"""A logbook by management area and season, with what each set's soak and boat add to its catch.

A season is a division in a year, numbered by its place in a flattened array of divisions × years. An opening is one
area's part of a season. A period is a few days of an opening, within which the stock is taken to be constant.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.fit import Check
from pafdash.estimators.methods import lacking_column
from pafdash.estimators.mixed.terms import Codes
from pafdash.estimators.nl_crab.adjusted.sums import Groups, codes_of, nested
from pafdash.estimators.nl_crab.yearly import DivisionYears
from pafdash.messages import WHOLE_PERCENT, Message, Quantity

NOTABLY_MISSING = 0.05  # the share of a division that may be filled in without a warning
_LONGEST_SOAK_DAYS = 14  # longer soaks share one effect
_PRIOR_SETS = 2  # an effect is drawn towards one, as if by this many ordinary sets
_MOST_ROUNDS = 200
_SETTLED = 5e-4  # the largest change in any effect, on the log scale
_LEAST_FREE_SOAK = 0.05
_ALLOWANCES = {
    "cma": Message("differences among management areas"),
    "soak_days": Message("soak times"),
    "harvester": Message("differences among boats"),
}


@dataclass(frozen=True)
class Power:
    """For each set, the multiples of an ordinary trap's catch that its soak and its boat give."""

    soak: Array
    boat: Array
    converged: bool


@dataclass(frozen=True)
class Fishing:
    """Arrays have an entry for each set, unless they are named for openings. With no `cma`, a division is one area."""

    grid: DivisionYears
    rows: Rows
    period_days: int

    @cached_property
    def season(self) -> Codes:
        return np.ravel_multi_index(self.grid.places(self.rows), self.grid.shape)

    @property
    def division(self) -> Codes:
        return self.season // len(self.grid.years)

    @cached_property
    def area(self) -> Codes:
        return nested(self.division, self._named("cma"))

    @cached_property
    def opening(self) -> Codes:
        return nested(self.area, self.season)

    @cached_property
    def period(self) -> Codes:
        return nested(self.opening, (self.rows["day"].astype(np.intp) - 1) // self.period_days)

    @cached_property
    def by_opening(self) -> Groups:
        """Weighted by standard traps."""
        return Groups(self.opening, self.standard_traps)

    @cached_property
    def by_season(self) -> Groups:
        """Weighted by traps."""
        return Groups(self.season, self.rows["traps"], len(self.grid.divisions) * len(self.grid.years))

    @cached_property
    def opening_area(self) -> Codes:
        return self.by_opening.shared(self.area)

    @cached_property
    def opening_season(self) -> Codes:
        return self.by_opening.shared(self.season)

    @cached_property
    def opening_kg(self) -> Array:
        return self.by_opening.sum(self.rows["catch_kg"])

    @cached_property
    def opening_rate(self) -> Array:
        """In kg for each standard trap."""
        return self.opening_kg / self.by_opening.totals

    @cached_property
    def standard_traps(self) -> Array:
        """The traps that an average boat, at the usual soaks, would need for the same catch."""
        return np.asarray(self.rows["traps"] * self.power.soak * self.power.boat)

    @cached_property
    def soak_class(self) -> Codes:
        """In half days."""
        if "soak_days" not in self.rows:
            return np.zeros(len(self.rows), dtype=np.intp)
        return np.asarray(np.rint(2 * np.minimum(self.rows["soak_days"], _LONGEST_SOAK_DAYS)), dtype=np.intp)

    @cached_property
    def boat(self) -> Codes:
        """A boat counts as another in each area that it fishes."""
        harvester = self._named("harvester")
        return nested(self.area, harvester if harvester.any() else self._named("vessel"))

    @cached_property
    def power(self) -> Power:
        """catch = traps × the period's rate × soak × boat, by quasi-Poisson proportional fitting.

        Only sets of one area and period are compared, so a falling stock cannot pass for either effect.
        """
        traps = self.rows["traps"]
        catch_kg = self.rows["catch_kg"]
        period_kg = np.bincount(self.period, catch_kg)
        soak = _Effect(self.soak_class, catch_kg)
        boat = _Effect(self.boat, catch_kg)
        # A boat counts once for each season that it fished, however much it fished.
        seasons_fished = np.bincount(Groups(nested(self.boat, self.season), traps).shared(self.boat))
        fleets = Groups(Groups(self.boat, traps).shared(self.area), seasons_fished.astype(float))
        soaks = Groups(np.zeros(len(soak.effect), dtype=np.intp), np.bincount(self.soak_class, traps).astype(float))
        for _ in range(_MOST_ROUNDS):
            standard = traps * soak.by_set * boat.by_set
            expected_kg = standard * (period_kg / np.bincount(self.period, standard))[self.period]
            change = max(soak.update(expected_kg, soaks), boat.update(expected_kg, fleets))
            if change < _SETTLED:
                break
        return Power(soak.by_set, boat.by_set, change < _SETTLED)

    def checks(self, compared: Codes) -> tuple[Check, Check]:
        """`compared` groups the sets whose catch rates the estimator sets against each other."""
        converged = self.power.converged
        words = (
            Message("The standardisation of effort converged.")
            if converged
            else Message("The standardisation of effort did not converge.")
        )
        apart = self._soak_is_free(compared)
        cause = (
            Message("Nothing confuses soak time with a change in the stock.")
            if apart
            else Message(
                "Soak time changes only with the date, so the data cannot tell its effect from a change in the stock. "
                "That takes sets with different soaks in the same area and week."
            )
        )
        return Check("standardised", converged, words), Check("soak_or_stock", apart, cause)

    @property
    def factors(self) -> list[str]:
        """Those that the logbook's columns give, named as in a table of influence."""
        given = {
            "area": "cma" in self.rows,
            "date": True,
            "soak": "soak_days" in self.rows,
            "harvester": self._has_boats,
        }
        return [name for name, present in given.items() if present]

    @property
    def _has_boats(self) -> bool:
        return any((self.rows[name] != "").any() for name in ("harvester", "vessel") if name in self.rows)

    def lacking(self, *also: Message) -> list[Message]:
        """A warning for each column that is absent. `also` is what the estimator allows for whatever the columns."""
        given = {name: name in self.rows for name in _ALLOWANCES}
        given["harvester"] = self._has_boats
        kept = (*(words for name, words in _ALLOWANCES.items() if given[name]), *also)
        return [lacking_column(name, words, kept) for name, words in _ALLOWANCES.items() if not given[name]]

    def by_area_and_year(self, values: Array) -> Iterator[tuple[int, Array]]:
        """From a value for each opening: each division's row on the grid, and its areas × years with NaN for a hole."""
        row, column = np.unravel_index(self.opening_season, self.grid.shape)
        for division in np.unique(row):
            here = row == division
            area = codes_of(self.opening_area[here])
            table = np.full((area.max() + 1, len(self.grid.years)), np.nan)
            table[area, column[here]] = values[here]
            yield int(division), table

    def _soak_is_free(self, compared: Codes) -> bool:
        """Whether enough of the soak's variation is left within periods, and about each opening's trend."""
        soak = self.soak_class.astype(float)
        exact = np.minimum(self.rows["soak_days"], _LONGEST_SOAK_DAYS) * 2 if "soak_days" in self.rows else soak
        ones = np.ones(len(soak))
        whole = np.sum(Groups(compared, ones).centred(soak) ** 2)
        within_periods = np.sum(Groups(self.period, ones).centred(soak) ** 2)
        about_trend = np.sum(Groups(self.opening, ones).residuals(self.rows["day"], exact) ** 2)
        return bool(min(within_periods, about_trend) >= _LEAST_FREE_SOAK * whole - 1e-9)

    def _named(self, column: str) -> Codes:
        """Names that differ only by case or spaces are one, and so are all of an absent column."""
        if column not in self.rows:
            return np.zeros(len(self.rows), dtype=np.intp)
        spelt, spelling = np.unique(self.rows[column].astype(str), return_inverse=True)
        return codes_of(np.array(["".join(word.lower().split()) for word in spelt]))[spelling]


def rough_share(share: float) -> Quantity:
    """Up to the next quarter, since an exact share could describe one small area's fishing."""
    return WHOLE_PERCENT(math.ceil(4 * share) / 4)


class _Effect:
    """A multiplier of catch for each level of a factor."""

    def __init__(self, level: Codes, catch_kg: Array) -> None:
        self._level = level
        self._caught_kg = np.bincount(level, catch_kg)
        self._sets = np.bincount(level)
        self.effect = np.ones(len(self._sets))

    @property
    def by_set(self) -> Array:
        return self.effect[self._level]

    def update(self, expected_kg: Array, averaged: Groups) -> float:
        """Moves the effects, and `expected_kg` with them. They keep a mean of one in `averaged`. Gives the change."""
        ratio = self.effect * self._caught_kg / np.bincount(self._level, expected_kg)
        shrunk = (self._sets * np.nan_to_num(ratio, nan=1) + _PRIOR_SETS) / (self._sets + _PRIOR_SETS)
        step = shrunk / averaged.mean(shrunk)[averaged.codes] / self.effect
        self.effect *= step
        expected_kg *= step[self._level]
        return float(np.abs(np.log(step)).max())
