"""The static site with no network: from files, and from a plain file server under a sub-path."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.site import static_site
from pafdash.store.folders import update_folder
from tests.browser.driving import DESKTOP, PHONE, Tab, check_layout
from tests.support import CRAB, NL_CRAB, SHRIMP

pytestmark = pytest.mark.browser
SUB_PATH = "advice 2027/gulf"
SHRIMP_SANDBOX = f"pages/sandbox.{SHRIMP}.traffic-light.en.html"
CRAB_SANDBOX = f"pages/sandbox.{CRAB}.proportional-4.en.html"


@pytest.fixture(scope="module")
def roots(tmp_path_factory):
    top = tmp_path_factory.mktemp("host")
    update_folder(top / SUB_PATH, static_site(load_catalogue(), [SHRIMP, CRAB, NL_CRAB]).files)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=top)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        hosted = f"http://127.0.0.1:{server.server_port}/{SUB_PATH.replace(' ', '%20')}/"
        yield {"file": f"{(top / SUB_PATH).as_uri()}/", "host": hosted}
        server.shutdown()


@pytest.fixture
def browse(browser, roots):
    tabs = []

    def browse(address, where="file", size=DESKTOP):
        tabs.append(Tab(browser, roots[where], size, offline=where == "file"))
        return tabs[-1].open(address)

    yield browse
    for tab in tabs:
        tab.page.context.close()
        assert not tab.errors
        assert not [url for url in tab.requests if not url.startswith((tab.site, "data:", "blob:"))]


def follow(tab, action):
    with tab.page.expect_navigation():
        action()
    return tab.settled()


def link(tab, name):
    return follow(tab, tab.page.get_by_role("link", name=name, exact=True).first.click)


def api_tac(stock, query):
    return round(pafdash.advise(stock, inputs=query)["tac_t"])


@pytest.mark.parametrize("where", ["file", "host"])
def test_a_drag_gives_the_apis_number_and_a_copied_link_reopens_it(browse, where):
    tab = link(browse("index.html", where), "Try the sandbox")
    tab.drag("ssb", 20359, 12000)
    moved = tab.tac
    assert moved == api_tac(SHRIMP, tab.query) != api_tac(SHRIMP, {})
    tab.press("Copy link")
    copied = tab["#copied input"].input_value()
    other = browse(copied.removeprefix(tab.site), where)
    assert (other.tac, other.query) == (moved, tab.query)
    expect(other[".notice:visible"]).to_have_count(0)
    other.drag("ssb", 12000, 9000)  # the inputs that followed the stock still do
    tab.drag("ssb", 12000, 9000)
    assert other.query == tab.query


def test_a_scenario_survives_another_rule_page_and_language(browse):
    tab = browse(f"{CRAB_SANDBOX}?biomass=38000&share.19=0.2&share_year=2019&panel=areas")
    moved = {"biomass": "38000", "share.19": "0.2", "share_year": "2019"}
    expect(tab.box("share.19")).to_be_visible()
    follow(tab, lambda: tab["#field-rule"].select_option("linear-1"))
    assert tab.tac == api_tac(CRAB, moved | {"rule": "linear-1"}) != api_tac(CRAB, moved)
    expected = tab.tac
    for name in ("Indicators", "Outlook"):
        expect(link(tab, name)["#changes-unread"]).to_contain_text("only the sandbox uses your changes")
    link(tab, "Status")
    tab.page.get_by_role("link", name="Sandbox", exact=True).click()
    expect(tab["#field-rule"]).to_have_value("linear-1")
    assert tab.settled().tac == expected
    link(tab, "Français")
    assert (tab.tac, tab["html"].get_attribute("lang")) == (expected, "fr")
    assert tab.query == moved | {"rule": "linear-1", "panel": "areas"}


def test_an_area_has_its_own_figures(browse):
    tab = link(browse(f"pages/status.{NL_CRAB}.3k.en.html", "host"), "Sandbox")
    assert tab.tac == api_tac(NL_CRAB, {"unit": "3k"})
    follow(tab, lambda: tab["#field-unit"].select_option("3ps"))
    assert tab.tac == api_tac(NL_CRAB, {"unit": "3ps"}) != api_tac(NL_CRAB, {"unit": "3k"})
    expect(link(tab, "Indicators")[".notice:not(.demo):visible"]).to_have_count(0)
    tab.page.get_by_role("link", name="NL crab", exact=True).click()
    expect(tab["#field-unit"]).to_have_value("3ps")


def test_what_a_link_cannot_carry_is_said(browse):
    tab = browse(f"{SHRIMP_SANDBOX}?ssb=-1&year=2010&rule=custom&count=1,2&max_tac=3000&flip=predators&digest=0")
    assert tab.text("#site-ignored code") == "ssb=-1, year=2010, rule=custom, count=1,2"
    expect(tab["#site-stale"]).to_be_visible()
    assert tab.query == {"max_tac": "3000", "flip": "predators"}
    assert tab.tac == api_tac(SHRIMP, tab.query)


def test_each_indicator_has_its_plot_and_the_pages_pass_axe(browse):
    tab = browse(f"pages/indicators.{SHRIMP}.fr.html?indicator=predators", size=PHONE)
    expect(tab["#row-predators"]).to_have_attribute("aria-pressed", "true")
    tab["#row-ssb"].click()
    assert tab.text("#row-ssb") in tab.settled().text("#figure-indicator h2")
    check_layout(tab)
    for page in ("index.html", f"pages/status.{CRAB}.fr.html", CRAB_SANDBOX):
        check_layout(tab.open(page))


def test_an_outlook_reads_its_plans_and_price_from_the_address(browse):
    page = f"pages/outlook.{CRAB}.en.html"
    tab = browse(f"{page}?outlook.plan=12000_rule~9000&outlook.price=2&outlook.loss=0.1")
    report = pafdash.outlook(CRAB, plans=["9000"], inputs={"price": 2})["plans"]["9000"]
    assert tab.text("#answer").startswith("With 12,000 t for a year, then the rule")
    expect(tab["article[data-role=kept]"]).to_contain_text(f"worth ${report['total_value'] / 1e6:,.1f} million")
    assert tab.text("#site-ignored code") == "outlook.loss=0.1"
