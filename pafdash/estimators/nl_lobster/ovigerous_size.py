"""The mean size of egg-bearing females in June (Eq. 14)."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Estimator, Rows, Run, Setting, Settings, Simulated, Tables, TableSpec
from pafdash.estimators.fit import Fit, Layer, failed
from pafdash.estimators.nl_lobster import regional, unit_slips
from pafdash.estimators.nl_lobster.regional import MILLIMETRES, Groups, YearlyEstimates, in_years
from pafdash.estimators.nl_lobster.simulated.biology import true_curves
from pafdash.estimators.nl_lobster.simulated.fishery import small_fishery
from pafdash.estimators.nl_lobster.smooth import Smooth, fit_smooth
from pafdash.estimators.nl_lobster.tables import LENGTH, PAPER, SAMPLES, SELECTIVITY, SMALLEST_USED_MM, with_limits
from pafdash.estimators.rule_of_five import may_show, recounted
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
        month = months["month"]
        june = months["month"] == JUNE
        if len(months) < _FEWEST_MONTHS or not june.any():
            warnings.append(regional.too_little(region))
            continue
        model = _fitted(months, int(settings["year_knots"]))
        if not model.converged:
            return failed(regional.convergence(False))
        years = np.unique(year)
        estimate, _, upper = model.predict(years, JUNE)
        margin = np.hypot(upper - estimate, _selectivity_margin(samples, curve))
        series.append(YearlyEstimates(region, years, estimate, estimate - margin, estimate + margin))
        shown = months["shown"] > 0
        plots += [
            regional.yearly_plot(
                series[-1],
                _TITLE,
                Layer("points", year[june & shown], months["mean_mm"][june & shown]),
                y_title=regional.LENGTH_TITLE,
            ),
            replace(
                regional.region_residuals(
                    region, Message("Year"), year, months["mean_mm"] - model.predict(year, month)[0], shown
                ),
                x_kind="year",
            ),
        ]
        no_june = Message("There are no June samples, so the size is predicted from other months and years.")
        warnings += [*in_years(region, np.setdiff1d(years, year[june]), no_june), *regional.if_flat(region, model.flat)]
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


def _fitted(months: Rows, year_knots: int) -> Smooth:
    """A strong year class moves one year's mean, which a smooth alone would miss, so each year also gets a level."""
    columns = [months["year"], months["month"]]
    knots = {0: year_knots, 1: 4}
    fit = partial(fit_smooth, "normal", columns, months["mean_mm"], [knots], months["females"])
    years = range(int(months["year"].min()), int(months["year"].max()) + 1)
    with_levels = fit(years) if year_knots > _PAPERS_KNOTS else None
    return with_levels if with_levels and with_levels.converged else fit()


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
    samples = _mature(samples)
    length_mm = regional.whole_mm(samples)
    counts = regional.counts(samples)
    year = samples["year"]
    retained = np.interp(length_mm, curve["length_mm"], curve[column]) if curve else np.ones(len(samples))
    entered = counts / (np.where(samples["trap"] == "unvented", 1, retained) if "trap" in samples else retained)
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0)) & (samples["day"] >= 60)
    months = Groups.by(year, np.searchsorted(_MONTH_STARTS, samples["day"] - leap, "right"))
    mean_mm = months.sum(entered * length_mm) / months.sum(entered)
    return Rows.of(
        year=months.keys[0],
        month=months.keys[1],
        mean_mm=mean_mm,
        females=months.sum(counts),
        shown=may_show(samples, months.codes),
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
    unit_column="region",
    simulate=simulate,
    order=290,
)
