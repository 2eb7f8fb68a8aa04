import json
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.assessment import offered, trends
from pafdash.assessment.trends import trend_request, why_no_trend
from pafdash.estimators.contract import Rows
from pafdash.estimators.trend import INDICATOR_TREND, NO_PYGAM
from pafdash.locale import translator
from tests.support import FIXTURES, NL_CRAB, SHRIMP, shrimp_indicators

needs_pygam = pytest.mark.skipif(sys.version_info >= (3, 15), reason="pyGAM does not install on this Python.")
MGCV = dict(list(pd.read_csv(FIXTURES / "trend.csv").groupby("series")))
YEARS = np.arange(2000, 2020)
WAVE = 5 + np.sin(YEARS / 2) + np.random.default_rng(0).normal(0, 0.2, len(YEARS))
english = translator("en")


def fit_of(years, values):
    return INDICATOR_TREND.fit({"series": Rows.of(year=list(years), value=list(values))})


def trend_of(years, values):
    return pd.DataFrame(fit_of(years, values).table("trend").rows)


def shrimp_series(name):
    return load_catalogue().stock(SHRIMP).default_unit.series[name]


@needs_pygam
@pytest.mark.parametrize("name", MGCV)
def test_the_smooth_and_its_band_agree_with_mgcv(name):
    series = shrimp_indicators()[name]
    ours = trend_of(series, series.values())
    theirs = MGCV[name].reset_index()
    assert ours.year.tolist() == theirs.year.tolist()
    # Our penalty comes from a grid, so it can be an eighth of a decade from mgcv's.
    assert ((ours.estimate - theirs.estimate).abs() / theirs.margin).max() < 0.12
    np.testing.assert_allclose(ours.estimate_upper - ours.estimate, theirs.margin, rtol=0.04)
    np.testing.assert_allclose(ours.estimate - ours.estimate_lower, theirs.margin, rtol=0.04)
    if name != "evenness":  # for which REML prefers a far smoother curve than GCV does, in mgcv too
        assert ((ours.estimate - theirs.usual).abs() / theirs.usual_se).max() < 1


@needs_pygam
def test_the_band_covers_a_simulated_truth():
    random = np.random.default_rng(0)
    years = np.delete(np.arange(1995, 2025), [7, 8, 20])
    covered = []
    for phase in np.linspace(0, 2 * np.pi, 60):  # one series’ coverage has an SD of 0.1, so it takes many
        trend = trend_of(years, np.sin(years / 4 + phase) + random.normal(0, 0.35, len(years)))
        covered += np.sin(trend.year / 4 + phase).between(trend.estimate_lower, trend.estimate_upper).tolist()
    assert 0.9 < np.mean(covered) < 0.99


@needs_pygam
@pytest.mark.parametrize(("factor", "shift"), [(1e-12, 0), (1e13, 0), (-1, 0), (1, 1e7)])
def test_the_unit_makes_no_difference(factor, shift):
    plain = trend_of(YEARS, WAVE)
    other = trend_of(YEARS, WAVE * factor + shift)
    np.testing.assert_allclose((other.estimate - shift) / factor, plain.estimate, rtol=1e-5)
    margin = (other.estimate_upper - other.estimate) / abs(factor)
    np.testing.assert_allclose(margin, plain.estimate_upper - plain.estimate, rtol=1e-5)


@needs_pygam
def test_a_straight_line_of_eight_years_is_given_back_quietly(capsys):
    fit = fit_of(YEARS[:8], 3.0 * np.arange(1, 9))
    np.testing.assert_allclose(fit.table("trend").column("estimate"), 3.0 * np.arange(1, 9), atol=1e-4)
    assert (fit.ok, fit.warnings, tuple(capsys.readouterr())) == (True, (), ("", ""))


@needs_pygam
def test_the_band_widens_over_a_gap_and_a_long_one_is_warned_of():
    gap = np.isin(YEARS, range(2006, 2014))
    fit = fit_of(YEARS, np.where(gap, np.nan, WAVE))
    width = fit.table("trend").column("estimate_upper") - fit.table("trend").column("estimate_lower")
    assert width[gap].max() > 1.5 * np.median(width[~gap])
    assert any("no value between 2005 and 2014" in english(warning) for warning in fit.warnings)


@needs_pygam
def test_a_band_below_zero_is_warned_of_only_where_no_value_is():
    rare = np.array([0, 0, 1, 0, 0, 3, 9, 14, 11, 20.0])
    for values, warned in ((rare, True), (rare - 5, False), (rare + 50, False)):
        assert any("below zero" in english(warning) for warning in fit_of(YEARS[:10], values).warnings) == warned


@needs_pygam
@pytest.mark.parametrize(
    ("values", "check"), [(WAVE[:7], "enough_data"), ([np.nan] * 10, "enough_data"), ([4.2] * 10, "variation")]
)
def test_a_short_or_constant_series_fails_a_named_check(values, check):
    fit = fit_of(YEARS[: len(values)], values)
    assert [each.name for each in fit.checks if not each.ok] == [check]


@needs_pygam
def test_a_stocks_series_becomes_a_request_with_its_provenance():
    series = shrimp_series("gulf_cpue").during((1982, 2014))
    request = trend_request(series)
    assert (why_no_trend(series), request.provenance, request.cautions) == (None, "recomputed", [])
    estimate = request.run(lambda _done: None).table("trend").column("estimate")
    np.testing.assert_allclose(estimate, MGCV["gulf_cpue"].estimate, rtol=0.04)
    assert trend_request(load_catalogue().stock(NL_CRAB).demo.units["3k"].series["cpue"]).provenance == "simulated"
    for window, count in (((2010, 2014), 5), ((1900, 1901), 0)):
        assert english(why_no_trend(series.during(window))) == f"Years with a value: {count}. A trend takes 8."


def test_without_pygam_one_line_says_why(run, monkeypatch):
    missing = replace(INDICATOR_TREND, unavailable=NO_PYGAM)
    monkeypatch.setitem(offered.ESTIMATORS, missing.name, missing)
    monkeypatch.setattr(trends, "INDICATOR_TREND", missing)
    reason = english(NO_PYGAM)

    status, printed, errors = run("estimate indicator-trend --seed 315")
    assert (status, printed, len(errors.splitlines()), reason in errors) == (2, "", 1, True)
    assert reason in run("estimators")[1]
    listed = json.loads(run("estimators --json")[1])["estimators"]
    assert [entry["name"] for entry in listed if "unavailable" in entry] == ["indicator-trend"]
    assert why_no_trend(shrimp_series("gulf_cpue")) == NO_PYGAM
