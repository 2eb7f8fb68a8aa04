"""What an upgrade finds in the store: it opens no pickle that other code wrote, and keeps the access key."""

import hmac
import pickle
import shutil
from pathlib import Path

import pytest

import pafdash
from pafdash.assessment.request import open_request
from pafdash.jobs.fitting import fit_here
from pafdash.jobs.queue import DiskQueue
from pafdash.jobs.shared.queue import RedisQueue
from pafdash.store import fingerprint
from pafdash.store.fingerprint import package_fingerprint
from pafdash.store.redis.store import RedisStore
from pafdash.store.signed_pickle import SignedPickle
from pafdash.store.store import Store


def released_dumps(serializer, value):
    """An entry as version 0.1.0 wrote it."""
    content = pickle.dumps(value)
    return hmac.digest(serializer.key, b"seal:" + content, "sha256") + content


class Tripwire:
    def __reduce__(self):
        return pytest.fail, ("An old entry was unpickled.",)


def reopened(store):
    return RedisStore(store.folder.parent, store.url) if store.url else Store(store.folder.parent)


def queue_of(store):
    return RedisQueue(store) if store.url else DiskQueue(store)


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A copy of the package's source, which the fingerprint reads in its place."""
    folder = tmp_path / "source"
    shutil.copytree(Path(pafdash.__file__).parent, folder, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(fingerprint, "_PACKAGE", folder)
    yield folder
    package_fingerprint.cache_clear()


def add_a_field(source):
    with (source / "assessment" / "refit.py").open("a", encoding="utf-8") as file:
        file.write("    added: int = 0\n")


def move_a_module(source):
    (source / "assessment" / "refit.py").rename(source / "assessment" / "refits.py")


@pytest.mark.parametrize("guest", [False, True])
def test_an_entry_in_the_released_format_is_never_unpickled(store, monkeypatch, guest):
    with monkeypatch.context() as patch:
        patch.setattr(SignedPickle, "dumps", released_dumps)
        assert store.remember("browser", "refit", Tripwire(), guest)
        assert store.keep_result("key", Tripwire())
    store = reopened(store)
    assert store.recall("browser", "refit") is None
    assert store.result("key") is None

    assert store.remember("browser", "refit", "made again", guest)
    assert store.recall("browser", "refit") == "made again"


@pytest.mark.parametrize("upgrade", [add_a_field, move_a_module])
def test_uploads_results_and_jobs_outlast_a_restart_but_not_a_change_of_code(store, source, upgrade):
    request = open_request("swept-area", [], [], 1)
    fit_here(store, request, print)
    store.remember("browser", "upload", "a logbook")
    store.notes.put("proposals", "first", "10% less", 60)
    queue_of(store).add(request, "browser")
    secret = store.secret

    package_fingerprint.cache_clear()
    restarted = reopened(store)
    assert restarted.recall("browser", "upload") == "a logbook"
    assert restarted.result(request.key).ok
    assert queue_of(restarted).status(request.key, "browser").state == "queued"

    upgrade(source)
    package_fingerprint.cache_clear()
    upgraded = reopened(store)
    assert upgraded.recall("browser", "upload") is None
    assert upgraded.result(request.key) is None
    assert queue_of(upgraded).status(request.key, "browser").state == "none"
    assert queue_of(upgraded).claim(1) is None
    assert upgraded.notes.read("proposals") == {"first": "10% less"}
    assert upgraded.secret == secret


def test_the_access_key_is_read_from_where_the_released_version_left_it(tmp_path, monkeypatch):
    monkeypatch.delenv("PAFDASH_SECRET", raising=False)
    (tmp_path / "store").mkdir()
    (tmp_path / "store" / "secret").write_bytes(b"the-released-access-key0")
    assert Store(tmp_path).secret == "the-released-access-key0"
