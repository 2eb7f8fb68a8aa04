"""The lobster models against mgcv and glm on the same data. `lobster_models.py` says how the answers were made."""

import json

import numpy as np
import pytest

from pafdash.estimators.nl_lobster.maturity import fit_ogive
from pafdash.estimators.nl_lobster.ratio_models import shared_curve, yearly_curves
from pafdash.estimators.nl_lobster.regional import Groups
from pafdash.estimators.nl_lobster.smooth import fit_smooth
from pafdash.estimators.registry import ESTIMATORS
from tests.estimators.lobster_models import ANSWERS, model_data, weekly_models, world

R = {name: np.array(answer) for name, answer in json.loads(ANSWERS.read_text(encoding="utf-8")).items()}


def column(estimator, table, name, **settings):
    return np.array([row[name] for row in ESTIMATORS[estimator].fit(world().tables, settings).table(table).rows])


def test_selectivity():
    """Under 60 mm, where a trap retains about 1%, the two differ by 3% of that."""
    length_mm, ratio = model_data()["selectivity"].columns.values()
    fitted = fit_smooth("binomial", [length_mm], ratio, [{0: 3}]).predict(length_mm)[0]
    assert fitted == pytest.approx(R["selectivity"], abs=0.002)
    assert fitted[length_mm > 60] == pytest.approx(R["selectivity"][length_mm > 60], rel=0.03)


def test_weights_against_the_papers_scaled_t():
    """The few lobster under 62 mm are where a curve in length and one in log length part."""
    rows = model_data()["weights"]
    male_g, female_g = (column("length-weight", "curve", name) for name in ("male_g", "female_g"))
    place, sampled = (rows["length_mm"] - 50).astype(int), rows["length_mm"] >= 62
    fitted = np.where(rows["sex"] == "male", male_g[place], female_g[place])
    assert sampled.mean() > 0.95
    assert fitted[sampled] == pytest.approx(R["weights"][sampled], rel=0.03)


@pytest.mark.parametrize(("place", "name"), list(enumerate(["trips", "fishing", "sale_with_levels"])))
def test_weekly_models_in_nine_weeks_of_ten_and_over_every_season(place, name):
    seen = weekly_models().seen[place]
    fitted, seasons = weekly_models().smooths[place].predict(seen.year, seen.week)[0], Groups.by(seen.year)
    assert np.quantile(abs(fitted / R[name] - 1), 0.9) < 0.03
    assert seasons.sum(fitted * seen.weight) == pytest.approx(seasons.sum(R[name] * seen.weight), rel=0.02)


def test_sales_as_equation_10_prints_them():
    seen = weekly_models().seen[2]
    assert np.quantile(abs(seen.fit("gamma").predict(seen.year, seen.week)[0] / R["sale"] - 1), 0.9) < 0.03


def test_proportion_ovigerous():
    fitted, sampled = column("proportion-ovigerous", "curves", "estimate"), model_data()["ovigerous"]["females"] >= 30
    assert fitted[sampled] == pytest.approx(R["ovigerous"][sampled], rel=0.01)
    assert fitted == pytest.approx(R["ovigerous"], abs=0.02)


def test_ovigerous_size_with_the_papers_knots():
    year, month, mean_mm, females, _ = model_data()["sizes"].columns.values()
    fitted = fit_smooth("normal", [year, month], mean_mm, [{0: 3, 1: 4}], females).predict(year, month)[0]
    assert fitted == pytest.approx(R["sizes"], abs=0.25)


def test_trap_comparison_against_the_papers_tweedie():
    ratio = ESTIMATORS["trap-comparison"].fit(world().tables)["catch_ratio"]
    assert ratio.estimate == pytest.approx(R["catch_ratio"], rel=0.01)
    assert np.log(ratio.upper / ratio.estimate) / 1.96 == pytest.approx(R["catch_ratio_error"], rel=0.05)
    assert column("trap-comparison", "sites", "fitted") == pytest.approx(R["hauls"], rel=0.01)


def test_an_ogive():
    ogive = fit_ogive(model_data()["females"])
    assert ogive.coefficients == pytest.approx(R["ogive"], rel=1e-4)
    assert np.sqrt(np.diag(ogive.covariance)) == pytest.approx(R["ogive_errors"], rel=1e-3)


def test_change_in_ratio_as_equation_12_prints_it():
    found = shared_curve(model_data()["periods"])
    assert 1 - np.exp(-found.depletion) == pytest.approx(R["exploitation"], rel=1e-3)
    assert found.margin / found.model.t_95 == pytest.approx(R["depletion_error"], rel=0.01)


def test_change_in_ratio_with_yearly_rates():
    found = yearly_curves(model_data()["periods"])
    assert found.depletion == pytest.approx(R["yearly_depletion"], rel=0.005)
    assert found.margin / found.model.t_95 == pytest.approx(R["yearly_error"], rel=0.01)
