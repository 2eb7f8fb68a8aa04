from collections import Counter
from statistics import fmean

import pytest

import pafdash
from tests.support import FIXTURES, MORE_IS_WORSE, SHRIMP, rows_of, shrimp_indicators

# Every summary colour that the paper's text names (its section "Traffic Light Summary").
NAMED = [
    *[("overall", year, "green") for year in (2010, 2014)],
    *[("abundance", year, "green") for year in range(2005, 2014)],
    ("abundance", 2014, "yellow"),
    *[("production", year, "yellow") for year in (2013, 2014)],
    *[("fishing_effects", year, "red") for year in (2011, 2012)],
    *[("fishing_effects", year, "green") for year in (2013, 2014)],
    *[("ecosystem", year, "red") for year in (2011, 2012, 2013)],
    ("ecosystem", 2014, "yellow"),
]


def lights(year=None, **inputs):
    return pafdash.lights(SHRIMP, year=year, inputs=inputs)


def thresholds(light):
    return light["lower_threshold"], light["upper_threshold"]


def test_the_default_baseline_is_2000_to_2010():
    assert thresholds(lights()["indicators"]["survey_cv"]) == pytest.approx((76.50, 99.37), abs=0.005)
    counts = Counter(light["colour"] for light in lights()["indicators"].values())
    assert counts == {"green": 7, "yellow": 8, "red": 8, None: 1}


@pytest.mark.parametrize("baseline", ["2000-2010", "all"])
def test_every_threshold_matches_r(baseline):
    found = lights(baseline=baseline)["indicators"]
    expected = [row for row in rows_of(FIXTURES / "shrimp_thresholds.csv") if row["baseline"] == baseline]
    assert list(found) == [row["indicator"] for row in expected]
    for row in expected:
        assert thresholds(found[row["indicator"]]) == pytest.approx((float(row["lower"]), float(row["upper"])))


def test_polarity_and_flipping_it():
    assert [name for name, light in lights()["indicators"].items() if light["more_is_worse"]] == MORE_IS_WORSE
    flipped = lights(flip=["predators", "SSB"])["indicators"]
    assert (flipped["predators"]["colour"], flipped["ssb"]["colour"]) == ("green", "red")


@pytest.mark.parametrize("year", [2000, 2006, 2007, 2014])
def test_an_age_4_of_zero_has_no_light(year):
    light = lights(year)["indicators"]["age4"]
    assert (light["value"], light["colour"]) == (None, None)


def test_the_spawning_stock_can_be_red_in_the_healthy_zone():
    assert pafdash.advise(SHRIMP, year=2012)["zone"] == "healthy"
    assert lights(2012)["indicators"]["ssb"]["colour"] == "red"
    by_zone = [
        lights(ssb=ssb, colour_by="reference")["indicators"]["ssb"]["colour"] for ssb in (5459, 5460, 14557, 14558)
    ]
    assert by_zone == ["red", "yellow", "yellow", "green"]


def test_a_moved_value_leaves_the_thresholds_alone():
    before, after = lights(2005, summary="percentile"), lights(2005, summary="percentile", gulf_cpue=1)
    assert (before["indicators"]["gulf_cpue"]["colour"], after["indicators"]["gulf_cpue"]["colour"]) == ("green", "red")
    assert thresholds(after["indicators"]["gulf_cpue"]) == thresholds(before["indicators"]["gulf_cpue"])
    assert thresholds(after["overall"]) == thresholds(before["overall"])
    assert after["provenance"] == "user"


def test_both_summaries_by_hand():
    assert lights()["overall"]["value"] == pytest.approx((7 * 3 + 8 * 2 + 8 * 1) / 23)
    data, shares = shrimp_indicators(), []
    for name in list(data)[:5]:
        sign = -1 if name in MORE_IS_WORSE else 1
        shares.append(fmean(sign * data[name][year] <= sign * data[name][2014] for year in range(2000, 2011)))
    assert lights(summary="percentile")["characteristics"]["abundance"]["value"] == pytest.approx(fmean(shares))


def test_a_group_with_no_values_has_no_light():
    assert lights(1990)["characteristics"]["fishing_effects"]["colour"] is None


@pytest.mark.parametrize(
    ("baseline", "summary", "matches"),
    [("all", "score", 19), ("all", "percentile", 19), ("2000-2010", "score", 15), ("2000-2010", "percentile", 8)],
)
def test_how_many_of_the_papers_22_named_colours_each_reading_gives(baseline, summary, matches):
    def colour(row, year):
        found = lights(year, baseline=baseline, summary=summary)
        return ({"overall": found["overall"]} | found["characteristics"])[row]["colour"]

    assert (len(NAMED), sum(colour(row, year) == named for row, year, named in NAMED)) == (22, matches)
    assert colour("overall", 2014) != "green"
