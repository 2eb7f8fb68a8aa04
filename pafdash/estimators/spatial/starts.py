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
    data = model.data
    effects = np.zeros(data.effect_count)
    theta = np.zeros(len(P))
    fields, _, log_f = data.split(effects)
    fields[:, :-1] = _log_densities(model)
    theta[[P.BETA, P.SIGMA_DELTA, P.SIGMA_QY]] = 0.7 if model.formulation.density_dependent else 1, -0.5, -2
    theta[[P.THETA_D1, P.THETA_D2, P.THETA_Q]] = -np.log(len(data.grid) * fields[:, 0].mean() ** 2 + 1), -2, -2
    theta[P.SIGMA_S] = np.log(model.formulation.survey_sd_kg or data.tow_spread_kg)
    if data.has_fishery:
        log_f[:], log_density = _weeks(model, fields[:, :-1])
        log_q = np.log(data.catch_kg / data.traps) - log_density
        theta[P.Q_FIRST] = np.mean(log_q - (theta[P.BETA] - 1) * (log_density - np.log(AVERAGE_DENSITY)))
        theta[P.MU_F] = log_f.mean()
    return Start(theta.clip(LOWEST, HIGHEST), effects, _rough_curvature(data))


def carried_over(finished: Start, source: SpatialModel, model: SpatialModel) -> Start:
    """For another formulation, or for the same data less its last years."""
    effects = np.zeros(model.data.effect_count)
    theta = finished.theta.copy()
    fields, years, log_f = model.data.split(effects)
    old_fields, old_years, old_f = source.data.split(finished.effects)
    fields[:, :-1] = old_fields[:, : len(years) + 1]
    fields[:, -1] = old_fields[:, -1]
    years[:] = old_years[: len(years)]
    log_f[:] = old_f[: len(log_f)]
    if not model.formulation.density_dependent:
        theta[P.BETA] = 1
    same = source.free == model.free
    return Start(theta, effects, finished.curvature if same.all() else _rough_curvature(model.data))


def _log_densities(model: SpatialModel) -> Array:
    """From the catch where there was one, and elsewhere from the tows, drawn towards their median."""
    data = model.data
    formulation = model.formulation
    tows = np.nan_to_num(data.survey_kg).clip(0)
    typical = np.median(tows[tows > 0]) if tows.any() else 1e-3
    survival = np.exp(-formulation.natural_mortality * formulation.survey_week / WEEKS)
    by_survey = (tows + typical / 2) / STANDARD_TOW_M2 / survival
    weeks = data.totals(np.ones(len(data.week)))
    by_catch = (
        data.totals(data.catch_kg) / data.grid.area_m2[:, None] / -np.expm1(-_WEEKLY_F * weeks.clip(1)) / survival
    )
    return np.asarray(np.log(np.where(weeks > 0, by_catch, by_survey)))


def _weeks(model: SpatialModel, log_densities: Array) -> tuple[Array, Array]:
    """The ln F that would take each catch, and the log density that week."""
    data = model.data
    survival = np.exp(-model.formulation.natural_mortality * data.week / WEEKS)
    share = data.catch_kg / data.grid.area_m2[data.cell] / survival / np.exp(log_densities[data.cell, data.year])
    left = (1 - data.earlier_in_season(share)).clip(0.01)
    log_density = log_densities[data.cell, data.year] + np.log(survival * left)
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
        P.SIGMA_S: 1.5 * np.isfinite(data.survey_kg).sum(),
        P.SIGMA_QY: 1.5 * years,
        P.TAU_D1: cells / 4,
        P.THETA_D1: 0,
        P.TAU_D2: cells * years / 6,
        P.THETA_D2: cells * years / 200,
        P.TAU_Q: cells / 4,
        P.THETA_Q: cells / 150,
    }
    return np.diag([information[place] + 1.0 for place in P])
