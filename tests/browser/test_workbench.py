import os
import signal

import pytest
from playwright.sync_api import expect

from pafdash.store.store import open_store
from pafdash.web.access import owner_link
from tests.browser.driving import check_layout
from tests.support import example_frames, running_worker

pytestmark = pytest.mark.browser
BENCH = "/stock/ess-shrimp/workbench"
SLOW = 90_000  # a worker's first start, on a busy machine


def upload(tab, frame, name="tows.csv"):
    content = frame.to_csv(index=False, sep=";", decimal=",").encode("cp1252")
    tab["#upload-tows"].set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def run(tab, until="Finished."):
    tab["#run"].click()
    expect(tab["#job"]).to_contain_text(until, timeout=SLOW)


def test_upload_run_use_in_advice_cancel_and_lose_a_worker(visit):
    tab, tows = visit(owner_link(BENCH)), example_frames("swept-area")["tows"].round(2)
    upload(tab, tows.assign(catch_kg=-1))
    expect(tab["#upload-tows-problem"]).to_contain_text("Line 2, column “catch_kg”")
    assert "400" in tab.errors.pop()  # Chromium logs the refusal
    with tab.page.expect_navigation():
        upload(tab, tows.assign(catch_kg=tows.catch_kg * 0.8), "<i>été.csv")
    assert "<i>été.csv, with 60 rows" in tab.settled().text("#bench")

    tab["#field-fit\\.draws"].fill("20 000 000")
    run(tab, "Fitting:")
    tab.press("Cancel")
    expect(tab["#job"]).to_contain_text("Cancelled")
    assert ("été.csv" in tab.text("#bench"), tab.query["fit.draws"]) == (True, "20000000")
    run(tab, "Fitting:")
    running = tab.url
    tab.open("/stock/sgsl-crab/workbench?lang=fr")
    expect(tab["#started"]).to_contain_text("%")
    check_layout(tab)
    tab["#started button"].dblclick()
    expect(tab["#started"]).to_contain_text("Annulé")
    tab["#started a"].click()
    assert ("été.csv" in tab.settled().text("#bench"), tab.query["fit.draws"]) == (True, "20000000")
    tab.open(running)
    run(tab, "Fitting:")
    os.kill(running_worker(open_store().database_file("queue")), signal.SIGKILL)
    expect(tab["#job"]).to_contain_text("stopped unexpectedly")

    tab["#field-fit\\.draws"].fill("5000")
    run(tab)
    expect(tab["#fit"]).to_contain_text("31,038 t")
    tab.press("Use in advice")
    tab["#advice select"].select_option("2014")
    expect(tab["#advice"]).to_contain_text("5,722 t")
    after, bench_url = tab.text("#advice tbody tr:nth-child(2) td >> nth=1"), tab.url
    tab.page.get_by_role("link", name="Open the sandbox with this fit").click()
    assert (tab.settled().text("#answer"), tab.tac, tab.tac < 4600) == (after, tab.api_tac(), True)

    for url in (bench_url, tab.url):
        stranger = visit(url)
        assert "this browser does not have" in stranger.text("main")
        assert not any(secret in stranger.page.content() for secret in ("été.csv", "31,038", "31038"))
    assert stranger.tac == 5722
