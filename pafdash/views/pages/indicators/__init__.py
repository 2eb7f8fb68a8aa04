"""The traffic lights: every indicator in every year, one of them in detail, and how they move together."""

from functools import partial

from dash import html

from pafdash.advice.lights import light_table, light_years
from pafdash.advice.wording import lights_sentence
from pafdash.messages import Message
from pafdash.rules.inputs import read_choice
from pafdash.views.components.chrome import data_age
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.notices import notice
from pafdash.views.components.year_lights import year_lights
from pafdash.views.markup import Content, attrs
from pafdash.views.pages.indicators.correlations import correlations_card
from pafdash.views.pages.indicators.detail import detail_card
from pafdash.views.pages.indicators.grid import grid_card
from pafdash.views.pages.indicators.settings import quick_settings, settings_card
from pafdash.views.pages.status import published
from pafdash.views.pages.status.references import reference_card
from pafdash.views.pages.status.units import figures_table
from pafdash.views.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    if visit.scenario.stands_in:
        return html.H1(
            visit.translator(Message("The indicators’ values are not public, but their zones have been published."))
        )
    if visit.lacks_record and visit.scenario.rule.presentation.stack:
        return html.H1(
            visit.translator(Message("The indicators have been published for {year} only.", year=visit.scenario.year))
        )
    headline = visit.translator(lights_sentence(light_table(visit.scenario), visit.scenario.year))
    return html.Div(html.H1(headline), className="page-head", **attrs(data_until_filled=""))


def region(visit: StockVisit) -> Content:
    lack = Message("Their series would add the lights year by year, and how they move together.")
    if visit.lacks_record and visit.scenario.rule.presentation.stack:
        return [figures_table(visit), needs_demo(visit.translator, lack)]
    if visit.scenario.stands_in:
        return [published.indicator_zones_card(visit), reference_card(visit, None), needs_demo(visit.translator, lack)]
    _ = visit.translator
    scenario = visit.scenario
    table = light_table(visit.scenario)
    rows = {row.id: row for row in table.rows}
    chosen = rows[
        visit.parameters.take(
            "indicator", partial(read_choice, "indicator", choices=tuple(rows)), table.indicators[0].id
        )
    ]
    moved = tuple(row.name for row in table.indicators if row.series and row.values != row.series.values)
    headline = html.Div(
        [
            html.H1(_(lights_sentence(table, scenario.year))),
            None
            if scenario.stock.is_demo
            else html.P(_(data_age(scenario.year, scenario.rule.looks_ahead)), className="small"),
        ]
    )
    return [
        notice(_("These lights use your own {year} values for: {names}.", year=scenario.year, names=moved))
        if moved
        else None,
        html.Div([headline, quick_settings(visit, table)], className="page-head"),
        html.Div([grid_card(visit, table, chosen), detail_card(visit, table, chosen)], className="lights-top"),
        settings_card(visit) if scenario.lights.ranked else None,
        correlations_card(visit, table, chosen),
    ]


def lights_in_brief(visit: StockVisit) -> Content:
    """The scenario's year, or what has been published where the series have not."""
    if visit.scenario.stands_in:
        return published.indicator_zones_card(visit)
    return figures_table(visit) if visit.lacks_record and visit.scenario.rule.presentation.stack else year_lights(visit)


PAGE = Page("indicators", Message("Indicators"), frame, region, light_years)
