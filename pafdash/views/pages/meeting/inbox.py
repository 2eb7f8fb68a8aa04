"""The proposals that are waiting for the chair."""

from collections.abc import Mapping

from dash import html

from pafdash.meeting.proposals import Proposal, figure_of
from pafdash.meeting.results import place_of, result_of, same_advice
from pafdash.messages import Message
from pafdash.views.components.layout import caution, side_by_side, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.components.requests import request_button
from pafdash.views.context import StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.meeting.pinned import moved_inputs, summary


def inbox(context: StockContext, waiting: Mapping[str, tuple[Proposal, StockContext | None]]) -> Content:
    """Each comes with the context that its scenario makes, unless today's data cannot give that."""
    items = [_item(context, proposal, theirs) for proposal, theirs in waiting.values()]
    return html.Ul(items, className="plain-list") if items else nothing(context.translator(Message("None is waiting.")))


def _item(context: StockContext, proposal: Proposal, theirs: StockContext | None) -> Content:
    _ = context.translator
    by = proposal.by
    lines: list[Content] = [
        html.Strong(by.proposer),
        html.P(summary(_, proposal.seen), className="zone-table"),
        caution(_("Its sender saw this, but today’s data cannot give the scenario.")),
    ]
    actions = {}
    if theirs:
        result = result_of(theirs.scenario, proposal.query)
        figure = () if proposal.value is None else (figure_of(theirs.scenario.rule, proposal.value),)
        basis = (place_of(theirs.scenario), *filter(None, [result.year]), result.rule, *moved_inputs(result))
        lines = [
            html.Strong(_.text((by.proposer, *figure))),
            html.P([_("Their scenario"), " — ", summary(_, result)], className="zone-table"),
            small_print(_.text(basis)),
        ]
        if not same_advice(result, proposal.seen):
            changed = _(
                "The data have changed since it was sent. Its sender saw {answer}.", answer=proposal.seen.answer
            )
            lines.append(caution(changed))
        if figure and all(option.id != by.id for option in context.record.options):
            actions["adopt"] = _("Add to the options")
        if all(pin.id != by.id for pin in context.record.pins):
            actions["pin-proposal"] = _("Pin the scenario")
    buttons = [
        request_button(context, action, words, {"proposal": by.id})
        for action, words in (actions | {"dismiss": _("Dismiss")}).items()
    ]
    return html.Li([lines, html.P(by.note, className="said") if by.note else None, side_by_side(buttons)])
