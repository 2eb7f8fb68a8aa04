"""The simulated lobster's biology, and the research surveys that measure it."""

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy import special

from pafdash.estimators.contract import Array, Rows

LARGE_TRAP_RATIO = 2.3
_SITES = np.array(["A", "B", "C", "D", "E"])
_HALF_MATURE_MM = np.array([71, 72.5, 74, 75, 77])
_MATURITY_SD_MM = np.array([5.5, 7, 6, 8, 7.5])


def selectivity(length_mm: ArrayLike) -> Array:
    """The share that a commercial trap retains."""
    retained: Array = special.expit((np.asarray(length_mm) - 71.5) / 3.8)
    return retained


def weight_g(length_mm: ArrayLike, male: ArrayLike) -> Array:
    """The weight of a lobster of this carapace length."""
    weights: Array = np.where(male, 490, 458) * (np.asarray(length_mm) / 83) ** 3.08
    return weights


def maturity(length_mm: ArrayLike) -> Array:
    """The mean of the sites' ogives."""
    shares: Array = special.ndtr((np.asarray(length_mm)[..., None] - _HALF_MATURE_MM) / _MATURITY_SD_MM).mean(axis=-1)
    return shares


def true_curves() -> Rows:
    """Weight and selectivity at each millimetre, as the estimators of them would give with no error."""
    length_mm = np.arange(50.0, 151)
    return Rows.of(
        length_mm=length_mm,
        male_g=weight_g(length_mm, True),
        female_g=weight_g(length_mm, False),
        selectivity=selectivity(length_mm),
    )


def trap_survey(random: Generator) -> Rows:
    """Three years at four sites, with 400 hauls of each kind of trap."""
    year, site, place = np.indices((3, 4, 50)).reshape(3, -1)
    length_mm = 51 + place
    density = 0.06 * np.exp(-(((length_mm - 76) / 22) ** 2)) * random.lognormal(0, 0.3, (3, 4))[year, site]
    return Rows.of(
        year=2021 + year,
        site=_SITES[site],
        length_mm=length_mm,
        commercial_per_trap=random.poisson(400 * density * selectivity(length_mm)) / 400,
        unvented_per_trap=random.poisson(400 * density) / 400,
    )


def weighed(random: Generator) -> Rows:
    """Errors have heavy tails, as from lost claws and a scale on a moving boat."""
    length_mm = np.clip(random.gamma(36, 2.35, 500), 52, 135).round()
    male = random.random(500) < 0.5
    grams = weight_g(length_mm, male) * np.exp(0.05 * random.standard_t(5, 500))
    return Rows.of(sex=np.where(male, "male", "female"), length_mm=length_mm, weight_g=grams.round())


def dissected(random: Generator) -> Rows:
    """At each site, 5 to 15 females of every second millimetre are examined."""
    site, place = np.indices((len(_SITES), 23)).reshape(2, -1)
    length_mm = 56 + 2 * place
    examined = random.integers(5, 16, len(site))
    mature = random.binomial(examined, special.ndtr((length_mm - _HALF_MATURE_MM[site]) / _MATURITY_SD_MM[site]))
    return Rows.of(site=_SITES[site], length_mm=length_mm, examined=examined, mature=mature)


def trap_experiment(random: Generator) -> Rows:
    """Large traps are set shallower at one site, where catches are lower, so plain averages understate them."""
    site = random.integers(2, size=600)
    large = random.random(600) < 0.25
    depth_m = random.uniform(3, np.where(large & (site == 0), 12, 25))
    soak_hours = random.choice([24, 48, 72], 600, p=[0.6, 0.3, 0.1]) + random.normal(0, 3, 600)
    mean = np.where(site, 1.2, 0.8) * (depth_m / 14) ** 0.3 * (soak_hours / 24) ** 0.35
    return Rows.of(
        site=_SITES[site],
        trap=np.where(large, "large", "conventional"),
        depth_m=depth_m.round(1),
        soak_hours=soak_hours.round(),
        legal=random.poisson(mean * np.where(large, LARGE_TRAP_RATIO, 1) * random.gamma(12, 1 / 12, 600)),
    )


def trap_weights(random: Generator) -> Rows:
    """Large traps catch slightly larger lobster, and more so at the first site. The caller's stream is left alone."""
    own = random.spawn(1)[0]
    site = own.integers(2, size=900)
    large = own.random(900) < 0.45
    length_mm = own.gamma(100, 0.83 + large * np.where(site, 0.004, 0.02))
    grams = weight_g(length_mm, own.random(900) < 0.5) * own.lognormal(0, 0.05, 900)
    return Rows.of(site=_SITES[site], trap=np.where(large, "large", "conventional"), weight_g=grams.round())
