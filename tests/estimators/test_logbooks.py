import json

import pandas as pd
import pytest

import pafdash
from tests.support import FIXTURES, example_frames, rows_of

LOGBOOK = example_frames("shrimp-cpue")["logbook"]


def index_of(logbook):
    return pafdash.estimate("shrimp-cpue", data={"logbook": logbook})


def test_the_index_and_its_interval_match_rs_glm():
    found, expected = index_of(LOGBOOK)["tables"]["index"], rows_of(FIXTURES / "shrimp_cpue.csv")
    assert [row["estimate"] for row in found] == pytest.approx([float(row["estimate"]) for row in expected])
    assert [row["estimate_upper"] for row in found] == pytest.approx([float(row["upper"]) for row in expected])


def test_only_the_core_fleet_counts_and_no_vessel_is_named():
    wild = LOGBOOK.query("vessel == '0'").assign(catch_kg=99999, vessel_length_ft=45)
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
        {"year": 2013, "estimate": 1, "fished": 2},
        {"year": 2014, "estimate": 1, "fished": 1},
    ]
    assert not pafdash.estimate("fishing-area", data={"logbook": logbook.assign(latitude=45.3)})["ok"]
