"""When a table's rows happened: the seasons that they fall into, and their order within one."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import Message, excerpt
from pafdash.tables.cells import month_of
from pafdash.tables.columns import FileColumn
from pafdash.tables.grids import Cells
from pafdash.tables.headings import Heading
from pafdash.tables.layout import year_in
from pafdash.tables.problems import FaultList, Question
from pafdash.tables.table import Table

_PERHAPS = "time|temps|trip|sortie|step|order|ordre|sequence|seq|occasion|sample"  # which may be an effort, or an id
# From the longest to the shortest, with its length in days and how many make a round, where those are known.
_PERIODS = {
    "year": (365.25, 0),
    "month": (30.44, 12),
    "week|wk|sem": (7, 52),
    "doy|julian|julien": (1, 365),
    "day": (1, 28),
    "date|period|pass|passe|passage": (0, 0),
    _PERHAPS: (0, 0),
}
_QUALIFIERS = re.compile(
    r"of|the|de|du|la|d|l|no|n|num|number|numero|id|index|fishing|fishery|peche|season|survey|releve|landing|landings"
    r"|start|end|ending|debut|calendar|iso|stat|statistical|catch|tow|set"
)
CLOSED_DAYS = 75  # a longer gap lies between two seasons or two surveys
IN_FILE = "file"


def is_period(heading: Heading) -> bool:
    """Whether it names a year, a date, or a week or the like."""
    return bool(_period(heading))


def _period(heading: Heading) -> str:
    """Its key in `_PERIODS`, or "". The shortest wins, so `day of year` is a day."""
    for wording in heading.wordings:
        words = [word for word in wording if not _QUALIFIERS.fullmatch(word)]
        named = [[period for period in _PERIODS if re.fullmatch(period, word)] for word in words]
        if named and all(named):
            return max((found[0] for found in named), key=list(_PERIODS).index)
    return ""


def seasons_of(column: FileColumn) -> Cells:
    """Each date's season, named by the year in which it starts, or by the month if a year has two."""
    dates = min(_readings(column), key=lambda reading: len(_starts(reading)))
    starts = _starts(dates)
    names = starts.astype("datetime64[Y]").astype(str).tolist()
    if len(set(names)) < len(names):
        names = starts.astype("datetime64[M]").astype(str).tolist()
    return Cells([*names, ""], np.where(np.isnat(dates), len(names), np.searchsorted(starts, dates, "right") - 1))


def _readings(column: FileColumn) -> list[NDArray[np.datetime64]]:
    """Day first and month first, as far as each fits. Nothing is asked, since they seldom differ in their seasons."""
    readings = [column.dates(order, FaultList()) for order in ("day-first", "month-first")]
    fewest_unread = min(np.isnat(dates).sum() for dates in readings)
    return [dates for dates in readings if np.isnat(dates).sum() == fewest_unread]


def _starts(dates: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    days = np.unique(dates[~np.isnat(dates)])
    return np.concatenate([days[:1], days[1:][np.diff(days).astype(int) > CLOSED_DAYS]])


def is_one_season(table: Table, columns: Sequence[FileColumn]) -> bool:
    """Whether these columns show that the rows run on without a break, as a winter fishery does over New Year."""
    if dated := [column for column in columns if column.kind == "date"]:
        return len(seasons_of(dated[0]).distinct) == 2
    timed = [column for column in period_columns(columns) if _PERIODS[_period(column.heading)][0]]
    if len(timed) < 2:
        return False
    days = sum(_PERIODS[_period(column.heading)][0] * _numbered(table, column) for column in timed)
    return bool(np.diff(np.unique(days)).max(initial=0) <= CLOSED_DAYS)


def period_columns(columns: Sequence[FileColumn]) -> list[FileColumn]:
    """A date if there is one, and otherwise those that number the periods, the longest first."""
    dated = [column for column in columns if column.kind == "date"]
    numbered = [column for column in columns if is_period(column.heading)]
    numbered = [column for column in numbered if _period(column.heading) != _PERHAPS] or numbered
    return dated[:1] or sorted(numbered, key=lambda column: list(_PERIODS).index(_period(column.heading)))


def period_keys(table: Table, columns: Sequence[FileColumn]) -> NDArray[np.float64]:
    """Shape (columns, rows): numbers that sort as the periods do, and NaN where a row has none."""
    return np.array([_numbered(table, column) for column in columns]).reshape(len(columns), len(table.lines))


def _numbered(table: Table, column: FileColumn) -> NDArray[np.float64]:
    if column.kind == "date":
        rising = [dates for dates in _readings(column) if (dates[1:] >= dates[:-1]).all()]
        dates = rising[0] if rising else table.dates(column)
        return np.where(np.isnat(dates), np.nan, dates.astype(float))
    if column.kind == "number":
        return table.glimpse(column)
    return np.array([_number_in(text) for text in column.cells.texts], dtype=float).take(column.cells.codes)


def _number_in(text: str) -> float:
    """`Week 10` is 10, and `2024-W10` is later than `2024-W9`."""
    parts = [int(word) if word.isdigit() else month_of(word) for word in re.findall(r"[0-9]{1,6}|[^\W\d_]+", text)]
    numbers = [part for part in parts if part is not None]
    if len(numbers) == 2 and year_in(str(max(numbers))):
        return 1000 * max(numbers) + min(numbers)
    return numbers[0] if len(numbers) == 1 else np.nan


def time_order(table: Table, unused: Sequence[FileColumn]) -> NDArray[np.intp]:
    """The rows' places, from the earliest period to the latest. Raises a `Question` if the periods do not settle it."""
    as_given = np.arange(len(table.lines))
    chosen = table.options.order
    if chosen.lower() == IN_FILE:
        return as_given
    columns = [table.headed(chosen, "order")] if chosen else period_columns(unused)
    columns = columns or [column for column in unused if _counts_rows(table, column)][:1]
    columns = [column for column in columns if np.isfinite(_numbered(table, column)).any()]
    if not columns:
        return as_given
    keys = period_keys(table, columns)
    order = np.lexsort(keys[::-1])
    known = np.asarray(np.isfinite(keys).all(axis=0))
    in_order = (np.diff(order[known[order]]) > 0).all()
    if known[-1] and (in_order or (not chosen and _goes_round(keys[-1], columns[-1]) and _are_constant(keys[:-1]))):
        return as_given
    name = excerpt(columns[-1].name)
    in_file = {IN_FILE: Message("Keep the file’s order")}
    if not known.all():
        line = int(table.lines[~known][-1])
        problem = Message("Line {line} has no “{column}”. If it is a total, take it out.", line=line, column=name)
        raise Question(problem, "order", in_file)
    either = {columns[-1].name: Message("Sort by “{column}”", column=name), **in_file}
    if not chosen and np.unique(keys, axis=1).shape[1] < len(order):
        problem = Message("“{column}” repeats and is out of order, so the rows may be of several seasons.", column=name)
        raise Question(problem, "order", either)
    if not chosen and columns[-1].kind != "date" and _period(columns[-1].heading) in ("", _PERHAPS):
        raise Question(Message("“{column}” may number the periods, and is out of order.", column=name), "order", either)
    table.note(Message("The rows were put in the order of “{column}”.", column=name))
    return order


def _counts_rows(table: Table, column: FileColumn) -> bool:
    """Whether it numbers the rows, in any order and with few gaps."""
    numbers = np.sort(table.glimpse(column)) if column.kind == "number" else np.array([np.nan])
    steps = np.diff(numbers)
    return bool(numbers[0] in (0, 1) and (steps >= 1).all() and (steps == 1).mean() > 0.7)


def _are_constant(keys: NDArray[np.float64]) -> bool:
    return bool((keys == keys[:, :1]).all())


def _goes_round(numbers: NDArray[np.float64], column: FileColumn) -> bool:
    """Weeks 51, 52, 1, 2 are in order: the count starts again only from near the end of its round."""
    in_a_round = _PERIODS[_period(column.heading) or _PERHAPS][1]
    falls = np.flatnonzero(np.diff(numbers) < 0)
    if not in_a_round or len(falls) != 1 or numbers[-1] >= numbers[0]:
        return False
    return bool(numbers[falls[0]] - numbers[falls[0] + 1] >= 0.8 * in_a_round)
