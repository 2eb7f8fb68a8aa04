"""Penalised iteratively reweighted least squares, with REML on each working model (Breslow and Clayton 1993)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.design import ModelMatrix, aliases, lay_out
from pafdash.estimators.mixed.families import BINOMIAL, GAUSSIAN, Family
from pafdash.estimators.mixed.model import MixedModel
from pafdash.estimators.mixed.reml import Problem, Solution
from pafdash.estimators.mixed.terms import Codes, Data, Term

_MOST_ROUNDS = 60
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
    laplace: bool = False  # for a binomial, the one family here whose likelihood is fully known

    def run(self, progress: Callable[[float], object]) -> tuple[Solution, bool]:
        linear = self.family.start(self.response, self.weights)
        solution, converged = self._round(linear, None, wide=self.family.link == "identity")
        if self.family.link != "identity":
            solution, converged = self._iterate(solution, linear, progress)
        if converged and self.family == BINOMIAL and len(solution.log_sp):
            linear = self.design.multiply(solution.coefficients) + self.offset
            solution, converged = replace(self, laplace=True)._iterate(solution, linear, lambda _share_done: None)
        return solution, converged

    def _iterate(self, solution: Solution, linear: Array, progress: Callable[[float], object]) -> tuple[Solution, bool]:
        searched = False
        peaked = False
        for done in range(_MOST_ROUNDS):
            progress(1 - 0.7 ** (done + 1))
            before = linear
            linear = self.design.multiply(solution.coefficients) + self.offset
            change = np.abs(linear - before)[self.weights > 0].max()
            if searched and change < _SETTLED:
                return solution, peaked
            # Once the weights have nearly settled, one wide search makes sure that this peak is the highest.
            wide = not searched and change < 0.01
            try:
                proposed, peaked = self._round(linear, solution, wide)
            except np.linalg.LinAlgError:
                break
            solution = proposed if self.laplace else self._shortened(solution.coefficients, linear, proposed)
            searched = searched or wide
        return solution, False

    def _round(self, linear: Array, last: Solution | None, wide: bool) -> tuple[Solution, bool]:
        """Solves the working model at this linear predictor: from several starts if `wide`, or else from the last."""
        working, weights = self.family.linearised(self.response, linear)
        working = working - self.offset
        weights = weights * self.weights
        # The mean is taken out, so that sums of squares keep their digits.
        centre = np.average(working, weights=weights)
        products = self.design.products(working - centre, weights)
        skew = self._skew(linear, weights, last) if self.laplace and last else np.zeros_like(products.totals)
        problem = Problem(self.design.layout, products, self.unpenalised, self.family.known_scale, self.reml, skew)
        solution, peaked = problem.search() if wide else problem.climb(last.log_sp if last else problem.balance)
        solution.coefficients[0] += centre
        return solution, peaked

    def _skew(self, linear: Array, weights: Array, last: Solution) -> Array:
        """A working model takes its weights as fixed. Adding their effect makes its fixed point the Laplace fit."""
        variances = self.design.row_variances(last.integrated.root, last.integrated.blocks)
        return self.design.totals(variances * weights * (0.5 - self.family.mean(linear)))

    def _shortened(self, before: Array, linear: Array, proposed: Solution) -> Solution:
        """Halves a step until it no longer raises the penalised deviance."""

        def deviance(coefficients: Array, at: Array) -> float:
            return float(self.weights @ self.family.misfit(self.response, at) + proposed.precision @ coefficients**2)

        start = deviance(before, linear)
        coefficients = proposed.coefficients
        for _ in range(8):
            if deviance(coefficients, self.design.multiply(coefficients) + self.offset) <= start + 1e-9 * abs(start):
                break
            coefficients = (coefficients + before) / 2
        return replace(proposed, coefficients=coefficients)
