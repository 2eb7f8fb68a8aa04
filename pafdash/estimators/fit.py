"""What every estimator returns."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pafdash.messages import Format, Message, Quantity, Wording

Cells = Sequence[Any] | NDArray[Any]


def significant(value: float, digits: int = 4, measure: str = "") -> Format:
    """A format for a figure whose scale only the data decide."""
    magnitude = math.floor(math.log10(abs(value))) if math.isfinite(value) and value else 0
    return Format(min(max(digits - 1 - magnitude, 0), 12), measure)


@dataclass(frozen=True)
class Value:
    """An estimate with its 95% limits, where it has them."""

    name: str
    label: Wording
    estimate: float
    lower: float = math.nan
    upper: float = math.nan
    format: Format | None = None
    watched: bool = False  # a very wide interval on it is worth a warning
    technical: bool = False  # a page folds it away
    doubtful_limits: bool = False  # they cover too seldom, so only JSON gives them

    @property
    def shown_limits(self) -> tuple[float, float]:
        return (math.nan, math.nan) if self.doubtful_limits else (self.lower, self.upper)

    @property
    def shown(self) -> Format:
        return self.format or significant(self.estimate)

    @property
    def quantity(self) -> Quantity:
        return self.shown(float(self.estimate))


@dataclass(frozen=True)
class Check:
    name: str
    ok: bool
    detail: Message


@dataclass(frozen=True)
class Field:
    """A column of a result table. Without a format, its cells are years or text."""

    name: str
    label: Wording
    values: Cells
    format: Format | None = None
    words: Mapping[str, Wording] | None = None  # how a page shows text cells that are ids

    def shown(self, cell: Any) -> Wording:
        return self.format(float(cell)) if self.format else (self.words or {}).get(cell, cell)


def estimate_fields(estimate: Cells, lower: Cells, upper: Cells, shown: Format) -> tuple[Field, ...]:
    """An estimate for each row with its 95% limits, under the names that a refit reads."""
    return (
        Field("estimate", Message("Estimate"), estimate, shown),
        Field("estimate_lower", Message("Lower limit"), lower, shown),
        Field("estimate_upper", Message("Upper limit"), upper, shown),
    )


@dataclass(frozen=True)
class ResultTable:
    name: str
    title: Wording
    fields: tuple[Field, ...]
    published_scale: bool = False  # whether its years can stand beside published ones
    conversion: Message | None = None  # how `estimate` was put on that scale; the other fields are then the steps
    featured: bool = False  # it is what the user asked for, so it is shown open

    def column(self, name: str) -> NDArray[Any]:
        return np.asarray(next(field.values for field in self.fields if field.name == name))

    @property
    def cells(self) -> list[list[Wording]]:
        """The rows, as people read them."""
        return [[field.shown(row[field.name]) for field in self.fields] for row in self.rows]

    @property
    def rows(self) -> list[dict[str, Any]]:
        names = [field.name for field in self.fields]
        columns = [np.asarray(field.values).tolist() for field in self.fields]
        return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)]


@dataclass(frozen=True)
class Layer:
    kind: Literal["points", "line", "faint", "band", "bars", "bubbles"]
    x: ArrayLike
    y: ArrayLike
    extra: ArrayLike | None = None  # a band's upper edge, or a bubble's size
    label: Wording = ""


@dataclass(frozen=True)
class Plot:
    """A description of a figure, which `pafdash.views` draws."""

    name: str
    title: Wording
    x_title: Wording
    y_title: Wording
    layers: tuple[Layer, ...]
    x_kind: Literal["number", "year", "longitude"] = "number"
    note: Wording = ""
    unit: str = ""  # the one assessment unit that it describes, if any; a page shows one unit's plots at a time
    legend: bool = False  # a legend names its lines, which cross too often for labels


@dataclass(frozen=True)
class Map:
    """A field of a result table that also has `year`, `cell`, `longitude` and `latitude`, drawn a year at a time."""

    table: str
    field: str
    title: Wording
    cell_degrees: tuple[float, float]  # east, north
    note: Wording = ""
    logarithmic: bool = True


@dataclass(frozen=True)
class Fit:
    summary: Message
    values: tuple[Value, ...]
    checks: tuple[Check, ...]
    tables: tuple[ResultTable, ...] = ()
    plots: tuple[Plot, ...] = ()
    warnings: tuple[Message, ...] = ()
    notes: tuple[Message, ...] = ()  # what the figures are, and what was assumed
    interval: Literal["normal", "lognormal", "bootstrap"] = "normal"
    stages: tuple["StageFit", ...] = ()  # of a chain
    maps: tuple[Map, ...] = ()
    draws: Mapping[str, tuple[float, ...]] | None = None  # joint draws from a posterior, which no report lists

    @property
    def ok(self) -> bool:
        """A fit that fails any check cannot feed advice."""
        return all(check.ok for check in self.checks)

    @property
    def residuals(self) -> tuple[Plot, ...]:
        """The plots with `residuals` among the words of their names. Reports list their points."""
        return tuple(plot for plot in self.plots if "residuals" in plot.name.split("-"))

    def __getitem__(self, name: str) -> Value:
        return next(value for value in self.values if value.name == name)

    def table(self, name: str) -> ResultTable:
        return next(table for table in self.tables if table.name == name)


@dataclass(frozen=True)
class StageFit:
    name: str
    fit: Fit
    reused: bool  # nothing that it depends on had changed since an earlier run


def failed(check: Check) -> Fit:
    """A fit that stopped at a check."""
    return Fit(check.detail, (), (check,))


def wide_interval_warnings(values: Iterable[Value]) -> list[Message]:
    """An interval is very wide when its top is over four times its bottom."""
    return [
        Message("{name}: the interval is very wide, so the data say little about it.", name=value.label)
        for value in values
        if value.watched and value.upper > 4 * max(value.lower, 0)
    ]


def pattern_warnings(residuals: ArrayLike) -> tuple[Message, ...]:
    """Residuals in order, whose lag-1 autocorrelation is past what chance gives one time in a hundred."""
    values = np.asarray(residuals, dtype=float)
    values = values - values.mean()
    if len(values) < 6 or values @ values < 1e-20:
        return ()
    correlation = float(values[1:] @ values[:-1] / (values @ values))
    if correlation + 1 / len(values) <= 2.33 / math.sqrt(len(values)):
        return ()
    words = Message(
        "The residuals run in streaks (autocorrelation {value}): the model misses something, and its intervals are "
        "too narrow.",
        value=Format(2)(correlation),
    )
    return (words,)


def residual_plot(
    x_title: Wording, x: ArrayLike, residuals: ArrayLike, x_kind: Literal["number", "year"] = "number"
) -> Plot:
    """At most 2,000 points, evenly thinned."""
    x = np.asarray(x)
    residuals = np.asarray(residuals)
    every = len(x) // 2000 + 1
    layers = Layer("faint", [x.min(), x.max()], [0, 0]), Layer("points", x[::every], residuals[::every])
    note = Message("One point in every {count} is shown.", count=every) if every > 1 else ""
    return Plot("residuals", Message("Residuals"), x_title, Message("Observed less fitted"), layers, x_kind, note)
