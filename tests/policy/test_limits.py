from math import nan

import pytest

from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant
from pafdash.policy.limits import Limits


@pytest.mark.parametrize(
    ("rule_tac", "previous", "max_change", "max_tac", "expected"),
    [
        (200, 100, nan, nan, 200),
        (200, 100, 0.1, nan, 110),
        (50, 100, 0.1, nan, 90),
        (105, 100, 0.1, nan, 105),
        (0, 100, 0.1, nan, 0),  # a closure overrides the cap
        (200, 0, 0.1, nan, 200),  # the year after one is not capped
        (200, nan, 0.1, nan, 200),
        (50, 100, 0.1, 70, 70),  # the ceiling wins over the cap
        (50, 5000, 0.1, nan, 1000),  # never more than the biomass
        (nan, 100, 0.1, 70, nan),
    ],
)
def test_limits(rule_tac, previous, max_change, max_tac, expected):
    limits = Limits(constant(previous), constant(max_change), constant(max_tac))
    assert Evaluation({})(limits.apply(constant(rule_tac), constant(1000))) == pytest.approx(expected, nan_ok=True)
