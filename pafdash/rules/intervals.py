"""Brings a series' intervals into a rule's graph, and words what they imply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args

from pafdash.messages import CHANCE, WHOLE_PERCENT, Message, Term
from pafdash.packs.manifest import NATURAL_SCALE, IntervalKind
from pafdash.packs.stock import Interval
from pafdash.policy.expression import MISSING, Expr, known, maximum, surely, where
from pafdash.policy.uncertainty import Uncertain
from pafdash.policy.zones import ZONE_WORDS, Zone
from pafdash.rules.inputs import SETTINGS, Input, Note, Slider

KINDS: tuple[IntervalKind, ...] = get_args(IntervalKind)
_LOGNORMAL = Term(
    Message("wider on the high side"),
    Message("Lognormal: the true figure could be further above the estimate than below it."),
)
_BOOTSTRAP = Term(
    Message("from the spread of the samples"),
    Message("Bootstrap: the estimate is worked out many times, from random picks of the same samples."),
)
_PARTS = {
    "lower": Message("lower limit ÷ the estimate"),
    "upper": Message("upper limit ÷ the estimate"),
    "kind": Message("code for the kind of interval"),
}
INTERVAL_WORDS: dict[IntervalKind, Message] = {
    "normal": Message("95% interval, symmetric"),
    "lognormal": Message("95% interval, {kind}", kind=_LOGNORMAL),
    "bootstrap": Message("95% interval, {kind}", kind=_BOOTSTRAP),
    "model": Message("95% interval from the model"),
}


@dataclass(frozen=True, eq=False)
class Estimate:
    """An input with its uncertainty: the year's interval kept in proportion, or a CV that the user gives."""

    value: Expr
    uncertain: Uncertain
    inputs: tuple[Input, ...]
    kinds: tuple[Note, ...]  # which kind of interval is in use


def estimate_of(entry: Input, value: Expr | None = None) -> Estimate:
    """`value` stands in for the input's own where the rule adjusts it first."""
    value = entry.value if value is None else value
    lower = _hidden(entry, "lower", lambda interval, estimate: interval.lower / estimate)
    upper = _hidden(entry, "upper", lambda interval, estimate: interval.upper / estimate)
    kind = _hidden(entry, "kind", lambda interval, _: KINDS.index(interval.kind))
    cv = Input(
        f"{entry.name}_cv",
        Message("{name}: typical survey error", name=entry.label),
        SETTINGS,
        WHOLE_PERCENT,
        minimum=0.001,
        maximum=1,
        slider=Slider(0.01, 0.5),
        optional=True,
        meaning=Message(
            "How far off the survey usually is, as a share of its figure. Scientists call this the CV. It replaces "
            "the year’s own interval, if any."
        ),
    )
    natural = maximum(*(kind.value.equals(KINDS.index(name)) for name in NATURAL_SCALE))
    demo = entry.stand_in is not None and entry.is_simulated
    own = where(entry.moved, MISSING, value) if demo else value  # a simulated interval never outlasts its value
    published = Uncertain(value, own * lower.value, own * upper.value, natural)
    kinds = [
        Note(INTERVAL_WORDS[name], surely(kind.value.equals(position)) & ~known(cv.value))
        for position, name in enumerate(KINDS)
    ]
    kinds.append(Note(Message("95% interval from your survey error, symmetric"), known(cv.value)))
    return Estimate(value, published.unless_cv(cv.value), (cv, lower, upper, kind), tuple(kinds))


def _hidden(entry: Input, part: str, measure: Callable[[Interval, float], float]) -> Input:
    series = entry.series
    observations = series.observations.items() if series else ()
    values = {
        year: measure(found.interval, found.value) for year, found in observations if found.interval and found.value
    }
    label = Message("{value} ({term})", value=entry.label, term=_PARTS[part])
    return Input(f"{entry.name}:{part}", label, None, series=series.derived(values) if series else None)


def zone_chance_notes(chances: dict[Zone, Expr], estimate: Estimate) -> tuple[Note, ...]:
    listed = tuple(
        Message("{name}: {value}", name=ZONE_WORDS[zone], value=CHANCE(value)) for zone, value in chances.items()
    )
    return tuple(
        Note(
            Message("Chance of each zone ({kind}). {chances}.", kind=kind.wording, chances=listed),
            kind.when & known(chances["critical"]),
        )
        for kind in estimate.kinds
    )
