"""What a phone sends to the chair: a name, a scenario, and a figure for the options table."""

import math
import re

from pafdash.advice.analysis.options import EFFORT_LIMITS, TAC_LIMITS
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import labelled
from pafdash.editing.typed import Form
from pafdash.meeting.edits import Signed
from pafdash.meeting.outcome import proposer_of
from pafdash.meeting.plans import PutForward
from pafdash.meeting.record import FloorOption, PinnedPlan, Result
from pafdash.meeting.results import result_of, same_advice
from pafdash.meeting.weighing import FIGURE_NAMES, figure_for
from pafdash.messages import NUMBER, Format, InputError, Message, Text, Wording, excerpt
from pafdash.packs.manifest import Section
from pafdash.rules.rule import Rule
from pafdash.store.versions import now
from pafdash.tables.numbers import no_base
from pafdash.tables.problems import Question


class Proposal(Section):
    by: Signed
    time: str
    stock: str
    query: dict[str, str]
    value: float | None  # as a record's option holds it
    seen: Result  # what its sender's screen gave, which other data may not
    plan: PinnedPlan | None = None  # as its sender saw it


def figure_label(rule: Rule) -> Message | None:
    """None for a rule with no options table."""
    if rule.quota:
        return Message("TAC (t), if not your scenario’s")
    return Message("Change in effort (%), such as −30") if rule.efforts else None


def floor_label(rule: Rule) -> Message | None:
    if rule.quota:
        return Message("Add a TAC from the floor (t)")
    return Message("Add a change in effort (%), such as −30") if rule.efforts else None


def proposal_of(
    scenario: Scenario, query: dict[str, str], by: Signed, form: Form, put: PutForward | None = None
) -> Proposal:
    value = typed_figure(scenario.rule, form, figure_label(scenario.rule))
    if put and put.tac_t is not None:
        value = put.tac_t
    if math.isnan(value) and scenario.rule.quota:
        value = scenario.evaluate(scenario.rule.quota.tac_t)
    return Proposal(
        by=by,
        time=now(),
        stock=scenario.stock.id,
        query=query,
        value=None if math.isnan(value) else value,
        seen=result_of(scenario, query),
        plan=put.plan if put else None,
    )


def other_figure(proposal: Proposal, scenario: Scenario) -> Text | None:
    """What was proposed, unless it is just what the proposal's scenario now gives."""
    result = result_of(scenario, proposal.query)
    if proposal.value is None:
        return None if same_advice(result, proposal.seen) else proposal.seen.answer
    figure = figure_for(scenario.rule, proposal.value).shown
    return None if figure == result.answer else figure


def option_figure(option: FloorOption, named: bool = False) -> Wording:
    """An option of format 1 does not say what its number is, unless it has been completed."""
    if option.figure is None:
        return Message("{value} (a TAC in tonnes, or a change in effort in percent)", value=NUMBER(option.value))
    return labelled(FIGURE_NAMES[option.figure.kind], option.figure.shown) if named else option.figure.shown


def option_words(option: FloorOption, year: int) -> Wording:
    """With its year, if that is not the one in view."""
    words = labelled(proposer_of(option), option_figure(option))
    aside = Message("On the {year} figures", year=option.year)
    return words if option.year == year else Message("{value} ({term})", value=words, term=aside)


def typed_figure(rule: Rule, form: Form, label: Message | None, base_t: float = math.nan) -> float:
    """With a `base_t`, a TAC may be typed as a change from it, such as -15%."""
    if label is None:
        return math.nan
    decimals = rule.answer.format.decimals if rule.quota else 1
    text = form.text("figure")
    if rule.quota and re.fullmatch("[-−+].*%", text):
        if not base_t > 0:
            raise InputError(labelled(label, no_base(excerpt(text))))
        value = round(base_t * (1 + form.number("figure", label, 1, "%") / 100), decimals)
    else:
        value = form.number("figure", label, decimals, "t" if rule.quota else "%")
    try:
        form.faults.raise_any()
    except Question as question:
        raise InputError(Message("{problem} Write it without that mark.", problem=question.problem)) from None
    low, high = TAC_LIMITS if rule.quota else EFFORT_LIMITS
    if value < low or value > high:
        limits = Message("It must be from {low} to {high}.", low=Format()(low), high=Format()(high))
        raise InputError(labelled(label, limits))
    return value
