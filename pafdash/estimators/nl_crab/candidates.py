"""Candidate reference points, each beside the paper's, and the arithmetic that several of them share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable, Value, residual_plot
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import PUBLISHED, Z_95, Limits, with_limits
from pafdash.messages import Format, Message, Wording

Estimate = tuple[float, float, float]  # with its lower and upper 95% limits
UNKNOWN: Estimate = math.nan, math.nan, math.nan

POINTS: dict[str, Wording] = {"lrp": Message("Limit reference point"), "usr": Message("Upper stock reference")}
PUBLISHED_NOTE = Message(
    "Published values are from {paper}, for the real fishery up to 2017. Other data need not agree with them. "
    "Intervals treat years as independent, so they are too narrow where good and bad years come in runs.",
    paper=PAPER,
)


@dataclass(frozen=True)
class Candidate:
    """One figure that we derive, and the paper's."""

    keys: Mapping[str, tuple[str, Wording]]  # by column of the table: its id and its words
    found: Estimate
    published: float
    shown: Format

    @property
    def known(self) -> bool:
        return math.isfinite(self.found[0])

    @property
    def value(self) -> Value:
        ids, words = zip(*self.keys.values(), strict=True)
        return Value("_".join(ids), words, *self.found, self.shown)


def beside_published(
    name: str, title: Wording, headings: Mapping[str, Wording], rows: Sequence[Candidate]
) -> ResultTable:
    """A row for each candidate. `headings` labels the columns that their `keys` fill."""
    shown = Format(2)
    fields = (
        *(
            Field(column, label, [row.keys[column][0] for row in rows], words=dict(row.keys[column] for row in rows))
            for column, label in headings.items()
        ),
        *with_limits("estimate", Message("Estimate"), np.array([row.found for row in rows]).T.tolist(), shown),
        Field("published", PUBLISHED, [row.published for row in rows], shown),
    )
    return ResultTable(name, title, fields)


def bare(estimate: float) -> Estimate:
    """An estimate that has no limits."""
    return float(estimate), math.nan, math.nan


def around(estimate: float, error: float) -> Estimate:
    """With normal 95% limits, from its standard error."""
    return float(estimate), float(estimate - Z_95 * error), float(estimate + Z_95 * error)


def within(found: Estimate, most: float) -> Estimate:
    """Unknown if it is impossible, and otherwise with its limits kept possible."""
    estimate, lower, upper = found
    if not 0 <= estimate <= most:
        return UNKNOWN
    return estimate, float(np.maximum(lower, 0)), float(np.minimum(upper, most))


def percentile(values: Array, share: float) -> Estimate:
    """Limits are the order statistics that bracket it, whatever the distribution, where there are enough values."""
    ordered = np.sort(values)
    count = len(values)
    below = special.bdtr(np.arange(count), count, share)  # the chance that each lies above the true percentile
    lower = ordered[below <= 0.025]
    upper = ordered[below >= 0.975]
    estimate = float(np.quantile(ordered, share))
    return (estimate, float(lower[-1]), float(upper[0])) if len(lower) and len(upper) else bare(estimate)


def crossing(coefficients: Array, covariance: Array, level: float, level_error: float = 0) -> Estimate:
    """The x at which a straight line reaches a level, with limits by the delta method.

    `coefficients` are the intercept and slope, and `covariance` is theirs. The level's error is independent of them.
    """
    intercept, slope = coefficients
    place = (level - intercept) / slope
    row = np.array([1, place])
    return around(place, np.sqrt(row @ covariance @ row + level_error**2) / abs(slope))


def curve_plots(
    name: str, titles: tuple[Wording, Wording], x: Array, y: Array, curve: Callable[[Array], Limits]
) -> tuple[Plot, Plot]:
    """A pooled regression over its division-years, and its residuals. `titles` are those of y and x."""
    y_title, x_title = titles
    along = np.linspace(x.min(), x.max(), 40)
    fitted, lower, upper = curve(along)
    title = Message("{y}, against: {x}", y=y_title, x=x_title)
    layers = Layer("band", along, lower, upper), Layer("line", along, fitted), Layer("points", x, y)
    residuals = residual_plot(x_title, x, y - curve(x)[0])
    return (
        Plot(f"fit-{name}", title, x_title, y_title, layers),
        replace(
            residuals,
            name=f"residuals-{name}",
            title=Message("{name}: {problem}", name=residuals.title, problem=y_title),
        ),
    )
