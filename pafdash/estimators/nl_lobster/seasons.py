"""Each LFA's seasons, and the records that fall within them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_lobster.regional import Groups, week_of, where
from pafdash.estimators.season_span import MOST_UNLOGGED, partial_years, unlogged_share, weekly_records
from pafdash.messages import Message

CLOSES_FIRST = Message("The season closes before it opens.")
PARTIAL = Message(
    "The logbooks cover only part of the season, so the year is left out. If the season really was short, give its "
    "dates in “seasons”."
)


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
    days = _by_season(dates, "open_day", "close_day")
    seasons = Groups.by(rows["lfa"], rows["year"])
    spans = np.array([days.get(key, (np.nan, np.nan)) for key in zip(*seasons.keys, strict=True)]).reshape(-1, 2)
    opens, closes = spans[seasons.codes].T
    day = np.floor(rows["day"])
    dated = Rows({**rows.columns, "day": np.minimum(day, closes), "open_day": opens, "close_day": closes}, rows.lines)
    return dated.take((day >= opens) & (day <= closes + days_late))


def partly_logged(trips: Rows, tables: Tables, region: str) -> Array:
    """One region's years whose logbooks do not span the season: by its dates if given, or else by other signs."""
    dates, samples = (
        where(rows, region=region) if rows and region and "region" in rows else rows
        for rows in (tables.get("seasons"), tables.get("samples"))
    )
    if not dates:
        return partial_years(trips, samples)
    dates.refuse(dates["close_day"] < dates["open_day"], "seasons", "close_day", CLOSES_FIRST)
    dated = np.intersect1d(trips["year"], dates["year"])
    partial = [year for year in dated if _unlogged(where(trips, year=year), where(dates, year=year)) > MOST_UNLOGGED]
    return np.union1d(partial, np.setdiff1d(partial_years(trips, samples), dated))


def whole_seasons(trips: Rows, tables: Tables, region: str) -> tuple[Rows, Array]:
    """The trips of the other years, and the years left out."""
    partial = partly_logged(trips, tables, region)
    return trips.take(~np.isin(trips["year"], partial)), partial


def _unlogged(trips: Rows, dates: Rows) -> float:
    """Of one year's open days. Each LFA with logbooks is held to its own dates, and weighs by its busiest week."""
    logged = [trips["day"][trips["lfa"] == lfa] for lfa in dates["lfa"]] if "lfa" in trips else []
    if not any(map(len, logged)):
        logged = [trips["day"]] * len(dates)
    spans = zip(logged, dates["open_day"], dates["close_day"], strict=True)
    shares = [unlogged_share(days, np.arange(opens, closes + 1)) for days, opens, closes in spans]
    return float(np.average(shares, weights=[weekly_records(days).max() for days in logged]))


def _by_season(rows: Rows, *names: str) -> dict[tuple[str, float], list[Any]]:
    records = zip(*(rows[name].tolist() for name in ("lfa", "year", *names)), strict=True)
    return {(lfa, year): cells for lfa, year, *cells in records}
