"""One year's traffic lights as a list, for a slide or a printed page."""

from dash import html

from pafdash.advice.lights import LightRow, light_table
from pafdash.advice.wording import lights_sentence
from pafdash.views.components.badges import light, provenance_badge
from pafdash.views.context import StockContext
from pafdash.views.figures.lights import shown_value
from pafdash.views.markup import Content


def year_lights(context: StockContext) -> Content:
    _ = context.translator
    table = light_table(context.scenario)
    year = min(max(context.year, table.years[0]), table.years[-1])

    def lit(row: LightRow) -> Content:
        return [light(_, row.colours.get(year), year in row.values and row.colours.get(year) is None), _.text(row.name)]

    def item(row: LightRow) -> Content:
        value = _(shown_value(row)(row.values[year])) if year in row.values else _("no value")
        return html.Li([html.Span(lit(row)), html.Span(value, className="small")])

    groups = [html.Div([html.H3(lit(summary)), html.Ul([*map(item, rows)])]) for summary, rows in table.groups]
    return [
        html.P([_(lights_sentence(table, year)), " ", provenance_badge(_, table.provenance)], className="lights-lead"),
        html.Div(groups, className="year-lights"),
    ]
