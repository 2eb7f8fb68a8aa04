"""The logbooks of the eastern Scotian Shelf shrimp trawlers (Hardie, Covey and Cook 2018)."""

import numpy as np
import pandas as pd

from tests.fisheries.fishery import Fishery, calendar, check_mess, scatter, wander

SHRIMP_MESS = {
    "alike_in_trip": "Tows in a trip are alike: the trip accounts for about 40% of their variance.",
    "proportional_effects": "Vessel, month and area multiply the catch rate. Otherwise they add, as in the paper.",
}

# Each is a difference in kg/h from the high liner's catch rate in June in area 14.
VESSEL_KG_H = np.array([0.0, -70, -80, -90, -100, -110, -120, -130, -150])
MONTH_KG_H = np.array([30.0, 20, 0, -30])
AREA_KG_H = np.array([-40.0, 0, -20])

MONTHS = np.array([4, 5, 6, 7])
AREAS = np.array(["13", "14", "15"])
USUAL_KG_H = 480


def shrimp_fishery(seed: int, *mess: str, years: int = 10, trips: int = 6) -> Fishery:
    """Nine vessels each make `trips` a year, of about eight tows in one month and area.

    The best vessel makes twice as many, so it is the high liner by catch as well as by catch rate.
    `cpue` is its expected catch rate in June in area 14, in kg/h.
    """
    check_mess(mess, SHRIMP_MESS)
    random = np.random.default_rng([seed, 4])
    reference = USUAL_KG_H * np.exp(wander(random, 0.07, (years,)))

    sailings = np.repeat(np.arange(len(VESSEL_KG_H)), trips * np.where(VESSEL_KG_H == 0, 2, 1))
    year = np.repeat(np.arange(years), len(sailings))
    vessel = np.tile(sailings, years)
    month = random.integers(len(MONTHS), size=len(year))
    area = random.choice(len(AREAS), size=len(year), p=[0.25, 0.45, 0.3])
    effects = np.array([VESSEL_KG_H[vessel], MONTH_KG_H[month], AREA_KG_H[area]])
    if "proportional_effects" in mess:
        expected = reference[year] * (1 + effects / USUAL_KG_H).prod(axis=0)
    else:
        expected = reference[year] + effects.sum(axis=0)

    trip = np.repeat(np.arange(len(year)), 4 + random.poisson(4, len(year)))
    hours = random.uniform(2.5, 5.5, len(trip)).round(1)
    if "alike_in_trip" in mess:
        luck = scatter(random, 0.19, len(year))[trip] * scatter(random, 0.23, len(trip))
    else:
        luck = scatter(random, 0.3, len(trip))
    logbook = pd.DataFrame(
        {
            "year": calendar(years)[year[trip]],
            "month": MONTHS[month[trip]],
            "area": AREAS[area[trip]],
            "vessel": np.char.add("V", (vessel[trip] + 1).astype(str)),
            "trip": trip + 1,
            "hours": hours,
            "catch_kg": (expected[trip] * luck * hours).round(),
        }
    )
    yearly = pd.DataFrame({"year": calendar(years), "cpue": reference})
    events = logbook.assign(expected_kg_h=expected[trip])
    return Fishery({"logbook": logbook}, {"cpue": float(reference[-1])}, yearly, events)
