"""Simulated lobster logbooks, with a typical harvester's true catch rate behind them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pafdash.assessment.truth import Simulated
from pafdash.estimators.contract import Array, Rows

_LAST_YEAR = 2023
_OPENING_DAY = 120
_SEASON_DAYS = 63
_TRAPS = 150
_AREA_EFFECTS = np.array([0, 0.2, -0.15])
_INDEX_LOGBOOK_EFFECT = 0.1


@dataclass(frozen=True)
class Logbooks:
    """Changes are over the whole series; those of stock and skill are on the log scale."""

    trips: int = 2500
    harvesters: int = 60
    years: int = 14
    stock_change: float = 0.8
    skill_change: float = 0  # harvesters who join later are better, and fish the best area
    season_shift_days: int = 0
    follows_calendar: bool = False  # otherwise catch rates follow the days since the opening

    def simulate(self, random: Generator) -> Simulated:
        harvester = random.integers(self.harvesters, size=self.trips)
        seniority = np.linspace(0, 1, self.harvesters)
        career = np.clip(1.4 * seniority[harvester] - 0.2 + random.uniform(-0.35, 0.35, self.trips), 0, 1)
        year = np.rint(career * (self.years - 1))
        opening = _OPENING_DAY + np.rint(self.season_shift_days * year / (self.years - 1))
        day = opening + random.integers(_SEASON_DAYS, size=self.trips)
        moved = random.random(self.harvesters) < self.skill_change * seniority
        lfa = np.where(moved, 1, random.integers(3, size=self.harvesters))[harvester]
        index_logbook = random.random(self.trips) < 0.6 - 0.5 * career
        mix = _AREA_EFFECTS[lfa] + _INDEX_LOGBOOK_EFFECT * index_logbook
        skill = random.normal(self.skill_change * (seniority - 0.5), 0.2)[harvester]
        expected = _TRAPS * np.exp(self._log_rate(year, day, opening) + mix + skill)
        kept = random.poisson(random.gamma(expected / 8, 8))
        rows = Rows.of(
            year=_LAST_YEAR - self.years + 1 + year,
            day=day,
            lfa=(4 + lfa).astype("U1"),
            source=np.where(index_logbook, "FFAW", "DFO"),
            harvester=np.array([f"H{number}" for number in range(self.harvesters)])[harvester],
            cpue=(kept / _TRAPS).round(4),
        )
        first = np.unique(year * 3 + lfa, return_index=True)[1]
        opens = opening[first]
        seasons = Rows.of(
            year=rows["year"][first], lfa=rows["lfa"][first], open_day=opens, close_day=opens + _SEASON_DAYS - 1
        )
        latest = np.flatnonzero(year == year.max())
        latest = latest[np.argsort(day[latest])]
        middle = latest[np.searchsorted(np.cumsum(kept[latest]), kept[latest].sum() / 2)]
        return Simulated(
            {"trips": rows, "seasons": seasons},
            {"cpue": float(np.exp(self._log_rate(year, day, opening)[middle] + mix.mean()))},
        )

    def _log_rate(self, year: Array, day: Array, opening: Array) -> Array:
        """Catch rates rise for a week or so, and then fall as the stock is fished down."""
        season = (day - (_OPENING_DAY if self.follows_calendar else opening)) / _SEASON_DAYS
        stock = self.stock_change * (year / (self.years - 1)) ** 2
        return np.asarray(np.log(0.6) + stock - 0.9 * season - 0.3 * np.exp(-8 * season))


SIMULATIONS = {"lobster-cpue": Logbooks().simulate}
