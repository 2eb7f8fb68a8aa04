"""Reads an address into the context of the page that it names."""

import re
from dataclasses import replace
from functools import partial
from urllib.parse import parse_qsl

from flask import current_app, request

from pafdash.advice.catalogue import Catalogue
from pafdash.advice.publishing import is_private
from pafdash.advice.query import PageSetting, query_from
from pafdash.assessment.refit import REFIT, Refit
from pafdash.assessment.rerun import Rerun
from pafdash.exports.contexts import plain_context, with_stock
from pafdash.locale import LANGUAGES, translator
from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message, NotFoundError, UnavailableError, excerpt
from pafdash.packs.stock import Stock
from pafdash.rules.parameters import EDIT_PREFIX, HELD, Parameters
from pafdash.views.context import WORKBENCH, ErrorContext, PageContext, StockContext
from pafdash.views.pages import PAGES, PLAIN_PAGES, guide
from pafdash.views.urls import Urls
from pafdash.web import access, room, session
from pafdash.web.records import held_data


def read_context(path: str, query: str | None = None) -> PageContext:
    """By default with the request's own query. What only some pages need is left to `pafdash.web.loading`."""
    if query is None:
        query = request.query_string.decode(errors="replace")
    parameters = Parameters(parse_qsl(query, keep_blank_values=True), lenient=True)
    chosen = parameters.take(PageSetting.LANG, lambda text: translator(text.strip().lower()).language, None)
    plain = replace(
        plain_context(catalogue(), path.strip("/"), chosen or browser_language()),
        urls=Urls(current_app.config["PREFIX"], chosen),
        form_key=access.form_key() if access.is_owner() else "",
        guide_dismissed=guide.DISMISSED in request.cookies,
        room_open=room.is_open(),
        origin=request.host_url,
        shared_origin=room.shared_origin(),
    )
    try:
        return _plain_page(plain, parameters) if plain.path in PLAIN_PAGES else _stock_page(plain, parameters)
    except InputError as error:
        plain = replace(plain, query=query_from(parameters))
        return ErrorContext(**vars(plain), problem=error.message, status=status_of(error))


def exact_context(path: str, query: str | None = None) -> PageContext:
    """For a request that acts on a page's address, and so must not carry on past any part of it."""
    context = read_context(path, query)
    if isinstance(context, ErrorContext):
        raise (NotFoundError if context.status == 404 else InputError)(context.problem)
    if context.query.problems:
        raise InputError(context.query.problems[0])
    return context


def exact_stock_context(stock_id: str, slug: str, query: str | None = None) -> StockContext:
    context = exact_context(f"stock/{stock_id}/{slug}", query)
    assert isinstance(context, StockContext)
    return context


def catalogue() -> Catalogue:
    """The stocks that this request may know of."""
    return access.catalogue(current_app.config["DATA_DIR"])


def read_data(
    stock: Stock, parameters: Parameters, known: Catalogue
) -> tuple[Stock, Snapshot | None, Refit | Rerun | None]:
    """The stock as an address names it, with the meeting's data and the refit that make it so."""
    held = parameters.take(HELD, partial(held_data, known, stock.id), None)
    stock = held.stock if held else stock
    refit = parameters.take(REFIT, partial(session.open_refit, stock), None)
    try:
        return refit.apply(stock) if refit else stock, held, refit
    except InputError as error:
        parameters.refuse(error, REFIT)
        return stock, held, None


def browser_language() -> str:
    """The first of the browser's languages that we have, whatever its country."""
    wanted = (tag[:2].lower() for tag, quality in request.accept_languages if quality > 0)
    return next((language for language in wanted if language in LANGUAGES), LANGUAGES[0])


def status_of(error: InputError) -> int:
    statuses = {access.ForbiddenError: 403, NotFoundError: 404, access.TooManyError: 429, UnavailableError: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 400)


def _plain_page(plain: PageContext, parameters: Parameters) -> PageContext:
    for name in list(parameters.unread):
        if not (plain.path and name.startswith(EDIT_PREFIX)):
            parameters.refuse(InputError(Message("Unknown input “{name}”.", name=excerpt(name))), name)
    return replace(plain, query=query_from(parameters))


def _stock_page(plain: PageContext, parameters: Parameters) -> StockContext:
    match = re.fullmatch(r"stock/([^/]+)/?([^/]*)", plain.path, re.IGNORECASE)
    if not match or match[2].lower() not in PAGES:
        raise NotFoundError(Message("There is no page at “{path}”.", path=excerpt(f"/{plain.path}", 80)))
    page = PAGES[match[2].lower()]
    stock = plain.catalogue.stock(match[1])
    if not page.offered(stock):
        raise NotFoundError(Message("This stock’s framework has no such page: {page}.", page=page.title))
    held = refit = None
    if page.slug != WORKBENCH:  # a fit starts from the saved data
        stock, held, refit = read_data(stock, parameters, plain.catalogue)
    context = with_stock(plain, stock, page, parameters, session.find_upload)
    private = plain.is_owner and is_private(plain.catalogue, stock.id)  # a visitor's catalogue has no private stock
    return replace(context, private=private, held=held, refit=refit)
