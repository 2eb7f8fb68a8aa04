"""What a phone sends to the chair: a name, a scenario, and a figure for the options table."""

import math

from pafdash.io.manifest import Section
from pafdash.io.reader.problems import Question
from pafdash.io.versions import now
from pafdash.messages import Format, InputError, Message, Quantity
from pafdash.stocks.analysis.options import EFFORT_CHANGE, EFFORT_LIMITS, TAC_LIMITS
from pafdash.stocks.editing.typed import Form
from pafdash.stocks.meeting.edits import Signed
from pafdash.stocks.rule import Rule
from pafdash.stocks.scenario import Scenario
from pafdash.stocks.wording import labelled


class Proposal(Section):
    by: Signed
    time: str
    stock: str
    query: dict[str, str]
    value: float | None  # as a record's option holds it


def figure_label(rule: Rule) -> Message | None:
    """None for a rule with no options table."""
    if rule.quota:
        return Message("TAC (t), if not your scenario’s")
    return Message("Change in effort (%), such as −30") if rule.efforts else None


def figure_of(rule: Rule, value: float) -> Quantity:
    return rule.answer.format(value) if rule.quota else EFFORT_CHANGE(value / 100)


def proposal_of(scenario: Scenario, query: dict[str, str], by: Signed, form: Form) -> Proposal:
    value = _typed(scenario.rule, form)
    if math.isnan(value) and scenario.rule.quota:
        value = scenario.evaluate(scenario.rule.quota.tac_t)
    return Proposal(by=by, time=now(), stock=scenario.stock.id, query=query, value=None if math.isnan(value) else value)


def _typed(rule: Rule, form: Form) -> float:
    if (label := figure_label(rule)) is None:
        return math.nan
    value = form.number("figure", label, rule.answer.format.decimals if rule.quota else 1, "t" if rule.quota else "%")
    try:
        form.faults.raise_any()
    except Question as question:
        raise InputError(Message("{problem} Write it without that mark.", problem=question.problem)) from None
    low, high = TAC_LIMITS if rule.quota else EFFORT_LIMITS
    if value < low or value > high:
        limits = Message("It must be from {low} to {high}.", low=Format()(low), high=Format()(high))
        raise InputError(labelled(label, limits))
    return value
