import pytest
from playwright.sync_api import expect

from pafdash.web.access import owner_link
from tests.browser.driving import PHONE

pytestmark = pytest.mark.browser
STOCK = "/stock/nl-crab"
SLOW = 120_000


def test_landings_move_the_prediction_and_typed_values_make_the_advice_the_users(visit):
    tab = visit(f"{STOCK}/sandbox")
    most, before = tab.tac, tab.box("cpue").input_value()
    tab.type("landings", str(most + 1))
    expect(tab["#zone .flag:not(.role)"]).to_be_visible()
    tab.type("landings", str(most))
    expect(tab["#zone .flag:not(.role)"]).to_be_hidden()
    assert (tab.tac, tab.api_tac(), tab.box("cpue").input_value() != before) == (most, most, True)
    assert all(b"Simulated" in tab.download("curve", kind) for kind in ("csv", "svg"))

    tab.press("Reset")
    tab.type("egg_clutch", tab.box("egg_clutch").input_value())  # the same figure, but now the user's
    for name, text in (("cpue", "5"), ("discards", "10"), ("biomass", "10000")):
        tab.type(name, text)
    assert (tab.tac, tab.api_tac(), tab.box("landings").input_value()) == (2400, 2400, "")
    expect(tab["main"]).not_to_contain_text("Simulated", use_inner_text=True)
    assert not any(b"Simulated" in tab.download("curve", kind) for kind in ("csv", "svg"))
    tab.press("What could help")
    expect(tab["#measures"]).not_to_contain_text("Soak traps", use_inner_text=True)
    tab.type("discards", "30")
    expect(tab["#measures"]).to_contain_text("Soak traps", use_inner_text=True)

    tab.settled().page.reload()
    tab.settled().press("Reset")
    expect(tab["#figure-curve .labels"]).to_contain_text("Simulated")


def test_the_demo_switch_follows_the_tabs_and_turns_off(visit):
    tab = visit(STOCK, PHONE)
    with tab.page.expect_navigation():
        tab["#demo"].press("Space")
    tab.settled().press("More")
    tab.page.get_by_role("link", name="Indicators").click()
    expect(tab.settled()["#demo"]).to_be_checked()
    tab["#field-year"].select_option("2005")
    with tab.page.expect_navigation():
        tab.settled()["#demo"].tap()
    tab.settled().page.get_by_role("link", name="Status").click()
    assert (tab.settled().query, "Simulated" in tab.text("main")) == ({"unit": "3k"}, False)


def test_the_climate_sandbox_never_shows_a_negative_biomass(visit):
    tab = visit(f"{STOCK}/climate?unit=3lno")
    tab.type("exploitation_rate", "50")
    assert tab.text("#answer") == "8.7 kg/trap"
    assert "gives no figure here" in tab.text("#sentence")
    expect(tab.settled()["#figure-sweep-cpue tbody tr >> nth=0"]).to_contain_text("50%")


def test_a_logbook_setting_reruns_the_chain_and_moves_a_divisions_advice(visit):
    tab = visit(owner_link(f"{STOCK}/workbench?unit=2hj"))
    tab["#run"].click()
    expect(tab.finished(SLOW)["#stages"]).to_be_visible()
    before = tab.text('#advice [data-unit="2hj"] strong >> nth=0')
    assert tab.text('#advice [data-unit="2hj"] strong >> nth=1') == before
    tab["#settings-crab-cpue summary"].click()
    tab['[id="field-fit.crab-cpue.last_day"]'].fill("150")
    tab["#run"].click()
    expect(tab["tr:has(#stage-egg-clutch)"]).to_contain_text("Reused", timeout=SLOW)
    after = tab.settled().text('#advice [data-unit="2hj"] strong >> nth=1')
    assert after != before
    tab["#stage-crab-cpue"].click()
    assert all(
        b"Simulated" in tab.settled().download(tab["#region paf-figure >> nth=0"].get_attribute("id")[7:], kind)
        for kind in ("csv", "svg")
    )
    tab.page.get_by_role("link", name="Open the sandbox with this fit").click()
    assert (tab.settled().text("#answer"), tab.tac) == (after, tab.api_tac())
    assert "Simulated" in tab.text(".answer-main")


def test_a_harvesters_own_units_are_taken_and_a_doubtful_share_is_asked_about(visit):
    tab = visit(f"{STOCK}/sandbox")
    for name, text in (("egg_clutch", "75%"), ("cpue", "20 lb"), ("biomass", "20 kt"), ("discards", "0.25")):
        tab.type(name, text)
    assert "discards" not in tab.query
    tab["#box-discards-problem button >> nth=0"].click()
    assert tab.query == {"egg_clutch": "0.75", "cpue": "9.072", "biomass": "20000", "discards": "25"}
    assert ("Cautious" in tab.text("#zone"), tab.tac) == (True, tab.api_tac())
    tab.type("landings", "-15%")  # of a demo value that has just been dropped
    assert "no figure to take “-15%” from" in tab.text("#box-landings-problem") and "landings" not in tab.query


def test_values_that_are_still_demo_values_are_named_as_others_are_typed_over(visit):
    tab = visit(f"{STOCK}/sandbox")
    assert tab.text("#still-demo") == ""
    tab.type("cpue", "9 kg")
    tab.type("biomass", "-15%")
    still = "Still demo values: Next year’s landings, Discards, Full egg clutches, Last year’s TAC."
    assert (tab.box("biomass").input_value(), tab.text("#still-demo")) == ("24,092\u00a0t", still)
    assert "Demo value: 28,344 t (change: −15%)" in tab.text('[data-input="biomass"]')
    assert still in tab.download("curve", "csv").decode()
    assert b"Still demo values" in tab.download("curve", "svg")
