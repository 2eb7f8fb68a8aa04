"""The mean size of egg-bearing females in June (Eq. 14)."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Estimator, Rows, Run, Setting, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Fit, Layer, failed
from pafdash.estimators.mixed import MixedModel, Random, Tensor, fit_mixed
from pafdash.estimators.nl_lobster import regional, unit_slips
from pafdash.estimators.nl_lobster.regional import MILLIMETRES, YearlyEstimates, in_years
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.tables import LENGTH, PAPER, SAMPLES, SELECTIVITY, SMALLEST_USED_MM, with_limits
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import recounted
from pafdash.messages import InputError, Message

JUNE = 6
_FEWEST_MONTHS = 8
_PAPERS_KNOTS = 3
_MONTH_STARTS = np.cumsum([1, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LIMITS = with_limits(SELECTIVITY.name, SELECTIVITY.meaning, 1)[1:]
_TITLE = Message("Mean size of ovigerous females in June")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    curve = tables.get("selectivity")
    if curve and (curve["length_mm"].min() > SMALLEST_USED_MM or curve["length_mm"].max() < 80):
        problem = Message("Its lengths must run from 70 mm or less to 80 mm or more.")
        raise InputError(Message("{name}: {problem}", name="selectivity", problem=problem))
    series = []
    plots = []
    warnings = (
        [] if curve else [Message("With no selectivity curve, small females are under-counted and sizes run high.")]
    )
    for region, samples in regional.regions_of(tables["samples"], run):
        warnings += unit_slips.in_samples(samples)
        samples, withheld = recounted(_mature(samples), "samples", "region")
        warnings += withheld
        months = monthly_means(samples, curve)
        year = months["year"]
        june = months["month"] == JUNE
        if len(months) < _FEWEST_MONTHS or not june.any():
            warnings.append(regional.too_little(region))
            continue
        model = fit_months(months, int(settings["year_knots"]))
        years = np.unique(year)
        estimate, _, upper = model.predict({"year": years, "month": np.full(len(years), JUNE)}).limits()
        if not regional.usable(model) or np.isnan(estimate).any():
            return failed(regional.convergence(False))
        margin = np.hypot(upper - estimate, _selectivity_margin(samples, curve))
        series.append(YearlyEstimates(region, years, estimate, estimate - margin, estimate + margin))
        shown = months["shown"] > 0
        points = Layer("points", year[june & shown], months["mean_mm"][june & shown])
        residuals = regional.region_residuals(region, Message("Year"), year, months["mean_mm"] - model.fitted, shown)
        plots.append(regional.yearly_plot(series[-1], _TITLE, points, y_title=regional.LENGTH_TITLE))
        plots.append(replace(residuals, x_kind="year"))
        no_june = Message("There are no June samples, so the size is predicted from other months and years.")
        warnings += [*in_years(region, np.setdiff1d(years, year[june]), no_june), *regional.if_flat(region, model)]
    if not series:
        return replace(failed(regional.NO_REGION), warnings=tuple(warnings))
    return Fit(
        regional.span_summary(series, _TITLE),
        regional.latest_values(series, "size_mm", MILLIMETRES),
        (regional.convergence(True),),
        (regional.index_table(series, _TITLE, MILLIMETRES),),
        tuple(plots),
        tuple(warnings),
        (
            Message(
                "Ovigerous and notched females of 70 mm or more are corrected for trap selectivity and averaged by "
                "month. The means are smoothed over years and months, each weighted by the number measured."
            ),
            Message(
                "The paper gives the years 3 knots, which can follow only one bend, so its intervals miss a change of "
                "direction. By default we allow 10 and a level for each year, and the data decide how much of "
                "each is used."
            ),
        ),
    )


def fit_months(months: Rows, year_knots: int) -> MixedModel:
    """Eq. 14, on the result of `monthly_means`.

    A strong year class moves one year's mean, which a smooth alone would miss. So beyond the paper's knots, each year
    also gets a level, if there are data enough for it.
    """
    surface = Tensor("year", "month", (year_knots, 4))
    if year_knots > _PAPERS_KNOTS and np.ptp(months["year"]) >= 2:
        model = fit_mixed(months["mean_mm"], months, [surface, Random("year")], weights=months["females"])
        if regional.usable(model):
            return model
    return fit_mixed(months["mean_mm"], months, [surface], weights=months["females"])


def _selectivity_margin(samples: Rows, curve: Rows | None) -> float:
    """How far the curve's own limits move the mean. It moves all years alike, so the smooth cannot see it."""
    if curve is None or "selectivity_lower" not in curve or "selectivity_upper" not in curve:
        return 0
    high, low = (monthly_means(samples, curve, f"selectivity_{limit}")["mean_mm"] for limit in ("upper", "lower"))
    return float(np.abs(high - low).mean() / 2)


def _mature(samples: Rows) -> Rows:
    used = np.isin(samples["category"], ("ovigerous", "notched")) & (regional.whole_mm(samples) >= SMALLEST_USED_MM)
    return samples.take(used & (regional.counts(samples) > 0))


def monthly_means(samples: Rows, curve: Rows | None, column: str = "selectivity") -> Rows:
    """Each month's mean length (mm) of the females that entered the traps, by the selectivity in this column."""
    samples = _mature(samples)
    length_mm = regional.whole_mm(samples)
    counts = regional.counts(samples)
    year = samples["year"]
    retained = np.interp(length_mm, curve["length_mm"], curve[column]) if curve else np.ones(len(samples))
    if "trap" in samples:
        retained[samples["trap"] == "unvented"] = 1
    entered = counts / retained
    leap_year = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    common_day = samples["day"] - (leap_year & (samples["day"] >= 60))
    month = np.searchsorted(_MONTH_STARTS, common_day, "right")
    lobster = Rows.of(year=year, month=month, females=counts, entered=entered, entered_mm=entered * length_mm).frame()
    months = lobster.groupby(["year", "month"], as_index=False)
    sums = months.sum()
    return Rows.of(
        year=sums["year"],
        month=sums["month"],
        mean_mm=sums["entered_mm"] / sums["entered"],
        females=sums["females"],
        shown=regional.groups_shown(samples, months),
    )


def simulate(random: Generator) -> Simulated:
    """A small fishery and its true selectivity, with the true size in its last June."""
    world = small_fishery(random)
    tables = {"samples": world.tables["samples"], "selectivity": true_curves()}
    return Simulated(tables, {"south_size_mm": world.truth("south")["ovigerous_size"][-1]})


OVIGEROUS_SIZE = Estimator(
    name="ovigerous-size",
    title=_TITLE,
    purpose=Message("Estimates the mean size of egg-bearing female lobster, standardised to June."),
    citation=f"{PAPER}, Eq. 14",
    tables=(
        SAMPLES,
        TableSpec(
            "selectivity",
            Message("Trap selectivity"),
            (LENGTH, SELECTIVITY, *(replace(each, positive=True, blanks=False) for each in _LIMITS)),
            unique=("length_mm",),
            fewest_rows=2,
            optional=True,
        ),
    ),
    settings=(Setting("year_knots", Message("Knots for the years"), 10, "whole", minimum=3, maximum=20),),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=simulate,
    order=290,
)
