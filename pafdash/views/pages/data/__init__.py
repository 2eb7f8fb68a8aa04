"""The Data page: every figure behind the stock with its source, and the way to add this year's."""

from dash import html

from pafdash.assessment.refit import REFIT
from pafdash.editing.proposal import state_of
from pafdash.messages import InputError, Message, year_spans
from pafdash.packs.changes import CONFLICT, History
from pafdash.packs.stock import Series, Stock
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.views.components import forms
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.demo import needs_demo
from pafdash.views.components.table import table
from pafdash.views.figures.status import series_table
from pafdash.views.markup import Content
from pafdash.views.pages.data.drafts import open_draft
from pafdash.views.pages.data.entry import entry_cards
from pafdash.views.pages.data.preview import outcome, preview_card
from pafdash.views.pages.data.review import Review, review, saved_stock
from pafdash.views.pages.status.published import figures_card
from pafdash.views.visit import Page, StockVisit
from pafdash.web import access

DONE = f"{EDIT_PREFIX}done"
CONFLICTED = f"{EDIT_PREFIX}conflict"


def frame(visit: StockVisit) -> Content:
    _ = visit.translator
    stock = saved_stock(visit)
    years = stock.complete_years(stock.units[visit.scenario.unit.id])
    headline = _("The figures run to {year}.", year=years[-1]) if years else _("This stock has no real series yet.")
    lead = html.Div(
        [html.H1(headline), html.A(_("Make a new stock"), href=visit.urls.to("new-stock"), className="button")],
        className="page-head",
    )
    if not access.is_owner():
        return [lead, forms.sign_in(_, visit.link("data"), visit.parameters.accepted)]
    try:
        draft = open_draft(visit)
        found = draft and review(visit, draft)
    except InputError as error:
        draft = None
        found = Review(error=error)
    return [
        lead,
        _report(visit, stock),
        found and preview_card(visit, found),
        _saved(visit, stock),
        entry_cards(visit, stock, draft),
    ]


def region(visit: StockVisit) -> Content:
    _ = visit.translator
    scenario = visit.scenario
    listed = [] if scenario.stands_in else [series for series in scenario.unit.series.values() if series.values]
    kinds = [*([("csv", "CSV"), ("xlsx", "Excel")] if listed else []), ("zip", _("The whole pack"))]
    downloads = [
        html.A(words, href=visit.link(f"data/export.{kind}"), className="button", download="") for kind, words in kinds
    ]
    content = [
        html.Div(
            [html.H2(_("Every series")), html.Div([html.Span(_("Download:")), downloads], className="row")],
            className="page-head",
        ),
        html.Div([_series(visit, series) for series in listed], className="series-list long"),
        needs_demo(_, Message("This area has no real series yet.")) if scenario.stands_in else None,
    ]
    return [html.Section(content, className="card prose"), None if visit.demo_on else figures_card(visit)]


def _series(visit: StockVisit, series: Series) -> Content:
    _ = visit.translator
    span = "–".join(dict.fromkeys(map(str, (min(series.values), max(series.values)))))
    summary = html.Summary(
        [html.Span(_(series.name)), html.Span([span, " ", provenance_badge(_, series.provenance)], className="small")]
    )
    content = [
        summary,
        html.P(_(series.entry.meaning), className="small"),
        table(visit.write, series_table([series]), _(series.name)),
    ]
    return html.Details(content, id=f"series-{series.id}")


def _report(visit: StockVisit, stock: Stock) -> Content:
    """What the last request did. It leaves the address, so that a link does not repeat it."""
    _ = visit.translator
    given = visit.parameters.accepted
    if given.pop(CONFLICTED, None):
        return forms.refusal(_, InputError(CONFLICT))
    if (done := given.pop(DONE, None)) is None:
        return None
    words = html.Strong(_("Undone.") if done == "undo" else _("Saved."))
    sandbox = html.A(_("Try the sandbox"), href=visit.link("sandbox"), className="button primary")
    return html.Div(
        [words, outcome(_, stock, visit.scenario.unit.id), sandbox],
        className="notice saved row zone-table",
        role="status",
        id="done",
    )


def _saved(visit: StockVisit, stock: Stock) -> Content:
    _ = visit.translator
    changes = History(visit.catalogue.data_folder, stock.id).read(stock.version)
    rows = []
    if (token := visit.parameters.accepted.get(REFIT)) and not visit.scenario.stock.is_demo:
        words = html.P(_("Your refit is private to this browser until you save it to the stock."))
        rows.append(
            forms.posting(
                visit.link("data/draft", {REFIT: None}),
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
                visit.link("data/undo"),
                [words, forms.submit(_("Undo the last save"), primary=False)],
                {"state": state_of(stock)},
                className="page-head",
            )
        )
    return html.Section(rows, className="card prose", id="saved") if rows else None


PAGE = Page("data", Message("Data"), frame, region)
