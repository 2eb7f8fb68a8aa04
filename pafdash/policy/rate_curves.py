"""Removal-rate curves on one biomass axis, from the parts of DFO Science Advisory Report 2014/007, Appendices 1–3.

A rule is a cautious shape up to β × USR, a healthy shape beyond it, and perhaps a closure.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pafdash.policy.expression import Expr, Operand, constant, linear, rounded, surely, where

Corner = tuple[Operand, Operand]  # a biomass and the rate there


@dataclass(frozen=True, eq=False)
class Shape:
    """A removal rate at any biomass. It is straight between its corners."""

    rate: Callable[[Expr], Expr]
    corners: tuple[Expr, ...]


def scaled(reference_t: float, factor: Expr) -> Expr:
    """α × LRP or β × USR, without the dust that would put 1.1 × 41,400 above 45,540."""
    return rounded(reference_t * factor, 6)


def line(corners: Sequence[Corner]) -> Shape:
    """Straight between corners and level beyond. With three, the middle one is the report's pivot."""
    return Shape(lambda biomass_t: linear(biomass_t, corners), tuple(constant(x) for x, _ in corners))


def stairs(first_rate: Operand, steps: Sequence[Corner]) -> Shape:
    """Each step's rate holds above its biomass, not on it."""

    def rate(biomass_t: Expr) -> Expr:
        result = constant(first_rate)
        for edge_t, step_rate in steps:
            result = where(biomass_t > edge_t, step_rate, result)
        return result

    return Shape(rate, tuple(constant(edge_t) for edge_t, _ in steps))


def joined(cautious: Shape, healthy: Shape) -> Shape:
    """The cautious shape holds up to and on its last corner."""
    return Shape(
        lambda biomass_t: where(biomass_t <= cautious.corners[-1], cautious.rate(biomass_t), healthy.rate(biomass_t)),
        cautious.corners + healthy.corners,
    )


def with_closure(shape: Shape, closure_t: Expr) -> Shape:
    """The report's threshold: no fishing at or below it. It is off while it has no value."""
    return Shape(
        lambda biomass_t: where(surely(biomass_t <= closure_t), 0, shape.rate(biomass_t)), (closure_t, *shape.corners)
    )
