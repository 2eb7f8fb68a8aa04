"""Parts from which a yearly estimator draws series out of its own model. Arrays are divisions × years."""

from functools import partial

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_crab.simulation.population import LAST_YEAR, TRAITS, by_year, trait_of
from pafdash.estimators.nl_crab.tables import value_name

_DIVISIONS = tuple(TRAITS)
_YEARS = np.arange(1995, LAST_YEAR + 1)
SHAPE = len(_DIVISIONS), len(_YEARS)
USUAL_T = trait_of(_DIVISIONS, "biomass_t")
SATURATION = 15  # kg/trap
MIDDLE_RATE = 0.42  # of exploitation

series = partial(by_year, _DIVISIONS, _YEARS)


def latest(name: str, values: Array) -> dict[str, float]:
    """Each division's last year, under the name of the estimator's value."""
    return {value_name(name, division): row[-1] for division, row in zip(_DIVISIONS, values, strict=True)}


def a_year_later(values: Array) -> Array:
    """Each value moved to the year after. The first year is blank."""
    return np.insert(values[:, :-1], 0, np.nan, axis=1)


def next_years(values: Array) -> Array:
    """For each year, the value of the year after. The last year keeps its own."""
    return np.hstack([values[:, 1:], values[:, -1:]])


def climate(random: Generator, ahead: int = 0) -> tuple[Rows, Array]:
    """The NAO's table, and its smoothed value at each division's lag."""
    years = np.arange(_YEARS[0] - 12, LAST_YEAR + 1)
    nao = random.normal(0, 0.45, len(years))
    places = _YEARS + ahead - trait_of(_DIVISIONS, "lag_years").astype(int) - years[0]
    return Rows.of(year=years, nao=nao), np.convolve(nao, np.ones(3) / 3, "same")[places]


def among_divisions(random: Generator, mean: float, spread: float) -> Array:
    """A normal random effect, as divisions × 1."""
    return random.normal(mean, spread, (len(_DIVISIONS), 1))


def saturating(random: Generator, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Biomass (t), and the next year's catch rate (kg/trap), on one curve for all divisions."""
    biomass_t = 20_000 * np.exp(random.uniform(-1.2, 1.6, shape))
    return biomass_t, SATURATION * biomass_t / (12_000 + biomass_t) + random.normal(0, 0.7, shape)


def fished(random: Generator) -> Tables:
    """Catch rates and biomass follow the climate and exploitation. Discards drift with exploitation."""
    nao_table, nao = climate(random)
    rate = random.uniform(MIDDLE_RATE - 0.3, MIDDLE_RATE + 0.3, SHAPE)
    extra = rate - MIDDLE_RATE
    cpue = 12 + 6 * nao - 8 * extra + random.normal(0, 1.5, SHAPE)
    biomass_t = USUAL_T * (1 - 0.7 * extra + 0.5 * nao + random.normal(0, 0.06, SHAPE))
    growth = 1 + 0.4 * (rate - 0.4) + random.normal(0, 0.08, SHAPE)
    table = series(
        cpue=cpue.clip(0.1),
        biomass_t=biomass_t,
        landings_t=rate * a_year_later(biomass_t),
        discards=np.minimum(14 * np.cumprod(growth, axis=1), 99),
    )
    return {"series": table, "nao": nao_table}
