"""The three year × week models behind adjusted landings (Eqs. 8–10), for one LFA or a pool of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster.regional import Groups, week_of
from pafdash.estimators.nl_lobster.seasons import open_share
from pafdash.estimators.nl_lobster.smooth import Family, Smooth, fit_smooth

_KNOTS = {0: 15, 1: 6}  # for years and weeks
_SHARE_KNOTS = {0: 5, 1: 5}  # most shares are exactly one, and more knots chase them
_FEWEST_WEEKS = 8
_MANDATORY = ("dfo", "mpo")


@dataclass(frozen=True)
class Weekly:
    """What was seen in each LFA's week. A week with no record is a gap, not a zero."""

    year: Array
    week: Array
    value: Array
    weight: Array

    def fit(self, family: Family, levels: range = range(0)) -> Smooth:
        knots = _SHARE_KNOTS if family == "binomial" else _KNOTS
        return fit_smooth(family, [self.year, self.week], self.value, [knots], self.weight, levels)


@dataclass(frozen=True)
class WeeklyModels:
    trips: Smooth  # by a harvester who fishes, in a week that is open throughout
    fishing: Smooth  # the share of the fleet
    sale_t: Smooth  # for one trip
    seen: tuple[Weekly, ...]  # in that order

    @property
    def smooths(self) -> tuple[Smooth, ...]:
        return self.trips, self.fishing, self.sale_t

    @property
    def converged(self) -> bool:
        return all(smooth.converged for smooth in self.smooths)


def has_enough(*tables: Rows) -> bool:
    weeks = (Groups.by(rows["year"], week_of(rows["day"])).keys for rows in tables)
    return all(len(week) >= _FEWEST_WEEKS and len(np.unique(week)) >= 3 for _, week in weeks)


def fit_weekly(trips: Rows, sales: Rows, years: range) -> WeeklyModels:
    """Both tables carry their season's `open_day` and `close_day`.

    A smooth alone would spread a good year's sales over its neighbours, so each of `years` also has its own level.
    """
    trips_seen, fishing_seen = _activity(trips)
    trips_model = trips_seen.fit("poisson")
    weeks, sellers, share = _by_week(sales)
    _, year, week = weeks.keys
    # Mean sale × slips per harvester ÷ trips per harvester, in which the number of slips cancels.
    trips_each = trips_model.predict(year, week)[0] if trips_model.converged else 1
    sales_seen = Weekly(
        year, week, weeks.sum(sales["weight_kg"]) / 1000 / sellers / trips_each / share, sellers * share
    )
    seen = trips_seen, fishing_seen, sales_seen
    return WeeklyModels(trips_model, fishing_seen.fit("binomial"), sales_seen.fit("gamma", years), seen)


def _activity(trips: Rows) -> tuple[Weekly, Weekly]:
    """Trips per harvester, and harvesters as a share of those in the season's busiest week."""
    trips = trips.take(preferred_source(trips))
    days = Groups.by(trips["lfa"], trips["year"], trips["harvester"], np.floor(trips["day"]))
    trips = trips.take(np.unique(days.codes, return_index=True)[1])
    weeks, harvesters, share = _by_week(trips)
    lfa, year, week = weeks.keys
    seasons = Groups.by(lfa, year)
    busiest = np.zeros(len(year))
    np.maximum.at(busiest, seasons.codes, harvesters)
    fleet = busiest[seasons.codes]
    return (
        Weekly(year, week, weeks.sum() / harvesters / share, harvesters * share),
        Weekly(year, week, harvesters / fleet, fleet * share),
    )


def preferred_source(trips: Rows) -> NDArray[np.bool_]:
    """The mandatory logbooks where an LFA's year has them, and otherwise whatever there is."""
    sources = Groups.by(trips["source"])
    seasons = Groups.by(trips["lfa"], trips["year"])
    mandatory = np.isin(np.char.lower(sources.keys[0]), _MANDATORY)[sources.codes]
    wanted: NDArray[np.bool_] = mandatory | (seasons.sum(mandatory) == 0)[seasons.codes]
    return wanted


def _by_week(rows: Rows) -> tuple[Groups, Array, Array]:
    """Each LFA's weeks, their numbers of harvesters, and the share of each that was open."""
    weeks = Groups.by(rows["lfa"], rows["year"], week_of(rows["day"]))
    harvesters = np.bincount(Groups.by(weeks.codes, rows["harvester"]).keys[0]).astype(float)
    return (
        weeks,
        harvesters,
        weeks.sum(open_share(week_of(rows["day"]), rows["open_day"], rows["close_day"])) / weeks.sum(),
    )
