"""The one place for state that outlives a request: results, each browser's own data, the queue and the board."""

import atexit
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path
from threading import Event
from typing import Any, Protocol

from flask_caching.backends import FileSystemCache
from platformdirs import user_cache_path

from pafdash.assessment.request import FitRequest, code_fingerprint
from pafdash.environment import text_setting, whole_setting
from pafdash.estimators.fit import Fit
from pafdash.jobs.helpers import Helpers
from pafdash.jobs.queue import DiskQueue, Queue
from pafdash.jobs.runner import Runner, UnavailableError
from pafdash.messages import InputError, Message
from pafdash.store.expiring import DiskExpiringStore, ExpiringStore
from pafdash.store.secret import host_secret, kept_secret
from pafdash.store.signed_pickle import SignedPickle

CACHE_DIR_VARIABLE = "PAFDASH_CACHE_DIR"
REDIS_VARIABLE = "PAFDASH_REDIS_URL"
NOT_SAVED = Message("The result could not be saved. The disk may be full.")
# Tells whoever watches that the store was opened. It holds an event, since Dash runs a callback in a copied context.
STORE_USED: ContextVar[Event | None] = ContextVar("store_used", default=None)
_HOUR = 3600
_DAY = 24 * 3600


class Cache(Protocol):
    def get(self, key: str) -> Any: ...

    def set(self, key: str, value: Any) -> bool | None: ...


class _DiskCache(FileSystemCache):
    serializer: Any = SignedPickle()

    def set(self, *entry: Any, **options: Any) -> bool:
        try:
            folder = Path(self._path)  # someone may have emptied the cache
            folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(exist_ok=True)
            return super().set(*entry, **options)
        except OSError:
            return False

    def sweep(self) -> None:
        """The cache itself only hides an expired entry, until it is full."""
        self._remove_expired(time.time())


class Store:
    """On this machine's disk."""

    def __init__(self, folder: Path) -> None:
        # Entries are pickles of confidential data, so nobody else may read or plant one.
        self.folder = folder / "store"
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder.chmod(0o700)
        self.queue_file = self.folder / f"queue-{code_fingerprint()}.sqlite"
        upload_seconds = whole_setting("PAFDASH_UPLOAD_HOURS", 7 * 24, 1, 365 * 24) * _HOUR
        self._results = self._shelf("results", 500, 30 * _DAY)
        self._private = self._shelf("private", 200, upload_seconds)
        self._guests = self._shelf("guests", 1000, _DAY)  # apart, so that a crowd cannot push out an upload

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process opens the same store for itself."""
        return Store, (self.folder.parent,)

    @property
    def secret(self) -> str:
        return host_secret() or kept_secret(self.folder)

    @cached_property
    def board(self) -> ExpiringStore:
        return DiskExpiringStore(self.folder / "board.sqlite")

    def queue(self, most_jobs: int) -> Queue:
        return DiskQueue(self.queue_file, most_jobs)

    def runner(self) -> Runner:
        from pafdash.jobs.local import LocalRunner

        return LocalRunner(self)

    def result(self, key: str) -> Fit | None:
        with suppress(UnavailableError):  # a fit can do without its cache
            return found if isinstance(found := _take(self._results, key), Fit) else None
        return None

    def keep_result(self, key: str, fit: Fit) -> bool:
        with suppress(UnavailableError):
            return _put(self._results, key, fit)
        return False

    def fit(self, request: FitRequest, progress: Callable[[float], object]) -> Fit:
        """In this process, unless the result is already here."""
        if (found := self.result(request.key)) is None:
            with closing(Helpers()) as helpers:
                self.keep_result(request.key, found := request.run(progress, self, helpers.spread))
        return found

    def recall(self, browser: str, name: str) -> object:
        found = _take(self._private, key := f"{browser}/{name}")
        return _take(self._guests, key) if found is None else found

    def remember(self, browser: str, name: str, value: object, guest: bool = False) -> bool:
        return _put(self._guests if guest else self._private, f"{browser}/{name}", value)

    def sweep(self) -> None:
        """Delete what has expired, and queues that nothing has used for a day."""
        for shelf in (self._results, self._private, self._guests):
            if isinstance(shelf, _DiskCache):
                with suppress(OSError):
                    shelf.sweep()
        for file in self.folder.glob("queue-*.sqlite"):
            with suppress(OSError):
                if file.stat().st_mtime < time.time() - _DAY:
                    file.unlink()

    def _shelf(self, name: str, most: int, seconds: int) -> Cache:
        return _DiskCache(str(self.folder / name), threshold=most, default_timeout=seconds)


def _put(shelf: Cache, key: str, value: object) -> bool:
    """With its key, so that an entry which has strayed under another is not believed."""
    return bool(shelf.set(key, (key, value)))


def _take(shelf: Cache, key: str) -> object:
    found = shelf.get(key)
    return found[1] if isinstance(found, tuple) and found[0] == key else None


def open_store() -> Store:
    if used := STORE_USED.get():
        used.set()
    return _open(os.environ.get(CACHE_DIR_VARIABLE) or str(user_cache_path("pafdash")), text_setting(REDIS_VARIABLE))


@cache
def _open(folder: str, redis_url: str) -> Store:
    try:
        return _store_at(Path(folder), redis_url)
    except OSError:  # a cache is a convenience, so a read-only home must not stop a fit
        spare = tempfile.mkdtemp(prefix="pafdash-")
        atexit.register(_remove, spare, os.getpid())
        return _store_at(Path(spare), redis_url)


def _remove(spare: str, maker: int) -> None:
    if os.getpid() == maker:  # and not one of its web workers, which come and go
        shutil.rmtree(spare, ignore_errors=True)


def _store_at(folder: Path, redis_url: str) -> Store:
    if not redis_url:
        return Store(folder)
    try:
        from pafdash.store.redis.store import RedisStore
    except ModuleNotFoundError as error:
        problem = Message("{name} needs Celery and Redis. Install pafdash with its “redis” extra.", name=REDIS_VARIABLE)
        raise InputError(problem) from error
    return RedisStore(folder, redis_url)
