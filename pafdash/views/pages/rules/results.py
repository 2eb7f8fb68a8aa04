"""The compliance simulation's results, and the assumptions behind them."""

import math

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.messages import InputError, Message
from pafdash.simulation.compliance import (
    RECONSTRUCTED,
    Trial,
    Verdicts,
    highest_rate,
    measures,
    run_trial,
    trial_sentence,
    verdict,
)
from pafdash.simulation.loop import Outcome
from pafdash.views.components.badges import provenance_badge, verdict_badge
from pafdash.views.components.fields import number_field, select
from pafdash.views.components.figure import figure_cards
from pafdash.views.components.layout import card_head, small_print, text_card
from pafdash.views.components.notices import failure, nothing, notice
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.compliance import fan_charts, trade_off_chart
from pafdash.views.labels import with_labels
from pafdash.views.markup import Content

TRIAL = "trial"  # the name under which the query holds it, once it has been read


def results(context: StockContext) -> Content:
    _ = context.translator
    trial: Trial | None = context.setting(TRIAL, None)
    if trial is None:
        return nothing(_("Tick at least one rule, or make your own."))
    try:
        verdicts = run_trial(trial, fans=True)
    except InputError as error:
        return [failure(with_labels(context), error.message), _assumptions(context, trial)]
    untested = tuple(each.rule.name for each in trial.rules if each not in verdicts.outcomes)
    left_out = notice(_("Not tested, since they give no TAC: {names}.", names=untested)) if untested else None
    if not verdicts.outcomes:
        return left_out
    summary = [
        card_head(context.write(trial_sentence(verdicts)), provenance_badge(_, "simulated")),
        small_print(
            [
                _("A rule passes if, in every year, the chance of fishing and ending below the LRP is 5% or less."),
                " ",
                _(RECONSTRUCTED),
            ]
        ),
        html.Ul(
            [_verdict(context, trial, rule, outcome) for rule, outcome in verdicts.outcomes.items()],
            className="verdicts",
        ),
    ]
    return [
        left_out,
        text_card(summary, id="verdicts"),
        _measures(context, verdicts),
        _figures(context, verdicts),
        _assumptions(context, trial),
    ]


def _verdict(context: StockContext, trial: Trial, rule: Scenario, outcome: Outcome) -> Content:
    _ = context.translator
    result, reason = verdict(outcome, trial.fishery_years)
    over = highest_rate(rule) > (trial.stock.manifest.status.removal_reference or 1) + 1e-12
    badge = verdict_badge(_(result), outcome.compliant)
    flag = html.Span(_("Goes over the removal reference"), className="flag") if over else None
    return html.Li(
        [
            badge,
            html.Div(
                [html.P([html.Strong(_.text(rule.rule.name)), " ", flag]), html.P(context.write(reason, bold=True))]
            ),
        ]
    )


def _measures(context: StockContext, verdicts: Verdicts) -> Content:
    _ = context.translator
    columns = measures(verdicts.trial)
    rows = [
        *((rule.rule.name, outcome) for rule, outcome in verdicts.outcomes.items()),
        (Message("No fishing"), verdicts.unfished),
    ]
    data = DataTable(
        [Message("Rule"), *(heading for heading, _figure in columns)],
        [[name, *(value(outcome) for _heading, value in columns)] for name, outcome in rows],
    )
    about = _(
        "A year is at risk if the residual biomass is below the LRP in more than 5% of draws. The lowest and highest "
        "TAC are those of the middle draw. The other figures are averages over the draws."
    )
    content = [
        html.H2(_("What each rule would mean")),
        table(context.write, data, _("What each rule would mean"), stacks=True),
        small_print(about),
    ]
    return text_card(content, id="measures")


def _figures(context: StockContext, verdicts: Verdicts) -> Content:
    _ = context.translator
    rules = {rule.rule.id: rule for rule in verdicts.outcomes}
    focus = rules.get(context.setting(PageSetting.FAN, "")) or next(iter(rules.values()))
    chooser = select(
        _, "fan", Message("Show the spread for"), {name: rule.rule.name for name, rule in rules.items()}, focus.rule.id
    )
    charts = [trade_off_chart(_, verdicts), *fan_charts(_, verdicts, focus)]
    return [
        html.Div(chooser, className="row inline-fields") if len(rules) > 1 else None,
        figure_cards(context.write, charts),
    ]


def _assumptions(context: StockContext, trial: Trial) -> Content:
    _ = context.translator
    fields = [
        select(_, entry.name, entry.label, entry.choices, entry.write(value), entry.write(entry.default))
        if entry.choices
        else number_field(
            _,
            entry.name,
            entry.label,
            entry.format,
            (entry.minimum, entry.maximum),
            None if math.isnan(value) else value,
            whole=entry.whole,
            data_default=entry.write(entry.default),
        )
        for entry, value in trial.assumptions.items()
    ]
    about = _(
        "Each draw has its own true biomass, surveys it with error, and takes the rule’s TAC. The loss is drawn once "
        "for "
        "each draw. Every rule meets the same draws. Empty a box to return to its default."
    )
    content = [html.Summary(html.H2(_("Assumptions"))), html.P(about), html.Div(fields, className="row fields")]
    return html.Details(content, id="assumptions", className="card")
