"""What logbooks, observers and surveys would record of the simulated snow crab population."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import special

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_crab.simulation.population import (
    CLIMATE_LEAD_YEARS,
    TRAITS,
    CrabPopulation,
    autoregression,
    by_year,
    population,
    trait_of,
)

SURVEY_CV = 0.12
_CRAB_T_PER_MILLION = 550
_HARVESTERS = 12  # in each division
_AREAS = 3  # in each division
_OBSERVED_SETS = 24  # in each division and year
_STRATUM_SHARES = np.array([0.5, 0.3, 0.2])
_STRATUM_LOGITS = np.array([0.15, -0.1, -0.2])


@dataclass(frozen=True)
class CrabFishery:
    """The six tables that the chain reads, and the population behind them."""

    tables: Tables
    truth: CrabPopulation

    @property
    def egg_clutch(self) -> Array:
        """The true share of full clutches over all strata."""
        shares: Array = _clutch_by_stratum(self.truth) @ _STRATUM_SHARES
        return shares


@dataclass(frozen=True)
class _Sets:
    row: NDArray[Any]  # each set's division
    column: NDArray[Any]  # its year
    effort_share: Array  # of the season's, spent before the set
    area: NDArray[Any]
    harvester: NDArray[Any]
    recorded: dict[str, NDArray[Any]]


def fishery(
    random: Generator,
    divisions: tuple[str, ...] = tuple(TRAITS),
    year_count: int = 23,
    sets_a_year: int = 217,
    hyperstability: float = 0.1,
) -> CrabFishery:
    """`sets_a_year` are the logbook sets of each division: a small sample of those behind its landings."""
    truth = population(random, divisions, year_count, hyperstability)
    opening_day = 100 + random.integers(20, size=truth.cpue.shape)
    season_days = 45 + 60 * truth.exploitation + random.uniform(0, 15, truth.cpue.shape)
    nao_years = truth.years[0] - CLIMATE_LEAD_YEARS + np.arange(len(truth.nao))
    tables = {
        "logbook": _logbook(random, truth, _sets(random, truth, sets_a_year, opening_day, season_days)),
        "observed": _observed(random, truth, _sets(random, truth, _OBSERVED_SETS, opening_day, season_days)),
        "landings": by_year(truth.divisions, truth.years, landings_t=truth.landings_t.round()),
        "surveys": _surveys(random, truth),
        "clutches": _clutches(random, truth),
        "nao": Rows.of(year=nao_years, nao=truth.nao.round(3)).take(nao_years <= truth.years[-1]),
    }
    return CrabFishery(tables, truth)


def _sets(random: Generator, truth: CrabPopulation, count: int, opening_day: NDArray[Any], season_days: Array) -> _Sets:
    row, column, place = np.indices((*truth.cpue.shape, count)).reshape(3, -1)
    effort_share = random.random(len(row))
    harvester = place % _HARVESTERS
    area = harvester % _AREAS
    division = np.array(truth.divisions)[row]
    recorded = {
        "year": truth.years[column],
        "day": np.floor(opening_day[row, column] + season_days[row, column] * effort_share**1.15),
        "division": division,
        "soak_days": 1 + random.binomial(4, 0.5, len(row)),
        "cma": division + "-a" + (area + 1).astype("U2"),
        "harvester": division + "-h" + (harvester + 1).astype("U2"),
    }
    return _Sets(row, column, effort_share, area, harvester, recorded)


def _logbook(random: Generator, truth: CrabPopulation, sets: _Sets) -> Rows:
    traps = 10 * random.integers(4, 13, len(sets.row))
    grounds = np.linspace(0.94, 1.06, _AREAS) + random.normal(0, 0.03, (*truth.cpue.shape, _AREAS))
    skills = random.normal(1, 0.04, (len(truth.divisions), _HARVESTERS))
    rate = (
        truth.catch_rate(sets.row, sets.column, sets.effort_share)
        * (grounds / grounds.mean(axis=-1, keepdims=True))[sets.row, sets.column, sets.area]
        * (skills / skills.mean(axis=-1, keepdims=True))[sets.row, sets.harvester]
        * (1 + 0.04 * (sets.recorded["soak_days"] - 3))
    )
    shape = 0.4 * traps  # a CV of 18% for a set of 80 traps
    return Rows.of(**sets.recorded, catch_kg=(traps * rate * random.gamma(shape, 1 / shape)).round(), traps=traps)


def _observed(random: Generator, truth: CrabPopulation, sets: _Sets) -> Rows:
    logit = (
        truth.discard_logit[sets.row, sets.column]
        + 0.6 * (sets.effort_share - 0.5)
        - 0.06 * (sets.recorded["soak_days"] - 3)
        + 0.08 * (sets.area - 1)
    )
    caught = random.integers(80, 240, len(logit))
    return Rows.of(**sets.recorded, caught=caught, discarded=random.binomial(caught, special.expit(logit)))


def _surveys(random: Generator, truth: CrabPopulation) -> Rows:
    """Autumn surveys see the next season's crab, but 3Ps is trawled in spring and 3L Inshore only has traps."""
    divisions = np.array(truth.divisions)[:, None]
    shape = truth.cpue.shape
    seen_t = np.where(divisions == "3ps", truth.biomass_t[:, :-1] - truth.landings_t / 3, truth.biomass_t[:, 1:])
    catchability = trait_of(truth.divisions, "survey_catchability") * np.exp(autoregression(random, shape, 0.08, 0.9))
    trawled = np.where(divisions == "3l-inshore", np.nan, catchability / _CRAB_T_PER_MILLION)

    def measured(values: Array) -> Array:
        return values * random.lognormal(-(SURVEY_CV**2) / 2, SURVEY_CV, shape)

    index_t = measured(seen_t)
    return by_year(
        truth.divisions,
        truth.years,
        biomass_index_t=(catchability * index_t).round(),
        exploitable=(trawled * index_t).round(3),
        recruits=measured(trawled * truth.recruits_t[:, 1:]).round(3),
        prerecruits=measured(trawled * truth.prerecruits_t).round(3),
        cv=np.full(shape, SURVEY_CV),
        trap_index=measured(0.7 * truth.biomass_t[:, 1:]).round(),
    )


def _clutch_by_stratum(truth: CrabPopulation) -> Array:
    shares: Array = special.expit(special.logit(truth.egg_clutch)[..., None] + _STRATUM_LOGITS)
    return shares


def _clutches(random: Generator, truth: CrabPopulation) -> Rows:
    shares = _clutch_by_stratum(truth)
    row, column, stratum = np.indices(shares.shape).reshape(3, -1)
    examined = random.integers(35, 75, len(row))
    return Rows.of(
        year=truth.years[column],
        division=np.array(truth.divisions)[row],
        stratum=(stratum + 1).astype(str),
        area_km2=20_000 * _STRATUM_SHARES[stratum],
        examined=examined,
        full=random.binomial(examined, shares.ravel()),
    )
