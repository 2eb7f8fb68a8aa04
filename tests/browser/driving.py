"""Drives a page as a person would."""

import re
from functools import cached_property
from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from tests.browser.text_boxes import text_faults

DESKTOP = {"width": 1920, "height": 1080}
SMALL_PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 390, "height": 844}
SMALL_TARGETS = """() => [...document.querySelectorAll("a, button:not(.term), select, summary, input")]
    .map((control) => (control.closest("label") ?? control))
    .filter((control) => control.checkVisibility() && !control.matches(".skip"))
    .filter((control) => control.getBoundingClientRect().height < 43.5)
    .map((control) => control.outerHTML.slice(0, 90))"""
_VIOLATIONS = """async () => {
    const { violations } = await axe.run({ resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `axe ${id}: ${node.html} ${node.failureSummary}`));
}"""
_SETTLED = """() => {
    const main = document.querySelector("main");
    const undrawn = document.querySelectorAll("paf-figure:not([data-state=drawn]) .canvas");
    const waiting = !main.matches(".figures-held") && [...undrawn].some((canvas) => canvas.clientWidth);
    return "ready" in main.dataset && !main.matches(".stale:not(.no-region)") && !waiting;
}"""


class Tab:
    def __init__(self, browser, site, size, **options):
        permissions = ["clipboard-read", "clipboard-write"]
        context = browser.new_context(viewport=size, has_touch=size == PHONE, permissions=permissions, **options)
        self.site, self.page, self.errors, self.requests = site, context.new_page(), [], []
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, address):
        self.page.goto(address if address.startswith("http") else self.site + address)
        return self.settled()

    @cached_property
    def network(self):
        session = self.page.context.new_cdp_session(self.page)
        session.send("Network.enable")
        return session

    def lighten(self, with_dash=False):
        """Later pages go without Plotly and Dash, which take most of their time. Only a region needs Dash."""
        self.network.send("Network.setBlockedURLs", {"urls": ["*plotly.min.js", *([] if with_dash else ["*/_dash-*"])]})

    def settled(self):
        self.page.wait_for_function(_SETTLED)
        return self

    def redrawn(self):
        """After a change of size or of a slider, to which a figure answers in the next frame."""
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return self.settled()

    def finished(self, timeout):
        """After Run. A result on the page is no sign of it, since one from the cache may be there already."""
        expect(self["#job"]).to_have_text(re.compile("Finished|Terminé"), timeout=timeout)
        return self.settled()

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def text(self, selector):
        return " ".join(self[selector].inner_text().split())

    def box(self, name):
        return self[f'[id="box-{name}"]']

    def type(self, name, text):
        self.box(name).fill(text)
        self.box(name).press("Enter")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def slider_point(self, name, value):
        slider = self[f'[id="slider-{name}"]']
        slider.scroll_into_view_if_needed()
        track = slider.locator("xpath=preceding-sibling::*").bounding_box()
        low, high = float(slider.get_attribute("min")), float(slider.get_attribute("max"))
        return track["x"] + track["width"] * (value - low) / (high - low), track["y"] + track["height"] / 2

    def drag(self, name, start, end, release=True):
        self.page.mouse.move(*self.slider_point(name, start))
        self.page.mouse.down()
        self.page.mouse.move(*self.slider_point(name, end), steps=20)
        if release:
            self.page.mouse.up()

    def download(self, figure, kind):
        self[f"#figure-{figure} details"].evaluate("details => details.open = true")
        with self.page.expect_download() as started:
            self[f"#figure-{figure} [data-export={kind}]"].click()
        return started.value.path().read_bytes()

    @property
    def url(self):
        return self.page.evaluate("location.href")  # Playwright's own copy lags

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.url).query))

    @property
    def tac(self):
        return int(re.sub(r"\D", "", self.text("#answer")))

    def api_tac(self):
        """What the API gives for the address as it now stands."""
        address = urlsplit(self.url)
        reply = self.page.request.get(f"{self.site}/api/v1/stocks/{address.path.split('/')[2]}/advice?{address.query}")
        return round(reply.json()["tac_t"])


def axe_faults(page):
    page.evaluate(AXE_SCRIPT)
    return page.evaluate(_VIOLATIONS)


def layout_faults(page):
    """Text that overlaps or is clipped, a sideways scroll and, on a phone, small targets."""
    faults = text_faults(page)
    if page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]:
        faults.append("the page scrolls sideways")
    if page.viewport_size == PHONE:
        faults += [f"small target: {target}" for target in page.evaluate(SMALL_TARGETS)]
    return faults


def check_layout(tab):
    """For a state that only a test's own steps reach. test_text_boxes.py has every page as it opens."""
    faults = [*axe_faults(tab.page), *layout_faults(tab.page)]
    assert not faults, faults
