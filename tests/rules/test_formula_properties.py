"""Random rules give what a plain evaluator gives. tests/browser/test_formula_parity.py adds the browser."""

import numpy as np
import pytest

from pafdash.policy.evaluation import Evaluation
from tests.rules.random_rules import gappy_stock, random_trial


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    stock = gappy_stock(tmp_path_factory.mktemp("packs"))
    return [random_trial(stock, seed) for seed in range(200)]


def test_the_trials_hold_plenty_of_numbers_and_plenty_of_gaps(trials):
    answers = np.concatenate([np.ravel(expected) for *_, expected in trials])
    assert 0.2 < np.isnan(answers).mean() < 0.6
    assert len(np.unique(answers)) > 200


def test_one_scenario_at_a_time(trials):
    for text, outputs, scenarios, expected in trials:
        found = [[scenario.evaluate(output) for output in outputs] for scenario in scenarios]
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-12, err_msg=text)


def test_all_scenarios_at_once(trials):
    for text, outputs, scenarios, expected in trials:
        together = Evaluation({name: [each.values[name] for each in scenarios] for name in scenarios[0].values})
        found = [np.broadcast_to(together.array(output), len(scenarios)) for output in outputs]
        np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-9, atol=1e-12, err_msg=text)


def test_a_step_with_no_value_is_always_explained(trials):
    for text, _outputs, scenarios, expected in trials:
        for scenario, answers in zip(scenarios, expected, strict=True):
            told = [words.id for words in scenario.say(scenario.rule.warnings)]
            if np.isnan(answers[:-1]).any():
                assert "The step “{step}” has no value. {cause}" in told, (text, scenario.year, scenario.changes)
