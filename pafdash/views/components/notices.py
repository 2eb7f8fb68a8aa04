"""What a page shows while it waits, when it has nothing, and when something is wrong."""

from collections.abc import Sequence

from dash import html

from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.views.components.layout import button, caution, folded
from pafdash.views.markup import Content
from pafdash.views.writer import Writer

_MOST_PROBLEMS = 8


def notice(content: Content) -> Content:
    return html.Div(content, className="notice", role="status")


def ignored_notice(_: Translator, problems: Sequence[Message]) -> Content:
    if not problems:
        return None
    listed = [html.Li(_(problem)) for problem in problems[:_MOST_PROBLEMS]]
    more = html.Li("…") if len(problems) > _MOST_PROBLEMS else None
    return notice([html.Strong(_("Part of this page’s address was ignored.")), html.Ul([listed, more])])


def failure(_: Translator, problem: Wording) -> Content:
    return html.Div(_.text(problem), className="notice failure", role="alert")


def nothing(content: Content) -> Content:
    """One line on what would fill a panel that the data cannot."""
    return html.P(content, className="nothing")


def region_states(_: Translator) -> Content:
    retry = button(_("Try again"), data_retry="")
    return [
        html.P(_("Loading…"), id="region-loading", className="loading", hidden=True, role="status"),
        html.Div(
            [_("pafdash is not answering, so this part is not up to date."), retry],
            id="region-failed",
            className="notice failure",
            hidden=True,
            role="alert",
        ),
        html.Noscript(notice(_("The figures and the sandbox need JavaScript, which is turned off in this browser."))),
    ]


def cautions(write: Writer, warnings: Sequence[Wording], most_unfolded: int) -> Content:
    """The first few, with the rest folded away under their count."""
    shown = [caution(write(warning)) for warning in warnings]
    rest = shown[most_unfolded:]
    more = write.translator(Message("More cautions ({count})", count=len(rest)))
    return [shown[:most_unfolded], folded(more, html.Div(rest, className="prose")) if rest else None]
