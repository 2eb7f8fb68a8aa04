"""The model's words for its formulations, parameters and results."""

from pafdash.estimators.spatial.parameters import P
from pafdash.messages import PERCENT, TONNES, Format, Message, Wording

FORMULATIONS: dict[str, Wording] = {
    "m1": Message("M1: β = 1, saturation, M = 0.3"),
    "m2": Message("M2: β = 1, M = 0.3"),
    "m3": Message("M3: β estimated, M = 0.3"),
    "m4": Message("M4: β estimated, M = 0.4"),
    "m5": Message("M5: β = 1, M = 0.4"),
}
DENSITY_DEPENDENCE = Message("Catchability depends on density")
SATURATION = Message("Saturation of the grounds by traps")
SATURATIONS: dict[str, Wording] = {
    "none": Message("None"),
    "poisson": "Poisson",
    "hockey-stick": Message("Hockey stick"),
}

PARAMETERS = {
    P.BETA: ("beta", Message("Response of catch rate to density (β)")),
    P.Q_FIRST: ("q_first_m2", Message("Catchability in the first year (q, m²)")),
    P.MU_F: ("mu_f", Message("Median weekly fishing mortality (μF)")),
    P.SIGMA_F: ("sigma_f", Message("Spread of log fishing mortality (σF)")),
    P.SIGMA_QY: ("sigma_qy", Message("Yearly change in catchability (σqy)")),
    P.SIGMA_DELTA: ("sigma_delta", Message("Weekly error in effort (σδ)")),
    P.PHI: ("phi_delta", Message("Autocorrelation of that error (φδ)")),
    P.SIGMA_S: ("sigma_s", Message("Error of a survey tow (σS, kg)")),
    P.TAU_D1: ("tau_d1", Message("First year’s density: precision (τ)")),
    P.THETA_D1: ("theta_d1", Message("First year’s density: decorrelation (ϑ)")),
    P.TAU_D2: ("tau_d2", Message("Yearly change in density: precision (τ)")),
    P.THETA_D2: ("theta_d2", Message("Yearly change in density: decorrelation (ϑ)")),
    P.TAU_Q: ("tau_q", Message("Catchability by cell: precision (τ)")),
    P.THETA_Q: ("theta_q", Message("Catchability by cell: decorrelation (ϑ)")),
}

SQUARE_METRES = Format(measure="m²")
INITIAL = Message("Biomass at the start of the year")
POST_SEASON = Message("Biomass after the season")
HARVEST_RATE = Message("Harvest rate")
AREA_FISHED = Message("Area fished by one trap")
# By table: the name of the latest year's value, its words, and its format.
YEARLY = {
    "biomass": ("biomass_t", INITIAL, TONNES),
    "post_season": ("post_season_t", POST_SEASON, TONNES),
    "harvest_rate": ("harvest_rate", HARVEST_RATE, PERCENT),
    "area_fished": ("area_fished_m2", AREA_FISHED, SQUARE_METRES),
}
YEAR = Message("Year")
ESTIMATE = Message("Estimate")
STANDARD_ERROR = Message("Standard error")
LOWER = Message("Lower limit")
UPPER = Message("Upper limit")
BIOMASS_AXIS = Message("Biomass (t)")
