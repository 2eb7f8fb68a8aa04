"""Panels that explain the advice: hindsight, the change from last year, and what could move it."""

import math
from statistics import fmean

from dash import html

from pafdash.advice.analysis.hindsight import hindsight
from pafdash.advice.analysis.sensitivity import swings
from pafdash.advice.analysis.waterfall import users_waterfall, waterfall
from pafdash.advice.analysis.weightings import DRAWS, weightings
from pafdash.messages import TONNES, Message, Wording
from pafdash.policy.expression import maximum, surely
from pafdash.policy.zones import HEALTHY
from pafdash.views.components import measures
from pafdash.views.components.badges import live_zone_badge
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import small_print
from pafdash.views.components.notices import nothing
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.sandbox import hindsight_chart, spans_chart, waterfall_chart
from pafdash.views.figures.sweeps import sweep_chart
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox.proposals import following_note
from pafdash.views.writer import LiveWriter

_MOST_SWINGS_DRAWN = 8
_NO_SINGLE_ANSWER = Message(
    "This needs a single figure from the rule. Fill in the missing inputs, or choose another survey."
)


def hindsight_panel(context: StockContext) -> Content:
    _ = context.translator
    assert context.rule.quota
    found = hindsight(context.scenario, context.rule.quota)
    if not found.years:
        return nothing(_("Past years with a survey biomass would fill this panel."))
    paired = [past for past in found.years if math.isfinite(past.tac_t + past.real_tac_t)]
    answer = Message("No past year has both a single TAC from the rule and a real one.")
    if paired:
        answer = Message(
            "Over the {count} fisheries with a TAC on record from {first} to {last}, the rule averages {advised} a "
            "year, against real TACs of {real}.",
            count=len(paired),
            first=paired[0].survey_year + 1,
            last=paired[-1].survey_year + 1,
            advised=context.rule.answer.format(fmean(past.tac_t for past in paired)),
            real=context.rule.answer.format(fmean(past.real_tac_t for past in paired)),
        )
    method = Message(
        "Each year uses its own survey, with your rule and settings. Other TACs would have changed the later "
        "surveys, which this does not show."
    )
    return _panel(context, answer, hindsight_chart(_, context.scenario, found), method)


def change_panel(context: StockContext) -> Content:
    """It opens on the user's own change, if there is one, since the headline gives that."""
    _ = context.translator
    found = users_waterfall(context.scenario)
    if found is None:
        return _since_last_year(context)
    shown = context.rule.answer.format
    cause, amount = max(found.parts, key=lambda part: abs(part[1]))
    answer = Message(
        "Your changes take it from {start} to {end}. The largest part is this one: {cause}, {amount}.",
        start=shown(found.start),
        end=shown(found.end),
        cause=cause,
        amount=shown.with_sign()(amount),
    )
    method = Message("The parts add up to the change. Another order would split it a little differently.")
    return [
        _panel(context, answer, waterfall_chart(_, context.scenario, found), method),
        _since_last_year(context),
    ]


def _since_last_year(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    found = waterfall(context.scenario)
    if found is None:
        return nothing(
            _(
                "This needs a single figure from the rule at both the {before} and {year} surveys.",
                before=scenario.year - 1,
                year=scenario.year,
            )
        )
    shown = context.rule.answer.format
    cause, amount = max(found.parts, key=lambda part: abs(part[1]))
    answer = Message("The rule’s advice did not change from last year’s {start}.", start=shown(found.start))
    if amount:
        answer = Message(
            "The rule’s advice goes from {start} to {end}. The largest part is this one: {cause}, {amount}.",
            start=shown(found.start),
            end=shown(found.end),
            cause=cause,
            amount=shown.with_sign()(amount),
        )
    if not context.rule.looks_ahead:
        moves = {"name": context.rule.answer_name, "start": shown(found.start), "end": shown(found.end)}
        answer = Message("{name}: from {start} the year before, to {end}.", **moves)
    method = Message(
        "Both years use your rule and settings. The parts come in from top to bottom, and add up to the "
        "change; another order would split it a little differently."
    )
    return _panel(context, answer, waterfall_chart(_, scenario, found), method)


def matters_panel(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    found = swings(context.scenario, context.following)
    shown = context.rule.answer.format
    if not found or math.isnan(scenario.evaluate(context.rule.answer.value)):
        return nothing(_(_NO_SINGLE_ANSWER))
    leaders = tuple(swing.input.label for swing in found[:3] if swing.size)
    answer = (
        Message("These inputs move the advice most here: {names}.", names=leaders)
        if leaders
        else Message("No single input moves the advice here.")
    )
    table = DataTable(
        [
            Message("Input"),
            with_measure(Message("At its lowest on record"), shown),
            with_measure(Message("At its highest on record"), shown),
        ],
        [[swing.input.label, shown.bare()(swing.at_lowest), shown.bare()(swing.at_highest)] for swing in found],
    )
    spans = [(swing.input.label, (swing.at_lowest, swing.at_highest)) for swing in found[:_MOST_SWINGS_DRAWN]]
    title = Message("The advice as one input runs from its lowest to its highest on record")
    chart = spans_chart(_, scenario, "matters", title, spans, table, scenario.provenance)
    distances = [html.Li(context.write(hint, bold=True)) for hint in scenario.say(context.rule.presentation.hints)]
    return [
        html.Ul(distances, className="hint distances") if distances else None,
        _panel(context, answer, chart, following_note(context)),
    ]


def weights_panel(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    shown = context.rule.answer.format
    found = [] if math.isnan(scenario.evaluate(context.rule.answer.value)) else weightings(scenario)
    if not found:
        return nothing(_(_NO_SINGLE_ANSWER))
    answer = Message(
        "With the same total of points, other weightings could put the advice anywhere from {low} to {high}.",
        low=shown(found[-1].low),
        high=shown(found[-1].high),
    )
    table = DataTable(
        [Message("Weighting"), with_measure(Message("Lowest"), shown), with_measure(Message("Highest"), shown)],
        [[weighting.label, shown.bare()(weighting.low), shown.bare()(weighting.high)] for weighting in found],
    )
    spans = [(weighting.label, (weighting.low, weighting.high)) for weighting in found]
    chart = spans_chart(
        _, scenario, "weightings", Message("The advice under other weightings"), spans, table, scenario.provenance
    )
    method = Message(
        "The extremes put all the weight on the worst or the best indicator. The random weightings are {draws} seeded "
        "draws, in which every split is equally likely.",
        draws=TONNES.bare()(DRAWS),
    )
    return _panel(context, answer, chart, method)


def sweep_figures(context: StockContext) -> list[Content]:
    charts = (sweep_chart(context.translator, context.scenario, sweep) for sweep in context.rule.presentation.sweeps)
    return [figure(context.write, chart) for chart in charts if chart]


def sweeps_panel(context: StockContext) -> Content:
    figures = sweep_figures(context)
    if not figures:
        return nothing(context.translator(Message("This needs a survey biomass above zero.")))
    return html.Div(figures, className="panels units sweeps")


def measures_panel(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    troubled = {name: surely(zone < HEALTHY) for name, zone in context.rule.zones.items()}
    blocks = [
        measures.measure_list(_, context.unit.series[name], live_zone_badge(write, zone), **write.when(troubled[name]))
        for name, zone in context.rule.zones.items()
        if context.unit.series[name].entry.measures
    ]
    return [
        html.H2(_(measures.TITLE)),
        html.Div(blocks, className="columns", id="measures"),
        html.P(_(measures.NO_TROUBLE), **write.when(~maximum(*troubled.values()))),
        source_line(write, [context.rule.source]),
    ]


def _panel(context: StockContext, answer: Wording, chart: Chart, method: Wording) -> Content:
    lead = html.P(context.write(answer, bold=True), className="panel-answer")
    return [lead, figure(context.write, chart, small_print(context.write(method)))]
