"""What is saved is what is on screen, and a double click on a slow link is one click."""

import time

import pytest
from playwright.sync_api import expect

import pafdash
from pafdash.advice.catalogue import load_catalogue
from tests.browser.driving import PHONE, Tab, check_layout
from tests.support import CRAB, running

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saving")


@pytest.fixture(scope="module")
def tab(browser, folder):
    with running("--data-dir", folder) as (_server, printed):
        tab = Tab(browser, printed["url"].rstrip("/"), PHONE).open(printed["owner_url"])
        link = tab.page.context.new_cdp_session(tab.page)
        link.send("Network.enable")
        slow = {"offline": False, "latency": 150, "downloadThroughput": -1, "uploadThroughput": -1}
        link.send("Network.emulateNetworkConditions", slow)
        yield tab
        tab.page.context.close()
    assert not tab.errors


def double_click(tab, name):
    tab.settled().page.get_by_role("button", name=name, exact=True).dblclick(delay=40)


def test_a_figure_changed_after_its_preview_is_the_one_that_is_saved_once(tab, folder):
    def survey():
        advice = pafdash.advise(CRAB, data_dir=folder)
        return advice["year"], advice["inputs"]["biomass"]

    box = tab.open(f"/stock/{CRAB}/data")['[name="value.biomass"]']
    tab["#year-form [name=year]"].fill("2026")
    box.fill("52000")
    box.press("Enter")
    expect(tab["#preview"]).to_contain_text("52,000")
    tab.settled()
    box.fill("53000")
    tab.press("Save")
    expect(tab["#previewed-again"]).to_be_visible()
    assert "53,000" in tab.text("#preview") and survey() == (2025, 46720)
    for button, said, expected in (
        ("Save", "Saved.", (2026, 53000)),
        ("Undo the last save", "Undone.", (2025, 46720)),
        ("Redo", "Redone.", (2026, 53000)),
    ):
        double_click(tab, button)
        expect(tab["#done"]).to_contain_text(said)
        assert survey() == expected
    assert load_catalogue(folder).stock(CRAB).version == 3


def test_a_new_stock_is_saved_as_it_stands_then_deleted_and_restored(tab, folder):
    tab.open("/new-stock")["[name=pasted]"].fill("year,biomass (t)\n2024,9000\n2025,7500\n")
    tab["#table-form [type=submit]"].click()
    for name, text in {"name": "First", "lrp": "5000", "usr": "10000", "removal_reference": "20%"}.items():
        tab[f'[name="edit.{name}"]'].fill(text)
    tab.press("Preview")
    expect(tab["#preview"]).to_contain_text("First")
    tab.settled()['[name="edit.name"]'].fill("Second")
    tab['[name="edit.lrp"]'].fill("6000")
    expect(tab.page.get_by_role("button", name="Save the stock")).to_be_hidden()
    tab.press("Preview again")
    expect(tab["#preview"]).to_contain_text("Second")
    double_click(tab, "Save the stock")
    tab.page.wait_for_url("**/stock/second")

    tab.open("/stock/second/data")["#upkeep summary"].click()
    check_layout(tab)
    double_click(tab, "Delete this stock")
    expect(tab["#done"]).to_contain_text("“Second” has been deleted")
    tab["#done button"].click()
    tab.page.wait_for_url("**/stock/second/data")
    assert pafdash.advise("second", data_dir=folder)["tac_t"] == pytest.approx(7500 * 0.2 * 1500 / 4000)


def test_a_double_click_on_run_does_not_cancel_the_fit(tab):
    tab.open(f"/stock/{CRAB}/workbench?estimator=swept-area&fit.seed=17")["#run"].hover()
    for count in (1, 2):
        tab.page.mouse.down(click_count=count)
        tab.page.mouse.up(click_count=count)
        time.sleep(0.3)  # long enough for Cancel to have appeared
    tab.finished(timeout=60000)
    assert not [url for url in tab.requests if "/cancel" in url]
