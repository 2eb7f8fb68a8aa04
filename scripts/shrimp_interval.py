"""Prints `data/ess-shrimp/biomass_interval.csv`: 95% limits for the 2014 survey biomass, from its 60 tows.

The paper bootstraps its limits (Smith 1997) but does not print them. This resamples one tow fewer than each
stratum has, which makes the bootstrap variance match the stratified estimator's, and takes percentiles.
"""

from pathlib import Path

import numpy as np
import pandas as pd

PACK = Path(__file__).resolve().parent.parent / "data" / "ess-shrimp"
KM_PER_NAUTICAL_MILE = 1.852


def biomass_limits_t(draws: int = 200_000, seed: int = 2014) -> tuple[float, float]:
    tows = pd.read_csv(PACK / "survey_tows_2014.csv")
    areas_km2 = pd.read_csv(PACK / "strata.csv", index_col="stratum")["area_km2"]
    swept_km2 = tows["distance_nm"] * KM_PER_NAUTICAL_MILE * tows["wing_spread_m"] / 1000
    density_t_km2 = tows["catch_kg"] / 1000 / swept_km2
    random = np.random.default_rng(seed)
    totals_t = np.zeros(draws)
    for stratum, densities in density_t_km2.groupby(tows["stratum"]):
        totals_t += areas_km2[stratum] * random.choice(densities, (draws, len(densities) - 1)).mean(axis=1)
    lower, upper = np.percentile(totals_t, [2.5, 97.5]).round(-2)  # finer digits are Monte Carlo noise
    return float(lower), float(upper)


if __name__ == "__main__":
    print("year,biomass_lower,biomass_upper\n2014,{:.0f},{:.0f}".format(*biomass_limits_t()))
