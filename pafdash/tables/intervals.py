"""Columns of limits, percentiles and errors, which become the 95% interval of the series that they describe."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from statistics import NormalDist, mean, median

from pafdash.messages import NUMBER, InputError, Message, Wording, excerpt
from pafdash.tables.headings import ABOUT_SPREAD, ERROR, LOWER, UPPER, Heading, plain, words_of
from pafdash.tables.layout import Recognise
from pafdash.tables.numbers import readings
from pafdash.tables.problems import about
from pafdash.tables.series import FoundSeries, Point, remeasured
from pafdash.tables.table import Table

STORED_LEVEL = 95.0
SPREADS: dict[str, Wording] = {
    "lower": Message("Lower limit of the stock"),
    "upper": Message("Upper limit of the stock"),
    "cv": Message("Error of the stock, as a share of it (CV)"),
    "se": Message("Standard error of the stock"),
}
_LOWER_TAILS = (0.5, 1, 2.5, 5, 10, 12.5, 16, 20, 25)  # percentiles that people report
_ALSO_A_CHANGE = r"dev|deviation|ecart|variation"  # errors only after such a word as "standard"
_DOUBT = rf"(?!(?:{_ALSO_A_CHANGE})$)(?:{ERROR}|uncertainty|incertitude|precision)"
_MOST_ERRORS = 3  # as in "2 SE"
_SELDOM_ESTIMATED = {"catch", "landings", "tac", "quota", "effort", "discards"}
_OF_ANY_ESTIMATE = {"survey", "releve", "index", "sampling", "observation", "model", "biomass", "abundance", "stock"}
_LEVEL_COLUMN = re.compile(r"confidence|confiance|interval|credib|^(?:ci|ic)?(?:level|niveau)?(?:ci|ic)?$")
_LEVEL_IN_WORDS = re.compile(
    r"([0-9]{2}) ?% (?:confidence|credib|ci\b|probability)|\b(?:confiance|credibilite|ic|ci) (?:a |de )?([0-9]{2}) ?%"
)


@dataclass(frozen=True)
class _Mark:
    """What a heading adds to the name of the series that it may describe."""

    words: tuple[str, ...]
    percent: float | None  # a level or a percentile
    named: bool  # it repeats that series' name in full

    def has(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in self.words)

    @property
    def is_error(self) -> bool:
        plainly = any(re.fullmatch(ERROR, word) and not re.fullmatch(_ALSO_A_CHANGE, word) for word in self.words)
        return plainly or (self.has(_ALSO_A_CHANGE) and self.has("st|standard|type|coefficient"))

    @property
    def multiple(self) -> float:
        """How many errors it holds."""
        return self.percent if self.percent and 1 <= self.percent <= _MOST_ERRORS else 1

    @property
    def unsided(self) -> list[str]:
        return [word for word in self.words if not re.fullmatch(f"{LOWER}|{UPPER}", word)]


@dataclass(frozen=True)
class _Spread:
    """Two columns of limits, or one of errors, and a series that they could belong to. Each is a place in a list."""

    owner: int
    parts: tuple[int, ...]
    level: float | None
    mark: _Mark


def with_intervals(found: Sequence[FoundSeries], table: Table, recognise: Recognise) -> list[FoundSeries]:
    """Limits and errors go into the series that they belong to. One that `recognise` knows is a series of its own."""
    marked = [place for place, each in enumerate(found) if _is_marked(each.heading) and not recognise(each.heading)]
    possible = [spread for owner in range(len(found)) for spread in _spreads(found, owner, marked)]
    parts = {place for spread in possible for place in spread.parts}
    estimated = [each for place, each in enumerate(found) if place not in parts and _is_estimated(each)]
    claims = defaultdict(list)
    for spread in possible:
        if spread.owner not in parts and _is_plausible(found, spread, len(estimated), table):
            claims[spread.parts].append(spread)
    settled = [max(rivals, key=lambda spread: _fit(found, spread, table)) for rivals in claims.values()]
    settled.sort(key=lambda spread: (-len(spread.parts), abs((spread.level or STORED_LEVEL) - STORED_LEVEL)))

    joined = dict(enumerate(found))
    served = set()
    for spread in (spread for spread in settled if joined.keys() >= set(spread.parts)):
        if spread.owner in served:
            joined |= {place: replace(found[place], spare=True) for place in spread.parts if place in joined}
            continue
        served.add(spread.owner)
        columns = [joined.pop(place) for place in spread.parts]
        join = _with_limits if len(columns) == 2 else _with_error
        joined[spread.owner] = join(found[spread.owner], columns, spread, table)
    for place in sorted(joined):
        if not joined[place].spare and not recognise(found[place].heading) and _has(found[place].heading, _DOUBT):
            words = Message(
                "“{column}” is not plainly the error of one series, so it gives no interval.",
                column=excerpt(found[place].name),
            )
            table.note(words)
    return list(joined.values())


def with_spread(table: Table, main: FoundSeries, spreads: Sequence[tuple[str, FoundSeries]]) -> FoundSeries:
    """The series with the interval from columns that the user has chosen, each with its key in `SPREADS`.

    A number in a heading is kept where it makes sense as a level, as in `V5` and `V95`, but not `V3` and `V4`.
    """
    for numbered in (True, False):
        parts = [_as_part_of(main, part, found, numbered) for part, found in spreads if found.group == main.group]
        joined, *left = with_intervals([main, *parts], table, lambda _heading: False)
        if not left:
            return joined
    raise InputError(Message("Choose a lower and an upper limit, or else one column of errors."))


def _as_part_of(main: FoundSeries, part: str, found: FoundSeries, numbered: bool) -> FoundSeries:
    """As if it had been headed with the stock's own name and then its part."""
    numbers = [word for word in found.heading.words if numbered and word[0].isdigit()]
    wording = (*main.heading.wordings[0], part, *numbers)
    return replace(found, heading=replace(found.heading, wordings=(wording,)))


def describes_another(heading: Heading) -> bool:
    """Whether it has a word for a limit or an error."""
    return _has(heading, f"{LOWER}|{UPPER}|{ERROR}")


def _has(heading: Heading, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in heading.words)


def _is_marked(heading: Heading) -> bool:
    """A quick first sieve. The FSAR layouts run words together, as in `SSBlow`."""
    return any(re.search(rf"^(?:{LOWER}|{UPPER})|(?:{LOWER}|{UPPER}|{ERROR}|[0-9])$", word) for word in heading.words)


def _is_estimated(series: FoundSeries) -> bool:
    values = series.values
    return not series.heading.words & _SELDOM_ESTIMATED and (len(values) == 1 or len(set(values)) > 1)


def _mark(part: FoundSeries, owner: FoundSeries) -> _Mark | None:
    """None if the heading has a word of substance that the owner's lacks."""
    if part.name.partition(" | ")[2] != owner.name.partition(" | ")[2] or not owner.heading.wordings:
        return None
    own = owner.heading.wordings[0]
    name = [word for word in own if not ABOUT_SPREAD.fullmatch(word)]
    run_together = "".join(name)
    words: list[str] = []
    for word in part.heading.wordings[0]:
        rest = word.removeprefix(run_together).removesuffix(run_together)
        glued = rest != word and not ABOUT_SPREAD.fullmatch(word) and (len(rest) > 1 or not rest)
        words += [*name, *words_of(rest)] if glued else [word]
    added = [word for word in words if word not in own]
    if not all(ABOUT_SPREAD.fullmatch(word) or word in _OF_ANY_ESTIMATE for word in added):
        return None
    numbers = {_percent(word) for word in added if word[0].isdigit()}
    if len(numbers) > 1:
        return None
    substance = [word for word in own if word in name or (word[0].isdigit() and _percent(word) != 50)]
    return _Mark(tuple(added), next(iter(numbers), None), set(substance) <= set(words))


def _percent(word: str) -> float:
    """0.025, 025 and 2.5 are one percentile, as are 975 and 97.5."""
    number = float(word)
    if number < 1 and word != "0.5":
        return round(100 * number, 6)
    if len(word) == 3 and word.isdigit():
        return number / 10
    return 50 if word == "0.5" else number


def _spreads(found: Sequence[FoundSeries], owner: int, marked: Sequence[int]) -> list[_Spread]:
    marks = {place: mark for place in marked if place != owner and (mark := _mark(found[place], found[owner]))}
    errors = {place: mark for place, mark in marks.items() if mark.is_error}
    spreads = [
        _Spread(owner, (place,), mark.percent, mark)
        for place, mark in errors.items()
        if min(found[place].values) >= 0 and not mark.has(f"{LOWER}|{UPPER}")
    ]
    for low, high in permutations(errors, 2):  # limits so many errors away, as in "SSB − 1 SE" and "SSB + 1 SE"
        mark = errors[low]
        if mark.unsided == errors[high].unsided and mean(found[low].values) < mean(found[high].values):
            spreads.append(_Spread(owner, (low, high), round(200 * NormalDist().cdf(mark.multiple) - 100, 2), mark))
    limits = {place: mark for place, mark in marks.items() if place not in errors}
    for low, lower in limits.items():
        for high, upper in limits.items():
            worded = lower.has(LOWER) and upper.has(UPPER) and low != high
            levels = {lower.percent, upper.percent} - {None}
            if lower.named != upper.named or _subject(found[low]) != _subject(found[high]):
                continue
            quartiles = (lower.percent, upper.percent) == (1, 3) and lower.has("q|quartile")
            if quartiles or (worded and lower.has("quartile")):
                spreads.append(_Spread(owner, (low, high), 50, lower))
            elif lower.percent in _LOWER_TAILS and upper.percent == 100 - lower.percent:
                spreads.append(_Spread(owner, (low, high), 100 - 2 * lower.percent, lower))
            elif worded and len(levels) <= 1 and all(level and 50 <= level < 100 for level in levels):
                spreads.append(_Spread(owner, (low, high), next(iter(levels), None), lower))
    return spreads


def _subject(series: FoundSeries) -> str:
    """Its name without the words for a limit, which the two ends of one interval share."""
    words = [word for word in series.heading.wordings[0] if not ABOUT_SPREAD.fullmatch(word)]
    return re.sub(r"^(?:lower|low|upper|high)|(?:lower|low|lo|upper|high|hi|up)$", "", "".join(words))


def _is_plausible(found: Sequence[FoundSeries], spread: _Spread, estimates: int, table: Table) -> bool:
    """`Survey CV` is the error of a lone SSB, but among several series it may be anything."""
    paired_errors = len(spread.parts) == 2 and spread.mark.is_error
    if not paired_errors and (spread.mark.named or not _subject(found[spread.parts[0]])):
        return True
    return _lies_between(found, spread, table) if len(spread.parts) == 2 else estimates == 1


def _lies_between(found: Sequence[FoundSeries], spread: _Spread, table: Table) -> bool:
    owner = found[spread.owner]
    lowers, uppers = (_in_its_unit(found[place], owner, replace(table, notes=[])) for place in spread.parts)
    shared = owner.points.keys() & lowers.keys() & uppers.keys()
    return 2 * sum(lowers[key] <= owner.points[key].value <= uppers[key] for key in shared) > len(shared)


def _fit(found: Sequence[FoundSeries], spread: _Spread, table: Table) -> tuple[int, ...]:
    """Higher for a likelier owner: named in full, lying between the limits, an estimate, and just to their left."""
    between = len(spread.parts) == 2 and _lies_between(found, spread, table)
    gap = max(spread.parts) - spread.owner
    return spread.mark.named, between, _is_estimated(found[spread.owner]), gap > 0, -abs(gap)


def _in_its_unit(part: FoundSeries, owner: FoundSeries, table: Table) -> dict[tuple[str, int], float]:
    """A column with no unit of its own is in the one that its series was written in."""
    measure = part.measure or owner.heading.measure or owner.measure
    points = remeasured(replace(part, measure=measure), table, owner.measure).points
    return {key: point.value for key, point in points.items()}


def _z(level: float) -> float:
    return NormalDist().inv_cdf(0.5 + level / 200)


def _stated_level(series: FoundSeries, table: Table) -> float | None:
    """The user's, or that in a column such as ICES's `ConfidenceIntervalDefinition`, or in a title or a note."""
    if given := table.options.limits:
        level = _level_in(given)
        if level is None:
            raise InputError(about("limits", Message("It is a percentage, from 50 to 99.9.")))
        return level
    columns = [_level_in(text) for name, text in series.facts.items() if _LEVEL_COLUMN.search(name)]
    worded = [float(match[1] or match[2]) for match in _LEVEL_IN_WORDS.finditer(plain(table.captions))]
    return next((level for level in (*columns, *worded) if level and level >= 50), None)


def _level_in(text: str) -> float | None:
    numbers = re.findall(r"[0-9]+(?:[.,][0-9]+)?", text)
    value = readings(numbers[0])[-1] if len(numbers) == 1 and readings(numbers[0]) else 0
    level = 100 * value if value < 1 else value
    return level if 50 <= level <= 99.9 else None


def _with_limits(series: FoundSeries, ends: Sequence[FoundSeries], spread: _Spread, table: Table) -> FoundSeries:
    level = spread.level or _stated_level(series, table)
    names = {"lower": excerpt(ends[0].name), "upper": excerpt(ends[1].name)}
    if level is None:
        table.note(Message("“{lower}” and “{upper}” were taken as 95% limits. If they are not, set limits.", **names))
    elif level == STORED_LEVEL:
        table.note(Message("“{lower}” and “{upper}” were taken as 95% limits.", **names))
    else:
        words = Message(
            "“{lower}” and “{upper}” are {level}% limits, and were turned into 95% ones.", **names, level=NUMBER(level)
        )
        table.note(words)
    stretch = _z(STORED_LEVEL) / _z(level or STORED_LEVEL)
    lowers, uppers = (_in_its_unit(end, series, table) for end in ends)
    points = dict(series.points)
    for key in points.keys() & lowers.keys() & uppers.keys():
        points[key] = _stretched(replace(points[key], lower=lowers[key], upper=uppers[key]), stretch)
    return replace(series, points=points)


def _stretched(point: Point, stretch: float) -> Point:
    """Each side keeps its own spread, on the log scale if the interval leans upward."""
    if stretch == 1 or not point.lower < point.value < point.upper:
        return point
    value = point.value
    if point.lower > 0 and point.upper - value > 1.02 * (value - point.lower):
        lower, upper = (value * (limit / value) ** stretch for limit in (point.lower, point.upper))
    else:
        lower, upper = (value + (limit - value) * stretch for limit in (point.lower, point.upper))
    return _between(point, lower, upper)


def _between(point: Point, lower: float, upper: float) -> Point:
    """Limits that were worked out keep six figures, so that they can be shown as they are stored."""
    return replace(point, lower=float(f"{lower:.6g}"), upper=float(f"{upper:.6g}"))


def _with_error(series: FoundSeries, columns: Sequence[FoundSeries], spread: _Spread, table: Table) -> FoundSeries:
    """Lognormal limits, with σ² = ln(1 + CV²). They are symmetric for a margin, or a series that can be negative."""
    (column,) = columns
    mark = spread.mark
    logged = mark.has("log|ln") or (mark.has("sigma") and max(column.values) < min(series.values) / 100)
    margin = mark.has("margin|marge|moe") and not mark.has("se|sd|cv|standard|type")
    relative = mark.has("cv|rse|pse|variation|relative") or (
        column.measure in ("%", "fraction") and series.measure != column.measure
    )
    errors = {key: point.value for key, point in column.points.items()}
    if logged:
        kind = Message("a standard error on the log scale")
    elif relative:
        in_hundreds = mark.has("pse") or median(errors.values()) > 2
        percent = column.measure == "%" or (column.measure != "fraction" and in_hundreds)
        errors = {key: error / 100 if percent else error for key, error in errors.items()}
        kind = (
            Message("an error in percent of the figure (CV)")
            if percent
            else Message("an error as a fraction of the figure (CV)")
        )
    else:
        variance = mark.has("var|variance")
        roots = {key: replace(point, value=abs(point.value) ** 0.5) for key, point in column.points.items()}
        errors = _in_its_unit(replace(column, measure="", points=roots) if variance else column, series, table)
        kind = Message("a variance") if variance else Message("a standard error")
    if margin:
        level = spread.level or _stated_level(series, table) or STORED_LEVEL
        errors = {key: error / _z(level) for key, error in errors.items()}
        kind = Message("a {level}% margin of error", level=NUMBER(level))
    elif mark.multiple > 1 and mark.has("se|sd|standard|type"):
        errors = {key: error / mark.multiple for key, error in errors.items()}
        kind = Message("{count} standard errors", count=NUMBER(mark.multiple))
    symmetric = not logged and (margin or min(series.values) < 0)
    table.note(
        Message(
            "“{column}” was taken as {kind} for “{name}”, and gives its {interval}.",
            column=excerpt(column.name),
            kind=kind,
            name=excerpt(series.name),
            interval=Message("95% interval, symmetric")
            if symmetric
            else Message("95% interval, {kind}", kind=Message("wider on the high side")),
        )
    )
    points = dict(series.points)
    for key in points.keys() & errors.keys():
        point = points[key]
        error = errors[key] * abs(point.value) if relative and not logged else errors[key]
        if error > 0 and symmetric:
            width = _z(STORED_LEVEL) * error
            points[key] = _between(point, point.value - width, point.value + width)
        elif error > 0 and point.value > 0:
            sigma = error if logged else math.sqrt(2 * math.log(math.hypot(1, error / point.value)))
            factor = math.exp(_z(STORED_LEVEL) * min(sigma, 50))
            points[key] = _between(point, point.value / factor, point.value * factor)
    return replace(series, points=points)
