"""The options table of a fishery that is managed by effort."""

import math

from dash import html

from pafdash.advice.analysis.options import EFFORT_CHANGE, EFFORT_LIMITS
from pafdash.messages import Format, Message, Wording
from pafdash.policy.zones import zone_name
from pafdash.rules.rule import EFFORT_PROPOSAL, Efforts
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.layout import card_head
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.sandbox import columns, floor


def efforts_panel(context: StockContext) -> Content:
    _ = context.translator
    efforts = context.rule.efforts
    assert efforts
    typed = floor.typed(context)
    options: list[tuple[Wording | Native, float]] = [
        (label, context.scenario.evaluate(change)) for label, change in efforts.rows
    ]
    options += [(floor.removable(_, percent, EFFORT_CHANGE(percent / 100)), percent / 100) for percent in typed]
    options += [(name, percent / 100) for name, percent in floor.proposed(context)]
    headings = [
        Message("Option"),
        Message("Change in effort"),
        *(column.label for column in efforts.columns),
        Message("Zone"),
    ]
    rows = [_row(context, efforts, label, change) for label, change in options if math.isfinite(change)]
    return [
        card_head(_("Options for fishing effort"), provenance_badge(_, context.scenario.provenance)),
        html.Div(table(context.write, DataTable(headings, rows), _("Options"), stacks=True), className="zone-table"),
        floor.for_other_years(context),
        floor.adder(context, Format(1, trim=True), EFFORT_LIMITS),
        columns.bases(context, efforts.columns),
    ]


def _row(context: StockContext, efforts: Efforts, label: Wording | Native, change: float) -> Row:
    _ = context.translator
    evaluate = context.scenario.moving({EFFORT_PROPOSAL: change})
    cells = [columns.flagged(_, column, evaluate) for column in efforts.columns]
    return [label, EFFORT_CHANGE(change), *cells, zone_badge(_, zone_name(evaluate(efforts.zone)))]
