"""The exploitation rate of immediate recruits, by change in ratio (Eqs. 12 and 13)."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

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
from pafdash.estimators.nl_lobster import regional
from pafdash.estimators.nl_lobster.ratio_models import RatioFit, shared_curve, yearly_curves
from pafdash.estimators.nl_lobster.regional import YearlyEstimates, in_years, where
from pafdash.estimators.nl_lobster.seasons import PARTIAL, whole_seasons
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import (
    CATCHES,
    LANDINGS_COLUMNS,
    LARGEST_RECRUIT_MM,
    LEGAL_MM,
    PAPER,
    REGION,
    SAMPLES,
    SEASON_DATES,
    SEXES,
)
from pafdash.estimators.rule_of_five import COUNTS, POINTS_WITHHELD, recounted
from pafdash.messages import PERCENT, Format, InputError, Message

_SMALLEST_REFERENCE_MM = 80
_PERIOD_DAYS = 5
_TRIMMED = 0.05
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


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    paper = settings["model"] == "paper"
    if paper and "landings" not in tables:
        raise InputError(Message("The table “{name}” is needed as well.", name="landings"))
    series = []
    plots = []
    warnings = []
    sampled = []
    for region, samples in regional.regions_of(tables["samples"], run):
        landings = where(tables["landings"], region=region) if paper else None
        trips, partial = whole_seasons(where(tables["trips"], region=region), tables, region)
        warnings += in_years(region, partial, PARTIAL)
        compared, withheld = recounted(_compared(samples), "samples", "region")
        warnings += withheld
        periods = sampled_periods(compared, trips, landings)
        years = np.unique(periods["year"])
        if len(periods) < max(_FEWEST_PERIODS, len(years) + 4) or not 0 < periods["ratio"].mean() < 1:
            warnings.append(regional.too_little(region))
            continue
        found = shared_curve(periods) if paper else yearly_curves(periods)
        if not found.converged:
            return failed(Check("converged", False, regional.of_region(region, regional.convergence(False).detail)))
        series.append(_rates(region, years, found))
        sampled += np.unique(periods["year"], return_counts=True)[1].astype(float).tolist()
        plots += _plots(series[-1], periods, found)
        warnings += _warnings(series[-1], periods, np.setdiff1d(samples["year"], partial))
        if "slope0|year" in found.model.flat:
            warnings.append(
                regional.of_region(region, Message("Years do not differ from the trend by more than chance."))
            )
    if not series:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    if not any(np.isfinite(each.estimate).any() for each in series):
        return failed(Check("depletion", False, _NO_FALL))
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
        _NOTES,
    )


def _compared(samples: Rows) -> Rows:
    length_mm = regional.whole_mm(samples)
    compared = np.isin(samples["category"], list(SEXES)) & (regional.counts(samples) > 0)
    return samples.take(compared & (length_mm >= _SMALLEST_REFERENCE_MM) & (length_mm <= LARGEST_RECRUIT_MM))


def sampled_periods(samples: Rows, trips: Rows, landings: Rows | None = None) -> Rows:
    """One region's five-day periods: recruits as a share of the lobster compared, and the share caught by then."""
    samples = _compared(samples)
    caught = np.full(len(samples), np.nan)
    counts = regional.counts(samples)
    for year in np.intersect1d(samples["year"], trips["year"]):
        own = samples["year"] == year
        caught[own] = _share_caught(where(trips, year=year), samples["day"][own])
    recruits = counts * (regional.whole_mm(samples) >= LEGAL_MM)
    period = (samples["day"] - 1) // _PERIOD_DAYS
    lobster = Rows.of(
        year=samples["year"], period=period, measured=counts, recruits=recruits, caught=counts * caught
    ).frame()
    periods = lobster.groupby(["year", "period"], as_index=False)
    sums = periods.sum(min_count=1)
    totals_t = dict(zip(landings["year"], landings["landings"], strict=True)) if landings else {}
    found = Rows.of(
        year=sums["year"],
        ratio=sums["recruits"] / sums["measured"],
        measured=sums["measured"],
        shown=regional.groups_shown(samples, periods),
        caught=sums["caught"] / sums["measured"],
        landings=sums["year"].map(totals_t),
    )
    inside = (found["caught"] >= _TRIMMED) & (found["caught"] <= 1 - _TRIMMED)
    return found.take(inside & ((found["landings"] > 0) | (landings is None)))


def _share_caught(trips: Rows, days: Array) -> Array:
    """The share of one season's logged catch that had been taken by noon on each day. Unknown if there was none."""
    daily = np.bincount(trips["day"].astype(int), trips["cpue"] * trips["traps"], minlength=367)
    by_noon = (np.cumsum(daily) - daily / 2) / daily.sum()
    return np.asarray(by_noon[days.astype(int)])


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


def _plots(series: YearlyEstimates, periods: Rows, found: RatioFit) -> list[Plot]:
    region = series.region
    caught = periods["caught"]
    fitted = found.model.fitted
    seasons = [periods["year"] == year for year in series.years]
    shown = periods["shown"] > 0
    layers = (
        *(Layer("faint", caught[each], fitted[each]) for each in seasons[:-1]),
        Layer("line", caught[seasons[-1]], fitted[seasons[-1]], label=int(series.years[-1])),
        Layer("points", caught[shown], periods["ratio"][shown]),
    )
    return [
        regional.yearly_plot(series, _TITLE),
        regional.in_region(region, Plot("fit", _RATIO, _CAUGHT, _RATIO, layers, note=POINTS_WITHHELD)),
        regional.region_residuals(region, _CAUGHT, caught, periods["ratio"] - fitted, shown),
    ]


def simulate(random: Generator) -> Simulated:
    """A small fishery, with its last year's true exploitation rate."""
    world = small_fishery(random)
    tables = world.only("samples", "trips", "seasons")
    tables["landings"] = world.earlier_estimates("south", random)
    return Simulated(tables, {"south_exploitation_rate": world.truth("south")["fishing_mortality"][-1]})


CHANGE_IN_RATIO = Estimator(
    name="change-in-ratio",
    title=Message("Exploitation by change in ratio"),
    purpose=Message("Estimates the share of immediate recruits caught, from how scarce they become during a season."),
    citation=f"{PAPER}, Eqs. 12–13; Claytor and Allard (2003)",
    tables=(
        SAMPLES,
        CATCHES,
        TableSpec(
            "landings",
            Message("Adjusted landings, for Eq. 12 only"),
            (YEAR, REGION, LANDINGS_COLUMNS[0], *COUNTS),
            optional=True,
            key=("year", "region"),
        ),
        SEASON_DATES,
    ),
    settings=(Setting("model", Message("Model"), "yearly", "choice", choices=_MODELS),),
    compute=_compute,
    unit_column="region",
    simulate=simulate,
    order=270,
)
