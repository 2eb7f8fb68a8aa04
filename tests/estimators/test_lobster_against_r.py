"""The lobster models against mgcv and glm on the same data. `lobster_models.py` says how the answers were made."""

import json

import numpy as np
import pytest

from pafdash.estimators.mixed import Smooth
from pafdash.estimators.nl_lobster.maturity import fit_ogive
from pafdash.estimators.nl_lobster.ovigerous_size import fit_months
from pafdash.estimators.nl_lobster.ratio_models import shared_curve, yearly_curves
from pafdash.estimators.nl_lobster.regional import fit_shares
from pafdash.estimators.registry import ESTIMATORS
from tests.estimators.lobster_models import ANSWERS, model_data, weekly_models, world

R = {name: np.array(answer) for name, answer in json.loads(ANSWERS.read_text(encoding="utf-8")).items()}


def column(estimator, table, name, **settings):
    return np.array([row[name] for row in ESTIMATORS[estimator].fit(world().tables, settings).table(table).rows])


def test_selectivity():
    rows = model_data()["selectivity"]
    assert fit_shares(rows["ratio"], rows, Smooth("length_mm", 3)).fitted == pytest.approx(R["selectivity"], rel=0.003)


def test_weights_against_the_papers_scaled_t():
    rows = model_data()["weights"]
    male_g, female_g = (column("length-weight", "curve", name, curve="paper") for name in ("male_g", "female_g"))
    place = (rows["length_mm"] - 50).astype(int)
    fitted = np.where(rows["sex"] == "male", male_g[place], female_g[place])
    assert fitted == pytest.approx(R["weights"], rel=0.02)


@pytest.mark.parametrize(("place", "name"), list(enumerate(["trips", "fishing", "sale_with_levels"])))
def test_weekly_models_in_every_week(place, name):
    assert weekly_models().models[place].fitted == pytest.approx(R[name], rel=0.007)


def test_sales_as_equation_10_prints_them():
    assert weekly_models(yearly_levels=False).sale_t.fitted == pytest.approx(R["sale"], rel=0.007)


def test_proportion_ovigerous():
    assert column("proportion-ovigerous", "curves", "estimate") == pytest.approx(R["ovigerous"], rel=0.002)


def test_ovigerous_size_with_the_papers_knots():
    assert fit_months(model_data()["sizes"], year_knots=3).fitted == pytest.approx(R["sizes"], abs=0.002)


def test_trap_comparison_against_the_papers_tweedie():
    ratio = ESTIMATORS["trap-comparison"].fit(world().tables)["catch_ratio"]
    assert ratio.estimate == pytest.approx(R["catch_ratio"], rel=0.001)
    assert np.log(ratio.upper / ratio.estimate) / 1.96 == pytest.approx(R["catch_ratio_error"], rel=0.05)
    assert column("trap-comparison", "sites", "fitted") == pytest.approx(R["hauls"], rel=0.001)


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
