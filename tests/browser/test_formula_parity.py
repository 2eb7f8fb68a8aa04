"""In the browser, random rules in formulas give what a plain evaluator gives, and what NumPy gives."""

import json

import numpy as np
import pytest

from pafdash.policy.evaluation import Graph, json_number
from tests.rules.random_rules import gappy_stock, random_trial

pytestmark = pytest.mark.browser
EVALUATE = """(text) => {
    const [nodes, outputs, cases] = JSON.parse(text);
    const results = cases.map((inputs) => pafdash.graph.evaluate(nodes, inputs));
    return JSON.stringify(results.map((values) => outputs.map((node) => String(values[node]))));
}"""


def in_browser(page, outputs, scenarios):
    graph = Graph()
    positions = [graph.add(output) for output in outputs]
    cases = [{name: json_number(value) for name, value in scenario.values.items()} for scenario in scenarios]
    return np.array(json.loads(page.evaluate(EVALUATE, json.dumps([graph.nodes, positions, cases]))), dtype=float)


def test_random_rules_under_moved_inputs(visit, tmp_path):
    page = visit("/").page
    stock = gappy_stock(tmp_path)
    for seed in range(1000, 1100):
        text, outputs, scenarios, expected = random_trial(stock, seed)
        rule = scenarios[0].rule
        shown = [*outputs, rule.removal_rate, rule.answer.value, *(note.when for note in rule.warnings)]
        found = in_browser(page, shown, scenarios)
        in_python = [[scenario.evaluate(output) for output in shown] for scenario in scenarios]
        np.testing.assert_allclose(found[:, : len(outputs)], expected, rtol=1e-9, atol=1e-12, err_msg=text)
        np.testing.assert_allclose(found, in_python, rtol=1e-11, atol=1e-13, err_msg=text)
