"""The Workbench's form, made from an estimator's declaration. `assets/workbench.js` runs it."""

import json
from dataclasses import replace

from dash import html

from pafdash.assessment.examples import EXAMPLES
from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.request import settings_of, write_setting
from pafdash.editing.production import indices_of
from pafdash.estimators.contract import Setting, SettingValue, TableSpec
from pafdash.jobs.runner import WORKER_DIED
from pafdash.messages import NUMBER, Format, Message
from pafdash.rules.parameters import FIT_PREFIX
from pafdash.tables.files import UPLOAD_MEGABYTES
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.fields import number_field, problem_line, select, text_field
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.workbench.bench import Bench
from pafdash.views.visit import StockVisit
from pafdash.web import access
from pafdash.web.access import is_owner


def form_card(visit: StockVisit, bench: Bench) -> Content:
    _ = visit.translator
    estimator = bench.estimator
    request = bench.request
    names = {name: ESTIMATORS[name].title for name in visit.scenario.stock.manifest.estimators}
    fields = {
        setting: _field(visit, setting, usual, request.settings[setting.name])
        for setting, usual in settings_of(estimator, bool(request.own)).items()
    }
    stages = [_stage_fields(visit, name, fields) for name in dict.fromkeys(map(_stage_of, fields)) if name]
    fields = {setting: field for setting, field in fields.items() if not _stage_of(setting)}
    advanced = [field for setting, field in fields.items() if setting.advanced]
    tables = [_table(visit, bench, spec) for spec in estimator.tables]
    buttons = [
        html.Button(_("Run"), type="button", id="run", className="primary"),
        html.Button(_("Cancel"), type="button", id="cancel", hidden=True),
        Native("progress", id="progress", max=1, hidden=True, aria_label=_("Progress of the fit")),
    ]
    content = [
        select(_, "estimator", Message("Estimator"), names, estimator.name, reload=True),
        html.P(_(estimator.purpose), className="small"),
        html.Div([html.H2(_("Data")), provenance_badge(_, request.provenance)], className="card-head"),
        html.P(
            _(EXAMPLES[estimator.name].description)
            if not request.own
            else _("Your uploads stay private to this browser."),
            className="small",
        ),
        html.Details([html.Summary(_("Upload your own tables")), tables], open=bool(request.own)) if stages else tables,
        _own_series(visit) if estimator.name == "schaefer" and not request.own else None,
        [html.H2(_("Settings")), stages] if stages else None,
        [field for setting, field in fields.items() if not setting.advanced],
        html.Details([html.Summary(_("More settings")), html.Div(advanced, className="bench-fields")]),
        html.Div([html.Div(buttons, className="row"), html.P(id="job", role="status")], className="bench-run"),
    ]
    settings = {
        "url": visit.urls.stock(visit.scenario.stock.id, "workbench").partition("?")[0],
        "key": access.form_key() if access.is_owner() else "",
        "most_bytes": UPLOAD_MEGABYTES * 10**6,
        "words": {
            "too_large": _("The file is larger than the limit of {size} MB.", size=UPLOAD_MEGABYTES),
            "unreachable": _("pafdash is not answering. Nothing was lost: try again."),
            "cancelled": _("Cancelled. Your data and settings are as you left them."),
            "lost": _(WORKER_DIED),
            "invalid": _("Correct the marked setting first."),
        },
    }
    return Native("section", content, className="card", id="bench", data_bench=json.dumps(settings))


def _own_series(visit: StockVisit) -> Content:
    link = html.A(
        visit.translator(Message("Use this stock’s own series")),
        href=visit.link("data") + "#fit-form",
        className="button plain",
    )
    return link if is_owner() and indices_of(visit.scenario.stock, visit.scenario.unit) else None


def _stage_of(setting: Setting) -> str:
    """A chain's settings are named after their stages."""
    return name if (name := setting.name.partition(".")[0]) in ESTIMATORS and "." in setting.name else ""


def _stage_fields(visit: StockVisit, stage: str, fields: dict[Setting, Content]) -> Content:
    own = {setting: field for setting, field in fields.items() if _stage_of(setting) == stage}
    return html.Details(
        [html.Summary(visit.translator(ESTIMATORS[stage].title)), html.Div([*own.values()], className="bench-fields")],
        id=f"settings-{stage}",
        open=any(FIT_PREFIX + setting.name in visit.parameters.accepted for setting in own),
    )


def _table(visit: StockVisit, bench: Bench, spec: TableSpec) -> Content:
    _ = visit.translator
    upload = bench.uploads.get(spec.name)
    rows = bench.request.tables.get(spec.name)
    if rows:
        state = _(
            "{name}, with {count} rows",
            name=upload.file_name if upload else Message("Built in"),
            count=Format()(len(rows)),
        )
    else:
        state = _("Optional") if spec.optional else _("Needed")
    columns = [
        html.Div(
            [
                html.Dt(html.Code(column.name)),
                html.Dd([_.text(column.meaning), [" ", _("(optional)")] if column.optional else None]),
            ]
        )
        for column in spec.columns
    ]
    template = visit.link("workbench/template", {"estimator": bench.estimator.name, "table": spec.name})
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
        Native("label", [chooser, _("Upload")], className="button") if access.is_owner() else None,
        html.A(_("Template"), href=template, download=f"{spec.name}.csv", className="button plain"),
        html.Button(_("Remove"), type="button", className="link", **attrs(data_withdraw=spec.name)) if upload else None,
    ]
    return html.Div(
        [
            html.Details(
                [
                    html.Summary(html.Span([html.Strong(_.text(spec.title)), html.Span(state, className="small")])),
                    html.Dl(columns, className="small"),
                ]
            ),
            html.Div(actions, className="row"),
            problem_line(f"upload-{spec.name}"),
            html.Div(id=f"upload-{spec.name}-answers", className="row"),
        ],
        className="bench-table",
    )


def _field(visit: StockVisit, setting: Setting, usual: SettingValue, value: SettingValue) -> Content:
    _ = visit.translator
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
