"""Who may change data: whoever has the server's secret key. No network address counts, since a proxy hides them all."""

import hashlib
import hmac
import ipaddress
import time
from contextlib import suppress
from urllib.parse import quote, urlencode

from flask import redirect, request
from itsdangerous import BadSignature, Signer
from werkzeug.wrappers import Response as BaseResponse

from pafdash.advice.catalogue import Catalogue, DataDir, load_catalogue
from pafdash.advice.publishing import public_part
from pafdash.messages import InputError, Message
from pafdash.store.secret import host_secret
from pafdash.store.store import open_store
from pafdash.views.components.forms import FORM_FIELD, KEY

COOKIE = "pafdash_access"  # how a sign-in cookie's name starts
MOST_ATTEMPTS = 10
LOCK_MINUTES = 10
NEEDS_KEY = Message("This needs the access key. Open the link that pafdash printed when it started.")
_COOKIE_SECONDS = 90 * 24 * 3600


class ForbiddenError(InputError):
    """The request lacks the right to what it asks."""


class TooManyError(InputError):
    """The same client has asked too often."""


def secret() -> str:
    """The host's own, or else one that is made once and kept, so that it outlasts a restart."""
    return host_secret() or open_store().secret


def owner_link(url: str) -> str:
    """The address with the access key added, which signs in whoever opens it."""
    return f"{url}{'&' if '?' in url else '?'}{urlencode({KEY: secret()})}"


def is_owner() -> bool:
    """Whether this request has a sign-in cookie that was made with today's secret, and has not run out."""
    # With no such cookie the secret is not read: a visitor's reply must not use the store, or it is not replayed.
    return any(_is_current(value) for name, value in request.cookies.items() if name.startswith(COOKIE))


def cookie_name() -> str:
    """This installation's own. Cookies ignore ports, so two on one host would otherwise sign each other out."""
    return f"{COOKIE}_{_signer('name').get_signature('').decode()[:8]}"


def _is_current(cookie: str) -> bool:
    try:
        return time.time() < int(_signer("cookie").unsign(cookie))
    except BadSignature:
        return False


def form_key() -> str:
    """Goes in the owner's forms. Another site can make a browser post with its cookies, but cannot read this."""
    return _signer("form").get_signature("").decode()


def require_owner() -> None:
    """Raises `ForbiddenError` unless the request is signed in, and carries the `form_key`."""
    if not (is_owner() and _equal(_given_form_key(), form_key())):
        raise ForbiddenError(NEEDS_KEY)


def _given_form_key() -> str:
    return request.headers.get("X-Pafdash-Key") or request.form.get(FORM_FIELD, "")


def catalogue(data_dir: DataDir) -> Catalogue:
    """The stocks that this request may know of. Every page, callback and route gets its stocks here."""
    return load_catalogue(data_dir) if is_owner() else public_part(load_catalogue(data_dir))


def take_key() -> BaseResponse | None:
    """Turns a key into a cookie, and takes it out of the address, which may be on a projector.

    The sign-in form leaves it empty in the address, and posts it, so that it reaches no proxy's log.
    """
    if KEY not in request.args:
        return None
    if not is_owner():
        _check_key(request.args[KEY] or request.form.get(KEY, ""))
    query = urlencode([(name, value) for name, value in request.args.items(multi=True) if name != KEY])
    response = redirect(
        f"{request.script_root}/{quote(request.path.lstrip('/'))}" + (f"?{query}" if query else ""), 303
    )
    if not is_owner():
        # It holds its end, not its start: a `TimestampSigner` refuses one from a machine whose clock is ahead.
        expires = int(time.time()) + _COOKIE_SECONDS
        give_cookie(response, cookie_name(), _signer("cookie").sign(str(expires)).decode(), _COOKIE_SECONDS)
    response.headers["Cache-Control"] = "no-store"
    return response


def give_cookie(response: BaseResponse, name: str, value: str, seconds: int) -> None:
    """No script reads it, no other site's form sends it, and it goes to nothing else on the same host."""
    path = request.script_root or "/"
    response.set_cookie(name, value, seconds, path=path, httponly=True, samesite="Lax", secure=request.is_secure)


def client() -> str:
    """Names a network address for a limit, without holding it. One IPv6 customer has a whole block."""
    address = request.remote_addr or ""
    with suppress(ValueError):
        parsed = ipaddress.ip_address(address)
        if isinstance(parsed, ipaddress.IPv6Address):
            address = str(parsed.ipv4_mapped or ipaddress.ip_network((int(parsed), 64), strict=False))
    return _signer("client").get_signature(address).decode()[:20]


def _check_key(given: str) -> None:
    """A client that is locked out learns nothing more, even from the right key."""
    notes = open_store().notes
    name = f"sign-in/{client()}"
    if notes.read(name):
        raise TooManyError(Message("Too many wrong keys. Try again in {count} minutes.", count=LOCK_MINUTES))
    if not _equal(given.strip(), secret()):
        if notes.count(name, LOCK_MINUTES * 60) >= MOST_ATTEMPTS:
            notes.put(name, "locked", "", LOCK_MINUTES * 60)
        raise ForbiddenError(Message("That is not this server’s access key."))


def _signer(purpose: str) -> Signer:
    return Signer(secret().encode(errors="replace"), salt=purpose, digest_method=hashlib.sha256)


def _equal(given: str, wanted: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), wanted.encode(errors="replace"))
