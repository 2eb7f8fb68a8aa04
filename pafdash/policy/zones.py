"""Precautionary Approach zones, their probabilities, and reference points from a baseline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, get_args

from pafdash.messages import Message
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, constant, where
from pafdash.policy.uncertainty import Uncertain

Zone = Literal["critical", "cautious", "healthy", "above_limit"]
ZONES: tuple[Zone, ...] = get_args(Zone)  # an expression gives a zone as its position here
CRITICAL, CAUTIOUS, HEALTHY, ABOVE_LIMIT = range(len(ZONES))

ZONE_WORDS: dict[Zone | None, Message] = {
    "critical": Message("Critical"),
    "cautious": Message("Cautious"),
    "healthy": Message("Healthy"),
    "above_limit": Message("Not critical"),
    None: Message("Unknown"),
}
ZONE_PHRASES: dict[Zone | None, Message] = {
    "critical": Message("in the critical zone"),
    "cautious": Message("in the cautious zone"),
    "healthy": Message("in the healthy zone"),
    "above_limit": Message("outside the critical zone"),
    None: Message("in an unknown zone"),
}


def zone_name(code: float) -> Zone | None:
    return None if math.isnan(code) else ZONES[int(code)]


@dataclass(frozen=True)
class ReferencePoints:
    """The limit reference point (LRP) and, where one is agreed, the upper stock reference (USR)."""

    limit: float
    upper: float | None = None
    more_is_worse: bool = False

    @property
    def points(self) -> tuple[float, ...]:
        return (self.limit,) if self.upper is None else (self.limit, self.upper)

    @property
    def zones(self) -> tuple[Zone, ...]:
        """From the worst to the best."""
        return ("critical", "above_limit") if self.upper is None else ("critical", "cautious", "healthy")

    def zone(self, value: Expr) -> Expr:
        """Critical at or below the LRP and healthy at or above the USR; reversed where more is worse."""
        sign = -1 if self.more_is_worse else 1
        above = ABOVE_LIMIT if self.upper is None else where(sign * value >= sign * self.upper, HEALTHY, CAUTIOUS)
        return where(sign * value <= sign * self.limit, CRITICAL, above)

    def zone_of(self, value: float) -> Zone | None:
        return zone_name(Evaluation({})(self.zone(constant(value))))

    def probabilities(self, value: Uncertain) -> dict[Zone, Expr]:
        def chance_worse_than(point: float) -> Expr:
            return 1 - value.chance_below(point) if self.more_is_worse else value.chance_below(point)

        critical = chance_worse_than(self.limit)
        if self.upper is None:
            return {"critical": critical, "above_limit": 1 - critical}
        not_healthy = chance_worse_than(self.upper)
        return {"critical": critical, "cautious": not_healthy - critical, "healthy": 1 - not_healthy}

    def bands(self, low: float, high: float) -> list[tuple[Zone, float, float]]:
        """Each zone with the stretch of an axis from `low` to `high` that it covers."""
        edges = [low, *sorted(min(max(point, low), high) for point in self.points), high]
        ordered = self.zones[::-1] if self.more_is_worse else self.zones
        return [band for band in zip(ordered, edges, edges[1:], strict=False) if band[1] < band[2]]


def derive_reference_points(baseline: Sequence[float], limit_share: float, upper_share: float) -> ReferencePoints:
    """Reference points as shares of a baseline period's mean, unrounded."""
    mean = fmean(baseline)
    return ReferencePoints(limit_share * mean, upper_share * mean)
