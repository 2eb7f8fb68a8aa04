"""The published rules on one plot, an editor for the user's own, and a simulation to test them."""

from dash import html

from pafdash.advice.catalogue import rule_ids, rule_of, simulation_of
from pafdash.messages import ROUND_RATE, Message
from pafdash.messages import TONNES as TONNES
from pafdash.packs.stock import Stock
from pafdash.rules.custom import CUSTOM
from pafdash.rules.outlines import rate_table
from pafdash.simulation.compliance import ASSUMPTION_NAMES, OWN_RULE_PARAMETERS
from pafdash.views.components.figure import figure
from pafdash.views.components.notices import nothing, notice
from pafdash.views.figures.rules import rules_chart
from pafdash.views.markup import Content, Native
from pafdash.views.pages.rules import ceilings
from pafdash.views.pages.rules.choosing import chooser_card, chosen_rules, published_rules
from pafdash.views.pages.rules.editor import editor_card
from pafdash.views.pages.rules.results import results
from pafdash.views.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    if visit.scenario.rule.ceilings:
        return ceilings.frame(visit)
    _ = visit.translator
    scenario = visit.scenario
    published = published_rules(visit)
    unused = [
        name
        for name in scenario.changes
        if name not in (*ASSUMPTION_NAMES, *(OWN_RULE_PARAMETERS if scenario.rule.own else ()))
    ]
    for name in unused:
        del visit.parameters.accepted[name]
    test = Native(
        "button",
        _("Test the chosen rules"),
        type="button",
        id="test",
        className="primary",
        data_param="panel",
        value="test",
        data_reveal="verdicts",
    )
    plot = html.Section(figure(visit.write, rules_chart(_, list(published.values()))), className="card rules-plot")
    return [
        notice(_("This page shows each rule as published, so it ignored: {names}.", names=tuple(unused)))
        if unused
        else None,
        html.Div(
            [html.H1(_(_headline(visit))), test if simulation_of(scenario.stock, scenario.unit) else None],
            className="page-head",
        ),
        html.Div(
            [chooser_card(visit, published, chosen_rules(visit)), plot, editor_card(visit, published)],
            className="rules-cards",
        ),
    ]


def region(visit: StockVisit) -> Content:
    _ = visit.translator
    scenario = visit.scenario
    if scenario.rule.ceilings:
        return ceilings.region(visit)
    if simulation_of(scenario.stock, scenario.unit) is None:
        return nothing(_("A recruitment scenario in this stock’s pack would let you test these rules."))
    if visit.parameters.accepted.get("panel", "").lower() != "test":
        return nothing(_("Tick some rules, or make your own, then test them against the same simulated futures."))
    return results(visit, [*([CUSTOM] if scenario.rule.own else []), *chosen_rules(visit)])


def _headline(visit: StockVisit) -> Message:
    usual = published_rules(visit)[visit.scenario.stock.manifest.default_rule]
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


PAGE = Page("rules", Message("Rules"), frame, region, offered=_offered)
