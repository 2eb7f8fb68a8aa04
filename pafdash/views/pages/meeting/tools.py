"""What a meeting adds to a sandbox: pinning for the chair, and following and proposing for a phone."""

import hashlib
import json

from dash import html

from pafdash.advice.light_settings import LIGHT_PARAMETERS
from pafdash.meeting.outcome import completed_option
from pafdash.meeting.proposals import figure_label, floor_label, option_words
from pafdash.meeting.record import LONGEST_NAME, LONGEST_NOTE, FloorOption, Place
from pafdash.messages import Message
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.views.components import forms
from pafdash.views.components.layout import side_by_side, small_print, text_card
from pafdash.views.components.requests import dialog, opener, request_button, request_form, text_area
from pafdash.views.components.sharing import privacy
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native

WITH_PLAN = "with_plan"  # a form's field, which says that it is about the plan in the address


def frame_key(context: StockContext) -> str:
    """Equal for two sandboxes that differ only in their inputs, so that one can take the other's without reloading."""
    accepted = context.query.given
    parts = [context.stock.id, context.stock.digest, context.unit.id, context.year, context.rule.id]
    more = [context.scenario.stands_in, *map(accepted.get, (*DESIGN_PARAMETERS, *LIGHT_PARAMETERS))]
    return hashlib.sha256(repr([parts, more]).encode()).hexdigest()[:12]


def floor_options(context: StockContext, about: Place | None = None) -> list[FloorOption]:
    """The record's, for this stock and area unless another is named."""
    record = context.record
    options = record.options_about(about or context.place)
    return [each if each.figure else completed_option(record, each, context.catalogue.stocks) for each in options]


def pinning(context: StockContext, with_plan: bool = False) -> Content:
    if not context.is_owner:
        return None
    _ = context.translator
    fields = [
        forms.box(_, "title", Message("Title"), required=True, maxlength=LONGEST_NAME, autofocus=True),
        forms.box(_, "proposer", Message("Proposed by"), maxlength=LONGEST_NAME),
        text_area(_, "note", Message("Note"), "", LONGEST_NOTE),
        side_by_side(forms.submit(_("Pin it"))),
    ]
    form = request_form(context, "pin", fields, {WITH_PLAN: "yes"} if with_plan else None, className="prose")
    return dialog(_, "pin", _("Pin this plan") if with_plan else _("Pin this scenario"), form)


def floor_form(context: StockContext) -> Content:
    """A figure that the chair takes from the floor goes in the record, so that phones and the briefing have it too."""
    _ = context.translator
    label = floor_label(context.rule)
    if not (label and context.is_owner):
        return None
    fields = [
        forms.box(_, "figure", label, required=True),
        forms.box(_, "proposer", Message("Proposed by"), maxlength=LONGEST_NAME),
        forms.submit(_("Add"), primary=False),
    ]
    return request_form(context, "add-option", fields, className="row", id="floor-form")


def withdrawing(context: StockContext, option: FloorOption, words: str, **more: str) -> Content:
    title = option_words(option, context.year)
    asks = context.translator(Message("Remove “{title}” from the record?", title=title))
    return request_button(context, "withdraw", words, {"option": option.id}, data_asks=asks, **more)


def chairing(context: StockContext, listed: bool = False) -> Content:
    """The proposals, which `assets/room.js` keeps current: on the page if `listed`, and otherwise behind a button."""
    if not (context.is_owner and context.room_open):
        return None
    _ = context.translator
    url = context.endpoint("meeting/inbox")
    inbox = Native("div", id="inbox", data_url=url)
    if listed:
        return text_card([html.H2(_("Proposals")), inbox])
    button = opener("inbox", [_("Proposals"), Native("span", id="waiting", className="count", hidden=True)])
    return [
        button,
        dialog(_, "inbox", _("Proposals"), inbox),
        request_form(context, "show", None, id="showing", className="unseen"),
    ]


def room_bar(context: StockContext) -> Content:
    if not context.room_open:
        return None
    _ = context.translator
    if context.is_owner:
        content = [html.Div(privacy(context) or _("Phones in the room can follow this page.")), chairing(context)]
        return html.Div(content, className="room-bar")
    settings = {
        "url": context.urls.to("room/state"),
        "frame": frame_key(context),
        "words": {
            "following": _("Following the presenter."),
            "exploring": _("Exploring on your own."),
            "lost": _("No connection, so this phone has stopped following. The sandbox still works."),
        },
    }
    content = [
        Native("span", id="room-status", role="status"),
        Native("button", _("Follow"), type="button", id="follow"),
        opener("propose", _("Propose")),
        proposing(context),
    ]
    return Native("div", content, className="room-bar", id="room", data_room=json.dumps(settings))


def proposing(context: StockContext, with_plan: bool = False) -> Content:
    _ = context.translator
    label = None if with_plan else figure_label(context.rule)
    sent = Message("The chair gets your scenario as it stands now, but not your share.")
    if with_plan:
        sent = Message("The chair gets your plan as it stands now, with its price, but not your share.")
    fields = [
        small_print(_(sent)),
        forms.box(
            _, "proposer", Message("Your name"), required=True, maxlength=LONGEST_NAME, data_kept=True, autofocus=True
        ),
        forms.box(_, "figure", label, inputmode="decimal" if context.rule.quota else "text") if label else None,
        text_area(_, "note", Message("Note"), "", LONGEST_NOTE),
        side_by_side(forms.submit(_("Send"))),
    ]
    form = request_form(context, "propose", fields, {WITH_PLAN: "yes"} if with_plan else None, className="prose")
    return dialog(_, "propose", _("Send a proposal"), form)
