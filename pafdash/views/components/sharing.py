"""Who can open a stock: a link for other devices, its QR code, and the control that publishes it."""

from dash import html

from pafdash.advice.publishing import audience
from pafdash.meeting.room import NO_NETWORK
from pafdash.messages import Message
from pafdash.views.components import forms
from pafdash.views.components.layout import caution, small_print
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native


def link_report(context: StockContext, copied: Message, to_copy: Message) -> Content:
    """Shown by `assets/share.js` once a link has been copied, or is ready to be."""
    _ = context.translator
    origin = context.shared_origin
    lines = [Native("p", _(words), data_copied=done) for words, done in ((copied, "yes"), (to_copy, "no"))]
    link = Native("input", type="text", readonly=True, aria_label=_("Link to this scenario"))
    code = Native("img", alt=_("QR code of the link"), className="qr", data_source=context.urls.prefix + "qr.svg")
    close = Native("button", _("Close"), type="button", className="link")
    content = [
        lines,
        privacy(context),
        link,
        code if origin else small_print(_(local_only(context))),
        close,
    ]
    return Native("div", content, id="copied", role="status", hidden=True, data_origin=origin or context.origin)


def privacy(context: StockContext) -> Content:
    words = context.translator(
        Message("This stock is private, so other devices cannot open it. Publish it on its Data page.")
    )
    return caution(words) if context.private else None


def publishing_notice(context: StockContext) -> Content:
    """The Data page has the control. So has a private stock's Status page, where a new stock opens."""
    _ = context.translator
    private = context.private
    if not (context.is_owner and context.page.slug in (("", "data") if private else ("data",))):
        return None
    button = forms.submit(_("Publish") if private else _("Make private"), primary=False)
    return forms.posting(
        context,
        context.link("data/publish"),
        [html.P(_(audience(private))), button],
        {"private": "no" if private else "yes"},
        className="audience private" if private else "audience",
        id="audience",
    )


def joining(context: StockContext) -> Content:
    """How a phone comes to follow the presenter."""
    _ = context.translator
    origin = context.shared_origin
    path = context.urls.prefix + "room"
    if not origin:
        return html.P(_(local_only(context)))
    if not context.room_open:
        return html.P(_("Anyone who can reach this server can open a sandbox’s link. Phones cannot follow you."))
    code = Native("img", alt=_("QR code of the link"), className="qr", src=context.urls.to("qr.svg", {"path": path}))
    words = [
        html.P(_("On the same network, scan this or type:")),
        html.P(origin + path, className="room-address", id="room-address"),
    ]
    return [privacy(context), html.Div([code, html.Div(words)], className="joining")]


def local_only(context: StockContext) -> Message:
    if not context.has_server:
        return Message("The link works for anyone who can open this site at the same address.")
    advice = NO_NETWORK if context.room_open else Message("Start pafdash with --room to let phones in.")
    return Message("The link works on this computer only. {rest}", rest=advice)
