"""The rule form, against figures worked by hand."""

import math

import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.scenario import read_scenario
from pafdash.editing.new_stock import from_table
from pafdash.editing.plain_stock import STATUS_ALONE
from pafdash.editing.rule_fields import DoubtfulNumbers, FieldFaults
from pafdash.editing.rule_form import rule_from_form
from pafdash.editing.rule_text import editable_text
from pafdash.locale import translator
from pafdash.packs.rule_file import parse_rule_file
from pafdash.policy.zones import zone_name
from pafdash.rules.custom import pack_rule
from pafdash.rules.inputs import RULE, slider_of
from pafdash.rules.parameters import Parameters
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, reference_file, rows_of

TABLE = """year,Biomass (t),Fishable (t),Index,TAC (t)
2020,900,5000,10,100
2021,1200,5000,20,100
2022,3000,4000,30,100
2023,2400,9000,20,100
2024,1500,5000,28,200
"""
LINE = {"shape": "line", "line.high": "20%"}
MEAN = {"zone.summary": "mean"}


def stock_from(table=TABLE, **settings):
    settings = {"lrp": "1000", "usr": "2000", "column": table.split(",")[1].split("\n")[0]} | settings
    return from_table("test", "test.csv", table.encode(), settings, STATUS_ALONE).opened()


@pytest.fixture(scope="module")
def stock():
    return stock_from()


def written(stock, fields, language="en"):
    return rule_from_form(stock, stock.default_unit, fields, language).file


def tried(stock, fields, **moved):
    """As a link would carry it."""
    linked = {"rule": "custom", "rule.file": pack_rule(written(stock, fields).text())}
    return read_scenario(stock, Parameters((linked | {name: str(value) for name, value in moved.items()}).items()))


def answer(stock, fields, **moved):
    scenario = tried(stock, fields, **moved)
    return scenario.evaluate(scenario.rule.answer.value)


@pytest.mark.parametrize(
    ("fields", "by_biomass"),
    [
        (LINE, {900: 0, 1500: 150, 2500: 500}),
        (LINE | {"line.low": "2"}, {900: 18, 1500: 165, 2500: 500}),
        (LINE | {"rates": "f", "line.high": "0.2"}, {1500: 1500 * (1 - math.exp(-0.1))}),
        (LINE | MEAN, {1500: 2300 * 0.2, 0: 1800 * 0.16}),
        (LINE | {"zone.summary": "median", "zone.years": "5"}, {1800: 1800 * 0.16, 100: 1200 * 0.04}),
        (LINE | {"harvest": "fishable"}, {1500: 500}),
        (LINE | {"harvest": "fishable", "harvest.summary": "mean"}, {1500: 600}),
        (LINE | MEAN | {"harvest": "biomass"}, {1500: 300}),
        (
            {"shape": "corners", "corner.1.level": "LRP", "corner.1.rate": "5", "corner.3.level": "3 kt"}
            | {"corner.3.rate": "25 %"},
            {500: 25, 2000: 300, 4000: 1000},
        ),
        (
            {"shape": "zone-tonnages", "tonnage.critical": "0", "tonnage.cautious": "50", "tonnage.healthy": "1,200"},
            {1000: 0, 1001: 50, 2000: 1200},
        ),
        ({"shape": "ratio", "index": "index", "multiplier": "0.95"}, {1500: 200 * 24 / 20 * 0.95}),
        ({"shape": "ratio", "index.recent": "1", "index.earlier": "2", "closure": "lrp"}, {1350: 100, 1000: 0}),
        # Last year's TAC is 200 t.
        (LINE | {"down": "10", "up": "25"}, {1500: 180, 1600: 192, 2500: 250, 1000: 0}),
        (LINE | {"down": "10"}, {1500: 180, 9000: 1800, 1000: 0}),
        (LINE | {"up": "150"}, {1010: 2.02, 9000: 500}),
        (LINE | {"steady": "10"}, {1600: 200, 1500: 150, 1700: 238}),
        (LINE | {"steady": "10", "down": "5"}, {1600: 200, 1500: 190}),
        (LINE | {"floor": "100", "ceiling": "400"}, {1100: 100, 1500: 150, 2500: 400, 1000: 0}),
        (LINE | {"closure": "1500", "down": "10", "floor": "190", "steady": "99"}, {1500: 0, 1501: 200}),
    ],
)
def test_each_shape_and_limit(stock, fields, by_biomass):
    assert {level: answer(stock, fields, biomass=level) for level in by_biomass} == pytest.approx(by_biomass)


def test_every_figure_typed_is_a_slider_with_a_label_in_each_language(stock):
    limits = {"closure": "1100", "down": "11", "up": "12", "steady": "3", "floor": "40", "ceiling": "900"}
    fields = LINE | MEAN | limits | {"name": "Règle d’été"}
    sliders = tried(stock, fields).rule.section(RULE)
    assert sorted(entry.default for entry in sliders) == [0, 0.03, 0.11, 0.12, 0.2, 40, 900, 1100]
    assert all(slider_of(entry).low <= entry.default < slider_of(entry).high for entry in sliders)
    assert all(entry.label.en != entry.label.fr for entry in sliders)
    assert answer(stock, fields, largest_rise="50%") == 300
    file = written(stock, fields)
    assert (file.id, parse_rule_file(editable_text(file).encode())) == ("regle-d-ete", file)


def test_the_text_for_editing_reads_back_as_the_same_rule():
    text = r"""
        name = { en = 'A "b" \ c', fr = "Deux\nlignes" }
        notes = ["One", { en = "Two", fr = "Deux" }]
        parameters = { a = 1e-9, b = { value = -3, minimum = -4, maximum = 1e12, measure = "t" } }
        steps = { tac = "a\n+ b", c = { formula = 2, label = "# C", maximum = 2.5 } }
        published = { 2020 = 0.5 }
    """
    file = parse_rule_file(text.encode())
    assert parse_rule_file(editable_text(file).encode()) == file


def test_the_rate_is_known_to_be_a_share_of_the_harvest_series(stock):
    scenario = tried(stock, LINE | {"harvest": "fishable", "ceiling": "250"})
    assert scenario.evaluate(scenario.rule.removal_rate) == pytest.approx(250 / 5000)


def test_a_series_that_is_not_in_tonnes_gives_a_rate_and_no_tac(stock):
    fields = LINE | {"harvest": "index", "closure": "1200"}
    assert tried(stock, fields).rule.quota is None
    assert (answer(stock, fields), answer(stock, fields, biomass=1200)) == (pytest.approx(0.1), 0)


def test_an_empty_zone_gives_no_advice_unless_it_is_closed(stock):
    fields = {"shape": "zone-rates", "rate.healthy": "20", "closure": "800", "floor": "50", "down": "10"}
    assert [answer(stock, fields, biomass=level) for level in (800, 2000)] == [0, 400]
    scenario = tried(stock, fields)
    assert math.isnan(answer(stock, fields)) and scenario.say(scenario.rule.warnings)
    assert "This rule gives no advice in the cautious zone." in map(translator("en"), scenario.rule.readings)


def test_names_keep_clear_of_the_stocks_series():
    table = "year,Biomass (t),Level,Rate,Healthy rate,Closed at\n2023,1000,1,2,3,4\n2024,2000,5,6,7,8\n"
    fields = LINE | MEAN | {"zone.years": "2", "closure": "1100"}
    assert answer(stock_from(table), fields) == pytest.approx(150)


def test_stocks_with_no_usr_or_where_more_is_worse():
    catalogue = load_catalogue()
    lobster = {"shape": "zone-tonnages", "tonnage.critical": "10", "tonnage.above_limit": "30"}
    assert [answer(catalogue.stock(NL_LOBSTER), lobster, health_score=score) for score in (1.75, 1.76)] == [10, 30]
    discards = LINE | {"zone": "discards", "line.low": "5", "closure": "40"}  # the LRP is 30, and the USR 15
    rates = [answer(catalogue.stock(NL_CRAB), discards, discards=level) for level in (10, 20, 35, 40)]
    assert rates == pytest.approx([0.2, 0.15, 0.05, 0])
    over_two_years = {"discards": 10, "discards.lag1": 30}
    assert answer(catalogue.stock(NL_CRAB), discards | MEAN | {"zone.years": "2"}, **over_two_years) == pytest.approx(
        0.15
    )


def test_a_name_never_takes_the_id_of_a_rule_written_in_python():
    assert written(load_catalogue().stock(CRAB), LINE | {"name": "Linear 1"}).id == "own-linear-1"


@pytest.mark.parametrize(
    ("fields", "at_fault", "said"),
    [
        ({"shape": "line"}, ["line.high"], "Rate in the healthy zone: It is required."),
        (LINE | {"line.high": "120", "floor": "x"}, ["line.high", "floor"], "“120” is not a number from 0 to 100"),
        (LINE | {"rates": "f"}, ["line.high"], "“20%” is not a number"),
        (LINE | {"floor": "300", "ceiling": "200"}, ["ceiling"], "under the lowest TAC"),
        (LINE | {"harvest": "index", "down": "15"}, ["down"], "Index is not in tonnes"),
        (LINE | MEAN | {"zone.years": "2.5"}, ["zone.years"], "not a whole number"),
        (LINE | {"zone": "index"}, ["zone"], "not one of: biomass"),
        (LINE | {"published.1.year": "2023"}, ["published.1.advice"], "required"),
        ({"shape": "zone-rates"}, ["rate.healthy"], "at least one zone"),
        ({"shape": "corners", "corner.1.level": "5", "corner.1.rate": "5"}, ["corner.2.level"], "two corners"),
        (
            {"shape": "corners", "corner.1.level": "usr", "corner.1.rate": "5", "corner.2.level": "1500"}
            | {"corner.2.rate": "9"},
            ["corner.2.level"],
            "corner 2, at 1,500\u00a0t, must be above the one before it, at 2,000\u00a0t",
        ),
    ],
)
def test_each_fault_names_its_field(stock, fields, at_fault, said):
    with pytest.raises(FieldFaults) as refusal:
        written(stock, fields)
    assert list(refusal.value.fields) == at_fault and said in str(refusal.value)


def test_fields_that_the_shape_does_not_use_are_ignored(stock):
    assert written(stock, LINE | {"corner.1.level": "x", "multiplier": "x"}) == written(stock, LINE)
    assert tried(stock, LINE | {"shape": "status", "floor": "x"}).rule.status_only


@pytest.mark.parametrize(
    ("language", "typed", "parameter", "readings"),
    [
        ("en", {"line.high": "0.2", "down": "0.15"}, "healthy_rate", [0.2, 0.002]),
        ("fr", {"line.high": "0,125"}, "healthy_rate", [0.125, 0.00125]),
        ("fr", {"ceiling": "14,558"}, "highest_tac", [14558, 14.558]),
        ("en", {"ceiling": "14.558 kt"}, "highest_tac", [14_558_000, 14558]),
    ],
)
def test_a_number_with_two_readings_is_asked_about_once(stock, language, typed, parameter, readings):
    with pytest.raises(DoubtfulNumbers) as question:
        written(stock, LINE | typed, language)
    for then_in in ("en", "fr"):
        files = [written(stock, LINE | typed | texts, then_in) for texts in question.value.answers.values()]
        assert [file.parameters[parameter].value for file in files] == pytest.approx(readings)


def test_a_level_in_the_wrong_unit_is_queried(stock):
    (doubt,) = rule_from_form(stock, stock.default_unit, LINE | {"closure": "1.2"}, "en").cautions
    assert "Closed at or below: 1.2 is far outside" in translator("en")(doubt)


def test_a_lobster_area_is_judged_on_its_running_median():
    table = "year,CPUE (kg/trap)\n2016,0.10\n2017,0.50\n2018,0.12\n2019,0.20\n2020,0.30\n2021,0.29\n"
    stock = stock_from(table, lrp="0.14", usr="0.28")
    scenario = tried(stock, {"shape": "status", "zone.summary": "median"})
    years = [scenario.in_year(year) for year in range(2018, 2022)]
    assert [each.evaluate(each.rule.answer.value) for each in years] == pytest.approx([0.12, 0.2, 0.2, 0.29])
    assert [zone_name(each.evaluate(each.rule.zone)) for each in years] == [
        *("critical", "cautious", "cautious", "healthy")
    ]
    assert scenario.rule.status_only


NONE = math.nan
ZONES = ("critical", "cautious", "healthy")
# The TAC at half the LRP, midway between the reference points, and at twice the USR. Where the zone comes from another
# measure than the harvest does, the fishable biomass is 100,000 t and last year's TAC 12,000 t.
CANADIAN = {
    "Unit 3 redfish": (435, 2610, 10440),
    "Silver hake 4VWX": (NONE, 3540, 22656),
    "Bay of Fundy scallop SPA 1A": (0, 55.5, 300),
    "Bay of Fundy scallop SPA 1B": (0, 100.5, 540),
    "Bay of Fundy scallop SPA 3": (0, 60, 300),
    "Bay of Fundy scallop SPA 4": (0, 48, 225),
    "Georges Bank a scallop": (NONE, NONE, 6642),
    "Northern shrimp SFA 5": (10200, NONE, 13800),
    "Northern shrimp SFA 6": (10200, NONE, 13800),
    "Scotian Shelf shrimp": (0, NONE, 5823.2),
    "Scotian Shelf snow crab": (0, 20000, 20000),
}


@pytest.mark.reference
@pytest.mark.parametrize("name", CANADIAN)
def test_each_canadian_shape_is_entered_by_the_form_alone(name):
    rows = {row["stock"]: row for row in rows_of(reference_file("rules/dfo_rules_2018.csv"))}
    assert rows.keys() == CANADIAN.keys()
    row = rows[name]
    rates = {zone: row[f"{zone}_rate"] and f"{100 * float(row[f'{zone}_rate']):g}%" for zone in ZONES}
    fields = {"shape": "zone-rates", **{f"rate.{zone}": rate for zone, rate in rates.items()}}
    if "Fundy" in name:
        fields = {"shape": "line", "line.low": rates["critical"], "line.high": rates["healthy"]}
    if "Northern" in name:
        fields |= {"harvest": "fishable", "down": "15%", "up": "15%"}
    if "crab" in name:
        fields |= {"harvest": "fishable"}
    table = f"year,Stock,Fishable (t),TAC (t)\n2017,{row['lrp']},90000,9000\n2018,{row['usr']},100000,12000\n"
    stock = stock_from(table, lrp=row["lrp"], usr=row["usr"], unit="t" if row["unit"].startswith("t") else "index")
    lrp, usr = float(row["lrp"]), float(row["usr"])
    found = [answer(stock, fields, biomass=level) for level in (lrp / 2, (lrp + usr) / 2, 2 * usr)]
    assert found == pytest.approx(CANADIAN[name], nan_ok=True)
