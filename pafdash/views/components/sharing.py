"""A link for other devices, and its QR code."""

from dash import html
from flask import request

from pafdash.advice.publishing import is_private
from pafdash.messages import Message
from pafdash.views.markup import Content, Native
from pafdash.views.visit import StockVisit
from pafdash.web import room


def link_report(visit: StockVisit, copied: Message, to_copy: Message) -> Content:
    """Shown by `assets/share.js` once a link has been copied, or is ready to be."""
    _ = visit.translator
    origin = room.shared_origin()
    lines = [Native("p", _(words), data_copied=done) for words, done in ((copied, "yes"), (to_copy, "no"))]
    link = Native("input", type="text", readonly=True, aria_label=_("Link to this scenario"))
    code = Native("img", alt=_("QR code of the link"), className="qr", data_source=visit.urls.prefix + "qr.svg")
    close = Native("button", _("Close"), type="button", className="link")
    content = [lines, privacy(visit), link, code if origin else html.P(_(_local_only()), className="small"), close]
    return Native("div", content, id="copied", role="status", hidden=True, data_origin=origin or request.host_url)


def privacy(visit: StockVisit) -> Content:
    words = visit.translator(
        Message("This stock is private, so other devices cannot open it. Publish it on its Data page.")
    )
    return html.P(words, className="caution") if is_private(visit.catalogue, visit.scenario.stock.id) else None


def joining(visit: StockVisit) -> Content:
    """How a phone comes to follow the presenter."""
    _ = visit.translator
    origin = room.shared_origin()
    path = visit.urls.prefix + "room"
    if not origin:
        return html.P(_(_local_only()))
    if not room.is_open():
        return html.P(_("Anyone who can reach this server can open a sandbox’s link. Phones cannot follow you."))
    code = Native("img", alt=_("QR code of the link"), className="qr", src=visit.urls.to("qr.svg", {"path": path}))
    words = [
        html.P(_("On the same network, scan this or type:")),
        html.P(origin + path, className="room-address", id="room-address"),
    ]
    return [privacy(visit), html.Div([code, html.Div(words)], className="joining")]


def _local_only() -> Message:
    advice = room.NO_NETWORK if room.is_open() else Message("Start pafdash with --room to let phones in.")
    return Message("The link works on this computer only. {rest}", rest=advice)
