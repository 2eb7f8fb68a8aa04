import pytest

from pafdash.jobs.shared.store import RedisStore
from pafdash.jobs.store import Store
from tests.services import SECRET


@pytest.fixture(params=["disk", "redis"])
def store(request, tmp_path, monkeypatch):
    if request.param == "disk":
        return Store(tmp_path)
    monkeypatch.setenv("PAFDASH_SECRET", SECRET)
    store = RedisStore(tmp_path, request.getfixturevalue("redis").url)
    if keys := store.client.keys("pafdash:*"):  # Celery's own stay
        store.client.delete(*keys)
    return store
