"""The Meeting page: present, share, compare what has been pinned, record the decision, and brief."""

from dash import html

from pafdash.meeting.proposals import option_words
from pafdash.meeting.record import Pin, Record
from pafdash.messages import InputError, Message
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox
from pafdash.views.components.notices import failure, nothing
from pafdash.views.components.requests import request_button
from pafdash.views.components.sharing import joining
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting import minuting, pinned, tools
from pafdash.views.visit import Page, StockVisit
from pafdash.web import room
from pafdash.web.minutes import about, is_chair, record_of
from pafdash.web.routes.record import shown_query


def frame(visit: StockVisit) -> Content:
    _ = visit.translator
    query = shown_query(visit)
    try:
        record = record_of(visit)
    except InputError as error:
        way_on = [request_button(visit, "start", _("Start a new record"), {}), minuting.opening(visit)]
        return [html.H1(_("Meeting record")), failure(_, error.message), way_on if is_chair() else None]
    links = [
        Native(
            "a", _("Present"), href=visit.link("present", query), className="button primary", data_carries="compare"
        ),
        html.A(
            _("Download the briefing"), href=visit.link("meeting/briefing.html", query), className="button", download=""
        ),
    ]
    head = html.Div([html.H1(_(_headline(visit, record))), html.Div(links, className="row")], className="page-head")
    share = html.Section([html.H2(_("Share")), joining(visit)], className="card prose", id="share")
    if not is_chair():
        decision = record.decision_about(about(visit))
        decided = decision and [html.H2(_("Decision")), minuting.decision_text(_, record, decision)]
        seen = [html.Section(decided, className="card prose") if decided else None, _pins_card(visit, record)]
        return [head, seen if room.is_open() else None, share, forms.sign_in(_, visit.link("meeting"), {})]
    beside = [
        tools.chairing(visit, listed=True),
        share,
        minuting.record_card(visit, record),
    ]
    decided = html.Div([minuting.decision_card(visit, record), _options_card(visit, record)], className="prose")
    return [
        head,
        _pins_card(visit, record),
        html.Div([decided, html.Div(beside, className="prose")], className="halves"),
        minuting.elsewhere_card(visit, record),
    ]


def _headline(visit: StockVisit, record: Record) -> Message:
    if (is_chair() or room.is_open()) and (pins := record.pins_about(about(visit))):
        return Message("Scenarios pinned for this stock: {count}.", count=len(pins))
    return Message("Present this stock, or take away its briefing.")


def compared(visit: StockVisit, record: Record) -> list[Pin]:
    """Those that the address names, or else the latest few, of which one is the scenario that was chosen."""
    pins = record.pins_about(about(visit))
    decision = record.decision_about(about(visit))
    named = visit.parameters.accepted.get("compare", "").split(",")
    usual = sorted(pins, key=lambda pin: decision is not None and pin.id == decision.pin)[-pinned.SIDE_BY_SIDE :]
    return [pin for pin in pins if pin.id in named] or [pin for pin in pins if pin in usual]


def _pins_card(visit: StockVisit, record: Record) -> Content:
    _ = visit.translator
    pins = record.pins_about(about(visit))
    body: Content = nothing(_("The chair pins a scenario from the sandbox, or while presenting."))
    if pins:
        shown = compared(visit, record)
        last: pinned.Row = ["", *(_pin_actions(visit, record, pin) for pin in shown)]
        chooser = None
        if len(pins) > 2:
            visit.parameters.accepted["compare"] = ",".join(pin.id for pin in shown)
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
        body = [chooser, pinned.comparison(visit, record, shown, last=[Message("Open"), *last[1:]])]
    return html.Section([html.H2(_("Pinned scenarios")), body], className="card prose", id="pinned")


def _pin_actions(visit: StockVisit, record: Record, pin: Pin) -> Native:
    _ = visit.translator
    pages = {"sandbox": _("Sandbox"), "present": _("Present"), "meeting/briefing.html": _("Briefing")}
    links = [
        html.A(words, href=pinned.link_to(visit, record, pin, page), className="button plain")
        for page, words in pages.items()
    ]
    asks = _("Remove “{title}” from the record?", title=pin.title)
    remove = request_button(visit, "unpin", _("Remove"), {"pin": pin.id}, data_asks=asks) if is_chair() else None
    return Native("div", [links, remove], className="row")


def _options_card(visit: StockVisit, record: Record) -> Content:
    _ = visit.translator
    scenario = visit.scenario
    items = [
        html.Li(
            [
                html.Strong(_.text(option_words(scenario.rule, option, scenario.year))),
                tools.withdrawing(visit, option, _("Remove")),
                html.P(option.note, className="small said") if option.note else None,
            ]
        )
        for option in record.options_about(about(visit))
    ]
    content = [html.H2(_("Added to the options")), html.Ul(items, className="plain-list")]
    return html.Section(content, className="card prose", id="floor-options") if items else None


PAGE = Page("meeting", Message("Meeting"), frame, lambda _visit: None, has_demo=False)
