"""For a stock whose rules are curves: all of them on one plot, and the editor of corners."""

from collections.abc import Mapping

from dash import html

from pafdash.advice.catalogue import simulation_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import button, card, folded
from pafdash.views.context import StockContext
from pafdash.views.figures.rules import rules_chart
from pafdash.views.markup import Content
from pafdash.views.pages.rules.choosing import chooser_card, chosen_rules
from pafdash.views.pages.rules.editor import editor_card

_OPENED_BY = ("rule", PageSetting.COMPARE, PageSetting.PANEL)


def comparison_fold(context: StockContext, published: Mapping[str, Scenario]) -> Content:
    """It is open where the address has something to show in it."""
    _ = context.translator
    plot = card(figure(context.write, rules_chart(_, list(published.values()))), "rules-plot")
    cards = [chooser_card(context, published, chosen_rules(context)), plot, editor_card(context, published)]
    title = _("Compare rules, or drag one’s corners")
    testing = None
    if simulation_of(context.stock, context.unit):
        title = _("Compare and test rules, or drag one’s corners")
        about = _("Tick some rules, or make your own, then test them against the same simulated futures.")
        test = button(
            _("Test the chosen rules"),
            id="test",
            className="primary",
            data_param="panel",
            value="test",
            data_reveal="verdicts",
        )
        testing = html.Div([html.P(about), test], className="page-head")
    return folded(
        html.H2(title),
        html.Div([testing, html.Div(cards, className="rules-cards")], className="prose"),
        className="card fold",
        id="compare-rules",
        open=any(name in context.query.given for name in _OPENED_BY),
    )
