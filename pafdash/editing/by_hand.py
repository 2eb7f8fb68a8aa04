"""The user's word on which column is which in a new stock's table, given as `column.catch=HEADING`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pafdash.editing import roles
from pafdash.editing.matching import IGNORED, Match
from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.tables.assigning import NO_COLUMN
from pafdash.tables.intervals import SPREADS, with_spread
from pafdash.tables.problems import about, not_one_of
from pafdash.tables.series import FoundSeries
from pafdash.tables.table import Table

PREFIX = "column."
PARTS: dict[str, Wording] = {
    **SPREADS,
    "catch": Message("Catch"),
    "tac": Message("TAC"),
    "exploitation": Message("A harvest rate"),
    "f": Message("An instantaneous F"),
    "recruitment": Message("Recruitment"),
}
# The names by which another column would have taken each role.
_PRESSURES = (*roles.HARVEST_RATE, *roles.INSTANTANEOUS_F, *roles.PRESSURE)
_RIVALS = {
    "catch": roles.CATCH,
    "tac": roles.TAC,
    "exploitation": _PRESSURES,
    "f": _PRESSURES,
    "recruitment": roles.RECRUITMENT,
}


def headings_in(settings: Mapping[str, str]) -> dict[str, str]:
    """The headings that the user has given, by the part or the series that each is to be."""
    given = {name: text.strip() for name, text in settings.items() if name.startswith(PREFIX)}
    return {name.removeprefix(PREFIX): text for name, text in given.items() if text}


def with_parts(table: Table, as_read: Sequence[FoundSeries], settings: Mapping[str, str]) -> list[FoundSeries]:
    """Each column that was given a part now answers to that part's name, and the stock has its limits or error."""
    chosen = _chosen(as_read, settings)
    rivals = [name for part in headings_in(settings) for name in _RIVALS.get(part, ())]
    series = []
    spreads = []
    for found in as_read:
        part = chosen.get(found.name)
        if part in SPREADS:
            spreads.append((part, found))
        elif part:
            series.append(_answering_to(found, part))
        else:
            series.append(_answering_to(found) if found.heading.names(*rivals) else found)
    if spreads:
        main = roles.stock_series(series, settings.get("column", ""))
        joined = with_spread(table, main, spreads)
        series = [joined if found is main else found for found in series]
    return series


def with_series(matches: Sequence[Match], settings: Mapping[str, str]) -> list[Match]:
    """Under another framework, the user names a column for any of its series."""
    chosen = _chosen([match.found for match in matches], settings)
    given = headings_in(settings)
    return [
        replace(match, series=chosen.get(match.found.name, IGNORED if match.series in given else match.series))
        for match in matches
    ]


def _chosen(series: Sequence[FoundSeries], settings: Mapping[str, str]) -> dict[str, str]:
    """Each part, by the name of the series that is to play it."""
    chosen: dict[str, str] = {}
    for part, heading in headings_in(settings).items():
        if heading.lower() == NO_COLUMN:
            continue
        named = roles.headed(series, heading)
        if not named:
            raise InputError(about(PREFIX + part, not_one_of(heading, (excerpt(each.name) for each in series[:50]))))
        if any(chosen.setdefault(each.name, part) != part for each in named):
            raise InputError(Message("The column “{column}” is chosen twice.", column=excerpt(heading)))
    return chosen


def _answering_to(series: FoundSeries, *names: str) -> FoundSeries:
    """It keeps its text, by which people know it."""
    return replace(series, heading=replace(series.heading, keys=names, stems=names))
