"""The three tables, checked against each other and arranged by cell and year."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.spatial.grid import Grid, Indices, grid_of
from pafdash.estimators.spatial.parameters import STANDARD_TOW_M2
from pafdash.messages import Format, InputError, Message

FEWEST_YEARS = 3
MOST_CELLS = 1000
MOST_YEARS = 50
MOST_CELL_YEARS = 15_000
MOST_RECORDS = 100_000
_MOST_BLOCK_ENTRIES = 20_000_000  # a square grid within the limits above needs about half of this
_NO_FISHERY = Rows.of(year=[], week=[], cell=np.array([], dtype=str), catch_kg=[], traps=[])


class Effects(NamedTuple):
    """Views of the random effects. Those of a matrix with a row for each effect keep its further axis."""

    fields: Array  # cells × (years + 1): each cell's `log_density`, then its `log_q_cell`
    log_q_year: Array  # ln(q_y ÷ q₁), from the second year
    log_f: Array  # for each record

    @property
    def log_density(self) -> Array:
        """Cells × years: of kg/m², at the start of the year."""
        return self.fields[:, :-1]

    @property
    def log_q_cell(self) -> Array:
        """ln qᵢ of Eq. 3b, for each cell."""
        return self.fields[:, -1]


@dataclass(frozen=True, eq=False)
class Observations:
    """A record is one cell's catch and effort in one week. Records run by year, then cell, then week."""

    grid: Grid
    years: Indices
    survey_kg: Array  # cells × years, for a standard tow; NaN where there was none
    year: Indices  # of each record, as a place in `years`
    cell: Indices
    week: Array
    catch_kg: Array
    traps: Array

    @property
    def has_fishery(self) -> bool:
        return len(self.week) > 0

    @property
    def surveyed(self) -> NDArray[np.bool_]:
        """For each year, whether it has a tow."""
        return np.asarray(self.towed.any(axis=0))

    @property
    def fished(self) -> NDArray[np.bool_]:
        """For each year, whether it has a catch."""
        return np.bincount(self.year, minlength=len(self.years)) > 0

    @property
    def covered(self) -> NDArray[np.bool_]:
        """For each year, whether it has any data."""
        return self.surveyed | self.fished

    @property
    def towed(self) -> NDArray[np.bool_]:
        """Cells × years: whether there was a tow."""
        return np.isfinite(self.survey_kg)

    @cached_property
    def season(self) -> Indices:
        """Each record's place in a flattened array of cells × years."""
        return self.cell * len(self.years) + self.year

    @cached_property
    def tow_spread_kg(self) -> float:
        """The survey's error, judged without the model: the SD that gives the mean gap between neighbouring tows."""
        gaps = abs(np.subtract(*self.survey_kg[self.grid.pairs.T]))
        gaps = gaps[np.isfinite(gaps)]
        spread_kg = gaps.mean() * np.sqrt(np.pi) / 2 if len(gaps) else np.nanstd(self.survey_kg)
        return max(float(spread_kg), 1e-3)

    def totals(self, by_record: Array) -> Array:
        """Sums, as cells × years."""
        return np.bincount(self.season, by_record, self.survey_kg.size).reshape(self.survey_kg.shape).astype(float)

    def earlier_in_season(self, by_record: Array) -> Array:
        """For each record, the sum over its cell's earlier weeks that year."""
        before = np.cumsum(by_record) - by_record
        opens = np.diff(self.season, prepend=-1) != 0
        return np.asarray(before - before[opens][np.cumsum(opens) - 1])

    def first_years(self, count: int) -> "Observations":
        """The same data, less all years after the first `count`."""
        kept = self.year < count
        records = {name: getattr(self, name)[kept] for name in ("year", "cell", "week", "catch_kg", "traps")}
        return replace(self, years=self.years[:count], survey_kg=self.survey_kg[:, :count], **records)

    def split(self, effects: Array) -> Effects:
        """Views of a vector of the random effects, or of a matrix with a row for each. Writing to one writes to it."""
        cells, years = self.survey_kg.shape
        end = cells * (years + 1)
        fields = effects[:end].reshape(cells, years + 1, *effects.shape[1:])
        return Effects(fields, effects[end : end + years - 1], effects[end + years - 1 :])

    @property
    def effect_count(self) -> int:
        return len(self.grid) * (len(self.years) + 1) + len(self.years) - 1 + len(self.week)


def observations_of(tables: Tables) -> Observations:
    """Raises `InputError` for tables that disagree with each other, or are too large to fit."""
    cells = tables["cells"]
    survey = tables["survey"]
    fishery = _with_catch(tables.get("fishery", _NO_FISHERY))
    given = np.concatenate([survey["year"], fishery["year"]]).astype(np.intp)
    years = np.arange(given.min(), given.max() + 1)
    _refuse_size(len(cells), years, len(fishery))
    if len(np.unique(survey["year"])) < FEWEST_YEARS:
        problem = Message("It needs at least {count} years.", count=FEWEST_YEARS)
        raise InputError(Message("{name}: {problem}", name="survey", problem=problem))
    grid = grid_of(cells)
    block_entries = sum(((strip.stop - strip.start) * (len(years) + 1)) ** 2 for strip in grid.strips)
    if block_entries > _MOST_BLOCK_ENTRIES:
        raise InputError(Message("This grid is too wide for so many years. Use larger cells or fewer years."))
    year = fishery["year"].astype(np.intp) - years[0]
    cell = grid.places_of(fishery, "fishery")
    order = np.lexsort([fishery["week"], cell, year])
    records = (fishery[name][order] for name in ("week", "catch_kg", "traps"))
    return Observations(grid, years, _mean_tows(survey, grid, years), year[order], cell[order], *records)


def _with_catch(fishery: Rows) -> Rows:
    caught = fishery["catch_kg"] > 0
    fishery.refuse(caught & ~(fishery["traps"] > 0), "fishery", "traps", Message("There is a catch, but no effort."))
    if len(fishery) and not caught.any():
        raise InputError(Message("{name}: {problem}", name="fishery", problem=Message("Every catch is zero.")))
    return fishery.take(caught)


def _refuse_size(cells: int, years: Indices, records: int) -> None:
    span = Message("Years, {first}–{last}", first=int(years[0]), last=int(years[-1]))
    for name, count, limit in (
        (Message("Cells"), cells, MOST_CELLS),
        (span, len(years), MOST_YEARS),
        (Message("Cells × years"), cells * len(years), MOST_CELL_YEARS),
        (Message("Weekly records"), records, MOST_RECORDS),
    ):
        if count > limit:
            problem = Message("{count} is over the limit of {limit}.", count=Format()(count), limit=Format()(limit))
            raise InputError(Message("{name}: {problem}", name=name, problem=problem))


def _mean_tows(survey: Rows, grid: Grid, years: Indices) -> Array:
    standard_kg = survey["catch_kg"] * (STANDARD_TOW_M2 / survey["swept_area_m2"] if "swept_area_m2" in survey else 1)
    place = grid.places_of(survey, "survey") * len(years) + survey["year"].astype(np.intp) - years[0]
    size = len(grid) * len(years)
    tows = np.bincount(place, minlength=size)
    means = np.bincount(place, standard_kg, size) / np.where(tows, tows, np.nan)
    return means.reshape(len(grid), len(years))
