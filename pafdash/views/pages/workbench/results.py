"""A fit: its verdict, values, checks, figures and tables, beside what was published."""

import math
from dataclasses import replace
from functools import partial

from dash import html

from pafdash.assessment.offered import ESTIMATORS, offered_by
from pafdash.assessment.reports import command_for
from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit, ResultTable, StageFit, Value
from pafdash.messages import NUMBER, Message, Text, Wording
from pafdash.packs.manifest import Source
from pafdash.version import __version__
from pafdash.views.components.badges import provenance_badge, verdict_badge
from pafdash.views.components.figure import figure_cards, source_line
from pafdash.views.components.layout import caution, folded, link_button, side_by_side, small_print, text_card
from pafdash.views.components.table import table
from pafdash.views.context import StockContext, WorkbenchState
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.fits import plot_chart
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.workbench.advice import advice_card
from pafdash.views.pages.workbench.maps import maps_card
from pafdash.views.pages.workbench.methods import methods_cards
from pafdash.views.pages.workbench.outlook import saving_card
from pafdash.views.pages.workbench.stages import chain_cards

_MOST_ROWS = 200
_MOST_WARNINGS_FIRST = 2


def results(context: StockContext, state: WorkbenchState, fit: Fit) -> Content:
    request = state.request
    if fit.stages:
        return _chain(context, state, fit)
    rejection = offered_by(context.stock)[request.name].reason
    return [
        text_card(_summary(context, state, fit, rejection), id="fit"),
        methods_cards(context, state, fit),
        None if rejection else advice_card(context, state),
        None if rejection else saving_card(context, state, fit),
        _published(context, state, fit),
        _figures_and_tables(context, request, fit),
        _repeat(context, state),
    ]


def _chain(context: StockContext, state: WorkbenchState, fit: Fit) -> Content:
    """Many warnings follow the comparison of methods, which they would otherwise push off the screen."""
    head = replace(fit, checks=tuple(check for check in fit.checks if not check.ok))
    warnings = None
    if state.other_fit is not None and len(fit.warnings) > _MOST_WARNINGS_FIRST:
        pointer = Message("Read the {count} warnings below the comparison of methods.", count=len(fit.warnings))
        head = replace(head, warnings=(pointer,))
        listed = [caution(context.write(words)) for words in fit.warnings]
        warnings = text_card([html.H2(context.translator(Message("Warnings"))), listed], id="warnings")
    return [
        text_card(_summary(context, state, head), id="fit"),
        methods_cards(context, state, fit),
        warnings,
        chain_cards(context, state, fit, partial(_stage, context, state)),
        _repeat(context, state),
    ]


def _stage(context: StockContext, state: WorkbenchState, stage: StageFit) -> Content:
    title = small_print(context.translator(ESTIMATORS[stage.name].title))
    return [
        text_card([title, _summary(context, state, stage.fit)], id="stage"),
        _figures_and_tables(context, state.request, stage.fit),
    ]


def _figures_and_tables(context: StockContext, request: FitRequest, fit: Fit) -> Content:
    """Of the plots that describe one unit each, those of the unit in hand, or else of the first that has any."""
    cited = Text(request.estimator.citation, request.estimator.citation)
    units = [plot.unit for plot in fit.plots if plot.unit]
    unit = context.unit.id if context.unit.id in units else next(iter(units), "")
    source = Source(short=cited, citation=cited)
    charts = [
        plot_chart(context.translator, plot, request.provenance, source)
        for plot in fit.plots
        if plot.unit in ("", unit)
    ]
    unmapped = [found for found in fit.tables if all(spec.table != found.name for spec in fit.maps)]
    return [
        [_result_table(context, found) for found in unmapped if found.featured],
        maps_card(context, fit, request.provenance, source),
        figure_cards(context.write, charts) if charts else None,
        [_result_table(context, found) for found in unmapped if not found.featured],
    ]


def _summary(context: StockContext, state: WorkbenchState, fit: Fit, rejection: Text | None = None) -> Content:
    _ = context.translator
    write = context.write
    checks = [
        html.Li(
            [
                html.Span(
                    "✓" if check.ok else "✗", role="img", **attrs(aria_label=_("Passes") if check.ok else _("Fails"))
                ),
                " ",
                write(check.detail),
            ],
            className=None if check.ok else "problem",
        )
        for check in fit.checks
    ]
    verdict = verdict_badge(_("Checks passed") if fit.ok else _("Failed"), fit.ok)
    return [
        html.Div(
            [
                side_by_side([verdict, html.H2(write(fit.summary, bold=True))]),
                provenance_badge(_, state.request.provenance),
            ],
            className="card-head",
        ),
        html.Div([html.H3(_("Not for advice")), html.P(_(rejection))], className="caution", id="advice")
        if rejection
        else None,
        html.Div(
            [
                _values(context, fit),
                html.Div(
                    [
                        html.Ul(checks, className="checks") if checks else None,
                        [caution(write(words)) for words in (*state.cautions, *fit.warnings)],
                    ],
                    className="prose",
                ),
            ],
            className="fit-columns",
        ),
        [small_print(write(note)) for note in fit.notes],
    ]


def _values(context: StockContext, fit: Fit) -> Content:
    def interval(value: Value) -> Wording:
        lower, upper = value.shown_limits
        if math.isnan(lower):
            return ""
        return Message("{low} to {high}", low=value.shown.bare()(float(lower)), high=value.shown(float(upper)))

    def listed(technical: bool, label: str) -> Content:
        rows = [[value.label, value.quantity, interval(value)] for value in fit.values if value.technical == technical]
        data = DataTable([Message("Quantity"), Message("Estimate"), Message("95% interval")], rows)
        return table(context.write, data, label) if rows else None

    _ = context.translator
    main = listed(False, _("Estimates"))
    more = listed(True, _("More estimates"))
    return html.Div([main, folded(_("More estimates"), more, id="more-values")]) if more else main


def _published(context: StockContext, state: WorkbenchState, fit: Fit) -> Content:
    _ = context.translator
    if not fit.values or state.published is None:
        return None
    use, source = state.published
    values = [value for value in fit.values if any(value.name in row.values for row in use.published)]
    headings: list[Wording] = [Message("Quantity"), Message("This fit"), *(row.name for row in use.published)]
    rows = [
        [
            value.label,
            value.shown.bare()(float(value.estimate)),
            *(NUMBER(row.values.get(value.name, math.nan)) for row in use.published),
        ]
        for value in values
    ]
    content = [
        html.H2(_("Beside the published figures")),
        table(context.write, DataTable(headings, rows), _("Beside the published figures")),
        [html.P(_(note)) for note in use.notes],
        source_line(context.write, [source]),
    ]
    return text_card(content, id="published")


def _result_table(context: StockContext, found: ResultTable) -> Content:
    _ = context.translator
    rows = found.rows
    cells = [[field.shown(row[field.name]) for field in found.fields] for row in rows[:_MOST_ROWS]]
    cut = small_print(_("The download has all {count} rows.", count=len(rows))) if len(rows) > _MOST_ROWS else None
    content = [
        html.Summary(html.H2(_.text(found.title))),
        table(context.write, DataTable([field.label for field in found.fields], cells), _.text(found.title)),
        cut,
    ]
    style = "card folded featured" if found.featured else "card folded"
    return html.Details(content, className=style, id=f"table-{found.name}", open=found.featured)


def _repeat(context: StockContext, state: WorkbenchState) -> Content:
    _ = context.translator
    request = state.request
    command = command_for(
        request,
        {name: upload.file_name for name, upload in state.uploads.items()},
        {name: upload.options for name, upload in state.uploads.items()},
    )
    made = [upload.file_name for upload in state.uploads.values() if upload.description]
    table_link = context.link("workbench/series", context.query.given)
    actions = [
        [link_button(_("Download {name}", name=name), table_link, download=name) for name in made],
        link_button(
            _("Download the result"),
            context.link("workbench/result", context.query.given),
            download=f"{request.name}.json",
        ),
        html.Button(_("Copy the command"), type="button", id="copy-command"),
        html.Span(_("Copied."), id="command-copied", role="status", hidden=True),
    ]
    record = _(
        "pafdash {version}, on data with the digest {digest}.", version=__version__, digest=request.data_digest[:12]
    )
    content = [
        html.H2(_("Repeat it")),
        Native("code", command, id="command"),
        side_by_side(actions),
        small_print(record),
    ]
    return text_card(content)
