import shutil
from statistics import median
from urllib.parse import urlencode

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pafdash
from pafdash.advice.analysis.reverse import justifying_level
from pafdash.paths import bundled
from pafdash.rules.custom import write_corners
from pafdash.rules.frameworks.harvest_curve.risks import yearly_losses
from pafdash.rules.frameworks.harvest_curve.settings import read_settings
from pafdash.rules.outlines import copied_corners, rate_table
from tests.appendices import CORNERS, RULES, appendix_rate
from tests.support import CRAB, edit, replay_steps, scenario_of
from tests.web.reading import text_of

LEVELS = [0, 200000, *(corner + side for corner in CORNERS for side in (-1, -1e-6, 0, 1e-6, 1))]
# Biomass as first published, the rate (%) that DFO's reports give for it, and half of its last printed digit.
IN_PRACTICE = [
    (67534, 38.55, 0.005),
    (58808, 37, 0.5),
    (80746, 40.9, 0.05),
    (79066, 40.6, 0.05),
    (80950, 40.96, 0.005),
    (85532, 41.79, 0.005),
    (67703, 38.59, 0.005),
    (51786, 35.73, 0.005),
]


def advise(rule=None, year=None, **inputs):
    return pafdash.advise(CRAB, rule=rule, year=year, inputs=inputs)


@pytest.mark.parametrize("trend", ["falling", "rising"])
@pytest.mark.parametrize("rule", RULES)
def test_each_rule_equals_the_appendix_on_and_beside_every_corner(rule, trend):
    scenario = scenario_of(CRAB, rule=rule, recruitment=trend)
    expected = [appendix_rate(rule, level, trend == "rising") for level in LEVELS]
    found = scenario.moving({"biomass": LEVELS}).array(scenario.rule.removal_rate)
    assert found == pytest.approx(expected, abs=1e-14)
    assert list(found == 0) == [rate == 0 for rate in expected]
    table = rate_table(scenario.rule.outline, scenario.values, trend == "rising")  # what the simulation uses
    assert np.interp(LEVELS, *table) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("rule", RULES)
def test_a_copy_gives_the_same_rate_at_every_whole_tonne(rule):
    scenario, levels = scenario_of(CRAB, rule=rule), [level for level in LEVELS if level == int(level)]
    corners = write_corners(copied_corners(scenario.rule.outline, scenario.values))
    closure = scenario.rule.settable["closure"].write(scenario.values["closure"])
    copy = scenario_of(CRAB, rule="custom", corners=corners, closure=closure)
    assert copy.moving({"biomass": levels}).array(copy.rule.removal_rate) == pytest.approx(
        [appendix_rate(rule, b) for b in levels]
    )


@pytest.mark.parametrize(("biomass", "percent", "precision"), IN_PRACTICE)
def test_the_default_rule_gives_the_rates_used_in_practice(biomass, percent, precision):
    advice = advise(biomass=biomass)
    assert advice["rule"] == "proportional-4"
    assert 100 * advice["removal_rate"] == pytest.approx(percent, abs=max(precision, 0.05))


def test_the_2025_survey():
    advice = advise()
    assert (advice["year"], advice["zone"], advice["provenance"]) == (2025, "healthy", "recomputed")
    assert advice["tac_t"] == pytest.approx(46720 * appendix_rate("proportional-4", 46720))
    ends = [level * appendix_rate("proportional-4", level) for level in (40530, 53582)]
    assert [advice["values"][end] for end in ("tac_t_lower", "tac_t_upper")] == pytest.approx(ends)
    assert advice["values"]["probability.healthy"] == pytest.approx(
        stats.norm.sf(np.log(41400 / 46720) / (np.log(46720 / 40530) / 1.96)), abs=1e-4
    )


def test_only_a_published_rule_in_the_healthy_zone_is_excused_for_passing_the_reference():
    def said(*rule, **inputs):
        return " ".join(advise(*rule, **inputs)["warnings"])

    assert "accepted that in the healthy zone" in said()
    for warnings in (said(beta=0.9), said("custom", corners="0:0.5,1:0.5"), said(previous_tac=40000, max_change=0.1)):
        assert ("is over the removal reference" in warnings, "accepted" in warnings) == (True, False)
    assert "over the removal reference" not in said("linear-2")


def test_a_cut_for_bias_is_its_own_step_and_moves_the_zone():
    advice = advise(survey_bias=0.15)
    assert {step["id"]: step["value"] for step in advice["steps"]}["survey_bias"] == pytest.approx(-0.15 * 46720)
    assert (advice["zone"], advice["tac_t"]) == (
        "cautious",
        pytest.approx(39712 * appendix_rate("proportional-4", 39712)),
    )
    assert advise(biomass=30000, survey_bias=0.1)["tac_t"] == 0  # exactly on the threshold


def test_the_recruitment_trend_is_observed_where_it_can_be():
    assert [advise("step-1", year)["inputs"]["recruitment"] for year in (2012, 2013, 2025)] == [
        "rising",
        "falling",
        "falling",
    ]
    assert "takes it as falling" in " ".join(advise("step-1")["warnings"])
    assert "takes it as falling" not in " ".join(advise("step-1", 2013)["warnings"])


ANY_RULE = st.sampled_from(RULES)
BIOMASS = st.sampled_from(CORNERS) | st.floats(0, 150000)


@given(ANY_RULE, BIOMASS, st.sampled_from([0, 30000]) | st.floats(0, 60000), st.floats(0, 1))
def test_a_cap_never_keeps_a_closed_fishery_open_nor_a_reopened_one_at_zero(rule, biomass, previous, cap):
    free, capped = advise(rule, biomass=biomass), advise(rule, biomass=biomass, previous_tac=previous, max_change=cap)
    assert (capped["tac_t"] == 0) == (appendix_rate(rule, biomass) == 0)
    if previous == 0:
        assert capped["tac_t"] == free["tac_t"]
    assert replay_steps(capped["steps"]) == pytest.approx(capped["tac_t"], abs=1e-6)


def test_landings_stand_in_for_last_years_tac_and_say_so():
    assert [advise(year=year)["inputs"]["previous_tac"] for year in (2023, 2024, 2025)] == [35216.06, 25616, None]
    assert "last year’s landings" in " ".join(advise(year=2024, max_change=0.1)["warnings"])
    assert "is not applied" in " ".join(advise(max_change=0.1)["warnings"])


def test_a_users_rule():
    own = {"corners": "10000:0,41400:34.6%", "closure": 25000}
    rates = [advise("custom", biomass=level, **own)["removal_rate"] for level in (25000, 25700, 90000)]
    assert rates == pytest.approx([0, 0.173, 0.346])
    assert advise("custom", **own)["provenance"] == "user"
    assert "fishing in the critical zone" in " ".join(advise("custom", corners="0:0.1,1:0.1", biomass=9000)["warnings"])


def test_areas_share_what_is_left_after_the_survey():
    def quotas(**inputs):
        values = advise(biomass=100000, **inputs)["values"]
        return [values[f"quota_t.{area}"] for area in ("12", "12e", "12f", "19")]

    assert quotas(share_year=2019, max_tac=32480.03) == pytest.approx([27905.51, 214.51, 1158.09, 2751.92])
    edited = quotas(max_tac=10450, **{"share.19": 0.2})
    assert (edited[3], sum(edited), edited[0] / edited[1]) == pytest.approx((2000, 10000, 28065 / 195))
    assert quotas(max_tac=300) == [0, 0, 0, 0]


def test_an_areas_lower_rate_lowers_its_quota_and_the_tac_alone(client):
    settings = {"rule": "custom", "corners": "0:0.25,1:0.25", "biomass": 41800, "share.12f": 0.1, "rate.12f": 0.15}
    before = advise(**{name: value for name, value in settings.items() if name != "rate.12f"})
    after = advise(**settings)
    assert (before["tac_t"], after["tac_t"]) == pytest.approx((10450, 10050))  # the areas share 10,000 t
    assert after["values"]["quota_t.12f"] == pytest.approx(600)
    assert after["values"]["quota_t.19"] == before["values"]["quota_t.19"]
    assert "Its quota would be 600 t" in text_of(client, f"/stock/{CRAB}/sandbox?{urlencode(settings)}&panel=areas")


def test_the_yearly_losses_and_the_risk_of_passing_the_lrp():
    scenario = scenario_of(CRAB)
    losses = yearly_losses(scenario.stock, scenario.unit, read_settings(scenario.stock, scenario.unit).projection)
    assert (len(losses), round(median(losses.values()), 2)) == (9, 0.29)
    advice = advise(biomass_cv=0.1)
    survey, worst_loss = stats.norm(46720, 4672), 1 - (17091 + 25616) / 67703
    assert advise(loss=0.29)["values"]["residual_t"] == pytest.approx(46720 * 0.71 - advice["tac_t"])
    risks = [survey.cdf((10000 + advice["tac_t"]) / (1 - loss)) for loss in (0.29, worst_loss)]
    assert [advice["values"][f"limit_risk_{end}"] for end in ("least", "most")] == pytest.approx(risks)


def test_reverse_finds_the_first_crossing_of_a_rule_that_falls_again():
    scenario = scenario_of(CRAB, rule="custom", corners="10000:0,10010:0.4,10020:0,90000:0.4", survey_bias=0.5)
    assert justifying_level(scenario, scenario.rule.removal_rate, 0.4, []).level == 20020


def test_lights_come_from_reference_points():
    def colours(year, **inputs):
        found = pafdash.lights(CRAB, year=year, inputs=inputs)
        return [light["colour"] for light in (*found["indicators"].values(), found["overall"])]

    assert colours(2009) == ["yellow", None, None, "yellow", None, "yellow"]
    assert colours(2011) == ["green", "green", None, "green", None, "green"]
    assert colours(2011, biomass=10000)[0::5] == ["red", "red"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("alpha = 1.9", "alpha = 9", "Rules, “proportional-1”: That would put the rule’s corners out of order"),
        ("top = [103400, 0.45]", "top = [103400, 45]", "“rules.proportional-1.top.2”"),
        ("start_year = 1997", "start_year = 1990", "“settings.simulation.start_year”"),
        ('19 = "quota_19"', '19 = "exploitation"', "“settings.areas.quotas.19”"),
        ("largest_bias", "biggest_bias", "“settings.biggest_bias”"),
    ],
)
def test_a_broken_crab_pack_names_its_field(tmp_path, old, new, named):
    edit(shutil.copytree(bundled("data") / CRAB, tmp_path / "mine") / "stock.toml", old, new)
    assert named in pafdash.list_stocks(data_dir=tmp_path)["errors"]["mine"]
