"""Looking after a stock: its name, its sources, deleting it, and bringing a deleted one back."""

from collections.abc import Mapping

from dash import html

from pafdash.editing.drafts import Draft
from pafdash.editing.proposal import state_of
from pafdash.editing.upkeep import LONGEST_NAME, DeletedStock, correctable_sources
from pafdash.messages import Message, excerpt
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.views.components import forms
from pafdash.views.components.layout import folded, side_by_side, small_print, text_card
from pafdash.views.context import PageContext, StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.data.history import when

JUST_DELETED = f"{EDIT_PREFIX}deleted"


def upkeep_card(context: StockContext, draft: Draft | None) -> Content:
    """A built-in stock offers only the sources of what was saved over it."""
    kind = draft.kind if draft else ""
    typed = draft.fields if draft else {}
    is_own = context.saved_stock.at_best == "user"
    parts = [
        _name(context, typed if kind == "name" else {}) if is_own else None,
        _source(context, typed if kind == "source" else {}),
        _deletion(context) if is_own else None,
    ]
    if all(part is None for part in parts):
        return None
    title = html.H2(context.translator(Message("Look after this stock")))
    content = html.Div(parts, className="upkeep")
    return folded(title, content, className="card", id="upkeep", open=kind in ("name", "source"))


def deleted_notice(context: PageContext) -> Content:
    """What the last request did, with the way back."""
    _ = context.translator
    key = context.query.given.get(JUST_DELETED)
    for deleted in context.deleted:
        if deleted.key == key:
            words = html.Strong(_("“{name}” has been deleted.", name=deleted.name))
            return html.Div(_restoring(context, deleted, words), className="notice saved", role="status", id="done")
    return None


def deleted_card(context: PageContext) -> Content:
    _ = context.translator
    if not context.deleted:
        return None
    rows = [
        _restoring(context, each, html.P([html.Strong(each.name), " ", _.text((each.id, when(each.time)))]))
        for each in context.deleted
    ]
    about = small_print(_("A stock comes back with all its saves, and private."))
    return text_card([html.H2(_("Deleted stocks")), about, rows], id="deleted")


def _restoring(context: PageContext, deleted: DeletedStock, words: Content) -> Content:
    content = [words, forms.submit(context.translator(Message("Restore")), primary=False)]
    hidden = {"key": deleted.key, "id": deleted.id}
    return forms.posting(context, context.urls.to("new-stock/restore"), content, hidden, className="page-head")


def _name(context: StockContext, typed: Mapping[str, str]) -> Content:
    _ = context.translator
    name = typed.get("name", _(context.saved_stock.manifest.name))
    content = [
        html.H3(_("Rename it")),
        forms.box(_, "name", Message("Name"), name, maxlength=LONGEST_NAME, required=True),
        small_print(_("Links to it keep working.")),
    ]
    return _drafting(context, "name", content)


def _source(context: StockContext, typed: Mapping[str, str]) -> Content:
    _ = context.translator
    sources = correctable_sources(context.saved_stock)
    if not sources:
        return None
    choices = {key: excerpt(_.text(words), 80) for key, words in sources.items()}
    content = [
        html.H3(_("Correct a source")),
        forms.menu(_, "cited", Message("Source"), choices, typed.get("cited", "")),
        forms.box(_, "corrected", Message("It should read"), typed.get("corrected", ""), required=True),
    ]
    return _drafting(context, "source", content)


def _drafting(context: StockContext, kind: str, content: list[Content]) -> Content:
    preview = side_by_side(forms.submit(context.translator(Message("Preview")), primary=False))
    action = context.link("data/draft")
    return forms.posting(context, action, [content, preview], {"kind": kind}, className="prose", id=f"{kind}-form")


def _deletion(context: StockContext) -> Content:
    _ = context.translator
    content = [
        html.H3(_("Delete it")),
        small_print(_("Its pages and links stop working. You can restore it later, under “Make a new stock”.")),
        side_by_side(forms.submit(_("Delete this stock"), primary=False)),
    ]
    state = {"state": state_of(context.saved_stock)}
    return forms.posting(context, context.link("data/delete"), content, state, className="prose", id="delete-form")
