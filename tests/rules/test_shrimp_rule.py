"""Properties that must hold for any inputs, and how gaps are handled."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pafdash
from tests.support import MORE_IS_WORSE, SHRIMP, replay_steps, shrimp_indicators

DATA = shrimp_indicators()
ABUNDANCE = list(DATA)[:5]
GROUP_WEIGHTS = {"weight.abundance": 4, "weight.production": 2, "weight.fishing_effects": 1, "weight.ecosystem": 1}
EDGES = [edge + side for edge in (5459, 7279, 9099, 10919, 12738, 14558) for side in (-0.01, 0, 0.01)]


def plausible(name):
    values = sorted(DATA[name].values())
    return st.sampled_from(values) | st.floats(values[0] - 0.1 * abs(values[0]), values[-1] * 1.1)


MEASURED = {name: plausible(name) for name in DATA} | {
    "ssb": st.sampled_from(EDGES) | st.floats(0, 40000),
    "biomass": st.floats(0, 80000),
}
WEIGHTS = {name: st.floats(0, 6) for name in GROUP_WEIGHTS} | {
    f"weight.{name}": st.floats(0.01, 5) for name in list(DATA)[6:]
}
LIMITS = {"previous_tac": st.floats(0, 9000), "max_change": st.floats(0, 1), "max_tac": st.floats(0, 9000)}
BASE = {"base": st.sampled_from(["step", "interpolated"])}
YEARS = st.integers(1995, 2014)


def advise(year=None, **inputs):
    return pafdash.advise(SHRIMP, year=year, inputs=inputs)


@given(YEARS, st.fixed_dictionaries({}, optional=MEASURED | WEIGHTS | LIMITS | BASE))
def test_the_steps_reproduce_the_tac(year, inputs):
    advice = advise(year, **inputs)
    assert replay_steps(advice["steps"]) == pytest.approx(advice["tac_t"], abs=1e-6)
    assert advice["removal_rate"] * advice["inputs"]["biomass"] == pytest.approx(advice["tac_t"], abs=1e-6)


@given(YEARS, st.fixed_dictionaries({}, optional=MEASURED | WEIGHTS | BASE))
def test_the_rate_never_passes_its_cap(year, inputs):
    cap = 0.10 + sum(inputs.get(name, usual) for name, usual in GROUP_WEIGHTS.items()) / 100
    assert 0 <= advise(year, **inputs)["removal_rate"] <= cap + 1e-12


@pytest.mark.parametrize("name", MEASURED)
@settings(max_examples=25)  # for each of the inputs
@given(data=st.data())
def test_an_improvement_never_lowers_the_tac(name, data):
    year, inputs = data.draw(YEARS), data.draw(st.fixed_dictionaries({"ssb": MEASURED["ssb"]}, optional=LIMITS | BASE))
    worse, better = sorted(data.draw(st.tuples(MEASURED[name], MEASURED[name])), reverse=name in MORE_IS_WORSE)
    assert advise(year, **inputs | {name: better})["tac_t"] >= advise(year, **inputs | {name: worse})["tac_t"] - 1e-9


def test_setting_one_input_changes_no_other():
    before, after = advise(), advise(ssb=12000)
    assert after["inputs"] == before["inputs"] | {"ssb": 12000}
    assert after["removal_rate"] == pytest.approx(before["removal_rate"] - 0.04)
    assert after["provenance"] == "user"


def test_a_moved_value_is_ranked_against_the_unchanged_record():
    assert advise(survey_cpue=16.99)["values"]["score.survey_cpue"] == 0
    assert advise(survey_cpue=17)["values"]["score.survey_cpue"] == pytest.approx(1 / 28)


def test_a_missing_indicator_is_the_same_as_one_with_no_weight():
    assert advise(gulf_cpue=None)["tac_t"] == pytest.approx(advise(**{"weight.gulf_cpue": 0})["tac_t"])
    assert advise(gulf_cpue=None)["tac_t"] != pytest.approx(advise(gulf_cpue=0)["tac_t"])


def test_an_age_4_of_zero_is_missing():
    assert advise()["inputs"]["age4"] is None
    assert advise(2013, age4=0)["tac_t"] == advise(2013, age4=None)["tac_t"]


def test_a_whole_group_missing_gives_a_span_and_no_single_tac():
    gone = dict.fromkeys(ABUNDANCE)
    advice, without = advise(**gone), advise(**gone, **{"weight.abundance": 0})
    assert (advice["tac_t"], advice["removal_rate"]) == (None, None)
    assert advice["values"]["tac_t_least"] == pytest.approx(without["tac_t"])
    assert advice["values"]["tac_t_most"] == pytest.approx(without["tac_t"] + 0.04 * 38791)
    assert advise(**gone, ssb=5000)["tac_t"] == 0


def test_a_year_after_the_indicators_end_gives_the_whole_span():
    values = advise(2021)["values"]
    assert (values["tac_t_least"], values["tac_t_most"]) == pytest.approx((0.09 * 21167, 0.17 * 21167))


def test_a_year_without_biomass_gives_no_tac_unless_closed():
    assert (advise(1983)["zone"], advise(1983)["tac_t"]) == ("cautious", None)
    assert (advise(1985)["zone"], advise(1985)["tac_t"]) == ("critical", 0)


def test_a_year_without_a_spawning_stock_needs_the_users():
    with pytest.raises(pafdash.InputError, match="1995–2014"):
        advise(2020)
    assert advise(2020, ssb=15000)["values"]["tac_t_least"] == pytest.approx(0.1 * 29875)


def test_a_flip_moves_the_tac_and_the_baseline_does_not():
    counts = list(DATA["count"].values())
    assert advise(flip="count")["values"]["score.count"] == pytest.approx(sum(c <= 55.54 for c in counts) / len(counts))
    assert advise(baseline="all")["tac_t"] == advise()["tac_t"]


@pytest.mark.parametrize(
    ("inputs", "tac", "said"),
    [
        ({"max_change": "10%"}, 4950, "The cap on yearly change holds the TAC at 4,950 t"),
        ({"max_change": 0.1, "max_tac": 4000}, 4000, "The ceiling holds the TAC at 4,000 t"),
        ({"max_change": 0.1, "ssb": 5459}, 0, "A closure overrides"),
        ({"max_change": 0.1, "previous_tac": 0}, 5722, "The year after a closure is not capped"),
        ({"ssb": 30000}, 5722, "30,000 t is outside the recorded range, 2,418 t to 26,856 t"),
        ({"ssb": 14558}, 5722, "the estimate of females taken is unreliable"),
    ],
)
def test_the_advice_says_what_binds_and_what_is_unusual(inputs, tac, said):
    advice = advise(**inputs)
    assert round(advice["tac_t"]) == tac
    assert said in " ".join(advice["warnings"]).replace("\u00a0", " ")


def test_a_cv_on_the_spawning_stock_gives_zone_probabilities():
    values = advise(ssb=14558, ssb_cv=0.1)["values"]
    assert (values["probability.cautious"], values["probability.healthy"]) == pytest.approx((0.5, 0.5))
    assert advise()["values"]["probability.healthy"] is None
