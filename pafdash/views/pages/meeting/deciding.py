"""A decision and the options beside it, as recorded: for the Meeting page, the minutes and the briefing."""

from collections.abc import Sequence

from dash import html

from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.meeting.edits import MINUTES
from pafdash.meeting.outcome import Outcome, outcome_of
from pafdash.meeting.record import Decision, OptionTable, Pin, Record, Result
from pafdash.meeting.results import basis_of
from pafdash.meeting.weighing import FIGURE_NAMES
from pafdash.messages import Message, Text, Wording
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.layout import small_print
from pafdash.views.components.table import Row, table
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.writer import Writer


def outcome_text(_: Translator, record: Record, decision: Decision) -> Content:
    """The figure that was decided, with the rule's beside it. Nothing for a decision in words alone."""
    outcome = outcome_of(record, decision)
    if outcome is None:
        return None
    lines = [
        html.P(_(outcome.headline), className="headline decided"),
        html.P(_(_chosen(outcome.pin, outcome.shown))) if outcome.pin else None,
        rule_beside(_, outcome),
    ]
    return html.Div(lines, className="chosen zone-table")


def _chosen(pin: Pin, decided: Text) -> Message:
    """A pin's title is often its proposer's name, who must not seem to have proposed another's figure."""
    put_forward = pin.proposed or pin.result.answer
    if put_forward == decided:
        return Message("“{title}” was chosen.", title=pin.title)
    return Message(
        "The scenario “{title}” was chosen, but not its figure of {figure}.", title=pin.title, figure=put_forward
    )


def rule_beside(_: Translator, outcome: Outcome) -> Content:
    """The rule's own figure, and the scenario that gives it."""
    if pin := outcome.pin:
        return [Native("p", rule_gives(_, pin.result)), Native("p", _.text(basis_of(pin.result)), className="small")]
    if risks := outcome.risks:
        return [Native("p", rule_gives(_, risks)), Native("p", _(risks.basis), className="small")]
    return None


def decision_text(_: Translator, record: Record, decision: Decision) -> Content:
    """All of it: the figure and its risks, then the decision in words, its reasons and any dissent."""
    said = [
        [html.H3(_(label)) if name != "decision" else None, html.P(getattr(decision, name), className="said")]
        for name, label in MINUTES.items()
        if getattr(decision, name)
    ]
    risks = risks_line(_, outcome_of(record, decision))
    return html.Div([outcome_text(_, record, decision), risks, said], className="prose decision")


def rule_gives(_: Translator, found: Result | OptionTable) -> Content:
    words = _("By the rule, {figure}", figure=labelled(found.answer_name, found.answer))
    return [words, " ", zone_badge(_, found.zone), " ", provenance_badge(_, found.provenance)]


def risks_line(_: Translator, outcome: Outcome | None) -> Content:
    if outcome is None or outcome.risks is None:
        return None
    pairs = zip(outcome.risks.headings, outcome.risks.rows[0].cells, strict=True)
    items = [html.Div([html.Dt(_(heading)), html.Dd(_(cell))]) for heading, cell in pairs]
    return [html.Dl(items, className="risks"), _reworked_note(_, [outcome.risks])]


def weighed_together(_: Translator, tables: Sequence[OptionTable], label: str) -> Content:
    """One table of the rows of several, which were all weighed in one scenario."""
    first = tables[0]
    rows = dict.fromkeys((row.label, row.figure.shown, *row.cells) for each in tables for row in each.rows)
    headings: list[Wording] = [Message("Option"), FIGURE_NAMES[first.rows[0].figure.kind], *first.headings]
    listed: list[Row] = [list(row) for row in rows]
    content = [
        html.P([html.Strong(_(first.basis)), ". ", rule_gives(_, first)], className="zone-table"),
        table(Writer(_), DataTable(headings, listed), label, stacks=True),
        _reworked_note(_, tables),
    ]
    return html.Div(content, className="weighed")


def _reworked_note(_: Translator, tables: Sequence[OptionTable]) -> Content:
    if not any(each.reworked for each in tables):
        return None
    return small_print(_("The record did not keep all of these risks, so they have been worked out again."))
