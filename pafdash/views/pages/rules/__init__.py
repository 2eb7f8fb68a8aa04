"""A stock's rules: the one in force, the others, a form for a new one, and a simulation to test them."""

from dataclasses import replace

from dash import html

from pafdash.advice.assumptions import ASSUMPTION_NAMES
from pafdash.advice.catalogue import rule_ids, simulation_of
from pafdash.advice.query import PageSetting
from pafdash.messages import Message
from pafdash.rules.custom import CUSTOM
from pafdash.rules.inputs import read_choice
from pafdash.simulation.compliance import OWN_RULE_PARAMETERS, trial_in
from pafdash.views.components.notices import nothing, notice
from pafdash.views.context import Page, StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.data import CONFLICTED
from pafdash.views.pages.rules import ceilings, drafting, in_force
from pafdash.views.pages.rules.choosing import chosen_rules, published_rules, read_chosen
from pafdash.views.pages.rules.comparing import comparison_fold
from pafdash.views.pages.rules.results import TRIAL, results
from pafdash.views.pages.rules.working import writer_for

_IGNORED = "ignored"  # the name under which the query holds the inputs that were dropped from it


def frame(context: StockContext) -> Content:
    _ = context.translator
    ignored: tuple[str, ...] = context.setting(_IGNORED, ())
    words = _("This page shows each rule as published, so it ignored: {names}.", names=ignored)
    if context.rule.own and context.rule.file and _testing(context):
        content = drafting.trial_head(context)
    elif context.rule_review:
        content = drafting.workspace(context, context.rule_review)
    else:
        content = _saved_rules(context)
    return [notice(words) if ignored else None, content]


def _saved_rules(context: StockContext) -> Content:
    _ = context.translator
    published = published_rules(context)
    leading = in_force.leading_rules(context, published)
    if context.rule.ceilings:
        lead = [ceilings.frame(context), drafting.report(context)]
        others = [each for each in published.values() if each.rule.id != context.rule.id]
    else:
        headline = writer_for(_, leading[0]).translator(in_force.headline(leading[0]))
        lead = [html.H1(headline), drafting.report(context), in_force.leading_cards(context, leading)]
        others = [each for each in published.values() if each not in leading]
    comparison = comparison_fold(context, published) if CUSTOM in rule_ids(context.stock) else None
    return [lead, in_force.other_rules(context, others), drafting.form_fold(context), comparison]


def region(context: StockContext) -> Content:
    _ = context.translator
    if _testing(context):
        return results(context)
    if drafting.is_named(context):
        return None
    if context.rule.ceilings:
        return ceilings.region(context)
    if CUSTOM in rule_ids(context.stock) and not simulation_of(context.stock, context.unit):
        return nothing(_("A recruitment scenario in this stock’s pack would let you test these rules."))
    return None


def _unused(context: StockContext) -> tuple[str, ...]:
    """The moved inputs that this page ignores."""
    has_corners = context.rule.own and not context.rule.file
    used = (*ASSUMPTION_NAMES, *(OWN_RULE_PARAMETERS if has_corners else ()))
    return tuple(name for name in context.scenario.changes if name not in used)


def _testing(context: StockContext) -> bool:
    asked = context.query.given.get(PageSetting.PANEL, "").lower() == "test"
    return asked and simulation_of(context.stock, context.unit) is not None


def _read_frame(context: StockContext) -> StockContext:
    """A conflict is told once, and then leaves the address."""
    context = context.reading(CONFLICTED, lambda _name, text: text)
    context = replace(context, query=context.query.without([CONFLICTED]))
    if context.rule.ceilings:
        return context
    unused = _unused(context)
    return read_chosen(replace(context, query=context.query.without(unused).with_value(_IGNORED, unused)))


def _read_region(context: StockContext) -> StockContext:
    if not _testing(context):
        return context
    context = read_chosen(context)
    chosen = [*([CUSTOM] if context.rule.own else []), *chosen_rules(context)]
    if not chosen:
        return context
    trial, problems = trial_in(context.query, context.scenario, chosen)
    context = replace(context, query=context.query.without((), *problems).with_value(TRIAL, trial))
    # A rule that has since been unticked is no fault of the reader's.
    return context.reading(PageSetting.FAN, read_choice, (*context.manifest.rules, CUSTOM))


PAGE = Page(
    "rules",
    Message("Rules"),
    frame,
    region,
    holds=("rule", "own"),
    opens_bare=True,
    read_frame=_read_frame,
    read_region=_read_region,
)
