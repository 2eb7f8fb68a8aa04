"""The store on this machine's disk: results, each browser's own data, short-lived notes and the secret."""

import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from flask_caching.backends import FileSystemCache

from pafdash.environment import whole_setting
from pafdash.estimators.fit import Fit
from pafdash.messages import UnavailableError
from pafdash.store.expiring import DiskExpiringStore, ExpiringStore
from pafdash.store.fingerprint import package_fingerprint
from pafdash.store.secret import host_secret, kept_secret
from pafdash.store.signed_pickle import SignedPickle

_HOUR = 3600
_DAY = 24 * 3600


class Cache(Protocol):
    """What the store needs of a Flask-Caching backend."""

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
    """State that outlives a request, and that every web worker shares. Entries from other code read as absent."""

    url = ""  # of the Redis server, for a store that is in one

    def __init__(self, folder: Path) -> None:
        # Entries are pickles of confidential data, so nobody else may read or plant one.
        self.folder = folder / "store"
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.folder.chmod(0o700)
        self.version = package_fingerprint()  # read now, before an upgrade can replace the files of a running server
        upload_seconds = whole_setting("PAFDASH_UPLOAD_HOURS", 7 * 24, 1, 365 * 24) * _HOUR
        self._results = self._cache("results", most_entries=500, seconds=30 * _DAY)
        self._private = self._cache("private", most_entries=200, seconds=upload_seconds)
        # Guests are kept apart, so that a crowd cannot push out an upload.
        self._guests = self._cache("guests", most_entries=1000, seconds=_DAY)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker process opens the same store for itself."""
        return Store, (self.folder.parent,)

    @property
    def secret(self) -> str:
        """The access key: the host's own, or else one that is made once and kept."""
        return host_secret() or kept_secret(self.folder)

    @cached_property
    def notes(self) -> ExpiringStore:
        """They are plain text, so they outlast an upgrade, and their file keeps its released name."""
        return DiskExpiringStore(self.folder / "board.sqlite")

    def database_file(self, name: str) -> Path:
        """Where to keep an SQLite file that no other version of the code will open."""
        return self.folder / f"{name}-{self.version}.sqlite"

    def result(self, key: str) -> Fit | None:
        """The fit that was kept under this key, if it is still here."""
        with suppress(UnavailableError):  # a fit can do without its cache
            found = _get(self._results, key)
            return found if isinstance(found, Fit) else None
        return None

    def keep_result(self, key: str, fit: Fit) -> bool:
        """Return whether the fit was saved."""
        with suppress(UnavailableError):
            return _put(self._results, key, fit)
        return False

    def recall(self, browser: str, name: str) -> object:
        """What this browser left under this name. None if it has expired, as everything does at an upgrade."""
        key = f"{browser}/{name}"
        found = _get(self._private, key)
        return _get(self._guests, key) if found is None else found

    def remember(self, browser: str, name: str, value: object, guest: bool = False) -> bool:
        """Keep a value for one browser, and return whether it was saved. A guest has no access key."""
        return _put(self._guests if guest else self._private, f"{browser}/{name}", value)

    def sweep(self) -> None:
        """Delete what has expired, and each `database_file` that nothing has used for a day."""
        for cache in (self._results, self._private, self._guests):
            if isinstance(cache, _DiskCache):  # Redis deletes its own
                with suppress(OSError):
                    cache.sweep()
        for file in self.folder.glob("*-*.sqlite"):
            with suppress(OSError):
                if file.stat().st_mtime < time.time() - _DAY:
                    file.unlink()

    def _cache(self, name: str, most_entries: int, seconds: int) -> Cache:
        return _DiskCache(str(self.folder / name), threshold=most_entries, default_timeout=seconds)


def _put(cache: Cache, key: str, value: object) -> bool:
    """With its key, so that an entry which has strayed under another is not believed."""
    return bool(cache.set(key, (key, value)))


def _get(cache: Cache, key: str) -> object:
    found = cache.get(key)
    return found[1] if isinstance(found, tuple) and found[0] == key else None
