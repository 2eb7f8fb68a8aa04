"""Each LFA's seasons, and the records that fall within them."""

from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_lobster.regional import Frame, week_of, where
from pafdash.estimators.season_span import MOST_UNLOGGED, partial_years, unlogged_share, weekly_records
from pafdash.messages import Message

CLOSES_FIRST = Message("The season closes before it opens.")
PARTIAL = Message(
    "The logbooks cover only part of the season, so the year is left out. If the season really was short, give its "
    "dates in “seasons”."
)


@dataclass(frozen=True)
class Season:
    """One LFA's season. Its days are days of the year, and both are open."""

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
    seasons = {}
    for row in _with_dates(licences, dates).itertuples():
        if not row.licences:
            seasons[row.lfa, row.year] = Season(0, row.year, 1, 1)
        elif np.isfinite(row.open_day):
            seasons[row.lfa, row.year] = Season(row.licences, row.year, row.open_day, row.close_day)
    return seasons


def in_season(rows: Rows, dates: Rows, days_late: int = 0) -> Rows:
    """The rows that fall in a season, each with its dates. One that is a little late counts on the last day."""
    opens, closes = _with_dates(rows, dates)[["open_day", "close_day"]].to_numpy().T
    day = np.floor(rows["day"])
    dated = Rows({**rows.columns, "day": np.minimum(day, closes), "open_day": opens, "close_day": closes}, rows.lines)
    return dated.take((day >= opens) & (day <= closes + days_late))


def partly_logged(trips: Rows, tables: Tables, region: str) -> Array:
    """One region's years whose logbooks do not span the season: by its dates if given, or else by other signs."""
    dates = _of_region(tables.get("seasons"), region)
    samples = _of_region(tables.get("samples"), region)
    if not dates:
        return partial_years(trips, samples)
    dates.refuse(dates["close_day"] < dates["open_day"], "seasons", "close_day", CLOSES_FIRST)
    dated = np.intersect1d(trips["year"], dates["year"])
    partial = [year for year in dated if _unlogged(where(trips, year=year), where(dates, year=year)) > MOST_UNLOGGED]
    undated = trips["year"][~np.isin(trips["year"], dated)]
    return np.union1d(partial, np.intersect1d(partial_years(trips, samples), undated) if len(undated) else [])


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


def _of_region(rows: Rows | None, region: str) -> Rows | None:
    return where(rows, region=region) if rows and region and "region" in rows else rows


def _with_dates(rows: Rows, dates: Rows) -> Frame:
    """One region's rows, in order, each with its season's dates or NaN."""
    spans = dates.frame()[["lfa", "year", "open_day", "close_day"]]
    return rows.frame().merge(spans, how="left", on=["lfa", "year"])
