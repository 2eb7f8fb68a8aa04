"""Finds the page that an address names."""

import re
from collections.abc import Iterable

from pafdash.advice.catalogue import Catalogue, DataDir
from pafdash.advice.scenario import read_scenario
from pafdash.assessment.refit import REFIT
from pafdash.jobs.runner import UnavailableError
from pafdash.locale import translator
from pafdash.messages import InputError, Message, NotFoundError, excerpt
from pafdash.packs.stock import Stock
from pafdash.rules.parameters import EDIT_PREFIX, HELD, Parameters
from pafdash.views.pages import PAGES, PLAIN_PAGES
from pafdash.views.urls import Urls
from pafdash.views.visit import WORKBENCH, ErrorPage, StockVisit, Visit
from pafdash.web import access
from pafdash.web.minutes import held_data
from pafdash.web.session import Session


def read_visit(
    path: str, query: Iterable[tuple[str, str]], browser_language: str, prefix: str, data_dir: DataDir
) -> Visit:
    parameters = Parameters(query, lenient=True)
    chosen = parameters.take("lang", lambda text: translator(text.strip().lower()).language, None)
    path = path.strip("/")
    catalogue = access.catalogue(data_dir)
    common = (
        path,
        translator(chosen or browser_language),
        Urls(prefix, chosen),
        catalogue,
        parameters,
        desk := Session(),
    )
    if path in PLAIN_PAGES:
        for name in [name for name in parameters.unread if not (path and name.startswith(EDIT_PREFIX))]:
            parameters.refuse(InputError(Message("Unknown input “{name}”.", name=excerpt(name))), name)
        return Visit(*common)
    match = re.fullmatch(r"stock/([^/]+)/?([^/]*)", path, re.IGNORECASE)
    if not match or (page := PAGES.get(match[2].lower())) is None:
        return ErrorPage(*common, Message("There is no page at “{path}”.", path=excerpt(f"/{path}", 80)), 404)
    try:
        if not page.offered(stock := catalogue.stock(match[1])):
            raise NotFoundError(Message("This stock’s framework has no such page: {page}.", page=page.title))
        stock = stock if page.slug == WORKBENCH else with_refit(as_held(stock, parameters, catalogue), parameters, desk)
        return StockVisit(*common, read_scenario(stock, parameters, page.years, other_rule=page.rule), page)
    except InputError as error:
        return ErrorPage(*common, error.message, status_of(error))


def as_held(stock: Stock, parameters: Parameters, catalogue: Catalogue) -> Stock:
    return parameters.take(HELD, lambda key: held_data(catalogue, stock.id, key).stock, stock)


def with_refit(stock: Stock, parameters: Parameters, desk: Session) -> Stock:
    def read(token: str) -> Stock:
        refit = desk.refit(token)
        if refit is None or not refit.suits(stock):
            raise InputError(
                Message("This link uses a refit that this browser does not have, so it cannot show the same numbers.")
            )
        return refit.apply(stock)

    return parameters.take(REFIT, read, stock)


def status_of(error: InputError) -> int:
    statuses = {access.ForbiddenError: 403, NotFoundError: 404, access.TooManyError: 429, UnavailableError: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 400)
