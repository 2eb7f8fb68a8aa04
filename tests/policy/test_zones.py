import math

import pytest
from scipy import stats

from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant
from pafdash.policy.uncertainty import Uncertain
from pafdash.policy.zones import ReferencePoints


def chances(points, estimate, lower, upper, symmetric):
    uncertain = Uncertain(*map(constant, (estimate, lower, upper, symmetric)))
    return {zone: Evaluation({})(chance) for zone, chance in points.probabilities(uncertain).items()}


@pytest.mark.parametrize(
    ("points", "values", "zones"),
    [
        (ReferencePoints(5, 12.5), (4.99, 5, 5.01, 12.49, 12.5), "critical critical cautious cautious healthy"),
        (ReferencePoints(30, 15, True), (30.01, 30, 29.99, 15.01, 15), "critical critical cautious cautious healthy"),
        (ReferencePoints(1.75), (1.75, 1.76, 4), "critical above_limit above_limit"),
    ],
)
def test_zones_on_and_beside_each_reference_point(points, values, zones):
    assert [points.zone_of(value) for value in values] == zones.split()
    assert points.zone_of(math.nan) is None


def test_a_symmetric_interval_gives_normal_probabilities():
    truth = stats.norm(100, 20)
    expected = {"critical": truth.cdf(70), "cautious": truth.cdf(110) - truth.cdf(70), "healthy": truth.sf(110)}
    assert chances(ReferencePoints(70, 110), 100, *truth.interval(0.95), True) == pytest.approx(expected)
    reversed_zones = chances(ReferencePoints(110, 70, True), 100, *truth.interval(0.95), True)
    assert reversed_zones["critical"] == pytest.approx(truth.sf(110))


def test_a_lognormal_interval_gives_lognormal_probabilities():
    truth = stats.lognorm(0.3, scale=100)
    expected = {"critical": truth.cdf(70), "above_limit": truth.sf(70)}
    assert chances(ReferencePoints(70), 100, *truth.interval(0.95), False) == pytest.approx(expected)


def test_a_lopsided_interval_keeps_both_of_its_limits():
    expected = {"critical": 0.025, "cautious": 0.95, "healthy": 0.025}
    assert chances(ReferencePoints(90, 170), 100, 90, 170, False) == pytest.approx(expected)


def test_bands_cover_an_axis_in_the_right_order():
    assert ReferencePoints(30, 15, True).bands(0, 50) == [
        ("healthy", 0, 15),
        ("cautious", 15, 30),
        ("critical", 30, 50),
    ]
    assert ReferencePoints(5, 60).bands(10, 50) == [("cautious", 10, 50)]
