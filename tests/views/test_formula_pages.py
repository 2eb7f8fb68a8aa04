"""A rule in formulas gets every page that a built-in rule has, and a rule's role shows wherever its number does."""

import json
import re
from html import unescape

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.briefing import briefing
from pafdash.exports.contexts import stock_context
from pafdash.rules.custom import pack_rule
from pafdash.views.markup import to_html
from pafdash.views.pages import PAGES
from pafdash.views.pages.sandbox.panels import panels_of
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP
from tests.web.editing import owner_of
from tests.web.reading import figures_of, text_of

# Made up. The last year alone is critical, while the median of three is healthy.
CATCH_RATES = "year,cpue (kg/trap),landings (t)\n2018,0.2,10\n2019,0.31,11\n2020,0.35,12\n2021,0.3,13\n2022,0.12,9\n"
POINTS = ("--set", "column=cpue", "--set", "unit=kg/trap", "--set", "lrp=0.14", "--set", "usr=0.28")
RULES = {
    "status-only": 'status = "level"\n[steps]\nlevel = { formula = "median(biomass, 3)", label = "Running median" }',
    "rate-only": '[steps]\nrate = "line(biomass, lrp, 0, usr, 0.2)"',
    "index-ratio": '[steps]\nr = "biomass / mean(lag(biomass, 1), 2)"\ntac = "previous_tac * r * 0.95"',
    "fixed": "[steps]\ntac = 12",
    "never-known": 'status = "level"\n[steps]\nlevel = "mean(biomass, 30)"\ntac = "by_zone(0, 5, 10)"',
}


@pytest.fixture
def make(run, tmp_path):
    def make(rule):
        (tmp_path / "rule.toml").write_text(rule, encoding="utf-8")
        (tmp_path / "rates.csv").write_text(CATCH_RATES, encoding="utf-8")
        files = ("--from", tmp_path / "rates.csv", "--rule", tmp_path / "rule.toml", "--data-dir", tmp_path / "data")
        status, _printed, complaint = run("new-stock bay", *files, *POINTS)
        assert not status, complaint
        return tmp_path / "data"

    return make


def every_page(folder, stock_id, language="en"):
    """Each page, panel and the briefing, as the text that a reader sees."""
    catalogue = load_catalogue(folder)
    stock = catalogue.stock(stock_id)
    drawn = {}
    for page in (page for page in PAGES.values() if page.offered(stock) and page.slug != "workbench"):
        context = stock_context(catalogue, stock, [], language, page.slug)
        drawn[page.slug] = to_html(page.frame(context))
        panels = [panel.id for panel in panels_of(context.rule, context.stock)] if page.slug == "sandbox" else []
        for query in ([], *([("panel", panel), ("target_tac", "10")] for panel in panels)):
            drawn[page.slug] += to_html(
                page.region(stock_context(catalogue, stock, query, language, page.slug, region=True))
            )
    drawn["briefing"] = briefing(stock_context(catalogue, stock, [], language, "sandbox")).decode()
    return {
        name: unescape(re.sub(r"<(style|script).*?</\1>|<[^>]*>", "", page, flags=re.DOTALL)).replace("\u00a0", " ")
        for name, page in drawn.items()
    }


@pytest.mark.parametrize("kind", RULES)
def test_every_kind_of_rule_has_every_page(make, kind):
    answers = {
        "status-only": "0.30",
        "rate-only": "0.00%",
        "index-ratio": "3.16 t",  # 9 t landed × 0.12 ÷ 0.325 × 0.95
        "fixed": "12.0 t",
        "never-known": "Unknown",
    }
    pages = every_page(make(RULES[kind]), "bay")
    for name in ("sandbox", "present", "briefing"):
        assert answers[kind] in pages[name], name


@pytest.mark.parametrize(
    ("stock", "series"), [(SHRIMP, "ssb"), (CRAB, "biomass"), (NL_CRAB, "cpue"), (NL_LOBSTER, "health_score")]
)
def test_a_built_in_stock_takes_one_and_keeps_every_page(run, tmp_path, stock, series):
    rule = f'name = "<b>Ours</b>"\nstatus = "level"\n[steps]\nlevel = "{series}"\ntac = 1111'
    (tmp_path / "rule.toml").write_text(rule, encoding="utf-8")
    assert not run("set-rule", stock, "--from", tmp_path / "rule.toml", "--data-dir", tmp_path)[0]
    pages = every_page(tmp_path, stock, "fr")
    assert "1 111 t" in pages["sandbox"].replace("\u202f", " ")
    assert "<b>Ours</b>" in pages["briefing"]


def test_a_status_only_stock_is_judged_on_its_median_and_no_page_speaks_of_a_tac(make):
    folder = make(RULES["status-only"])
    advice = pafdash.advise("bay", data_dir=folder)
    assert (advice["zone"], advice["tac_t"], advice["removal_rate"]) == ("healthy", None, None)
    client = owner_of(folder)
    assert "In 2022, the stock was in the healthy zone. Running median: 0.30" in text_of(client, "/stock/bay")
    assert "put none of these stocks in the critical zone" in text_of(client, "/")
    for slug in ("", "indicators", "sandbox", "data", "meeting", "present"):
        assert not re.search("TAC|removal reference", text_of(client, f"/stock/bay/{slug}"), re.IGNORECASE), slug
    assert not re.search("TAC|emoval reference", every_page(folder, "bay")["briefing"])


def test_a_zone_that_cannot_be_worked_out_is_unknown_and_names_a_missing_year(make):
    text = text_of(owner_of(make(RULES["never-known"])), "/stock/bay")
    assert "The zone for 2022 is unknown" in text
    assert "25 figures that are missing" in text and "between 1993 and 2017." in text


def test_the_curve_of_a_smoothed_rule_is_drawn_against_its_status(client):
    (stock,) = (each["id"] for each in pafdash.list_stocks()["stocks"] if each["framework"] == "formulas")
    layout = figures_of(client, f"/stock/{stock}/sandbox")["curve"]["layout"]
    assert layout["xaxis"]["title"]["text"] == "Three-year mean biomass (t)"
    assert layout["yaxis"]["title"]["text"] == "TAC (t)"


def test_a_curve_says_when_last_years_tac_shapes_it(client):
    note = "The line includes what the rule does with last year’s TAC."
    assert note in text_of(client, "/stock/atlantic-halibut/sandbox")
    assert note not in text_of(client, "/stock/sgsl-crab/sandbox")


@pytest.mark.parametrize("stock", [SHRIMP, NL_CRAB])
def test_an_old_rules_tac_is_not_passed_off_as_todays(client, run, stock):
    for address in (f"/stock/{stock}?year=2014", f"/stock/{stock}?demo=yes" if stock == NL_CRAB else f"/stock/{stock}"):
        assert "The rule gives" not in text_of(client, address)
    for slug in ("sandbox", "present"):
        assert "Not today’s rule" in text_of(client, f"/stock/{stock}/{slug}")
    assert "We do not hold today’s rule." in run("advise", stock)[1]
    assert "We do not hold today’s rule." in every_page(None, stock)["briefing"].partition("Sandbox")[0]
    assert pafdash.advise(stock)["role"] == "superseded"


def test_a_rule_in_force_leads_and_a_candidate_says_what_it_is(client):
    assert "The rule gives 16,264 t for 2026." in text_of(client, f"/stock/{CRAB}")
    for rule in ("proportional-4", "in-practice"):
        assert "Candidate rule" not in text_of(client, f"/stock/{CRAB}/sandbox?rule={rule}")
    assert "The rule in force is “Proportional 4”." in text_of(client, f"/stock/{CRAB}/sandbox?rule=linear-1")


def test_a_visitor_tries_a_rule_in_a_link(client):
    query = f"rule=custom&rule.file={pack_rule('[steps]' + chr(10) + 'tac = 777')}"
    assert "777 t" in text_of(client, f"/stock/{SHRIMP}/sandbox?{query}")
    advice = client.get(f"/api/v1/stocks/{SHRIMP}/advice?{query}").json
    assert (advice["tac_t"], advice["provenance"]) == (777, "user")
    assert "damaged or cut short" in text_of(client, f"/stock/{SHRIMP}/sandbox?{query[:-6]}")


def test_a_link_to_another_rule_in_formulas_warns_once_that_rule_changes(run, tmp_path):
    def save(rule_id, tonnes):
        (tmp_path / "rule.toml").write_text(f'id = "{rule_id}"\n[steps]\ntac = {tonnes}', encoding="utf-8")
        assert not run("set-rule", CRAB, "--from", tmp_path / "rule.toml", "--data-dir", tmp_path)[0]

    save("old", 1)
    save("new", 2)
    client = owner_of(tmp_path)
    page = client.get(f"/stock/{CRAB}/sandbox?rule=old").text
    digest = json.loads(unescape(re.search(r'data-sandbox="([^"]*)"', page)[1]))["link_digest"]
    address = f"/api/v1/stocks/{CRAB}/advice?rule=old&digest={digest}"
    assert "other data" not in str(client.get(address).json["warnings"])
    save("old", 3)
    save("new", 2)
    assert "other data" in str(client.get(address).json["warnings"])


def test_an_own_rule_is_compared_with_the_rule_in_force(client):
    page = client.get(f"/stock/{CRAB}/sandbox?rule=custom&corners=0:0.38,1:0.38").text
    sentence = re.search(r'id="sentence".*?</p>', page)[0]
    shown = [
        re.sub(r"<[^>]*>", "", note) for note in re.split(r"(?=<span data-when)", sentence) if " hidden>" not in note
    ]
    gap = round(0.38 * 46720) - 16264
    assert f"That is {gap:,} t more than the 16,264 t that “Proportional 4" in "".join(shown).replace("\u00a0", " ")
