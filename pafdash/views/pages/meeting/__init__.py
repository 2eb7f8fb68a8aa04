"""The Meeting page: present, share, compare what has been pinned, record the decision, and brief."""

from dataclasses import replace

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.meeting.plans import outlook_query
from pafdash.meeting.proposals import option_words
from pafdash.meeting.record import Pin
from pafdash.meeting.results import basis_of, result_of, shown_query
from pafdash.messages import Message
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox
from pafdash.views.components.layout import link_button, side_by_side, small_print, text_card
from pafdash.views.components.notices import failure, nothing
from pafdash.views.components.requests import request_button
from pafdash.views.components.sharing import joining
from pafdash.views.components.table import Row
from pafdash.views.context import ADVICE_PARTS, Page, StockContext
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.meeting import deciding, minuting, pinned, takeaway, tools
from pafdash.views.pages.meeting.minutes import PAGE_PATH

CHOSEN = "chosen"  # as a briefing's `panel`: work it on the decision's scenario, if there is one by then


def frame(context: StockContext) -> Content:
    _ = context.translator
    query = shown_query(context.scenario, context.query.given) | outlook_query(context.query.given)
    if context.record_problem:
        way_on = minuting.recovery_card(context) if context.is_owner else None
        return [html.H1(_("Meeting record")), failure(_, context.record_problem), way_on]
    briefing = context.link("meeting/briefing.html", {**query, PageSetting.PANEL: CHOSEN})
    links = [
        Native(
            "a", _("Present"), href=context.link("present", query), className="button primary", data_carries="compare"
        ),
        link_button(_("Download the briefing"), briefing, download=""),
        link_button(_("Minutes"), context.urls.to(PAGE_PATH)) if context.is_owner or context.room_open else None,
    ]
    head = [html.Div([html.H1(_(_headline(context))), side_by_side(links)], className="page-head"), _in_hand(context)]
    share = text_card([html.H2(_("Share")), joining(context)], id="share")
    files = takeaway.files_card(context, CHOSEN)
    if not context.is_owner:
        decision = context.record.decision_about(context.place)
        decided = decision and [html.H2(_("Decision")), deciding.decision_text(_, context.record, decision)]
        seen = [text_card(decided) if decided else None, _pins_card(context)]
        return [head, seen if context.room_open else None, files, share, forms.sign_in(_, context.link("meeting"), {})]
    beside = [
        tools.chairing(context, listed=True),
        files,
        share,
        minuting.record_card(context),
    ]
    decided = html.Div([minuting.decision_card(context), _options_card(context)], className="prose")
    return [
        head,
        _pins_card(context),
        html.Div([decided, html.Div(beside, className="prose")], className="halves"),
        minuting.elsewhere_card(context),
    ]


def _headline(context: StockContext) -> Message:
    if pins := context.pins:
        return Message("Scenarios pinned for this stock: {count}.", count=len(pins))
    return Message("Present this stock, or take away its briefing.")


def _in_hand(context: StockContext) -> Content:
    """The scenario that the deck was left on, and returns to."""
    if not context.query.part("rule", "inputs") and "year" not in context.query.given:
        return None
    basis = basis_of(result_of(context.scenario, context.query.given))
    return small_print(context.translator(Message("Present opens on: {basis}.", basis=basis)), id="in-hand")


def compared(context: StockContext) -> list[Pin]:
    """Those that the address names, or else the latest few, of which one is the scenario that was chosen."""
    pins = context.pins
    decision = context.record.decision_about(context.place)
    named = context.query.given.get(PageSetting.COMPARE, "").split(",")
    usual = sorted(pins, key=lambda pin: decision is not None and pin.id == decision.pin)[-pinned.SIDE_BY_SIDE :]
    return [pin for pin in pins if pin.id in named] or [pin for pin in pins if pin in usual]


def _read_frame(context: StockContext) -> StockContext:
    """Where there is a choice of pins, the address names those that are shown, for their boxes to add to."""
    if len(context.pins) <= 2:
        return context
    shown = ",".join(pin.id for pin in compared(context))
    query = replace(context.query, given={**context.query.given, PageSetting.COMPARE: shown})
    return replace(context, query=query)


def _pins_card(context: StockContext) -> Content:
    _ = context.translator
    pins = context.pins
    body: Content = nothing(_("The chair pins a scenario from the sandbox, or while presenting."))
    if pins:
        shown = compared(context)
        last: Row = ["", *(_pin_actions(context, pin) for pin in shown)]
        chooser = None
        if len(pins) > 2:
            boxes = [
                checkbox(
                    _,
                    pin.title,
                    pin in shown,
                    id=f"compare-{pin.id}",
                    value=pin.id,
                    data_param="compare",
                    data_item=True,
                    data_reload=True,
                )
                for pin in pins
            ]
            chooser = Native("div", boxes, className="row compared", role="group", aria_label=_("Scenarios to compare"))
        body = [chooser, pinned.comparison(context, shown, last=[Message("Open"), *last[1:]])]
    # The decision is in this card, which `assets/requests.js` fetches again when that changes.
    decision = context.record.decision_about(context.place)
    outcome = deciding.outcome_text(_, context.record, decision) if decision and context.is_owner else None
    decided = [html.H2(_("Figure decided")), outcome] if outcome is not None else None
    return text_card([decided, html.H2(_("Pinned scenarios")), body], id="pinned")


def _pin_actions(context: StockContext, pin: Pin) -> Native:
    _ = context.translator
    pages = {"sandbox": _("Sandbox"), "present": _("Present")}
    if pin.plan:
        pages = {"outlook": _("Outlook"), **pages}
    links = [
        link_button(words, pinned.link_to(context, pin, page), "plain", **attrs(data_pinned=""))
        for page, words in pages.items()
    ]
    links.append(link_button(_("Briefing"), pinned.link_to(context, pin, "meeting/briefing.html"), "plain"))
    asks = _("Remove “{title}” from the record?", title=pin.title)
    remove = (
        request_button(context, "unpin", _("Remove"), {"pin": pin.id}, data_asks=asks) if context.is_owner else None
    )
    return Native("div", [links, remove], className="row")


def _options_card(context: StockContext) -> Content:
    _ = context.translator
    items = [
        html.Li(
            [
                html.Strong(_.text(option_words(option, context.year))),
                tools.withdrawing(context, option, _("Remove")),
                html.P(option.note, className="small said") if option.note else None,
            ]
        )
        for option in tools.floor_options(context)
    ]
    form = tools.floor_form(context)
    content = [html.H2(_("Added to the options")), html.Ul(items, className="plain-list") if items else None, form]
    return text_card(content, id="floor-options") if items or form is not None else None


PAGE = Page(
    "meeting",
    Message("Meeting"),
    frame,
    lambda _context: None,
    has_demo=False,
    holds=(*ADVICE_PARTS, "plan"),
    opens_bare=True,
    read_frame=_read_frame,
)
