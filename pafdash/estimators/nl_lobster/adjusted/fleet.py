"""The fleet's landings: each LFA's licences, times the mean season of the harvesters who report."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pafdash.estimators.nl_lobster.adjusted.ledger import Ledger, Match
from pafdash.estimators.nl_lobster.regional import Z_95, Frame, YearlyEstimates
from pafdash.estimators.nl_lobster.seasons import Season

_BORROWED_CV = 0.1  # of a correction taken from another year
_FILLED_CV = 0.3  # of an LFA in which nobody reported


@dataclass(frozen=True)
class FleetLandings:
    series: YearlyEstimates
    filled: list[float]  # the years in which an LFA has no report


def fleet_landings(
    region: str, ledger: Ledger, seasons: Mapping[tuple[str, float], Season], years: list[float]
) -> FleetLandings:
    """Summing a seller's whole season is spreading each slip over the days since their last, whatever its week."""
    import pandas as pd

    reports = pd.concat(_reports(ledger, year) for year in years)
    areas = reports.groupby(["year", "lfa"]).agg(
        mean_kg=("catch_kg", "mean"), reporting=("catch_kg", "size"), known=("known", "sum"), cv=("cv", "mean")
    )
    relative = reports["catch_kg"] / reports.groupby(["year", "lfa"])["catch_kg"].transform("mean") - 1
    between_harvesters = (relative**2).sum() / np.float64(len(reports) - len(areas))

    licences = pd.Series({(year, lfa): season.licences for (lfa, year), season in seasons.items() if year in years})
    licences = licences[licences > 0].rename_axis(["year", "lfa"])
    fleet = areas.reindex(licences.index)
    unseen = fleet["mean_kg"].isna()
    tonnes = licences * fleet["mean_kg"].fillna(_usual_means(areas["mean_kg"], licences.index)) / 1000
    unknown_share = (1 - fleet["known"] / licences).clip(lower=0)
    sampling = (between_harvesters * unknown_share / fleet["reporting"]).fillna(_FILLED_CV**2)

    total_t = tonnes.groupby("year").sum().to_numpy()
    variance = (tonnes**2 * sampling).groupby("year").sum() + (tonnes * fleet["cv"]).groupby("year").sum() ** 2
    spread = np.exp(Z_95 * np.sqrt(variance.to_numpy()) / total_t)
    series = YearlyEstimates(region, np.array(years), total_t, total_t / spread, total_t * spread)
    return FleetLandings(series, fleet.index[unseen].get_level_values("year").tolist())


def _reports(ledger: Ledger, year: float) -> Frame:
    """Each reporter's `catch_kg`, whether it is `known` from their own records, and the `cv` that corrections add."""
    seasons = ledger.seasons.loc[[year]]
    sellers = seasons["sold_kg"] > 0
    if not ledger.matches:
        return seasons[sellers].assign(catch_kg=seasons["sold_kg"], known=True, cv=0.0)
    nearest = min(ledger.matches, key=lambda other: abs(other - year))
    match = ledger.matches[nearest]
    from_one_list_kg = (seasons["sold_kg"] / match.on_slips).where(
        sellers, seasons["kept"] * match.lobster_kg / match.in_logbooks
    )
    from_both_kg = match.catch_kg.reindex(seasons.index)
    reports = seasons.assign(catch_kg=from_both_kg.fillna(from_one_list_kg), known=from_both_kg.notna())
    reports = reports[reports["catch_kg"] > 0]
    return reports.assign(cv=_correction_cv(reports, match) if nearest == year else _BORROWED_CV)


def _correction_cv(reports: Frame, match: Match) -> float:
    """Each correction's error counts for the share of the catch that rests on it."""
    shares = reports["catch_kg"] / reports["catch_kg"].sum()
    logbook_only = shares[reports["sold_kg"] == 0].sum()
    slips_only = shares[reports["kept"] == 0].sum()
    return float(np.linalg.norm([match.weight_cv, slips_only * match.on_slips_cv, logbook_only * match.in_logbooks_cv]))


def _usual_means(mean_kg: Frame, wanted: Frame) -> Frame:
    """For each year and LFA: the year's level, times the LFA's usual standing if it has ever reported."""
    import pandas as pd

    standing = (mean_kg / mean_kg.groupby("year").transform("mean")).groupby("lfa").mean()
    level_kg = mean_kg.div(standing, level="lfa").groupby("year").mean()
    usual = standing.reindex(wanted.get_level_values("lfa"), fill_value=1).to_numpy()
    return pd.Series(level_kg.reindex(wanted.get_level_values("year")).to_numpy() * usual, wanted)
