"""One suite for both runners: worker processes on this machine, and Celery with a real Redis."""

import os
import signal
import sqlite3
import threading
import time
from contextlib import closing

import pytest

from pafdash.assessment.job_status import WORKER_DIED, JobStatus
from pafdash.assessment.request import open_request
from pafdash.jobs import queue
from pafdash.jobs.local import LocalRunner
from pafdash.jobs.shared import queue as redis_queue
from pafdash.jobs.shared.tasks import NO_WORKER, CeleryRunner
from pafdash.jobs.worker import Worker
from pafdash.locale import translator
from pafdash.messages import InputError
from pafdash.store.redis.store import RedisStore
from pafdash.store.store import Store

OTHER_SECRET = "a-cluster-with-a-time-limit"


def quick(seed=1, **settings):
    return open_request("swept-area", [], list(settings.items()), seed)


def endless(seed=1):
    return quick(seed, draws="20000000")


@pytest.fixture
def start(store, request, monkeypatch):
    """Makes a runner, as each web process does."""
    runners = []

    def start(most_jobs=8, most_seconds=None):
        if not isinstance(store, RedisStore):
            runners.append(LocalRunner(store, most_jobs, most_seconds))
            return runners[-1]
        redis = request.getfixturevalue("redis")
        if most_seconds is None:
            redis.worker()
            return CeleryRunner(store, most_jobs)
        redis.worker(OTHER_SECRET, PAFDASH_FIT_SECONDS=str(most_seconds))
        monkeypatch.setenv("PAFDASH_SECRET", OTHER_SECRET)
        return CeleryRunner(RedisStore(store.folder.parent, redis.url), most_jobs)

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


def queue_of(store):
    return redis_queue.RedisQueue(store) if store.url else queue.DiskQueue(store)


def processes_of(store):
    """Those that have taken a job."""
    if isinstance(store, RedisStore):
        return {job.worker[1] for job in queue_of(store).jobs().values() if job.worker}
    with closing(sqlite3.connect(store.database_file("queue"))) as database:
        return {worker for (worker,) in database.execute("SELECT worker FROM jobs") if worker}


def test_fits_run_in_one_warm_process_that_outlasts_a_refusal_and_is_replaced_if_it_dies(start, store):
    runner, requests = start(), [quick(), quick(leave_out="nowhere"), quick(2)]
    for request in (*requests, endless()):
        runner.submit(request, "a")
    statuses = [wait(runner, request) for request in requests]
    assert [status.state for status in statuses] == ["done", "failed", "done"]
    assert "no tow “nowhere”" in translator("en")(statuses[1].problem)
    assert store.result(requests[0].key)["biomass_t"].estimate == pytest.approx(38791, rel=0.001)
    wait(runner, endless(), until=under_way)
    [process] = processes_of(store)
    assert process != os.getpid()

    os.kill(process, signal.SIGKILL)
    assert "stopped unexpectedly" in translator("en")(wait(runner, endless()).problem)
    runner.submit(quick(3), "a")
    assert wait(runner, quick(3)).state == "done"


def test_identical_requests_run_once_and_stop_only_when_everyone_cancels(start, store):
    one, other = start(), start()
    one.submit(endless(), "a")
    other.submit(endless(), "b")
    wait(other, endless(), "b", under_way)
    [worker] = processes_of(store)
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


def test_the_time_limit_and_the_bounded_queue(start):
    runner = start(most_jobs=2, most_seconds=1)
    runner.submit(endless(1), "a")
    runner.submit(endless(2), "a")
    with pytest.raises(InputError, match="Too many fits"):
        runner.submit(endless(3), "a")
    runner.cancel(endless(2).key, "a")
    assert "time limit of 1 seconds" in translator("en")(wait(runner, endless(1)).problem)


def test_a_job_whose_supervisor_was_killed_is_reported(store, monkeypatch):
    waiting = queue_of(store)
    waiting.add(quick(), "a")
    assert (waiting.claim(1).key, waiting.claim(2), waiting.status(quick().key, "a").state) == (
        quick().key,
        None,
        "running",
    )
    for module in (queue, redis_queue):
        monkeypatch.setattr(module, "SILENCE_SECONDS", -1)
    assert waiting.status(quick().key, "a").problem.id == WORKER_DIED.id
    monkeypatch.undo()
    assert not waiting.report(quick().key, 2, JobStatus("done", 1))


def test_a_fit_says_so_while_no_worker_shares_its_secret(redis, tmp_path, monkeypatch):
    monkeypatch.setenv("PAFDASH_SECRET", "a-key-that-no-worker-has")
    runner = CeleryRunner(RedisStore(tmp_path, redis.url))
    runner.submit(endless(), "a")
    assert runner.status(endless().key, "a") == JobStatus("queued", problem=NO_WORKER)


def test_a_worker_that_is_slow_to_read_does_not_silence_its_supervisor(tmp_path):
    worker = Worker(Store(tmp_path))
    os.kill(worker.id, signal.SIGSTOP)
    handing_over = threading.Thread(target=worker.start, args=(bytes(10**7),))
    handing_over.start()
    handing_over.join(10)
    blocked = handing_over.is_alive()
    worker.kill()
    assert not blocked
