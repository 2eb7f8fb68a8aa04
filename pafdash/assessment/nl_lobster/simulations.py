"""One simulation for each estimator. Those that read the fishery get a few years of one region, to be quick."""

import numpy as np
from numpy.random import Generator

from pafdash.assessment.nl_lobster import biology, trip_simulations
from pafdash.assessment.nl_lobster.fishery import LobsterFishery, fishery
from pafdash.assessment.nl_lobster.population import RECRUIT
from pafdash.assessment.truth import Simulated
from pafdash.estimators.contract import Array, Rows

_REGION = "south"
_YEARS = range(2017, 2024)
_LENGTHS_MM = np.arange(50.0, 151)


def true_curves() -> Rows:
    return Rows.of(
        length_mm=_LENGTHS_MM,
        male_g=biology.weight_g(_LENGTHS_MM, True),
        female_g=biology.weight_g(_LENGTHS_MM, False),
        selectivity=biology.selectivity(_LENGTHS_MM),
    )


def selectivity(random: Generator) -> Simulated:
    truth = {f"selectivity_{size}": float(biology.selectivity(size)) for size in (70, 83)}
    return Simulated({"survey": biology.trap_survey(random)}, truth)


def length_weight(random: Generator) -> Simulated:
    truth = {"male_83_g": float(biology.weight_g(83, True)), "female_95_g": float(biology.weight_g(95, False))}
    return Simulated({"weights": biology.weighed(random)}, truth)


def maturity(random: Generator) -> Simulated:
    half_mm = np.interp(0.5, biology.maturity(_LENGTHS_MM[:60]), _LENGTHS_MM[:60])
    truth = {"half_mature_mm": float(half_mm), "ovigerous_83": float(biology.maturity(83)) / 2}
    return Simulated({"females": biology.dissected(random)}, truth)


def trap_comparison(random: Generator) -> Simulated:
    return Simulated({"hauls": biology.trap_experiment(random)}, {"catch_ratio": biology.LARGE_TRAP_RATIO})


def landings(random: Generator) -> Simulated:
    world = fishery(random, [_REGION], _YEARS)
    return Simulated(_tables(world, "trips", "sales", "licences", "seasons"), _last(world, "landings", "landings_t"))


def change_in_ratio(random: Generator) -> Simulated:
    world = fishery(random, [_REGION], _YEARS)
    tables = {**_tables(world, "samples", "trips", "seasons"), "landings": _estimates(world, random)}
    return Simulated(tables, _last(world, "fishing_mortality", "exploitation_rate"))


def proportion_ovigerous(random: Generator) -> Simulated:
    """The truth is over all of the last season's days, on which catchability weights the samples."""
    world = fishery(random, [_REGION], _YEARS)
    stock = world.populations[_REGION]
    present = np.array([stock.present(-1, day) * warmth for day, warmth in enumerate(stock.catchability[-1])])
    females = present[:, 1:, RECRUIT].sum(axis=(0, 2))
    return Simulated(_tables(world, "samples"), {f"{_REGION}_share_ovigerous": float(females[1] / females.sum())})


def ovigerous_size(random: Generator) -> Simulated:
    world = fishery(random, [_REGION], _YEARS)
    tables = {**_tables(world, "samples"), "selectivity": true_curves()}
    return Simulated(tables, _last(world, "ovigerous_size", "size_mm"))


def recruit_biomass(random: Generator) -> Simulated:
    world = fishery(random, [_REGION], _YEARS)
    tables = {
        **_tables(world, "samples", "trips", "seasons"),
        "fishery": _estimates(world, random),
        "weights": true_curves(),
    }
    return Simulated(tables, _last(world, "recruit_biomass", "biomass_t"))


def health_score(random: Generator) -> Simulated:
    """Indicators that are level until 2015, rise for seven years, and then slip back to the fourth best year."""
    years = np.arange(2008, 2024)
    rise = np.array([0] * 8 + [1, 2, 3, 4, 6, 7, 8, 5]) / 8
    indicators = {
        **_measured("fishing_mortality", 0.45 + 0.3 * rise, 0.05, random),
        **_measured("ovigerous_size", 86 - 4 * rise, 0.006, random),
        **_measured("recruit_biomass", 1500 * (1 + 1.2 * rise), 0.07, random),
        **_measured("cpue", 0.7 * (1 + rise), 0.04, random),
        **_measured("landings", 800 * (1 + 2.3 * rise), 0.05, random),
    }
    # Early years differ, so that half of them lie above their mean and are ranked too.
    for name in ("recruit_biomass", "cpue"):
        for limit in ("", "_lower", "_upper"):
            indicators[name + limit][:8] *= 1 + 0.1 * (-1) ** np.arange(8)
    score = (1 - (0.45 + 0.3 * 5 / 8)) / 0.61 + (86 - 4 * 5 / 8 - 73) / 23 + 2 * 9 / 12
    table = Rows.of(year=years, region=np.full(len(years), _REGION), **indicators)
    return Simulated({"indicators": table}, {f"{_REGION}_health_score": score})


def _tables(world: LobsterFishery, *names: str) -> dict[str, Rows]:
    return {name: world.tables[name] for name in names}


def _last(world: LobsterFishery, series: str, value: str) -> dict[str, float]:
    return {f"{_REGION}_{value}": float(world.truth(_REGION)[series][-1])}


def _estimates(world: LobsterFishery, random: Generator) -> Rows:
    """What earlier stages of the chain might have found."""
    truth = world.truth(_REGION)
    return Rows.of(
        year=truth["year"],
        region=np.full(len(_YEARS), _REGION),
        **_measured("landings", truth["landings"], 0.05, random),
        **_measured("fishing_mortality", truth["fishing_mortality"], 0.04, random),
    )


def _measured(name: str, truth: Array, cv: float, random: Generator) -> dict[str, Array]:
    estimate = truth * random.lognormal(0, cv, len(truth))
    return {
        name: estimate,
        f"{name}_lower": estimate * np.exp(-1.96 * cv),
        f"{name}_upper": estimate * np.exp(1.96 * cv),
    }


SIMULATIONS = {
    "trap-selectivity": selectivity,
    "length-weight": length_weight,
    # These two draw nothing. Their truths are the paper's figures.
    "fecundity": lambda _random: Simulated({}, {"eggs": 10_717}),
    "yield-per-recruit": lambda _random: Simulated({}, {"fmsy": 0.39}),
    "maturity": maturity,
    "adjusted-landings": landings,
    "change-in-ratio": change_in_ratio,
    "proportion-ovigerous": proportion_ovigerous,
    "ovigerous-size": ovigerous_size,
    "recruit-biomass": recruit_biomass,
    "health-score": health_score,
    "trap-comparison": trap_comparison,
    **trip_simulations.SIMULATIONS,
}
