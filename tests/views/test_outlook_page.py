"""The Outlook page as its first response draws it, against the command's JSON."""

import re
from dataclasses import replace
from html import unescape

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.cli import main
from pafdash.exports import contexts
from pafdash.exports.contexts import stock_context
from pafdash.locale import translator
from pafdash.packs.supplied import supplied_table
from pafdash.views.markup import to_html
from tests.simulation.outlooks import BAY, bay_folder, save
from tests.support import CRAB, SHRIMP
from tests.web.reading import Strict, text_of

FEW = {"outlook.draws": "400"}
LOW = {"outlook.r": "0.4", "outlook.k": "1500", "outlook.target": "1100", **FEW}


def page_of(stock, query, folder=None):
    catalogue = load_catalogue(folder)
    context = stock_context(catalogue, catalogue.stock(stock), query.items(), "en", "outlook")
    return to_html(context.page.frame(context))


def shown(html):
    """What can be read: no element that is hidden holds another of its own kind."""
    html = re.sub(r"<(p|span)\b[^>]* hidden[^>]*>(?:<\1\b[^>]*>[^<]*</\1>|.)*?</\1>", "", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).split())


def rows_by_plan(html):
    bodies = re.findall(r'<tbody data-plan="([^"]*)".*?>(.*?)</tbody>', html)
    return {plan: [float(raw) for raw in re.findall(r'data-raw="([^"]*)"', body)] for plan, body in bodies}


def figures_in(plan):
    levels = ("catch_t", "biomass_t", "biomass_t_lower", "biomass_t_upper")
    return [
        figure
        for year in plan["years"]
        for figure in (
            *(year[name] for name in levels),
            *(100 * chance for chance in (year["limit_risk"], year["upper_risk"], *year["probability"].values())),
        )
    ]


@pytest.mark.parametrize(
    ("stock", "query"),
    [
        (CRAB, {"year": "2024", "outlook.plan": "18503_rule"}),
        (CRAB, {"biomass": "30000", "outlook.plan": "9000_20%_rule", "outlook.productivity": "low", **FEW}),
        (SHRIMP, {"outlook.model": "production", **FEW}),
    ],
)
def test_every_plans_figures_are_the_commands(stock, query):
    rows = rows_by_plan(page_of(stock, query))
    inputs = {name: text for name, text in query.items() if name != "outlook.plan"}
    report = pafdash.outlook(stock, plans=list(rows), inputs=inputs)
    assert {"rule", "0", query.get("outlook.plan", "0")} <= rows.keys()
    for text, figures in rows.items():
        assert figures == pytest.approx(figures_in(report["plans"][text]))


def test_the_sentence_gives_dfos_published_risk_and_the_other_one():
    text = shown(page_of(CRAB, {"year": "2024", "outlook.plan": "18503_rule", "outlook.years": "1"}))
    assert "With 18,503 t for a year, then the rule, the chance of falling below the limit (LRP) is 3% in 2025." in text
    assert re.search(r"Below the healthy zone \(USR\), it is (39|40)% in 2025\.", text)  # 39.6% from DFO's own inputs


@pytest.mark.parametrize(("plan", "explained"), [("14264_14264_14264_rule", True), ("14264_rule", False)])
def test_a_cost_that_is_short_of_the_cut_says_why(plan, explained):
    text = shown(page_of(CRAB, {"outlook.plan": plan, "outlook.years": "3", **FEW}))
    assert ("The cost and the gain are averages" in text) is explained


def test_the_command_says_what_a_plan_costs_and_gains(tmp_path, capsys):
    exact = {"r": 0.4, "k": 1500, "biomass_cv": 0, "process_error": 0, "years": 1, "draws": 3}
    settings = [f"--set={name}={value}" for name, value in exact.items()]
    main(["outlook", BAY, "--plan=150", "--plan=30", *settings, f"--data-dir={bay_folder(tmp_path)}"])
    said = " ".join(capsys.readouterr().out.split())
    assert said.count("Compared with") == 1
    assert "Compared with 150 t each year, it gives up 120 t of catch and gains 0 t. Stock after 2025: +120 t." in said


def test_cost_gain_value_and_rebuilding_are_the_commands(tmp_path):
    folder = bay_folder(tmp_path)
    html = page_of(BAY, {**LOW, "outlook.plan": "20_20_rule", "outlook.price": "0.5"}, folder)
    report = pafdash.outlook(BAY, plans=["rule", "20_20_rule", "0"], inputs={**LOW, "price": 0.5}, data_dir=folder)
    cards = {plan: shown(card) for plan, card in re.findall(r'<article[^>]*data-plan="([^"]*)"(.*?)</article>', html)}
    own = report["plans"]["20_20_rule"]
    assert f"Cost now {own['against_first_plan']['cost_t']:,.0f} t" in cards["20_20_rule"]
    assert f"Gain later {own['against_first_plan']['gain_t']:,.0f} t" in cards["20_20_rule"]
    assert f"Stock after 2029: +{own['against_first_plan']['biomass_t']:,.0f} t" in cards["20_20_rule"]
    assert f"worth ${own['total_value']:,.0f}" in cards["20_20_rule"]
    for text, plan in report["plans"].items():
        years = plan["years_to_target"]
        assert (f"target from {2024 + years}" if years else "Not rebuilt by 2074") in cards[text]
    assert report["plans"]["0"]["years_to_target"] > 0


def test_a_cut_catch_is_said_only_where_there_is_one():
    assert "cut to what is there" in shown(page_of(CRAB, {"outlook.plan": "90000", **FEW}).partition("figure-risk")[0])
    assert "cut to what is there" not in shown(page_of(CRAB, {"outlook.plan": "900", **FEW}))


def test_a_rejected_model_is_off_until_asked_for_and_then_marked_in_every_download():
    off = page_of(SHRIMP, {})
    assert "outlook.model=production" in off and "paf-figure" not in off
    on = page_of(SHRIMP, {"outlook.model": "production", **FEW})
    sources = re.findall(r'data-sources="([^"]*)"', on)
    assert len(sources) == 3 and all("Exploratory" in each and "Draws: 400" in each for each in sources)
    assert shown(on.partition("<h1")[2].partition(">")[2]).startswith("Exploratory: With")


def test_a_supplied_table_gives_a_slider_over_its_own_catches_alone(tmp_path):
    columns = {"catch": [10, 90], "year": [2025] * 2, "biomass": [700, 600]}
    columns |= {"biomass_lower": [500, 400], "biomass_upper": [1000, 800]}
    folder = save(bay_folder(tmp_path), BAY, supplied=supplied_table(columns, level=0.9))
    html = page_of(BAY, {}, folder)
    assert "With 90 t each year, the chance of falling below the limit (LRP) is 5% in 2025." in shown(html)
    assert re.search(r'id="slider-catch" min="10(\.0)?" max="90(\.0)?"', html)
    assert 'name="hold"' not in html


@pytest.mark.parametrize(
    ("address", "said"),
    [
        (f"{CRAB}/outlook?outlook.plan=oops~5000&outlook.draws=50", "Le plan «"),
        (f"{CRAB}/outlook?outlook.years=51&outlook.draws=50", "a été ignorée"),
        (f"{CRAB}/outlook?year=1997", "Revenir aux valeurs par défaut"),
        (f"{CRAB}/outlook?biomass=0&outlook.draws=1&rule=step-4", "Perspectives"),
        (f"{SHRIMP}/outlook?outlook.model=production&year=1990&outlook.draws=50", "Perspectives"),
        (f"{CRAB}/outlook?outlook.model=supplied&outlook.draws=50", "Perspectives"),
        ("nl-crab/outlook", "Ce stock n’a pas"),
        ("nl-lobster/outlook?demo=yes", "exploratoire"),
    ],
)
def test_awkward_addresses_render_in_french_with_no_fault(client, address, said, monkeypatch, caplog):
    french = replace(translator("fr"), catalogue=Strict(translator("fr").catalogue))
    monkeypatch.setattr(contexts, "translator", lambda _language: french)
    text = text_of(client, f"/stock/{address}")
    assert said in text
    assert not re.search(r"\b(nan|None|inf)\b|[{}]", text)
    assert not caplog.records
