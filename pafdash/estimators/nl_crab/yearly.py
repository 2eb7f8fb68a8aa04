"""Figures by division and year: the columns that hold them, and the grid on which they are lagged and reported."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import YEAR, Array, Column, Rows, TableSpec
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable, Value, residual_plot
from pafdash.estimators.nl_crab.tables import DIVISION, DIVISIONS
from pafdash.estimators.rule_of_five import COUNTS
from pafdash.estimators.slips import SURVEY_JUMP, Watch
from pafdash.messages import Format, InputError, Message, Wording, year_spans

Mask = NDArray[np.bool_]
Limits = tuple[Array, Array, Array]  # estimates, then their lower and upper 95% limits

Z_95 = 1.959963984540054
HIGHEST_KG_PER_TRAP = 25
_HIGHEST_LANDINGS_T = 70_000  # plausible for a division over a year
KG_PER_TRAP = Message("Catch rate (kg/trap)")
DISCARD_PERCENT = Message("Discards (% of the catch)")
EXPLOITATION = Message("Exploitation rate index")
OBSERVED = Message("Observed")
FITTED = Message("Fitted")
PUBLISHED = Message("Published")


def _measured(name: str, meaning: Message, maximum: float = 1e12, positive: bool = True) -> Column:
    return Column(name, meaning, maximum=maximum, positive=positive, blanks=True)


CPUE = _measured("cpue", Message("Standardised catch rate (kg/trap)"), 1000)
DISCARDS = _measured("discards", Message("Standardised discards (% of the catch)"), 100, positive=False)
EGG_CLUTCH = _measured("egg_clutch", Message("Share of females with a full clutch (0 to 1)"), 1, positive=False)
BIOMASS = _measured("biomass_t", Message("Exploitable biomass for the next year’s fishery (t)"), 1e7)
LANDINGS = _measured("landings_t", Message("Landings (t)"), 1e6, positive=False)
BIOMASS_INDEX = _measured("biomass_index_t", Message("The survey’s exploitable biomass index (t)"), 1e7)
EXPLOITABLE = _measured("exploitable", Message("Survey abundance of exploitable males"), positive=False)
RECRUITS = _measured("recruits", Message("Survey abundance of recruits"), positive=False)
PRERECRUITS = _measured("prerecruits", Message("Survey abundance of pre-recruits, in the same unit"), positive=False)
TRAP_INDEX = _measured("trap_index", Message("The trap survey’s exploitable biomass index"), positive=False)


def optional(column: Column) -> Column:
    return replace(column, optional=True)


def yearly_table(name: str, *columns: Column, title: Wording = "") -> TableSpec:
    title = title or Message("One row for each division and year")
    counts = COUNTS if {CPUE, DISCARDS, LANDINGS}.intersection(columns) else ()  # figures of the fishery
    return TableSpec(name, title, (YEAR, DIVISION, *columns, *counts), fewest_rows=2, key=("year", "division"))


def refuse_proportions(rows: Rows, table: str) -> None:
    """No fishery discards under 1% every year, so such a column holds proportions."""
    if DISCARDS.name in rows and np.fmax.reduce(rows[DISCARDS.name]) <= 1:
        problem = Message("It is a percentage, not a proportion: write 25 for 25%.")
        rows.refuse(rows[DISCARDS.name] > 0, table, DISCARDS.name, problem)


def slips(rows: Rows, table: str, *columns: Column) -> list[Message]:
    """Warnings of figures that look like slips of units. Quotas and surveys jump about more than catch rates do."""
    watches = {
        CPUE.name: Watch(table, CPUE.name, HIGHEST_KG_PER_TRAP, weight=True),
        LANDINGS.name: Watch(table, LANDINGS.name, _HIGHEST_LANDINGS_T, SURVEY_JUMP),
    }
    return [
        warning
        for column in columns
        if column.name in rows
        for warning in watches.get(column.name, Watch(table, column.name, least_jump=SURVEY_JUMP)).by_unit(
            rows, DIVISIONS, "division", rows[column.name]
        )
    ]


def lagged(values: Array, years: int = 1) -> Array:
    """Each year gets the value from `years` earlier, or from later if that is negative."""
    source = np.arange(values.shape[-1]) - years
    inside = (source >= 0) & (source < values.shape[-1])
    return np.where(inside, values[..., np.where(inside, source, 0)], np.nan)


def two_year_mean(values: Array) -> Array:
    return (values + lagged(values)) / 2


def exploitation_index(landings_t: Array, biomass_t: Array) -> Array:
    """A year's landings over the biomass that the surveys up to the year before gave for it."""
    return landings_t / lagged(biomass_t)


def known(*arrays: Array) -> Mask:
    return np.all(np.isfinite(np.broadcast_arrays(*arrays)), axis=0)  # type: ignore[no-any-return]


def of_division(division: str, words: Wording) -> Message:
    return Message("{name}: {problem}", name=DIVISIONS[division], problem=words)


def refusal(division: str, problem: Wording) -> InputError:
    return InputError(of_division(division, problem))


def with_limits(name: str, label: Wording, limits: Any, shown: Format) -> tuple[Field, ...]:
    estimate, lower, upper = limits
    return (
        Field(name, label, estimate, shown),
        Field(f"{name}_lower", Message("Lower 95% limit"), lower, shown),
        Field(f"{name}_upper", Message("Upper 95% limit"), upper, shown),
    )


def cells(name: str, label: Wording, values: Any, shown: Format) -> Field:
    """A column of `Grid.table`, with its values still on the grid."""
    return Field(name, label, values, shown)


def division_field(divisions: Any, words: Mapping[str, Wording] = DIVISIONS) -> Field:
    return Field("division", Message("Division"), list(divisions), words=words)


@dataclass(frozen=True)
class DivisionYears:
    """A row for each division and a column for each year, gaps included, so that a lag is a shift."""

    divisions: tuple[str, ...]
    years: NDArray[np.int64]

    @classmethod
    def of(cls, *tables: Rows) -> "DivisionYears":
        present = {division for rows in tables for division in np.unique(rows["division"])}
        years = np.concatenate([rows["year"] for rows in tables]).astype(int)
        return cls(tuple(name for name in DIVISIONS if name in present), np.arange(years.min(), years.max() + 1))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.divisions), len(self.years)

    def places(self, rows: Rows) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        row = np.argmax([rows["division"] == division for division in self.divisions], axis=0)
        return row, rows["year"].astype(int) - self.years[0]

    def spread(self, rows: Rows, column: str) -> Array:
        values = np.full(self.shape, np.nan)
        if column in rows:
            values[self.places(rows)] = rows[column]
        return values

    def rows_of(self, *divisions: str) -> Mask:
        """True in every year of these divisions."""
        return np.broadcast_to(np.isin(self.divisions, divisions)[:, None], self.shape)

    def spans(self, which: Mask) -> Iterator[tuple[str, tuple[str, ...]]]:
        """Each division where `which` holds, with the years."""
        for division, chosen in zip(self.divisions, which, strict=True):
            if chosen.any():
                yield division, year_spans(self.years[chosen].tolist())

    def table(self, name: str, title: Wording, which: Mask, *fields: Field) -> ResultTable:
        row, column = np.nonzero(which)
        return ResultTable(
            name,
            title,
            (
                Field("year", YEAR.meaning, self.years[column].tolist()),
                division_field(self.divisions[each] for each in row),
                *(replace(each, values=np.broadcast_to(each.values, self.shape)[which].tolist()) for each in fields),
            ),
        )

    def latest(self, name: str, label: Wording, limits: Limits, shown: Format, ahead: int = 0) -> tuple[Value, ...]:
        """Each division's last estimate, named as in `biomass_t_3l_inshore`."""
        values = []
        for row, division in enumerate(self.divisions):
            for column in np.flatnonzero(known(limits[0][row]))[-1:]:
                words = Message(
                    "{name}: {division}, {year}",
                    name=label,
                    division=DIVISIONS[division],
                    year=int(self.years[column]) + ahead,
                )
                estimate, lower, upper = (float(part[row, column]) for part in limits)
                values.append(Value(value_name(name, division), words, estimate, lower, upper, shown))
        return tuple(values)

    def plots(
        self, name: str, title: Wording, y_title: Wording, limits: Limits, points: Array, note: Wording, ahead: int = 0
    ) -> tuple[Plot, ...]:
        """For each division, a line and its band, drawn `ahead` years on, over the points."""
        plots = []
        for division, estimate, lower, upper, seen in zip(self.divisions, *limits, points, strict=True):
            if known(estimate).any():
                banded = known(lower, upper)
                dotted = known(seen)
                first, last = np.flatnonzero(known(estimate))[[0, -1]]
                layers = (
                    Layer("band", self.years[banded] + ahead, lower[banded], upper[banded]),
                    Layer("line", self.years[first : last + 1] + ahead, estimate[first : last + 1]),
                    Layer("points", self.years[dotted], seen[dotted]),
                )
                drawn = tuple(layer for layer in layers if np.size(layer.x))
                words = of_division(division, title)
                plots.append(
                    Plot(f"{name}-{division}", words, YEAR.meaning, y_title, drawn, "year", note, unit=division)
                )
        return tuple(plots)

    def residual_plots(self, residuals: Array) -> tuple[Plot, ...]:
        return tuple(
            _residual_plot(division, self.years[known(row)], row[known(row)])
            for division, row in zip(self.divisions, residuals, strict=True)
            if known(row).any()
        )


def _residual_plot(division: str, years: NDArray[np.int64], residuals: Array) -> Plot:
    plot = residual_plot(YEAR.meaning, years, residuals, "year")
    return replace(plot, name=f"{plot.name}-{division}", title=of_division(division, plot.title), unit=division)


def value_name(name: str, division: str) -> str:
    return f"{name}_{division.replace('-', '_')}"
