"""The figures of Hardie, Covey and Cook (2018), and an independent reading of their rule in R."""

from statistics import fmean

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.advice.analysis.following import along_axis
from pafdash.advice.status import status_of
from pafdash.paths import bundled
from pafdash.policy.zones import derive_reference_points
from scripts.shrimp_interval import biomass_limits_t
from tests.support import FIXTURES, MORE_IS_WORSE, SHRIMP, rows_of, scenario_of, shrimp_indicators

DATA = shrimp_indicators()
GROUPS = ("abundance", "production", "fishing_effects", "ecosystem")
BEST = {
    name: (min if name in MORE_IS_WORSE else max)(values.values()) for name, values in DATA.items() if name != "ssb"
}
# Spawning stock, extrapolated biomass, base TAC and highest TAC. The 30% row is just above the LRP.
TABLE_15 = [
    (5459.01, 15550, 0, 1244),
    (7279, 18385, 138, 1609),
    (9099, 21220, 531, 2228),
    (10919, 24055, 1443, 3368),
    (12738, 26890, 2420, 4571),
    (14558, 29725, 2972, 5350),
    (16378, 32559, 3256, 5861),
    (18198, 35394, 3539, 6371),
]


def advise(year=None, **inputs):
    return pafdash.advise(SHRIMP, year=year, inputs=inputs)


def mean_tac(**inputs):
    return fmean(advise(year, **inputs)["tac_t"] for year in range(1996, 2015))


def test_reference_points_come_from_the_baseline_mean():
    baseline = [DATA["ssb"][year] for year in range(2000, 2011)]
    derived = derive_reference_points(baseline, 0.3, 0.8)
    assert round(fmean(baseline), 1) == 18197.8
    assert (round(derived.limit), round(derived.upper)) == (5459, 14558)
    assert scenario_of().unit.series["ssb"].reference_points.points == (5459, 14558)


@pytest.mark.parametrize(
    ("ssb", "zone"),
    [(0, "critical"), (5459, "critical"), (5459.01, "cautious"), (14557.99, "cautious"), (14558, "healthy")],
)
def test_typing_a_reference_point_lands_on_it(ssb, zone):
    advice = advise(ssb=ssb)
    assert (advice["zone"], advice["zones"], advice["tac_t"] == 0) == (zone, {"ssb": zone}, zone == "critical")


def test_the_2014_survey():
    advice = advise()
    assert (advice["year"], advice["provenance"]) == (2014, "recomputed")
    assert advice["tac_t"] == pytest.approx(5720, abs=5)
    assert round(advice["removal_rate"], 4) == 0.1475


def test_the_removal_reference_is_checked_on_females():
    advice = advise()
    assert round(advice["inputs"]["female_ratio"], 2) == 1.49
    assert round(advice["values"]["estimated_female_exploitation"], 3) == 0.219
    assert "21.9% of the females, over the removal reference of 20%" in advice["warnings"][0]
    ratios = [advise(year)["inputs"]["female_ratio"] for year in range(1995, 2015)]
    assert (round(min(ratios), 2), round(max(ratios), 2)) == (0.95, 1.59)
    assert not any("over the removal reference" in warning for warning in advise(max_tac=5000)["warnings"])


@pytest.mark.parametrize("base", ["step", "interpolated"])
def test_every_years_tac_matches_r(base):
    expected = {int(row["year"]): float(row[base]) for row in rows_of(FIXTURES / "shrimp_tacs.csv")}
    assert {year: advise(year, base=base)["tac_t"] for year in expected} == pytest.approx(expected)


def test_mean_tacs_for_1997_to_2015():
    assert mean_tac() == pytest.approx(4920, abs=5)
    assert mean_tac(base="interpolated") == pytest.approx(5005, abs=5)
    assert mean_tac(base="interpolated") == pytest.approx(5003, rel=0.001)  # the paper's own figure
    misprinted = {"weight.fishing_effects": 2, "weight.ecosystem": 2}
    assert mean_tac(base="interpolated", **misprinted) == pytest.approx(5360, abs=10)
    real = pafdash.series(SHRIMP).query("series == 'tac' and 1997 <= year <= 2015")["value"]
    assert real.mean() == pytest.approx(4342, abs=2)


def test_the_rate_tops_out_at_18_percent():
    assert advise(**BEST)["removal_rate"] == pytest.approx(0.18)


@pytest.mark.parametrize(("ssb", "biomass", "base_tac", "max_tac"), TABLE_15)
def test_table_15(ssb, biomass, base_tac, max_tac):
    no_points = {f"weight.{group}": 0 for group in GROUPS}
    assert 7050 + 1.556 * ssb == pytest.approx(biomass, rel=0.002)
    for level in (biomass, 7050 + 1.556 * ssb):
        assert advise(ssb=ssb, biomass=level, **no_points)["tac_t"] == pytest.approx(base_tac, abs=0.5, rel=0.002)
        assert advise(ssb=ssb, biomass=level, **BEST)["tac_t"] == pytest.approx(max_tac, abs=0.5, rel=0.002)


def test_biomass_follows_at_the_slope_of_table_15s_regression():
    scenario = scenario_of()
    years = range(1996, 2015)
    fitted = np.polyfit(
        [DATA["ssb"][year] for year in years], [scenario.unit.series["biomass"].at(year) for year in years], 1
    )
    assert (round(fitted[0], 3), round(fitted[1])) == (1.556, 7050)
    moved, inputs = along_axis(scenario, 12000, scenario.rule.presentation.links), scenario.rule.settable
    biomass = 38791 + 1.556 * (12000 - 20358.62)
    assert moved(inputs["biomass"].value) == round(biomass)
    assert moved(inputs["survey_cpue"].value) == round(284.3 * biomass / 38791, 1)


def test_table_14_gives_each_indicators_most_points():
    printed = [1.33, 0.89, 0.89, 0.44, 0.44, 0.4, 0.4, 0.4, 0.2, 0.2, 0.4]
    printed += [0.14, 0.29, 0.29, 0.14, 0.14, 0.13, 0.27, 0.27, 0.07, 0.13, 0.07, 0.07]
    values = advise(biomass=100, **BEST)["values"]
    assert [round(values[f"tonnes.{name}"], 2) for name in BEST] == printed


def test_the_2014_range_is_the_bootstrap_interval_in_proportion():
    advice, (lower, upper) = advise(), biomass_limits_t()
    assert advice["values"]["tac_t_lower"] == pytest.approx(advice["removal_rate"] * lower)
    assert advice["values"]["tac_t_upper"] == pytest.approx(advice["removal_rate"] * upper)


def test_the_bootstrap_interval_is_as_wide_as_the_stratified_formula_says():
    tows = pd.read_csv(bundled("data") / SHRIMP / "survey_tows_2014.csv")
    density = (tows.catch_kg / (tows.distance_nm * 1.852 * tows.wing_spread_m)).groupby(tows.stratum)
    areas = pd.Series({13: 1620, 14: 1517, 15: 948, 17: 1415})
    lower, upper = biomass_limits_t()
    assert (areas * density.mean()).sum() == pytest.approx(38791, rel=0.001)
    assert upper - lower == pytest.approx(2 * 1.96 * np.sqrt((areas**2 * density.sem() ** 2).sum()), rel=0.02)


def test_other_years_have_no_range_until_given_a_cv():
    assert advise(2013)["values"]["tac_t_lower"] is None
    advice = advise(2013, biomass_cv=0.1)
    assert advice["values"]["tac_t_upper"] == pytest.approx(advice["tac_t"] * 1.196, rel=1e-4)


@pytest.mark.parametrize(("year", "ssb", "tac"), [(2016, 13223, 2600), (2018, 12599, 2600), (None, 13041, 2300)])
def test_the_published_status_since_the_framework(year, ssb, tac):
    scenario = scenario_of()
    status = status_of(scenario.stock, scenario.unit, year)
    assert (status.deciding.zone, status.deciding.observation.value) == ("cautious", ssb)
    assert (status.tac[0], status.tac[1].value) == ((year or 2021) + 1, tac)
