"""Hands fits to Celery workers, which may be on other machines."""

import ssl
import threading
from contextlib import suppress
from queue import SimpleQueue

from celery import Celery, signals
from kombu.exceptions import OperationalError
from redis import RedisError

from pafdash.assessment.request import FitRequest
from pafdash.jobs.queue import MOST_JOBS
from pafdash.jobs.runner import Runner
from pafdash.jobs.shared.queue import RedisQueue, cluster_name
from pafdash.jobs.supervisor import Supervisor, time_limit
from pafdash.messages import Message, UnavailableError
from pafdash.store.redis.connection import WAIT_SECONDS, reaching
from pafdash.store.redis.store import RedisStore

NO_WORKER = Message("No worker is running, so this fit is waiting for one. Tell whoever looks after this server.")
_TASK = "pafdash.run_waiting_fits"
_CALL_SECONDS = 5
_PRESENCE_SECONDS = 10


class CeleryRunner(Runner):
    """Queues fits in Redis, and calls on a Celery worker to run them."""

    def __init__(self, store: RedisStore, most_jobs: int = MOST_JOBS) -> None:
        super().__init__(store, RedisQueue(store, most_jobs))
        self._client = store.client
        self._cluster = cluster_name(store)
        self._celery = _celery(store)

    def warm(self) -> None:
        """The workers keep themselves warm."""

    @reaching()
    def _call_worker(self, key: str) -> Message | None:
        """A call is repeated while its fit waits, since a worker that dies takes with it any call that it held."""
        if self._client.set(f"{self._cluster}:called:{key}", 1, nx=True, ex=_CALL_SECONDS):
            with (
                suppress(OperationalError),
                self._celery.connection_for_write(transport_options={"max_retries": 0}) as connection,
            ):
                self._celery.send_task(_TASK, connection=connection, retry=False)
        return None if self._client.exists(f"{self._cluster}:present") else NO_WORKER

    def submit(self, request: FitRequest, owner: str) -> None:
        with reaching():  # a fit that is run again is called for at once
            self._client.delete(f"{self._cluster}:called:{request.key}")
        super().submit(request, owner)


def work(store: RedisStore, fits: int) -> None:
    """Be a Celery worker until stopped. Its threads only supervise: a fit runs in a process that Cancel can kill."""
    celery = _celery(store)
    closed = threading.Event()
    seconds = time_limit()
    idle: SimpleQueue[Supervisor] = SimpleQueue()
    for _ in range(fits):
        idle.put(Supervisor(store, RedisQueue(store), seconds, closed))

    def run_waiting_fits() -> None:
        supervisor = idle.get()
        try:
            with suppress(UnavailableError):  # a fit that still waits will call again
                while not closed.is_set() and supervisor.run_next():
                    pass
        finally:
            idle.put(supervisor)

    def announce() -> None:
        while not closed.is_set():
            with suppress(RedisError):
                store.client.set(f"{cluster_name(store)}:present", 1, ex=_PRESENCE_SECONDS)
            closed.wait(1)

    celery.task(run_waiting_fits, name=_TASK)
    signals.worker_shutting_down.connect(lambda **_: closed.set(), weak=False)
    threading.Thread(target=announce, daemon=True).start()
    alone = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True}
    celery.Worker(pool="threads", concurrency=fits, loglevel="WARNING", quiet=True, **alone).start()


def _celery(store: RedisStore) -> Celery:
    celery = Celery("pafdash", broker=store.url, set_as_current=False)
    celery.conf.update(
        task_default_queue=cluster_name(store),
        task_ignore_result=True,
        accept_content=["json"],
        worker_cancel_long_running_tasks_on_connection_loss=True,  # the coming default; no task here is affected
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": WAIT_SECONDS, "socket_timeout": WAIT_SECONDS},
        broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if store.url.startswith("rediss:") else None,
    )
    return celery
