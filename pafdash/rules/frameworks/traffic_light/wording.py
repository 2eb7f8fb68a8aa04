"""What the traffic-light rule says about its result."""

from collections.abc import Sequence
from itertools import pairwise

from pafdash.messages import RATE, ROUND_RATE, Message, Wording
from pafdash.policy.expression import Expr, known
from pafdash.rules import terms
from pafdash.rules.inputs import Input, Note

Bands = Sequence[tuple[float, float]]

READINGS: tuple[Wording, ...] = (
    Message(
        "An indicator’s score is the share of all recorded years that are no better. The lights use a different "
        "baseline, so a red light can still earn points."
    ),
    Message("The base rate rises in steps, as the paper’s table prints it. Its own results suggest straight lines."),
    Message("The groups are weighted as in the paper’s text and table, not as in its printed equation."),
    Message("Females taken are estimated from the year’s ratio of female to total exploitation."),
)


def sentence(spawners: Input, closed: Expr, rate: Expr, least: Expr, most: Expr) -> tuple[Note, ...]:
    stock = spawners.format(spawners.value)
    shut = Message(
        "A spawning stock of {stock} is at or below the {lrp}, so the fishery closes.", stock=stock, lrp=terms.LRP
    )
    single = Message(
        "With a spawning stock of {stock}, the rule takes {rate} of the biomass.", stock=stock, rate=RATE(rate)
    )
    span = Message(
        "With a spawning stock of {stock}, the rule takes {least} to {most} of the biomass. Missing indicators leave "
        "no single figure.",
        stock=stock,
        least=RATE(least),
        most=RATE(most),
    )
    return Note(shut, closed), Note(single, ~closed & known(rate)), Note(span, ~closed & ~known(rate))


def steps_up(spawners: Input, bands: Bands, stepping: Expr) -> list[Note]:
    stock = spawners.value
    return [
        Note(
            Message(
                "{gap} more spawning stock reaches the next step and raises the base rate to {rate}.",
                gap=spawners.format.as_gap()(high - stock),
                rate=ROUND_RATE(rate),
            ),
            stepping & (stock > bands[0][0]) & (stock >= low) & (stock < high),
        )
        for (low, _), (high, rate) in pairwise(bands)
    ]


def steps_down(spawners: Input, bands: Bands, stepping: Expr) -> list[Note]:
    stock = spawners.value
    tops = [*(edge for edge, _ in bands[2:]), spawners.maximum + 1]
    return [
        Note(
            Message(
                "A fall of more than {gap} lowers the base rate to {rate}.",
                gap=spawners.format.as_gap()(stock - edge),
                rate=ROUND_RATE(rate),
            ),
            stepping & (stock > edge) & (stock < top),
        )
        for ((_, rate), (edge, _)), top in zip(pairwise(bands), tops, strict=True)
    ]
