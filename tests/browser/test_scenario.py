"""One scenario, carried by every tab, link and menu of a stock."""

import pytest
from playwright.sync_api import expect

from pafdash.web.access import owner_link
from tests.support import CRAB, NL_CRAB

pytestmark = pytest.mark.browser


@pytest.fixture
def tab(visit):
    """Without Dash and Plotly, which take most of a page's time. Its frame and links need neither."""
    tab = visit("/guide")
    for pattern in ("**/plotly.min.js", "**/_dash-*/**"):
        tab.page.route(pattern, lambda route: route.fulfill(body="", content_type="text/javascript"))
    yield tab
    tab.errors[:] = [error for error in tab.errors if "DashRenderer" not in error]


def go(tab, action):
    with tab.page.expect_navigation():
        action()
    expect(tab["main > .notice:has-text('ignored')"]).to_have_count(0)


def follow(tab, name):
    go(tab, tab.page.get_by_role("link", name=name, exact=True).first.click)


def choose(tab, menu, value):
    go(tab, lambda: tab[f"#field-{menu}"].select_option(value))


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def test_every_tab_and_link_keeps_a_changed_scenario(tab):
    tab.page.goto(tab.site + owner_link(f"/stock/{CRAB}/sandbox?rule=custom&corners=10000:0,40000:0.38&name=Mine"))
    tab.type("biomass", "50000")
    tab["#group-\\@rule summary"].click()
    follow(tab, "Compare and edit rules")
    enter(tab["#corner-biomass-1"], "42000")  # in order only once the next corner has moved too
    enter(tab["#corner-biomass-2"], "45000")
    enter(tab["#corner-rate-2"], "30")
    follow(tab, "Sandbox")
    scenario = {"rule": "custom", "corners": "42000:0,45000:0.3", "name": "Mine", "biomass": "50000"}
    assert (tab.query, tab.tac) == (scenario, 0.3 * 50000)

    for name in tab["header nav.tabs a"].all_inner_texts():
        follow(tab, name)
        if name in ("Sandbox", "Outlook", "Indicators", "Meeting"):
            assert scenario.items() <= tab.query.items(), name
    for name in (
        "Present",
        "Leave",
        "Status",
        "Try the sandbox",
        "Français",
        "English",
        "Rules",
        "Use it in the sandbox",
    ):
        follow(tab, name)
    assert (scenario.items() <= tab.query.items(), tab.tac) == (True, 15000)
    follow(tab, "pafdash")
    go(tab, tab[f"a[href*='{CRAB}/sandbox']"].click)
    assert tab.tac == 15000

    asked = []
    tab.page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    tab["#field-rule"].select_option("step-2")
    expect(tab["#field-rule"]).to_have_value("custom")
    follow(tab, "Rules")
    tab.page.get_by_role("link", name="Open in the sandbox").first.click()
    follow(tab, "Data")
    tab['[name="value.biomass"]'].fill("52,000")
    tab["#language"].click()
    assert ["own rule" in message for message in asked] == [True, True, False]
    expect(tab['[name="value.biomass"]']).to_have_value("52,000")


def test_typed_figures_stay_with_their_area_and_year_and_go_onto_demo_data(tab):
    tab.page.goto(f"{tab.site}/stock/{NL_CRAB}/sandbox?unit=3k&max_tac=9000")
    tab.type("cpue", "5")
    tab["#group-\\@rule summary"].click()
    tab.type("limit_rate", "50")  # above the upper rate, until that moves too
    tab.type("upper_rate", "60")
    settings = {"max_tac": "9000", "limit_rate": "0.5", "upper_rate": "0.6"}
    choose(tab, "unit", "3ps")
    assert (tab.query, "3K" in tab.text("#figures-kept")) == ({**settings, "unit": "3ps"}, True)
    choose(tab, "unit", "3k")
    go(tab, tab["#demo"].click)
    typed = {**settings, "unit": "3k", "demo": "yes", "cpue": "5"}
    assert tab.query == typed
    usual = tab["#field-year"].input_value()
    choose(tab, "year", "2005")
    assert "cpue" not in tab.query
    choose(tab, "year", usual)
    assert tab.query == typed
