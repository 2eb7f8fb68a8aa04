"""Figures that a framework describes with expressions, and `pafdash.web` draws."""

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
