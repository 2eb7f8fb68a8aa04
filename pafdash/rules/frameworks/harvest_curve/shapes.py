"""Builds a published rule, or a user's, from its parts, each of which is an input."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from pafdash.messages import ROUND_RATE, Format, Message, Wording
from pafdash.packs.manifest import OWN_TABLE, Source
from pafdash.packs.stock import Stock
from pafdash.policy import rate_curves
from pafdash.policy.expression import Expr, constant, maximum, or_else, where
from pafdash.policy.rate_curves import Corner, Shape
from pafdash.policy.zones import ReferencePoints
from pafdash.rules.custom import MOST_BIOMASS, CustomRule
from pafdash.rules.frameworks.harvest_curve.settings import MOST_FACTOR, PublishedRule
from pafdash.rules.inputs import RULE, Input, Slider
from pafdash.rules.rule import USERS_RULE, Refusal

_FACTOR = Format(2, trim=True)


@dataclass(frozen=True, eq=False)
class Parts:
    name: Wording
    source: Source
    standing: Wording
    description: Wording
    open_shape: Shape  # before its closure
    closure: Input
    closes_at: Expr  # the highest biomass with no fishing below it, or missing
    highest_rate: Expr
    inputs: tuple[Input, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    uses_recruitment: bool = False

    @property
    def shape(self) -> Shape:
        return rate_curves.with_closure(self.open_shape, self.closure.value)


def _closure(default: float | None, points: ReferencePoints, shown: Format) -> Input:
    return Input(
        "closure",
        Message("Closed at or below"),
        RULE,
        shown,
        maximum=MOST_BIOMASS,
        slider=Slider(0, points.points[-1]),
        default=math.nan if default is None else default,
        optional=True,
        meaning=Message("The threshold: with this biomass or less, there is no fishing."),
    )


def own_parts(design: CustomRule, points: ReferencePoints, shown: Format) -> Parts:
    closure = _closure(None, points, shown)
    opens = next((n for n, (_, rate) in enumerate(design.corners) if rate > 0), 0)
    zero_to = constant(design.corners[opens - 1][0] if opens else math.nan)
    return Parts(
        name=design.name or Message("Your rule"),
        source=USERS_RULE,
        standing=Message("This is your own rule. Nobody has reviewed it."),
        description="",
        open_shape=rate_curves.line(design.corners),
        closure=closure,
        closes_at=maximum(or_else(zero_to, closure.value), or_else(closure.value, zero_to)),
        highest_rate=constant(max(rate for _, rate in design.corners)),
    )


def published_parts(stock: Stock, rule: PublishedRule, points: ReferencePoints, rising: Expr, shown: Format) -> Parts:
    reference = stock.manifest.status.removal_reference
    assert reference and points.upper  # read_settings has checked
    alpha, beta = _factors(rule)
    start: Corner = (rate_curves.scaled(points.limit, alpha.value), 0)
    full: Corner = (rate_curves.scaled(points.upper, beta.value), reference)
    pivot = _pivot(rule, points, shown)
    cautious = [start, (pivot[0].value, pivot[1].value), full] if pivot else [start, full]
    steps = [(edge, where(rising, if_rising, if_falling)) for edge, if_falling, if_rising in rule.steps]
    healthy = rate_curves.line([full, rule.top]) if rule.top else rate_curves.stairs(reference, steps)
    closure = _closure(rule.closure, points, shown)
    rates = [rate for _, rate in cautious] + [max(step[1:]) for step in rule.steps] + [rule.top[1] if rule.top else 0]
    order: list[tuple[tuple[str, ...], Expr | float]] = [
        (("alpha",), start[0]),
        *([(("pivot",), pivot[0].value)] if pivot else []),
        (("beta",), full[0]),
    ]
    order += [((), rule.top[0])] if rule.top else []
    return Parts(
        name=rule.name,
        source=stock.manifest.sources[rule.source],
        standing=_standing(stock, rule),
        description=_description(rule),
        open_shape=rate_curves.joined(rate_curves.line(cautious), healthy),
        closure=closure,
        closes_at=maximum(start[0], or_else(closure.value, 0)),
        highest_rate=maximum(*rates),
        inputs=(alpha, beta, *(pivot or ())),
        refusals=tuple(_in_order(*low, *high) for low, high in pairwise(order)),
        uses_recruitment=any(falling != rising_rate for _, falling, rising_rate in rule.steps),
    )


def _standing(stock: Stock, rule: PublishedRule) -> Wording:
    if stock.points_changed and rule.source != OWN_TABLE:  # a new stock's rule was never reviewed
        return Message("The reference points have been changed, so this is not the rule that was reviewed.")
    return rule.standing or Message("As published, this rule was found precautionary. It is not official advice.")


def _factors(rule: PublishedRule) -> tuple[Input, Input]:
    factor = Input("", "", RULE, _FACTOR, maximum=MOST_FACTOR)
    start = Message("The rate starts to rise from zero at this many times the LRP.")
    full = Message("The rate reaches the removal reference at this many times the USR.")
    return (
        replace(
            factor,
            name="alpha",
            label=Message("Start (α × LRP)"),
            default=rule.alpha,
            slider=Slider(0.5, 3.5),
            meaning=start,
        ),
        replace(
            factor,
            name="beta",
            label=Message("Full rate (β × USR)"),
            default=rule.beta,
            slider=Slider(0.9, 2),
            meaning=full,
        ),
    )


def _pivot(rule: PublishedRule, points: ReferencePoints, shown: Format) -> tuple[Input, Input] | None:
    if rule.pivot is None:
        return None
    meaning = Message("Where the line bends in the cautious zone.")
    span = (points.points[0], points.points[-1])
    return (
        Input(
            "pivot",
            Message("Pivot biomass"),
            RULE,
            shown,
            maximum=MOST_BIOMASS,
            slider=Slider(*span),
            default=rule.pivot[0],
            meaning=meaning,
        ),
        Input(
            "pivot_rate",
            Message("Pivot rate"),
            RULE,
            ROUND_RATE,
            maximum=1,
            slider=Slider(0, 0.5),
            default=rule.pivot[1],
        ),
    )


def _in_order(
    low_names: tuple[str, ...], low: Expr | float, high_names: tuple[str, ...], high: Expr | float
) -> Refusal:
    names = low_names + high_names
    wording = Message("That would put the rule’s corners out of order ({names}).", names=names)
    return Refusal(names, wording, constant(low) >= high)


def _description(rule: PublishedRule) -> Wording:
    cautious = {
        (False, False): Message("a straight rise"),
        (True, False): Message("a threshold, then a straight rise"),
        (False, True): Message("a rise with a pivot"),
        (True, True): Message("a threshold, then a rise with a pivot"),
    }[rule.closure is not None, rule.pivot is not None]
    healthy = (
        Message("rising with the biomass") if rule.top else Message("in steps") if rule.steps else Message("level")
    )
    return Message("Cautious zone: {cautious}. Healthy zone: {healthy}.", cautious=cautious, healthy=healthy)
