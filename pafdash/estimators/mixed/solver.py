"""Penalised iteratively reweighted least squares, with REML on each working model (Breslow and Clayton 1993)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.design import ModelMatrix, aliases, lay_out
from pafdash.estimators.mixed.families import GAUSSIAN, LAPLACE_QUASI_BINOMIAL, NEARLY_ZERO, Family
from pafdash.estimators.mixed.model import MixedModel
from pafdash.estimators.mixed.reml import Problem, Solution
from pafdash.estimators.mixed.terms import Codes, Data, Term

_MOST_ROUNDS = 60
_MOST_HALVINGS = 50  # a step from a fitted share near zero or one can be of the order of 1e13
_FREE_ROUNDS = 12
_DAMPING = 0.7
_SETTLED = 1e-5  # the largest change in the linear predictor


def fit_mixed(
    response: ArrayLike,
    data: Data,
    terms: Sequence[Term],
    family: Family = GAUSSIAN,
    weights: ArrayLike | None = None,
    offset: ArrayLike | None = None,
    *,
    reml: bool = True,
    progress: Callable[[float], object] = lambda _share_done: None,
) -> MixedModel:
    """Fits the terms and an intercept. Data that fit badly give `converged=False`; missing values raise ValueError.

    `response`, each column of `data`, `weights` and `offset` are (rows,). The offset is on the link's scale.
    A row's variance is scale × V(mean) ÷ weight. `reml=False` gives maximum likelihood, which `glmer` uses.
    """
    observed = np.asarray(response, dtype=float)
    prior = np.ones(len(observed)) * (1.0 if weights is None else np.asarray(weights, dtype=float))
    shift = np.zeros(len(observed)) + (0.0 if offset is None else np.asarray(offset, dtype=float))
    finite = np.isfinite(observed + prior + shift).all()
    if not finite or (prior < 0).any() or not prior.any():
        raise ValueError("A mixed model needs rows, with finite values and no negative weight.")
    layout = lay_out(terms, data)
    design = ModelMatrix.of(layout, data, len(observed))
    cross = design.shared_products(prior)
    if not np.isfinite(cross).all():
        raise ValueError("A mixed model needs finite covariates.")
    unpenalised, nulls = aliases(cross, np.flatnonzero(~layout.penalised))
    solution, converged = _Scoring(design, family, observed, prior, shift, unpenalised, reml).run(progress)
    linear = design.multiply(solution.coefficients) + shift
    return MixedModel(layout, family, solution, nulls, int(np.count_nonzero(prior)), family.mean(linear), converged)


@dataclass(frozen=True)
class _Scoring:
    """Fisher scoring. Each round linearises the model about its fit, and solves that working model by REML."""

    design: ModelMatrix
    family: Family
    response: Array
    weights: Array
    offset: Array
    unpenalised: Codes
    reml: bool
    laplace: bool = False  # whether these rounds allow for how the weights move with the fit

    def run(self, progress: Callable[[float], object]) -> tuple[Solution, bool]:
        linear = self.family.start(self.response, self.weights)
        solution, converged = self._round(linear, None, wide=self.family.link == "identity")
        if self.family.link == "identity":
            return solution, converged
        laplace = replace(self, laplace=True)
        if self.family == LAPLACE_QUASI_BINOMIAL:
            solution, converged = laplace._iterate(solution, linear, progress)
            return replace(solution, scale=self._pearson_scale(solution)), converged
        solution, converged = self._iterate(solution, linear, progress)
        if converged and self.family.laplace and len(solution.log_sp):
            return laplace._iterate(solution, self._linear(solution.coefficients), lambda _share_done: None)
        return solution, converged

    def _iterate(self, solution: Solution, linear: Array, progress: Callable[[float], object]) -> tuple[Solution, bool]:
        searched = False
        peaked = False
        for done in range(_MOST_ROUNDS):
            progress(1 - 0.7 ** (done + 1))
            before = linear
            linear = self._linear(solution.coefficients)
            change = np.abs(linear - before)[self.weights > 0].max()
            if searched and change < _SETTLED:
                return solution, peaked
            # Once the weights have nearly settled, one wide search makes sure that this peak is the highest.
            wide = not searched and change < 0.01
            # Shares that are mostly ones can send the smoothing parameters round a cycle, which shorter steps end.
            damped = self.family == LAPLACE_QUASI_BINOMIAL and done > _FREE_ROUNDS
            step = _DAMPING ** (done - _FREE_ROUNDS) if damped else 1
            try:
                proposed, peaked = self._round(linear, solution, wide, step)
            except np.linalg.LinAlgError:
                break
            # Under maximum likelihood, a binomial's Laplace fit does not minimise the penalised deviance.
            whole_step = self.laplace and self.family.known_scale
            solution = proposed if whole_step else self._shortened(solution.coefficients, linear, proposed)
            searched = searched or wide
        return solution, False

    def _round(self, linear: Array, last: Solution | None, wide: bool, step: float = 1) -> tuple[Solution, bool]:
        """Solves the working model at this linear predictor: from several starts if `wide`, or else from the last.

        The smoothing parameters go `step` of the way from the last ones to the working model's best.
        """
        working, weights = self.family.linearised(self.response, linear)
        working = working - self.offset
        weights = weights * self.weights
        # The mean is taken out, so that sums of squares keep their digits.
        centre = np.average(working, weights=weights)
        products = self.design.products(working - centre, weights)
        scale = 1.0 if self.family.known_scale else None
        skew = np.zeros_like(products.totals)
        if self.laplace and last:
            scale = scale or self._deviance_scale(linear, last)
            skew = scale * self._skew(linear, weights, last)
        problem = Problem(self.design.layout, products, self.unpenalised, scale, self.reml, skew)
        solution, peaked = problem.search() if wide else problem.climb(last.log_sp if last else problem.balance)
        if last and step < 1:
            solution = problem.solve(last.log_sp + step * (solution.log_sp - last.log_sp))
        solution.coefficients[0] += centre
        return solution, peaked

    def _linear(self, coefficients: Array) -> Array:
        return self.design.multiply(coefficients) + self.offset

    def _skew(self, linear: Array, weights: Array, last: Solution) -> Array:
        """A working model takes its weights as fixed. Adding their effect makes its fixed point the Laplace fit."""
        variances = self.design.row_variances(last.integrated.root, last.integrated.blocks)
        return self.design.totals(variances * weights * (0.5 - self.family.mean(linear)))

    def _deviance_scale(self, linear: Array, last: Solution) -> float:
        """The scale at which the Laplace approximation peaks (Wood 2011). It sets the smoothness, not the errors."""
        mean = self.family.mean(linear)
        deviances = 2 * (special.rel_entr(self.response, mean) + special.rel_entr(1 - self.response, 1 - mean))
        penalised = self.weights @ deviances + last.precision @ last.coefficients**2
        freedom = max(np.count_nonzero(self.weights) - len(self.unpenalised), 1)
        return float(max(penalised / freedom, 1e-12 * self.weights.mean()))

    def _pearson_scale(self, solution: Solution) -> float:
        """A fitted share far past zero's or one's stand-in has next to no variance, and would swamp the sum."""
        mean = np.clip(self.family.mean(self._linear(solution.coefficients)), NEARLY_ZERO, 1 - NEARLY_ZERO)
        edf = len(self.unpenalised) + np.sum((1 - solution.shrinkage)[solution.precision > 0])
        squares = float(self.weights @ ((self.response - mean) ** 2 / self.family.variance(mean)))
        return float(max(squares, 1e-200) / max(np.count_nonzero(self.weights) - edf, 1e-3))

    def _shortened(self, before: Array, linear: Array, proposed: Solution) -> Solution:
        """Halves a step until it no longer raises the penalised deviance."""

        def deviance(coefficients: Array, at: Array) -> float:
            return float(self.weights @ self.family.misfit(self.response, at) + proposed.precision @ coefficients**2)

        start = deviance(before, linear)
        coefficients = proposed.coefficients
        for _ in range(_MOST_HALVINGS):
            if deviance(coefficients, self._linear(coefficients)) <= start + 1e-9 * abs(start):
                break
            coefficients = (coefficients + before) / 2
        return replace(proposed, coefficients=coefficients)
