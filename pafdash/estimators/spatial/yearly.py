"""What a fit says of each year, with standard errors that allow for both the random effects and the parameters."""

from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.joint import CholeskyFactor, Joint, SpatialModel
from pafdash.estimators.spatial.parameters import P
from pafdash.estimators.spatial.search import Optimum


@dataclass(frozen=True)
class Surfaces:
    """Each is cells × years."""

    initial_kg: Array
    post_season_kg: Array
    area_fished_m2: Array  # by one trap, at the average density
    catch_kg: Array
    traps: Array


@dataclass(frozen=True)
class Estimates:
    values: Array  # NaN for a year that the data do not cover
    log_errors: Array


def surfaces_of(model: SpatialModel, theta: Array, effects: Array) -> Surfaces:
    """Biomass by Eq. 1 and catchability by Eq. 3b, beside the reported catch and effort."""
    data = model.data
    parts = data.split(effects)
    initial_kg = np.exp(parts.log_density) * data.grid.area_m2[:, None]
    mortality = model.formulation.mortality_before_survey + data.totals(_f_before_survey(model, effects))
    area_fished_m2 = np.exp(theta[P.Q_FIRST] + parts.log_q_cell[:, None] + np.append(0, parts.log_q_year))
    return Surfaces(
        initial_kg, initial_kg * np.exp(-mortality), area_fished_m2, data.totals(data.catch_kg), data.totals(data.traps)
    )


def totals_of(model: SpatialModel, surfaces: Surfaces) -> dict[str, Array]:
    """The columns of the paper's Table 3, by year: biomass in t, the harvest rate as a fraction, and area in m².

    A year with no data at all is a gap, though the random walk bridges it.
    """
    data = model.data
    known = np.where(data.covered, 1, np.nan)
    fished = np.where(data.fished, 1, np.nan)
    initial_kg = surfaces.initial_kg.sum(axis=0) * known
    return {
        "biomass": initial_kg / 1000,
        "post_season": surfaces.post_season_kg.sum(axis=0) * known / 1000,
        "harvest_rate": surfaces.catch_kg.sum(axis=0) * fished / initial_kg,
        "area_fished": (surfaces.traps * surfaces.area_fished_m2).sum(axis=0) / (surfaces.traps.sum(axis=0) * fished),
    }


def yearly_estimates(model: SpatialModel, found: Optimum, surfaces: Surfaces) -> dict[str, Estimates]:
    """`totals_of`, with the standard errors of their logarithms by the delta method.

    The variance is gᵀH⁻¹g + sᵀVs, where g is the gradient in the effects, s is the whole derivative in θ, and V is θ's
    covariance.
    """
    factor = CholeskyFactor(Joint(model, found.at.theta, found.at.effects))
    errors = {}
    for name in ("biomass", "post_season", "area_fished"):
        gradients = _log_gradients(model, found.at.effects, surfaces, name)
        by_theta = gradients.T @ found.at.drift
        by_theta[:, P.Q_FIRST] += name == "area_fished"
        from_effects = (gradients * factor.solve(gradients)).sum(axis=0)
        from_theta = (by_theta @ found.covariance * by_theta).sum(axis=1)
        errors[name] = np.sqrt(from_effects + from_theta)
    errors["harvest_rate"] = errors["biomass"]  # the reported catch is taken as known
    return {name: Estimates(values, errors[name]) for name, values in totals_of(model, surfaces).items()}


def _f_before_survey(model: SpatialModel, effects: Array) -> Array:
    return np.asarray(np.exp(model.data.split(effects).log_f) * (model.data.week < model.formulation.survey_week))


def _log_gradients(model: SpatialModel, effects: Array, surfaces: Surfaces, name: str) -> Array:
    """A column for each year. The log of a sum moves with each cell's log by that cell's share."""
    data = model.data
    each = np.arange(len(model.data.years))
    gradients = np.zeros((data.effect_count, len(each)))
    fields, years, log_f = data.split(gradients)
    parts = {
        "biomass": surfaces.initial_kg,
        "post_season": surfaces.post_season_kg,
        "area_fished": surfaces.traps * surfaces.area_fished_m2,
    }[name]
    shares = parts / parts.sum(axis=0).clip(1e-300)
    if name == "area_fished":
        fields[:, -1] = shares
        years[:] = np.eye(len(each))[1:]
    else:
        fields[:, each, each] = shares
    if name == "post_season":
        log_f[np.arange(len(log_f)), data.year] = -shares[data.cell, data.year] * _f_before_survey(model, effects)
    return gradients
