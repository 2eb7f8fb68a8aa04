"""The Meeting page's offer of the scenario as files. `assets/takeaway.js` shows their progress."""

import json
from collections.abc import Mapping

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.advice.wording import labelled
from pafdash.meeting.plans import outlook_query
from pafdash.meeting.results import basis_of, result_of, shown_query
from pafdash.messages import InputError, Message, Wording
from pafdash.simulation.plans import read_plan
from pafdash.simulation.settings import PLAN, PLAN_SEPARATOR, PREFIX
from pafdash.views.components.layout import folded, small_print, text_card
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native

_FILES = {
    "briefing.docx": (Message("Word draft"), Message("Under the headings of an advisory report, for an author.")),
    "briefing.pptx": (Message("PowerPoint deck"), Message("The slides, with text and tables that you can edit.")),
    "briefing.xlsx": (Message("Excel workbook"), Message("The inputs, the rule as live formulas, and the data.")),
    "handout.html": (Message("Handout"), Message("One page for harvesters, to print from your browser.")),
}


def files_card(context: StockContext, chosen: str) -> Content:
    """The files are asked for with the panel `chosen`, as the briefing is, so that all tell of one scenario."""
    _ = context.translator
    given = context.query.given
    query = shown_query(context.scenario, given) | outlook_query(given)
    basis = (basis_of(result_of(context.scenario, given)), *_plan_named(given))
    about = Message("These are for the scenario that the decision chose, or until then for: {basis}.", basis=basis)
    on_screen = [small_print(_(basis)), _links(context, query)]
    words = {
        "making": _("Making the file…"),
        "drawing": _("Drawing the figures: {done} of {count}.", done="{done}", count="{count}"),
        "made": _("{name} is ready, in your downloads.", name="{name}"),
    }
    state = [Native("progress", hidden=True, aria_label=words["making"]), Native("p", role="status")]
    content = [
        html.H2(_("Take it away")),
        small_print(_(about)),
        _links(context, query | {PageSetting.PANEL: chosen}),
        folded(_("For the scenario on screen, even if another was chosen"), on_screen) if context.pins else None,
        Native("div", state, id="making", data_url=context.urls.to("meeting/progress"), data_words=json.dumps(words)),
    ]
    return text_card(content, id="files")


def _links(context: StockContext, query: dict[str, str]) -> Content:
    _ = context.translator
    items = []
    for name, (title, purpose) in _FILES.items():
        opening = {"target": "_blank"} if name.endswith(".html") else {"download": "", "data_made": True}
        link = Native("a", _(title), href=context.link(f"meeting/{name}", query), className="button", **opening)
        items.append(html.Li([link, html.Span(_(purpose), className="small")]))
    return html.Ul(items, className="files")


def _plan_named(given: Mapping[str, str]) -> list[Wording]:
    """The outlook's plan, if one has come along."""
    try:
        return [labelled(Message("Plan"), read_plan(given[PREFIX + PLAN].split(PLAN_SEPARATOR)[0]).words)]
    except (KeyError, InputError):
        return []
