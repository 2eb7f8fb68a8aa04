"""What a fit would do to the zone and the advice."""

from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import answer_notes
from pafdash.assessment.refit import REFIT, WHICH_YEAR, Refit
from pafdash.assessment.request import FitRequest
from pafdash.messages import InputError, Message, Wording
from pafdash.policy.zones import zone_name
from pafdash.views.components import forms
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.fields import checkbox, select
from pafdash.views.components.layout import button, caution, link_button, side_by_side, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext, WorkbenchState
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native


def advice_card(context: StockContext, state: WorkbenchState) -> Content:
    refit = state.refit
    if not isinstance(refit, Refit) and refit is not WHICH_YEAR:
        content = not_for_advice(context, refit)
    elif context.query.given.get(PageSetting.PANEL) != "advice":
        content = _offer(context, state.request, refit)
    elif not isinstance(refit, Refit):
        content = [html.H2(context.translator(WHICH_YEAR)), side_by_side(_year_menu(context, None))]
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


def _offer(context: StockContext, request: FitRequest, refit: object) -> Content:
    _ = context.translator
    replaced = (
        refit.changes if isinstance(refit, Refit) else context.manifest.estimators[request.name].replaces.values()
    )
    names = tuple(context.unit.series[name].name for name in replaced)
    choice = button(
        _("Use in advice"),
        id="use-fit",
        className="primary",
        data_param="panel",
        value="advice",
        data_reveal="advice",
    )
    return side_by_side([choice, html.P(_("It replaces, for you alone: {names}.", names=names))])


def _year_menu(context: StockContext, refit: Refit | None) -> Content:
    """From this year back to the stock's first, unless the fit itself gives a figure for each of some years."""
    held = advice_years(context.stock, context.unit)
    if refit and refit.converted:
        years = [year for year in held if year in refit.converted.column("year")]
    else:
        span = [*held, context.today.year, *([refit.year] if refit else [])]
        years = list(range(min(span), max(span) + 1))
    choices: dict[object, Wording] = {} if refit else {"": Message("Choose a year")}
    choices |= {year: year for year in reversed(years)}
    label = Message("Year of the survey") if refit and refit.converted else Message("Year of these data")
    return select(context.translator, "year", label, choices, refit.year if refit else "", "")


def _comparison(context: StockContext, request: FitRequest, refit: Refit) -> Content:
    """A survey that the stock lacks is compared with the last one before it."""
    _ = context.translator
    stock = context.stock
    unit = context.unit
    rule_id = stock.manifest.default_rule
    held_year = max((year for year in advice_years(stock, unit) if year <= refit.year), default=refit.year)
    before, after = (
        replace(
            context.scenario.unmoved(),
            stock=each,
            unit=each.units[unit.id],
            year=year,
            rule=rule_of(each, each.units[unit.id], rule_id),
        )
        for each, year in ((stock, held_year), (refit.apply(stock), refit.year))
    )
    answer_name: Wording = Message("{name} for {year}, by the rule", name=before.rule.answer_name, year=refit.year + 1)
    held_heading: Wording = Message("With published data")
    if held_year != refit.year:
        answer_name = before.rule.answer_name
        held_heading = Message("From the {year} survey", year=held_year)
    rows: list[Row] = [
        [Message("Zone"), *(zone_badge(_, zone_name(each.evaluate(each.rule.zone))) for each in (before, after))],
        [answer_name, *(answer_of(context, each) for each in (before, after))],
    ]
    for series in (unit.series[name] for name in refit.changes):
        rows.append(
            [series.name, *(series.format(each.unit.series[series.id].at(each.year)) for each in (before, after))]
        )
    derivable = [name for name in refit.changes if (reference := unit.series[name].reference) and reference.derivation]
    rows += [[Message("LRP and USR"), *(_points(each, name) for each in (before, after))] for name in derivable]
    controls = [
        _year_menu(context, refit) if request.own else None,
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
        save_button(context, refit.token),
    ]
    return [
        html.H2(_("The advice from the {year} survey, before and after", year=refit.year)),
        table(
            context.write,
            DataTable([Message("Quantity"), held_heading, Message("With this fit")], rows),
            _("Use in advice"),
        ),
        _conversion(context, refit),
        [caution(context.write(words)) for words in refit.cautions],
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


def save_button(context: StockContext, token: str) -> Content:
    """It leads to the Data page's preview, where the save is confirmed."""
    if not context.is_owner:
        return None
    words = forms.submit(context.translator(Message("Save to the stock…")), primary=False)
    return forms.posting(context, context.link("data/draft"), words, {"kind": REFIT, REFIT: token})
