"""What a meeting adds to a sandbox: pinning for the chair, and following and proposing for a phone."""

import hashlib
import json

from dash import html

from pafdash.advice.light_settings import LIGHT_PARAMETERS
from pafdash.meeting.proposals import figure_label, floor_label, option_words
from pafdash.meeting.record import LONGEST_NAME, LONGEST_NOTE, FloorOption
from pafdash.messages import Message
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.views.components import forms
from pafdash.views.components.requests import dialog, opener, request_button, request_form, text_area
from pafdash.views.components.sharing import privacy
from pafdash.views.markup import Content, Native
from pafdash.views.visit import StockVisit
from pafdash.web import room
from pafdash.web.minutes import is_chair


def frame_key(visit: StockVisit) -> str:
    """Equal for two sandboxes that differ only in their inputs, so that one can take the other's without reloading."""
    scenario = visit.scenario
    accepted = visit.parameters.accepted
    parts = [scenario.stock.id, scenario.stock.digest, scenario.unit.id, scenario.year, scenario.rule.id]
    more = [scenario.stands_in, *map(accepted.get, (*DESIGN_PARAMETERS, *LIGHT_PARAMETERS))]
    return hashlib.sha256(repr([parts, more]).encode()).hexdigest()[:12]


def pinning(visit: StockVisit) -> Content:
    if not is_chair():
        return None
    _ = visit.translator
    fields = [
        forms.box(_, "title", Message("Title"), required=True, maxlength=LONGEST_NAME, autofocus=True),
        forms.box(_, "proposer", Message("Proposed by"), maxlength=LONGEST_NAME),
        text_area(_, "note", Message("Note"), "", LONGEST_NOTE),
        html.Div(forms.submit(_("Pin it")), className="row"),
    ]
    return dialog(_, "pin", _("Pin this scenario"), request_form(visit, "pin", fields, className="prose"))


def floor_form(visit: StockVisit) -> Content:
    """A figure that the chair takes from the floor goes in the record, so that phones and the briefing have it too."""
    _ = visit.translator
    label = floor_label(visit.scenario.rule)
    if not (label and is_chair()):
        return None
    fields = [
        forms.box(_, "figure", label, required=True),
        forms.box(_, "proposer", Message("Proposed by"), maxlength=LONGEST_NAME),
        forms.submit(_("Add"), primary=False),
    ]
    return request_form(visit, "add-option", fields, className="row", id="floor-form")


def withdrawing(visit: StockVisit, option: FloorOption, words: str, **more: str) -> Content:
    title = option_words(visit.scenario.rule, option, visit.scenario.year)
    asks = visit.translator(Message("Remove “{title}” from the record?", title=title))
    return request_button(visit, "withdraw", words, {"option": option.id}, data_asks=asks, **more)


def chairing(visit: StockVisit, listed: bool = False) -> Content:
    """The proposals, which `assets/room.js` keeps current: on the page if `listed`, and otherwise behind a button."""
    if not (is_chair() and room.is_open()):
        return None
    _ = visit.translator
    url = visit.urls.stock(visit.scenario.stock.id, "meeting/inbox").partition("?")[0]
    inbox = Native("div", id="inbox", data_url=url)
    if listed:
        return html.Section([html.H2(_("Proposals")), inbox], className="card prose")
    button = opener("inbox", [_("Proposals"), Native("span", id="waiting", className="count", hidden=True)])
    return [
        button,
        dialog(_, "inbox", _("Proposals"), inbox),
        request_form(visit, "show", None, id="showing", className="unseen"),
    ]


def room_bar(visit: StockVisit) -> Content:
    if not room.is_open():
        return None
    _ = visit.translator
    if is_chair():
        content = [html.Div(privacy(visit) or _("Phones in the room can follow this page.")), chairing(visit)]
        return html.Div(content, className="room-bar")
    settings = {
        "url": visit.urls.to("room/state"),
        "frame": frame_key(visit),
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
        _proposing(visit),
    ]
    return Native("div", content, className="room-bar", id="room", data_room=json.dumps(settings))


def _proposing(visit: StockVisit) -> Content:
    _ = visit.translator
    label = figure_label(visit.scenario.rule)
    fields = [
        html.P(_("The chair gets your scenario as it stands now, but not your share."), className="small"),
        forms.box(
            _, "proposer", Message("Your name"), required=True, maxlength=LONGEST_NAME, data_kept=True, autofocus=True
        ),
        forms.box(_, "figure", label, inputmode="decimal" if visit.scenario.rule.quota else "text") if label else None,
        text_area(_, "note", Message("Note"), "", LONGEST_NOTE),
        html.Div(forms.submit(_("Send")), className="row"),
    ]
    return dialog(_, "propose", _("Send a proposal"), request_form(visit, "propose", fields, className="prose"))
