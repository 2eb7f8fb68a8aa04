"""A fit can be found, and cancelled, from any page of the Workbench. The tests play the worker's part."""

import re
from html import unescape

import pytest

from pafdash.assessment.job_status import JobStatus, failed
from pafdash.jobs.fitting import fit_here
from pafdash.jobs.local import LocalRunner
from pafdash.jobs.queue import DiskQueue
from pafdash.messages import Message
from pafdash.store.store import open_store
from pafdash.web import access
from pafdash.web.app import create_app
from tests.web.editing import send
from tests.web.reading import region_of, words_in
from tests.web.working import BENCH, FROM_PAGE

FIT = "estimator=swept-area&fit.seed=5"
OTHER_PAGES = (f"{BENCH}?estimator=schaefer", f"{BENCH}?estimator=swept-area", "/stock/nl-crab/workbench")
WORKER = 1


@pytest.fixture
def browser(monkeypatch, tmp_path, folder):
    """Makes browsers with the access key, whose fits wait in a queue of their own."""
    monkeypatch.setenv("PAFDASH_CACHE_DIR", str(tmp_path / "_cache"))
    monkeypatch.setattr(LocalRunner, "warm", lambda self: None)
    server = create_app().server

    def browser():
        client = server.test_client()
        client.get(access.owner_link("/"))
        client.environ_base["HTTP_X_PAFDASH_KEY"] = access.form_key()
        return client

    return browser


def ask(client, action, query=FIT, **sent):
    return client.post(f"{BENCH}/{action}?{query}", headers=FROM_PAGE, **sent).json


def lines(client, address=OTHER_PAGES[0]):
    """Each line's link, words and key."""
    section = "".join(re.findall(r'<section id="started".*?</section>', client.get(address).text))
    found = re.findall(r'data-key="(\w+)"><a href="([^"]*)"(.*?)</div>', section)
    return [(unescape(link), words_in(f"<a{rest}"), key) for key, link, rest in found]


def test_a_running_fit_is_on_every_other_page_once_and_for_its_own_browser_alone(browser):
    mine, theirs, queue = browser(), browser(), DiskQueue(open_store())
    ask(mine, "run")
    ask(mine, "run", f"{FIT}&lang=fr")
    queue.report(queue.claim(WORKER).key, WORKER, JobStatus("running", 0.4))
    for page in OTHER_PAGES:
        [(link, words, key)] = lines(mine, page)
        assert (link, "shrimp" in words, words.endswith("Fitting: 40%Cancel")) == (f"{BENCH}?{FIT}", True, True)
        assert lines(theirs, page) == lines(mine.application.test_client(), page) == []
    assert lines(mine, link) == []  # its own form follows it
    [(link, words, key)] = lines(mine, f"{BENCH}?lang=fr")
    assert (link, words.endswith("40 %Annuler")) == (f"{BENCH}?lang=fr&{FIT}", True)

    ask(theirs, "cancel")
    ask(theirs, "forget", data=key)
    assert "Fitting: 40%" in lines(mine)[0][1]
    assert "cancelled" not in theirs.get(f"{BENCH}/status?{FIT}").json
    ask(mine, "cancel")
    assert (lines(mine), queue.report(key, WORKER, JobStatus("running", 0.5))) == ([], False)
    assert mine.get(f"{BENCH}/status?{FIT}").json["cancelled"]  # as another tab hears
    ask(mine, "run")
    assert "Waiting for its turn" in lines(mine)[0][1]


def test_a_fit_that_ended_meanwhile_is_listed_until_it_has_been_seen(browser):
    client, queue = browser(), DiskQueue(open_store())
    for seed in (5, 6, 7):
        ask(client, "run", f"estimator=swept-area&fit.seed={seed}")
    opened, closed, broken = (queue.claim(WORKER) for _fit in range(3))
    for request in (opened, closed):
        fit_here(open_store(), request, lambda done: None)
    queue.report(broken.key, WORKER, failed(Message("Every tow’s catch is zero.")))
    said = {key: words for _link, words, key in lines(client)}
    assert "Finished." in said[opened.key] and "catch is zero" in said[broken.key]
    assert {key for *_rest, key in lines(client)} == {opened.key, closed.key}
    region_of(client, f"{BENCH}?{FIT}")
    assert [key for *_rest, key in lines(client)] == [closed.key]
    ask(client, "forget", data=closed.key)
    assert lines(client) == []


def test_a_private_stocks_fit_is_not_named_once_its_browser_has_signed_out(browser):
    client = browser()
    ask(client, "run")
    send(client, "/stock/ess-shrimp/data", "publish")  # which hides a public stock
    assert len(lines(client, OTHER_PAGES[2])) == 1
    client.delete_cookie(access.cookie_name())
    assert lines(client, OTHER_PAGES[2]) == []
