"""Prints the `[[outlook.fits]]` of `data/ess-shrimp/stock.toml`: a Schaefer model on the survey's own scale.

The paper's model puts K at half of what the survey finds, so nothing can be projected from it. This one takes the
survey biomass of 1995 to 2014 as the stock itself (q = 1), with the estimator's weak priors.
"""

from textwrap import fill

import numpy as np

from pafdash.advice.catalogue import load_catalogue
from pafdash.estimators.contract import Array
from pafdash.estimators.production.model import ProductionModel
from pafdash.estimators.production.priors import priors_for
from pafdash.estimators.production.sampler import sample
from pafdash.estimators.production.schaefer import SCHAEFER

YEARS = range(1995, 2015)
DRAWS = 200


class SurveyIsBiomass(ProductionModel):
    """ln qK is ln K. The sampler's own third parameter is left as a standard normal, which nothing reads."""

    def log_prior(self, parameters: Array) -> Array:
        others = -0.5 * (parameters[2:] ** 2).sum(axis=0)
        density: Array = self.priors.r.log_density(parameters[0]) + self.priors.k.log_density(parameters[1]) + others
        return density

    def weigh(self, parameters: Array, noise: Array) -> tuple[Array, Array]:
        return super().weigh(parameters[[0, 1, 1, 3, 4]], noise)

    def first_guess(self) -> tuple[Array, Array]:
        centre, spread = super().first_guess()
        centre[2] = 0
        spread[2] = 1.2
        return centre, spread


def posterior_draws() -> dict[str, Array]:
    series = load_catalogue().stock("ess-shrimp").default_unit.series
    biomass_t = np.array([series["biomass"].at(year) for year in YEARS])
    # As in the outlook, a survey is followed by the next year's fishery. Nothing reads the last year's catch.
    catch_t = np.array([series["catch"].at(year) for year in (*YEARS[1:], YEARS[-1])])
    model = SurveyIsBiomass(catch_t, np.log(biomass_t), priors_for(SCHAEFER.defaults, catch_t, biomass_t))
    random = np.random.default_rng(2014)
    found = sample(model, 4000, 12, random, lambda _done: None)
    assert found.reached
    kept = random.choice(found.states.shape[1], DRAWS, replace=False)
    parameters = found.parameters[:, kept]
    k_t = np.exp(parameters[1])
    return {
        "r": np.exp(parameters[0]),
        "k_t": k_t,
        "biomass_t": k_t * np.exp(found.states[-1, kept]),
        "process_sd": np.sqrt(model.variances(parameters)[0]),
    }


if __name__ == "__main__":
    print(f"[[outlook.fits]]\nyear = {YEARS[-1]}")
    for name, values in posterior_draws().items():
        listed = " ".join(f"{float(f'{value:.3g}'):g}," for value in values)
        print(f"{name} = [\n{fill(listed, 120, initial_indent='    ', subsequent_indent='    ')}\n]")
