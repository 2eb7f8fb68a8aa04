"""The lobster chain, against the truth of its simulated fishery."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.lobster_recovery import against_truth
from pafdash.assessment.offered import CHAINS
from pafdash.estimators.contract import Run
from pafdash.estimators.nl_lobster.regional import where
from pafdash.estimators.nl_lobster.simulated.fishery import fishery
from pafdash.estimators.registry import ESTIMATORS
from pafdash.locale import translator

CHAIN = CHAINS["lobster-chain"]
LANDINGS = ESTIMATORS["adjusted-landings"]
REGIONS = ("northeast", "avalon", "south", "west")


@cache
def assessed(seed):
    """One region for each seed, to be quick. `benchmarks.lobster_recovery` runs the whole fishery."""
    world = fishery(np.random.default_rng(seed), [REGIONS[seed % 4]])
    return world, CHAIN.estimator.fit(world.tables)


@pytest.mark.parametrize("name", ["landings", "fishing_mortality", "recruit_biomass", "ovigerous_size"])
def test_it_recovers_the_truth(name):
    errors, covered = np.hstack([against_truth(*assessed(seed))[name] for seed in range(6)])
    assert len(errors) == 6 * 16
    assert np.median(abs(errors)) < (0.01 if name == "ovigerous_size" else 0.2)
    assert abs(errors.mean()) < 0.1
    assert covered.mean() > 0.8


def test_its_series_are_the_packs_and_score_with_the_agreed_constants():
    found = assessed(3)[1]
    estimates = ("fishing_mortality", "ovigerous_size", "recruit_biomass", "cpue", "landings", "health_score")
    scores = ("mortality_score", "size_score", "recruitment_score", "cpue_score")
    rows = found.table("series").rows
    assert set(rows[0]) == {
        *("unit", "year", "cpue_baseline"),
        *(name + limit for name in estimates for limit in ("", "_lower", "_upper")),
        *(name + part for name in scores for part in ("", "_sd")),
    }
    for row in rows:
        assert row["mortality_score"] == pytest.approx(min((1 - row["fishing_mortality"]) / 0.61, 1))
        assert row["size_score"] == pytest.approx((row["ovigerous_size"] - 73) / 23)
        assert row["health_score"] == pytest.approx(sum(row[name] for name in scores))
        assert row["cpue_baseline"] == pytest.approx(np.mean([each["cpue"] for each in rows if each["year"] < 2016]))
    assert {"fmsy", "half_mature_mm", "lrp"} <= {value.name for value in found.values}


def test_it_copes_with_a_withheld_year_and_without_its_optional_tables():
    world = fishery(np.random.default_rng(0), ["south"], range(2013, 2021))
    specs = [spec for spec in CHAIN.tables if not spec.optional]
    tables = {spec.name: world.tables[spec.name] for spec in specs}
    tables |= {
        spec.name: tables[spec.name].take(tables[spec.name]["year"] != 2018) for spec in specs if spec.confidential
    }
    found = CHAIN.estimator.fit(tables)
    assert found.ok
    assert [row["year"] for row in found.table("series").rows] == [2013, 2014, 2015, 2016, 2017, 2019, 2020]
    assert all(np.isfinite(row["health_score"]) for row in found.table("series").rows)
    assert "“females” is needed" in " ".join(map(translator("en"), found.warnings))


def test_no_result_names_a_harvester_or_a_buyer_or_has_a_column_for_an_lfa():
    world, found = assessed(3)
    kept = pickle.dumps(found)
    assert b"west" in kept
    ids = {*world.tables["trips"]["harvester"], *world.tables["sales"]["buyer"]}
    assert not [name for name in ids if name.encode() in kept]
    assert not [
        field for stage in found.stages for table in stage.fit.tables for field in table.fields if "lfa" in field.name
    ]


def test_the_example_meets_the_rule_of_five_in_every_area_and_year():
    tables = CHAIN.example()
    for table, column in (("trips", "harvester"), ("sales", "harvester"), ("sales", "buyer")):
        counts = tables[table].frame().groupby(["lfa", "year"])[column].nunique()
        assert len(counts) == 9 * 16
        assert counts.min() >= 5


def test_a_fleet_that_nearly_always_fishes_gets_a_usable_interval():
    """In one LFA of this fishery, the fitted share that fishes in mid-season is one to thirty decimal places."""
    world = fishery(np.random.default_rng(4))
    needed = [spec.name for spec in LANDINGS.tables if not spec.optional]
    northeast = {name: where(world.tables[name], region="northeast") for name in needed}
    rows = LANDINGS.fit(northeast).table("index").rows
    truth = world.truth("northeast")["landings"]
    lower, upper = (np.array([row[f"estimate_{end}"] for row in rows]) for end in ("lower", "upper"))
    assert (upper / lower < 2).all()
    assert ((lower < truth) & (truth < upper)).mean() > 0.9


def test_a_limit_without_bound_costs_one_years_interval_and_not_the_chain():
    def unsure_of_the_last_year(name, tables, _settings, fit):
        if name != "recruit-biomass":
            return fit()
        given = tables["fishery"]
        upper = np.where(given["year"] == 2020, 1e9, given["landings_upper"])
        unsure = replace(given, columns={**given.columns, "landings_upper": upper})
        return ESTIMATORS[name].fit({**tables, "fishery": unsure})

    world = fishery(np.random.default_rng(0), ["south"], range(2013, 2021))
    found = CHAIN.estimator.fit(world.tables, run=Run(remembered=unsure_of_the_last_year))
    *earlier, last = found.table("series").rows
    assert np.isfinite([last["health_score"], *(row["health_score_upper"] for row in earlier)]).all()
    assert np.isnan([last["recruit_biomass_upper"], last["health_score_upper"]]).all()
    assert "2020: An indicator has no limits" in " ".join(map(translator("en"), found.warnings))
