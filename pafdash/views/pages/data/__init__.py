"""The Data page: every figure behind the stock with its source, and the way to add this year's."""

from dataclasses import replace

from dash import html

from pafdash.advice.status import newly_saved_year
from pafdash.assessment.refit import REFIT
from pafdash.editing.proposal import UNCONFIRMED
from pafdash.messages import InputError, Message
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
from pafdash.views.pages.data.effects import outcome
from pafdash.views.pages.data.entry import entry_cards
from pafdash.views.pages.data.history import history_card, step_card
from pafdash.views.pages.data.outlook import outlook_card
from pafdash.views.pages.data.preview import preview_card
from pafdash.views.pages.data.upkeep import upkeep_card
from pafdash.views.pages.status.published import figures_card

DONE = f"{EDIT_PREFIX}done"
CONFLICTED = f"{EDIT_PREFIX}conflict"
NOT_TICKED = "unconfirmed"  # a value of CONFLICTED
_DONE_WORDS = {"save": Message("Saved."), "undo": Message("Undone."), "redo": Message("Redone.")}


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
        _step(context),
        _unsaved_refit(context),
        history_card(context),
        entry_cards(context, review.draft if review else None),
        outlook_card(context, review.draft if review else None),
        upkeep_card(context, review.draft if review else None),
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
    """What the last request did. It names the version that it made, so that an old page claims nothing."""
    _ = context.translator
    if refused := context.setting(CONFLICTED, ""):
        return forms.refusal(context, InputError(UNCONFIRMED if refused == NOT_TICKED else CONFLICT))
    action, _dash, version = context.setting(DONE, "").partition("-")
    if action not in _DONE_WORDS or version != str(stock.version):
        return None
    sandbox = link_button(
        _("Try the sandbox"), context.link("sandbox", {"year": newly_saved_year(stock, context.unit.id)}), "primary"
    )
    return html.Div(
        [html.Strong(_(_DONE_WORDS[action])), outcome(_, stock, context.unit.id), sandbox],
        className="notice saved row zone-table",
        role="status",
        id="done",
    )


def _step(context: StockContext) -> Content:
    if isinstance(context.step, InputError):
        return html.P(context.translator(context.step.message), className="notice")
    return step_card(context, *context.step) if context.step and not context.review else None


def _unsaved_refit(context: StockContext) -> Content:
    _ = context.translator
    token = context.query.given.get(REFIT)
    if not token or context.stock.is_demo:
        return None
    content = [
        html.P(_("Your refit is private to this browser until you save it to the stock.")),
        forms.submit(_("Preview")),
    ]
    action = context.link("data/draft", {REFIT: None})
    return forms.posting(context, action, content, {"kind": REFIT, REFIT: token}, className="card page-head")


PAGE = Page("data", Message("Data"), frame, region, read_frame=_read_frame)
