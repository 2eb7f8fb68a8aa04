"""The queue of fits, in SQLite, so that every web process sees the same one."""

import pickle
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pafdash.jobs.runner import JobStatus
from pafdash.messages import InputError, Message
from pafdash.stocks.fitting.request import FitRequest

WORKER_DIED = Message("The process that ran this fit stopped unexpectedly. Nothing was lost: run it again.")
_SILENCE_SECONDS, _KEPT_SECONDS = 20, 3600
_ACTIVE = "state IN ('queued', 'running')"
_SCHEMA = """
CREATE TABLE IF NOT EXISTS jobs (
    key TEXT PRIMARY KEY, state TEXT, request BLOB, progress REAL, problem BLOB, worker INTEGER, updated REAL
);
CREATE TABLE IF NOT EXISTS owners (key TEXT, owner TEXT, PRIMARY KEY (key, owner));
"""


class Queue:
    def __init__(self, path: Path, most_jobs: int) -> None:
        self._path, self._most_jobs = path, most_jobs

    @contextmanager
    def _locked(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._path, timeout=30, isolation_level=None)) as database:
            database.executescript(f"PRAGMA synchronous = OFF; PRAGMA secure_delete = ON; BEGIN IMMEDIATE; {_SCHEMA}")
            # A job whose web process was killed has nobody left to report it.
            database.execute(
                "UPDATE jobs SET state = 'failed', problem = ?, request = NULL WHERE state = 'running' AND updated < ?",
                (pickle.dumps(WORKER_DIED), time.time() - _SILENCE_SECONDS),
            )
            yield database
            database.commit()

    def add(self, request: FitRequest, owner: str) -> None:
        with self._locked() as database:
            database.execute(
                f"DELETE FROM jobs WHERE NOT {_ACTIVE} AND (key = ? OR updated < ?)",
                (request.key, time.time() - _KEPT_SECONDS),
            )
            database.execute("DELETE FROM owners WHERE key NOT IN (SELECT key FROM jobs)")
            active = [key for (key,) in database.execute(f"SELECT key FROM jobs WHERE {_ACTIVE}")]
            if request.key not in active:
                if len(active) >= self._most_jobs:
                    raise InputError(Message("Too many fits are waiting. Try again in a moment."))
                database.execute(
                    "INSERT INTO jobs VALUES (?, 'queued', ?, 0, NULL, NULL, ?)",
                    (request.key, pickle.dumps(request), time.time()),
                )
            database.execute("INSERT OR IGNORE INTO owners VALUES (?, ?)", (request.key, owner))

    def claim(self, worker: int) -> FitRequest | None:
        with self._locked() as database:
            found = database.execute("SELECT key, request FROM jobs WHERE state = 'queued' ORDER BY updated").fetchone()
            if found is None:
                return None
            database.execute(
                "UPDATE jobs SET state = 'running', request = NULL, worker = ?, updated = ? WHERE key = ?",
                (worker, time.time(), found[0]),
            )
        request: FitRequest = pickle.loads(found[1])
        return request

    def report(self, key: str, worker: int, status: JobStatus) -> bool:
        """Return whether the job was still this worker's to report on, which it is not once cancelled."""
        with self._locked() as database:
            changed = database.execute(
                "UPDATE jobs SET state = ?, progress = ?, problem = ?, updated = ? WHERE key = ? AND worker = ? AND "
                "state = 'running'",
                (status.state, status.progress, pickle.dumps(status.problem), time.time(), key, worker),
            )
            return changed.rowcount > 0

    def status(self, key: str, owner: str) -> JobStatus:
        with self._locked() as database:
            found = database.execute(
                "SELECT state, progress, problem FROM jobs JOIN owners USING (key) WHERE key = ? AND owner = ?",
                (key, owner),
            ).fetchone()
        return (
            JobStatus(found[0], found[1], pickle.loads(found[2]) if found[2] else None) if found else JobStatus("none")
        )

    def withdraw(self, key: str, owner: str) -> None:
        with self._locked() as database:
            database.execute("DELETE FROM owners WHERE key = ? AND owner = ?", (key, owner))
            database.execute(
                f"UPDATE jobs SET state = 'cancelled', request = NULL WHERE key = ? AND {_ACTIVE} "
                "AND key NOT IN (SELECT key FROM owners)",
                (key,),
            )
