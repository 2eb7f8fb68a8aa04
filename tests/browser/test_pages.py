import csv
import io
import shutil

import pytest
from playwright.sync_api import expect

from pafdash.packs.audience import Audience
from tests.browser.driving import PHONE, Tab, check_layout
from tests.support import FIXTURES, served

pytestmark = pytest.mark.browser
STOCK = "/stock/ess-shrimp"


def test_one_tap_reaches_the_sandbox_and_a_term_explains_itself(visit):
    tab = visit("/", PHONE)
    tab[".stock-card"].filter(has_text="shrimp").get_by_role("link", name="Try the sandbox").tap()
    tab.settled().page.get_by_role("button", name="Spawning stock", exact=True).tap()
    expect(tab["#tip"]).to_contain_text("female shrimp")
    tip = tab["#tip"].bounding_box()
    assert 0 <= tip["x"] <= tip["x"] + tip["width"] <= PHONE["width"]
    tab.page.keyboard.press("Escape")
    expect(tab["#tip"]).to_be_hidden()


def test_the_grid_works_by_keyboard_and_keeps_the_focus(visit):
    tab = visit(f"{STOCK}/indicators")
    tab["#row-survey_cpue"].focus()
    tab.page.keyboard.press("Tab")
    tab.page.keyboard.press("Enter")
    expect(tab["#figure-indicator h2"]).to_have_text("Gulf fleet catch rate (kg/h)")
    expect(tab["#row-gulf_cpue"]).to_be_focused()


def test_the_baseline_percentiles_and_polarity_can_be_changed(visit):
    tab = visit(f"{STOCK}/indicators?indicator=survey_cv")
    assert "91.9% in 2014: yellow. Green is below 76.5%; red is above 99.4%." in tab.text("#figure-indicator")
    tab["#field-baseline"].select_option("all")
    assert "in 2014: red" in tab.settled().text("#figure-indicator")
    tab["#flip"].check()
    assert "in 2014: green" in tab.settled().text("#figure-indicator")
    tab["#light-settings summary"].click()
    tab["#field-upper_percentile"].fill("95")
    tab["#field-upper_percentile"].press("Enter")
    assert "in 2014: yellow" in tab.settled().text("#figure-indicator")
    tab["#field-baseline-first"].select_option(label="1995")
    tab.settled().page.get_by_role("link", name="Move it in the sandbox").click()
    expect(tab["#slider-survey_cv"]).to_be_focused()
    assert tab.query == {"baseline": "1995-2014", "flip": "survey_cv", "upper_percentile": "95"}


def test_correlations_follow_their_controls(visit):
    tab = visit(f"{STOCK}/indicators?indicator=predators")
    tab.press("How indicators move together")
    tab["#field-method"].select_option("pearson")
    assert tab.settled().text(".panel-answer") == "Pearson’s r is −0.65, from 27 years."
    tab["#field-window-first"].select_option(label="1995")
    assert tab.settled().text(".panel-answer") == "Pearson’s r is +0.15, from 20 years."


def test_a_phone_lists_one_years_lights(visit):
    tab = visit(f"{STOCK}/indicators", PHONE)
    tab["#field-year"].select_option("2012")
    assert tab.settled()["tr:has(#row-ssb) .light:visible"].get_attribute("aria-label") == "red"
    assert tab.text("tr:has(#row-ssb)") == "Spawning stock 14,763 t"


@pytest.mark.parametrize(("language", "separator", "value"), [("en", ",", "20358.62"), ("fr", ";", "20358,62")])
def test_a_csv_has_whole_values_and_their_sources(visit, language, separator, value):
    content = visit(f"{STOCK}?lang={language}").download("stock-ssb", "csv").decode("utf-8-sig")
    rows = {row[0]: row for row in csv.reader(io.StringIO(content), delimiter=separator)}
    assert (rows["2014"][1], "Hardie" in rows["2014"][3], "2022/033" in rows["2021"][3]) == (value, True, True)


def test_downloads_of_the_curve_hold_the_scenario(visit):
    tab = visit(f"{STOCK}/sandbox")
    tab.type("ssb", "12000")
    expect(tab["#figure-curve tbody tr >> nth=0"]).to_contain_text("12,000")
    assert b'"Your scenario",12000,10.13' in tab.download("curve", "csv")
    assert all(words in tab.download("curve", "svg") for words in (b"Your scenario", b"Your figures", b"Hardie"))
    assert tab.download("curve", "png").startswith(b"\x89PNG")


def test_exports_mark_simulated_data_and_keep_formulas_as_text(visit):
    tab = visit("/stock/two-bays/indicators")
    content = tab.download("lights", "csv").decode("utf-8-sig")
    assert '"\'=All()"' in content
    assert content.count('"Simulated"') == content.count("\n") - 1
    picture = tab.download("lights", "svg")
    assert (b"Simulated" in picture, b"<a " in picture) == (True, False)


def test_many_stocks_are_a_list_that_can_be_searched(browser, tmp_path):
    for number in range(4):
        shutil.copytree(FIXTURES / "packs-v1" / "two-bays", tmp_path / f"bays-{number}")
        Audience(tmp_path).set_private(f"bays-{number}", own=True, private=False)
    with served("--data-dir", tmp_path) as url:
        tab = Tab(browser, url, PHONE).open("/?lang=fr")
        check_layout(tab)
        tab["#stock-search"].fill("GOLFE  crabe sain")
        expect(tab["#stock-list > li:visible"]).to_have_count(1)
        assert all(figure in tab.text("#stock-list > li:visible") for figure in ("46 720 t", "16 264 t", "2025"))
        for typed, count in (("critique", 0), ("non critique", 4), ("crevette neo-ecossaise", 1)):  # 4 lobster regions
            tab["#stock-search"].fill(typed)
            expect(tab["#stock-list > li:visible"]).to_have_count(count)
        tab["#stock-search"].press("Enter")
        expect(tab["header .stocks"]).to_contain_text("Crevette")
        tab.page.get_by_role("link", name="Stocks", exact=True).tap()
        expect(tab["#stock-search-result"]).to_contain_text("1 sur 16")
        tab["#stock-search"].fill("labrador")  # in the full name only
        tab["#stock-zone"].select_option(label="Prudence (2)")
        tab.page.reload()
        expect(tab["#stock-list > li:visible > a"]).to_have_text(["Crabe de T.-N.-L., 2HJ"])
        tab.page.context.close()


def test_percentiles_are_typed_in_either_order_and_go_into_a_download_as_the_readers_own(visit):
    tab = visit(f"{STOCK}/indicators")
    tab["#light-settings summary"].click()
    for name, text in (("lower", "70"), ("upper", "90")):
        tab[f"#field-{name}_percentile"].fill(text)
        tab[f"#field-{name}_percentile"].press("Enter")
        tab.settled()
    assert tab.query == {"lower_percentile": "70", "upper_percentile": "90"}
    first = next(csv.DictReader(io.StringIO(tab.download("indicator", "csv").decode("utf-8-sig"))))
    assert first["Provenance"] == "Your figures" and "percentiles 70 and 90" in first["Source"]
