"""For a first visit: a short guide, and a glossary."""

from dash import html
from flask import request

from pafdash.locale import Translator
from pafdash.messages import Message, Term
from pafdash.rules import terms
from pafdash.tables.headings import plain
from pafdash.views.components.writer import Writer
from pafdash.views.markup import Content, Native
from pafdash.views.visit import Visit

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
_GLOSSARY = (
    *(terms.TAC, terms.LRP, terms.USR, terms.REMOVAL_RATE, terms.REMOVAL_REFERENCE),
    Term(
        Message("Precautionary Approach"),
        Message(
            "Canada’s policy of easing off fishing as a stock declines, by rules set in advance, without waiting to "
            "be certain."
        ),
    ),
    Term(Message("Biomass"), Message("The total weight of the animals in a stock, or in a part of it.")),
    Term(Message("Spawning stock"), Message("The part of a stock that is mature enough to breed.")),
    Term(Message("Recruitment"), Message("The young that grow into the fishery in a year.")),
    Term(
        Message("Catch rate (CPUE)"),
        Message("The catch for each trap or hour of fishing. It can stay high while a stock falls."),
    ),
    Term(
        Message("Fishing mortality (F)"),
        Message("How fast fishing removes animals. Fmsy is the rate that gives the most catch in the long run."),
    ),
    Term(Message("Bmsy"), Message("The size of stock that gives the most catch in the long run.")),
    Term(
        Message("Discards"),
        Message("The part of a catch that goes back in the water, such as small or soft-shelled crab."),
    ),
    Term(Message("Ovigerous"), Message("Carrying eggs.")),
    Term(
        Message("Traffic light"),
        Message(
            "A colour for one indicator in one year: green is good for the stock, red is bad, and yellow is between."
        ),
    ),
    Term(Message("Scenario"), Message("A year and a rule, with any inputs that someone has moved.")),
    Term(
        Message("95% interval"),
        Message("The range that very likely holds the true value, given the survey’s or the model’s error."),
    ),
    Term(
        Message("Rule of Five"), Message("Figures from fewer than five harvesters, vessels or buyers are never shown.")
    ),
    Term(
        Message("Critical zone"),
        Message("Past the LRP. The stock risks serious harm, so fishing is cut to the least possible."),
    ),
    Term(
        Message("Cautious zone"),
        Message("Between the LRP and the USR. Fishing eases off so that the stock can rebuild."),
    ),
    Term(Message("Healthy zone"), Message("On the good side of the USR. Fishing may go up to the removal reference.")),
)


def frame(visit: Visit) -> Content:
    _ = visit.translator
    entries = sorted(((_.text(term.word), _.text(term.meaning)) for term in _GLOSSARY), key=lambda pair: plain(pair[0]))
    listed = [html.Div([html.Dt(word[0].upper() + word[1:]), html.Dd(meaning)]) for word, meaning in entries]
    return [
        html.H1(_(TITLE)),
        html.Section([html.H2(_("In four steps")), _steps(_)], className="card prose"),
        html.Section([html.H2(_("Glossary")), html.Dl(listed, className="glossary")], className="card prose"),
    ]


def first_visit(visit: Visit) -> Content:
    """One line until it is opened. `assets/terms.js` sets the cookie that puts it away."""
    if DISMISSED in request.cookies:
        return None
    _ = visit.translator
    link = html.A(_("Glossary"), href=visit.urls.to(PATH), className="button")
    guide = html.Details([html.Summary(_("New to this? Read a one-minute guide")), _steps(_), link])
    dismiss = Native(
        "button", _("Dismiss"), type="button", className="link", data_dismisses=DISMISSED, value=visit.urls.prefix
    )
    return html.Div([guide, dismiss], className="card first-visit", id="first-visit")


def _steps(_: Translator) -> Content:
    steps = [html.Li([html.Strong(_(question)), html.P(Writer(_)(reply))]) for question, reply in _STEPS.items()]
    return html.Ol(steps, className="guide-steps")
