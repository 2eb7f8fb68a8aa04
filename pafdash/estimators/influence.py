"""How far each factor moves a year's plain mean catch rate (Bentley et al. 2012)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pafdash.estimators.contract import YEAR, Array
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable
from pafdash.messages import Format, Message

_TITLE = Message("Each factor’s influence")
_SHARE = Format(1, percent=True, signed=True)
_NOTE = Message(
    "Above zero, that year’s mix of the factor raised the plain average, compared with a usual year. A line that "
    "climbs or falls would pass for a change in the stock."
)
FACTORS = {
    "area": Message("Area"),
    "month": Message("Month"),
    "date": Message("Time in the season"),
    "vessel": Message("Vessel"),
    "harvester": Message("Harvester"),
    "source": Message("Logbook programme"),
    "soak": Message("Soak time"),
}


def relative(log_effects: Array) -> Array:
    """From each year's mean effect on the log scale, along the last axis, to its share above the usual year's."""
    is_known = np.isfinite(log_effects)
    usual = np.where(is_known, log_effects, 0).sum(axis=-1, keepdims=True) / is_known.sum(axis=-1, keepdims=True)
    return np.where(is_known, np.expm1(log_effects - usual), np.nan)


def influence_table(years: ArrayLike, shares: Mapping[str, ArrayLike], *units: Field) -> ResultTable:
    """A row for each year, or unit and year, with a column for each of the `FACTORS` in `shares`."""
    factors = (Field(name, FACTORS[name], np.asarray(values), _SHARE) for name, values in shares.items())
    return ResultTable("influence", _TITLE, (Field("year", YEAR.meaning, np.asarray(years, int)), *units, *factors))


def influence_plots(table: ResultTable, unit_column: str = "") -> Iterator[Plot]:
    """One for each unit of an `influence_table`."""
    unit_field = next((field for field in table.fields if field.name == unit_column), None)
    factors = [field for field in table.fields if field.name in FACTORS]
    years = table.column("year")
    units = table.column(unit_column) if unit_field else np.full(len(years), "")
    for unit in dict.fromkeys(units.tolist()):
        layers = tuple(_lines(years, factors, units == unit))
        plot = Plot(
            "influence", _TITLE, YEAR.meaning, Message("Effect on the average (%)"), layers, "year", _NOTE, legend=True
        )
        if unit_field:
            title = Message("{name}: {problem}", name=unit_field.shown(unit), problem=_TITLE)
            plot = replace(plot, name=f"influence-{unit}", title=title, unit=unit)
        yield plot


def _lines(years: Array, factors: Sequence[Field], own: np.ndarray) -> Iterator[Layer]:
    span = np.arange(years[own].min(), years[own].max() + 1)
    yield Layer("faint", span[[0, -1]], [0, 0])
    for factor in factors:
        percent = np.full(len(span), np.nan)  # a missing year is a gap in the line
        percent[years[own] - span[0]] = 100 * np.asarray(factor.values)[own]
        if np.isfinite(percent).any():
            yield Layer("line", span, percent, label=factor.label)
