"""One LFA's landings in one season: Eq. 7 summed over the weeks, and its error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster.regional import Groups, week_of
from pafdash.estimators.nl_lobster.seasons import Season, open_share
from pafdash.estimators.nl_lobster.weekly import WeeklyModels

OUTLIER_RATIO = 7


@dataclass(frozen=True)
class SeasonTotal:
    landings_t: float
    variance: float  # of the total, allowing for what the weeks' errors share
    paper_variance: float  # Eq. 11, with the weeks independent
    outliers: int


def without_outliers(sale_t: Array, error_t: Array) -> tuple[Array, Array, NDArray[np.bool_]]:
    """A week over seven times the season's median takes the median sale and error. Also gives which weeks."""
    outlying = sale_t > OUTLIER_RATIO * np.median(sale_t)
    return np.where(outlying, np.median(sale_t), sale_t), np.where(outlying, np.median(error_t), error_t), outlying


def season_total(season: Season, models: WeeklyModels, sales: Rows, harvester_cv: float) -> SeasonTotal:
    """`sales` are the season's own, if it has any."""
    weeks = season.weeks
    designs = [smooth.design(season.year, weeks) for smooth in models.smooths]
    trips, fishing, sale_t = (smooth.mean(design) for smooth, design in zip(models.smooths, designs, strict=True))
    trips_cv, logit_error, sale_cv = (
        smooth.error(design) for smooth, design in zip(models.smooths, designs, strict=True)
    )
    sale_t, sale_error_t, outlying = without_outliers(sale_t, sale_t * sale_cv)
    share = open_share(weeks, season.open_day, season.close_day)
    weekly_t = sale_t * trips * share * season.licences * fishing
    squared_cv = trips_cv**2 + ((1 - fishing) * logit_error) ** 2 + (sale_error_t / sale_t) ** 2
    # Sales were divided by the fitted trips, so the error in trips cancels.
    by_fishing = (weekly_t * (1 - fishing)) @ designs[1]
    by_sale = (weekly_t * sale_error_t / sale_t / np.maximum(sale_cv, 1e-12)) @ designs[2]
    sellers = len(np.unique(sales["harvester"]))
    unseen = max(1 - sellers / max(season.licences, 1), 0)
    variance = (
        by_fishing @ models.fishing.covariance @ by_fishing
        + by_sale @ models.sale_t.covariance @ by_sale
        + (weekly_t.sum() * harvester_cv) ** 2 * unseen / max(sellers, 1)
    )
    return SeasonTotal(float(weekly_t.sum()), float(variance), float(weekly_t**2 @ squared_cv), int(outlying.sum()))


def between_harvesters(sales: Rows) -> float:
    """The CV of harvesters' weekly sales about their LFA's, less what chance from week to week explains.

    The same harvesters report week after week, so this error does not average out, and the smooths cannot see it.
    """
    weekly = Groups.by(sales["lfa"], sales["year"], week_of(sales["day"]), sales["harvester"])
    lfa, year, week, harvester = weekly.keys
    weeks = Groups.by(lfa, year, week)
    sold_kg = weekly.sum(sales["weight_kg"])
    sellers = weeks.sum()[weeks.codes]
    shared = sellers > 1
    relative = (sold_kg * sellers / weeks.sum(sold_kg)[weeks.codes] - 1)[shared]
    relative *= np.sqrt(sellers[shared] / (sellers[shared] - 1))
    people = Groups.by(lfa[shared], year[shared], harvester[shared])
    pairs = float(people.sum() @ (people.sum() - 1))
    products = float((people.sum(relative) ** 2).sum() - relative @ relative)
    return float(np.sqrt(max(products, 0) / pairs)) if pairs else np.nan
