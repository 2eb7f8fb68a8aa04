"""The page of a stock that takes no plan: one managed by effort, one with no model, and one whose outlook is off."""

from dash import html

from pafdash.meeting.plans import outlook_query
from pafdash.messages import WHOLE_PERCENT, InputError, Message
from pafdash.simulation.effort import OURS, EffortOutlook
from pafdash.simulation.models.choosing import NotAskedForError, takes_typed_growth
from pafdash.simulation.models.model import Basis, NoModelError
from pafdash.simulation.settings import OUTLOOK_SETTINGS, PREFIX, OutlookSettings
from pafdash.simulation.wording import SIMULATED
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import card, caution, folded, link_button, side_by_side, text_card
from pafdash.views.components.table import table
from pafdash.views.context import StockContext
from pafdash.views.figures.outlook import effort_chart
from pafdash.views.markup import Content, Native

_EXAMPLE_CUT = -0.2


def effort_page(context: StockContext, outlook: EffortOutlook) -> Content:
    _ = context.translator
    write = context.write
    row = next(row for row in outlook.rows if row.effort_change == _EXAMPLE_CUT)
    change = WHOLE_PERCENT.with_sign()
    sentence = Message(
        "In the long run, {cut} less effort changes the weight landed from each recruit by {change}, or by {other} in "
        "the textbook’s reckoning.",
        cut=WHOLE_PERCENT(-_EXAMPLE_CUT),
        change=change(row.yield_change),
        other=change(row.textbook_change),
    )
    warnings = [*([SIMULATED] if outlook.scenario.provenance == "simulated" else []), OURS]
    chart = effort_chart(_, outlook)
    assumed = html.Ul([html.Li(write(words)) for words in outlook.assumptions], className="assumed")
    return [
        text_card(
            [html.H1(write(sentence, bold=True), className="outlook-sentence"), caution(" ".join(map(_, warnings)))]
        ),
        card([figure(write, chart), table(write, chart.table, _.text(chart.title))], "risk"),
        text_card([html.H2(_("Assumptions")), assumed]),
    ]


def refusal_page(context: StockContext, error: InputError) -> Content:
    _ = context.translator
    basis = Basis(context.scenario, OutlookSettings())
    if isinstance(error, NotAskedForError):
        asking = link_button(
            _("Show an exploratory outlook"), context.here({f"{PREFIX}model": "production"}), "primary", id="ask"
        )
        reason = html.P(_.text(basis.stored.rejected or ""))
        return card(
            [
                html.H1(_("The assessment accepts no model of this stock, so its outlook is off.")),
                reason,
                asking if context.has_server else None,
            ],
            "refusal",
        )
    ways = [link_button(_("Go to the Data page"), context.link("data"))] if context.is_owner else []
    if culprits := _culprits(context, error):
        ways.append(link_button(_("Go back to the defaults"), context.here(dict.fromkeys(culprits))))
    growth = _growth_form(context) if context.has_server and takes_typed_growth(basis) else None
    return card([html.H1(_(error.message), className="outlook-sentence"), side_by_side(ways), growth], "refusal")


def _culprits(context: StockContext, error: InputError) -> list[str]:
    """The parameters that may have stopped the outlook. No figure from the sandbox can take away a model."""
    given = context.query.given
    if own := outlook_query(given):
        return list(own)
    if isinstance(error, NoModelError):
        return ["year"] if "year" in given else []
    return [name for name in given if name not in ("lang", "unit", "demo")]


def _growth_form(context: StockContext) -> Content:
    """One form, since neither figure is any use without the other."""
    _ = context.translator
    given = context.query.given
    labels = {PREFIX + "r": OUTLOOK_SETTINGS["r"].label, PREFIX + "k": Message("Carrying capacity, K (t)")}
    kept = [Native("input", type="hidden", name=name, value=text) for name, text in given.items() if name not in labels]
    boxes = [
        Native(
            "label",
            [
                Native("span", _.text(label)),
                Native("input", type="text", name=name, value=given.get(name), inputmode="decimal", required=True),
            ],
            className="field",
        )
        for name, label in labels.items()
    ]
    form = Native(
        "form", [kept, boxes, Native("button", _("Show the outlook"), className="primary")], className="row form-row"
    )
    return folded(_("Type your own r and K"), form, open=bool(labels.keys() & given.keys()))
