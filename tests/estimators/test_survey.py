import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pafdash
from tests.support import FIXTURES, example_frames, reference_file, rows_of

ONE_KM2 = {"distance_nm": 1 / 1.852, "wing_spread_m": 1000}


def swept(tows, strata=None, **more):
    data = {"tows": pd.DataFrame(tows), "strata": pd.DataFrame(strata or {"stratum": ["a"], "area_km2": [100]})}
    return pafdash.estimate("swept-area", data=data | more.pop("data", {}), **more)


def test_the_2014_shrimp_survey():
    found = pafdash.estimate("swept-area")
    assert (found["values"]["biomass_t"], found["provenance"]) == (pytest.approx(38791, rel=0.001), "recomputed")
    assert round(found["values"]["catch_cv_percent"], 1) == 91.9
    assert [row["biomass_t"] for row in found["tables"]["strata"]] == pytest.approx(
        [8204, 11801, 3022, 15765], rel=0.003
    )


@pytest.mark.reference
@pytest.mark.parametrize("expected", rows_of(FIXTURES / "crab_survey.csv"), ids=lambda row: row["year"])
def test_real_crab_tows_match_rs_survey_package(expected):
    tows = pd.read_csv(reference_file("sgsl-crab/survey_tows.csv"), dtype={"area": str}).query(
        f"year == {expected['year']}"
    )
    tows = tows[tows.area.isin(["12", "12E", "12F", "19"])].dropna(subset=["commercial_kg", "swept_area_m2"])
    columns = {
        "stratum": tows.area,
        "catch_kg": tows.commercial_kg,
        "distance_nm": tows.swept_area_m2 / 1852 / 8,
        "wing_spread_m": 8,
    }
    values = swept(columns, {"stratum": ["12", "12E", "12F", "19"], "area_km2": [48000, 2400, 2400, 3800]})["values"]
    assert values["biomass_t"] / 56600 == pytest.approx(float(expected["mean_t_km2"]))
    assert values["biomass_se_t"] / 56600 == pytest.approx(float(expected["standard_error"]))
    assert values["biomass_t_upper"] - values["biomass_t_lower"] == pytest.approx(
        3.92 * values["biomass_se_t"], rel=0.04
    )


def test_a_missing_distance_comes_from_positions():
    # A minute of latitude is a nautical mile, and at 60°N so are two minutes of longitude.
    ends = {
        "latitude": 60,
        "longitude": -59,
        "end_latitude": [60 + 1 / 60, 60, 0],
        "end_longitude": [-59, -59 + 2 / 60, 0],
    }
    tows = {"stratum": "a", "catch_kg": 1852, "wing_spread_m": 1000, "distance_nm": [None, None, 1], **ends}
    assert swept(tows)["values"]["biomass_t"] == pytest.approx(100, rel=0.001)
    with pytest.raises(pafdash.InputError, match="Line 3, column “distance_nm”"):
        swept({"stratum": "a", "catch_kg": 1, "wing_spread_m": 17, "distance_nm": [1, None]})


def test_leaving_a_tow_out_has_the_effect_that_the_table_foretold():
    whole = pafdash.estimate("swept-area")
    largest = whole["tables"]["tows"][0]
    without = pafdash.estimate("swept-area", settings={"leave_out": largest["tow"]})
    assert (largest["tow"], without["values"]["tows"]) == ("37", 59)
    assert without["values"]["biomass_t"] - whole["values"]["biomass_t"] == pytest.approx(
        largest["change_if_left_out_t"]
    )
    assert "changes the biomass by −2,0" in without["warnings"][0]


def test_no_stratum_is_dropped_in_silence():
    two = {"stratum": ["a", "b"], "area_km2": [100, 50]}
    with pytest.raises(pafdash.InputError, match="no tows: b"):
        swept({"stratum": "a", "catch_kg": [1, 2], **ONE_KM2}, two)
    with pytest.raises(pafdash.InputError, match="Line 3, column “stratum”"):
        swept({"stratum": ["a", "z"], "catch_kg": [1, 2], **ONE_KM2})
    thin = swept({"stratum": ["a", "a", "b"], "catch_kg": [1, 2, 3], **ONE_KM2}, two)
    assert (thin["ok"], thin["checks"][0]["detail"][-3:], thin["values"]["biomass_se_t"]) == (False, " b.", None)


def test_length_samples_by_hand():
    # Densities of 1, 3 and 2 t/km² over 300 km². Tow 1 is half female by weight, tow 2 all female, and tow 3 unsampled.
    tows = {"tow": [1, 2, 3], "stratum": "a", "catch_kg": [1000, 3000, 2000], **ONE_KM2}
    lengths = pd.DataFrame(
        {
            "tow": [1, 1, 2],
            "length_mm": [18, 25, 25],
            "weight_g": [5, 10, 10],
            "sex": ["male", "Female", "transitional"],
            "count": [2, 1, 7],
        }
    )
    found = swept(tows, {"stratum": ["a"], "area_km2": [300]}, data={"lengths": lengths})
    assert found["values"]["ssb_t"] == pytest.approx(600 * 3.5 / 4)
    assert [row["millions"] for row in found["tables"]["numbers_at_length"]] == pytest.approx([75 / 5, 525 / 10])
    assert "no length sample" in found["warnings"][0]


def test_the_built_in_strata_stand_in_and_say_so():
    found = pafdash.estimate("swept-area", data={"tows": example_frames("swept-area")["tows"]})
    assert (found["provenance"], found["published"]) == ("user", {})
    assert "no “strata” table" in found["warnings"][0]


def test_the_paired_trawls_match_table_6_and_scipy():
    values, pairs = pafdash.estimate("trawl-comparison")["values"], example_frames("trawl-comparison")["pairs"]
    printed = {"heavy_mean_kg": 271.78, "light_mean_kg": 253.79, "mean_ratio": 1.09, "correlation": 0.93}
    assert {name: round(values[name], 2) for name in printed} == printed
    paired = stats.ttest_rel(pairs.heavy_trawl_kg, pairs.light_trawl_kg)
    assert (values["p_value"], values["difference_kg_lower"]) == pytest.approx(
        (paired.pvalue, paired.confidence_interval().low)
    )
    assert values["depth_p_value"] == pytest.approx(
        stats.linregress(pairs.depth_fm, pairs.heavy_trawl_kg / pairs.light_trawl_kg).pvalue
    )


@pytest.mark.parametrize(("millions", "expected"), [([5, 5, 5, 5], 1), ([2, 1, 1, 0], 1.5 / math.log2(4))])
def test_evenness_in_closed_form(millions, expected):
    data = {"lengths": pd.DataFrame({"length_mm": [1, 2, 3, 4], "millions": millions})}
    assert pafdash.estimate("evenness", data=data)["values"]["evenness"] == pytest.approx(expected)


def exact_modes(means, amounts):
    lengths = np.arange(4, 36, 0.5)
    millions = sum(
        amount * np.diff(stats.norm(mean, 0.06 * mean).cdf([lengths - 0.25, lengths + 0.25]), axis=0)[0]
        for mean, amount in zip(means, amounts, strict=True)
    )
    return {"lengths": pd.DataFrame({"length_mm": lengths, "millions": millions}).query("millions > 1e-6")}


def test_modes_without_noise_are_recovered_exactly():
    found = pafdash.estimate(
        "modal-analysis", data=exact_modes([14, 18, 22, 26], [100, 700, 200, 900]), settings={"ages": 4, "first_age": 2}
    )
    assert [found["values"][age] for age in ("age2", "age3", "age4", "age5_plus")] == pytest.approx(
        [100, 700, 200, 900], rel=0.002
    )
    assert [row["mean_length_mm"] for row in found["tables"]["ages"]] == pytest.approx([14, 18, 22, 26], rel=0.001)


def test_the_last_mode_is_never_passed_off_as_one_age():
    found = pafdash.estimate(
        "modal-analysis", data=exact_modes([14, 18, 22], [100, 700, 200]), settings={"ages": 3, "first_age": 2}
    )
    assert ("age4" in found["values"], found["values"]["age4_plus"]) == (False, pytest.approx(200, rel=0.002))


def test_a_wing_spread_in_feet_is_warned_of():
    found = swept({"stratum": "a", "catch_kg": [10, 11, 12], "distance_nm": 1, "wing_spread_m": 57})
    assert "in metres" in " ".join(found["warnings"])


def test_an_age_that_cannot_be_separated_is_missing_and_never_zero():
    settings = {"ages": 4, "first_age": 2, "means": [14, 18, 23, 25]}
    found = pafdash.estimate(
        "modal-analysis", data=exact_modes([14, 18, 23.5, 25], [100, 700, 500, 900]), settings=settings
    )
    assert (found["values"]["age2"], found["values"]["age4"]) == (pytest.approx(100, rel=0.01), None)
    assert "cannot be told from a neighbour" in " ".join(found["warnings"])


def test_a_tow_that_carries_the_biomass_is_named():
    tows = pd.DataFrame({"tow": list("abcdef"), "stratum": "s", "distance_nm": 1 / 1.852, "wing_spread_m": 10})
    strata = pd.DataFrame({"stratum": ["s"], "area_km2": [1000]})
    found = pafdash.estimate(
        "swept-area", data={"tows": tows.assign(catch_kg=[10, 10, 130, 10, 10, 10]), "strata": strata}
    )
    assert [re.sub(r"\s", " ", words) for words in found["warnings"] if "leans" in words] == [
        "The biomass leans on tow “c”: without it, 3,000 t would be 1,000 t. Check that tow’s figures."
    ]
    assert "leans" not in " ".join(pafdash.estimate("swept-area")["warnings"])
