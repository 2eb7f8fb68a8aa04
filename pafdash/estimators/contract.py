"""What every estimator declares. The form, the command, the cache key and the contract test all derive from it."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.fit import Fit, wide_interval_warnings
from pafdash.estimators.retrospective import ByUnit, YearlyIndex, with_retrospective
from pafdash.messages import NOT_A_PERCENTAGE, NUMBER, InputError, Message, Wording, excerpt

if TYPE_CHECKING:
    import pandas as pd

Array: TypeAlias = NDArray[np.float64]
SettingValue: TypeAlias = float | str | tuple[float, ...] | tuple[str, ...] | None
Settings: TypeAlias = Mapping[str, Any]
# Like `map`, but free to use other processes, so the function and its items must be picklable.
Spread: TypeAlias = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]

LARGEST = 1e12  # of the numbers that an estimator takes
SIMULATED_EXAMPLE = Message("Simulated data, since no real input is published.")


@dataclass(frozen=True)
class Column:
    name: str  # with its unit of measure, as in `catch_kg`
    meaning: Wording
    kind: Literal["number", "whole", "text"] = "number"
    minimum: float = 0
    maximum: float = LARGEST
    positive: bool = False
    blanks: bool = False  # a cell may be empty
    optional: bool = False  # the whole column may be absent
    aliases: tuple[str, ...] = ()  # other names for the quantity, without its unit
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)  # text: id → other spellings


@dataclass(frozen=True)
class TableSpec:
    name: str
    title: Wording
    columns: tuple[Column, ...]
    unique: tuple[str, ...] = ()
    fewest_rows: int = 1
    optional: bool = False
    ordered: bool = False  # the order of rows is part of the data
    one_season: bool = False  # its rows are one survey or season, so several in a file are asked about, not pooled
    reusable: bool = False  # the built-in copy may stand in, beside a user's other tables
    key: tuple[str, ...] = ()  # columns that together may not repeat
    confidential: bool = False  # fishery data, to which the Rule of Five applies


@dataclass(frozen=True, eq=False)
class Setting:
    name: str
    label: Wording
    default: SettingValue = None
    kind: Literal["number", "whole", "choice", "numbers", "names"] = "number"
    minimum: float = 0
    maximum: float = LARGEST
    choices: Mapping[str, Wording] = field(default_factory=dict)
    advanced: bool = False
    example_only: bool = False  # picks among built-in data


RETROSPECTIVE = Setting("retrospective", Message("Years to peel off, for retrospective fits"), 0, "whole", maximum=10)
FEWEST_HARVESTERS = 5  # or vessels, or buyers: the Rule of Five


@dataclass(frozen=True)
class Rows:
    """A table by column. A missing number is NaN and missing text is empty. `lines` are the rows' places in a file."""

    columns: Mapping[str, NDArray[Any]]
    lines: NDArray[np.int64]
    notes: tuple[Message, ...] = ()  # what was assumed in reading the file
    measures: Mapping[str, str] = field(default_factory=dict)  # the file's unit of mass, for a column that has no other
    years: tuple[int, ...] = ()  # that the file's rows are dated in, whether or not a column here holds them

    @classmethod
    def of(cls, **columns: Any) -> "Rows":
        arrays = {name: np.asarray(values) for name, values in columns.items()}
        typed = {name: values if values.dtype.kind == "U" else values.astype(float) for name, values in arrays.items()}
        return cls(typed, np.arange(len(next(iter(typed.values())))) + 2)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __len__(self) -> int:
        return len(self.lines)

    def frame(self) -> "pd.DataFrame":
        """The same table in pandas, for `groupby`."""
        import pandas as pd  # slow to import, and most commands never need it

        return pd.DataFrame(self.columns)

    def take(self, which: NDArray[Any]) -> "Rows":
        columns = {name: values[which] for name, values in self.columns.items()}
        return Rows(columns, self.lines[which], measures=self.measures)

    def refuse(self, bad: NDArray[np.bool_], table: str, column: str, problem: Wording) -> None:
        """Raise for the first row where `bad` holds."""
        if bad.any():
            line = int(self.lines[bad].min())
            where = Message("Line {line}, column “{column}”: {problem}", line=line, column=column, problem=problem)
            raise InputError(Message("{name}: {problem}", name=table, problem=where))


Tables: TypeAlias = Mapping[str, Rows]


@dataclass(frozen=True)
class Run:
    seed: int = 1
    progress: Callable[[float], object] = lambda _share_done: None
    # For a chain: gives a stage's fit from an earlier run, or else calls the last argument and keeps its result.
    remembered: Callable[[str, Tables, Settings, Callable[[], Fit]], Fit] = lambda _name, _tables, _settings, fit: fit()
    spread: Spread = map

    def part(self, place: int, count: int) -> "Run":
        """For one of `count` equal steps, whose progress is reported as that of the whole."""
        self.progress(place / count)
        return replace(self, progress=lambda share: self.progress((place + share) / count))


@dataclass(frozen=True)
class Simulated:
    """Simulated tables, with the truth behind them."""

    tables: Tables
    truth: dict[str, float]  # by the name of the estimator's value


@dataclass(frozen=True)
class PackSeries:
    """A table made of a pack's series, with a row for each year."""

    table: str
    years: range
    columns: Mapping[str, str]  # column → series id, in which `{name}` stands for that setting's value


@dataclass(frozen=True, eq=False)
class Example:
    """The data that an estimator fits when it is given none. By default, one seeded draw of its simulation.

    Real data are only named here, by `stock_id` with `files` or `series`. `pafdash.assessment.examples` reads them.
    """

    description: Message = SIMULATED_EXAMPLE
    stock_id: str | None = None  # the built-in pack whose real data these are
    files: Mapping[str, str] = field(default_factory=dict)  # table → file in that pack
    series: PackSeries | None = None
    year: int | None = None  # of data that have no year column
    published: bool = False  # it needs no table, and rests on published figures
    make: Callable[..., Tables] | None = None  # simulates the tables from the settings, in place of the usual draw
    settings: Settings = field(default_factory=dict)  # defaults that suit these data alone
    slow: bool = False  # takes more than a few seconds to fit

    @property
    def real(self) -> bool:
        return self.published or self.stock_id is not None


@dataclass(frozen=True)
class Estimator:
    """A method, with all that the command, the Workbench and the contract test need to know of it.

    To be found, it is assigned at the top level of a module under `pafdash.estimators`, with its name written first:
    `DEPLETION = Estimator(name="depletion", ...)`. See docs/development.md.
    """

    name: str
    title: Message
    purpose: Message
    citation: str
    tables: tuple[TableSpec, ...]
    settings: tuple[Setting, ...]
    compute: Callable[[Tables, Settings, Run], Fit]
    unit_column: str = ""  # names the assessment unit, the finest area that any result may describe
    # From a NumPy `Generator` to data with a known truth. It shares no arithmetic with `compute`. A chain has none.
    simulate: Callable[..., Simulated] | None = None
    example: Example = field(default_factory=Example)
    # Keyword → path under `data/`. `simulate` and `example.make` are passed each file's text under its keyword.
    simulation_files: Mapping[str, str] = field(default_factory=dict, hash=False)
    order: int = 1000  # its place in lists; ties go by name
    every_stock: bool = False  # every Workbench offers it, and not only those whose pack lists it
    unavailable: Message | None = None  # why it cannot run on this computer
    index: YearlyIndex | None = None  # its yearly result, which gains it the setting `retrospective`

    def __post_init__(self) -> None:
        if self.index and RETROSPECTIVE not in self.settings:
            object.__setattr__(self, "settings", (*self.settings, RETROSPECTIVE))

    @property
    def defaults(self) -> dict[str, SettingValue]:
        return {setting.name: setting.default for setting in self.settings}

    def fit(self, tables: Tables, settings: Settings | None = None, run: Run | None = None) -> Fit:
        """Raises `InputError` for data that cannot be used. Data that merely fit badly give a failed check."""
        if self.unavailable:
            raise InputError(self.unavailable)
        for spec in self.tables:
            if spec.name not in tables and not spec.optional:
                raise InputError(Message("The table “{name}” is needed as well.", name=spec.name))
        settings = self.defaults | dict(settings or {})
        if self.index and settings[RETROSPECTIVE.name]:
            return self._with_shorter_fits(self.index, tables, settings, run or Run())
        ready = {spec.name: checked(spec, tables[spec.name]) for spec in self.tables if spec.name in tables}
        with np.errstate(all="ignore"):  # a degenerate fit shows as missing values and a failed check
            found = self.compute(ready, settings, run or Run())
        return replace(found, warnings=(*found.warnings, *wide_interval_warnings(found.values)))

    def _with_shorter_fits(self, index: YearlyIndex, tables: Tables, settings: Settings, run: Run) -> Fit:
        """The fit, and then one for each earlier last year, from the rows that there would then have been."""
        peels = int(settings[RETROSPECTIVE.name])
        once = {**settings, RETROSPECTIVE.name: 0}
        fit = self.fit(tables, once, run.part(0, 1 + peels))
        if not fit.ok:
            return fit
        full = index.series(fit, self.unit_column, FEWEST_HARVESTERS)
        earlier = sorted({year for series in full.values() for year in series}, reverse=True)[1:]
        if peels > len(earlier):
            problem = Message("These data have too few years to peel off more than {count}.", count=len(earlier))
            raise InputError(Message("{name}: {problem}", name=RETROSPECTIVE.name, problem=problem))
        shorter: dict[int, ByUnit] = {}
        for place, year in enumerate(earlier[:peels], start=1):
            try:
                found = self.fit(_until(year, tables), once, run.part(place, 1 + peels))
            except InputError:  # too little is left, which the retrospective reports as a blank
                shorter[year] = {}
            else:
                shorter[year] = index.series(found, self.unit_column, FEWEST_HARVESTERS)
        return with_retrospective(fit, index, self.unit_column, full, shorter)


def _until(year: int, tables: Tables) -> Tables:
    """A table with no years, such as a curve of weight at length, is kept whole."""
    return {name: rows.take(rows["year"] <= year) if "year" in rows else rows for name, rows in tables.items()}


def checked(spec: TableSpec, rows: Rows) -> Rows:
    """A copy that meets the declaration, in an order of its own, so that no result depends on a file's."""
    rows = with_ids(spec, rows)
    if problem := missing_column(spec, rows.columns):
        raise InputError(Message("{name}: {problem}", name=spec.name, problem=problem))
    present = [column for column in spec.columns if column.name in rows]
    for column in present:
        for bad, problem in cell_faults(column, rows[column.name]):
            rows.refuse(bad, spec.name, column.name, problem)
    check_rows(spec, rows)
    keys = [rows[column.name] for column in reversed(present)]
    return rows.take(np.arange(len(rows)) if spec.ordered else np.lexsort(keys))


def check_rows(spec: TableSpec, rows: Rows) -> None:
    """That there are enough, and that none repeats another."""
    if len(rows) < spec.fewest_rows:
        problem = Message("It needs at least {count} rows.", count=spec.fewest_rows)
        raise InputError(Message("{name}: {problem}", name=spec.name, problem=problem))
    for name in (name for name in spec.unique if name in rows):
        repeated = np.ones(len(rows), dtype=bool)
        repeated[np.unique(rows[name], return_index=True)[1]] = False
        if repeated.any():
            first = rows[name][repeated][0]
            rows.refuse(
                repeated, spec.name, name, Message("{year} is given twice.", year=excerpt(first).removesuffix(".0"))
            )
    if key := [name for name in spec.key if name in rows]:
        order = np.lexsort([rows[name] for name in key])
        repeated = np.zeros(len(rows), dtype=bool)
        repeated[order[1:]] = np.all([rows[name][order[1:]] == rows[name][order[:-1]] for name in key], axis=0)
        rows.refuse(repeated, spec.name, key[0], Message("An earlier row has the same {columns}.", columns=tuple(key)))


def missing_column(spec: TableSpec, present: Container[str]) -> Message | None:
    needed = tuple(column.name for column in spec.columns if not column.optional)
    absent = next((name for name in needed if name not in present), None)
    if absent is None:
        return None
    return Message("The column “{column}” is missing. It needs: {columns}.", column=absent, columns=needed)


def with_ids(spec: TableSpec, rows: Rows) -> Rows:
    """Each choice under its id, however it was spelt: `3L Inshore` becomes `3l-inshore`."""
    columns = dict(rows.columns)
    for column in (column for column in spec.columns if column.choices and column.name in rows):
        given, codes = np.unique(rows[column.name].astype(str), return_inverse=True)
        ids = choice_ids(column, given)
        if None in ids:
            place = ids.index(None)
            rows.refuse(codes == place, spec.name, column.name, not_a_choice(column, given[place]))
        columns[column.name] = np.array(ids, dtype=str)[codes]
    return Rows(columns, rows.lines, measures=rows.measures)


def choice_ids(column: Column, words: Iterable[str]) -> list[str | None]:
    """The id that each word spells, or None."""
    ids = {_spelling(word): name for name, others in column.choices.items() for word in (name, *others)} | {"": ""}
    return [ids.get(_spelling(word)) for word in words]


def not_a_choice(column: Column, word: str) -> Message:
    return Message("“{name}” is not one of: {choices}.", name=excerpt(word), choices=tuple(column.choices))


def _spelling(word: str) -> str:
    return "".join(filter(str.isalnum, word.lower()))


def cell_faults(column: Column, values: NDArray[Any]) -> Iterator[tuple[NDArray[np.bool_], Message]]:
    """Each kind of fault that the column has, with its rows. A cell is listed for its first fault alone."""
    blank = values == "" if column.kind == "text" else np.isnan(values)
    tests = [] if column.blanks else [(blank, Message("The cell is empty."))]
    if column.kind != "text":
        if column.maximum == 1:
            tests.append(((values > 1) & (values <= 100), NOT_A_PERCENTAGE))
        if column.positive:
            tests.append((values <= 0, Message("It must be above {limit}.", limit=0)))
        low = _limit(column, column.minimum)
        high = _limit(column, column.maximum)
        tests.append((values < column.minimum, Message("It must be at least {limit}.", limit=low)))
        tests.append((values > column.maximum, Message("It must be at most {limit}.", limit=high)))
        if column.kind == "whole":
            tests.append((~blank & (values != np.floor(values)), Message("It must be a whole number.")))
    listed = np.zeros(len(values), dtype=bool)
    for bad, problem in tests:
        new = bad & ~listed
        if new.any():
            listed |= new
            yield new, problem


def _limit(column: Column, limit: float) -> Wording:
    return int(limit) if column.kind == "whole" else NUMBER(limit)


YEAR = Column("year", Message("Year"), "whole", minimum=1800, maximum=2200)
CATCH_NAMES = ("landings", "removals", "harvest")
YES_OR_NO: dict[str, Wording] = {"no": Message("No"), "yes": Message("Yes")}
SHRIMP_PAPER = "Hardie, Covey and Cook (2018)"
