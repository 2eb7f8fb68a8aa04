import math
from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

import pafdash
from pafdash.rules.custom import pack_rule
from pafdash.simulation.compliance import highest_rate, open_trial, run_trial
from tests.appendices import RULES, appendix_rate
from tests.support import CRAB, scenario_of

EXACT = {"observation_error": 0, "recruitment_error": 0, "loss_sd": 0, "draws": 3}
RECRUITMENT = scenario_of(CRAB).stock.manifest.settings["simulation"]["recruitment"]


def compliance(*rules, seed=None, **inputs):
    return pafdash.compliance(CRAB, rules=rules, seed=seed, inputs=inputs)


@pytest.mark.parametrize("seed", [None, 1, 2, 3, 4])
def test_the_twelve_published_rules_comply_and_the_reference_line_does_not(seed):
    found = compliance(seed=seed)
    assert found["rules"].pop("in-practice")["compliant"]
    line, twelve = found["rules"].pop("reference-line"), found["rules"].values()
    assert (line["compliant"], line["years_at_risk"], line["open_years_at_risk"]) == (False, 8, 8)
    assert [rule["compliant"] for rule in twelve] == [True] * 12
    # 0.5% to 2.6%, give or take three Monte Carlo errors
    assert all(0.002 <= rule["worst_open_risk"] <= 0.033 and rule["years_at_risk"] <= 3 for rule in twelve)
    assert (found["no_fishing"]["years_at_risk"], found["provenance"]) == (0, "simulated")


def test_without_fishing_47_years_are_healthy():
    median_biomass = run_trial(open_trial(CRAB, ["linear-1"], [], None), fans=True).unfished.fans[:, 0, 1]
    assert (median_biomass >= 41400).sum() == 47


def test_three_years_worked_by_hand():
    # 64,518 t: TAC 32,259; left 64,518 × 0.6 − 32,259 = 6,451.8, under the LRP while open; recruits 25,600.
    # 32,051.8 t: closed; left 19,231.08; recruits 30,800.
    # 50,031.08 t: TAC 25,015.54; left 5,003.108, under the LRP while open.
    own = {"corners": "0:0.5,1:0.5", "closure": 40000, "loss": 0.4, "years": 3, "low_tac": 30000}
    found = compliance("custom", **own, **EXACT)["rules"]["custom"]
    assert (found["open_risk"], found["open_years_at_risk"], found["compliant"]) == ([1, 0, 1], 2, False)
    assert (found["years_closed"], found["years_under_low_tac"], found["lowest_tac_t"], found["highest_tac_t"]) == (
        1,
        2,
        0,
        32259,
    )
    assert found["mean_tac_t"] == pytest.approx((32259 + 25015.54) / 3)
    assert found["tac_variability"] == pytest.approx((32259 + 25015.54) / 25015.54)
    assert found["zone_years"] == {"critical": 0, "cautious": 1, "healthy": 2}
    assert (found["zone_moves"]["healthy"]["cautious"], found["zone_moves"]["cautious"]["healthy"]) == (1, 1)


@pytest.mark.parametrize(("bias", "cap"), [(0, None), (0.15, 0.2)])
@pytest.mark.parametrize("rule", RULES)
def test_fifty_years_without_error_match_a_plain_loop(rule, bias, cap):
    biomass, tacs, at_risk = 64518, [], []
    for year, recruits in enumerate(RECRUITMENT):
        survey = biomass / (1 - bias)
        tac = survey * appendix_rate(rule, survey, year >= 2 and RECRUITMENT[year - 1] >= RECRUITMENT[year - 2])
        if cap and tac and tacs and tacs[-1]:
            tac = min(max(tac, min(tacs[-1] * (1 - cap), survey)), tacs[-1] * (1 + cap))
        residual = max(biomass * 0.71 - tac, 0)
        biomass, tacs, at_risk = residual + recruits, [*tacs, tac], [*at_risk, float(residual < 10000)]
    found = compliance(rule, survey_bias=bias, max_change=cap, **EXACT)["rules"][rule]
    assert (found["risk"], found["years_closed"]) == (at_risk, tacs.count(0))
    assert found["mean_tac_t"] == pytest.approx(np.mean(tacs))


def test_the_first_years_risk_matches_its_closed_form_within_the_stated_error():
    # Half of a lognormal survey is taken, so the residual is under the LRP once the survey is 11% too high.
    inputs = {"corners": "0:0.5,1:0.5", "years": 2, "loss_sd": 0, "draws": 50000, "recruitment_scale": 5}
    found = compliance("custom", **inputs)["rules"]["custom"]
    expected = stats.norm.sf(math.log((64518 * 0.71 - 10000) / (64518 * 0.5)) / 0.1)
    error = math.sqrt(expected * (1 - expected) / 50000)
    assert found["open_risk"][0] == pytest.approx(expected, abs=3 * error)
    assert found["worst_open_risk_error"] == pytest.approx(error, rel=0.05)


def test_rules_share_their_draws_whatever_else_is_tested():
    assert compliance("step-3")["rules"]["step-3"] == compliance()["rules"]["step-3"]
    copy = compliance("custom", "reference-line", corners="10000:0,41400:0.346")["rules"]
    assert copy["custom"]["risk"] == copy["reference-line"]["risk"]
    assert compliance("step-3", seed=1)["rules"] != compliance("step-3")["rules"]


def test_a_closure_belongs_to_the_users_rule_if_there_is_one():
    with_own = compliance("custom", "linear-2", corners="10000:0,41400:0.346", closure=25000)["rules"]
    assert [rule["changes"] for rule in with_own.values()] == [{"closure": 25000}, {}]
    without = compliance("linear-2", "step-4", closure=25000)["rules"]
    assert [rule["changes"] for rule in without.values()] == [{"closure": 25000}] * 2


def test_a_risk_near_five_percent_shows_its_monte_carlo_error():
    few, many = (compliance("proportional-4", draws=draws)["rules"]["proportional-4"] for draws in (200, 5000))
    assert (few["borderline"], "±" in few["reason"], many["borderline"], "±" in many["reason"]) == (
        True,
        True,
        False,
        False,
    )


def test_other_recruitment_scenarios():
    steady = compliance("linear-1", recruitment_scenario="steady", years=100, **EXACT)["rules"]["linear-1"]
    assert steady["highest_tac_t"] == pytest.approx(0.346 * np.mean(RECRUITMENT[:15]) / (1 - 0.71 + 0.346), rel=0.02)
    assert compliance("reference-line", recruitment_scenario="repeated")["rules"]["reference-line"]["years_at_risk"] < 8


def test_a_rule_in_formulas_runs_from_its_own_graph_with_its_earlier_years():
    text = 'id = "mine"\nname = "Mine"\n[steps]\ntac = "limit_change(0.2 * mean(biomass, 3), previous_tac, 0.1)"'
    surveys = [64518] * 3
    tacs = [17249]  # the landings of 1997
    for recruits in RECRUITMENT:
        tacs.append(np.clip(0.2 * np.mean(surveys[-3:]), 0.9 * tacs[-1], 1.1 * tacs[-1]))
        surveys.append(max(surveys[-1] * 0.71 - tacs[-1], 0) + recruits)
    found = compliance("custom", **{"rule.file": pack_rule(text)}, **EXACT)["rules"]["custom"]
    assert (found["mean_tac_t"], found["lowest_tac_t"]) == pytest.approx((np.mean(tacs[1:]), min(tacs[1:])))


def test_a_rules_formulas_and_its_corners_give_the_same_trial():
    corners = "27075.999:0,27076:0.2,35929:0.29,45496:0.346,103400:0.45"
    formulas = compliance("in-practice", draws=500, max_change=0.2)["rules"]["in-practice"]
    drawn = compliance("custom", corners=corners, draws=500, max_change=0.2)["rules"]["custom"]
    assert (formulas["risk"], formulas["mean_tac_t"]) == (drawn["risk"], pytest.approx(drawn["mean_tac_t"]))
    assert highest_rate(scenario_of(CRAB, rule="in-practice")) == 0.45


def test_running_the_draws_in_blocks_changes_nothing():
    trial = open_trial(CRAB, ["step-3"], [("draws", "20001"), ("years", "25"), ("low_tac", "5000")], None)
    blocks, whole = (next(iter(run_trial(trial, fans).outcomes.values())) for fans in (False, True))
    np.testing.assert_equal(asdict(blocks), asdict(whole) | {"fans": None})
