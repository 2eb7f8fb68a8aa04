"""What a rule's author is told when a formula is wrong, or has no value."""

import pytest

from pafdash import InputError
from pafdash.advice.reports import advice_report
from pafdash.locale import translator
from pafdash.packs.rule_file import parse_rule_file
from pafdash.rules.custom import pack_rule
from tests.rules.formula_stocks import BAY, advice_with, built_in, in_words, make_stock, rule, scenario_with
from tests.support import CRAB


def refusal(stock, text=None, settings=None):
    with pytest.raises(InputError) as caught:
        scenario_with(stock, text, settings)
    return str(caught.value)


@pytest.mark.parametrize(
    ("formula", "place", "problem"),
    [
        ("0.2 * biomas", 7, "Unknown name “biomas”. Did you mean biomass?"),
        ("2 ^ 2 × Indx", 9, "Unknown name “indx”. Did you mean index?"),
        ("  1 + meen(biomass, 3)", 7, "Unknown function “meen”. Did you mean mean?"),
        ("ln(biomass)", 1, "Unknown function “ln”. Write log(x)."),
        ("LOG10(biomass)", 1, "Write log(x) / log(10)."),
        ("tax * biomass", 1, "Unknown name “tax”. Choose from: fine, "),
        ("2 * mean(biomass)", 5, "it has 1. Write mean(x, n)."),
        ("line(biomass, 1, 2, 3, 4, 5)", 1, "it has 6. Write line(x, x1, y1, x2, y2, …)."),
        ("line(biomass, usr, 0, lrp, 1)", 23, "corners are out of order"),
        ("steps(biomass, 0, 5, 1, 5, 2)", 25, "corners are out of order"),
        ("mean(biomass, 2.5)", 15, "whole number from 1 to 50"),
        ("lag(biomass, index)", 14, "whole number from 0 to 50"),
        ("median(biomass, 51)", 17, "whole number from 1 to 50"),
        ("mean_of_years(biomass, 2020, 2018)", 30, "whole number from 2020 to 2200"),
        ("0.5 * tac", 7, "circle: tac → tac. Did you mean previous_tac?"),
        ("15% * biomass", 3, "Write a percentage as a fraction"),
        ("min(biomass, 0,15)", 14, "This could be one number or two"),
        ("0,15 * biomass", 1, "Write a number with a decimal point"),
        ("2biomass", 1, "Put an operator"),
        ("lrp < biomass < usr", 1, "Compare two things at a time"),
        ("2 * (biomass + 1", 5, "never closed"),
        ("2 * biomass.lag1", 5, "lag(x, n)"),
        ("2 * biomass.2007", 5, "at(x, year)"),
        ("removal_reference * biomass", 1, "this stock has none"),
        ("(" * 51 + "1" + ")" * 51, 51, "deeper than the limit of 50"),
        ("-" * 900 + "1", 51, "deeper than the limit of 50"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_wrong_formula_is_refused_with_its_step_and_place(bay, formula, place, problem):
    message = refusal(bay, rule(fine="1", tac=formula))
    assert f"Step “tac”, at character {place} " in message
    assert problem in message


@pytest.mark.parametrize("line", ["tac = 0.2 * biomass", "tac = “0.2 * biomass”"])
def test_a_formula_without_straight_quotes_is_shown_how(line):
    with pytest.raises(InputError, match=r'line 2.*straight quotes, as in tac = "0.2 \* biomass"'):
        parse_rule_file(f"[steps]\n{line}\n".encode())


def test_a_circle_is_spelt_out(bay):
    assert "a → b → c → a" in refusal(bay, rule(a="1 + b", b="lag(c, 1)", c="a"))
    assert "level → level" in refusal(bay, rule("level", level="by_zone(1, 2, 3)"))


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (rule(tac="1" + " " * 1000), "Step “tac”: The formula is longer than the limit of 1000"),
        (rule(**{f"s{number}": "1" for number in range(61)}), "60"),
        (rule(parameters={f"p{number}": 1 for number in range(61)}), "60"),
        (rule(tac={"formula": "1", "label": "x" * 121}), "limit of 120"),
        (rule(tac="median(median(index, 50), 50)"), "limit of 20000 operations"),
        (rule(tac="mean_of_years(mean_of_years(index, 1800, 2200), 1800, 2200)"), "limit of 20000 operations"),
        (rule(tac="mean_of_years(index, 1800, 2200)"), "limit of 400 figures"),
        (rule(tac="mean_of_years(index, 1850, 2022) + mean(mean(mean(index, 50), 50), 50)"), "limit of 20000 op"),
        (rule(tac="at(" + "lag(" * 36 + "index" + ", 50)" * 36 + ", 1800)"), "more than 200 years"),
        (rule() + "#" * 100_000, "damaged"),
    ],
    ids=range(10),
)
def test_a_rule_past_a_limit_is_refused(bay, text, problem):
    assert problem in refusal(bay, text)


def test_rules_at_the_limits_are_worked_and_worded(bay):
    chain = {f"s{number}": "abs(" * 48 + f"s{number + 1} + 1" + ")" * 48 for number in range(59)}
    for steps, expected in [
        (chain | {"s59": "0"}, 59),
        ({"s0": " or ".join("0" * 199 + "1")}, 1),
        ({"s0": f"min({', '.join(map(str, range(199, 0, -1)))})"}, 1),
        ({"s0": "median(7, 50)"}, 7),
    ]:
        scenario = scenario_with(bay, rule(**steps))
        assert scenario.evaluate(scenario.rule.values["s0"]) == expected
        assert in_words(scenario, scenario.rule.steps[-1].aside, "fr")


@pytest.mark.parametrize(
    "name", ["lrp", "usr", "previous_tac", "recorded_tac", "and", "year", "rule", "max_tac", "tac_t", "zone"]
)
def test_reserved_names(bay, name):
    for text in (rule(**{name: "1"}), rule(parameters={name: 1})):
        assert f"“{name}” is {'already a series' if name == 'recorded_tac' else 'reserved'}" in refusal(bay, text)


def test_a_name_has_one_meaning(bay):
    assert "already a series" in refusal(bay, rule(Index="1"))
    assert "both a parameter and a step" in refusal(bay, rule(parameters={"a": 1}, A="1"))
    assert "given twice" in refusal(bay, rule(a="1", A="2"))
    assert "reserved" in refusal(bay, rule(parameters={"tac": 1}))
    assert "reserved" in refusal(built_in(CRAB), rule(parameters={"survey_bias": 0.1}, tac="biomass / 4"))
    assert "Did you mean level?" in refusal(bay, rule("levl", level="biomass"))


def test_a_parameter_cannot_be_moved_past_the_next_corner(bay):
    text = rule(parameters={"low": 400, "high": 800}, rate="line(biomass, low, 0, high, 0.2)")
    assert "Step “rate”, at character 23 " in refusal(bay, text, {"low": 800})


def test_a_year_with_two_names_is_moved_by_one(bay):
    text = rule(tac="at(index, 2021) + lag(index, 1)")
    assert "this year has another input" in refusal(bay, text, {"index.2021": 1})
    assert advice_with(bay, text, {"index.lag1": 1})["tac_t"] == 2


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("mean(index, 4)", "It needs a figure that is missing: Index, 2019."),
        (
            "mean_of_years(index, 1990, 1999) + at(index, 2022)",
            "It needs 10 figures that are missing: Index, between 1990 and 1999.",
        ),
        ("at(index, 2007)", "It needs a figure that is missing: Index, 2007."),
        ("lag(by_zone(1, 2, 3), 7)", "It needs a figure that is missing: Biomass, 2015."),
        ("1 / (index - 6)", "It divides by zero."),
        ("log(1 - index)", "It takes the logarithm of zero or less."),
        ("trend(index - 5, 2)", "It takes the logarithm of zero or less."),
        ("sqrt(-index)", "It takes the square root of a negative number."),
        ("(-index)^0.5", "It takes a power that has no value."),
        ("exp(biomass)", "It is too large to work out."),
        ("exp(biomass) - exp(biomass)", "It is too large to work out."),
        ("line(1, index, 0, 5, 1)", "Its corners are out of order: each must be above the one before it."),
        ("limit_change(500, previous_tac, 15)", "Its limit on change must be a fraction, such as 0.15."),
        ("limit_change(500, previous_tac, 0.1, -0.1)", "Its limit on change must be a fraction, such as 0.15."),
    ],
)
def test_a_step_with_no_value_gives_no_tac_and_says_why(bay, formula, cause):
    advice = advice_with(bay, rule(culprit=formula, tac="max(culprit, 10)"), max_tac=500, max_change=0.1)
    assert advice["tac_t"] is advice["removal_rate"] is advice["values"]["tac_t_upper"] is None
    assert advice["warnings"] == [f"The step “Culprit” has no value. {cause}"]


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ({"tac": "1000 - biomass"}, "“TAC” has no value. It comes to −500, and must be at least 0."),
        ({"tac": "limit_change(-5, previous_tac, 0.1)"}, "It comes to −5, and must be at least 0."),
        ({"rate": "20", "tac": "rate * biomass"}, "It comes to 20, and must be at most 1."),
        ({"rate": "-0.1"}, "It comes to −0.1, and must be at least 0."),
        ({"rate": {"formula": "1.5", "maximum": 2}}, "It comes to 1.5, and must be at most 1."),
    ],
)
def test_a_negative_tac_or_an_impossible_rate_is_never_advice(bay, steps, cause):
    advice = advice_with(bay, rule(**steps))
    assert advice["tac_t"] is advice["removal_rate"] is advice["steps"][-1]["value"] is None
    assert cause in advice["warnings"][0]


def test_a_tac_over_the_whole_stock_has_no_rate(bay):
    advice = advice_with(bay, rule(tac="2 * biomass"))
    assert advice["removal_rate"] is advice["values"]["rule_rate"] is None
    assert "more than the whole stock" in advice["warnings"][0]


@pytest.mark.parametrize("language", ["en", "fr"])
def test_labels_stay_text(bay, language):
    label = "<b>{step}</b> {0.x} %s {"
    described = {"label": label, "measure": label}
    text = rule("level", {"p": {"value": 0} | described}, level={"formula": "biomass / p"} | described)
    scenario = scenario_with(bay, text)
    advice = advice_report(scenario, translator(language))
    assert advice["steps"][-1]["label"] == advice["steps"][-1]["unit"] == label
    assert label in advice["warnings"][0]
    assert label in in_words(scenario, scenario.rule.steps[-1].aside, language)


def test_a_rule_in_a_link_cannot_claim_to_be_agreed(bay):
    scenario = scenario_with(bay, 'role = "in-force"\nsource = "test"\nstanding = "Adopted."\n' + rule(tac="5"))
    assert in_words(scenario, scenario.rule.standing) == "This is your own rule. Nobody has reviewed it."
    assert (scenario.rule.role, scenario.rule.provenance) == (None, "user")


def test_a_newer_format(bay):
    assert "It has format 2, but this pafdash reads up to 1" in refusal(bay, "format = 2\nnew_key = 1")
    assert "too long to read" in refusal(bay, "format = 0x" + "f" * 5000)


def test_a_link_that_is_cut_short_or_empty(bay):
    cut_short = pack_rule(rule(tac="5"))[:-3]
    assert "damaged or cut short" in refusal(bay, settings={"rule": "custom", "rule.file": cut_short})
    assert "The rule file is empty." in refusal(bay, "")


def test_a_pack_with_a_wrong_formula_says_so(tmp_path):
    with pytest.raises(InputError, match=r"stock\.toml.*Step “tac”, at character 1 .*Did you mean biomass"):
        make_stock(tmp_path, BAY, {"steps": {"tac": "biomas"}})
