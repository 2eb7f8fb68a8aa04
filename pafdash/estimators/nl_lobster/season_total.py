"""One LFA's landings in one season: Eq. 7 summed over the weeks, and its error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.nl_lobster.regional import week_of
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
    """`sales` are the season's own, if it has any. `harvester_cv` is from `between_harvesters`."""
    weeks = {"year": np.full(len(season.weeks), season.year), "week": season.weeks}
    trips, fishing, sale = (model.predict(weeks) for model in models.models)
    sale_t, sale_error_t, outlying = without_outliers(sale.mean, sale.mean * sale.error)
    share_open = open_share(season.weeks, season.open_day, season.close_day)
    weekly_t = sale_t * trips.mean * share_open * season.licences * fishing.mean

    # An error on the log scale is a CV. One on the logit scale is, once multiplied by the share not fishing.
    sale_cv = sale_error_t / sale_t
    idle = 1 - fishing.mean
    paper_variance = weekly_t**2 @ (trips.error**2 + (idle * fishing.error) ** 2 + sale_cv**2)

    # Sales were divided by the fitted trips, so in the total the error in trips cancels.
    by_fishing = weekly_t * idle
    by_sale = weekly_t * sale_cv / np.maximum(sale.error, 1e-12)
    sellers = len(np.unique(sales["harvester"]))
    unseen = max(1 - sellers / max(season.licences, 1), 0)
    variance = (
        by_fishing @ fishing.covariance @ by_fishing
        + by_sale @ sale.covariance @ by_sale
        + (weekly_t.sum() * harvester_cv) ** 2 * unseen / max(sellers, 1)
    )
    return SeasonTotal(float(weekly_t.sum()), float(variance), float(paper_variance), int(outlying.sum()))


def between_harvesters(sales: Rows) -> float:
    """The CV of harvesters' weekly sales about their LFA's, less what chance from week to week explains.

    The same harvesters report week after week, so this error does not average out, and the smooths cannot see it.
    """
    week = ["lfa", "year", "week"]
    sold_kg = sales.frame().assign(week=week_of(sales["day"])).groupby([*week, "harvester"])["weight_kg"].sum()
    sellers = sold_kg.groupby(week).transform("size")
    relative = sold_kg / sold_kg.groupby(week).transform("mean") - 1
    relative = (relative * np.sqrt(sellers / (sellers - 1)))[sellers > 1]
    # The mean product of two different weeks of one harvester's season estimates the variance between harvesters.
    seasons = relative.groupby(["lfa", "year", "harvester"])
    pairs = seasons.size() @ (seasons.size() - 1)
    products = (seasons.sum() ** 2).sum() - (relative**2).sum()
    return float(np.sqrt(max(products, 0) / pairs)) if pairs else np.nan
