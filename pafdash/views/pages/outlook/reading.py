"""Reads the outlook's part of an address into a page's context."""

from dataclasses import replace

from pafdash.messages import InputError
from pafdash.simulation.asking import AskedOutlook, outlook_in
from pafdash.simulation.effort import EffortOutlook
from pafdash.simulation.holding import plain_text
from pafdash.simulation.settings import PLAN, PLAN_SEPARATOR, PREFIX
from pafdash.views.context import StockContext

_ASKED = "outlook"  # where the context keeps what the address asks for, or why it cannot be answered
PLANS = PREFIX + PLAN


def read(context: StockContext) -> StockContext:
    try:
        asked, query = outlook_in(context.query, context.scenario)
    except InputError as error:
        return replace(context, query=context.query.with_value(_ASKED, error))
    if isinstance(asked, AskedOutlook) and PLANS in query.given:
        # A plan that is kept may also be the lead one, so the list keeps its repeats.
        plans = {plan.text: plain_text(plan) for plan in asked.own_plans}
        texts = [plans[text.strip()] for text in query.given[PLANS].split(PLAN_SEPARATOR) if text.strip() in plans]
        texts = [*texts[:1], *dict.fromkeys(texts[1:])]
        query = replace(query, given={**query.given, PLANS: PLAN_SEPARATOR.join(texts)})
        query = query if texts else query.without([PLANS])
    return replace(context, query=query.with_value(_ASKED, asked))


def asked_of(context: StockContext) -> AskedOutlook | EffortOutlook | InputError:
    found: AskedOutlook | EffortOutlook | InputError = context.query.values[_ASKED]
    return found


def was_read(context: StockContext) -> bool:
    return _ASKED in context.query.values
