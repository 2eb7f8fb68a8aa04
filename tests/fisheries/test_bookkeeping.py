"""The simulators keep their own books, and each switch does what it says."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.fisheries import (
    CLUTCH_MESS,
    CRAB_MESS,
    LOBSTER_MESS,
    SHRIMP_MESS,
    clutch_survey,
    crab_fishery,
    lobster_fishery,
    shrimp_fishery,
)

SIMULATORS = [
    (crab_fishery, CRAB_MESS),
    (lobster_fishery, LOBSTER_MESS),
    (clutch_survey, CLUTCH_MESS),
    (shrimp_fishery, SHRIMP_MESS),
]


@cache
def crab(*mess):
    return crab_fishery(1, *mess, years=6, divisions=("3K",))


@cache
def lobster(*mess):
    return lobster_fishery(1, *mess, years=3)


def sold_t(fishery):
    return fishery.tables["sales"]["weight_kg"].sum() / 1000


def within_group_correlation(values, groups):
    return 1 - values.groupby(groups).var().mean() / values.var()


@pytest.mark.parametrize(("simulate", "mess"), SIMULATORS)
def test_a_seed_gives_one_whole_fishery_with_every_switch_on(simulate, mess):
    first = simulate(5, *mess, years=4)
    again = simulate(5, *reversed(mess), years=4)
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(table, again.tables[name])
        assert table.notna().all(axis=None)
    assert all(value > 0 for value in first.truth.values())
    assert first.truth != simulate(6, *mess, years=4).truth


@pytest.mark.parametrize(("simulate", "mess"), SIMULATORS)
def test_a_misspelt_switch_is_refused(simulate, mess):
    with pytest.raises(ValueError, match=f"Unknown mess: storms. Choose from {next(iter(mess))}"):
        simulate(1, "storms")


@pytest.mark.parametrize("mess", [(), tuple(CRAB_MESS)], ids=["clean", "messy"])
def test_the_crab_caught_are_the_crab_removed(mess):
    yearly = crab(*mess).yearly
    removed = yearly["depletion_t"] + yearly["joined_t"] - yearly["closing_t"]
    np.testing.assert_allclose(crab(*mess).events.groupby("year")["catch_kg"].sum() / 1000, removed)
    np.testing.assert_allclose(yearly["biomass_t"][:-1], yearly["depletion_t"][1:])


@pytest.mark.parametrize("mess", [(), tuple(LOBSTER_MESS)], ids=["clean", "messy"])
def test_the_lobster_caught_are_the_lobster_removed(mess):
    fishery = lobster(*mess)
    np.testing.assert_allclose(fishery.events.groupby("year")["catch_kg"].sum() / 1000, fishery.yearly["removed_t"])


def test_a_clean_crab_fleet_catches_at_the_true_rate():
    yearly = crab().yearly
    assert (yearly["fleet_cpue"] / yearly["cpue"]).mean() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("simulate", "mess"),
    [
        *[(crab, mess) for mess in ("poor_areas_missing", "logbooks_stop_early")],
        *[(lobster, mess) for mess in ("samplers_move", "held_lobster", "unvented_late", "logbooks_stop_early")],
        *[(lobster, mess) for mess in ("missing_slips", "private_sales", "better_harvesters_report")],
    ],
)
def test_a_mess_in_the_records_leaves_the_truth_alone(simulate, mess):
    assert simulate(mess).truth == simulate().truth


@pytest.mark.parametrize(("simulate", "area", "days"), [(crab, "cma", 35), (lobster, "lfa", 21)])
def test_staggered_openings(simulate, area, days):
    assert np.ptp(simulate().events.groupby(area)["day"].min()) == 0
    assert np.ptp(simulate("staggered_openings").events.groupby(area)["day"].min()) == days


@pytest.mark.parametrize(("mess", "direction"), [("staggered_openings", 1), ("rich_areas_first", -1)])
def test_the_order_of_opening(mess, direction):
    areas = crab(mess).events.groupby("cma")
    assert np.sign(areas["day"].min().corr(areas["catch_kg"].mean())) == direction


def test_lengthening_soaks():
    def days_gained(sets):
        return 60 * np.polyfit(sets["day"], sets["soak_days"], 1)[0]

    assert days_gained(crab().events) == pytest.approx(0, abs=0.3)
    assert days_gained(crab("lengthening_soaks").events) == pytest.approx(2, abs=0.3)


def test_light_fishing():
    assert crab().yearly["exploitation"].mean() == pytest.approx(0.45, abs=0.04)
    assert crab("light_fishing").yearly["exploitation"].mean() == pytest.approx(0.21, abs=0.02)
    assert crab("very_light_fishing").yearly["exploitation"].mean() == pytest.approx(0.14, abs=0.02)


@pytest.mark.parametrize(("mess", "fished"), [("poor_areas_missing", 6), ("poor_areas_closed", 3)])
def test_poor_areas_leave_the_last_logbooks(mess, fished):
    logbook = crab(mess).tables["logbook"]
    poorest = logbook.groupby("cma")["catch_kg"].mean().nsmallest(3).index
    assert logbook.groupby("year")["cma"].nunique().tolist() == [6, 6, 6, 6, 6, 3]
    assert not logbook.query("year == 2023")["cma"].isin(poorest).any()
    assert crab(mess).events.query("year == 2023")["cma"].nunique() == fished


def test_steep_decline():
    share = crab("steep_decline").yearly["biomass_t"] / crab().yearly["biomass_t"]
    np.testing.assert_allclose(share, [1, 1, 1, 0.62, 0.62**2, 0.62**3])


def test_better_boats_stay():
    assert crab().events.query("day > 145")["skill"].min() < 0.9
    assert crab("better_boats_stay").events.query("day > 145")["skill"].min() >= 1


def test_trap_saturation():
    assert crab().events.eval("catch_kg / traps").max() > 40
    assert crab("trap_saturation").events.eval("catch_kg / traps").max() < 40


def test_late_recruits_raise_only_the_late_catch():
    gain = crab("late_recruits").events["catch_kg"] / crab().events["catch_kg"]
    first_season = gain.groupby(crab().events.query("year == 2018")["day"]).mean()
    assert (first_season.loc[:140] == 1).all()
    assert first_season.iloc[-1] > 1.1


@pytest.mark.parametrize(("simulate", "years"), [(crab, 6), (lobster, 3)])
def test_efficiency_creep(simulate, years):
    rate = "exploitation" if simulate is crab else "exploitation_rate"
    mortality = np.log1p(-simulate("efficiency_creep").yearly[rate]) / np.log1p(-simulate().yearly[rate])
    np.testing.assert_allclose(mortality, 1.03 ** np.arange(years), rtol=0.01)


@pytest.mark.parametrize(("simulate", "table"), [(crab, "logbook"), (lobster, "trips")])
def test_half_the_logbooks_stop_early(simulate, table):
    def finishing(fishery):
        return (fishery.tables[table].groupby("harvester")["day"].max() > 160).sum()

    assert finishing(simulate("logbooks_stop_early")) / finishing(simulate()) == pytest.approx(0.5, abs=0.1)


def test_samplers_move():
    def days_between_areas(fishery):
        return np.ptp(fishery.tables["samples"].drop_duplicates("trip").groupby("lfa")["day"].mean())

    assert days_between_areas(lobster()) < 3
    assert days_between_areas(lobster("samplers_move")) > 30


def test_held_lobster_is_all_sold_in_the_end():
    gaps = lobster("held_lobster").tables["sales"].groupby(["year", "harvester"])["day"].diff()
    assert 8 <= gaps.median() <= 12
    assert sold_t(lobster("held_lobster")) == pytest.approx(sold_t(lobster()), rel=1e-4)


@pytest.mark.parametrize(("mess", "share"), [("missing_slips", 0.75), ("private_sales", 0.8)])
def test_slips_fall_short(mess, share):
    assert sold_t(lobster(mess)) / sold_t(lobster()) == pytest.approx(share, abs=0.02)


def test_unvented_traps_come_late_and_hold_the_short_lobster_that_wide_vents_free():
    samples = lobster("unvented_late", "wide_vents").tables["samples"]
    assert samples.query("trap == 'unvented'")["day"].min() > samples.query("trap == 'commercial'")["day"].max()
    short = samples.query("80 <= length_mm <= 82").groupby("trap")
    per_trip = short["count"].sum() / short["trip"].nunique()
    assert per_trip["commercial"] / per_trip["unvented"] == pytest.approx(0.27, abs=0.06)


def test_uneven_exploitation():
    def spread_of_declines(fishery):
        trips = fishery.events.groupby("lfa")
        return np.ptp([np.polyfit(area["day"], np.log(area["cpue"]), 1)[0] * 62 for _, area in trips])

    assert spread_of_declines(lobster()) < 0.2
    assert spread_of_declines(lobster("uneven_exploitation")) > 0.5


def test_better_harvesters_report():
    assert lobster("better_harvesters_report").events.query("logged")["skill"].mean() > 1.1


def test_idle_licences():
    licences = lobster("idle_licences").tables["licences"].query("year == 2023")["licences"].sum()
    assert lobster().events["harvester"].nunique() == licences
    assert lobster("idle_licences").events["harvester"].nunique() / licences == pytest.approx(0.8, abs=0.03)


def test_legal_catchability_rises():
    gain = lobster("legal_catchability_rises").events["cpue"] / lobster().events["cpue"]
    by_day = gain.groupby(lobster().events["day"]).mean()
    assert by_day.iloc[0] == pytest.approx(0.85, abs=0.02)
    assert by_day.iloc[-1] == pytest.approx(1.15, abs=0.03)


@pytest.mark.parametrize(("mess", "correlation"), [((), 0), (("alike_in_tow",), 0.2)])
def test_females_in_a_tow(mess, correlation):
    tows = clutch_survey(1, *mess, tows=200).tables["clutches"].query("examined > 1")
    strata = tows.groupby(["year", "division", "stratum"])
    share = strata["full"].transform("sum") / strata["examined"].transform("sum")
    inflation = (tows["full"] - share * tows["examined"]) ** 2 / (tows["examined"] * share * (1 - share))
    assert (inflation - 1).sum() / (tows["examined"] - 1).sum() == pytest.approx(correlation, abs=0.02)


def test_a_huge_clutch_survey_finds_the_truth():
    survey = clutch_survey(1, "alike_in_tow", years=2, divisions=("3K",), tows=5000)
    strata = survey.tables["clutches"].groupby("area_km2")[["full", "examined"]].sum()
    share = np.average(strata["full"] / strata["examined"], weights=strata.index)
    assert share == pytest.approx(survey.truth["egg_clutch_3k"], abs=0.005)


@pytest.mark.parametrize(("mess", "correlation"), [((), 0), (("alike_in_trip",), 0.4)])
def test_tows_in_a_trip(mess, correlation):
    tows = shrimp_fishery(1, *mess).events
    luck = tows.eval("catch_kg / hours / expected_kg_h")
    assert luck.mean() == pytest.approx(1, abs=0.03)
    assert within_group_correlation(luck, tows["trip"]) == pytest.approx(correlation, abs=0.06)


@pytest.mark.parametrize("mess", [(), ("proportional_effects",)])
def test_the_shrimp_truth_is_the_high_liner_in_june_in_area_14(mess):
    fishery = shrimp_fishery(1, *mess, trips=30)
    tows = fishery.events.query("year == 2023")
    high_liner = tows["vessel"] == tows.groupby("vessel")["catch_kg"].sum().idxmax()
    reference = tows[high_liner].query("month == 6 and area == '14'")
    assert reference["expected_kg_h"].unique() == pytest.approx([fishery.truth["cpue"]])
