"""A harvester's share of the TAC. Its inputs stay on the device, out of links and requests."""

from dataclasses import replace

from dash import html

from pafdash.messages import ROUND_RATE, Format, Message
from pafdash.policy.expression import known, total, where
from pafdash.rules.inputs import Input, Note
from pafdash.rules.rule import Quota, Rule
from pafdash.views.components.control import control, typed_box
from pafdash.views.markup import Content, Native
from pafdash.views.writer import LiveWriter

POUNDS_PER_TONNE = 1000 / 0.45359237
SHARE = Input("my:share", Message("My share of the TAC"), None, ROUND_RATE, maximum=1, optional=True, often_small=True)
PRICE = Input("my:price", Message("Price per pound ($)"), None, Format(2), maximum=100, optional=True)


def inputs_of(rule: Rule) -> list[Input]:
    if rule.quota is None:
        return []
    return [SHARE, PRICE, *([area_input(rule.quota)] if rule.quota.areas else [])]


def area_input(quota: Quota) -> Input:
    return Input(
        "my:area",
        Message("My area"),
        None,
        maximum=len(quota.areas) - 1,
        default=0,
        choices={area.id: area.name for area in quota.areas},
    )


def share_block(write: LiveWriter, quota: Quota) -> Content:
    area = area_input(quota)
    mine = [area.value.equals(place) for place in range(len(quota.areas))]
    pool_t = (
        total(where(chosen, each.quota_t, 0) for chosen, each in zip(mine, quota.areas, strict=True))
        if mine
        else quota.tac_t
    )
    basis = [
        Note(note.wording, note.when & chosen & known(SHARE.value))
        for chosen, each in zip(mine, quota.areas, strict=True)
        for note in each.basis
    ]
    share_t = pool_t * SHARE.value
    pounds = share_t * POUNDS_PER_TONNE
    weight = Message("{tonnes} · {pounds}", tonnes=Format(1, "t")(share_t), pounds=Format(0, "lb")(pounds))
    worth = Message("worth ${amount}", amount=Format()(pounds * PRICE.value))
    results = [
        Note(weight, known(share_t)),
        Note(worth, known(pounds * PRICE.value)),
        Note(Message("There is no single TAC to share."), known(SHARE.value) & ~known(share_t)),
    ]
    hint = Note(Message("Type a percentage. It stays on this device."), ~known(SHARE.value))
    content = [
        field(write, replace(SHARE, label=Message("My share of my area")) if mine else SHARE),
        html.Div([control(write, area, 0) if mine else None, field(write, PRICE)], **write.when(known(SHARE.value))),
        html.Div(write.notes(results, "p"), className="share-result", id="share-result", role="status"),
        write.notes([hint, *basis], "p", className="small"),
    ]
    return html.Div(content, className="share")


def field(write: LiveWriter, entry: Input) -> Content:
    name = Native("span", write(entry.label), className="control-name")
    return Native("div", [name, typed_box(write, entry)], className="control", data_input=entry.name)
