"""The Laplace approximation to the marginal likelihood (Eq. 14), and its exact gradient."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.joint import CholeskyFactor, Joint, SpatialModel
from pafdash.estimators.spatial.parameters import SEASON_PARAMETERS

_MOST_STEPS = 80
_MOST_REUSES = 8
_ROUNDING = 1e-11
# Both are the size of a step in any one effect, all of which are logarithms.
_SETTLED = 1e-7
_LONGEST_STEP = 3


class NoModeError(ArithmeticError):
    """The random effects have no clear best value at these parameters."""


@dataclass(frozen=True)
class Marginal:
    """The negative log marginal likelihood at θ."""

    theta: Array
    value: float
    gradient: Array
    effects: Array  # their mode
    drift: Array  # the mode's derivative in θ: effects × parameters
    joint_value: float  # at the mode

    def effects_at(self, theta: Array) -> Array:
        """A first-order guess at the mode for a nearby θ."""
        return self.effects + self.drift @ (theta - self.theta)


def marginal(model: SpatialModel, theta: Array, *guesses: Array) -> Marginal:
    """Eq. 14 at θ. The search for the mode û of the effects starts from the best of the `guesses`.

    With f the joint negative log-likelihood and H its Hessian in the effects u, the gradient is
    ∂f/∂θ + ½ tr(H⁻¹ ∂H/∂θ) + ½ tr(H⁻¹ ∂H/∂u) dû/dθ, where dû/dθ = −H⁻¹ ∂²f/∂u∂θ. Raises `NoModeError`.
    """
    starts = (Joint(model, theta, guess) for guess in guesses)
    joint, factor = _mode(min(starts, key=lambda start: start.value if math.isfinite(start.value) else math.inf))

    mixed = joint.priors.mixed_derivatives(joint.effects)
    mixed[:, :SEASON_PARAMETERS] = model.gathered([part.mixed_derivatives() for part in joint.seasons])
    drift = -factor.solve(mixed)

    covariance, blocks = factor.covariances()
    terms = [part.laplace_terms(block) for part, block in zip(joint.seasons, blocks, strict=True)]
    by_z, by_theta = zip(*terms, strict=True)
    gradient = joint.priors.laplace_terms(joint.effects, covariance) + model.gathered(by_z) @ drift
    gradient[:SEASON_PARAMETERS] += np.sum(by_theta, axis=0)
    if not np.isfinite(gradient).all():
        raise NoModeError

    value = joint.value + (factor.log_determinant - len(joint.effects) * math.log(2 * math.pi)) / 2
    return Marginal(theta, value, gradient, joint.effects, drift, joint.value)


def _mode(joint: Joint) -> tuple[Joint, CholeskyFactor]:
    """Newton's method on the random effects."""
    for _ in range(_MOST_STEPS):
        factor = _factor(joint)
        step = -factor.solve(joint.gradient)
        length = float(abs(step).max())
        if factor.exact and length < _SETTLED:
            return joint, factor
        joint = _downhill(joint, step, factor.exact)
        joint = _reuse_factor(joint, factor, length)
        del factor  # so that two are never held at once
    raise NoModeError


def _factor(joint: Joint) -> CholeskyFactor:
    """Of the exact Hessian where that is positive definite, and otherwise of Gauss–Newton's."""
    if math.isfinite(joint.value):
        for exact in (True, False):
            with suppress(np.linalg.LinAlgError):
                return CholeskyFactor(joint, exact)
    raise NoModeError


def _no_worse(trial: Joint, joint: Joint) -> bool:
    return trial.value <= joint.value + _ROUNDING * (abs(joint.value) + len(joint.effects))


def _downhill(joint: Joint, step: Array, exact: bool) -> Joint:
    step = step * min(1, _LONGEST_STEP / abs(step).max())
    for _ in range(25):
        trial = joint.moved(step)
        if _no_worse(trial, joint):
            break
        step = step / 2
    else:
        raise NoModeError
    # Gauss–Newton's steps are too short where the surface curves down, as it does on the way off a saddle.
    while not exact and abs(step).max() < 1:
        further = trial.moved(step)
        if not further.value < trial.value:
            break
        trial = further
        step = 2 * step
    return trial


def _reuse_factor(joint: Joint, factor: CholeskyFactor, last: float) -> Joint:
    """More steps with the same factor, while they shrink fast: each costs a fraction of a new one."""
    for _ in range(_MOST_REUSES):
        step = -factor.solve(joint.gradient)
        length = float(abs(step).max())
        if not _SETTLED / 10 < length < last / 2:
            break
        trial = joint.moved(step)
        if not _no_worse(trial, joint):
            break
        joint = trial
        last = length
    return joint
