"""Answers a visitor with the reply that the last visitor got, where it would be the same byte for byte.

On the morning of a survey, hundreds ask for the same few pages. A reply is kept only if it follows from the request and
the data folder alone, and the folder is looked at again before each replay, so a save shows at once in every worker.
"""

import io
import os
import re
import threading
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from cachetools import LRUCache
from werkzeug.test import run_wsgi_app

from pafdash.packs.audience import PRIVATE, PUBLISHED
from pafdash.packs.changes import FOLDER
from pafdash.packs.pack import MANIFEST_FILE
from pafdash.store.store import STORE_USED

_MOST_BYTES = 16 * 2**20
_LARGEST_REQUEST = 16_000
_ENTRY_BYTES = 2000
_DEPTH = 3
_ADVICE = re.compile(r"/api/v1/stocks/([a-z0-9-]+)/advice")
_PAGE = re.compile(r"/(api/v1/stocks|stock/[^/]+(/(indicators|sandbox|rules|climate|data))?)?")
_CALLBACK = "/_dash-update-component"
_DECIDING = (
    *("PATH_INFO", "QUERY_STRING", "SCRIPT_NAME", "wsgi.url_scheme", "CONTENT_TYPE"),
    *("HTTP_HOST", "HTTP_ORIGIN", "HTTP_SEC_FETCH_SITE", "HTTP_ACCEPT_LANGUAGE", "HTTP_ACCEPT_ENCODING"),
)


@dataclass(frozen=True)
class _Reply:
    stamp: object
    headers: list[tuple[str, str]]
    body: bytes
    size: int


class Replay:
    """WSGI middleware. The two cookies, by name, mark the owner and a visitor who has dismissed the guide."""

    def __init__(self, app: WSGIApplication, data_folder: Path, owner_cookie: str, guide_cookie: str) -> None:
        self._app = app
        self._folder = str(data_folder)
        self._owner_cookie = owner_cookie
        self._guide_cookie = guide_cookie
        self._lock = threading.Lock()  # even a read reorders the cache
        self.clear()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        advice = _ADVICE.fullmatch(environ.get("PATH_INFO", ""))
        cookies = environ.get("HTTP_COOKIE", "")
        sent = None if self._owner_cookie in cookies else _body(environ, bool(advice))
        if sent is None:
            return self._app(environ, start_response)
        asked = tuple(environ.get(name, "") for name in _DECIDING)
        dismissed = self._guide_cookie in cookies
        key = (asked, sent, dismissed, date.today())  # pages say how old a survey is
        try:
            stamp = _stock_stamp(self._folder, advice[1]) if advice else _folder_stamp(self._folder)
        except OSError:  # the app will say what is wrong
            return self._app(environ, start_response)
        with self._lock:
            reply = self._replies.get(key)
        if reply and reply.stamp == stamp:
            start_response("200 OK", list(reply.headers))
            return [reply.body]
        store_used = threading.Event()
        STORE_USED.set(store_used)
        parts, status, headers = run_wsgi_app(self._app, environ, buffered=True)
        body = b"".join(parts)
        if status == "200 OK" and not (store_used.is_set() or "Set-Cookie" in headers):
            size = len(body) + len(sent) + sum(map(len, asked)) + len(repr(stamp)) + _ENTRY_BYTES
            with self._lock, suppress(ValueError):  # it refuses a reply that is larger than the whole cache
                self._replies[key] = _Reply(stamp, list(headers), body, size)
        start_response(status, list(headers))
        return [body]

    def clear(self) -> None:
        """Forget every reply."""
        self._replies: LRUCache[Hashable, _Reply] = LRUCache(_MOST_BYTES, getsizeof=lambda reply: reply.size)


def forbid() -> None:
    """Keep the reply in hand from being given again, as if it had used the store."""
    if store_used := STORE_USED.get():
        store_used.set()


def _body(environ: WSGIEnvironment, advice: bool) -> bytes | None:
    """None for a request that is never replayed."""
    method = environ["REQUEST_METHOD"]
    path = environ.get("PATH_INFO", "")
    length = environ.get("CONTENT_LENGTH", "")
    if method == "GET":
        return b"" if advice or _PAGE.fullmatch(path) else None
    if (method, path) != ("POST", _CALLBACK) or not re.fullmatch("[0-9]{1,5}", length):
        return None
    if int(length) > _LARGEST_REQUEST:
        return None
    sent: bytes = environ["wsgi.input"].read(int(length))
    environ["wsgi.input"] = io.BytesIO(sent)
    return sent


def _stock_stamp(folder: str, stock_id: str) -> object:
    """Everything in the data folder that one stock's advice depends on."""
    if (names := _names(folder)) is None:
        return None
    packs = [_files(f"{folder}/{name}", 1) for name in names if name.lower() == stock_id]
    marks = [os.access(f"{folder}/{name}/{stock_id}", os.F_OK) for name in (PUBLISHED, PRIVATE) if name in names]
    return names, packs, marks, FOLDER in names and _names(f"{folder}/{FOLDER}/{stock_id}")


def _folder_stamp(folder: str) -> object:
    """Every pack, and every folder of pafdash's own, whose names start with an underscore."""
    if (names := _names(folder)) is None:
        return None
    return [
        (name, _files(f"{folder}/{name}", _DEPTH if name.startswith("_") else 1))
        for name in names
        if name.startswith("_") or os.access(f"{folder}/{name}/{MANIFEST_FILE}", os.F_OK)
    ]


def _names(folder: str) -> list[str] | None:
    try:
        return os.listdir(folder)  # noqa: PTH208  (a Path costs more than the rest of a replay)
    except FileNotFoundError:
        return None


def _files(folder: str, depth: int) -> object:
    try:
        with os.scandir(folder) as entries:
            return [
                (entry.name, _files(entry.path, depth - 1))
                if depth > 1 and entry.is_dir()
                else (entry.name, entry.stat().st_mtime_ns, entry.stat().st_size)
                for entry in entries
            ]
    except NotADirectoryError:
        return None
