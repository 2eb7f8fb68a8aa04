"""The fits that a browser has started, noted so that any page of its Workbench can find them again."""

import json
from collections.abc import Iterator
from contextlib import suppress

from pafdash.advice.query import PageSetting
from pafdash.assessment.request import FitRequest
from pafdash.messages import UnavailableError
from pafdash.store.store import open_store
from pafdash.views.context import StartedFit, StockContext
from pafdash.web import session

_KEPT_SECONDS = 24 * 3600
_CANCELLED = ""  # in place of a fit's note


def note(context: StockContext, job: FitRequest) -> None:
    """`job` is the page's own fit, or the same by the other method."""
    assert context.workbench
    query = {name: text for name, text in context.query.given.items() if name != PageSetting.LANG}
    page_key = context.workbench.request.key
    page = {"stock": context.stock.id, "query": query, "estimator": job.name, "fit": page_key}
    forget(page_key)  # one line for the two methods
    open_store().notes.put(_group(), job.key, json.dumps(page), _KEPT_SECONDS)


def note_cancelled(key: str) -> None:
    """Another tab may be following it, and should not say that it was lost."""
    if key in _notes():
        open_store().notes.put(_group(), key, _CANCELLED, _KEPT_SECONDS)


def was_cancelled(key: str) -> bool:
    return _notes().get(key) == _CANCELLED


def forget(key: str) -> None:
    """Once the reader has seen its result, or why there is none."""
    if key in _notes():
        open_store().notes.remove(_group(), key)


def elsewhere(context: StockContext, shown: FitRequest) -> Iterator[StartedFit]:
    """Those that are under way, or that ended unseen, but for the one that the page's own form follows."""
    for key, text in _notes().items():
        if text == _CANCELLED:
            continue
        page = json.loads(text)
        stock = context.catalogue.stocks.get(page["stock"])  # it may since have been deleted, or hidden
        if stock is None or page["fit"] == shown.key:
            continue
        status = session.runner().status(key, session.browser())
        if status.state == "failed":
            forget(key)
        if status.state != "none":
            yield StartedFit(key, stock, page["estimator"], page["query"], status)


def _group() -> str:
    return f"started/{session.browser()}"


def _notes() -> dict[str, str]:
    with suppress(UnavailableError):  # the Workbench's pages open without their store
        return open_store().notes.read(_group())
    return {}
