"""The Workbench's form, made from an estimator's declaration. `assets/workbench.js` runs it."""

import json
from dataclasses import replace

from dash import html

from pafdash.assessment.job_status import WORKER_DIED
from pafdash.assessment.offered import ESTIMATORS, offered_by
from pafdash.assessment.request import settings_of, write_setting
from pafdash.estimators.contract import Column, Setting, SettingValue, TableSpec
from pafdash.messages import NUMBER, Format, Message
from pafdash.rules.parameters import EDIT_PREFIX, FIT_PREFIX
from pafdash.tables.assigning import units_like
from pafdash.tables.files import UPLOAD_MEGABYTES
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.fields import checkbox, number_field, problem_line, select, text_field
from pafdash.views.components.layout import button, card_head, folded, link_button, side_by_side, small_print
from pafdash.views.context import WORKBENCH, StockContext, WorkbenchState
from pafdash.views.markup import Content, Native


def form_card(context: StockContext, state: WorkbenchState) -> Content:
    _ = context.translator
    estimator = state.request.estimator
    request = state.request
    names = {name: ESTIMATORS[name].title for name in offered_by(context.stock)}
    fields = {
        setting: _field(context, setting, usual, request.settings[setting.name])
        for setting, usual in settings_of(estimator, bool(request.own)).items()
    }
    stages = [_stage_fields(context, name, fields) for name in dict.fromkeys(map(_stage_of, fields)) if name]
    fields = {setting: field for setting, field in fields.items() if not _stage_of(setting)}
    advanced = [field for setting, field in fields.items() if setting.advanced]
    tables = [_table(context, state, spec) for spec in estimator.tables]
    buttons = [
        button(_("Run"), id="run", className="primary"),
        Native("progress", id="progress", max=1, hidden=True, aria_label=_("Progress of the fit")),
        button(_("Cancel"), id="cancel", hidden=True),
    ]
    own_series = link_button(_("Use this stock’s own series"), context.link("data") + "#fit-form", "plain")
    content = [
        select(_, "estimator", Message("Estimator"), names, estimator.name, reload=True),
        small_print(_(estimator.unavailable or estimator.purpose)),
        card_head(_("Data"), provenance_badge(_, request.provenance)),
        small_print(
            _(estimator.example.description) if not request.own else _("Your uploads stay private to this browser.")
        ),
        folded(_("Upload your own tables"), tables, open=bool(request.own)) if stages else tables,
        own_series if state.offers_own_series else None,
        html.H2(_("Settings")) if stages else None,
        [field for setting, field in fields.items() if not setting.advanced],
        stages,
        folded(_("More settings"), html.Div(advanced, className="bench-fields")),
        html.Div([side_by_side(buttons), html.P(id="job", role="status")], className="bench-run"),
    ]
    settings = {
        "url": context.endpoint(WORKBENCH),
        "key": context.form_key,
        "most_bytes": UPLOAD_MEGABYTES * 10**6,
        "words": {
            "too_large": _("The file is larger than the limit of {size} MB.", size=UPLOAD_MEGABYTES),
            "unreachable": _("pafdash is not answering. Nothing was lost: try again."),
            "cancelled": _("Cancelled. Your data and settings are as you left them."),
            "close": _("Close"),
            "lost": _(WORKER_DIED),
            "invalid": _("Correct the marked setting first."),
        },
    }
    return Native("section", content, className="card", id="bench", data_bench=json.dumps(settings))


def _stage_of(setting: Setting) -> str:
    """A chain's settings are named after their stages."""
    return name if (name := setting.name.partition(".")[0]) in ESTIMATORS and "." in setting.name else ""


def _stage_fields(context: StockContext, stage: str, fields: dict[Setting, Content]) -> Content:
    own = {setting: field for setting, field in fields.items() if _stage_of(setting) == stage}
    return folded(
        context.translator(ESTIMATORS[stage].title),
        html.Div([*own.values()], className="bench-fields"),
        id=f"settings-{stage}",
        open=any(FIT_PREFIX + setting.name in context.query.given for setting in own),
    )


def _table(context: StockContext, state: WorkbenchState, spec: TableSpec) -> Content:
    _ = context.translator
    upload = state.uploads.get(spec.name)
    rows = state.request.tables.get(spec.name)
    if rows:
        held = _(
            "{name}, with {count} rows",
            name=(upload.description or upload.file_name) if upload else Message("Built in"),
            count=Format()(len(rows)),
        )
    else:
        held = _("Optional") if spec.optional else _("Needed")
    columns = [
        html.Div(
            [
                html.Dt(html.Code(column.name)),
                html.Dd([_.text(column.meaning), [" ", _("(optional)")] if column.optional else None]),
            ]
        )
        for column in spec.columns
    ]
    template = context.link("workbench/template", {"estimator": state.request.estimator.name, "table": spec.name})
    chooser = Native(
        "input",
        type="file",
        id=f"upload-{spec.name}",
        accept=".csv,.tsv,.txt,.xlsx",
        className="unseen",
        data_upload=spec.name,
        aria_label=_("Upload: {name}", name=spec.title),
    )
    actions = [
        Native("label", [chooser, _("Upload")], className="button") if context.is_owner else None,
        link_button(_("Template"), template, "plain", download=f"{spec.name}.csv"),
        button(_("Remove"), className="link", data_withdraw=spec.name) if upload else None,
    ]
    return html.Div(
        [
            folded(
                html.Span([html.Strong(_.text(spec.title)), html.Span(held, className="small")]),
                html.Dl(columns, className="small"),
            ),
            side_by_side(actions),
            problem_line(f"upload-{spec.name}"),
            html.Div(id=f"upload-{spec.name}-answers", className="row"),
            _matching(context, spec) if context.is_owner else None,
        ],
        className="bench-table",
    )


def _matching(context: StockContext, spec: TableSpec) -> Content:
    """The step that matches a file's columns by hand. The script fills its menus with the file's headings."""
    _ = context.translator

    def menus(column: Column) -> Content:
        name = EDIT_PREFIX + column.name
        heading = Native("select", html.Option(_("Not in the file"), value=""), data_heading_for=name)
        units = [html.Option(unit, value=unit) for unit in units_like(column)]
        unit = Native(
            "select",
            [html.Option(_("As written"), value=""), *units],
            data_unit_for=name,
            aria_label=_.text((column.name, Message("Unit of measure"))),
        )
        label = Native("label", [html.Code(column.name), heading], className="field")
        return html.Div([label, unit if units else None], className="bench-match")

    step = [
        html.Legend(_("Which of the file’s columns is each?")),
        [menus(column) for column in spec.columns],
        button(_("Use these columns")),
    ]
    return [
        checkbox(_, Message("Let me match the columns"), False, id=f"upload-{spec.name}-by-hand"),
        html.Fieldset(step, id=f"upload-{spec.name}-matching", hidden=True),
    ]


def _field(context: StockContext, setting: Setting, usual: SettingValue, value: SettingValue) -> Content:
    _ = context.translator
    name = FIT_PREFIX + setting.name
    if setting.kind == "choice":
        # Other built-in data have other tables, which the form describes.
        menu = select(_, name, setting.label, setting.choices, value, usual, reload=setting.example_only)
        return Native("div", menu, data_example_only=setting.example_only)
    if setting.kind in ("names", "numbers"):
        return text_field(
            _,
            name,
            setting.label,
            write_setting(value),
            data_default=write_setting(usual),
            placeholder=_("Put ; between several"),
        )
    assert value is None or isinstance(value, int | float)
    shown = Format() if setting.kind == "whole" else replace(NUMBER, decimals=8)
    whole = setting.kind == "whole"
    return number_field(
        _,
        name,
        setting.label,
        shown,
        (setting.minimum, setting.maximum),
        value,
        whole,
        data_default=write_setting(usual),
        placeholder=_("Default"),
    )
