"""Patterns in logbooks that bend a depletion line, and so mislead `crab-biomass`."""

from collections.abc import Iterator

import numpy as np

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Check
from pafdash.estimators.methods import pattern_warning
from pafdash.estimators.nl_crab.adjusted.depletion import AreaSeasons
from pafdash.estimators.nl_crab.adjusted.fishing import Fishing
from pafdash.estimators.nl_crab.adjusted.sums import Groups
from pafdash.estimators.nl_crab.delury import Depletion, effort_spent
from pafdash.estimators.nl_crab.yearly import DivisionYears, Mask, known, lagged, of_divisions
from pafdash.messages import WHOLE_PERCENT, Message

_SURE = 3.5  # standard errors
_RECENT_SEASONS = 3
_NOTABLE_DRIFT = 0.04  # in log catch rate over a season, against a usual fall of about 0.6
_STAGGERED = 0.4  # the spread of the areas' middle dates, over that of the dates within an area
_OFTEN = 0.2  # of a division's seasons
_NOTABLY_MISSING = 0.1
_NOTABLE_EXCESS = 0.1
_LATE = 0.6  # of an opening's effort
_STEEP_FALL = 2 / 3  # the two-year mean is then 25% over the latest survey
_STEEP_RISE = 5 / 3  # and here 20% under it
_LONG_FALL = 0.55  # over two years


def patterns(seasons: AreaSeasons, depletion: Depletion, latest_t: Array) -> list[Message]:
    """The warnings of the paper's method, for each pattern that the adjusted method allows for."""
    fishing = seasons.fishing
    grid = fishing.grid
    spent = effort_spent(fishing.season, fishing.rows["day"], fishing.rows["traps"])
    richness = np.log(np.where(fishing.opening_rate > 0, fishing.opening_rate, 1))[fishing.opening]
    soak = _drift(fishing, np.log(fishing.power.soak), seasons.spent)
    tested = depletion.undepleted | known(depletion.biomass_t[0])
    found = {
        Message(
            "The management areas open on different dates, or the fleet moves among them. That can hide depletion or "
            "mimic it."
        ): _staggered(fishing) | (_drift(fishing, richness, spent) != 0),
        Message("Soaks lengthen through the season, which hides depletion and overstates biomass."): soak > 0,
        Message("Soaks shorten through the season, which mimics depletion and understates biomass."): soak < 0,
        Message(
            "More or less skilled boats fish late in the season than early. That can hide depletion or mimic it."
        ): _drift(fishing, np.log(fishing.power.boat), seasons.spent) != 0,
        Message(
            "Many seasons show no clear depletion, as happens under light fishing. Keeping only the others picks the "
            "steep ones, and understates biomass."
        ): depletion.undepleted.sum(axis=1) > _OFTEN * tested.sum(axis=1),
    }
    missing = Message("Some management areas are missing from the logbooks, so their crab are not counted.")
    return [
        *(pattern_warning(of_divisions(grid, where, words)) for words, where in found.items() if where.any()),
        *map(pattern_warning, grid.each(seasons.present < 1 - _NOTABLY_MISSING, lambda _where: missing)),
        *map(pattern_warning, _steep_changes(grid, latest_t)),
    ]


def shape_checks(seasons: AreaSeasons) -> tuple[Check, Check]:
    """Whether catch rates follow the stock down, as both methods assume."""
    grid = seasons.fishing.grid
    saturated = _saturation_excess(seasons.fishing) > _NOTABLE_EXCESS
    levelled = _levels_off(seasons)
    full = Message(
        "A longer soak adds less where catch rates are high, as when traps fill up. Depletion then overstates biomass."
    )
    late = Message(
        "Catch rates level off late in the season, as when soft crab harden and enter the traps. Depletion then "
        "overstates biomass."
    )
    return (
        Check(
            "saturation",
            not saturated.any(),
            of_divisions(grid, saturated, full) if saturated.any() else Message("Nothing shows that traps fill up."),
        ),
        Check(
            "late_season",
            not levelled.any(),
            of_divisions(grid, levelled, late) if levelled.any() else Message("Catch rates do not clearly level off."),
        ),
    )


def _spans(values: Array) -> Iterator[Mask]:
    """Every season that has a value, and then each division's last few, which weigh most on today's biomass."""
    seen = known(values)
    yield seen
    yield seen & (np.cumsum(seen[:, ::-1], axis=1)[:, ::-1] <= _RECENT_SEASONS)


def _drift(fishing: Fishing, effect: Array, spent: Array) -> Array:
    """For each division, the sign of a set's `effect` on log catch rate against effort `spent`, or 0 if slight."""
    seasons = fishing.by_season
    shape = fishing.grid.shape
    slope = np.where(seasons.totals > 0, seasons.slope(spent, effect), np.nan).reshape(shape)
    across = seasons.weights * seasons.centred(spent)
    variance = seasons.sum((across * seasons.centred(effect)) ** 2) / seasons.sum(across * spent) ** 2
    sign = np.zeros(len(slope))
    for span in _spans(slope + variance.reshape(shape)):
        count = span.sum(axis=1)
        mean = np.sum(slope, axis=1, where=span) / count
        error = np.sqrt(np.sum(variance.reshape(shape), axis=1, where=span)) / count
        sign = np.where(np.abs(mean) > np.maximum(_NOTABLE_DRIFT, _SURE * error), np.sign(mean), sign)
    return sign


def _staggered(fishing: Fishing) -> Mask:
    seasons = fishing.by_season
    day = fishing.rows["day"]
    openings = Groups(fishing.opening, fishing.rows["traps"])
    within = openings.centred(day)
    sets = np.bincount(fishing.opening)[fishing.opening]
    by_chance = seasons.mean(within**2 / np.maximum(sets - 1, 1))
    among = seasons.mean(seasons.centred(day - within) ** 2) - by_chance
    ratio = (among / np.maximum(seasons.mean(within**2), 1)).reshape(fishing.grid.shape)
    means = [np.sum(ratio, axis=1, where=span) / span.sum(axis=1) for span in _spans(ratio)]
    return np.asarray(np.fmax(*means) > _STAGGERED**2)


def _steep_changes(grid: DivisionYears, latest_t: Array) -> list[Message]:
    """Of each division's last survey, which is the one that advice rests on."""
    change = latest_t / lagged(latest_t)
    last = known(change) & (np.cumsum(known(change)[:, ::-1], axis=1)[:, ::-1] == 1)
    long_fall = (change < 0.9) & (latest_t / lagged(latest_t, 2) < _LONG_FALL)

    def worded(where: Mask) -> Message:
        return Message(
            "The surveys are changing steeply, and the two-year mean lags: it differs from the latest survey by "
            "{change}.",
            change=WHOLE_PERCENT.with_sign()(float((1 / change[where][0] - 1) / 2)),
        )

    return grid.each(last & ((change < _STEEP_FALL) | (change > _STEEP_RISE) | long_fall), worded)


def _saturation_excess(fishing: Fishing) -> Array:
    """For each division, the share by which full traps would overstate biomass, or 0 without clear evidence.

    If a trap holds e ÷ (1 + e ÷ H) of the e kg that come to it, its catch answers to a change in e with an elasticity
    of 1 − catch ÷ H. That flattens depletion and the effect of soak alike, and the second can be seen.
    """
    periods = Groups(fishing.period, fishing.standard_traps)
    rate = fishing.rows["catch_kg"] / fishing.standard_traps
    residuals = np.nan_to_num(rate / periods.mean(rate)[fishing.period] - 1)
    soak = periods.centred(np.log(fishing.power.soak))
    level = fishing.opening_rate[fishing.opening]
    information = periods.weights * soak**2
    usual_level = information @ level / information.sum()
    interaction = periods.weights * soak * (level - usual_level)
    score = interaction @ residuals
    slope = score / (information @ (level - usual_level) ** 2)
    clear = score < -_SURE * np.linalg.norm(interaction * residuals) and information.mean() > 1e-9
    divisions = Groups(fishing.division, fishing.rows["catch_kg"], len(fishing.grid.divisions))
    excess = (1 - slope * usual_level) / np.maximum(1 + slope * (divisions.mean(level) - usual_level), 1e-9) - 1
    return np.where(clear, excess, 0)


def _levels_off(seasons: AreaSeasons) -> Mask:
    """For each division, whether its lines bend upward late in the season, by its own evidence or by all divisions'."""
    fishing = seasons.fishing
    periods = seasons.periods
    count = len(fishing.grid.divisions)
    openings = Groups(periods["opening"], periods["sets"])
    divisions = Groups(fishing.opening_season[periods["opening"]] // len(fishing.grid.years), periods["sets"], count)
    spent = openings.centred(periods["spent"])
    late = np.maximum(periods["spent"] - _LATE, 0)
    bend = openings.residuals(spent, late)
    residuals = openings.residuals(spent, periods["log_cpue"])
    freedom = len(periods) - 2 * len(np.unique(periods["opening"]))
    if freedom < 30:  # too few to know the scatter
        return np.zeros(count, dtype=bool)
    scale = periods["sets"] @ residuals**2 / freedom
    score = divisions.sum(periods["sets"] * bend * residuals)
    information = divisions.sum(periods["sets"] * bend**2)
    clear = (score > _SURE * np.sqrt(scale * information)) | (score.sum() > _SURE * np.sqrt(scale * information.sum()))
    lost_fall = score / information * divisions.slope(spent, late)
    fall = -divisions.slope(spent, openings.centred(periods["log_cpue"]))
    return np.asarray(clear & (lost_fall > _NOTABLE_EXCESS * fall))
