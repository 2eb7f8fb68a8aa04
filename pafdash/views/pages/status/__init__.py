"""Where the stock stands: its zone, the Precautionary Approach plot, and DFO's four standard panels."""

from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import advice_years as advice_years
from pafdash.advice.status import Standing as Standing
from pafdash.advice.status import Status, latest_scenario, newer_advice, status_of
from pafdash.advice.wording import binding_names
from pafdash.advice.wording import labelled as labelled
from pafdash.messages import CHANCE as CHANCE
from pafdash.messages import ROUND_RATE as ROUND_RATE
from pafdash.messages import TONNES, Message, Term, Wording
from pafdash.messages import Format as Format
from pafdash.packs.stock import Series as Series
from pafdash.policy.zones import ZONE_PHRASES
from pafdash.policy.zones import ZONE_WORDS as ZONE_WORDS
from pafdash.policy.zones import derive_reference_points as derive_reference_points
from pafdash.provenance import weakest
from pafdash.rules import terms
from pafdash.rules.intervals import INTERVAL_WORDS as INTERVAL_WORDS
from pafdash.rules.parameters import Parameters
from pafdash.views.components import measures
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.chrome import data_age
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.figure import figure as figure
from pafdash.views.components.figure import source_line
from pafdash.views.components.notices import nothing as nothing
from pafdash.views.components.notices import notice
from pafdash.views.components.stack import stack_figure
from pafdash.views.components.writer import FixedWriter, Writer
from pafdash.views.figures.chart import Chart as Chart
from pafdash.views.figures.status import catch_chart as catch_chart
from pafdash.views.figures.status import precautionary_chart as precautionary_chart
from pafdash.views.figures.status import series_chart as series_chart
from pafdash.views.markup import Content
from pafdash.views.pages.status import panels, published
from pafdash.views.pages.status.references import reference_card
from pafdash.views.pages.status.units import figures_table, unit_charts, units_table
from pafdash.views.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    if visit.scenario.stands_in:
        return published.lead(visit)
    _ = visit.translator
    write = visit.write
    status = shown_status(visit)
    stock = visit.scenario.stock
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
                _removal_advice(visit, status),
                " ",
                write(tac or "", bold=True),
                " ",
                _("Held down by: {name}.", name=binding_names(advice)) if advice and advice.rule.ceilings else "",
                " ",
                "" if stock.is_demo else _(data_age(status.year, visit.scenario.rule.looks_ahead)),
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


def _removal_advice(visit: StockVisit, status: Status) -> Content:
    if visit.scenario.rule.efforts is None:
        return None
    scenario = latest_scenario(visit.scenario.stock, status.unit, status.year)
    write = Writer(visit.translator.evaluating(scenario.evaluate))
    return [[write(words, bold=True), " "] for words in scenario.say(scenario.rule.presentation.sentence)]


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
    status = shown_status(visit)
    scenario = visit.scenario
    stack = stack_card(visit, status)
    references = reference_card(visit, status)
    if visit.lacks_record:
        lack = Message(
            "One year is on record. More would add the Precautionary Approach plot and the panels over time."
        )
        facts = [] if scenario.stock.is_demo else [published.catch_cards(visit), published.figures_card(visit)]
        return [
            _row(stack, references),
            units_table(visit),
            figures_table(visit),
            facts,
            needs_demo(visit.translator, lack),
        ]
    path = panels.path_card(visit, status)
    if stack:
        top = [_row(stack, references), figures_table(visit), _row(path)]
    else:
        top = [_row(path, references)] if len(status.standings) == 1 else [_row(path), _row(references)]
    return [
        units_table(visit),
        _measures(visit, status),
        top,
        panels.panel_cards(visit, status),
        unit_charts(visit),
        panels.gaps(visit, has_path=path is not None),
    ]


def _row(*cards: Content) -> Content:
    return html.Div(list(cards), className="status-top") if any(card is not None for card in cards) else None


def stack_card(visit: StockVisit, status: Status) -> Content:
    if visit.scenario.rule.presentation.stack is None:
        return None
    scenario = latest_scenario(visit.scenario.stock, status.unit, status.year)
    write = FixedWriter(visit.translator, scenario.evaluate)
    cautions = [html.P(write(words), className="caution") for words in scenario.say(scenario.rule.warnings)]
    ranges = html.P(
        [[write(words), " "] for words in scenario.say(scenario.rule.presentation.ranges)], className="small"
    )
    return html.Section(stack_figure(write, scenario, [cautions, ranges]), className="card")


def as_recorded(visit: StockVisit) -> StockVisit:
    """The same stock and area with nothing moved, so that its status is the latest on record."""
    kept = Parameters((name, text) for name, text in visit.parameters.accepted.items() if name != "year")
    return replace(visit, scenario=visit.scenario.unmoved(), parameters=kept)


def shown_status(visit: StockVisit) -> Status:
    scenario = visit.scenario
    recorded = all(
        scenario.year in scenario.unit.series[name].values for name in scenario.stock.manifest.status.indicators
    )
    return status_of(
        scenario.stock, scenario.unit, scenario.year if "year" in visit.parameters.accepted and recorded else None
    )


PAGE = Page("", Message("Status"), frame, region)
