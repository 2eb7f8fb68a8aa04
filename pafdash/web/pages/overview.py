"""The first page: one card a stock, and the Precautionary Approach in three sentences."""

from dash import html

from pafdash.io.stock import Stock
from pafdash.locale import Translator
from pafdash.messages import TONNES, Message, Term
from pafdash.policy.zones import ZONE_PHRASES, Zone
from pafdash.stocks import terms
from pafdash.stocks.status import Status, newer_advice, status_of
from pafdash.stocks.wording import labelled
from pafdash.web.components.badges import provenance_badge, zone_badge
from pafdash.web.components.chrome import data_age
from pafdash.web.components.figure import source_line
from pafdash.web.components.notices import failure, nothing
from pafdash.web.components.writer import Writer
from pafdash.web.figures.sparkline import sparkline
from pafdash.web.markup import Content
from pafdash.web.visit import Visit

_MOST_NAMED = 2
_APPROACH: tuple[tuple[Zone, Message], ...] = (
    (
        "healthy",
        Message("While a stock is healthy, the fishery may take a steady share of it, up to an agreed maximum."),
    ),
    (
        "cautious",
        Message(
            "When it falls below the upper stock reference ({usr}), the share shrinks so that it can rebuild.",
            usr=terms.USR,
        ),
    ),
    (
        "critical",
        Message(
            "At or below the limit reference point ({lrp}), it risks serious harm, and fishing stops or is cut to the "
            "least possible.",
            lrp=terms.LRP,
        ),
    ),
)


def frame(visit: Visit) -> Content:
    _, write = visit.translator, Writer(visit.translator)
    real = {stock: _real_statuses(stock) for stock in visit.catalogue.stocks.values()}
    broken = [
        failure(_, Message("The stock “{name}” cannot be opened. {problem}", name=name, problem=problem))
        for name, problem in visit.catalogue.broken.items()
    ]
    approach = [html.Li([zone_badge(_, zone), html.P(write(sentence))]) for zone, sentence in _APPROACH]
    return [
        html.H1(_headline(_, real)),
        broken,
        html.Div([_card(visit, write, stock, statuses) for stock, statuses in real.items()], className="stock-cards"),
        html.Section(
            [html.H2(_("The Precautionary Approach, in short")), html.Ul(approach)], className="card approach"
        ),
    ]


def _real_statuses(stock: Stock) -> list[Status]:
    """Simulated figures never reach this page."""
    statuses = [status_of(stock, unit) for unit in stock.units.values()]
    return [status for status in statuses if all(s.series.provenance != "simulated" for s in status.standings)]


def _headline(_: Translator, real: dict[Stock, list[Status]]) -> str:
    statuses = [status for listed in real.values() for status in listed]
    if 0 < len(statuses) <= _MOST_NAMED:
        return " ".join(
            _(
                "{stock}: {zone} in {year}.",
                stock=status.unit.name if status.unit.id else stock.manifest.short_name,
                zone=ZONE_PHRASES[status.deciding.zone],
                year=status.year,
            )
            for stock, listed in real.items()
            for status in listed
        )
    zones = [status.deciding.zone for status in statuses]
    counts = {name: zones.count(name) for name in ("healthy", "cautious", "critical")}
    return _(
        "The latest figures put {healthy} in the healthy zone, {cautious} in the cautious and {critical} in the "
        "critical.",
        **counts,
    )


def _card(visit: Visit, write: Writer, stock: Stock, statuses: list[Status]) -> Content:
    _, manifest = visit.translator, stock.manifest
    lead = next((status for status in statuses if status.unit is stock.default_unit), statuses[0] if statuses else None)
    heading = [html.H2(_(manifest.name)), _data_badge(write, lead)]
    links = [
        html.A(_("Try the sandbox"), href=visit.urls.stock(stock.id, "sandbox"), className="button primary"),
        html.A(_("See the status"), href=visit.urls.stock(stock.id), className="button"),
    ]
    facts = [
        html.P(_(manifest.description), className="small"),
        [_standing(write, stock, status) for status in statuses]
        or nothing(_("This stock has only simulated figures.")),
        html.Div(links, className="row"),
    ]
    body = html.Div([html.Div(facts, className="stock-facts"), lead and _trend(write, lead)], className="stock-body")
    return html.Article([html.Div(heading, className="card-head"), body], className="card stock-card")


def _data_badge(write: Writer, lead: Status | None) -> Content:
    if lead and lead.deciding.observation.origin.provenance == "published":
        return html.Span(write(Message("Real, published data")), className="provenance")
    return provenance_badge(write.translator, lead.deciding.observation.origin.provenance if lead else "simulated")


def _standing(write: Writer, stock: Stock, status: Status) -> Content:
    _, series = write.translator, status.deciding.series
    figures = [
        (
            Message("{name}, {year}", name=Term(series.name, series.entry.meaning), year=status.year),
            series.format(status.deciding.observation.value),
        )
    ]
    if advice := newer_advice(stock, status):
        name = Message("{name} by the rule, {year}", name=terms.TAC, year=advice.year + 1)
        figures.append((name, TONNES(advice.evaluate(advice.rule.answer.value))))
    elif status.tac and status.tac[1].origin.provenance != "simulated":
        figures.append((Message("{name}, {year}", name=terms.TAC, year=status.tac[0]), TONNES(status.tac[1].value)))
    listed = html.Dl([html.Div([html.Dt(write(name)), html.Dd(_(value))]) for name, value in figures])
    place = html.H3(_(status.unit.name)) if status.unit.id else None
    return html.Div([place, zone_badge(_, status.deciding.zone), listed], className="standing")


def _trend(write: Writer, status: Status) -> Content:
    _, series = write.translator, status.deciding.series
    caption = labelled(series.name, f"{min(series.values)}–{max(series.values)}")
    words = _(labelled(status.unit.name, caption) if status.unit.id else caption)
    real_tac = (
        [status.tac[1]]
        if status.tac and status.tac[0] > status.year and status.tac[1].origin.provenance != "simulated"
        else []
    )
    sources = [found.origin.source for found in (status.deciding.observation, *real_tac)]
    below = html.Figcaption(
        [html.P(f"{words}. {_(data_age(status.year))}", className="small"), source_line(write, sources)]
    )
    return html.Figure([sparkline(series, words), below])
