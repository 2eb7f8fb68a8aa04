"""The store, in Redis. Every entry is signed with the server's secret, so Redis cannot make a machine run code."""

from functools import cached_property
from pathlib import Path
from typing import Any

from flask_caching.backends import RedisCache

from pafdash.store.disk import Cache, Store
from pafdash.store.expiring import ExpiringStore
from pafdash.store.redis.connection import PREFIX, check_version, connect, reaching
from pafdash.store.redis.expiring import RedisExpiringStore
from pafdash.store.signed_pickle import SignedPickle


class _RedisCache:
    def __init__(self, client: Any, serializer: SignedPickle, name: str, seconds: int) -> None:
        self._cache = RedisCache(client, default_timeout=seconds, key_prefix=f"{PREFIX}{name}:")
        self._cache.serializer = serializer  # type: ignore[assignment]

    @reaching()
    def get(self, key: str) -> Any:
        return self._cache.get(key)

    @reaching()
    def set(self, key: str, value: Any) -> bool:
        return bool(self._cache.set(key, value))


class RedisStore(Store):
    """Its folder holds only the secret, where the host has set none."""

    def __init__(self, folder: Path, url: str) -> None:
        self.url = url
        self.client = connect(url)
        check_version(self.client)
        super().__init__(folder)

    def __reduce__(self) -> tuple[Any, ...]:
        return RedisStore, (self.folder.parent, self.url)

    @cached_property
    def serializer(self) -> SignedPickle:
        """Signs each entry with the server's secret."""
        return SignedPickle(self.secret.encode(errors="replace"))

    @cached_property
    def notes(self) -> ExpiringStore:
        return RedisExpiringStore(self.client)

    def _cache(self, name: str, most_entries: int, seconds: int) -> Cache:
        """Redis's own `maxmemory` takes the place of `most_entries`."""
        return _RedisCache(self.client, self.serializer, name, seconds)
