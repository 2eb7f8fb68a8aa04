"""Next year's discards, from the predicted catch rate, the timing of the season and the trap survey."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import Array, Column, Estimator, Rows, Run, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, Value, failed
from pafdash.estimators.nl_crab.by_division import FORECAST_NOTE, division_warnings, fit_by_division, too_few_years
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import (
    CPUE,
    DISCARD_PERCENT,
    DISCARDS,
    KG_PER_TRAP,
    TRAP_INDEX,
    Z_95,
    DivisionYears,
    known,
    lagged,
    of_division,
    optional,
    refuse_proportions,
    slips,
    with_limits,
    yearly_table,
)
from pafdash.messages import Format, InputError, Message

_TITLE = Message("Predicted discards")
_MEAN_WEEK = Message("Mean week of fishing")
_WEEK = Column("mean_week", _MEAN_WEEK, maximum=54, blanks=True)
_LABELS = {"cpue": KG_PER_TRAP, "week": _MEAN_WEEK, "trap": Message("Trap survey index")}


def _mean(values: Array) -> Array:
    means: Array = np.nansum(values, axis=1, keepdims=True) / known(values).sum(axis=1, keepdims=True)
    return means


def _covariates_of(grid: DivisionYears, series: Rows) -> tuple[dict[str, Array], dict[str, Array]]:
    """Those of each year's fishery, then those besides the catch rate that are assumed for the year after."""
    week = grid.spread(series, "mean_week")
    trap = grid.spread(series, "trap_index")
    week = week - _mean(week)
    trap = trap / _mean(trap) - 1
    past = {"cpue": grid.spread(series, "cpue"), "week": week}
    ahead = {"week": week}
    if known(trap).any():
        past["trap"] = lagged(trap)
        ahead["trap"] = trap
    return past, ahead


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    series = tables["series"]
    refuse_proportions(series, "series")
    grid = DivisionYears.of(series)
    percent = grid.spread(series, "discards")
    past, ahead = _covariates_of(grid, series)
    logit = special.logit(percent / 100)
    needs = {DISCARD_PERCENT: logit} | {_LABELS[name]: values for name, values in past.items()}
    left_out = tuple(too_few_years(grid, needs).values())
    found = fit_by_division(grid, logit, past)
    if not found:
        raise InputError(left_out[0])
    if problems := [check for check in found.checks if not check.ok]:
        return replace(failed(problems[0]), checks=found.checks)
    cpue = grid.spread(series, "predicted_cpue")
    cpue_error = grid.spread(series, "predicted_cpue_error")
    fitted_divisions = found.used.any(axis=1)
    if not known(cpue, cpue_error, *ahead.values())[fitted_divisions].any():
        return failed(Check("enough_data", False, Message("No year has every input that a forecast needs.")))
    line = found.line(ahead, "cpue")
    margin = Z_95 * np.sqrt(line.variance_at(cpue) + (line.slope * cpue_error) ** 2)
    mean, lower, upper = (100 * special.expit(line.mean_at(cpue) + side * margin) for side in (0, -1, 1))
    limits = mean, lower, upper
    wrong_way = Message("The fitted discards rise with the catch rate, which is the wrong way: do not rely on them.")
    note = Message("The line is the prediction at the year before’s landings. Points are what was observed.")
    effect = Value(
        "slope", Message("Change in the logit of discards for each kg/trap"), *found.effect("cpue"), Format(3)
    )
    fields = *with_limits("estimate", DISCARD_PERCENT, limits, Format(1)), *line.fields()
    return Fit(
        summary=Message("Discards are predicted a year ahead, at the predicted catch rate."),
        values=(*grid.latest("discards", DISCARD_PERCENT, limits, Format(1), ahead=1), effect),
        checks=found.checks,
        tables=(
            grid.table(
                "forecast", Message("Predictions for the fishery after each survey"), known(line.slope), *fields
            ),
            found.table(_LABELS),
        ),
        plots=(
            *grid.plots("fit", _TITLE, DISCARD_PERCENT, limits, percent, note, ahead=1),
            *grid.residual_plots(found.residuals),
        ),
        warnings=(
            *left_out,
            *slips(series, "series", CPUE, DISCARDS, TRAP_INDEX),
            *(
                of_division(division, Message("Discards of 0% or 100% are left out: {years}.", years=years))
                for division, years in grid.spans(np.isinf(logit))
            ),
            *([] if "trap" in past else [Message("There is no trap survey index, so the model goes without it.")]),
            *division_warnings(grid, line, mean, wrong_way),
            *found.warnings(_LABELS),
        ),
        notes=(
            Message(
                "The paper’s model is binomial, but a yearly standardised share has no count behind it, so we fit its "
                "logit as normal. Week and trap index are taken relative to each division’s mean. Next year’s mean "
                "week is this year’s, and the interval includes the error of the predicted catch rate."
            ),
            FORECAST_NOTE,
        ),
    )


def simulate(random: Generator) -> Simulated:
    """The truth is what next year's discards turn out to be, at a catch rate that is itself uncertain."""
    predicted = random.uniform(5, 14, draws.SHAPE)
    error = np.full(draws.SHAPE, 0.4)
    cpue = random.normal(predicted, error)
    week = random.normal(21, 1.2, draws.SHAPE)
    trap = random.lognormal(0, 0.3, draws.SHAPE)
    percent = 100 * special.expit(
        draws.among_divisions(random, 0.4, 0.3)
        + draws.among_divisions(random, -0.14, 0.015) * cpue
        + draws.among_divisions(random, 0.08, 0.02) * (draws.next_years(week) - 21)
        + draws.among_divisions(random, -0.2, 0.1) * (trap - 1)
        + random.normal(0, 0.07, draws.SHAPE)
    )
    series = draws.series(
        discards=draws.a_year_later(percent),
        cpue=draws.a_year_later(cpue),
        mean_week=week,
        trap_index=draws.USUAL_T * trap,
        predicted_cpue=predicted,
        predicted_cpue_error=error,
    )
    return Simulated({"series": series}, draws.latest("discards", percent) | {"slope": -0.14})


CRAB_DISCARD_FORECAST = Estimator(
    name="crab-discard-forecast",
    title=Message("Predicted crab discards"),
    purpose=Message("Predicts the share of next year’s catch that will be discarded."),
    citation=PAPER,
    tables=(
        yearly_table(
            "series",
            DISCARDS,
            CPUE,
            _WEEK,
            optional(TRAP_INDEX),
            Column(
                "predicted_cpue", Message("Catch rate predicted for the next year (kg/trap)"), maximum=1000, blanks=True
            ),
            Column("predicted_cpue_error", Message("Its standard error of prediction"), maximum=1000, blanks=True),
        ),
    ),
    settings=(),
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=160,
)
