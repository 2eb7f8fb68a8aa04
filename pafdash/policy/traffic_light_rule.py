"""The traffic-light harvest rule (Hardie, Covey and Cook 2018, Tables 13 and 14).

rate = base rate from the spawning stock + Σ group weight × weighted mean of the group's scores
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pafdash.policy.expression import Expr, known, linear, or_else, stepped, total, where


@dataclass(frozen=True)
class GroupPoints:
    """What one group of indicators adds to the removal rate. All are fractions of the biomass."""

    most: Expr
    earned: Expr  # missing when no indicator in the group has both a value and a weight
    by_indicator: Mapping[str, Expr]


def base_rate(stock: Expr, bands: Sequence[tuple[float, float]], interpolated: Expr) -> Expr:
    """Table 13, from each band's lower edge and rate: level within a band, or joining the edges."""
    edges, rates = zip(*bands, strict=True)
    return where(interpolated, linear(stock, bands), stepped(stock, edges, (rates[0], *rates)))


def group_points(scores: Mapping[str, Expr], weights: Mapping[str, Expr], most: Expr) -> GroupPoints:
    """Table 14. An indicator with no score drops out, and the others share its weight."""
    weight_present = total(known(score) * weights[name] for name, score in scores.items())
    weighted = {name: score * weights[name] for name, score in scores.items()}
    mean_score = total(or_else(part, 0) for part in weighted.values()) / weight_present
    return GroupPoints(
        most=most,
        earned=where(most > 0, most * mean_score, 0),
        by_indicator={name: most * part / weight_present for name, part in weighted.items()},
    )


def removal_rates(base: Expr, groups: Sequence[GroupPoints], closed: Expr) -> tuple[Expr, Expr, Expr]:
    """The rate, then its least and its most: those give a group with no score no points and full points."""
    earned = [group.earned for group in groups]
    least = [or_else(group.earned, 0) for group in groups]
    most = [or_else(group.earned, group.most) for group in groups]

    def rate(points: Sequence[Expr]) -> Expr:
        return where(closed, 0, total([base, *points]))

    return rate(earned), rate(least), rate(most)
