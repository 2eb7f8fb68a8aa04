import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pafdash.policy import expression as ex
from pafdash.policy.evaluation import Evaluation, Graph

X = ex.variable("x")


def at(expression, x):
    return Evaluation({"x": x}).array(expression)


@pytest.mark.parametrize(
    "expression",
    [
        *(X + 1, 1 - X, 0 * X, 1 / X, X < 1, X >= 1, X.equals(1), ~X, X & 0, X | 1, abs(X)),
        *(ex.where(X > 0, 1, 1), ex.log(X), ex.exp(X), ex.normal_cdf(X), ex.rounded(X)),
        *(ex.stepped(X, [0], [1, 2]), ex.linear(X, [(0, 1), (1, 2)]), ex.linear(X, [(0, 1)])),
    ],
)
def test_a_missing_input_gives_a_missing_result(expression):
    assert math.isnan(at(expression, math.nan))


def test_only_an_explicit_fallback_fills_a_gap():
    assert at(ex.or_else(X, 7), [math.nan, 0, 3]).tolist() == [7, 0, 3]


def test_impossible_arithmetic_is_missing_rather_than_infinite():
    assert np.isnan([at(1 / X, 0), at(ex.log(X), 0), at(ex.log(X), -1)]).all()


def test_an_expression_cannot_be_used_as_a_python_condition():
    with pytest.raises(TypeError):
        bool(X > 0)


def test_a_step_starts_on_its_edge():
    assert at(ex.stepped(X, [1, 2], [10, 20, 30]), [0.999, 1, 1.999, 2, 9]).tolist() == [10, 20, 20, 30, 30]


@given(st.dictionaries(st.integers(0, 1000), st.floats(0, 1), min_size=1, max_size=6), st.floats(-10, 1010))
def test_a_linear_curve_matches_numpy_and_is_exact_on_its_corners(corners, x):
    xs, ys = zip(*sorted(corners.items()), strict=True)
    curve = ex.linear(X, list(zip(xs, ys, strict=True)))
    assert at(curve, x) == pytest.approx(np.interp(x, xs, ys), abs=1e-12)
    assert tuple(at(curve, xs)) == ys


def test_the_normal_distribution_matches_scipy():
    z = np.linspace(-9, 9, 73)
    assert at(ex.normal_cdf(X), z) == pytest.approx(stats.norm.cdf(z))


def test_a_graph_lists_operands_first_and_equal_nodes_once():
    graph = Graph()
    assert graph.add((X + 1) * (ex.variable("x") + 1)) == 3
    assert graph.nodes == [("input", "x"), ("constant", 1), ("add", 0, 1), ("mul", 2, 2)]


def test_single_numbers_give_exactly_what_arrays_do():
    y, awkward = ex.variable("y"), [math.nan, math.inf, -math.inf, 0.0, -0.0, 1.0, -1.0, 0.1, 0.3, 1e308, 5e-324]
    pairs = (X + y, X - y, X * y, X / y, X & y, X | y, y > X, y >= X, ex.where(X, y, 2), ex.where(y, 3, X))
    singles = (ex.known(X), ex.log(X), ex.exp(X), ex.normal_cdf(X), ex.rounded(X), ex.stepped(X, [0, 1], [4, 5, 6]))
    for expression in (*pairs, *singles):
        together = Evaluation({"x": np.array(awkward)[:, None], "y": awkward}).array(expression)
        one_by_one = [[Evaluation({"x": left, "y": right})(expression) for right in awkward] for left in awkward]
        np.testing.assert_allclose(
            one_by_one,
            np.broadcast_to(together, (11, 11)),
            rtol=0 if any(expression is each for each in pairs) else 1e-15,
        )
