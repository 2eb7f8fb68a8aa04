"""Adjusted landings (Eqs. 7–11): what the whole fleet landed, sold to a plant or not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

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
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, failed
from pafdash.estimators.methods import METHOD, is_adjusted, lacking_column
from pafdash.estimators.nl_lobster import kept_weight, regional, unit_slips
from pafdash.estimators.nl_lobster.adjusted import reporting
from pafdash.estimators.nl_lobster.adjusted.fleet import fleet_landings
from pafdash.estimators.nl_lobster.adjusted.ledger import Ledger
from pafdash.estimators.nl_lobster.adjusted.stopped_logbooks import StoppedLogbooks
from pafdash.estimators.nl_lobster.regional import Z_95, Frame, YearlyEstimates, in_years, week_of, where
from pafdash.estimators.nl_lobster.season_total import SeasonTotal, between_harvesters, season_total
from pafdash.estimators.nl_lobster.seasons import CLOSES_FIRST, Season, in_season, known_seasons, partly_logged
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import (
    AREA_SAMPLES,
    LANDINGS_COLUMNS,
    LFA,
    LOGBOOKS,
    PAPER,
    REGION,
    SALES,
    SEASONS,
    WEIGHT_CURVE,
)
from pafdash.estimators.nl_lobster.weekly import WeeklyModels, fit_weekly, has_enough, preferred_source
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import COUNTS, POINTS_WITHHELD, recounted
from pafdash.messages import PERCENT, TONNES, Message

_DAYS_TO_SELL = 7  # after the season closes
_DAYS_TO_SELL_HELD = 28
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
_BORROWED = Message(
    "Fewer than five harvesters have both slips and a logged catch, so the nearest year’s corrections are used."
)
_UNMATCHED = Message(
    "Fewer than five harvesters have both slips and a logged catch, so missing slips are not allowed for. Check that "
    "both tables use the same ids."
)
_CUT_SHORT = Message("The records cover only part of the season, so there is no estimate.")
_WEIGHED_AT_SEA = Message(
    "The slips and the logbooks disagree on a lobster’s weight, so it is taken from those measured at sea. That "
    "assumes that the logbooks’ counts are right."
)
_SHARES = {"on_slips": Message("Logged catch that is on slips"), "in_logbooks": Message("Catch that is in logbooks")}
_ADJUSTED_NOTES = (
    Message(
        "The adjusted method adds up each harvester’s whole season, so it does not matter when lobster is sold. "
        "Harvesters with both a logbook and slips show how much each record lacks, and the others are raised to "
        "match. Each LFA’s mean is multiplied by its licences. The setting “errors” does not apply."
    ),
    Message(
        "It assumes that harvesters who report are like the rest. Without lobster measured at sea, it cannot see that "
        "part of every catch is sold elsewhere."
    ),
)
_ASSUMED = Message(
    "Both methods assume that every licence is fished. The data cannot test that, and the intervals do not allow for "
    "it. If a fifth are idle, landings are a quarter too high, so give the number of licences that were fished."
)


@dataclass(frozen=True)
class _Records:
    """One region's tables as given, and the `trips` and `sales` in them that can be used."""

    region: str
    tables: Tables
    trips: Rows
    sales: Rows
    ledger: Ledger

    @cached_property
    def seasons(self) -> dict[tuple[str, float], Season]:
        return known_seasons(self.tables["licences"], self.tables["seasons"])

    @cached_property
    def areas(self) -> list[str]:
        return list(map(str, np.unique(np.concatenate([rows["lfa"] for rows in self.tables.values()]))))

    @cached_property
    def years(self) -> list[float]:
        """Those that can have a total. One that lacked an LFA would look like a fall in landings."""
        recorded = np.intersect1d(self.trips["year"], self.sales["year"]).tolist()
        years = [year for year in recorded if all((lfa, year) in self.seasons for lfa in self.areas)]
        return [year for year in years if any(self.seasons[lfa, year].licences for lfa in self.areas)]

    def partial(self, rows: Rows) -> set[float]:
        """The years in which these trips or sales do not span the season."""
        return set(partly_logged(rows, self.tables, self.region)) & set(self.years)

    @cached_property
    def cut_short(self) -> set[float]:
        """The years whose slips miss part of the season, with no whole logbooks that could stand in for them."""
        return self.partial(self.sales) - (set(self.ledger.matches) - self.partial(self.trips))


@dataclass(frozen=True)
class _Result:
    records: _Records
    series: YearlyEstimates
    problems: dict[Message, list[float]]  # with the years that have each
    models: Sequence[WeeklyModels] = ()

    @property
    def reported_t(self) -> list[float]:
        sales = self.records.tables["sales"]
        return [float(sales["weight_kg"][sales["year"] == year].sum()) / 1000 for year in self.series.years]

    def share(self, name: str) -> list[float]:
        """One of `_SHARES`, for each year."""
        matches = self.records.ledger.matches
        return [float(getattr(matches[year], name)) if year in matches else np.nan for year in self.series.years]


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    adjusted = is_adjusted(settings)
    seasons = tables["seasons"]
    closed_early = seasons["close_day"] < seasons["open_day"]
    seasons.refuse(closed_early, "seasons", "close_day", CLOSES_FIRST)
    results = []
    warnings = _lacking_columns(tables["trips"]) if adjusted else []
    if ("samples" in tables) != ("weight_curve" in tables):
        warnings.append(Message("The tables “samples” and “weight_curve” are used only when both are given."))
    for region, trips in regional.regions_of(tables["trips"], run):
        own = {"trips": trips} | {name: where(tables[name], region=region) for name in ("sales", "licences", "seasons")}
        days_late = _DAYS_TO_SELL_HELD if adjusted else _DAYS_TO_SELL
        trips, few_trips = recounted(in_season(trips, own["seasons"]), "trips", "region")
        sales, few_sales = recounted(in_season(own["sales"], own["seasons"], days_late), "sales", "region")
        warnings += few_trips + few_sales
        records = _Records(region, own, trips, sales, Ledger.of(trips, sales, _at_sea_kg(tables, region)))
        found = _by_harvester(records) if adjusted else _by_model(records, settings["errors"])
        warnings += in_years(region, records.cut_short, _CUT_SHORT) if adjusted else []
        if not found:
            warnings.append(regional.too_little(region))
            continue
        results.append(found)
        warnings += _warnings(found)
        if not adjusted:
            warnings += reporting.patterns(region, records.ledger, StoppedLogbooks.of(trips, sales), own["licences"])
    if not results:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    models = [model for each in results for weekly in each.models for model in weekly.models]
    if not all(regional.usable(model) and model.identifiable for model in models):
        return replace(failed(regional.convergence(False)), warnings=tuple(warnings))
    series = [each.series for each in results]
    fields = (
        Field("reported_t", _REPORTED, [tonnes for each in results for tonnes in each.reported_t], TONNES),
        *(
            Field(name, label, [share for each in results for share in each.share(name)], PERCENT)
            for name, label in _SHARES.items()
        ),
    )
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "landings_t", TONNES),
        _adjusted_checks([each.records for each in results]) if adjusted else (regional.convergence(True),),
        (regional.index_table(series, _TITLE, TONNES, *fields),),
        tuple(plot for each in results for plot in _plots(each)),
        tuple(warnings),
        (*(_ADJUSTED_NOTES if adjusted else _NOTES), _ASSUMED),
        "lognormal",
    )


def _at_sea_kg(tables: Tables, region: str) -> dict[float, float]:
    if "samples" not in tables or "weight_curve" not in tables:
        return {}
    kept_weight.check_span(tables["weight_curve"], "weight_curve")
    return kept_weight.mean_kg(where(tables["samples"], region=region), tables["weight_curve"])


def _lacking_columns(trips: Rows) -> list[Message]:
    kept = Message("lobster that is held before sale"), Message("logbooks that stop early")
    lost = Message("missing slips, or lobster that is sold elsewhere")
    absent = [name for name in ("cpue", "traps") if name not in trips or not (trips[name] > 0).any()]
    return [lacking_column(f"trips: {name}", lost, kept) for name in absent]


def _adjusted_checks(regions: Sequence[_Records]) -> tuple[Check, Check]:
    unexplained = [words for each in regions for words in reporting.unexplained(each.region, each.ledger)]
    untypical = [
        words for each in regions for words in reporting.untypical(each.region, each.ledger, each.tables["licences"])
    ]
    return (
        _check("slips", unexplained, Message("The slips show no gaps that cannot be allowed for.")),
        _check("typical", untypical, Message("Nothing shows that those who report differ from the rest.")),
    )


def _check(name: str, problems: Sequence[Message], passed: Message) -> Check:
    return Check(name, not problems, problems[0] if problems else passed)


def _by_harvester(records: _Records) -> _Result | None:
    """The adjusted method."""
    matches = records.ledger.matches
    years = [year for year in records.years if year not in records.cut_short]
    if not years:
        return None
    found = fleet_landings(records.region, records.ledger, records.seasons, years)
    if not np.isfinite(found.series.upper).all():
        return None
    unmatched = [year for year in years if year not in matches]
    problems = {
        _FILLED: found.filled,
        _BORROWED if matches else _UNMATCHED: unmatched if records.ledger.days["kept"].any() else [],
        _WEIGHED_AT_SEA: [year for year, match in matches.items() if match.lobster_kg != match.slip_kg],
    }
    return _Result(records, found.series, problems)


def _by_model(records: _Records, errors: str) -> _Result | None:
    """The paper's method."""
    trips = records.trips
    sales = records.sales
    seasons = records.seasons
    areas = records.areas
    years = records.years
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
    problems = {
        _FILLED: [year for year in years for lfa in areas if seasons[lfa, year].licences and (lfa, year) not in seen],
        _PART_SEASON: list(records.partial(trips) | records.partial(sales)),
        _OUTLIER: [year for year, each in zip(years, totals, strict=True) if any(total.outliers for total in each)],
    }
    return _Result(records, _summed(records.region, years, totals, errors), problems, fitted)


def _warnings(result: _Result) -> list[Message]:
    records = result.records
    tables = records.tables
    years = records.years
    series = result.series
    problems = {
        _LACKING: np.setdiff1d(np.union1d(tables["trips"]["year"], tables["sales"]["year"]), years).tolist(),
        **result.problems,
        _OUT_OF_SEASON: [
            *_left_out(tables["trips"], records.trips, years),
            *_left_out(tables["sales"], records.sales, years),
        ],
        _UNDER_SALES: series.years[np.array(result.reported_t) > np.fmax(series.upper, series.estimate)].tolist(),
    }
    slips = unit_slips.in_landings({**tables, "trips": records.trips, "sales": records.sales})
    return [*slips, *(words for problem, when in problems.items() for words in in_years(records.region, when, problem))]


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
    series = result.series
    reported = Layer("points", series.years, result.reported_t, label=_REPORTED)
    plots = [regional.yearly_plot(series, _TITLE, reported, y_title=LANDINGS_COLUMNS[0].meaning)]
    if np.isfinite(result.share("on_slips")).any():
        plots.append(regional.in_region(series.region, _records_plot(result)))
    return plots + (_weekly_plots(result) if result.models else [])


def _records_plot(result: _Result) -> Plot:
    years = result.series.years
    layers = (
        Layer("line", years, result.share("on_slips"), label=_SHARES["on_slips"]),
        Layer("faint", years, result.share("in_logbooks"), label=_SHARES["in_logbooks"]),
    )
    note = Message(
        "The solid line is the share on slips, and the dotted line the share in logbooks, among the harvesters who "
        "have both."
    )
    title = Message("Logbooks against sales")
    return Plot("records", title, Message("Year"), Message("Share of the catch"), layers, "year", note)


def _weekly_plots(result: _Result) -> list[Plot]:
    """The weekly models are shown as means over the region's LFAs and years, so that no LFA can be told apart."""
    import pandas as pd

    region = result.series.region
    logged = result.records.trips.take(preferred_source(result.records.trips))
    records = logged, logged, result.records.sales  # behind each model
    plots = []
    for place, (name, title) in enumerate(_MODELS.items()):
        seen = pd.concat(each.seen[place].assign(fitted=each.models[place].fitted) for each in result.models)
        weeks = _pooled(seen, records[place], ["week"])
        weeks = weeks.take(weeks["shown"] > 0)
        layers = Layer("line", weeks["week"], weeks["fitted"]), Layer("points", weeks["week"], weeks["value"])
        plots.append(regional.in_region(region, Plot(name, title, _WEEK, title, layers, note=POINTS_WITHHELD)))
        cells = _pooled(seen, records[place], ["year", "week"])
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
    tables = world.only("trips", "sales", "licences", "seasons", "samples")
    tables["weight_curve"] = true_curves()
    return Simulated(tables, {"south_landings_t": world.truth("south")["landings"][-1]})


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
    tables=(
        replace(LOGBOOKS, columns=_ACTIVITY),
        SALES,
        LICENCES,
        SEASONS,
        replace(AREA_SAMPLES, optional=True),
        replace(WEIGHT_CURVE, name="weight_curve", optional=True),
    ),
    settings=(
        METHOD,
        Setting("errors", Message("Errors"), "joint", "choice", choices=_ERRORS),
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=260,
)
