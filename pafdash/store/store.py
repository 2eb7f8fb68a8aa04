"""Opens the one place for state that outlives a request: on disk, or in Redis if the host names one."""

import atexit
import os
import shutil
import tempfile
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from threading import Event

from platformdirs import user_cache_path

from pafdash.environment import REDIS_VARIABLE, needing_redis_extra, text_setting
from pafdash.messages import Message
from pafdash.store.disk import Store

__all__ = ["NOT_SAVED", "STORE_USED", "Store", "open_store"]

CACHE_DIR_VARIABLE = "PAFDASH_CACHE_DIR"
NOT_SAVED = Message("The result could not be saved. The disk may be full.")
# Tells whoever watches that the store was opened. It holds an event, since Dash runs a callback in a copied context.
STORE_USED: ContextVar[Event | None] = ContextVar("store_used", default=None)


def open_store() -> Store:
    """The store that the environment names, which is opened once in each process."""
    if used := STORE_USED.get():
        used.set()
    folder = os.environ.get(CACHE_DIR_VARIABLE) or str(user_cache_path("pafdash"))
    return _open(folder, text_setting(REDIS_VARIABLE))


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
    with needing_redis_extra():
        from pafdash.store.redis.store import RedisStore
    return RedisStore(folder, redis_url)
