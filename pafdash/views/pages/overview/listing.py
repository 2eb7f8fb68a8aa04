"""A compact list of many stocks, a line for each area, with a search."""

from collections.abc import Mapping, Sequence

from dash import html

from pafdash.advice.status import Status, data_cautions
from pafdash.advice.wording import labelled
from pafdash.messages import Message, Wording
from pafdash.packs import facts
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Stock, Unit
from pafdash.tables.headings import plain
from pafdash.views.components.badges import fact_badge, provenance_badge, zone_badge
from pafdash.views.components.layout import card, caution
from pafdash.views.components.notices import nothing
from pafdash.views.context import PageContext
from pafdash.views.figures.sparkline import sparkline
from pafdash.views.markup import Content, Native
from pafdash.views.pages.overview.standing import latest_advice, published_zones


def stock_list(context: PageContext, real: Mapping[Stock, Sequence[Status]]) -> Content:
    """In alphabetical order. `assets/search.js` hides the lines that do not match."""
    _ = context.translator
    lines: list[Content] = []
    for stock in sorted(real, key=lambda stock: plain(_(stock.manifest.name))):
        recorded = [_recorded(context, stock, status) for status in real[stock]]
        published = [_published(context, stock, unit, fact) for unit, fact in published_zones(stock).items()]
        simulated = _line(context, stock, stock.default_unit, [nothing(_("This stock has only simulated figures."))])
        lines += recorded or published or [simulated]
    box = Native("input", type="search", id="stock-search", autocomplete="off", aria_controls="stock-list")
    content = [
        html.Div([html.Label(_("Find a stock, an area or a zone"), htmlFor="stock-search"), box], className="field"),
        html.Ul(lines, id="stock-list"),
        Native(
            "p",
            id="stock-search-result",
            role="status",
            className="small",
            data_words=_("Shown: {count}.", count="{count}"),
        ),
    ]
    return card(content, "stock-list")


def _recorded(context: PageContext, stock: Stock, status: Status) -> Content:
    _ = context.translator
    deciding = status.deciding
    series = deciding.series
    span = labelled(series.name, f"{min(series.values, default='')}–{max(series.values, default='')}")
    advice = latest_advice(stock, status)
    parts = [
        html.Div(zone_badge(_, deciding.zone)),
        html.Div(sparkline(series, _(span)) if len(series.values) > 1 else None),
        _figure(context, series.name, series.format(deciding.observation.value)),
        _figure(context, *advice) if advice else html.Div(),
        _age(context, status.year, provenance_badge(_, deciding.observation.origin.provenance)),
        caution(_("These figures come with cautions. See the status.")) if data_cautions(stock, status) else None,
    ]
    return _line(context, stock, status.unit, parts)


def _published(context: PageContext, stock: Stock, unit: Unit, fact: Fact) -> Content:
    _ = context.translator
    empty = [html.Div() for _column in ("trend", "figure", "advice")]
    age = _age(context, facts.fact_year(fact), provenance_badge(_, stock.at_best))
    return _line(context, stock, unit, [html.Div(fact_badge(_, fact)), *empty, age])


def _line(context: PageContext, stock: Stock, unit: Unit, parts: Sequence[Content]) -> Content:
    name = context.translator.text((stock.manifest.name, unit.name) if unit.id else stock.manifest.name)
    return html.Li([html.A(name, href=context.urls.stock(stock.id, query={"unit": unit.id})), *parts])


def _figure(context: PageContext, name: Wording, value: Wording) -> Content:
    _ = context.translator
    return html.Div([html.Span(_.text(name), className="small"), html.Strong(_.text(value))], className="listed")


def _age(context: PageContext, year: Wording, badge: Content) -> Content:
    words = context.translator.text(Message("Data of {year}", year=year))
    return html.Div([html.Span(words, className="small"), badge], className="listed")
