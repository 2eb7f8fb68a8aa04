"""Follows every link and tab that can be reached from a changed scenario, and finds the scenario kept."""

from collections import deque
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest

import pafdash
from pafdash.web.access import owner_link
from tests.browser.driving import DESKTOP, Tab
from tests.support import CRAB, NL_CRAB

pytestmark = pytest.mark.browser
PLAN = "outlook.plan"
SHOW_SCENARIO = {
    "sandbox",
    "outlook",
    "indicators",
    "meeting",
    "present",
    "meeting/briefing.html",
    "meeting/handout.html",
}
SHOW_PLAN = SHOW_SCENARIO - {"sandbox", "indicators"}
UNDOES_ON_PURPOSE = "Go back to the defaults"
# Clicks each link, and stops it only once the page's own scripts have had their say.
_CLICK_ALL = """() => {
    const stop = (event) => event.preventDefault();
    addEventListener("click", stop);
    const links = [...document.querySelectorAll("a[href]:not([href^='#'], [data-made])")];
    const clicked = links.filter((link) => link.host === location.host).map((link) => {
        let asks = false;
        window.confirm = () => !(asks = true);
        const written = link.dataset.plain ?? link.href;
        link.click();
        const is_file = link.hasAttribute("download") || /\\.\\w+$/.test(link.pathname);
        return { words: link.textContent.trim(), written, href: link.href, asks, is_file };
    });
    removeEventListener("click", stop);
    return clicked;
}"""
# Where a tab with this address would lead from the page.
_WAY_BACK = """(href) => {
    const link = document.body.appendChild(Object.assign(document.createElement("a"), { href }));
    link.dataset.resume = "";
    link.dispatchEvent(new Event("pointerdown", { bubbles: true }));
    link.remove();
    return link.href;
}"""
_RESTORE = "(kept) => (sessionStorage.clear(), void Object.assign(sessionStorage, kept))"


def query_of(address):
    return dict(parse_qsl(urlsplit(address).query))


@dataclass(frozen=True)
class Link:
    words: str
    written: str  # by the server
    href: str  # once clicked
    asks: bool = False
    is_file: bool = False

    @property
    def path(self):
        return urlsplit(self.href).path

    @property
    def query(self):
        return query_of(self.href)


class Crawl:
    """Follows each link as the first step from the changed scenario, so that no link hides another's fault."""

    def __init__(self, tab, stock, area, changes):
        self.tab, self.stock, self.area, self.changes = tab, stock, area, changes
        self.home = f"/stock/{stock}"
        self.read = set()

    def slug(self, link):
        return link.path.removeprefix(self.home).strip("/") if link.path.startswith(self.home) else None

    def load(self, address, with_dash):
        self.tab.lighten(with_dash)
        assert self.tab.page.goto(address, wait_until="domcontentloaded").ok

    def links(self):
        """Those of the frame, the region and every panel."""
        page = self.tab.page
        page.wait_for_selector("main[data-ready]")
        found = page.evaluate(_CLICK_ALL)
        for panel in page.locator("[data-panel]").all():
            panel.dispatch_event("click")
            page.wait_for_selector("main:not(.stale), main.no-region")
            found += page.evaluate(_CLICK_ALL)
        return [Link(**link) for link in found]

    def kind(self, link):
        """Links are alike if they differ only in a value that is not the scenario's, such as a panel."""
        scenario = self.area | self.changes
        return link.path, link.asks, frozenset((name, text == scenario.get(name)) for name, text in link.query.items())

    def is_elsewhere(self, link):
        """Typed figures stay with their stock, area and fit. One other stock stands for the rest."""
        is_other_stock = link.path.startswith("/stock/") and self.slug(link) is None
        is_other_area = not self.area.items() <= (self.area | query_of(link.written)).items()
        return is_other_area or "refit" in link.query or (is_other_stock and link.path != "/stock/two-bays")

    def is_worth_loading(self, link):
        """The address tells all of a file, and of the French for a page that has no scenario."""
        return not link.is_file and ("lang" not in link.query or self.slug(link) in {*SHOW_SCENARIO, "rules"})

    def check_address(self, link):
        slug = self.slug(link)
        wanted = self.area if slug is not None else {}
        if slug in SHOW_SCENARIO:
            wanted = wanted | {name: text for name, text in self.changes.items() if name != PLAN or slug in SHOW_PLAN}
        assert wanted.items() <= link.query.items(), link

    def check_page(self, link):
        assert not self.tab["main > .notice:has-text('ignor')"].count(), link
        if self.slug(link) == "sandbox":
            inputs = {name: text for name, text in self.changes.items() if name != PLAN}
            rule = {"rule": link.query["rule"]} if "rule" in link.query else {}
            assert self.tab.tac == round(pafdash.advise(self.stock, inputs=self.area | inputs | rule)["tac_t"]), link
        back = query_of(self.tab.page.evaluate(_WAY_BACK, f"{self.home}/outlook"))
        assert (self.area | self.changes).items() <= back.items(), link

    def run(self):
        """Returns the links that ask first."""
        page = self.tab.page
        start = f"{self.home}/outlook?{urlencode(self.area | self.changes)}"
        self.load(self.tab.site + owner_link(start), with_dash=False)
        kept = page.evaluate("({ ...sessionStorage })")
        cookies = page.context.cookies()
        waiting = deque([Link("", page.url, page.url)])
        seen, asking = set(), []
        while waiting:
            link = waiting.popleft()
            is_new = link.path not in self.read and "lang" not in link.query and link.path != "/stock/two-bays"
            self.load(link.href, with_dash=is_new)
            if not page.evaluate("'pafdash' in window"):  # the minutes, which are for printing
                page.go_back()
                is_new = False
            self.check_page(link)
            if is_new:
                self.read.add(link.path)
            for found in self.links() if is_new else []:
                if found.asks:
                    asking.append(found)
                elif found.words != UNDOES_ON_PURPOSE and not self.is_elsewhere(found):
                    self.check_address(found)
                    if self.is_worth_loading(found) and self.kind(found) not in seen:
                        seen.add(self.kind(found))
                        waiting.append(found)
            page.evaluate(_RESTORE, kept)
            if "lang" in link.query:
                page.context.clear_cookies()
                page.context.add_cookies(cookies)
        return asking


@pytest.mark.parametrize(
    ("stock", "area", "changes", "asks"),
    [
        (
            CRAB,
            {},
            {
                "rule": "custom",
                "corners": "10000:0,40000:0.3",
                "biomass": "50000",
                "max_tac": "14000",
                PLAN: "9000_rule",
            },
            {"Open in the sandbox"},  # another rule, in place of the user's own
        ),
        (NL_CRAB, {"unit": "3ps"}, {"cpue": "5", "max_tac": "9000"}, set()),
    ],
    ids=[CRAB, NL_CRAB],
)
def test_every_link_keeps_the_scenario_or_asks_first(browser, site, stock, area, changes, asks):
    tab = Tab(browser, site, DESKTOP)
    crawl = Crawl(tab, stock, area, changes)
    asking = crawl.run()
    tab.page.context.close()
    assert {link.words for link in asking} == asks
    pages = ("sandbox", "outlook", "indicators", "rules", "workbench", "data", "meeting", "present")
    assert {"/", "/guide", crawl.home, *(f"{crawl.home}/{slug}" for slug in pages)} <= crawl.read
