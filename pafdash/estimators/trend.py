"""A smooth trend through a yearly indicator, with its 95% band, fitted by pyGAM."""

from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import (
    YEAR,
    Array,
    Column,
    Estimator,
    Example,
    PackSeries,
    Rows,
    Run,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import (
    Check,
    Field,
    Fit,
    Layer,
    Plot,
    ResultTable,
    Value,
    estimate_fields,
    failed,
    pattern_warnings,
    residual_plot,
    significant,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, Message

NO_PYGAM = Message("The trend needs pyGAM, which is not installed. It does not support Python 3.15 or later.")
_FEWEST_YEARS = 8
_MOST_SPLINES = 12
_PENALTIES = np.logspace(-3, 5, 33)  # from next to none, to a straight line
_LARGEST = 1e15


@dataclass(frozen=True)
class Trend:
    """Each array has an entry for every year from the first to the last, and is in the indicator's unit."""

    years: Array
    estimate: Array
    margin: Array  # half the width of the 95% band
    freedom: float  # effective degrees of freedom: 2 for a straight line


def smooth(years: Array, values: Array) -> Trend:
    """A cubic P-spline (Eilers and Marx 1996), whose penalty minimises the GCV score with γ = 1.4.

    `years` and `values` have shape (n,), with no blanks. The years rise, and the values are not all equal.
    The band is pointwise, from the Bayesian covariance σ²(XᵀX + λS)⁻¹ as in mgcv, and Student's t.
    """
    from pygam import LinearGAM, s  # slow to import, and missing on Python 3.15

    # pyGAM's ridge and tolerance are absolute, so it is given values from 0 to 1 whatever their unit.
    lowest = values.min()
    spread = np.ptp(values)
    # With more splines than years ÷ γ, the GCV score would reward a curve through every point.
    splines = min(2 * len(years) // 3, _MOST_SPLINES)
    model = LinearGAM(s(0, n_splines=splines), fit_intercept=False)
    model.gridsearch(years[:, None], (values - lowest) / spread, lam=_PENALTIES, progress=False)

    # pyGAM's own intervals leave out the bias of smoothing, and cover too little.
    every_year = np.arange(years[0], years[-1] + 1)
    basis = model.terms.build_columns(every_year[:, None]).toarray()
    observed = basis[np.isin(every_year, years)]
    precision = observed.T @ observed + model.terms.build_penalties().toarray()
    variance = np.einsum("ij,ji->i", basis, np.linalg.solve(precision, basis.T))
    error = spread * model.statistics_["scale"] * np.sqrt(variance)  # pyGAM's `scale` is an SD
    freedom = float(model.statistics_["edof"])
    t_95 = special.stdtrit(len(years) - freedom, 0.975)
    return Trend(every_year, lowest + spread * (basis @ model.coef_), t_95 * error, freedom)


def data_checks(values: Array) -> tuple[Check, ...]:
    """What a trend needs of an indicator's values, of which none is blank."""
    count = Message("Years with a value: {count}. A trend takes {fewest}.", count=len(values), fewest=_FEWEST_YEARS)
    varies = len(np.unique(values)) > 1
    variation = (
        Message("The values vary from year to year.")
        if varies
        else Message("Every year has the same value, so there is no trend to fit.")
    )
    return Check("enough_data", len(values) >= _FEWEST_YEARS, count), Check("variation", varies, variation)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    series = tables["series"].take(np.isfinite(tables["series"]["value"]))
    years = series["year"]
    values = series["value"]
    checks = data_checks(values)
    for check in checks:
        if not check.ok:
            return failed(check)

    trend = smooth(years, values)
    lower = trend.estimate - trend.margin
    upper = trend.estimate + trend.margin
    residuals = values - trend.estimate[np.isin(trend.years, years)]
    shown = significant(float(np.abs(values).max()))
    label = Message("Trend in {year}", year=int(years[-1]))
    latest = Value("latest", label, trend.estimate[-1], lower[-1], upper[-1], shown)
    freedom = Value("freedom", Message("Degrees of freedom (2 for a straight line)"), trend.freedom, format=Format(1))
    fields = (
        Field("year", YEAR.meaning, trend.years.astype(int)),
        *estimate_fields(trend.estimate, lower, upper, shown),
    )
    layers = (
        Layer("band", trend.years, lower, upper),
        Layer("line", trend.years, trend.estimate),
        Layer("points", years, values),
    )
    return Fit(
        summary=Message("{name}: {value}", name=label, value=latest.quantity),
        values=(latest, freedom),
        checks=checks,
        tables=(ResultTable("trend", Message("By year"), fields, featured=True),),
        plots=(
            Plot("fit", INDICATOR_TREND.title, YEAR.meaning, Message("Value"), layers, "year"),
            residual_plot(YEAR.meaning, years, residuals, "year"),
        ),
        warnings=_warnings(years, values, trend, residuals),
        notes=(Message("The band is the 95% interval of the trend, not of one year’s value. It is not a forecast."),),
    )


def _warnings(years: Array, values: Array, trend: Trend, residuals: Array) -> tuple[Message, ...]:
    warnings: list[Message] = []
    # What is left of an exact fit is rounding error, whose pattern means nothing.
    if residuals.std() > 1e-5 * values.std():
        warnings += pattern_warnings(residuals)
    steps = np.diff(years)
    if steps.max() > np.ptp(years) / 3:
        before = steps.argmax()
        warnings.append(
            Message(
                "There is no value between {first} and {last}, so the trend says little about those years.",
                first=int(years[before]),
                last=int(years[before + 1]),
            )
        )
    if (trend.estimate - trend.margin).min() < 0 <= values.min():
        warnings.append(Message("The band goes below zero, although no value does. The smooth knows of no such floor."))
    return tuple(warnings)


def simulate(random: Generator) -> Simulated:
    """Thirty years of a slow cycle about 100, measured with an SD of 12. Three years have no value."""
    years = np.arange(1995, 2025)
    truth = 100 + 35 * np.sin((years - 1995) / 4 + random.uniform(0, 2 * np.pi))
    values = truth + random.normal(0, 12, len(years))
    values[[7, 8, 20]] = np.nan
    return Simulated({"series": Rows.of(year=years, value=values)}, {"latest": truth[-1]})


INDICATOR_TREND = Estimator(
    name="indicator-trend",
    title=Message("Trend of an indicator"),
    purpose=Message("Draws a smooth curve through a yearly series, with its 95% band."),
    citation="Eilers and Marx (1996); Wood (2017)",
    tables=(
        TableSpec(
            "series",
            Message("The indicator, one row for each year"),
            (
                YEAR,
                Column(
                    "value", Message("The indicator; may be blank"), minimum=-_LARGEST, maximum=_LARGEST, blanks=True
                ),
            ),
            unique=("year",),
            fewest_rows=2,
        ),
    ),
    settings=(),
    compute=_compute,
    index=YearlyIndex("trend"),
    simulate=simulate,
    example=Example(
        Message("The real standardised catch rate (kg/h) of Scotian Shelf shrimp, 1993–2014."),
        stock_id="ess-shrimp",
        series=PackSeries("series", range(1993, 2015), {"value": "standardised_cpue"}),
    ),
    every_stock=True,
    unavailable=None if find_spec("pygam") else NO_PYGAM,
)
