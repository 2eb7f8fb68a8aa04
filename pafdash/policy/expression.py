"""The small language in which a rule is written once, for both NumPy and the browser to evaluate.

A missing value is NaN. It passes through every operation, comparisons and `where` included, so an unknown
input gives an unknown result rather than a plausible one. Conditions are 1 or 0.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import TypeAlias

Operand: TypeAlias = "Expr | float"
Table: TypeAlias = tuple[tuple[float, ...], tuple[float, ...]]


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Expr:
    """One node: an operation, its operands, and an input's name, a constant or a step table."""

    op: str
    args: tuple[Expr, ...] = ()
    payload: str | float | Table | None = None

    def __add__(self, other: Operand) -> Expr:
        return _apply("add", self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _apply("add", other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _apply("sub", self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _apply("sub", other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _apply("mul", self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _apply("mul", other, self)

    def __truediv__(self, other: Operand) -> Expr:
        """Division by zero gives a missing value."""
        return _apply("div", self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _apply("div", other, self)

    def __neg__(self) -> Expr:
        return 0 - self

    def __abs__(self) -> Expr:
        return maximum(self, -self)

    def __lt__(self, other: Operand) -> Expr:
        return _apply("lt", self, other)

    def __le__(self, other: Operand) -> Expr:
        return _apply("le", self, other)

    def __gt__(self, other: Operand) -> Expr:
        return _apply("lt", other, self)

    def __ge__(self, other: Operand) -> Expr:
        return _apply("le", other, self)

    def __and__(self, other: Operand) -> Expr:
        return minimum(self, other)

    def __or__(self, other: Operand) -> Expr:
        return maximum(self, other)

    def __invert__(self) -> Expr:
        return 1 - self

    def __bool__(self) -> bool:
        raise TypeError("An expression has no truth value yet: use `where`, `&` or `|`.")

    def equals(self, other: Operand) -> Expr:
        return (self <= other) & (self >= other)


def variable(name: str) -> Expr:
    return Expr("input", payload=name)


def constant(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else Expr("constant", payload=float(value))


def _apply(op: str, *operands: Operand) -> Expr:
    return Expr(op, tuple(map(constant, operands)))


MISSING = constant(math.nan)
ALWAYS = constant(1)
NEVER = constant(0)


def _fold(op: str, operands: Sequence[Operand]) -> Expr:
    return reduce(lambda left, right: _apply(op, left, right), map(constant, operands))


def minimum(*operands: Operand) -> Expr:
    return _fold("min", operands)


def maximum(*operands: Operand) -> Expr:
    return _fold("max", operands)


def total(operands: Iterable[Operand]) -> Expr:
    return _fold("add", list(operands) or [0])


def where(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    return _apply("where", condition, then, otherwise)


def known(value: Operand) -> Expr:
    return _apply("known", value)


def or_else(value: Expr, fallback: Operand) -> Expr:
    return where(known(value), value, fallback)


def surely(condition: Expr) -> Expr:
    """The condition, counting unknown as false."""
    return or_else(condition, 0)


def log(value: Operand) -> Expr:
    """Missing at or below zero."""
    return _apply("log", value)


def exp(value: Operand) -> Expr:
    return _apply("exp", value)


def power(base: Operand, exponent: Operand) -> Expr:
    """Missing unless both operands and the result are finite numbers."""
    return _apply("pow", base, exponent)


def floor(value: Operand) -> Expr:
    return _apply("floor", value)


def normal_cdf(value: Operand) -> Expr:
    return _apply("normal_cdf", value)


def rounded(value: Operand, decimals: int = 0) -> Expr:
    scale = float(10**decimals)
    return floor(value * scale + 0.5) / scale


def stepped(value: Expr, edges: Sequence[float], levels: Sequence[float]) -> Expr:
    """`levels[0]` below the first edge, then `levels[i + 1]` from `edges[i]` upward. Edges never decrease."""
    if len(levels) != len(edges) + 1:
        raise ValueError("A stepped curve needs one more level than it has edges.")
    return Expr("step", (value,), (tuple(map(float, edges)), tuple(map(float, levels))))


def linear(value: Expr, corners: Sequence[tuple[Operand, Operand]]) -> Expr:
    """Straight lines through `corners`, level beyond both ends. Exact on each corner."""
    points = [(constant(x), constant(y)) for x, y in corners]
    result = where(value <= points[0][0], points[0][1], points[0][1])
    for (x0, y0), (x1, y1) in pairwise(points):
        between = y0 + (y1 - y0) * ((value - x0) / (x1 - x0))
        result = where(value > x0, where(value >= x1, y1, between), result)
    return result


def operands_first(root: Expr, done: Container[Expr]) -> Iterator[Expr]:
    """The nodes not yet `done`, which the caller adds each to. A solver's graph is too deep for recursion."""
    waiting = [(root, False)]
    while waiting:
        node, ready = waiting.pop()
        if ready:
            yield node
        elif node not in done:
            waiting.append((node, True))
            waiting += [(arg, False) for arg in reversed(node.args) if arg not in done]


def substitute(root: Expr, replacements: Mapping[Expr, Expr]) -> Expr:
    """The expression with some nodes replaced. Whatever does not depend on them is shared with it."""
    done = dict(replacements)
    for node in operands_first(root, done):
        args = tuple(done[arg] for arg in node.args)
        done[node] = node if args == node.args else Expr(node.op, args, node.payload)
    return done[root]


def depends_on(root: Expr, node: Expr) -> bool:
    return substitute(root, {node: constant(0)}) is not root
