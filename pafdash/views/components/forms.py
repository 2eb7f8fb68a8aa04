"""Plain HTML forms, which post to the server and so need no script."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import html

from pafdash.locale import Translator
from pafdash.messages import InputError, Message, Wording
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.problems import Faults, Question
from pafdash.views.components.fields import options
from pafdash.views.components.layout import folded, link_button, side_by_side
from pafdash.views.context import PageContext
from pafdash.views.markup import Content, Native

KEY = "access-key"  # the field in which the access key is typed
FORM_FIELD = "form-key"  # the hidden one that shows a form to be the owner's


def posting(
    context: PageContext, action: str, content: Content, hidden: Mapping[str, str] | None = None, **more: Any
) -> Content:
    fields = hidden_fields({FORM_FIELD: context.form_key, **(hidden or {})})
    return Native("form", [fields, content], method="post", action=action, enctype="multipart/form-data", **more)


def previewing(_: Translator, source_id: str) -> dict[str, str]:
    """For a form that saves what was previewed from another. `assets/previews.js` holds it to what is on screen."""
    return {"data_previews": source_id, "data_drops": _("What you typed in another form will be lost. Save anyway?")}


def changed_since_preview(_: Translator) -> Content:
    """`assets/previews.js` shows it when Save has led to a new preview."""
    words = _("Not saved yet. You changed the form after its preview, so here is a new one. Check it, then save.")
    return html.P(words, className="notice", id="previewed-again", role="alert", hidden=True)


def hidden_fields(values: Mapping[str, str]) -> Content:
    return [Native("input", type="hidden", name=name, value=value) for name, value in values.items()]


def box(_: Translator, name: str, label: Wording, value: str = "", **more: Any) -> Content:
    return labelled(
        _,
        label,
        Native(
            "input", **{"type": "text", "name": name, "value": value, "autocomplete": "off", "maxlength": 200, **more}
        ),
    )


def menu(
    _: Translator, name: str, label: Wording, choices: Mapping[str, Wording], current: str, **more: Any
) -> Content:
    return labelled(_, label, Native("select", options(_, choices, current), name=name, **more))


def labelled(_: Translator, label: Wording, control: Content) -> Content:
    return Native("label", [Native("span", _.text(label)), control], className="field")


def submit(words: str, primary: bool = True, **more: Any) -> Content:
    return Native("button", words, type="submit", className="primary" if primary else None, **more)


def file_chooser(_: Translator, label: Wording, accept: str, most_megabytes: int) -> Content:
    """`assets/forms.js` refuses a file that is too large before it is sent."""
    too_large = _("The file is larger than the limit of {size} MB.", size=most_megabytes)
    return labelled(
        _,
        label,
        Native(
            "input", type="file", name="file", accept=accept, data_most=most_megabytes * 10**6, data_too_large=too_large
        ),
    )


def refusal(context: PageContext, error: InputError) -> Content:
    """Every fault on its own line, or a question with a button for each answer."""
    _ = context.translator
    if isinstance(error, Question) and error.choices:
        answers = [
            link_button(_.text(words), context.here({EDIT_PREFIX + error.option: choice}))
            for choice, words in error.choices.items()
        ]
        return html.Div(
            [html.P(_.text(error.problem)), side_by_side(answers)],
            className="notice prose",
            role="alert",
            id="question",
        )
    listed = error.found if isinstance(error, Faults) else [error.message]
    content = [html.Strong(_("Nothing has been saved.")), html.Ul([html.Li(_(fault)) for fault in listed])]
    return html.Div(content, className="notice failure", role="alert", id="faults")


def sign_in(
    _: Translator, action: str, kept: Mapping[str, str], why: Message | None = None, opened: bool = False
) -> Content:
    """Folded away by default, since most visitors have no key and need none."""
    about = _(
        why
        or Message(
            "To change anything here, open the link that pafdash printed when it started, or type its access key."
        )
    )
    field = box(_, KEY, Message("Access key"), type="password", required=True)
    form = Native(
        "form",
        [field, submit(_("Sign in"), primary=False)],
        method="post",
        action=f"{action.partition('?')[0]}?{urlencode({**kept, KEY: ''})}",
        className="row form-row",
    )
    return folded(
        _("Sign in to make changes"),
        html.Div([html.P(about), form], className="prose"),
        className="card folded",
        id="sign-in",
        open=opened,
    )
