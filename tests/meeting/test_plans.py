"""An outlook's plan in a meeting: pinned, proposed, presented and briefed."""

import re
from html import unescape

import pafdash
from tests.support import CRAB, SHRIMP
from tests.web.meeting import pinned, post, record_of
from tests.web.reading import text_of

PLAN = "16503_16503_rule"
ASKED = f"year=2024&outlook.draws=300&outlook.plan={PLAN}~0"
WORDS = "With 16,503 t for 2 years, then the rule"


def plain(html):
    return unescape(re.sub(r"<[^>]*>", "", re.sub(r"<(style|script).*?</\1>", "", html, flags=re.DOTALL))).replace(
        "\u00a0", " "
    )


def figures_of(pin):
    return {name["en"]: value["en"].replace("\u00a0", " ") for name, value in pin["plan"]["figures"]}


def test_a_pinned_plan_keeps_the_commands_figures_and_is_decided_briefed_and_minuted(chair):
    pin = pinned(chair, ASKED, with_plan="yes")
    report = pafdash.outlook(CRAB, plans=["rule", PLAN], inputs={"year": 2024, "draws": 300})["plans"][PLAN]
    figures = figures_of(pin)
    assert figures["Total catch to 2029"] == f"{report['total_catch_t']:,.0f} t"
    assert figures["Catch gained, against the rule"] == f"{report['against_first_plan']['gain_t']:,.0f} t"
    assert figures["Below the LRP, worst year"] == f"{max(year['limit_risk'] for year in report['years']):.0%}"
    assert pin["plan"]["query"] == {"outlook.draws": "300", "outlook.plan": PLAN}
    assert pin["figure"]["value"] == 16503

    assert post(chair, "decide", pin=pin["id"]).status_code == 200
    briefing = plain(chair.get(f"/stock/{CRAB}/meeting/briefing.html").text)
    assert "TAC: 16,503 t" in briefing
    assert WORDS in briefing.partition("Pinned scenarios")[0]
    assert "another scenario" not in briefing
    assert WORDS in plain(chair.get("/meeting/minutes").text)
    assert re.search(
        rf'href="/stock/{CRAB}/outlook\?[^"]*outlook.plan={PLAN}', chair.get(f"/stock/{CRAB}/meeting").text
    )


def test_a_plan_is_pinned_only_from_where_it_is_in_view(chair):
    assert pinned(chair, f"{ASKED}&panel=rule")["plan"] is None
    assert pinned(chair, f"{ASKED}&panel=outlook")["plan"]
    refused = post(chair, "pin", "outlook.plan=lots", title="A plan", with_plan="yes")
    assert "“lots”" in refused.json["error"]
    assert len(record_of(chair)["pins"]) == 2


def test_a_phones_plan_reaches_the_chair_and_the_options(phone, chair):
    assert 'id="open-propose"' in phone.get(f"/stock/{CRAB}/outlook?{ASKED}").text
    for number, query in enumerate((ASKED, ASKED.replace(PLAN, "16503_rule"))):
        reply = post(phone, "propose", query, proposer="Ann", with_plan="yes", id=f"{number:012}")
        assert reply.json == {"said": "Sent to the chair."}
    assert WORDS in plain(chair.get(f"/stock/{CRAB}/meeting/inbox").json["html"])
    for action in ("adopt", "pin-proposal"):
        post(chair, action, proposal="0" * 12)
    record = record_of(chair)
    assert record["options"][0]["value"] == 16503
    assert figures_of(record["pins"][0])["Plan"] == "16,503 t for 2 years, then the rule"


def test_an_exploratory_plan_is_marked_in_the_record_and_on_its_slide_and_is_not_briefed_as_advice(chair):
    query = "outlook.model=production&outlook.draws=200&outlook.plan=3000"
    pin = pinned(chair, query, SHRIMP, with_plan="yes")
    assert pin["plan"]["sentence"]["en"].startswith("Exploratory")
    assert "Exploratory" in figures_of(pin)["Model"]
    assert "Exploratory: With 3,000 t each year" in text_of(chair, f"/stock/{SHRIMP}/present?{query}")
    briefing = plain(chair.get(f"/stock/{SHRIMP}/meeting/briefing.html?{query}").text)
    before, _, after = briefing.partition("Pinned scenarios")
    assert "3,000 t each year" not in before
    assert "Exploratory: With 3,000 t each year" in after
