"""DeLury depletion of every season at once, with a random intercept and slope for each division and year."""

from dataclasses import dataclass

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
_DAYS = 367


@dataclass(frozen=True)
class Depletion:
    periods: Rows  # those of the seasons that were fitted
    model: MixedModel | None
    biomass_t: Limits  # at the start of each season
    too_short: Mask
    undepleted: Mask


def season_totals(grid: DivisionYears, logbook: Rows, column: str) -> Array:
    """Blank where there are no logbooks."""
    season = np.ravel_multi_index(grid.places(logbook), grid.shape)
    count = int(np.prod(grid.shape))
    totals = np.where(np.bincount(season, minlength=count) > 0, np.bincount(season, logbook[column], count), np.nan)
    return totals.reshape(grid.shape)


def _days(grid: DivisionYears, logbook: Rows) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp], Array]:
    """The season and date of each day fished, each set's place among them, and the share of effort spent by noon."""
    season = np.ravel_multi_index(grid.places(logbook), grid.shape)
    keys, day_of_set = np.unique(season * _DAYS + logbook["day"].astype(int), return_inverse=True)
    season, day = np.divmod(keys, _DAYS)
    traps = np.bincount(day_of_set, logbook["traps"])
    totals = np.bincount(season, traps)
    spent = (np.cumsum(traps) - traps / 2 - (np.cumsum(totals) - totals)[season]) / totals[season]
    return season, day, day_of_set, spent


def recounted_after_trim(grid: DivisionYears, logbook: Rows, trim: float) -> tuple[Rows, list[Message]]:
    """The logbook, less the seasons whose untrimmed part has too few for the Rule of Five."""
    season, _, day_of_set, spent = _days(grid, logbook)
    middle = logbook.take(((spent >= trim) & (spent <= 1 - trim))[day_of_set])
    kept, withheld = recounted(middle, "logbook", "division")
    before, after = (np.ravel_multi_index(grid.places(rows), grid.shape) for rows in (middle, kept))
    return logbook.take(~np.isin(season[day_of_set], np.setdiff1d(before, after))), withheld


def periods_of(grid: DivisionYears, logbook: Rows, trim: float, period_days: int) -> Rows:
    """Each period's log catch rate, its share of the season's effort, and the share spent by then, less a half.

    Whole days are trimmed, by the effort spent at their middle, since logbooks do not order a day's sets.
    """
    season, day, day_of_set, spent = _days(grid, logbook)
    traps, catch_kg = (np.bincount(day_of_set, logbook[name]) for name in ("traps", "catch_kg"))
    totals = np.bincount(season, traps)
    kept = (spent >= trim) & (spent <= 1 - trim)
    keys, period = np.unique((season * _DAYS + (day - 1) // period_days)[kept], return_inverse=True)
    effort, caught, moment = (np.bincount(period, part[kept]) for part in (traps, catch_kg, traps * spent))
    used = kept[day_of_set]
    periods = Rows.of(
        shown=may_show(logbook.take(used), period[(np.cumsum(kept) - 1)[day_of_set[used]]]),
        season=keys // _DAYS,
        effort=moment / effort - _MID_SEASON,
        log_cpue=np.log(caught / effort),
        weight=effort / totals[keys // _DAYS],
    )
    return periods.take(caught > 0)


def _falls(periods: Rows) -> bool:
    """By the season's own data alone: pooling would lend a flat season the others' slope."""
    root = np.sqrt(periods["weight"])
    line = least_squares(with_intercept(periods["effort"]) * root[:, None], periods["log_cpue"] * root)
    return line.identifiable and line.coefficient(1)[2] < -1e-6


def deplete(grid: DivisionYears, periods: Rows, effort_traps: Array) -> Depletion:
    """ln CPUE = α − F·(share of effort spent), so the opening biomass is exp(α) × all effort ÷ F."""
    counts = np.bincount(periods["season"].astype(int), minlength=effort_traps.size).reshape(grid.shape)
    fished = ~np.isnan(effort_traps)
    tested = fished & (counts >= FEWEST_PERIODS)
    falls = np.zeros(grid.shape, dtype=bool)
    falls[tested] = [_falls(periods.take(periods["season"] == season)) for season in np.flatnonzero(tested)]
    seasons = np.flatnonzero(falls)
    found = np.full((3, *grid.shape), np.nan)
    model = None
    periods = periods.take(np.isin(periods["season"], seasons))
    if len(seasons):
        random = [Random("season"), Random("season", slope="effort")] if len(seasons) > 1 else []
        model = fit_mixed(periods["log_cpue"], periods, [Linear("effort"), *random], weights=periods["weight"])
        found[:, falls] = _opening_kg_per_trap(model, seasons) * effort_traps[falls] / 1000
    return Depletion(periods, model, (found[0], found[1], found[2]), fished & ~tested, tested & np.isnan(found[0]))


def _opening_kg_per_trap(model: MixedModel, seasons: NDArray[np.intp]) -> Array:
    """With limits by the delta method, on the log scale."""
    count = len(seasons)
    ends = model.predict({"season": np.tile(seasons, 2), "effort": np.repeat([-_MID_SEASON, 1 - _MID_SEASON], count)})
    opening, closing = ends.estimate.reshape(2, count)
    falling = opening > closing
    mortality = np.where(falling, opening - closing, 1)
    error = ends.combine(np.hstack([np.diag(1 - 1 / mortality), np.diag(1 / mortality)])).error
    return np.where(falling, np.exp(opening + np.outer([0, -1, 1], model.t_95 * error)) / mortality, np.nan)
