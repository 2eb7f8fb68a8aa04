"""Turns each group of indicators into inputs, weights and points of removal rate."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from pafdash.messages import RATE, ROUND_RATE, TONNES, WHOLE_PERCENT, Format, Message
from pafdash.packs.manifest import Group
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.expression import Expr, known
from pafdash.policy.lights import percentile_score
from pafdash.policy.traffic_light_rule import GroupPoints, group_points
from pafdash.rules.frameworks.traffic_light.settings import (
    MOST_GROUP_WEIGHT,
    MOST_INDICATOR_WEIGHT,
    TrafficLightSettings,
)
from pafdash.rules.inputs import WEIGHTS, Input, Note, Slider, flip_input, series_input
from pafdash.rules.presentation import InputGroup
from pafdash.rules.rule import Step

_WEIGHT = Format(1, trim=True)


@dataclass(frozen=True, eq=False)
class ScoredGroup:
    id: str
    listing: InputGroup
    inputs: tuple[Input, ...]
    points: GroupPoints
    values: dict[str, Expr]
    warnings: tuple[Note, ...]

    def step(self, when: Expr) -> Step:
        aside = Message("up to {rate}", rate=ROUND_RATE(self.points.most))
        return Step(self.id, self.listing.label, RATE(self.points.earned), "add", when, aside)


def scored_group(
    stock: Stock,
    unit: Unit,
    group_id: str,
    group: Group,
    settings: TrafficLightSettings,
    tonnes: Callable[[Expr], Expr],
) -> ScoredGroup:
    """`tonnes` turns points of removal rate into the TAC that they earn."""
    records = [
        unit.series[name].during(stock.manifest.lights.record)
        for name in group.indicators
        if name in settings.indicator_weights
    ]
    members = {
        record.id: series_input(record, group_id, optional=True, series=unit.series[record.id]) for record in records
    }
    flips = {record.id: flip_input(record) for record in records}
    weights = {record.id: _weight(record, settings.indicator_weights[record.id]) for record in records}
    own_weight = Input(
        f"weight.{group_id}",
        Message("{name}: most points", name=group.name),
        WEIGHTS,
        _WEIGHT,
        maximum=MOST_GROUP_WEIGHT,
        slider=Slider(0, 8),
        default=settings.group_weights[group_id],
        meaning=Message("The most that this group can add to the removal rate, in percentage points."),
    )
    scores = {record.id: _score(record, members[record.id], flips[record.id]) for record in records}
    points = group_points(scores, {name: weight.value for name, weight in weights.items()}, own_weight.value / 100)
    earned_t = {name: tonnes(rate) for name, rate in points.by_indicator.items()}
    explained = [replace(entry, notes=_score_notes(scores[name], earned_t[name])) for name, entry in members.items()]
    return ScoredGroup(
        id=group_id,
        listing=InputGroup(group.name, tuple(members), own_weight.name, {k: w.name for k, w in weights.items()}),
        inputs=(*explained, own_weight, *weights.values(), *flips.values()),
        points=points,
        values={
            f"points.{group_id}": points.earned,
            **{f"score.{name}": score for name, score in scores.items()},
            **{f"tonnes.{name}": amount for name, amount in earned_t.items()},
        },
        warnings=(*_gap_notes(group, members, points), *_flip_notes(members, flips)),
    )


def _weight(record: Series, default: float) -> Input:
    return Input(
        f"weight.{record.id}",
        record.name,
        WEIGHTS,
        _WEIGHT,
        maximum=MOST_INDICATOR_WEIGHT,
        slider=Slider(0, 5),
        default=default,
    )


def _score(record: Series, entry: Input, flip: Input) -> Expr:
    more_is_worse = ~flip.value if record.entry.more_is_worse else flip.value
    return percentile_score(entry.value, list(record.values.values()), more_is_worse)


def _score_notes(score: Expr, earned_t: Expr) -> tuple[Note, ...]:
    return (
        Note(
            Message("Score {score}, worth {tonnes}", score=WHOLE_PERCENT(score), tonnes=TONNES(earned_t)),
            known(earned_t),
        ),
        Note(Message("Score {score}", score=WHOLE_PERCENT(score)), known(score) & ~known(earned_t)),
        Note(Message("No value, so it is left out"), ~known(score)),
    )


def _flip_notes(members: dict[str, Input], flips: dict[str, Input]) -> list[Note]:
    return [
        Note(Message("{name}: you have reversed which way is better.", name=members[name].label), flip.value)
        for name, flip in flips.items()
    ]


def _gap_notes(group: Group, members: dict[str, Input], points: GroupPoints) -> tuple[Note, ...]:
    whole = Message("{name}: no indicator has both a value and a weight, so its points are unknown.", name=group.name)
    return (
        Note(whole, ~known(points.earned)),
        *(
            Note(
                Message(
                    "{name}: no value, so it is left out and the rest of its group counts for more.", name=entry.label
                ),
                ~known(entry.value) & known(points.earned) & (points.most > 0),
            )
            for entry in members.values()
        ),
    )
