import gc
import os
import shutil
from contextlib import closing

import pytest
from hypothesis import settings

from pafdash.cli import OBJECTS_BETWEEN_COLLECTIONS, main
from pafdash.paths import bundled
from pafdash.store.redis.store import RedisStore
from pafdash.store.store import Store
from pafdash.web import replay
from pafdash.web.app import create_app
from tests.services import SECRET, Redis

gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["XDG_DATA_HOME"] = str(tmp_path_factory.mktemp("data"))
    os.environ["PAFDASH_CACHE_DIR"] = str(folder := tmp_path_factory.mktemp("cache"))
    return folder


@pytest.fixture(autouse=True)
def no_user_data(monkeypatch):
    monkeypatch.delenv("PAFDASH_DATA_DIR", raising=False)


@pytest.fixture(scope="session")
def client():
    return create_app().server.test_client()


@pytest.fixture(autouse=True)
def no_replays(request, monkeypatch):
    """A test must not be answered with what an earlier one was, nor a room's phone with what was shown a moment ago."""
    monkeypatch.setattr(replay, "RECENT_SECONDS", 0)
    if "client" in request.fixturenames:
        request.getfixturevalue("client").application.extensions["replay"].clear()


@pytest.fixture(scope="session")
def redis(tmp_path_factory):
    with closing(Redis(tmp_path_factory.mktemp("redis"))) as server:
        yield server


@pytest.fixture
def pack(tmp_path):
    """A user's copy of the shrimp pack, named `mine`."""
    return shutil.copytree(bundled("data") / "ess-shrimp", tmp_path / "packs" / "mine")


@pytest.fixture
def run(capsys):
    """Runs a command, with any further words as they are. Gives its status, output and errors."""

    def run(line, *words):
        status = main([*line.split(), *map(str, words)])
        printed = capsys.readouterr()
        return status, printed.out.replace("\u00a0", " "), printed.err

    return run


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("CI allows no skipped tests.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(params=["disk", "redis"])
def store(request, tmp_path, monkeypatch):
    if request.param == "disk":
        return Store(tmp_path)
    monkeypatch.setenv("PAFDASH_SECRET", SECRET)
    store = RedisStore(tmp_path, request.getfixturevalue("redis").url)
    if keys := store.client.keys("pafdash:*"):  # Celery's own stay
        store.client.delete(*keys)
    return store
