"""Each model against a loop worked by hand, and with errors against R."""

import math

import numpy as np
import pytest
from scipy import stats

import pafdash
from pafdash.locale import translator
from pafdash.messages import InputError
from pafdash.packs.supplied import supplied_table
from pafdash.simulation.comparing import risk_by_catch
from pafdash.simulation.draws import Normals
from pafdash.simulation.plans import read_plan
from pafdash.simulation.wording import outlook_warnings
from tests.appendices import appendix_rate
from tests.simulation.outlooks import BAY, GROWTH, NO_ERRORS, bay_folder, outlook_of, save
from tests.support import CRAB, FIXTURES, SHRIMP, rows_of


def project(plan, stock, data_dir=None, **settings):
    return outlook_of(stock, data_dir, **settings).project(read_plan(plan)).years


def grown(biomass_t):
    return biomass_t + 0.4 * biomass_t * (1 - biomass_t / 1500)


def test_the_draws_are_independent_standard_normals():
    normals = Normals(1, 50000)
    drawn = np.array([normals.of("a", 0), normals.of("a", 1), normals.of("b", 1), Normals(2, 50000).of("a", 0)])
    assert min(stats.kstest(each, "norm").pvalue for each in drawn) > 0.001
    assert np.abs(np.corrcoef([*drawn, np.roll(drawn[0], 1)]) - np.eye(5)).max() < 0.02
    assert (Normals(1, 10).of("a", 1) == drawn[1, :10]).all()


def test_carry_over_by_hand(tmp_path):
    # The record is too short for an autoregression, so the forecast of 250 t stands for every year.
    # 600 × 0.7 − 100 + 250 = 570;  570 × 0.7 − 57 + 250 = 592;  592 × 0.7 = 414.4 is all that 900 t can take.
    folder = save(bay_folder(tmp_path), BAY, forecasts=[{"year": 2024, "recruits_t": 250, "se_t": 0}])
    years = project("100_10%_900", BAY, folder, loss=0.3, years=3, **NO_ERRORS)
    assert [year.biomass_t for year in years] == pytest.approx([570, 592, 250])
    assert [year.catch_t for year in years] == pytest.approx([100, 57, 414.4])
    assert [(year.limit_risk, year.critical, year.cut) for year in years] == [(1, 0, 0), (1, 0, 0), (1, 1, 1)]


def test_a_step_rule_sees_the_simulated_recruits_trend_and_its_own_last_tac():
    outlook = outlook_of(CRAB, year=2024, rule="step-1", max_change=0.2, years=8, forecast_recruits_se=0, **NO_ERRORS)
    states = list(outlook.states(read_plan("rule"), 8))
    recruits_t = [44484, 51786 - 17091, *(float(np.ravel(state["recruits_t"])[0]) for state in states)]
    biomass_t = 51786
    tac_t = 25616
    for place, year in enumerate(outlook.project(read_plan("rule")).years):
        wanted_t = biomass_t * appendix_rate("step-1", biomass_t, recruits_t[place + 1] >= recruits_t[place])
        tac_t = min(max(wanted_t, 0.8 * tac_t), 1.2 * tac_t)
        biomass_t = biomass_t * (1 - outlook.used["loss"]) - tac_t + recruits_t[place + 2]
        assert (year.catch_t, year.biomass_t) == pytest.approx((tac_t, biomass_t))
    assert recruits_t[2] == pytest.approx(29570)


@pytest.mark.parametrize("timing", ["post-season", "start-of-year"])
def test_production_under_a_rule_with_a_memory_by_hand(tmp_path, timing):
    folder = save(bay_folder(tmp_path), BAY, timing=timing)
    surveys = [700, 640, 600]
    biomass_t = grown(600) - 110 if timing == "start-of-year" else 600
    tac_t = 120
    for year in project("30_rule", BAY, folder, years=9, **GROWTH, **NO_ERRORS):
        level = np.mean(surveys[-3:])
        wanted_t = level * np.interp(level, [400, 800], [0, 0.2])
        tac_t = 30 if year.year == 2025 else np.clip(wanted_t, 0.85 * tac_t, 1.15 * tac_t)
        after_t = grown(biomass_t) - tac_t
        surveys.append(biomass_t if timing == "start-of-year" else after_t)
        biomass_t = after_t
        assert (year.catch_t, year.biomass_t, year.upper_risk) == pytest.approx((tac_t, after_t, float(after_t < 800)))


def test_a_year_that_the_rule_skips_shifts_too_and_an_indicator_is_held(tmp_path):
    found = pafdash.outlook(BAY, plans=["rule"], rule="trend", inputs=GROWTH | NO_ERRORS, data_dir=bay_folder(tmp_path))
    surveys = [700, 640, 600]
    catch_t = 110
    for year in found["plans"]["rule"]["years"]:
        catch_t *= surveys[-1] / surveys[-3] * 0.9
        surveys.append(grown(surveys[-1]) - catch_t)
        assert (year["catch_t"], year["biomass_t"]) == pytest.approx((catch_t, surveys[-1]))
    assert found["held"] == ["warmth"]


def test_a_start_of_year_biomass_loses_the_landings_or_else_the_tac(tmp_path):
    folder = save(bay_folder(tmp_path), BAY, [("landings", 2024, None)], timing="start-of-year")
    found = pafdash.outlook(BAY, plans=["0"], inputs=GROWTH | NO_ERRORS, data_dir=folder)
    assert found["plans"]["0"]["years"][0]["biomass_t"] == pytest.approx(grown(grown(600) - 120))
    assert "that year’s TAC, 120" in found["assumptions"][0]
    with pytest.raises(InputError, match="landings or TAC"):
        outlook_of(BAY, save(folder, BAY, [("tac", 2024, None)]), **GROWTH)


def test_a_saved_fit_is_projected_draw_by_draw_and_only_on_the_stocks_scale(tmp_path):
    fit = {"year": 2024, "r": [0.4, 0.2], "k_t": [1500, 1000], "biomass_t": [600, 500], "process_sd": [0, 0]}
    folder = save(bay_folder(tmp_path), BAY, fits=[fit | {"cautions": ["The runs differ."]}])
    (year,) = project("200", BAY, folder, years=1, draws=10)
    assert (year.biomass_t_lower, year.biomass_t_upper, year.limit_risk) == pytest.approx((350, 544, 0.5))
    assert "The runs differ." in pafdash.outlook(BAY, inputs={"draws": 10}, data_dir=folder)["warnings"]
    with pytest.raises(InputError, match="saw data up to 2024"):
        outlook_of(BAY, folder, year=2023)
    with pytest.raises(InputError, match="own scale"):
        outlook_of(BAY, save(folder, BAY, fits=[fit | {"biomass_t": [6000, 5000]}]))


def test_a_saved_fit_replaces_a_stocks_model_only_when_chosen(tmp_path):
    fit = {"year": 2025, "r": [0.9], "k_t": [100000], "biomass_t": [47000], "process_sd": [0.1]}
    kept = outlook_of(CRAB, save(tmp_path, CRAB, fits=[fit]))
    chosen = outlook_of(CRAB, save(tmp_path, CRAB, model="production"))
    assert (kept.model.name, kept.standing) == ("carry-over", "assessment")
    assert (chosen.model.name, chosen.standing, chosen.provenance) == ("production", "yours", "user")
    assert ["understates" in str(outlook_warnings(each)) for each in (kept, chosen)] == [False, True]


DRAWS = {
    "catch": [0] * 8 + [200] * 8,
    "year": ([2025] * 4 + [2026] * 4) * 2,
    "draw": [1, 2, 3, 4] * 4,
    "biomass": [500, 600, 700, 900, 600, 700, 900, 1000, 200, 380, 500, 700, 100, 200, 300, 900],
}


def test_a_supplied_table_of_draws_by_hand(tmp_path):
    folder = save(
        bay_folder(tmp_path), BAY, supplied=supplied_table({name: cells[::-1] for name, cells in DRAWS.items()})
    )
    assert [(year.biomass_t, year.limit_risk) for year in project("200", BAY, folder)] == [(440, 0.5), (250, 0.75)]
    # Half way, the draws are 350, 490, 600, 800 and then 350, 450, 600, 950.
    halfway = project("100", BAY, folder)
    assert [(year.biomass_t, year.limit_risk, year.upper_risk) for year in halfway] == [
        (545, 0.25, 0.75),
        (525, 0.25, 0.75),
    ]
    for plan in ("201", "rule", "0_100", "10%"):
        with pytest.raises(InputError, match=f"“{plan}”.*from 0 to 200"):
            project(plan, BAY, folder)
    with pytest.raises(InputError, match="has only 2"):
        outlook_of(BAY, folder, years=3)
    with pytest.raises(InputError, match="Choose the 2024 survey"):
        outlook_of(BAY, folder, year=2023)
    assert list(pafdash.outlook(BAY, data_dir=folder)["plans"]) == ["102", "120", "0"]

    save(folder, BAY, supplied=supplied_table(DRAWS | {"lrp": [100, 300, 600, 800] * 4}))
    assert project("200", BAY, folder)[0].limit_risk == 0.5
    assert project("0", BAY, folder)[0].limit_risk == 0


def test_a_supplied_median_with_limits_reproduces_them(tmp_path):
    columns = {"catch": [0, 100], "year": [2025] * 2, "biomass": [700, 600]}
    columns |= {"biomass_lower": [500, 400], "biomass_upper": [1000, 800]}
    folder = save(bay_folder(tmp_path), BAY, supplied=supplied_table(columns, level=0.9))
    (year,) = project("100", BAY, folder)
    assert (year.biomass_t, year.biomass_t_lower, year.biomass_t_upper) == pytest.approx((600, 400, 800))
    assert (year.limit_risk, year.upper_risk) == pytest.approx((0.05, 0.95))
    assert project("50", BAY, folder)[0].biomass_t == 650


def test_risk_between_a_supplied_tables_catches_is_worked_out(tmp_path):
    columns = {"catch": [15, 415], "year": [2025] * 2, "biomass": [800, 400]}
    columns |= {"biomass_lower": [640, 320], "biomass_upper": [1000, 500]}
    folder = save(bay_folder(tmp_path), BAY, supplied=supplied_table(columns, level=0.9))
    by_catch = risk_by_catch(outlook_of(BAY, folder))
    assert list(by_catch) == [15, *range(20, 401, 20), 415]
    sd = math.log(1.25) / stats.norm.ppf(0.95)
    for catch_t, (year,) in by_catch.items():
        assert year.limit_risk == pytest.approx(stats.norm.cdf(math.log(400 / (815 - catch_t)) / sd), abs=1e-6)


@pytest.mark.parametrize(("plan", "queried"), [("0.2", True), ("16.5_rule", True), ("0", False), ("0.01%_500", False)])
def test_a_plan_of_almost_nothing_is_queried(plan, queried):
    outlook = outlook_of(CRAB, draws=5, years=2)
    warnings = outlook_warnings(outlook, [outlook.project(read_plan(plan))])
    assert any("almost nothing" in translator("en").text(words) for words in warnings) is queried


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({name: cells[:-1] for name, cells in DRAWS.items()}, "catch: 200, year: 2026, draw: 4"),
        ({"draw": [1, 1, 3, 4] * 4}, "catch: 0, year: 2025, draw: 1"),
        ({"year": ([2025] * 4 + [2027] * 4) * 2}, "must follow one another"),
        ({"biomass": [math.nan] * 16}, "“biomass” needs a number"),
        ({"biomass": [-1] * 16}, "at least 0"),
        ({"lrp": range(1, 17)}, "keep one LRP"),
    ],
)
def test_a_faulty_supplied_table_is_refused_by_its_row(change, said):
    with pytest.raises(InputError, match=said):
        supplied_table(DRAWS | change)


NOISY_BAY = GROWTH | {"biomass_cv": 0.25, "observation_error": 0.2, "process_error": 0.15}
R_CASES = {
    "rule": ("18503_rule", CRAB, {"year": 2024, "rule": "in-practice"}),
    "survival-error": ("16000_30%", CRAB, {"year": 2024, "survival_error": 0.2}),
    "low": ("14000", CRAB, {"year": 2024, "productivity": "low"}),
    "no-forecast": ("18000", CRAB, {}),
    "implied": ("18000", CRAB, {"survival": "average"}),
    "post-season": ("rule", BAY, NOISY_BAY),
    "start-of-year": ("rule", BAY, NOISY_BAY),
}


@pytest.mark.parametrize("case", R_CASES)
def test_with_errors_it_agrees_with_r(case, tmp_path):
    plan, stock, settings = R_CASES[case]
    folder = save(bay_folder(tmp_path), BAY, timing=case) if stock == BAY else None
    draws = 50000
    expected = [row for row in rows_of(FIXTURES / "outlook_r.csv") if row["case"] == case]
    for year, row in zip(project(plan, stock, folder, draws=draws, **settings), expected, strict=True):
        for name in ("limit_risk", "upper_risk"):
            chance = float(row[name])
            error = math.sqrt(chance * (1 - chance) * (1 / draws + 1 / 400000))
            assert getattr(year, name) == pytest.approx(chance, abs=4 * error + 0.0005)
        assert year.catch_t == pytest.approx(float(row["catch_t"]), abs=4 * float(row["catch_sd"]) / draws**0.5 + 1)
        for name in ("biomass_t", "biomass_t_lower", "biomass_t_upper"):
            assert getattr(year, name) == pytest.approx(float(row[name]), rel=0.02)


def test_todays_high_loss_matters_as_the_trial_found():
    surveyed = project("18000", CRAB, draws=20000)[2]
    implied = project("18000", CRAB, draws=20000, survival="average")[2]
    assert (surveyed.year, surveyed.upper_risk, implied.upper_risk) == pytest.approx((2028, 0.26, 0.09), abs=0.03)


def test_moving_the_loss_leaves_the_recruits_alone():
    def recruits_t(**settings):
        return [state["recruits_t"] for state in outlook_of(CRAB, draws=5, **settings).states(read_plan("0"), 3)]

    for survival in ("recent", "average"):
        np.testing.assert_array_equal(recruits_t(survival=survival), recruits_t(survival=survival, loss=0.1))


@pytest.mark.parametrize(
    ("stock", "settings"),
    [(CRAB, {}), (CRAB, {"year": 2024, "survival_error": 0.2}), (BAY, NOISY_BAY), (SHRIMP, {"model": "production"})],
)
def test_a_larger_catch_never_lowers_a_risk(stock, settings):
    outlook = outlook_of(stock, FIXTURES / "outlook", **settings)
    by_catch = [*risk_by_catch(outlook, years=5).values(), outlook.project(read_plan("900000")).years]
    risks = np.array([[(year.limit_risk, year.upper_risk) for year in years] for years in by_catch])
    assert (np.diff(risks, axis=0) >= 0).all()
    assert (risks[-1] > risks[0]).all()


def test_a_model_that_overshoots_k_says_that_fishing_can_seem_to_help():
    # With r = 2 and K = 1,500 t, 1,125 t grows to 1,687.5 t and then falls to 1,266 t. Taking 100 t leaves 1,302 t.
    def run(r):
        inputs = NO_ERRORS | {"r": r, "k": 1500, "biomass": 1125, "years": 2}
        return pafdash.outlook(BAY, plans=["0", "100"], inputs=inputs, data_dir=FIXTURES / "outlook")

    assert [round(plan["years"][1]["biomass_t"]) for plan in run(2)["plans"].values()] == [1266, 1302]
    assert [any("overshoots" in warning for warning in run(r)["warnings"]) for r in (2, 0.4)] == [True, False]
