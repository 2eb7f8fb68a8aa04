"""Rules in formulas, against figures worked by hand."""

import math

import pytest
from pytest import approx

from pafdash import InputError
from pafdash.advice.analysis.hindsight import hindsight
from pafdash.advice.analysis.options import option_of
from pafdash.advice.analysis.reverse import justifying_level
from pafdash.advice.analysis.sensitivity import swings
from pafdash.advice.analysis.waterfall import waterfall
from pafdash.rules.inputs import slider_of
from tests.rules.formula_stocks import (
    BAY,
    advice_with,
    built_in,
    formulas_stock,
    in_words,
    make_stock,
    rule,
    scenario_with,
)
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, replay_steps

# In 2022 the bay has a biomass of 1,500 t, a fishable 4,000 t, an index of 6 kg and a TAC of 200 t.
# In 2021 it had 1,300 t, 3,000 t, 5 kg and 100 t.
SMOOTHED = rule("level", level="mean(biomass, 2)", rate="line(level, lrp, 0, usr, 0.1)", tac="rate * level")
TWO_SERIES = rule(rate="by_zone(0, 0.05, 0.1)", tac="rate * fishable")
QUARTER = rule(rate="0.25", tac="rate * biomass")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2*index^2", 72),
        ("-2^2 + 2^3^2 + 2^-1", 508.5),
        ("round(2.5) + round(1.005, 2) + round(1250, -2) + round(-2.5)", 1302.01),
        ("trend(biomass, 3)", math.log(1500 / 800) / 2),
        ("median(biomass, 4)", 1100),
        ("mean(lag(biomass, 2), 3)", 800),
        ("at(lag(biomass, 1), 2018)", 500),
        ("lag(by_zone(1, 2, 3), 4)", 2),
        ("steps(index, 1, 6, 2, 7, 3)", 2),
        ("1 / (1 + exp(biomass))", 0),
        ("12 ÷ INDEX × 3 − (index ≥ 6)", 5),
    ],
)
def test_a_formula(bay, formula, expected):
    assert advice_with(bay, rule(x=formula))["values"]["x"] == approx(expected)


@pytest.mark.parametrize(
    ("settings", "tac_t", "warning"),
    [
        ({}, 240, None),
        ({"biomass": 1000}, 180, None),
        ({"biomass": 0}, 0, "A closure overrides"),
        ({"previous_tac": 0}, 255, "The year after a closure"),
        ({"previous_tac": "none"}, 255, "does not limit the change"),
    ],
)
def test_a_limit_on_change_says_when_it_is_set_aside(bay, settings, tac_t, warning):
    advice = advice_with(bay, rule(tac="limit_change(0.17 * biomass, previous_tac, 0.1, 0.2)"), settings)
    assert advice["tac_t"] == approx(tac_t)
    assert [warning in each for each in advice["warnings"] if "recorded range" not in each] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("settings", "tac_t"),
    [({}, 400), ({"max_change": 0.5}, 300), ({"max_tac": 350}, 350), ({"max_change": 0.5, "max_tac": 250}, 250)],
)
def test_the_committees_limits(bay, settings, tac_t):
    advice = advice_with(bay, TWO_SERIES, settings)
    assert advice["tac_t"] == replay_steps(advice["steps"]) == tac_t
    assert advice["removal_rate"] == approx(tac_t / 4000)
    assert (advice["values"]["tac"], advice["values"]["rule_rate"]) == (400, 0.1)


def test_survey_error_is_this_years_alone(bay):
    values = advice_with(bay, SMOOTHED, biomass_cv=0.1)["values"]
    assert (values["tac_t_lower"], values["tac_t_upper"]) == approx((140 - 14.7, 140 + 14.7), abs=0.001)


def test_a_cut_for_survey_bias_is_this_years_alone():
    text = rule("level", level="mean(biomass, 2)", tac="0.25 * level")
    advice = advice_with(built_in(CRAB), text, {"biomass.lag1": 40000}, biomass=50000, survey_bias=0.2)
    assert (advice["tac_t"], advice["zone"]) == (10000, "cautious")
    assert replay_steps(advice["steps"][:2]) == 40000


@pytest.mark.parametrize("text", [QUARTER, rule(tac="biomass / 4")])
def test_an_area_that_chooses_a_lower_rate(text):
    settings = {"biomass": 41800, "share.12f": 0.1}  # 10,450 t, of which the areas share 10,000 t
    before = advice_with(built_in(CRAB), text, settings)
    after = advice_with(built_in(CRAB), text, settings | {"rate.12f": 0.15})
    quotas = {name: tonnes for name, tonnes in after["values"].items() if name.startswith("quota_t.")}
    assert after["tac_t"] == approx(10050) == replay_steps(after["steps"]) == sum(quotas.values()) + 450
    assert after["removal_rate"] == approx(10050 / 41800)
    assert quotas == {name: before["values"][name] for name in quotas} | {"quota_t.12f": approx(600)}
    assert advice_with(built_in(CRAB), text, settings | {"rate.12f": 0.3})["tac_t"] == 10450


def test_a_negative_parameter_is_on_its_slider(bay):
    scenario = scenario_with(bay, rule(parameters={"slope": {"value": -10, "maximum": 0}}))
    assert slider_of(scenario.rule.settable["slope"]).span == (-20, 0)


def test_hindsight(bay):
    scenario = scenario_with(bay, SMOOTHED, {"biomass": 1, "biomass.lag1": 1, "max_tac": 120})
    past = hindsight(scenario, scenario.rule.quota).years
    assert {each.survey_year: each.tac_t for each in past} == approx(
        {2017: 0, 2018: 30, 2019: 80, 2020: 85, 2021: 105, 2022: 120}
    )
    assert (past[-2].real_tac_t, past[-2].biomass_t) == (200, 1050)


def test_the_waterfall(bay):
    scenario = scenario_with(bay, rule(tac="mean(biomass, 2) / 10 + index + previous_tac"), max_tac=340)
    change = waterfall(scenario)
    assert (change.start, change.end) == (210, 340)
    parts = {in_words(scenario, label): size for label, size in change.parts}
    assert parts == {"Biomass": 35, "Index": 1, "Last year’s TAC": 100, "Limits on the TAC": -6}


def test_sensitivity(bay):
    found = [(each.input.name, each.at_lowest, each.at_highest) for each in swings(scenario_with(bay, TWO_SERIES), [])]
    assert found == [("biomass", 0, 400), ("fishable", 200, 400)]


@pytest.mark.parametrize(
    ("text", "tac_t", "biomass_t"), [(SMOOTHED, 150, 1700), (TWO_SERIES, 300, 800), (TWO_SERIES, 500, None)]
)
def test_the_biomass_that_would_justify_a_tac(bay, text, tac_t, biomass_t):
    scenario = scenario_with(bay, text)
    assert justifying_level(scenario, scenario.rule.quota.tac_t, tac_t, []).level == biomass_t


def test_on_shrimp():
    text = rule(rate="by_zone(0, 0.1, 0.25)", tac="rate * biomass")
    scenario = scenario_with(built_in(SHRIMP), text, ssb=10000, biomass=30000)
    advice = advice_with(built_in(SHRIMP), text, ssb=10000, biomass=30000)
    assert (advice["zone"], advice["removal_rate"], advice["tac_t"]) == ("cautious", 0.1, 3000)
    # Its removal reference limits the catch of females, so nothing holds this rate against it.
    assert scenario.rule.presentation.curve.removal_reference is None
    option = option_of(scenario, scenario.rule.quota, "", 9000)
    assert (option.removal_rate, option.over_reference) == (0.3, None)
    assert advice_with(built_in(SHRIMP), rule(tac="by_zone(0, 2000, 4500)"))["removal_rate"] is None


@pytest.mark.parametrize("unit", ["3k", "3ps"])
def test_on_nl_crab_the_worst_indicator_sets_the_zone(unit):
    text = rule(rate="by_zone(0, 0.2, 0.4)", tac="rate * biomass")
    stock = built_in(NL_CRAB)
    advice = advice_with(stock, text, unit=unit, demo="yes", cpue=13, discards=20, egg_clutch=0.9)
    assert (advice["zone"], advice["provenance"]) == ("cautious", "simulated")
    assert advice["tac_t"] == approx(0.2 * stock.demo.units[unit].series["biomass"].at(advice["year"]))


def test_a_status_is_judged_by_the_points_of_the_series_that_it_smooths():
    text = rule("level", level="mean(discards, 2)", points="lrp + usr")
    advice = advice_with(built_in(NL_CRAB), text, {"discards": 40, "discards.lag1": 30})
    assert (advice["zone"], advice["values"]["points"]) == ("critical", 45)


def test_on_lobster_which_has_no_usr():
    stock = built_in(NL_LOBSTER)
    text = rule(rate="ifelse(health_score > lrp, removal_reference, 0.1)")
    advice = advice_with(stock, text, health_score=2)
    assert (advice["zone"], advice["removal_rate"], advice["tac_t"]) == ("above_limit", 0.39, None)
    assert advice_with(stock, text, health_score=1.75)["removal_rate"] == 0.1
    for formula in ("by_zone(0, 0.1, 0.2)", "usr / 10"):
        with pytest.raises(InputError, match="no USR"):
            scenario_with(stock, rule(rate=formula))


def test_the_stock_that_is_only_data_on_its_slope_and_at_its_limit():
    level_t = 16386  # 0.6 Bmsy, halfway from the LRP to the USR
    settings = dict.fromkeys(["biomass", "biomass.lag1", "biomass.lag2"], level_t)
    free = advice_with(formulas_stock(), None, settings, previous_tac=1000)
    assert free["zone"] == "cautious"
    assert free["removal_rate"] == approx(1 - math.exp(-0.6875 * 0.087))
    assert advice_with(formulas_stock(), None, settings, previous_tac=4000)["tac_t"] == approx(4000 * (1 - 0.575))


def test_a_status_only_rule_on_a_running_median(tmp_path):
    points = {"reference": {"limit": 0.14, "upper": 0.28, "source": "test"}, "decimals": 2}
    rates = dict(enumerate([0.1, 0.14, 0.5, 0.2, 0.3], 2018))
    stock = make_stock(
        tmp_path, {"cpue": rates}, {"status": "level", "steps": {"level": "median(cpue, 3)"}}, cpue=points
    )
    reports = [advice_with(stock, year=year) for year in rates]
    assert [each["zone"] for each in reports] == [None, None, "critical", "cautious", "healthy"]
    assert {(each["tac_t"], each["removal_rate"]) for each in reports} == {(None, None)}
    built = scenario_with(stock).rule
    assert built.status_only
    assert built.judged.values == {2020: 0.14, 2021: 0.2, 2022: 0.3}


def test_a_mean_that_is_on_a_reference_point_on_paper_is_on_it_here(tmp_path):
    points = {"reference": {"limit": 0.1, "upper": 0.4, "source": "test"}}
    rates = dict(enumerate([0.1, 0.1, 0.1, 0.7, 0.4], 2018))
    stock = make_stock(tmp_path, {"cpue": rates}, {"status": "level", "steps": {"level": "mean(cpue, 3)"}}, cpue=points)
    assert [advice_with(stock, year=year)["zone"] for year in (2020, 2022)] == ["critical", "healthy"]


def test_a_stock_where_more_is_worse(tmp_path):
    worse = {"more_is_worse": True, "reference": {"limit": 5, "upper": 3, "source": "test"}}
    own = {"status": "level", "steps": {"level": "mean(index, 2)", "tac": "by_zone(0, 10, 20)"}}
    stock = make_stock(tmp_path, {"index": BAY["index"]}, own, index=worse)
    assert [advice_with(stock, year=year)["tac_t"] for year in (2018, 2021, 2022)] == [20, 10, 0]


@pytest.mark.parametrize(
    ("steps", "tac_t", "removal_rate"),
    [
        ({"rate": "0.1"}, None, 0.1),
        ({"tac": "by_zone(0, 100, 300)"}, 300, 0.2),
        ({"tac": "previous_tac * index / lag(index, 1)"}, 240, 0.16),
        ({"tac": "0.1 * fishable"}, 400, None),
        ({"tac": "0.1 * mean(biomass, 2)"}, 140, 0.1),
        ({"status": "level", "level": "mean(biomass, 2)", "tac": "by_zone(0, 0.05, 0.1) * biomass"}, 150, 0.1),
        ({"rate": "0.1", "tac": "rate * mean(fishable, 2)"}, 350, 0.1),
        ({"rate": "0.1", "tac": "0.9 * rate * fishable"}, 360, 0.09),
        ({"rate": "0.1", "tac": "rate * (biomass + fishable)"}, 550, 0.1),
        ({"rate": "0.1", "tac": "rate * (biomass - lrp)"}, 110, 0.1),
        ({"rate": "0.1", "tac": "limit_change(rate * fishable, previous_tac, 0.1)"}, 220, 0.055),
        ({"rate": "0.1", "tac": "rate * index / 0.002"}, 300, 0.1),
        ({"rate": "0.1", "tac": "min(rate * index / 0.002, 250)"}, 250, None),
        ({"rate": "0.1", "tac": "biomass * (1 - exp(-rate))"}, 142.7439, 0.0951626),
        ({"tac": "300", "rate": "tac / fishable"}, 300, 0.075),
    ],
)
def test_the_removal_rate_is_right_or_absent(bay, steps, tac_t, removal_rate):
    scenario = scenario_with(bay, rule(**steps))
    advice = advice_with(bay, rule(**steps))
    assert (advice["tac_t"], advice["removal_rate"]) == approx((tac_t, removal_rate))
    if tac_t:
        assert advice["values"]["rule_rate"] == approx(removal_rate)
        assert replay_steps(advice["steps"]) == advice["tac_t"]
        sentence = in_words(scenario, tuple(scenario.say(scenario.rule.presentation.sentence)))
        assert "%" not in sentence or f"{removal_rate:.2%} of {tac_t / removal_rate:,.0f} t" in sentence


@pytest.mark.parametrize(
    ("formula", "unit", "words"),
    [
        ("mean(biomass, 2)", "t", "the mean of 1,300 t; 1,500 t"),
        ("index / lag(index, 1)", "", "6 kg ÷ 5 kg"),
        ("previous_tac * (index / lag(index, 1))", "t", "200 t × (6 kg ÷ 5 kg)"),
        ("biomass / index", "", "1,500 t ÷ 6 kg"),
        ("biomass - (lrp - 100)", "t", "1,500 t − (400 t − 100 t)"),
        ("biomass * (1 - exp(-0.2))", "t", "1,500 t × (1 − exp(−0.2))"),
        ("biomass / exp(mean(log(biomass), 2))", "", "1,500 t ÷ exp(7.242)"),
        ("(index < 1) == 0", "", "(6 kg < 1 kg) = 0"),
        ("ifelse(index > 5, fishable, 0)", "t", "4,000 t if 6 kg > 5 kg, and otherwise 0 t"),
        ("line(biomass, lrp, 0, usr, 0.2)", "", "at 1,500 t, on the line through 0 at 400 t; 0.2 at 800 t"),
        ("limit_change(biomass, previous_tac, 0.15)", "t", "1,500 t, held within 15% of 200 t"),
    ],
)
def test_units_and_words(bay, formula, unit, words):
    scenario = scenario_with(bay, rule(x=formula))
    assert in_words(scenario, scenario.rule.steps[-1].aside) == words
    assert advice_with(bay, rule(x=formula))["steps"][-1]["unit"] == unit
