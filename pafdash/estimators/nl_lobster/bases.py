"""The spline bases that the paper's models take from mgcv (Wood 2017, sections 5.3.1, 5.5.1 and 5.6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from pafdash.estimators.contract import Array

_MOST_KNOTS = 200


@dataclass(frozen=True)
class Basis:
    """Columns in which every penalty is diagonal."""

    columns: Callable[[Array], Array]  # of a table of covariates
    penalties: Array  # one row for each


def _natural_splines(knots: Array) -> tuple[Callable[[Array], Array], Array]:
    """Natural cubic splines by their values at the knots, and the integral of their squared second derivative."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    gaps = np.diff(knots)
    bends = spline(knots, 2)
    overlap = np.diag(np.append(gaps, 0) + np.append(0, gaps)) / 3 + (np.diag(gaps, 1) + np.diag(gaps, -1)) / 6

    def values(x: Array) -> Array:
        inside = np.clip(x, knots[0], knots[-1])
        return np.asarray(spline(inside) + (x - inside)[:, None] * spline(inside, 1))

    return values, bends.T @ overlap @ bends


def _diagonal(values: Callable[[Array], Array], penalty: Array, column: int) -> Basis:
    """The first two columns are the straight lines, which go unpenalised."""
    sizes, rotation = np.linalg.eigh(penalty)
    sizes = np.concatenate([[0, 0], sizes[2:] / sizes[-1]])
    return Basis(lambda covariates: values(covariates[:, column]) @ rotation, sizes[None, :])


def cubic(covariates: Array, column: int, size: int) -> Basis:
    """Knots are spread evenly among the distinct values."""
    distinct = np.unique(covariates[:, column])
    knots = np.quantile(distinct, np.linspace(0, 1, min(size, len(distinct))))
    return _diagonal(*_natural_splines(knots), column)


def thin_plate(covariates: Array, column: int, size: int) -> Basis:
    """The leading eigenvectors of the full spline, which has a knot at each distinct value."""
    distinct = np.unique(covariates[:, column])
    if len(distinct) <= size:
        return cubic(covariates, column, size)
    knots = np.quantile(distinct, np.linspace(0, 1, min(len(distinct), _MOST_KNOTS)))
    middle = distinct.mean()
    scale = distinct.std()

    def distances(x: Array) -> Array:
        return np.asarray(np.abs((x[:, None] - knots) / scale) ** 3)

    sizes, vectors = np.linalg.eigh(distances(knots))
    leading = vectors[:, np.argsort(-np.abs(sizes))[:size]]
    bent = leading @ np.linalg.svd(np.vander((knots - middle) / scale, 2).T @ leading)[2][2:].T
    sizes, rotation = np.linalg.eigh(bent.T @ distances(knots) @ bent)
    bent = bent @ rotation
    spread = np.sqrt(np.mean((distances(knots) @ bent) ** 2, axis=0))
    sizes = sizes / spread**2

    def columns(covariates: Array) -> Array:
        x = covariates[:, column]
        return np.hstack([np.vander((x - middle) / scale, 2), distances(x) @ bent / spread])

    return Basis(columns, np.concatenate([[0, 0], sizes / sizes.max()])[None, :])


def tensor(first: Basis, second: Basis) -> Basis:
    def columns(covariates: Array) -> Array:
        return (first.columns(covariates)[:, :, None] * second.columns(covariates)[:, None, :]).reshape(
            len(covariates), -1
        )

    one = first.penalties
    other = second.penalties
    return Basis(columns, np.vstack([np.kron(one, np.ones(other.shape[1])), np.kron(np.ones(one.shape[1]), other)]))


def constant() -> Basis:
    return Basis(lambda covariates: np.ones((len(covariates), 1)), np.zeros((0, 1)))


def line(column: int) -> Basis:
    return Basis(lambda covariates: covariates[:, [column]], np.zeros((0, 1)))


def shrunk_levels(levels: range) -> Basis:
    """An effect for each of these values of the first column, and none for any other."""
    return Basis(lambda covariates: (covariates[:, :1] == np.array(levels)).astype(float), np.ones((1, len(levels))))


def side_by_side(bases: Sequence[Basis]) -> Basis:
    def beside(one: Array, other: Array) -> Array:
        return np.block([[one, np.zeros((len(one), other.shape[1]))], [np.zeros((len(other), one.shape[1])), other]])

    penalties = reduce(beside, [basis.penalties for basis in bases])
    return Basis(
        lambda covariates: np.hstack([basis.columns(covariates) for basis in bases]), penalties[penalties.any(axis=1)]
    )
