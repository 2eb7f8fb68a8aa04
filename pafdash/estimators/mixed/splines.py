"""Spline bases of one covariate (Wood 2017, chapter 5), rotated so that their penalties are diagonal.

Each function takes the covariate's distinct `values`, in order, and the `counts` of rows that have each one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array

_MOST_KNOTS = 400
_ROWS_AT_ONCE = 5000  # bounds the memory that the distances to the knots take


@dataclass(frozen=True)
class Spline:
    at: Callable[[Array], Array]  # (n,) values of the covariate → (n, columns)
    penalty: Array  # (columns,), the diagonal; zero for a constant or a straight line


def thin_plate(values: Array, counts: Array, k: int) -> Spline:
    """A thin-plate regression spline (Wood 2003; 2017, section 5.5.1), which is mgcv's `s(x, k=k)`.

    The full spline is a straight line plus a multiple of |x − knot|³ for each knot. This one keeps the k leading
    eigenvectors of those distances. It sums to zero over the data, so it has k − 1 columns.
    """
    k = min(k, len(values))
    if k < 3:
        return _straight(values, counts, centred=True)
    centre = np.average(values, weights=counts)
    span = np.ptp(values)
    knots = (_even_knots(values, _MOST_KNOTS) - centre) / span

    def distances(scaled: Array) -> Array:
        return np.asarray(np.abs(scaled[:, None] - knots) ** 3)

    bending_energy = distances(knots)
    eigenvalues, eigenvectors = np.linalg.eigh(bending_energy)
    leading = eigenvectors[:, np.argsort(-np.abs(eigenvalues))[:k]]
    # The energy is finite only for multiples that are orthogonal to every straight line.
    lines = np.vander(knots, 2, increasing=True)
    wiggles = leading @ _orthogonal_to(leading.T @ lines)

    def unscaled_columns(x: Array) -> Array:
        scaled = (x - centre) / span
        batches = np.array_split(scaled, len(scaled) // _ROWS_AT_ONCE + 1)
        curves = np.vstack([distances(batch) @ wiggles for batch in batches])
        return np.hstack([curves, np.vander(scaled, 2, increasing=True)])

    # Columns and penalty are scaled as in mgcv, so that a published smoothing parameter means the same here.
    columns = unscaled_columns(values)
    column_rms = np.sqrt(np.average(columns**2, axis=0, weights=counts))
    columns /= column_rms
    penalty = np.pad(wiggles.T @ bending_energy @ wiggles, (0, 2)) / np.outer(column_rms, column_rms)
    penalty *= np.linalg.norm(columns, np.inf) ** 2 / np.linalg.norm(penalty, 1)
    return _diagonalised(lambda x: unscaled_columns(x) / column_rms, penalty, counts @ columns)


def cubic(values: Array, counts: Array, k: int, centred: bool) -> Spline:
    """A natural cubic spline, by its heights at k knots (Wood 2017, section 5.3.1), which is mgcv's `bs="cr"`.

    If `centred`, it sums to zero over the data and has k − 1 columns. Otherwise it has k, and the first is constant.
    """
    from scipy.interpolate import CubicSpline

    k = min(k, len(values))
    if k < 3:
        return _straight(values, counts, centred)
    knots = _even_knots(values, k)
    curves = CubicSpline(knots, np.eye(k), bc_type="natural")

    def columns(x: Array) -> Array:
        """Beyond the outer knots, each curve goes on in a straight line."""
        inside = np.clip(x, knots[0], knots[-1])
        return np.asarray(curves(inside) + (x - inside)[:, None] * curves(inside, 1))

    # The integral of the squared second derivative is Dᵀ B⁻¹ D, for second differences D and overlaps B.
    gaps = np.diff(knots)
    slopes = np.diff(np.eye(k), axis=0) / gaps[:, None]
    differences = np.diff(slopes, axis=0)
    beside = np.diag(gaps[1:-1] / 6, 1)
    overlaps = np.diag((gaps[:-1] + gaps[1:]) / 3) + beside + beside.T
    penalty = differences.T @ np.linalg.solve(overlaps, differences)
    penalty /= np.linalg.norm(penalty, 2)
    if centred:
        return _diagonalised(columns, penalty, counts @ columns(values))
    varying = _diagonalised(columns, penalty, np.ones(k))
    return Spline(lambda x: np.insert(varying.at(x), 0, k**-0.5, axis=1), np.append(0, varying.penalty))


def _even_knots(values: Array, most: int) -> Array:
    return np.quantile(values, np.linspace(0, 1, min(len(values), most)))


def _straight(values: Array, counts: Array, centred: bool) -> Spline:
    """What is left of a smooth with only one or two distinct values: nothing, or a line."""
    centre = np.average(values, weights=counts)
    span = np.ptp(values) or 1.0
    powers = np.arange(int(centred), min(len(values), 2))
    return Spline(lambda x: ((x[:, None] - centre) / span) ** powers, np.zeros(len(powers)))


def _orthogonal_to(columns: Array) -> Array:
    """An orthonormal basis, (n, n − m), of what is orthogonal to these (n, m) columns."""
    complete, _ = np.linalg.qr(columns, mode="complete")
    return complete[:, columns.shape[1] :]


def _diagonalised(columns: Callable[[Array], Array], penalty: Array, constraint: Array) -> Spline:
    """The spline whose coefficients are orthogonal to `constraint`, in the eigenvectors of its penalty.

    The constraint takes out the constant, which leaves the straight line as the one shape with no penalty.
    """
    free = _orthogonal_to(constraint[:, None])
    eigenvalues, eigenvectors = np.linalg.eigh(free.T @ penalty @ free)
    eigenvalues[0] = 0  # the line's, but for rounding
    rotation = free @ eigenvectors
    return Spline(lambda x: columns(x) @ rotation, eigenvalues)
