import pytest
from playwright.sync_api import expect

from tests.browser.driving import DESKTOP, PHONE

pytestmark = pytest.mark.browser
SANDBOX = "/stock/ess-shrimp/sandbox"


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_drag_moves_the_advice_and_makes_no_request(visit, size):
    tab = visit(SANDBOX, size)
    ticks, marker, before = tab.text("#figure-curve .canvas"), tab[".marker >> nth=1"].bounding_box(), len(tab.requests)
    tab.drag("ssb", 20359, 12000, release=False)
    assert (tab.text("#zone .zone:visible"), tab.tac < 3000) == ("▲ Cautious", True)
    assert tab.text("#steps tr:visible >> nth=0").endswith("6.00%")
    assert tab[".marker >> nth=1"].bounding_box()["x"] < marker["x"]
    assert tab.text("#figure-curve .canvas") == ticks
    tab.page.mouse.up()
    tab.page.wait_for_timeout(300)
    assert len(tab.requests) == before
    assert set(tab.query) == {"ssb", "biomass", "survey_cpue"}
    assert tab.tac == tab.api_tac()
    assert tab.text("#answer") in " ".join(tab["#announcement"].text_content().split())


def test_an_open_panel_waits_for_the_release_and_is_marked_until_then(visit):
    tab = visit(f"{SANDBOX}?panel=options")
    before = len(tab.requests)
    tab.drag("ssb", 20359, 12000, release=False)
    assert (len(tab.requests), tab["#region"].get_attribute("aria-busy")) == (before, "true")
    tab.page.mouse.up()
    assert tab.text("#answer") in tab.settled().text("#region tbody tr >> nth=0")


def test_the_slider_lands_on_reference_points_by_pointer_and_by_keyboard(visit):
    tab = visit(SANDBOX)
    tab.drag("ssb", 20359, 5459 + 150)
    assert (tab.query["ssb"], tab.tac, tab.text("#zone .zone:visible")) == ("5459", 0, "■ Critical")
    tab.type("ssb", "14400")
    visited = []
    for _ in range(3):
        tab["#slider-ssb"].press("ArrowRight")
        visited.append(tab.query["ssb"])
    assert visited == ["14500", "14558", "14600"]


def test_typing_keeps_the_last_good_scenario(visit):
    tab = visit(SANDBOX)
    tab.type("ssb", "12,000")
    good = tab.tac, tab.query
    assert (tab.query["ssb"], tab.query["biomass"]) == ("12000", "25785")
    for bad in ("lots", "-5", "", "1e99"):
        tab.type("ssb", bad)
        assert "is not a number from 0 t to 1,000,000 t" in tab.text("#box-ssb-problem")
        assert ((tab.tac, tab.query), tab.box("ssb").input_value()) == (good, bad)
    tab.type("ssb", "45000")
    assert (tab.query["ssb"], tab.text("#box-ssb-problem")) == ("45000", "")
    assert "outside the recorded range" in tab.text("[data-input=ssb]")


def test_a_doubtful_number_is_asked_about_and_a_decimal_comma_is_not(visit):
    tab = visit(f"{SANDBOX}?lang=fr")
    tab.type("ssb", "14,558")
    assert "ssb" not in tab.query
    tab["#box-ssb-problem button >> nth=0"].click()
    assert (tab.query["ssb"], tab.text("#zone .zone:visible")) == ("14558", "● Saine")
    tab = visit(SANDBOX)
    tab["#group-ecosystem summary"].click()
    tab.type("cod_recruitment", "0,346")
    assert tab.query == {"cod_recruitment": "0.346"}


def test_an_indicator_changes_its_light_and_can_be_left_out(visit):
    tab = visit(SANDBOX)
    tab["#group-abundance summary"].click()
    light = tab["[data-input=gulf_cpue] .light"]
    for typed, colour in (("500", "red"), ("650", "yellow"), ("800", "green"), ("", "unknown")):
        tab.type("gulf_cpue", typed)
        assert (light.get_attribute("data-look"), tab.tac) == (colour, tab.api_tac())
    assert tab.query == {"gulf_cpue": "none"}


def test_following_stops_when_the_follower_is_moved_and_survives_a_reload(visit):
    tab = visit(SANDBOX)
    follows = tab["[data-follower=biomass]"]
    follows.uncheck()
    tab.page.reload()
    tab.settled().type("ssb", "12000")
    assert tab.query == {"ssb": "12000"}
    follows.check()
    assert tab.query == {"ssb": "12000", "biomass": "25785", "survey_cpue": "189"}
    tab.page.reload()
    expect(follows).to_be_checked()
    tab.settled().type("biomass", "30000")
    expect(follows).not_to_be_checked()
    assert tab.tac == tab.api_tac()


@pytest.mark.parametrize("order", [("Survey biomass", "Spawning stock"), ("Spawning stock", "Survey biomass")])
def test_resetting_the_sliders_one_by_one_leaves_nothing_behind(visit, order):
    tab = visit(SANDBOX)
    tab.type("ssb", "9000")
    tab.type("biomass", "30000")
    for name in order:
        tab.press(f"Reset {name}")
    assert (tab.tac, tab.query) == (5722, {})
    tab.type("ssb", "12000")
    assert tab.query == {"ssb": "12000", "biomass": "25785", "survey_cpue": "189"}


def test_reset_reload_and_back(visit):
    tab = visit(SANDBOX)
    tab.type("ssb", "9000")
    moved = tab.tac
    tab.page.reload()
    assert (tab.settled().tac, tab.box("ssb").input_value()) == (moved, "9,000\u00a0t")
    tab.press("Reset")
    assert (tab.tac, tab.query) == (5722, {})
    tab.page.go_back()
    expect(tab.box("ssb")).to_have_value("9,000\u00a0t")
    tab.settled().type("ssb", "10000")
    moved = tab.tac
    tab.page.get_by_role("link", name="Status").click()
    tab.settled().page.go_back()
    assert tab.settled().tac == moved == tab.api_tac()
    tab.press("Reset Spawning stock")
    assert (tab.tac, tab.query) == (5722, {})


def test_a_look_at_another_tab_keeps_the_scenario(visit):
    tab = visit(SANDBOX)
    tab.type("ssb", "9000")
    for name in ("Indicators", "Sandbox"):
        tab.page.get_by_role("link", name=name, exact=True).click()
        tab.settled()
    assert tab.query["ssb"] == "9000"
    for name in ("Indicators", "Move it in the sandbox"):
        tab.page.get_by_role("link", name=name, exact=True).click()
        tab.settled()
    assert tab.query["ssb"] == "9000"


def test_switching_language_keeps_the_scenario(visit):
    tab = visit(SANDBOX)
    tab.type("ssb", "12000")
    tab["#language"].click()
    assert (tab.settled().text("#answer"), tab["html"].get_attribute("lang")) == ("2 612 t", "fr")
    assert "10,13 %" in tab.text("#sentence")


def test_a_copied_link_opens_the_same_advice_in_the_readers_language_without_the_share(visit):
    tab = visit(f"{SANDBOX}?lang=en&year=2009")
    tab.type("ssb", "13000")
    tab.type("my:share", "3.5")
    tab.press("Copy link")
    expect(tab["#copied"]).to_contain_text("Link copied")
    other = visit(tab.page.evaluate("navigator.clipboard.readText()"), PHONE, locale="fr-CA")
    assert set(other.query) == {"year", "ssb", "biomass", "survey_cpue", "digest"}
    assert (other.tac, other.api_tac(), other["html"].get_attribute("lang")) == (tab.tac, tab.tac, "fr")
    assert (other.box("my:share").input_value(), other[".notice:visible"].count()) == ("", 0)


def test_my_share_stays_on_the_device(visit):
    tab = visit(f"{SANDBOX}?biomass=40000&max_tac=2000")
    tab.type("my:share", "3,5")
    tab.type("my:price", "2")
    tab.page.reload()
    assert tab.settled().text("#share-result") == "70.0 t · 154,324 lb worth $308,647"
    assert tab.query == {"biomass": "40000", "max_tac": "2000"}


def test_clicking_the_plot_moves_the_scenario(visit):
    tab = visit(SANDBOX)
    area = tab["#figure-curve .nsewdrag"].bounding_box()
    x = area["x"] + area["width"] / 3
    tab.page.mouse.click(x, area["y"] + area["height"] / 2)
    marker = tab[".marker >> nth=1"].bounding_box()
    assert float(tab.query["ssb"]) == pytest.approx(10000, abs=60)
    assert marker["x"] + marker["width"] / 2 == pytest.approx(x, abs=2)


def test_weights_flips_and_settings_reach_the_address_and_the_advice(visit):
    tab = visit(SANDBOX)
    tab.press("Weights")
    tab.type("weight.abundance", "0")
    tab.page.get_by_text("Weights of its indicators").nth(2).click()
    tab["[data-input='flip.count']"].check()
    assert "other weightings could put the advice" in tab.settled().text("#region")
    tab.press("Settings")
    tab.box("base").select_option(label="Straight lines between the steps")
    tab.type("max_change", "2")
    expected = {
        "weight.abundance": "0",
        "flip": "count",
        "base": "interpolated",
        "max_change": "0.02",
        "panel": "settings",
    }
    assert (tab.query, tab.tac, tab.api_tac()) == (expected, 4590, 4590)
    assert tab.text("#sentence").count("The cap on yearly change makes that 11.83%") == 1


def test_changing_the_year_drops_that_years_values_and_keeps_the_settings(visit):
    tab = visit(f"{SANDBOX}?ssb=9000&base=interpolated")
    with tab.page.expect_navigation():
        tab["#field-year"].select_option("2021")
    assert (tab.settled().query, " to " in tab.text("#answer")) == ({"base": "interpolated", "year": "2021"}, True)


def test_options_from_the_floor_and_the_rule_in_reverse(visit):
    tab = visit(SANDBOX, PHONE)
    tab.press("Options")
    tab["#field-options"].fill("5 300")
    tab.press("Add")
    expect(tab["#region tbody tr >> nth=-1"]).to_contain_text("20.3% over")
    tab.settled()["[data-remove]"].click()
    expect(tab["#region tbody tr"]).to_have_count(5)
    tab.press("In reverse")
    tab["#field-target_rate"].fill("12")
    tab["#field-target_rate"].press("Enter")
    expect(tab["#reverse-answer"]).to_contain_text("reaches 12,738 t, in the cautious zone")
    expect(tab["#answer"]).to_be_in_viewport()
    tab.page.get_by_role("navigation", name="More about this advice").get_by_role("button", name="More").click()
    tab.press("Why it changed")
    expect(tab["#region"]).to_contain_text("from 5,959 t to 5,722 t")


def test_the_sandbox_works_with_neither_plotly_nor_dash(visit):
    tab = visit("/")
    for pattern in ("**/plotly.min.js", "**/_dash-*/**"):
        tab.page.route(pattern, lambda route: route.abort())
    tab.page.goto(tab.site + SANDBOX)
    tab.type("ssb", "12000")
    assert tab.tac == 2612
    expect(tab["#figure-curve"]).to_have_attribute("data-state", "failed")
    expect(tab["#figure-curve .labels"].get_by_text("Your scenario")).to_be_visible()
    expect(tab["#figure-curve .sketch"]).to_be_visible()
    tab.type("ssb", "90000")  # past the sketch's axis, so that it would mislead
    expect(tab["#figure-curve"].get_by_text("could not be drawn")).to_be_visible()
    expect(tab["#figure-curve .sketch"]).to_be_hidden()
    tab.errors.clear()  # the blocked scripts


def test_a_panel_says_when_the_server_has_gone_and_recovers(visit):
    tab = visit(f"{SANDBOX}?panel=options")
    tab.page.context.set_offline(True)
    tab.type("ssb", "12000")
    expect(tab["#region-failed"]).to_be_visible()
    assert (tab.tac, tab["#region"].get_attribute("aria-busy")) == (2612, "true")
    tab.page.context.set_offline(False)
    tab.errors.clear()  # the failed request
    tab.press("Try again")
    assert "2,612 t" in tab.settled().text("#region")


def test_a_typed_percentage_changes_a_figure_from_the_survey(visit):
    tab = visit(f"{SANDBOX}?ssb=9000")
    tab.type("ssb", "-15%")
    assert float(tab.query["ssb"]) == pytest.approx(0.85 * 20359, abs=0.5)
    assert "2014: 20,359 t (change: −15%)" in tab.text('[data-input="ssb"] .control-foot')
    assert tab.box("ssb").get_attribute("inputmode") == "text"  # a phone's number pad has no minus or percent sign


def test_a_tac_typed_as_a_percentage_is_a_change_from_last_years(visit):
    tab = visit(f"{SANDBOX}?panel=options")
    tab["#field-options"].fill("-15%")
    tab["#field-options"].press("Enter")
    expect(tab["#region tbody tr >> nth=-1"]).to_contain_text("−15.0%")
    tab.settled().press("In reverse")
    tab["#field-target_tac"].fill("+10%")
    tab["#field-target_tac"].press("Enter")
    assert (tab.query["options"], tab.query["target_tac"]) == ("3825", "4950")  # from 4,500 t
