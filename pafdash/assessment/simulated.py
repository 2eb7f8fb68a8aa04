"""Seeded simulations with a known truth: for the tests, and as examples where no real input is published."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import Estimator, Rows, Simulated
from pafdash.estimators.registry import ESTIMATORS
from pafdash.paths import bundled


def survey(random: Generator) -> Simulated:
    """Four strata of 15 patchy tows, with 40 shrimp measured from each."""
    areas_km2 = np.array([1600, 1500, 950, 1400])
    densities = np.array([5, 8, 3, 11])
    female_shares = np.array([0.5, 0.6, 0.3, 0.5])
    stratum = np.repeat(np.arange(4), 15)
    names = np.arange(1, 61).astype(str)
    distance_nm = random.normal(1.2, 0.06, 60)
    spread_m = random.normal(17.2, 0.6, 60)
    catch_kg = densities[stratum] * random.gamma(2.5, 1 / 2.5, 60) * distance_nm * 1.852 * spread_m
    tow = np.repeat(np.arange(60), 40)
    female = random.random(len(tow)) < female_shares[stratum[tow]]
    tables = {
        "tows": Rows.of(
            tow=names, stratum=stratum.astype(str), catch_kg=catch_kg, distance_nm=distance_nm, wing_spread_m=spread_m
        ),
        "strata": Rows.of(stratum=np.arange(4).astype(str), area_km2=areas_km2),
        "lengths": Rows.of(
            tow=names[tow],
            length_mm=np.where(female, 25, 19),
            weight_g=np.where(female, 10, 4),
            sex=np.where(female, "female", "male"),
        ),
    }
    by_weight = 10 * female_shares / (10 * female_shares + 4 * (1 - female_shares))
    return Simulated(
        tables, {"biomass_t": float(areas_km2 @ densities), "ssb_t": float(areas_km2 @ (densities * by_weight))}
    )


def paired_tows(random: Generator) -> Simulated:
    light = random.gamma(4, 60, 16) + 150
    return Simulated(
        {"pairs": Rows.of(heavy_trawl_kg=light + random.normal(30, 35, 16), light_trawl_kg=light)},
        {"difference_kg": 30},
    )


def catch_rates(random: Generator) -> Simulated:
    """Nine vessels over twelve years. Better vessels fish more as time goes on, which flatters the plain average."""
    count = 4000
    levels = 430 + 70 * np.sin(np.arange(12) / 1.6)
    skills = np.linspace(-120, 0, 9)
    seasons = np.array([-50, -40, 20, 10, 0, -45, -70])
    grounds = np.array([-35, 0, -60])
    year = random.integers(12, size=count)
    month = random.integers(7, size=count)
    area = random.integers(3, size=count)
    vessel = np.where(random.random(count) < 0.15 + year / 30, 8, random.integers(9, size=count))
    hours = random.uniform(2, 6, count)
    rate = levels[year] + skills[vessel] + seasons[month] + grounds[area] + random.normal(0, 55, count)
    logbook = Rows.of(
        year=2003 + year,
        month=2 + month,
        area=(13 + area).astype(str),
        vessel=vessel.astype(str),
        catch_kg=np.maximum(rate, 0) * hours,
        hours=hours,
    )
    return Simulated({"logbook": logbook}, {"cpue": float(levels[-1])})


def fishing_grounds(random: Generator) -> Simulated:
    """A 20 × 20 grid of one-minute squares, fished three times each, under one patch of shrimp that shrinks."""
    radii = np.array([9, 9.5, 9, 8, 7.5, 6.5, 7, 5.5])
    year, north, east, _ = (part.ravel() for part in np.indices((len(radii), 20, 20, 3)))
    good = np.hypot(north - 9.5, east - 9.5) < radii[year]
    logbook = Rows.of(
        year=2007 + year,
        latitude=44.7 + (north + random.uniform(0.05, 0.95, len(year))) / 60,
        longitude=-59.5 + (east + random.uniform(0.05, 0.95, len(year))) / 60,
        catch_kg=4 * np.where(good, 420, 140) * random.lognormal(0, 0.25, len(year)),
        hours=np.full(len(year), 4),
    )
    return Simulated({"logbook": logbook}, {"squares": float(good[year == year.max()].sum() / 3)})


def length_frequency(random: Generator) -> Simulated:
    """2,000 shrimp of five ages, measured to the half millimetre and raised to 6,000 million."""
    shares = np.array([0.1, 0.14, 0.2, 0.24, 0.32])
    means = np.array([9, 14, 18, 21.7, 25.6])
    lengths = np.arange(7.5, 29.6, 0.5)
    edges = np.concatenate([[-np.inf], lengths[:-1] + 0.25, [np.inf]])
    chances = np.diff(special.ndtr((edges[:, None] - means) / (0.055 * means)), axis=0) @ shares
    truth = {
        "age2": 6000 * shares[1],
        "age4": 6000 * shares[3],
        "evenness": -chances @ np.log(chances) / np.log(len(chances)),
    }
    return Simulated({"lengths": Rows.of(length_mm=lengths, millions=3 * random.multinomial(2000, chances))}, truth)


def production(random: Generator) -> Simulated:
    """Thirty years in which a stock is fished down and then left to rebuild."""
    r = random.lognormal(np.log(0.35), 0.3)
    k = random.lognormal(np.log(10_000), 0.3)
    rates = r * np.interp(np.arange(30), [0, 14, 19, 29], [0.1, 0.95, 0.25, 0.3])
    biomass = [k * random.lognormal(0, 0.07)]
    for rate in rates[:-1]:
        biomass.append((biomass[-1] * (1 + r * (1 - biomass[-1] / k) - rate)) * random.lognormal(0, 0.07))
    index = 0.02 * np.array(biomass) * random.lognormal(0, 0.12, 30)
    return Simulated(
        {"series": Rows.of(year=np.arange(1991, 2021), catch=rates * biomass, index=index)},
        {"msy": r * k / 4, "k": k, "r": r},
    )


_UNMOVED = {
    "swept-area": survey,
    "trawl-comparison": paired_tows,
    "shrimp-cpue": catch_rates,
    "fishing-area": fishing_grounds,
    "modal-analysis": length_frequency,
    "evenness": length_frequency,
    "schaefer": production,
}


def _simulation(estimator: Estimator) -> Callable[[Generator], Simulated]:
    if estimator.simulate:
        return partial(estimator.simulate, **simulation_texts(estimator))
    if estimator.name in _UNMOVED:
        return _UNMOVED[estimator.name]
    module = estimator.compute.__module__.split(".")[2]
    found: Callable[[Generator], Simulated] = (
        import_module("pafdash.assessment.spatial.simulation").quick_fishery
        if module == "spatial"
        else import_module(f"pafdash.assessment.{module}.simulations").SIMULATIONS[estimator.name]
    )
    return found


def simulation_texts(estimator: Estimator) -> dict[str, str]:
    files = estimator.simulation_files
    return {keyword: (bundled("data") / path).read_text(encoding="utf-8") for keyword, path in files.items()}


SIMULATIONS = {name: _simulation(estimator) for name, estimator in ESTIMATORS.items()}
