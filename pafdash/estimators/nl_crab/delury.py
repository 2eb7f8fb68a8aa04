"""DeLury depletion of every season at once, with a random intercept and slope for each division and year.

The method is DeLury's (1947), as Mullowney et al. (2018) apply it under "Fishery CPUE". A season is a division in a
year, numbered by its place in a flattened array of divisions × years.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.mixed import Linear, MixedModel, Random, fit_mixed
from pafdash.estimators.nl_crab.yearly import DivisionYears, Limits, Mask
from pafdash.estimators.regression import least_squares, with_intercept
from pafdash.estimators.rule_of_five import may_show, recounted
from pafdash.messages import Message

FEWEST_PERIODS = 4
_MID_SEASON = 0.5  # effort is counted from here, where a season's level and slope are nearly independent


@dataclass(frozen=True)
class Depletion:
    """The limits and masks are divisions × years."""

    periods: Rows  # those of the seasons that were fitted
    model: MixedModel | None  # none if no season could be
    biomass_t: Limits  # at the start of each season
    too_short: Mask  # fished, but in fewer than `FEWEST_PERIODS`
    undepleted: Mask  # its catch rate does not clearly fall


def _seasons_of(grid: DivisionYears, logbook: Rows) -> NDArray[np.intp]:
    return np.ravel_multi_index(grid.places(logbook), grid.shape)


def season_totals(grid: DivisionYears, logbook: Rows, column: str) -> Array:
    """The sums of a logbook's column, as divisions × years. Blank where there are no logbooks."""
    totals = _sets(grid, logbook).groupby("season")[column].sum()
    by_season = np.full(grid.shape, np.nan)
    by_season.flat[totals.index] = totals
    return by_season


def _sets(grid: DivisionYears, logbook: Rows) -> Any:
    """The logbook as a data frame."""
    import pandas as pd  # slow to import, and most commands never need it

    columns = {name: logbook[name] for name in ("traps", "catch_kg")}
    return pd.DataFrame(columns).assign(season=_seasons_of(grid, logbook), day=logbook["day"].astype(int))


def effort_spent(season: NDArray[Any], day: NDArray[Any], traps: Array) -> Array:
    """For each set, the share of its season's effort that had been spent by noon that day."""
    import pandas as pd  # slow to import, and most commands never need it

    by_day = pd.DataFrame({"season": season, "day": day.astype(int), "traps": traps}).groupby(["season", "day"])
    daily = by_day["traps"].sum()
    by_season = daily.groupby("season")
    spent = (by_season.cumsum() - daily / 2) / by_season.transform("sum")
    return np.asarray(spent.to_numpy()[by_day.ngroup()])


def untrimmed(spent: Array, trim: float) -> Mask:
    return (spent >= trim) & (spent <= 1 - trim)


def recounted_after_trim(grid: DivisionYears, logbook: Rows, trim: float) -> tuple[Rows, list[Message]]:
    """The logbook, less the seasons whose untrimmed part has too few for the Rule of Five, and notices of those."""
    sets = _sets(grid, logbook)
    middle = logbook.take(untrimmed(effort_spent(sets["season"], sets["day"], sets["traps"]), trim))
    kept, notices = recounted(middle, "logbook", "division")
    withheld = np.setdiff1d(_seasons_of(grid, middle), _seasons_of(grid, kept))
    return logbook.take(~np.isin(sets["season"], withheld)), notices


def periods_of(grid: DivisionYears, logbook: Rows, trim: float, period_days: int) -> Rows:
    """A row for each period of each season that has a catch, once the share `trim` of effort is cut from each end.

    Whole days are trimmed, by the effort spent at their middle, since logbooks do not order a day's sets.

    `log_cpue` is of kg/trap. `effort` is the share of the season's spent by then, less a half, and `weight` is the
    period's own share. `shown` is whether the Rule of Five lets it be plotted.
    """
    sets = _sets(grid, logbook)
    spent = effort_spent(sets["season"], sets["day"], sets["traps"])
    sets["period"] = (sets["day"] - 1) // period_days
    sets["weight"] = sets["traps"] / sets.groupby("season")["traps"].transform("sum")
    sets["moment"] = sets["traps"] * spent
    kept = untrimmed(spent, trim)
    by_period = sets[kept].groupby(["season", "period"], as_index=False)
    totals = by_period.sum()
    periods = Rows.of(
        shown=may_show(logbook.take(kept), by_period.ngroup().to_numpy()),
        season=totals["season"],
        effort=totals["moment"] / totals["traps"] - _MID_SEASON,
        log_cpue=np.log(totals["catch_kg"] / totals["traps"]),
        weight=totals["weight"],
    )
    return periods.take(totals["catch_kg"] > 0)


def _falls(periods: Rows) -> bool:
    """By the season's own data alone: pooling would lend a flat season the others' slope."""
    root = np.sqrt(periods["weight"])
    line = least_squares(with_intercept(periods["effort"]) * root[:, None], periods["log_cpue"] * root)
    highest_slope = line.coefficient(1)[2]
    return line.identifiable and highest_slope < -1e-6


def deplete(grid: DivisionYears, periods: Rows, effort_traps: Array) -> Depletion:
    """ln CPUE = α − F·(share of effort spent), so the opening biomass is exp(α) × all effort ÷ F.

    `periods` comes from `periods_of`. `effort_traps` is the whole fleet's, as divisions × years, and is blank for a
    season that is to be left out.
    """
    counts = np.bincount(periods["season"].astype(int), minlength=effort_traps.size).reshape(grid.shape)
    fished = ~np.isnan(effort_traps)
    tested = fished & (counts >= FEWEST_PERIODS)
    falls = tested.copy()
    falls[tested] = [_falls(periods.take(periods["season"] == season)) for season in np.flatnonzero(tested)]

    seasons = np.flatnonzero(falls)
    periods = periods.take(np.isin(periods["season"], seasons))
    limits_t = np.full((3, *grid.shape), np.nan)
    model = None
    if len(seasons):
        random = [Random("season"), Random("season", slope="effort")] if len(seasons) > 1 else []
        model = fit_mixed(periods["log_cpue"], periods, [Linear("effort"), *random], weights=periods["weight"])
        limits_t[:, falls] = _opening_kg_per_trap(model, seasons) * effort_traps[falls] / 1000
    biomass_t, lower_t, upper_t = limits_t
    return Depletion(periods, model, (biomass_t, lower_t, upper_t), fished & ~tested, tested & np.isnan(biomass_t))


def _opening_kg_per_trap(model: MixedModel, seasons: NDArray[np.intp]) -> Array:
    """exp(α) ÷ F, then its limits by the delta method on the log scale: 3 × seasons."""
    efforts = np.repeat([-_MID_SEASON, 1 - _MID_SEASON], len(seasons))
    ends = model.predict({"season": np.tile(seasons, 2), "effort": efforts})
    opening, closing = ends.estimate.reshape(2, -1)
    falling = opening > closing
    mortality = np.where(falling, opening - closing, 1)
    # The derivatives of α − ln F in the log catch rates at the two ends.
    gradient = np.hstack([np.diag(1 - 1 / mortality), np.diag(1 / mortality)])
    margins = np.outer([0, -1, 1], model.t_95 * ends.combine(gradient).error)
    return np.where(falling, np.exp(opening + margins) / mortality, np.nan)
