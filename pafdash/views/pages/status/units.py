"""A stock's units side by side."""

import math
from collections.abc import Sequence

from dash import html

from pafdash.advice.catalogue import advice_years
from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario, status_of
from pafdash.advice.wording import binding_names
from pafdash.messages import CHANCE, WHOLE_PERCENT, Message, Term
from pafdash.packs.stock import Unit
from pafdash.policy.zones import zone_name
from pafdash.provenance import weakest
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import card, card_head, small_print, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.status import chart_top, origins_of, series_chart
from pafdash.views.markup import Content, Native

_ADVICE = (
    (Message("Change in effort that reaches Fmsy"), "effort_change", WHOLE_PERCENT.with_sign()),
    (Message("Chance of the critical zone"), "probability.critical", CHANCE),
)


def units_table(context: StockContext) -> Content:
    units = _units(context)
    if len(units) < 2 or not context.rule.ceilings:
        return None
    return _table_card(context, [latest_scenario(context.stock, unit) for unit in units])


def figures_table(context: StockContext, beside_scenario: bool = False) -> Content:
    """Each unit's latest figures behind a stack of scores, with its removal advice."""
    _ = context.translator
    roles = context.manifest.status
    if context.rule.presentation.stack is None:
        return None
    scenarios = [latest_scenario(context.stock, unit) for unit in _units(context)]
    names = [name for name in (roles.removal, *roles.others, roles.recruitment, roles.catch) if name]
    rows: list[Row] = []
    for name in names:
        found = [each.unit.series[name].during((each.year, each.year)) for each in scenarios]
        found = [series.in_percent() for series in found] if name == roles.removal else found
        figures = [series.format(series.at(each.year)) for series, each in zip(found, scenarios, strict=True)]
        rows.append([Term(found[0].name, found[0].entry.meaning), *figures, provenance_badge(_, origins_of(found)[0])])
    for label, name, shown in _ADVICE:
        figures = [shown(each.evaluate(each.rule.values[name])) for each in scenarios]
        if any(math.isfinite(_.value(each)) for each in figures):
            rows.append([label, *figures, provenance_badge(_, weakest(each.provenance for each in scenarios))])
    title = _("The figures behind the scores")
    headings = [(each.unit.name, each.year) for each in scenarios]
    content = [
        html.H2(title),
        small_print(_("They are as recorded, and do not follow the scenario.")) if beside_scenario else None,
        table(
            context.write, DataTable([Message("Quantity"), *headings, Message("Provenance")], rows), title, stacks=True
        ),
        source_line(context.write, origins_of([unit.series[name] for unit in _units(context) for name in names])[1]),
    ]
    return text_card(content, id="figures")


def unit_charts(context: StockContext) -> Content:
    """The first indicator of each unit, on one scale."""
    _ = context.translator
    stock = context.stock
    statuses = [status_of(stock, unit) for unit in _units(context) if len(advice_years(stock, unit)) > 1]
    if len(statuses) < 2:
        return None
    top = max(chart_top(status.standings[0].series) for status in statuses)
    cards = []
    for status in statuses:
        first = status.standings[0]
        chart = series_chart(_, f"unit-{status.unit.id}", status.unit.name, first.series, top=top)
        standing = html.P([zone_badge(_, first.zone), f" {status.year}"])
        cards.append(card(figure(context.write, chart, standing)))
    return [html.H2(_("The areas side by side")), html.Div(cards, className="panels units")]


def _units(context: StockContext) -> list[Unit]:
    return [unit for unit in context.stock.units.values() if advice_years(context.stock, unit)]


def _table_card(context: StockContext, scenarios: Sequence[Scenario]) -> Content:
    _ = context.translator
    rule = scenarios[0].rule
    names = [rule.settable[name].label for name in rule.zones]
    headings = [Message("Area"), *names, Message("Overall"), rule.answer_name, Message("Held down by")]
    title = _("Status at unchanged landings, and the most that may be taken")
    content = [
        card_head(title, provenance_badge(_, weakest(each.provenance for each in scenarios))),
        table(context.write, DataTable(headings, [_row(context, each) for each in scenarios]), title, stacks=True),
        small_print(_.text(rule.standing)),
    ]
    return card(content, "prose zone-table", id="units")


def _row(context: StockContext, scenario: Scenario) -> Row:
    rule = scenario.rule
    evaluate = scenario.evaluate
    _ = context.translator.evaluating(scenario.evaluate)
    indicators = [
        Native(
            "span",
            [_(rule.settable[name].format(rule.settable[name].value)), " ", zone_badge(_, zone_name(evaluate(zone)))],
        )
        for name, zone in rule.zones.items()
    ]
    answer = rule.answer.format(evaluate(rule.answer.value))
    place = (scenario.unit.name, scenario.year + 1)
    return [place, *indicators, zone_badge(_, zone_name(evaluate(rule.zone))), answer, binding_names(scenario)]
