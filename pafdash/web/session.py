"""What belongs to one browser: its uploads, refits and drafts. It is known by a random cookie, and shown to no other.

A request that calls nothing here touches no store and sets no cookie.
"""

import re
import secrets
from functools import cache

from flask import Response, g, request

from pafdash.assessment.refit import Refit
from pafdash.assessment.rerun import Rerun
from pafdash.assessment.uploads import Upload
from pafdash.jobs.fitting import make_runner
from pafdash.jobs.runner import Runner
from pafdash.messages import InputError, Message
from pafdash.packs.stock import Stock
from pafdash.store.store import NOT_SAVED, open_store
from pafdash.web import access

_COOKIE = "pafdash_browser"
_COOKIE_SECONDS = 30 * 24 * 3600
_NO_REFIT = Message(
    "This link uses a refit that this browser does not have, or that has expired, so it cannot show the same numbers."
)
_runner = cache(make_runner)  # one for each store


def browser() -> str:
    """Its name. One that has none is given one with the reply."""
    given = request.cookies.get(_COOKIE, "")
    return str(g.setdefault("browser", given if re.fullmatch(r"[0-9a-f]{32}", given) else secrets.token_hex(16)))


def runner() -> Runner:
    return _runner(open_store())


def find_upload(table: str, token: str) -> Upload | None:
    found = recall(f"upload/{table}/{token}")
    return found if isinstance(found, Upload) else None


def keep_upload(table: str, upload: Upload) -> None:
    keep(f"upload/{table}/{upload.token}", upload)


def open_refit(stock: Stock, token: str) -> Refit | Rerun:
    """Raises `InputError` unless this browser still has it, and it suits the stock."""
    found = recall(f"refit/{token}")
    if not (isinstance(found, Refit | Rerun) and found.suits(stock)):
        raise InputError(_NO_REFIT)
    return found


def keep_refit(refit: Refit | Rerun) -> None:
    keep(f"refit/{refit.token}", refit)


def recall(name: str) -> object:
    """None for an entry that has expired, or that another version of pafdash wrote."""
    return open_store().recall(browser(), name)


def keep(name: str, value: object) -> None:
    if not open_store().remember(browser(), name, value, guest=not access.is_owner()):
        raise InputError(NOT_SAVED)


def name_browser(response: Response) -> Response:
    """Give a cookie to a browser whose session was used, and keep such a response out of shared caches."""
    if "browser" in g:
        access.give_cookie(response, _COOKIE, g.browser, _COOKIE_SECONDS)
        response.headers["Cache-Control"] = "private, no-cache"
    return response
