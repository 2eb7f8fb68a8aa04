"""The simulated NL crab fishery, and the chain that assesses it."""

from functools import cache

import numpy as np
import pytest
from scipy import special

from pafdash import InputError
from pafdash.assessment.nl_crab.chain import CRAB_CHAIN
from pafdash.estimators.nl_crab.simulation.fishery import fishery
from pafdash.locale import translator
from tests.estimators.crab_data import changed, column

LIMITED = "egg_clutch", "biomass", "observed_cpue", "observed_discards", "cpue", "discards"
LINE = "intercept", "slope", "variance", "variance_1", "variance_2"
COLUMNS = {
    *("biomass", "landings", "exploitation", "prerecruit_ratio", "cpue_search", "cpue_handling"),
    *(name + end for name in LIMITED for end in ("", "_lower", "_upper")),
    *(f"{name}_{part}" for name in ("cpue", "discards") for part in LINE),
}


@cache
def demo():
    return CRAB_CHAIN.estimator.fit(CRAB_CHAIN.example())


def series(fit):
    return {name: column(fit, "series", name).reshape(-1, 23) for name in COLUMNS}


def only(keep, *names):
    """The demo's tables, with `keep` choosing the rows of those named, or else of all that have divisions."""
    return {
        name: rows.take(keep(rows)) if name in (names or set(CRAB_CHAIN.example()) - {"nao"}) else rows
        for name, rows in CRAB_CHAIN.example().items()
    }


def warned(fit):
    return " ".join(map(translator("en"), fit.warnings))


def test_the_logbooks_are_a_sample_of_a_depleting_fishery():
    made = fishery(np.random.default_rng(0))
    rows, truth = made.tables["logbook"], made.truth
    assert 24_000 < len(rows) < 26_000
    catch_kg, traps, day = (rows[name].reshape(5, 23, -1) for name in ("catch_kg", "traps", "day"))
    assert (catch_kg.sum(axis=2) / 1000 < truth.landings_t / 2).all()
    assert catch_kg.sum(axis=2) / traps.sum(axis=2) == pytest.approx(truth.cpue, rel=0.1)
    early = day < np.median(day, axis=2, keepdims=True)
    assert (catch_kg / traps)[early].mean() > 1.15 * (catch_kg / traps)[~early].mean()
    assert np.corrcoef(truth.cpue[1], truth.discard_logit[1])[0, 1] < -0.5


@pytest.mark.parametrize("hyperstability", [0, 0.1, 1])
def test_the_simulated_catch_rate_integrates_to_the_seasons(hyperstability):
    truth = fishery(np.random.default_rng(0), sets_a_year=1, hyperstability=hyperstability).truth
    row, year, step = np.indices((5, 23, 200))
    assert truth.catch_rate(row, year, (step + 0.5) / 200).mean(axis=2) == pytest.approx(truth.cpue, rel=1e-4)


@pytest.mark.parametrize("table", ["logbook", "observed"])
def test_every_division_year_has_five_harvesters(table):
    assert min(len(set(ids)) for ids in CRAB_CHAIN.example()[table]["harvester"].reshape(115, -1)) >= 5


def test_the_chain_recovers_biomass_and_exploitation():
    errors = []
    for seed in range(6):
        made = fishery(np.random.default_rng(seed))
        found, truth = series(CRAB_CHAIN.estimator.fit(made.tables)), made.truth
        errors.append([found["biomass"] / truth.biomass_t[:, 1:], found["exploitation"] / 100 / truth.exploitation])
    errors = np.array(errors)[..., 2:] - 1
    assert np.median(abs(errors), axis=(0, 3)).max() < 0.2
    assert abs(errors.mean(axis=(0, 2, 3))).max() < 0.1


def test_the_demo_gives_the_packs_columns_and_a_whole_last_year():
    assert demo().ok
    assert all(stage.fit.ok for stage in demo().stages)
    assert {field.name for field in demo().table("series").fields} == COLUMNS | {"unit", "year"}
    found = series(demo())
    assert all(np.isfinite(values[:, -1]).all() for values in found.values())
    assert np.isnan([found[name][:, 0] for name in ("egg_clutch", "biomass", "cpue", "discards")]).all()
    assert found["exploitation"][:, 2:] == pytest.approx(100 * found["landings"][:, 2:] / found["biomass"][:, 1:-1])
    assert found["prerecruit_ratio"][2].tolist() == found["prerecruit_ratio"][3].tolist()
    assert CRAB_CHAIN.example() is CRAB_CHAIN.example()


def test_the_demos_last_year_has_every_zone_and_each_indicator_binds():
    last = {name: values[:, -1] for name, values in series(demo()).items()}
    progress = np.array([(last["egg_clutch"] - 0.6) / 0.2, (last["cpue"] - 5) / 7.5, (30 - last["discards"]) / 15])
    worst = progress.min(axis=0)
    assert set(np.digitize(worst, [0, 1])) == {0, 1, 2}
    assert set(progress.argmin(axis=0)[worst < 1]) == {0, 1, 2}
    assert "wrong way" not in warned(demo())


def test_the_forecasts_follow_from_their_coefficients():
    at = {name: values[:, 1:] for name, values in series(demo()).items()}
    biomass_t, rate = at["biomass"], np.minimum(at["landings"] / at["biomass"], 1)
    saturating = at["cpue_search"] * biomass_t / (1 + at["cpue_search"] * at["cpue_handling"] * biomass_t)
    cpue = np.maximum(saturating + at["cpue_intercept"] + at["cpue_slope"] * rate, 0)
    variance = at["cpue_variance"] + at["cpue_variance_1"] * rate + at["cpue_variance_2"] * rate**2
    logit = at["discards_intercept"] + at["discards_slope"] * cpue
    spread = at["discards_variance"] + at["discards_variance_1"] * cpue + at["discards_variance_2"] * cpue**2
    spread += at["discards_slope"] ** 2 * variance
    for end, z in {"": 0, "_lower": special.ndtri(0.025), "_upper": special.ndtri(0.975)}.items():
        assert at[f"cpue{end}"] == pytest.approx(np.maximum(cpue + z * np.sqrt(variance), 0), rel=1e-9)
        assert at[f"discards{end}"] == pytest.approx(100 * special.expit(logit + z * np.sqrt(spread)), rel=1e-9)


@pytest.mark.parametrize("divisions", [("3k",), ("3ps",), ("2hj", "3ps"), ("3l-inshore", "3lno")])
def test_one_or_two_divisions_give_nearly_the_same_forecast(divisions):
    fit = CRAB_CHAIN.estimator.fit(only(lambda rows: np.isin(rows["division"], divisions)))
    assert fit.ok
    same = np.isin(column(demo(), "series", "unit")[::23], divisions)
    for name in ("biomass", "cpue", "discards"):
        assert series(fit)[name][:, -1] == pytest.approx(series(demo())[name][same, -1], rel=0.15)


def test_3l_inshore_without_its_neighbour_is_named():
    with pytest.raises(InputError, match="3L Inshore: It has no trawl survey, so give 3LNO’s"):
        CRAB_CHAIN.estimator.fit(only(lambda rows: rows["division"] == "3l-inshore"))
    fit = CRAB_CHAIN.estimator.fit(only(lambda rows: np.isin(rows["division"], ["3k", "3l-inshore"])))
    assert "3L Inshore: It has no trawl survey" in warned(fit)
    assert np.isfinite(series(fit)["cpue"][:, -1]).tolist() == [True, False]


def test_a_short_series_is_refused_by_name():
    with pytest.raises(InputError, match="2HJ: A forecast needs 8 complete years, and there are 6"):
        CRAB_CHAIN.estimator.fit(only(lambda rows: rows["year"] >= 2010))


def test_a_withheld_division_year_is_blank_and_the_rest_stands():
    tables = only(lambda rows: (rows["division"] != "3k") | (rows["year"] != 2005), "logbook", "observed", "landings")
    found = series(CRAB_CHAIN.estimator.fit(tables))
    withheld = "landings", "exploitation", "observed_cpue", "observed_discards", "cpue", "discards"
    assert np.isnan([found[name][1, 10] for name in withheld]).all()
    assert found["cpue"][:, -1] == pytest.approx(series(demo())["cpue"][:, -1], rel=0.03)


def test_a_last_year_without_landings_has_no_forecast_and_says_so():
    fit = CRAB_CHAIN.estimator.fit(only(lambda rows: (rows["division"] != "3k") | (rows["year"] < 2017), "landings"))
    assert np.isnan(series(fit)["cpue"][1, -1])
    assert "3K: There is no forecast from 2017" in warned(fit)


def test_the_chain_runs_without_its_optional_survey_columns():
    tables = dict(CRAB_CHAIN.example())
    tables["surveys"] = changed(tables["surveys"])
    for name in ("recruits", "trap_index", "cv"):
        del tables["surveys"].columns[name]
    fit = CRAB_CHAIN.estimator.fit(tables)
    assert fit.ok
    assert np.isfinite(series(fit)["discards"][:, -1]).all()
    assert "no trap survey index" in warned(fit)
    assert "“recruits” is missing" in warned(fit)


def test_an_unknown_division_and_a_lag_too_long_are_named():
    tables = CRAB_CHAIN.example()
    strange = changed(
        tables["landings"], division=np.where(np.arange(115) == 3, "4R3Pn", tables["landings"]["division"])
    )
    with pytest.raises(InputError, match="landings: Line 5, column “division”: “4R3Pn” is not one of"):
        CRAB_CHAIN.estimator.fit(tables | {"landings": strange})
    with pytest.raises(InputError, match="2HJ: Too few years of NAO for a lag of 7 years"):
        CRAB_CHAIN.estimator.fit(tables | {"nao": tables["nao"].take(tables["nao"]["year"] > 2005)})


def test_nothing_names_a_harvester_or_a_management_area():
    assert not any(mark in repr(demo()) for mark in ("3k-h1", "3k-a1"))
