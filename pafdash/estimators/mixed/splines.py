"""Spline bases of one covariate (Wood 2017, chapter 5), turned so that their penalties are diagonal."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array

_MOST_KNOTS = 400


@dataclass(frozen=True)
class Spline:
    at: Callable[[Array], Array]  # values → one row each
    penalty: Array  # the diagonal; zero for a constant or a straight line


def thin_plate(values: Array, counts: Array, k: int) -> Spline:
    """Wood's (2003) thin-plate regression spline, which sums to zero over the data. `values` are distinct."""
    k = min(k, len(values))
    if k < 3:
        return _straight(values, counts, centred=True)
    centre = np.average(values, weights=counts)
    span = np.ptp(values)
    knots = (np.quantile(values, np.linspace(0, 1, min(len(values), _MOST_KNOTS))) - centre) / span
    energy = np.abs(knots[:, None] - knots) ** 3
    sizes, shapes = np.linalg.eigh(energy)
    leading = shapes[:, np.argsort(-np.abs(sizes))[:k]]
    wiggles = leading @ _orthogonal_to(leading.T @ np.column_stack([np.ones(len(knots)), knots]))

    def raw(x: Array) -> Array:
        scaled = (x - centre) / span
        parts = np.array_split(scaled, len(scaled) // 5000 + 1)
        curves = np.vstack([np.abs(part[:, None] - knots) ** 3 @ wiggles for part in parts])
        return np.column_stack([curves, np.ones(len(x)), scaled])

    rows = raw(values)
    size = np.sqrt(np.average(rows**2, axis=0, weights=counts))
    penalty = np.zeros((k, k))
    penalty[:-2, :-2] = wiggles.T @ energy @ wiggles / np.outer(size[:-2], size[:-2])
    # mgcv's scaling, so that a published smoothing parameter means the same here.
    penalty *= np.linalg.norm(rows / size, np.inf) ** 2 / np.linalg.norm(penalty, 1)
    return _diagonalised(lambda x: raw(x) / size, penalty, counts @ rows / size)


def cubic(values: Array, counts: Array, k: int, centred: bool) -> Spline:
    """A natural cubic spline, written in terms of its heights at k knots. Unless centred, column 0 is constant."""
    k = min(k, len(values))
    if k < 3:
        return _straight(values, counts, centred)
    knots = np.quantile(values, np.linspace(0, 1, k))
    gaps = np.diff(knots)
    differences = np.diff(np.diff(np.eye(k), axis=0) / gaps[:, None], axis=0)
    overlap = np.diag((gaps[:-1] + gaps[1:]) / 3) + np.diag(gaps[1:-1] / 6, 1) + np.diag(gaps[1:-1] / 6, -1)
    bends = np.linalg.solve(overlap, differences)

    def raw(x: Array) -> Array:
        from scipy.interpolate import CubicSpline

        curve = CubicSpline(knots, np.eye(k), bc_type="natural")
        inside = np.clip(x, knots[0], knots[-1])
        return np.asarray(curve(inside) + (x - inside)[:, None] * curve(inside, 1))

    penalty = differences.T @ bends
    penalty /= np.linalg.norm(penalty, 2)
    if centred:
        return _diagonalised(raw, penalty, counts @ raw(values))
    varying = _diagonalised(raw, penalty, np.ones(k))
    return Spline(lambda x: np.column_stack([np.full(len(x), k**-0.5), varying.at(x)]), np.append(0, varying.penalty))


def _straight(values: Array, counts: Array, centred: bool) -> Spline:
    """What is left of a smooth with only one or two distinct values: nothing, or a line."""
    centre = np.average(values, weights=counts)
    span = np.ptp(values) or 1.0
    powers = np.arange(int(centred), min(len(values), 2))
    return Spline(lambda x: ((x[:, None] - centre) / span) ** powers, np.zeros(len(powers)))


def _orthogonal_to(columns: Array) -> Array:
    return np.linalg.qr(columns, mode="complete")[0][:, columns.shape[1] :]


def _diagonalised(raw: Callable[[Array], Array], penalty: Array, constraint: Array) -> Spline:
    """The constraint takes out the constant, which leaves the straight line as the one shape with no penalty."""
    free = _orthogonal_to(constraint[:, None])
    sizes, shapes = np.linalg.eigh(free.T @ penalty @ free)
    turn = free @ shapes
    return Spline(lambda x: raw(x) @ turn, np.append(0, sizes[1:]))
