"""A trawl survey that examines the clutches of mature female snow crab (Mullowney et al. 2018)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tests.fisheries.fishery import Fishery, calendar, check_mess, last_values, logistic, scatter, wander

CLUTCH_MESS = {"alike_in_tow": "Females in a tow are alike, with a correlation of 0.2."}

STRATUM_KM2 = np.array([3000.0, 2000.0, 1000.0])
FEMALES_PER_TOW = 25
CORRELATION = 0.2


def clutch_survey(
    seed: int, *mess: str, years: int = 6, divisions: Sequence[str] = ("3K", "3LNO"), tows: int = 10
) -> Fishery:
    """One row for each tow that caught females, from `tows` in each stratum and year.

    Females are as dense in every stratum and year. `egg_clutch` is the share of all those in the division, in that
    year and the one before, that had a full clutch. `one_year` is that year's alone.
    """
    check_mess(mess, CLUTCH_MESS)
    random = np.random.default_rng([seed, 3])
    shape = (years, len(divisions), len(STRATUM_KM2))
    share = logistic(1.4 + wander(random, 0.2, (years, len(divisions), 1)) + random.normal(0, 0.25, shape))

    year, division, stratum, _ = np.indices((*shape, tows)).reshape(4, -1)
    examined = random.poisson(FEMALES_PER_TOW * scatter(random, 0.9, len(year)))
    local_share = share[year, division, stratum]
    if "alike_in_tow" in mess:
        concentration = 1 / CORRELATION - 1
        local_share = random.beta(local_share * concentration, (1 - local_share) * concentration)
    events = pd.DataFrame(
        {
            "year": calendar(years)[year],
            "division": np.array(divisions)[division],
            "stratum": np.char.add("S", (stratum + 1).astype(str)),
            "area_km2": STRATUM_KM2[stratum],
            "tow": np.arange(len(year)) + 1,
            "examined": examined,
            "full": random.binomial(examined, local_share),
        }
    )

    yearly = pd.MultiIndex.from_product([calendar(years), divisions], names=["year", "division"]).to_frame(index=False)
    yearly["one_year"] = np.average(share, axis=2, weights=STRATUM_KM2).ravel()
    yearly["egg_clutch"] = (yearly["one_year"] + yearly.groupby("division")["one_year"].shift()) / 2
    clutches = events[examined > 0].reset_index(drop=True)
    return Fishery({"clutches": clutches}, last_values(yearly, "egg_clutch"), yearly, events)
