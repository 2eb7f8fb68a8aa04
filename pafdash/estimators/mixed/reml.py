"""Restricted maximum likelihood for a Gaussian model with diagonal penalties, from its cross-products alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.design import Layout, Products
from pafdash.estimators.mixed.terms import Codes

_REACH = 22.0  # how far a log smoothing parameter may go from where penalty and data weigh the same
_LONGEST_STEP = 4.0
_MOST_STEPS = 80
_NUDGE = 1e-3
_LEVEL = 1e-5
_NEARLY_LEVEL = 0.02  # gradients of −2 log likelihood


@dataclass(frozen=True)
class Inverse:
    """The inverse of the penalised cross-products: root × rootᵀ, plus a block for each group."""

    root: Array  # a row for every coefficient
    blocks: Array

    @property
    def diagonal(self) -> Array:
        diagonal: Array = np.einsum("ij,ij->i", self.root, self.root)
        own = np.einsum("gii->gi", self.blocks).ravel()
        diagonal[len(diagonal) - len(own) :] += own
        return diagonal

    def times(self, vector: Array) -> Array:
        product = self.root @ (vector @ self.root)
        shape = self.blocks.shape[:2]
        first = len(vector) - shape[0] * shape[1]
        product[first:] += np.einsum("gij,gj->gi", self.blocks, vector[first:].reshape(shape)).ravel()
        return product


@dataclass(frozen=True)
class Solution:
    """The fit at given smoothing parameters. Its covariance is scale × inverse."""

    log_sp: Array
    criterion: float  # −2 log likelihood, less a constant
    gradient: Array
    coefficients: Array
    scale: float
    inverse: Inverse
    integrated: Inverse  # the same under REML; otherwise with the unpenalised coefficients taken as known
    precision: Array

    @property
    def shrinkage(self) -> Array:
        """One less each coefficient's effective degrees of freedom."""
        return self.precision * self.inverse.diagonal


@dataclass(frozen=True)
class Problem:
    layout: Layout
    products: Products
    unpenalised: Codes  # without aliased columns, which stay at zero
    known_scale: bool
    restricted: bool
    skew: Array | None = None  # half the slope of the log determinant in each coefficient, through the weights

    @cached_property
    def balance(self) -> Array:
        """The log smoothing parameters at which each penalty weighs as much as the data, whatever the units."""
        information = np.append(np.diag(self.products.xx), np.einsum("gii->gi", self.products.zz))
        found = []
        for penalty in self.layout.penalties:
            used = (penalty > 0) & (information > 0)
            found.append(np.log(information[used] / penalty[used]).mean() if used.any() else 0.0)
        return np.where(self.estimated, found, np.log(np.maximum(self.layout.fixed_sp, 1e-12)))

    @cached_property
    def estimated(self) -> Array:
        return np.asarray(np.isnan(self.layout.fixed_sp))

    @cached_property
    def _order(self) -> Codes:
        """Penalised columns first, so that the Cholesky factor's leading block serves plain maximum likelihood."""
        return np.append(np.flatnonzero(self.layout.penalties[:, : self.layout.shared].any(axis=0)), self.unpenalised)

    def _factorise(self, precision: Array) -> tuple[Inverse, Inverse, float]:
        """Eliminates the grouped columns, one small block for each group, and factorises what is left.

        Gives the whole inverse, then the inverse and log determinant for the coefficients that are integrated out.
        """
        layout = self.layout
        sums = self.products
        order = self._order
        blocks = sums.zz + precision[layout.shared :].reshape(sums.zy.shape)[:, :, None] * np.eye(layout.per_group)
        group_inverse, group_log_determinant = _invert_blocks(blocks)
        zx = sums.zx[:, :, order]
        carried = (group_inverse @ zx).reshape(sums.zy.size, len(order))
        left = sums.xx[np.ix_(order, order)] + np.diag(precision[order]) - zx.reshape(carried.shape).T @ carried
        size = np.sqrt(np.abs(np.diag(left)))
        lower = np.linalg.cholesky(left / np.outer(size, size))
        root = np.zeros((len(precision), len(order)))
        root[order] = np.linalg.inv(lower).T / size[:, None]
        root[layout.shared :] = -carried @ root[order]
        count = len(order) - (0 if self.restricted else len(self.unpenalised))
        log_determinant = group_log_determinant + 2 * np.log(np.diag(lower) * size)[:count].sum()
        return Inverse(root, group_inverse), Inverse(root[:, :count], group_inverse), log_determinant

    def solve(self, log_sp: Array) -> Solution:
        sums = self.products
        weighted = np.exp(log_sp)[:, None] * self.layout.penalties
        precision = weighted.sum(axis=0)
        inverse, integrated, log_determinant = self._factorise(precision)
        totals = np.append(sums.xy, sums.zy) - (0 if self.skew is None else self.skew)
        coefficients = inverse.times(totals)
        misfit = sums.yy - float(totals @ coefficients)
        scale = 1.0
        if not self.known_scale:
            freedom = max(sums.count - (len(self.unpenalised) if self.restricted else 0), 1)
            scale = max(misfit, 1e-13 * sums.yy, 1e-200) / freedom
            misfit = freedom * np.log(scale)
        pull = coefficients**2 / scale + integrated.diagonal
        penalised = precision > 0
        if self.skew is not None:
            back = integrated.times(self.skew)
            coefficients = coefficients + back
            misfit = misfit + float(self.skew @ back)
            pull = pull - back**2
        criterion = misfit + log_determinant - np.log(precision[penalised]).sum()
        gradient = weighted[:, penalised] @ (pull[penalised] - 1 / precision[penalised])
        return Solution(log_sp, criterion, gradient, coefficients, scale, inverse, integrated, precision)

    def search(self) -> tuple[Solution, bool]:
        """The best of several starts: with few groups, the likelihood can have more than one peak."""
        count = len(self.balance)
        shifts = [np.zeros(count), np.full(count, -6.0), np.full(count, 4.0)] if self.estimated.any() else [0.0]
        found = [self.climb(self.balance + shift * self.estimated) for shift in shifts]
        return min(found, key=lambda each: each[0].criterion + (0 if each[1] else 1e-3))

    def climb(self, start: Array) -> tuple[Solution, bool]:
        """Newton's method on the log smoothing parameters. Also says whether it reached a peak."""
        least = self.balance - _REACH
        most = self.balance + _REACH
        at = self.solve(np.clip(start, least, most))
        for _ in range(_MOST_STEPS):
            held = np.where(at.gradient > 0, at.log_sp <= least, at.log_sp >= most)
            moving = np.flatnonzero(self.estimated * ~held * (np.abs(at.gradient) > _LEVEL))
            if not len(moving):
                return at, True
            better = self._line_search(at, self._newton_step(at, moving), least, most)
            if better is None:
                return at, bool(np.abs(at.gradient[moving]).max() < _NEARLY_LEVEL)
            at = better
        return at, False

    def _newton_step(self, at: Solution, moving: Codes) -> Array:
        nudges = _NUDGE * np.eye(len(at.log_sp))[moving]
        hessian = np.array([self.solve(at.log_sp + nudge).gradient - at.gradient for nudge in nudges])[:, moving]
        sizes, directions = np.linalg.eigh((hessian + hessian.T) / (2 * _NUDGE))
        along = -(at.gradient[moving] @ directions) / np.maximum(np.abs(sizes), 1e-9)
        step = np.zeros(len(at.log_sp))
        step[moving] = directions @ np.clip(along, -_LONGEST_STEP, _LONGEST_STEP)
        return step

    def _line_search(self, at: Solution, step: Array, least: Array, most: Array) -> Solution | None:
        for share in 0.5 ** np.arange(12):
            try:
                trial = self.solve(np.clip(at.log_sp + share * step, least, most))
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
