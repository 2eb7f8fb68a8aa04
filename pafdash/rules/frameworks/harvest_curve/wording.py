"""What a harvest-curve rule says about its result."""

from dataclasses import replace

from pafdash.messages import NUMBER, RATE, ROUND_RATE, Format, Message, Text, Wording
from pafdash.packs.manifest import StatusEntry
from pafdash.policy.expression import NEVER, Expr, maximum, minimum, surely, where
from pafdash.policy.rate_curves import Shape
from pafdash.rules import terms
from pafdash.rules.inputs import Input, Note
from pafdash.rules.rule import Step

_FAR = 1e15  # beyond any corner


def readings(stock: Wording, pivots: bool, quota: bool) -> tuple[Wording, ...]:
    pivot = Message(
        "On a corner, the rule follows the report’s appendices, whose pivot rate is 29% where its text has 30%."
    )
    return (
        Message("The rate applies to {stock} of the year before the fishery.", stock=stock),
        *([pivot] if pivots else []),
        Message("A cut for survey bias comes off the biomass first, so it moves the zone and the rate as well."),
        Message("The TAC’s range applies the whole rule at each end of the survey’s interval.")
        if quota
        else Message("The stock is not measured as a mass, so the rule gives a rate and no TAC."),
    )


def sentence(name: Wording, stock: Wording, rate: Expr) -> tuple[Note, Note]:
    return (
        Note(
            Message("With {name} at {stock}, the rule takes {rate} of it.", name=name, stock=stock, rate=RATE(rate)),
            rate > 0,
        ),
        Note(Message("With {name} at {stock}, the rule closes the fishery.", name=name, stock=stock), rate <= 0),
    )


def conversion_steps(status: StatusEntry) -> tuple[Step, ...]:
    if status.instantaneous_reference is None or status.removal_reference is None:
        return ()
    formula = Message("1 − exp(−F), at F = {value}", value=NUMBER(status.instantaneous_reference))
    return (
        Step(
            "removal_reference",
            Message("Removal reference, as a harvest rate"),
            RATE(status.removal_reference),
            "start",
            aside=formula,
        ),
    )


def neighbours(shape: Shape, level: Expr) -> tuple[Expr, Expr]:
    """The last corner below the level, and the first at or above it."""
    return (
        maximum(*(where(surely(corner < level), corner, -_FAR) for corner in shape.corners)),
        minimum(*(where(surely(corner >= level), corner, _FAR) for corner in shape.corners)),
    )


def steps(biomass: Input, bias: Input, level: Expr, shape: Shape, shown: Format) -> tuple[Step, ...]:
    rate = shape.rate(level)
    cut = ~bias.value.equals(0)
    plain = replace(shown, boundaries=())
    low, high = neighbours(shape, level)
    low_rate = shape.rate(low + 1e-7)
    high_rate = shape.rate(high)
    sloped = (low > -_FAR) & (high < _FAR) & (abs(high_rate - low_rate) > 1e-9)
    line = Message(
        "on the line from {low_rate} at {low} to {high_rate} at {high}",
        low_rate=ROUND_RATE(low_rate),
        low=plain(low),
        high_rate=ROUND_RATE(high_rate),
        high=plain(high),
    )
    return (
        Step("biomass", biomass.label, shown(biomass.value), "start"),
        Step("survey_bias", bias.label, plain(level - biomass.value), "add", cut, ROUND_RATE(bias.value)),
        Step("adjusted_biomass", Message("Biomass after the cut"), shown(level), "total", cut),
        Step("removal_rate", terms.REMOVAL_RATE, RATE(rate), "multiply", sloped, line),
        Step("removal_rate", terms.REMOVAL_RATE, RATE(rate), "multiply", ~sloped),
    )


def corner_hints(shape: Shape, level: Expr, closes_at: Expr, shown: Format) -> tuple[Note, ...]:
    low, high = neighbours(shape, level)
    gap = shown.as_gap()
    fishing = shape.rate(level) > 0
    reopening = Message("The stock must grow by more than {gap} to reopen the fishery.", gap=gap(closes_at - level))
    up = Message("The rule’s next corner is {gap} higher, at {corner}.", gap=gap(high - level), corner=shown(high))
    down = Message("Its last corner is {gap} lower, at {corner}.", gap=gap(level - low), corner=shown(low))
    return (
        Note(reopening, level < closes_at),
        Note(up, fishing & (high < _FAR) & (high > level)),
        Note(down, fishing & (low > -_FAR)),
    )


def over_reference(rate: Expr, reference: float, accepted: Text | None, as_published: Expr) -> tuple[Note, ...]:
    """The flag. A review's acceptance covers only a published rule's own rate in the healthy zone."""
    over = rate > reference + 1e-12
    excused = as_published if accepted else NEVER
    plain = Message("Over the removal reference")
    with_reason = Message("{flag}, {reason}", flag=plain, reason=accepted or "")
    return Note(with_reason, over & excused, is_mild=True), Note(plain, over & ~excused)


def reference_warnings(rate: Expr, reference: float, flags: tuple[Note, ...]) -> tuple[Note, ...]:
    figures: dict[str, Wording] = {
        "rate": RATE.beside(reference)(rate),
        "term": terms.REMOVAL_REFERENCE,
        "reference": ROUND_RATE(reference),
    }
    over = Message("The rate of {rate} is over the {term} of {reference}.", **figures)
    excused, plain = flags
    accepted = Message("{sentence} The review of the published rules accepted that in the healthy zone.", sentence=over)
    return Note(accepted, excused.when), Note(over, plain.when)
