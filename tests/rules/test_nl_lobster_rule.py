"""The lobster health score and removal advice, against the paper's 2023 scores and closed forms."""

import math
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pafdash
from pafdash.paths import bundled
from tests.support import NL_LOBSTER, edit, replay_steps, rows_of

SCORES = ("mortality_score", "size_score", "recruitment_score", "cpue_score")
PUBLISHED = {
    "northeast": ((0.90, 0.48, 1, 1), 3.38, 2386, 3000, 0.60),
    "avalon": ((0.59, 0.66, 1, 1), 3.25, 1154, 900, 0.42),
    "south": ((0.44, 0.42, 1, 0.83), 2.69, 2690, 3000, 1.21),
    "west": ((0.08, 0.28, 0.89, 1), 2.25, 5088, 4500, 2.23),
}


def advise(unit=None, **inputs):
    return pafdash.advise(NL_LOBSTER, unit=unit, inputs=inputs)


@pytest.mark.parametrize("unit", PUBLISHED)
def test_it_opens_on_the_2023_scores(unit):
    (scores, health, *figures), advice = PUBLISHED[unit], advise(unit)
    assert [advice["values"][name] for name in (*SCORES, "health_score")] == pytest.approx([*scores, health], abs=0.005)
    assert (advice["year"], advice["zone"], advice["tac_t"], advice["provenance"]) == (
        2023,
        "above_limit",
        None,
        "recomputed",
    )
    series = pafdash.series(NL_LOBSTER, unit=unit).set_index("series")
    found = series.loc[["landings", "recruit_biomass", "cpue"]]
    assert (found.value.tolist(), set(found.provenance)) == (figures, {"published"})
    assert series.provenance["fishing_mortality"] == "recomputed"


def test_the_northeasts_conflict_is_noted_only_beside_its_own_figure():
    assert advise("northeast")["inputs"]["fishing_mortality"] == pytest.approx(0.45, abs=0.005)
    assert "above 50%" in advise("northeast")["warnings"][0]
    assert not any(
        "above 50%" in str(advise("northeast", **other)) for other in ({"fishing_mortality": 0.6}, {"demo": "yes"})
    )


@given(st.floats(0, 1), st.floats(40, 200), st.floats(0, 1), st.floats(0, 1))
def test_the_score_is_the_sum_of_four(mortality, size, recruitment, cpue):
    advice = advise(fishing_mortality=mortality, ovigerous_size=size, recruitment_score=recruitment, cpue_score=cpue)
    expected = min((1 - mortality) / 0.61, 1) + min(max((size - 73) / 23, 0), 1) + recruitment + cpue
    assert advice["values"]["health_score"] == pytest.approx(expected, abs=1e-9)
    assert replay_steps(advice["steps"]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("cpue", "usr", "zone"),
    [
        (0.649, None, "critical"),
        (0.65, None, "critical"),
        (0.651, None, "above_limit"),
        (0.65, 2, "critical"),
        (0.899, 2, "cautious"),
        (0.9, 2, "healthy"),
    ],
)
def test_zones_on_and_beside_the_lrp_and_a_draft_usr(cpue, usr, zone):
    assert (
        advise(fishing_mortality=0.39, ovigerous_size=73, recruitment_score=0.1, cpue_score=cpue, usr=usr)["zone"]
        == zone
    )


def test_a_recruitment_failure_puts_the_west_and_the_south_in_the_critical_zone():
    assert [unit for unit in PUBLISHED if advise(unit, recruitment_score=0)["zone"] == "critical"] == ["south", "west"]


@pytest.mark.parametrize("name", ["fishing_mortality", "ovigerous_size", "recruitment_score", "cpue_score"])
def test_three_scores_give_no_health_score(name):
    advice = advise(**{name: None})
    assert (advice["values"]["health_score"], advice["zone"]) == (None, None)
    assert "no health score" in advice["warnings"][0]


@given(st.floats(0.01, 0.99), st.floats(0, 0.99))
def test_the_effort_change_reaches_its_target(mortality, target):
    change = advise(fishing_mortality=mortality, target_mortality=target)["values"]["effort_change"]
    assert 1 - (1 - mortality) ** (1 + change) == pytest.approx(target, abs=1e-9)


@pytest.mark.parametrize("mortality", [0, 1])
def test_no_effort_change_is_given_where_none_can_be_worked_out(mortality):
    assert advise(fishing_mortality=mortality)["values"]["effort_change"] is None


def test_the_interval_is_equation_17_where_errors_are_known():
    row = [row for row in rows_of(bundled("data") / NL_LOBSTER / "demo.csv") if row["unit"] == "west"][8]
    values = pafdash.advise(NL_LOBSTER, unit="west", year=row["year"], inputs={"demo": "yes"})["values"]
    health, error = float(row["health_score"]), math.hypot(*(float(row[f"{name}_sd"]) for name in SCORES))
    assert values["health_score_upper"] == pytest.approx(stats.norm.ppf(0.975, health, error))
    assert values["probability.critical"] == pytest.approx(stats.norm.cdf(1.75, health, error), abs=1e-6)
    assert advise("west")["values"]["probability.critical"] is None
    assert advise("west", health_score_sd=0.5)["values"]["probability.critical"] == pytest.approx(stats.norm.cdf(-1))


@pytest.mark.parametrize(
    ("inputs", "least", "most"),
    [
        ({}, 0, 0),
        ({"trap_gain": 1}, 0.5, 1),
        ({"trap_gain": 0.5, "cpue_baseline": 0.2}, 0.5, 0.5),
        ({"trap_gain": 1, "cpue_baseline": 0.4}, 1, 1),
    ],
)
def test_the_share_owed_to_larger_traps(inputs, least, most):
    values = advise("northeast", **inputs)["values"]  # 0.6 lobster a trap, which scores 1
    assert (values["trap_score_least"], values["trap_score_most"]) == pytest.approx((least, most))
    assert values["health_score"] == pytest.approx(3.378, abs=0.001)


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"usr": 1.75}, "better side of the LRP"),
        ({"cpue_score": 83}, "not a percentage"),
        ({"fishing_mortality": 45}, "from 0 to 1"),
        ({"max_tac": 1}, "Unknown input"),
    ],
)
def test_bad_input_is_named(inputs, named):
    with pytest.raises(pafdash.InputError, match=named):
        advise(**inputs)


def test_a_pack_whose_health_score_is_a_sum_of_three_is_refused(tmp_path):
    edit(shutil.copytree(bundled("data") / NL_LOBSTER, tmp_path / "mine") / "published.csv", "0.28,0.89,1,", "0.28,,1,")
    with pytest.raises(pafdash.InputError, match="West Coast: In 2023 it is not the sum of all four"):
        pafdash.advise("mine", data_dir=tmp_path)
