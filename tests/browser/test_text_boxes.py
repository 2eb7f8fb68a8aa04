"""Every page and slide, in both languages, at three sizes and in a wide font: no text overlaps or is clipped."""

import json
import re
import shutil
from collections import defaultdict
from zlib import crc32

import pytest
from playwright.sync_api import expect

from pafdash.advice.catalogue import built_in_ids, load_catalogue
from pafdash.locale import LANGUAGES
from pafdash.packs.audience import Audience
from pafdash.views.pages import PAGES, PLAIN_PAGES
from pafdash.views.style import FONT
from pafdash.web.access import owner_link
from tests.browser.driving import DESKTOP, PHONE, SMALL_PROJECTOR, Tab, axe_faults, layout_faults
from tests.support import CRAB, FIXTURES, SHRIMP, launch_chromium, served
from tests.web.editing import owner_of
from tests.web.meeting import pinned, post

pytestmark = pytest.mark.browser
SLOW = 90_000  # a worker's first start, on a busy machine
SIZES = (DESKTOP, SMALL_PROJECTOR, PHONE)
OPENING_SIZES = {"en": DESKTOP, "fr": PHONE}
STOCKS = [load_catalogue(FIXTURES / "packs-v1").stock(stock_id) for stock_id in sorted(built_in_ids())]
LONG_NAME = "Association des pêcheurs professionnels de crabe des neiges, zone 12"
# DejaVu Sans stands in for the first font that the pages ask for, so that a script which measures text gets it too.
WIDE_FONT = f"""for (const [weight, face] of [["100 500", "DejaVu Sans"], ["501 900", "DejaVu Sans Bold"]]) {{
    const font = new FontFace({json.dumps(FONT.split(",")[0])}, `local("${{face}}")`, {{ weight }});
    document.fonts.add(font);
    font.load();
}}"""
DIGIT_WIDTHS = """() => [400, 700].map((weight) => {
    const pen = document.createElement("canvas").getContext("2d");
    pen.font = `${weight} 2048px ${getComputedStyle(document.body).fontFamily}`;
    return Math.round(pen.measureText("0").width);
})"""
DEJAVU_DIGIT_WIDTHS = [1303, 1425]  # regular and bold, from the fonts' own tables, in 2048ths of an em
# One component writes every figure's table, so the first stands for them all, as a long table's first rows do.
UNFOLD = """() => {
    const [_first, ...tables] = document.querySelectorAll("details:is([id^=data-], [id^=series-])");
    for (const details of document.querySelectorAll("details")) details.open = !tables.includes(details);
    for (const row of document.querySelectorAll("details .table tr:nth-child(n + 9)")) row.hidden = true;
}"""
MOVE = """(sliders, share) => {
    for (const slider of sliders) {
        slider.value = share > 1 ? share : Number(slider.min) + share * (slider.max - slider.min);
        slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
    sliders.at(-1).dispatchEvent(new Event("change", { bubbles: true }));
}"""
SHARES = (0, 0.3, 1)  # of each slider's length
NEAR_CRABS_REMOVAL_REFERENCE_T = (55000, 62000, 70000)  # where the scenario's label and that line's meet
# These pages, panels and slides are built alike for every stock, so axe sees the shrimp's alone.
ALIKE = re.compile(r"(workbench|data|meeting)\?(demo=yes)? | (reverse|hindsight|change|matters|settings|rule|pinned)$")
OFFERED = [(stock, page) for stock in STOCKS for page in PAGES.values() if page.offered(stock) and not page.full_screen]
EVERY_RULE = ",".join(next(stock for stock in STOCKS if stock.id == CRAB).manifest.rules)


def address_of(stock, page):
    return f"/stock/{stock.id}/{page.slug}".rstrip("/") + "?"


def cases(addresses, variants=()):
    """Variants are measured in French alone, which is the longer language."""
    pairs = [(address, tuple(LANGUAGES)) for address in addresses] + [(address, ("fr",)) for address in variants]
    return pytest.mark.parametrize(("address", "languages"), pairs, ids=[address[:70] for address, _ in pairs])


PLAIN_ADDRESSES = [
    *(f"/{path}?" for path in PLAIN_PAGES),
    *(address_of(stock, page) for stock, page in OFFERED),
    f"/stock/{CRAB}/rules?compare={EVERY_RULE}",
]
VARIANTS = [
    *(f"{address_of(stock, page)}demo=yes" for stock, page in OFFERED if stock.demo and page.has_demo),
    f"/stock/{CRAB}/rules?rule=custom&corners=10000:0,41400:0.4&panel=test&low_tac=5000",
    f"/stock/{CRAB}/sandbox?rule=step-4",
    f"/stock/{SHRIMP}/indicators?indicator=ssb&panel=correlations",
    f"/stock/{SHRIMP}/sandbox?year=2021&unknown=1",
    f"/stock/{SHRIMP}/outlook?outlook.model=production",
    "/stock/two-bays?unit=south",
    "/no-such-page?",
]
DECKS = [
    *(f"/stock/{stock.id}/present?" for stock in STOCKS if stock.id != CRAB),
    f"/stock/{CRAB}/present?outlook.plan=14264_14264_14264_rule~16000",
]
DEMO_DECKS = [f"/stock/{stock.id}/present?demo=yes" for stock in STOCKS if stock.demo]
WITH_PANELS = [
    f"/stock/{SHRIMP}/sandbox?options=5000&target_tac=5000",
    *(f"/stock/{stock.id}/sandbox?{'demo=yes' if stock.demo else ''}" for stock in STOCKS if stock.id != SHRIMP),
]
FITS = [
    f"/stock/{SHRIMP}/workbench?estimator=swept-area&panel=advice",
    f"/stock/{SHRIMP}/workbench?estimator=schaefer",
    f"/stock/{CRAB}/workbench?estimator=spatial-depletion&fit.size=quick",  # it has the maps
]


@pytest.fixture(scope="module")
def chair(playwright, tmp_path_factory):
    """One tab for all, since most of a new one's time goes on compiling Plotly. Its meeting is under way."""
    folder = shutil.copytree(FIXTURES / "packs-v1", tmp_path_factory.mktemp("boxes") / "packs")
    Audience(folder).set_private("two-bays", own=True, private=False)
    owner = owner_of(folder)
    for stock in STOCKS:
        pinned(owner, stock=stock.id, title="As the survey stands")
    pin = pinned(owner, "biomass=38000", title=LONG_NAME)
    assert post(owner, "add-option", proposer=LONG_NAME, figure="18500").status_code == 200
    assert post(owner, "decide", pin=pin["id"], dissent="The inshore fleet would take less.").status_code == 200
    # This browser keeps its optimiser, which repays itself here.
    with served("--data-dir", folder) as url, launch_chromium(playwright) as browser:
        tab = Tab(browser, url, DESKTOP)
        tab.page.add_init_script(WIDE_FONT)
        yield tab.open(owner_link("/guide"))


class Survey:
    """Gathers the faults of one address, each with the states that it was seen in."""

    def __init__(self, tab, address, languages):
        self.tab = tab
        self.address = address
        self.languages = languages
        self.language = ""
        self.faults = defaultdict(list)

    def in_each_language(self):
        for language in self.languages:
            self.language = language
            self.tab.page.set_viewport_size(OPENING_SIZES[self.language])
            self.tab.open(f"{self.address}&lang={self.language}")
            assert self.tab.page.evaluate(DIGIT_WIDTHS) == DEJAVU_DIGIT_WIDTHS, "Install DejaVu Sans."
            yield

    def at_each_size(self):
        """It starts with the size that the tab has, since each change redraws every figure."""
        for size in sorted(SIZES, key=lambda size: size != self.tab.page.viewport_size):
            self.tab.page.set_viewport_size(size)
            yield

    def is_audited(self, state):
        """axe is slow, so it sees a state in one language, at the size that the language opens in."""
        name = f"{self.address} {state}"
        if ALIKE.search(name) and SHRIMP not in name:
            return False
        language = self.languages[crc32(name.encode()) % len(self.languages)]
        return (self.language, self.tab.page.viewport_size) == (language, OPENING_SIZES[language])

    def measure(self, state, audit=False):
        page = self.tab.redrawn().page
        faults = layout_faults(page)
        if audit and self.is_audited(state):
            faults += axe_faults(page)
        for fault in faults:
            self.faults[fault].append(f"{self.language} {page.viewport_size['width']} {state}")

    def measure_unfolded(self):
        self.tab.page.evaluate(UNFOLD)
        for _size in self.at_each_size():
            self.measure("unfolded", audit=True)
        self.tab["details"].evaluate_all("all => all.forEach((each) => each.open = false)")

    def measure_each(self, attribute):
        """Presses each button that has this attribute, such as those that turn to a slide."""
        for button in self.tab[f"[{attribute}]"].all():
            button.dispatch_event("click")
            for _size in self.at_each_size():
                self.measure(button.get_attribute(attribute), audit=True)

    def measure_sliding(self):
        """Moves all the sliders in view together, and measures at each stop."""
        sliders = self.tab["[type=range]:visible:not(details *)"]
        stops = [(sliders, share) for share in SHARES] if sliders.count() else []
        biomass = self.tab["#slider-biomass:visible"]
        if CRAB in self.address and biomass.count():
            stops += [(biomass, biomass_t) for biomass_t in NEAR_CRABS_REMOVAL_REFERENCE_T]
        for _size in self.at_each_size() if stops else ():
            for moved, stop in stops:
                moved.evaluate_all(MOVE, stop)
                self.measure(f"sliders at {stop}")

    def report(self):
        return "\n".join(f"{fault} [{'; '.join(states)}]" for fault, states in self.faults.items())


@pytest.fixture
def survey(chair, address, languages):
    chair.errors.clear()
    yield Survey(chair, address, languages)
    assert [error for error in chair.errors if "no-such-page" not in address] == []
    assert all(url.startswith((chair.site, "data:", "blob:")) for url in chair.requests)


@cases(PLAIN_ADDRESSES, VARIANTS)
def test_a_page(survey):
    for _language in survey.in_each_language():
        survey.measure("as it opens")
        survey.measure_unfolded()
        survey.measure_sliding()
    assert not survey.faults, survey.report()


@cases([], WITH_PANELS)
def test_a_sandboxs_panels(survey):
    for _language in survey.in_each_language():
        survey.measure_each("data-panel")
    assert not survey.faults, survey.report()


@cases(DECKS, DEMO_DECKS)
def test_a_decks_slides(survey):
    for _language in survey.in_each_language():
        survey.measure_each("data-turns")
        survey.tab["[data-turns=rule]"].dispatch_event("click")
        survey.measure_sliding()
    assert not survey.faults, survey.report()


@cases([], FITS)
def test_a_fits_results(survey):
    tab = survey.tab
    for _language in survey.in_each_language():
        tab["#run"].press("Enter")
        tab.finished(SLOW)
        expect(tab["#fit"]).to_be_visible()
        expect(tab["#progress"]).to_be_hidden()
        survey.measure_unfolded()
    assert not survey.faults, survey.report()
