"""Where the stock stands: its zone, the Precautionary Approach plot, and DFO's four standard panels."""

import math
from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import rule_of
from pafdash.advice.status import (
    Status,
    data_cautions,
    deciding_figure,
    latest_scenario,
    newer_advice,
    newly_saved_year,
    status_of,
)
from pafdash.advice.wording import binding_names, labelled
from pafdash.messages import TONNES, Message, Term, Wording
from pafdash.policy.zones import ZONE_PHRASES
from pafdash.provenance import weakest
from pafdash.rules import terms
from pafdash.views.components import measures
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.chrome import data_age
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.figure import source_line
from pafdash.views.components.layout import card, caution, link_button, small_print, text_card
from pafdash.views.components.notices import cautions, notice
from pafdash.views.components.stack import stack_figure
from pafdash.views.context import Page, StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.status import panels, published
from pafdash.views.pages.status.references import reference_card
from pafdash.views.pages.status.units import figures_table, unit_charts, units_table
from pafdash.views.writer import FixedWriter, Writer


def frame(context: StockContext) -> Content:
    """All down to the main figure, so that the first response has something to look at."""
    if context.scenario.stands_in:
        return [lead(context), published.zones_card(context), published.catch_cards(context)]
    status = shown_status(context)
    stack = stack_card(context, status)
    references = reference_card(context, status)
    if context.lacks_record:
        return [lead(context), _row(stack, references)]
    path = panels.path_card(context, status)
    if stack:
        top = [_row(stack, references), figures_table(context), _row(path)]
    else:
        top = [_row(path, references)] if len(status.standings) == 1 else [_row(path), _row(references)]
    over_time = panels.panel_cards(context, status, "sketch first") if _panels_lead(context, status) else None
    return [lead(context), units_table(context), _measures(context, status), top, over_time]


def _panels_lead(context: StockContext, status: Status) -> bool:
    """Whether the panels over time are the page's only figures."""
    return not (context.rule.presentation.stack or panels.has_path(context, status))


def lead(context: StockContext) -> Content:
    if context.scenario.stands_in:
        return published.lead(context)
    _ = context.translator
    write = context.write
    status = shown_status(context)
    deciding = status.deciding
    status_only = rule_of(context.stock, context.unit, context.manifest.default_rule).status_only
    tac = (
        status.tac
        and not status_only
        and Message(
            "The {tac} for {year} was {value}.", tac=terms.TAC, year=status.tac[0], value=TONNES(status.tac[1].value)
        )
    )
    advice = newer_advice(context.stock, status)
    advised = advice and Message(
        "The rule gives {answer} for {year}.",
        answer=advice.rule.answer.format(advice.evaluate(advice.rule.answer.value)),
        year=advice.year + 1,
    )
    origins = [deciding.observation.origin, *([status.tac[1].origin] if status.tac else [])]
    words = [
        html.H1(write(_headline(context, status))),
        html.P(
            [
                write(advised or "", bold=True),
                _removal_advice(context, status),
                " ",
                write(tac or "", bold=True),
                " ",
                _("Held down by: {name}.", name=binding_names(advice)) if advice and advice.rule.ceilings else "",
                " ",
                "" if context.stock.is_demo else _(data_age(context, status.year, context.rule.looks_ahead)),
                " ",
                provenance_badge(_, weakest([origins[0].provenance, *([advice.provenance] if advice else [])])),
            ]
        ),
        (_without_advice(context, status) if advice is None else None) or _cautions(context, status),
        source_line(write, (origin.source for origin in origins)),
    ]
    year = newly_saved_year(context.stock, context.unit.id) if context.has_server else None
    sandbox = link_button(_("Try the sandbox"), context.link("sandbox", {"year": year}), "primary")
    unused = notice(_("This page shows recorded figures only. The moved inputs in its address were ignored."))
    return [
        unused if context.scenario.changes else None,
        card([zone_badge(_, deciding.zone), html.Div(words), sandbox], "lead"),
    ]


def _without_advice(context: StockContext, status: Status) -> Content:
    """Why a rule in formulas gives no zone or no advice this year."""
    scenario = latest_scenario(context.stock, status.unit, status.year)
    rule = scenario.rule
    if not rule.file or math.isfinite(scenario.evaluate(rule.answer.value + rule.zone)):
        return None
    write = Writer(context.translator.evaluating(scenario.evaluate))
    return [caution(write(words)) for words in scenario.say(rule.warnings)]


def _cautions(context: StockContext, status: Status) -> Content:
    """A stack of ceilings has them under its own figure."""
    return None if context.rule.presentation.stack else cautions(context.write, data_cautions(context.stock, status), 2)


def _removal_advice(context: StockContext, status: Status) -> Content:
    if context.rule.efforts is None:
        return None
    scenario = latest_scenario(context.stock, status.unit, status.year)
    write = Writer(context.translator.evaluating(scenario.evaluate))
    return [[write(words, bold=True), " "] for words in scenario.say(scenario.rule.presentation.sentence)]


def _headline(context: StockContext, status: Status) -> Message:
    series = status.deciding.series
    parts: dict[str, Wording] = {
        "stock": Term(series.phrase, series.entry.meaning),
        "zone": ZONE_PHRASES[status.deciding.zone],
        "value": deciding_figure(context.stock, status),
    }
    if math.isnan(status.deciding.observation.value):
        return Message(
            "The zone for {year} is unknown, since this cannot be worked out: {name}.",
            year=status.year,
            name=series.name,
        )
    if series.entry.phrase is None and series.id not in context.unit.series:  # a step, whose label has no article
        figure = labelled(series.name, parts["value"])
        return Message(
            "In {year}, the stock was {zone}. {figure}.", year=status.year, zone=parts["zone"], figure=figure
        )
    if context.manifest.status.projected:
        return Message(
            "For {year}, at unchanged landings, {stock} is {zone}, at {value}.", year=status.year + 1, **parts
        )
    return Message("In {year}, {stock} was {zone}, at {value}.", year=status.year, **parts)


def _published(context: StockContext) -> Content:
    lack = Message(
        "The indicators’ series are not public. They would add the Precautionary Approach plot and the panels over "
        "time."
    )
    return [
        published.indicator_zones_card(context),
        reference_card(context, None),
        published.measures_card(context),
        published.figures_card(context),
        needs_demo(context.translator, lack),
    ]


def _measures(context: StockContext, status: Status) -> Content:
    zones = {standing.series.id: standing.zone for standing in status.standings}
    listed = measures.measures_for(context.translator, (standing.series for standing in status.standings), zones)
    return listed and text_card([html.H2(context.translator(measures.TITLE)), listed])


def region(context: StockContext) -> Content:
    if context.scenario.stands_in:
        return _published(context)
    status = shown_status(context)
    if context.lacks_record:
        lack = Message(
            "One year is on record. More would add the Precautionary Approach plot and the panels over time."
        )
        facts = [] if context.stock.is_demo else [published.catch_cards(context), published.figures_card(context)]
        return [units_table(context), figures_table(context), facts, needs_demo(context.translator, lack)]
    over_time = None if _panels_lead(context, status) else panels.panel_cards(context, status)
    return [over_time, unit_charts(context), panels.gaps(context, status)]


def _row(*cards: Content) -> Content:
    return html.Div(list(cards), className="status-top") if any(each is not None for each in cards) else None


def stack_card(context: StockContext, status: Status) -> Content:
    if context.rule.presentation.stack is None:
        return None
    scenario = latest_scenario(context.stock, status.unit, status.year)
    write = FixedWriter(context.translator, scenario.evaluate)
    warnings = [caution(write(words)) for words in scenario.say(scenario.rule.warnings)]
    ranges = small_print([[write(words), " "] for words in scenario.say(scenario.rule.presentation.ranges)])
    return html.Section(stack_figure(write, scenario, [warnings, ranges]), className="card")


def as_recorded(context: StockContext) -> StockContext:
    """The same stock and area with nothing moved, so that its status is the latest on record."""
    return replace(context, scenario=context.scenario.unmoved(), query=context.query.without(["year"]))


def shown_status(context: StockContext) -> Status:
    recorded = all(context.year in context.unit.series[name].values for name in context.manifest.status.indicators)
    return status_of(context.stock, context.unit, context.year if "year" in context.query.given and recorded else None)


PAGE = Page("", Message("Status"), frame, region, on_site="once")
