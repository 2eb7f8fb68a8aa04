"""The queue of fits, in SQLite, so that every web process sees the same one."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from pafdash.assessment.job_status import QUEUE_FULL, WORKER_DIED, JobStatus, failed
from pafdash.assessment.request import FitRequest
from pafdash.messages import InputError
from pafdash.store.database import transaction
from pafdash.store.signed_pickle import SignedPickle
from pafdash.store.store import Store

MOST_JOBS = 8
SILENCE_SECONDS = 20
KEPT_SECONDS = 3600
_ACTIVE = "state IN ('queued', 'running')"
_SERIALIZER = SignedPickle()
_SCHEMA = (
    """CREATE TABLE IF NOT EXISTS jobs (
        key TEXT PRIMARY KEY, state TEXT, request BLOB, progress REAL, problem BLOB, worker INTEGER, updated REAL
    )""",
    "CREATE TABLE IF NOT EXISTS owners (key TEXT, owner TEXT, PRIMARY KEY (key, owner))",
)


class Queue(Protocol):
    """Each call is atomic, and raises `UnavailableError` if the queue cannot be reached."""

    def add(self, request: FitRequest, owner: str) -> None:
        """Queue a job, or join one that is the same. Raises `InputError` if the queue is full."""

    def claim(self, worker: int) -> FitRequest | None:
        """Give the oldest waiting job to the worker with this process id."""

    def report(self, key: str, worker: int, status: JobStatus) -> bool:
        """Return whether the job was still this worker's to report on, which it is not once cancelled."""

    def status(self, key: str, owner: str) -> JobStatus:
        """The state is "none" unless this owner asked for the job."""

    def withdraw(self, key: str, owner: str) -> None:
        """Take an owner off a job, which is cancelled when it has none left."""


class DiskQueue:
    """A `Queue` in a file of this version's own, so that a job left from before an upgrade is never run."""

    def __init__(self, store: Store, most_jobs: int = MOST_JOBS) -> None:
        self._path = store.database_file("queue")
        self._most_jobs = most_jobs

    @contextmanager
    def _locked(self) -> Iterator[sqlite3.Connection]:
        with transaction(self._path, *_SCHEMA) as database:
            # A job whose web process was killed has nobody left to report it.
            database.execute(
                "UPDATE jobs SET state = 'failed', problem = ?, request = NULL WHERE state = 'running' AND updated < ?",
                (_SERIALIZER.dumps(WORKER_DIED), time.time() - SILENCE_SECONDS),
            )
            yield database

    def add(self, request: FitRequest, owner: str) -> None:
        with self._locked() as database:
            database.execute(
                f"DELETE FROM jobs WHERE NOT {_ACTIVE} AND (key = ? OR updated < ?)",
                (request.key, time.time() - KEPT_SECONDS),
            )
            database.execute("DELETE FROM owners WHERE key NOT IN (SELECT key FROM jobs)")
            active = [key for (key,) in database.execute(f"SELECT key FROM jobs WHERE {_ACTIVE}")]
            if request.key not in active:
                if len(active) >= self._most_jobs:
                    raise InputError(QUEUE_FULL)
                database.execute(
                    "INSERT INTO jobs VALUES (?, 'queued', ?, 0, NULL, NULL, ?)",
                    (request.key, _SERIALIZER.dumps(request), time.time()),
                )
            database.execute("INSERT OR IGNORE INTO owners VALUES (?, ?)", (request.key, owner))

    def claim(self, worker: int) -> FitRequest | None:
        with self._locked() as database:
            found = database.execute("SELECT key, request FROM jobs WHERE state = 'queued' ORDER BY updated").fetchone()
            if found is None:
                return None
            key, pickled = found
            database.execute(
                "UPDATE jobs SET state = 'running', request = NULL, worker = ?, updated = ? WHERE key = ?",
                (worker, time.time(), key),
            )
        request: FitRequest | None = _SERIALIZER.loads(pickled)
        if request is None:
            self.report(key, worker, failed(WORKER_DIED))
        return request

    def report(self, key: str, worker: int, status: JobStatus) -> bool:
        with self._locked() as database:
            changed = database.execute(
                "UPDATE jobs SET state = ?, progress = ?, problem = ?, updated = ? WHERE key = ? AND worker = ? AND "
                "state = 'running'",
                (status.state, status.progress, _SERIALIZER.dumps(status.problem), time.time(), key, worker),
            )
            return changed.rowcount > 0

    def status(self, key: str, owner: str) -> JobStatus:
        with self._locked() as database:
            found = database.execute(
                "SELECT state, progress, problem FROM jobs JOIN owners USING (key) WHERE key = ? AND owner = ?",
                (key, owner),
            ).fetchone()
        if found is None:
            return JobStatus("none")
        state, progress, problem = found
        return JobStatus(state, progress, _SERIALIZER.loads(problem))

    def withdraw(self, key: str, owner: str) -> None:
        with self._locked() as database:
            database.execute("DELETE FROM owners WHERE key = ? AND owner = ?", (key, owner))
            database.execute(
                f"UPDATE jobs SET state = 'cancelled', request = NULL WHERE key = ? AND {_ACTIVE} "
                "AND key NOT IN (SELECT key FROM owners)",
                (key,),
            )
