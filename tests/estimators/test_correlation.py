import math

import pytest

from pafdash.estimators.correlation import correlate
from tests.support import FIXTURES, rows_of, shrimp_indicators

DATA = shrimp_indicators()


@pytest.mark.parametrize("case", rows_of(FIXTURES / "shrimp_correlations.csv"))
def test_matches_r(case):
    found = correlate(
        DATA["ssb"], DATA["evenness"], case["method"], int(case["lag"]), detrend=case["detrend"] == "TRUE"
    )
    assert found.coefficient == pytest.approx(float(case["coefficient"]))


@pytest.mark.parametrize(("first_year", "expected", "count"), [(1982, -0.65, 27), (1995, 0.15, 20)])
def test_predators_against_spawning_stock_depends_on_the_window(first_year, expected, count):
    found = correlate(DATA["predators"], DATA["ssb"], "pearson", window=(first_year, 2014))
    assert (round(found.coefficient, 2), len(found.years)) == (expected, count)


@pytest.mark.parametrize(
    ("other", "printed"),
    [("gulf_cpue", 0.21), ("survey_cv", -0.13), ("ssb", 0.59), ("exploitation", -0.77), ("female_exploitation", -0.44)],
)
def test_table_9_is_within_one_pair_of_kendalls_tau_on_the_complete_years(other, printed):
    found = correlate(DATA["survey_cpue"], DATA[other], window=(2002, 2014))
    assert found.coefficient == pytest.approx(printed, abs=2 / 78 + 0.005)  # 13 years make 78 pairs


def test_too_few_years_or_no_variation_gives_no_coefficient():
    line, noisy = {year: 0.1 * year for year in range(2000, 2010)}, DATA["ssb"]
    assert math.isnan(correlate(line, noisy, window=(2000, 2002)).coefficient)
    assert math.isnan(correlate(dict.fromkeys(line, 1.0), noisy).coefficient)
    assert math.isnan(correlate(line, noisy, detrend=True).coefficient)
    assert correlate(line, {}).years == ()
