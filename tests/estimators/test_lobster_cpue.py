"""The lobster catch-rate index, against mgcv and simulated truths."""

import json
from dataclasses import replace

import numpy as np
import pytest

from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_lobster.cpue import LOBSTER_CPUE, Logbooks
from pafdash.locale import translator
from tests.support import FIXTURES

PEERS = json.loads((FIXTURES / "lobster_cpue.json").read_text())
TRIPS = Rows.of(**PEERS["data"])
FLAT = Logbooks(trips=30_000, harvesters=150, stock_change=0)


def fit(rows=TRIPS, **settings):
    return LOBSTER_CPUE.fit({"trips": rows}, settings)


def changed(rows=TRIPS, **columns):
    return Rows.of(**{**rows.columns, **columns})


def column(found, name="estimate"):
    return np.array([row[name] for row in found.table("index").rows])


def warnings(found):
    return " ".join(map(translator("en"), found.warnings))


def swing(values):
    return values.max() / values.min() - 1


def trips_of(logbooks, seed=0):
    return logbooks.simulate(np.random.default_rng(seed)).tables["trips"]


@pytest.mark.parametrize("peer", ["gam", "bam"])
def test_it_matches_mgcv(peer):
    found = fit()
    assert found.ok
    assert "region" not in found.table("index").rows[0]
    assert column(found) == pytest.approx(PEERS["answers"][peer]["index"], rel=0.005)
    errors = np.log(column(found, "estimate_upper") / column(found)) / 1.96
    assert errors == pytest.approx(PEERS["answers"][peer]["log_error"], rel=0.02)


def test_intervals_hold_the_truth():
    simulations = [Logbooks().simulate(np.random.default_rng(seed)) for seed in range(30)]
    pairs = [(LOBSTER_CPUE.fit(each.tables)["cpue"], each.truth["cpue"]) for each in simulations]
    assert np.mean([value.lower <= truth <= value.upper for value, truth in pairs]) >= 0.85
    assert np.median([value.upper / value.lower for value, _ in pairs]) < 1.25


@pytest.mark.parametrize("seed", range(3))
def test_a_better_fleet_does_not_pass_for_a_larger_stock(seed):
    found = fit(trips_of(replace(FLAT, skill_change=0.8), seed))
    assert swing(column(found, "nominal")) > 0.5
    assert swing(column(found)) < 0.06


@pytest.mark.parametrize(("calendar", "right", "wrong"), [(False, "yearly", "fixed"), (True, "fixed", "yearly")])
def test_a_later_season_does_not_pass_for_a_change_in_the_stock(calendar, right, wrong):
    trips = trips_of(replace(FLAT, season_shift_days=18, follows_calendar=calendar))
    assert swing(column(fit(trips, mid_season=right))) < 0.05
    misled = fit(trips, mid_season=wrong)
    assert swing(column(misled)) > 0.15
    assert "Mid-season has ranged over" in warnings(misled)


def test_a_steady_fishery_raises_no_doubt_about_its_season():
    assert "Mid-season" not in warnings(fit(trips_of(FLAT)))


def test_regions_are_fitted_apart_and_nothing_finer_is_named():
    secret = changed(**{name: np.char.add("secret", TRIPS[name]) for name in ("lfa", "harvester")})
    gappy = secret.take(TRIPS["year"] != 2015)
    parts = [
        changed(secret, region=["West Coast"] * 1500),
        changed(gappy, cpue=2 * gappy["cpue"], region=["avalon"] * len(gappy)),
    ]
    parts.append(changed(secret.take(np.arange(9)), region=["south"] * 9))
    found = fit(Rows.of(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0].columns}))
    assert column(found, "region").tolist() == ["avalon"] * 13 + ["west"] * 14
    assert column(found) == pytest.approx([*(2 * column(fit(gappy))), *column(fit())], rel=1e-3)
    assert found["west_cpue"].estimate == column(found)[-1]
    assert "South Coast: There are too few data" in warnings(found)
    assert {plot.unit for plot in found.plots} == {"avalon", "west"}
    assert "secret" not in repr(found)


@pytest.mark.parametrize("years", [1, 2, 3, 5])
@pytest.mark.parametrize("single", [(), ("lfa", "source"), ("lfa", "source", "harvester")])
def test_few_years_and_one_area_or_source_still_recover_the_truth(years, single):
    simulated = Logbooks(trips=4000, harvesters=200, years=5).simulate(np.random.default_rng(1))
    rows = changed(simulated.tables["trips"], **{name: ["one"] * 4000 for name in single})
    found = fit(rows.take(rows["year"] > 2023 - years))
    assert found.ok
    assert len(column(found)) == years
    assert found["cpue"].estimate == pytest.approx(simulated.truth["cpue"], rel=0.12)


def test_a_spike_that_the_curve_misses_is_named_and_more_knots_follow_it():
    rows = trips_of(FLAT)
    rows = changed(rows, cpue=rows["cpue"] * np.where(rows["year"] == 2017, 1.6, 1))
    assert "misses the year’s catch rates" in warnings(fit(rows))
    followed = fit(rows, year_knots=14)
    assert "misses" not in warnings(followed)
    assert column(followed)[7] / np.median(column(followed)) == pytest.approx(1.6, rel=0.05)


def test_weak_designs_are_named():
    switched = changed(source=np.where(TRIPS["year"] < 2015, "FFAW", "DFO"))
    assert "2010–2014: No “source” links these years" in warnings(fit(switched))
    assert "2010–2023: The chosen day is outside the season" in warnings(fit(day=250))
    own = np.flatnonzero(TRIPS["year"] == 2012)
    spread_over_season = own[np.argsort(TRIPS["day"][own])][::8]
    thin = TRIPS.take((TRIPS["year"] != 2012) | np.isin(np.arange(1500), spread_over_season))
    assert "2012: There are fewer than 20 trips" in warnings(fit(thin))
    confounded = fit(switched.take(np.isin(TRIPS["year"], (2014, 2015))))
    assert [check.name for check in confounded.checks if not check.ok] == ["identifiable"]


def test_a_fit_that_does_not_converge_fails_its_check():
    found = fit(changed(cpue=TRIPS["cpue"] * (TRIPS["lfa"] != "5")))
    assert [check.name for check in found.checks if not check.ok] == ["converged"]
    assert not fit(changed(cpue=np.zeros(1500))).ok
