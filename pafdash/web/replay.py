"""Answers a visitor with the reply that the last visitor got, where it would be the same byte for byte.

On the morning of a survey, hundreds ask for the same few pages. A reply is kept only if it follows from the request and
the data folder alone, and what it read there is looked at again before each replay, so a save shows at once in every
worker. What a room is showing is in the store, and so is instead worked out again whenever it is `RECENT_SECONDS` old.
"""

import io
import re
import threading
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from time import monotonic
from weakref import WeakValueDictionary
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from cachetools import LRUCache
from werkzeug.datastructures import Headers
from werkzeug.test import run_wsgi_app

from pafdash.advice.lazy import ON_READING
from pafdash.store.store import STORE_USED
from pafdash.web.stamps import Stamps

RECENT_SECONDS = 0.2
_AT_ONCE = 8  # requests that one process works on. A server may have many more threads, waiting for slow readers
_MOST_BYTES = 16 * 2**20
_LARGEST_REQUEST = 16_000
_ENTRY_BYTES = 2000
_ROOM = ("/room", "/room/state")
_ADVICE = re.compile(r"/api/v1/stocks/[a-z0-9-]+/advice")
_PAGE = re.compile(
    r"/(_dash-layout|_dash-dependencies|api/v1/stocks|stock/[^/]+(/(indicators|sandbox|outlook|rules|climate|data))?)?"
)
_CALLBACK = "/_dash-update-component"
_DECIDING = (
    *("PATH_INFO", "QUERY_STRING", "SCRIPT_NAME", "wsgi.url_scheme", "CONTENT_TYPE"),
    *("HTTP_HOST", "HTTP_ORIGIN", "HTTP_SEC_FETCH_SITE", "HTTP_ACCEPT_LANGUAGE", "HTTP_ACCEPT_ENCODING"),
)


@dataclass(frozen=True)
class _Reply:
    status: str
    headers: Headers
    body: bytes
    holds_for: Callable[[float], bool] | None  # a request that came at this time. None if it is for one visitor alone
    size: int = 0


class Replay:
    """WSGI middleware. The two cookies, by name, mark the owner and a visitor who has dismissed the guide."""

    def __init__(self, app: WSGIApplication, data_folder: Path, owner_cookie: str, guide_cookie: str) -> None:
        self._app = app
        self._folder = str(data_folder)
        self._owner_cookie = owner_cookie
        self._guide_cookie = guide_cookie
        self._lock = threading.Lock()  # even a read reorders the cache
        self._turns = WeakValueDictionary[Hashable, threading.Lock]()
        self._working = threading.Semaphore(_AT_ONCE)
        self._working_for_owner = threading.Semaphore(_AT_ONCE)  # the chair does not queue behind the hall
        self.clear()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        cookies = environ.get("HTTP_COOKIE", "")
        signed_in = self._owner_cookie in cookies
        sent = None if signed_in else _body(environ)
        if sent is None:
            with self._working_for_owner if signed_in else self._working:
                return self._app(environ, start_response)
        held_tag = environ.pop("HTTP_IF_NONE_MATCH", None)  # the app must give a whole reply, for others to have
        asked = tuple(environ.get(name, "") for name in _DECIDING)
        key = (asked, sent, self._guide_cookie in cookies, date.today())  # pages say how old a survey is
        reply = self._reply(key, partial(self._work_out, environ, len(sent) + sum(map(len, asked))))
        if held_tag and held_tag == reply.headers.get("ETag"):
            start_response("304 Not Modified", [("ETag", held_tag)])
            return []
        start_response(reply.status, list(reply.headers))
        return [reply.body]

    def clear(self) -> None:
        """Forget every reply."""
        self._replies: LRUCache[Hashable, _Reply] = LRUCache(_MOST_BYTES, getsizeof=lambda reply: reply.size)

    def _reply(self, key: Hashable, work_out: Callable[[], _Reply]) -> _Reply:
        """When a hall asks for one new thing together, the first works it out and the rest wait for that."""
        came = monotonic()
        if kept := self._kept(key, came):
            return kept
        with self._lock:
            turn = self._turns.setdefault(key, threading.Lock())
        with turn:
            if kept := self._kept(key, came):
                return kept
            with self._working:
                reply = work_out()
            if reply.holds_for:
                with self._lock, suppress(ValueError):  # it refuses a reply that is larger than the whole cache
                    self._replies[key] = reply
            return reply

    def _kept(self, key: Hashable, came: float) -> _Reply | None:
        with self._lock:
            reply = self._replies.get(key)
        return reply if reply and reply.holds_for and reply.holds_for(came) else None

    def _work_out(self, environ: WSGIEnvironment, request_bytes: int) -> _Reply:
        path = environ.get("PATH_INFO", "")
        began = monotonic()
        stamps = None if path in _ROOM else Stamps(self._folder, for_page=not _ADVICE.fullmatch(path))
        store_used = threading.Event()
        STORE_USED.set(store_used)
        watching = ON_READING.set(stamps.add if stamps else None)
        try:
            parts, status, headers = run_wsgi_app(self._app, environ, buffered=True)
        finally:
            ON_READING.reset(watching)
        body = b"".join(parts)
        size = len(body) + request_bytes + _ENTRY_BYTES
        if "Set-Cookie" in headers:
            return _Reply(status, headers, body, None)
        if stamps is None:
            return _Reply(status, headers, body, lambda came: came - began < RECENT_SECONDS, size)
        if status != "200 OK" or store_used.is_set():
            return _Reply(status, headers, body, None)
        return _Reply(status, headers, body, lambda _came: stamps.unchanged(), size + stamps.size())


def forbid() -> None:
    """Keep the reply in hand from being given again, as if it had used the store."""
    if store_used := STORE_USED.get():
        store_used.set()


def _body(environ: WSGIEnvironment) -> bytes | None:
    """None for a request that is never replayed."""
    method = environ["REQUEST_METHOD"]
    path = environ.get("PATH_INFO", "")
    length = environ.get("CONTENT_LENGTH", "")
    if method == "GET":
        return b"" if path in _ROOM or _ADVICE.fullmatch(path) or _PAGE.fullmatch(path) else None
    if (method, path) != ("POST", _CALLBACK) or not re.fullmatch("[0-9]{1,5}", length):
        return None
    if int(length) > _LARGEST_REQUEST:
        return None
    sent: bytes = environ["wsgi.input"].read(int(length))
    environ["wsgi.input"] = io.BytesIO(sent)
    return sent
