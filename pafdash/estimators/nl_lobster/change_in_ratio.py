"""The exploitation rate of immediate recruits, by change in ratio (Eqs. 12 and 13)."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import (
    YEAR,
    Array,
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
from pafdash.estimators.methods import METHOD, is_adjusted, lacking_column, pattern_warning
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.adjusted import sampling
from pafdash.estimators.nl_lobster.adjusted.stopped_logbooks import StoppedLogbooks
from pafdash.estimators.nl_lobster.early_and_late import length_plots
from pafdash.estimators.nl_lobster.periods import area_periods, compared, periods_shown, sampled_periods
from pafdash.estimators.nl_lobster.ratio_models import RatioFit, area_curves, shared_curve, yearly_curves
from pafdash.estimators.nl_lobster.regional import YearlyEstimates, in_years, where
from pafdash.estimators.nl_lobster.seasons import PARTIAL, whole_seasons
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import (
    AREA_SAMPLES,
    CATCHES,
    LANDINGS_COLUMNS,
    PAPER,
    REGION,
    SALES,
    SEASON_DATES,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import COUNTS, POINTS_WITHHELD, recounted
from pafdash.messages import PERCENT, Format, InputError, Message

_EARLY = 1 / 3
_LATE = 2 / 3
_FEWEST_PERIODS = 8
_TITLE = Message("Exploitation rate")
_CAUGHT = Message("Share of the season’s catch so far")
_RATIO = Message("Recruits as a share of 80–95 mm lobster")
_MODELS = {"yearly": Message("A rate for each year"), "paper": Message("Eq. 12: one curve for all years")}
_NO_FALL = Message("Recruits do not become scarcer through the season, so there is no rate.")
_NOTES = (
    Message(
        "Males and females without eggs or a notch, of 83–95 mm, are compared with those of 80–82 mm, in five-day "
        "periods. The first and last 5% of the catch are left out. Trap selectivity cancels in Eq. 13."
    ),
    Message(
        "Eq. 12 gives all years one curve against tonnes landed, so more landings always mean a higher rate, even when "
        "the stock has grown. In simulations with rising recruitment it is biased. By default each year has its own "
        "rate, which varies at random about a trend."
    ),
)
_ADJUSTED_NOTE = Message(
    "The adjusted method follows each LFA against its own catch, with a starting ratio for each LFA and kind of trap. "
    "The region’s rate weighs the LFAs by their recruits, as worked out from their logged catch. The setting “model” "
    "does not apply."
)
_WITHOUT_AREAS = Message(
    "The samples name no LFA, so the adjusted method follows each region as a whole against its catch. The setting "
    "“model” does not apply."
)
_AREAS_NOT_LOGGED = Message(
    "The logbooks name no LFA, so the adjusted method follows each LFA’s samples against the region’s catch, and "
    "weighs the LFAs as if their catches were equal. The setting “model” does not apply."
)
_STOPPED = Message("Many logbooks stop while their harvesters go on selling, which misplaces the samples in the catch.")
_WHOLE_ONLY = Message("Many logbooks stop early, so only those that the sales slips show to be whole are used.")
_ALIKE = Message(
    "Both methods assume that recruits and short lobster grow easier to catch at the same pace. The data cannot test "
    "that, and the rate is too low if recruits gain faster."
)
_AS_ONE_AREA = Message("Each point pools a period’s LFAs and traps, once their differences are taken out.")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    adjusted = is_adjusted(settings)
    eq_12 = settings["model"] == "paper" and not adjusted
    if eq_12 and "landings" not in tables:
        raise InputError(Message("The table “{name}” is needed as well.", name="landings"))
    series = []
    plots = []
    warnings = _lacking_columns(tables) if adjusted else []
    sampled = []
    for region, samples in regional.regions_of(tables["samples"], run):
        landings = where(tables["landings"], region=region) if eq_12 else None
        trips, partial = whole_seasons(where(tables["trips"], region=region), tables, region)
        warnings += in_years(region, partial, PARTIAL)
        used, withheld = recounted(compared(samples), "samples", "region")
        warnings += withheld
        pace, stopping = _pace(region, trips, tables, adjusted)
        warnings += stopping
        by_area = area_periods(used, pace)
        periods = by_area if adjusted else sampled_periods(used, trips, landings)
        years = np.unique(periods["year"])
        if len(periods) < max(_FEWEST_PERIODS, len(years) + 4) or not 0 < periods["ratio"].mean() < 1:
            warnings.append(regional.too_little(region))
            continue
        if adjusted:
            if confounded := sampling.confounded(region, periods):
                return replace(failed(Check("separable", False, confounded)), warnings=tuple(warnings))
            warnings += _unlogged_areas(region, periods, pace)
            found = area_curves(periods, _area_catches(periods, trips))
        else:
            warnings += sampling.patterns(region, by_area)
            found = shared_curve(periods) if eq_12 else yearly_curves(periods)
        if not found.converged:
            check = Check("converged", False, regional.of_region(region, regional.convergence(False).detail))
            return replace(failed(check), warnings=tuple(warnings))
        series.append(_rates(region, years, found))
        sampled += periods.frame().groupby("year")["period"].nunique().astype(float).tolist()
        drawn = (
            _as_one_area(periods, found, used) if adjusted else Rows.of(**periods.columns, fitted=found.model.fitted)
        )
        plots += [*_plots(series[-1], drawn, adjusted), *length_plots(region, samples, trips)]
        warnings += _warnings(series[-1], periods, np.setdiff1d(samples["year"], partial))
        if "slope0|year" in found.model.flat:
            warnings.append(
                regional.of_region(region, Message("Years do not differ from the trend by more than chance."))
            )
    if not series:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    if not any(np.isfinite(each.estimate).any() for each in series):
        return replace(failed(Check("depletion", False, _NO_FALL)), warnings=tuple(warnings))
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "exploitation_rate", PERCENT),
        (regional.convergence(True),),
        (
            regional.index_table(
                series, _TITLE, PERCENT, Field("periods", Message("Periods sampled"), sampled, Format())
            ),
        ),
        tuple(plots),
        tuple(warnings),
        (_NOTES[0], _adjusted_note(tables) if adjusted else _NOTES[1], _ALIKE),
    )


def _pace(region: str, trips: Rows, tables: Tables, adjusted: bool) -> tuple[Rows, list[Message]]:
    """The trips that show how the catch built up, and what to say of logbooks that stop early."""
    if "sales" not in tables or "harvester" not in trips:
        return trips, []
    logbooks = StoppedLogbooks.of(trips, where(tables["sales"], region=region))
    if adjusted:
        return logbooks.whole(), in_years(region, logbooks.years, _WHOLE_ONLY)
    return trips, [pattern_warning(words) for words in in_years(region, logbooks.years, _STOPPED)]


def _is_given(tables: Tables, table: str, column: str) -> bool:
    return table in tables and column in tables[table] and bool((tables[table][column] != "").any())


def _adjusted_note(tables: Tables) -> Message:
    """What the method did, which depends on the tables that name LFAs."""
    if not _is_given(tables, "samples", "lfa"):
        return _WITHOUT_AREAS
    return _ADJUSTED_NOTE if _is_given(tables, "trips", "lfa") else _AREAS_NOT_LOGGED


def _lacking_columns(tables: Tables) -> list[Message]:
    needs = {
        Message("samplers who move between LFAs"): [("samples", "lfa")],
        Message("LFAs that are fished at different times"): [("samples", "lfa"), ("trips", "lfa")],
        Message("a change in the kind of trap"): [("samples", "trap")],
        Message("logbooks that stop early"): [("trips", "harvester"), ("sales", "harvester")],
    }
    lost: dict[str, list[Message]] = {}
    kept = []
    for what, columns in needs.items():
        absent = [f"{table}: {column}" for table, column in columns if not _is_given(tables, table, column)]
        if absent:
            lost.setdefault(absent[0], []).append(what)
        else:
            kept.append(what)
    return [lacking_column(column, tuple(what), tuple(kept)) for column, what in lost.items()]


def _unlogged_areas(region: str, periods: Rows, trips: Rows) -> list[Message]:
    """Where both tables name LFAs, but not the same ones."""
    if "lfa" not in trips or not (periods["lfa"] != "").any():
        return []
    logged = set(zip(trips["year"], trips["lfa"], strict=True))
    years = [year for year, lfa in zip(periods["year"], periods["lfa"], strict=True) if (year, lfa) not in logged]
    words = Message("Some samples have no LFA, or one that is not in the logbooks, so they follow the region’s catch.")
    return in_years(region, years, words)


def _area_catches(periods: Rows, trips: Rows) -> Rows:
    """The lobster logged in each LFA, in the years sampled. If the logbooks name no LFA, those sampled count alike."""
    if "lfa" in trips and np.isin(trips["lfa"], periods["lfa"]).any():
        catches = Rows.of(year=trips["year"], lfa=trips["lfa"], kept=trips["cpue"] * trips["traps"]).frame()
    else:
        catches = periods.frame()[["year", "lfa"]].drop_duplicates().assign(kept=1)
    sums = catches[catches["year"].isin(periods["year"])].groupby(["year", "lfa"], as_index=False).sum()
    return Rows.of(**sums.to_dict("list"))


def _as_one_area(periods: Rows, found: RatioFit, samples: Rows) -> Rows:
    """The region's own curve as `fitted`, with each period's mean residual about it, so that no LFA is shown."""
    frame = periods.frame()
    weights = frame["measured"]
    frame["residual"] = frame["ratio"] - found.model.fitted
    pooled = frame[["caught", "ratio", "residual"]].mul(weights, axis=0).assign(measured=weights)
    pooled = pooled.groupby([frame["year"], frame["period"]]).sum()
    pooled = pooled.div(pooled["measured"], axis=0).assign(measured=pooled["measured"]).reset_index()
    pooled = pooled.sort_values(["year", "caught"])
    depletion = found.depletion[np.unique(pooled["year"], return_inverse=True)[1]]
    fall = np.log1p(np.expm1(-depletion) * pooled["caught"])
    starts = special.logit(pooled["ratio"] - pooled["residual"]) - fall
    fitted = special.expit(starts.groupby(pooled["year"]).transform("mean") + fall)
    return Rows.of(
        year=pooled["year"],
        caught=pooled["caught"],
        fitted=fitted,
        ratio=fitted + pooled["residual"],
        shown=periods_shown(samples, periods)[pooled.index],
    )


def _rates(region: str, years: Array, found: RatioFit) -> YearlyEstimates:
    """Eq. 13. A ratio that does not fall gives no rate, rather than a rate of zero."""
    depletion = np.where(found.depletion > 1e-6, found.depletion, np.nan)
    estimate, lower, upper = (-np.expm1(-np.maximum(depletion + sign * found.margin, 0)) for sign in (0, -1, 1))
    return YearlyEstimates(region, years, estimate, lower, upper)


def _warnings(series: YearlyEstimates, periods: Rows, sampled_years: Array) -> list[Message]:
    no_early = Message("There are no samples from the first third of the catch, so the rate is extrapolated.")
    no_late = Message("There are no samples from the last third of the catch, so the rate is extrapolated.")
    unplaced = Message("No sample can be placed within the season’s catch, so there is no estimate.")
    problems = {
        no_early: np.setdiff1d(series.years, periods["year"][periods["caught"] <= _EARLY]),
        no_late: np.setdiff1d(series.years, periods["year"][periods["caught"] >= _LATE]),
        _NO_FALL: series.years[np.isnan(series.estimate)],
        unplaced: np.setdiff1d(sampled_years, series.years),
    }
    return [warning for problem, when in problems.items() for warning in in_years(series.region, when, problem)]


def _plots(series: YearlyEstimates, periods: Rows, adjusted: bool) -> list[Plot]:
    region = series.region
    caught = periods["caught"]
    fitted = periods["fitted"]
    note = Message("{first} {second}", first=_AS_ONE_AREA, second=POINTS_WITHHELD) if adjusted else POINTS_WITHHELD
    seasons = [periods["year"] == year for year in series.years]
    shown = periods["shown"] > 0
    layers = (
        *(Layer("faint", caught[each], fitted[each]) for each in seasons[:-1]),
        Layer("line", caught[seasons[-1]], fitted[seasons[-1]], label=int(series.years[-1])),
        Layer("points", caught[shown], periods["ratio"][shown]),
    )
    return [
        regional.yearly_plot(series, _TITLE),
        regional.in_region(region, Plot("fit", _RATIO, _CAUGHT, Message("Share of recruits"), layers, note=note)),
        regional.region_residuals(region, _CAUGHT, caught, periods["ratio"] - fitted, shown),
    ]


def simulate(random: Generator) -> Simulated:
    """A small fishery, with its last year's true exploitation rate."""
    world = small_fishery(random)
    tables = world.only("samples", "trips", "seasons", "sales")
    tables["landings"] = world.earlier_estimates("south", random)
    return Simulated(tables, {"south_exploitation_rate": world.truth("south")["fishing_mortality"][-1]})


CHANGE_IN_RATIO = Estimator(
    name="change-in-ratio",
    title=Message("Exploitation by change in ratio"),
    purpose=Message("Estimates the share of immediate recruits caught, from how scarce they become during a season."),
    citation=f"{PAPER}, Eqs. 12–13; Claytor and Allard (2003)",
    tables=(
        AREA_SAMPLES,
        CATCHES,
        TableSpec(
            "landings",
            Message("Adjusted landings, for Eq. 12 only"),
            (YEAR, REGION, LANDINGS_COLUMNS[0], *COUNTS),
            optional=True,
            key=("year", "region"),
        ),
        SEASON_DATES,
        replace(SALES, optional=True),
    ),
    settings=(
        METHOD,
        Setting("model", Message("Model"), "yearly", "choice", choices=_MODELS),
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=270,
)
