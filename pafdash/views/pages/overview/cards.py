"""A card for each stock, while there are few."""

from collections.abc import Iterable

from dash import html

from pafdash.advice.status import Status, data_cautions, deciding_figure, newly_saved_year
from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.messages import Message, Term, Wording
from pafdash.packs import facts
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Stock
from pafdash.provenance import Provenance
from pafdash.views.components.badges import fact_badge, provenance_badge, zone_badge
from pafdash.views.components.chrome import data_age
from pafdash.views.components.figure import source_line
from pafdash.views.components.layout import card_head, caution, link_button, side_by_side, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.context import PageContext
from pafdash.views.figures.sparkline import sparkline
from pafdash.views.markup import Content
from pafdash.views.pages.overview.standing import latest_advice, published_tac, published_zones
from pafdash.views.writer import Writer


def stock_card(context: PageContext, write: Writer, stock: Stock, statuses: list[Status]) -> Content:
    _ = context.translator
    manifest = stock.manifest
    lead = next((status for status in statuses if status.unit is stock.default_unit), statuses[0] if statuses else None)
    published = published_zones(stock, statuses)
    provenance = stock.at_best if published else "simulated"
    if lead:
        provenance = lead.deciding.observation.origin.provenance
    year = newly_saved_year(stock, stock.default_unit.id) if context.has_server else None
    links = [
        link_button(_("Try the sandbox"), context.urls.stock(stock.id, "sandbox", {"year": year}), "primary"),
        link_button(_("See the status"), context.urls.stock(stock.id)),
    ]
    if published or len(statuses) > 1:
        zones = [(_unit_figure(stock, status), zone_badge(_, status.deciding.zone)) for status in statuses]
        zones += [((unit.name, facts.fact_year(fact)), fact_badge(_, fact)) for unit, fact in published.items()]
        standing = [_unit_zones(_, zones), None if statuses else _latest_tac(write, stock)]
    else:
        standing = _standing(write, stock, lead) if lead else nothing(_("This stock has only simulated figures."))
    trend = (
        _trend(context, write, lead)
        if lead and len(lead.deciding.series.values) > 1
        else _published_trend(write, stock, published.values())
    )
    cautioned = any(data_cautions(stock, status) for status in statuses)
    warning = caution(_("These figures come with cautions. See the status.")) if cautioned else None
    summary = [small_print(_(manifest.description)), standing, warning, side_by_side(links)]
    heading = card_head(_(manifest.name), _data_badge(write, provenance))
    body = html.Div([html.Div(summary, className="stock-facts"), trend], className="stock-body")
    return html.Article([heading, body], className="card stock-card")


def _unit_zones(_: Translator, units: list[tuple[Wording, Content]]) -> Content:
    return html.Ul(
        [html.Li([html.Span(_.text(name), className="small"), badge]) for name, badge in units], className="unit-zones"
    )


def _unit_figure(stock: Stock, status: Status) -> Wording:
    return labelled((status.unit.name, status.deciding.series.name, status.year), deciding_figure(stock, status))


def _latest_tac(write: Writer, stock: Stock) -> Content:
    found = facts.value_facts(stock, stock.manifest.status.tac)
    if (area := facts.fullest_area(found)) is None:
        return None
    fact = max((fact for fact in found if fact.area == area), key=lambda fact: fact.year)
    name, figure = published_tac(stock, fact)
    return html.Div(html.Dl(html.Div([html.Dt(write(name)), html.Dd(write(figure))])), className="standing")


def _published_trend(write: Writer, stock: Stock, zones: Iterable[Fact]) -> Content:
    """The longest record of TACs or landings, for a stock with no series of its status to draw."""
    roles = stock.manifest.status
    found = [
        facts.fact_series(stock, name, area)
        for name in (roles.tac, facts.catch_name(stock))
        for area in stock.manifest.areas
    ]
    areas = [*stock.manifest.areas.values()] * 2
    drawn = [(series, area) for series, area in zip(found, areas, strict=True) if series]
    if not drawn:
        return None
    series, area = max(drawn, key=lambda pair: len(pair[0].values))
    words = write.translator(labelled((series.name, area.name), f"{min(series.values)}–{max(series.values)}"))
    sources = [
        *(stock.manifest.sources[fact.source] for fact in zones),
        *(origin.source for origin in reversed(series.origins)),
    ]
    return html.Figure([sparkline(series, words), html.Figcaption([small_print(words), source_line(write, sources)])])


def _data_badge(write: Writer, provenance: Provenance) -> Content:
    if provenance == "published":
        return html.Span(write(Message("Real, published data")), className="provenance")
    return provenance_badge(write.translator, provenance)


def _standing(write: Writer, stock: Stock, status: Status) -> Content:
    _ = write.translator
    series = status.deciding.series
    figures: list[tuple[Wording, Wording]] = [
        (
            Message("{name}, {year}", name=Term(series.name, series.entry.meaning), year=status.year),
            deciding_figure(stock, status),
        )
    ]
    if advice := latest_advice(stock, status):
        figures.append(advice)
    listed = html.Dl([html.Div([html.Dt(write(name)), html.Dd(_.text(value))]) for name, value in figures])
    place = html.H3(_(status.unit.name)) if status.unit.id else None
    return html.Div([place, zone_badge(_, status.deciding.zone), listed], className="standing")


def _trend(context: PageContext, write: Writer, status: Status) -> Content:
    _ = write.translator
    series = status.deciding.series
    caption = labelled(series.name, f"{min(series.values)}–{max(series.values)}")
    words = _(labelled(status.unit.name, caption) if status.unit.id else caption)
    real_tac = (
        [status.tac[1]]
        if status.tac and status.tac[0] > status.year and status.tac[1].origin.provenance != "simulated"
        else []
    )
    sources = [found.origin.source for found in (status.deciding.observation, *real_tac)]
    below = html.Figcaption([small_print(f"{words}. {_(data_age(context, status.year))}"), source_line(write, sources)])
    return html.Figure([sparkline(series, words), below])
