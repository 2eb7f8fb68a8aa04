"""One year's traffic lights as a list, for a slide or a printed page."""

from dataclasses import replace

from dash import html

from pafdash.advice.lights import LightRow, LightTable, light_table
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import lights_sentence
from pafdash.messages import ROUND_RATE, Message
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import variable
from pafdash.policy.zones import zone_name
from pafdash.rules.frameworks.harvest_curve import survey
from pafdash.views.components.badges import light, provenance_badge
from pafdash.views.components.layout import small_print
from pafdash.views.context import StockContext
from pafdash.views.figures.lights import shown_value
from pafdash.views.markup import Content, attrs


def year_lights(context: StockContext) -> Content:
    _ = context.translator
    judged, cut = _after_any_cut(context.scenario)
    table = light_table(judged)
    year = min(max(context.year, table.years[0]), table.years[-1])

    def lit(row: LightRow) -> Content:
        return [light(_, row.colours.get(year), year in row.values and row.colours.get(year) is None), _.text(row.name)]

    def item(row: LightRow) -> Content:
        value = _(shown_value(row)(row.values[year])) if year in row.values else _("no value")
        return html.Li([html.Span(lit(row)), html.Span(value, className="small")])

    groups = [html.Div([html.H3(lit(summary)), html.Ul([*map(item, rows)])]) for summary, rows in table.groups]
    lead = [_(lights_sentence(table, year)), " ", provenance_badge(_, table.provenance)]
    return [
        html.P(lead, className="lights-lead", role="heading", **attrs(aria_level="2")),
        html.Div(groups, className="year-lights"),
        [small_print(_(note)) for note in (cut, _unlike_zone(judged, table)) if note],
    ]


def _unlike_zone(scenario: Scenario, table: LightTable) -> Message | None:
    """A rule may judge the zone on a mean of several years, and then one year's light can differ from it."""
    deciding = scenario.stock.manifest.status.indicators
    rows = [row for row in table.indicators if deciding == (row.id,) and row.by_reference]
    points = rows[0].series.reference_points if rows and rows[0].series else None
    if points is None:
        return None
    alone = zone_name(Evaluation({"level": rows[0].at(scenario.year)})(points.zone(variable("level"))))
    by_rule = zone_name(scenario.evaluate(scenario.rule.zone))
    if alone is None or by_rule in (None, alone):
        return None
    return Message(
        "{name}: its light is for this one figure. The rule judges the zone on more than that.", name=rows[0].name
    )


def _after_any_cut(scenario: Scenario) -> tuple[Scenario, Message | None]:
    """The zone beside these lights is that of the survey after a cut for bias, so its light must be too."""
    inputs = scenario.rule.settable
    bias = inputs.get(survey.bias_input(None).name)
    stock = inputs.get(scenario.stock.manifest.status.indicators[0])
    if not (bias and stock and scenario.evaluate(bias.value)):
        return scenario, None
    level = scenario.evaluate(survey.adjusted(stock, bias))
    words = Message(
        "{name}: {level} is the survey’s {surveyed} after a cut for bias of {cut}.",
        name=stock.label,
        level=stock.format(level),
        surveyed=stock.format(scenario.evaluate(stock.value)),
        cut=ROUND_RATE(scenario.evaluate(bias.value)),
    )
    return replace(scenario, changes={**scenario.changes, stock.name: level}), words
