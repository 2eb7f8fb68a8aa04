"""The proposals that are waiting for the chair."""

from dash import html

from pafdash.meeting.proposals import Proposal
from pafdash.meeting.results import basis_of, place_of, result_of, same_advice
from pafdash.meeting.weighing import figure_for
from pafdash.views.components.layout import caution, side_by_side, small_print
from pafdash.views.components.requests import request_button
from pafdash.views.context import StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.meeting.pinned import plan_text, summary


def waiting_item(
    context: StockContext, proposal: Proposal, theirs: StockContext | None, adopted: bool, pinned: bool
) -> Content:
    """`theirs` is the context that its scenario makes, unless today's data cannot give that."""
    _ = context.translator
    by = proposal.by

    def step(action: str, words: str, done: str | None = None) -> Content:
        """One that has been taken keeps its place, so that the next does not slide under a finger."""
        if done:
            return html.Span([html.Span(words, className="room-for"), html.Span(done)], className="button done")
        return request_button(context, action, words, {"proposal": by.id})

    lines: list[Content] = [
        html.Strong(by.proposer),
        html.P(summary(_, proposal.seen), className="zone-table"),
        caution(_("Its sender saw this, but today’s data cannot give the scenario.")),
    ]
    steps = []
    if theirs:
        lines = _described(context, proposal, theirs)
        if proposal.value is not None:
            steps.append(step("adopt", _("Add to the options"), _("Added") if adopted else None))
        steps.append(step("pin-proposal", _("Pin the scenario"), _("Now pinned") if pinned else None))
    steps.append(step("dismiss", _("Dismiss")))
    return html.Li(
        [
            lines,
            plan_text(_, proposal.plan),
            html.P(by.note, className="said") if by.note else None,
            side_by_side(steps),
        ]
    )


def dismissed_item(context: StockContext, proposal: Proposal) -> Content:
    _ = context.translator
    name = proposal.by.proposer
    undo = request_button(
        context,
        "undismiss",
        _("Undo"),
        {"proposal": proposal.by.id},
        aria_label=_("Undo: bring back the proposal from {name}", name=name),
    )
    return html.Li([html.Span(_("Dismissed: {name}", name=name)), undo], className="dismissed")


def _described(context: StockContext, proposal: Proposal, theirs: StockContext) -> list[Content]:
    _ = context.translator
    result = result_of(theirs.scenario, proposal.query)
    figure = () if proposal.value is None else (figure_for(theirs.rule, proposal.value).shown,)
    lines = [
        html.Strong(_.text((proposal.by.proposer, *figure))),
        html.P([_("Their scenario"), " — ", summary(_, result)], className="zone-table"),
        small_print(_.text((place_of(theirs.scenario), basis_of(result)))),
    ]
    if not same_advice(result, proposal.seen):
        changed = _("The data have changed since it was sent. Its sender saw {answer}.", answer=proposal.seen.answer)
        lines.append(caution(changed))
    return lines
