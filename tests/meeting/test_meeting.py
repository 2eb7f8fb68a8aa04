"""The record and the room, without a browser."""

import json
import os
import random
import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from urllib.request import urlopen

import ifaddr
import pytest

from pafdash.meeting.record import Decision
from pafdash.meeting.record_store import RecordStore
from pafdash.web import room
from pafdash.web.app import create_app
from pafdash.web.serving import room_addresses
from tests.support import CRAB, FIXTURES, NL_CRAB, NL_LOBSTER, SHRIMP, example_frames, running
from tests.web.editing import owner_of, send
from tests.web.meeting import open_file, pinned, post, record_of
from tests.web.reading import as_html, figures_of, region_of, text_of
from tests.web.working import fitted, upload

MEETING, MARKUP = f"/stock/{CRAB}/meeting", "</script><img src=x onerror=alert(1)>{x}"
VERSION_1 = FIXTURES / "record-v1.json"


@pytest.mark.parametrize(
    ("stock", "query"),
    [
        (SHRIMP, "ssb=12000&flip=count&weight.abundance=4"),
        (CRAB, "rule=custom&corners=10000:0,41400:0.3&name=Ours&biomass=30000"),
        (NL_CRAB, "unit=3ps&landings=900"),
        (NL_LOBSTER, "unit=west&demo=yes&usr=3"),
    ],
)
def test_a_record_gives_the_same_advice_and_figures_on_another_computer(chair, tmp_path, stock, query):
    pin, other = pinned(chair, query, stock), owner_of(tmp_path / "_meetings")
    assert open_file(other, chair.get("/meeting/record.json").data).status_code == 200
    held, route = f"{query}&meeting.data={pin['data']}", f"/api/v1/stocks/{stock}/advice"
    assert pin["advice"] == chair.get(f"{route}?{query}").json == other.get(f"{route}?{held}").json
    assert figures_of(other, f"/stock/{stock}?{held}") == figures_of(chair, f"/stock/{stock}?{query}")
    for page in ("meeting", "present", "meeting/briefing.html"):
        assert pin["result"]["answer"]["fr"].replace("\u00a0", " ") in text_of(
            other, f"/stock/{stock}/{page}?{held}&lang=fr"
        )


def test_a_pin_keeps_its_numbers_when_the_data_change_and_says_what_they_now_give(chair):
    pin, data = pinned(chair, "rule=reference-line"), f"/stock/{CRAB}/data"
    assert "today’s data" not in text_of(chair, MEETING)
    send(chair, send(chair, data, "draft", {"kind": "table", "pasted": "year,biomass\n2025,50000\n2026,60000"}), "save")
    page = text_of(chair, MEETING)
    assert f"TAC{0.346 * 46720:,.0f} t" in page
    assert f"today’s data{0.346 * 50000:,.0f} t" in page and f"2026 figures: {0.346 * 60000:,.0f} t" in page
    held = text_of(chair, f"/stock/{CRAB}/sandbox?rule=reference-line&meeting.data={pin['data']}")
    assert f"{0.346 * 46720:,.0f} t" in held and "as they stood" in held
    assert "data have changed" in post(chair, "pin", title="Late", digest=pin["advice"]["digest"]).json["error"]


def test_the_comparison_lists_what_differs_and_no_other_input(chair):
    pinned(chair, "biomass=30000")
    pinned(chair, "rule=linear-1&max_tac=9000")
    page = text_of(chair, MEETING)
    assert "30,000 t46,720 t" in page and "none9,000 t" in page and "Proportional 4Linear 1" in page
    assert "survey bias" not in page


def test_a_proposal_keeps_the_figure_that_was_sent_when_its_scenario_gives_another(phone, chair):
    data, line = f"/stock/{CRAB}/data", "rule=reference-line"
    post(phone, "propose", line, proposer="Typed", figure="9000", id="0" * 12)
    post(phone, "propose", line, proposer="Early", id="1" * 12)
    assert "have changed" not in chair.get(f"{MEETING}/inbox").json["html"]
    send(chair, send(chair, data, "draft", {"kind": "table", "pasted": "year,biomass\n2025,50000"}), "save")
    post(phone, "propose", line, proposer="Late", id="2" * 12)
    then, now = (f"{0.346 * biomass:,.0f}\u00a0t" for biomass in (46720, 50000))
    assert chair.get(f"{MEETING}/inbox").json["html"].count(f"Its sender saw {then}") == 2
    for digit in "012":
        post(chair, "pin-proposal", proposal=digit * 12)
    pins = record_of(chair)["pins"]
    assert {pin["result"]["answer"]["en"] for pin in pins} == {now}
    assert [pin["proposed"] and pin["proposed"]["en"] for pin in pins] == ["9,000\u00a0t", then, None]
    assert "Figure proposed9,000 t" in text_of(chair, MEETING)


def test_pins_from_before_and_after_a_change_show_the_figure_that_changed(chair):
    pinned(chair)
    draft = send(chair, f"/stock/{CRAB}/data", "draft", {"kind": "table", "pasted": "year,biomass\n2025,50000"})
    send(chair, draft, "save")
    pinned(chair)
    assert "Commercial biomass46,720 t50,000 t" in text_of(chair, MEETING)


def test_a_figure_from_the_floor_is_recorded_and_one_for_another_year_is_still_named(phone, chair):
    assert "not a number" in post(chair, "add-option", figure="lots").json["error"]
    post(chair, "add-option", figure="12,345")
    post(chair, "add-option", "year=2020", figure="7000", proposer="Buyers")
    for page in ("sandbox?panel=options", "meeting/briefing.html"):
        text = text_of(phone, f"/stock/{CRAB}/{page}")
        assert "From the floor12,345 t" in text and "Proposed by Buyers: 7,000 t (On the 2020 figures)" in text
    post(chair, "show", "options=5000")
    assert "options=5000" in phone.get("/room/state").json["link"]


def test_a_percentage_from_the_floor_is_a_change_from_last_years_tac(chair):
    post(chair, "add-option", stock=SHRIMP, figure="−15 %")
    assert "From the floor3,825 t−15.0%" in text_of(chair, f"/stock/{SHRIMP}/sandbox?panel=options")  # of 4,500 t
    assert "must be from" in post(chair, "add-option", stock=SHRIMP, figure="-150%").json["error"]
    assert "no figure to take “-15%” from" in post(chair, "add-option", figure="-15%").json["error"]  # none is held


def test_a_pin_names_the_values_that_are_still_demo_values(chair):
    pinned(chair, "cpue=9&biomass=20000", NL_CRAB)
    for page in ("meeting", "present?panel=pinned"):
        named = text_of(chair, f"/stock/{NL_CRAB}/{page}").rpartition("Still demo values")[2][:90]
        assert "Discards, Full egg clutches" in named and "Catch rate" not in named, page


def test_figures_typed_over_demo_values_are_not_recorded_under_the_demos_year(chair):
    assert pinned(chair, "unit=3ps&cpue=9", NL_CRAB)["result"]["year"] is None


def test_a_deck_says_that_it_leaves_pins_out_and_keeps_the_chosen_one(chair):
    first, *_others = (pinned(chair, title=f"Scenario {number}") for number in range(5))
    post(chair, "decide", pin=first["id"])
    deck = text_of(chair, f"/stock/{CRAB}/present")
    assert "4 of 5 are shown" in deck and "Scenario 0Scenario 2Scenario 3Scenario 4" in deck


def test_a_version_1_record_opens_whole(chair):
    assert open_file(chair, VERSION_1.read_bytes()).status_code == 200
    page, saved = text_of(chair, MEETING), json.loads(VERSION_1.read_bytes())
    assert all(words in page for words in ("12,000 t", "Test fleet", "Test reasons", "Test dissent", "11,000 t"))
    assert record_of(chair) == saved
    for pin in saved["pins"]:
        query = {**pin["query"], "meeting.data": pin["data"]}
        advice = chair.get(f"/api/v1/stocks/{pin['stock']}/advice", query_string=query).json
        assert (advice["zone"], advice["tac_t"]) == (pin["advice"]["zone"], pytest.approx(pin["advice"]["tac_t"]))


def _damaged(content, chance):
    """With one part, at any depth, removed or replaced."""
    holder = whole = json.loads(content)
    while True:
        key = chance.choice([*holder] if isinstance(holder, dict) else range(len(holder)))
        if not isinstance(holder[key], dict | list) or not holder[key] or chance.random() < 0.15:
            break
        holder = holder[key]
    holder[key] = chance.choice([None, -1, 10**6, "x", [], {}])
    if chance.random() < 0.3:
        del holder[key]
    return json.dumps(whole).encode()


def test_a_damaged_or_newer_record_is_refused_and_the_open_one_is_untouched(chair, caplog):
    pinned(chair)
    before, content, chance = record_of(chair), VERSION_1.read_bytes(), random.Random(1)
    newer = json.dumps(json.loads(content) | {"format": 3, "more": 1}).encode()
    for bad, problem in ((newer, "Upgrade pafdash"), (content[:999], "damaged"), (b"{}", "not a meeting record")):
        assert problem in open_file(chair, bad).json["error"]
    for _ in range(40):
        if open_file(chair, _damaged(content, chance)).status_code == 400:
            assert record_of(chair) == before
        else:
            before = record_of(chair)
            assert chair.get(MEETING).status_code == 200
    assert not caplog.records


def test_a_replaced_record_is_kept_and_reopens(chair, tmp_path):
    pin = pinned(chair)
    post(chair, "start")
    assert not record_of(chair)["pins"]
    post(chair, "reopen", name=next(iter(RecordStore(tmp_path).closed())))
    assert record_of(chair)["pins"] == [pin]


def test_a_record_damaged_on_disk_stops_only_its_own_page(chair, tmp_path):
    pinned(chair)
    (tmp_path / "_meetings" / "open" / "000001.json").write_text("{", encoding="utf-8")
    assert "000001.json: The file is damaged" in text_of(chair, MEETING)
    assert "Options for the 2026 TAC" in text_of(chair, f"/stock/{CRAB}/sandbox?panel=options")
    assert post(chair, "start").status_code == 200 and pinned(chair)


def test_changes_made_at_once_are_all_kept(tmp_path):
    def add(place):
        more = Decision(stock=f"s{place}", place="", decision="x")
        RecordStore(tmp_path).change(lambda record: record.model_copy(update={"decisions": (*record.decisions, more)}))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(16)))
    assert len(RecordStore(tmp_path).record().decisions) == 16


def test_a_decision_changes_field_by_field_and_holds_on_to_its_scenario(chair):
    pin = pinned(chair)
    post(chair, "decide", pin=pin["id"], reasons="One\r\nTwo")
    post(chair, "decide", dissent="None")
    assert "limit of 4000" in post(chair, "decide", reasons="x" * 4001).json["error"]
    assert "rests on this scenario" in post(chair, "unpin", pin=pin["id"]).json["error"]
    (decision,) = record_of(chair)["decisions"]
    assert (decision["pin"], decision["reasons"], decision["dissent"]) == (pin["id"], "One\nTwo", "None")


def test_outside_a_room_a_visitor_sees_no_record_and_can_change_nothing(chair, tmp_path):
    pin, visitor = pinned(chair, title="Kept back"), create_app(tmp_path).server.test_client()
    for page in ("meeting", "present", "meeting/briefing.html"):
        assert "Kept back" not in text_of(visitor, f"/stock/{CRAB}/{page}")
    assert "works on this computer only" in text_of(visitor, MEETING)
    assert visitor.get(f"/api/v1/stocks/{CRAB}/advice?meeting.data={pin['data']}").status_code == 400
    assert (visitor.get("/room").status_code, post(visitor, "propose", proposer="A").status_code) == (404, 404)


def test_a_phone_has_none_of_the_chairs_rights(phone, chair):
    pin = pinned(chair, title="For all")
    for action in (
        "pin",
        "unpin",
        "adopt",
        "add-option",
        "dismiss",
        "decide",
        "show",
        "title",
        "start",
        "open",
        "reopen",
    ):
        assert post(phone, action, title="x", pin=pin["id"]).status_code == 403
    assert {phone.get(path).status_code for path in ("/meeting/record.json", f"{MEETING}/inbox")} == {403}
    assert "For all" in text_of(phone, MEETING) and record_of(chair)["pins"] == [pin]


def test_nothing_from_the_presenters_uploads_reaches_a_phone(phone, browser, tmp_path):
    chair, tows = owner_of(tmp_path), example_frames("swept-area")["tows"]
    chair.environ_base = browser().environ_base
    address = fitted(chair, upload(chair, tows.assign(catch_kg=tows["catch_kg"] / 2, year=2014)) + "&panel=advice")
    refit = re.search(r"refit=\w+", as_html(region_of(chair, address)) + json.dumps(region_of(chair, address)))[0]
    pin = pinned(chair, refit, SHRIMP, title="Refitted")
    for query in (refit, f"meeting.data={pin['data']}"):
        post(chair, "show", query, SHRIMP)
        assert "not shared" in phone.get("/room/state").json["note"]
        assert phone.get(f"/api/v1/stocks/{SHRIMP}/advice?{query}").status_code == 400
    assert "Refitted" not in text_of(phone, f"/stock/{SHRIMP}/meeting")
    assert "uses a refit" in text_of(chair, f"/stock/{SHRIMP}/meeting")


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ({"proposer": " "}, "Name: It is required"),
        ({"proposer": "x" * 81}, "limit of 80"),
        ({"note": "x" * 501}, "limit of 500"),
        ({"note": "x" * 30000}, "too long"),
        ({"figure": "12.500"}, "could mean 12500 or 12.5"),
        ({"figure": "-1"}, "from 0 to"),
        ({"figure": "lots"}, "not a number"),
    ],
)
def test_a_bad_proposal_is_refused_by_its_cause(phone, fields, problem):
    assert problem in post(phone, "propose", **{"proposer": "A", **fields}).json["error"]
    assert not room.current().proposals()


def test_proposals_are_limited_in_rate_and_one_sent_twice_arrives_once(phone):
    replies = [post(phone, "propose", proposer="A", note=n, id=f"{n:012}").json for n in (0, 0, 1, 2, 3, 4, 5)]
    assert ["error" in reply for reply in replies] == [False] * 6 + [True]
    assert len(room.current().proposals()) == 5


def test_peoples_words_stay_text_everywhere(phone, chair):
    post(phone, "propose", proposer=MARKUP, note=MARKUP)
    assert "<img" not in chair.get(f"{MEETING}/inbox").json["html"]
    for action in ("adopt", "pin-proposal"):
        assert post(chair, action, proposal=next(iter(room.current().proposals()))).status_code == 200
    post(chair, "decide", decision=MARKUP)
    post(chair, "title", title=MARKUP)
    for page in ("meeting", "present", "sandbox?panel=options", "meeting/briefing.html"):
        address = f"/stock/{CRAB}/{page}"
        assert MARKUP in text_of(chair, address)
        assert "<img src=x" not in chair.get(address).text + as_html(region_of(chair, address))


def test_a_lobster_proposal_is_a_change_in_effort(phone, chair):
    post(phone, "propose", "unit=west", NL_LOBSTER, proposer="West", figure="-30")
    post(chair, "adopt", proposal=next(iter(room.current().proposals())))
    assert "Proposed by West−30%" in text_of(phone, f"/stock/{NL_LOBSTER}/sandbox?unit=west&panel=options")
    assert "Proposed by" not in text_of(phone, f"/stock/{NL_LOBSTER}/sandbox?unit=south&panel=options")


def test_the_room_is_offered_at_the_likeliest_local_address(monkeypatch):
    found = ["127.0.0.1", "172.17.0.1", "169.254.3.3", ("fe80::1", 0, 0), "192.168.0.9"]
    adapters = [SimpleNamespace(ips=[SimpleNamespace(ip=ip) for ip in found])]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: adapters)
    listener = SimpleNamespace(getsockname=lambda: ("0.0.0.0", 8050))
    assert room_addresses(listener) == ["http://192.168.0.9:8050/", "http://172.17.0.1:8050/"]


def test_a_room_belongs_to_its_own_server_and_leaves_the_environment_alone(tmp_path):
    before = dict(os.environ)
    opened, closed = (create_app(tmp_path, address).server.test_client() for address in ("http://10.0.0.7:80/", None))
    assert dict(os.environ) == before
    assert "http://10.0.0.7:80/room" in opened.get(MEETING).text
    assert (opened.get("/room").status_code, closed.get("/room").status_code) == (303, 404)


def test_serve_opens_a_room():
    with running("--room", "--host", "127.0.0.1") as (_server, printed), urlopen(printed["url"] + "room") as page:
        assert page.url.endswith("/sandbox#follow") and printed["room_urls"] == []


def test_a_kept_reply_never_outlasts_the_record_or_the_guide(phone, chair):
    held = f"/api/v1/stocks/{CRAB}/advice?meeting.data={pinned(chair)['data']}"
    assert phone.get(held).status_code == 200 and "New to this?" in text_of(phone, "/")
    post(chair, "start")
    phone.set_cookie("pafdash_guide", "1")
    assert phone.get(held).status_code == 400 and "New to this?" not in text_of(phone, "/")


def test_a_private_stock_stays_out_of_the_room_and_the_chair_is_told(phone, chair, run, tmp_path):
    pinned(chair, title="Kept back")
    post(chair, "show")
    run(f"publish {CRAB} --private --data-dir", tmp_path)
    assert "not shared" in phone.get("/room/state").json["note"]
    assert "Kept back" not in text_of(phone, f"/stock/{SHRIMP}/meeting")
    assert "other devices cannot open it" in text_of(chair, f"/stock/{CRAB}/sandbox")
