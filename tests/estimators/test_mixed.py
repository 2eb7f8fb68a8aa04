"""The REML solver, against lme4, mgcv and closed forms."""

import json

import numpy as np
import pytest

from pafdash.estimators import mixed
from pafdash.estimators.mixed import Factor, Linear, Random, Smooth, Tensor, fit_mixed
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
}
MGCV = {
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
    assert list(model.errors.values()) == pytest.approx(peer["errors"], rel=0.02)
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
