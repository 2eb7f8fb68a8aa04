"""Landings, exploitation, ovigerous size, recruitment and the health score, mostly on cases with exact answers."""

from dataclasses import replace

import numpy as np
import pytest

import pafdash
from pafdash.assessment.nl_lobster.chain import LOBSTER_CHAIN
from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_lobster import scores
from pafdash.estimators.nl_lobster.season_total import between_harvesters, without_outliers
from pafdash.estimators.nl_lobster.simulated.fishery import fishery
from pafdash.estimators.registry import ESTIMATORS
from pafdash.locale import translator

LIMITS = {"": 0, "_lower": -1, "_upper": 1}


def fit(name, tables, **settings):
    return ESTIMATORS[name].fit(tables, settings)


def west(**columns):
    arrays = dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))
    return Rows.of(region=np.full(len(arrays["year"]), "west"), **arrays)


def grid(*axes):
    return (part.ravel() for part in np.meshgrid(*axes, indexing="ij"))


def column(found, name="estimate"):
    return [row[name] for row in found.table("index").rows]


def warnings_of(found):
    return " ".join(map(translator("en"), found.warnings))


def steady_fleet():
    """Two LFAs of 100 licences. Everyone lands 50 kg on five days in each of 8 weeks, and sells once a week: 400 t."""
    year, lfa, harvester, week, weekday = grid(
        [2020, 2021, 2022], ["13", "14"], list("abcdef"), range(18, 26), range(5)
    )
    trips = west(year=year, day=7 * week + 1 + weekday, lfa=lfa, source="DFO", harvester=harvester)
    sales = trips.take((weekday == 4) & (harvester < "f"))
    year, lfa = grid([2020, 2021, 2022], ["13", "14"])
    return {
        "trips": trips,
        "sales": replace(sales, columns={**sales.columns, "weight_kg": np.full(len(sales), 250.0)}),
        "licences": west(year=year, lfa=lfa, licences=100),
        "seasons": west(year=year, lfa=lfa, open_day=127, close_day=182),
    }


def without(tables, names, unwanted):
    return tables | {name: tables[name].take(~unwanted(tables[name])) for name in names}


def test_landings_are_the_whole_fleets_even_with_weeks_missing():
    tables = without(steady_fleet(), ["trips", "sales"], lambda rows: (rows["day"] > 147) & (rows["day"] < 162))
    found = fit("adjusted-landings", tables)
    assert column(found) == pytest.approx([400] * 3, rel=0.005)
    assert column(found, "reported_t") == pytest.approx([15] * 3)
    assert len(found.warnings) == 1
    assert "so the other weeks are predicted" in warnings_of(found)


def test_an_lfa_without_records_is_filled_in_and_one_without_licences_leaves_no_total():
    found = fit("adjusted-landings", without(steady_fleet(), ["trips", "sales"], lambda rows: rows["lfa"] == "14"))
    assert column(found) == pytest.approx([400] * 3, rel=0.005)
    assert "2020–2022: Part of the region has too few records" in warnings_of(found)
    tables = without(steady_fleet(), ["licences"], lambda rows: (rows["lfa"] == "14") & (rows["year"] == 2021))
    found = fit("adjusted-landings", tables)
    assert column(found, "year") == [2020, 2022]
    assert "2021: Licences, season dates" in warnings_of(found)


def test_an_lfa_whose_years_cannot_be_told_from_its_weeks_takes_its_regions_models():
    def unrecorded(rows):
        return (rows["lfa"] == "14") & (rows["year"] > 2020) & (rows["day"] > 133)

    found = fit("adjusted-landings", without(steady_fleet(), ["trips", "sales"], unrecorded))
    assert column(found) == pytest.approx([400] * 3, rel=0.005)
    assert "2020–2022: Part of the region has too few records" in warnings_of(found)


def test_index_logbooks_count_only_where_there_are_no_mandatory_ones():
    tables = steady_fleet()
    trips = tables["trips"]
    index = trips["harvester"] >= "d"
    tables["trips"] = replace(trips, columns={**trips.columns, "source": np.where(index, "FFAW", "DFO")})
    tables = without(tables, ["trips"], lambda rows: index & (rows["day"] > 140))
    assert column(fit("adjusted-landings", tables)) == pytest.approx([400] * 3, rel=0.005)


def test_a_single_season_in_which_nearly_everyone_fishes_every_week_still_fits():
    world = fishery(np.random.default_rng(24), ["south"], [2023])
    found = fit("adjusted-landings", world.tables)
    assert found.ok
    assert found["south_landings_t"].lower < world.truth("south")["landings"][0] < found["south_landings_t"].upper


def test_one_harvesters_sales_cannot_stand_for_a_fleet():
    assert not fit("adjusted-landings", without(steady_fleet(), ["sales"], lambda rows: rows["harvester"] != "a")).ok


def test_a_season_that_closes_before_it_opens_is_refused():
    seasons = west(year=[2020], lfa="13", open_day=180, close_day=120)
    with pytest.raises(pafdash.InputError, match="Line 2, column “close_day”"):
        fit("adjusted-landings", steady_fleet() | {"seasons": seasons})


def test_a_sale_over_seven_times_the_median_takes_the_median_and_its_error():
    sale_t, error_t, _ = without_outliers(np.array([1, 2, 2, 14, 14.1]), np.array([0.1, 0.2, 0.3, 4, 9]))
    assert (sale_t.tolist(), error_t.tolist()) == ([1, 2, 2, 14, 2], [0.1, 0.2, 0.3, 4, 0.3])


def test_the_spread_between_harvesters_leaves_out_weekly_chance():
    random = np.random.default_rng(0)
    year, harvester, week = grid(range(2000, 2040), range(10), range(8))
    weight_kg = random.gamma(25, 4, (40, 10))[year - 2000, harvester] * random.gamma(4, 0.25, len(year))
    sales = west(year=year, day=7 * week + 1, lfa="13", harvester=harvester.astype(str), weight_kg=weight_kg)
    assert between_harvesters(sales) == pytest.approx(0.2, abs=0.025)


def depleted(rates):
    """Samples with no noise, from a catch that is even over 100 days, while catchability doubles."""
    years = 2020 + np.arange(len(rates))
    year, day, length_mm = grid(years, range(103, 200, 5), [79, 81, 82.5, 96])
    left = 1 - np.array(rates)[year - 2020] * (day - 100.5) / 100
    count = (1e5 * day / 100 * np.where(length_mm == 82.5, left, 0.5)).round()
    samples = west(year=year, day=day, length_mm=length_mm, category="male", count=count)
    year, day = grid(years, range(101, 201))
    return {"samples": samples, "trips": west(year=year, day=day, cpue=1, traps=100)}


@pytest.mark.parametrize("rates", [[0.6], [0.3, 0.9, 0.5], [0.2, 0.4, 0.95, 0.6, 0.7]])
def test_change_in_ratio_finds_each_years_rate_although_catchability_rises(rates):
    found = fit("change-in-ratio", depleted(rates))
    assert found.ok
    assert column(found) == pytest.approx(rates, abs=0.003)
    assert "extrapolated" not in warnings_of(found)


def test_a_season_without_early_samples_is_said_to_be_extrapolated():
    tables = without(depleted([0.5, 0.6, 0.7]), ["samples"], lambda rows: (rows["year"] == 2022) & (rows["day"] < 150))
    assert "West Coast, 2022: There are no samples from the first third" in warnings_of(fit("change-in-ratio", tables))


def test_a_ratio_that_rises_gives_no_rate():
    found = fit("change-in-ratio", depleted([0.5, -0.3, 0.7]))
    assert np.isnan(column(found)).tolist() == [False, True, False]
    assert "2021: Recruits do not become scarcer" in warnings_of(found)
    assert not fit("change-in-ratio", depleted([-0.3, -0.2])).ok


def test_the_papers_curve_needs_landings():
    with pytest.raises(pafdash.InputError, match="“landings” is needed"):
        fit("change-in-ratio", depleted([0.5]), model="paper")


def test_ovigerous_size_is_junes_and_allows_for_selectivity():
    """Equal catches at 72 and 90 mm, of which traps keep half and all: (2 × 72 + 90) ÷ 3, plus 1 mm a month."""
    year, month, kind = grid(range(2018, 2023), range(3), range(4))
    samples = west(
        year=year,
        day=135 + 30 * month,
        length_mm=np.array([72, 90, 60, 120])[kind] + month - 1,
        category=np.array(["ovigerous", "notched", "ovigerous", "female"])[kind],
    )
    curve = Rows.of(length_mm=[60, 75, 85], selectivity=[0.5, 0.5, 1])
    assert column(fit("ovigerous-size", {"samples": samples, "selectivity": curve})) == pytest.approx(
        [78] * 5, abs=0.01
    )
    uncorrected = fit("ovigerous-size", {"samples": samples})
    assert column(uncorrected) == pytest.approx([81] * 5, abs=0.01)
    assert "no selectivity curve" in warnings_of(uncorrected)


def test_recruit_biomass_and_its_relative_error_follow_equation_15():
    """Recruits are 3 × 500 g of each 2,500 g kept. Errors of 3% and 4% make 5%."""
    day, kind = grid(range(130, 180, 5), range(3))
    tables = {
        "samples": west(
            year=2023,
            day=day,
            length_mm=np.array([90, 100, 80])[kind],
            category="male",
            count=np.array([3, 1, 9])[kind],
        ),
        "trips": west(year=2023, day=range(125, 185), cpue=1, traps=100),
        "weights": Rows.of(length_mm=[80, 90, 100], male_g=[400, 500, 1000], female_g=[1, 1, 1]),
        "fishery": west(
            year=[2022, 2023],
            **{f"landings{limit}": 1000 * (1 + 0.0588 * sign) for limit, sign in LIMITS.items()},
            **{f"fishing_mortality{limit}": 0.5 * (1 + 0.0784 * sign) for limit, sign in LIMITS.items()},
        ),
    }
    found = fit("recruit-biomass", tables)
    value = found["west_biomass_t"]
    assert (value.estimate, np.log(value.upper / value.estimate) / 1.96) == pytest.approx((1200, 0.05), rel=1e-3)
    assert "2022: Landings, an exploitation rate, samples or logbooks are missing" in warnings_of(found)
    assert "2023: Fewer than 100 legal lobster" in warnings_of(found)


def indicators(**changes):
    rising = np.array([1, 3, 4, 10, 6.0])
    columns = {"year": range(2014, 2019), "fishing_mortality": 0.695, "ovigerous_size": 84.5}
    return {"indicators": west(**columns | {"recruit_biomass": 100 * rising, "cpue": rising} | changes)}


def test_scores_are_the_papers_at_their_ends_and_for_the_northeast():
    assert scores.mortality_score(np.array([0.1, 0.39, 0.451, 1])) == pytest.approx([1, 1, 0.9, 0])
    assert scores.size_score(np.array([60, 73, 84, 96, 110])) == pytest.approx([0, 0, 0.48, 1, 1], abs=0.002)


@pytest.mark.parametrize(
    ("reading", "expected"), [("percentile", [0, 0.25, 0.5, 1, 0.75]), ("share", [0, 0.125, 0.25, 1, 0.5])]
)
def test_both_readings_start_from_the_mean_before_2016(reading, expected):
    found = fit("health-score", indicators(), reading=reading)
    assert column(found, "cpue_score") == column(found, "recruitment_score") == expected
    assert column(found, "cpue_baseline") == [2] * 5
    assert column(found) == pytest.approx(1 + 2 * np.array(expected))
    assert found["lrp"].estimate == pytest.approx(1 + expected[1])
    assert (found["published_lowest_mean"].estimate, found["published_lrp"].estimate) == (1.78, 1.75)


def test_three_scores_make_no_health_score():
    found = fit("health-score", indicators(ovigerous_size=[84, 84, 84, 84, np.nan]))
    assert np.isnan(column(found)).tolist() == [False] * 4 + [True]
    assert "2018: One of the four scores is missing" in warnings_of(found)
    assert not fit("health-score", indicators(year=range(2016, 2021))).ok


def test_the_health_scores_error_is_equation_17():
    """SDs of 0.061 in F and 2.3 mm in size are each 0.1 of a score."""
    rising = np.array([1, 3, 4, 10, 6.0])
    spreads = {"fishing_mortality": (0.695, 0.061), "ovigerous_size": (84.5, 2.3), "cpue": (rising, 0)}
    spreads["recruit_biomass"] = (rising, 0)
    limits = {
        name + limit: mean + 1.96 * sign * sd for name, (mean, sd) in spreads.items() for limit, sign in LIMITS.items()
    }
    value = fit("health-score", indicators(**limits))["west_health_score"]
    assert value.upper - value.estimate == pytest.approx(1.96 * np.sqrt(0.02), rel=0.04)
    assert np.isnan(fit("health-score", indicators())["west_health_score"].upper)


def test_correlations_include_landings():
    tables = ESTIMATORS["health-score"].simulate(np.random.default_rng(0)).tables
    rows = fit("health-score", tables).table("correlations").rows
    assert len(rows) == 10
    for row in rows:
        expected = np.corrcoef(tables["indicators"][row["first"]], tables["indicators"][row["second"]])[0, 1]
        assert row["correlation"] == pytest.approx(expected)


@pytest.mark.parametrize("reading", ["percentile", "share"])
def test_scores_keep_the_order_of_their_values_whatever_the_unit(reading):
    values, early = np.random.default_rng(1).gamma(4, 1, (200, 12)), np.arange(12) < 5
    with np.errstate(all="ignore"):
        found, rescaled = (scores.score_above_baseline(each, early, reading) for each in (values, 1000 * values))
    np.testing.assert_allclose(found, rescaled, atol=1e-12)
    ordered = np.take_along_axis(found, values.argsort(axis=1), axis=1)
    assert (np.diff(ordered) >= 0).all()
    assert (ordered[:, [0, -1]] == [0, 1]).all()


def test_every_plot_of_a_region_names_it_and_tonnes_are_on_the_axis():
    world = fishery(np.random.default_rng(1), ["south"], range(2013, 2020))
    stages = {stage.name: stage.fit for stage in LOBSTER_CHAIN.estimator.fit(world.tables).stages}
    titles = [translator("en")(plot.title) for found in stages.values() for plot in found.plots if plot.unit]
    assert len(titles) > 20
    assert all(title.startswith("South Coast: ") for title in titles)
    for name in ("adjusted-landings", "recruit-biomass"):
        assert translator("en")(stages[name].plots[0].y_title).endswith("(t)")
