"""The words for a pack's depletion study, which is of a crab fishery with traps, and for the lesson drawn from it."""

import math

from pafdash.messages import WHOLE_PERCENT, Format, Message, Term
from pafdash.packs.manifest import Study
from pafdash.packs.stock import Series
from pafdash.policy.expression import Expr, exp, log
from pafdash.rules.inputs import Input, Slider

STOCK = Message("Crab on the grounds")
CATCH = Message("Catch in each trap")
AREA_FISHED = Message("Area fished by one trap")
LEFT = Input(
    "my:crab_left",
    Message("Crab left on the grounds"),
    None,
    WHOLE_PERCENT,
    0.01,
    1,
    slider=Slider(0.01, 1),
    default=0.5,
)


def catch_rate(study: Study) -> Expr:
    """As a share of the first. CPUE is proportional to density to the power β (the study's Eq. 8)."""
    return exp(study.beta * log(LEFT.value))


def answer(study: Study) -> Message:
    return Message(
        "With {left} of the crab left, a trap still catches {rate} of what it did.",
        left=WHOLE_PERCENT(LEFT.value),
        rate=WHOLE_PERCENT(catch_rate(study)),
    )


def warning(study: Study) -> Message:
    word = Term(Message("hyperstability"), Message("Catch rates that stay high while the stock falls."))
    return Message(
        "So by the time catch rates are down by a fifth, about {lost} of the crab may be gone. Scientists call this "
        "{word}, and it is one reason to set the TAC by the survey rather than by catch rates.",
        lost=WHOLE_PERCENT(1 - math.pow(0.8, 1 / study.beta)),
        word=word,
    )


def basis(study: Study) -> Message:
    return Message(
        "This comes from logbooks and surveys for {first}–{last}, in which catch rates followed density to the power "
        "β = {beta}. It supposes the same grounds, gear and soak time. The slider does not change the advice.",
        first=min(row.year for row in study.years),
        last=max(row.year for row in study.years),
        beta=Format(3)(study.beta),
    )


def lead(study: Study, survey: Series) -> Message:
    last = max(study.years, key=lambda row: row.year)
    return Message(
        "The model put the stock at {model} at the start of {year}. The survey found {survey} the autumn before, "
        "and about {lost} of those crab would have died in between.",
        model=survey.format(last.initial_t[0]),
        year=last.year,
        survey=survey.format(survey.at(last.year - 1)),
        lost=Format(0, percent=True)(1 - study.survival),
    )
