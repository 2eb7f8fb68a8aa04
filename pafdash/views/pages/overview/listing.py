"""A compact list of many stocks, a line for each area, with a search."""

from collections import Counter
from collections.abc import Mapping, Sequence

from dash import html

from pafdash.advice.catalogue import rule_of
from pafdash.advice.status import Status, data_cautions, deciding_figure
from pafdash.advice.wording import labelled
from pafdash.messages import Message, Wording
from pafdash.packs import facts
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.zones import ZONE_WORDS, ZONES
from pafdash.provenance import Provenance
from pafdash.tables.headings import plain
from pafdash.views.components.badges import fact_badge, provenance_badge, zone_badge
from pafdash.views.components.fields import options
from pafdash.views.components.layout import card, caution
from pafdash.views.components.notices import nothing
from pafdash.views.context import PageContext
from pafdash.views.figures.sparkline import sparkline
from pafdash.views.markup import Content, Native
from pafdash.views.pages.overview.standing import latest_advice, published_tac, published_zones, zone_counts

_OLD_YEARS = 5  # data of this age stand out from the rest


def stock_list(context: PageContext, real: Mapping[Stock, Sequence[Status]]) -> Content:
    """In alphabetical order. `assets/search.js` hides the lines that do not match."""
    _ = context.translator
    stocks = sorted(real, key=lambda stock: plain(_(_listed_name(stock))))
    box = Native("input", type="search", id="stock-search", autocomplete="off", aria_controls="stock-list")
    shown = _("Shown: {count} of {total}.", count="{count}", total="{total}")
    search = [
        html.Div([html.Label(_("Find a stock or an area"), htmlFor="stock-search"), box], className="field"),
        _zone_menu(context, zone_counts(real)),
        Native("p", id="stock-search-result", role="status", className="small", data_words=shown),
    ]
    lines = [_lines(context, stock, real[stock]) for stock in stocks]
    return card([html.Div(search, className="stock-search"), html.Ul(lines, id="stock-list")], "stock-list")


def _zone_menu(context: PageContext, counts: Counter[str]) -> Content:
    _ = context.translator
    choices = {"": Message("All zones")}
    for zone in filter(counts.get, ZONES):
        choices[zone] = Message("{value} ({term})", value=ZONE_WORDS[zone], term=counts[zone])
    menu = Native("select", options(_, choices, ""), id="stock-zone", aria_controls="stock-list")
    return html.Div([html.Label(_("Zone"), htmlFor="stock-zone"), menu], className="field")


def _listed_name(stock: Stock) -> Wording:
    """The short one where it is repeated for each area."""
    return stock.manifest.short_name if stock.manifest.units else stock.manifest.name


def _lines(context: PageContext, stock: Stock, statuses: Sequence[Status]) -> Content:
    _ = context.translator
    parts = {status.unit: _recorded(context, stock, status) for status in statuses}
    parts |= {unit: _published(context, stock, unit, fact) for unit, fact in published_zones(stock, statuses).items()}
    if not parts:
        return _line(context, stock, None, nothing(_("This stock has only simulated figures.")))
    unknown = html.Div(zone_badge(_, None), className="listed-zone")
    return [_line(context, stock, unit, parts.get(unit, unknown)) for unit in stock.units.values()]


def _line(context: PageContext, stock: Stock, unit: Unit | None, parts: Content) -> Content:
    _ = context.translator
    manifest = stock.manifest
    name = _.text((_listed_name(stock), unit.name) if unit and unit.id else _listed_name(stock))
    link = html.A(name, href=context.urls.stock(stock.id, query={"unit": unit and unit.id}))
    return Native("li", [link, parts], data_names=_.text((manifest.name, manifest.short_name)))


def _recorded(context: PageContext, stock: Stock, status: Status) -> Content:
    _ = context.translator
    deciding = status.deciding
    return [
        html.Div(zone_badge(_, deciding.zone), className="listed-zone"),
        _trend(context, status),
        _figure(context, "figure", deciding.series.name, deciding_figure(stock, status)),
        _advice(context, stock, status),
        _age(context, status.year, Message("{year} data", year=status.year), deciding.observation.origin.provenance),
        caution(_("These figures come with cautions. See the status.")) if data_cautions(stock, status) else None,
    ]


def _published(context: PageContext, stock: Stock, unit: Unit, zone: Fact) -> Content:
    tac = facts.latest(stock, unit, facts.value_facts(stock, stock.manifest.status.tac))
    return [
        html.Div(fact_badge(context.translator, zone), className="listed-zone"),
        _figure(context, "trend", Message("No trend on record")),
        _figure(context, "advice", *published_tac(stock, tac)) if tac else None,
        _age(context, zone.year, Message("Zone in {year}", year=facts.fact_year(zone)), stock.at_best),
    ]


def _trend(context: PageContext, status: Status) -> Content:
    """With its years, since each line is drawn to the same width."""
    series = status.deciding.series
    if len(series.values) < 2:
        return None
    years = f"{min(series.values)}–{max(series.values)}"
    line = sparkline(series, context.translator(labelled(series.name, years)))
    return html.Div([line, html.Span(years, className="small")], className="listed-trend")


def _advice(context: PageContext, stock: Stock, status: Status) -> Content:
    if advice := latest_advice(stock, status):
        return _figure(context, "advice", *advice)
    rule = rule_of(stock, status.unit, stock.manifest.default_rule)
    if rule.efforts:
        return _figure(context, "advice", Message("Managed by effort"))
    return _figure(context, "advice", Message("Status only") if rule.status_only else Message("No TAC on record"))


def _figure(context: PageContext, column: str, name: Wording, value: Wording = "") -> Content:
    _ = context.translator
    parts = [html.Span(_.text(name), className="small"), html.Strong(_.text(value)) if value else None]
    return html.Div(parts, className=f"listed-{column}")


def _age(context: PageContext, year: int, dated: Message, provenance: Provenance) -> Content:
    _ = context.translator
    age = context.today.year - year
    words: list[Content] = [_(dated)]
    if age > 1:
        words += [", ", Native("mark" if age >= _OLD_YEARS else "span", _("{age} years old", age=age))]
    return html.Div([html.Span(words, className="small"), provenance_badge(_, provenance)], className="listed-age")
