"""The NL crab ceilings, against the framework's reference points and a root finder on the pack's own table."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import pafdash
from pafdash.advice.catalogue import explorer_of, load_catalogue
from pafdash.paths import bundled
from pafdash.policy.evaluation import Evaluation
from tests.support import NL_CRAB, replay_steps, rows_of

DIVISIONS = ["2hj", "3k", "3l-inshore", "3lno", "3ps"]
HEALTHY = {"egg_clutch": 0.9, "cpue": 14, "discards": 10, "biomass": 10_000}
POINTS = {"egg_clutch": (0.6, 0.8), "cpue": (5, 12.5), "discards": (30, 15)}
DEMO = {
    (row["unit"], int(row["year"])): {name: float(cell or "nan") for name, cell in row.items() if name != "unit"}
    for row in rows_of(bundled("data") / NL_CRAB / "demo.csv")
}


def advise(unit=None, rule=None, year=None, **inputs):
    return pafdash.advise(NL_CRAB, unit=unit, rule=rule, year=year, inputs=inputs)


def ceiling(name, value):
    limit, upper = POINTS[name]
    return 0.24 + 0.39 * min(max((value - limit) / (upper - limit), 0), 1)


def predicted(row, rate, biomass):
    found = row["cpue_search"] * biomass
    cpue = max(found / (1 + found * row["cpue_handling"]) + row["cpue_intercept"] + row["cpue_slope"] * rate, 0)
    discards = 100 * special.expit(row["discards_intercept"] + row["discards_slope"] * cpue)
    return {"cpue": cpue, "discards": discards, "egg_clutch": row["egg_clutch"]}


@pytest.mark.parametrize("name", POINTS)
def test_zones_and_ceilings_on_and_beside_each_reference_point(name):
    limit, upper = POINTS[name]
    better = math.copysign(1e-9, upper - limit)
    expected = {limit - better: "critical", limit: "critical", limit + better: "cautious"}
    expected |= {upper - better: "cautious", upper: "healthy", upper + better: "healthy"}
    for value, zone in expected.items():
        advice = advise(**HEALTHY | {name: value})
        assert (advice["zone"], advice["zones"][name]) == (zone, zone)
        assert advice["values"][f"binds.{name}"] == (zone != "healthy")
        if zone == "cautious":
            assert 0.24 < advice["removal_rate"] < 0.63
            assert advice["removal_rate"] == pytest.approx(ceiling(name, value), abs=1e-14)
        else:
            assert advice["removal_rate"] == {"critical": 0.24, "healthy": 0.63}[zone]


@given(st.floats(0, 1), st.floats(0, 30), st.floats(0, 100), st.integers(0, 10**6))
def test_both_rules_on_a_users_own_values(eggs, cpue, discards, biomass):
    values = {"egg_clutch": eggs, "cpue": cpue, "discards": discards}
    for rule, counted in (("worst-indicator", values), ("cpue-only", ["cpue"])):
        advice = advise(rule=rule, biomass=biomass, **values)
        assert advice["tac_t"] == pytest.approx(biomass * min(ceiling(name, values[name]) for name in counted))
        assert replay_steps(advice["steps"]) == pytest.approx(advice["tac_t"])
        assert advice["provenance"] == "user"


def test_a_rule_that_ignores_a_critical_indicator_says_so():
    advice = advise(rule="cpue-only", **HEALTHY | {"discards": 45})
    assert (advice["zone"], advice["tac_t"]) == ("critical", 6300)
    assert "does not count" in " ".join(advice["warnings"])


def test_a_users_own_advice_has_no_simulated_part():
    """The demo data differ in every division and year, so any trace of them would show as a difference."""
    own = HEALTHY | {"cpue": 7, "max_change": 0.1, "biomass_cv": None}
    places = [*((unit, None) for unit in DIVISIONS), ("3k", 2003), ("3k", 2025)]
    for extra in ({}, {"landings": 5000}):
        first, *others = (
            advise(unit, year=year, **own | extra) | {"unit": None, "year": None} for unit, year in places
        )
        assert all(other == first for other in others)
    assert first["values"]["over_ceiling"] == 1


@pytest.mark.parametrize("left_out", HEALTHY)
def test_one_demo_value_makes_the_advice_simulated(left_out):
    advice = advise(**{name: value for name, value in HEALTHY.items() if name != left_out})
    assert advice["provenance"] == "simulated"
    assert set(advice["demo_inputs"]) == {left_out, "landings", "previous_tac"}


@given(
    st.sampled_from(DIVISIONS),
    st.integers(2000, 2017),
    st.floats(0.3, 2),
    st.sampled_from(["worst-indicator", "cpue-only"]),
)
def test_solved_landings_are_the_largest_that_pass_when_put_back(unit, year, scale, rule):
    row = DEMO[unit, year]
    biomass = round(row["biomass"] * scale)

    def room(rate):
        found = predicted(row, rate, biomass)
        return min(ceiling(name, found[name]) for name in (["cpue"] if rule == "cpue-only" else found)) - rate

    def at(landings):
        return advise(unit, rule, year, biomass=biomass, landings=landings)

    most = at(0)["tac_t"]
    assert most == pytest.approx(optimize.brentq(room, 0.2, 0.7, xtol=1e-13) * biomass, abs=0.05)
    assert room(most / biomass) >= -1e-12
    assert [at(landings)["values"]["over_ceiling"] for landings in (most, round(most), round(most) + 1)] == [0, 0, 1]


@pytest.mark.parametrize("unit", DIVISIONS)
def test_unchanged_landings_give_the_chains_own_forecast_and_its_chances(unit):
    advice, row = advise(unit), DEMO[unit, 2017]
    for name in ("cpue", "discards"):
        assert advice["inputs"][name] == pytest.approx(row[name], rel=1e-5)
        for end in ("_lower", "_upper"):
            assert advice["values"][name + end] == pytest.approx(row[name + end], rel=1e-5)
    spread = (row["cpue_upper"] - row["cpue"]) / stats.norm.ppf(0.975)
    assert advice["values"]["probability.cpue.healthy"] == pytest.approx(
        stats.norm.sf(12.5, row["cpue"], spread), abs=1e-5
    )
    centre, top = special.logit(np.array([row["discards"], row["discards_upper"]]) / 100)
    worse = stats.norm.sf(special.logit(0.3), centre, (top - centre) / stats.norm.ppf(0.975))
    assert advice["values"]["probability.discards.critical"] == pytest.approx(worse, abs=1e-5)


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({"egg_clutch": 85}, "not a percentage"),
        ({"egg_clutch": "85%"}, "not a percentage"),
        ({"unit": "4r"}, "2hj, 3k, 3l-inshore, 3lno, 3ps"),
        ({"limit_rate": 0.7}, "must not be above"),
        ({"demo": "maybe"}, "yes, no"),
    ],
)
def test_bad_input_is_named(inputs, named):
    with pytest.raises(pafdash.InputError, match=named):
        advise(**inputs)


def test_discards_given_as_a_proportion_are_queried():
    assert "Discards are a percentage" in advise(**HEALTHY | {"discards": 0.35})["warnings"][0]


def climate(unit, nao, rate):
    stock = load_catalogue().stock(NL_CRAB)
    model, evaluate = explorer_of(stock, stock.units[unit]), Evaluation({"nao": nao, "exploitation_rate": rate})
    return evaluate.array(model.values["cpue"]), evaluate.array(model.values["biomass_t"])


@pytest.mark.parametrize(
    ("unit", "table_3"),
    [
        ("2hj", (10560.33, -10939.8, 31345.74, -48626.4)),
        ("3k", (39103.01, -29935.5, 68503.82, -77873.7)),
        ("3l-inshore", (29710.99, -25910.3, -14278.5, 30838.73)),
        ("3lno", (352077.3, -1029829, 343989.8, -1532664)),
        ("3ps", (27134.77, -29016.6, 54661.32, -69565.4)),
    ],
)
def test_the_climate_models_are_tables_1_to_3_and_never_negative(unit, table_3):
    cpue, biomass = climate(unit, 0.2, 0.25)
    assert cpue == pytest.approx(9.4146 + 6.2388 * 0.2 + 3.5264 - 8.4724 * 0.25)
    assert biomass == pytest.approx(np.dot(table_3, [1, 0.25, 0.2, 0.05]))
    assert not any((figures <= 0).any() for figures in climate(unit, *np.mgrid[-3:3:0.1, 0:1:0.05]))
