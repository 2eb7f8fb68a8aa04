"""The likelihood of one cell's season, and its exact derivatives, for many seasons at once.

A season's own variables are z = (ln F for each week fished, log initial density, log catchability). Arrays have a row
for each season and a column for each week fished, padded to one width.

The errors are those of log catch (Eq. 10), log effort (δ, Eq. 12), the tow (also numbered Eq. 12) and ln F (Eq. 13).
An error's "pull" is the derivative of the negative log-likelihood in that error. A "bend" is a second derivative.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.catch_equation import log_harvest_rate, log_relative_effort
from pafdash.estimators.spatial.grid import Indices
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import (
    AVERAGE_DENSITY,
    CATCH_SD,
    SEASON_PARAMETERS,
    STANDARD_TOW_M2,
    WEEKS,
    Formulation,
    P,
    natural,
)

# Places in z.
LOG_F = slice(-2)
SHARED = slice(-2, None)  # the two that come from the fields and year effects
_LOG_DENSITY = -2
_LOG_Q = -1

_LOG_ROOT_2PI = math.log(2 * math.pi) / 2
_BATCH_OVERHEAD = 15_000  # a batch costs about as much as this many matrix entries


@dataclass(frozen=True, eq=False)
class Batch:
    """The data of some seasons. `seasons` and the survey's arrays have one entry each; the rest are seasons × weeks."""

    seasons: Indices  # in a flattened array of cells × years
    records: Indices
    fished: Array  # 1, or 0 for padding
    week: Array
    log_catch: Array  # of kg per m² of the cell
    log_effort: Array  # of traps per m² of the cell
    surveyed: Array  # 1 or 0
    survey_kg: Array

    @cached_property
    def earlier(self) -> Array:
        """Weeks × weeks: whether the column's week comes before the row's."""
        return np.tri(self.week.shape[1], k=-1)

    def unpad(self, padded: Array, by_record: Array) -> None:
        """Copies the weeks that were fished, from seasons × weeks, to their places in `by_record`."""
        fished = self.fished > 0
        by_record[self.records[fished]] = padded[fished]


def batches_of(data: Observations) -> list[Batch]:
    """Seasons of about the same length go together, wherever padding them is cheaper than another batch."""
    lengths = np.bincount(data.season, minlength=data.survey_kg.size)
    widths = [int(lengths.max())]
    for length in np.unique(lengths)[-2::-1].tolist():
        near = ((lengths <= length) & (lengths >= 0.7 * length)).sum()
        padding_entries = near * ((widths[-1] + 2) ** 2 - (length + 2) ** 2)
        if padding_entries > _BATCH_OVERHEAD:
            widths.append(length)
    return [
        _batch(data, np.flatnonzero((lengths <= width) & (lengths > narrower)), lengths, width)
        for width, narrower in zip(widths, [*widths[1:], -1], strict=True)
    ]


def _batch(data: Observations, seasons: Indices, lengths: Indices, width: int) -> Batch:
    fished = np.arange(width) < lengths[seasons, None]
    firsts = (np.cumsum(lengths) - lengths)[seasons, None]
    records = np.argsort(data.season, kind="stable")[np.where(fished, firsts + np.arange(width), 0)]
    area_m2 = data.grid.area_m2[data.cell[records]]
    survey_kg = data.survey_kg.ravel()[seasons]
    return Batch(
        seasons,
        records,
        fished.astype(float),
        data.week[records],
        np.log(data.catch_kg[records] / area_m2),
        np.log(data.traps[records] / area_m2),
        np.isfinite(survey_kg).astype(float),
        np.nan_to_num(survey_kg),
    )


class SeasonLikelihood:
    """A batch at one value of z and θ. `value` is its share of the joint negative log-likelihood.

    `log_f` is seasons × weeks. `shared` is seasons × 2: the log of the initial kg/m², and of catchability ÷ q₁.
    """

    def __init__(self, batch: Batch, formulation: Formulation, theta: Array, log_f: Array, shared: Array) -> None:
        self.batch = batch
        fished = batch.fished
        weekly_m = formulation.natural_mortality / WEEKS
        values = natural(theta)
        log_density = shared[:, 0]
        self._phi = values[P.PHI]
        self._sd = values[P.SIGMA_DELTA]
        self._power = values[P.BETA] - 1
        self._f = np.exp(log_f) * fished
        self._f_precision = fished / values[P.SIGMA_F] ** 2
        self._f_error = log_f - theta[P.MU_F]  # Eq. 13
        self._rate = log_harvest_rate(log_f, weekly_m)
        self._effort = log_relative_effort(self._rate, formulation.saturation)

        weekly = log_density[:, None] - weekly_m * batch.week - self._f @ batch.earlier.T  # Eq. 1
        self._relative = weekly - math.log(AVERAGE_DENSITY)
        catch_error = (weekly + self._rate.value - batch.log_catch) * fished  # Eq. 10
        log_q = theta[P.Q_FIRST] + shared[:, 1:] + self._power * self._relative  # Eq. 8
        self.delta = (batch.log_effort - self._effort.value + log_q) * fished
        self._catch_pull = catch_error / CATCH_SD**2
        self._effort_pull = self._weighted(self.delta)

        self._before_survey = self._f * (batch.week < formulation.survey_week)
        log_surveyed = log_density - weekly_m * formulation.survey_week - self._before_survey.sum(axis=1)
        tow_kg = STANDARD_TOW_M2 * np.exp(log_surveyed)
        weight = batch.surveyed / values[P.SIGMA_S] ** 2
        miss = tow_kg - batch.survey_kg
        # The survey term's first three derivatives in the log of the expected tow, and the second's expectation.
        self._tow_pull, self._tow_second, self._tow_third = (
            weight * tow_kg * (miss + extra * tow_kg) for extra in (0, 1, 3)
        )
        self._tow_information = weight * tow_kg**2

        # By standard deviation: the sum of its squared standardised errors, and their count.
        self._squares = {
            P.SIGMA_F: (np.vdot(self._f_precision, self._f_error**2), fished.sum()),
            P.SIGMA_DELTA: (np.vdot(self.delta, self._effort_pull), fished.sum()),
            P.SIGMA_S: (weight @ miss**2, batch.surveyed.sum()),
        }
        self.value = float(
            np.vdot(catch_error, self._catch_pull) / 2
            + fished.sum() * (math.log(CATCH_SD) + _LOG_ROOT_2PI)
            + sum(total / 2 + count * (theta[sd] + _LOG_ROOT_2PI) for sd, (total, count) in self._squares.items())
        )

    def _mask(self, like: Array) -> Array:
        return self.batch.fished if like.ndim == 2 else self.batch.fished[:, :, None]

    def _lagged(self, errors: Array) -> Array:
        lagged = np.zeros_like(errors)
        lagged[:, 1:] = errors[:, :-1]
        return lagged * self._mask(errors)

    def _innovations(self, errors: Array) -> Array:
        """Eq. 12, in standard deviations."""
        innovations: Array = errors * (self._mask(errors) / self._sd)
        innovations[:, 1:] -= errors[:, :-1] * (self._mask(errors)[:, 1:] * (self._phi / self._sd))
        return innovations

    def _spread_back(self, innovations: Array) -> Array:
        """The transpose of `_innovations`."""
        errors: Array = innovations / self._sd
        errors[:, :-1] -= self._phi * errors[:, 1:]
        return errors

    def _weighted(self, errors: Array) -> Array:
        """The precision matrix of Eq. 12, times the errors."""
        return self._spread_back(self._innovations(errors))

    def _through_depletion(self, weekly: Array, survey: Array) -> Array:
        """Any derivative in ln F of a weighted sum of the log densities: they are linear in F, so all are equal."""
        return np.asarray(-(weekly @ self.batch.earlier) * self._f - survey[:, None] * self._before_survey)

    def _pull_back(self, catch: Array, effort: Array, survey: Array, density: Array | float = 0) -> Array:
        """The gradient in z of a weighted sum of catch errors, δ, the log expected tow and weekly log densities."""
        weekly = catch + self._power * effort + density
        by_f = self._through_depletion(weekly, survey) + catch * self._rate.first - effort * self._effort.first
        return np.column_stack([by_f, weekly.sum(axis=1) + survey, effort.sum(axis=1)])

    def _bend(self, order: int) -> Array:
        """The errors' own second or third derivatives, which are diagonal in ln F, each weighted by its pull."""
        depletion = self._through_depletion(self._catch_pull + self._power * self._effort_pull, self._tow_pull)
        return depletion + self._catch_pull * self._rate[order] - self._effort_pull * self._effort[order]

    def gradient(self) -> Array:
        """Of `value`: seasons × z."""
        gradient = self._pull_back(self._catch_pull, self._effort_pull, self._tow_pull)
        gradient[:, LOG_F] += self._f_precision * self._f_error
        return gradient

    @cached_property
    def _jacobians(self) -> tuple[Array, Array, Array, Array]:
        """In z: of the weekly log densities, the catch errors, δ, and the log expected tow."""
        fished = self.batch.fished
        count, width = fished.shape
        density = np.zeros((count, width, width + 2))
        weeks = np.arange(width)
        density[..., LOG_F] = -self.batch.earlier * self._f[:, None, :] * fished[:, :, None]
        density[..., _LOG_DENSITY] = fished
        catch = density.copy()
        delta = self._power * density
        catch[:, weeks, weeks] = self._rate.first * fished
        delta[:, weeks, weeks] = -self._effort.first * fished
        delta[..., _LOG_Q] = fished
        tow = np.column_stack([-self._before_survey, np.ones(count), np.zeros(count)])
        return density, catch, delta, tow

    def hessian(self, exact: bool) -> Array:
        """Of `value`: seasons × z × z. Unless `exact`, Gauss–Newton's, which is positive definite far from the mode."""
        _, catch, delta, tow = self._jacobians
        errors = np.concatenate([catch / CATCH_SD, self._innovations(delta), tow[:, None]], axis=1)
        weighted = errors.copy()
        weighted[:, -1] *= (self._tow_second if exact else self._tow_information)[:, None]
        hessian = errors.mT @ weighted
        weeks = np.arange(catch.shape[1])
        # Padding gets a 1 on the diagonal, which leaves the determinant as it is.
        hessian[:, weeks, weeks] += self._f_precision + (1 - self.batch.fished) + (self._bend(2) if exact else 0)
        return hessian

    def mixed_derivatives(self) -> Array:
        """Of the gradient in z, by each of the parameters that act on seasons: seasons × z × parameters."""
        fished = self.batch.fished
        no_weeks = np.zeros_like(fished)
        no_tow = np.zeros(len(fished))
        mixed = np.zeros((len(fished), fished.shape[1] + 2, SEASON_PARAMETERS))
        for place, change in self._pull_changes.items():
            mixed[..., place] = self._pull_back(no_weeks, change, no_tow, self._effort_pull if place == P.BETA else 0)
        mixed[..., P.SIGMA_S] = -2 * self._tow_pull[:, None] * self._jacobians[3]
        mixed[:, LOG_F, P.MU_F] = -self._f_precision
        mixed[:, LOG_F, P.SIGMA_F] = -2 * self._f_precision * self._f_error
        return mixed

    @cached_property
    def _pull_changes(self) -> dict[P, Array]:
        """How the derivative of Eq. 12 in δ moves with each parameter."""
        by_phi = self._spread_back(self._lagged(self.delta))
        by_phi[:, :-1] += self._innovations(self.delta)[:, 1:]
        return {
            P.Q_FIRST: self._weighted(self.batch.fished),
            P.BETA: self._weighted(self._relative),
            P.SIGMA_DELTA: -2 * self._effort_pull,
            P.PHI: -by_phi * (1 - self._phi**2) / self._sd,
        }

    def laplace_terms(self, covariance: Array) -> tuple[Array, Array]:
        """With Σ held fixed: the gradient of ½ tr(ΣH) in z, and that of `value` + ½ tr(ΣH) in θ.

        `covariance` is each season's block of Σ = H⁻¹: seasons × z × z.
        """
        density, catch, delta, tow = self._jacobians
        variance = np.einsum("sww->sw", covariance)[:, LOG_F] * self.batch.fished
        innovations = self._innovations(delta)
        with_innovations = innovations @ covariance
        with_tow = np.einsum("svw,sw->sv", covariance, tow)
        with_catch = catch @ covariance / CATCH_SD**2
        with_delta = self._spread_back(with_innovations)
        tow_variance = (with_tow * tow).sum(axis=1)

        # tr(Σ ∇²) of each kind of error.
        density_bend = -((variance * self._f) @ self.batch.earlier.T) * self.batch.fished
        catch_bend = density_bend + variance * self._rate.second
        delta_bend = self._power * density_bend - variance * self._effort.second
        tow_bend = -(variance * self._before_survey).sum(axis=1)

        by_tow = self._tow_third * tow_variance + self._tow_second * tow_bend
        by_z = self._pull_back(catch_bend / CATCH_SD**2, self._weighted(delta_bend), by_tow) / 2
        by_z[:, LOG_F] += (
            np.einsum("swv,swv->sv", with_catch + self._power * with_delta, density)[:, LOG_F]
            + np.einsum("sww->sw", with_catch[..., LOG_F]) * self._rate.second
            - np.einsum("sww->sw", with_delta[..., LOG_F]) * self._effort.second
            - self._tow_second[:, None] * with_tow[:, LOG_F] * self._before_survey
            + variance * self._bend(3) / 2
        )

        by_theta = np.zeros(SEASON_PARAMETERS)
        for sd, (total, count) in self._squares.items():
            by_theta[sd] = count - total
        for place, change in self._pull_changes.items():
            by_theta[place] += np.vdot(change, delta_bend) / 2
        by_theta[P.Q_FIRST] += self._effort_pull.sum()
        by_theta[P.BETA] += np.vdot(self._effort_pull, self._relative + density_bend / 2) + np.vdot(with_delta, density)
        by_theta[P.MU_F] -= np.vdot(self._f_precision, self._f_error)
        by_theta[P.SIGMA_F] -= np.vdot(self._f_precision, variance)
        by_theta[P.SIGMA_DELTA] -= np.vdot(with_innovations, innovations)
        by_theta[P.PHI] += np.vdot(self._pull_changes[P.PHI], self.delta) / 2
        by_theta[P.PHI] -= np.vdot(with_innovations, self._lagged(delta)) * (1 - self._phi**2) / self._sd
        by_theta[P.SIGMA_S] -= self._tow_second @ tow_variance + self._tow_pull @ tow_bend
        return by_z, by_theta
