"""One simulation for each estimator."""

from numpy.random import Generator

from pafdash.assessment.nl_crab import set_simulations, yearly_simulations
from pafdash.assessment.nl_crab.fishery import fishery
from pafdash.assessment.truth import Simulated
from pafdash.estimators.nl_crab.yearly import lagged, two_year_mean


def clutches(random: Generator) -> Simulated:
    made = fishery(random, sets_a_year=1)
    share = two_year_mean(made.egg_clutch)[:, -1]
    return Simulated({"clutches": made.tables["clutches"]}, {"egg_clutch_2hj": share[0], "egg_clutch_3ps": share[-1]})


def seasons(random: Generator) -> Simulated:
    made = fishery(random, ("3k", "3ps"), year_count=10, sets_a_year=200)
    biomass_t = made.truth.biomass_t
    truth = {"depletion_t_3k": biomass_t[0, -2], "depletion_t_3ps": biomass_t[1, -2], "biomass_t_3k": biomass_t[0, -1]}
    return Simulated({name: made.tables[name] for name in ("logbook", "landings", "surveys", "observed")}, truth)


def recruits(random: Generator) -> Simulated:
    made = fishery(random, ("2hj", "3k", "3lno", "3ps"), sets_a_year=1)
    ratio = two_year_mean(made.truth.recruits_t[:, 1:]) / lagged(two_year_mean(made.truth.prerecruits_t))
    return Simulated({"surveys": made.tables["surveys"]}, {"index_3k": ratio[1, -1]})


SIMULATIONS = {
    **set_simulations.SIMULATIONS,
    "egg-clutch": clutches,
    "crab-biomass": seasons,
    "crab-saturation": yearly_simulations.saturation,
    "crab-cpue-forecast": yearly_simulations.cpue_forecast,
    "crab-discard-forecast": yearly_simulations.discard_forecast,
    "recruits-per-prerecruit": recruits,
    "crab-references": yearly_simulations.references,
    "exploitation-breaks": yearly_simulations.breaks,
    "nao-regressions": yearly_simulations.climate_and_fishing,
}
