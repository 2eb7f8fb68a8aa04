"""The store and its notes, on disk and in Redis."""

import os
import pickle
import shutil
import stat
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from pafdash.assessment.request import FitRequest, open_request
from pafdash.jobs.fitting import fit_here
from pafdash.jobs.queue import DiskQueue
from pafdash.store.redis.store import RedisStore
from pafdash.store.secret import kept_secret
from pafdash.store.store import Store


def quick(seed=1):
    return open_request("swept-area", [], [], seed)


def entries(store):
    """Each stored entry's bytes, with a function that replaces them."""
    if isinstance(store, RedisStore):
        keys = store.client.keys("pafdash:results:*")
        return [(store.client.get(key), lambda content, key=key: store.client.set(key, content)) for key in keys]
    return [(file.read_bytes(), file.write_bytes) for file in (store.folder / "results").iterdir()]


def test_results_are_cached_and_a_damaged_or_misplaced_one_is_never_believed(store, monkeypatch):
    upper = [fit_here(store, quick(seed), print)["biomass_t"].upper for seed in (1, 2)]
    assert stat.S_IMODE(store.folder.stat().st_mode) == 0o700
    with monkeypatch.context() as patch:
        patch.setattr(FitRequest, "run", pytest.fail)
        assert fit_here(store, quick(), print)["biomass_t"].upper == upper[0] != upper[1]

    number = pickle.dumps(float(upper[0]), 2)[3:11]
    for damage in (
        lambda content: content[:9],
        lambda content: content.replace(number, bytes(8)).replace(number[::-1], bytes(8)),  # still a valid pickle
        lambda content: content[:4] + os.urandom(200),
    ):
        for content, replace in entries(store):
            replace(damage(content))
        assert store.result(quick().key) is None
        assert [fit_here(store, quick(seed), print)["biomass_t"].upper for seed in (1, 2)] == upper

    (one, replace_one), (other, replace_other) = [entry for entry in entries(store) if len(entry[0]) > 500]
    replace_one(other), replace_other(one)
    assert (store.result(quick(1).key), store.result(quick(2).key)) == (None, None)


def test_redis_entries_made_without_the_secret_are_not_opened(redis, tmp_path, monkeypatch):
    monkeypatch.setenv("PAFDASH_SECRET", "somebody-elses-key")
    RedisStore(tmp_path, redis.url).remember("browser", "upload", "planted")
    assert RedisStore(tmp_path, redis.url).recall("browser", "upload") == "planted"
    monkeypatch.setenv("PAFDASH_SECRET", "this-servers-own-key")
    store = RedisStore(tmp_path, redis.url)
    assert store.recall("browser", "upload") is None
    assert 0 < store.client.ttl("pafdash:private:browser/upload") <= 7 * 24 * 3600


def test_expired_uploads_leave_the_disk_and_guests_cannot_push_one_out(tmp_path, monkeypatch):
    monkeypatch.setenv("PAFDASH_UPLOAD_HOURS", "2")
    store, now = Store(tmp_path), time.time()
    store.remember("owner", "upload", "a confidential logbook")
    for guest in range(210):
        store.remember(f"guest {guest}", "refit", "an example", guest=True)

    def on_disk_after(hours):
        monkeypatch.setattr(time, "time", lambda: now + hours * 3600)
        store.sweep()
        return any(b"confidential" in file.read_bytes() for file in store.folder.rglob("*") if file.is_file())

    assert (store.recall("owner", "upload"), store.recall("guest 3", "upload")) == ("a confidential logbook", None)
    assert (on_disk_after(1), on_disk_after(3)) == (True, False)


@pytest.mark.parametrize("content", [b"", bytes(24), os.urandom(5000), None], ids=["empty", "zeros", "noise", "gone"])
def test_a_ruined_cache_folder_is_made_again_and_never_gives_a_weak_key(tmp_path, content):
    store = Store(tmp_path)
    before, queue = store.secret, DiskQueue(store)
    queue.add(quick(), "a"), store.notes.put("room", "now", "x", 60), store.remember("a", "upload", 1)
    for file in [file for file in store.folder.rglob("*") if file.is_file()]:
        file.write_bytes(content or b"")
    if content is None:
        shutil.rmtree(store.folder)
    assert (queue.status(quick().key, "a").state, store.notes.read("room")) == ("none", {})
    assert (store.recall("a", "upload"), store.remember("a", "upload", 2), store.recall("a", "upload")) == (None, 1, 2)
    queue.add(quick(), "a")
    assert (queue.claim(1).key, store.secret) == (quick().key, before)
    restarted = kept_secret.__wrapped__(store.folder)
    assert restarted != before and len(set(restarted)) > 10


def test_notes_are_kept_until_they_expire_and_counts_are_atomic(store):
    notes = store.notes
    for key, text, seconds in (
        ("b", "first", 1),
        ("a", "été", 60),
        ("b", "second", 60),
        ("brief", "", 1),
        ("c", "1", 9),
    ):
        notes.put("room", key, text, seconds)
    notes.remove("room", "c"), notes.remove("room", "never there")
    assert notes.count("brief", 1) == 1
    assert list(notes.read("room").items()) == [("a", "été"), ("b", "second"), ("brief", "")]
    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(lambda _: notes.count("tries", 60), range(40))) == list(range(1, 41))
    time.sleep(1.1)
    assert (notes.read("room"), notes.read("other")) == ({"a": "été", "b": "second"}, {})
    assert (notes.count("brief", 1), notes.count("tries", 1)) == (1, 41)
