"""Builds a page's context, which takes the clock and the bundled files. `web` adds what only a server knows."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache
from importlib.resources import files

from pafdash.advice.catalogue import Catalogue
from pafdash.advice.query import query_from
from pafdash.advice.scenario import read_scenario
from pafdash.assessment.uploads import FindUpload, read_fit
from pafdash.locale import translator
from pafdash.packs.stock import Stock
from pafdash.paths import bundled
from pafdash.rules.parameters import Parameters
from pafdash.views.context import (
    FEW_STOCKS,
    OWN_SCRIPT,
    PLOTLY_SCRIPT,
    WORKBENCH,
    Assets,
    Page,
    PageContext,
    StockContext,
    WorkbenchState,
)
from pafdash.views.pages import PAGES
from pafdash.views.style import css_variables

# In the order in which they need each other.
PLOTTING_SCRIPTS = "lettering ink placer plotting"
_SCRIPTS = (
    "numbers graph site address scenario taps region terms typing fields forms previews "
    f"{PLOTTING_SCRIPTS} sketch export figure takeaway"
)
_PAGE_SCRIPTS = (
    "search bindings control curve share panels sandbox loop plans outlook "
    "rules_plot rules rule_form workbench requests minuting room present"
)


def stock_context(
    catalogue: Catalogue,
    stock: Stock,
    query: Iterable[tuple[str, str]],
    language: str,
    slug: str = "",
    *,
    region: bool = False,
    page_settings: bool = True,
) -> StockContext:
    """The context in which a visitor sees a page's frame, or its region. A bad scenario raises `InputError`.

    Without `page_settings`, a parameter that only arranges a page is a mistake, as it is in a command.
    """
    plain = plain_context(catalogue, f"stock/{stock.id}/{slug}".rstrip("/"), language)
    context = with_stock(plain, stock, PAGES[slug], Parameters(query), page_settings=page_settings)
    read = context.page.read_region if region else context.page.read_frame
    return read(context)


def plain_context(catalogue: Catalogue, path: str, language: str) -> PageContext:
    """The context in which a visitor sees a page that is about no one stock."""
    if catalogue.has_at_most(FEW_STOCKS):  # the header then lists them
        catalogue.preload(catalogue.stocks)
    return PageContext(
        path=path, translator=translator(language), catalogue=catalogue, today=date.today(), assets=assets()
    )


def with_stock(
    plain: PageContext,
    stock: Stock,
    page: Page,
    parameters: Parameters,
    find_upload: FindUpload = lambda _table, _token: None,
    page_settings: bool = True,
) -> StockContext:
    """Read the rest of an address: the scenario, and on the Workbench the fit."""
    scenario = read_scenario(stock, parameters, page.years, page_settings, page.rule, plain.today.year)
    workbench = WorkbenchState(*read_fit(stock, parameters, find_upload)) if page.slug == WORKBENCH else None
    plain = replace(plain, query=query_from(parameters, scenario.rule))
    return StockContext(**vars(plain), scenario=scenario, page=page, workbench=workbench)


@cache
def assets() -> Assets:
    """The scripts joined into one, and the styles, which go inside each page so as not to hold back its first paint."""
    folder = bundled("assets")
    own = [(folder / f"{name}.js").read_bytes() for name in f"{_SCRIPTS} {_PAGE_SCRIPTS}".split()]
    scripts = {
        OWN_SCRIPT: b"\n".join([b'"use strict";\nwindow.pafdash = {};', *own]),
        PLOTLY_SCRIPT: files("plotly").joinpath("package_data", PLOTLY_SCRIPT).read_bytes(),
    }
    versions = {name: hashlib.sha256(content).hexdigest()[:12] for name, content in scripts.items()}
    return Assets(stylesheet(), scripts, versions)


@cache
def stylesheet(without: tuple[str, ...] = ()) -> str:
    sheets = [sheet for sheet in sorted(bundled("assets").glob("*.css")) if sheet.stem not in without]
    return "\n".join([css_variables(), *(sheet.read_text(encoding="utf-8") for sheet in sheets)])
