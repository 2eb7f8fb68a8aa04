"""The decision, and the record as a whole: its title, its file, and what it holds about other stocks."""

from dash import html

from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.meeting.edits import MINUTES
from pafdash.meeting.record import LONGEST_MINUTE, LONGEST_NAME, RECORD_MEGABYTES, Decision, Item, Record
from pafdash.messages import Message, Wording
from pafdash.views.components import forms
from pafdash.views.components.layout import folded, link_button, side_by_side, small_print, text_card
from pafdash.views.components.requests import request_button, request_form, text_area
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting.pinned import PROPOSED, in_groups, summary


def record_name(record: Record) -> Wording:
    return tuple(filter(None, (record.title, record.started[:10]))) or Message("Meeting record")


def choice_text(_: Translator, record: Record, decision: Decision) -> Content:
    if (pin := next((pin for pin in record.pins if pin.id == decision.pin), None)) is None:
        return None
    asked = html.P(_(labelled(PROPOSED, pin.proposed))) if pin.proposed else None
    return [html.P([_("“{title}” was chosen.", title=pin.title), " ", summary(_, pin.result)]), asked]


def decision_text(_: Translator, record: Record, decision: Decision) -> Content:
    said = [
        [html.H3(_(label)) if name != "decision" else None, html.P(getattr(decision, name), className="said")]
        for name, label in MINUTES.items()
        if getattr(decision, name)
    ]
    return html.Div([choice_text(_, record, decision), said], className="prose decision zone-table")


def decision_card(context: StockContext) -> Content:
    _ = context.translator
    decision = context.record.decision_about(context.place)
    pins: dict[str, Wording] = {"": Message("None of the pinned scenarios")}
    pins |= {pin.id: (pin.title, pin.result.answer) for pin in context.pins}
    fields = [
        html.H2(_("Decision")),
        forms.menu(_, "pin", Message("Scenario chosen"), pins, (decision and decision.pin) or "", autocomplete="off"),
        [text_area(_, name, label, getattr(decision, name, ""), LONGEST_MINUTE) for name, label in MINUTES.items()],
    ]
    return request_form(context, "decide", fields, className="card prose", id="decision", data_saves=True)


def record_card(context: StockContext) -> Content:
    _ = context.translator
    file = context.urls.to("meeting/record.json")
    title = forms.box(_, "title", Message("Name of the meeting"), context.record.title, maxlength=LONGEST_NAME)
    files = [
        link_button(_("Download the record"), file, download="", id="export-record"),
        request_button(context, "start", _("Start a new record"), {}),
    ]
    about_it = _("It is saved at every change, and covers every stock. A record that you replace is kept below.")
    content = [
        html.H2(_("Meeting record")),
        small_print(about_it),
        request_form(context, "title", title, data_saves=True),
        None if context.record.empty else side_by_side(files),
        opening(context),
    ]
    return text_card(content, id="record")


def opening(context: StockContext) -> Content:
    _ = context.translator
    chooser = forms.file_chooser(_, Message("A record’s file"), ".json", RECORD_MEGABYTES)
    earlier = [
        html.Li(
            [
                html.Span(_.text((record_name(record), Message("pinned scenarios: {count}", count=len(record.pins))))),
                request_button(context, "reopen", _("Reopen"), {"name": name}),
            ],
            className="page-head",
        )
        for name, record in context.closed_records.items()
    ]
    form = request_form(context, "open", [chooser, forms.submit(_("Open"), primary=False)], className="row form-row")
    content = [
        html.Summary(_("Open another record")),
        form,
        html.Ul(earlier, className="plain-list") if earlier else None,
    ]
    return html.Details(content, id="opening")


def elsewhere_card(context: StockContext) -> Content:
    _ = context.translator
    record = context.record
    items: list[Item] = [*record.pins, *record.options, *record.decisions]
    places = {item.about: item.place for item in items if item.about != context.place}
    sections = []
    for (stock_id, unit_id), name in places.items():
        decision = record.decision_about((stock_id, unit_id))
        link = None
        if stock_id in context.catalogue.stocks:
            href = context.urls.stock(stock_id, "meeting", {"unit": unit_id})
            link = side_by_side(link_button(_("Go to {name}", name=name), href))
        pins = in_groups(context, record.pins_about((stock_id, unit_id)))
        body = html.Div([decision and decision_text(_, record, decision), pins, link], className="prose")
        sections.append(folded(_(name), body))
    return Native("section", [html.H2(_("Also in this record")), sections], className="card") if sections else None
