"""Figures by division and year: the columns that hold them, and the grid on which they are lagged and reported."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import LARGEST, YEAR, Array, Column, Rows, TableSpec
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable, Value, residual_plot
from pafdash.estimators.nl_crab.tables import DIVISION, DIVISIONS, value_name
from pafdash.estimators.rule_of_five import COUNTS
from pafdash.estimators.slips import SURVEY_JUMP, Watch
from pafdash.messages import Format, Message, Wording, year_spans

Mask = NDArray[np.bool_]
Limits = tuple[Array, Array, Array]  # estimates, then their lower and upper 95% limits

Z_95 = 1.959963984540054
HIGHEST_KG_PER_TRAP = 25  # plausible for a division over a year
_HIGHEST_LANDINGS_T = 70_000  # plausible for a division over a year
KG_PER_TRAP = Message("Catch rate (kg/trap)")
DISCARD_PERCENT = Message("Discards (% of the catch)")
EXPLOITATION = Message("Exploitation rate index")
PUBLISHED = Message("Published")


def _measured(name: str, meaning: Message, maximum: float = LARGEST, positive: bool = True) -> Column:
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
    """The same column, which a table may leave out."""
    return replace(column, optional=True)


def yearly_table(name: str, *columns: Column, title: Wording = "") -> TableSpec:
    """Declares a table with a row for each division and year."""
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
        CPUE: Watch(table, CPUE.name, HIGHEST_KG_PER_TRAP, weight=True),
        LANDINGS: Watch(table, LANDINGS.name, _HIGHEST_LANDINGS_T, SURVEY_JUMP),
    }
    warnings = []
    for column in columns:
        if column.name in rows:
            watch = watches.get(column, Watch(table, column.name, least_jump=SURVEY_JUMP))
            warnings += watch.by_unit(rows, DIVISIONS, "division", rows[column.name])
    return warnings


def lagged(values: Array, years: int = 1) -> Array:
    """Each year gets the value from `years` earlier, or from later if that is negative."""
    source = np.arange(values.shape[-1]) - years
    inside = (source >= 0) & (source < values.shape[-1])
    return np.where(inside, values[..., np.where(inside, source, 0)], np.nan)


def two_year_mean(values: Array) -> Array:
    """Of each year and the one before, along the last axis. The first year is blank."""
    return (values + lagged(values)) / 2


def exploitation_index(landings_t: Array, biomass_t: Array) -> Array:
    """A year's landings over the biomass that the surveys up to the year before gave for it."""
    return landings_t / lagged(biomass_t)


def known(*arrays: Array) -> Mask:
    """Where all of the arrays, broadcast together, are finite."""
    return np.asarray(np.all(np.isfinite(np.broadcast_arrays(*arrays)), axis=0))


def of_division(division: str, words: Wording) -> Message:
    """The words, after the division's name."""
    return Message("{name}: {problem}", name=DIVISIONS[division], problem=words)


def of_divisions(grid: "DivisionYears", which: Mask, words: Wording) -> Message:
    """The words, after the names of the grid's divisions where `which` holds."""
    names = tuple(DIVISIONS[grid.divisions[row]] for row in np.flatnonzero(which))
    return Message("{name}: {problem}", name=names, problem=words)


def with_limits(name: str, label: Wording, limits: Any, shown: Format) -> tuple[Field, ...]:
    """Three columns of a table, from the estimates and their lower and upper 95% limits."""
    estimate, lower, upper = limits
    return (
        Field(name, label, estimate, shown),
        Field(f"{name}_lower", Message("Lower 95% limit"), lower, shown),
        Field(f"{name}_upper", Message("Upper 95% limit"), upper, shown),
    )


def cells(name: str, label: Wording, values: Any, shown: Format) -> Field:
    """A column of `DivisionYears.table`, with its values still as divisions × years."""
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
        """The divisions that any of the tables has, and every year from their first to their last."""
        present = {division for rows in tables for division in np.unique(rows["division"])}
        years = np.concatenate([rows["year"] for rows in tables]).astype(int)
        return cls(tuple(name for name in DIVISIONS if name in present), np.arange(years.min(), years.max() + 1))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.divisions), len(self.years)

    def places(self, rows: Rows) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The row and column on this grid of each of a table's rows."""
        row = np.argmax([rows["division"] == division for division in self.divisions], axis=0)
        return row, rows["year"].astype(int) - self.years[0]

    def spread(self, rows: Rows, column: str) -> Array:
        """A table's column as divisions × years, blank where it has no row or lacks the column."""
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

    def each(self, which: Mask, problem: Callable[[Mask], Message]) -> list[Message]:
        """A message for each division where `which` holds, naming the years. `problem` is given those cells alone."""
        return [
            Message(
                "{name}: {problem}",
                name=of_division(division, years),
                problem=problem(which & self.rows_of(division)),
            )
            for division, years in self.spans(which)
        ]

    def table(self, name: str, title: Wording, which: Mask, *fields: Field) -> ResultTable:
        """A row for each division and year where `which` holds. The fields come from `cells`."""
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

    def latest(self, name: str, label: Wording, limits: Limits, shown: Format, ahead: int = 0) -> Iterator[Value]:
        """Each division's last estimate, named as in `biomass_t_3l_inshore`, and labelled `ahead` years on."""
        for row, division in enumerate(self.divisions):
            for column in np.flatnonzero(known(limits[0][row]))[-1:]:
                year = int(self.years[column]) + ahead
                words = Message("{name}: {division}, {year}", name=label, division=DIVISIONS[division], year=year)
                estimate, lower, upper = (float(part[row, column]) for part in limits)
                yield Value(value_name(name, division), words, estimate, lower, upper, shown)

    def plots(
        self, name: str, title: Wording, y_title: Wording, limits: Limits, points: Array, note: Wording, ahead: int = 0
    ) -> Iterator[Plot]:
        """For each division, a line and its band, drawn `ahead` years on, over the points."""
        years = self.years + ahead
        for division, estimate, lower, upper, seen in zip(self.divisions, *limits, points, strict=True):
            estimated = np.flatnonzero(known(estimate))
            if not len(estimated):
                continue
            span = slice(estimated[0], estimated[-1] + 1)
            banded = known(lower, upper)
            layers = (
                Layer("band", years[banded], lower[banded], upper[banded]),
                Layer("line", years[span], estimate[span]),
                Layer("points", self.years[known(seen)], seen[known(seen)]),
            )
            drawn = tuple(layer for layer in layers if np.size(layer.x))
            words = of_division(division, title)
            yield Plot(f"{name}-{division}", words, YEAR.meaning, y_title, drawn, "year", note, unit=division)

    def residual_plots(self, residuals: Array) -> Iterator[Plot]:
        """One for each division that has any, from divisions × years."""
        for division, row in zip(self.divisions, residuals, strict=True):
            if known(row).any():
                plot = residual_plot(YEAR.meaning, self.years[known(row)], row[known(row)], "year")
                title = of_division(division, plot.title)
                yield replace(plot, name=f"residuals-{division}", title=title, unit=division)
