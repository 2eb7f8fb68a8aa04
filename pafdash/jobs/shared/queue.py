"""The queue of fits, in Redis. Celery carries only a call to come and look at it, so no message holds anyone's data."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pafdash.assessment.job_status import QUEUE_FULL, WORKER_DIED, JobStatus, failed
from pafdash.assessment.request import FitRequest
from pafdash.jobs.queue import KEPT_SECONDS, MOST_JOBS, SILENCE_SECONDS
from pafdash.messages import InputError
from pafdash.store.redis.connection import PREFIX, reaching
from pafdash.store.redis.store import RedisStore

_Result = TypeVar("_Result")
_WAITING_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Job:
    """A fit in the queue. `updated` is in seconds, by Redis's clock."""

    status: JobStatus
    owners: frozenset[str]
    updated: float
    worker: tuple[str, int] | None = None  # two machines may give their processes the same id

    @property
    def active(self) -> bool:
        return self.status.busy


Jobs = dict[str, Job]


def cluster_name(store: RedisStore) -> str:
    """Names the machines that can share fits: those with the same code and the same secret."""
    return PREFIX + store.serializer.signature(b"cluster").hex()[:16]


class RedisQueue:
    """A `Queue` for one cluster, so that a job left from before an upgrade is never run by newer code."""

    def __init__(self, store: RedisStore, most_jobs: int = MOST_JOBS) -> None:
        self._client = store.client
        self._serializer = store.serializer
        self._most_jobs = most_jobs
        self._key = f"{cluster_name(store)}:jobs"
        self._machine = secrets.token_hex(8)

    def add(self, request: FitRequest, owner: str) -> None:
        def add(jobs: Jobs, now: float, commands: Any) -> None:
            job = jobs.get(request.key)
            if job is None or not job.active:
                if sum(other.active for other in jobs.values()) >= self._most_jobs:
                    raise InputError(QUEUE_FULL)
                job = Job(JobStatus("queued"), frozenset(), now)
                commands.set(self._request_key(request.key), self._serializer.dumps(request), ex=_WAITING_SECONDS)
            jobs[request.key] = replace(job, owners=job.owners | {owner})

        self._change(add)

    @reaching()
    def claim(self, worker: int) -> FitRequest | None:
        def claim(jobs: Jobs, now: float, _commands: Any) -> str | None:
            waiting = [(job.updated, key) for key, job in jobs.items() if job.status.state == "queued"]
            if not waiting:
                return None
            _, key = min(waiting)
            jobs[key] = Job(JobStatus("running"), jobs[key].owners, now, (self._machine, worker))
            return key

        key = self._change(claim)
        if key is None:
            return None
        request: FitRequest | None = self._serializer.loads(self._client.getdel(self._request_key(key)))
        if request is None:
            self.report(key, worker, failed(WORKER_DIED))
        return request

    def report(self, key: str, worker: int, status: JobStatus) -> bool:
        def report(jobs: Jobs, now: float, _commands: Any) -> bool:
            job = jobs.get(key)
            if job is None or job.status.state != "running" or job.worker != (self._machine, worker):
                return False
            jobs[key] = replace(job, status=status, updated=now)
            return True

        return self._change(report)

    def status(self, key: str, owner: str) -> JobStatus:
        job = self.jobs().get(key)
        return job.status if job and owner in job.owners else JobStatus("none")

    def withdraw(self, key: str, owner: str) -> None:
        def withdraw(jobs: Jobs, _now: float, commands: Any) -> None:
            if job := jobs.get(key):
                jobs[key] = replace(job, owners=job.owners - {owner})
                if not jobs[key].owners:
                    del jobs[key]
                    commands.delete(self._request_key(key))

        self._change(withdraw)

    @reaching()
    def jobs(self) -> Jobs:
        """Every waiting or recent job, by its key."""
        return self._read(self._client)[0]

    def _read(self, client: Any) -> tuple[Jobs, float]:
        seconds, microseconds = client.time()
        now = seconds + microseconds / 1e6
        stored = self._serializer.loads(client.get(self._key)) or {}
        jobs = {}
        for key, job in stored.items():
            state = job.status.state
            # A job whose Celery worker was killed has nobody left to report it.
            abandoned = state == "running" and job.updated < now - SILENCE_SECONDS
            if state == "queued" or job.updated > now - KEPT_SECONDS:
                jobs[key] = replace(job, status=failed(WORKER_DIED)) if abandoned else job
        return jobs, now

    def _change(self, edit: Callable[[Jobs, float, Any], _Result]) -> _Result:
        """Atomically: if another process changes the jobs meanwhile, `edit` runs again on what that one left."""

        def attempt(commands: Any) -> _Result:
            jobs, now = self._read(commands)
            commands.multi()
            result = edit(jobs, now, commands)
            commands.set(self._key, self._serializer.dumps(jobs), ex=_WAITING_SECONDS)
            return result

        with reaching():
            result: _Result = self._client.transaction(attempt, self._key, value_from_callable=True)
        return result

    def _request_key(self, key: str) -> str:
        return f"{self._key}:{key}"
