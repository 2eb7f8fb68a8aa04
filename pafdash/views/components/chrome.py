"""The header, tabs and footer around every page."""

from collections.abc import Iterable, Sequence

from dash import html

from pafdash.advice.wording import DISCLAIMER, caveats_of
from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.version import __version__
from pafdash.views.components.demo import demo_switch
from pafdash.views.components.fields import select
from pafdash.views.components.layout import button
from pafdash.views.context import FEW_STOCKS, Page, PageContext, StockContext
from pafdash.views.markup import Content, Native, attrs

_TABS_ON_A_PHONE = 3
_OTHER_LANGUAGE = {"en": ("fr", "Français"), "fr": ("en", "English")}


def header(context: PageContext, pages: Iterable[Page]) -> Content:
    _ = context.translator
    bar = [
        _home_link(context),
        html.Nav(_stock_links(context), className="stocks", **attrs(aria_label=_("Stocks"))),
        _language_link(context),
    ]
    skip = html.A(_("Skip to the content"), href="#main", className="skip")
    return html.Header(
        [
            skip,
            html.Div(bar, className="bar"),
            _page_tabs(context, pages) if isinstance(context, StockContext) else None,
        ]
    )


def tabs(_: Translator, items: Sequence[Content], label: str, after: Content = None) -> Content:
    """A row of links or buttons. On a phone, those past the first three go under "More"."""
    first = items[:_TABS_ON_A_PHONE]
    rest = items[_TABS_ON_A_PHONE:]
    more = button(_("More"), className="more", aria_expanded="false", data_more="")
    overflow = [more, html.Div(list(rest), className="overflow")] if rest else None
    return Native("nav", [first, overflow, after], className="tabs", aria_label=label)


def footer(context: PageContext) -> Content:
    _ = context.translator
    caveats = caveats_of(context.scenario) if isinstance(context, StockContext) else ()
    translated = _("The French text is model-translated.") if _.language == "fr" else ""
    closing = " ".join([_(DISCLAIMER), translated, _("Version {version}.", version=__version__)])
    guide = html.A(_("Guide and glossary"), href=context.urls.to("guide"))
    return html.Footer([*(html.P(_(caveat)) for caveat in caveats), _vintage(context), html.P(closing), guide])


def _vintage(context: PageContext) -> Content:
    """A static site says when it was made, and from which data."""
    if context.has_server:
        return None
    _ = context.translator
    stocks = [context.saved_stock] if isinstance(context, StockContext) else context.catalogue.stocks.values()
    data = tuple(Message("{value} ({term})", value=stock.manifest.short_name, term=stock.digest) for stock in stocks)
    words = _(
        "This copy was made on {day}, and does not follow later changes. Its data, with their digests: {data}.",
        day=context.today.isoformat(),
        data=data,
    )
    return html.P(words, id="vintage")


def data_age(context: PageContext, year: int, surveyed: bool = True) -> Message:
    age = context.today.year - year
    if not surveyed:
        return (
            Message("These figures are {age} years old.", age=age) if age > 1 else Message("These figures are recent.")
        )
    if age > 1:
        return Message("The {year} survey is {age} years old.", year=year, age=age)
    if age == 1:
        return Message("The {year} survey is last year’s.", year=year)
    return Message("The {year} survey is recent.", year=year)


def _home_link(context: PageContext) -> Content:
    """A phone's bar has no room for other stocks, so on a stock's page this says that it leads to them."""
    _ = context.translator
    words: Content = "pafdash"
    if isinstance(context, StockContext):
        words = [html.Span(words, className="wide"), html.Span(_("Stocks"), className="narrow back")]
    return html.A(words, href=context.urls.to(""), className="brand")


def _stock_links(context: PageContext) -> list[Content]:
    """Every stock while they fit in the bar. Past that, the one on this page and a way to the rest."""
    _ = context.translator
    current = context.stock.id if isinstance(context, StockContext) else ""
    all_fit = context.catalogue.has_at_most(FEW_STOCKS)
    links: list[Content] = [
        Native(
            "a",
            _(stock.manifest.short_name),
            href=context.urls.stock(stock.id),
            aria_current=stock.id == current and "true",
            data_resume="",
        )
        for stock in filter(None, map(context.catalogue.stocks.get, context.catalogue.stocks if all_fit else [current]))
    ]
    return links if all_fit else [*links, Native("a", _("All stocks"), href=context.urls.to(""))]


def _language_link(context: PageContext) -> Content:
    code, name = _OTHER_LANGUAGE[context.translator.language]
    href = context.here({"lang": code})
    words = [html.Span(name, className="wide"), html.Span(code.upper(), className="narrow")]
    return Native("a", words, href=href, id="language", lang=code, hreflang=code, aria_label=name)


def _page_tabs(context: StockContext, pages: Iterable[Page]) -> Content:
    _ = context.translator
    links = [
        Native(
            "a",
            _(page.title),
            href=context.link(page.slug),
            aria_current=page is context.page and "page",
            data_resume="",
        )
        for page in pages
        if page.offered(context.stock) and not page.full_screen and (context.has_server or page.on_site)
    ]
    units = {unit_id: unit.name for unit_id, unit in context.manifest.units.items()}
    chooser = select(_, "unit", Message("Area"), units, context.unit.id, reload=True) if units else None
    has_switch = context.offers_demo and context.page.has_demo and context.has_server
    switch = demo_switch(_, context.demo_on) if has_switch else None
    return tabs(_, links, _("Pages"), html.Div([switch, chooser], className="choosers") if switch or chooser else None)
