"""The traffic lights: every indicator in every year, one of them in detail, and how they move together."""

from dash import html

from pafdash.advice.lights import OVERALL, light_table, light_years
from pafdash.advice.query import PageSetting
from pafdash.advice.wording import lights_sentence
from pafdash.messages import Message
from pafdash.rules.inputs import read_choice
from pafdash.views.components.chrome import data_age
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.layout import small_print
from pafdash.views.components.notices import notice
from pafdash.views.components.year_lights import year_lights
from pafdash.views.context import Page, StockContext
from pafdash.views.markup import Content, attrs
from pafdash.views.pages.indicators.correlations import correlations_card, read_correlation
from pafdash.views.pages.indicators.detail import chosen_row, detail_card, every_detail
from pafdash.views.pages.indicators.grid import grid_card
from pafdash.views.pages.indicators.settings import quick_settings, settings_card
from pafdash.views.pages.status import published
from pafdash.views.pages.status.references import reference_card
from pafdash.views.pages.status.units import figures_table


def frame(context: StockContext) -> Content:
    if context.scenario.stands_in:
        return html.H1(
            context.translator(Message("The indicators’ values are not public, but their zones have been published."))
        )
    if context.lacks_record and context.rule.presentation.stack:
        return html.H1(
            context.translator(Message("The indicators have been published for {year} only.", year=context.year))
        )
    headline = context.translator(lights_sentence(light_table(context.scenario), context.year))
    return html.Div(html.H1(headline), className="page-head", **attrs(data_until_filled=""))


def region(context: StockContext) -> Content:
    lack = Message("Their series would add the lights year by year, and how they move together.")
    if context.lacks_record and context.rule.presentation.stack:
        return [figures_table(context), needs_demo(context.translator, lack)]
    if context.scenario.stands_in:
        return [
            published.indicator_zones_card(context),
            reference_card(context, None),
            needs_demo(context.translator, lack),
        ]
    _ = context.translator
    scenario = context.scenario
    table = light_table(context.scenario)
    chosen = chosen_row(context, table)
    moved = tuple(row.name for row in table.indicators if row.series and row.values != row.series.values)
    headline = html.Div(
        [
            html.H1(_(lights_sentence(table, scenario.year))),
            None
            if context.stock.is_demo
            else small_print(_(data_age(context, scenario.year, context.rule.looks_ahead))),
        ]
    )
    return [
        notice(_("These lights use your own {year} values for: {names}.", year=scenario.year, names=moved))
        if moved
        else None,
        html.Div([headline, quick_settings(context, table) if context.has_server else None], className="page-head"),
        html.Div([grid_card(context, table, chosen), detail_card(context, table, chosen)], className="lights-top"),
        settings_card(context) if scenario.lights.ranked and context.has_server else None,
        correlations_card(context, table, chosen) if context.has_server else every_detail(context, table),
    ]


def _read_region(context: StockContext) -> StockContext:
    if context.scenario.stands_in or (context.lacks_record and context.rule.presentation.stack):
        return context
    rows = [OVERALL]
    for name, group in context.manifest.lights.groups.items():
        rows += [name, *group.indicators]
    context = context.reading(PageSetting.INDICATOR, read_choice, tuple(rows))
    return read_correlation(context.reading(PageSetting.TREND, read_choice, ("yes", "no")))


def lights_in_brief(context: StockContext) -> Content:
    """The scenario's year, or what has been published where the series have not."""
    if context.scenario.stands_in:
        return published.indicator_zones_card(context)
    if context.lacks_record and context.rule.presentation.stack:
        return figures_table(context, beside_scenario=True)
    return year_lights(context)


PAGE = Page(
    "indicators",
    Message("Indicators"),
    frame,
    region,
    light_years,
    on_site="once",
    holds=("rule", "own", "design", "settings", "figures"),
    read_region=_read_region,
)
