"""How the catch rate levels off as biomass grows: Eq. 2."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from pafdash.estimators.contract import Array, Estimator, Run, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value, failed
from pafdash.estimators.nl_crab.simulation import draws
from pafdash.estimators.nl_crab.tables import DIVISIONS, PAPER, value_name
from pafdash.estimators.nl_crab.yearly import (
    BIOMASS,
    CPUE,
    KG_PER_TRAP,
    DivisionYears,
    Limits,
    division_field,
    known,
    lagged,
    of_division,
    with_limits,
    yearly_table,
)
from pafdash.estimators.regression import Regression, least_squares
from pafdash.messages import Format, Message

FEWEST_YEARS = 5
_FLATTEST = 0.999
_POOLED = "pooled"
_AREAS = DIVISIONS | {_POOLED: Message("All divisions")}
_SATURATION = Message("Saturation point (kg/trap)")
_TITLE = Message("Catch rate against biomass")


@dataclass(frozen=True)
class SaturationCurve:
    """CPUE = a·B / (1 + a·h·B), in kg/trap for B in tonnes."""

    search: float  # a
    handling: float  # h
    flat: bool
    tangent: Regression  # the model linearised in a and h at the estimate, which gives their covariance

    def at(self, biomass_t: Array) -> Array:
        return saturating_cpue(biomass_t, self.search, self.handling)

    def band(self, biomass_t: Array) -> Limits:
        """The catch rate at each biomass, with 95% limits by the delta method."""
        cpue = self.at(biomass_t)
        margin = self.tangent.t_95 * self.tangent.error(_gradient(cpue, biomass_t, self.search))
        return cpue, np.maximum(cpue - margin, 0), cpue + margin

    @property
    def saturation(self) -> tuple[float, float, float]:
        """1/h, with the reciprocals of h's limits. It has no top where h could be zero, and neither limit if flat."""
        if not self.handling:
            return math.nan, math.nan, math.nan
        if self.flat:  # the search stopped at its bound, where the delta method does not hold
            return 1 / self.handling, math.nan, math.nan
        margin = self.tangent.t_95 * float(self.tangent.error([0, 1])[0])
        top = 1 / (self.handling - margin) if margin < self.handling else math.nan
        return 1 / self.handling, 1 / (self.handling + margin), top


def saturating_cpue(biomass_t: Array, search: Array | float, handling: Array | float) -> Array:
    """Eq. 2, in kg/trap. The arguments broadcast."""
    return search * biomass_t / (1 + search * handling * biomass_t)


def _gradient(cpue: Array, biomass_t: Array, search: float) -> Array:
    """Of Eq. 2, in a and in h."""
    return np.column_stack([cpue**2 / (search**2 * biomass_t), -(cpue**2)])


def fit_response(biomass_t: Array, cpue: Array) -> SaturationCurve | None:
    """Eq. 2 by least squares, on the pairs of biomass and catch rate (kg/trap) that are known, if there are enough.

    The height is linear given the bend, which runs from 0 (a straight line) to 1 (flat). Searching the bend alone
    needs no starting values, and keeps a and h from going negative.
    """
    from scipy.optimize import minimize_scalar

    paired = known(biomass_t, cpue)
    biomass_t = biomass_t[paired]
    cpue = cpue[paired]
    if len(cpue) < FEWEST_YEARS or np.ptp(biomass_t) == 0:
        return None
    relative = biomass_t / biomass_t.mean()

    def profile(bend: ArrayLike) -> tuple[Array, Array]:
        """The sum of squares and the best height, at each bend."""
        shape = relative / (1 + np.multiply.outer(bend, relative - 1))
        height = shape @ cpue / (shape**2).sum(axis=-1)
        return ((cpue - height[..., None] * shape) ** 2).sum(axis=-1), height

    bends = np.linspace(0, _FLATTEST, 41)
    best = int(np.argmin(profile(bends)[0]))
    bounds = bends[max(best - 1, 0)], bends[min(best + 1, 40)]
    inside = minimize_scalar(lambda bend: profile(bend)[0], bounds=bounds, options={"xatol": 1e-9}).x
    bend = float(min(*bounds, inside, key=lambda each: float(profile(each)[0])))
    height = float(profile(bend)[1])
    search = height / ((1 - bend) * float(biomass_t.mean()))
    fitted = height * relative / (1 + bend * (relative - 1))
    gradient = _gradient(fitted, biomass_t, search)
    return SaturationCurve(search, bend / height, bend >= _FLATTEST, least_squares(gradient, cpue - fitted))


def _shape_warnings(response: SaturationCurve) -> tuple[Message, ...]:
    if response.flat:
        return (
            Message(
                "The catch rate does not rise with biomass, so the curve is flat. Its level is only the average "
                "catch rate, and has no interval."
            ),
        )
    if not response.handling:
        return (Message("The catch rate does not level off, so there is no saturation point."),)
    return ()


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    grid = DivisionYears.of(tables["series"])
    cpue = grid.spread(tables["series"], "cpue")
    biomass_t = lagged(grid.spread(tables["series"], "biomass_t"))
    pairs = dict(zip(grid.divisions, zip(biomass_t, cpue, strict=True), strict=True))
    responses = {division: found for division, pair in pairs.items() if (found := fit_response(*pair))}
    too_few = Message(
        "It needs {count} years with a catch rate and the year before’s biomass, which must vary.", count=FEWEST_YEARS
    )
    pooled = fit_response(biomass_t, cpue)
    if not responses or not pooled:
        return failed(Check("enough_data", False, of_division(grid.divisions[0], too_few)))
    residuals = [y - responses[name].at(x) if name in responses else y * np.nan for name, (x, y) in pairs.items()]
    warnings = [
        of_division(division, words)
        for division in grid.divisions
        for words in (_shape_warnings(responses[division]) if division in responses else (too_few,))
    ]
    pairs[_POOLED] = (biomass_t, cpue)
    responses[_POOLED] = pooled
    if pooled.handling and not pooled.flat:
        rate = Format(1)(1 / pooled.handling)
        summary = Message("With divisions pooled, catch rates level off at {rate} kg/trap.", rate=rate)
    else:
        summary = _shape_warnings(pooled)[0]
    values = tuple(_value(area, response) for area, response in responses.items() if response.handling)
    return Fit(
        summary=summary,
        values=values or (Value("search", Message("Searching efficiency (a)"), pooled.search),),
        checks=(Check("enough_data", True, Message("There are enough years to fit.")),),
        tables=(_table(responses),),
        plots=(
            *(_plot(area, response, *pairs[area]) for area, response in responses.items()),
            *grid.residual_plots(np.array(residuals)),
        ),
        warnings=tuple(warnings),
        notes=(
            Message(
                "Eq. 2, by least squares. Each catch rate is paired with the biomass in the year before’s row, which "
                "is already a mean of two surveys. The saturation point is 1/h; the paper’s, pooled, is 14.5 kg/trap."
            ),
        ),
    )


def _value(area: str, response: SaturationCurve) -> Value:
    name = "saturation" if area == _POOLED else value_name("saturation", area)
    label = Message("{name}: {problem}", name=_AREAS[area], problem=_SATURATION)
    estimate, lower, upper = response.saturation
    return Value(name, label, estimate, lower if math.isfinite(upper) else math.nan, upper, Format(1))


def _table(responses: dict[str, SaturationCurve]) -> ResultTable:
    found = responses.values()
    fields = (
        division_field(responses, _AREAS),
        Field("search", Message("Searching efficiency (a)"), [each.search for each in found], Format(6)),
        Field("handling", Message("Handling time (h)"), [each.handling for each in found], Format(4)),
        *with_limits("saturation", _SATURATION, np.array([each.saturation for each in found]).T.tolist(), Format(1)),
    )
    return ResultTable("curves", _TITLE, fields)


def _plot(area: str, response: SaturationCurve, biomass_t: Array, cpue: Array) -> Plot:
    paired = known(biomass_t, cpue)
    along = np.linspace(0.01, 1, 60) * biomass_t[paired].max()
    fitted, lower, upper = response.band(along)
    return Plot(
        f"fit-{area}",
        Message("{name}: {problem}", name=_AREAS[area], problem=_TITLE),
        Message("Exploitable biomass (t)"),
        KG_PER_TRAP,
        (
            *([] if response.flat else [Layer("band", along, lower, upper)]),
            Layer("line", along, fitted),
            Layer("points", biomass_t[paired], cpue[paired]),
        ),
        unit="" if area == _POOLED else area,
    )


def simulate(random: Generator) -> Simulated:
    """Catch rates drawn from Eq. 2, on one curve for all divisions."""
    biomass_t, cpue = draws.saturating(random, draws.SHAPE)
    series = draws.series(biomass_t=biomass_t, cpue=draws.a_year_later(cpue))
    return Simulated({"series": series}, {"saturation": draws.SATURATION, "saturation_3k": draws.SATURATION})


CRAB_SATURATION = Estimator(
    name="crab-saturation",
    title=Message("Saturation of crab catch rates"),
    purpose=Message("Fits the curve along which the catch rate levels off as biomass grows."),
    citation=f"{PAPER}, Eq. 2",
    tables=(yearly_table("series", CPUE, BIOMASS),),
    settings=(),
    compute=_compute,
    unit_column="division",
    simulate=simulate,
    order=130,
)
