"""Tonnes as dollars, and as a harvester's own share. The share is the sandbox's, and stays on the device."""

from dataclasses import replace

from dash import html

from pafdash.messages import PERCENT, Format, Message
from pafdash.policy.expression import Expr, constant, known, total, where
from pafdash.rules.inputs import Input, Note
from pafdash.simulation.outlook import POUNDS_A_TONNE, Outlook
from pafdash.simulation.settings import OUTLOOK_SETTINGS
from pafdash.views.components.control import control
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox import share
from pafdash.views.writer import LiveWriter

PRICE = replace(share.PRICE, maximum=OUTLOOK_SETTINGS["price"].maximum)


def inputs_of(outlook: Outlook) -> list[Input]:
    quota = outlook.scenario.rule.quota
    return [PRICE, share.SHARE, *([share.area_input(quota)] if quota and quota.areas else [])]


def starting_values(outlook: Outlook) -> dict[str, float]:
    return {entry.name: entry.default for entry in inputs_of(outlook)} | {PRICE.name: outlook.used["price"]}


def _area_share(outlook: Outlook) -> Expr:
    """The chosen area's part of the coming TAC, or the whole for a stock with no areas."""
    scenario = outlook.scenario
    quota = scenario.rule.quota
    if not quota or not quota.areas:
        return constant(1)
    chosen = share.area_input(quota).value
    parts = [scenario.evaluate(area.quota_t / quota.tac_t) for area in quota.areas]
    return total(where(chosen.equals(place), part, 0) for place, part in enumerate(parts))


def worth(outlook: Outlook, tonnes: Expr) -> list[Note]:
    """Each shows once its figures have been typed."""
    dollars = tonnes * POUNDS_A_TONNE * PRICE.value
    mine = share.SHARE.value * _area_share(outlook)
    pounds = Format(0, "lb")(tonnes * mine * POUNDS_A_TONNE)
    weight = Message("{tonnes} · {pounds}", tonnes=Format(1, "t")(tonnes * mine), pounds=pounds)
    millions = dollars >= 1e6
    return [
        Note(Message("worth ${amount} million", amount=Format(1)(dollars / 1e6)), millions),
        Note(Message("worth ${amount}", amount=Format()(dollars)), ~millions),
        Note(Message("My share: {weight}", weight=weight), known(mine) & ~known(dollars)),
        Note(
            Message("My share: {weight}, ${amount}", weight=weight, amount=Format()(dollars * mine)),
            known(mine * dollars),
        ),
    ]


def money_fields(write: LiveWriter, outlook: Outlook) -> Content:
    _ = write.translator.evaluating(outlook.scenario.evaluate)
    price, mine, *areas = inputs_of(outlook)
    quota = outlook.scenario.rule.quota
    typed = known(mine.value)
    part = _area_share(outlook)
    notes = [Note(Message("Your share stays on this device. The price is the same in every year."))]
    if quota and areas:
        mine = replace(mine, label=Message("My share of my area"))
        notes += [
            Note(
                Message("Your area is taken to keep its {share} of the TAC.", share=PERCENT(part)), typed & known(part)
            ),
            Note(Message("There is no single TAC to share."), typed & ~known(part)),
        ]
        for place, area in enumerate(quota.areas):
            chosen = typed & areas[0].value.equals(place)
            notes += [Note(_.text(words), chosen) for words in outlook.scenario.say(area.basis)]
    content = [
        share.field(write, price),
        share.field(write, mine),
        [html.Div(control(write, area, 0), **write.when(typed)) for area in areas],
        html.P(write.notes(notes), className="small"),
    ]
    return html.Div(content, className="share")
