import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from pafdash.packs.audience import Audience
from tests.browser import compatibility
from tests.browser.driving import DESKTOP, Tab
from tests.browser.engines import HALL
from tests.support import FIXTURES, launch_chromium, served

expect.set_options(timeout=15000)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = shutil.copytree(FIXTURES / "packs-v1", tmp_path_factory.mktemp("site") / "packs")
    Audience(folder).set_private("two-bays", own=True, private=False)
    with served("--data-dir", folder) as url:
        yield url


@pytest.fixture(scope="package")
def playwright():
    """It keeps an event loop running, beside which an export could not draw its figures."""
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="package")
def browser(playwright):
    unoptimised = "--js-flags=--no-opt --no-maglev"  # no page lives long enough to repay them
    return launch_chromium(playwright, unoptimised, f"--host-resolver-rules=MAP {HALL} 127.0.0.1")


@pytest.fixture(scope="session")
def support(pytestconfig, worker_id):
    """Browser-compatibility data. Each test process has its own copy, so that no two install it at once."""
    return compatibility.fetch(pytestconfig.cache.mkdir(f"compatibility-{worker_id}"))


@pytest.fixture
def visit(browser, site):
    """Opens an address in a new browser. Every test fails on a console error or a request to another host."""
    tabs = []

    def visit(address, size=DESKTOP, **options):
        tabs.append(Tab(browser, site, size, **options))
        return tabs[-1].open(address)

    yield visit
    for tab in tabs:
        tab.page.context.close()
    for tab in tabs:
        assert not tab.errors
        assert not [url for url in tab.requests if not url.startswith((site, "data:", "blob:"))]
