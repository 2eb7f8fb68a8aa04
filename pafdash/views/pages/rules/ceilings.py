"""The Rules page of a stock whose indicators each put a ceiling on the removal rate."""

from dash import html

from pafdash.advice.catalogue import advice_years, rule_ids, rule_of
from pafdash.advice.status import latest_scenario
from pafdash.advice.wording import binding_names
from pafdash.messages import PERCENT, ROUND_RATE, Message, Wording
from pafdash.provenance import weakest
from pafdash.rules.inputs import RULE
from pafdash.rules.rule import Rule
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import card, card_head, link_button, small_print, text_card
from pafdash.views.components.measures import TITLE, measure_list
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.rules import ceiling_chart
from pafdash.views.markup import Content


def frame(context: StockContext) -> Content:
    _ = context.translator
    rule = context.rule
    low, high = (ROUND_RATE(entry.default) for entry in rule.section(RULE))
    headline = _(
        "Each indicator caps the share of the biomass that may be taken: {low} when critical, rising to {high} when "
        "healthy.",
        low=low,
        high=high,
    )
    edit = link_button(
        _("Try other ceilings"), f"{context.link('sandbox')}#slider-{rule.section(RULE)[0].name}", "primary"
    )
    return html.Div([html.Div([html.H1(headline), small_print(_.text(rule.standing))]), edit], className="page-head")


def region(context: StockContext) -> Content:
    _ = context.translator
    rules = [rule_of(context.stock, context.unit, rule_id) for rule_id in rule_ids(context.stock)]
    rules = [rule for rule in rules if rule.ceilings]
    ceilings = {each.indicator.name: each for rule in rules for each in rule.ceilings}
    charts = [
        card(figure(context.write, ceiling_chart(_, context.scenario.unmoved(), each))) for each in ceilings.values()
    ]
    listed = [
        measure_list(_, series, None) for name in ceilings if (series := context.unit.series[name]).entry.measures
    ]
    measures = [
        html.H2(_(TITLE)),
        html.Div(listed, className="columns"),
        source_line(context.write, [context.rule.source]),
    ]
    return [
        html.Div(charts, className="panels units"),
        text_card(_comparison(context, rules), id="combining"),
        text_card(measures) if listed else None,
    ]


def _comparison(context: StockContext, rules: list[Rule]) -> Content:
    _ = context.translator
    stock = context.stock
    title = context.translator(Message("Combining the indicators"))
    about = [
        html.P(
            [
                html.Strong(f"{_.text(rule.name)}. "),
                _(
                    "It takes the lowest ceiling of: {names}.",
                    names=tuple(each.indicator.label for each in rule.ceilings),
                )
                if len(rule.ceilings) > 1
                else _("It ignores the other indicators’ ceilings."),
            ]
        )
        for rule in rules
    ]
    if context.scenario.stands_in:
        return [
            html.H2(title),
            about,
            needs_demo(_, Message("The indicators’ values would show what each rule gives in each area.")),
        ]
    units = [unit for unit in stock.units.values() if advice_years(stock, unit)]
    found = [[latest_scenario(stock, unit, rule_id=rule.id) for rule in rules] for unit in units]
    headings: list[Wording] = [Message("Area"), *(rule.name for rule in rules), Message("Held down by")]
    rows = [
        [
            (row[0].unit.name, row[0].year + 1),
            *(
                Message(
                    "{value} ({term})",
                    value=each.rule.answer.format(each.evaluate(each.rule.answer.value)),
                    term=PERCENT(each.evaluate(each.rule.removal_rate)),
                )
                for each in row
            ),
            binding_names(row[0]),
        ]
        for row in found
    ]
    badge = provenance_badge(_, weakest(each.provenance for row in found for each in row))
    return [
        card_head(title, badge),
        about,
        table(context.write, DataTable(headings, rows), title, stacks=True),
    ]
