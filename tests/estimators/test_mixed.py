"""The REML solver, against lme4, mgcv and closed forms."""

import json

import numpy as np
import pytest

from pafdash.estimators import mixed
from pafdash.estimators.mixed import Factor, Linear, Random, Smooth, Tensor, fit_mixed
from pafdash.estimators.mixed.design import ModelMatrix, lay_out
from pafdash.estimators.mixed.reml import Problem
from tests.support import FIXTURES

PEERS = json.loads((FIXTURES / "mixed_models.json").read_text())
DATA = {name: np.array(values) for name, values in PEERS["data"].items()}
FIRST = {name: values[:25] for name, values in DATA.items()}
SLOPES = [Linear("x"), Factor("f"), Random("g"), Random("g", "x")]
LME4 = {
    "slopes": ("normal", SLOPES, {"weights": DATA["w"], "offset": DATA["o"]}),
    "crossed": ("normal", [Linear("x"), Random("h"), Random("g"), Random("g", "x")], {}),
    "likelihood": ("normal", [Linear("x"), Random("g")], {"reml": False}),
    "few": ("normal", [Linear("x"), Linear("o"), Random("g"), Random("g", "x"), Random("g", "o")], {}),
    "binomial": ("share", SLOPES, {"family": mixed.BINOMIAL, "weights": DATA["w"], "reml": False}),
    "sparse": ("seen", [Linear("x"), Random("g")], {"family": mixed.BINOMIAL, "weights": 2, "reml": False}),
}
MGCV = {
    "sparse_smooth": ("seen", [Smooth("x", 5), Random("g")], {"family": mixed.BINOMIAL, "weights": 2}),
    "smooth": ("wavy", [Factor("f"), Smooth("x"), Smooth("z", 5)], {}),
    "stiff": ("wavy", [Smooth("x", 3, sp=0.5), Random("g")], {}),
    "te": ("wavy", [Tensor("x", "z", (6, 4))], {}),
    "quasi_poisson": (
        "count",
        [Smooth("x"), Smooth("z"), Tensor("x", "z", interaction_only=True), Random("g")],
        {"family": mixed.QUASI_POISSON, "offset": DATA["o"]},
    ),
    "quasi_binomial": ("loose", [Smooth("x", 5), Random("g")], {"family": mixed.QUASI_BINOMIAL, "weights": DATA["w"]}),
    "gamma": ("positive", [Tensor("x", "z"), Random("g")], {"family": mixed.GAMMA}),
    "gaussian_log": ("positive", [Factor("f"), Smooth("x", 3)], {"family": mixed.GAUSSIAN_LOG}),
    "tweedie": ("patchy", [Smooth("x", 5), Smooth("z", 5)], {"family": mixed.tweedie(1.5)}),
}


@pytest.mark.parametrize("case", LME4)
def test_it_matches_lme4(case):
    (response, terms, options), peer = LME4[case], PEERS["answers"][case]
    data = {name: values[DATA["g"] <= 5] for name, values in DATA.items()} if case == "few" else DATA
    model = fit_mixed(data[response], data, terms, **options)
    assert model.converged
    assert list(model.coefficients.values()) == pytest.approx(peer["coefficients"], rel=0.01)
    assert list(model.errors.values()) == pytest.approx(peer["errors"], rel=0.05 if case == "sparse" else 0.02)
    assert np.sqrt(sorted(model.variances.values())) == pytest.approx(peer["deviations"], rel=0.01, abs=1e-4)
    assert model.scale == pytest.approx(peer["scale"], rel=0.001)
    assert model.fitted[:25] == pytest.approx(peer["fitted"], rel=0.01)


@pytest.mark.parametrize("case", MGCV)
def test_it_matches_mgcv(case):
    (response, terms, options), peer = MGCV[case], PEERS["answers"][case]
    model = fit_mixed(DATA[response], DATA, terms, **options)
    found, exact = model.predict(FIRST), "family" not in options
    assert model.converged
    assert found.estimate == pytest.approx(peer["estimate"], abs=1e-4 if exact else 0.01)
    assert found.error == pytest.approx(peer["error"], rel=0.001 if exact else 0.05)
    assert model.edf == pytest.approx(peer["edf"], rel=0.001 if exact else 0.03)


def test_the_laplace_quasi_binomial_is_gams():
    (response, terms, _), peer = MGCV["quasi_binomial"], PEERS["answers"]["quasi_binomial"]
    found = fit_mixed(DATA[response], DATA, terms, mixed.LAPLACE_QUASI_BINOMIAL, DATA["w"]).predict(FIRST)
    assert found.estimate == pytest.approx(peer["estimate"], abs=1e-4)
    assert found.error == pytest.approx(peer["error"], rel=0.01)


def test_a_balanced_design_gives_the_analysis_of_variance():
    random, group = np.random.default_rng(0), np.repeat(np.arange(6), 8)
    response = random.normal(0, 2, 6)[group] + random.normal(0, 1, 48)
    means = response.reshape(6, 8).mean(axis=1)
    within, between = ((response - means[group]) ** 2).sum() / 42, 8 * means.var(ddof=1)
    model = fit_mixed(response, {"g": group}, [Random("g")])
    assert (model.scale, model.variances["g"]) == pytest.approx((within, (between - within) / 8), rel=1e-4)
    stranger = model.predict({"g": [99, 99, 100]})
    shared = between / 48 + np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]]) * (between - within) / 8
    assert stranger.estimate == pytest.approx([response.mean()] * 3)
    assert stranger.covariance == pytest.approx(shared, rel=1e-4)


def test_combinations_match_the_mixed_model_equations_written_out():
    model = fit_mixed(DATA["normal"], DATA, LME4["crossed"][1], weights=DATA["w"])
    g, h = (DATA[name][:, None] == np.unique(DATA[name]) for name in "gh")
    design = np.column_stack([np.ones(len(g)), DATA["x"], h, g, g * DATA["x"][:, None]])
    precision = np.repeat([0, *(1 / model.variances[name] for name in ("h", "g", "x|g"))], [2, 6, 20, 20])
    covariance = np.linalg.inv(design.T * DATA["w"] @ design / model.scale + np.diag(precision))
    mix = np.random.default_rng(0).normal(size=(3, len(g)))
    for without, rows in [((), mix @ design), (("g", "x|g"), mix @ design * (np.arange(48) < 8))]:
        found = model.predict(DATA, without).combine(mix)
        assert found.estimate == pytest.approx(
            rows @ covariance @ design.T @ (DATA["w"] * DATA["normal"]) / model.scale
        )
        assert found.covariance == pytest.approx(rows @ covariance @ rows.T)
        assert found.error**2 == pytest.approx(np.diag(found.covariance))


@pytest.mark.parametrize("seed", range(25))
def test_tiny_problems_converge_whatever_the_units(seed):
    random, group = np.random.default_rng(seed), np.repeat(np.arange(5), 6)
    x, year = random.uniform(1, 2, 30), random.integers(20, size=30)
    response = (
        x + random.normal(0, seed % 3, 5)[group] + random.normal(0, seed % 2, 5)[group] * x + random.normal(size=30)
    )
    terms = [Linear("x"), Linear("year"), Random("g"), Random("g", "x")]
    plain = fit_mixed(response, {"g": group, "x": x, "year": year}, terms)
    scaled = fit_mixed(1e9 + 1e5 * response, {"g": group, "x": 1e7 * x, "year": 2000 + year}, terms, weights=1e-6)
    assert plain.converged and scaled.converged
    assert (scaled.fitted - 1e9) / 1e5 == pytest.approx(plain.fitted, abs=1e-3)
    assert scaled.errors["x"] * 100 == pytest.approx(plain.errors["x"], rel=1e-3)


def test_what_the_data_do_not_show_is_shrunk_away_and_said():
    x, group = np.tile(np.arange(10.0), 4), np.repeat(np.arange(4), 10)
    model = fit_mixed(2 * x + (-1.0) ** (x + group), {"x": x, "g": group}, [Smooth("x"), Random("g")])
    assert model.converged
    assert (model.flat, model.variances) == (("s(x)", "g"), {"g": 0})
    assert model.edf == pytest.approx(2, abs=0.01)


def test_confounded_effects_are_unknown_and_the_rest_still_right():
    data = DATA | {"twice": 2 * DATA["x"], "still": np.full(240, 0.1)}
    model = fit_mixed(DATA["normal"], data, [Linear("twice"), Linear("still"), *SLOPES])
    plain = fit_mixed(DATA["normal"], data, SLOPES)
    assert plain.identifiable and not model.identifiable
    assert np.isnan([model.coefficients[name] for name in ("x", "twice", "still")]).all()
    assert model.errors["f=b"] == pytest.approx(plain.errors["f=b"], rel=1e-4)
    assert model.predict(data).estimate == pytest.approx(plain.fitted, rel=1e-4)
    assert np.isnan(plain.predict({"x": [1, 1], "f": ["b", "new"], "g": [1, 1]}).estimate).tolist() == [False, True]


@pytest.mark.parametrize("distinct", [1, 2, 3])
def test_smooths_shrink_to_the_values_that_they_have(distinct):
    data = DATA | {"z": DATA["z"] % distinct}
    model = fit_mixed(DATA["count"], data, MGCV["quasi_poisson"][1], mixed.QUASI_POISSON)
    assert model.converged and model.identifiable
    assert model.term_edf["s(z)"] <= distinct - 1 + 1e-9
    assert model.fitted.sum() == pytest.approx(DATA["count"].sum())


@pytest.mark.parametrize("family", [mixed.GAUSSIAN, mixed.QUASI_POISSON, mixed.GAMMA, mixed.LAPLACE_QUASI_BINOMIAL])
def test_a_smooth_with_more_coefficients_than_rows_still_finds_a_plane(family):
    year, week = np.random.default_rng(3).uniform(0, 1, (2, 25))
    model = fit_mixed(family.mean(1 + year - 2 * week), {"y": year, "w": week}, [Tensor("y", "w", 8)], family)
    assert model.converged
    assert model.predict({"y": [0.5], "w": [0.25]}).estimate == pytest.approx([1], rel=1e-3)


@pytest.mark.parametrize(("scale", "restricted"), [(None, True), (None, False), (0.5, True), (0.5, False)])
def test_the_criterions_derivatives_match_finite_differences(scale, restricted):
    layout = lay_out([Tensor("x", "z"), Random("h"), Random("g"), Random("g", "x")], DATA)
    products = ModelMatrix.of(layout, DATA, 240).products(DATA["wavy"], DATA["w"].astype(float))
    skew = np.random.default_rng(0).normal(0, 1 if scale else 0, len(products.totals))
    problem = Problem(layout, products, np.flatnonzero(~layout.penalised), scale, restricted, skew)
    at = problem.solve(problem.balance)
    for nudge, slope, curvatures in zip(1e-4 * np.eye(5), at.gradient, problem.hessian(at), strict=True):
        above, below = problem.solve(at.log_sp + nudge), problem.solve(at.log_sp - nudge)
        assert slope == pytest.approx((above.criterion - below.criterion) / 2e-4, abs=1e-5)
        assert curvatures == pytest.approx((above.gradient - below.gradient) / 2e-4, abs=1e-5)


def test_a_fit_with_no_finite_answer_fails_its_check_and_missing_values_are_refused():
    separated = fit_mixed(DATA["x"] > 2, DATA, [Linear("x"), Random("g")], mixed.BINOMIAL)
    assert not mixed.convergence(separated).ok
    with pytest.raises(ValueError, match="finite"):
        fit_mixed(np.where(DATA["x"] > 2, np.nan, 1), DATA, SLOPES)
