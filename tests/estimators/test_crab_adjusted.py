"""`method=adjusted` for crab, on fisheries worked by hand and on the independent simulator."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.messy import STUDIES
from pafdash.assessment.nl_crab.chain import CRAB_CHAIN
from pafdash.estimators.contract import Rows
from pafdash.estimators.methods import shows_pattern
from pafdash.estimators.nl_crab.biomass import CRAB_BIOMASS
from pafdash.estimators.nl_crab.cpue import CRAB_CPUE
from pafdash.locale import translator
from pafdash.messages import InputError
from tests.fisheries import crab_fishery

ADJUSTED = {"method": "adjusted"}
BIOMASS_STUDY = next(study for study in STUDIES if study.estimator == "crab-biomass")
OPENING_T = {"poor": 100, "rich": 500}
OPENS = {"poor": 101, "rich": 131}
YEARS = range(2015, 2021)


def said(messages):
    return " ".join(map(translator("en"), messages))


def failures(fit):
    return {check.name: said([check.detail]) for check in fit.checks if not check.ok}


def rows_of(frame):
    return Rows.of(**{name: frame[name].tolist() for name in frame})


@cache
def worked(soak_rule="lengthening", stock=(1, 1.1, 0.9, 1, 1.1, 1)):
    """No noise. Each standard trap takes 2.5e-5 of its area's crab, and catch grows with the root of the soak."""
    soaks = {
        "lengthening": lambda day, boat: 1 + (day + boat) % 3 + day // 20,
        "by_date": lambda day, _boat: 2 + day // 10,
        "even": lambda day, boat: 2 + (day + boat) % 3,
    }
    sets = []
    for year, level in zip(YEARS, stock, strict=True):
        for area, opening_t in OPENING_T.items():
            left_kg = 1000 * opening_t * level
            for day in range(40):
                soak = np.array([soaks[soak_rule](day, boat) for boat in range(6)])
                power = 100 * np.sqrt(soak / 3) * np.linspace(0.8, 1.2, 6)
                taken_kg = left_kg * -np.expm1(-2.5e-5 * power.sum())
                left_kg -= taken_kg
                for boat, share in enumerate(power / power.sum()):
                    sets.append((year, OPENS[area] + day, area, f"{area}{boat}", soak[boat], taken_kg * share))
    columns = ["year", "day", "cma", "harvester", "soak_days", "catch_kg"]
    return pd.DataFrame(sets, columns=columns).assign(division="3k", traps=100)


def tables_of(fished, logged=None, stock=(1, 1.1, 0.9, 1, 1.1, 1, 1)):
    """The survey sees 30% of the next year's opening biomass."""
    landings = fished.groupby(["year", "division"], as_index=False)["catch_kg"].sum()
    return {
        "logbook": rows_of(fished if logged is None else logged),
        "landings": rows_of(landings.assign(landings_t=landings["catch_kg"] / 1000).drop(columns="catch_kg")),
        "surveys": Rows.of(year=YEARS, division=["3k"] * 6, biomass_index_t=0.3 * 600 * np.array(stock[1:])),
    }


def without_the_poor_area_in_2020(sets):
    return sets[(sets["year"] < 2020) | (sets["cma"] == "rich")]


@cache
def simulated(*mess):
    fishery = crab_fishery(1, *mess)
    return BIOMASS_STUDY.tables(fishery), fishery.truth


def test_staggered_areas_and_lengthening_soaks_give_the_worked_biomass():
    tables = tables_of(worked())
    adjusted = CRAB_BIOMASS.fit(tables, ADJUSTED)
    assert adjusted.ok
    opening_t = adjusted.table("depletion").column("estimate")
    np.testing.assert_allclose(opening_t, 600 * np.array([1, 1.1, 0.9, 1, 1.1, 1]), rtol=0.01)
    assert adjusted["biomass_t_3k"].estimate == pytest.approx(600, rel=0.01)
    assert not shows_pattern(adjusted)
    warnings = said(CRAB_BIOMASS.fit(tables).warnings)
    assert all(words in warnings for words in ("open on different dates", "Soaks lengthen", "method=adjusted"))


@pytest.mark.parametrize("closed", [True, False])
def test_an_absent_area_is_counted_whether_it_was_closed_or_only_not_logged(closed):
    logged = without_the_poor_area_in_2020(worked())
    fit = CRAB_BIOMASS.fit(tables_of(logged if closed else worked(), logged), ADJUSTED)
    assert fit["depletion_t_3k"].estimate == pytest.approx(600, rel=0.01)
    assert "3K: 2020: Areas with up to 25% of the usual biomass have no logbooks" in said(fit.warnings)


def test_a_renamed_area_is_not_counted_twice():
    sets = worked()
    renamed = sets.assign(cma=sets["cma"].where((sets["year"] < 2018) | (sets["cma"] == "poor"), "new"))
    fit = CRAB_BIOMASS.fit(tables_of(renamed), ADJUSTED)
    assert fit["depletion_t_3k"].estimate == pytest.approx(600, rel=0.01)


def test_the_latest_survey_stands_beside_the_mean_and_the_adjusted_method_follows_a_collapse():
    tables = tables_of(worked("even"), stock=(1, 1.1, 0.9, 1, 1.1, 1, 0.5))
    sets = worked("even")
    together = sets.assign(day=sets["day"] - sets["cma"].map(OPENS) + 101)
    paper = CRAB_BIOMASS.fit(tables | {"logbook": rows_of(together)})
    assert paper["latest_survey_t_3k"].estimate == pytest.approx(300, rel=0.01)
    assert paper["biomass_t_3k"].estimate == pytest.approx(450, rel=0.01)
    assert "differs from the latest survey by +50%" in said(paper.warnings)
    assert CRAB_BIOMASS.fit(tables, ADJUSTED)["biomass_t_3k"].estimate == pytest.approx(300, rel=0.01)


def test_the_index_follows_the_stock_when_an_area_is_missing():
    tables = {"logbook": rows_of(without_the_poor_area_in_2020(worked()))}
    index = CRAB_CPUE.fit(tables, ADJUSTED).table("index").column("estimate")
    np.testing.assert_allclose(index / index[0], [1, 1.1, 0.9, 1, 1.1, 1], rtol=0.005)
    sets = worked().query("year == 2015")
    assert index[0] == pytest.approx(sets["catch_kg"].sum() / sets["traps"].sum(), rel=0.02)
    warnings = said(CRAB_CPUE.fit(tables).warnings)
    assert "3K: 2020: Some management areas are missing" in warnings
    assert "method=adjusted" in warnings


def test_the_index_can_be_put_at_a_soak_that_the_logbooks_hold():
    tables = {"logbook": rows_of(worked())}
    one, four = (CRAB_CPUE.fit(tables, ADJUSTED | {"standard_soak_days": days})["cpue_3k"] for days in (1, 4))
    assert four.estimate / one.estimate == pytest.approx(2, rel=0.02)
    with pytest.raises(InputError, match="outside the soak times"):
        CRAB_CPUE.fit(tables, ADJUSTED | {"standard_soak_days": 9})


@pytest.mark.parametrize("estimator", [CRAB_BIOMASS, CRAB_CPUE], ids=lambda each: each.name)
class TestBadInput:
    def test_a_missing_column_is_named_with_what_is_still_allowed_for(self, estimator):
        fit = estimator.fit(tables_of(worked("even").query("cma == 'rich'").drop(columns="cma")), ADJUSTED)
        assert fit.ok
        assert "Without the column “cma”" in said(fit.warnings)
        assert "still allows for: soak times, differences among boats" in said(fit.warnings)

    def test_soaks_that_follow_the_date_fail_a_check(self, estimator):
        fit = estimator.fit(tables_of(worked("by_date")), ADJUSTED)
        assert "Soak time changes only with the date" in failures(fit)["soak_or_stock"]

    def test_scraps_of_a_logbook_give_a_message_a_failed_check_or_ordered_limits(self, estimator):
        random = np.random.default_rng(0)
        whole = worked().drop(columns="harvester")
        for case in range(16):
            sets = whole[whole["day"] <= random.choice([101, 108, 140, 200])]
            sets = sets[sets["year"] >= random.choice([2015, 2020])]
            sets = sets.sample(random.choice([20, 60, 300]), replace=True, random_state=case)
            luck = random.gamma(4, 0.25, len(sets)) * (random.random(len(sets)) < random.choice([0.1, 1]))
            sets = sets.assign(catch_kg=sets["catch_kg"] * luck)
            sets = sets.drop(columns=[name for name in ("cma", "soak_days") if random.random() < 0.3])
            for method in ("paper", "adjusted"):
                fit = estimator.fit(tables_of(whole, sets), {"method": method, "shortest_season": 0})
                for value in fit.values if fit.ok else ():
                    assert np.isfinite(value.estimate)
                    assert not value.lower > value.estimate
                    assert not value.upper < value.estimate


def test_years_with_no_area_in_common_fail_a_check():
    sets = worked()
    renamed = sets.assign(cma=sets["cma"] + np.where(sets["year"] < 2018, "", " (new)"))
    assert "cannot tell a change of areas" in failures(CRAB_CPUE.fit({"logbook": rows_of(renamed)}, ADJUSTED)).get(
        "areas_or_stock"
    )


def test_a_clean_fishery_gets_no_warning_and_both_methods_agree():
    tables, truth = simulated()
    for estimator, name, error in ((CRAB_BIOMASS, "depletion_t_3k", 0.15), (CRAB_CPUE, "cpue_3k", 0.05)):
        for settings in ({}, ADJUSTED):
            fit = estimator.fit(tables, settings)
            assert fit.ok
            assert not fit.warnings
            assert fit[name].estimate == pytest.approx(truth[name], rel=error)


@pytest.mark.parametrize(
    ("mess", "words"),
    [("light_fishing", "under light fishing"), ("better_boats_stay", "skilled boats fish late")],
)
def test_the_papers_method_names_the_pattern_and_the_adjusted_interval_holds_the_truth(mess, words):
    tables, truth = simulated(mess)
    assert words in said(CRAB_BIOMASS.fit(tables).warnings)
    fit = CRAB_BIOMASS.fit(tables, ADJUSTED)
    assert len(fit.table("depletion").rows) == np.isfinite(fit.table("depletion").column("estimate")).sum() == 24
    for name in ("depletion_t_3k", "biomass_t_3k"):
        assert fit[name].lower < truth[name] < fit[name].upper < 2 * fit[name].lower


@pytest.mark.parametrize(("mess", "check"), [("trap_saturation", "saturation"), ("late_recruits", "late_season")])
def test_what_neither_method_corrects_fails_a_check_and_is_warned_of(mess, check):
    tables, _ = simulated(mess)
    failed = failures(CRAB_BIOMASS.fit(tables, ADJUSTED))
    assert set(failed) == {check}
    assert failed[check] in said(CRAB_BIOMASS.fit(tables).warnings)


def test_a_fleet_that_grows_more_efficient_is_warned_of_by_both_methods():
    tables, _ = simulated("efficiency_creep")
    for settings in ({}, ADJUSTED):
        assert "takes a growing share" in said(CRAB_CPUE.fit(tables, settings).warnings)


def test_the_chain_passes_its_method_to_each_stage_unless_the_stage_has_its_own():
    chain = replace(CRAB_CHAIN, stages=CRAB_CHAIN.stages[1:3], series=CRAB_CHAIN.stages[3].feeds["series"])
    tables = tables_of(worked())
    tables["observed"] = Rows.of(
        year=[2015] * 20, day=[120] * 20, division=["3k"] * 20, caught=[9] * 20, discarded=[1] * 20
    )
    estimator = replace(chain.estimator, tables=CRAB_BIOMASS.tables)
    series = estimator.fit(tables, ADJUSTED | {"crab-cpue.method": "paper"}).table("series")
    assert series.column("biomass_t")[-1] == pytest.approx(600, rel=0.01)
    np.testing.assert_array_equal(series.column("cpue"), CRAB_CPUE.fit(tables).table("index").column("estimate"))
