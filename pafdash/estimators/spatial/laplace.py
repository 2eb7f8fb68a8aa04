"""The Laplace approximation to the marginal likelihood (Eq. 14), and its exact gradient."""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.joint import CholeskyFactor, Joint, SpatialModel
from pafdash.estimators.spatial.parameters import SEASON_PARAMETERS

_MOST_STEPS = 80
_MOST_REUSES = 8
_SETTLED = 1e-7
_LONGEST_STEP = 3  # in any one effect, all of which are logarithms
_ROUNDING = 1e-11


class NoModeError(ArithmeticError):
    """The random effects have no clear best value at these parameters."""


@dataclass(frozen=True)
class Marginal:
    """The negative log marginal likelihood at θ."""

    theta: Array
    value: float
    gradient: Array
    effects: Array  # their mode
    drift: Array  # the mode's derivative in θ
    joint_value: float  # at the mode

    def effects_at(self, theta: Array) -> Array:
        return self.effects + self.drift @ (theta - self.theta)


def marginal(model: SpatialModel, theta: Array, *guesses: Array) -> Marginal:
    """The gradient is ∂f/∂θ + ½ tr(H⁻¹ ∂H/∂θ) + ½ tr(H⁻¹ ∂H/∂u) dû/dθ, where dû/dθ = −H⁻¹ ∂²f/∂u∂θ."""
    starts = (Joint(model, theta, guess) for guess in guesses)
    joint, factor = mode(min(starts, key=lambda start: start.value if math.isfinite(start.value) else math.inf))
    spread, covariances = factor.covariances()
    terms = [part.laplace_terms(covariance) for part, covariance in zip(joint.seasons, covariances, strict=True)]
    mixed = joint.priors.mixed_derivatives(joint.effects)
    mixed[:, :SEASON_PARAMETERS] = model.gathered([part.mixed_derivatives() for part in joint.seasons])
    drift = -factor.solve(mixed)
    gradient = joint.priors.laplace_terms(joint.effects, spread) + model.gathered([by_z for by_z, _ in terms]) @ drift
    gradient[:SEASON_PARAMETERS] += np.sum([by_theta for _, by_theta in terms], axis=0)
    value = joint.value + (factor.log_determinant - len(joint.effects) * math.log(2 * math.pi)) / 2
    if not np.isfinite(gradient).all():
        raise NoModeError
    return Marginal(theta, value, gradient, joint.effects, drift, joint.value)


def mode(joint: Joint) -> tuple[Joint, CholeskyFactor]:
    """Newton's method on the random effects."""
    for _ in range(_MOST_STEPS):
        factor = _factor(joint)
        step = -factor.solve(joint.gradient)
        if factor.exact and abs(step).max() < _SETTLED:
            return joint, factor
        joint = _coast(_downhill(joint, step, factor.exact), factor, float(abs(step).max()))
        del factor  # so that two are never held at once
    raise NoModeError


def _factor(joint: Joint) -> CholeskyFactor:
    for exact in (True, False) if math.isfinite(joint.value) else ():
        try:
            return CholeskyFactor(joint, exact)
        except np.linalg.LinAlgError:
            continue
    raise NoModeError


def _no_worse(trial: Joint, joint: Joint) -> bool:
    return trial.value <= joint.value + _ROUNDING * (abs(joint.value) + len(joint.effects))


def _downhill(joint: Joint, step: Array, exact: bool) -> Joint:
    step = step * min(1, _LONGEST_STEP / abs(step).max())
    for _ in range(25):
        if _no_worse(trial := joint.moved(step), joint):
            break
        step = step / 2
    else:
        raise NoModeError
    # Gauss–Newton's steps are too short where the surface curves down, as it does on the way off a saddle.
    while not exact and abs(step).max() < 1 and (further := trial.moved(step)).value < trial.value:
        trial = further
        step = 2 * step
    return trial


def _coast(joint: Joint, factor: CholeskyFactor, last: float) -> Joint:
    """More steps with the same factor, while they shrink fast: each costs a fraction of a new one."""
    for _ in range(_MOST_REUSES):
        step = -factor.solve(joint.gradient)
        length = float(abs(step).max())
        if not _SETTLED / 10 < length < last / 2 or not _no_worse(trial := joint.moved(step), joint):
            break
        joint = trial
        last = length
    return joint
