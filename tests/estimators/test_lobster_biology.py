"""Selectivity, weights, fecundity, maturity, yield per recruit and the trap experiment."""

from dataclasses import replace

import numpy as np
import pytest

import pafdash
from pafdash.estimators.contract import Rows
from pafdash.estimators.mixed import reml
from pafdash.estimators.nl_lobster.simulated import biology
from pafdash.estimators.registry import ESTIMATORS


def fit(name, tables=None, **settings):
    return ESTIMATORS[name].fit(tables or {}, settings)


def changed(rows, **columns):
    return replace(rows, columns={**rows.columns, **columns})


def failures(found):
    return [check.name for check in found.checks if not check.ok]


@pytest.fixture
def random():
    return np.random.default_rng(3)


@pytest.mark.parametrize(("length_mm", "eggs"), [(83, 10_717), (140, 47_996)])
def test_fecundity_is_the_papers(length_mm, eggs):
    assert round(fit("fecundity", latitude=48.3, length_mm=length_mm)["eggs"].estimate) == eggs


def test_fecundity_at_85_mm_is_equation_6_in_every_region():
    rows = fit("fecundity", length_mm=85).table("regions").rows
    assert [row["eggs"] for row in rows] == pytest.approx([490.6 * north - 12222 for north in (49.5, 47.2, 47.3, 49.3)])


@pytest.mark.parametrize(
    ("sex", "ordering", "fmsy"),
    [
        ("male", "paper", 0.42),
        ("female", "paper", 0.37),
        ("combined", "paper", 0.39),
        ("male", "textbook", 0.9),
        ("female", "textbook", 0.82),
    ],
)
def test_fmsy_is_the_papers_only_in_its_ordering(sex, ordering, fmsy):
    assert fit("yield-per-recruit", sex=sex, ordering=ordering)["fmsy"].estimate == fmsy


def test_the_built_in_yield_per_recruit_uses_the_published_figures():
    assert pafdash.estimate("yield-per-recruit")["values"]["fmsy"] == 0.39


def test_a_users_curves_give_the_closed_form_for_two_ages():
    """With full selectivity, yield is H·w₁ + H(1 − H)(1 − M)·w₂, which peaks at ½ + w₁ ÷ 2(1 − M)w₂."""
    sizes = Rows.of(length_mm=[83, 92, 95], male_g=[400, 1000, 1100], female_g=[400, 500, 600], selectivity=[1, 1, 1])
    found = fit("yield-per-recruit", {"sizes": sizes}, sex="male", ordering="textbook", male_mortality=0.2)
    assert found["fmsy"].estimate == 0.75
    assert failures(fit("yield-per-recruit", {"sizes": sizes}, ordering="textbook", male_mortality=0.9, sex="male"))


def test_curves_that_miss_the_recruits_sizes_are_refused():
    with pytest.raises(pafdash.InputError, match="83 mm or less to 95"):
        fit("yield-per-recruit", {"sizes": biology.true_curves().take(np.arange(40))})


def test_selectivity_is_level_past_the_data_and_swapped_columns_fail(random):
    survey = biology.trap_survey(random)
    curve = [row["selectivity"] for row in fit("trap-selectivity", {"survey": survey}).table("curve").rows]
    assert curve == sorted(curve)
    assert curve[-1] == curve[40] > 0.95
    swapped = changed(
        survey, commercial_per_trap=survey["unvented_per_trap"], unvented_per_trap=survey["commercial_per_trap"]
    )
    assert failures(fit("trap-selectivity", {"survey": swapped})) == ["shape"]


def test_a_few_wrong_weights_barely_move_the_curve(random):
    rows = biology.weighed(random)
    wrong = changed(rows, weight_g=rows["weight_g"] * np.where(np.arange(len(rows)) % 40 == 0, 10, 1))
    assert fit("length-weight", {"weights": wrong})["male_83_g"].estimate == pytest.approx(490, rel=0.02)


def test_maturity_weights_sites_equally_and_shows_the_papers_figures():
    from scipy import special

    length_mm, half_mm = np.tile(np.arange(50, 100), 2), np.repeat([70, 80], 50)
    examined = np.repeat([1e6, 1e4], 50)
    mature = (examined * special.ndtr((length_mm - half_mm) / 6)).round()
    females = Rows.of(site=half_mm.astype(str), length_mm=length_mm, examined=examined, mature=mature)
    found = fit("maturity", {"females": females})
    assert found["half_mature_mm"].estimate == pytest.approx(75, abs=0.02)
    assert found["ovigerous_83"].estimate == pytest.approx(special.ndtr([13 / 6, 3 / 6]).mean() / 2, abs=1e-3)
    published = {row["length_mm"]: row["published"] for row in found.table("published").rows}
    assert published == {60: 0.025, 73: 0.5, 96: 1}


def test_maturity_refuses_impossible_counts_and_fails_without_overlap(random):
    females = biology.dissected(random)
    with pytest.raises(pafdash.InputError, match=r"Line 2, column “mature”"):
        fit("maturity", {"females": changed(females, mature=females["examined"] + 1)})
    sharp = changed(females, mature=females["examined"] * (females["length_mm"] > 75))
    assert failures(fit("maturity", {"females": sharp})) == ["converged"]


def test_traps_that_were_never_fished_alike_cannot_be_compared(random):
    hauls = biology.trap_experiment(random)
    assert failures(fit("trap-comparison", {"hauls": changed(hauls, site=hauls["trap"])})) == ["enough_data"]
    deeper = changed(hauls, depth_m=hauls["depth_m"] + 30 * (hauls["trap"] == "large"))
    assert failures(fit("trap-comparison", {"hauls": deeper})) == ["overlap"]


@pytest.mark.parametrize(
    "name",
    [
        "trap-selectivity",
        "length-weight",
        "adjusted-landings",
        "proportion-ovigerous",
        "ovigerous-size",
        "trap-comparison",
    ],
)
def test_a_smooth_that_does_not_converge_fails_its_check_in_silence(name, random, monkeypatch, capsys):
    monkeypatch.setattr(reml, "_MOST_STEPS", 0)
    assert failures(fit(name, ESTIMATORS[name].simulate(random).tables)) == ["converged"]
    assert not capsys.readouterr().out
