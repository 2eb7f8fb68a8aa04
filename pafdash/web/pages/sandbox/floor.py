"""Options proposed from the floor, which the address lists under `options`, or a meeting's record by name."""

from collections.abc import Sequence
from functools import partial

from dash import html

from pafdash.io.numbers import plain_number
from pafdash.locale import Translator
from pafdash.messages import Format, InputError, Message, Quantity
from pafdash.stocks.inputs import read_bounded
from pafdash.web.components.fields import number_field
from pafdash.web.markup import Content, Native
from pafdash.web.minutes import about, record_or_none
from pafdash.web.visit import StockVisit

_MOST = 20


def read(visit: StockVisit, limits: tuple[float, float]) -> list[float]:
    return visit.parameters.take("options", partial(_read, limits), [])


def proposed(visit: StockVisit) -> list[tuple[Message, float]]:
    return [
        (Message("Proposed by {name}", name=option.proposer), option.value)
        for option in record_or_none(visit).options
        if option.about == about(visit) and option.year == visit.scenario.year
    ]


def _read(limits: tuple[float, float], text: str) -> list[float]:
    """Separated by underscores, since a comma could be part of a number."""
    if len(parts := [part for part in text.split("_") if part]) > _MOST:
        raise InputError(Message("The table takes at most {count} options from the floor.", count=_MOST))
    return list(dict.fromkeys(read_bounded("options", part, *limits) for part in parts))


def adder(_: Translator, typed: Sequence[float], label: Message, shown: Format, limits: tuple[float, float]) -> Content:
    field = number_field(_, "options", label, shown, limits, None, data_add=True)
    return (
        html.Div([field, html.Button(_("Add"), type="button")], className="row fields") if len(typed) < _MOST else None
    )


def removable(_: Translator, value: float, shown: Quantity) -> Native:
    remove = Native(
        "button",
        _("Remove"),
        type="button",
        className="link",
        data_param="options",
        data_remove=True,
        value=plain_number(value),
        aria_label=_("Remove {tac}", tac=shown),
    )
    return Native("span", [_("From the floor"), " ", remove])
