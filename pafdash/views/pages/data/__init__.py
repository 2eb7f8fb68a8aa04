"""The Data page: every figure behind the stock with its source, and the way to add this year's."""

from dataclasses import replace

from dash import html

from pafdash.assessment.refit import REFIT
from pafdash.editing.proposal import state_of
from pafdash.messages import InputError, Message, year_spans
from pafdash.packs.changes import CONFLICT
from pafdash.packs.stock import Series, Stock
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.views.components import forms
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.layout import caution, link_button, side_by_side, small_print, text_card
from pafdash.views.components.table import table
from pafdash.views.context import Page, StockContext
from pafdash.views.figures.status import series_table
from pafdash.views.markup import Content
from pafdash.views.pages.data.entry import entry_cards
from pafdash.views.pages.data.outlook import outlook_card
from pafdash.views.pages.data.preview import outcome, preview_card
from pafdash.views.pages.status.published import figures_card

DONE = f"{EDIT_PREFIX}done"
CONFLICTED = f"{EDIT_PREFIX}conflict"


def frame(context: StockContext) -> Content:
    _ = context.translator
    stock = context.saved_stock
    years = stock.complete_years(context.saved_unit)
    headline = _("The figures run to {year}.", year=years[-1]) if years else _("This stock has no real series yet.")
    lead = html.Div(
        [html.H1(headline), link_button(_("Make a new stock"), context.urls.to("new-stock"))],
        className="page-head",
    )
    if not context.is_owner:
        return [lead, forms.sign_in(_, context.link("data"), context.query.given)]
    review = context.review
    return [
        lead,
        _report(context, stock),
        review and preview_card(context, review),
        _saved(context, stock),
        entry_cards(context, review.draft if review else None),
        outlook_card(context, review.draft if review else None),
    ]


def region(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    listed = [] if scenario.stands_in else [series for series in context.unit.series.values() if series.values]
    kinds = [*([("csv", "CSV"), ("xlsx", "Excel")] if listed else []), ("zip", _("The whole pack"))]
    downloads = [link_button(words, context.link(f"data/export.{kind}"), download="") for kind, words in kinds]
    content = [
        html.Div(
            [html.H2(_("Every series")), side_by_side([html.Span(_("Download:")), downloads])],
            className="page-head",
        ),
        html.Div([_series(context, series) for series in listed], className="series-list long"),
        needs_demo(_, Message("This area has no real series yet.")) if scenario.stands_in else None,
    ]
    return [text_card(content), None if context.demo_on else figures_card(context), _site_card(context)]


def _site_card(context: StockContext) -> Content:
    if not context.is_owner:
        return None
    _ = context.translator
    about = _(
        "Every public stock’s main pages, in both languages, for a web host, a shared drive or a USB stick. Unzip it, "
        "and open index.html. It takes a few seconds to make."
    )
    content = [
        html.H2(_("A site that needs no server")),
        html.P(about),
        caution(_("This stock is private, so it is left out.")) if context.private else None,
        side_by_side(link_button(_("Download the site"), context.urls.to("site.zip"), download="")),
    ]
    return text_card(content, id="site-download")


def _series(context: StockContext, series: Series) -> Content:
    _ = context.translator
    span = "–".join(dict.fromkeys(map(str, (min(series.values), max(series.values)))))
    summary = html.Summary(
        [html.Span(_(series.name)), html.Span([span, " ", provenance_badge(_, series.provenance)], className="small")]
    )
    content = [
        summary,
        small_print(_(series.entry.meaning)),
        table(context.write, series_table([series]), _(series.name)),
    ]
    return html.Details(content, id=f"series-{series.id}")


def _read_frame(context: StockContext) -> StockContext:
    """What the last request did leaves the address, so that a link does not repeat it."""
    if not context.is_owner:
        return context
    for name in (CONFLICTED, DONE):
        context = context.reading(name, lambda _name, text: text)
    return replace(context, query=context.query.without((CONFLICTED, DONE)))


def _report(context: StockContext, stock: Stock) -> Content:
    """What the last request did."""
    _ = context.translator
    if context.setting(CONFLICTED, ""):
        return forms.refusal(context, InputError(CONFLICT))
    if not (done := context.setting(DONE, "")):
        return None
    words = html.Strong(_("Undone.") if done == "undo" else _("Saved."))
    sandbox = link_button(_("Try the sandbox"), context.link("sandbox"), "primary")
    return html.Div(
        [words, outcome(_, stock, context.unit.id), sandbox],
        className="notice saved row zone-table",
        role="status",
        id="done",
    )


def _saved(context: StockContext, stock: Stock) -> Content:
    _ = context.translator
    changes = context.saved_changes
    rows = []
    if (token := context.query.given.get(REFIT)) and not context.stock.is_demo:
        words = html.P(_("Your refit is private to this browser until you save it to the stock."))
        rows.append(
            forms.posting(
                context,
                context.link("data/draft", {REFIT: None}),
                [words, forms.submit(_("Preview"))],
                {"kind": REFIT, REFIT: token},
                className="page-head",
            )
        )
    if not changes.empty:
        years = year_spans(value.year for value in changes.values)
        what = (
            *([Message("figures for {years}", years=years)] if years else []),
            *([Message("reference points")] if changes.points or changes.removal_reference else []),
            *(Message("the rule “{name}”", name=rule.name) for rule in changes.rules),
        )
        words = html.P(
            _(
                "Saved over the pack: {names}. The last save was at {time} UTC.",
                names=what,
                time=changes.saved[:16].replace("T", " "),
            )
        )
        rows.append(
            forms.posting(
                context,
                context.link("data/undo"),
                [words, forms.submit(_("Undo the last save"), primary=False)],
                {"state": state_of(stock)},
                className="page-head",
            )
        )
    return text_card(rows, id="saved") if rows else None


PAGE = Page("data", Message("Data"), frame, region, read_frame=_read_frame)
