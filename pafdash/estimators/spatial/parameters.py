"""The model's assumptions, and its fixed effects on the scale on which they are estimated."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array

WEEKS = 52
SURVEY_WEEK = 34
CATCH_SD = 0.05
STANDARD_TOW_M2 = 2700
# Densities are in kg/m². The first year's field has a mean of zero, so the unit is part of the model.
AVERAGE_DENSITY = 867e-6


@dataclass(frozen=True)
class Formulation:
    """What a fit assumes. Natural mortality is a year's, and β is 1 unless it is density dependent."""

    natural_mortality: float
    density_dependent: bool
    saturation: str = "none"
    survey_week: int = SURVEY_WEEK
    survey_sd_kg: float | None = None  # held at this, rather than estimated

    @property
    def mortality_before_survey(self) -> float:
        """Natural mortality from the start of the year to the survey."""
        return self.natural_mortality * self.survey_week / WEEKS

    @property
    def survival_after_survey(self) -> float:
        """From the survey to the start of the next year."""
        return math.exp(-self.natural_mortality * (WEEKS - self.survey_week) / WEEKS)


FORMULATIONS = {
    "m1": Formulation(0.3, False, "hockey-stick"),
    "m2": Formulation(0.3, False),
    "m3": Formulation(0.3, True),
    "m4": Formulation(0.4, True),
    "m5": Formulation(0.4, False),
}


class P(IntEnum):
    """Indices in θ, which holds β itself, artanh φ and the logarithms of the rest. Those to SIGMA_S act on seasons."""

    Q_FIRST = 0
    BETA = 1
    MU_F = 2
    SIGMA_F = 3
    SIGMA_DELTA = 4
    PHI = 5
    SIGMA_S = 6
    SIGMA_QY = 7
    TAU_D1 = 8
    THETA_D1 = 9
    TAU_D2 = 10
    THETA_D2 = 11
    TAU_Q = 12
    THETA_Q = 13


SEASON_PARAMETERS = P.SIGMA_S + 1
_SURVEY_PARAMETERS = (P.SIGMA_S, P.TAU_D1, P.THETA_D1, P.TAU_D2, P.THETA_D2)


def natural(theta: Array) -> Array:
    """The parameters in their own units, from θ."""
    values = np.exp(theta)
    values[P.BETA] = theta[P.BETA]
    values[P.PHI] = np.tanh(theta[P.PHI])
    return values


def working(values: Array) -> Array:
    """θ, from the parameters in their own units: the inverse of `natural`."""
    theta = np.log(np.where(values > 0, values, 1))
    theta[P.BETA] = values[P.BETA]
    theta[P.PHI] = np.arctanh(values[P.PHI])
    return theta


def estimated(formulation: Formulation, has_fishery: bool) -> NDArray[np.bool_]:
    """For each place in θ, whether it is estimated."""
    free = np.array([has_fishery or place in _SURVEY_PARAMETERS for place in P])
    free[P.BETA] &= formulation.density_dependent
    free[P.SIGMA_S] = formulation.survey_sd_kg is None
    return free


# A variance that the data put at zero has no finite logarithm, so the search stops at these.
_RANGES = {
    P.Q_FIRST: (1e-2, 1e10),
    P.BETA: (-1, 3),
    P.MU_F: (1e-6, 5),
    P.SIGMA_F: (0.02, 10),
    P.SIGMA_DELTA: (0.01, 10),
    P.PHI: (-0.98, 0.98),
    P.SIGMA_S: (1e-3, 1e4),
    P.SIGMA_QY: (0.005, 5),
    P.TAU_D1: (1e-3, 1e3),
    P.THETA_D1: (1e-9, 20),
    P.TAU_D2: (1e-3, 1e3),
    P.THETA_D2: (1e-6, 20),
    P.TAU_Q: (1e-3, 1e3),
    P.THETA_Q: (1e-6, 20),
}
LOWEST, HIGHEST = map(working, np.transpose([_RANGES[place] for place in P]))
