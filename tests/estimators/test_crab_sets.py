"""Standardised crab catch rates and discards, against lme4 and simulated truths."""

import json

import numpy as np
import pytest

from pafdash import InputError
from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_crab.cpue import CRAB_CPUE
from pafdash.estimators.nl_crab.discards import CRAB_DISCARDS
from pafdash.locale import translator
from tests.support import FIXTURES

PEERS = json.loads((FIXTURES / "crab_sets.json").read_text())
SETS = Rows.of(**PEERS["data"])
BOTH = pytest.mark.parametrize("estimator", [CRAB_CPUE, CRAB_DISCARDS], ids=["cpue", "discards"])


def fit(estimator, rows=SETS, **settings):
    return estimator.fit({estimator.tables[0].name: rows}, settings)


def changed(rows=SETS, **columns):
    return Rows.of(**{name: values for name, values in {**rows.columns, **columns}.items() if values is not None})


def column(found, name="estimate"):
    return np.array([row[name] for row in found.table("index").rows])


def warnings(found):
    return " ".join(map(translator("en"), found.warnings))


@pytest.mark.parametrize(
    ("case", "estimator", "rows", "settings"),
    [
        ("mean", CRAB_CPUE, SETS, {}),
        ("median", CRAB_CPUE, SETS, {"average": "median"}),
        ("soaked", CRAB_CPUE, SETS, {"standard_soak_days": 1}),
        ("bare", CRAB_CPUE, changed(cma=None, soak_days=None), {}),
        ("discards", CRAB_DISCARDS, SETS, {"overdispersion": "no"}),
    ],
)
def test_they_match_lme4(case, estimator, rows, settings):
    found, peer = fit(estimator, rows, **settings), PEERS["answers"][case]
    effects = [value for value in found.values if value.name.endswith("_effect")]
    assert found.ok
    assert column(found) == pytest.approx(peer["index"], rel=0.002)
    assert [each.estimate for each in effects] == pytest.approx(peer["effects"], rel=0.005)
    assert [(each.upper - each.estimate) / 1.96 for each in effects] == pytest.approx(peer["errors"], rel=0.02)


@BOTH
def test_intervals_hold_the_truth(estimator):
    held = []
    for seed in range(40):
        simulated = estimator.simulate(np.random.default_rng(seed))
        found = estimator.fit(simulated.tables)
        held += [found[name].lower <= truth <= found[name].upper for name, truth in simulated.truth.items()]
    assert 0.9 <= np.mean(held) <= 0.99


def test_the_index_is_the_mean_even_when_catches_are_patchy_and_often_zero():
    random = np.random.default_rng(3)
    rows = SETS.take(np.tile(np.arange(len(SETS)), 20))
    rate = np.where(rows["division"] == "3k", 4, 12) * random.gamma(1.5, 1 / 1.5, len(rows))
    rows = changed(rows, catch_kg=rows["traps"] * rate * (random.random(len(rows)) < 0.8))
    truth = 0.8 * np.repeat([4, 12], 5)
    assert np.mean(column(fit(CRAB_CPUE, rows)) / truth) == pytest.approx(1, abs=0.03)
    assert np.mean(column(fit(CRAB_CPUE, rows, average="median")) / truth) < 0.75


@pytest.mark.parametrize(
    ("settings", "kept"),
    [
        ({"last_day": 140}, SETS["day"] <= 140),
        ({"first_day": 140}, SETS["day"] >= 140),
        ({"longest_soak_days": 3}, SETS["soak_days"] <= 3),
        ({"highest_kg_per_trap": 10}, SETS["catch_kg"] <= 10 * SETS["traps"]),
    ],
)
def test_a_setting_leaves_out_exactly_its_sets_and_moves_the_index(settings, kept):
    found = column(fit(CRAB_CPUE, **settings))
    assert found == pytest.approx(column(fit(CRAB_CPUE, SETS.take(kept))))
    assert np.abs(found / column(fit(CRAB_CPUE)) - 1).max() > 0.05


def test_wider_bins_blur_the_season():
    fine, coarse = (fit(CRAB_CPUE, bin_days=days)["day_effect"].estimate for days in (1, 60))
    assert fine < coarse < 0


@BOTH
@pytest.mark.parametrize("without", [(), ("cma",), ("cma", "soak_days")])
def test_one_division_and_year_gives_about_its_plain_average(estimator, without):
    rows = changed(SETS.take((SETS["year"] == 2015) & (SETS["division"] == "3k")), **dict.fromkeys(without))
    found = fit(estimator, rows)
    taken, effort = (rows["catch_kg"], "traps") if estimator is CRAB_CPUE else (100 * rows["discarded"], "caught")
    assert found.ok
    assert column(found) == pytest.approx([taken.sum() / rows[effort].sum()], rel=0.05)
    assert column(found, "estimate_lower") < column(found) < column(found, "estimate_upper")


@BOTH
def test_a_year_of_zeros_is_near_zero_and_a_table_of_zeros_fails(estimator):
    some = SETS["year"] != 2015
    found = fit(estimator, changed(catch_kg=SETS["catch_kg"] * some, discarded=SETS["discarded"] * some))
    assert found.ok
    assert (column(found)[column(found, "year") == 2015] < 0.5).all()
    assert (column(found, "estimate_upper") > column(found)).all()
    assert not fit(estimator, changed(catch_kg=np.zeros(len(SETS)), discarded=np.zeros(len(SETS)))).ok


@BOTH
def test_a_missing_year_is_a_gap_and_no_area_or_harvester_is_named(estimator):
    rows = changed(
        cma=np.char.add("secret-", SETS["cma"]),
        harvester=np.resize([f"secret-{each}" for each in "abcdefg"], len(SETS)),
    )
    found = fit(estimator, rows.take((SETS["year"] != 2015) | (SETS["division"] != "3k")))
    assert len(column(found)) == 9
    assert np.isnan(found.plots[0].layers[1].y).tolist() == [False, False, True, False, False]
    assert {plot.unit for plot in found.plots} == {"3k", "3ps"}
    assert "secret" not in repr(found)


def test_mean_week_counts_from_new_year():
    assert set(column(fit(CRAB_DISCARDS, changed(day=np.full(len(SETS), 140))), "mean_week")) == {20}
    assert set(column(fit(CRAB_DISCARDS, changed(day=np.full(len(SETS), 141))), "mean_week")) == {21}


def test_doubtful_data_and_settings_are_named():
    assert "no index, for: 3K in 2015" in warnings(fit(CRAB_CPUE, last_day=117))
    assert "fewer than 10 sets" in warnings(fit(CRAB_CPUE, last_day=117))
    assert not fit(CRAB_CPUE, last_day=100).ok
    for name in ("longest_soak_days", "standard_soak_days"):
        assert f"“{name}” has no effect" in warnings(fit(CRAB_CPUE, changed(soak_days=None), **{name: 3}))
    slip = np.where(np.arange(len(SETS)) == 7, 1e6, SETS["catch_kg"])
    assert "first on line 9" in warnings(fit(CRAB_CPUE, changed(catch_kg=slip)))
    lumpy = CRAB_DISCARDS.simulate(np.random.default_rng(0)).tables["observed"]
    assert "too narrow" in warnings(fit(CRAB_DISCARDS, lumpy, overdispersion="no"))
    with pytest.raises(InputError, match="comes after"):
        fit(CRAB_CPUE, first_day=200, last_day=100)
    with pytest.raises(InputError, match="Line 9, column “discarded”: More crab"):
        fit(CRAB_DISCARDS, changed(discarded=np.where(np.arange(len(SETS)) == 7, 999, SETS["discarded"])))
