import pytest
from playwright.sync_api import expect

from pafdash.web.access import owner_link
from tests.browser.driving import PHONE, check_layout

pytestmark = pytest.mark.browser
BENCH = "/stock/sgsl-crab/workbench?estimator=spatial-depletion"
SLOW = 90_000  # a worker's first start, on a busy machine


def test_a_full_size_fit_shows_progress_leaves_the_sandbox_answering_and_can_be_cancelled(visit):
    sandbox, bench = (
        visit("/stock/sgsl-crab/sandbox?panel=catch-rates"),
        visit(owner_link(f"{BENCH}&fit.sensitivity=yes")),
    )
    bench["#run"].press("Enter")
    bench.page.wait_for_function("() => document.getElementById('progress').value > 0", timeout=SLOW)
    expect(bench["#job"]).to_contain_text("Fitting:")

    tac, asked = sandbox.tac, len(sandbox.requests)
    sandbox.drag("my:crab_left", 0.5, 0.25)
    assert sandbox.text("#catch-rate-answer").startswith("With 25% of the crab left, a trap still catches 58%")
    assert [sandbox[f".share-bar.{kind} i:visible"].count() for kind in ("stock", "catch")] == [5, 12]
    assert (sandbox.tac, len(sandbox.requests), sandbox.query) == (tac, asked, {"panel": "catch-rates"})
    sandbox.type("biomass", "30000")
    assert tac > sandbox.tac == sandbox.api_tac()

    expect(bench["#job"]).to_contain_text("Fitting:")
    bench["#cancel"].press("Enter")
    expect(bench["#job"]).to_contain_text("Cancelled")
    expect(bench["#run"]).to_be_focused()


def test_the_quick_example_gives_maps_that_follow_the_year_and_download(visit):
    tab = visit(owner_link(f"{BENCH}&lang=fr"), PHONE)
    with tab.page.expect_navigation():
        tab["#field-fit\\.size"].select_option("quick")
    tab.settled()["#run"].press("Enter")
    expect(tab.finished(SLOW)["#maps"]).to_be_visible()
    tab.settled()["#field-map_year"].press("ArrowUp")
    expect(tab["#figure-map-harvest_rate h2"]).to_contain_text("2013")
    expect(tab.settled()["#field-map_year"]).to_be_focused()
    check_layout(tab)
    lines = tab.download("map-density_kg_km2", "csv").decode().splitlines()
    assert (len(lines), "Simulé" in lines[1], "Natural Earth" in lines[1]) == (37, True, True)
    assert "Simulé" in tab.download("map-density_kg_km2", "svg").decode()
