"""What a fit would do to the zone and the advice."""

import math
from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import answer_notes
from pafdash.assessment.refit import REFIT, Refit
from pafdash.assessment.request import FitRequest
from pafdash.messages import InputError, Message, Wording
from pafdash.policy.zones import zone_name
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.fields import checkbox, select
from pafdash.views.components.layout import button, caution, link_button, side_by_side, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext, WorkbenchState
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native


def advice_card(context: StockContext, state: WorkbenchState) -> Content:
    refit = state.refit
    if not isinstance(refit, Refit):
        content = not_for_advice(context, refit)
    elif context.query.given.get(PageSetting.PANEL) != "advice":
        content = _offer(context, refit)
    else:
        try:
            content = _comparison(context, state.request, refit)
        except InputError as error:  # the stock's rule cannot work on what the fit gave
            content = not_for_advice(context, error.message)
    return text_card(content, id="advice")


def not_for_advice(context: StockContext, reason: object) -> Content:
    _ = context.translator
    assert isinstance(reason, Message)
    return [html.H2(_("Not for advice")), html.P(_(reason))]


def _offer(context: StockContext, refit: Refit) -> Content:
    _ = context.translator
    names = tuple(context.unit.series[name].name for name in refit.changes)
    choice = button(
        _("Use in advice"),
        id="use-fit",
        className="primary",
        data_param="panel",
        value="advice",
        data_reveal="advice",
    )
    return side_by_side([choice, html.P(_("It replaces, for you alone: {names}.", names=names))])


def _comparison(context: StockContext, request: FitRequest, refit: Refit) -> Content:
    _ = context.translator
    stock = context.stock
    unit = context.unit
    changed = refit.apply(stock)
    rule_id = stock.manifest.default_rule
    before, after = (
        replace(
            context.scenario.unmoved(),
            stock=each,
            unit=each.units[unit.id],
            year=refit.year,
            rule=rule_of(each, each.units[unit.id], rule_id),
        )
        for each in (stock, changed)
    )
    rows: list[Row] = [
        [Message("Zone"), *(zone_badge(_, zone_name(each.evaluate(each.rule.zone))) for each in (before, after))],
        [
            Message("{name} for {year}, by the rule", name=before.rule.answer_name, year=refit.year + 1),
            *(answer_of(context, each) for each in (before, after)),
        ],
    ]
    for series in (unit.series[name] for name in refit.changes):
        rows.append(
            [series.name, *(series.format(each.unit.series[series.id].at(refit.year)) for each in (before, after))]
        )
    derivable = [name for name in refit.changes if (reference := unit.series[name].reference) and reference.derivation]
    rows += [[Message("LRP and USR"), *(_points(each, name) for each in (before, after))] for name in derivable]
    fitted = refit.converted.column("year") if refit.converted else None
    years = {year: year for year in reversed(advice_years(stock, unit)) if fitted is None or year in fitted}
    which = Message("Year of the survey") if refit.converted else Message("Year of these data")
    controls = [
        select(_, "year", which, years, refit.year, stock.manifest.default_year) if request.own else None,
        checkbox(
            _, Message("Derive the reference points again"), refit.derive, id="derive", data_param="derive", value="yes"
        )
        if derivable
        else None,
        link_button(
            _("Open the sandbox with this fit"),
            context.link("sandbox", {REFIT: refit.token, "year": refit.year}),
            "primary",
        ),
    ]
    return [
        html.H2(_("The advice from the {year} survey, before and after", year=refit.year)),
        table(
            context.write,
            DataTable([Message("Quantity"), Message("With published data"), Message("With this fit")], rows),
            _("Use in advice"),
        ),
        _conversion(context, refit),
        [caution(context.write(words)) for words in (*refit.cautions, *_surprises(before, after, refit))],
        html.Div(controls, className="row inline-fields"),
    ]


def _conversion(context: StockContext, refit: Refit) -> Content:
    if refit.converted is None:
        return None
    row = next(row for row in refit.converted.rows if row["year"] == refit.year)
    steps = [
        [field.label, field.format(float(row[field.name]))]
        for field in refit.converted.fields
        if field.format and not field.name.endswith(("_lower", "_upper"))
    ]
    title = context.translator.text(refit.converted.title)
    data = DataTable([Message("Step"), Message("Value")], steps)
    return html.Div([html.H3(title), table(context.write, data, title)], id="conversion")


def answer_of(context: StockContext, scenario: Scenario) -> Content:
    return Native(
        "strong",
        context.translator.evaluating(scenario.evaluate).text(tuple(scenario.say(answer_notes(scenario.rule)))),
    )


def _points(scenario: Scenario, name: str) -> Wording:
    series = scenario.unit.series[name]
    return tuple(map(series.format, series.reference_points.points if series.reference_points else ()))


def _surprises(before: Scenario, after: Scenario, refit: Refit) -> list[Message]:
    """A figure several times too large or small is more often a slip of units than news."""
    found = []
    for name in refit.changes:
        old, new = (each.unit.series[name].at(refit.year) for each in (before, after))
        if old > 0 and not math.isnan(new) and not old / 3 < new < old * 3:
            found.append(
                Message(
                    "{name} is more than three times higher or lower than published. Check the units and the year.",
                    name=before.unit.series[name].name,
                )
            )
    return found
