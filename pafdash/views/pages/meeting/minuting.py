"""The decision, and the record as a whole: its title, its file, and what it holds about other stocks."""

from dash import html

from pafdash.meeting.edits import MINUTES
from pafdash.meeting.outcome import figure_choices
from pafdash.meeting.proposals import option_words
from pafdash.meeting.record import BY_RULE, LONGEST_MINUTE, LONGEST_NAME, RECORD_MEGABYTES, Figure, Place, Record
from pafdash.meeting.record_store import LAST_GOOD
from pafdash.messages import Message, Wording
from pafdash.views.components import forms
from pafdash.views.components.layout import folded, link_button, side_by_side, small_print, text_card
from pafdash.views.components.notices import nothing
from pafdash.views.components.requests import request_button, request_form, text_area
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting.deciding import decision_text
from pafdash.views.pages.meeting.pinned import in_groups
from pafdash.views.pages.meeting.tools import floor_options

JOINED = Message("Saved, together with what another window had typed.")


def record_name(record: Record) -> Wording:
    name = tuple(filter(None, (record.title, record.started[:10]))) or Message("Meeting record")
    return name, Message("pinned scenarios: {count}", count=len(record.pins))


def decision_card(context: StockContext) -> Content:
    _ = context.translator
    decision = context.record.decision_about(context.place)
    pins: dict[str, Wording] = {"": Message("None of the pinned scenarios")}
    # The figure comes first, since a menu clips long titles.
    pins |= {pin.id: (pin.proposed or pin.result.answer, pin.title) for pin in context.pins}
    figure = decision and decision.figure
    figure_key = figure.key if isinstance(figure, Figure) else figure
    texts = {name: getattr(decision, name, "") for name in MINUTES}
    fields = [
        html.H2(_("Decision")),
        forms.menu(_, "pin", Message("Scenario chosen"), pins, (decision and decision.pin) or "", autocomplete="off"),
        forms.menu(_, "figure", Message("Figure decided"), _figures(context), figure_key or "", autocomplete="off"),
        [text_area(_, name, label, texts[name], LONGEST_MINUTE) for name, label in MINUTES.items()],
    ]
    return _shared_form(context, "decide", fields, texts, className="card prose", id="decision")


def _shared_form(context: StockContext, action: str, fields: Content, texts: dict[str, str], **more: str) -> Content:
    """`assets/minuting.js` fills the hidden fields, by which the server keeps two windows' words."""
    _ = context.translator
    hidden = {f"base.{name}": text for name, text in texts.items()} | {f"typing.{name}": "" for name in texts}
    words = {"data_joined": _(JOINED), "data_saved": _("Saved.")}
    return request_form(context, action, fields, hidden, data_saves=True, **words, **more)


def _figures(context: StockContext) -> dict[str, Wording]:
    pin = context.record.chosen_pin(context.place)
    found: dict[str, Wording] = {"": Message("No figure")}
    if pin:
        found[""] = (pin.proposed or pin.result.answer, Message("as in the chosen scenario"))
        found[BY_RULE] = (pin.result.answer, Message("The rule"))
    choices = figure_choices(context.record, context.place, context.catalogue.stocks)
    return found | {key: (figure.shown, source) for key, (source, figure) in choices.items()}


def recovery_card(context: StockContext) -> Content:
    """The ways on from a damaged record."""
    _ = context.translator
    offer: Content = nothing(_("No earlier version of it can be read."))
    restore = None
    if good := context.closed_records.get(LAST_GOOD):
        offer = html.P(_("The last good version is “{name}”. It may lack the latest changes.", name=record_name(good)))
        restore = request_form(
            context, "reopen", forms.submit(_("Restore the last good version")), {"name": LAST_GOOD}, className="lone"
        )
    start = request_button(context, "start", _("Start a new record"), {})
    return text_card([offer, side_by_side([restore, start]), opening(context)], id="recovery")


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
        _shared_form(context, "title", title, {"title": context.record.title}),
        None if context.record.empty and not context.room_open else side_by_side(files),
        opening(context),
    ]
    return text_card(content, id="record")


def opening(context: StockContext) -> Content:
    _ = context.translator
    chooser = forms.file_chooser(_, Message("A record’s file"), ".json", RECORD_MEGABYTES)
    earlier = [
        html.Li(
            [
                html.Span(_.text(record_name(record))),
                request_button(context, "reopen", _("Reopen"), {"name": name}),
            ],
            className="page-head",
        )
        for name, record in context.closed_records.items()
        if name != LAST_GOOD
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
    places = context.record.places.items()
    sections = [folded(_(name), _elsewhere(context, about, name)) for about, name in places if about != context.place]
    return Native("section", [html.H2(_("Also in this record")), sections], className="card") if sections else None


def _elsewhere(context: StockContext, about: Place, name: Wording) -> Content:
    _ = context.translator
    record = context.record
    stock_id, unit_id = about
    decision = record.decision_about(about)
    options = [
        html.Li([_.text(option_words(option, year=0)), html.P(option.note, className="small said")])
        for option in floor_options(context, about)
    ]
    link = link_button(_("Go to {name}", name=name), context.urls.stock(stock_id, "meeting", {"unit": unit_id}))
    content = [
        decision and decision_text(_, record, decision),
        in_groups(context, record.pins_about(about)),
        [html.H3(_("Added to the options")), html.Ul(options, className="plain-list")] if options else None,
        side_by_side(link) if stock_id in context.catalogue.stocks else None,
    ]
    return html.Div(content, className="prose")
