"""How much of the catch-rate score could come from larger traps rather than from more lobster."""

from dataclasses import dataclass, replace

from pafdash.messages import WHOLE_PERCENT, Format, Message
from pafdash.policy.expression import MISSING, Expr, known, maximum, or_else, where
from pafdash.rules.frameworks.health_score.scores import SCORE, Scores
from pafdash.rules.inputs import Input, Note, Slider, hidden_input

GROUP = "@traps"


@dataclass(frozen=True, eq=False)
class Traps:
    gain: Input
    baseline: Input
    hidden: tuple[Input, ...]
    least: Expr  # of the score
    most: Expr


def trap_effect(scores: Scores) -> Traps:
    """The score is taken to be in proportion to the catch rate's rise over its baseline.

    With no baseline, the least comes from a baseline of zero, and the most is the whole score.
    """
    series = scores.unit.series
    score = scores.indicators["cpue_score"].value
    gain = Input(
        "trap_gain",
        Message("Extra catch per trap from larger traps"),
        GROUP,
        WHOLE_PERCENT,
        maximum=10,
        slider=Slider(0, 3),
        default=0,
        meaning=Message(
            "How much more the fleet’s average trap catches than before 2016, from the same lobster. If half the "
            "traps catch double, it is 50%."
        ),
    )
    measure = series["cpue"].entry.measure if "cpue" in series else ""
    baseline = Input(
        "cpue_baseline",
        Message("Mean catch rate before 2016"),
        GROUP,
        Format(2, measure),
        maximum=1000,
        slider=Slider(0, 2),
        series=series.get("cpue_baseline"),
        optional=True,
        meaning=Message("The catch rate that scores zero. With it, the share owed to larger traps is one figure."),
    )
    hidden = (hidden_input(series["cpue"]),) if "cpue" in series else ()
    now = hidden[0].value if hidden else MISSING
    in_old_traps = now / (1 + gain.value)
    rise = now - baseline.value
    single = where(rise > 0, score * (1 - maximum(in_old_traps - baseline.value, 0) / rise), MISSING)
    least = or_else(single, score * (1 - 1 / (1 + gain.value)))
    most = or_else(single, where(gain.value > 0, score, 0))
    health = scores.health(scores.mortality)
    moved = gain.value > 0
    notes = (
        *([Note(scores.entry.traps, ~moved)] if scores.entry.traps else []),
        Note(
            Message("In the old traps, the catch rate would be {rate}.", rate=Format(2, measure)(in_old_traps)),
            moved & known(now),
        ),
        Note(
            Message(
                "Larger traps would account for {part} of the catch rate score, leaving a health score of {left}.",
                part=SCORE(least),
                left=SCORE(health - least),
            ),
            moved & known(single),
        ),
        Note(
            Message(
                "Larger traps could account for {least} to {most} of the catch rate score, leaving a health score of "
                "{low} to {high}.",
                least=SCORE(least),
                most=SCORE(most),
                low=SCORE(health - most),
                high=SCORE(health - least),
            ),
            moved & ~known(single) & known(score),
        ),
        Note(Message("That would be in the critical zone."), moved & (health - least <= scores.points.limit)),
        Note(
            Message("That could be in the critical zone."),
            moved & (health - least > scores.points.limit) & (health - most <= scores.points.limit),
        ),
    )
    return Traps(replace(gain, notes=notes), baseline, hidden, least, most)
