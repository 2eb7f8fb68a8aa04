import pytest
from playwright.sync_api import expect

import pafdash
from tests.browser.driving import PHONE
from tests.support import CRAB

pytestmark = pytest.mark.browser
SANDBOX, RULES = f"/stock/{CRAB}/sandbox", f"/stock/{CRAB}/rules"
OWN = f"{RULES}?rule=custom&corners=10000:0,41400:0.346"


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def test_copy_a_rule_drag_a_corner_test_it_and_open_its_link_elsewhere(visit):
    tab = visit(RULES)
    tab["#compare-rules > summary"].press("Enter")
    tab.settled().press("Copy this rule")
    assert (tab.query["corners"], tab.query["closure"]) == ("10000:0,36000:0.29,45540:0.346,103400:0.45", "27000")
    tab.type("closure", "25,000")
    enter(tab["#rule-name"], "<b>Floor</b> & co")

    area, before = tab["#figure-rules .nsewdrag"].bounding_box(), len(tab.requests)
    tab[".handle >> nth=1"].hover()
    tab.page.mouse.down()
    tab.page.mouse.move(area["x"] + area["width"] * 33000 / 120000, area["y"] + area["height"] / 2, steps=10)
    assert len(tab.requests) == before
    tab.page.mouse.up()
    biomass, rate = map(float, tab.query["corners"].split(",")[1].split(":"))
    assert (biomass, rate) == pytest.approx((33000, 0.45 * 1.25 / 2), rel=0.01)
    expect(tab["#figure-rules .labels"].get_by_text("<b>Floor</b> & co")).to_be_visible()

    tab.page.get_by_label("Reference line", exact=True).uncheck()
    tab.page.get_by_label("Linear 1", exact=True).check()
    tab.press("Test the chosen rules")
    expect(tab[".verdicts li"]).to_have_count(3)
    inputs = {"corners": tab.query["corners"], "closure": 25000}
    expected = pafdash.compliance(CRAB, rules=["custom", "proportional-4", "linear-1"], inputs=inputs)["rules"]
    assert all(f"{rule['mean_tac_t']:,.0f} t" in tab.text("#measures") for rule in expected.values())

    tab.press("Copy link")
    expect(tab["#copied"]).to_contain_text("Link copied")
    other = visit(tab.page.evaluate("navigator.clipboard.readText()"))
    assert [other.text(part) for part in ("#verdicts", "#measures")] == [
        tab.text(part) for part in ("#verdicts", "#measures")
    ]
    assert (other["#rule-name"].input_value(), other[".notice:visible"].count()) == ("<b>Floor</b> & co", 0)

    other.page.get_by_role("link", name="Use it in the sandbox").click()
    other.settled().type("biomass", "26000")
    assert other.tac == other.api_tac() == round(26000 * rate * 16000 / (biomass - 10000))


def test_the_editor_refuses_by_name_and_keeps_what_was_typed(visit):
    tab = visit(OWN, PHONE)
    for box, typed, said in (
        ("corner-biomass-2", "9000", "out of order: corner 2"),
        ("corner-rate-2", "120", "from 0% to 100%"),
    ):
        enter(tab[f"#{box}"], typed)
        assert (said in tab.text(f"#{box}-problem"), tab[f"#{box}"].input_value()) == (True, typed)
        assert tab.query["corners"] == "10000:0,41400:0.346"
    expect(tab["#rule-over"]).to_be_hidden()
    enter(tab["#corner-rate-2"], "40")
    expect(tab["#rule-over"]).to_be_visible()


def test_corners_are_added_moved_and_removed_by_keyboard_and_back_undoes_a_discard(visit):
    tab = visit(OWN)
    tab["#add-corner"].press("Enter")
    tab[".handle >> nth=1"].press("ArrowUp")
    tab[".handle >> nth=1"].press("ArrowRight")
    assert tab.query["corners"] == "10000:0,26200:0.178,41400:0.346"
    tab.press("Remove corner 1")
    tab.press("Discard")
    assert "corners" not in tab.query
    tab.page.go_back()
    expect(tab["#corner-biomass-1"]).to_have_value("26,200\u00a0t")


def test_the_assumptions_can_be_changed_within_their_limits(visit):
    tab = visit(f"{RULES}?panel=test")
    tab["#assumptions summary"].click()
    enter(tab["#field-draws"], "900000")
    assert "whole number from 1 to 50,000" in tab.text("#field-draws-problem")
    enter(tab["#field-survey_bias"], "20")
    expect(tab["#verdicts h2"]).to_contain_text("0 of 2")
    expect(tab["#field-survey_bias"]).to_be_focused()


def test_bias_recruitment_and_rule_in_the_sandbox(visit):
    tab = visit(f"{SANDBOX}?closure=20000")
    with tab.page.expect_navigation():
        tab["#field-rule"].select_option("step-2")
    expect(tab["#field-rule"]).to_be_focused()
    tab.settled().type("biomass", "70000")
    tab.type("survey_bias", "15")
    tab.box("recruitment").select_option(label="Steady or rising")
    assert tab.query == {"rule": "step-2", "biomass": "70000", "survey_bias": "0.15", "recruitment": "rising"}
    assert tab.tac == tab.api_tac() == round(59500 * 0.382)
    assert "Cut for survey bias (15%) −10,500 t" in tab.text("#steps")
    area, marker = tab["#figure-curve .nsewdrag"].bounding_box(), tab[".marker >> nth=1"].bounding_box()
    assert (marker["x"] + marker["width"] / 2 - area["x"]) / area["width"] == pytest.approx(59500 / 120000, abs=0.003)


def test_a_share_runs_through_the_survey_and_the_area(visit):
    tab = visit(f"{SANDBOX}?max_tac=10450&panel=areas")
    assert tab.box("share.19").input_value() == "8.25%"
    tab.type("my:share", "0.5")
    tab.box("my:area").select_option(label="Area 19")
    assert "its 2022 share" in tab.text(".share")
    tab.type("share.19", "20")
    assert tab.text("#share-result") == "10.0 t · 22,046 lb"
    tab.type("share.12", "90")
    assert "more than 100%" in tab.text("[data-input='share.12']")
    assert tab.query == {"max_tac": "10450", "panel": "areas", "share.19": "0.2"}


def test_the_options_table_follows_last_years_tac_and_the_loss(visit):
    tab = visit(f"{SANDBOX}?panel=options")
    tab.type("previous_tac", "18000")
    tab.type("loss", "35")
    expect(tab["#region tbody tr >> nth=1"]).to_contain_text("12,368 t")
    assert "less a loss of 35% before the next survey" in tab.text("#region")
