"""The two ways to get a fit: in this process, or from a runner that is built on a store."""

from collections.abc import Callable
from contextlib import closing

from pafdash.assessment.request import FitRequest
from pafdash.environment import needing_redis_extra
from pafdash.estimators.fit import Fit
from pafdash.jobs.helpers import Helpers
from pafdash.jobs.local import LocalRunner
from pafdash.jobs.runner import Runner
from pafdash.store.store import Store


def fit_here(store: Store, request: FitRequest, progress: Callable[[float], object]) -> Fit:
    """Fit in this process, unless the store has the result. `progress` is called with shares from 0 to 1."""
    fit = store.result(request.key)
    if fit is None:
        with closing(Helpers()) as helpers:
            fit = request.run(progress, store, helpers.spread)
        store.keep_result(request.key, fit)
    return fit


def make_runner(store: Store) -> Runner:
    """A new runner: on this machine for a store on disk, and through Celery for one in Redis."""
    if not store.url:
        return LocalRunner(store)
    with needing_redis_extra():
        from pafdash.jobs.shared.tasks import CeleryRunner
        from pafdash.store.redis.store import RedisStore
    assert isinstance(store, RedisStore)
    return CeleryRunner(store)
