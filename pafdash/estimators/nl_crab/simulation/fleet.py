"""When, where and by whom simulated sets are fished. Each estimator of sets adds what they catch."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array
from pafdash.estimators.nl_crab.simulation.population import LAST_YEAR, TRAITS
from pafdash.estimators.nl_crab.tables import value_name

_SEASON_DAYS = 70
_HARVESTERS = 40


@dataclass(frozen=True)
class FleetSets:
    """Each array has one entry for each set."""

    columns: dict[str, np.ndarray]
    days_in: Array  # since the season opened
    level: Array  # about standard normal, and shared by the sets of one area and year
    slope: Array  # likewise

    def truth(self, name: str, expected: Array) -> dict[str, float]:
        """Each division's mean of `expected` over its sets in the last year."""
        latest = self.columns["year"] == LAST_YEAR
        divisions = self.columns["division"]
        return {value_name(name, each): expected[latest & (divisions == each)].mean() for each in np.unique(divisions)}


def fleet_sets(random: Generator, count: int, years: int, divisions: int, areas: int) -> FleetSets:
    """`count` sets in all, with `areas` in each division. Seasons open on different days, and soaks lengthen."""
    year = random.integers(years, size=count)
    division = random.integers(divisions, size=count)
    area = random.integers(areas, size=count)
    days_in = random.integers(_SEASON_DAYS, size=count).astype(float)
    opening = 91 + 5 * random.integers(8, size=(years, divisions))
    stock = np.sin(np.arange(years)[:, None, None] / 1.5 + 2 * np.arange(divisions)[:, None])
    level = stock + 0.7 * random.normal(size=(years, divisions, areas))
    columns = {
        "year": LAST_YEAR - years + 1 + year,
        "day": opening[year, division] + days_in,
        "division": np.array(list(TRAITS))[division],
        "soak_days": 1 + random.poisson(1.5 + days_in / 35),
        "cma": (division * areas + area + 1).astype(str),
        "harvester": "H" + (np.arange(count) % _HARVESTERS).astype("U2"),
    }
    slope = random.normal(size=level.shape)
    return FleetSets(columns, days_in, level[year, division, area], slope[year, division, area])
