"""Yearly series drawn straight from each estimator's own model, so that its parameters have a known truth."""

from functools import cache

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.assessment.nl_crab.population import GROUNDS, LAST_YEAR, trait_of
from pafdash.assessment.truth import Simulated
from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_crab.yearly import lagged, value_name

_DIVISIONS = tuple(GROUNDS)
_YEARS = np.arange(1995, LAST_YEAR + 1)
_SHAPE = len(_DIVISIONS), len(_YEARS)
_USUAL_T = trait_of(_DIVISIONS, "biomass_t")
_SATURATION = 15
_MIDDLE_RATE = 0.42
EXPLOITATION_SLOPE = -6


def _series(**columns: Array) -> Rows:
    values = {name: each.ravel() for name, each in columns.items()}
    return Rows.of(year=np.tile(_YEARS, len(_DIVISIONS)), division=np.repeat(_DIVISIONS, len(_YEARS)), **values)


def _latest(name: str, values: Array) -> dict[str, float]:
    return {value_name(name, division): float(row[-1]) for division, row in zip(_DIVISIONS, values, strict=True)}


def _climate(random: Generator, ahead: int = 0) -> tuple[Rows, Array]:
    """The NAO's table, and its smoothed value at each division's lag."""
    years = np.arange(_YEARS[0] - 12, LAST_YEAR + 1)
    nao = random.normal(0, 0.45, len(years))
    places = _YEARS + ahead - trait_of(_DIVISIONS, "lag_years").astype(int) - years[0]
    return Rows.of(year=years, nao=nao), np.convolve(nao, np.ones(3) / 3, "same")[places]


def _among_divisions(random: Generator, mean: float, spread: float) -> Array:
    return random.normal(mean, spread, (len(_DIVISIONS), 1))


def _saturating(random: Generator, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """Biomass, and the next year's catch rate, on one curve for all divisions."""
    biomass_t = 20_000 * np.exp(random.uniform(-1.2, 1.6, shape))
    return biomass_t, _SATURATION * biomass_t / (12_000 + biomass_t) + random.normal(0, 0.7, shape)


def saturation(random: Generator) -> Simulated:
    biomass_t, cpue = _saturating(random, _SHAPE)
    truth = {"saturation": _SATURATION, "saturation_3k": _SATURATION}
    return Simulated({"series": _series(biomass_t=biomass_t, cpue=lagged(cpue))}, {**truth})


def cpue_forecast(random: Generator) -> Simulated:
    """The truth is what next year's catch rate turns out to be, at unchanged landings.

    The slope on exploitation is not among it: the paper's two steps shrink it, as `benchmarks.crab_chain` measures.
    """
    table, nao = _climate(random, ahead=1)
    ratio = random.lognormal(-0.4, 0.3, _SHAPE)
    biomass_t = _USUAL_T * random.lognormal(0, 0.3, _SHAPE)
    landings_t = random.uniform(0.15, 0.6, _SHAPE) * lagged(biomass_t)
    rate = np.minimum(np.hstack([landings_t[:, 1:], landings_t[:, -1:]]) / biomass_t, 1)
    cpue = (
        20 * biomass_t / (_USUAL_T + biomass_t)
        + _among_divisions(random, 1.5, 0.5)
        + _among_divisions(random, EXPLOITATION_SLOPE, 0.6) * rate
        + _among_divisions(random, 1, 0.3) * ratio
        + _among_divisions(random, 1.5, 0.5) * nao
        + random.normal(0, 0.45, _SHAPE)
    ).clip(0.1)
    series = _series(
        cpue=lagged(cpue),
        biomass_t=biomass_t,
        landings_t=landings_t,
        exploitable=40 * ratio,
        prerecruits=np.full(_SHAPE, 40),
    )
    return Simulated({"series": series, "nao": table}, _latest("cpue", cpue))


def discard_forecast(random: Generator) -> Simulated:
    """The truth is what next year's discards turn out to be, at a catch rate that is itself uncertain."""
    predicted = random.uniform(5, 14, _SHAPE)
    error = np.full(_SHAPE, 0.4)
    cpue = random.normal(predicted, error)
    week = random.normal(21, 1.2, _SHAPE)
    trap = random.lognormal(0, 0.3, _SHAPE)
    next_week = np.hstack([week[:, 1:], week[:, -1:]])
    percent = 100 * special.expit(
        _among_divisions(random, 0.4, 0.3)
        + _among_divisions(random, -0.14, 0.015) * cpue
        + _among_divisions(random, 0.08, 0.02) * (next_week - 21)
        + _among_divisions(random, -0.2, 0.1) * (trap - 1)
        + random.normal(0, 0.07, _SHAPE)
    )
    series = _series(
        discards=lagged(percent),
        cpue=lagged(cpue),
        mean_week=week,
        trap_index=_USUAL_T * trap,
        predicted_cpue=predicted,
        predicted_cpue_error=error,
    )
    return Simulated({"series": series}, _latest("discards", percent) | {"slope": -0.14})


def _indicators(random: Generator, shape: tuple[int, ...]) -> tuple[Array, Array, Array]:
    biomass_t, cpue = _saturating(random, shape)
    return biomass_t, cpue, np.exp(-1.4 + 0.08 * cpue) + random.normal(0, 0.04, shape)


@cache
def _true_references() -> dict[str, float]:
    """Percentiles with no closed form come from 200,000 draws."""
    _, cpue, ratio = _indicators(np.random.default_rng(0), (200_000,))
    history = np.quantile(cpue, [0.4, 0.8])
    efficient = (np.log(np.quantile(ratio, [0.4, 0.8])) + 1.4) / 0.08
    points = {
        "egg_clutch_trawl_history": 0.84 - 0.045 * np.array([3, 1]),
        "cpue_history": history,
        "cpue_saturation": _SATURATION * np.array([0.4, 0.8]),
        "cpue_efficient": efficient,
        "discards_history": 48 - 2.6 * np.quantile(cpue, [0.2, 0.6]),
        "discards_efficient": 48 - 2.6 * efficient,
    }
    return {
        f"{name}_{end}": float(pair[place]) for name, pair in points.items() for place, end in enumerate(("lrp", "usr"))
    }


def references(random: Generator) -> Simulated:
    biomass_t, cpue, ratio = _indicators(random, _SHAPE)
    series = _series(
        egg_clutch=random.normal(0.84, 0.045, _SHAPE).clip(max=1),
        cpue=lagged(cpue),
        discards=48 - 2.6 * lagged(cpue),
        biomass_t=biomass_t,
        recruits_per_prerecruit=lagged(ratio),
    )
    return Simulated({"series": series}, _true_references())


def _fished(random: Generator) -> dict[str, Rows]:
    """Catch rates and biomass follow the climate and exploitation. Discards drift with exploitation."""
    table, nao = _climate(random)
    rate = random.uniform(_MIDDLE_RATE - 0.3, _MIDDLE_RATE + 0.3, _SHAPE)
    extra = rate - _MIDDLE_RATE
    cpue = 12 + 6 * nao - 8 * extra + random.normal(0, 1.5, _SHAPE)
    biomass_t = _USUAL_T * (1 - 0.7 * extra + 0.5 * nao + random.normal(0, 0.06, _SHAPE))
    growth = 1 + 0.4 * (rate - 0.4) + random.normal(0, 0.08, _SHAPE)
    series = _series(
        cpue=cpue.clip(0.1),
        biomass_t=biomass_t,
        landings_t=rate * lagged(biomass_t),
        discards=np.minimum(14 * np.cumprod(growth, axis=1), 99),
    )
    return {"series": series, "nao": table}


def climate_and_fishing(random: Generator) -> Simulated:
    return Simulated(_fished(random), {"cpue_intercept": 12, "cpue_nao": 6, "residual_exploitation": -8})


def breaks(random: Generator) -> Simulated:
    quartile = float(special.ndtri(0.75))
    reach = quartile * 1.5 / 8
    truth = {
        "residual_low": _MIDDLE_RATE - reach,
        "residual_high": _MIDDLE_RATE + reach,
        "discard_change_low": 0.4,
        "discard_change_high": 0.4 + quartile * 0.08 / 0.4,
    }
    return Simulated(_fished(random), truth)
