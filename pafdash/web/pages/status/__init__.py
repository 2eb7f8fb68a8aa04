"""Where the stock stands: its zone, the Precautionary Approach plot, and DFO's four standard panels."""

from dash import html

from pafdash.io.stock import Series
from pafdash.messages import CHANCE as CHANCE
from pafdash.messages import ROUND_RATE as ROUND_RATE
from pafdash.messages import TONNES, Message, Term, Wording
from pafdash.messages import Format as Format
from pafdash.policy.zones import ZONE_PHRASES
from pafdash.policy.zones import ZONE_WORDS as ZONE_WORDS
from pafdash.policy.zones import derive_reference_points as derive_reference_points
from pafdash.provenance import weakest
from pafdash.stocks import terms
from pafdash.stocks.intervals import INTERVAL_WORDS as INTERVAL_WORDS
from pafdash.stocks.status import Standing as Standing
from pafdash.stocks.status import Status, newer_advice, status_of
from pafdash.stocks.wording import binding_names
from pafdash.stocks.wording import labelled as labelled
from pafdash.web.components import measures
from pafdash.web.components.badges import provenance_badge, zone_badge
from pafdash.web.components.chrome import data_age
from pafdash.web.components.demo import needs_demo
from pafdash.web.components.figure import figure, source_line
from pafdash.web.components.notices import nothing, notice
from pafdash.web.figures.chart import Chart
from pafdash.web.figures.status import catch_chart, precautionary_chart, series_chart
from pafdash.web.markup import Content
from pafdash.web.pages.status import published
from pafdash.web.pages.status.references import reference_card
from pafdash.web.pages.status.units import unit_charts, units_table
from pafdash.web.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    if visit.scenario.stands_in:
        return published.lead(visit)
    _, write, status, stock = visit.translator, visit.write, _status(visit), visit.scenario.stock
    deciding = status.deciding
    tac = status.tac and Message(
        "The {tac} for {year} was {value}.", tac=terms.TAC, year=status.tac[0], value=TONNES(status.tac[1].value)
    )
    advice = newer_advice(visit.scenario.stock, status)
    advised = advice and Message(
        "The rule gives {answer} for {year}.",
        answer=advice.rule.answer.format(advice.evaluate(advice.rule.answer.value)),
        year=advice.year + 1,
    )
    origins = [deciding.observation.origin, *([status.tac[1].origin] if status.tac else [])]
    words = [
        html.H1(write(_headline(visit, status))),
        html.P(
            [
                write(advised or "", bold=True),
                " ",
                write(tac or "", bold=True),
                " ",
                _("Held down by: {name}.", name=binding_names(advice)) if advice and advice.rule.ceilings else "",
                " ",
                "" if stock.is_demo else _(data_age(status.year)),
                " ",
                provenance_badge(_, weakest([origins[0].provenance, *([advice.provenance] if advice else [])])),
            ]
        ),
        source_line(write, (origin.source for origin in origins)),
    ]
    sandbox = html.A(_("Try the sandbox"), href=visit.link("sandbox"), className="button primary")
    unused = notice(_("This page shows recorded figures only. The moved inputs in its address were ignored."))
    return [
        unused if visit.scenario.changes else None,
        html.Section([zone_badge(_, deciding.zone), html.Div(words), sandbox], className="card lead"),
    ]


def _headline(visit: StockVisit, status: Status) -> Message:
    series = status.deciding.series
    parts: dict[str, Wording] = {
        "stock": Term(series.phrase, series.entry.meaning),
        "zone": ZONE_PHRASES[status.deciding.zone],
        "value": series.format(status.deciding.observation.value),
    }
    if visit.scenario.stock.manifest.status.projected:
        return Message(
            "For {year}, at unchanged landings, {stock} is {zone}, at {value}.", year=status.year + 1, **parts
        )
    return Message("In {year}, {stock} was {zone}, at {value}.", year=status.year, **parts)


def _published(visit: StockVisit) -> Content:
    lack = Message(
        "The indicators’ series are not public. They would add the Precautionary Approach plot and the panels over "
        "time."
    )
    return [
        published.zones_card(visit),
        published.catch_cards(visit),
        published.indicator_zones_card(visit),
        reference_card(visit, None),
        published.measures_card(visit),
        published.figures_card(visit),
        needs_demo(visit.translator, lack),
    ]


def _measures(visit: StockVisit, status: Status) -> Content:
    zones = {standing.series.id: standing.zone for standing in status.standings}
    listed = measures.measures_for(visit.translator, (standing.series for standing in status.standings), zones)
    return listed and html.Section([html.H2(visit.translator(measures.TITLE)), listed], className="card prose")


def region(visit: StockVisit) -> Content:
    if visit.scenario.stands_in:
        return _published(visit)
    _, status, roles = visit.translator, _status(visit), visit.scenario.stock.manifest.status
    removal, catch, tac, recruitment = (
        _recorded(visit, name) for name in (roles.removal, roles.catch, roles.tac, roles.recruitment)
    )
    stock = status.standings[0].series
    paired = removal and any(year + roles.removal_lag in removal.values for year in stock.values)
    path = (
        precautionary_chart(_, stock, removal, roles.removal_reference, status.year, roles.removal_lag)
        if removal and paired
        else None
    )
    panels = [
        catch_chart(_, catch, tac) if catch or tac else None,
        *(
            series_chart(_, f"stock-{standing.series.id}", standing.series.name, standing.series)
            for standing in status.standings
        ),
        series_chart(_, "removal", Message("Fishing pressure"), removal, roles.removal_reference) if removal else None,
        series_chart(_, "recruitment", Message("Recruitment"), recruitment) if recruitment else None,
    ]
    top = [_card(visit, path), reference_card(visit, status)]
    rows = [top] if len(status.standings) == 1 else [[card] for card in top]
    gaps = [
        None if catch or tac else _("A series of catches or TACs would add their panel."),
        None if path else _("A series of removal rates would add the Precautionary Approach plot."),
        None if recruitment else _("A series of recruitment would add its panel."),
    ]
    return [
        units_table(visit),
        _measures(visit, status),
        [html.Div(cards, className="status-top") for cards in rows if cards != [None]],
        html.Div([_card(visit, chart) for chart in panels], className="panels"),
        unit_charts(visit),
        [nothing(gap) for gap in gaps if gap],
    ]


def _status(visit: StockVisit) -> Status:
    scenario = visit.scenario
    recorded = all(
        scenario.year in scenario.unit.series[name].values for name in scenario.stock.manifest.status.indicators
    )
    return status_of(
        scenario.stock, scenario.unit, scenario.year if "year" in visit.parameters.accepted and recorded else None
    )


def _recorded(visit: StockVisit, name: str | None) -> Series | None:
    series = visit.scenario.unit.series.get(name or "")
    return series if series and series.values else None


def _card(visit: StockVisit, chart: Chart | None) -> Content:
    return chart and html.Section(figure(visit.write, chart), className="card")


PAGE = Page("", Message("Status"), frame, region)
