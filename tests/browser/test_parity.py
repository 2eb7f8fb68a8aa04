"""The browser and Python must give the same numbers, and write them the same way."""

import itertools
import json
import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pafdash.advice.catalogue import advice_years
from pafdash.advice.reports import named_values
from pafdash.locale import translator
from pafdash.messages import Format
from pafdash.policy import expression as ex
from pafdash.policy.evaluation import Evaluation, Graph, json_number
from pafdash.rules.inputs import FLIPS, slider_of
from pafdash.views.components.fields import typing_json
from pafdash.views.writer import format_json
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, scenario_of

pytestmark = pytest.mark.browser
on_one_page = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
EVALUATE = """([nodes, outputs, shared, cases]) => cases.map((own) => {
    const results = pafdash.graph.evaluate(nodes, { ...shared, ...own });
    return outputs.map((node) => results[node]);
})"""
RULES = [(SHRIMP, {"base": "step"}), (SHRIMP, {"base": "interpolated"})]
RULES += [(CRAB, {"rule": rule, "biomass": 55000}) for rule in scenario_of(CRAB).stock.manifest.rules]
RULES += [(CRAB, {"rule": "custom", "corners": "10000:0,41400:0.346", "closure": 25000})]
NL_RULES = [(NL_CRAB, {"rule": rule}) for rule in ("worst-indicator", "cpue-only")]


@pytest.fixture
def page(visit):
    return visit("/").page


def assert_same(page, outputs, shared, cases):
    graph = Graph()
    positions = [graph.add(output) for output in outputs]
    strict = [{name: json_number(value) for name, value in each.items()} for each in (shared, *cases)]
    # Sent as JSON text, which is how a page gets it, and far quicker.
    payload = json.dumps([graph.nodes, positions, strict[0], strict[1:]])
    in_browser = page.evaluate(f"(text) => JSON.stringify(({EVALUATE})(JSON.parse(text)))", payload)
    names = {name for case in cases for name in case}
    evaluate = Evaluation(shared | {name: [case.get(name, shared.get(name)) for case in cases] for name in names})
    in_python = [np.broadcast_to(evaluate.array(output), len(cases)) for output in outputs]
    np.testing.assert_allclose(np.array(json.loads(in_browser), dtype=float).T, in_python, rtol=1e-13, atol=1e-14)


def outputs_of(scenario):
    rule = scenario.rule
    notes = (
        *rule.warnings,
        *rule.presentation.hints,
        *rule.presentation.ranges,
        *rule.presentation.sentence,
        *rule.off_record,
    )
    return [
        *(rule.zone, rule.removal_rate, rule.answer.value, scenario.provenance_code, *named_values(rule).values()),
        *(part for step in rule.steps for part in (step.quantity.value, step.when)),
        *(note.when for note in notes),
        *(refusal.when for refusal in rule.refusals),
        *(link.value for link in rule.presentation.links),
    ]


def around(value):
    return [value - 1, np.nextafter(value, -math.inf), value, np.nextafter(value, math.inf), value + 1]


def test_every_operation(page):
    x, y = ex.variable("x"), ex.variable("y")
    outputs = [x + y, x - y, x * y, x / y, x < y, x <= y, ex.minimum(x, y), ex.maximum(x, y), ex.where(x, y, 7)]
    outputs += [
        ex.known(x),
        ex.rounded(x),
        ex.log(x),
        ex.exp(x),
        ex.normal_cdf(x),
        ex.stepped(x, [0, 0, 2.5], [1, 2, 3, 4]),
    ]
    levels = [math.nan, -9, -6, -2.5, -0.5, 0, 1e-9, 0.5, 1, 2.5, 8.4, 40]
    assert_same(page, outputs, {}, [{"x": a, "y": b} for a, b in itertools.product(levels, levels)])


@pytest.mark.parametrize(("stock", "chosen"), RULES + NL_RULES)
def test_every_corner_of_every_input_and_either_side(page, stock, chosen):
    scenario = scenario_of(stock, **chosen)
    curve = scenario.rule.presentation.curve
    cases = [{curve.axis.name: level} for corner in curve.corners for level in around(scenario.evaluate(corner))]
    for entry in scenario.rule.settable.values():
        recorded = entry.series.values.values() if entry.series else ()
        cases += [{entry.name: level} for value in recorded for level in around(value)[1:4]]
    assert_same(page, outputs_of(scenario), scenario.values, cases)


def any_value(entry):
    if entry.choices or entry.section == FLIPS:
        return st.integers(0, max(len(entry.choices) - 1, 1)).map(float)
    return (
        st.floats(*slider_of(entry).span)
        | st.just(slider_of(entry).low)
        | st.just(math.nan if entry.optional else slider_of(entry).high)
    )


@pytest.mark.parametrize(("stock", "chosen"), [*RULES[:2], *RULES[5::4], RULES[-1], NL_RULES[0]])
@settings(on_one_page, max_examples=20)
@given(data=st.data())
def test_the_corners_under_any_other_inputs(page, stock, chosen, data):
    scenario = scenario_of(stock, **chosen)
    scenario = scenario.in_year(data.draw(st.sampled_from(advice_years(scenario.stock, scenario.unit))))
    moved = data.draw(
        st.fixed_dictionaries({}, optional={e.name: any_value(e) for e in scenario.rule.settable.values()})
    )
    curve, evaluate = scenario.rule.presentation.curve, scenario.moving(moved)
    cases = [{curve.axis.name: level} for corner in curve.corners for level in around(evaluate(corner))]
    assert_same(page, outputs_of(scenario), scenario.values | moved, [{}, *cases])


@settings(on_one_page, max_examples=20)
@given(data=st.data())
def test_a_rule_with_no_curve_under_any_inputs(page, data):
    scenario = scenario_of(NL_LOBSTER, demo="yes")
    inputs = st.fixed_dictionaries({}, optional={e.name: any_value(e) for e in scenario.rule.settable.values()})
    cases = [{"fishing_mortality": level} for corner in (0.39, 1) for level in around(corner)[1:4]]
    assert_same(page, outputs_of(scenario), scenario.values | data.draw(inputs), [{}, *cases])


FORMATS = st.builds(
    Format,
    decimals=st.integers(0, 3),
    measure=st.sampled_from(["", "t"]),
    percent=st.booleans(),
    signed=st.booleans(),
    trim=st.booleans(),
    chance=st.booleans(),
    boundaries=st.sampled_from([(), (0,), (0.2, 14558)]),
)
AWKWARD = st.sampled_from([0.5, 1.5, -0.5, 0.125, 1.005, 999.9996, 14557.96, 14558, 0.20004, -1e-7, math.nan])


@on_one_page
@given(st.lists(AWKWARD | st.floats(-1e9, 1e9), max_size=30), FORMATS, st.sampled_from(["en", "fr"]))
def test_numbers_are_written_alike(page, values, format, language):
    _ = translator(language)
    script = "([values, format, symbols]) => values.map((value) => pafdash.numbers.write(value, format, symbols))"
    assert page.evaluate(script, [values, format_json(_, format), _.symbols._asdict()]) == [
        _(format(v)) for v in values
    ]


TONNES, INDEX, SHARE = (Format(0, "t"), 1e6), (Format(2), 1e6), (Format(2, percent=True), 1)
DISCARDS = (Format(1, "%"), 100)
CLUTCH = (Format(2), 1)
CATCH_RATE = (Format(1, "kg/trap"), 200)
BASES = {TONNES: 20000, DISCARDS: 20, CLUTCH: 0.8}
TYPED = [
    ("0.25", DISCARDS, "en fr", [25, 0.25]),
    ("0,25 %", DISCARDS, "en fr", [0.25]),
    ("25", DISCARDS, "en fr", [25]),
    ("75%", CLUTCH, "en fr", [0.75]),
    ("75", CLUTCH, "en fr", []),
    *[(text, CATCH_RATE, "en fr", [9]) for text in ("9 kg", "9kg/trap", "9")],
    *[(text, CATCH_RATE, "en fr", [9.072]) for text in ("20 lb", "20 LBS/trap")],
    ("20 livres", CATCH_RATE, "fr", [9.072]),
    ("8 000 tonnes", TONNES, "en fr", [8000]),
    ("20 million lb", TONNES, "en", [9072]),
    ("+2000", TONNES, "en fr", [22000, 2000]),
    ("+2,000 t", TONNES, "en", [22000, 2000]),
    ("40 kt", TONNES, "en fr", [40000]),
    ("1 000 000 lb", TONNES, "en fr", [453.6]),
    *[(text, TONNES, "en fr", [17000]) for text in ("-15%", "\u221215 %", "- 15%")],
    ("+2,5%", TONNES, "en fr", [20500]),
    ("-15%", CLUTCH, "en fr", [0.68]),
    ("-15%", DISCARDS, "en fr", [17, 5]),
    ("-15%", INDEX, "en fr", []),  # with nothing to take it from
    *[(text, INDEX, "en fr", [0.346]) for text in ("0,346", "0.346", ",346")],
    *[(text, TONNES, "en fr", [14558]) for text in ("14558", "14 558", "14\u202f558\u00a0t", "14,558.0 T")],
    ("0,346", TONNES, "en fr", [0.346]),
    ("14,558", TONNES, "en", [14558]),
    ("14,558", TONNES, "fr", [14558, 14.558]),
    ("14.558", TONNES, "en fr", [14558, 14.558]),
    ("1,563", INDEX, "en", [1563, 1.563]),
    ("1,563", INDEX, "fr", [1.563]),
    ("1.563", INDEX, "en", [1.563]),
    ("3,125", SHARE, "en fr", [0.03125]),
    ("0,346", SHARE, "en fr", [0.346, 0.00346]),
    ("0,5 %", SHARE, "en fr", [0.005]),
    ("1,25 $", INDEX, "en fr", [1.25]),
    ("7 %", SHARE, "en fr", [0.07]),
    *[
        (text, TONNES, "en fr", [])
        for text in ("", "abc", "-1", "1e9", "NaN", "Infinity", "0x10", "1 2", "12 m", "15%")
    ],
]


def test_typed_numbers_are_read_or_asked_about(page):
    for text, (format, maximum), languages, expected in TYPED:
        for _ in map(translator, languages.split()):
            limits = typing_json(_, format, (0, maximum)) | {"base": BASES.get((format, maximum))}
            found = page.evaluate("(given) => pafdash.numbers.read(...given)", [text, limits, _.symbols._asdict()])
            assert found == expected, (text, _.language)
