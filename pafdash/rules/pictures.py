"""Figures that a framework describes with expressions, and `pafdash.views` draws."""

from collections.abc import Callable
from dataclasses import dataclass

from pafdash.messages import Format, Wording
from pafdash.policy.expression import Expr
from pafdash.policy.zones import ReferencePoints


@dataclass(frozen=True)
class Scale:
    """An axis from zero."""

    label: Wording
    format: Format
    top: Expr | float
    points: ReferencePoints | None = None


@dataclass(frozen=True, eq=False)
class Sweep:
    """One quantity, with its 95% limits, as another runs along its axis."""

    id: str
    title: Wording
    across: Scale
    up: Scale
    at: Callable[[Expr], tuple[Expr, Expr, Expr]]  # the estimate, then its lower and upper limits
    marks: tuple[tuple[Wording, Expr], ...] = ()  # places along the axis to point out
    note: Wording = ""


@dataclass(frozen=True, eq=False)
class Stack:
    """Scores from 0 to 1 that add up to the answer."""

    parts: tuple[tuple[Wording, Expr], ...]
    lower: Expr  # with `upper`, the sum's 95% limits
    upper: Expr
    limit: float
    upper_reference: Expr
    zone_of: Callable[[Expr], Expr]
