import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pafdash.policy import lights
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant


def colour(value, thresholds, more_is_worse=False):
    return lights.colour_name(Evaluation({})(lights.colour(constant(value), thresholds, more_is_worse)))


def test_a_tie_is_yellow_either_way_up():
    values, thresholds = (0.9, 1, 2, 2.1, math.nan), lights.Thresholds(1, 2)
    assert [colour(value, thresholds) for value in values] == ["red", "yellow", "yellow", "green", None]
    assert [colour(value, thresholds, True) for value in values] == ["green", "yellow", "yellow", "red", None]


@pytest.mark.parametrize("rank", range(1, 10))
def test_a_percentile_that_lands_on_a_year_ties_with_it(rank):
    record = [round(0.1 * year + 0.07, 2) for year in range(11)]
    assert colour(record[rank], lights.percentile_thresholds(record, (10 * rank, 10 * rank))) == "yellow"


def test_too_short_a_baseline_gives_no_light():
    assert colour(99, lights.percentile_thresholds([1, 2], (33, 66))) is None


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=20), st.integers(-6, 6), st.booleans())
def test_a_score_is_the_share_of_years_that_are_no_better(record, value, more_is_worse):
    sign = -1 if more_is_worse else 1
    expected = stats.percentileofscore([sign * entry for entry in record], sign * value, kind="weak") / 100
    assert Evaluation({})(lights.percentile_score(constant(value), record, more_is_worse)) == pytest.approx(expected)
