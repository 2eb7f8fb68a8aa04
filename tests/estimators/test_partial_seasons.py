"""Logbooks that hold part of a season give no figure for it, rather than a rosy one."""

import pytest

from tests.estimators.nl_units import estimate, one_unit, said, years_of

PART = "only part of the season"


def without_days(rows, year, first, last=366):
    days_in = rows.day - rows.day[rows.year == year].min()
    return rows[(rows.year != year) | ~days_in.between(first, last)]


def test_three_weeks_of_logbooks_give_no_health_score():
    frames = one_unit("lobster-chain")
    frames["trips"] = without_days(frames["trips"], 2023, 21)
    result = estimate("lobster-chain", frames)
    for column in ("fishing_mortality", "recruit_biomass", "cpue", "health_score"):
        assert max(years_of(result, "series", column)) == 2022
    assert len(said(result, "West Coast, 2023", PART)) >= 3


@pytest.mark.parametrize("dates", [(), ("seasons",)])
@pytest.mark.parametrize(
    ("first", "last", "kept"), [(42, 366, False), (0, 20, False), (18, 45, False), (57, 366, True)]
)
def test_any_long_gap_counts_but_a_few_days_do_not(dates, first, last, kept):
    frames = one_unit("lobster-chain")
    frames["trips"] = without_days(frames["trips"], 2023, first, last)
    result = estimate("change-in-ratio", frames, "samples", "trips", *dates)
    assert (2023 in years_of(result), not said(result, PART)) == (kept, kept)


def test_one_area_that_stops_early_counts():
    frames = one_unit("lobster-chain")
    trips = frames["trips"]
    frames["trips"] = trips[(trips.lfa == "13") | trips.index.isin(without_days(trips, 2023, 21).index)]
    assert 2023 not in years_of(estimate("change-in-ratio", frames, "samples", "trips", "seasons"))


def test_a_season_is_short_only_if_its_dates_say_so():
    frames = one_unit("lobster-chain")
    frames |= {name: without_days(frames[name], 2023, 28) for name in ("trips", "samples")}
    assert 2023 not in years_of(estimate("change-in-ratio", frames, "samples", "trips"))
    frames["seasons"].loc[frames["seasons"].year == 2023, "close_day"] -= 35
    assert 2023 in years_of(estimate("change-in-ratio", frames, "samples", "trips", "seasons"))


def test_crab_logbooks_that_stop_early_give_no_catch_rate_or_depletion():
    frames = one_unit("crab-chain")
    frames["logbook"] = without_days(frames["logbook"], 2017, 50)
    result = estimate("crab-chain", frames)
    assert max(years_of(result, "series", "observed_cpue")) == 2016
    assert len(said(result, "3K: 2017", PART)) == 2
    biomass = estimate("crab-biomass", frames, "logbook", "landings", "surveys", "observed")
    assert max(years_of(biomass, "depletion")) == 2016


def test_without_observers_a_crab_season_is_held_to_the_usual_length():
    frames = {"logbook": without_days(one_unit("crab-chain")["logbook"], 2017, 21)}
    assert 2017 not in years_of(estimate("crab-cpue", frames))
    assert 2017 in years_of(estimate("crab-cpue", frames, shortest_season=0))
