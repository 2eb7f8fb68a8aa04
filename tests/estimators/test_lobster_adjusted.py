"""`method=adjusted` for lobster and the warnings that lead to it, on fisheries worked by hand and simulated ones."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.messy import STUDIES
from pafdash.assessment.nl_lobster.chain import LOBSTER_CHAIN
from pafdash.estimators.contract import Rows
from pafdash.estimators.methods import shows_pattern
from pafdash.estimators.registry import ESTIMATORS
from pafdash.locale import translator
from pafdash.messages import Text
from pafdash.packs.manifest import Source
from pafdash.views.figures.fits import plot_chart
from tests.fisheries import lobster_fishery

OPENS = 127
DAYS = 56
YEARS = [2021, 2022, 2023]
LANDINGS_T = 100 * DAYS * 50 / 1000


def said(messages):
    return " ".join(map(translator("en"), messages))


def failures(found):
    return {check.name: said([check.detail]) for check in found.checks if not check.ok}


def table(**axes):
    return pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False).assign(region="west")


def fit(name, frames, **settings):
    tables = {key: Rows.of(**frame.to_dict("list")) for key, frame in frames.items()}
    return ESTIMATORS[name].fit(tables, settings)


def estimates(found, name="estimate"):
    return found.table("index").column(name)


def fleet(hold=1):
    """100 licences each land 100 lobster of 0.5 kg a day. Harvesters 0–7 keep logbooks, and 2–9 sell to plants."""
    days = table(year=YEARS, lfa=["13"], number=range(10), day=range(OPENS, OPENS + DAYS))
    days["harvester"] = "H" + days["number"].astype(str)
    sold = days.assign(day=np.minimum(days["day"] + (days["number"] - days["day"]) % hold, OPENS + DAYS - 1))
    sales = sold.assign(weight_kg=50).groupby(list(days), as_index=False).sum()
    areas = table(year=YEARS, lfa=["13"])
    return {
        "trips": days[days["number"] < 8].assign(source="DFO", cpue=0.5, traps=200),
        "sales": sales[sales["number"] >= 2],
        "licences": areas.assign(licences=100),
        "seasons": areas.assign(open_day=OPENS, close_day=OPENS + DAYS - 1),
    }


def changed(frames, name, change):
    return frames | {name: change(frames[name])}


def slips_missing(frames):
    return changed(frames, "sales", lambda sales: sales[(sales["day"] + sales["number"]) % 4 > 0])


def stopping_early(frames):
    return changed(frames, "trips", lambda trips: trips[(trips["number"] % 2 == 0) | (trips["day"] < OPENS + 28)])


def uncounted(frames):
    return changed(frames, "trips", lambda trips: trips.drop(columns="cpue"))


def sold_privately(frames):
    samples = table(year=YEARS, day=range(130, 140), length_mm=[85]).assign(category="male", count=20)
    weights = pd.DataFrame({"length_mm": [80, 100], "male_g": 500, "female_g": 500})
    lighter = changed(frames, "sales", lambda sales: sales.assign(weight_kg=0.7 * sales["weight_kg"]))
    return lighter | {"samples": samples, "weight_curve": weights}


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        (fleet(hold=10), "held for over a week"),
        (slips_missing(fleet()), "the slips hold about 75% of the logged catch"),
        (stopping_early(fleet()), "Many logbooks stop"),
        (slips_missing(stopping_early(fleet())), "Many logbooks stop"),
        (sold_privately(fleet()), "sold elsewhere"),
    ],
)
def test_landings_are_exact_once_adjusted_and_the_default_names_the_pattern(frames, words):
    adjusted = fit("adjusted-landings", frames, method="adjusted")
    assert adjusted.ok
    assert estimates(adjusted) == pytest.approx([LANDINGS_T] * 3)
    paper = fit("adjusted-landings", frames)
    assert words in said(paper.warnings)
    assert "method=adjusted" in said(paper.warnings)


def test_a_clean_fleet_gets_no_warning_and_a_day_in_two_logbooks_counts_once():
    frames = changed(fleet(hold=7), "trips", lambda trips: pd.concat([trips, trips.assign(source="FFAW")]))
    assert not shows_pattern(fit("adjusted-landings", frames))
    adjusted = fit("adjusted-landings", frames, method="adjusted")
    assert not adjusted.warnings
    assert estimates(adjusted) == pytest.approx([LANDINGS_T] * 3)


def test_logged_catch_is_compared_with_sales():
    found = fit("adjusted-landings", slips_missing(stopping_early(fleet())), method="adjusted")
    assert estimates(found, "on_slips") == pytest.approx([0.75] * 3)
    assert estimates(found, "in_logbooks") == pytest.approx([0.75] * 3)


@pytest.mark.parametrize("method", ["paper", "adjusted"])
def test_landings_say_that_idle_licences_cannot_be_seen(method):
    assert "every licence is fished. The data cannot test" in said(
        fit("adjusted-landings", fleet(), method=method).notes
    )


def test_without_counts_it_says_what_it_can_still_allow_for():
    found = fit("adjusted-landings", uncounted(stopping_early(fleet(hold=10))), method="adjusted")
    assert found.ok
    assert estimates(found) == pytest.approx([LANDINGS_T] * 3)
    assert "“trips: cpue”, the adjusted method cannot allow for missing slips" in said(found.warnings)
    assert "still allows for: lobster that is held" in said(found.warnings)


def test_without_counts_held_lobster_cannot_be_told_from_missing_slips():
    frames = changed(fleet(), "sales", lambda sales: sales[(sales["day"] // 7 + sales["number"]) % 3 > 0])
    assert estimates(fit("adjusted-landings", frames, method="adjusted")) == pytest.approx([LANDINGS_T] * 3, rel=0.02)
    found = fit("adjusted-landings", uncounted(frames), method="adjusted")
    assert "cannot be told from slips that are missing" in failures(found)["slips"]


def test_slips_too_light_for_legal_lobster_fail_without_weights_at_sea():
    frames = sold_privately(fleet())
    del frames["weight_curve"]
    found = fit("adjusted-landings", frames, method="adjusted")
    assert "cannot be told from light lobster" in failures(found)["slips"]
    assert "used only when both are given" in said(found.warnings)


def test_a_year_cut_short_in_both_records_has_no_total_but_one_record_can_fill_the_other():
    def cut(rows):
        return rows[(rows["year"] < 2023) | (rows["day"] < OPENS + 28)]

    frames = changed(fleet(), "sales", cut)
    assert estimates(fit("adjusted-landings", frames, method="adjusted")) == pytest.approx([LANDINGS_T] * 3)
    found = fit("adjusted-landings", changed(frames, "trips", cut), method="adjusted")
    assert estimates(found, "year").tolist() == [2021, 2022]
    assert "2023: The records cover only part of the season" in said(found.warnings)


def test_an_lfa_with_no_reports_is_filled_in_and_a_region_with_no_slips_is_left_out():
    frames = fleet()
    for name in ("licences", "seasons"):
        frames[name] = pd.concat([frames[name], frames[name].assign(lfa="14")])
    frames["trips"] = pd.concat([frames["trips"], frames["trips"].assign(region="south")])
    found = fit("adjusted-landings", frames, method="adjusted")
    assert estimates(found) == pytest.approx([2 * LANDINGS_T] * 3)
    assert found["west_landings_t"].upper > 1.25 * 2 * LANDINGS_T
    assert "filled in" in said(found.warnings)
    assert "South Coast: There are too few data" in said(found.warnings)


def test_ids_that_differ_between_the_tables_are_named():
    frames = changed(fleet(), "sales", lambda sales: sales.assign(harvester="0" + sales["harvester"]))
    assert "use the same ids" in said(fit("adjusted-landings", frames, method="adjusted").warnings)


def sampled(visits, rates=(0.6, 0.6), opens=(OPENS, OPENS)):
    """Two LFAs land the same each day. The second starts with thrice the recruits; unvented traps double the shorts.

    `visits` gives the LFAs (0 or 1) and the trap that are sampled on a day of the season.
    """
    trips = table(year=YEARS, area=[0, 1], into=range(DAYS)).assign(cpue=1, traps=200)
    trips = trips.assign(lfa=trips["area"].astype(str), day=np.take(opens, trips["area"]) + trips["into"])
    samples = []
    for trip in trips.itertuples():
        areas, trap = visits(trip.into)
        if trip.area in areas:
            recruits = 2000 * (1 + 2 * trip.area) * (1 - rates[trip.area] * (trip.into + 0.5) / DAYS)
            shorts = 2000 if trap == "unvented" else 1000
            samples += [(trip.year, trip.day, trip.lfa, trap, *each) for each in ((81, shorts), (88, round(recruits)))]
    columns = ["year", "day", "lfa", "trap", "length_mm", "count"]
    return {"samples": pd.DataFrame(samples, columns=columns).assign(region="west", category="male"), "trips": trips}


def everywhere(_day):
    return [0, 1], "commercial"


def moving(day):
    return [day // 28], "commercial"


def unvented_late(day):
    return [0, 1], "unvented" if day > 33 else "commercial"


@pytest.mark.parametrize(
    ("frames", "words"),
    [
        (sampled(moving), "Samplers move between LFAs"),
        (sampled(unvented_late), "mix of unvented and commercial traps"),
        (sampled(everywhere, opens=(OPENS, OPENS + 35)), "fished at different times"),
    ],
)
def test_the_rate_is_right_once_adjusted_and_the_default_names_the_pattern(frames, words):
    adjusted = fit("change-in-ratio", frames, method="adjusted")
    assert adjusted.ok
    assert estimates(adjusted) == pytest.approx([0.6] * 3, abs=0.005)
    paper = fit("change-in-ratio", frames)
    assert words in said(paper.warnings)
    assert shows_pattern(paper)


def test_logbooks_that_stop_early_do_not_set_the_pace_of_the_catch():
    frames = stopping_early(fleet())
    frames["samples"] = sampled(lambda _day: ([0], "commercial"))["samples"].assign(lfa="13")
    assert estimates(fit("change-in-ratio", frames, method="adjusted")) == pytest.approx([0.6] * 3, abs=0.005)
    assert "Many logbooks stop" in said(fit("change-in-ratio", frames).warnings)


def test_a_regions_rate_is_its_catch_over_its_recruits():
    """Equal catches at 40% and 80% come from stocks of 2.5 and 1.25 times the catch."""
    found = fit("change-in-ratio", sampled(everywhere, rates=(0.4, 0.8)), method="adjusted")
    assert estimates(found) == pytest.approx([2 / 3.75] * 3, abs=0.005)


@pytest.mark.parametrize(
    ("visits", "words"),
    [
        (lambda day: ({8: [0], 14: [0], 42: [1], 48: [1]}.get(day, []), "commercial"), "told from place"),
        (lambda day: ([0, 1] * (day in (8, 14, 42, 48)), unvented_late(day)[1]), "told from the change of trap"),
    ],
)
def test_a_check_fails_where_depletion_cannot_be_told_from_place_or_trap(visits, words):
    assert words in failures(fit("change-in-ratio", sampled(visits), method="adjusted"))["separable"]


def test_without_the_samples_lfa_it_still_allows_for_traps_and_says_so():
    frames = changed(sampled(unvented_late), "samples", lambda samples: samples.drop(columns="lfa"))
    found = fit("change-in-ratio", frames, method="adjusted")
    assert estimates(found) == pytest.approx([0.6] * 3, abs=0.005)
    assert "“samples: lfa”" in said(found.warnings)
    assert "still allows for: a change in the kind of trap." in said(found.warnings)
    assert "follows each region as a whole" in said(found.notes) and "each LFA" not in said(found.notes)


def test_lfas_that_are_spelt_otherwise_in_the_samples_are_named():
    frames = changed(sampled(moving), "samples", lambda samples: samples.assign(lfa="LFA " + samples["lfa"]))
    assert "one that is not in the logbooks" in said(fit("change-in-ratio", frames, method="adjusted").warnings)


@cache
def simulated(name, *mess):
    study = next(study for study in STUDIES if study.estimator == name)
    fishery = lobster_fishery(1, *mess)
    return study.tables(fishery), fishery.truth[study.values[0]]


@pytest.mark.parametrize(
    ("name", "mess"),
    [
        ("change-in-ratio", ("samplers_move", "unvented_late", "wide_vents")),
        ("adjusted-landings", ("held_lobster", "missing_slips", "logbooks_stop_early")),
    ],
)
def test_three_kinds_of_mess_at_once(name, mess):
    tables, truth = simulated(name, *mess)
    found = ESTIMATORS[name].fit(tables, {"method": "adjusted"})
    assert found.ok
    assert found.values[0].estimate == pytest.approx(truth, rel=0.12)


def test_a_check_fails_if_those_who_report_are_not_typical():
    tables = simulated("adjusted-landings", "better_harvesters_report")[0]
    assert list(failures(ESTIMATORS["adjusted-landings"].fit(tables, {"method": "adjusted"}))) == ["typical"]


def test_clean_samples_get_no_warning():
    assert not shows_pattern(ESTIMATORS["change-in-ratio"].fit(simulated("change-in-ratio")[0]))


def test_the_chain_carries_the_method_to_recruit_biomass():
    fishery = lobster_fishery(2, "samplers_move", "held_lobster")
    tables = {}
    for spec in (spec for spec in LOBSTER_CHAIN.tables if not spec.optional):
        frame = fishery.tables[spec.name]
        tables[spec.name] = Rows.of(
            **{each.name: frame[each.name].tolist() for each in spec.columns if each.name in frame}
        )
    found = LOBSTER_CHAIN.estimator.fit(tables, {"method": "adjusted"})
    assert found.ok
    ratios = found.table("series").column("recruit_biomass") / fishery.yearly["biomass_t"]
    assert ratios.median() == pytest.approx(1, abs=0.12)


def test_early_and_late_lengths_show_the_recruits_that_were_caught():
    """The first and last 11 days have, on average, 5.5 and 50.5 of 56 days' catch behind them."""
    plot = next(each for each in fit("change-in-ratio", sampled(everywhere)).plots if each.name == "lengths-west")
    early, late = (dict(zip(layer.x, layer.y, strict=True)) for layer in plot.layers[:2])
    assert early[81] == late[81]
    assert late[88] / early[88] == pytest.approx((1 - 0.6 * 50.5 / 56) / (1 - 0.6 * 5.5 / 56), rel=0.001)


@pytest.mark.parametrize("method", ["paper", "adjusted"])
def test_lengths_and_points_from_under_five_harvesters_are_not_drawn(method):
    frames = sampled(everywhere)
    frames["samples"]["harvester"] = (frames["samples"]["day"] // 5).astype(str)
    plots = {plot.name: plot for plot in fit("change-in-ratio", frames, method=method).plots}
    assert "lengths-west" not in plots
    chart = plot_chart(translator("en"), plots["fit-west"], "user", Source(short=Text("", ""), citation=Text("", "")))
    assert len(chart.table.rows) == sum(len(layer.x) for layer in plots["fit-west"].layers if layer.kind != "points")


def test_trap_weights_are_given_by_site():
    hauls = ESTIMATORS["trap-comparison"].simulate(np.random.default_rng(0)).tables["hauls"].frame()
    weighed = table(site=["A", "B"], trap=["conventional", "large"], weight_g=range(400, 601, 50))
    weighed["weight_g"] += 30 * (weighed["trap"] == "large") * (weighed["site"] == "B")
    found = fit("trap-comparison", {"hauls": hauls, "trap_weights": weighed})
    assert found.table("weights").column("median_g").tolist() == [500, 500, 500, 530]
    assert found.table("weights").column("lower_quartile_g").tolist() == [450, 450, 450, 480]
    large = next(plot for plot in found.plots if plot.name == "weights-2").layers[1]
    assert np.interp(50, large.y, large.x) == pytest.approx(530)


@pytest.mark.parametrize("reading", ["percentile", "share"])
@pytest.mark.parametrize(("rise", "fragile"), [(1.001, True), (0.999, True), (1.5, False), (0.5, False)])
def test_a_score_that_turns_on_a_change_within_noise_is_warned_of(rise, fragile, reading):
    rows = table(year=range(2010, 2024)).assign(fishing_mortality=0.695, ovigerous_size=84.5)
    level = np.where(rows["year"] == 2023, rise, 1)
    found = fit("health-score", {"indicators": rows.assign(recruit_biomass=900 * level, cpue=level)}, reading=reading)
    assert ("2023: CPUE: the score turns on a change within noise" in said(found.warnings)) == fragile
    assert ("either side of the LRP: from 1.00 to 3.00" in said(found.warnings)) == fragile
