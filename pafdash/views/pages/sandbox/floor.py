"""Options proposed from the floor, which the address lists under `options`, or a meeting's record by name."""

from collections.abc import Sequence
from functools import partial

from dash import html

from pafdash.locale import Translator
from pafdash.meeting.proposals import figure_of, floor_label, option_words, proposer_of
from pafdash.meeting.record import FloorOption
from pafdash.messages import Format, InputError, Message, Quantity, Wording
from pafdash.rules.inputs import read_bounded
from pafdash.tables.numbers import plain_number
from pafdash.views.components.fields import number_field
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting.tools import withdrawing
from pafdash.views.visit import StockVisit
from pafdash.web.minutes import about, is_chair, record_or_none

_MOST = 20


def read(visit: StockVisit, limits: tuple[float, float]) -> list[float]:
    return visit.parameters.take("options", partial(_read, limits), [])


def proposed(visit: StockVisit) -> list[tuple[Wording | Native, float]]:
    options = record_or_none(visit).options_about(about(visit))
    return [(_named(visit, option), option.value) for option in options if option.year == visit.scenario.year]


def for_other_years(visit: StockVisit) -> Content:
    """They were not worked out on this year's figures, so they are named and kept out of the table."""
    rule = visit.scenario.rule
    year = visit.scenario.year
    return [
        html.P(visit.translator.text(option_words(rule, option, year)), className="small")
        for option in record_or_none(visit).options_about(about(visit))
        if option.year != year
    ]


def _chairing(visit: StockVisit) -> bool:
    return visit.page.full_screen and is_chair()


def _named(visit: StockVisit, option: FloorOption) -> Wording | Native:
    if not _chairing(visit):
        return proposer_of(option)
    _ = visit.translator
    named = _("Remove {tac}", tac=figure_of(visit.scenario.rule, option.value))
    remove = withdrawing(visit, option, "", aria_label=named, title=named)
    return Native("div", [Native("span", _(proposer_of(option))), remove], className="recorded-option")


def _read(limits: tuple[float, float], text: str) -> list[float]:
    """Separated by underscores, since a comma could be part of a number."""
    if len(parts := [part for part in text.split("_") if part]) > _MOST:
        raise InputError(Message("The table takes at most {count} options from the floor.", count=_MOST))
    return list(dict.fromkeys(read_bounded("options", part, *limits) for part in parts))


def adder(visit: StockVisit, typed: Sequence[float], shown: Format, limits: tuple[float, float]) -> Content:
    """The chair's deck has its own, which adds to the record."""
    _ = visit.translator
    label = floor_label(visit.scenario.rule)
    if not label or _chairing(visit):
        return None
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
