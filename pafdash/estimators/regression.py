"""Ordinary least squares, with Student's t intervals."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from pafdash.estimators.contract import Array


@dataclass(frozen=True)
class Regression:
    coefficients: Array
    covariance: Array
    residuals: Array
    freedom: int
    identifiable: bool

    @property
    def t_95(self) -> float:
        return float(special.stdtrit(self.freedom, 0.975))

    def error(self, weights: ArrayLike) -> Array:
        """The standard error of each row of `weights` times the coefficients."""
        rows = np.atleast_2d(weights)
        errors: Array = np.sqrt(np.maximum(np.einsum("ij,jk,ik->i", rows, self.covariance, rows), 0))
        return errors

    def predict(self, weights: ArrayLike) -> tuple[Array, Array, Array]:
        """Estimates, then their lower and upper 95% limits."""
        estimate = np.atleast_2d(weights) @ self.coefficients
        margin = self.t_95 * self.error(weights)
        return estimate, estimate - margin, estimate + margin

    def coefficient(self, position: int) -> tuple[float, float, float]:
        estimate, lower, upper = self.predict(np.eye(len(self.coefficients))[position])
        return float(estimate[0]), float(lower[0]), float(upper[0])

    def p_value(self, position: int) -> float:
        """Two-sided, against a coefficient of zero."""
        t = self.coefficients[position] / np.sqrt(self.covariance[position, position])
        return float(2 * special.stdtr(self.freedom, -abs(t)))


def least_squares(design: Array, response: Array) -> Regression:
    """`design` has shape (rows, coefficients), and `response` (rows,). Aliased columns clear `identifiable`."""
    scale = np.sqrt((design**2).sum(axis=0))
    scale[scale == 0] = 1
    # Columns are scaled so that tonnes and fractions in one model do not pass for a lack of information.
    scaled = design / scale
    cross = scaled.T @ scaled
    rank = int(np.linalg.matrix_rank(cross, rtol=1e-11))
    inverse = np.linalg.pinv(cross, rtol=1e-11)
    coefficients = inverse @ (scaled.T @ response) / scale
    residuals = response - design @ coefficients
    freedom = len(response) - rank
    variance = residuals @ residuals / freedom if freedom else np.nan
    return Regression(
        coefficients,
        variance * inverse / np.outer(scale, scale),
        residuals,
        freedom,
        rank == len(scale) and freedom > 0,
    )


def clustered_errors(model: Regression, design: Array, clusters: NDArray[np.intp]) -> Array:
    """Each coefficient's standard error where a cluster's rows may be alike (Liang and Zeger 1986).

    `clusters` numbers each row's cluster from 0. With few clusters the sandwich can be far too small, so no error is
    put below the one for independent rows.
    """
    count = int(clusters.max()) + 1
    scores = np.array([np.bincount(clusters, column * model.residuals, count) for column in design.T])
    inverse = model.covariance * model.freedom / (model.residuals @ model.residuals)
    variances = ((inverse @ scores) ** 2).sum(axis=1) * count / max(count - design.shape[1], 1)
    errors: Array = np.sqrt(np.fmax(variances, model.covariance.diagonal()))
    return errors


def with_intercept(x: ArrayLike) -> Array:
    return np.column_stack([np.ones(np.size(x)), x])


def straight_line(x: Array, y: Array) -> Regression:
    """The coefficients are the intercept, then the slope."""
    return least_squares(with_intercept(x), y)
