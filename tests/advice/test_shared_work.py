"""Advice reuses the part of a rule that its moved inputs do not reach."""

import random
from dataclasses import replace

import numpy as np
import pytest

from pafdash.advice.catalogue import advice_years
from pafdash.advice.reports import advice_report, named_values
from pafdash.advice.scenario import typed_inputs
from pafdash.locale import translator
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import variable
from pafdash.rules.inputs import MAIN, slider_of
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, scenario_of


def test_only_what_reads_no_moved_input_is_kept():
    x, y = variable("x"), variable("y")
    whole = (moved := x + 1) * (still := y * 2)
    first = Evaluation({"x": 1, "y": 3})
    assert first(whole) == 12
    kept = first.unaffected_by({"x"})
    assert (kept[still], moved in kept, whole in kept) == (6, False, False)
    (second := Evaluation({"x": 4})).adopt(kept)
    assert second(whole) == 30


@pytest.mark.parametrize("stock", [SHRIMP, CRAB, NL_CRAB, NL_LOBSTER])
def test_advice_owes_nothing_to_the_advice_before_it(stock):
    chance, opened = random.Random(1), scenario_of(stock)
    rule, years = opened.rule, advice_years(opened.stock, opened.unit)[-2:]
    sliders = [entry for entry in typed_inputs(rule) if not entry.choices]
    few = [chance.sample(sliders, count) for count in (0, 1, 1, 3)] + [rule.section(MAIN)]
    outputs = named_values(rule)
    for _ in range(30):
        changes = {entry.name: chance.uniform(*slider_of(entry).span) for entry in chance.choice(few)}
        scenario = replace(opened, year=chance.choice(years), changes=changes)
        report, alone = advice_report(scenario, translator("en")), Evaluation(scenario.values)
        given = np.array([report["removal_rate"], *report["values"].values()], dtype=float)
        np.testing.assert_array_equal(given, [alone.array(each) for each in (rule.removal_rate, *outputs.values())])
