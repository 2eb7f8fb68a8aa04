"""Simulated fisheries with ordinary kinds of mess, written from the papers and without sight of the estimators.

    fishery = crab_fishery(1, "staggered_openings", "lengthening_soaks")
    result = pafdash.estimate("crab-biomass", data=fishery.data("crab-biomass"))
    result["values"]["biomass_t_3k"] / fishery.truth["biomass_t_3k"]

They import nothing from pafdash. Keep it so, and never change one to suit an estimator.
"""

from tests.fisheries.clutches import CLUTCH_MESS, clutch_survey
from tests.fisheries.crab import CRAB_MESS, crab_fishery
from tests.fisheries.fishery import Fishery
from tests.fisheries.lobster import LOBSTER_MESS, lobster_fishery
from tests.fisheries.shrimp import SHRIMP_MESS, shrimp_fishery

__all__ = [
    "CLUTCH_MESS",
    "CRAB_MESS",
    "LOBSTER_MESS",
    "SHRIMP_MESS",
    "Fishery",
    "clutch_survey",
    "crab_fishery",
    "lobster_fishery",
    "shrimp_fishery",
]
