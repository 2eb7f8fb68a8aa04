"""The terms of a model, and the columns that each one adds to it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array
from pafdash.estimators.mixed.splines import cubic, thin_plate

Codes: TypeAlias = NDArray[np.intp]


class Data(Protocol):
    def __getitem__(self, name: str, /) -> Any: ...


@dataclass(frozen=True)
class Block:
    """A term's columns, with each distinct row held once: row i is `distinct[index[i]] * times[i]`.

    Without `distinct`, the columns mark levels, and an index of `size` or more is a level that the fit never saw.
    """

    index: Codes
    size: int
    distinct: Array | None = None
    times: Array | None = None

    def scaled(self, values: Array) -> Array:
        """One value for each row, multiplied by `times`."""
        return values if self.times is None else values * self.times

    def multiply(self, coefficients: Array) -> Array:
        """The columns times their coefficients: (columns,) → (rows,)."""
        by_distinct_row = coefficients if self.distinct is None else self.distinct @ coefficients
        return self.scaled(by_distinct_row[self.index])

    def totals(self, weights: Array) -> Array:
        """The transpose times a vector: (rows,) → (columns,)."""
        sums = np.bincount(self.index, self.scaled(weights), self.size).astype(float)
        return sums if self.distinct is None else sums @ self.distinct


@dataclass(frozen=True)
class Basis:
    """A term once it has seen the data. Each row of `penalties` is the diagonal of one penalty."""

    block: Callable[[Data], Block]
    penalties: Array
    fixed_sp: float | None = None
    labels: dict[str, int] = field(default_factory=dict)  # the coefficients worth reporting, and their columns
    centre: float = 0.0  # what was taken off a linear covariate

    @property
    def width(self) -> int:
        return int(self.penalties.shape[1])


@dataclass(frozen=True)
class Linear:
    """A straight line in one column, with no penalty."""

    column: str

    @property
    def name(self) -> str:
        return self.column

    def basis(self, data: Data) -> Basis:
        values = _numbers(data, self.column)
        centre = float(values.mean() if np.ptp(values) else values[0])

        def block(rows: Data) -> Block:
            centred = _numbers(rows, self.column) - centre
            return Block(np.zeros(len(centred), np.intp), 1, np.ones((1, 1)), centred)

        return Basis(block, np.zeros((0, 1)), labels={self.column: 0}, centre=centre)


@dataclass(frozen=True)
class Factor:
    """Fixed effects, against the first level in sorted order. An unknown level is predicted as NaN."""

    column: str

    @property
    def name(self) -> str:
        return self.column

    def basis(self, data: Data) -> Basis:
        levels = np.unique(data[self.column])
        contrasts = np.vstack([np.eye(len(levels))[:, 1:], np.full(len(levels) - 1, np.nan)])

        def block(rows: Data) -> Block:
            index = _codes(levels, rows[self.column])
            distinct = contrasts if (index >= len(levels)).any() else contrasts[:-1]
            return Block(np.minimum(index, len(levels)), len(distinct), distinct)

        labels = {f"{self.column}={level}".removesuffix(".0"): place for place, level in enumerate(levels[1:])}
        return Basis(block, np.zeros((0, len(levels) - 1)), labels=labels)


@dataclass(frozen=True)
class Random:
    """A random intercept for each group or, with `slope`, a random slope only. Add `Linear(slope)` for their mean.

    An unknown group is predicted at the mean, with the variance between groups added to its error.
    """

    group: str
    slope: str | None = None

    @property
    def name(self) -> str:
        return f"{self.slope}|{self.group}" if self.slope else self.group

    def basis(self, data: Data) -> Basis:
        levels = np.unique(data[self.group])

        def block(rows: Data) -> Block:
            times = _numbers(rows, self.slope) if self.slope else None
            return Block(_codes(levels, rows[self.group]), len(levels), None, times)

        return Basis(block, np.ones((1, len(levels))))


@dataclass(frozen=True)
class Smooth:
    """mgcv's `s(column, k=k, sp=sp)`. With fewer than k distinct values it shrinks, down to a line or to nothing."""

    column: str
    k: int = 10
    sp: float | None = None

    @property
    def name(self) -> str:
        return f"s({self.column})"

    def basis(self, data: Data) -> Basis:
        spline = thin_plate(*_tally(data, self.column), self.k)

        def block(rows: Data) -> Block:
            values, index = distinct_values(_numbers(rows, self.column))
            return Block(index, len(values), spline.at(values))

        return Basis(block, _in_use(spline.penalty[None]), self.sp)


@dataclass(frozen=True)
class Tensor:
    """mgcv's `te(first, second, k=k)`, or `ti` with `interaction_only`: cubic margins, and a penalty for each."""

    first: str
    second: str
    k: int | tuple[int, int] = 5
    interaction_only: bool = False

    @property
    def name(self) -> str:
        return f"{'ti' if self.interaction_only else 'te'}({self.first},{self.second})"

    def basis(self, data: Data) -> Basis:
        first_k, second_k = (self.k, self.k) if isinstance(self.k, int) else self.k
        one = cubic(*_tally(data, self.first), first_k, self.interaction_only)
        other = cubic(*_tally(data, self.second), second_k, self.interaction_only)
        constant = 0 if self.interaction_only else 1  # the intercept already does that column's job

        def block(rows: Data) -> Block:
            firsts, first_of = distinct_values(_numbers(rows, self.first))
            seconds, second_of = distinct_values(_numbers(rows, self.second))
            pairs, index = distinct_values(first_of * len(seconds) + second_of)
            first_in_pair, second_in_pair = np.divmod(pairs, len(seconds))
            product = one.at(firsts)[first_in_pair, :, None] * other.at(seconds)[second_in_pair, None]
            return Block(index, len(pairs), product.reshape(len(pairs), -1)[:, constant:])

        along_first = np.repeat(one.penalty, len(other.penalty))
        along_second = np.tile(other.penalty, len(one.penalty))
        penalties = np.array([along_first, along_second])
        return Basis(block, _in_use(penalties[:, constant:]))


Term: TypeAlias = Linear | Factor | Random | Smooth | Tensor


def _numbers(data: Data, column: str) -> Array:
    return np.asarray(data[column], dtype=float)


def distinct_values(values: NDArray[Any]) -> tuple[NDArray[Any], Codes]:
    """In order, and each value's place among them. With many repeats, this is quicker than `return_inverse`."""
    distinct, _ = np.unique(values, return_counts=True)  # with counts it sorts, which here is quicker than its hashing
    return distinct, np.searchsorted(distinct, values)


def _tally(data: Data, column: str) -> tuple[Array, Array]:
    values, counts = np.unique(_numbers(data, column), return_counts=True)
    return values, counts.astype(float)


def _in_use(penalties: Array) -> Array:
    used: Array = penalties[penalties.any(axis=1)]
    return used


def _codes(levels: NDArray[Any], column: Any) -> Codes:
    """Each value's place among the levels. Unknown values are numbered on from the last level."""
    values = np.asarray(column)
    index = np.minimum(np.searchsorted(levels, values), len(levels) - 1)
    unknown = levels[index] != values
    index[unknown] = len(levels) + distinct_values(values[unknown])[1]
    return index
