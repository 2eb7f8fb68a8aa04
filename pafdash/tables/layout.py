"""Finds a table among a file's rows: its header under any titles, its units, and where the notes below it begin."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile, zip_longest
from typing import TypeAlias

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.cells import Cell, Spanned, dates_of, is_missing, number_of, season_of, text_of, without_footnote
from pafdash.tables.headings import (
    ERROR,
    LOWER,
    UPPER,
    Heading,
    heading_of,
    is_about_spread,
    measure_of,
    plain,
    without_measure,
    words_of,
)

Record: TypeAlias = tuple[int, Sequence[Cell]]  # a line's number and its cells
Recognise: TypeAlias = Callable[[Heading], object]
HEAD_ROWS = 60
TAIL_ROWS = 40
FIRST_YEAR = 1800
LAST_YEAR = 2200
YEAR_NAMES = ("year", "survey_year", "year_du_releve", "year_de_releve", "fishery_year", "fishing_year")
_STOCK_SMART = ("stock name", "assessment year", "parameter", "description", "unit")
_MOST_STOCK_SMART_ROWS = 15
_SUMMARY = re.compile(r"(?:grand )?total|sum\b|somme|mean|average|moyenne")
_LIKE_DATA = re.compile(r"[0-9]{3}|[0-9]+[ ./-]*\w+[ ./-]+[0-9]")  # a year or a date, with something after it
_NOTE = re.compile(r"\s*(?:[*#†]|(?:sources?|notes?|remarques?|nb)\b)", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    line: int
    last_line: int  # of a header that takes several
    headings: tuple[Heading, ...]
    score: tuple[float, ...]


def find_header(head: Sequence[Record], recognise: Recognise) -> Header | None:
    """The row of names that `recognise` knows most of, then one that names the year, then one as wide as the data."""
    if stock_smart := _stock_smart(head):
        return stock_smart
    candidates = [
        (_score(head, place, recognise), place)
        for place, (_line, cells) in enumerate(head[: HEAD_ROWS // 2])
        if years_across(cells) or not any(map(_is_value, cells)) or _known_header(head, place, recognise)
    ]
    if not candidates:
        return None
    score, place = max(candidates)
    line = head[place][0]
    names = [text_of(cell) for cell in head[place][1]]
    for upper in range(max(place - 1, 0), min(place + 1, len(head) - 1)):
        if joined := _two_tiers(head[upper][1], head[upper + 1][1]):
            line = head[upper][0]
            names = joined
            place = upper + 1
            break
    last_line = head[place][0]
    measures = [""] * len(names)
    for below_line, below in head[place + 1 : place + 3]:
        texts = [text_of(cell) for cell in below]
        if not _continues_header(names, texts):
            break
        last_line = below_line
        if not _translates(names, texts) and not _is_rule(texts):
            measures = [text.strip("()[]") for text in [*texts, *measures][: len(names)]]
    return Header(line, last_line, tuple(map(heading_of, _with_owners(names), measures)), score)


def year_in(text: str) -> int | None:
    """The year that a cell or a heading is, with or without a footnote. A season gives its first."""
    bare = without_footnote(text, of_years=True)
    year = int(bare) if re.fullmatch(r"[0-9]{4}", bare) else season_of(bare)
    return year if year and FIRST_YEAR <= year <= LAST_YEAR else None


def years_across(cells: Sequence[Cell]) -> bool:
    """Whether this is a header of the form: a name, perhaps a unit, and then one column for each year."""
    texts = _filled(cells)
    years = list(filter(None, map(year_in, texts)))
    steps = [later - earlier for earlier, later in pairwise(years)]
    names = texts[: len(texts) - len(years)]
    in_order = all(0 < step <= 10 for step in steps) or all(-10 <= step < 0 for step in steps)
    return len(years) > 1 and in_order and not any(map(_is_value, names)) and (bool(names) or len(years) > 2)


def notes_below(header: Header, first: Sequence[Cell], tail: Sequence[Record]) -> int:
    """How many of the last rows are notes or totals. A row that merely has a slip in it is data, to be reported."""
    valued = [place for place, cell in enumerate(first) if _is_value(cell)]
    years = [place for place, heading in enumerate(header.headings) if heading.names(*YEAR_NAMES, "date")]
    key = next(iter([*years, *valued]), None)

    def is_note(cells: Sequence[Cell]) -> bool:
        filled = [(place, text) for place, cell in enumerate(cells) if (text := text_of(cell))]
        place, opening = filled[0]
        if is_missing(opening) or not re.search(r"[^\W\d_]{3}", opening) or _LIKE_DATA.match(opening):
            return False
        full_width = len(cells) == len(first)
        summary = bool(_SUMMARY.match(plain(opening)))
        if opening.isalpha() and place not in valued and full_width and not summary and any(map(_is_value, cells)):
            return False  # an id may be any word
        alone = len(filled) == 1
        if place in valued:  # words where a figure belongs, and only such rows below
            has_values = any(_is_value(text) for _place, text in filled)
            return alone or summary or bool(_NOTE.match(opening)) or not full_width or not has_values
        keyed = key is not None and key < len(cells) and _is_value(cells[key])
        if _NOTE.match(opening):
            return not (keyed and full_width)
        return key is not None and not keyed and (alone or bool(years and summary))

    return len(list(takewhile(is_note, (cells for _line, cells in reversed(tail)))))


def check_names(header: Header) -> None:
    """Raises `InputError` if two columns have the same name."""
    seen: set[str] = set()
    for name in (heading.text.lower() for heading in header.headings if heading.text):
        if name in seen:
            raise InputError(
                Message("Line {line} names the column “{column}” twice.", line=header.line, column=excerpt(name))
            )
        seen.add(name)


def _filled(cells: Sequence[Cell]) -> list[str]:
    return list(filter(None, map(text_of, cells)))


def _is_value(cell: Cell) -> bool:
    return number_of(cell) is not None or bool(dates_of(cell))


def _known_header(head: Sequence[Record], place: int, recognise: Recognise) -> bool:
    """The first row to be so wide may name the year or the caller's columns, though another's name is a number."""
    *above, texts = (_filled(cells) for _line, cells in head[: place + 1])
    if any(len(row) >= len(head[place][1]) - 1 and len(row) > 1 for row in above):
        return False
    headings = list(map(heading_of, texts))
    dated = len(texts) > 2 and any(heading.names(*YEAR_NAMES, "date") for heading in headings)
    return dated or sum(bool(recognise(heading)) for heading in headings) > 1


def _two_tiers(upper: Sequence[Cell], lower: Sequence[Cell]) -> list[str] | None:
    """The names of a header in which one cell stands over several, as `SSB (kt)` over `Estimate` and `Lower`."""
    pairs = list(zip_longest(map(text_of, upper), map(text_of, lower), fillvalue=""))
    if any(_is_value(text) and not text.endswith("%") for pair in pairs for text in pair):
        return None
    merged = [isinstance(cell, Spanned) for cell in [*upper, *[""] * len(lower)]]
    first = next(place for place, pair in enumerate(pairs) if any(pair))
    over = [top for top, _bottom in pairs]
    spread = []
    for place in range(first + 2, len(pairs)):  # what stands over the first column is a title
        top, bottom = pairs[place]
        continues = merged[place] if any(merged) else not heading_of(bottom).measure or is_about_spread(bottom)
        if over[place - 1] and bottom and not top and continues:
            over[place] = over[place - 1]
            spread.append(place)
    # Otherwise the upper row may be a caption, such as "Stock:, Cod", over a header that is whole by itself.
    belongs = any(merged[place] or heading_of(over[place]).measure for place in spread)
    incomplete = not pairs[first][1] or any(is_about_spread(pairs[place][1]) for place in spread)
    captioned = all(pairs[first]) and pairs[first][0] != pairs[first][1]
    if not spread or captioned or not (belongs or incomplete):
        return None
    return [
        " ".join(dict.fromkeys(filter(None, (top, bottom)))) for top, (_top, bottom) in zip(over, pairs, strict=True)
    ]


def _with_owners(names: Sequence[str]) -> Sequence[str]:
    """A heading such as `Low` that comes once for each series takes the name of the series that it stands beside."""
    spreads = [place for place, name in enumerate(names) if _is_bare_spread(name)]
    if len({names[place].lower() for place in spreads}) == len(spreads):
        return names
    named = list(names)
    for place, owner in _owners(names, spreads).items():
        if names[owner] and not heading_of(names[owner]).names(*YEAR_NAMES, "date"):
            named[place] = f"{without_measure(names[owner])} {names[place]}"
    return named


def _owners(names: Sequence[str], spreads: Sequence[int]) -> dict[int, int]:
    """Either every series stands between its two limits, or its limits and errors follow it."""
    series = [place for place in range(len(names)) if place not in spreads]
    between = [
        place
        for place in series
        if place - 1 in spreads and place + 1 in spreads and names[place - 1].lower() != names[place + 1].lower()
    ]
    sides = [(side, place) for place in between for side in (place - 1, place + 1)]
    if [side for side, _place in sides] == spreads:
        return dict(sides)
    return {place: before[-1] for place in spreads if (before := [each for each in series if each < place])}


def _is_bare_spread(name: str) -> bool:
    """`Low`, `CV` or `97.5%`, but not `Mean` or `2020`."""
    words = words_of(without_measure(name))
    is_marked = name.endswith("%") or any(re.fullmatch(f"{LOWER}|{UPPER}|{ERROR}|ci|ic", word) for word in words)
    return is_marked and is_about_spread(" ".join(words))


def _is_rule(texts: Sequence[str]) -> bool:
    return bool(re.fullmatch(r"[-–—=:]+", "".join(texts)))


def _score(head: Sequence[Record], place: int, recognise: Recognise) -> tuple[float, ...]:
    """Higher for a likelier header, in the order that `find_header` gives."""
    line, cells = head[place]
    below = [cells for _line, cells in head[place + 1 : place + 12]]
    headings = [heading_of(text) for text in _filled(cells)]
    known = sum(bool(recognise(heading)) for heading in headings)
    dated = years_across(cells) or any(heading.names(*YEAR_NAMES, "date") for heading in headings)
    widths = [len(_filled(row)) for row in below]
    fitting = [width - 1 <= len(headings) <= len(row) for width, row in zip(widths, below, strict=True)]
    covers = 2 * sum(fitting) > len(below)
    return known, dated and (covers or not below), covers, min(len(headings), max(widths, default=0)), -line


def _translates(names: Sequence[str], texts: Sequence[str]) -> bool:
    return any(
        text and heading_of(name).stems == heading_of(text).stems for name, text in zip(names, texts, strict=False)
    )


def _continues_header(names: Sequence[str], texts: Sequence[str]) -> bool:
    """A row of units or of dashes, or the same names in the other language."""
    filled = [text for text in texts if text]
    if any(map(_is_value, filled)):
        return False
    bracketed = all(text[0] in "([" for text in filled)
    return (
        bracketed
        or _is_rule(texts)
        or any(measure_of(text.strip("()[]")) for text in filled)
        or _translates(names, texts)
    )


def _stock_smart(head: Sequence[Record]) -> Header | None:
    """NOAA's export: among rows with a label each, five give every column's stock, year, parameter and so on."""
    head = head[:_MOST_STOCK_SMART_ROWS]
    margin = min((len(list(takewhile(lambda cell: not text_of(cell), cells))) for _line, cells in head), default=0)
    head = [(line, cells[margin:]) for line, cells in head]
    labelled = {plain(text_of(cells[0])).rstrip("s"): (line, cells) for line, cells in head}
    if not all(label in labelled for label in _STOCK_SMART):
        return None
    found = [labelled[label] for label in _STOCK_SMART]
    width = max(len(cells) for _line, cells in found)
    rows = [[*map(text_of, cells), *[""] * (width - len(cells))] for _line, cells in found]
    columns = list(zip(*rows, strict=True))[1:]
    names = [f"{stock} | {parameter}" if stock else parameter for stock, _year, parameter, *_rest in columns]
    headings = [
        heading_of(f"{name} | {year} {description}" if name and names.count(name) > 1 else name, measure)
        for name, (_stock, year, _parameter, description, measure) in zip(names, columns, strict=True)
    ]
    labels = takewhile(lambda record: text_of(record[1][0]) and not _is_value(record[1][0]), head)
    last_line = max(line for line, _cells in (*found, *labels))
    return Header(labelled["parameter"][0], last_line, (*[heading_of("")] * (margin + 1), *headings), (1000,))
