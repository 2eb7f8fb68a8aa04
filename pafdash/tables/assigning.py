"""Which of a file's columns fills each of an estimator's, and in what unit it is written."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pafdash.estimators.contract import Column, TableSpec, missing_column
from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.tables.columns import FileColumn
from pafdash.tables.headings import MASS_T, Heading, heading_of, key_of, plain, words_of
from pafdash.tables.measures import size_of
from pafdash.tables.problems import Question
from pafdash.tables.table import Table

NO_COLUMN = "none"  # in place of a heading: the file has no such column
# By what they measure: a unit's usual name → its spellings without spaces, and its size among the others.
_UNITS: dict[str, dict[str, tuple[str, float]]] = {
    "mass": {
        "g": ("g|grams?|grammes?", 1e-6),
        **{name: (re.escape(name.replace(" ", "")), size) for name, size in MASS_T.items()},
    },
    "length": {
        "mm": ("mm|millimet(?:re|er)s?", 1e-3),
        "cm": ("cm|centimet(?:re|er)s?", 1e-2),
        "in": ("in|inch|inches|po|pouces?", 0.0254),
        "ft": ("ft|feet|foot|pi|pieds?", 0.3048),
        "m": ("m|met(?:re|er)s?", 1),
        "fm": ("fms?|fathoms?|brasses?", 1.8288),
        "km": ("kms?|kilomet(?:re|er)s?", 1000),
        "nm": ("nmi?|nmiles?|mn|naut(?:ical)?mi(?:les?)?|milles?(?:marins?|nautiques?)", 1852),
    },
    "area": {
        "m2": ("m2|sqm|squaremet(?:re|er)s?", 1e-6),
        "ha": ("ha|hectares?", 1e-2),
        "km2": ("km2|sqkm|kmsq|squarekm|squarekilomet(?:re|er)s?|kilometrescarres", 1),
        "nm2": ("nmi?2|mn2|sqnmi?|squarenauticalmiles?", 1.852**2),
    },
    "time": {
        "min": ("mins?|minutes?", 1 / 60),
        "hours": ("h|hrs?|hours?", 1),
        "days": ("d|j|days?|jours", 24),
    },
}
_KINDS = {name: kind for kind, units in _UNITS.items() for name in units}
_SMALL_WORDS = {"of", "the", "in", "de", "du", "des", "d", "la", "le", "l", "en"}
# Words that leave a column's meaning as it is. Any other, as in "cumulative catch", is asked about.
_OF_A_NAME = {"id", "no", "n", "num", "number", "numero", "code", "name", "nom"}
_OF_A_FIGURE = {
    *("total", "totale", "totales", "totaux", "annual", "annuelle", "annuelles", "weekly", "daily", "reported"),
    *("fishing", "peche", "survey", "releve", "tow", "towed", "haul", "set", "parcourue", "chalutee", "stratum"),
    *("weight", "wt", "number", "nombre", "no", "n", "start", "debut", "decimal", "degrees", "dd"),
}
_OF_A_JOURNEY = {"length", "track", "path", "ground", "covered", "swept", "trawled", "travelled", "traveled"}
_FAR = re.compile(r"^(?:km|miles)_|(?<!per_)(?<!par_)(?<!sq_)(?<!square_)(?:km|miles)$")
_EXACT = 2  # the lowest rank at which a heading has the column's very name


@dataclass(frozen=True)
class Source:
    """A file's column, as one of an estimator's."""

    column: FileColumn
    measure: str  # that it is written in, or "" if nothing says
    sure: bool = True  # False for an optional column under another name, which the estimator can do without


def unit_of(column: Column) -> str:
    """The unit that ends an estimator's name for a column, as in `distance_nm`, or ""."""
    ending = column.name.rpartition("_")[2]
    return ending if ending in _KINDS and column.kind != "text" else ""


def units_like(column: Column) -> list[str]:
    """The units in which a column is likely to have been written, its own first."""
    unit = unit_of(column)
    sizes = {name: size for name, (_spellings, size) in _UNITS.get(_KINDS.get(unit, ""), {}).items()}
    near = [name for name in sizes if 1 / 2500 < sizes[name] / sizes[unit] < 2500 and " " not in name]
    return sorted(near, key=lambda name: max(sizes[name] / sizes[unit], sizes[unit] / sizes[name]))[:5]


def factor_of(measure: str, unit: str) -> float | None:
    """What turns a figure in `measure` into `unit`, or None if they measure different things."""
    units = _UNITS[_KINDS[unit]]
    return units[measure][1] / units[unit][1] if measure in units else None


def rank(column: Column, heading: Heading) -> int:
    """Its own name beats an alias, which beats the same words in another order or unit. Zero is no match."""
    names = (column.name, *column.aliases * (not unit_of(column)))
    matches = [
        *(name in heading.keys[:1] for name in names),
        *(name in heading.keys for name in names),
        any(name in heading.stems for name in names),
    ]
    if any(matches):
        return _EXACT + len(matches) - matches.index(True)
    measure = _stated(column, heading)
    unit = unit_of(column)
    if unit and factor_of(measure, unit) is None:
        return 0
    harmless = _OF_A_NAME if column.kind == "text" else _OF_A_FIGURE
    extras = _extra_words(column, heading)
    return _EXACT if set() in extras else int(any(extra <= harmless for extra in extras))


def sources_of(table: Table, spec: TableSpec) -> dict[str, Source]:
    """By the estimator's names. Raises a `Question` where several columns, or none, are plainly the one."""
    given = dict(table.options.columns)
    found = {
        column.name: _by_hand(table, column, given[column.name])
        for column in spec.columns
        if given.get(column.name, NO_COLUMN).lower() != NO_COLUMN
    }
    open_columns = [column for column in spec.columns if column.name not in given]
    ranks = {column: {each: rank(column, each.heading) for each in table.columns} for column in open_columns}
    for column in sorted(open_columns, key=lambda column: -max(ranks[column].values())):
        free = {each: ranks[column][each] for each in unused(table, found)}
        top = max(free.values(), default=0)
        best = [each for each in free if free[each] == top > 0]
        named = top > _EXACT and (column.kind == "text" or best[0].heading.names(column.name))
        sure = named or bool(unit_of(column)) or not column.optional
        if len(best) == 1:
            found[column.name] = Source(best[0], _stated(column, best[0].heading), sure)
        elif best and sure:
            names = tuple(excerpt(each.name) for each in best)
            problem = Message("More than one column could be “{column}”: {names}.", column=column.name, names=names)
            raise Question(problem, column.name, _choices(column, best))
    return found


def likely_matches(table: Table, spec: TableSpec) -> dict[str, tuple[str, str]]:
    """For each of the estimator's columns that has one, the heading and the unit to offer first. Nothing is asked."""
    given = dict(table.options.columns)
    matches = {}
    for column in spec.columns:
        best = max(table.columns, key=lambda each: rank(column, each.heading))
        if given.get(column.name, NO_COLUMN).lower() != NO_COLUMN:
            source = _named_by_hand(table, column, given[column.name])
            matches[column.name] = source.column.name, source.measure
        elif column.name not in given and rank(column, best.heading):
            matches[column.name] = best.name, _stated(column, best.heading)
    return matches


def unused(table: Table, sources: Mapping[str, Source]) -> list[FileColumn]:
    """The file's columns that fill none of the estimator's."""
    used = [source.column for source in sources.values()]
    return [each for each in table.columns if each not in used]


def ask_for_lacking(table: Table, spec: TableSpec, present: Sequence[str], others: Sequence[FileColumn]) -> None:
    """Raises for a column that is needed, and for an optional measurement that one of the `others` may well hold."""
    lacking = [column for column in spec.columns if column.name not in present]
    for column in sorted(lacking, key=lambda column: column.optional):
        possible = [each for each in others if column.kind == "text" or each.kind == "number"]
        alike = [each for each in possible if _is_alike(column, each.heading)]
        problem = missing_column(spec, present)
        if problem and possible:
            raise Question(problem, column.name, _choices(column, alike) or _choices(column, possible, units=False))
        if problem:
            raise InputError(problem)
        if alike and unit_of(column) and column.name not in dict(table.options.columns):
            problem = Message("Is one of these columns “{column}”, and in what unit?", column=column.name)
            raise Question(problem, column.name, {**_choices(column, alike), NO_COLUMN: Message("None of them")})


def _stated(column: Column, heading: Heading) -> str:
    """The heading's unit. Letters such as m and h are units only where a length or a time is looked for."""
    return heading.measure if not unit_of(column) else _unit_in(column, heading)[0]


def _unit_in(column: Column, heading: Heading) -> tuple[str, int]:
    """The unit by its usual name, and how many of the heading's last words spell it."""
    units = _UNITS.get(_KINDS.get(unit_of(column), ""), {})
    words = heading.wordings[0] if heading.wordings else ()
    spelt = {count: "".join(words[-count:]) for count in (3, 2, 1) if count <= len(words)}
    if heading.measure:
        spelt = {0: "".join(words_of(re.sub(r"^(?:in|en) ", "", plain(heading.measure))))}
    for count, text in spelt.items():
        for name, (spellings, _size) in units.items():
            if re.fullmatch(spellings, text):
                return name, count
    return heading.measure, 0


def _extra_words(column: Column, heading: Heading) -> list[set[str]]:
    """For each of the column's names that the heading has in full, in any order, what else it says."""
    quantity = column.name.removesuffix(f"_{unit_of(column)}") if unit_of(column) else column.name
    names = [set(words_of(name)) - _SMALL_WORDS for name in (quantity, *column.aliases)]
    unit_words = 0 if quantity == unit_of(column) else _unit_in(column, heading)[1]
    extras = []
    for wording in heading.wordings:
        words = [word for word in wording[: len(wording) - unit_words] if word not in {*_SMALL_WORDS, heading.measure}]
        run_together = any("".join(words) == name.replace("_", "") for name in (quantity, *column.aliases))
        extras += [set()] if run_together else [set(words) - name for name in names if name <= set(words)]
    return extras


def _is_alike(column: Column, heading: Heading) -> bool:
    """It has the column's name among other words, or it could only be a distance travelled."""
    return bool(_extra_words(column, heading)) or (unit_of(column) == "nm" and _is_travelled(column, heading))


def _is_travelled(column: Column, heading: Heading) -> bool:
    """Nothing else is in kilometres or miles. In metres, a depth or a warp has a word that says so."""
    measure, unit_words = _unit_in(column, heading)
    if measure in ("km", "nm") or (not heading.measure and _FAR.search(key_of(heading.text))):
        return True
    words = {word for wording in heading.wordings for word in wording[: len(wording) - unit_words]}
    return factor_of(measure, "nm") is not None and words <= _OF_A_JOURNEY | _OF_A_FIGURE | _SMALL_WORDS


def _choices(column: Column, possible: Sequence[FileColumn], units: bool = True) -> dict[str, Wording]:
    """No unit is ever guessed, so a heading that lacks one is offered with each."""
    choices = []
    for each in possible:
        lacks_unit = units and unit_of(column) and not _is_unit(_stated(column, each.heading))
        choices += [f"{each.name} ({unit})" for unit in units_like(column)] if lacks_unit else [each.name]
    return {choice: excerpt(choice, 60) for choice in choices}


def _named_by_hand(table: Table, column: Column, text: str) -> Source:
    """A heading, perhaps with the unit that it lacks: `dist (km)`."""
    with_unit = re.fullmatch(r"(.+?)\s*\(([^()]+)\)", text)
    whole = any(plain(each.name) == plain(text) for each in table.columns)
    bare = with_unit and not whole and any(plain(each.name) == plain(with_unit[1]) for each in table.columns)
    source = table.headed(with_unit[1] if with_unit and bare else text, column.name)
    return Source(source, _stated(column, heading_of(text) if bare else source.heading))


def _is_unit(measure: str) -> bool:
    """Whether it is one that the reader knows, of any kind."""
    spellings = [spelt for units in _UNITS.values() for spelt, _size in units.values()]
    return bool(measure in _KINDS or size_of(measure) or re.fullmatch("|".join(spellings), plain(measure)))


def _by_hand(table: Table, column: Column, text: str) -> Source:
    source = _named_by_hand(table, column, text)
    measure = source.measure
    unit = unit_of(column)
    ending = "".join(key_of(source.column.name).split("_")[1:][-1:])  # as in distance_km
    if unit and factor_of(measure, unit) is None and _is_unit(measure or ending):
        raise InputError(
            Message(
                "“{column}” is in {found}, which cannot be turned into {measure}.",
                column=excerpt(source.column.name),
                found=excerpt(measure or ending),
                measure=unit,
            )
        )
    return source
