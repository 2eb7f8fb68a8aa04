"""Gathers the cells of a pack's tables into observations, checking each one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from pafdash.messages import NOT_A_PERCENTAGE, NUMBER, InputError, Message, excerpt
from pafdash.packs.confidentiality import COUNT_COLUMNS, too_few
from pafdash.packs.manifest import FIRST_YEAR, LAST_YEAR, NATURAL_SCALE, TABLE_KEYS, Manifest, SeriesEntry, TableEntry
from pafdash.packs.rows import Row, in_cell
from pafdash.packs.stock import Interval, Observation, Origin
from pafdash.provenance import PROVENANCES, Provenance, weakest
from pafdash.tables.problems import not_one_of


class ObservationReader:
    def __init__(self, manifest: Manifest, at_best: Provenance) -> None:
        self._manifest = manifest
        self._at_best = at_best
        self._found: defaultdict[tuple[str | None, str], dict[int, Observation]] = defaultdict(dict)
        self.withheld: defaultdict[str | None, set[int]] = defaultdict(set)  # years, under the Rule of Five

    def of(self, unit_id: str | None, name: str) -> dict[int, Observation]:
        """One series of one unit, in order of year, without the years that are withheld."""
        found = sorted(self._found[unit_id, name].items())
        return {year: observation for year, observation in found if year not in self.withheld[unit_id]}

    def add(self, entry: TableEntry, rows: list[Row]) -> None:
        """Take in one table's rows. Raises `InputError` at the first bad cell."""
        header = rows[0].cells
        counts = tuple(name for name in COUNT_COLUMNS if name in header and name not in self._manifest.series)
        names = dict.fromkeys(self._series_of(name) for name in header if name not in (*TABLE_KEYS, *counts))
        for row in rows:
            unit_id = self._unit(row)
            year = _year(row)
            origin = self._origin(entry, row)
            if too_few(row, counts):
                self.withheld[unit_id].add(year)
                continue
            for name in names:
                found = self._found[unit_id, name]
                self._add_value(row, name, found, year, origin)
                self._add_interval(row, name, found, year, origin, entry)

    def _series_of(self, column: str) -> str:
        name = column.removesuffix("_lower").removesuffix("_upper")
        if name not in self._manifest.series or column not in (name, f"{name}_lower", f"{name}_upper"):
            raise InputError(
                Message(
                    "The column “{column}” is not one of the pack's series: {choices}.",
                    column=excerpt(column),
                    choices=tuple(self._manifest.series),
                )
            )
        return name

    def _unit(self, row: Row) -> str | None:
        if self._manifest.units or row.cells.get("unit"):
            return _choice(row, "unit", self._manifest.units)
        return None

    def _origin(self, entry: TableEntry, row: Row) -> Origin:
        source = _choice(row, "source", self._manifest.sources, entry.source)
        provenance = cast(Provenance, _choice(row, "provenance", PROVENANCES, entry.provenance))
        return Origin(weakest([provenance, self._at_best]), self._manifest.sources[source])

    def _add_value(self, row: Row, name: str, found: dict[int, Observation], year: int, origin: Origin) -> None:
        entry = self._manifest.series[name]
        value = row.number(name)
        if value is None or (value == 0 and entry.zero_is_missing):
            return
        with in_cell(row, name):
            check_possible(entry, value, excerpt(row.cells[name]))
            if year in found:
                raise InputError(Message("{year} is given twice.", year=year))
            _check_unmixed(origin, next(iter(found.values())).origin if found else origin)
        found[year] = Observation(value, origin)

    def _add_interval(
        self, row: Row, name: str, found: dict[int, Observation], year: int, origin: Origin, entry: TableEntry
    ) -> None:
        lower = row.number(f"{name}_lower")
        upper = row.number(f"{name}_upper")
        if lower is None and upper is None:
            return
        with in_cell(row, f"{name}_lower"):
            if entry.interval is None:
                raise InputError(Message("The table has limits, so its entry in stock.toml needs an “interval”."))
            if lower is None or upper is None or year not in found or not lower < found[year].value < upper:
                raise InputError(Message("An interval needs a lower and an upper limit, with the value between them."))
            if entry.interval not in NATURAL_SCALE and lower <= 0:
                raise InputError(Message("It must be above {limit}.", limit=0))
            if found[year].interval:
                raise InputError(Message("{year} is given twice.", year=year))
            _check_unmixed(origin, found[year].origin)
        found[year] = replace(found[year], interval=Interval(lower, upper, entry.interval, origin))


def check_possible(entry: SeriesEntry, value: float, as_written: str = "") -> None:
    """Raises `InputError` for a value outside its series' range."""
    if entry.maximum == 1 and 1 < value <= 100:
        raise InputError(NOT_A_PERCENTAGE)
    if not entry.minimum <= value <= entry.maximum:
        raise InputError(
            Message(
                "{value} is outside the possible range, {minimum} to {maximum}.",
                value=as_written or NUMBER(value),
                minimum=NUMBER(entry.minimum),
                maximum=NUMBER(entry.maximum),
            )
        )


def _check_unmixed(one: Origin, other: Origin) -> None:
    if (one.provenance == "simulated") != (other.provenance == "simulated"):
        raise InputError(Message("A series cannot mix simulated and real values."))


def _year(row: Row) -> int:
    year = row.number("year")
    with in_cell(row, "year"):
        if year is None or not year.is_integer() or not FIRST_YEAR <= year <= LAST_YEAR:
            raise InputError(Message("“{text}” is not a year.", text=excerpt(row.cells["year"])))
    return int(year)


def _choice(row: Row, column: str, choices: Iterable[str], default: str | None = None) -> str:
    chosen = row.cells.get(column, "").lower() or default or ""
    with in_cell(row, column):
        if chosen not in choices:
            raise InputError(not_one_of(chosen, choices))
    return chosen
