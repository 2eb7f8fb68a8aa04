"""The store, in Redis. Every entry is signed with the server's secret, so Redis cannot make a machine run code."""

from functools import cached_property
from pathlib import Path
from typing import Any

import celery  # noqa: F401  (so that its absence is found at start-up)
from flask_caching.backends import RedisCache

from pafdash.assessment.request import code_fingerprint
from pafdash.jobs.runner import Runner
from pafdash.jobs.shared.queue import RedisQueue
from pafdash.store.expiring import ExpiringStore
from pafdash.store.redis.connection import PREFIX, connect, reaching
from pafdash.store.redis.expiring import RedisExpiringStore
from pafdash.store.signed_pickle import SignedPickle
from pafdash.store.store import Cache, Store


class _RedisCache:
    def __init__(self, client: Any, seal: SignedPickle, name: str, seconds: int) -> None:
        self._cache = RedisCache(client, default_timeout=seconds, key_prefix=f"{PREFIX}{name}:")
        self._cache.serializer = seal  # type: ignore[assignment]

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
        super().__init__(folder)

    def __reduce__(self) -> tuple[Any, ...]:
        return RedisStore, (self.folder.parent, self.url)

    @cached_property
    def seal(self) -> SignedPickle:
        return SignedPickle(self.secret.encode(errors="replace"))

    @cached_property
    def team(self) -> str:
        """Names the machines that can share fits: those with the same code and the same secret."""
        return PREFIX + self.seal.mark(code_fingerprint().encode()).hex()[:16]

    @cached_property
    def board(self) -> ExpiringStore:
        return RedisExpiringStore(self.client)

    def queue(self, most_jobs: int) -> RedisQueue:
        return RedisQueue(self.client, self.seal, self.team, most_jobs)

    def runner(self) -> Runner:
        from pafdash.jobs.shared.tasks import CeleryRunner

        return CeleryRunner(self)

    def _shelf(self, name: str, most: int, seconds: int) -> Cache:
        """Redis's own `maxmemory` takes the place of `most`."""
        return _RedisCache(self.client, self.seal, name, seconds)
