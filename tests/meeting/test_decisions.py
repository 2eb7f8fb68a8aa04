"""The record says what was decided: on the Meeting page, in the briefing and in the minutes."""

import json
import re
from html import unescape

import pytest

from tests.support import CRAB, FIXTURES, NL_CRAB, NL_LOBSTER, SHRIMP
from tests.web.editing import send
from tests.web.meeting import open_file, pinned, post, record_of
from tests.web.reading import text_of, words_in

MEETING = f"/stock/{CRAB}/meeting"
MINUTES = "/meeting/minutes"
CUT = "survey_bias=0.15"
CUT_T = 0.85 * 46720  # the 2025 survey, after that cut
FIRST = "1" * 12
SECOND = "2" * 12


def page(client, address):
    return words_in(client.get(address).text)


def headlines(client, address):
    return [words_in(found) for found in re.findall(r'class="headline decided">(.*?)</p>', client.get(address).text)]


def briefing_link(chair, address):
    return unescape(re.search(r'href="([^"]*)"[^>]*>Download the briefing', chair.get(address).text)[1])


def test_a_proposal_that_is_pinned_and_chosen_is_decided_at_its_own_figure(phone, chair):
    post(phone, "propose", "biomass=60000", proposer="Inshore", figure="18500", id=FIRST)
    post(chair, "pin-proposal", proposal=FIRST)
    post(chair, "decide", pin=FIRST)
    for reader, address in ((chair, MEETING), (phone, MEETING), (chair, MINUTES), (chair, f"{MEETING}/briefing.html")):
        assert set(headlines(reader, address)) == {"TAC: 18,500 t"}
        assert "By the rule, TAC: 22,319 t" in page(reader, address)
    assert f"Removal rate{18500 / 60000:.2%}" in page(phone, MEETING)
    slide = text_of(chair, f"/stock/{CRAB}/present")
    assert "DecisionChosen: 18,500 tFigure proposed18,500 tBy the rule, TAC22,319 t" in slide
    assert "By the rule, Removal rate37.20%" in slide

    post(chair, "decide", figure="rule")
    assert headlines(chair, MEETING) == ["TAC: 22,319 t"]


def test_a_decision_takes_any_option_from_the_floor_and_is_weighed_in_the_chosen_scenario(chair):
    cut = pinned(chair, CUT)
    high = pinned(chair, "biomass=60000")
    post(chair, "add-option", figure="14000", id=FIRST)
    for pin, biomass_t in (("", 46720), (cut["id"], CUT_T), (high["id"], 60000)):
        post(chair, "decide", pin=pin, **({} if pin else {"figure": "tac:14000"}))
        assert headlines(chair, MEETING) == ["TAC: 14,000 t"]
        assert f"Removal rate{14000 / biomass_t:.2%}" in page(chair, MINUTES)
    assert "The decision is this figure" in post(chair, "withdraw", option=FIRST).json["error"]
    assert "no longer among the options" in post(chair, "decide", figure="tac:14001").json["error"]
    post(chair, "decide", pin="", figure="")
    assert not record_of(chair)["decisions"]


def test_the_briefing_is_worked_on_the_chosen_scenario_and_its_data(chair, run, tmp_path):
    link = briefing_link(chair, f"{MEETING}?biomass=60000")  # the page was drawn before the choice
    pin = pinned(chair, CUT)
    post(chair, "decide", pin=pin["id"])
    table = {"kind": "table", "pasted": "year,biomass\n2025,50000"}
    send(chair, send(chair, f"/stock/{CRAB}/data", "draft", table), "save")
    file = tmp_path / "brief.html"
    assert not run(f"brief {CRAB} --data-dir", tmp_path, "--output", file)[0]
    for text in (page(chair, link), words_in(file.read_text(encoding="utf-8"))):
        advice = text.partition("Stock advice")[2].partition("Pinned scenarios")[0]
        assert advice.startswith("TAC: 12,382 t")
        assert f"{CUT_T:,.0f} t" in advice
        assert re.search(rf"The rule12,382 t\D*{12382 / CUT_T:.2%}", advice)
        assert "another scenario" not in text
    other = page(chair, f"{MEETING}/briefing.html?biomass=60000")
    assert "Stock adviceBy the rule, TAC: 22,319 t" in other
    assert "for another scenario than the one that was chosen" in other


def test_a_later_year_says_that_it_leaves_out_a_pins_cut_for_bias(chair):
    pinned(chair, f"rule=reference-line&{CUT}")
    table = {"kind": "table", "pasted": "year,biomass\n2026,60000"}
    send(chair, send(chair, f"/stock/{CRAB}/data", "draft", table), "save")
    text = page(chair, MEETING)
    assert f"On the 2026 figures: {0.346 * 60000:,.0f} t" in text
    assert "leaves out what was changed for the pin’s own year: Cut for survey bias 15%" in text


def test_the_comparison_leaves_out_inputs_that_only_follow_from_others(chair):
    pinned(chair, CUT)
    pinned(chair, "biomass=60000")
    assert "its own rate" not in page(chair, MEETING)
    pinned(chair, "rate.19=0.2")
    assert page(chair, MEETING).count("its own rate") == 1


@pytest.mark.parametrize("version", [1, 2])
def test_an_added_option_shows_where_its_stock_is_not_installed(chair, version):
    post(chair, "add-option", figure="14000", proposer="Buyers", note="For the plants")
    record = record_of(chair) | {"format": version}
    (option,) = record["options"]
    option |= {"stock": "not-here", "place": "Far bank"}
    if version == 1:
        del option["figure"], option["risks"]
    assert open_file(chair, json.dumps(record).encode()).status_code == 200
    for address in (MEETING, MINUTES):
        assert re.search("Far bank.*Buyers.{1,8}14,000.*For the plants", page(chair, address))
    assert (f"{14000 / 46720:.2%}" if version == 2 else "Its risks were not recorded") in page(chair, MINUTES)


def test_the_minutes_hold_the_whole_meeting_in_either_language(phone, chair):
    post(chair, "title", title="Spring <b>meeting")
    post(phone, "propose", "biomass=60000", proposer="Inshore", figure="18500", note="Good catches", id=FIRST)
    post(phone, "propose", proposer="Never taken up", id=SECOND)
    post(chair, "adopt", proposal=FIRST)
    post(chair, "pin-proposal", proposal=FIRST)
    cut = pinned(chair, CUT, title="With a cut", proposer="Science")
    post(chair, "decide", pin=cut["id"], decision="Follow the rule", reasons="A high survey", dissent="Inshore objects")
    post(chair, "add-option", "unit=west", NL_LOBSTER, figure="-30", proposer="West")
    post(chair, "decide", "unit=west", NL_LOBSTER, figure="effort:-30")
    post(chair, "add-option", "unit=3ps", NL_CRAB, figure="5000")
    post(chair, "decide", "", SHRIMP, pin=pinned(chair, "", SHRIMP)["id"])

    assert set(headlines(chair, MINUTES)) == {"TAC: 12,382 t", "Change in effort: −30%", "TAC: 5,722 t"}
    text = page(chair, MINUTES)
    for words in (
        "Minutes: Spring <b>meeting",
        "Follow the ruleReasonsA high surveyDissentInshore objects",
        "Science — TAC: 12,382 t. Pinned as “With a cut”.",
        "Inshore — TAC: 18,500 t. Its scenario was pinned. Added to the options.",
        "Warnings about the rule’s figure: The rate of 37.20%",
        "West — Change in effort: −30%.",
        "NL crab, 3PsNo decision recorded",
        "Traffic-light rule (not in force)",
    ):
        assert words in text
    assert re.search("From the floor — TAC: 5,000 t[^—]*Simulated", text)
    assert text.count("Good catches") == 1
    assert "Never taken up" not in text
    # Its proposer's scenario flatters it, so it is weighed in the chosen one too.
    rates = re.findall(r"Proposed by Inshore18,500 t\D*([\d.]+%)", text)
    assert rates == [f"{18500 / CUT_T:.2%}", f"{18500 / 60000:.2%}"]

    links = re.findall(r'href="([^"]*minutes\.html[^"]*)"', chair.get(MINUTES).text)
    for link, language, figure in zip(links, ("en", "fr"), ("TAC: 12,382 t", "TAC : 12 382 t"), strict=True):
        reply = chair.get(link, headers={"Accept-Language": "fr"})
        assert re.search(rf"attachment.*minutes-[\d-]{{10}}-{language}\.html", reply.headers["Content-Disposition"])
        assert figure in " ".join(words_in(reply.text).split())
        assert not re.search(r"<script|<b>|(href|src)=\"/", reply.text)


def test_a_phones_minutes_are_current_and_leave_out_a_private_stock(phone, chair, run, tmp_path):
    assert "Nothing has been recorded" in page(phone, MINUTES)
    post(chair, "decide", reasons="Kept back")
    assert "Kept back" in page(phone, MINUTES)
    run(f"publish {CRAB} --private --data-dir", tmp_path)
    for address in (MINUTES, f"{MINUTES}.html"):
        assert "Kept back" not in page(phone, address)
        assert "Kept back" in page(chair, address)


def test_a_version_1_record_has_minutes_and_keeps_everything_when_it_is_changed(chair):
    saved = json.loads((FIXTURES / "record-v1.json").read_bytes())
    open_file(chair, json.dumps(saved).encode())
    text = page(chair, MINUTES)
    assert all(
        words in text for words in ("Test fleet", "Test reasons", "Test dissent", "11,000 t", "worked out again")
    )
    post(chair, "title", title="Renamed")
    changed = record_of(chair)
    assert changed["format"] == 2
    assert all(holds(changed[key], saved[key]) for key in saved.keys() - {"format", "title"})


def test_a_version_2_record_opens_whole(chair):
    content = (FIXTURES / "record-v2.json").read_bytes()
    saved = json.loads(content)
    assert open_file(chair, content).status_code == 200
    assert holds(record_of(chair), saved)
    assert set(headlines(chair, MINUTES)) == {"TAC: 14,000 t", "TAC: 5,149 t", "Change in effort: −30%"}
    text = page(chair, MINUTES)
    for said in ("fleet", "note", "cut", "science", "buyers", "decision", "reasons", "dissent", "formulas", "coast"):
        assert f"Test {said}" in text
    assert f"Removal rate{14000 / CUT_T:.2%}" in text
    assert 'value="tac:14000" selected' in chair.get(MEETING).text
    for pin in saved["pins"]:
        query = {**pin["query"], "meeting.data": pin["data"]}
        advice = chair.get(f"/api/v1/stocks/{pin['stock']}/advice", query_string=query).json
        assert (advice["zone"], advice["tac_t"]) == (pin["advice"]["zone"], pytest.approx(pin["advice"]["tac_t"]))


def holds(whole, part):
    """Whether everything in `part` is in the same place in `whole`."""
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(holds(*pair) for pair in zip(whole, part, strict=True))
    return whole == part
