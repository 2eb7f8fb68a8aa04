"""The static site: the pages that need no server, as plain files in both languages, drawn by the server's own views."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from dash import html

from pafdash.advice.catalogue import Catalogue
from pafdash.advice.publishing import is_private, public_part
from pafdash.advice.scenario import STALE_LINK
from pafdash.exports.contexts import assets, plain_context, stock_context, stylesheet
from pafdash.exports.site_links import PAGES_FOLDER, Links, Place, without_server
from pafdash.locale import LANGUAGES
from pafdash.messages import InputError, Message
from pafdash.views.context import OWN_SCRIPT, PLOTLY_SCRIPT, PageContext, StockContext
from pafdash.views.document import html_page, page_parts, page_settings
from pafdash.views.markup import Content, Native, to_html
from pafdash.views.pages import PAGES, guide

INDEX = "index.html"
UNUSED_STYLES = ("slides", "takeaway")  # every page holds its own copy of the rest
# Until the scripts have read a link's scenario, the page holds other numbers than the link's.
_HIDE_UNREAD = '<script>if (location.search) document.documentElement.classList.add("unread")</script>'


@dataclass(frozen=True)
class StaticSite:
    files: dict[str, bytes]  # by path, with the scripts first and the index last
    stocks: tuple[str, ...]
    warnings: tuple[Message, ...]


def static_site(catalogue: Catalogue, stock_ids: Sequence[str] = (), language: str = LANGUAGES[0]) -> StaticSite:
    """The stocks that are named, or else the public ones. `language` is that of the first page."""
    if stock_ids:
        stocks = {stock.id: stock for stock in map(catalogue.stock, stock_ids)}
        warnings = [
            Message("“{name}” is private, but anyone who gets this site can read its figures.", name=name)
            for name in stocks
            if is_private(catalogue, name)
        ]
    else:
        public = public_part(catalogue)
        stocks = dict(public.stocks)
        warnings = [
            Message("“{name}” is left out, since it cannot be opened. {problem}", name=name, problem=problem)
            for name, problem in public.broken.items()
        ]
    if not stocks:
        raise InputError(Message("No stock is public, so there is nothing to put in a site."))
    shown = replace(catalogue, stocks=stocks, broken={})
    places = frozenset(_places(shown))
    files = {f"{PAGES_FOLDER}{_script_file(name)}": content for name, content in assets().scripts.items()}
    files[f"{PAGES_FOLDER}{_styles_file()}"] = stylesheet(without=UNUSED_STYLES).encode()
    for place in sorted(places):
        files[f"{PAGES_FOLDER}{place.file}"] = _page(Links(shown, places, place))
    files[INDEX] = _page(Links(shown, places, Place(language), PAGES_FOLDER))
    return StaticSite(files, tuple(stocks), tuple(warnings))


def _places(catalogue: Catalogue) -> Iterator[Place]:
    for language in LANGUAGES:
        yield Place(language)
        yield Place(language, guide.PATH)
        for stock in catalogue.stocks.values():
            for page in PAGES.values():
                if not (page.on_site and page.offered(stock)):
                    continue
                rules = stock.manifest.rules if page.on_site == "by rule" else [""]
                for unit in stock.units.values():
                    yield from (Place(language, page.slug, stock.id, unit.id or "", rule) for rule in rules)


def _script_file(name: str) -> str:
    """With its version, so that no browser runs an old script under a new page."""
    return f"{name.removesuffix('.js')}.{assets().versions[name]}.js"


def _context(links: Links, region: bool = False) -> PageContext:
    place = links.place
    if not place.stock:
        context = plain_context(links.catalogue, place.slug, place.language)
    else:
        query = [(name, value) for name, value in (("unit", place.unit), ("rule", place.rule)) if value]
        stock = links.catalogue.stock(place.stock)
        context = stock_context(links.catalogue, stock, query, place.language, place.slug, region=region)
    return replace(context, has_server=False, guide_dismissed=True)


def _page(links: Links) -> bytes:
    context = _context(links)
    parts = page_parts(context)
    filled = _context(links, region=True)
    region = filled.page.region(filled) if isinstance(filled, StockContext) else None
    content = [
        _address_notices(context),
        parts.content,
        region and html.Div(region, id="region"),
        _settings(links, context),
    ]
    main = Native("main", content, id="main", className=parts.classes, tabindex=-1)
    settings = page_settings(context) | {"region": False, "plotly": links.folder + _script_file(PLOTLY_SCRIPT)}
    script = Native("script", src=links.folder + _script_file(OWN_SCRIPT), data_page=json.dumps(settings))
    body = without_server([parts.header, main, parts.footer], links)
    styled = replace(context.assets, stylesheet=_styles(links))
    return html_page(context.translator, styled, parts.title, _HIDE_UNREAD + to_html([body, script])).encode()


def _styles(links: Links) -> str:
    """Inside a page where a visitor lands, so as not to hold back its first paint. Other rules' pages share a file."""
    place = links.place
    is_another_rule = place.rule != links.resolved(place.slug, place.stock, {}).rule
    return f'@import "{_styles_file()}";' if is_another_rule else stylesheet(without=UNUSED_STYLES)


def _styles_file() -> str:
    return f"pafdash.{hashlib.sha256(stylesheet(without=UNUSED_STYLES).encode()).hexdigest()[:12]}.css"


def _address_notices(context: PageContext) -> Content:
    """`assets/site.js` shows these when they apply."""
    _ = context.translator
    ignored = [html.Strong(_("Part of this page’s address was ignored.")), " ", html.Code()]
    return [
        html.Div(words, id=name, className="notice", role="status", hidden=True)
        for name, words in (("site-ignored", ignored), ("site-stale", _(STALE_LINK)))
    ]


def _settings(links: Links, context: PageContext) -> Content:
    scenario = context.scenario if isinstance(context, StockContext) else None
    settings = {
        "own": links.place.choices,
        "defaults": links.resolved(links.place.slug, links.place.stock, {}).choices,
        "files": links.siblings(),
        "year": scenario and scenario.year,
        "digests": [scenario.stock.digest, scenario.link_digest] if scenario else [],
    }
    return Native("div", id="site", hidden=True, data_site=json.dumps(settings))
