"""A fit's maps, for one year at a time, which keeps the page light."""

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.estimators.fit import Fit
from pafdash.messages import Message
from pafdash.packs.manifest import Source
from pafdash.provenance import Provenance
from pafdash.views.components.fields import select
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import card
from pafdash.views.context import StockContext
from pafdash.views.figures.maps import map_chart, map_years
from pafdash.views.markup import Content


def maps_card(context: StockContext, fit: Fit, provenance: Provenance, source: Source) -> Content:
    if not fit.maps:
        return None
    _ = context.translator
    years = {str(year): year for year in map_years(fit.table(fit.maps[0].table))}
    latest = max(years.values())
    # The year may be left over from other data, and every title says which one is shown.
    year = years.get(context.query.given.get(PageSetting.MAP_YEAR, ""), latest)
    chooser = select(_, PageSetting.MAP_YEAR, Message("Year"), {each: each for each in years.values()}, year, latest)
    charts = [map_chart(_, spec, fit.table(spec.table), year, provenance, source, context.coast) for spec in fit.maps]
    content = [
        html.Div([html.H2(_("Maps")), chooser], className="card-head inline-fields"),
        html.Div([figure(context.write, chart) for chart in charts], className="maps"),
    ]
    return card(content, id="maps")
