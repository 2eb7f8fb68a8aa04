"""Where the stock stands: its zone, the Precautionary Approach plot, and DFO's four standard panels."""

from dataclasses import replace

from dash import html

from pafdash.io.stock import Series
from pafdash.messages import CHANCE, ROUND_RATE, TONNES, Format, Message, Term, Wording
from pafdash.policy.zones import ZONE_PHRASES, ZONE_WORDS, derive_reference_points
from pafdash.provenance import weakest
from pafdash.stocks import terms
from pafdash.stocks.intervals import INTERVAL_WORDS
from pafdash.stocks.status import Standing, Status, newer_advice, status_of
from pafdash.stocks.wording import labelled
from pafdash.web.components.badges import provenance_badge, zone_badge
from pafdash.web.components.chrome import data_age
from pafdash.web.components.figure import figure, source_line
from pafdash.web.components.notices import nothing, notice
from pafdash.web.figures.chart import Chart
from pafdash.web.figures.status import catch_chart, precautionary_chart, series_chart
from pafdash.web.markup import Content
from pafdash.web.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    _, write, status = visit.translator, visit.write, _status(visit)
    deciding = status.deciding
    headline = Message(
        "In {year}, {stock} was {zone}, at {value}.",
        year=status.year,
        stock=Term(deciding.series.phrase, deciding.series.entry.meaning),
        zone=ZONE_PHRASES[deciding.zone],
        value=deciding.series.format(deciding.observation.value),
    )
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
        html.H1(write(headline)),
        html.P(
            [
                write(advised or "", bold=True),
                " ",
                write(tac or "", bold=True),
                " ",
                _(data_age(status.year)),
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


def region(visit: StockVisit) -> Content:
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
    gaps = [
        None if catch or tac else _("A series of catches or TACs would add their panel."),
        None if path else _("A series of removal rates would add the Precautionary Approach plot."),
        None if recruitment else _("A series of recruitment would add its panel."),
    ]
    return [
        html.Div([_card(visit, path), _reference_card(visit, status)], className="status-top"),
        _units(visit),
        html.Div([_card(visit, chart) for chart in panels], className="panels"),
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


def _reference_card(visit: StockVisit, status: Status) -> Content:
    _, write, roles = visit.translator, visit.write, visit.scenario.stock.manifest.status
    parts = [html.H2(_("What the zones mean")), [_zones(visit, standing) for standing in status.standings]]
    if roles.removal_reference and (removal := _recorded(visit, roles.removal)):
        limit = Message(
            "The {term} is {rate}. It applies to this rate: {name}.",
            term=terms.REMOVAL_REFERENCE,
            rate=ROUND_RATE(roles.removal_reference),
            name=Term(removal.name, removal.entry.meaning),
        )
        then = Message(
            "In {year} it was {value}.",
            year=status.year,
            value=replace(removal.format, trim=True).beside(100 * roles.removal_reference)(removal.at(status.year)),
        )
        parts.append(
            html.P([write(limit, bold=True), " ", write(then, bold=True) if status.year in removal.values else None])
        )
    references = [standing.series.reference for standing in status.standings]
    parts.append(
        source_line(write, (visit.scenario.stock.manifest.sources[found.source] for found in references if found))
    )
    return html.Section(parts, className="card prose")


def _zones(visit: StockVisit, standing: Standing) -> Content:
    _, write, series = visit.translator, visit.write, standing.series
    points, interval = series.reference_points, standing.observation.interval
    assert points
    limit = Message("{value} ({term})", value=series.format(points.limit), term=terms.LRP)
    upper = Message("{value} ({term})", value=series.format(points.upper or 0), term=terms.USR)
    more, less = Message("{edge} or more", edge=upper), Message("{edge} or less", edge=limit)
    if points.more_is_worse:
        more, less = Message("{edge} or less", edge=upper), Message("{edge} or more", edge=limit)
    meanings: dict[str, Wording] = {
        "healthy": more,
        "cautious": Message("In between"),
        "above_limit": Message("Anything better"),
        "critical": less,
    }
    rows = [
        html.Li([zone_badge(_, zone), html.Span(write(meanings[zone], bold=True))]) for zone in reversed(points.zones)
    ]
    chances: Wording = Message("This estimate has no published interval, so the zones have no probabilities.")
    if interval:
        listed = tuple(labelled(ZONE_WORDS[zone], CHANCE(chance)) for zone, chance in standing.chances.items())
        chances = Message(
            "Chance of each zone ({kind}). {chances}.", kind=INTERVAL_WORDS[interval.kind], chances=listed
        )
    return [
        html.H3(_(series.name)),
        html.Ul(rows, className="zone-key"),
        html.P(write(chances, bold=True)),
        _derivation(visit, series),
    ]


def _derivation(visit: StockVisit, series: Series) -> Content:
    basis = series.reference and series.reference.derivation
    baseline = list(series.during(basis.years).values.values()) if basis else []
    if not basis or not baseline:
        return None
    derived = derive_reference_points(baseline, basis.limit_share, basis.upper_share)
    plain = Format(series.entry.decimals, series.entry.measure)
    words = Message(
        "The reference points were set at {limit_share} and {upper_share} of the {first}–{last} average. "
        "These data give {limit} and {upper}.",
        limit_share=ROUND_RATE(basis.limit_share),
        upper_share=ROUND_RATE(basis.upper_share),
        first=basis.years[0],
        last=basis.years[1],
        limit=plain(derived.limit),
        upper=plain(derived.upper or 0),
    )
    return html.P(visit.translator(words))


def _units(visit: StockVisit) -> Content:
    _, stock = visit.translator, visit.scenario.stock
    if len(stock.units) < 2:
        return None
    cards = []
    for unit in stock.units.values():
        status = status_of(stock, unit)
        chart = series_chart(_, f"unit-{unit.id}", unit.name, status.deciding.series)
        standing = html.P([zone_badge(_, status.deciding.zone), f" {status.year}"])
        cards.append(html.Section(figure(visit.write, chart, standing), className="card"))
    return [html.H2(_("The areas side by side")), html.Div(cards, className="panels units")]


PAGE = Page("", Message("Status"), frame, region)
