"""A biologist's five minutes: this year's survey, and a new stock."""

import openpyxl
import pytest
from playwright.sync_api import expect

import pafdash
from pafdash.web.access import owner_link
from tests.browser.driving import DESKTOP, PHONE, Tab, check_layout
from tests.support import CRAB, SHRIMP, running

pytestmark = pytest.mark.browser


def test_a_survey_outlasts_a_restart_and_is_undone_then_a_french_workbook_makes_a_stock(browser, tmp_path):
    (folder := tmp_path / "data").mkdir()
    with running("--data-dir", folder) as (_server, printed):
        tab = Tab(browser, printed["url"].rstrip("/"), DESKTOP).open(printed["owner_url"])
        assert "access-key" not in tab.url
        tab.open(f"/stock/{CRAB}/data")
        tab["#year-form [name=year]"].fill("2026")
        tab['[name="value.biomass"]'].fill("52,000")
        tab['[name="value.biomass"]'].press("Enter")
        expect(tab["#preview"]).to_contain_text("52,000")
        check_layout(tab.settled())
        tab.press("Save")
        tab["#done a"].click()
        expected = round(pafdash.advise(CRAB, inputs={"biomass": 52000})["tac_t"])
        assert tab.settled().tac == expected and "2027" in tab.text("main")

    with running("--data-dir", folder) as (_server, printed):
        tab.site = printed["url"].rstrip("/")
        assert tab.open(f"/stock/{CRAB}/sandbox").tac == expected
        tab.open(f"/stock/{CRAB}/data").press("Undo the last save")
        tab["#done a"].click()
        assert tab.settled().tac == round(pafdash.advise(CRAB)["tac_t"])

        book = openpyxl.Workbook()
        for row in (["Hareng de la baie"], [], ["Année", "Biomasse (kt)", "Prises (t)"], [2024, 9.5, 800]):
            book.active.append(row)
        for row in ([2025, "7,5", "n.d."], [], ["Source : chiffres d’essai"]):
            book.active.append(row)
        book.save(file := tmp_path / "hareng.xlsx")
        tab.page.set_viewport_size(PHONE)
        tab.open("/new-stock?lang=fr")["#table-form [type=file]"].set_input_files(file)
        check_layout(tab)
        tab["#table-form [type=submit]"].click()
        for name, text in {"name": "Hareng <b>été", "lrp": "5", "usr": "10", "removal_reference": "20 %"}.items():
            tab[f'[name="edit.{name}"]'].fill(text)
        tab.press("Aperçu")
        expect(tab["#preview"]).to_contain_text("Hareng <b>été")
        check_layout(tab.settled())
        tab.press("Enregistrer le stock")
        expect(tab["h1"]).to_contain_text("prudence")
        assert tab.open("/stock/hareng-b-ete/sandbox").tac == 7500 * 0.2 * (7.5 - 5) / (10 - 5)
    tab.page.context.close()
    assert not tab.errors


def test_the_workbench_asks_about_a_number_with_two_readings(visit, tmp_path):
    (file := tmp_path / "season.csv").write_text("catch;effort\n9,125;1\n7,250;1\n5,875;1\n4,625;1\n", encoding="utf-8")
    tab = visit(owner_link(f"/stock/{CRAB}/workbench?estimator=depletion"))
    tab["#upload-series"].set_input_files(file)
    expect(tab["#upload-series-problem"]).to_contain_text("“9,125” could mean")
    assert "400" in tab.errors.pop()  # the browser logs the refusal
    tab.press("9.125")
    expect(tab["#bench"]).to_contain_text("season.csv, with 4 rows")
    tab.settled().press("Run")
    expect(tab["#command"]).to_contain_text("--set series.decimal=comma")


def test_columns_are_matched_by_hand_on_the_workbench_and_for_a_new_stock(visit, tmp_path):
    (file := tmp_path / "tows.csv").write_text(
        "Bank,Kept,Run,Gape,Year\nN,150,2.3,16,2024\nN,190,2.4,16,2024\nN,9,2.2,16,2023\n", encoding="utf-8"
    )
    tab = visit(owner_link(f"/stock/{SHRIMP}/workbench?estimator=swept-area"), PHONE)
    tab["#upload-tows-by-hand"].check()
    tab["#upload-tows"].set_input_files(file)
    for name, heading in {"stratum": "Bank", "catch_kg": "Kept", "distance_nm": "Run", "wing_spread_m": "Gape"}.items():
        tab[f'#upload-tows-matching [data-heading-for="edit.{name}"]'].select_option(heading)
    tab['#upload-tows-matching [data-unit-for="edit.distance_nm"]'].select_option("km")
    check_layout(tab)
    tab["#upload-tows-matching button"].click()
    expect(tab["#upload-tows-problem"]).to_contain_text("“Year” splits the rows")
    assert "400" in tab.errors.pop()  # the browser logs the refusal
    tab["#upload-tows-answers"].get_by_text("2024").click()
    expect(tab["#bench"]).to_contain_text("tows.csv, with 2 rows")

    tab.open("/new-stock")["#table-form textarea"].fill("Season,SSB (t),Spread\n2022-23,3500,0.3\n2023-24,2800,0.3")
    tab["#table-form [type=submit]"].click()
    tab["#question"].get_by_text("2023", exact=True).click()
    for name, text in {"lrp": "2,000", "usr": "4,000", "removal_reference": "20"}.items():
        tab[f'[name="edit.{name}"]'].fill(text)
    tab["#matching summary"].click()
    tab['[name="edit.column.cv"]'].select_option("Spread")
    tab.press("Preview")
    expect(tab["#preview"]).to_contain_text("“Spread” was taken as an error")
    expect(tab["#preview"]).to_contain_text("TAC for 2025, by the rule: 224")
    check_layout(tab.settled())
    tab.open(f"/stock/{CRAB}/data")
    tab["#table-form textarea"].fill("year,biomass,lower,upper,seals\n2026,40000,35000,46000,5")
    tab["#table-form [type=submit]"].click()
    tab["#choice-limits"].select_option("80")
    expect(tab["#preview"]).to_contain_text("80% limits")
    tab.settled()['[id="choice-column.1"]'].select_option("+")
    expect(tab["#preview"]).to_contain_text("assumed to be worse")
