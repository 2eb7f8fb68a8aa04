"""A new stock from a table or a pack: give the file, say what it holds, check the result, and save."""

from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from dash import html

from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario
from pafdash.editing.drafts import Draft, Review, choices_in
from pafdash.editing.matching import read_yearly
from pafdash.editing.new_stock import matchable, options_for
from pafdash.editing.plain_stock import MAIN_SERIES, series_names
from pafdash.editing.references import PRESSURES
from pafdash.editing.rule_fields import FORMULAS, SHAPES
from pafdash.editing.templates import PLAIN
from pafdash.editing.upkeep import LONGEST_NAME
from pafdash.messages import InputError, Message, Wording, excerpt, year_spans
from pafdash.rules import terms
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.assigning import NO_COLUMN
from pafdash.tables.files import UPLOAD_MEGABYTES
from pafdash.tables.problems import OPTION_NAMES
from pafdash.views.components import forms
from pafdash.views.components.layout import caution, folded, link_button, side_by_side, small_print
from pafdash.views.context import PageContext
from pafdash.views.figures.sparkline import sparkline
from pafdash.views.markup import Content, Native
from pafdash.views.pages.data.effects import outcome
from pafdash.views.pages.data.entry import LIMITS_LABEL, limit_levels, table_fields
from pafdash.views.pages.data.preview import assumed
from pafdash.views.pages.data.upkeep import deleted_card, deleted_notice
from pafdash.views.pages.rules import working
from pafdash.views.pages.rules.drafting import FORM_ID, preview_card
from pafdash.views.pages.rules.form import FormChoices, RuleFields, choices_for, refusal, shown_when
from pafdash.views.writer import Writer

PATH = "new-stock"
TITLE = Message("Make a new stock")
_FIELDS: dict[str, Wording] = {
    "unit": Message("Unit of the stock: t, kt, lb, eggs…"),
    "lrp": Message("LRP, in that unit"),
    "usr": Message("USR, in that unit"),
    "bmsy_years": Message("Or productive years, such as 2000-2010"),
}
_REMOVAL_FIELDS: dict[str, Wording] = {
    "removal_reference": Message("Removal reference, such as 20%"),
    "f_reference": Message("Or as an instantaneous F"),
}
_IN_MESSAGES: dict[str, Wording] = {
    "lrp": Message("LRP"),
    "usr": Message("USR"),
    "bmsy_years": Message("Productive years"),
    "removal_reference": Message("Removal reference"),
    "f_reference": Message("Instantaneous F"),
    "unit": Message("Unit of the stock"),
    "catch_unit": Message("Unit of the catch"),
    "column": Message("Column of the stock"),
    "more_is_worse": Message("Columns where more is worse"),
    "more_is_better": Message("Columns where more is better"),
}


def frame(context: PageContext) -> Content:
    context = replace(context, translator=context.translator.labelling(_IN_MESSAGES))
    _ = context.translator
    if not context.is_owner:
        return [html.H1(_(TITLE)), forms.sign_in(_, context.urls.to(PATH), context.query.given, opened=True)]
    review = context.review
    if review and review.draft:
        return [html.H1(_(TITLE)), _result(context, review), _settings(context, review, review.draft)]
    expired = forms.refusal(context, review.error) if review and review.error else None
    return [html.H1(_(TITLE)), expired, deleted_notice(context), _start(context), deleted_card(context)]


def _framework_names(context: PageContext) -> dict[str, Wording]:
    others = {
        name: Message("As for {name}", name=manifest.short_name)
        for name, manifest in context.frameworks.items()
        if name != PLAIN
    }
    return {PLAIN: Message("One measure of the stock"), **others}


def _start(context: PageContext) -> Content:
    _ = context.translator
    action = context.urls.to(f"{PATH}/draft")
    templates = [
        link_button(_.text(words), context.urls.to(f"{PATH}/{name}.csv"), "plain")
        for name, words in _framework_names(context).items()
    ]
    table = [
        html.H2(_("From a table")),
        small_print(_("It needs a year and a measure of the stock. Any other columns become indicators.")),
        table_fields(_, ""),
        side_by_side(forms.submit(_("Next"))),
        folded(_("Empty tables to fill in"), side_by_side(templates)),
    ]
    pack = [
        html.H2(_("From a pack")),
        small_print(_("A stock’s Data page downloads its whole pack as one file.")),
        forms.file_chooser(_, Message("A pack’s zip file"), ".zip", UPLOAD_MEGABYTES),
        side_by_side(forms.submit(_("Next"))),
    ]
    return html.Div(
        [
            forms.posting(context, action, content, {"kind": kind}, className="card prose", id=f"{kind}-form")
            for kind, content in (("table", table), ("pack", pack))
        ],
        className="halves",
    )


def _result(context: PageContext, review: Review) -> Content:
    _ = context.translator
    if error := review.error:
        unasked = not choices_in(context.query.given) and type(error) is InputError
        if unasked:  # the form below asks for what is lacking
            return html.P(_(error.message), className="notice", id="lacking")
        return refusal(context, error)
    stock = review.new_stock
    assert stock
    series = stock.default_unit.series[stock.manifest.status.indicators[0]]
    points = series.reference_points.points if series.reference_points else ()
    figures = tuple(
        Message("{name} {measure}", name=term, measure=series.format(point))
        for term, point in zip((terms.LRP, terms.USR), points, strict=False)
    )
    caption = Message("{name}: {value}", name=series.name, value=(*year_spans(series.values)[-3:], *figures))
    about = [
        html.H2(_("Check it before saving")),
        html.P(
            [html.Strong(f"{_(stock.manifest.name)}. "), outcome(_, stock, stock.manifest.default_unit)],
            className="zone-table",
        ),
        html.Figure([sparkline(series, _(series.name)), html.Figcaption(Writer(_)(caption), className="small")])
        if series.values
        else None,
        assumed(_, review.notes),
    ]
    actions = [forms.submit(_("Save the stock"))]
    scenario = latest_scenario(stock, stock.default_unit) if review.rule.shape else None
    if scenario and scenario.rule.file:
        about += [[caution(_(doubt)) for doubt in review.cautions], _own_rule(context, scenario)]
        actions.append(working.download_button(_, scenario.rule.file))
    save = context.urls.to(f"{PATH}/save", context.query.given)
    return preview_card(_, about, forms.posting(context, save, actions, className="row"))


def _own_rule(context: PageContext, scenario: Scenario) -> Content:
    _ = context.translator
    curve = working.picture(_, "draft", [scenario]) if scenario.rule.presentation.curve else None
    steps = html.Div([working.steps_table(_, scenario), working.published_table(_, scenario)], className="prose")
    return html.Div([curve, steps], className="halves")


def _settings(context: PageContext, review: Review, draft: Draft) -> Content:
    _ = context.translator
    chosen = choices_in(context.query.given)

    def box(name: str, label: Wording, **more: object) -> Content:
        return forms.box(_, EDIT_PREFIX + name, label, chosen.get(name, ""), **more)

    def menu(name: str, label: Wording, choices: dict[str, Wording]) -> Content:
        return forms.menu(_, EDIT_PREFIX + name, label, choices, chosen.get(name, ""))

    usual_name = _("The pack’s own") if draft.kind == "pack" else PurePath(draft.file_name).stem
    naming = [
        box("name", Message("Name"), maxlength=LONGEST_NAME, placeholder=usual_name),
        box("id", Message("Id for links (optional)"), maxlength=40),
    ]
    kept = {
        name: text
        for name, text in context.query.given.items()
        if name.removeprefix(EDIT_PREFIX) in {"draft", *OPTION_NAMES} - {"limits"}
    }
    restart = link_button(_("Start again"), context.urls.to(PATH), "plain")
    about = [
        html.Div(naming, className="form-grid"),
        side_by_side([forms.submit(_("Preview"), primary=False), restart]),
    ]
    if draft.kind != "pack":
        unset: dict[str, Wording] = {"": Message("From the table")}
        columns = _columns(draft, chosen)
        more = [
            box("catch_unit", _IN_MESSAGES["catch_unit"]),
            menu("pressure", Message("Its fishing pressure is"), unset | PRESSURES),
            box("more_is_worse", _IN_MESSAGES["more_is_worse"]),
            box("more_is_better", _IN_MESSAGES["more_is_better"]),
            menu("limits", LIMITS_LABEL, limit_levels(chosen.get("limits", ""))),
            naming[1],
        ]
        about = [
            html.Div(
                [
                    naming[0],
                    menu("framework", Message("Framework"), _framework_names(context)),
                    menu("column", _IN_MESSAGES["column"], unset | columns),
                ],
                className="form-grid",
            ),
            html.Div([box(name, label) for name, label in _FIELDS.items()], className="form-grid"),
            small_print(
                _(
                    "What the table gives may be left empty. Productive years give provisional reference points, at "
                    "40% and 80% of their mean."
                )
            ),
            _matching(context, columns),
            folded(_("More settings"), html.Div(more, className="form-grid")),
            _rule_fields(
                context, review, draft, [box(name, label) for name, label in _REMOVAL_FIELDS.items()], restart
            ),
        ]
    content = [html.H2(_("About {name}", name=draft.file_name)), about]
    start = " ".join(chosen.values())
    action = context.urls.to(f"{PATH}/settings")
    return forms.posting(context, action, content, kept, className="card prose", id="settings-form", data_keeps=start)


def _matching(context: PageContext, columns: dict[str, Wording]) -> Content:
    """A menu of the table's columns for each part that one can play."""
    _ = context.translator
    chosen = choices_in(context.query.given)
    if not columns:
        return None
    choices = {"": Message("From the table"), NO_COLUMN: Message("Not in the file"), **columns}
    parts = matchable(chosen)
    menus = [forms.menu(_, EDIT_PREFIX + name, label, choices, chosen.get(name, "")) for name, label in parts.items()]
    opened = bool(parts.keys() & chosen.keys())
    return folded(_("Match the columns by hand"), html.Div(menus, className="form-grid"), id="matching", open=opened)


def _rule_fields(context: PageContext, review: Review, draft: Draft, removal: Content, restart: Content) -> Content:
    """The boxes for a removal reference show only for a rule that uses one, or while they hold a figure."""
    _ = context.translator
    fields = RuleFields(_, _rule_choices(context, review, draft), review.rule, review.error)
    uses_it = ["", FORMULAS] if "removal_reference" in review.rule.fields.get("text", "").lower() else [""]
    shown = shown_when({"shape": uses_it}, review.rule.fields)
    content = [
        html.H2(_("Its rule")),
        html.Div(fields.shape_menu(), className="rule-grid wide-menu"),
        Native("div", removal, className="form-grid", data_shown_if_filled=True, **shown),
        fields.body(),
        fields.buttons(restart),
    ]
    return html.Div(content, className="prose rule-form", id=FORM_ID)


def _rule_choices(context: PageContext, review: Review, draft: Draft) -> FormChoices:
    """From the stock once it opens, and until then from its table or its framework."""
    chosen = choices_in(context.query.given)
    template = context.frameworks.get(chosen.get("framework", "")) if chosen.get("framework") != PLAIN else None
    usual = Message("The framework’s own rule") if template else Message("Reference line")
    shapes = {"": usual, **SHAPES}
    if stock := review.new_stock:
        return replace(choices_for(stock, stock.default_unit), shapes=shapes)
    if template:
        series: dict[str, Wording] = {name: entry.name for name, entry in template.series.items()}
        return FormChoices(series, {name: series[name] for name in template.status.indicators}, shapes=shapes)
    series = {MAIN_SERIES: Message("The stock")}
    with suppress(InputError):  # it is shown above
        found = series_names(*read_yearly(draft.content, options_for(chosen)), chosen)
        series = {name: excerpt(heading, 70) for name, heading in found.items()}
    return FormChoices(series, {MAIN_SERIES: series[MAIN_SERIES]}, shapes=shapes)


def _columns(draft: Draft, chosen: dict[str, str]) -> dict[str, Wording]:
    with suppress(InputError):  # it is shown above
        return {
            series.name: excerpt(series.name, 70)
            for series in read_yearly(draft.content, options_for(chosen))[1].series
        }
    return {}
