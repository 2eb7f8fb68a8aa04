"""The measurer of text boxes finds faults that were planted, and passes what only looks like one."""

import pytest

from tests.browser.driving import PHONE
from tests.browser.text_boxes import text_faults

pytestmark = pytest.mark.browser
TALL = "<p style='height: 2000px'></p>"
LABEL = "<text x=50 y=50>one</text>"
ACROSS = "d='M0,45H200' stroke=black"


def figure(drawing, more=""):
    return f"<paf-figure id=f><div class=plot style='position: relative'><svg>{drawing}</svg>{more}</div></paf-figure>"


FAULTS = {
    "<p>one</p><p style='margin-top: -28px'>two</p>": "“one” overlaps “two”",
    f"<svg>{LABEL}<text x=60 y=52>two</text></svg>": "overlaps",
    f"<svg>{LABEL}<text transform='translate(65 90) rotate(-90)'>a long title</text></svg>": "overlaps",
    f"<svg>{LABEL}<text transform='translate(20 90) rotate(-45)'>a long watermark</text></svg>": "overlaps",
    "<div style='position: sticky; top: 0; height: 4px'>one</div><div>two</div>": "overlaps",
    "<div style='overflow: auto; height: 20px'><br><br>one<p style='margin-top: -18px'>two</p></div>": "overlaps",
    "<p style='width: 20px; overflow: hidden'>something</p>": "“something” is clipped by p",
    "<p style='height: 20px; overflow: hidden'>one<br>two</p>": "“two” is clipped by p",
    "<p style='overflow: auto; text-indent: -9px'>one</p>": "is clipped by p",
    "<svg><text x=290 y=50>one</text></svg>": "is clipped by svg",
    f"<svg><clipPath id=c><rect width=60 height=90 /></clipPath><g clip-path=url(#c)>{LABEL}</g></svg>": "clipped by g",
    "<p style='margin-left: 370px'>something</p>": "is clipped by the screen",
    f"<html style='overflow: hidden'>{TALL}one": "is clipped by the screen",
    "<p style='width: 20px; border: solid'>something</p>": "spills out of p",
    "<input type=text size=2 value=something>": "“something” is clipped by its box",
    "<select style='width: 50px'><option>something</select>": "“something” is clipped by its box",
    figure(f"{LABEL}<path {ACROSS} stroke-width=2 />"): "plot of paf-figure#f: “one” is crossed by path",
    figure(f"{LABEL}<circle cx=60 cy=45 r=3 />"): "is crossed by circle",
    figure(LABEL, "<i class=marker style='position: absolute; left: 55px; top: 40px; padding: 6px'></i>"): "i.marker",
}
SOUND = [
    "<p style='line-height: 1'>High<b>light</b><br><b>High</b>light</p>",
    "<details><summary>one</summary>two<p style='margin-top: -28px'>three</p></details>four",
    "<p>one</p><p style='margin-top: -28px; visibility: hidden'>two</p>",
    "<span style='position: absolute; width: 1px; overflow: hidden; clip-path: inset(50%)'>one</span>two",
    "<div style='overflow: auto; height: 20px; white-space: pre'>one\ntwo" + " and more" * 30 + "</div>three",
    f"<div style='position: sticky; top: 0'>one</div>two{TALL}<script>scrollTo(0, 26)</script>",
    "<div style='overflow: hidden; height: 5px'><p style='position: absolute'>one</p></div>",
    "<svg><text x=20 y=30>one</text><text transform='translate(20 120) rotate(-45)'>a long watermark</text></svg>",
    figure(f"{LABEL}<path {ACROSS} stroke-width=1 /><path d='M0,0V70H200' fill=pink stroke=black stroke-width=2 />"),
]


@pytest.fixture(scope="module")
def faults_in(browser):
    page = browser.new_page(viewport=PHONE)

    def faults_in(markup):
        page.set_content(f"<!doctype html>{markup}")
        return text_faults(page)

    yield faults_in
    page.close()


def test_each_planted_fault_is_found(faults_in):
    for markup, expected in FAULTS.items():
        found = faults_in(markup)
        assert len(found) == 1 and expected in found[0], markup


def test_what_is_hidden_scrolled_or_merely_close_is_no_fault(faults_in):
    for markup in SOUND:
        assert faults_in(markup) == [], markup
