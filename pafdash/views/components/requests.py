"""Forms that `assets/requests.js` sends without leaving the page, so that a refusal loses nothing that was typed."""

from collections.abc import Mapping
from typing import Any

from dash import html

from pafdash.locale import Translator
from pafdash.messages import Wording
from pafdash.views.components import forms
from pafdash.views.components.layout import button
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native


def request_form(
    context: StockContext, action: str, content: Content, hidden: Mapping[str, str] | None = None, **more: Any
) -> Content:
    """It carries the page's address as that then stands."""
    key = {forms.FORM_FIELD: context.form_key} if context.is_owner else {}
    fields = forms.hidden_fields({**key, "digest": context.stock.digest, **(hidden or {})})
    url = context.endpoint(f"meeting/{action}")
    report = Native("p", className="report small", role="status")
    return Native("form", [fields, content, report], method="dialog", data_request=url, **more)


def request_button(context: StockContext, action: str, words: str, hidden: Mapping[str, str], **more: Any) -> Content:
    return request_form(context, action, forms.submit(words, primary=False, **more), hidden, className="lone")


def text_area(_: Translator, name: str, label: Wording, value: str, longest: int, rows: int = 3) -> Content:
    """Not cut at `longest`, which would drop the end of pasted text in silence: the server refuses it instead."""
    caption = _("{name} (up to {count} characters)", name=label, count=longest)
    return forms.labelled(_, caption, Native("textarea", "\n" + value, name=name, rows=rows))


def dialog(_: Translator, name: str, title: str, content: Content) -> Content:
    close = button(_("Close"), className="link", data_closes=True)
    head = html.Div([html.H2(title, id=f"{name}-title"), close], className="card-head")
    return Native("dialog", [head, content], id=f"{name}-dialog", className="card", aria_labelledby=f"{name}-title")


def opener(name: str, words: Content, **more: Any) -> Content:
    return button(words, id=f"open-{name}", data_opens=f"{name}-dialog", **more)
