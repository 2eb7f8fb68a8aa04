"""The paper's method and the adjusted one, side by side."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from dash import html

from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.other_method import other_method, worth_comparing
from pafdash.assessment.rerun import Rerun
from pafdash.estimators.fit import Fit, Plot, Value
from pafdash.estimators.methods import ADJUSTED, AS_PUBLISHED, METHOD, is_adjusted, lacked_columns
from pafdash.messages import WHOLE_PERCENT, Message, Text, Wording
from pafdash.packs.manifest import Source
from pafdash.rules.parameters import FIT_PREFIX
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.figure import figure_cards
from pafdash.views.components.layout import card_head, caution, link_button, side_by_side, small_print, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import WORKBENCH, StockContext, WorkbenchState
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.fits import plot_chart
from pafdash.views.markup import Content, Native
from pafdash.views.pages.workbench.stages import outcome_of

Either = TypeVar("Either")
_TITLE = Message("The two methods, side by side")
_NO_VALUE = Message("no value")


def methods_cards(context: StockContext, state: WorkbenchState, fit: Fit) -> Content:
    _ = context.translator
    request = state.request
    if state.other_fit is None:
        waiting = [html.H2(_(_TITLE)), html.P(_("The other method has no result yet. Run fits it too."))]
        return text_card(waiting, id="methods") if worth_comparing(request, fit) else None
    paper, adjusted = _paper_first(state, fit, state.other_fit)
    pairs = list(_pairs(paper, adjusted))
    rows: list[Row] = [
        [Message("Checks"), _verdict(context, paper), _verdict(context, adjusted), ""],
        *_advice_rows(context, state),
        *(row for pair in pairs for row in _value_rows(context, *pair)),
    ]
    headings = [Message("Quantity"), *METHOD.choices.values(), Message("Difference")]
    failures = [
        Message("{name}: {problem}", name=name, problem=check.detail)
        for name, each in zip(METHOD.choices.values(), (paper, adjusted), strict=True)
        for check in each.checks
        if not check.ok
    ]
    lacking = [
        Message("{name}: {problem}", name=ESTIMATORS[stage].title, problem=words) if stage else words
        for _first, second, stage in pairs
        for words in lacked_columns(second)
    ]
    shown = METHOD.choices[ADJUSTED if is_adjusted(request.settings) else AS_PUBLISHED]
    content = [
        card_head(_(_TITLE), provenance_badge(_, request.provenance)),
        table(context.write, DataTable(headings, rows), _(_TITLE), stacks=True),
        [caution(context.write(words)) for words in (*failures, *lacking)],
        small_print(_("The 95% intervals are in brackets. The rest of this page shows: {name}.", name=shown)),
        side_by_side(_switch(context, state)),
    ]
    cited = Text(request.estimator.citation, request.estimator.citation)
    source = Source(short=cited, citation=cited)
    plots = [plot for pair in pairs if (plot := _overlay(context, *pair))]
    charts = [plot_chart(_, plot, request.provenance, source) for plot in plots]
    return [text_card(content, id="methods"), figure_cards(context.write, charts) if charts else None]


def _paper_first(state: WorkbenchState, own: Either, other: Either) -> tuple[Either, Either]:
    return (other, own) if is_adjusted(state.request.settings) else (own, other)


def _pairs(paper: Fit, adjusted: Fit) -> Iterator[tuple[Fit, Fit, str]]:
    """The two fits or, of a chain, those of each stage that has the choice and that both reached, with its name."""
    if not paper.stages:
        yield paper, adjusted, ""
    for first, second in zip(paper.stages, adjusted.stages, strict=False):
        if METHOD in ESTIMATORS[first.name].settings:
            yield first.fit, second.fit, first.name


def _verdict(context: StockContext, fit: Fit) -> Native:
    _ = context.translator
    return Native("span", f"✓ {_('Passes')}" if fit.ok else f"✗ {_('Fails')}", className=not fit.ok and "problem")


def _advice_rows(context: StockContext, state: WorkbenchState) -> Iterator[Row]:
    """What a chain's series give in each area."""
    stock = context.saved_stock
    reruns = [each if isinstance(each, Rerun) else None for each in _paper_first(state, state.refit, state.other_refit)]
    for unit_id in dict.fromkeys(unit_id for rerun in reruns if rerun for unit_id in rerun.found):
        outcomes = [
            outcome_of(context, rerun.layer(rerun.apply(stock)), unit_id)
            if rerun and unit_id in rerun.found
            else _NO_VALUE
            for rerun in reruns
        ]
        label = Message("{name}: {value}", name=context.rule.answer_name, value=stock.units[unit_id].name)
        yield [context.translator(label), *outcomes, ""]


def _value_rows(context: StockContext, paper: Fit, adjusted: Fit, stage: str) -> Iterator[Row]:
    """The values that both fits give. Their labels must match too, since one name can stand for different years."""
    first, second = (
        {(value.name, context.translator.text(value.label)): value for value in fit.values if not value.technical}
        for fit in (paper, adjusted)
    )
    shared = {key: value for key, value in first.items() if key in second}
    if stage:
        yield [Native("strong", context.translator(ESTIMATORS[stage].title)), "", "", ""]
    for key, either in (shared or first | second).items():
        pair = first.get(key), second.get(key)
        yield [either.label, *(_estimate(context, value) for value in pair), _difference(*pair)]


def _estimate(context: StockContext, value: Value | None) -> Wording | Native:
    if value is None:
        return _NO_VALUE
    if math.isnan(value.lower):
        return value.quantity
    bare = value.shown.bare()
    limits = context.translator("{low} to {high}", low=bare(float(value.lower)), high=bare(float(value.upper)))
    return Native("span", [context.write(value.quantity), " ", Native("span", f"({limits})", className="small")])


def _difference(paper: Value | None, adjusted: Value | None) -> Wording:
    if paper is None or adjusted is None or not paper.estimate > 0:
        return ""
    return WHOLE_PERCENT.with_sign()(float(adjusted.estimate / paper.estimate - 1))


def _overlay(context: StockContext, paper: Fit, adjusted: Fit, stage: str) -> Plot | None:
    """The adjusted fit's first yearly line, for the unit in hand if it has one, with the paper's line dotted."""
    theirs = {plot.name: plot for plot in paper.plots}
    yearly = [
        plot
        for plot in adjusted.plots
        if plot.x_kind == "year" and plot.name in theirs and any(layer.kind == "line" for layer in plot.layers)
    ]
    if not yearly:
        return None
    plot = next((each for each in yearly if each.unit == context.unit.id), yearly[0])
    bands = [layer for layer in plot.layers if layer.kind == "band"]
    solid = [replace(layer, label=METHOD.choices[ADJUSTED]) for layer in plot.layers if layer.kind == "line"]
    dotted = [
        replace(layer, kind="faint", label=METHOD.choices[AS_PUBLISHED])
        for layer in theirs[plot.name].layers
        if layer.kind == "line"
    ]
    return replace(
        plot,
        name=f"methods-{stage}-{plot.name}" if stage else f"methods-{plot.name}",
        title=Message("{title}, by both methods", title=plot.title),
        layers=(*bands, *dotted[:1], *solid[:1]),
        note=Message("The solid line and its band are the adjusted method’s. The dotted line is the paper’s."),
    )


def _switch(context: StockContext, state: WorkbenchState) -> Content:
    other = other_method(state.request)
    assert other
    method = other.settings[METHOD.name]
    kept = {name: text for name, text in context.query.given.items() if not name.endswith(f".{METHOD.name}")}
    query = kept | {FIT_PREFIX + METHOD.name: ADJUSTED if method == ADJUSTED else None}
    words = Message("Use the adjusted method") if method == ADJUSTED else Message("Use the paper’s method")
    return link_button(context.translator(words), context.link(WORKBENCH, query), id="other-method")
