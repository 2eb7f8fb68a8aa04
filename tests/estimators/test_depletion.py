import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.estimators.depletion import DEPLETION
from tests.support import reference_file

RECOMPUTED = {
    "LobsterPEI": [(120.5214, 0.007365469), (120.0184, 0.007587339), (115.2018, 0.007747797), (117.4963, 0.007802388)],
    "SMBassLS": [(1060.296, 0.01484403), (1077.571, 0.01525078), (1098.503, 0.01319375), (1150.420, 0.01319375)],
    "BlueCrab": [
        (329426.1, 0.0005631862),
        (332043.4, 0.0005974674),
        (319825.7, 0.0005252547),
        (342699.0, 0.0005272323),
    ],
}
METHODS = [("leslie", "no"), ("leslie", "yes"), ("delury", "no"), ("delury", "yes")]


def deplete(catch, effort=10, **settings):
    return pafdash.estimate(
        "depletion", data={"series": pd.DataFrame({"catch": catch, "effort": effort})}, settings=settings
    )


@pytest.mark.reference
@pytest.mark.parametrize("name", RECOMPUTED)
def test_three_classic_data_sets_by_all_four_methods(name):
    for (method, ricker), expected in zip(METHODS, RECOMPUTED[name], strict=True):
        settings = {"method": method, "ricker": ricker, "first_row": 17 if name == "LobsterPEI" else 1}
        found = pafdash.estimate(
            "depletion", data={"series": reference_file(f"estimators/{name}.csv")}, settings=settings
        )
        assert (found["values"]["initial_stock"], found["values"]["catchability"]) == pytest.approx(expected, rel=1e-6)
        assert found["ok"]


def test_trimming_drops_a_bad_start_but_still_counts_its_catch():
    left, catch = 1000.0, []
    for catchability in [0.002, *[0.01] * 8, 0.03]:
        catch.append(10 * catchability * left)
        left -= catch[-1]
    assert deplete(catch, trim=0.1)["values"]["initial_stock"] == pytest.approx(1000)


@pytest.mark.parametrize(
    "catch", [[10, 12, 15, 19], [10, 10, 10, 10], [12, 8, 13, 7, 11]], ids=["rising", "flat", "noisy"]
)
def test_catch_rates_that_do_not_fall_fail_the_check(catch):
    found = deplete(catch)
    assert (found["ok"], found["checks"][0]["name"]) == (False, "depletion")
    assert (found["values"]["initial_stock"], found["values"]["exploitation_rate"]) == (None, None)


def test_zero_effort_and_a_zero_catch_under_delury_are_named():
    with pytest.raises(pafdash.InputError, match="Line 3, column “effort”: It must be above 0"):
        deplete([9, 8, 7], [10, 0, 10])
    with pytest.raises(pafdash.InputError, match="Line 4, column “catch”"):
        deplete([9, 8, 0], method="delury")


def test_streaky_residuals_and_wide_intervals_are_warned_of():
    weeks = np.arange(30)
    assert "streaks" in " ".join(deplete(100 - 2 * weeks + 8 * np.sin(weeks / 2))["warnings"])
    assert "very wide" in " ".join(deplete([100, 93, 98, 90, 92, 87])["warnings"])
    assert pafdash.estimate("depletion")["warnings"] == []


def failures(report):
    return [check["name"] for check in report["checks"] if not check["ok"]]


@pytest.mark.parametrize("power", [0.3, 3], ids=["rates hold up", "rates drop early"])
def test_plainly_curved_data_fail(power):
    left, catch = 1000.0, []
    for noise in np.random.default_rng(0).normal(1, 0.01, 14):
        catch.append(85 * (left / 1000) ** power * noise * (3 if power > 1 else 1))
        left -= catch[-1]
    assert "straight" in failures(deplete(catch))


def test_straight_data_seldom_fail():
    fits = [DEPLETION.fit(DEPLETION.simulate(np.random.default_rng(seed)).tables) for seed in range(200)]
    assert sum(not fit.ok for fit in fits) <= 5


def test_no_limit_has_more_caught_than_there_was():
    catch = [500, 210, 160, 40, 45]
    values = deplete(catch)["values"]
    assert values["initial_stock_lower"] == sum(catch) < values["initial_stock"]
    assert values["exploitation_rate_upper"] == 1


def test_a_stock_smaller_than_its_catch_fails():
    found = deplete([100, 60, 36, 21.6, 500], [10, 10, 10, 10, 5000], method="delury", trim=0.2)
    assert failures(found) == ["possible"]
    assert "exploitation_rate_upper" not in found["values"]
