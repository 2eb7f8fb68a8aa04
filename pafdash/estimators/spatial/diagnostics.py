"""The checks that a fit must pass, what it warns of, and what it assumes."""

import numpy as np

from pafdash.estimators.contract import Array, Settings, Tables
from pafdash.estimators.fit import Check, significant
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.observations import Observations
from pafdash.estimators.spatial.parameters import HIGHEST, LOWEST, P
from pafdash.estimators.spatial.search import Optimum
from pafdash.estimators.spatial.wording import PARAMETERS
from pafdash.messages import NUMBER, WHOLE_PERCENT, Format, Message, year_spans

NOT_CONVERGED = Message("The fit did not converge. Check the units of the data, or try another formulation.")
_FEWEST_RECORDS = 30
_FEWEST_TOWS = 20
_MEANS = (P.Q_FIRST, P.BETA, P.MU_F)  # unlike a variance, these have no business at a bound
_LOWEST_HARVEST_RATE = 0.005
_LARGEST_SURVEY_RATIO = 2


def enough_data(data: Observations) -> Check:
    """Whether there are enough tows with crab, and either no fishery or enough of it."""
    records = len(data.week)
    tows = int((data.survey_kg > 0).sum())
    if tows < _FEWEST_TOWS:
        return Check(
            "enough_data", False, Message("Fewer than {count} surveyed cells hold any crab.", count=_FEWEST_TOWS)
        )
    if 0 < records < _FEWEST_RECORDS:
        return Check("enough_data", False, Message("Fewer than {count} rows are left to fit.", count=_FEWEST_RECORDS))
    counts = Message(
        "There are enough data: {cells} cells, {tows} survey values and {records} weekly records.",
        cells=Format()(len(data.grid)),
        tows=Format()(int(data.towed.sum())),
        records=Format()(records),
    )
    return Check("enough_data", True, counts)


def search_checks(found: Optimum) -> tuple[Check, Check]:
    """That the search converged, with no mean at a bound, and that the Hessian is positive definite."""
    converged = found.converged and all(LOWEST[mean] < found.at.theta[mean] < HIGHEST[mean] for mean in _MEANS)
    curved = (
        Message("The Hessian is positive definite, so the standard errors can be worked out.")
        if found.positive_definite
        else Message("The Hessian is not positive definite: these data cannot tell some parameters apart.")
    )
    return (
        Check("converged", converged, Message("The fit converged.") if converged else NOT_CONVERGED),
        Check("hessian", found.positive_definite, curved),
    )


def input_warnings(tables: Tables, settings: Settings, model: SpatialModel) -> list[Message]:
    """Of rows that are left out or impossible, a survey error that had to be held, and years with gaps."""
    warnings = []
    fishery = tables.get("fishery")
    empty = int(np.sum((fishery["catch_kg"] == 0) & (fishery["traps"] > 0))) if fishery else 0
    if empty:
        warnings.append(
            Message(
                "Weeks with effort but no catch are left out, since the model takes logarithms: {count}.",
                count=Format()(empty),
            )
        )
    if negative := int((tables["survey"]["catch_kg"] < 0).sum()):
        warnings.append(
            Message(
                "Survey catches below zero: {count}. A simulation with normal errors gives them, but a real tow "
                "cannot.",
                count=Format()(negative),
            )
        )
    held = model.formulation.survey_sd_kg
    if held and settings["survey_sd_kg"] is None:
        warnings.append(
            Message(
                "So many tows are empty that the survey’s error cannot be estimated. It is held at {value}, from the "
                "differences between neighbouring cells, and the intervals leave out that choice.",
                value=significant(held, 3, "kg")(held),
            )
        )
    return [*warnings, *_gap_warnings(model.data)]


def _gap_warnings(data: Observations) -> list[Message]:
    def years(which: np.ndarray) -> tuple[str, ...]:
        return year_spans(data.years[which].tolist())

    unsurveyed = years(~data.surveyed & data.fished)
    unfished = years(data.surveyed & ~data.fished & data.has_fishery)
    empty = years(~data.covered)
    warnings = (
        Message(
            "There is no survey for {years}, so biomass then rests on catch rates, and cannot feed advice.",
            years=unsurveyed,
        ),
        Message(
            "There is no catch for {years}. Biomass then assumes that nothing was caught, and cannot feed advice.",
            years=unfished,
        ),
        Message("There are no data for {years}, so there is no estimate.", years=empty),
    )
    return [warning for warning in warnings if warning.params["years"]]


def fit_warnings(model: SpatialModel, found: Optimum, harvest_rates: Array) -> list[Message]:
    """Of parameters at a bound, and of yearly `harvest_rates` so low that the catch's unit may be wrong."""
    warnings = [
        Message("{name}: the estimate is at the end of its range, so it has no interval.", name=PARAMETERS[place][1])
        for place in P
        if model.free[place] and not found.inside[place]
    ]
    if model.data.has_fishery and np.nanmax(harvest_rates) < _LOWEST_HARVEST_RATE:
        warnings.append(Message("The fishery takes almost none of the stock. Check that its catches are in kilograms."))
    return warnings


def survey_check(data: Observations, fitted_tows_kg: Array) -> Check:
    """Whether the tows add up to about what the fit expects, which is given as cells × years.

    The fit follows catches far more closely than tows, so catches in the wrong unit leave the survey behind.
    """
    ratio = float(np.nansum(data.survey_kg) / fitted_tows_kg[data.towed].sum())
    agrees = 1 / _LARGEST_SURVEY_RATIO < ratio < _LARGEST_SURVEY_RATIO
    share = WHOLE_PERCENT(ratio)
    words = (
        Message("The survey caught {share} of what the fit expects.", share=share)
        if agrees
        else Message(
            "The survey caught {share} of what the fit expects, so the two disagree on the stock’s size. "
            "Check the units.",
            share=share,
        )
    )
    return Check("survey", agrees, words)


def notes(model: SpatialModel) -> tuple[Message, ...]:
    """What the fit assumes, and where it rests on our reading of the paper."""
    formulation = model.formulation
    survey = Message(
        "The survey is taken to catch every crab in its path, in week {week}. A cell’s tows in one year are averaged. "
        "Totals add up each cell’s most likely density, and their intervals assume that the model is right.",
        week=formulation.survey_week,
    )
    if not model.data.has_fishery:
        alone = Message(
            "With no fishery table, the model only smooths the survey. Its biomass is what was left after the season, "
            "which is not the commercial biomass that advice uses."
        )
        return alone, survey
    readings = Message(
        "Natural mortality is {value} a year, spread evenly over the weeks. Our readings of the paper: a cell’s first "
        "week counts in the likelihood of effort; errors carry over from one fished week to the next, across any gap; "
        "and μF is a median.",
        value=NUMBER(formulation.natural_mortality),
    )
    return survey, readings
