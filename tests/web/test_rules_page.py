"""The Rules page and the rule form, without a browser."""

import io
import random
import re
import string
from html import unescape
from urllib.parse import unquote, urlsplit

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.packs.rule_file import parse_rule_file
from pafdash.web.app import create_app
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, labels_of
from tests.web.editing import form_on, owner_of, send
from tests.web.reading import figures_of, text_of

RULES = f"/stock/{CRAB}/rules"
TENTH = {"shape": "zone-rates", "rate.critical": "0", "rate.cautious": "5", "rate.healthy": "10", "name": "A tenth"}
TABLE = "year,Biomass (t),Survey index\n2022,3000,10\n2023,2400,20\n2024,1500,30\n"
POINTS = {"edit.name": "Bay", "edit.lrp": "1000", "edit.usr": "2000"}


@pytest.fixture
def owner(tmp_path):
    return owner_of(tmp_path)


@pytest.fixture
def visitor(tmp_path):
    return create_app(tmp_path).server.test_client()


def formulas(text):
    return {"shape": "formulas", "text": text}


def editor_text(client, address):
    return unescape(re.search(r'<textarea name="text"[^>]*>\n(.*?)</textarea>', client.get(address).text, re.S)[1])


def link_on(client, address):
    link = urlsplit(unescape(re.search(r'readonly value="([^"]*)"', client.get(address).text)[1]))
    return f"{link.path}?{link.query}"


def tac_t(folder, stock=CRAB):
    return pafdash.advise(stock, data_dir=folder)["tac_t"]


def test_the_page_leads_with_both_readings_of_the_rule_in_force(visitor):
    text = text_of(visitor, RULES)
    # From the corners of each. The second opens at 27,076 t, where the first takes 29% × 17,076 ÷ 26,000.
    now = 46720 * ((0.346 + 0.104 * 1224 / 57904) - (0.346 + 0.104 * 1180 / 57860))
    most = 27076 * 0.29 * 17076 / 26000
    assert f"they differ by {now:,.0f} t. They differ most, by {most:,.0f} t, near 27,076 t" in text
    assert "Other rules (12)" in text and "202418,503 t18,503 t" in text
    assert {"Proportional 4", "As applied by DFO"} <= set(labels_of(figures_of(visitor, RULES)["in-force"]))


def test_a_superseded_rule_gives_no_tac_as_todays(visitor):
    text = text_of(visitor, f"/stock/{SHRIMP}/rules")
    assert "We do not hold the rule that is in force" in text and "TAC for" not in text


def test_a_save_is_what_was_previewed_and_a_double_click_is_one(owner, tmp_path):
    released = tac_t(tmp_path)
    preview = send(owner, RULES, "draft", TENTH | {"published.1.year": "2024", "published.1.advice": "5,000"})
    text = text_of(owner, preview)
    assert all(
        said in text for said in ("4,672 t", "10.00% × 46,720 t", "20245,000 t5,179 t+179 t", "becomes superseded")
    )
    assert tac_t(tmp_path) == released

    target, hidden = form_on(owner, preview, "save")
    (saved,) = {owner.post(target, data=hidden).location for _click in range(2)}
    assert (tac_t(tmp_path), load_catalogue(tmp_path).stock(CRAB).version) == (pytest.approx(4672), 1)
    text = text_of(owner, saved)
    assert all(said in text for said in ("Saved.", "A tenth, gives 4,672 t for 2026", "Proportional 4 superseded"))
    assert "Undo takes back: Rule: A tenth" in text_of(owner, f"/stock/{CRAB}/data")

    send(owner, send(owner, RULES, "draft", TENTH | {"rate.healthy": "20"}), "save")
    target, hidden = form_on(owner, RULES, "undo")
    (undone,) = {owner.post(target, data=hidden).location for _click in range(2)}
    assert "Undone." in text_of(owner, undone) and "Saved." not in text_of(owner, saved)
    assert tac_t(tmp_path) == pytest.approx(4672)
    send(owner, f"/stock/{CRAB}/data", "undo")
    assert tac_t(tmp_path) == released


def test_another_save_since_the_preview_stops_a_save_or_an_undo(owner, tmp_path):
    send(owner, send(owner, RULES, "draft", TENTH), "save")
    forms = [form_on(owner, send(owner, RULES, "draft", TENTH | {"name": "B"}), "save"), form_on(owner, RULES, "undo")]
    year = {"kind": "year", "year": "2026", "value.biomass": "50000"}
    send(owner, send(owner, f"/stock/{CRAB}/data", "draft", year), "save")
    for target, hidden in forms:
        assert "Nothing was saved" in text_of(owner, owner.post(target, data=hidden).location)
    assert tac_t(tmp_path) == pytest.approx(5000)
    assert "Undo the last save" not in text_of(owner, RULES)  # it would take back the year, and not the rule


def test_a_visitor_tries_a_rule_and_the_owner_saves_it_from_its_link(visitor, owner, tmp_path):
    preview = send(visitor, RULES, "draft", TENTH)
    assert "Save the rule" not in text_of(visitor, preview)
    assert "not in this browser" in text_of(owner, preview)
    link = link_on(visitor, preview)
    assert "4,672 t" in text_of(visitor, link.replace("/rules", "/sandbox"))
    target, hidden = form_on(owner, link, "save")
    assert visitor.post(target, data=hidden).status_code == 403
    send(owner, link, "save")
    assert tac_t(tmp_path) == pytest.approx(4672)


def test_a_rule_from_the_form_is_simulated_as_the_same_line_in_python_is(visitor):
    link = link_on(visitor, send(visitor, RULES, "draft", {"shape": "line", "line.high": "34.6"}))
    text = text_of(visitor, f"{link}&panel=test&compare=in-practice&draws=50")
    line = pafdash.compliance(CRAB, rules=["reference-line"], inputs={"draws": 50})["rules"]["reference-line"]
    assert "A test of “Your rule”" in text and "As applied by DFO" in text
    assert f"{line['mean_tac_t']:,.0f} t" in text
    gapped = link_on(visitor, send(visitor, RULES, "draft", {"shape": "zone-rates", "rate.healthy": "30"}))
    assert "in some year it gives no TAC" in text_of(visitor, f"{gapped}&panel=test&draws=50")


def test_a_rule_too_long_for_a_link_can_still_be_saved(owner, tmp_path):
    letters = random.Random(1)
    notes = ["".join(letters.choices(string.ascii_letters, k=600)) for _note in range(8)]
    preview = send(owner, RULES, "draft", formulas(f'notes = {notes}\n[steps]\ntac = "biomass / 10"'))
    assert "too long for a link" in text_of(owner, preview) and "rule.file=" not in owner.get(preview).text
    send(owner, preview, "save")
    assert tac_t(tmp_path) == pytest.approx(4672)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[steps]\ntac = "0.1 * biomas"', "Step “tac”, at character 7 (“biomas”): Unknown name “biomas”. Did you mean"),
        ("[steps]\ntac = </textarea><b>", "not valid TOML"),
        ('id = "linear-1"\n[steps]\ntac = "1"', "already has a rule with the id"),
        ("", "Type or paste"),
    ],
)
def test_a_refused_rule_stays_in_the_editor_and_the_saved_one_stays_in_force(owner, tmp_path, text, said):
    send(owner, send(owner, RULES, "draft", TENTH), "save")
    refused = send(owner, RULES, "draft", formulas(text))
    assert said in text_of(owner, refused) and "Save the rule" not in text_of(owner, refused)
    assert editor_text(owner, refused) == text
    owner.post(refused.replace("/rules?", "/rules/save?"), data=form_on(owner, RULES, "undo")[1])
    assert tac_t(tmp_path) == pytest.approx(4672)


def test_the_form_its_formulas_and_their_file_are_one_rule(visitor):
    preview = send(visitor, RULES, "draft", TENTH)
    as_text = send(visitor, RULES, "draft", TENTH | {"show-formulas": "yes"})
    file = unquote(re.search(r'href="data:application/toml[^,]*,([^"]*)"', visitor.get(preview).text)[1])
    assert editor_text(visitor, as_text) == file and 'tac = "rate * biomass"' in file
    loaded = send(visitor, RULES, "draft", formulas("x") | {"file": (io.BytesIO(file.encode("utf-16")), "rule.toml")})
    assert link_on(visitor, loaded) == link_on(visitor, as_text) == link_on(visitor, preview)

    refused = send(visitor, RULES, "draft", formulas(file) | {"file": (io.BytesIO(b"#" * 100_001), "rule.toml")})
    assert "100 kB at most." in text_of(visitor, refused).partition("Shape")[0]
    assert editor_text(visitor, refused) == file


def test_a_published_rule_is_opened_as_a_copy_without_its_standing(visitor):
    copy = parse_rule_file(editor_text(visitor, f"{RULES}?edit.open=in-practice").encode())
    assert (copy.id, copy.name.en, copy.standing) == ("copy-of-in-practice", "Copy of “As applied by DFO”", None)
    assert "not written in formulas" in text_of(visitor, f"{RULES}?edit.open=linear-1")


def test_names_and_labels_stay_text(owner):
    text = 'name = "<i>N"\n[steps]\nrate = { formula = "0.1", label = "<i>L" }\ntac = "rate * biomass"'
    preview = send(owner, RULES, "draft", formulas(text))
    for address in (preview, send(owner, preview, "save"), f"/stock/{CRAB}/data"):
        assert "<i>N" in text_of(owner, address) and "<i>" not in owner.get(address).text
        assert "<i>" not in str(figures_of(owner, address))


@pytest.mark.parametrize("stock", [SHRIMP, NL_CRAB, NL_LOBSTER])
def test_any_stock_takes_a_rule_from_the_form(owner, stock):
    page = f"/stock/{stock}/rules"
    tonnages = {f"tonnage.{zone}": "1234" for zone in ("critical", "cautious", "healthy", "above_limit")}
    saved = send(owner, send(owner, page, "draft", {"shape": "zone-tonnages", **tonnages}), "save")
    assert "The rule in force" in text_of(owner, saved) and "superseded" in text_of(owner, saved)
    assert "1,234 t" in text_of(owner, f"/stock/{stock}/sandbox")
    if stock == NL_CRAB:
        assert "Combining the indicators" in text_of(owner, f"{page}?rule=cpue-only")


def test_a_new_stock_takes_its_rule_from_the_form_and_needs_no_removal_reference(owner, tmp_path):
    start = send(owner, "/new-stock", "draft", {"kind": "table", "pasted": TABLE})
    assert '<option value="survey_index">' in owner.get(start).text  # before it has reference points
    assert "Give “Removal reference”, a harvest rate" in text_of(owner, send(owner, start, "settings", POINTS))
    rule = {"shape": "line", "line.high": "20%", "zone.summary": "mean", "zone.years": "2"}
    preview = send(owner, start, "settings", POINTS | rule)
    assert "the mean of 2,400 t; 1,500 t" in text_of(owner, preview) and "draft" in figures_of(owner, preview)
    send(owner, preview, "save")
    assert tac_t(tmp_path, "bay") == pytest.approx(1950 * 0.19)


def test_a_status_only_stock_speaks_of_a_tac_only_to_offer_one(owner):
    start = send(owner, "/new-stock", "draft", {"kind": "table", "pasted": TABLE})
    send(owner, send(owner, start, "settings", POINTS | {"shape": "status", "zone.summary": "median"}), "save")
    before, offer, _form = text_of(owner, "/stock/bay/rules").partition("Write a rule that gives a TAC")
    assert offer and "median of 3 years, 2024: 2,400 t" in before and "TAC" not in before
