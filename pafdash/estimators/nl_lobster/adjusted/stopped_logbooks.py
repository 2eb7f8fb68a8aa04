"""Logbooks that stop while the fishing goes on. Only sales slips can tell them from gear that was landed early."""

from dataclasses import dataclass

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.nl_lobster.regional import Frame
from pafdash.estimators.rule_of_five import FEWEST

_SEASON = ["year", "harvester"]
_SILENT_DAYS = 10
_OFTEN = 0.2


@dataclass(frozen=True)
class StoppedLogbooks:
    """One region's. `stopped` has a flag for each year and harvester with both a logbook and slips."""

    trips: Rows
    stopped: Frame

    @classmethod
    def of(cls, trips: Rows, sales: Rows) -> "StoppedLogbooks":
        """One late slip may be lobster that was held, but not two. A gap that a whole LFA shares does not count."""
        logged = trips.frame()
        logged["area_end"] = logged.groupby(["year", "lfa"] if "lfa" in trips else "year")["day"].transform("max")
        ends = logged.groupby(_SEASON, as_index=False).agg(last_entry=("day", "max"), area_end=("area_end", "max"))
        slips = sales.frame()[[*_SEASON, "day"]].drop_duplicates().merge(ends)
        slips["late"] = slips["day"] > slips["last_entry"]
        slips["silent_days"] = np.minimum(slips["day"], slips["area_end"]) - slips["last_entry"]
        seasons = slips.groupby(_SEASON)
        return cls(trips, (seasons["late"].sum() > 1) & (seasons["silent_days"].max() > _SILENT_DAYS))

    @property
    def years(self) -> list[float]:
        """Those in which many stop."""
        years = self.stopped.groupby("year").agg(["mean", "size"])
        return list(years.index[(years["mean"] > _OFTEN) & (years["size"] >= FEWEST)])

    def whole(self) -> Rows:
        """The trips, keeping in those years only the logbooks that slips show to be whole."""
        seasons = self.trips.frame().set_index(_SEASON).index
        confirmed = seasons.isin(self.stopped.index[~self.stopped])
        return self.trips.take(confirmed | ~np.isin(self.trips["year"], self.years))
