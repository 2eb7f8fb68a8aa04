import json

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.estimators.contract import Rows
from pafdash.estimators.logbooks import SHRIMP_CPUE
from tests.fisheries import shrimp_fishery
from tests.support import FIXTURES, example_frames, rows_of

LOGBOOK = example_frames("shrimp-cpue")["logbook"]


def index_of(logbook):
    return pafdash.estimate("shrimp-cpue", data={"logbook": logbook})


def margins(report):
    return np.array([row["estimate_upper"] - row["estimate"] for row in report["tables"]["index"]])


def test_the_index_matches_rs_glm_and_its_interval_is_a_little_wider_on_independent_tows():
    found, expected = index_of(LOGBOOK)["tables"]["index"], rows_of(FIXTURES / "shrimp_cpue.csv")
    assert [row["estimate"] for row in found] == pytest.approx([float(row["estimate"]) for row in expected])
    ratios = margins(index_of(LOGBOOK)) / [float(row["upper"]) - float(row["estimate"]) for row in expected]
    assert ratios.min() >= 1
    assert np.median(ratios) < 1.15


def test_copies_of_a_trips_tows_add_no_certainty():
    trips = LOGBOOK.assign(trip=np.arange(len(LOGBOOK)))
    assert margins(index_of(pd.concat([trips] * 4))) == pytest.approx(margins(index_of(trips)), rel=0.15)


@pytest.mark.parametrize("dropped", [[], ["trip"]], ids=["by trip", "by month"])
def test_the_interval_covers_when_a_trips_tows_are_alike(dropped):
    covered = []
    for seed in range(40):
        fishery = shrimp_fishery(seed, "alike_in_trip", years=7)
        rows = Rows.of(
            **{
                name: cells.tolist()
                for name, cells in fishery.tables["logbook"].astype({"trip": str}).drop(columns=dropped).items()
            }
        )
        index = SHRIMP_CPUE.fit({"logbook": rows}).table("index")
        truth = fishery.yearly["cpue"]
        covered += [*(index.column("estimate_lower") < truth) & (truth < index.column("estimate_upper"))]
    assert 0.9 <= np.mean(covered) <= 0.99


def test_only_the_core_fleet_counts_and_no_vessel_is_named():
    wild = LOGBOOK.query("vessel == '0'").assign(catch_kg=54321, vessel_length_ft=45)
    extras = [
        wild.query("year > 2008").assign(vessel="newcomer"),
        wild.query("year < 2014").assign(vessel="retired"),
        wild.assign(vessel="large", vessel_length_ft=65),
    ]
    found = index_of(pd.concat([LOGBOOK.assign(vessel="Secret " + LOGBOOK.vessel, vessel_length_ft=45), *extras]))
    assert found["values"] == pytest.approx(index_of(LOGBOOK)["values"])
    assert "Secret" not in json.dumps(found)


@pytest.mark.parametrize("name", ["shrimp-cpue", "fishing-area"])
@pytest.mark.parametrize(("year", "ok"), [(2015, False), (1914, True)])
def test_a_mistyped_year_is_named_and_cannot_become_the_latest(name, year, ok):
    logbook = example_frames(name)["logbook"]
    found = pafdash.estimate(name, data={"logbook": pd.concat([logbook, logbook[:1].assign(year=year)])})
    assert (found["ok"], f"typed correctly: {year}" in json.dumps(found)) == (ok, True)


def test_effects_that_cannot_be_separated_fail_the_fit():
    found = index_of(LOGBOOK.assign(area=LOGBOOK.year.map(lambda year: "14" if year > 2008 else "13")))
    assert (found["ok"], found["checks"][0]["name"]) == (False, "identifiable")


def test_good_squares_by_hand():
    # Two tows share the first square and average 260. The next square averages exactly 250, which is not over.
    logbook = pd.DataFrame(
        {
            "year": [2013, 2013, 2013, 2014],
            "latitude": [45.001, 45.016, 45.017, 45.017],
            "longitude": -59.501,
            "catch_kg": [400, 640, 500, 502],
            "hours": 2,
        }
    )
    found = pafdash.estimate("fishing-area", data={"logbook": logbook})
    assert found["tables"]["index"] == [
        {"year": 2013, "estimate": 1, "fished": 2, "tows": 3, "at_equal_tows": pytest.approx(2 / 3)},
        {"year": 2014, "estimate": 1, "fished": 1, "tows": 1, "at_equal_tows": 1},
    ]
    assert not pafdash.estimate("fishing-area", data={"logbook": logbook.assign(latitude=45.3)})["ok"]


@pytest.mark.parametrize(("later_tows", "warned"), [(300, False), (1200, True)])
def test_more_tows_on_the_same_grounds_are_not_taken_for_more_good_ground(later_tows, warned):
    year = np.repeat([2013, 2014], [300, later_tows])
    north, east = np.random.default_rng(1).uniform(0, 0.5, (2, len(year)))
    logbook = pd.DataFrame({"year": year, "latitude": 45 + north, "longitude": east - 60, "catch_kg": 900, "hours": 2})
    found = pafdash.estimate("fishing-area", data={"logbook": logbook})
    visited = 900 * (1 - (1 - 1 / 900) ** 300)
    assert [row["at_equal_tows"] for row in found["tables"]["index"]] == pytest.approx([visited] * 2, rel=0.05)
    assert ("follows the number of tows. It is over a fifth higher in 2014" in " ".join(found["warnings"])) == warned
