"""Who may change data: whoever has the server's secret key. No network address counts, since a proxy hides them all."""

import hmac
import os
import secrets
from contextlib import suppress
from urllib.parse import quote, urlencode

from flask import redirect, request
from werkzeug.wrappers import Response as BaseResponse

from pafdash.io.saving import create_file
from pafdash.jobs.store import open_store
from pafdash.messages import InputError, Message

SECRET_VARIABLE, KEY, FORM_FIELD = "PAFDASH_SECRET", "access-key", "form-key"
SHORTEST_SECRET = 16
NEEDS_KEY = Message("This needs the access key. Open the link that pafdash printed when it started.")
_COOKIE, _COOKIE_SECONDS = "pafdash_access", 90 * 24 * 3600


class ForbiddenError(InputError):
    """The request lacks the right to what it asks."""


def secret() -> str:
    """The host's own, or else one that is made once and kept, so that it outlasts a restart."""
    if given := os.environ.get(SECRET_VARIABLE):
        if len(given) < SHORTEST_SECRET:
            raise InputError(
                Message("{name} must be at least {count} characters long.", name=SECRET_VARIABLE, count=SHORTEST_SECRET)
            )
        return given
    path = open_store().folder / "secret"
    if not path.exists():
        with suppress(FileExistsError):
            create_file(path, secrets.token_urlsafe(18).encode())
    return path.read_text(encoding="ascii", errors="replace")


def owner_link(url: str) -> str:
    return f"{url}{'&' if '?' in url else '?'}{urlencode({KEY: secret()})}"


def is_owner() -> bool:
    return _COOKIE in request.cookies and _equal(request.cookies[_COOKIE], _signed("cookie"))


def form_key() -> str:
    """Goes in the owner's forms. Another site can make a browser post with its cookies, but cannot read this."""
    return _signed("form")


def require_owner() -> None:
    if not (
        is_owner() and _equal(request.headers.get("X-Pafdash-Key") or request.form.get(FORM_FIELD, ""), form_key())
    ):
        raise ForbiddenError(NEEDS_KEY)


def take_key() -> BaseResponse | None:
    """Turns a key in the address into a cookie, and takes it out of the address, which may be on a projector."""
    if KEY not in request.args:
        return None
    if not _equal(request.args[KEY].strip(), secret()):
        raise ForbiddenError(Message("That is not this server’s access key."))
    query = urlencode([(name, value) for name, value in request.args.items(multi=True) if name != KEY])
    response = redirect(
        f"{request.script_root}/{quote(request.path.lstrip('/'))}" + (f"?{query}" if query else ""), 303
    )
    response.set_cookie(
        _COOKIE, _signed("cookie"), _COOKIE_SECONDS, httponly=True, samesite="Lax", secure=request.is_secure
    )
    response.headers["Cache-Control"] = "no-store"
    return response


def _signed(purpose: str) -> str:
    return hmac.new(secret().encode(), purpose.encode(), "sha256").hexdigest()


def _equal(given: str, wanted: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), wanted.encode(errors="replace"))
