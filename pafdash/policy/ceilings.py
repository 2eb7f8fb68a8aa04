"""A ceiling on the exploitation rate that follows an indicator, and the highest rate that stays under its own."""

from collections.abc import Callable

from pafdash.policy.expression import Expr, linear, minimum, where
from pafdash.policy.zones import ReferencePoints

_HALVINGS = 24  # leaves under a twentieth of a tonne in a million


def ceiling(points: ReferencePoints, value: Expr, limit_rate: Expr, upper_rate: Expr) -> Expr:
    """`limit_rate` at or beyond the LRP, `upper_rate` at or beyond the USR, and a straight line between."""
    assert points.upper is not None
    corners = [(points.limit, limit_rate), (points.upper, upper_rate)]
    return linear(value, corners[::-1] if points.more_is_worse else corners)


def highest_rate(ceiling_at: Callable[[Expr], Expr], low: Expr, high: Expr) -> Expr:
    """The rate at which `ceiling_at`, which stays between `low` and `high`, comes down to the rate itself.

    The lower of the last bracket's two ceilings passes whether the ceiling falls or rises, and is exact if it is level.
    """
    for _ in range(_HALVINGS):
        middle = (low + high) * 0.5
        passes = middle <= ceiling_at(middle)
        low = where(passes, middle, low)
        high = where(passes, high, middle)
    return minimum(ceiling_at(low), ceiling_at(high))
