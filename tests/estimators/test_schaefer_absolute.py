"""`schaefer` with `absolute=yes`."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pafdash

ROOT = Path(__file__).parents[2]
PACK = ROOT / "data/sgsl-crab"
CRAB = pd.read_csv(PACK / "biomass.csv").merge(pd.read_csv(PACK / "landings.csv")).query("year <= 2024")
SERIES = pd.DataFrame({"year": CRAB.year, "catch": CRAB.landings, "index": CRAB.biomass})


def absolute(series, **settings):
    return pafdash.estimate("schaefer", data={"series": series}, settings={"absolute": "yes", **settings})


def test_gulf_crab_agrees_with_jags_and_with_its_survey():
    found = absolute(SERIES, particles=3000)
    values = found["values"]
    assert found["ok"]
    for jags in pd.read_csv(ROOT / "tests/fixtures/schaefer_absolute.csv").itertuples():
        assert values[jags.name] == pytest.approx(jags.median, rel=0.03)
        limits = (values[f"{jags.name}_lower"], values[f"{jags.name}_upper"])
        assert limits == pytest.approx((jags.lower, jags.upper), rel=0.12)
    assert (values["q_lower"], values["q_upper"]) == (1, 1)
    assert values["biomass_lower"] < 51_786 < values["biomass_upper"] < 75_000


@pytest.mark.parametrize("first_depletion", [1, 0.3])
def test_a_simulated_stock_is_recovered_even_if_it_began_depleted(first_depletion):
    random = np.random.default_rng(4)
    r, k = 0.4, 20_000
    rates = np.interp(np.arange(35), [0, 12, 22, 34], [0.02, 0.05, 0.35, 0.1])
    biomass = [first_depletion * k]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k) - rate) * random.lognormal(0, 0.05))
    index = biomass * random.lognormal(0, 0.1, 35)
    values = absolute(pd.DataFrame({"year": range(1990, 2025), "catch": rates * biomass, "index": index}))["values"]
    for name, truth in {"r": r, "k": k, "msy": r * k / 4, "biomass": biomass[-1]}.items():
        assert values[f"{name}_lower"] < truth < values[f"{name}_upper"]
        assert values[name] == pytest.approx(truth, rel=0.2)


@pytest.mark.parametrize("factor", [0.001, 1000])
def test_an_index_in_another_unit_is_refused(factor):
    with pytest.raises(pafdash.InputError, match="cannot be biomass in the catch’s unit"):
        absolute(SERIES.assign(index=SERIES["index"] * factor))


def test_a_prior_on_q_is_refused_and_not_ignored():
    with pytest.raises(pafdash.InputError, match="q is 1"):
        absolute(SERIES, q_upper=0.5)
