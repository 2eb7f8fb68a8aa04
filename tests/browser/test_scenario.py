"""One scenario, carried by every tab, link and menu of a stock."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from pafdash.web.access import owner_link
from tests.browser.driving import DESKTOP, Tab
from tests.support import CRAB, NL_CRAB, running

pytestmark = pytest.mark.browser


@contextmanager
def light_tab(browser, site):
    tab = Tab(browser, site, DESKTOP)
    tab.lighten()
    yield tab
    tab.page.context.close()
    assert not [error for error in tab.errors if "DashRenderer" not in error and "Failed to load" not in error]


@pytest.fixture
def tab(browser, site):
    with light_tab(browser, site) as tab:
        yield tab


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


def test_a_copied_rule_opens_in_the_sandbox_as_it_was_last_edited(tab):
    tab.page.goto(f"{tab.site}/stock/{CRAB}/rules")
    tab["#compare-rules > summary"].click()
    tab.press("Copy this rule")
    for rate, tac in (("38", 17820), ("30", 14159)):
        enter(tab["#corner-rate-3"], rate)
        follow(tab, "Sandbox")
        assert tab.tac == tac == tab.api_tac()
        follow(tab, "Rules")


def test_an_own_rule_and_a_typed_figure_are_kept_or_the_page_asks(tab):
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

    for name in ("Status", "Try the sandbox", "Français", "English", "Rules", "Use it in the sandbox"):
        follow(tab, name)
    assert (scenario.items() <= tab.query.items(), tab.tac) == (True, 15000)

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


def test_show_it_with_demo_data_keeps_a_typed_figure(tab):
    tab.page.goto(f"{tab.site}/stock/{NL_CRAB}/sandbox?unit=3ps&cpue=5")
    tab.lighten(with_dash=True)
    follow(tab, "Status")
    go(tab, lambda: tab.press("Show it with demo data"))
    follow(tab, "Sandbox")
    assert tab.query == {"unit": "3ps", "demo": "yes", "cpue": "5"}


def test_a_pin_asks_before_it_replaces_a_plan_or_figures_that_are_not_pinned(browser, tmp_path):
    def pinned(page):
        return tab["#pinned"].get_by_role("link", name=page, exact=True)

    with running("--data-dir", tmp_path) as (_server, printed), light_tab(browser, printed["url"]) as tab:
        home = f"{tab.site}stock/{CRAB}"
        asked = []
        tab.page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
        tab.page.goto(printed["owner_url"])
        tab.page.goto(f"{home}/outlook?outlook.plan=9000_rule")
        tab.press("Pin")
        enter(tab["#pin-dialog [name=title]"], "Less")
        expect(tab["#pin-dialog"]).to_be_hidden()
        follow(tab, "Meeting")
        go(tab, pinned("Present").click)

        tab.page.goto(f"{home}/meeting?outlook.plan=7000_rule")
        pinned("Present").click()
        pinned("Outlook").click()
        go(tab, pinned("Sandbox").click)  # which leaves the plan alone
        assert len(asked) == 2
        tab.type("biomass", "50000")
        follow(tab, "Meeting")
        assert (tab.query["outlook.plan"], tab.query["biomass"]) == ("7000_rule", "50000")
        tab.page.goto(f"{home}/meeting")  # as after one of its forms
        pinned("Sandbox").click()
        assert ["not pinned" in message for message in asked] == [True] * 3
