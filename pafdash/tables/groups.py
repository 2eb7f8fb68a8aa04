"""Columns that split a table's rows into groups that must not be pooled unasked, and the choice among the groups."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.tables.columns import FileColumn
from pafdash.tables.grids import Cells
from pafdash.tables.headings import Heading, key_of, plain
from pafdash.tables.layout import year_in
from pafdash.tables.periods import is_one_season, seasons_of
from pafdash.tables.problems import MOST_FAULTS, Question, about, at_cell, not_one_of
from pafdash.tables.table import Table

EVERY = "*"  # in place of a value: all the groups together
SPECIES = r"species|spp?|spec|svspp|taxon|taxa|scientific|scientifique|sci|latin|common|commun|aphia|itis|stock"
SEASON = r"season|quarter|trimestre"
SURVEY = rf"year|{SEASON}|survey|releve|cruise|mission|campagne|campaign"
CREW = r"vessel|boat|ship|leg|skipper|captain|capitaine|observer|observateur"  # who may share out one survey
STATION = r"tow|set|haul|station"
PLACE = r"area|zone|region|division|subdivision|div|nafo|[lsc]fa|cma|site|bank|banc|bed|bay|baie|lake|lac|river|riviere"
FORECAST = r"forecast(?:ed)?|project(?:ion|ed)|predict(?:ion|ed)|prevision|prevue?|projetee?"
VALIDITY = (
    r"(?:in)?valid(?:e|ity|ite)?|haulval|usable|utilisable|exclud?e?d?|includ?e?d?|inclus|aborted|foul(?:ed)?|void"
)
# These may also describe a catch or a figure, so they count only among one survey's tows or one season's periods.
OUTCOME = (
    r"status|statut|quality|qualite|qc|flag(?:ged)?|ok|good|bon|use|used|keep|accepted|success(?:ful)?|reussi|result"
    r"|resultat|performance|damaged?|dommages?|representative|type|val|problems?|problemes?|reject(?:ed)?|drop|omit"
    r"|ignore|bad|experiment"
)
_QUALIFIERS = r"of|the|de|du|la|d|l|is|name|nom|code|id|no|number|tow|set|haul|gear|net|data|fishing|fish|peche|survey"
_FAILED = re.compile(
    r"\b(?:(?:in|non[ -]?|not )valide?|void|aborted|foul(?:ed)?|failed|unsuccessful|rejete|rejected"
    r"|torn|dechire|do not use)\b"
)
_STATUS_ZONE = re.compile(r"(?:zone (?:de )?)?(?:healthy|cautious|critical|saine?|prudence|critique)(?: zone)?")
_YES_OR_NO = re.compile(r"[01ynotfx]|yes|no|oui|non|true|false|vrai|faux")
_SEASON_NAME = re.compile(r"spring|summer|fall|autumn|winter|printemps|ete|automne|hiver")
_MOST_GROUPS = 500
_SAMPLE_ROWS = 1000
_FEWEST_IN_A_TABLE = 3


def keep_chosen(table: Table) -> None:
    """Keep the rows that `only` names. Two values of one column keep the rows of either."""
    kept = np.ones(len(table.lines), dtype=bool)
    for column, values in _chosen(table).items():
        if EVERY in values:
            table.note(pooled(column))
            continue
        kept &= np.any([_rows_with(column, value) for value in values], axis=0)
        names = tuple(map(_shown, values))
        table.note(
            Message("Only rows whose “{column}” is {names} were used.", column=excerpt(column.name), names=names)
        )
    table.keep(kept)


def pooled(column: FileColumn) -> Message:
    """The note for groups that were not kept apart."""
    return Message("Rows were used together, whatever their “{column}”.", column=excerpt(column.name))


def ask_if_mixed(table: Table, unused: Sequence[FileColumn], subjects: str) -> None:
    """Raises a `Question` for a column that marks some rows as invalid, or that has several of any of `subjects`."""
    for column in _unsettled(table, unused):
        if splits(table, column, unused, subjects):
            raise _which(table, column)


def ask_if_forecast(table: Table, unused: Sequence[FileColumn], series: Sequence[str]) -> None:
    """Raises a `Question` for a column that marks part of a series as forecasts. `series` names each row's series."""
    for column in filter(_marks_forecasts, _unsettled(table, unused)):
        if len(set(zip(series, map(plain, column.texts()), strict=True))) > len(set(series)):
            raise _which(table, column)


def splits(table: Table, column: FileColumn, unused: Sequence[FileColumn], subjects: str) -> bool:
    """`subjects` is a pattern of headings' words, such as `SPECIES`. Years, seasons and failures also show in cells."""
    timed = bool(re.fullmatch(subjects, "year"))
    if column.kind == "date":
        return timed and len(_groups(column)) > 1
    verdicts = f"{VALIDITY}|{OUTCOME}" if re.fullmatch(subjects, "ok") else VALIDITY
    if is_about(column.heading, verdicts):
        return 1 < len(_groups(column, blanks=True)) <= _MOST_GROUPS
    if any(re.fullmatch(verdicts, word) for word in column.heading.words) and _holds_yes_or_no(column):
        return len(_groups(column, blanks=True)) > 1
    if column.kind == "text" and any(_FAILED.search(plain(text)) for text in column.cells.texts[:_MOST_GROUPS]):
        return len(_groups(column, blanks=True)) > 1
    if timed and _holds_years(column):
        return len(_groups(column)) > 1 and not is_one_season(table, unused)
    seasonal = bool(re.fullmatch(subjects, "season")) and _holds_seasons(column)
    if not (seasonal or is_about(column.heading, subjects)):
        return False
    if all(_STATUS_ZONE.fullmatch(plain(text)) for text in filter(None, _sample(column))):  # and so no place
        return False
    count = len(_groups(column))
    return 1 < count <= (_MOST_GROUPS if column.kind == "text" else len(table.lines) / 2)


def ask_if_repeated(
    table: Table, unused: Sequence[FileColumn], keys: Sequence[NDArray[np.generic]], share: float = 0.5
) -> None:
    """Where rows repeat their `keys`, raises a `Question` for the column, of any name, that best tells them apart.

    It must account for this `share` of the repeats.
    """
    if not unused or not keys:
        return
    codes = [np.unique(key, return_inverse=True)[1] for key in keys]
    distinct = _count(codes)
    if distinct == len(table.lines):
        return
    counts = {each: _count([*codes, _labels(each).codes]) for each in _unsettled(table, unused) if is_label(each)}
    best = max(counts, key=lambda each: (counts[each], -len(_groups(each))), default=None)
    if best and counts[best] - distinct >= share * (len(table.lines) - distinct) and distinct > 1:
        raise _which(table, best)


def ask_if_stacked(table: Table, unused: Sequence[FileColumn], places: NDArray[np.str_] | None = None) -> None:
    """Raises a `Question` for a column, of any name, whose values each head a table of their own, one under another.

    Such a table visits every one of a survey's `places`. Without them, it is a run of rows under one word.
    """
    for column in filter(is_label, _unsettled(table, unused)):
        starts = np.flatnonzero(np.diff(column.cells.codes, prepend=-1, append=-1))
        if len(starts) - 1 != len(_groups(column)) or np.diff(starts).min() < _FEWEST_IN_A_TABLE:
            continue
        if places is None:
            is_whole = column.kind == "text"
        else:
            is_whole = all(len(set(run)) == len(set(places)) > 1 for run in np.split(places, starts[1:-1]))
        if is_whole:
            raise _which(table, column)


def is_chosen(table: Table, column: FileColumn) -> bool:
    """Whether `only` names this column."""
    return column in _chosen(table)


def _chosen(table: Table) -> dict[FileColumn, list[str]]:
    chosen: dict[FileColumn, list[str]] = {}
    for part in filter(None, re.split(r"[,;](?=[^,;:]+:)", table.options.only)):
        name, colon, value = part.partition(":")
        if not colon:
            raise InputError(about("only", Message("Write it as HEADING:VALUE, such as year:2024.")))
        dated = [each for each in table.columns if each.kind == "date"] if key_of(name) == "year" else []
        column = dated[0] if dated and not table.column("year") else table.headed(name, "only")
        chosen.setdefault(column, []).append(value.strip())
    return chosen


def _rows_with(column: FileColumn, value: str) -> NDArray[np.bool_]:
    for cells in (_labels(column), column.cells):
        rows = cells.where(lambda text: plain(text) == plain(value))
        if not rows.any():
            continue
        following = np.flatnonzero(rows[:-1]) + 1
        if value and rows.sum() == 1 and column.blank[following].any() and column.blank.mean() > 0.5:
            empty = Message("The cell is empty. To choose rows by this column, fill it in on every row.")
            raise InputError(at_cell(int(column.lines[following[0]]), column.name, empty))
        return rows
    raise InputError(about(excerpt(column.name), not_one_of(value, map(excerpt, _groups(column)[:MOST_FAULTS]))))


def _unsettled(table: Table, unused: Sequence[FileColumn]) -> list[FileColumn]:
    chosen = _chosen(table)
    return [column for column in unused if column not in chosen]


def _labels(column: FileColumn) -> Cells:
    return seasons_of(column) if column.kind == "date" else column.cells


def _groups(column: FileColumn, blanks: bool = False) -> list[str]:
    """Its different values, whatever their case."""
    blanks = blanks and column.kind != "date"
    texts = {plain(text): text for text in reversed(_labels(column).texts) if text or blanks}
    return sorted(texts.values())


def _count(codes: Sequence[NDArray[np.intp]]) -> int:
    """How many different rows these columns of codes have."""
    joined = np.zeros(len(codes[0]), dtype=np.int64)
    for each in codes:
        joined = np.unique(joined * (int(each.max()) + 1) + each, return_inverse=True)[1]
    return int(joined.max()) + 1


def is_about(heading: Heading, subjects: str) -> bool:
    """Whether its name is one of the subjects, and little else: `Species code`, but not `Area swept`."""
    for wording in heading.wordings:
        named = [bool(re.fullmatch(subjects, word)) for word in wording]
        others = [word for word, is_named in zip(wording, named, strict=True) if not is_named]
        if any(named) and all(re.fullmatch(_QUALIFIERS, word) for word in others):
            return True
    return False


def is_label(column: FileColumn) -> bool:
    """Whether it could hold names or codes, which repeat, and are whole numbers if they are numbers at all."""
    if column.kind == "number" and (column.heading.measure or any("." in text for text in column.cells.texts)):
        return False
    return 1 < len(_groups(column, blanks=True)) <= min(len(column.lines) / 2, _MOST_GROUPS)


def _holds_years(column: FileColumn) -> bool:
    if column.heading.names("year"):
        return True
    if column.heading.measure or not all(map(year_in, filter(None, _sample(column)))):
        return False
    return is_label(column)


def _holds_yes_or_no(column: FileColumn) -> bool:
    return all(_YES_OR_NO.fullmatch(plain(text)) for text in filter(None, _sample(column)))


def _marks_forecasts(column: FileColumn) -> bool:
    """By a tick under such a name, or a cell that says little else, unlike the remark `lower than forecast`."""
    if is_about(column.heading, FORECAST):
        return _holds_yes_or_no(column)
    labels = map(plain, column.cells.texts[:_MOST_GROUPS])
    return any(re.fullmatch(rf"(?:short[ -]term |model )?(?:{FORECAST})s?(?: a court terme)?", text) for text in labels)


def _holds_seasons(column: FileColumn) -> bool:
    return column.kind == "text" and all(_SEASON_NAME.search(plain(text)) for text in filter(None, _sample(column)))


def _sample(column: FileColumn) -> list[str]:
    """Its first cells, which rule most columns out without sorting a million numbers."""
    return column.take(np.arange(len(column.lines)) < _SAMPLE_ROWS).cells.texts


def _shown(value: str) -> Wording:
    return excerpt(value) or Message("blank")


def _which(table: Table, column: FileColumn) -> Question:
    name = key_of(column.name) if re.search(r"[,;:]", column.name) else column.name
    earlier = f"{table.options.only}," if table.options.only else ""
    values = _groups(column, blanks=True)[: MOST_FAULTS - 1]
    choices = {f"{earlier}{name}:{value}": _shown(value) for value in values}
    choices[f"{earlier}{name}:{EVERY}"] = Message("All of them together")
    problem = Message(
        "The column “{column}” splits the rows: {names}. Which are to be used?",
        column=excerpt(column.name),
        names=tuple(map(_shown, values[:10])),
    )
    return Question(problem, "only", choices)
