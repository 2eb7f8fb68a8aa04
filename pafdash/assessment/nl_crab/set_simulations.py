"""Simulated logbook sets and observed sets, with the true yearly averages behind them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.assessment.truth import Simulated
from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_crab.tables import DIVISIONS

_LAST_YEAR = 2017
_SEASON_DAYS = 70
_HARVESTERS = 40


@dataclass(frozen=True)
class _Fishery:
    columns: dict[str, np.ndarray]
    days_in: Array
    level: Array  # standard normal: shared by the sets of one area and year
    slope: Array

    def truth(self, name: str, expected: Array) -> dict[str, float]:
        latest = self.columns["year"] == _LAST_YEAR
        return {
            f"{name}_{division.replace('-', '_')}": float(
                expected[latest & (self.columns["division"] == division)].mean()
            )
            for division in np.unique(self.columns["division"]).tolist()
        }


def _fishery(random: Generator, count: int, years: int, divisions: int, areas: int) -> _Fishery:
    """Seasons open on different days, and soak times lengthen as they go on."""
    year, division, area = (random.integers(size, size=count) for size in (years, divisions, areas))
    days_in = random.integers(_SEASON_DAYS, size=count).astype(float)
    opening = 91 + 5 * random.integers(8, size=(years, divisions))
    stock = np.sin(np.arange(years)[:, None, None] / 1.5 + 2 * np.arange(divisions)[:, None])
    level = stock + 0.7 * random.normal(size=(years, divisions, areas))
    columns = {
        "year": _LAST_YEAR - years + 1 + year,
        "day": opening[year, division] + days_in,
        "division": np.array(list(DIVISIONS))[division],
        "soak_days": 1 + random.poisson(1.5 + days_in / 35),
        "cma": (division * areas + area + 1).astype(str),
        "harvester": np.array([f"H{number}" for number in range(_HARVESTERS)])[np.arange(count) % _HARVESTERS],
    }
    return _Fishery(
        columns, days_in, level[year, division, area], random.normal(size=level.shape)[year, division, area]
    )


def logbook(random: Generator, count: int = 2400, years: int = 8, divisions: int = 2, areas: int = 3) -> Simulated:
    fishery = _fishery(random, count, years, divisions, areas)
    traps = random.integers(30, 150, count)
    seasonal = (-0.012 + 0.003 * fishery.slope) * fishery.days_in
    root = 3.2 + 0.45 * fishery.level + seasonal + 0.08 * fishery.columns["soak_days"]
    spread = 5 / np.sqrt(traps)
    catch_kg = (traps * np.maximum(random.normal(root, spread), 0) ** 2).round()
    truth = fishery.truth("cpue", root**2 + spread**2) | {"day_effect": -0.012, "soak_effect": 0.08}
    observed = Rows.of(**{name: fishery.columns[name][::10] for name in ("year", "day", "division")})
    return Simulated(
        {"logbook": Rows.of(**fishery.columns, catch_kg=catch_kg, traps=traps), "observed": observed}, truth
    )


def observed_sets(random: Generator, count: int = 800, years: int = 8, divisions: int = 2, areas: int = 3) -> Simulated:
    """Crab in one set are alike, which scatters the counts about three times as much as a binomial."""
    fishery = _fishery(random, count, years, divisions, areas)
    caught = random.integers(80, 200, count)
    seasonal = (0.012 + 0.003 * fishery.slope) * fishery.days_in
    share = special.expit(-1.5 - 0.4 * fishery.level + seasonal - 0.06 * fishery.columns["soak_days"])
    discarded = random.binomial(caught, random.beta(70 * share, 70 * (1 - share)))
    rows = Rows.of(**fishery.columns, caught=caught, discarded=discarded)
    return Simulated({"observed": rows}, fishery.truth("discards", 100 * share) | {"day_effect": 0.012})


SIMULATIONS = {"crab-cpue": logbook, "crab-discards": observed_sets}
