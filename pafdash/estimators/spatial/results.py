"""A converged fit, as values and tables."""

import math

import numpy as np
from scipy import special

from pafdash.estimators.fit import Check, Field, Fit, ResultTable, Value, significant
from pafdash.estimators.spatial import diagnostics, plots, wording
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.parameters import WEEKS, P, natural
from pafdash.estimators.spatial.search import Optimum
from pafdash.estimators.spatial.yearly import Estimates, surfaces_of, yearly_estimates
from pafdash.messages import NUMBER, TONNES, WHOLE_PERCENT, Format, Message, Wording

_Z_95 = float(special.ndtri(0.975))
_UNDERCOVERED = (P.TAU_D1, P.TAU_D2, P.SIGMA_QY)  # by `python -m benchmarks.spatial_recovery --variances`
_UNDERCOVERED_NOTE = Message(
    "No interval is shown for the two precisions of density (τ), or for the yearly change in catchability (σqy). In "
    "simulations, those intervals and their standard errors were too narrow. The download still has them: do not rely "
    "on them."
)


def fit_of(model: SpatialModel, found: Optimum, checks: tuple[Check, ...]) -> Fit:
    """The result of a search that passed its `checks`."""
    data = model.data
    surfaces = surfaces_of(model, found.at.theta, found.at.effects)
    yearly = yearly_estimates(model, found, surfaces)
    words = wording.YEARLY if data.has_fishery else {"biomass": ("biomass_t", wording.POST_SEASON, TONNES)}
    tables = {
        name: _yearly_table(name, title, shown, data.years, yearly[name]) for name, (_, title, shown) in words.items()
    }
    latest = [_latest(tables[name], *words[name]) for name in words]
    parameters, parameter_table = _parameters(model, found)
    fitted_tows_kg = plots.fitted_tows_kg(data, surfaces)
    survey = diagnostics.survey_check(data, fitted_tows_kg)
    cells, maps = plots.maps_of(model, surfaces)
    aic = model.aic(found.at.value)
    return Fit(
        summary=_summary(model, latest[0], natural(found.at.theta)[P.BETA]) if survey.ok else survey.detail,
        values=(
            *latest,
            *parameters,
            Value(
                "negative_log_likelihood",
                Message("Negative log-likelihood"),
                found.at.value,
                format=Format(1),
                technical=True,
            ),
            Value("aic", "AIC", aic, format=Format(1), technical=True),
        ),
        checks=(*checks, survey),
        tables=(
            *tables.values(),
            *([_survey_timing(model, yearly["biomass"])] if data.has_fishery else []),
            parameter_table,
            cells,
        ),
        plots=(*plots.yearly_plots(data, tables), *plots.residual_plots(model, found, fitted_tows_kg)),
        warnings=tuple(diagnostics.fit_warnings(model, found, yearly["harvest_rate"].values)),
        notes=(*diagnostics.notes(model), _UNDERCOVERED_NOTE),
        interval="lognormal",
        maps=maps,
    )


def _summary(model: SpatialModel, biomass: Value, beta: float) -> Message:
    year = int(model.data.years[-1])
    if not model.data.has_fishery:
        return Message("About {biomass} was left after the {year} season.", biomass=biomass.quantity, year=year)
    if not model.formulation.density_dependent:
        return Message("The stock began {year} at about {biomass}.", biomass=biomass.quantity, year=year)
    return Message(
        "The stock began {year} at about {biomass}. With half as much crab, a trap would catch {share} as much.",
        biomass=biomass.quantity,
        year=year,
        share=WHOLE_PERCENT(0.5**beta),
    )


def _with_limits(title: Wording, shown: Format, estimates: Estimates) -> tuple[Field, ...]:
    values = estimates.values
    spread = np.exp(_Z_95 * estimates.log_errors)
    return (
        Field("estimate", title, values.tolist(), shown),
        Field("estimate_lower", wording.LOWER, (values / spread).tolist(), shown),
        Field("estimate_upper", wording.UPPER, (values * spread).tolist(), shown),
    )


def _yearly_table(name: str, title: Message, shown: Format, years: np.ndarray, estimates: Estimates) -> ResultTable:
    error = Field("standard_error", wording.STANDARD_ERROR, (estimates.values * estimates.log_errors).tolist(), shown)
    fields = (Field("year", wording.YEAR, years.tolist()), *_with_limits(wording.ESTIMATE, shown, estimates), error)
    return ResultTable(name, title, fields)


def _latest(table: ResultTable, name: str, title: Message, shown: Format) -> Value:
    row = table.rows[-1]
    label = Message("{name}, {year}", name=title, year=row["year"])
    return Value(name, label, row["estimate"], row["estimate_lower"], row["estimate_upper"], shown, name == "biomass_t")


def _parameters(model: SpatialModel, found: Optimum) -> tuple[list[Value], ResultTable]:
    """Intervals are symmetric on the scale of the search. Standard errors are by the delta method."""
    theta = found.at.theta
    errors = np.where(found.inside, np.sqrt(found.covariance.diagonal()), math.nan)
    estimates = natural(theta)
    lower = natural(theta - _Z_95 * errors)
    upper = natural(theta + _Z_95 * errors)
    slopes = estimates.copy()  # the derivatives of `natural`
    slopes[P.BETA] = 1
    slopes[P.PHI] = 1 - estimates[P.PHI] ** 2
    places = [place for place in wording.PARAMETERS if model.free[place] or place == P.SIGMA_S]
    values = [
        Value(
            *wording.PARAMETERS[place],
            estimates[place],
            lower[place],
            upper[place],
            significant(estimates[place], 3),
            technical=place != P.BETA,
            doubtful_limits=place in _UNDERCOVERED,
        )
        for place in places
    ]
    fields = (
        Field(
            "parameter",
            Message("Quantity"),
            [value.name for value in values],
            words={value.name: value.label for value in values},
        ),
        Field("estimate", wording.ESTIMATE, estimates[places].tolist(), NUMBER),
        Field("standard_error", wording.STANDARD_ERROR, (slopes * errors)[places].tolist(), NUMBER),
    )
    return values, ResultTable("parameters", Message("Parameters and their standard errors"), fields)


def _survey_timing(model: SpatialModel, initial: Estimates) -> ResultTable:
    """The paper's comparison, run backwards: a year's first biomass is the last survey's, less the crab that died."""
    data = model.data
    formulation = model.formulation
    both = data.surveyed & data.fished
    survival = formulation.survival_after_survey
    converted = Estimates(initial.values[both] / survival, initial.log_errors[both])
    fields = (
        Field("year", Message("Year of the survey"), (data.years[both] - 1).tolist()),
        Field(
            "initial_t", Message("Fitted biomass at the start of the next year"), initial.values[both].tolist(), TONNES
        ),
        Field(
            "survival",
            Message("÷ the share that survives from the survey until then"),
            [survival] * int(both.sum()),
            Format(4),
        ),
        *_with_limits(Message("= commercial biomass at the survey"), TONNES, converted),
    )
    conversion = Message(
        "The model’s biomass at the start of a year stands for the survey of the year before. It is divided by "
        "{survival}, the share that survives those {weeks} weeks at a natural mortality of {mortality}. It is the "
        "whole stock’s only if your tables hold all of its grounds and all of its catch.",
        survival=Format(4)(survival),
        weeks=WEEKS - formulation.survey_week,
        mortality=NUMBER(formulation.natural_mortality),
    )
    return ResultTable("survey_timing", Message("Biomass at the survey’s timing"), fields, True, conversion)
