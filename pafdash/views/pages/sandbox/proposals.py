"""Panels that start from a TAC: the options table, and the rule in reverse."""

import math
from functools import partial

from dash import html

from pafdash.advice.analysis.following import along_axis
from pafdash.advice.analysis.options import TAC_LIMITS, Option, last_tac_t, option_of, options_for
from pafdash.advice.analysis.reverse import justifying_level
from pafdash.advice.query import PageSetting
from pafdash.messages import PERCENT, RATE, ROUND_RATE, Format, Message, Quantity, Wording
from pafdash.policy.zones import ZONE_PHRASES, zone_name
from pafdash.rules import terms
from pafdash.rules.inputs import read_bounded
from pafdash.rules.rule import Consequence, Quota
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.fields import number_field
from pafdash.views.components.layout import card_head, caution
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.labels import SETTING_LABELS
from pafdash.views.markup import Content, Native
from pafdash.views.pages.sandbox import columns, floor


def options_panel(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    quota = context.rule.quota
    assert quota
    if quota.reference_rate and not scenario.evaluate(quota.biomass_t) > 0:
        return nothing(_("This needs a survey biomass above zero."))
    typed = floor.typed(context)
    listed = [*filter(None, [quota.reference_rate]), *quota.columns]
    headings = [
        Message("Option"),
        terms.TAC,
        Message("Change from last year"),
        *([terms.REMOVAL_RATE] if _has_own_rate(quota) else []),
        *(column.label for column in listed),
    ]
    rows = [_option_row(context, quota, option) for option in options_for(scenario, quota, typed)]
    for name, tac_t in floor.proposed(context):
        rows.append([name, *_option_row(context, quota, option_of(scenario, quota, "", tac_t))[1:]])
    return [
        card_head(
            _("Options") if scenario.stands_in else _("Options for the {year} TAC", year=scenario.year + 1),
            provenance_badge(_, scenario.provenance),
        ),
        table(context.write, DataTable(headings, rows), _("Options"), stacks=True),
        _cautions(context, quota),
        floor.for_other_years(context),
        floor.adder(context, _tonnes(context), TAC_LIMITS),
        columns.bases(context, listed),
    ]


def _option_row(context: StockContext, quota: Quota, option: Option) -> Row:
    _ = context.translator
    return [
        floor.removable(_, option.tac_t, _tonnes(context)(option.tac_t)) if option.from_floor else option.label,
        _tonnes(context)(option.tac_t),
        PERCENT.with_sign()(option.change),
        *([RATE(option.removal_rate)] if _has_own_rate(quota) else []),
        *([_compared(context, quota.reference_rate, option)] if quota.reference_rate else []),
        *(columns.flagged(_, column, option.evaluate) for column in quota.columns),
    ]


def _compared(context: StockContext, rate: Consequence, option: Option) -> Wording | Native:
    _ = context.translator
    figure = columns.figure(_, rate, option.evaluate)
    if not option.over_reference:
        return figure
    return Native("span", [_.text(figure), " ", Native("span", _("over"), className="flag")])


def _has_own_rate(quota: Quota) -> bool:
    """Whether the removal reference limits some other rate than the TAC's share of the biomass."""
    return quota.reference_rate is not None and quota.reference_rate.id != "removal_rate"


def _cautions(context: StockContext, quota: Quota) -> Content:
    """What makes the comparison with the removal reference unsafe to rely on here."""
    cautions = quota.reference_rate.cautions if quota.reference_rate else ()
    return [caution(context.write(words)) for words in context.scenario.say(cautions)]


def read_targets(context: StockContext) -> StockContext:
    """Read the TAC or the rate that the rule is to be worked back from."""
    context = context.reading(PageSetting.TARGET_TAC, read_bounded, *TAC_LIMITS)
    return context.reading(PageSetting.TARGET_RATE, partial(read_bounded, percent=True), 0, 1)


def reverse_panel(context: StockContext) -> Content:
    _ = context.translator
    quota = context.rule.quota
    assert quota
    tac_t: float | None = context.setting(PageSetting.TARGET_TAC, None)
    rate: float | None = (
        context.setting(PageSetting.TARGET_RATE, None) if tac_t is None and quota.reference_rate else None
    )
    asked = tac_t is not None or rate is not None
    fields = [
        number_field(
            _,
            "target_tac",
            SETTING_LABELS["target_tac"],
            _tonnes(context),
            TAC_LIMITS,
            tac_t,
            base=last_tac_t(context.scenario),
            data_clears="target_rate",
        ),
        number_field(
            _,
            "target_rate",
            SETTING_LABELS["target_rate"],
            ROUND_RATE,
            (0, 1),
            rate,
            base=context.scenario.evaluate(context.rule.removal_rate),
            data_clears="target_tac",
        )
        if quota.reference_rate
        else None,
        html.Button(_("Work it out"), type="button"),
    ]
    answers: Content = nothing(
        _("Type a TAC or a removal rate to see what it implies, and what stock would justify it.")
    )
    if asked:
        answers = [
            html.P(context.write(line, bold=True), className="panel-answer") for line in _reverse(context, tac_t, rate)
        ]
    heading = [
        html.H2(_("Start from a TAC or a rate")),
        provenance_badge(_, "simulated" if context.scenario.provenance == "simulated" else "user"),
    ]
    return [
        html.Div(heading, className="card-head"),
        html.Div(fields, className="row fields"),
        html.Div(
            [answers, _cautions(context, quota) if asked else None],
            id="reverse-answer",
            role="status",
        ),
    ]


def _reverse(context: StockContext, tac_t: float | None, rate: float | None) -> list[Wording]:
    quota = context.rule.quota
    assert quota
    if quota.reference_rate is None:
        return _justification(context, _tonnes(context)(tac_t or 0), by_rate=False)
    biomass_t = context.scenario.evaluate(quota.biomass_t)
    if not biomass_t > 0:
        return [Message("This needs a survey biomass above zero.")]
    option = option_of(
        context.scenario, quota, Message("From the floor"), (tac_t or 0) if rate is None else rate * biomass_t
    )
    implied = Message(
        "A TAC of {tac} takes {rate} of a biomass of {biomass}.",
        tac=_tonnes(context)(option.tac_t),
        rate=RATE(option.removal_rate),
        biomass=_tonnes(context)(biomass_t),
    )
    goal = _tonnes(context)(option.tac_t) if rate is None else RATE(rate)
    limits = [
        Message(
            "{name}: {value}.",
            name=column.label,
            value=(
                columns.figure(context.translator, column, option.evaluate),
                *columns.flags(column, option.evaluate),
            ),
        )
        for column in quota.columns
        if column.flags
    ]
    return [
        implied,
        *limits,
        *([_breach(context, quota.reference_rate, option)] if context.manifest.status.removal_reference else []),
        *_justification(context, goal, by_rate=rate is not None),
    ]


def _breach(context: StockContext, rate: Consequence, option: Option) -> Wording:
    reference = context.manifest.status.removal_reference
    if option.over_reference is None or reference is None:
        return Message("It cannot be checked against the {term} this year.", term=terms.REMOVAL_REFERENCE)
    figures = {
        "name": rate.label,
        "rate": columns.figure(context.translator, rate, option.evaluate),
        "term": terms.REMOVAL_REFERENCE,
        "reference": ROUND_RATE(reference),
    }
    if option.over_reference:
        return Message("{name}: {rate}, which is over the {term} of {reference}.", **figures)
    return Message("{name}: {rate}, which is within the {term} of {reference}.", **figures)


def _justification(context: StockContext, goal: Quantity, by_rate: bool) -> list[Wording]:
    scenario = context.scenario
    rule = context.rule
    assert rule.quota and rule.presentation.curve
    axis = rule.presentation.curve.moved_input
    series = axis.series
    assert series
    output = rule.removal_rate if by_rate else rule.quota.tac_t
    if math.isnan(scenario.evaluate(output)):
        return [Message("Missing indicators leave the rule with no single figure to work back from.")]
    found = justifying_level(scenario, output, context.translator.value(goal), context.following)
    if found.level is None:
        level = Message(
            "No stock level up to {top} gives {goal}. The most that the rule gives is {most}.",
            top=axis.format(found.searched_to),
            goal=goal,
            most=goal.format(found.result),
        )
    else:
        zone = zone_name(along_axis(scenario, found.level, context.following)(rule.zone))
        level = Message(
            "The rule first gives at least {goal} when {stock} reaches {level}, {zone}. There it gives {result}.",
            goal=goal,
            stock=series.phrase,
            level=axis.format(found.level),
            zone=ZONE_PHRASES[zone],
            result=goal.format(found.result),
        )
    beyond = (
        [Message("That is more than has ever been recorded.")]
        if axis.record and (found.level or 0) > axis.record[1]
        else []
    )
    return [level, *beyond, following_note(context)]


def following_note(context: StockContext) -> Wording:
    if not context.following:
        return Message("Every other input stays as in your scenario.")
    names = tuple(context.rule.settable[link.follower].label for link in context.following)
    return Message("These move with the stock: {names}. Every other input stays as in your scenario.", names=names)


def _tonnes(context: StockContext) -> Format:
    """As the TAC is shown, which for a small stock is to less than a tonne."""
    return context.rule.answer.format
