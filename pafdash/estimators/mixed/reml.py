"""Restricted maximum likelihood for a Gaussian model with diagonal penalties, from its cross-products alone.

The criterion and its derivatives are those of Wood (2011). `log_sp` holds the log of each smoothing parameter.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.design import Layout, Products
from pafdash.estimators.mixed.terms import Codes

_REACH = 22.0  # how far a log smoothing parameter may go from where penalty and data weigh the same
_STARTS = (0, -6, 4)  # from that same point
_LONGEST_STEP = 4.0
_MOST_STEPS = 80
# Gradients of −2 log likelihood: one that counts as zero, and one that will do when no step gains anything.
_LEVEL = 1e-5
_NEARLY_LEVEL = 0.02
_ROUNDING = 1e-13  # of the criterion


@dataclass(frozen=True)
class Inverse:
    """The inverse of the penalised cross-products: root × rootᵀ, plus a block for each group."""

    root: Array  # (coefficients, at most the shared columns)
    blocks: Array  # (groups, per_group, per_group), for the last coefficients

    @property
    def diagonal(self) -> Array:
        diagonal: Array = np.einsum("ij,ij->i", self.root, self.root)
        self._grouped(diagonal)[:] += np.einsum("gii->gi", self.blocks)
        return diagonal

    def times(self, vectors: Array) -> Array:
        """The inverse times each of these (..., coefficients) vectors."""
        product = vectors @ self.root @ self.root.T
        self._grouped(product)[:] += np.einsum("gij,...gj->...gi", self.blocks, self._grouped(vectors))
        return product

    def traces(self, diagonals: Array) -> Array:
        """tr(inverse × Sⱼ × inverse × Sₖ) for each pair of diagonal matrices, given as (penalties, coefficients)."""
        scaled_roots = [self.root[row > 0] * np.sqrt(row[row > 0, None]) for row in diagonals]
        folded = np.array([root.T @ root for root in scaled_roots])
        group_roots = self._grouped(self.root.T)
        within_groups = self.blocks * (self.blocks + 2 * np.einsum("rgi,rgj->gij", group_roots, group_roots))
        grouped = self._grouped(diagonals)
        return np.asarray(
            np.einsum("jab,kab->jk", folded, folded) + np.einsum("jga,gab,kgb->jk", grouped, within_groups, grouped)
        )

    def _grouped(self, vectors: Array) -> Array:
        """A view of the groups' coefficients: (..., coefficients) → (..., groups, per_group)."""
        groups, per_group, _ = self.blocks.shape
        first = len(self.root) - groups * per_group
        return vectors[..., first:].reshape(*vectors.shape[:-1], groups, per_group)


@dataclass(frozen=True)
class Solution:
    """The fit at given smoothing parameters. Its covariance is scale × inverse."""

    log_sp: Array
    criterion: float  # −2 log likelihood, less a constant
    gradient: Array  # of the criterion, in `log_sp`
    coefficients: Array
    scale: float
    inverse: Inverse
    integrated: Inverse  # the same under REML; otherwise with the unpenalised coefficients taken as known
    precision: Array  # the sum of the penalties on each coefficient

    @property
    def shrinkage(self) -> Array:
        """One less each coefficient's effective degrees of freedom."""
        return self.precision * self.inverse.diagonal


@dataclass(frozen=True)
class Problem:
    """One weighted linear model, whose smoothing parameters are to be found."""

    layout: Layout
    products: Products
    unpenalised: Codes  # without aliased columns, which stay at zero
    scale: float | None  # None to estimate it
    restricted: bool
    skew: Array  # half the slope of the log determinant in each coefficient, through the weights, × the scale

    def search(self) -> tuple[Solution, bool]:
        """The best of several starts: with few groups, the likelihood can have more than one peak."""
        shifts = _STARTS if self._estimated.any() else _STARTS[:1]
        found = [self.climb(self.balance + shift * self._estimated) for shift in shifts]
        return min(found, key=lambda each: each[0].criterion + (0 if each[1] else 1e-3))

    def climb(self, start: Array) -> tuple[Solution, bool]:
        """Newton's method on the log smoothing parameters. Also says whether it reached a peak."""
        at = self.solve(start)
        for _ in range(_MOST_STEPS):
            least, most = self._bounds
            held = np.where(at.gradient > 0, at.log_sp <= least, at.log_sp >= most)
            moving = np.flatnonzero(self._estimated & ~held & (np.abs(at.gradient) > _LEVEL))
            if not len(moving):
                return at, True
            step = self._newton_step(at, moving)
            if -at.gradient @ step < _ROUNDING * abs(at.criterion):  # too small a gain for a line search to see
                return self.solve(at.log_sp + step), True
            better = self._line_search(at, step)
            if better is None:
                return at, bool(np.abs(at.gradient[moving]).max() < _NEARLY_LEVEL)
            at = better
        return at, False

    @cached_property
    def balance(self) -> Array:
        """The log smoothing parameters at which each penalty weighs as much as the data, whatever the units."""
        information = np.append(np.diag(self.products.xx), np.einsum("gii->gi", self.products.zz))
        found = []
        for penalty in self.layout.penalties:
            used = (penalty > 0) & (information > 0)
            found.append(np.log(information[used] / penalty[used]).mean() if used.any() else 0.0)
        return np.where(self._estimated, found, np.log(np.maximum(self.layout.fixed_sp, 1e-12)))

    @property
    def _bounds(self) -> tuple[Array, Array]:
        return self.balance - _REACH, self.balance + _REACH

    @property
    def _estimated(self) -> NDArray[np.bool_]:
        return np.asarray(np.isnan(self.layout.fixed_sp))

    @property
    def _freedom(self) -> int:
        return max(self.products.count - self.restricted * len(self.unpenalised), 1)

    @cached_property
    def _ordered(self) -> tuple[Codes, Array, Array]:
        """The shared columns in use, with their XᵀWX and ZᵀWX.

        Penalised ones come first, so that the Cholesky factor's leading block serves plain maximum likelihood.
        """
        order = np.append(np.flatnonzero(self.layout.penalised), self.unpenalised)
        return order, self.products.xx[np.ix_(order, order)], self.products.zx.take(order, axis=2)

    def _factorise(self, precision: Array) -> tuple[Inverse, Inverse, float]:
        """Eliminates the grouped columns, one small block for each group, and factorises what is left.

        Gives the whole inverse, then the inverse and log determinant for the coefficients that are integrated out.
        """
        layout = self.layout
        order, xx, zx = self._ordered
        group_precision = precision[layout.shared :].reshape(layout.groups, layout.per_group, 1)
        group_inverse, log_determinant = _invert_blocks(self.products.zz + group_precision * np.eye(layout.per_group))
        eliminated = np.einsum("gij,gjc->gic", group_inverse, zx).reshape(-1, len(order))
        complement = xx + np.diag(precision[order]) - zx.reshape(eliminated.shape).T @ eliminated
        column_size = np.sqrt(np.abs(np.diag(complement)))
        cholesky = np.linalg.cholesky(complement / np.outer(column_size, column_size))
        root = np.zeros((len(precision), len(order)))
        root[order] = np.linalg.inv(cholesky).T / column_size[:, None]
        root[layout.shared :] = eliminated @ -root[order]
        integrated = len(order) - (0 if self.restricted else len(self.unpenalised))
        log_determinant += 2 * np.log(np.diag(cholesky) * column_size)[:integrated].sum()
        return Inverse(root, group_inverse), Inverse(root[:, :integrated], group_inverse), log_determinant

    def solve(self, log_sp: Array) -> Solution:
        """The fit at these smoothing parameters, or at the nearest that are within reach."""
        sums = self.products
        log_sp = np.clip(log_sp, *self._bounds)
        penalties = np.exp(log_sp)[:, None] * self.layout.penalties
        precision = penalties.sum(axis=0)
        inverse, integrated, log_determinant = self._factorise(precision)
        totals = sums.totals - self.skew
        skewed = inverse.times(totals)
        correction = integrated.times(self.skew)
        misfit = sums.yy - float(totals @ skewed) + float(self.skew @ correction)
        scale = self.scale or max(misfit, 1e-13 * sums.yy, 1e-200) / self._freedom
        penalised = precision > 0
        criterion = misfit / scale if self.scale else self._freedom * np.log(scale)
        criterion += log_determinant - np.log(precision[penalised]).sum()
        pull = (skewed**2 - correction**2) / scale + integrated.diagonal
        gradient = penalties[:, penalised] @ (pull[penalised] - 1 / precision[penalised])
        return Solution(log_sp, criterion, gradient, skewed + correction, scale, inverse, integrated, precision)

    def hessian(self, at: Solution) -> Array:
        """The criterion's second derivatives in `log_sp`, term by term."""
        penalties = np.exp(at.log_sp)[:, None] * self.layout.penalties
        correction = at.integrated.times(self.skew)
        skewed = at.coefficients - correction
        pulls = penalties * skewed
        skew_pulls = penalties * correction
        shares = penalties / np.where(at.precision > 0, at.precision, 1)
        hessian: Array = np.diag(at.gradient) + shares @ shares.T - at.integrated.traces(penalties)
        hessian -= 2 * pulls @ at.inverse.times(pulls).T / at.scale
        hessian += 2 * skew_pulls @ at.integrated.times(skew_pulls).T / at.scale
        if self.scale is None:
            misfit_slopes = pulls @ skewed / at.scale
            hessian -= np.outer(misfit_slopes, misfit_slopes) / self._freedom
        return hessian

    def _newton_step(self, at: Solution, moving: Codes) -> Array:
        """Downhill along each of the Hessian's directions, even where it curves the wrong way."""
        curvatures, directions = np.linalg.eigh(self.hessian(at)[np.ix_(moving, moving)])
        along = -(at.gradient[moving] @ directions) / np.maximum(np.abs(curvatures), 1e-9)
        step = np.zeros(len(at.log_sp))
        step[moving] = directions @ np.clip(along, -_LONGEST_STEP, _LONGEST_STEP)
        return step

    def _line_search(self, at: Solution, step: Array) -> Solution | None:
        for share in 0.5 ** np.arange(12):
            try:
                trial = self.solve(at.log_sp + share * step)
            except np.linalg.LinAlgError:
                continue
            if trial.criterion < at.criterion:
                return trial
        return None


def _invert_blocks(blocks: Array) -> tuple[Array, float]:
    """With the sum of their log determinants."""
    if blocks.shape[1] <= 1:
        return 1 / blocks, float(np.log(blocks).sum())
    size = np.sqrt(np.einsum("gii->gi", blocks))
    sizes = size[:, :, None] * size[:, None, :]
    return np.linalg.inv(blocks / sizes) / sizes, float(np.linalg.slogdet(blocks)[1].sum())
