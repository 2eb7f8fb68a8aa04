"""The inputs that describe a survey besides its biomass: the recruitment trend, and any suspected bias."""

from dataclasses import replace

from pafdash.messages import WHOLE_PERCENT, Message
from pafdash.packs.stock import Series
from pafdash.policy.expression import Expr, known, rounded, where
from pafdash.rules.inputs import MAIN, Input, Note, Slider

FALLING = 0
RISING = 1


def trend_input(recruits: Series | None) -> Input:
    """Observed where the survey and the one before both give recruits. Otherwise falling, which takes less."""
    values = recruits.values if recruits else {}
    trends = {year: float(value >= values[year - 1]) for year, value in values.items() if year - 1 in values}
    return Input(
        "recruitment",
        Message("Recruitment"),
        MAIN,
        default=FALLING,
        series=recruits.derived(trends) if recruits else None,
        record=(FALLING, RISING),
        choices={"falling": Message("Falling"), "rising": Message("Steady or rising")},
        meaning=Message(
            "Whether this survey found fewer new recruits than the one before. Only the step rules use it."
        ),
    )


def assumed_trend(trend: Input) -> tuple[Input, Expr]:
    """A hidden input that has a value only in years with an observed trend, and the condition that it has none."""
    seen = replace(trend, name=f"{trend.name}:seen", section=None, default=float("nan"), record=None)
    return seen, ~known(seen.value) & ~trend.moved


def bias_input(largest: float | None) -> Input:
    bias = Input(
        "survey_bias",
        Message("Cut for survey bias"),
        MAIN,
        WHOLE_PERCENT,
        minimum=-0.5,
        maximum=0.9,
        slider=Slider(-0.1, 0.3),
        default=0,
        per_survey=True,
        record=(0, largest) if largest else None,
        meaning=Message("The share taken off a survey that is thought to be too high. A negative cut adds to it."),
    )
    adds = Message(
        "This adds {share} to the survey. For a cut, leave out the minus sign.", share=WHOLE_PERCENT(-bias.raw)
    )
    return replace(bias, notes=(Note(adds, bias.raw < 0),))


def adjusted(biomass: Input, bias: Input) -> Expr:
    """Rounded only when cut, so that a cut which lands on a corner on paper lands on it here."""
    return where(bias.value.equals(0), biomass.value, rounded(biomass.value * (1 - bias.value), 6))
