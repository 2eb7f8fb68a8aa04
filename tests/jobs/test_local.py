import os
import signal
import sqlite3
import stat
import time
from contextlib import closing

import pytest

from pafdash.jobs.local import LocalRunner
from pafdash.jobs.store import Store
from pafdash.locale import translator
from pafdash.messages import InputError
from pafdash.stocks.fitting.request import FitRequest, open_request
from tests.support import running_worker


def quick(seed=1, **settings):
    return open_request("swept-area", [], list(settings.items()), seed)


def endless(seed=1):
    return quick(seed, draws="20000000")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


@pytest.fixture
def start(store):
    runners = []

    def start(**limits):
        runners.append(LocalRunner(store, **limits))
        return runners[-1]

    yield start
    for runner in runners:
        runner.close()


def wait(runner, request, owner="a", until=lambda status: status.state not in ("queued", "running")):
    for _ in range(1200):
        if until(status := runner.status(request.key, owner)):
            return status
        time.sleep(0.05)
    raise AssertionError(status)


def under_way(status):
    return status.state == "running" and status.progress > 0


def test_fits_run_in_one_warm_process_and_a_refusal_does_not_cost_it(start, store):
    runner, requests = start(), [quick(), quick(leave_out="nowhere"), quick(2)]
    for request in requests:
        runner.submit(request, "a")
    statuses = [wait(runner, request) for request in requests]
    assert [status.state for status in statuses] == ["done", "failed", "done"]
    assert "no tow “nowhere”" in translator("en")(statuses[1].problem)
    assert store.result(requests[0].key)["biomass_t"].estimate == pytest.approx(38791, rel=0.001)
    with closing(sqlite3.connect(store.queue_file)) as database:
        assert len({worker for (worker,) in database.execute("SELECT worker FROM jobs")} - {os.getpid()}) == 1


def test_identical_requests_run_once_and_stop_only_when_everyone_cancels(start, store):
    one, other = start(), start()  # as two web processes
    one.submit(endless(), "a")
    other.submit(endless(), "b")
    wait(other, endless(), "b", under_way)
    worker = running_worker(store.queue_file)
    assert other.status(endless().key, "a stranger").state == "none"
    other.cancel(endless().key, "a")
    time.sleep(0.5)
    assert (one.status(endless().key, "a").state, one.status(endless().key, "b").state) == ("none", "running")
    one.cancel(endless().key, "b")
    with pytest.raises(ProcessLookupError):
        for _ in range(200):
            os.kill(worker, 0)
            time.sleep(0.05)
    assert store.result(endless().key) is None


def test_a_worker_that_dies_gives_an_error_and_is_replaced(start, store):
    runner = start()
    runner.submit(endless(), "a")
    wait(runner, endless(), until=under_way)
    os.kill(running_worker(store.queue_file), signal.SIGKILL)
    assert "stopped unexpectedly" in translator("en")(wait(runner, endless()).problem)
    runner.submit(quick(), "a")
    assert wait(runner, quick()).state == "done"


def test_the_time_limit_and_the_bounded_queue(start):
    runner = start(most_jobs=2, most_seconds=1)
    runner.submit(endless(1), "a")
    runner.submit(endless(2), "a")
    with pytest.raises(InputError, match="Too many fits"):
        runner.submit(endless(3), "a")
    assert "time limit of 1 seconds" in translator("en")(wait(runner, endless(1)).problem)


def test_a_job_whose_server_was_killed_is_reported(start, store):
    runner = start()
    runner._queue.add(quick(), "a")
    with closing(sqlite3.connect(store.queue_file)) as database, database:
        database.execute("UPDATE jobs SET state = 'running', updated = 0")
    assert runner.status(quick().key, "a").state == "failed"


def test_the_store_is_private_caches_results_and_survives_corruption(store, monkeypatch):
    first = store.fit(quick(), print)
    assert stat.S_IMODE(store.folder.stat().st_mode) == 0o700
    with monkeypatch.context() as patch:
        patch.setattr(FitRequest, "run", pytest.fail)
        assert store.fit(quick(), print)["biomass_t"].upper == first["biomass_t"].upper
    for entry in (store.folder / "results").iterdir():
        entry.write_bytes(entry.read_bytes()[:9])
    assert store.fit(quick(), print)["biomass_t"].upper == first["biomass_t"].upper
