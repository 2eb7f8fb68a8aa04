"""Random text gives a refusal or a working rule: never a traceback or a warning, and never running code."""

import random
import re
from collections import Counter

import pytest

from pafdash import InputError
from pafdash.advice.reports import advice_report
from pafdash.locale import LANGUAGES, translator
from pafdash.rules.custom import pack_rule
from pafdash.rules.inputs import RULE, slider_of
from tests.rules.formula_stocks import in_words, rule, scenario_with
from tests.rules.random_rules import gappy_stock, random_rule

pytestmark = pytest.mark.filterwarnings("error")
TRIES = 400
CHARACTERS = "abeEjx_019 .,()+-*/^<>=!\n\t\0\\'\"#[]{}:;%~@&|×−≤é٣²１\u202e\u00a0😀"
TOKENS = [
    *("biomass", "index", "lrp", "tac", "rate", "previous_tac", "first", "True", "None", "lambda", "if", "in", "is"),
    *("min(", "mean(", "lag(", "at(", "line(", "steps(", "by_zone(", "round(", "exp(", "negative(", "(", ")", ")"),
    *("0", "1", "3", "1.", ".5", "2020", "1e308", "1e-320", "1e999", "0x1", "1j", "1_0", "...", "."),
    *("+", "-", "*", "/", "//", "^", "**", "<", "==", "=", ",", ",", "and", "or", "not"),
]
TOML_VALUES = [
    *("0", "-1", "1e12", "5e-324", "1e308", "nan", "inf", "true", "2020-01-01", "[]", "[1]", "{}", "{ en = 1 }", '""'),
    *('"tac"', '"rate"', '"index"', '"recorded_tac"', '"fraction"', '"t"', '"{x}"', '"1e308"', '"-1e308"', '"1e-323"'),
]
WHOLE_FILE = """format = 1
id = "mine"
name = { en = "Mine", fr = "La mienne" }
role = "candidate"
notes = ["A note."]
status = "level"
[parameters]
plain = 2
[parameters.top]
value = 0.2
measure = "fraction"
minimum = 0
maximum = 1
[steps]
rate = "line(level, lrp, 0, usr, top)"
tac = "limit_change(rate * level, previous_tac, 0.15)"
[steps.level]
formula = "mean(biomass, 2)"
label = "Level"
measure = "t"
minimum = 0
[published]
2020 = 3
"""


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return gappy_stock(tmp_path_factory.mktemp("packs"))


def mutated(draw, pieces, others):
    pieces = list(pieces)
    for _ in range(draw.randint(1, 2)):
        place = draw.randrange(len(pieces))
        pieces[place : place + draw.randint(0, 1)] = [draw.choice(["", *others])]
    return "".join(pieces)


def as_link(draw, formula):
    return pack_rule(rule(draw.choice([None, "first"]), **{"first": "biomass", draw.choice(["first", "tac"]): formula}))


def characters(draw):
    return as_link(draw, "".join(draw.choices(CHARACTERS, k=draw.randint(0, 6))))


def token_soup(draw):
    return as_link(draw, draw.choice(["", " "]).join(draw.choices(TOKENS, k=draw.randint(1, 6))))


def mutated_formula(draw):
    drawn = random_rule(draw)
    step = draw.choice(list(drawn.steps))
    drawn.steps[step] = mutated(draw, re.findall(r"[\w.]+|.", drawn.steps[step]), TOKENS)
    return pack_rule(drawn.text)


def mutated_file(draw):
    return pack_rule(mutated(draw, WHOLE_FILE, CHARACTERS))


def wrong_values(draw):
    lines = WHOLE_FILE.splitlines()
    for place in draw.sample([place for place, line in enumerate(lines) if " = " in line], draw.randint(1, 2)):
        lines[place] = f"{lines[place].partition(' = ')[0]} = {draw.choice(TOML_VALUES)}"
    return pack_rule("\n".join(lines))


def damaged_link(draw):
    return mutated(draw, pack_rule(WHOLE_FILE), CHARACTERS)


def outcome(stock, packed):
    try:
        scenario = scenario_with(stock, settings={"rule": "custom", "rule.file": packed})
    except InputError as error:
        assert all(translator(language)(error.message) for language in LANGUAGES)
        return "refused"
    shown = scenario.rule.presentation
    wordings = [*(step.aside or "" for step in scenario.rule.steps), *scenario.say(shown.sentence + shown.hints)]
    for language in LANGUAGES:
        advice_report(scenario, translator(language))
        in_words(scenario, tuple(wordings), language)
    for entry in scenario.rule.section(RULE):
        assert slider_of(entry).low <= entry.default <= slider_of(entry).high
    return "worked"


@pytest.mark.parametrize("write", [characters, token_soup, mutated_formula, mutated_file, wrong_values, damaged_link])
def test_random_text_is_refused_or_worked(stock, write):
    outcomes = Counter(outcome(stock, write(random.Random(seed))) for seed in range(TRIES))
    assert outcomes.keys() == {"refused", "worked"}


@pytest.mark.parametrize(
    "code",
    [
        "open({path!r}, 'w')",
        "__import__('pathlib').Path({path!r}).touch()",
        "exec({by_numbers})",
        "eval({by_numbers})",
    ],
)
def test_python_is_never_run(stock, tmp_path, monkeypatch, code):
    monkeypatch.chdir(tmp_path)
    by_numbers = "+".join(f"chr({ord(letter)})" for letter in "open('made','w')")
    assert outcome(stock, pack_rule(rule(tac=code.format(path="made", by_numbers=by_numbers)))) == "refused"
    assert not list(tmp_path.iterdir())
