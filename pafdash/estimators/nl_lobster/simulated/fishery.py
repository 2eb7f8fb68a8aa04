"""A simulated NL lobster fishery: every table that the chain reads, and the truth behind them.

Its logbooks and sales slips come from a few harvesters in each LFA, so they are a small part of the fleet's catch.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.nl_lobster.simulated.population import (
    CATEGORIES,
    LENGTHS_MM,
    REGIONS,
    SEASON_DAYS,
    LobsterPopulation,
    population,
)

# People in each LFA.
_ROSTER = 16
_LOGBOOKS = 8
_INDEX_LOGBOOKS = 2
_SELLERS = 12
_BUYERS = 6

_FIRST_DFO_YEAR = 2010
_SKILL_SD = 0.18
_GAP_CHANCE = 0.06
_SALE_CHANCE = 0.75
_SAMPLED_DAYS = 9
_MEASURED_A_DAY = 650


@dataclass(frozen=True)
class LobsterFishery:
    tables: Tables
    populations: dict[str, LobsterPopulation]

    def truth(self, region: str) -> dict[str, Array]:
        """Yearly series, under the names that the chain gives them."""
        stock = self.populations[region]
        return {
            "year": stock.years,
            "landings": stock.catch_t.sum(axis=1),
            "fishing_mortality": stock.exploitation,
            "recruit_biomass": stock.recruits_t,
            "ovigerous_size": stock.june_size_mm,
        }

    def only(self, *names: str) -> dict[str, Rows]:
        return {name: self.tables[name] for name in names}

    def earlier_estimates(self, region: str, random: Generator) -> Rows:
        """The landings and exploitation rates that earlier stages of the chain might have found."""
        truth = self.truth(region)
        return Rows.of(
            year=truth["year"],
            region=np.full(len(truth["year"]), region),
            **measured("landings", truth["landings"], 0.05, random),
            **measured("fishing_mortality", truth["fishing_mortality"], 0.04, random),
        )


def measured(name: str, truth: Array, cv: float, random: Generator) -> dict[str, Array]:
    """Columns for an estimate with lognormal error, and its 95% limits."""
    estimate = truth * random.lognormal(0, cv, len(truth))
    return {
        name: estimate,
        f"{name}_lower": estimate * np.exp(-1.96 * cv),
        f"{name}_upper": estimate * np.exp(1.96 * cv),
    }


def small_fishery(random: Generator) -> LobsterFishery:
    """Seven years of the South Coast, which are quick to fit."""
    return fishery(random, ["south"], range(2017, 2024))


def fishery(
    random: Generator, regions: Iterable[str] = REGIONS, years: Sequence[int] = range(2008, 2024)
) -> LobsterFishery:
    """These regions' stocks over these years, and all that is recorded of them."""
    populations = {name: population(REGIONS[name], np.array(years, dtype=float), random) for name in regions}
    areas = [_area(name, lfa, stock, random) for name, stock in populations.items() for lfa in REGIONS[name].licences]
    tables = {
        **{name: _stacked([area[name] for area in areas]) for name in areas[0]},
        "samples": _stacked([_samples(name, stock, random) for name, stock in populations.items()]),
        "survey": biology.trap_survey(random),
        "weights": biology.weighed(random),
        "females": biology.dissected(random),
        "hauls": biology.trap_experiment(random),
        "trap_weights": biology.trap_weights(random),
    }
    return LobsterFishery(tables, populations)


def _area(name: str, lfa: str, stock: LobsterPopulation, random: Generator) -> dict[str, Rows]:
    """Arrays run by year, harvester and day of the season."""
    region = REGIONS[name]
    shape = (len(stock.years), _ROSTER, SEASON_DAYS)
    weeks = ((stock.days - 1) // 7 - (stock.days[:, :1] - 1) // 7).astype(int)[:, None, :]

    def weekly(harvesters: int) -> Array:
        return np.take_along_axis(random.random((shape[0], harvesters, weeks.max() + 1)), weeks, axis=2)

    def chosen(count: int) -> NDArray[np.bool_]:
        return (np.argsort(random.random(shape[:2]), axis=1) < count)[..., None]

    fished = (weekly(_ROSTER) < stock.fishing[:, None]) & (random.random(shape) < stock.at_sea[:, None])
    trip_t = stock.catch_t / (sum(region.licences.values()) * stock.fishing * stock.at_sea)
    skill = random.lognormal(-(_SKILL_SD**2) / 2, _SKILL_SD, (1, _ROSTER, 1))
    expected = trip_t[:, None] * skill / stock.lobster_t[:, None, None]
    kept = random.poisson(expected * random.gamma(12, 1 / 12, shape)) * fished
    harvesters = np.array([f"H{lfa}-{number}" for number in range(_ROSTER)])
    buyers = np.array([f"B{lfa}-{number % _BUYERS}" for number in range(_ROSTER)])

    def rows(cells: NDArray[np.bool_], **columns: ArrayLike) -> Rows:
        year, harvester, day = np.nonzero(cells)
        return Rows.of(
            year=stock.years[year],
            day=stock.days[year, day],
            region=np.full(len(year), name),
            lfa=np.full(len(year), lfa),
            harvester=harvesters[harvester],
            **{key: np.broadcast_to(values, shape)[cells] for key, values in columns.items()},
        )

    index = (np.arange(_ROSTER) < _INDEX_LOGBOOKS)[:, None] | (stock.years < _FIRST_DFO_YEAR)[:, None, None]
    logged = fished & chosen(_LOGBOOKS) & (weekly(1) > _GAP_CHANCE)
    source = np.where(index, "FFAW", "DFO")
    traps = np.array(region.traps)
    # In some weeks a harvester sells to no plant, and so leaves no slip. A slip holds up to four days' catch.
    selling = np.roll(np.arange(_ROSTER) < _SELLERS, random.integers(_ROSTER))[:, None]
    selling = selling & (weekly(_ROSTER) < _SALE_CHANCE) & (weekly(1) > _GAP_CHANCE)
    sold_kg = _in_slips(1000 * kept * stock.lobster_t[:, None, None] * selling, stock.days).round(1)
    each_year = {"year": stock.years, "region": np.full(shape[0], name), "lfa": np.full(shape[0], lfa)}
    return {
        "trips": rows(logged, source=source, cpue=(kept / traps).round(4), traps=traps),
        "sales": rows(sold_kg > 0, weight_kg=sold_kg, buyer=buyers[:, None]),
        "licences": Rows.of(**each_year, licences=np.full(shape[0], region.licences[lfa])),
        "seasons": Rows.of(**each_year, open_day=stock.days[:, 0], close_day=stock.days[:, -1]),
    }


def _in_slips(daily: Array, days: Array) -> Array:
    """Moves each day's weight to the next day of sale: the third or last of the week, or the last of the season."""
    sold = daily.copy()
    held = ~np.isin((days - 1) % 7, (2, 6))[:, None, :]
    for day in range(SEASON_DAYS - 1):
        sold[..., day + 1] += sold[..., day] * held[..., day]
        sold[..., day] *= ~held[..., day]
    return sold


def _samples(name: str, stock: LobsterPopulation, random: Generator) -> Rows:
    """Technicians go out on several boats, about once a week. Catch rates differ a little from day to day, by size."""
    step = SEASON_DAYS // _SAMPLED_DAYS
    days = step * np.arange(_SAMPLED_DAYS) + random.integers(step, size=(len(stock.years), _SAMPLED_DAYS))
    present = np.array([[stock.present(year, day) for day in each] for year, each in enumerate(days)])
    retained = present * biology.selectivity(LENGTHS_MM)
    warmth = np.take_along_axis(stock.catchability, days, axis=1)[..., None, None]
    patchiness = np.where(LENGTHS_MM >= 83, random.lognormal(0, 0.06, warmth.shape), 1)
    measured = random.poisson(
        _MEASURED_A_DAY * retained * warmth * patchiness / retained[:, :1].sum(axis=(2, 3), keepdims=True)
    )
    year, trip, category, length = np.nonzero(measured)
    return Rows.of(
        year=stock.years[year],
        day=stock.days[year, days[year, trip]],
        region=np.full(len(year), name),
        length_mm=LENGTHS_MM[length],
        category=CATEGORIES[category],
        count=measured[measured > 0],
        harvester=np.array([f"S{number}" for number in range(_ROSTER)])[np.arange(len(year)) % _ROSTER],
    )


def _stacked(parts: Sequence[Rows]) -> Rows:
    return Rows.of(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0].columns})
