import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pafdash
from pafdash.estimators.production.forecasts import Posterior, project, stochastic_reference_points
from pafdash.estimators.production.index_method import fishing_effect
from tests.support import example_frames, reference_file

JAGS = {
    "gulf": (0.92, 18800, 0.038, 4400),
    "standardised": (0.95, 18200, 0.033, 4300),
    "survey": (0.99, 15900, 0.020, 4000),
}
SERIES = example_frames("schaefer")["series"]


def schaefer(series, **settings):
    return pafdash.estimate("schaefer", data={"series": series}, settings=settings)


@pytest.mark.parametrize("index", JAGS)
def test_shrimp_medians_are_within_five_percent_of_jags(index):
    found = pafdash.estimate("schaefer", settings={"index": index})
    assert [found["values"][name] for name in ("r", "k", "q", "msy")] == pytest.approx(JAGS[index], rel=0.05)
    assert found["published"]["Table 16: survey"]["r"] == 1.62
    assert "does not clearly fall after heavier fishing" in found["warnings"][0]
    assert "rejects this model" in found["notes"][-1]


@pytest.mark.reference
def test_albacore_matches_meyer_and_millar():
    def ninety(log_mean, precision):
        return stats.lognorm(precision**-0.5, scale=np.exp(log_mean)).interval(0.9)

    priors = dict(
        zip(
            ("r_lower", "r_upper", "k_lower", "k_upper"),
            (*ninety(-1.38, 3.845), *ninety(5.042905, 3.7603664)),
            strict=True,
        )
    )
    priors |= {
        "process_shape": 3.785518,
        "process_scale": 0.010223,
        "observation_shape": 1.708603,
        "observation_scale": 0.008613854,
    }
    found = schaefer(reference_file("estimators/SouthAtlanticAlbacore.csv"), **priors)
    means = {row["parameter"]: row["mean"] for row in found["tables"]["posterior"]}
    assert means == pytest.approx({"r": 0.293, "k": 279.8, "q": 0.2389, "msy": 19.26}, rel=0.05)
    assert found["tables"]["projections"][0]["biomass"] == pytest.approx(
        83.97, rel=0.1
    )  # 1990: a median against a mean


def test_a_users_series_gets_weak_priors_that_follow_its_units():
    tonnes, kilograms = schaefer(SERIES), schaefer(SERIES.assign(catch=1000 * SERIES.catch, index=SERIES["index"] / 7))
    assert tonnes["settings"]["priors"] == "weak"
    assert "log-uniform" in tonnes["notes"][1]
    assert kilograms["values"]["msy"] == pytest.approx(1000 * tonnes["values"]["msy"], rel=0.03)


def test_a_list_of_three_digit_catches_is_not_read_as_thousands():
    assert schaefer(SERIES, catches=[4, 500])["settings"]["catches"] in ([4, 500], (4, 500))


def test_with_the_papers_priors_it_starts_at_the_first_year_with_an_index():
    late = schaefer(pd.concat([pd.DataFrame({"year": [1992], "catch": [1850]}), SERIES]), priors="paper")
    assert late["values"] == schaefer(SERIES, priors="paper")["values"]
    assert "starts in 1993" in " ".join(late["warnings"])


def test_a_repeated_or_missing_year_is_named():
    with pytest.raises(pafdash.InputError, match="Line 24, column “year”: 2014 is given twice"):
        schaefer(pd.concat([SERIES, SERIES.tail(1)]))
    with pytest.raises(pafdash.InputError, match="missing: 2000–2001"):
        schaefer(SERIES.query("year not in (2000, 2001)"))


def test_runs_that_disagree_fail_the_fit(monkeypatch):
    from pafdash.estimators.production import schaefer as module

    real, shifts = module.sample, iter((0, 0.5))

    def shifted(*arguments):
        found = real(*arguments)
        found.parameters[1] += next(shifts)
        return found

    monkeypatch.setattr(module, "sample", shifted)
    assert [check["ok"] for check in pafdash.estimate("schaefer")["checks"]] == [True, False]


def test_stochastic_reference_points_match_a_long_simulation():
    r, variance, random = 0.6, 0.02, np.random.default_rng(1)
    msy, bmsy, fmsy = stochastic_reference_points(np.array(r), np.array(1), np.array(variance))
    biomass = np.full(100_000, 0.5)
    for _ in range(80):
        biomass = np.maximum(biomass * (1 + r * (1 - biomass) - fmsy), 0) * random.lognormal(
            -variance / 2, variance**0.5, len(biomass)
        )
    assert (biomass.mean(), fmsy * biomass.mean()) == pytest.approx((bmsy, msy), rel=0.004)


def test_a_projection_by_hand():
    one = np.ones(3)
    posterior = Posterior(0.4 * one, 1000 * one, one, 0 * one, one, np.array([0.5 * one]))
    rows = project(posterior, 50, [200], range(2015, 2017), np.random.default_rng(1))[0].rows
    assert [(row["biomass"], row["chance_below_bmsy"]) for row in rows] == [
        pytest.approx((550, 0)),
        pytest.approx((449, 1)),
    ]


def test_the_index_method_sees_fishing_where_it_does_drive_the_stock():
    rates = np.random.default_rng(1).uniform(0.05, 0.4, 25)
    index = np.cumprod(np.append(100, 1.25 * (1 - rates[:-1])))
    effect = fishing_effect(rates * index, index)
    assert (effect.slope.upper < 0, effect.warnings) == (True, ())
