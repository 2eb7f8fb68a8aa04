"""A biologist enters their stock's own rule, and a visitor tries one."""

import os
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from pafdash.advice.catalogue import load_catalogue
from tests.browser.driving import DESKTOP, PHONE, Tab, check_layout
from tests.support import CRAB, running

pytestmark = pytest.mark.browser


def fill(tab, fields):
    for name, text in fields.items():
        field = tab[f'[name="{name}"]']
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)


def sent_by(tab, control):
    with tab.page.expect_navigation():
        control.press("Enter")
    return tab.settled()


def spreadsheet(file):
    """The survey and the TACs of the built-in stock that is made only of data."""
    (stock,) = (each for each in load_catalogue().stocks.values() if each.manifest.framework == "formulas")
    series = stock.default_unit.series
    book = openpyxl.Workbook()
    book.active.append(["Year", "Survey biomass (t)", "TAC (t)"])
    for year, biomass_t in series["biomass"].values.items():
        book.active.append([year, biomass_t, series["tac"].values[year]])
    book.save(file)
    return file


def installation(folder):
    (folder / "data").mkdir(parents=True)
    environment = {"PAFDASH_CACHE_DIR": str(folder / "cache"), "PAFDASH_WORKERS": "1"}
    return running("--data-dir", folder / "data", env=os.environ | environment)


def test_from_a_spreadsheet_and_a_rule_in_words_to_a_record_that_opens_elsewhere(browser, tmp_path):
    with installation(tmp_path / "office") as (_server, printed):
        tab = Tab(browser, printed["url"].rstrip("/"), DESKTOP).open(printed["owner_url"].replace("/?", "/new-stock?"))
        tab["#table-form [type=file]"].set_input_files(spreadsheet(tmp_path / "survey.xlsx"))
        sent_by(tab, tab["#table-form [type=submit]"])
        expect(tab['[name="edit.removal_reference"]']).to_be_visible()
        fill(tab, {"edit.name": "Flatfish", "edit.lrp": "10924", "edit.usr": "21848", "shape": "corners"})
        expect(tab['[name="edit.removal_reference"]']).to_be_hidden()
        fill(tab, {"zone.summary": "mean", "zone.years": "3", "rates": "f"})
        for row, (of_bmsy, of_fmsy) in enumerate(((0.4, 0.575), (0.8, 0.8), (1.2, 1.2)), 1):
            fill(tab, {f"corner.{row}.level": f"{of_bmsy * 27310:g}", f"corner.{row}.rate": f"{of_fmsy * 0.087:g}"})
        for summary in tab["#rule-form summary"].all():
            summary.press("Enter")
        fill(tab, {"down": "15", "up": "15", "published.1.year": "2023", "published.1.advice": "4,927"})
        sent_by(tab, tab["[name=up]"])
        expect(tab["#preview"]).to_contain_text("5,149")
        assert tab.text(".published-years tbody") == "2023 4,927 t 4,927 t 0 t"
        check_layout(tab)

        # The form has no sliding cap on change, so that is typed as a formula, at first with a slip.
        text = sent_by(tab, tab["[name=show-formulas]"])["[name=text]"].input_value()
        sliding = text.replace("largest_cut, largest_rise)", "line(level, lrp, 1, usr, 0.15))")
        fill(tab, {"text": sliding.replace("line(level, lrp, 1,", "line(levl, lrp, 1,")})
        expect(tab.page.get_by_role("button", name="Save the stock")).to_have_count(0)
        sent_by(tab, tab.page.get_by_role("button", name="Preview again"))
        expect(tab["#faults"]).to_contain_text(re.compile(r"Step “tac”, at character \d+.*Did you mean level"))
        fill(tab, {"text": sliding})
        sent_by(tab, tab.page.get_by_role("button", name="Preview", exact=True))
        tab.page.get_by_role("button", name="Save the stock").dblclick()
        expect(tab["h1"]).to_contain_text("healthy")

        assert tab.open("/stock/flatfish/sandbox").tac == 5149
        tab.press("Pin")
        fill(tab, {"title": "The adopted rule"})
        tab["[name=title]"].press("Enter")
        expect(tab[".toast"]).to_contain_text("Pinned")
        with tab.page.expect_download() as started:
            tab.open("/stock/flatfish/meeting")["#export-record"].click()
        started.value.save_as(record := tmp_path / "record.json")

    with installation(tmp_path / "empty") as (_server, printed):
        tab.site = printed["url"].rstrip("/")
        tab.open(printed["owner_url"].replace("/?", f"/stock/{CRAB}/meeting?"))
        tab["details:has([type=file])"].evaluate_all("all => all.forEach((each) => each.open = true)")
        tab["[type=file]"].set_input_files(record)
        sent_by(tab, tab["form:has([type=file]) [type=submit]"])
        expect(tab[".pin-answer"]).to_have_text(["5,149\u00a0t"])
    tab.page.context.close()
    assert not tab.errors


def test_a_visitor_on_a_phone_tries_a_rule_in_french_and_loses_nothing_typed(visit):
    tab = visit(f"/stock/{CRAB}/rules", PHONE)
    tab["#write-rule > summary"].press("Enter")
    fill(tab, {"shape": "zone-rates", "rate.critical": "0", "rate.cautious": "0,1", "rate.healthy": "deux"})
    expect(tab['[name="line.high"]']).to_be_hidden()
    healthy = tab['[name="rate.healthy"]']
    sent_by(tab, tab["#language"])
    sent_by(tab, healthy)
    expect(tab["#faults"]).to_contain_text("deux")
    for move in (tab.page.reload, tab.page.go_back, tab.page.go_forward):
        move()
        expect(healthy).to_be_visible()
        expect(healthy).to_have_value("deux")

    fill(tab, {"rate.healthy": "0,2"})
    sent_by(tab, healthy)
    sent_by(tab, tab["#question button"].first)
    assert "9 344 t" in tab.text(".rule-answer")  # a fifth of 46,720 t
    tab.press("Copier le lien")
    expect(tab["#rule-link"]).to_contain_text("Lien copié")
    check_layout(tab)

    healthy.fill("30")
    expect(tab["#copy-rule-link"]).to_be_hidden()
    tab.press("Abandonner mes changements")
    expect(healthy).to_have_value("20 %")
    expect(tab["#copy-rule-link"]).to_be_visible()
    other = visit(tab.page.evaluate("navigator.clipboard.readText()"))
    sent_by(other, other.page.get_by_role("link", name="Open in the sandbox"))
    other.type("biomass", "30000")
    assert other.tac == other.api_tac() == 3000
