"""Every paper that leaves a meeting tells of the same decision."""

import re
from html import unescape

import pytest

import pafdash
from pafdash.exports.blocks import blocks_of
from pafdash.exports.measuring import numeric_columns
from pafdash.views.markup import Native
from tests.exports.reading import page_lines, plain, rows, slide_lines, word_lines, workbook
from tests.support import CRAB
from tests.web.meeting import pinned, post

MEETING = f"/stock/{CRAB}/meeting"
SURVEY_T = 46720


def sheet_lines(content):
    return [plain(" | ".join(map(str, row))) for sheet in workbook(content) for row in rows(sheet)]


READERS = {"docx": word_lines, "pptx": slide_lines, "xlsx": sheet_lines, "html": page_lines}


def offered(chair, query):
    card = chair.get(f"{MEETING}?{query}").text.partition('id="files"')[2].partition("</section>")[0]
    return [(kind, unescape(link)) for link, kind in re.findall(r'href="([^"?]*\.(\w+)[^"]*)"', card)]


def test_a_figure_from_another_pin_is_decided_over_the_chosen_plan(phone, chair, monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "absent"))
    plan = pinned(chair, "outlook.draws=200&outlook.plan=14264_14264_rule", title="Gaspé", with_plan="yes")
    post(phone, "propose", "biomass=60000", proposer="Inshore", figure="15000", id="1" * 12)
    post(chair, "pin-proposal", proposal="1" * 12)
    links = offered(chair, "biomass=70000")  # the deck was left elsewhere, and nothing is chosen yet
    post(chair, "decide", pin=plan["id"], figure="tac:15000", reasons="=Few recruits.", dissent="Buyers object.")

    papers = {kind: READERS[kind](chair.get(link).data) for kind, link in links[:4]}
    for kind, lines in papers.items():
        text = "\n".join(lines)
        assert "Figure decided\nTAC: 15,000 t\nThe scenario “Gaspé” was chosen, but not its figure of 14,264 t." in text
        assert "70,000 t" not in text, kind
        assert "15,000 t for a year, then the rule" in text, kind
        assert f"{15000 / SURVEY_T:.2%}" in text, kind
        assert not any(line.startswith("TAC: 16,264") for line in lines), kind
        if kind != "html":
            assert {"=Few recruits.", "Buyers object."} <= set(lines), kind
            assert any(re.match(r"The decision \| 15,?000", line) for line in lines), kind
            assert "about the rule’s figure of 16,264 t" in text.partition("At this TAC")[0], kind
    risk = pafdash.outlook(CRAB, plans=["15000"], inputs={"draws": 200})["plans"]["15000"]["years"][0]["limit_risk"]
    assert any(line.startswith(f"2026 | 15,000 t | {risk:.0%}") for line in papers["html"])
    assert any(line.startswith("Warnings about the rule’s figure: The rate of 34.81%") for line in papers["html"])

    on_screen = " ".join(page_lines(chair.get(links[-1][1]).data))
    assert "70,000 t" in on_screen
    assert f"{15000 / SURVEY_T:.2%}" in on_screen.partition("for another scenario")[0]


@pytest.mark.parametrize(("figure", "heading"), [("", "If the rule is followed"), ("tac:0", "Plan: no fishing for a")])
def test_the_handout_looks_ahead_from_what_was_decided(chair, figure, heading):
    post(chair, "decide", pin=pinned(chair)["id"])
    post(chair, "decide", figure=figure)
    assert heading in " ".join(page_lines(chair.get(f"{MEETING}/handout.html?outlook.draws=200").data))


def test_pinned_scenarios_line_up_alike_in_office_files():
    cells = [("Scenario", "A", "B"), ("TAC", "1 t", "2 t"), ("Plan", "", "2 t for three years, and then the rule")]
    table = Native("table", [Native("tr", [Native("td", cell) for cell in row]) for row in cells])
    (grid,) = blocks_of(Native("div", table, className="pins"))
    assert numeric_columns(grid) == [False] * 3
