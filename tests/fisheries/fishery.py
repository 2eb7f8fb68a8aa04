"""What every simulator returns, and the little that they share."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

LAST_YEAR = 2023

TABLES_TAKEN = {
    "crab-cpue": ("logbook",),
    "crab-biomass": ("logbook", "landings", "surveys"),
    "crab-discards": ("observed",),
    "crab-chain": ("logbook", "observed", "landings", "surveys", "clutches", "nao"),
    "egg-clutch": ("clutches",),
    "adjusted-landings": ("trips", "sales", "licences", "seasons"),
    "change-in-ratio": ("samples", "trips", "seasons"),
    "lobster-cpue": ("trips", "seasons"),
    "ovigerous-size": ("samples",),
    "lobster-chain": ("trips", "sales", "licences", "seasons", "samples", "survey", "weights"),
    "shrimp-cpue": ("logbook",),
}


@dataclass(frozen=True)
class Fishery:
    """The files that an assessor would get, and what really happened."""

    tables: dict[str, pd.DataFrame]
    truth: dict[str, float]
    """The last year's true values, under the names that the estimators report."""
    yearly: pd.DataFrame
    """The true values of every year, by division or region."""
    events: pd.DataFrame
    """Every set, trip or tow, whether or not it was reported."""

    def data(self, estimator: str) -> dict[str, pd.DataFrame]:
        """The tables to pass to `pafdash.estimate`."""
        return {name: self.tables[name] for name in TABLES_TAKEN[estimator]}


def check_mess(mess: Collection[str], known: Mapping[str, str]) -> None:
    """Refuse a misspelt switch, which would otherwise give a clean fishery."""
    unknown = sorted(set(mess) - set(known))
    if unknown:
        raise ValueError(f"Unknown mess: {', '.join(unknown)}. Choose from {', '.join(known)}.")


def calendar(years: int) -> Integers:
    return np.arange(LAST_YEAR - years + 1, LAST_YEAR + 1)


def scatter(random: Generator, cv: float, shape: int | tuple[int, ...]) -> Floats:
    """Positive multipliers with a mean of one."""
    return random.gamma(cv**-2, cv**2, shape)


def wander(random: Generator, step: float, shape: tuple[int, ...]) -> Floats:
    """A series along the first axis that keeps 70% of its last departure from zero."""
    series = random.normal(0, step, shape)
    for year in range(1, len(series)):
        series[year] += 0.7 * series[year - 1]
    return series


def logistic(value: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-value)))


def share_within(random: Generator, groups: Integers, share: float) -> Flags:
    """Choose the same share of each group's members at random."""
    place = pd.Series(random.random(len(groups))).groupby(groups).rank(pct=True)
    return np.asarray(place <= share)


def last_values(yearly: pd.DataFrame, *columns: str) -> dict[str, float]:
    """The last year of each column, named like `cpue_3l_inshore`."""
    last = yearly[yearly["year"] == LAST_YEAR].set_index("division")
    return {
        f"{column}_{division.lower().replace(' ', '_')}": float(value)
        for column in columns
        for division, value in last[column].items()
    }
