import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pafdash
from pafdash.advice.analysis.following import active_links, along_axis
from pafdash.advice.analysis.hindsight import hindsight
from pafdash.advice.analysis.options import options_for
from pafdash.advice.analysis.reverse import justifying_level
from pafdash.advice.analysis.sensitivity import swings
from pafdash.advice.analysis.waterfall import users_waterfall, waterfall
from pafdash.advice.analysis.weightings import weightings
from tests.support import FIXTURES, SHRIMP, rows_of, scenario_of

R_TACS = {int(row["year"]): float(row["step"]) for row in rows_of(FIXTURES / "shrimp_tacs.csv")}


def tac(**inputs):
    return pafdash.advise(SHRIMP, inputs=inputs)["tac_t"]


def test_followers_follow_only_while_they_are_in_place():
    def following(held=(), **settings):
        return [link.follower for link in active_links(scenario_of(**settings), held)]

    assert following() == following(ssb=12000, biomass=25785, survey_cpue=189) == ["biomass", "survey_cpue"]
    assert following(ssb=12000, biomass=25785) == ["biomass"]
    assert following(ssb=12000) == following(held=["biomass"]) == []


def test_options_by_hand():
    scenario = scenario_of(biomass_cv=0.1)
    quota = scenario.rule.quota
    options = options_for(scenario, quota, [5300])
    assert [option.tac_t for option in options] == pytest.approx([R_TACS[2014], 4500, 4950, 4050, 0, 5300])
    assert [option.over_reference for option in options] == [True, False, False, False, False, True]
    floor, ratio = options[-1], 14.56 / 9.80
    assert (floor.removal_rate, floor.change) == pytest.approx((5300 / 38791, 800 / 4500))
    risk, *unprojected = quota.columns
    assert floor.evaluate(risk.quantity.value) == pytest.approx(stats.norm(38791, 3879.1).cdf(5300 * ratio / 0.2))
    assert all(column.quantity is None and column.basis for column in unprojected)


def test_a_risk_is_blank_without_an_interval():
    scenario = scenario_of(year=2013)
    option = options_for(scenario, scenario.rule.quota)[0]
    assert math.isnan(option.evaluate(scenario.rule.quota.columns[0].quantity.value))


@given(st.floats(1, 8000), st.sampled_from(["step", "interpolated"]))
def test_a_solved_level_gives_its_tac_and_a_tonne_less_does_not(target, base):
    scenario = scenario_of(base=base)
    output, links = scenario.rule.quota.tac_t, scenario.rule.presentation.links
    level = justifying_level(scenario, output, target, links).level
    assert (
        along_axis(scenario, level, links)(output)
        >= target * (1 - 1e-9)
        > along_axis(scenario, level - 1, links)(output)
    )


def test_reverse_with_the_biomass_held():
    scenario = scenario_of()
    assert justifying_level(scenario, scenario.rule.removal_rate, 0.12, []).level == 12738
    beyond = justifying_level(scenario, scenario.rule.quota.tac_t, 6000, [])
    assert (beyond.level, beyond.result) == (None, pytest.approx(R_TACS[2014]))


def test_hindsight_matches_r_and_ignores_this_years_moved_values():
    scenario = scenario_of(ssb=6000, biomass=100)
    found = {past.survey_year: past for past in hindsight(scenario, scenario.rule.quota).years}
    assert {year: found[year].tac_t for year in R_TACS} == pytest.approx(R_TACS)
    assert (found[2008].real_tac_t, found[2021].real_tac_t) == (3500, 2300)
    assert math.isnan(found[2021].tac_t)


@given(st.integers(1996, 2014), st.floats(0, 30000), st.sampled_from(["none", 0.1]))
def test_the_waterfalls_parts_add_up_to_the_change(year, ssb, cap):
    found = waterfall(scenario_of(year=year, ssb=ssb, max_change=cap))
    assert found.start == pytest.approx(tac(year=year - 1, max_change=cap))
    assert found.start + sum(amount for _, amount in found.parts) == pytest.approx(
        tac(year=year, ssb=ssb, max_change=cap), abs=1e-6
    )


def test_the_users_own_change_starts_from_the_survey_as_recorded():
    flat = {"rule": "custom", "corners": "0:0.25,1:0.25"}
    found = users_waterfall(scenario_of("sgsl-crab", **flat, biomass=40000, max_tac=9000))
    assert [found.start, found.end] == pytest.approx([0.25 * 46720, 9000])
    assert [amount for _label, amount in found.parts] == pytest.approx([0.25 * (40000 - 46720), -1000])
    assert users_waterfall(scenario_of("sgsl-crab", **flat)) is None


def test_the_waterfall_starts_with_stock_size_and_needs_last_year():
    assert waterfall(scenario_of()).parts[0][1] == pytest.approx(R_TACS[2013] / 39381 * (38791 - 39381))
    assert waterfall(scenario_of(year=1995)) is None


def test_under_a_cap_the_waterfall_still_explains_the_rule():
    *capped, limits = waterfall(scenario_of(max_change=0.1)).parts
    assert [amount for _, amount in capped] == [amount for _, amount in waterfall(scenario_of()).parts]
    assert limits[1] == pytest.approx((4950 - R_TACS[2014]) - (4180 - R_TACS[2013]))


def test_swings_run_over_each_inputs_record():
    found = {swing.input.name: swing for swing in swings(scenario_of(), [])}
    assert list(found)[:2] == ["ssb", "biomass"]
    assert (found["predators"].at_lowest, found["predators"].at_highest) == (tac(predators=31.8), tac(predators=353.25))


def test_the_extreme_weightings_are_the_worst_and_best_scores():
    values = pafdash.advise(SHRIMP)["values"]
    scores = [value for name, value in values.items() if name.startswith("score.") and value is not None]
    *others, extremes = weightings(scenario_of())
    assert (extremes.low, extremes.high) == pytest.approx([(0.1 + 0.08 * f(scores)) * 38791 for f in (min, max)])
    assert all(extremes.low < other.low <= other.high < extremes.high for other in others)
    assert others[0].low == pytest.approx(R_TACS[2014])
