"""The three year × week models behind adjusted landings (Eqs. 8–10), for one LFA or a pool of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Rows
from pafdash.estimators.mixed import GAMMA, QUASI_POISSON, MixedModel, Random, Tensor, Term, fit_mixed
from pafdash.estimators.nl_lobster.regional import Frame, fit_shares, week_of
from pafdash.estimators.nl_lobster.seasons import open_share

_SURFACE = Tensor("year", "week", (15, 6))
_SHARE_SURFACE = Tensor("year", "week", 5)  # most shares are exactly one, and more knots chase them
_FEWEST_WEEKS = 8
_MANDATORY = ("dfo", "mpo")


@dataclass(frozen=True)
class WeeklyModels:
    """Each table in `seen` has the `year`, `week`, `value` and `weight` of each LFA's weeks, for one model in turn.

    A week with no record is a gap, not a zero.
    """

    trips: MixedModel  # by a harvester who fishes, in a week that is open throughout
    fishing: MixedModel  # the share of the fleet
    sale_t: MixedModel  # for one trip
    seen: tuple[Frame, Frame, Frame]

    @property
    def models(self) -> tuple[MixedModel, ...]:
        return self.trips, self.fishing, self.sale_t

    @property
    def identifiable(self) -> bool:
        return all(model.identifiable for model in self.models)


def has_enough(rows: Rows) -> bool:
    """Whether trips or sales cover enough weeks for their models."""
    weeks = Rows.of(year=rows["year"], week=week_of(rows["day"])).frame().drop_duplicates()
    return bool(len(weeks) >= _FEWEST_WEEKS and weeks["week"].nunique() >= 3)


def fit_weekly(trips: Rows, sales: Rows, yearly_levels: bool) -> WeeklyModels:
    """Both tables come from `in_season`, so they have whole days and their season's `open_day` and `close_day`.

    A smooth alone would spread a good year's sales over its neighbours, so `yearly_levels` gives each year its own.
    """
    days_fished = trips.frame()[preferred_source(trips)].drop_duplicates(["lfa", "year", "harvester", "day"])
    logged = _by_week(days_fished, trips=("day", "size"))
    activity = logged.assign(value=logged["trips"] / logged["weight"])
    trips_model = fit_mixed(activity["value"], activity, [_SURFACE], QUASI_POISSON, activity["weight"])

    # The whole fleet is taken to fish in the season's busiest week.
    fleet = logged.groupby(["lfa", "year"])["harvesters"].transform("max")
    fishing = logged.assign(value=logged["harvesters"] / fleet, weight=fleet * logged["open_share"])
    fishing_model = fit_shares(fishing["value"], fishing, _SHARE_SURFACE, fishing["weight"])

    # Mean sale × slips per harvester ÷ trips per harvester, in which the number of slips cancels.
    sold = _by_week(sales.frame(), weight_kg=("weight_kg", "sum"))
    trips_each = trips_model.predict(sold).mean if trips_model.converged and trips_model.identifiable else 1
    sold["value"] = sold["weight_kg"] / 1000 / sold["weight"] / trips_each
    terms: list[Term] = [_SURFACE, Random("year")] if yearly_levels else [_SURFACE]
    sale_model = fit_mixed(sold["value"], sold, terms, GAMMA, sold["weight"])
    return WeeklyModels(trips_model, fishing_model, sale_model, (activity, fishing, sold))


def preferred_source(trips: Rows) -> NDArray[np.bool_]:
    """The mandatory logbooks where an LFA's year has them, and otherwise whatever there is."""
    records = trips.frame().assign(mandatory=np.isin(np.char.lower(trips["source"]), _MANDATORY))
    has_mandatory = records.groupby(["lfa", "year"])["mandatory"].transform("any")
    return np.asarray(records["mandatory"] | ~has_mandatory)


def _by_week(records: Frame, **totals: tuple[str, str]) -> Frame:
    """Each LFA's weeks, with their harvesters and the share that was open. The product of those is the `weight`."""
    records = records.assign(week=week_of(records["day"]))
    records["open_share"] = open_share(records["week"], records["open_day"], records["close_day"])
    weeks = records.groupby(["lfa", "year", "week"], as_index=False).agg(
        harvesters=("harvester", "nunique"), open_share=("open_share", "mean"), **totals
    )
    return weeks.assign(weight=weeks["harvesters"] * weeks["open_share"])
