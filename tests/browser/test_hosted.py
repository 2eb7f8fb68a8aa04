"""A host's worst morning: several workers at a sub-path, with Celery and Redis, and each part failing in turn."""

import os
import re
import signal
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest
from playwright.sync_api import Error, expect

from tests.browser.driving import DESKTOP, PHONE, Tab
from tests.services import SECRET, Redis, eventually, free_port
from tests.support import CRAB, running

pytestmark = pytest.mark.browser
SLOW = 90_000  # a worker's first start, on a busy machine
# Root may write anywhere, unless it gives up that right.
BOUND = ("setpriv", "--bounding-set=-dac_override") if hasattr(os, "geteuid") and os.geteuid() == 0 else ()


@pytest.fixture
def hosted(tmp_path):
    (folder := tmp_path / "data").mkdir()
    port, command = free_port(), (*BOUND, sys.executable, "-m", "pafdash", "serve")
    site = f"http://127.0.0.1:{port}/fleet"
    with closing(Redis(tmp_path)) as redis:
        redis.worker()
        settings = os.environ | redis.settings() | {"PAFDASH_URL": site, "PAFDASH_WORKERS": "3"}
        with running("--data-dir", folder, command=command, port=port, env=settings) as (server, _printed):
            yield site, server, redis, folder


def save(tab, year, biomass):
    tab["#year-form [name=year]"].fill(year)
    tab['[name="value.biomass"]'].fill(biomass)
    tab['[name="value.biomass"]'].press("Enter")
    tab.press("Save")


def run(tab, until):
    tab["#run"].click()
    expect(tab["#job"]).to_contain_text(until, timeout=SLOW)


def test_each_failure_gives_a_message_or_a_recovery_and_loses_nothing(browser, hosted):
    site, server, redis, folder = hosted
    owner = Tab(browser, site, DESKTOP).open(f"/stock/{CRAB}/data")
    owner["#sign-in summary"].click()
    owner["[name=access-key]"].fill(SECRET)
    owner.press("Sign in")
    save(owner, "2026", "52000")
    expect(owner["#done"]).to_be_visible()
    sandbox = Tab(browser, site, PHONE).open(f"/stock/{CRAB}/sandbox")
    saved = sandbox.tac
    assert sandbox.box("biomass").input_value().startswith("52,000")
    assert owner.errors == sandbox.errors == []
    requests = [url for url in (*owner.requests, *sandbox.requests) if url.startswith("http")]
    assert all(url.startswith(f"{site}/") and SECRET not in url for url in requests)

    def still_whole():
        """The open sandbox answers at once, and agrees with the server when that is back."""
        for biomass in ("30000", "52000"):
            sandbox.type("biomass", biomass)
            assert (sandbox.tac == saved) == (biomass == "52000")

        def advice():
            with suppress(Error):
                return sandbox.page.request.get(f"{site}/api/v1/stocks/{CRAB}/advice").json()

        assert round(eventually(advice)["tac_t"]) == saved

    owner.open("/stock/ess-shrimp/workbench?fit.draws=20000000")
    run(owner, "Fitting:")
    redis.kill()
    expect(owner["#job"]).to_contain_text("storage is not answering. Saved data are safe")
    still_whole()
    redis.start()

    workers = Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text(encoding="ascii").split()
    assert len(workers) == 3
    for worker in workers:
        os.kill(int(worker), signal.SIGKILL)
    still_whole()

    owner.open("/stock/ess-shrimp/workbench")
    run(owner, "Finished.")  # by the same Celery worker, which has found Redis again
    expect(owner["#fit"]).to_contain_text("38,798 t")
    (worker := redis.worker()).kill()
    worker.wait()
    owner["#field-fit\\.draws"].fill("3000")
    run(owner, re.compile("Waiting for its turn|No worker is running"))
    redis.worker()
    still_whole()
    expect(owner["#job"]).to_contain_text("Finished.", timeout=SLOW)

    for path in (folder, *folder.rglob("*")):
        path.chmod(0o500)
    save(owner.open(f"/stock/{CRAB}/data"), "2026", "40000")
    expect(owner["main"]).to_contain_text("Nothing was saved")
    still_whole()
    for tab in (owner, sandbox):
        tab.page.context.close()


def test_under_a_megabyte_of_script_comes_before_plotly(visit):
    tab = visit(f"/stock/{CRAB}/sandbox")
    scripts = tab.page.evaluate(
        "performance.getEntriesByType('resource').map((each) => [each.name, each.encodedBodySize])"
    )
    sizes = [size for name, size in scripts if name.endswith(".js") and "plotly" not in name]
    assert len(sizes) > 5 and all(sizes) and sum(sizes) < 10**6
