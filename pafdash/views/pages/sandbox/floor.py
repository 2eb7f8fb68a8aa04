"""Options proposed from the floor, which the address lists under `options`, or a meeting's record by name."""

from dash import html

from pafdash.advice.analysis.options import EFFORT_LIMITS, TAC_LIMITS, last_tac_t
from pafdash.advice.query import PageSetting
from pafdash.locale import Translator
from pafdash.meeting.outcome import DECIDED, figure_decided, proposer_of
from pafdash.meeting.proposals import floor_label, option_figure, option_words
from pafdash.meeting.record import FloorOption
from pafdash.meeting.weighing import kind_of, usual_options
from pafdash.messages import Format, InputError, Message, Quantity, Wording
from pafdash.rules.inputs import read_bounded
from pafdash.tables.numbers import plain_number
from pafdash.views.components.fields import number_field
from pafdash.views.components.layout import button, caution, small_print
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting.tools import floor_options, withdrawing

_MOST = 20
_UNREAD = Message("The meeting record cannot be read, so any options that were added to it are missing here.")


def read_options(context: StockContext) -> StockContext:
    """Read the address's figures for the options table, where the rule has a table to put them in."""
    rule = context.rule
    if rule.quota and context.scenario.evaluate(rule.quota.biomass_t) > 0:
        return context.reading(PageSetting.OPTIONS, _read, TAC_LIMITS)
    return context.reading(PageSetting.OPTIONS, _read, EFFORT_LIMITS) if rule.efforts else context


def typed(context: StockContext) -> list[float]:
    return context.setting(PageSetting.OPTIONS, [])


def proposed(context: StockContext) -> list[tuple[Wording | Native, float]]:
    """With the figure decided, if that came from a pin and so is no option yet."""
    options = [option for option in floor_options(context) if _fits(context, option)]
    found = [(_named(context, option), option.value) for option in options]
    if decided := figure_decided(context.record, context.scenario, context.query.given):
        listed = [
            *(option.figure for option in options),
            *(figure for _name, figure in usual_options(context.scenario)),
        ]
        if not any(figure and figure.shown == decided.shown for figure in listed):
            found.append((DECIDED, decided.value))
    return found


def for_other_years(context: StockContext) -> Content:
    """They were not worked out on this year's figures, or not for this kind of rule, so they are only named."""
    if context.record_problem:
        return caution(context.translator(_UNREAD))
    others = [option for option in floor_options(context) if not _fits(context, option)]
    return [small_print(context.translator.text(option_words(option, context.year))) for option in others]


def _fits(context: StockContext, option: FloorOption) -> bool:
    same_kind = option.figure is None or option.figure.kind == kind_of(context.rule)
    return same_kind and option.year == context.year


def _chairing(context: StockContext) -> bool:
    return context.page.full_screen and context.is_owner


def _named(context: StockContext, option: FloorOption) -> Wording | Native:
    if not _chairing(context):
        return proposer_of(option)
    _ = context.translator
    named = _("Remove {tac}", tac=option_figure(option))
    remove = withdrawing(context, option, "", aria_label=named, title=named)
    return Native("div", [Native("span", _(proposer_of(option))), remove], className="recorded-option")


def _read(name: str, text: str, limits: tuple[float, float]) -> list[float]:
    """Separated by underscores, since a comma could be part of a number."""
    if len(parts := [part for part in text.split("_") if part]) > _MOST:
        raise InputError(Message("The table takes at most {count} options from the floor.", count=_MOST))
    return list(dict.fromkeys(read_bounded(name, part, *limits) for part in parts))


def adder(context: StockContext, shown: Format, limits: tuple[float, float]) -> Content:
    """The chair's deck has its own, which adds to the record."""
    _ = context.translator
    label = floor_label(context.rule)
    if not label or _chairing(context) or len(typed(context)) >= _MOST:
        return None
    field = number_field(_, "options", label, shown, limits, None, base=last_tac_t(context.scenario), data_add=True)
    return html.Div([field, html.Button(_("Add"), type="button")], className="row fields")


def removable(_: Translator, value: float, shown: Quantity) -> Native:
    remove = button(
        _("Remove"),
        className="link",
        data_param="options",
        data_remove=True,
        value=plain_number(value),
        aria_label=_("Remove {tac}", tac=shown),
    )
    return Native("span", [_("From the floor"), " ", remove])
