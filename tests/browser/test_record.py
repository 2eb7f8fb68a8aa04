"""A true record, from a real browser: double taps, two windows, slides that agree, and the minutes on paper."""

import os
import re

import pypdfium2
import pytest
from playwright.sync_api import expect

from tests.browser.driving import DESKTOP, PHONE, Tab, check_layout
from tests.support import CRAB, running

pytestmark = pytest.mark.browser
SMALL_PROJECTOR = {"width": 1280, "height": 720}
STOCK = f"/stock/{CRAB}"
LONG_NAME = "Association des pêcheurs professionnels de crabe des neiges, zone 12"
# Whether a point on the last letter of an element's text shows that element.
END_SHOWS = """(element) => {
    const range = document.createRange();
    range.setStart(element.lastChild, element.lastChild.length - 1);
    range.setEnd(element.lastChild, element.lastChild.length);
    const { x, y, width, height } = range.getBoundingClientRect();
    return document.elementFromPoint(x + width / 2, y + height / 2) === element;
}"""


class Hall:
    """A server with a room open. Its `post` is the chair's, from a window that has no page."""

    def __init__(self, browser, printed):
        self.browser = browser
        self.site = printed["url"].rstrip("/")
        self.tabs = []
        self.numbers = iter(range(1, 1000))
        self.requests = browser.new_context().request
        self.requests.get(printed["owner_url"])
        page = self.requests.get(f"{self.site}{STOCK}/meeting").text()
        form = re.search(r'<form [^>]*/meeting/add-option".*?</form>', page, re.S)[0]
        self.hidden = dict(re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', form))

    def chair(self, address, size=DESKTOP):
        return self.visit(address, size, storage_state=self.requests.storage_state())

    def visit(self, address, size=PHONE, **options):
        self.tabs.append(Tab(self.browser, self.site, size, **options))
        return self.tabs[-1].open(address)

    def post(self, action, query="", **fields):
        form = {**self.hidden, "id": f"{next(self.numbers):012}", **fields}
        reply = self.requests.post(
            f"{self.site}{STOCK}/meeting/{action}?{query}", form=form, headers={"X-Pafdash": "1"}
        )
        assert reply.ok, reply.text()
        return form["id"]

    def record(self):
        return self.requests.get(f"{self.site}/meeting/record.json").json()


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    settings = {"PAFDASH_ROOM": "yes", "PAFDASH_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}
    with running("--data-dir", tmp_path_factory.mktemp("data"), env=os.environ | settings) as (_server, printed):
        yield Hall(browser, printed)


@pytest.fixture
def hall(server):
    server.post("start")
    yield server
    tabs = server.tabs
    server.tabs = []
    for tab in tabs:
        tab.page.context.close()
    # Leaving a page cuts some requests short.
    assert not [error for tab in tabs for error in tab.errors if not re.search("net::ERR_|did not respond", error)]


def tap_twice(tab, button, changed):
    """The second tap comes once the first has changed what is under the finger, however busy the machine is."""
    tab.page.evaluate("""() => {
        const { now } = Date, usual = setTimeout, start = now();
        Date.now = () => start;
        window.setTimeout = (work, pause, ...rest) => usual(work, pause === 500 ? 60000 : pause, ...rest);
        window.resume = () => {
            Object.assign(Date, { now });
            window.setTimeout = usual;
            for (const patch of document.querySelectorAll(".tap-patch")) patch.remove();
        };
    }""")
    button.scroll_into_view_if_needed()
    box = button.bounding_box()
    point = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tap = tab.page.touchscreen.tap if tab.page.viewport_size == PHONE else tab.page.mouse.click
    tap(*point)
    expect(changed).to_be_visible()
    tap(*point)
    tab.page.evaluate("resume()")


def test_a_double_tap_is_one_tap_and_a_dismissal_is_undone(hall):
    phone = hall.visit(f"{STOCK}/sandbox?biomass=60000")
    phone.press("Propose")
    phone["[name=proposer]"].fill("Ann")
    phone.page.evaluate("addEventListener('pointerdown', (event) => (window.taps ??= []).push(event.target.tagName))")
    tap_twice(phone, phone.page.get_by_role("button", name="Send", exact=True), phone[".toast"])
    assert phone.page.evaluate("taps") == ["BUTTON"]
    assert phone.tac == 22319
    for name in ("Luc", "Mia"):
        hall.post("propose", proposer=name)

    chair = hall.chair(f"{STOCK}/present", SMALL_PROJECTOR)
    expect(chair["#waiting"]).to_have_text("3")
    chair["#open-inbox"].click()
    tap_twice(chair, chair["[data-request$=adopt] button"].first, chair["#inbox .done"])
    tap_twice(chair, chair["[data-request$='/dismiss'] button"].first, chair["#inbox .dismissed"])
    expect(chair["#waiting"]).to_have_text("2")
    chair["[data-request$=undismiss] button"].click()
    expect(chair["#waiting"]).to_have_text("3")
    record = hall.record()
    assert (len(record["options"]), record["pins"]) == (1, [])

    chair.open(f"{STOCK}/meeting")  # where each step reloads the page
    chair["[data-request$='/dismiss'] button"].first.dblclick(delay=60)
    expect(chair["#inbox .dismissed"]).to_have_count(1)
    expect(chair["[data-request$='/dismiss']"]).to_have_count(2)


def test_two_windows_keep_each_others_dissent_and_a_figure_is_decided(hall):
    hall.post("add-option", figure="14000")
    first = hall.chair(f"{STOCK}/meeting")
    second = hall.chair(f"{STOCK}/meeting")
    second.page.context.set_offline(True)  # so that it types without having seen the other's words
    second["[name=dissent]"].fill("Buyers want less.")
    first["[name=dissent]"].fill("Inshore wants more.")
    expect(first["#decision .report"]).to_have_text("Saved.")
    second.page.context.set_offline(False)
    expect(second["#decision .report"]).to_contain_text("another window")
    expect(second["[name=dissent]"]).to_have_value("Inshore wants more.\nBuyers want less.")
    for tab, key, words in ((second, "End", " Much less."), (first, "Home", "All of ")):
        tab["[name=dissent]"].press(f"Control+{key}")
        tab.page.keyboard.insert_text(words)
        expect(tab["#decision .report"]).to_contain_text("Saved")
    lines = hall.record()["decisions"][0]["dissent"].splitlines()
    assert sorted(lines) == ["All of Inshore wants more.", "Buyers want less. Much less."]
    second.page.context.set_offline(True)
    second["#record [name=title]"].fill("Spring")
    first["#record [name=title]"].fill("Crab")
    expect(first["[data-request$=title] .report"]).to_have_text("Saved.")
    second.page.context.set_offline(False)
    expect(second["#record [name=title]"]).to_have_value("Crab / Spring")
    first["select[name=figure]"].select_option("tac:14000")
    expect(first[".decided"]).to_have_text("TAC: 14,000\u00a0t")


def test_the_slides_agree_tell_long_names_apart_and_are_left_with_their_scenario(hall):
    for side, figure in (("nord", "18500"), ("sud", "14000")):
        hall.post("add-option", "year=2020", proposer=f"{LONG_NAME} {side}", figure=figure)
    chair = hall.chair(f"{STOCK}/present?year=2020&panel=rule&biomass=46720&lang=fr", SMALL_PROJECTOR)
    chair.type("survey_bias", "15")
    chair.page.keyboard.press("PageUp")
    expect(chair["#slide-lights li"].first).to_contain_text(re.compile(r"39\s712"))
    chair["[data-turns=options]"].click()
    chair.type("previous_tac", "15000")
    expect(chair["#slide-options"]).to_contain_text(re.compile(r"15\s000"))
    assert [name.evaluate(END_SHOWS) for name in chair.settled()[".recorded-option > span"].all()] == [True, True]

    shown = {name: text for name, text in chair.query.items() if name != "panel"}
    assert {"year", "previous_tac", "survey_bias"} <= shown.keys()
    chair.page.get_by_role("link", name="Quitter").click()
    chair.page.get_by_role("link", name="Présenter").click()
    expect(chair["#slide-status"]).to_be_visible()
    assert shown.items() <= chair.query.items()


def test_a_phone_keeps_following_after_a_change_of_language_and_after_back(hall):
    def follows(biomass_t):
        hall.post("show", f"biomass={biomass_t}000")
        expect(phone.box("biomass")).to_have_value(re.compile(rf"{biomass_t}\D000"))

    hall.post("show", "biomass=50000")
    phone = hall.visit("/room")
    follows(38)
    phone["#language"].click()
    expect(phone["html"]).to_have_attribute("lang", re.compile("fr"))
    follows(39)
    phone.page.goto(f"{hall.site}/guide")
    phone.page.go_back()
    follows(41)


def test_a_phone_keeps_its_zone_beside_the_tac_and_asks_once_for_a_slow_page(hall):
    hall.post("show", "biomass=60000")
    phone = hall.visit("/room")
    figure, zone = (phone[part].bounding_box() for part in ("#answer", "#zone"))
    assert zone["x"] >= figure["x"] + figure["width"]

    held = []
    phone.page.route(re.compile(r"/sandbox\?year=2020"), lambda route: held.append(route))
    with phone.page.expect_request(re.compile(r"/sandbox\?year=2020")):
        hall.post("show", "year=2020")
    phone.page.wait_for_timeout(2300)  # two polls
    assert len(held) == 1
    held[0].continue_()
    expect(phone["#field-year"]).to_have_value("2020")


def test_the_minutes_fit_a_phone_and_print_whole(hall):
    proposal = hall.post("propose", "biomass=60000", proposer=LONG_NAME, figure="18500")
    hall.post("pin-proposal", proposal=proposal)
    hall.post("decide", pin=proposal, dissent="\n".join(f"Objection {number}." for number in range(80)))
    reader = hall.visit(f"{STOCK}/meeting?lang=fr")
    reader.page.get_by_role("link", name="Procès-verbal").click()
    expect(reader[".decided"]).to_have_text(re.compile(r"TAC\s: 18\s500"))
    check_layout(reader)

    pages = pypdfium2.PdfDocument(reader.page.pdf(prefer_css_page_size=True))
    printed = " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in pages)
    assert re.findall(r"Objection (\d+)", printed) == [str(number) for number in range(80)]
    assert "Télécharger" not in printed
    for cell in reader[".weighed td:last-child"].all_inner_texts():
        assert " ".join(cell.split()) in printed
