"""The few shapes that every page is laid out with. Their looks are in `assets/base.css`."""

from typing import Any

from dash import html

from pafdash.views.markup import Content, Native


def card(content: Content, look: str = "", **more: Any) -> Content:
    return html.Section(content, className=f"card {look}".strip(), **more)


def text_card(content: Content, **more: Any) -> Content:
    """A card whose parts are spaced as paragraphs are."""
    return card(content, "prose", **more)


def card_head(title: Content, beside: Content) -> Content:
    return html.Div([html.H2(title), beside], className="card-head")


def side_by_side(content: Content) -> Content:
    return html.Div(content, className="row")


def folded(summary: Content, *content: Content, **more: Any) -> Content:
    return html.Details([html.Summary(summary), *content], **more)


def small_print(content: Content, **more: Any) -> Content:
    return html.P(content, className="small", **more)


def caution(content: Content, **more: Any) -> Content:
    return html.P(content, className="caution", **more)


def button(words: Content, **more: Any) -> Native:
    """One that a script listens to, and that sends no form."""
    return Native("button", words, type="button", **more)


def link_button(words: Content, href: str, look: str = "", **more: Any) -> Content:
    """`look` is primary or plain."""
    return html.A(words, href=href, className=f"button {look}".strip(), **more)
