"""Where a search begins: from the data alone, or from a finished fit."""

from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import (
    AVERAGE_DENSITY,
    HIGHEST,
    LOWEST,
    STANDARD_TOW_M2,
    WEEKS,
    P,
)

_WEEKLY_F = 0.08  # a first guess, for the density behind a catch


@dataclass(frozen=True)
class Start:
    theta: Array
    effects: Array
    curvature: Array  # a guess at the Hessian in θ


def first_start(model: SpatialModel) -> Start:
    """From the data alone, with rough figures for the parameters that they do not suggest."""
    data = model.data
    effects = np.zeros(data.effect_count)
    parts = data.split(effects)
    parts.log_density[:] = _log_densities(model)

    theta = np.zeros(len(P))
    theta[P.BETA] = 0.7 if model.formulation.density_dependent else 1
    theta[P.SIGMA_DELTA] = -0.5
    theta[[P.SIGMA_QY, P.THETA_D2, P.THETA_Q]] = -2
    # The first year's field has a mean of zero, so only a small ϑ lets it lie as far from zero as the data do.
    theta[P.THETA_D1] = -np.log(len(data.grid) * parts.log_density[:, 0].mean() ** 2 + 1)
    theta[P.SIGMA_S] = np.log(model.formulation.survey_sd_kg or data.tow_spread_kg)
    if data.has_fishery:
        parts.log_f[:], log_density = _weeks(model, parts.log_density[data.cell, data.year])
        log_q = np.log(data.catch_kg / data.traps) - log_density
        theta[P.Q_FIRST] = np.mean(log_q - (theta[P.BETA] - 1) * (log_density - np.log(AVERAGE_DENSITY)))  # Eq. 8
        theta[P.MU_F] = parts.log_f.mean()
    return Start(theta.clip(LOWEST, HIGHEST), effects, _rough_curvature(data))


def carried_over(finished: Start, source: SpatialModel, model: SpatialModel) -> Start:
    """From where the fit of `source` finished, for another formulation or for the same data less its last years."""
    effects = np.zeros(model.data.effect_count)
    theta = finished.theta.copy()
    new = model.data.split(effects)
    old = source.data.split(finished.effects)
    new.log_density[:] = old.log_density[:, : len(model.data.years)]
    new.log_q_cell[:] = old.log_q_cell
    new.log_q_year[:] = old.log_q_year[: len(new.log_q_year)]
    new.log_f[:] = old.log_f[: len(new.log_f)]
    if not model.formulation.density_dependent:
        theta[P.BETA] = 1
    same = source.free == model.free
    return Start(theta, effects, finished.curvature if same.all() else _rough_curvature(model.data))


def _log_densities(model: SpatialModel) -> Array:
    """From the catch where there was one, and elsewhere from the tows, drawn towards their median."""
    data = model.data
    tows = np.nan_to_num(data.survey_kg).clip(0)
    typical = np.median(tows[tows > 0]) if tows.any() else 1e-3
    survival = np.exp(-model.formulation.mortality_before_survey)
    by_survey = (tows + typical / 2) / STANDARD_TOW_M2 / survival
    weeks = data.totals(np.ones(len(data.week)))
    share_caught = -np.expm1(-_WEEKLY_F * weeks.clip(1))
    by_catch = data.totals(data.catch_kg) / data.grid.area_m2[:, None] / share_caught / survival
    return np.asarray(np.log(np.where(weeks > 0, by_catch, by_survey)))


def _weeks(model: SpatialModel, log_initial: Array) -> tuple[Array, Array]:
    """For each record, given its season's first log density: the ln F for its catch, and the week's log density."""
    data = model.data
    survival = np.exp(-model.formulation.natural_mortality * data.week / WEEKS)
    share = data.catch_kg / data.grid.area_m2[data.cell] / survival / np.exp(log_initial)
    left = (1 - data.earlier_in_season(share)).clip(0.01)
    log_density = log_initial + np.log(survival * left)
    return np.log(-np.log1p(-(share / left).clip(1e-12, 0.95))), log_density


def _rough_curvature(data: Observations) -> Array:
    """Information grows with the count of whatever a parameter describes."""
    records = len(data.week)
    cells = len(data.grid)
    years = len(data.years)
    information = {
        P.Q_FIRST: 30,
        P.BETA: 2 * records,
        P.MU_F: records / 4,
        P.SIGMA_F: 1.5 * records,
        P.SIGMA_DELTA: 1.6 * records,
        P.PHI: records / 1.5,
        P.SIGMA_S: 1.5 * data.towed.sum(),
        P.SIGMA_QY: 1.5 * years,
        P.TAU_D1: cells / 4,
        P.THETA_D1: 0,
        P.TAU_D2: cells * years / 6,
        P.THETA_D2: cells * years / 200,
        P.TAU_Q: cells / 4,
        P.THETA_Q: cells / 150,
    }
    return np.diag([information[place] + 1.0 for place in P])
