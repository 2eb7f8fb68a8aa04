"""Whether logbooks span their season. Part of one passes for a whole season that was lightly fished, at high rates."""

from collections.abc import Mapping

import numpy as np

from pafdash.estimators.contract import Array, Rows

MOST_UNLOGGED = 0.15  # lets one week of nine go missing, but not two
SHORTEST_SEASON = 0.6  # of the usual length
_WEEK = np.ones(7)
_STRAGGLERS = 0.05


def weekly_records(days: Array) -> Array:
    """For each day of the year, the records within three days of it."""
    return np.convolve(np.bincount(days.astype(int), minlength=367), _WEEK, "same").astype(float)


def unlogged_share(logged_days: Array, season_days: Array) -> float:
    """A few stragglers do not make a week logged."""
    records = weekly_records(logged_days)
    return float(np.mean(records[season_days.astype(int)] <= _STRAGGLERS * records.max()))


def partial_years(logbook: Rows, at_sea: Rows | None, shortest: float = SHORTEST_SEASON) -> Array:
    """One unit's years whose logbooks miss days that were sampled at sea, or are far shorter than the others'."""
    days: Mapping[float, Array] = {year: logbook["day"][logbook["year"] == year] for year in np.unique(logbook["year"])}
    lengths = np.array([1 - unlogged_share(logged, np.arange(367.0)) for logged in days.values()])
    partial = []
    for place, (year, logged) in enumerate(days.items()):
        sampled = np.unique(at_sea["day"][at_sea["year"] == year]) if at_sea else np.empty(0)
        # Seasons lengthen and shorten over the decades, so only nearby years say what is usual.
        nearby = np.concatenate([lengths[max(place - 5, 0) : place], lengths[place + 1 : place + 6]])
        short = len(nearby) and lengths[place] < shortest * np.median(nearby)
        if short or (len(sampled) and unlogged_share(logged, sampled) > MOST_UNLOGGED):
            partial.append(year)
    return np.array(partial, dtype=float)
