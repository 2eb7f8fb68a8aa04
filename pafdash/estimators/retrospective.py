"""A retrospective: a yearly index fitted again without its last years, with Mohn's (1999) rho."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from pafdash.estimators.fit import Field, Fit, Layer, Plot, ResultTable, Value
from pafdash.messages import Format, Message, Wording

Series = Mapping[int, float]  # by year
ByUnit = Mapping[str, Series]  # an index with no units has one, named ""

_LARGEST_RHO = 0.2  # our threshold; the papers set none
_TITLE = Message("Retrospective fits")
_THEN = Message("As fitted then")
_NOW = Message("With every year")
_NOTE = Message(
    "Mohn’s rho is the average share by which a fit’s last year differs from the same year in the full fit. It is "
    "zero where each year is estimated on its own, and cannot show a bias that every fit shares."
)
_RESCALED = Message(
    "Each shorter fit is scaled to the full fit’s mean over the same years, so only shapes are compared."
)
_PLOT_NOTE = Message("The solid line uses every year. Each point ends a fit that left out the years after it.")


@dataclass(frozen=True)
class YearlyIndex:
    """Names the result table, with `year` and `estimate`, that a retrospective follows."""

    table: str = "index"
    rescaled: bool = False  # its scale turns on its last year, so only a shorter fit's shape is compared
    count_field: str = ""  # counts each year's vessels, where the fit itself does not withhold a year with few

    def series(self, fit: Fit, unit_column: str, fewest: int) -> ByUnit:
        """Every known estimate, but none that rests on under `fewest` vessels. A failed fit has none."""
        found: dict[str, dict[int, float]] = {}
        for row in fit.table(self.table).rows if fit.ok else ():
            if math.isfinite(row["estimate"]) and row.get(self.count_field, fewest) >= fewest:
                found.setdefault(row.get(unit_column, ""), {})[int(row["year"])] = row["estimate"]
        return found


@dataclass(frozen=True)
class _Peel:
    """One unit's index from a shorter fit, beside the full fit's."""

    unit: str
    last_year: int
    then: Series
    now: Series

    def difference(self, year: int) -> float:
        """As a share, which means nothing for a series that crosses zero."""
        comparable = min(self.now.values()) >= 0 and self.now[year] > 0
        return self.then.get(year, math.nan) / self.now[year] - 1 if comparable else math.nan

    def percent(self, year: int) -> float:
        """The difference to plot, rounded so that an axis is never stretched over rounding error."""
        return round(100 * self.difference(year), 4) if year in self.now else math.nan


def with_retrospective(
    fit: Fit, index: YearlyIndex, unit_column: str, full: ByUnit, shorter: Mapping[int, ByUnit]
) -> Fit:
    """The fit, with a table of the `shorter` fits, and for each unit a plot and Mohn's rho.

    `shorter` is keyed by the last year kept. Only years that the `full` index has are ever shown.
    """
    fields = {field.name: field for field in fit.table(index.table).fields}
    unit_field = fields.get(unit_column)
    values = []
    plots = []
    warnings = []
    every_peel = []
    for unit, now in full.items():
        peels = [
            _Peel(unit, year, _comparable(found.get(unit, {}), now, index.rescaled), now)
            for year, found in shorter.items()
            if year in now and year < max(now)
        ]
        every_peel += peels
        name = unit_field.shown(unit) if unit_field else ""
        rho = mohns_rho(peel.difference(peel.last_year) for peel in peels)
        key = "_".join(filter(None, ["mohns_rho", unit.replace("-", "_")]))
        values.append(Value(key, _of(name, Message("Mohn’s rho")), rho, format=Format(3)))
        warnings += [_of(name, words) for words in _warnings(peels, rho)]
        if math.isfinite(rho):
            plots.append(_plot(unit, name, peels))
    return replace(
        fit,
        values=(*fit.values, *values),
        tables=(*fit.tables, _table(every_peel, unit_field, fields["estimate"])),
        plots=(*fit.plots, *plots),
        warnings=(*fit.warnings, *warnings),
        notes=(*fit.notes, _NOTE, *([_RESCALED] if index.rescaled else [])),
    )


def mohns_rho(differences: Iterable[float]) -> float:
    """From the relative difference between each shorter fit's last year and the same year in the full fit."""
    known = [each for each in differences if math.isfinite(each)]
    return float(np.mean(known)) if known else math.nan


def _comparable(then: Series, now: Series, rescaled: bool) -> Series:
    years = sorted(then.keys() & now.keys())
    scale = sum(now[year] for year in years) / sum(then[year] for year in years) if rescaled and years else 1
    return {year: scale * then[year] for year in years}


def _of(unit_name: Wording, words: Message) -> Message:
    return Message("{name}: {problem}", name=unit_name, problem=words) if unit_name else words


def _warnings(peels: list[_Peel], rho: float) -> list[Message]:
    found = []
    blank = tuple(peel.last_year for peel in reversed(peels) if peel.last_year not in peel.then)
    if blank:
        found.append(
            Message(
                "Shorter fits that ended in these years gave no estimate, so Mohn’s rho leaves them out: {years}.",
                years=blank,
            )
        )
    if not peels:
        found.append(Message("No shorter fit ends in a year of this series, so it has no Mohn’s rho."))
    elif len(blank) < len(peels) and math.isnan(rho):
        found.append(Message("The series reaches zero, so it has no Mohn’s rho. Compare the table’s figures instead."))
    if abs(rho) > _LARGEST_RHO:
        found.append(
            Message("Each added year tends to move the series the same way, so its latest estimate may be biased.")
        )
    return found


def _table(peels: list[_Peel], unit_field: Field | None, estimate: Field) -> ResultTable:
    differences = [peel.difference(peel.last_year) for peel in peels]
    fields = (
        *([replace(unit_field, values=[peel.unit for peel in peels])] if unit_field else []),
        Field("year", Message("Last year fitted"), [peel.last_year for peel in peels]),
        Field("estimate", _THEN, [peel.then.get(peel.last_year, math.nan) for peel in peels], estimate.format),
        Field("full_fit", _NOW, [peel.now[peel.last_year] for peel in peels], estimate.format),
        Field("difference", Message("Difference"), differences, Format(1, percent=True, signed=True)),
    )
    return ResultTable("retrospective", _TITLE, fields, featured=True)


def _plot(unit: str, unit_name: Wording, peels: list[_Peel]) -> Plot:
    """As differences from the full fit, since the series themselves would lie on top of one another."""
    now = peels[0].now
    drawn = [peel for peel in peels if math.isfinite(peel.difference(peel.last_year))]
    layers = [Layer("line", [min(now), max(now)], [0, 0], label=_NOW)]
    for peel in drawn:
        years = range(min(now), peel.last_year + 1)
        percent = [peel.percent(year) for year in years]
        layers.append(Layer("faint", list(years), percent, label=Message("Fit to {year}", year=peel.last_year)))
    ends = [peel.last_year for peel in drawn]
    layers.append(Layer("points", ends, [peel.percent(peel.last_year) for peel in drawn], label=_THEN))
    return Plot(
        "-".join(filter(None, ["retrospective", unit])),
        _of(unit_name, _TITLE),
        Message("Year"),
        Message("Difference from the full fit (%)"),
        tuple(layers),
        "year",
        _PLOT_NOTE,
        unit=unit,
    )
