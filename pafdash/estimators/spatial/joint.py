"""The joint likelihood of data and random effects, and the factors of its Hessian in those effects."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.fields import EffectCovariance, FieldPriors
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import LOWEST, Formulation, P, estimated
from pafdash.estimators.spatial.seasons import LOG_F, SHARED, Batch, SeasonLikelihood, batches_of
from pafdash.estimators.spatial.strips import StripFactor


@dataclass(frozen=True, eq=False)
class SpatialModel:
    """The data and the assumptions of one fit."""

    data: Observations
    formulation: Formulation

    @cached_property
    def batches(self) -> list[Batch]:
        return batches_of(self.data)

    @property
    def free(self) -> NDArray[np.bool_]:
        """For each place in θ, whether it is estimated."""
        return estimated(self.formulation, self.data.has_fishery)

    @cached_property
    def lowest(self) -> Array:
        """θ's lower bounds. Empty tows can be matched exactly, so the likelihood grows without end as σ_S shrinks."""
        lowest = LOWEST.copy()
        if (self.data.survey_kg == 0).any() and self.free[P.SIGMA_S]:
            lowest[P.SIGMA_S] = np.log(self.data.tow_spread_kg / 4)
        return lowest

    def shared(self, fields: Array, years: Array) -> Array:
        """Seasons × 2: log density and log catchability (Eq. 3b), from the effects. Further axes are kept."""
        log_q = fields[:, -1:] + np.concatenate([np.zeros_like(years[:1]), years])
        return np.stack([fields[:, :-1], log_q], axis=2).reshape(-1, 2, *fields.shape[2:])

    def gathered(self, by_batch: Sequence[Array]) -> Array:
        """Derivatives in the seasons' own variables (seasons × z for each batch), as derivatives in the effects."""
        further = by_batch[0].shape[2:]
        total = np.zeros((self.data.effect_count, *further))
        shared = np.empty((self.data.survey_kg.size, 2, *further))
        effects = self.data.split(total)
        for batch, part in zip(self.batches, by_batch, strict=True):
            shared[batch.seasons] = part[:, SHARED]
            batch.unpad(part[:, LOG_F], effects.log_f)
        shared = shared.reshape(*self.data.survey_kg.shape, 2, *further)
        by_q = shared[:, :, 1]
        effects.log_density[:] = shared[:, :, 0]
        effects.log_q_cell[:] = by_q.sum(axis=1)
        effects.log_q_year[:] = by_q[:, 1:].sum(axis=0)
        return total

    def aic(self, negative_log_likelihood: float) -> float:
        """Akaike's criterion, counting the parameters that are estimated."""
        return 2 * (negative_log_likelihood + int(self.free.sum()))


class Joint:
    """The negative log-likelihood at one value of the effects and θ."""

    def __init__(self, model: SpatialModel, theta: Array, effects: Array, priors: FieldPriors | None = None) -> None:
        self.model = model
        self.theta = theta
        self.effects = effects
        self.priors = priors or FieldPriors(model.data, theta)
        fields, years, log_f = model.data.split(effects)
        shared = model.shared(fields, years)
        self.seasons = [
            SeasonLikelihood(batch, model.formulation, theta, log_f[batch.records], shared[batch.seasons])
            for batch in model.batches
        ]
        prior, self._prior_gradient = self.priors.value_and_gradient(effects)
        self.value = prior + sum(part.value for part in self.seasons)

    def moved(self, step: Array) -> "Joint":
        """At the same θ, with `step` added to the effects."""
        return Joint(self.model, self.theta, self.effects + step, self.priors)

    @cached_property
    def gradient(self) -> Array:
        """In the effects."""
        return self._prior_gradient + self.model.gathered([part.gradient() for part in self.seasons])


class CholeskyFactor:
    """Eliminates each season's ln F, which touch nothing outside it, and then the strips of the grid.

    Raises `LinAlgError` unless the Hessian is positive definite.
    """

    def __init__(self, joint: Joint, exact: bool = True) -> None:
        self._model = joint.model
        self.exact = exact
        data = joint.model.data
        self._inverses: list[Array] = []  # for each batch, of its seasons' blocks in ln F
        self._gains: list[Array] = []  # that inverse, times the link from ln F to the shared pair
        curvature = np.empty((data.survey_kg.size, 2, 2))
        self.log_determinant = 0.0
        for part in joint.seasons:
            hessian = part.hessian(exact)
            root = np.asarray(np.linalg.cholesky(hessian[:, LOG_F, LOG_F]), dtype=float)
            self.log_determinant += 2 * float(np.log(np.einsum("sww->sw", root)).sum())
            inverse = _inverse_from(root)
            gain = inverse @ hessian[:, LOG_F, SHARED]
            curvature[part.batch.seasons] = hessian[:, SHARED, SHARED] - hessian[:, SHARED, LOG_F] @ gain
            self._inverses.append(inverse)
            self._gains.append(gain)
        self._strips = StripFactor(data.grid, joint.priors, curvature.reshape(*data.survey_kg.shape, 2, 2))
        self.log_determinant += self._strips.log_determinant

    def solve(self, right: Array) -> Array:
        """H⁻¹ times a vector or a matrix, which has a row for each effect."""
        model = self._model
        columns = right.reshape(len(right), -1)
        by_f = [model.data.split(columns).log_f[batch.records] * batch.fished[:, :, None] for batch in model.batches]
        passed_on = [
            np.concatenate([part, gain.mT @ part], axis=1) for gain, part in zip(self._gains, by_f, strict=True)
        ]
        solution = columns - model.gathered(passed_on)
        fields, years, log_f = model.data.split(solution)
        fields[:], years[:] = self._strips.solve(fields, years)
        shared = model.shared(fields, years)
        for batch, inverse, gain, part in zip(model.batches, self._inverses, self._gains, by_f, strict=True):
            batch.unpad(inverse @ part - gain @ shared[batch.seasons], log_f)
        return solution.reshape(right.shape)

    def covariances(self) -> tuple[EffectCovariance, list[Array]]:
        """The parts of H⁻¹ that the priors touch, and for each batch its seasons' own blocks: seasons × z × z."""
        covariance = self._strips.covariance()
        shared = _shared_covariance(covariance)
        blocks = []
        for batch, inverse, gain in zip(self._model.batches, self._inverses, self._gains, strict=True):
            lift = np.concatenate([-gain, np.broadcast_to(np.eye(2), (len(gain), 2, 2))], axis=1)
            block = lift @ shared[batch.seasons] @ lift.mT
            block[:, LOG_F, LOG_F] += inverse
            blocks.append(block)
        return covariance, blocks


def _inverse_from(root: Array) -> Array:
    """By substitution across the whole batch, which is quicker than inverting many small matrices one by one."""
    inverse = np.zeros_like(root)
    for row in range(root.shape[1]):
        inverse[:, row, :row] = -(root[:, row : row + 1, :row] @ inverse[:, :row, :row])[:, 0]
        inverse[:, row, row] = 1
        inverse[:, row] /= root[:, row, row, None]
    return inverse.mT @ inverse.copy()


def _shared_covariance(covariance: EffectCovariance) -> Array:
    """Of each season's log density and log catchability. The first year has no year effect."""
    with_years = np.pad(covariance.with_years, ((0, 0), (0, 0), (1, 0)))
    density = np.einsum("iyy->iy", covariance.own)[:, :-1]
    both = covariance.own[:, :-1, -1] + np.einsum("iyy->iy", with_years[:, :-1])
    catchability = covariance.own[:, -1, -1:] + 2 * with_years[:, -1] + np.append(0, covariance.years.diagonal())
    return np.stack([density, both, both, catchability], axis=2).reshape(-1, 2, 2)
