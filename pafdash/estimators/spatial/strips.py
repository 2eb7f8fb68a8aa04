"""Factors the Hessian of the fields and year effects: block tridiagonal by strip of cells, with a narrow border."""

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.spatial.fields import EffectCovariance, FieldPriors
from pafdash.estimators.spatial.grid import Grid

_SMALL = 24


def _inverse_and_log_determinant(matrix: Array) -> tuple[Array, float]:
    """Raises `LinAlgError` unless the symmetric matrix is positive definite."""
    inverse_root = _inverse_root(matrix)
    log_determinant = -2 * float(np.log(inverse_root.diagonal()).sum())
    if not np.isfinite(log_determinant):
        raise np.linalg.LinAlgError
    return inverse_root.T @ inverse_root, log_determinant


def _inverse_root(matrix: Array) -> Array:
    """The inverse of Cholesky's factor, by halves.

    SciPy has routines for this, but brings its own BLAS. Alternating between the two sets their threads against each
    other, which made a fit fifty times slower.
    """
    if len(matrix) <= _SMALL:
        return np.asarray(np.linalg.inv(np.linalg.cholesky(matrix)))
    half = len(matrix) // 2
    inverse = np.zeros(matrix.shape)
    first = _inverse_root(matrix[:half, :half])
    below = matrix[half:, :half] @ first.T
    second = _inverse_root(matrix[half:, half:] - below @ below.T)
    inverse[:half, :half] = first
    inverse[half:, half:] = second
    inverse[half:, :half] = -second @ (below @ first)
    return inverse


class StripFactor:
    """`curvature` is cells × years × 2 × 2: each season's, in its log density and log catchability."""

    def __init__(self, grid: Grid, priors: FieldPriors, curvature: Array) -> None:
        self._grid = grid
        self._between = priors.between
        self._size = len(priors.between)
        cells = len(grid)
        years = np.arange(self._size - 1)
        by_density = curvature[..., 0, 0]
        by_both = curvature[..., 0, 1]
        by_q = curvature[..., 1, 1]
        own = np.tile(priors.within, (cells, 1, 1))
        own[:, years, years] += by_density
        own[:, years, -1] = own[:, -1, years] = by_both
        own[:, -1, -1] += by_q.sum(axis=1)
        self._inverses: list[Array] = []  # of each strip's block, once those before it are eliminated
        self._gains: list[Array] = []  # the next strip's link to it, times that inverse
        self.log_determinant = 0.0
        for place in range(len(grid.strips)):
            self._eliminate(place, own)

        # The year effects touch every cell, so they are eliminated last. The first year has none.
        border = np.zeros((cells, self._size, len(years) - 1))
        border[:, years[1:], years[:-1]] = by_both[:, 1:]
        border[:, -1] = by_q[:, 1:]
        self._border = self._solve_strips(border)
        corner = priors.walk + np.diag(border[:, -1].sum(axis=0))
        corner -= np.tensordot(border, self._border, ((0, 1), (0, 1)))
        self._year_covariance, log_determinant = _inverse_and_log_determinant(corner)
        self.log_determinant += log_determinant

    def _eliminate(self, place: int, own: Array) -> None:
        strip = self._grid.strips[place]
        laplacian = self._grid.laplacian[strip, strip]
        count = len(laplacian)
        rows, columns = np.nonzero(laplacian)
        if place:
            self._gains.append(self._linked(place, self._inverses[-1]))
            block = -self._linked(place, self._gains[-1].T)
        else:
            block = np.zeros((count * self._size,) * 2)
        by_cell = block.reshape(count, self._size, count, self._size)
        by_cell[rows, :, columns] += laplacian[rows, columns, None, None] * self._between
        by_cell[np.arange(count), :, np.arange(count)] += own[strip]
        inverse, log_determinant = _inverse_and_log_determinant(block)
        self._inverses.append(inverse)
        self.log_determinant += log_determinant

    def _link(self, place: int) -> Array:
        return self._grid.laplacian[self._grid.strips[place], self._grid.strips[place - 1]]

    def _linked(self, place: int, matrix: Array) -> Array:
        """The block that links a strip to the last, times a matrix. It is a Kronecker product, so is never formed."""
        link = self._link(place)
        by_cell = (link @ matrix.reshape(link.shape[1], -1)).reshape(len(link), self._size, -1)
        return (self._between @ by_cell).reshape(-1, matrix.shape[1])

    def _solve_strips(self, fields: Array) -> Array:
        parts = [fields[strip].reshape(-1, fields.shape[2]) for strip in self._grid.strips]
        for place, gain in enumerate(self._gains):
            parts[place + 1] = parts[place + 1] - gain @ parts[place]
        parts = [inverse @ part for inverse, part in zip(self._inverses, parts, strict=True)]
        for place in reversed(range(len(self._gains))):
            parts[place] -= self._gains[place].T @ parts[place + 1]
        return np.concatenate(parts).reshape(fields.shape)

    def solve(self, fields: Array, years: Array) -> tuple[Array, Array]:
        """The inverse times right-hand sides, which are split as in `Effects` and run along the last axis."""
        border = self._border.reshape(-1, len(years))
        years = self._year_covariance @ (years - border.T @ fields.reshape(len(border), -1))
        return self._solve_strips(fields) - (border @ years).reshape(fields.shape), years

    def covariance(self) -> EffectCovariance:
        """The inverse, only where the Hessian is not zero, by Takahashi's recursion from the last strip."""
        grid = self._grid
        size = self._size
        own = np.empty((len(grid), size, size))
        rough = np.zeros((size, size))
        block = self._inverses[-1]
        for place, strip in reversed(list(enumerate(grid.strips))):
            if place < len(self._gains):
                across = block @ self._gains[place]
                block = self._inverses[place] + self._gains[place].T @ across
                linked = self._weighted_sum(self._link(place + 1), across)
                rough -= linked + linked.T
            own[strip] = np.einsum("iaib->iab", block.reshape(-1, size, len(block) // size, size))
            rough += self._weighted_sum(grid.laplacian[strip, strip], block)
        with_years = -self._border @ self._year_covariance
        own -= with_years @ self._border.mT
        rough -= np.tensordot(with_years, np.tensordot(grid.laplacian, self._border, 1), ((0, 2), (0, 2)))
        return EffectCovariance(own, rough, with_years, self._year_covariance)

    def _weighted_sum(self, weights: Array, block: Array) -> Array:
        rows, columns = np.nonzero(weights)
        by_cell = block.reshape(len(weights), self._size, -1, self._size)
        total: Array = np.einsum("p,pab->ab", weights[rows, columns], by_cell[rows, :, columns])
        return total
