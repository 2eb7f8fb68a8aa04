"""One region's simulated lobster: recruitment and exploitation that rise after 2015, and depletion within a season."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.nl_lobster.simulated.biology import maturity, weight_g

LENGTHS_MM = np.arange(66.0, 116)
SEASON_DAYS = 63
CATEGORIES = np.array(["male", "female", "ovigerous", "notched"])
RECRUIT = (LENGTHS_MM >= 83) & (LENGTHS_MM <= 95)
LARGE = LENGTHS_MM > 95
_KEPT_T = np.array([weight_g(LENGTHS_MM, male) for male in (True, False)]) / 1e6
_CARRIED_OVER = 0.3  # of what a season leaves, the weight that is larger than a recruit, and may be kept, a year later


@dataclass(frozen=True)
class Region:
    """Pairs are the level until 2015 and that reached in 2023."""

    licences: dict[str, int]  # by LFA
    traps: int
    opening_day: int
    recruits_t: tuple[float, float]
    exploitation: tuple[float, float]
    ovigerous_mode_mm: tuple[float, float]


REGIONS = {
    "northeast": Region({"4": 420, "5": 230, "6": 190}, 140, 127, (1300, 2900), (0.36, 0.55), (88, 83)),
    "avalon": Region({"7": 150, "10": 310}, 160, 120, (600, 1300), (0.38, 0.6), (90, 87)),
    "south": Region({"11": 300, "12": 60}, 180, 111, (1900, 3200), (0.48, 0.72), (80, 81)),
    "west": Region({"13": 290, "14": 350}, 220, 118, (2800, 5200), (0.6, 0.87), (81, 76)),
}


@dataclass(frozen=True)
class LobsterPopulation:
    """Arrays run by year, then by day of the season."""

    years: Array
    days: Array  # of the year
    recruits_t: Array  # at the opening
    exploitation: Array
    fishing: Array  # the share of the fleet that fishes in the day's week
    at_sea: Array  # the chance that one of those hauls traps that day
    catchability: Array
    left: Array  # the share of legal lobster not yet caught, at midday
    catch_t: Array
    numbers: Array  # at the opening, by year, category and length

    @property
    def lobster_t(self) -> Array:
        """The mean weight of one that is kept."""
        kept = self.numbers[:, :2] * (RECRUIT | LARGE)
        weights: Array = (kept * _KEPT_T).sum(axis=(1, 2)) / kept.sum(axis=(1, 2))
        return weights

    def present(self, year: int, day: int) -> Array:
        """Numbers by category and length. Larger egg-bearers come inshore as the water warms."""
        numbers: Array = self.numbers[year].copy()
        numbers[:2, RECRUIT | LARGE] *= self.left[year, day]
        numbers[2:] *= _inshore(self.days[year, day])
        return numbers

    @property
    def june_size_mm(self) -> Array:
        breeders = self.numbers[:, 2:].sum(axis=1) * _inshore(166) * (LENGTHS_MM >= 70)
        means: Array = breeders @ LENGTHS_MM / breeders.sum(axis=1)
        return means


def population(region: Region, years: Array, random: Generator) -> LobsterPopulation:
    def trend(levels: tuple[float, float], power: float) -> Array:
        return levels[0] + (levels[1] - levels[0]) * (np.maximum(years - 2015, 0) / 8) ** power

    recruits_t = trend(region.recruits_t, 1.2) * random.lognormal(0, 0.06, len(years))
    exploitation = special.expit(special.logit(trend(region.exploitation, 1)) + random.normal(0, 0.1, len(years)))
    large_t = [_CARRIED_OVER * recruits_t[0] * (1 - exploitation[0])]
    for recruits, rate in zip(recruits_t[:-1], exploitation[:-1], strict=True):
        large_t.append(_CARRIED_OVER * (recruits + large_t[-1]) * (1 - rate))
    days = region.opening_day + random.integers(-3, 4, (len(years), 1)) + np.arange(float(SEASON_DAYS))
    midweek = ((days - 1) // 7 * 7 + 4 - days[:, :1]) / SEASON_DAYS
    fishing = np.minimum(1, 1.12 - 1.5 * (midweek - 0.42) ** 2)
    at_sea = 0.8 - 0.7 * (midweek - 0.45) ** 2
    catchability = np.exp(0.008 * (days - 150))
    hazard = fishing * at_sea * catchability
    hazard *= (-np.log1p(-exploitation) / hazard.sum(axis=1))[:, None]
    so_far = np.cumsum(hazard, axis=1)
    catch_t = (recruits_t + large_t)[:, None] * (np.exp(hazard - so_far) - np.exp(-so_far))
    mode_mm = trend(region.ovigerous_mode_mm, 1.5) + random.normal(0, 0.25, len(years))
    numbers = np.array([_numbers(*each) for each in zip(recruits_t, large_t, mode_mm, strict=True)])
    numbers[:, :2, LENGTHS_MM < 83] *= random.lognormal(0, 0.12, (len(years), 1, 1))  # next year's recruits
    left = np.exp(hazard / 2 - so_far)
    return LobsterPopulation(
        years, days, recruits_t, exploitation, fishing, at_sea, catchability, left, catch_t, numbers
    )


def _numbers(recruits_t: float, large_t: float, mode_mm: float) -> Array:
    shape = np.exp(-np.maximum(LENGTHS_MM - 82, 0) / 9) * np.array([[1], [0.8]])
    numbers = shape * recruits_t / (shape * _KEPT_T)[:, RECRUIT].sum()
    numbers[:, LARGE] *= large_t / (numbers * _KEPT_T)[:, LARGE].sum()
    breeders = 0.45 * numbers[1, 0] * maturity(LENGTHS_MM) * np.exp(-(((LENGTHS_MM - mode_mm) / 9) ** 2) / 2)
    return np.vstack([numbers, 0.88 * breeders, 0.12 * breeders])


def _inshore(day: float) -> Array:
    shares: Array = np.exp((LENGTHS_MM - 83) * (day - 166) / 2500)
    return shares
