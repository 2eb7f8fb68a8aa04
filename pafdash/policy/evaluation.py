"""Evaluates expressions with NumPy, and lists them for `assets/graph.js` to evaluate."""

from __future__ import annotations

import math
import operator
from bisect import bisect_right
from collections.abc import Callable, Container, Mapping, Sequence
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pafdash.policy.expression import Expr, Operand, Table, constant, operands_first

Array: TypeAlias = NDArray[np.float64]

_erfc = np.vectorize(math.erfc, otypes=[float])


def _power(base: Array, exponent: Array) -> Array:
    result = np.power(base, exponent)
    return np.where(np.isfinite(base) & np.isfinite(exponent) & np.isfinite(result), result, np.nan)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": lambda left, right: np.where(right == 0, np.nan, left / right),
    "pow": _power,
    "min": np.minimum,
    "max": np.maximum,
    "lt": lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, left < right),
    "le": lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, left <= right),
    "where": lambda test, then, otherwise: np.where(np.isnan(test), np.nan, np.where(test != 0, then, otherwise)),
    "known": lambda value: np.where(np.isnan(value), 0.0, 1.0),
    "floor": np.floor,
    "log": lambda value: np.where(value > 0, np.log(value), np.nan),
    "exp": np.exp,
    "normal_cdf": lambda value: 0.5 * _erfc(-value / math.sqrt(2)),
}
# The commonest of those for single numbers, where NumPy's overhead is nearly all the cost. They give the same bits.
_ON_NUMBERS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": lambda left, right: left / right if right else math.nan,
    "min": lambda left, right: left if left < right or math.isnan(left) else right,
    "max": lambda left, right: left if left > right or math.isnan(left) else right,
    "lt": lambda left, right: 1.0 if left < right else 0.0 if left >= right else math.nan,
    "le": lambda left, right: 1.0 if left <= right else 0.0 if left > right else math.nan,
    "where": lambda test, then, otherwise: math.nan if math.isnan(test) else then if test else otherwise,
    "known": lambda value: 0.0 if math.isnan(value) else 1.0,
}


class Evaluation:
    """The value of any expression for one set of inputs, which may be arrays that broadcast together."""

    def __init__(self, inputs: Mapping[str, ArrayLike]) -> None:
        self._inputs = inputs
        self._results: dict[Expr, Array] = {}
        self._numbers: dict[Expr, float] = {}

    def __call__(self, expression: Operand) -> float:
        """For inputs that are single numbers."""
        numbers = self._numbers
        waiting = [root := constant(expression)]
        while waiting:
            if (node := waiting.pop()) in numbers:
                continue
            try:
                operands = [numbers[arg] for arg in node.args]
            except KeyError:
                waiting += (node, *node.args)
                continue
            if quick := _ON_NUMBERS.get(node.op):
                numbers[node] = quick(*operands)
            elif node.op == "step":
                edges, levels = cast(Table, node.payload)
                numbers[node] = math.nan if math.isnan(operands[0]) else levels[bisect_right(edges, operands[0])]
            elif not operands:
                numbers[node] = float(self._compute(node, ()))
            else:
                with np.errstate(all="ignore"):
                    numbers[node] = float(self._compute(node, [np.asarray(each) for each in operands]))
        return numbers[root]

    def holds(self, condition: Expr) -> bool:
        return self(condition) > 0

    def unaffected_by(self, names: Container[str]) -> dict[Expr, float]:
        """The numbers worked out so far that depend on none of these inputs."""
        found: dict[Expr, float] = {}
        for node, number in self._numbers.items():  # operands come first
            if node.payload not in names if node.op == "input" else all(arg in found for arg in node.args):
                found[node] = number
        return found

    def adopt(self, numbers: Mapping[Expr, float]) -> None:
        """Skip working out what `unaffected_by` gave for inputs that differ from these only in its names."""
        self._numbers.update(numbers)

    def array(self, expression: Operand) -> Array:
        with np.errstate(all="ignore"):  # both branches of a `where` are computed, the meaningless one too
            for node in operands_first(root := constant(expression), self._results):
                operands = [self._results[arg] for arg in node.args]
                self._results[node] = np.asarray(self._compute(node, operands), dtype=float)
        return self._results[root]

    def _compute(self, node: Expr, operands: Sequence[Array]) -> Any:
        if node.op == "input":
            return self._inputs[cast(str, node.payload)]
        if node.op == "constant":
            return node.payload
        if node.op == "step":
            edges, levels = cast(Table, node.payload)
            found = np.take(levels, np.searchsorted(edges, operands[0], side="right"))
            return np.where(np.isnan(operands[0]), np.nan, found)
        return _OPERATIONS[node.op](*operands)


class Graph:
    """Expressions as a list of JSON nodes, operands first. Equal nodes are listed once."""

    def __init__(self) -> None:
        self._by_content: dict[tuple[Any, ...], int] = {}
        self._by_identity: dict[Expr, int] = {}

    def add(self, expression: Expr) -> int:
        """Return the position of the expression's node."""
        for each in operands_first(expression, self._by_identity):
            node: tuple[Any, ...] = (each.op, *(self._by_identity[arg] for arg in each.args))
            if (payload := each.payload) is not None:
                node += (json_number(payload) if isinstance(payload, float) else payload,)
            self._by_identity[each] = self._by_content.setdefault(node, len(self._by_content))
        return self._by_identity[expression]

    @property
    def nodes(self) -> list[tuple[Any, ...]]:
        return list(self._by_content)


def json_number(value: float) -> float | None:
    """Strict JSON has no NaN."""
    return float(value) if math.isfinite(value) else None
