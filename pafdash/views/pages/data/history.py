"""The history of a stock's saves, with Undo and Redo beside what they would take back or bring back."""

from dash import html

from pafdash.editing.effects import Effects
from pafdash.editing.history import Direction, Save
from pafdash.editing.proposal import state_of
from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.views.components import forms
from pafdash.views.components.layout import folded, link_button, small_print, text_card
from pafdash.views.context import StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.data.effects import latest_advice, listing

STEP = f"{EDIT_PREFIX}step"  # names the direction whose effects are shown in full
_BUTTONS = {"undo": Message("Undo the last save"), "redo": Message("Redo")}
_LEADS = {"undo": Message("Undo takes back:"), "redo": Message("Redo brings back:")}
_AFTER = {"undo": Message("After undoing"), "redo": Message("After redoing")}


def history_card(context: StockContext) -> Content:
    _ = context.translator
    saves = context.saves
    if not (saves.in_force or saves.undone or saves.has_earlier):
        return None
    entries = [
        *(_entry(_, save, undone=True) for save in reversed(saves.undone)),
        *(_entry(_, save, undone=False) for save in saves.in_force),
    ]
    earlier = small_print(_("Earlier saves are not listed.")) if saves.has_earlier else None
    content = [
        html.H2(_("Saved changes")),
        _offer(context, "undo", saves.in_force[0]) if saves.in_force else None,
        _offer(context, "redo", saves.undone[0]) if saves.undone else None,
        folded(_("History ({count})", count=len(entries)), html.Ol(entries, className="saves"), earlier, id="history"),
    ]
    return text_card(content, id="saved")


def step_card(context: StockContext, direction: Direction, effects: Effects) -> Content:
    """The preview of an undo or a redo."""
    _ = context.translator
    after = _AFTER[direction]
    cancel = link_button(_("Leave it as it is"), context.link("data"))
    content = [
        html.H2(_("Check it before undoing") if direction == "undo" else _("Check it before redoing")),
        latest_advice(context, effects, after),
        listing(context, effects, after),
        _form(context, direction, [forms.submit(_(_BUTTONS[direction])), cancel], "row"),
    ]
    return text_card(content, id="preview")


def when(time: str) -> Message:
    """A time in UTC, from ISO 8601 text."""
    return Message("{time} UTC", time=time[:16].replace("T", " "))


def _offer(context: StockContext, direction: Direction, save: Save) -> Content:
    _ = context.translator
    words = html.P([html.Strong(_(_LEADS[direction])), " ", _parts(_, save)], id=f"{direction}-says")
    details = link_button(_("See all that it changes"), context.link("data", {STEP: direction}), "plain")
    buttons = html.Div([details, forms.submit(_(_BUTTONS[direction]), primary=False)], className="row")
    return _form(context, direction, [words, buttons], "page-head")


def _form(context: StockContext, direction: Direction, content: Content, look: str) -> Content:
    state = {"state": state_of(context.saved_stock)}
    return forms.posting(context, context.link(f"data/{direction}"), content, state, className=look)


def _entry(_: Translator, save: Save, undone: bool) -> Content:
    label = (when(save.time), Message("undone")) if undone else when(save.time)
    return html.Li([html.Span(_.text(label), className="small"), " ", _parts(_, save)])


def _parts(_: Translator, save: Save) -> str:
    return " ".join(f"{_.text(part).removesuffix('.')}." for part in save.parts)
