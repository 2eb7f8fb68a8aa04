"""The switch between a stock's real figures and its simulated ones."""

from dash import html

from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.rules.parameters import DEMO
from pafdash.views.components.layout import button, side_by_side
from pafdash.views.components.notices import nothing
from pafdash.views.markup import Content, Native


def demo_switch(_: Translator, on: bool) -> Content:
    track = Native("span", className="switch-track", aria_hidden="true")
    return _button(
        [track, _("Demo data")], on, id="demo", className="switch", role="switch", aria_checked=str(on).lower()
    )


def needs_demo(_: Translator, lack: Message) -> Content:
    """In place of a panel that the real data cannot fill."""
    return side_by_side([nothing(_(lack)), _button(_("Show it with demo data"), on=False)])


def demo_notice(_: Translator, stands_in: bool) -> Content:
    words = (
        _("This starts from demo values, since the real ones are not public. Type your own over them.")
        if stands_in
        else _("Demo data are on. These figures come from a simulated fishery, and describe no real year.")
    )
    return html.Div(words, className="notice demo", role="status")


def _button(content: Content, on: bool, **more: str) -> Content:
    value = "" if on else "yes"
    return button(content, data_param=DEMO, value=value, data_reload=True, data_clears="year", **more)
