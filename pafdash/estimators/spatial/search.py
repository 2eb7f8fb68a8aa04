"""Maximises the marginal likelihood: quasi-Newton steps within bounds, then the Hessian from exact gradients."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.laplace import Marginal, NoModeError, marginal
from pafdash.estimators.spatial.parameters import HIGHEST, LOWEST, P
from pafdash.estimators.spatial.starts import Start

MOST_ITERATIONS = 150
_MOST_MODES = 10
# Twice the log-likelihood still to be gained, which is also the squared distance to the top in standard errors.
_CLOSE = 1e-5
_CONVERGED = 1e-3
_LONGEST_STEP = 1.0  # in any one parameter
_NUDGE = 2e-5  # to a parameter, for the Hessian
_JUMP = 0.1  # in a random effect, beyond what its drift explains
# Both are for the progress bar only.
_USUAL_ITERATIONS = 20
_SEARCH_SHARE = 0.85


@dataclass(frozen=True)
class Optimum:
    """Where a search ended. The matrices are parameters × parameters, on θ's scale."""

    at: Marginal
    curvature: Array  # the Hessian in θ, or the search's approximation to it
    inside: NDArray[np.bool_]  # estimated, and not held at a bound
    converged: bool

    @property
    def positive_definite(self) -> bool:
        return _positive_definite(self.curvature[np.ix_(self.inside, self.inside)])

    @property
    def covariance(self) -> Array:
        """Of θ. It is zero for a parameter that is not `inside`."""
        covariance = np.zeros_like(self.curvature)
        inside = np.ix_(self.inside, self.inside)
        covariance[inside] = np.linalg.inv(self.curvature[inside])
        return covariance


def maximise(model: SpatialModel, start: Start, progress: Callable[[float], object] = lambda _done: None) -> Optimum:
    """By BFGS from `start`. Raises `NoModeError` if the start itself cannot be evaluated."""
    here = marginal(model, start.theta, start.effects)
    curvature = start.curvature
    modes = 1
    for iteration in range(MOST_ITERATIONS):
        progress(_SEARCH_SHARE * (1 - np.exp(-(iteration + 1) / _USUAL_ITERATIONS)))
        if collapsed(model, here.theta) or modes > _MOST_MODES:
            return Optimum(here, curvature, _inside(model, here), converged=False)
        step = _newton_step(model, here, curvature, _inside(model, here))
        if -step @ here.gradient < _CLOSE:
            break
        better = _line_search(model, here, step)
        if better is None:
            break
        moved = better.theta - here.theta
        if moved.any():
            curvature = _updated(curvature, moved, better.gradient - here.gradient)
        else:
            # Only the mode has changed, and what was learnt of the curvature belongs to the old one.
            modes += 1
            curvature = start.curvature
        here = better
    return _judged(model, here, curvature)


def with_hessian(
    model: SpatialModel, found: Optimum, progress: Callable[[float], object] = lambda _done: None
) -> Optimum:
    """Convergence is judged again by the true Hessian, and the search resumes once if it had stopped short."""
    hessian = _hessian(model, found, lambda done: progress(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * done))
    checked = _judged(model, found.at, hessian)
    if (checked.converged and checked.positive_definite) or not np.isfinite(hessian).all():
        return checked
    sizes, directions = np.linalg.eigh(hessian)
    made_definite = directions * (abs(sizes) + 1e-3) @ directions.T
    again = maximise(model, Start(found.at.theta, found.at.effects, made_definite))
    return _judged(model, again.at, _hessian(model, again, lambda _done: progress(1)))


def collapsed(model: SpatialModel, theta: Array) -> bool:
    """Whether the survey's error has run down to the floor that empty tows put under it."""
    return bool(LOWEST[P.SIGMA_S] < model.lowest[P.SIGMA_S] >= theta[P.SIGMA_S])


def _positive_definite(matrix: Array) -> bool:
    return bool(np.isfinite(matrix).all() and (np.linalg.eigvalsh(matrix) > 0).all())


def _judged(model: SpatialModel, here: Marginal, curvature: Array) -> Optimum:
    inside = _inside(model, here)
    left = abs(_newton_step(model, here, curvature, inside) @ here.gradient) if np.isfinite(curvature).all() else np.inf
    return Optimum(here, curvature, inside, bool(left < _CONVERGED))


def _inside(model: SpatialModel, here: Marginal) -> NDArray[np.bool_]:
    held = np.where(here.gradient > 0, here.theta <= model.lowest, here.theta >= HIGHEST)
    return model.free & ~held


def _newton_step(model: SpatialModel, here: Marginal, curvature: Array, inside: NDArray[np.bool_]) -> Array:
    step = np.zeros(len(P))
    step[inside] = -np.linalg.lstsq(curvature[np.ix_(inside, inside)], here.gradient[inside])[0]
    blocked = np.where(step < 0, here.theta <= model.lowest, here.theta >= HIGHEST) & inside
    return _newton_step(model, here, curvature, inside & ~blocked) if blocked.any() else step


def _line_search(model: SpatialModel, here: Marginal, step: Array) -> Marginal | None:
    step = step * min(1, _LONGEST_STEP / abs(step).max())
    for _ in range(10):
        theta = np.clip(here.theta + step, model.lowest, HIGHEST)
        slope = (theta - here.theta) @ here.gradient
        try:
            trial = marginal(model, theta, here.effects_at(theta), here.effects)
        except NoModeError:
            step = step / 4
            continue
        if trial.value <= here.value + 1e-4 * min(float(slope), 0):  # Armijo's condition
            return trial
        if other := _likelier_mode(model, here, trial):
            return other
        # To the bottom of the parabola through both points, within limits.
        step = step * np.clip(-slope / (2 * (trial.value - here.value - slope)), 0.1, 0.5)
    return None


def _likelier_mode(model: SpatialModel, here: Marginal, trial: Marginal) -> Marginal | None:
    """One large tow in a poor cell can be read as crab or as error, which gives the effects two modes.

    As the lesser one flattens and vanishes, the Laplace approximation grows without end, and draws the search towards
    it. A step past that point lands in the other mode, which is taken if it is the likelier here too.
    """
    if abs(trial.effects - here.effects_at(trial.theta)).max() < _JUMP:
        return None
    try:
        other = marginal(model, here.theta, trial.effects_at(here.theta))
    except NoModeError:
        return None
    distinct = abs(other.effects - here.effects).max() > _JUMP
    return other if distinct and other.joint_value < here.joint_value else None


def _updated(curvature: Array, step: Array, change: Array) -> Array:
    """BFGS, with Powell's damping to keep it positive definite."""
    expected = curvature @ step
    assumed = step @ expected
    seen = step @ change
    if seen < 0.2 * assumed:
        change = expected + (change - expected) * 0.8 * assumed / (assumed - seen)
    return curvature + np.outer(change, change) / (step @ change) - np.outer(expected, expected) / assumed


def _hessian(model: SpatialModel, found: Optimum, progress: Callable[[float], object]) -> Array:
    """Forward differences of the exact gradient. The nudge is so small that the mode's drift predicts the new mode."""
    here = found.at
    hessian = np.eye(len(P))
    free = model.free
    for place in np.flatnonzero(free):
        theta = here.theta.copy()
        theta[place] += _NUDGE
        try:
            change = marginal(model, theta, here.effects_at(theta)).gradient - here.gradient
            hessian[place, free] = change[free] / _NUDGE
        except NoModeError:
            hessian[place] = np.nan
        progress((place + 1) / len(P))
    return (hessian + hessian.T) / 2
