"""A whole meeting, with a presenter and two phones; the deck; and the briefing."""

import io
import json
import os
import re
import signal
from urllib.parse import urlsplit

import pypdfium2
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

import pafdash
from tests.browser.driving import DESKTOP, PHONE, Tab, check_layout
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, running
from tests.web.editing import owner_of, send
from tests.web.meeting import post

pytestmark = pytest.mark.browser
SMALL_PROJECTOR, LAN = {"width": 1280, "height": 720}, "http://192.168.1.20:8050"  # shown, and never visited
CLIPPED = """() => [...document.querySelectorAll("html, main, .slide, .inputs, .deck-top, .deck-figures, .table")]
    .filter((part) => part.checkVisibility())
    .filter((part) => part.scrollHeight > part.clientHeight + 2 || part.scrollWidth > part.clientWidth + 2)
    .map((part) => part.outerHTML.slice(0, 80))"""
# Marks two corners of each figure and table, and gives how far it passes the page's right edge.
BREAKABLE = """() => [...document.querySelectorAll("paf-figure, table, .year-lights")]
    .filter((part) => part.checkVisibility())
    .map((part, place) => {
      part.style.position = "relative";
      for (const [corner, name] of [["top:0;left:0", "A"], ["bottom:0;right:0", "Z"]]) {
        const mark = `<i style="position:absolute;${corner};font-size:3px">[${name}${place}]</i>`;
        part.insertAdjacentHTML("beforeend", mark);
      }
      const rights = [part, ...part.querySelectorAll(".main-svg")].map((each) => each.getBoundingClientRect().right);
      return Math.max(...rights) - document.querySelector("main").getBoundingClientRect().right;
    })"""


def tonnes(**inputs):
    return f"{pafdash.advise(CRAB, **inputs)['tac_t']:,.0f}\u00a0t"


def scanned(image):
    expect(image).not_to_have_js_property("naturalWidth", 0)
    return zxingcpp.read_barcode(Image.open(io.BytesIO(image.screenshot()))).text


def downloaded(tab, link):
    with tab.page.expect_download() as started:
        link.click()
    return started.value.path()


def test_a_whole_meeting(browser, tmp_path):
    (folder := tmp_path / "data").mkdir()
    environment = {"PAFDASH_ROOM": "yes", "PAFDASH_ROOM_ADDRESS": LAN, "PAFDASH_CACHE_DIR": str(tmp_path / "cache")}
    options = {"env": os.environ | environment, "start_new_session": True}
    lower, theirs = tonnes(inputs={"biomass": 38000}), tonnes(inputs={"biomass": 33000})
    with running("--data-dir", folder, **options) as (server, printed):
        site = printed["url"].rstrip("/")
        chair = Tab(browser, site, DESKTOP).open(printed["owner_url"].replace("/?", f"/stock/{CRAB}/present?"))
        chair.press("Share")
        assert scanned(chair["#share-dialog .qr"]) == f"{LAN}/room"
        chair.page.keyboard.press("Escape")
        for _ in range(2):
            chair.page.keyboard.press("PageDown")
        ann, luc = (Tab(browser, site, PHONE, locale=locale).open("/room") for locale in ("en-CA", "fr-CA"))

        chair.type("biomass", "38000")  # both follow
        expect(ann["#answer"]).to_have_text(lower, use_inner_text=True)
        expect(luc["#answer"]).to_have_text(re.compile(lower[:-2].replace(",", r"\s")), use_inner_text=True)
        check_layout(luc)

        ann.type("biomass", "33000")  # one breaks off, and proposes
        expect(ann["#room-status"]).to_have_text("Exploring on your own.")
        chair.type("biomass", "39000")
        expect(luc.box("biomass")).to_have_value(re.compile(r"39\s000"))
        expect(ann["#answer"]).to_have_text(theirs, use_inner_text=True)
        ann.press("Copy link")
        assert scanned(ann["#copied .qr"]) == ann["#copied input"].input_value()
        assert re.match(f"{LAN}/stock/{CRAB}/sandbox.*biomass=33000", ann["#copied input"].input_value())
        ann.press("Propose")
        ann["[name=proposer]"].fill("Inshore <b>fleet")
        ann.page.reload()  # which loses nothing that was typed
        ann.press("Propose")
        ann.press("Send")
        expect(ann[".toast"]).to_have_text("Sent to the chair.")
        ann.press("Follow")
        expect(ann.box("biomass")).to_have_value(re.compile("39,000"))

        expect(chair["#waiting"]).to_have_text("1")
        chair["#open-inbox"].click()
        for words in ("Add to the options", "Pin the scenario"):
            chair.press(words)
            expect(chair.page.get_by_role("button", name=words)).to_have_count(0)
        chair.page.keyboard.press("Escape")
        chair.type("biomass", "38000")
        chair.press("Pin")
        chair["[name=title]"].fill("A lower survey")
        chair["[name=title]"].press("Enter")
        expect(chair[".toast"]).to_contain_text("Pinned")
        chair.page.keyboard.press("PageDown")
        expect(chair["#slide-options tbody tr"].last).to_contain_text(f"Proposed by Inshore <b>fleet{theirs}")
        chair["#floor-form [name=figure]"].fill("7500")
        chair.press("Add")
        expect(chair["#slide-options tbody tr"].last).to_contain_text("7,500")
        chair.page.keyboard.press("ArrowRight")
        expect(chair[".pin-answer"]).to_have_text([theirs, lower])
        check_layout(chair.settled())

        chair.open(f"/stock/{CRAB}/meeting")["select[name=pin]"].select_option(index=2)
        chair["[name=reasons]"].fill("The survey may be high.")
        expect(chair["#decision .report"]).to_have_text("Saved.")
        os.killpg(server.pid, signal.SIGKILL)

    chair["[name=dissent]"].fill("The inshore fleet would take less.")
    expect(chair["#decision .report"]).to_contain_text("Not saved yet")
    expect(ann["#room-status"]).to_contain_text("stopped following")
    ann.type("biomass", "33000")
    expect(ann["#answer"]).to_have_text(theirs, use_inner_text=True)

    with running("--data-dir", folder, port=urlsplit(site).port, **options):
        expect(chair["#decision .report"]).to_have_text("Saved.")
        expect(luc["#room"]).to_have_attribute("data-state", "following")
        expect(chair.open(f"/stock/{CRAB}/meeting")[".pin-answer"]).to_have_text([theirs, lower])
        expect(chair["[name=reasons]"]).to_have_value("The survey may be high.")
        check_layout(chair)
        record = json.loads(downloaded(chair, chair["#export-record"]).read_bytes())
        assert [f"{pin['advice']['tac_t']:,.0f}\u00a0t" for pin in record["pins"]] == [theirs, lower]
        assert record["decisions"][0]["pin"] == record["pins"][1]["id"]
        briefing = downloaded(chair, chair.page.get_by_role("link", name="Download the briefing"))
        expect(ann.open(f"/stock/{CRAB}/meeting")[".decision"]).to_contain_text(lower)
        check_layout(ann)

        other_window = owner_of(folder)  # what it changes reaches the pages that are open
        post(other_window, "decide", decision="Typed elsewhere")
        chair.page.evaluate("dispatchEvent(new Event('focus'))")
        expect(chair["[name=decision]"]).to_have_value("Typed elsewhere")
        chair.open(f"/stock/{CRAB}/present?panel=rule")
        table = {"kind": "table", "pasted": "year,biomass\n2025,33000"}
        send(other_window, send(other_window, f"/stock/{CRAB}/data", "draft", table), "save")
        expect(chair["#answer"]).to_have_text(theirs, use_inner_text=True)
        expect(luc.box("biomass")).to_have_value(re.compile(r"33\s000"))

    reader = Tab(browser, site, DESKTOP, java_script_enabled=False, offline=True)
    reader.page.goto(briefing.rename(tmp_path / "briefing.html").as_uri())
    expect(reader[".pin-answer"]).to_have_text([theirs, lower])
    assert all(words in reader[".decision"].inner_text() for words in (lower, "may be high", "would take less"))
    for tab in (chair, ann, luc, reader):
        tab.page.context.close()
        # The kill and the reloads cut some requests short.
        assert not [error for error in tab.errors if not re.search("net::ERR_|the server did not respond", error)]


@pytest.mark.parametrize(
    ("stock", "size", "language"),
    [
        (SHRIMP, SMALL_PROJECTOR, "fr"),
        (CRAB, DESKTOP, "fr"),
        (NL_CRAB, SMALL_PROJECTOR, "fr"),
        (NL_LOBSTER, DESKTOP, "en"),
    ],
)
def test_every_slide_fits_the_screen_and_a_clicker_never_moves_a_number(visit, stock, size, language):
    tab = visit(f"/stock/{stock}/present?lang={language}", size)
    for slide in ("status", "lights", "rule", "options", "pinned"):
        expect(tab[f"#slide-{slide}"]).to_be_visible()
        assert tab.settled().page.evaluate(CLIPPED) == [], slide
        if slide == "rule":
            tab["[type=range]:visible"].first.focus()
        tab.page.keyboard.press("PageDown")
    assert set(tab.query) == {"lang", "panel"}


@pytest.mark.parametrize(
    ("stock", "language", "name", "typed"),
    [
        (SHRIMP, "en", "ssb", "12000"),
        (CRAB, "fr", "biomass", "30000"),
        (NL_CRAB, "fr", "discards", "28"),
        (NL_LOBSTER, "fr", "ovigerous_size", "80"),
    ],
)
def test_a_briefing_matches_the_live_sandbox_offline_and_prints_whole(
    visit, browser, run, tmp_path, stock, language, name, typed
):
    file = tmp_path / "briefing.html"
    run(f"brief {stock} --lang {language} --output", file)
    assert file.stat().st_size < 6 * 10**6
    live, copy = visit(f"/stock/{stock}/sandbox?lang={language}"), Tab(browser, "", DESKTOP, offline=True)
    copy.page.goto(file.as_uri())
    expect(copy["paf-figure:has(.canvas):not([data-state=drawn]):visible"]).to_have_count(0)
    report, before = copy.text(".chapter >> nth=0"), live.text("#answer")
    assert before in copy.text("#advice-given")
    for tab in (live, copy):
        tab.type(name, typed)
    assert live.text("#answer") != before and copy.text(".chapter >> nth=0") == report
    for part in ("#answer", "#zone", "#sentence", "#steps"):
        assert copy.text(part) == live.text(part)
    assert (copy.errors, copy.requests) == ([], [file.as_uri()])

    copy.page.emulate_media(media="print")
    overhangs = copy.page.evaluate(BREAKABLE)
    assert len(overhangs) > 3 and max(overhangs) < 1
    pages = pypdfium2.PdfDocument(copy.page.pdf(prefer_css_page_size=True))
    assert {page.get_size() for page in pages} == {(612, 792)}
    marks = [re.findall(r"\[([AZ])(\d+)\]", page.get_textpage().get_text_range()) for page in pages]
    starts, ends = ([{n for kind, n in page if kind == wanted} for page in marks] for wanted in "AZ")
    assert starts == ends and sum(map(len, starts)) == len(overhangs)
    copy.page.context.close()


def test_the_first_visits_guide_opens_and_stays_dismissed(visit):
    tab = visit("/", PHONE)
    tab["#first-visit summary"].tap()
    expect(tab[".guide-steps li"]).to_have_count(4)
    tab.press("Dismiss")
    assert tab.open(f"/stock/{NL_LOBSTER}")["#first-visit"].count() == 0
