"""A harvester's share of the TAC. Its inputs stay on the device, out of links and requests."""

from dash import html

from pafdash.messages import ROUND_RATE, Format, Message
from pafdash.policy.expression import known
from pafdash.stocks.inputs import Input, Note
from pafdash.stocks.rule import Quota
from pafdash.web.components.control import typed_box
from pafdash.web.components.writer import LiveWriter
from pafdash.web.markup import Content, Native

POUNDS_PER_TONNE = 1000 / 0.45359237
_SHARE = Input("my:share", Message("My share of the TAC"), None, ROUND_RATE, maximum=1, optional=True)
_PRICE = Input("my:price", Message("Price per pound ($)"), None, Format(2), maximum=100, optional=True)
INPUTS = {entry.name: entry for entry in (_SHARE, _PRICE)}


def share_block(write: LiveWriter, quota: Quota) -> Content:
    share_t = quota.tac_t * _SHARE.value
    pounds = share_t * POUNDS_PER_TONNE
    weight = Message("{tonnes} · {pounds}", tonnes=Format(1, "t")(share_t), pounds=Format(0, "lb")(pounds))
    worth = Message("worth ${amount}", amount=Format()(pounds * _PRICE.value))
    results = [
        Note(weight, known(share_t)),
        Note(worth, known(pounds * _PRICE.value)),
        Note(Message("There is no single TAC to share."), known(_SHARE.value) & ~known(share_t)),
    ]
    hint = Note(Message("Type a percentage. It stays on this device."), ~known(_SHARE.value))
    content = [
        _field(write, _SHARE),
        html.Div(_field(write, _PRICE), **write.when(known(_SHARE.value))),
        html.Div(write.notes(results, "p"), className="share-result", id="share-result", role="status"),
        write.notes([hint], "p", className="small"),
    ]
    return html.Div(content, className="share")


def _field(write: LiveWriter, entry: Input) -> Content:
    name = Native("span", write(entry.label), className="control-name")
    return Native("div", [name, typed_box(write, entry)], className="control", data_input=entry.name)
