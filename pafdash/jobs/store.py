"""The one place on disk for state that outlives a request: results, each browser's own data, and the queue."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import closing
from functools import cache, cached_property
from pathlib import Path

from flask_caching.backends import FileSystemCache
from platformdirs import user_cache_path

from pafdash.estimators.fit import Fit
from pafdash.jobs.board import Board, DiskBoard
from pafdash.jobs.helpers import Helpers
from pafdash.messages import Message
from pafdash.stocks.fitting.request import FitRequest, code_fingerprint

CACHE_DIR_VARIABLE = "PAFDASH_CACHE_DIR"
NOT_SAVED = Message("The result could not be saved. The disk may be full.")
_DAY = 24 * 3600


class Store:
    def __init__(self, folder: Path) -> None:
        # Entries are pickles of confidential data, so nobody else may read or plant one.
        self.folder = folder / "store"
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder.chmod(0o700)
        self.queue_file = self.folder / f"queue-{code_fingerprint()}.sqlite"
        self._results = FileSystemCache(str(self.folder / "results"), threshold=500, default_timeout=30 * _DAY)
        self._private = FileSystemCache(str(self.folder / "private"), threshold=200, default_timeout=7 * _DAY)

    @cached_property
    def board(self) -> Board:
        return DiskBoard(self.folder / "board.sqlite")

    def result(self, key: str) -> Fit | None:
        found = self._results.get(key)
        return found if isinstance(found, Fit) else None

    def keep_result(self, key: str, fit: Fit) -> bool:
        return bool(self._results.set(key, fit))

    def fit(self, request: FitRequest, progress: Callable[[float], object]) -> Fit:
        """In this process, unless the result is already here."""
        if (found := self.result(request.key)) is None:
            with closing(Helpers()) as helpers:
                self.keep_result(request.key, found := request.run(progress, self, helpers.spread))
        return found

    def recall(self, browser: str, name: str) -> object:
        return self._private.get(f"{browser}/{name}")

    def remember(self, browser: str, name: str, value: object) -> bool:
        return bool(self._private.set(f"{browser}/{name}", value))


def open_store() -> Store:
    return _open(os.environ.get(CACHE_DIR_VARIABLE) or str(user_cache_path("pafdash")))


@cache
def _open(folder: str) -> Store:
    try:
        return Store(Path(folder))
    except OSError:  # a cache is a convenience, so a read-only home must not stop a fit
        spare = tempfile.mkdtemp(prefix="pafdash-")
        atexit.register(shutil.rmtree, spare, ignore_errors=True)
        return Store(Path(spare))
