"""For a first visit: a short guide, and a glossary."""

from dash import html

from pafdash.advice.glossary import GLOSSARY
from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.rules import terms
from pafdash.tables.headings import plain
from pafdash.views.components.layout import button, folded, link_button, text_card
from pafdash.views.context import PageContext
from pafdash.views.markup import Content
from pafdash.views.writer import Writer

PATH = "guide"
TITLE = Message("Guide and glossary")
DISMISSED = "pafdash_guide"
_STEPS = {
    Message("Where does the stock stand?"): Message(
        "The {lrp} and the {usr} are agreed lines that mark three zones: critical, cautious and healthy. Status shows "
        "which one the stock is in.",
        lrp=terms.LRP,
        usr=terms.USR,
    ),
    Message("How much may be taken?"): Message(
        "A rule, agreed in advance, turns the state of the stock into advice. The lower the stock, the smaller the "
        "share that is fished."
    ),
    Message("What if the numbers were different?"): Message(
        "Move a slider in the Sandbox, and the advice follows. It changes nothing for anyone else."
    ),
    Message("Can I rely on a figure?"): Message(
        "Each says whether it is published, recomputed, your own or simulated. None of it is a decision: DFO makes "
        "those."
    ),
}


def frame(context: PageContext) -> Content:
    _ = context.translator
    entries = sorted(((_.text(term.word), _.text(term.meaning)) for term in GLOSSARY), key=lambda pair: plain(pair[0]))
    listed = [html.Div([html.Dt(word[0].upper() + word[1:]), html.Dd(meaning)]) for word, meaning in entries]
    return [
        html.H1(_(TITLE)),
        text_card([html.H2(_("In four steps")), _steps(_)]),
        text_card([html.H2(_("Glossary")), html.Dl(listed, className="glossary")]),
    ]


def first_visit(context: PageContext) -> Content:
    """One line until it is opened. `assets/terms.js` sets the cookie that puts it away."""
    if context.guide_dismissed:
        return None
    _ = context.translator
    link = link_button(_("Glossary"), context.urls.to(PATH))
    guide = folded(_("New to this? Read a one-minute guide"), _steps(_), link)
    dismiss = button(_("Dismiss"), className="link", data_dismisses=DISMISSED, value=context.urls.prefix)
    return html.Div([guide, dismiss], className="card first-visit", id="first-visit")


def _steps(_: Translator) -> Content:
    steps = [html.Li([html.Strong(_(question)), html.P(Writer(_)(reply))]) for question, reply in _STEPS.items()]
    return html.Ol(steps, className="guide-steps")
