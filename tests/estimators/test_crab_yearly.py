"""The yearly NL crab estimators, against R, the paper's figures and cases worked by hand."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

from pafdash import InputError
from pafdash.estimators.contract import Rows, checked
from pafdash.estimators.nl_crab.biomass import moving_average
from pafdash.estimators.nl_crab.breaks import breaks_of
from pafdash.estimators.nl_crab.delury import deplete, periods_of
from pafdash.estimators.nl_crab.saturation import fit_response
from pafdash.estimators.nl_crab.tables import LOGBOOK
from pafdash.estimators.nl_crab.yearly import DivisionYears
from pafdash.estimators.registry import ESTIMATORS
from pafdash.estimators.regression import Regression
from pafdash.locale import translator
from tests.estimators.crab_data import changed, column, tables_of
from tests.fisheries import clutch_survey

R = json.loads((Path(__file__).parents[1] / "fixtures" / "crab_yearly.json").read_text())


def fit(name, tables, **settings):
    return ESTIMATORS[name].fit(tables, settings)


def warned(found):
    return " ".join(map(translator("en"), found.warnings))


def last_year(found, name):
    return column(found, "forecast", name)[column(found, "forecast", "year") == 2017]


def test_clutches_are_summed_over_two_years_and_weighted_by_area():
    counts = {"year": [2000, 2000, 2001, 2001], "division": ["3K"] * 4, "examined": [10, 100, 30, 100]}
    counts["full"] = [10, 50, 26, 70]
    weighted = fit("egg-clutch", {"clutches": Rows.of(**counts, stratum=list("abab"), area_km2=[3, 1, 3, 1])})
    assert column(weighted, "index", "year").tolist() == [2001]
    assert weighted["egg_clutch_3k"].estimate == pytest.approx(0.75 * 36 / 40 + 0.25 * 120 / 200)
    pooled = fit("egg-clutch", {"clutches": Rows.of(**counts, stratum=list("abab"))})["egg_clutch_3k"]
    assert (pooled.lower, pooled.upper) == pytest.approx(stats.binomtest(156, 240).proportion_ci(method="wilson"))


@pytest.mark.parametrize("mess", [(), ("alike_in_tow",)], ids=["independent", "alike"])
def test_the_clutch_interval_covers_whether_or_not_a_tows_females_are_alike(mess):
    covered = []
    for seed in range(40):
        survey = clutch_survey(seed, *mess)
        columns = survey.tables["clutches"].astype({"tow": str})
        found = fit("egg-clutch", {"clutches": Rows.of(**{name: cells.tolist() for name, cells in columns.items()})})
        truth = survey.yearly.dropna().sort_values(["division", "year"])["egg_clutch"]
        covered += [*truth.between(column(found, "index", "estimate_lower"), column(found, "index", "estimate_upper"))]
    assert 0.9 <= np.mean(covered) <= 0.99


def test_tows_whose_females_are_all_the_same_count_as_one_female_each():
    tow = np.repeat(np.arange(20), 30)
    females = {"year": 2000 + tow % 2, "division": ["3k"] * 600, "examined": np.ones(600), "full": tow < 14}
    found = fit("egg-clutch", {"clutches": Rows.of(**females, tow=tow.astype(str))})["egg_clutch_3k"]
    assert (found.lower, found.upper) == pytest.approx(stats.binomtest(14, 20).proportion_ci(method="wilson"))


def test_a_gap_in_the_clutch_surveys_is_blank_and_named():
    rows = Rows.of(year=[2000, 2001, 2003], division=["3k"] * 3, examined=[20, 20, 90], full=[20, 20, 80])
    found = fit("egg-clutch", {"clutches": rows})
    assert column(found, "index", "year").tolist() == [2001]
    assert found["egg_clutch_3k"].upper == 1
    assert "No value for 2003" in warned(found)
    assert "Under 50 females in 2001" in warned(found)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"full": [30, 85]}, "Line 3, column “full”: It is a count of females, not a percentage"),
        ({"division": ["3k", "4R"]}, "Line 3, column “division”: “4R” is not one of: 2hj"),
        ({"stratum": ["a", "a"], "area_km2": [1, 2]}, "Line [23], column “area_km2”: Another row"),
        ({"area_km2": [1, 1]}, "Areas need a “stratum” column"),
    ],
)
def test_bad_clutches_are_named(columns, words):
    usual = {"year": [2000, 2001], "division": ["3k", "3k"], "examined": [40, 40], "full": [30, 30]}
    with pytest.raises(InputError, match=words):
        fit("egg-clutch", {"clutches": Rows.of(**usual | columns)})


def test_delury_matches_lme4():
    logbook = checked(LOGBOOK, tables_of("fishery")["logbook"])
    grid = DivisionYears.of(logbook)
    model = deplete(grid, periods_of(grid, logbook, 0.05, 5), np.ones(grid.shape)).model
    assert list(model.coefficients.values()) == pytest.approx(R["delury"]["estimate"], rel=1e-3)
    assert list(model.errors.values()) == pytest.approx(R["delury"]["error"], rel=1e-2)
    found = fit("crab-biomass", tables_of("fishery"))
    assert column(found, "depletion", "estimate") == pytest.approx(R["delury"]["opening_t"], rel=1e-3)


def exact_fishery(division, logged=1.0):
    """Four seasons that each take half of 10,000 t, with a survey that sees a fifth of what is there."""
    year, day = (part.ravel() for part in np.meshgrid(np.arange(2000, 2004), np.arange(100), indexing="ij"))
    catch_kg = 1e7 * -np.diff(0.5 ** (np.arange(101) / 100))[day] * logged
    years = {"year": np.arange(2000, 2004), "division": [division] * 4}
    seen_t = 10_000 - 5000 / 3 if division == "3ps" else 10_000
    return {
        "logbook": Rows.of(
            year=year, day=101 + day, division=[division] * 400, catch_kg=catch_kg, traps=np.full(400, 5000 * logged)
        ),
        "landings": Rows.of(**years, landings_t=[5000] * 4),
        "surveys": Rows.of(**years, biomass_index_t=[0.2 * seen_t] * 4),
    }


@pytest.mark.parametrize("division", ["3k", "3ps"])
@pytest.mark.parametrize("logged", [1, 0.3])
def test_an_exact_season_gives_its_biomass_however_much_is_logged(division, logged):
    found = fit("crab-biomass", exact_fishery(division, logged))
    assert found.ok
    assert column(found, "depletion", "coverage") == pytest.approx(logged)
    assert column(found, "depletion", "smoothed_catchability") == pytest.approx(0.2, rel=1e-3)
    assert column(found, "biomass", "estimate")[1:] == pytest.approx(10_000, rel=1e-3)
    assert column(found, "biomass", "exploitation")[2:] == pytest.approx(50, rel=1e-3)


def test_3ps_can_be_left_at_its_in_season_biomass():
    found = fit("crab-biomass", exact_fishery("3ps"), add_back="no")
    assert found["biomass_t_3ps"].estimate == pytest.approx(10_000 - 5000 / 3, rel=1e-3)


def test_trimming_ignores_the_ends_of_a_season():
    tables = exact_fishery("3k")
    day, catch_kg = tables["logbook"]["day"], tables["logbook"]["catch_kg"]
    moved = 25_000 * ((day > 195).astype(float) - (day <= 105))
    tables["logbook"] = changed(tables["logbook"], catch_kg=catch_kg + moved)
    assert fit("crab-biomass", tables)["depletion_t_3k"].estimate == pytest.approx(10_000, rel=1e-3)
    assert fit("crab-biomass", tables, trim=0)["depletion_t_3k"].estimate > 12_000


def test_the_moving_average_holds_through_gaps():
    smooth = moving_average(np.array([[np.nan, 1, 2, np.nan, 0]]), 0.3)
    assert smooth[0] == pytest.approx([1, 1, 1.3, 1.3, 0.91])


def test_each_survey_meets_the_next_season_and_the_catchability_known_by_then():
    tables = exact_fishery("3k")
    tables["surveys"] = changed(tables["surveys"], biomass_index_t=np.array([2000.0, 3000, 2000, 1000]))
    yearly, latest = (fit("crab-biomass", tables, catchability=each)["biomass_t_3k"] for each in ("yearly", "latest"))
    assert yearly.estimate == pytest.approx((2000 / 0.23 + 1000 / 0.221) / 2, rel=1e-3)
    assert latest.estimate == pytest.approx(1500 / 0.221, rel=1e-3)


@pytest.mark.parametrize("trend", [0, 0.004, -0.0002])
def test_a_season_without_depletion_is_named_and_left_out(trend):
    tables = dict(tables_of("fishery"))
    rows = tables["logbook"]
    season = (rows["division"] == "3k") & (rows["year"] == 2010)
    flat = rows["traps"] * 8 * np.exp(trend * (rows["day"] - 140) + np.random.default_rng(0).normal(0, 0.2, len(rows)))
    found = fit("crab-biomass", tables | {"logbook": changed(rows, catch_kg=np.where(season, flat, rows["catch_kg"]))})
    assert "3K: 2010: Catch rates do not clearly fall" in warned(found)
    blank = [(row["division"], row["year"]) for row in found.table("depletion").rows if not 0 < row["estimate"] < 1e6]
    assert blank == [("3k", 2010)]
    assert np.isnan(column(found, "depletion", "estimate")).sum() == 1
    assert (column(found, "biomass", "estimate")[column(found, "biomass", "year") > 1995] > 0).all()


def test_with_no_depletion_anywhere_the_fit_fails():
    tables = exact_fishery("3k")
    found = fit("crab-biomass", tables | {"logbook": changed(tables["logbook"], catch_kg=np.full(400, 5e4))})
    assert not found.ok
    assert "3K: 2000–2003: Catch rates do not clearly fall" in warned(found)


def test_seasons_whose_landings_are_missing_or_too_small_are_named():
    tables = exact_fishery("3k")
    tables["landings"] = changed(tables["landings"], landings_t=np.array([5000, np.nan, 5, 5000]))
    words = warned(fit("crab-biomass", tables))
    assert "2001: Landings are missing" in words
    assert "2002: The logbooks hold more catch than was landed" in words


def test_saturation_matches_nls():
    for row in fit("crab-saturation", tables_of("cpue")).table("curves").rows:
        (search, handling), (_, error) = R["curves"][row["division"]].values()
        assert (row["search"], row["handling"]) == pytest.approx((search, handling), rel=1e-3)
        t_95 = stats.t.ppf(0.975, 108 if row["division"] == "pooled" else 20)
        assert row["saturation_lower"] == pytest.approx(1 / (handling + t_95 * error), rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_a_saturation_curve_never_falls_whatever_the_data(seed):
    random = np.random.default_rng(seed)
    response = fit_response(random.lognormal(9, 1, 8), random.uniform(1, 20, 8))
    curve = response.at(np.geomspace(1, 1e7, 30))
    assert curve[0] > 0
    assert (np.diff(curve) >= 0).all()


def test_a_saturation_curve_on_its_bound_has_no_interval():
    biomass_t = np.arange(1, 9) * 1000.0
    rows = Rows.of(year=np.arange(2000, 2008), division=["3k"] * 8, biomass_t=biomass_t, cpue=10 - biomass_t / 9000)
    found = fit("crab-saturation", {"series": rows})
    assert np.isnan([found["saturation"].lower, *column(found, "curves", "saturation_upper")]).all()
    assert "has no interval" in warned(found)


def test_a_catch_rate_that_never_levels_off_has_no_saturation_point():
    biomass_t = np.arange(1, 9) * 1000.0
    rows = Rows.of(year=np.arange(2000, 2008), division=["3k"] * 8, biomass_t=biomass_t, cpue=(biomass_t / 2000) ** 3)
    found = fit("crab-saturation", {"series": rows})
    assert np.isnan(column(found, "curves", "saturation")).all()
    assert "does not level off" in warned(found)


@pytest.mark.parametrize(("name", "data"), [("crab-cpue-forecast", "cpue"), ("crab-discard-forecast", "discards")])
def test_the_forecast_models_match_lme4(name, data):
    found = fit(name, tables_of(data))
    assert column(found, "coefficients", "estimate") == pytest.approx(R[data]["estimate"], rel=1e-3)
    assert column(found, "coefficients", "error") == pytest.approx(R[data]["error"], rel=1e-2)


def test_predicted_catch_rates_and_their_errors_match_r():
    found = fit("crab-cpue-forecast", tables_of("cpue"))
    assert last_year(found, "estimate") == pytest.approx(R["cpue"]["forecast"]["mean"], rel=1e-3)
    assert last_year(found, "error") == pytest.approx(R["cpue"]["forecast"]["error"], rel=1e-2)


def test_predicted_discards_and_their_errors_match_r():
    rows = tables_of("discards")["series"]
    found = fit("crab-discard-forecast", {"series": changed(rows, predicted_cpue_error=np.zeros(len(rows)))})
    mean, upper = (special.logit(last_year(found, name) / 100) for name in ("estimate", "estimate_upper"))
    assert mean == pytest.approx(R["discards"]["forecast"]["mean"], abs=1e-3)
    assert (upper - mean) / 1.96 == pytest.approx(R["discards"]["forecast"]["error"], rel=1e-2)


def test_slopes_of_the_wrong_sign_are_warned_of():
    tables = tables_of("cpue")
    mirrored = changed(tables["series"], cpue=22 - tables["series"]["cpue"])
    assert "rises with exploitation" in warned(fit("crab-cpue-forecast", tables | {"series": mirrored}))
    assert "wrong way" not in warned(fit("crab-cpue-forecast", tables))
    rows = tables_of("discards")["series"]
    assert "wrong way" in warned(
        fit("crab-discard-forecast", {"series": changed(rows, discards=100 - rows["discards"])})
    )


def test_a_prediction_below_zero_is_zero():
    tables = tables_of("cpue")
    rows = tables["series"]
    crashed = changed(rows, biomass_t=np.where(rows["year"] == 2017, 10, rows["biomass_t"]))
    found = fit("crab-cpue-forecast", tables | {"series": crashed})
    assert last_year(found, "estimate").tolist() == last_year(found, "estimate_lower").tolist() == [0] * 5
    assert (last_year(found, "estimate_upper") > 0).all()


@pytest.mark.parametrize("name", ["crab-cpue-forecast", "nao-regressions", "exploitation-breaks"])
def test_too_few_years_for_a_lag_are_named(name):
    with pytest.raises(InputError, match=r"3K: Too few years of NAO for a lag of 30 years\. Add 196\d–1982"):
        fit(name, tables_of("cpue"), lag_3k=30)


def test_a_forecast_names_the_nao_year_that_it_lacks():
    tables = tables_of("cpue")
    with pytest.raises(InputError, match=r"2HJ: Too few years of NAO for a lag of 7 years\. Add 2012 "):
        fit("crab-cpue-forecast", tables | {"nao": tables["nao"].take(tables["nao"]["year"] < 2012)})


@pytest.mark.parametrize(
    ("name", "data", "wrong", "factor", "words"),
    [
        ("crab-references", "references", "egg_clutch", 100, "not a percentage"),
        ("crab-references", "references", "discards", 0.01, "not a proportion"),
        ("crab-discard-forecast", "discards", "discards", 0.01, "not a proportion"),
        ("exploitation-breaks", "climate", "discards", 0.01, "not a proportion"),
    ],
)
def test_percentages_and_proportions_are_not_mixed_up(name, data, wrong, factor, words):
    tables = tables_of(data)
    with pytest.raises(InputError, match=f"Line [23], column “{wrong}”: .*{words}"):
        fit(name, tables | {"series": changed(tables["series"], **{wrong: tables["series"][wrong] * factor})})


def test_recruits_are_divided_by_the_year_befores_prerecruits():
    rows = Rows.of(year=[2000, 2001, 2002], division=["3k"] * 3, recruits=[1, 2, 4], prerecruits=[10, 14, 99])
    found = fit("recruits-per-prerecruit", {"surveys": rows})["index_3k"]
    assert found.estimate == pytest.approx(3 / 12)
    assert np.isnan(found.lower)


def test_recovery_and_high_low_follow_the_papers_definitions():
    cpue, eggs = np.full((3, 23), 8.0), np.full((3, 23), 0.9)
    cpue[0, [2, 20]], cpue[1, [0, 5]], cpue[2, [1, 4]] = (3.3, 12), (6.7, 15.75), (4, 30)
    cpue[0, 15] = 1  # too recent to have been followed by anything
    cpue[1, 1], cpue[1, 10:13] = 2, 4.5  # never recovered from
    cpue[1, 0], cpue[1, 3], cpue[1, 19:] = 8, 6.7, 2
    eggs[0, 3], eggs[1, 2], eggs[2, 14] = 0.61, 0.4, 0.3
    rows = Rows.of(
        year=np.tile(np.arange(1995, 2018), 3),
        division=np.repeat(["2hj", "3k", "3lno"], 23),
        cpue=cpue.ravel(),
        egg_clutch=eggs.ravel(),
    )
    found = fit("crab-references", {"series": rows})
    names = "egg_clutch_recovery_lrp", "cpue_recovery_lrp", "cpue_high_low_lrp", "cpue_high_low_usr"
    assert [found[name].estimate for name in names] == pytest.approx([0.61, 3.3, 5.0, 11.1])
    assert "Efficient" in warned(found)


def test_efficient_points_match_glm_and_stand_beside_the_papers():
    found = fit("crab-references", tables_of("references"))
    for name, expected in R["efficient"].items():
        assert [found[f"{name}_efficient_{end}"].estimate for end in ("lrp", "usr")] == pytest.approx(
            expected, rel=1e-3
        )
    published = {
        (row["indicator"], row["method"], row["point"]): row["published"] for row in found.table("references").rows
    }
    assert (published["discards", "history", "lrp"], published["cpue", "efficient", "usr"]) == (33, 16)


def test_our_reading_of_a_break_gives_the_papers_from_its_table_2():
    line = Regression(np.array([3.5264, -8.4724]), np.zeros((2, 2)), np.full(98, 2.6633), 96, True)
    low, high = breaks_of(line, -1, False, 0.75)
    assert (low[0], high[0]) == pytest.approx((0.21, 0.63), abs=0.01)


def test_the_break_in_catch_rate_change_is_where_its_line_crosses_zero():
    tables = tables_of("climate")
    cpue, biomass_t, landings_t = (
        tables["series"][name].reshape(5, 23) for name in ("cpue", "biomass_t", "landings_t")
    )
    line = stats.linregress((landings_t[:, 1:] / biomass_t[:, :-1]).ravel(), (cpue[:, 1:] / cpue[:, :-1] - 1).ravel())
    assert fit("exploitation-breaks", tables)["cpue_change_low"].estimate == pytest.approx(-line.intercept / line.slope)
    # In these data a hard-fished year is followed by a rebound, so the next year's change has no break.
    later = fit("exploitation-breaks", tables, change="next")
    assert "cpue_change_low" not in [value.name for value in later.values]
    assert "does not clearly worsen" in warned(later)


def test_the_nao_regressions_match_lm_and_stand_beside_the_papers():
    found = fit("nao-regressions", tables_of("climate"))
    assert column(found, "cpue", "estimate") == pytest.approx(R["tables_1_and_2"], rel=1e-5)
    assert column(found, "biomass", "estimate") == pytest.approx(R["table_3"], rel=1e-5)
    assert column(found, "cpue", "published").tolist() == [9.4146, 6.2388, 3.2703, 3.5264, -8.4724, 2.6633]
