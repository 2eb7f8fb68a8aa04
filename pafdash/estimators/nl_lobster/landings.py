"""Adjusted landings (Eqs. 7–11): what the whole fleet landed, sold to a plant or not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    YEAR,
    Column,
    Estimator,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Field, Fit, Layer, Plot, failed
from pafdash.estimators.nl_lobster import regional, unit_slips
from pafdash.estimators.nl_lobster.regional import Z_95, Frame, YearlyEstimates, in_years, week_of, where
from pafdash.estimators.nl_lobster.season_total import SeasonTotal, between_harvesters, season_total
from pafdash.estimators.nl_lobster.seasons import CLOSES_FIRST, in_season, known_seasons, partly_logged
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import DAY, HARVESTER, LANDINGS_COLUMNS, LFA, LOGBOOKS, PAPER, REGION, SEASONS
from pafdash.estimators.nl_lobster.weekly import WeeklyModels, fit_weekly, has_enough, preferred_source
from pafdash.estimators.rule_of_five import COUNTS, POINTS_WITHHELD, ids, recounted
from pafdash.messages import TONNES, Message

_DAYS_TO_SELL = 7
_TITLE = Message("Adjusted landings")
_REPORTED = Message("On sales slips")
_WEEK = Message("Week of the year")
_MODELS = {
    "trips": Message("Trips a week by each harvester"),
    "fishing": Message("Share of the fleet fishing"),
    "sale": Message("Sale for each trip (t)"),
}
_ERRORS = {"joint": Message("Shared between weeks"), "paper": Message("Eq. 11, with independent weeks")}
_LACKING = Message("Licences, season dates, logbooks or sales are missing, so there is no estimate.")
_FILLED = Message("Part of the region has too few records, so it is filled in from other years or areas.")
_PART_SEASON = Message("Logbooks or sales cover only part of the season, so the other weeks are predicted.")
_OUT_OF_SEASON = Message("Records dated outside the season are left out.")
_OUTLIER = Message("A week’s predicted sale was over seven times the season’s median, and was set to the median.")
_UNDER_SALES = Message("Sales slips alone add up to more than the estimate. Check the numbers of licences.")
_NOTES = (
    Message(
        "Trips, the share of the fleet fishing and the sale for each trip are smoothed over years and weeks in each "
        "LFA, and predicted for every open week. We also give each year’s sales a level of their own. Trips use a log "
        "link, not the paper’s identity link, which can turn "
        "negative. A week that is open in part counts in part."
    ),
    Message(
        "It assumes that the whole fleet fishes in the busiest week, that harvesters who report are like the rest, and "
        "that one who sells to a plant in a week sells all of that week’s catch there."
    ),
    Message(
        "Eq. 11 gives one week’s error. Summed as if weeks were independent, it gives intervals that are far too "
        "narrow. By default we allow for what the weeks share, and for which harvesters happened to report."
    ),
)


@dataclass(frozen=True)
class _Result:
    series: YearlyEstimates
    reported_t: list[float]
    models: list[WeeklyModels]
    warnings: list[Message]
    records: tuple[Rows, ...]  # behind each weekly model


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    seasons = tables["seasons"]
    closed_early = seasons["close_day"] < seasons["open_day"]
    seasons.refuse(closed_early, "seasons", "close_day", CLOSES_FIRST)
    results = []
    warnings = []
    for region, trips in regional.regions_of(tables["trips"], run):
        own = {"trips": trips} | {name: where(tables[name], region=region) for name in ("sales", "licences", "seasons")}
        trips, few_trips = recounted(in_season(trips, own["seasons"]), "trips", "region")
        sales, few_sales = recounted(in_season(own["sales"], own["seasons"], _DAYS_TO_SELL), "sales", "region")
        warnings += few_trips + few_sales
        found = _region(region, own, trips, sales, settings["errors"])
        if found:
            results.append(found)
        warnings += found.warnings if found else [regional.too_little(region)]
    if not results:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    models = [model for each in results for weekly in each.models for model in weekly.models]
    if not all(regional.usable(model) and model.identifiable for model in models):
        return failed(regional.convergence(False))
    series = [each.series for each in results]
    reported = Field("reported_t", _REPORTED, [tonnes for each in results for tonnes in each.reported_t], TONNES)
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "landings_t", TONNES),
        (regional.convergence(True),),
        (regional.index_table(series, _TITLE, TONNES, reported),),
        tuple(plot for each in results for plot in _plots(each)),
        tuple(warnings),
        _NOTES,
        "lognormal",
    )


def _region(region: str, tables: Tables, trips: Rows, sales: Rows, errors: str) -> _Result | None:
    """`trips` and `sales` are those of the region's tables that can be used."""
    seasons = known_seasons(tables["licences"], tables["seasons"])
    areas = np.unique(np.concatenate([rows["lfa"] for rows in tables.values()])).tolist()
    # A total that lacked an LFA would look like a fall in landings.
    recorded = np.intersect1d(trips["year"], sales["year"]).tolist()
    years = [year for year in recorded if all((lfa, year) in seasons for lfa in areas)]
    years = [year for year in years if any(seasons[lfa, year].licences for lfa in areas)]
    cv = between_harvesters(sales)  # unknown unless harvesters sell side by side, week after week
    if not years or not has_enough(trips) or not has_enough(sales) or np.isnan(cv):
        return None
    yearly_levels = bool(np.ptp(sales["year"]) >= 2)
    models = {}
    seen = set()
    for lfa in areas:
        own_trips = where(trips, lfa=lfa)
        own_sales = where(sales, lfa=lfa)
        if not has_enough(own_trips) or not has_enough(own_sales):
            continue
        own = fit_weekly(own_trips, own_sales, yearly_levels)
        if own.identifiable:
            models[lfa] = own
            seen |= {(lfa, year) for year in np.intersect1d(own_trips["year"], own_sales["year"])}
    fitted = list(models.values())
    if len(models) < len(areas):
        fitted.append(fit_weekly(trips, sales, yearly_levels))  # the region's, for LFAs with none of their own

    def total(lfa: str, year: float) -> SeasonTotal:
        return season_total(seasons[lfa, year], models.get(lfa, fitted[-1]), where(sales, lfa=lfa, year=year), cv)

    totals = [[total(lfa, year) for lfa in areas] for year in years]
    series = _summed(region, years, totals, errors)
    reported_t = [float(where(tables["sales"], year=year)["weight_kg"].sum()) / 1000 for year in years]
    problems = {
        _LACKING: np.setdiff1d(np.union1d(tables["trips"]["year"], tables["sales"]["year"]), years).tolist(),
        _FILLED: [year for year in years for lfa in areas if seasons[lfa, year].licences and (lfa, year) not in seen],
        _PART_SEASON: [
            year for rows in (trips, sales) for year in partly_logged(rows, tables, region) if year in years
        ],
        _OUT_OF_SEASON: [*_left_out(tables["trips"], trips, years), *_left_out(tables["sales"], sales, years)],
        _OUTLIER: [year for year, each in zip(years, totals, strict=True) if any(total.outliers for total in each)],
        _UNDER_SALES: series.years[np.array(reported_t) > np.fmax(series.upper, series.estimate)].tolist(),
    }
    warnings = [warning for problem, when in problems.items() for warning in in_years(region, when, problem)]
    logged = trips.take(preferred_source(trips))
    slips = unit_slips.in_landings({**tables, "trips": trips, "sales": sales})
    return _Result(series, reported_t, fitted, [*slips, *warnings], (logged, logged, sales))


def _left_out(given: Rows, kept: Rows, years: list[float]) -> list[float]:
    return [year for year in years if (kept["year"] == year).sum() < (given["year"] == year).sum()]


def _summed(region: str, years: list[float], totals: Sequence[Sequence[SeasonTotal]], errors: str) -> YearlyEstimates:
    """`totals` run by year, then by LFA."""
    parts = [[(total.landings_t, total.variance, total.paper_variance) for total in year] for year in totals]
    tonnes, joint, paper = np.sum(parts, axis=1).T
    if errors == "paper":
        margin = Z_95 * np.sqrt(paper)
        return YearlyEstimates(region, np.array(years), tonnes, np.maximum(tonnes - margin, 0), tonnes + margin)
    spread = np.exp(Z_95 * np.sqrt(joint) / tonnes)
    return YearlyEstimates(region, np.array(years), tonnes, tonnes / spread, tonnes * spread)


def _plots(result: _Result) -> list[Plot]:
    """The weekly models are shown as means over the region's LFAs and years, so that no LFA can be told apart."""
    import pandas as pd

    region = result.series.region
    reported = Layer("points", result.series.years, result.reported_t, label=_REPORTED)
    plots = [regional.yearly_plot(result.series, _TITLE, reported, y_title=LANDINGS_COLUMNS[0].meaning)]
    for place, (name, title) in enumerate(_MODELS.items()):
        seen = pd.concat(each.seen[place].assign(fitted=each.models[place].fitted) for each in result.models)
        weeks = _pooled(seen, result.records[place], ["week"])
        weeks = weeks.take(weeks["shown"] > 0)
        layers = Layer("line", weeks["week"], weeks["fitted"]), Layer("points", weeks["week"], weeks["value"])
        plots.append(regional.in_region(region, Plot(name, title, _WEEK, title, layers, note=POINTS_WITHHELD)))
        cells = _pooled(seen, result.records[place], ["year", "week"])
        residuals = cells["value"] - cells["fitted"]
        plot = regional.region_residuals(region, _WEEK, cells["week"], residuals, cells["shown"] > 0)
        full_title = Message("{name}: {problem}", name=plot.title, problem=title)
        plots.append(replace(plot, name=f"{name}-{plot.name}", title=full_title))
    return plots


def _pooled(seen: Frame, records: Rows, keys: list[str]) -> Rows:
    """Weighted means of the `value` and `fitted` that share these keys, and whether their records may be `shown`."""
    weighted = seen.assign(value=seen["value"] * seen["weight"], fitted=seen["fitted"] * seen["weight"])
    sums = weighted.groupby(keys, as_index=False)[["value", "fitted", "weight"]].sum()
    groups = records.frame().assign(week=week_of(records["day"])).groupby(keys)
    return Rows.of(
        week=sums["week"],
        value=sums["value"] / sums["weight"],
        fitted=sums["fitted"] / sums["weight"],
        shown=regional.groups_shown(records, groups),
    )


def simulate(random: Generator) -> Simulated:
    """A small fishery, with its last year's true landings."""
    world = small_fishery(random)
    tables = world.only("trips", "sales", "licences", "seasons")
    return Simulated(tables, {"south_landings_t": world.truth("south")["landings"][-1]})


SALES = TableSpec(
    "sales",
    Message("Sales slips, one row for each"),
    (
        YEAR,
        DAY,
        REGION,
        LFA,
        HARVESTER,
        Column("weight_kg", Message("Weight sold (kg)"), positive=True, maximum=1e6),
        *ids("vessel", "buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)
LICENCES = TableSpec(
    "licences",
    Message("Harvesters who asked for trap tags, by year and LFA"),
    (YEAR, REGION, LFA, Column("licences", Message("Licences"), "whole", maximum=1e5), *COUNTS),
    key=("year", "region", "lfa"),
    confidential=True,
)
_ACTIVITY = tuple(
    replace(each, optional=True, blanks=True) if each.name in ("cpue", "traps") else each for each in LOGBOOKS.columns
)
ADJUSTED_LANDINGS = Estimator(
    name="adjusted-landings",
    title=_TITLE,
    purpose=Message("Estimates the whole fleet’s landings, including lobster that were not sold to a plant."),
    citation=f"{PAPER}, Eqs. 7–11",
    tables=(replace(LOGBOOKS, columns=_ACTIVITY), SALES, LICENCES, SEASONS),
    settings=(Setting("errors", Message("Errors"), "joint", "choice", choices=_ERRORS),),
    compute=_compute,
    unit_column="region",
    simulate=simulate,
    order=260,
)
