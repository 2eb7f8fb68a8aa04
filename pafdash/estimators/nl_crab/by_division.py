"""The model behind both forecasts: a regression whose intercept and slopes vary at random among divisions."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from pafdash.estimators.contract import Array, Rows
from pafdash.estimators.fit import Check, Field, ResultTable
from pafdash.estimators.mixed import Linear, MixedModel, Random, Term, fit_mixed
from pafdash.estimators.nl_crab.yearly import DivisionYears, Mask, cells, known, of_division, with_limits
from pafdash.messages import Format, Message, Wording

FEWEST_YEARS = 8  # twice the coefficients, so that one division alone can be fitted
Covariates = Mapping[str, Array]

FORECAST_NOTE = Message(
    "Limits are 95% prediction intervals, which take the variances as known. The model is fitted to all years, so "
    "only the last is a true forecast. Random effects are independent, and one division alone has none."
)


@dataclass(frozen=True)
class ForecastLine:
    """A new observation's mean and variance in one covariate, with the others folded in. Each is divisions × years."""

    intercept: Array
    slope: Array
    variance: Array  # the residual variance included
    variance_1: Array  # the coefficient of x
    variance_2: Array  # and of x²

    def mean_at(self, x: Array) -> Array:
        return self.intercept + self.slope * x

    def variance_at(self, x: Array) -> Array:
        return self.variance + self.variance_1 * x + self.variance_2 * x**2

    def fields(self) -> tuple[Field, ...]:
        labels = {
            "intercept": Message("Intercept"),
            "slope": Message("Slope"),
            "variance": Message("Variance: constant"),
            "variance_1": Message("Variance: linear term"),
            "variance_2": Message("Variance: squared term"),
        }
        return tuple(cells(name, label, getattr(self, name), Format(5)) for name, label in labels.items())


@dataclass(frozen=True)
class DivisionModel:
    grid: DivisionYears
    model: MixedModel
    used: Mask  # divisions × years, like the residuals
    residuals: Array

    @property
    def checks(self) -> tuple[Check, ...]:
        apart = (
            Message("The effects can be told apart.")
            if self.model.identifiable
            else Message("The effects cannot be told apart: one predictor is constant, or follows from the others.")
        )
        return convergence(self.model), Check("identifiable", self.model.identifiable, apart)

    def line(self, others: Covariates, focus: str) -> ForecastLine:
        """In the covariate `focus`, wherever the `others` are known in a division that was fitted."""
        wanted = known(*others.values()) & self.used.any(axis=1, keepdims=True)
        count = int(wanted.sum())
        twice = {name: np.tile(values, 2) for name, values in _rows(others, wanted).columns.items()}
        ends = self.model.predict(twice | {focus: np.repeat([0.0, 1.0], count)})
        rise = ends.combine(np.hstack([-np.eye(count), np.eye(count)]))
        # The variance is a quadratic in x. Its values at 0 and 1, and the variance of the slope, fix it.
        at_0, at_1 = ends.error.reshape(2, count) ** 2
        curve = rise.error**2
        parts = np.full((5, *self.grid.shape), np.nan)
        parts[:, wanted] = ends.estimate[:count], rise.estimate, at_0 + self.model.scale, at_1 - at_0 - curve, curve
        return ForecastLine(*parts)

    def effect(self, name: str) -> tuple[float, float, float]:
        """The mean over divisions, with its limits."""
        estimate = self.model.coefficients[name]
        margin = self.model.t_95 * self.model.errors[name]
        return estimate, estimate - margin, estimate + margin

    def table(self, labels: Mapping[str, Wording]) -> ResultTable:
        """Each coefficient's mean, and its spread among divisions. `labels` names the covariates."""
        names = list(self.model.coefficients)
        shown = Format(4)
        spread = [self.model.variances.get(_random_name(name), np.nan) ** 0.5 for name in names]
        fields = (
            Field("term", Message("Term"), names, words={"intercept": Message("Intercept"), **labels}),
            *with_limits("estimate", Message("Estimate"), np.array([*map(self.effect, names)]).T.tolist(), shown),
            Field("error", Message("Standard error"), list(self.model.errors.values()), shown),
            Field("division_sd", Message("Standard deviation among divisions"), spread, shown),
        )
        return ResultTable("coefficients", Message("Coefficients"), fields)

    def warnings(self, labels: Mapping[str, Wording]) -> tuple[Message, ...]:
        """Of the coefficients that turn out not to vary among divisions."""
        named = {"intercept": Message("Intercept"), **labels}
        shared = tuple(label for name, label in named.items() if _random_name(name) in self.model.flat)
        words = Message("The variance among divisions is zero, so they share one value, for: {names}.", names=shared)
        return (words,) if shared else ()


def _random_name(coefficient: str) -> str:
    return Random("division", None if coefficient == "intercept" else coefficient).name


def _rows(covariates: Covariates, which: Mask) -> Rows:
    return Rows.of(division=np.nonzero(which)[0], **{name: values[which] for name, values in covariates.items()})


def fit_by_division(grid: DivisionYears, response: Array, covariates: Covariates) -> DivisionModel | None:
    """Fitted to the divisions that have enough complete years, if any has. Every array is divisions × years."""
    used = known(response, *covariates.values())
    used &= used.sum(axis=1, keepdims=True) >= FEWEST_YEARS
    if not used.any():
        return None
    terms: list[Term] = [Linear(name) for name in covariates]
    if used.any(axis=1).sum() > 1:
        terms += [Random("division", slope) for slope in (None, *covariates)]
    model = fit_mixed(response[used], _rows(covariates, used), terms)
    residuals = np.full(grid.shape, np.nan)
    residuals[used] = response[used] - model.fitted
    return DivisionModel(grid, model, used, residuals)


def convergence(model: MixedModel) -> Check:
    words = Message("The fit converged.") if model.converged else Message("The fit did not converge.")
    return Check("converged", model.converged, words)


def too_few_years(grid: DivisionYears, needs: Mapping[Message, Array]) -> dict[str, Message]:
    """For each division that cannot be fitted, how many years it has of each thing that is needed."""
    problems = {}
    for row, division in enumerate(grid.divisions):
        complete = int(known(*needs.values())[row].sum())
        if complete < FEWEST_YEARS:
            counts = tuple(
                Message("{name}: {problem}", name=label, problem=int(known(values[row]).sum()))
                for label, values in needs.items()
            )
            words = Message(
                "A forecast needs {count} complete years, and there are {complete}. Years of each: {counts}.",
                count=FEWEST_YEARS,
                complete=complete,
                counts=counts,
            )
            problems[division] = of_division(division, words)
    return problems


def division_warnings(
    grid: DivisionYears, line: ForecastLine, forecast: Array, wrong_way: Message
) -> tuple[Message, ...]:
    """Both forecasts should fall as their covariate rises, and should reach the last year."""
    stale = Message("There is no forecast from {year}: that year lacks an input.", year=int(grid.years[-1]))
    rising = np.any(line.slope > 0, axis=1).tolist()
    short = known(line.slope).any(axis=1) & ~known(forecast[:, -1])
    return (
        *(of_division(division, wrong_way) for division in compress(grid.divisions, rising)),
        *(of_division(division, stale) for division in compress(grid.divisions, short)),
    )
