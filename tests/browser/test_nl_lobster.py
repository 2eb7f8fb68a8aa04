import pytest
from playwright.sync_api import expect

from tests.browser.driving import PHONE

pytestmark = pytest.mark.browser
SANDBOX = "/stock/nl-lobster/sandbox"


def test_a_draft_usr_a_recruitment_failure_and_the_downloads_that_follow(visit):
    tab = visit(f"{SANDBOX}?unit=west", PHONE)
    tab.type("usr", "3")
    zones = tab[".stack-head .zone:visible"].all_inner_texts()
    assert [zone.split()[1] for zone in zones] == ["Healthy", "Healthy", "Cautious", "Cautious"]
    bar = tab['[data-unit="west"] .stack-part >> nth=2']
    assert bar.bounding_box()["width"] == pytest.approx(
        tab[".stack-track >> nth=0"].bounding_box()["width"] * 0.89 / 4, abs=1
    )
    tab.press("Show a recruitment failure")
    assert (tab.text("#answer"), "Critical" in tab.text("#zone"), bar.bounding_box()["width"]) == ("1.36", True, 0)
    assert tab.query == {"unit": "west", "usr": "3", "recruitment_score": "0"}
    assert b'"West Coast",0.08,0.28,0,1,1.36' in tab.download("stack", "csv")
    assert b"Your figures" in tab.download("stack", "svg")
    tab.type("cpue_score", "")
    assert (tab.text("#answer"), tab['[data-unit="west"] .stack-part >> nth=0'].bounding_box()["width"]) == (
        "Unknown",
        0,
    )


def test_effort_options_and_larger_traps_by_keyboard(visit):
    tab = visit(f"{SANDBOX}?unit=west&panel=options")
    tab["#field-options"].fill("−30")
    tab["#field-options"].press("Enter")
    expect(tab["#region tbody tr >> nth=-1"]).to_contain_text("87.9%")  # 1 − 0.0488^0.7
    tab['[id="group-@traps"] summary'].press("Enter")
    tab.type("trap_gain", "100")
    assert "leaving a health score of 1.25 to 1.75" in tab.text('[id="group-@traps"]')
    assert "TAC" not in tab.settled().text("body")


def test_a_phones_sticky_bar_has_the_scale_and_the_effort_and_is_read_out_in_sentences(visit):
    tab = visit(f"{SANDBOX}?unit=west", PHONE)
    tab.box("cpue_score").scroll_into_view_if_needed()
    assert "2.25 out of 4" in tab.text(".answer-main") and "84% less effort" in tab.text(".answer-main")
    expect(tab[".answer-brief"]).to_be_in_viewport()
    tab.type("cpue_score", "-15%")
    spoken = " ".join(tab["#announcement"].text_content().split())
    assert "2.10 out of 4" in spoken and "of 39%. Taking 39% of recruits needs 84% less effort. Health" in spoken
