import os
import time
from contextlib import closing
from pathlib import Path

import pytest

from pafdash.assessment.request import open_request
from pafdash.jobs.helpers import HelperDiedError, Helpers
from pafdash.jobs.local import LocalRunner
from pafdash.store.store import Store
from tests.support import running_worker


def test_work_is_shared_between_processes_and_comes_back_in_order():
    slow_first = ["__import__('time').sleep(1) or 'slow'", *["__import__('os').getpid()"] * 3]
    with closing(Helpers(2)) as helpers:
        first, *others = helpers.spread(eval, slow_first)
        assert (first, os.getpid() in others) == ("slow", False)
        assert len(set(helpers.spread(eval, slow_first[1:]))) == 2
        with pytest.raises(HelperDiedError):
            list(helpers.spread(os._exit, [1, 1]))


def test_a_single_item_starts_no_process():
    assert list(Helpers(2).spread(lambda _item: os.getpid(), [0])) == [os.getpid()]


def eventually(condition):
    for _ in range(2400):
        if found := condition():
            return found
        time.sleep(0.05)
    raise AssertionError


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text(encoding="utf-8").rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(not Path("/proc").exists() or os.cpu_count() < 2, reason="It needs Linux and two cores.")
def test_cancel_stops_a_jobs_helpers_too(tmp_path):
    store, request = (
        Store(tmp_path),
        open_request("spatial-depletion", [], [("size", "quick"), ("sensitivity", "yes")], 1),
    )
    with closing(LocalRunner(store)) as runner:
        runner.submit(request, "a")
        # Past the main fit's share of the bar, so a helper has already finished a fit.
        eventually(lambda: runner.status(request.key, "a").progress > 0.25)
        worker = running_worker(store.database_file("queue"))
        helpers = Path(f"/proc/{worker}/task/{worker}/children").read_text(encoding="utf-8").split()
        assert sum(map(running, helpers)) >= 2
        runner.cancel(request.key, "a")
        eventually(lambda: not any(map(running, [worker, *helpers])))
    assert store.result(request.key) is None
