"""Each LFA's seasons, and the records that fall within them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster.regional import Groups, week_of


@dataclass(frozen=True)
class Season:
    licences: float
    year: float
    open_day: float
    close_day: float

    @property
    def weeks(self) -> Array:
        first, last = week_of(np.array([self.open_day, self.close_day]))
        return np.arange(first, last + 1)


def open_share(week: Array, open_day: Array | float, close_day: Array | float) -> Array:
    """The share of a calendar week's days that are in season."""
    days: Array = np.minimum(close_day, 7 * week) - np.maximum(open_day, 7 * week - 6) + 1
    return days / 7


def known_seasons(licences: Rows, dates: Rows) -> dict[tuple[str, float], Season]:
    """By LFA and year, where there are both licences and dates. An LFA with no licences needs no dates."""
    days = _by_season(dates, "open_day", "close_day")
    return {
        key: Season(count, key[1], *days.get(key, (1, 1)))
        for key, (count,) in _by_season(licences, "licences").items()
        if key in days or not count
    }


def in_season(rows: Rows, dates: Rows, days_late: int = 0) -> Rows:
    """The rows that fall in a season, each with its dates. One that is a little late counts on the last day."""
    days, seasons = _by_season(dates, "open_day", "close_day"), Groups.by(rows["lfa"], rows["year"])
    spans = np.array([days.get(key, (np.nan, np.nan)) for key in zip(*seasons.keys, strict=True)]).reshape(-1, 2)
    opens, closes = spans[seasons.codes].T
    day = np.floor(rows["day"])
    dated = Rows({**rows.columns, "day": np.minimum(day, closes), "open_day": opens, "close_day": closes}, rows.lines)
    return dated.take((day >= opens) & (day <= closes + days_late))


def _by_season(rows: Rows, *names: str) -> dict[tuple[str, float], list[Any]]:
    records = zip(*(rows[name].tolist() for name in ("lfa", "year", *names)), strict=True)
    return {(lfa, year): cells for lfa, year, *cells in records}
