"""The status of a stock whose series are not public: its zones and figures as the reports give them."""

from collections.abc import Sequence
from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import explorer_of
from pafdash.advice.wording import labelled
from pafdash.messages import Message, Wording
from pafdash.packs import facts
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.zones import ZONE_PHRASES
from pafdash.rules import terms
from pafdash.views.components import measures
from pafdash.views.components.badges import fact_badge, provenance_badge
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import card, card_head, link_button, small_print, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.status import catch_chart
from pafdash.views.markup import Content


def lead(context: StockContext) -> Content:
    _ = context.translator
    write = context.write
    stock = context.stock
    unit = context.unit
    zone = facts.latest(stock, unit, facts.zone_facts(stock))
    tac = facts.latest(stock, unit, facts.value_facts(stock, stock.manifest.status.tac))
    quota = tac and Message(
        "The latest {tac} that we hold is {value}, for {year} ({area}).",
        tac=terms.TAC,
        value=facts.fact_figure(stock, tac),
        year=tac.year,
        area=stock.manifest.areas[tac.area].name,
    )
    words = [
        html.H1(write(_headline(unit, zone))),
        html.P([write(quota or "", bold=True), " ", provenance_badge(_, stock.at_best)]),
        _sources(context, [fact for fact in (zone, tac) if fact]),
    ]
    climate = explorer_of(stock, unit) and link_button(_("Try climate and fishing"), context.link("climate"))
    links = [climate, link_button(_("Try the sandbox"), context.link("sandbox"), "primary")]
    return card([fact_badge(_, zone), html.Div(words), html.P(links, className="row")], "lead")


def _headline(unit: Unit, fact: Fact | None) -> Message:
    if fact is None or fact.zone is None or fact.zone == "not_assessed":
        return Message("We hold no published zone for {area}.", area=unit.name)
    parts: dict[str, Wording] = {"year": fact.year, "area": unit.name, "zone": ZONE_PHRASES[fact.zone]}
    if fact.projected:
        return Message("For {year}, {area} was projected to be {zone} if removals stayed the same.", **parts)
    return Message("In {year}, {area} was {zone}.", **parts)


def zones_card(context: StockContext) -> Content:
    found = facts.zone_facts(context.stock)
    rows = [
        (facts.fact_year(fact), [other for other in found if other.year == year])
        for year, fact in _by_year(found).items()
    ]
    return _zone_table(context, Message("Published zones"), Message("Year"), rows)


def indicator_zones_card(context: StockContext) -> Content:
    stock = context.stock
    rows = []
    for name in stock.manifest.status.indicators:
        found = facts.zone_facts(stock, name)
        rows += [
            (
                (stock.manifest.series[name].name, facts.fact_year(fact)),
                [other for other in found if other.year == year],
            )
            for year, fact in _by_year(found).items()
        ]
    return _zone_table(context, Message("Published zones, by indicator"), Message("Indicator"), rows)


def measures_card(context: StockContext) -> Content:
    _ = context.translator
    stock = context.stock
    unit = context.unit
    indicators = [unit.series[name] for name in stock.manifest.status.indicators]
    found = [fact for series in indicators if (fact := facts.latest(stock, unit, facts.zone_facts(stock, series.id)))]
    listed = measures.measures_for(_, indicators, {fact.series or "": fact.zone for fact in found})
    if not (found and listed):
        return None
    basis = _(
        "For {area}, by the last zones published for each indicator ({year}).",
        area=unit.name,
        year=max(fact.year for fact in found),
    )
    return text_card([html.H2(_(measures.TITLE)), small_print(basis), listed, _sources(context, found)])


def catch_cards(context: StockContext) -> Content:
    """The unit's own area, then the area with the longest record."""
    _ = context.translator
    stock = context.stock
    roles = context.manifest.status
    found = [*facts.value_facts(stock, roles.tac), *facts.value_facts(stock, facts.catch_name(stock))]
    cards = []
    for area in dict.fromkeys(map(facts.fullest_area, (facts.covering(stock, context.unit, found), found))):
        catch, tac = (facts.fact_series(stock, name, area) for name in (facts.catch_name(stock), roles.tac))
        if area and sum(len(series.values) for series in (catch, tac) if series) > 2:
            chart = catch_chart(_, catch, tac)
            title = labelled(chart.title, stock.manifest.areas[area].name)
            scattered = Message("Only these years are on record here.")
            chart = replace(chart, id=f"catch-{area}", title=title, notes=[scattered])
            cards.append(card(figure(context.write, chart, drawn_by="sketch first")))
    return html.Div(cards, className="panels") if cards else None


def figures_card(context: StockContext) -> Content:
    _ = context.translator
    stock = context.stock
    found = [fact for name in stock.manifest.series for fact in facts.value_facts(stock, name)]
    headings = [
        Message("Quantity"),
        Message("Year"),
        Message("Area"),
        Message("Value"),
        Message("Source"),
        Message("Note"),
    ]
    rows = [_figure_row(stock, fact) for fact in found]
    title = _("Every published figure that we hold")
    content = [html.Summary(html.H2(title)), table(context.write, DataTable(headings, rows), title)]
    return html.Details(content, className="card folded wordy", id="facts") if rows else None


def _figure_row(stock: Stock, fact: Fact) -> list[Wording]:
    manifest = stock.manifest
    names = manifest.series[fact.series or ""].name, facts.fact_year(fact), manifest.areas[fact.area].name
    return [*names, facts.fact_figure(stock, fact), manifest.sources[fact.source].short, fact.note or ""]


def _by_year(found: Sequence[Fact]) -> dict[int, Fact]:
    return {fact.year: fact for fact in sorted(found, key=lambda fact: -fact.year)}


def _zone_table(
    context: StockContext, title: Message, first: Message, rows: Sequence[tuple[Wording, list[Fact]]]
) -> Content:
    if not rows:
        return None
    _ = context.translator
    stock = context.stock
    found = [fact for _name, listed in rows for fact in listed]
    cells: list[Row] = [
        [
            name,
            *(
                fact_badge(_, fact) if (fact := facts.latest(stock, unit, listed)) else "—"
                for unit in stock.units.values()
            ),
        ]
        for name, listed in rows
    ]
    unplaced: dict[tuple[str, object], list[Fact]] = {}
    for fact in (fact for fact in found if stock.manifest.units and not stock.manifest.areas[fact.area].units):
        unplaced.setdefault((fact.area, fact.zone), []).append(fact)
    others = [
        html.Span(
            [_((stock.manifest.areas[area].name, *sorted(fact.year for fact in listed))), " ", fact_badge(_, listed[0])]
        )
        for (area, _zone), listed in unplaced.items()
    ]
    content = [
        card_head(_(title), provenance_badge(_, stock.at_best)),
        table(
            context.write,
            DataTable([first, *(unit.name for unit in stock.units.values())], cells),
            _(title),
            stacks=True,
        ),
        html.P([html.Span(_("Also published:")), others], className="row small") if others else None,
        _sources(context, found),
    ]
    return card(content, "prose zone-table")


def _sources(context: StockContext, found: Sequence[Fact]) -> Content:
    return source_line(context.write, (context.manifest.sources[fact.source] for fact in found)) if found else None
