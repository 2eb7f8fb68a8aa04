"""The published rules on one plot, an editor for the user's own, and a simulation to test them."""

from dataclasses import replace

from dash import html

from pafdash.advice.assumptions import ASSUMPTION_NAMES
from pafdash.advice.catalogue import rule_ids, rule_of, simulation_of
from pafdash.advice.query import PageSetting
from pafdash.messages import ROUND_RATE, Message
from pafdash.packs.stock import Stock
from pafdash.rules.custom import CUSTOM
from pafdash.rules.inputs import read_choice
from pafdash.rules.outlines import rate_table
from pafdash.simulation.compliance import OWN_RULE_PARAMETERS, trial_in
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import button, card
from pafdash.views.components.notices import nothing, notice
from pafdash.views.context import Page, StockContext
from pafdash.views.figures.rules import rules_chart
from pafdash.views.markup import Content
from pafdash.views.pages.rules import ceilings
from pafdash.views.pages.rules.choosing import chooser_card, chosen_rules, published_rules, read_chosen
from pafdash.views.pages.rules.editor import editor_card
from pafdash.views.pages.rules.results import TRIAL, results


def frame(context: StockContext) -> Content:
    if context.rule.ceilings:
        return ceilings.frame(context)
    _ = context.translator
    published = published_rules(context)
    unused = _unused(context)
    test = button(
        _("Test the chosen rules"),
        id="test",
        className="primary",
        data_param="panel",
        value="test",
        data_reveal="verdicts",
    )
    plot = card(figure(context.write, rules_chart(_, list(published.values()))), "rules-plot")
    return [
        notice(_("This page shows each rule as published, so it ignored: {names}.", names=tuple(unused)))
        if unused
        else None,
        html.Div(
            [html.H1(_(_headline(context))), test if simulation_of(context.stock, context.unit) else None],
            className="page-head",
        ),
        html.Div(
            [chooser_card(context, published, chosen_rules(context)), plot, editor_card(context, published)],
            className="rules-cards",
        ),
    ]


def region(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    if scenario.rule.ceilings:
        return ceilings.region(context)
    if simulation_of(scenario.stock, scenario.unit) is None:
        return nothing(_("A recruitment scenario in this stock’s pack would let you test these rules."))
    if not _testing(context):
        return nothing(_("Tick some rules, or make your own, then test them against the same simulated futures."))
    return results(context)


def _unused(context: StockContext) -> list[str]:
    """The moved inputs that this page ignores."""
    used = (*ASSUMPTION_NAMES, *(OWN_RULE_PARAMETERS if context.rule.own else ()))
    return [name for name in context.scenario.changes if name not in used]


def _testing(context: StockContext) -> bool:
    return context.query.given.get(PageSetting.PANEL, "").lower() == "test"


def _read_frame(context: StockContext) -> StockContext:
    if context.rule.ceilings:
        return context
    return read_chosen(replace(context, query=context.query.without(_unused(context))))


def _read_region(context: StockContext) -> StockContext:
    if not (_testing(context) and simulation_of(context.stock, context.unit)):
        return context
    context = read_chosen(context)
    chosen = [*([CUSTOM] if context.rule.own else []), *chosen_rules(context)]
    if not chosen:
        return context
    trial, problems = trial_in(context.query, context.scenario, chosen)
    context = replace(context, query=context.query.without((), *problems).with_value(TRIAL, trial))
    # A rule that has since been unticked is no fault of the reader's.
    return context.reading(PageSetting.FAN, read_choice, (*context.manifest.rules, CUSTOM))


def _headline(context: StockContext) -> Message:
    usual = published_rules(context)[context.manifest.default_rule]
    assert usual.rule.outline
    levels, rates = rate_table(usual.rule.outline, usual.values)
    return Message(
        "The sandbox’s rule, {name}, closes the fishery at {closure} and takes at most {rate}.",
        name=usual.rule.name,
        closure=usual.rule.outline.closure.format(float(levels[rates < 1e-9].max(initial=0))),
        rate=ROUND_RATE(float(rates.max())),
    )


def _offered(stock: Stock) -> bool:
    return CUSTOM in rule_ids(stock) or bool(rule_of(stock, stock.default_unit, stock.manifest.default_rule).ceilings)


PAGE = Page(
    "rules", Message("Rules"), frame, region, offered=_offered, read_frame=_read_frame, read_region=_read_region
)
