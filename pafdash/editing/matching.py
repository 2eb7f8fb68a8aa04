"""Pairs the series found in a table with a stock's own, and gives their values as changes."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from pafdash.advice.catalogue import reserved_names
from pafdash.advice.lights import direction_notes
from pafdash.editing import roles
from pafdash.editing.checks import check_value
from pafdash.editing.directions import more_is_worse
from pafdash.estimators.fit import significant
from pafdash.estimators.rule_of_five import COUNT_COLUMNS, FEWEST, withheld_notice
from pafdash.messages import InputError, Message, excerpt
from pafdash.packs.changes import LONGEST_TEXT, Changes, Indicator, SavedValue
from pafdash.packs.manifest import TABLE_KEYS, Manifest
from pafdash.packs.stock import Stock
from pafdash.tables.headings import Heading, key_of, without_measure
from pafdash.tables.intervals import SPREADS, with_spread
from pafdash.tables.measures import at_odds, convertible
from pafdash.tables.problems import Options, at_cell, not_one_of
from pafdash.tables.screening import screened
from pafdash.tables.series import FoundSeries, Point, inconvertible, remeasured
from pafdash.tables.table import Table, read_table
from pafdash.tables.yearly import YearlyTable, by_year

# In place of a series' id: a column that is left out, and one that becomes a new indicator.
IGNORED = "-"
NEW = "+"
NEW_DIRECTIONS = {"+better": False, "+worse": True}  # as NEW, but with the user's word on whether more is worse
OF_THE_STOCK = {f"={part}": label for part, label in SPREADS.items()}  # a column that gives the stock its interval
_HEAD_COUNT = re.compile(r"(?:(?:n|no|nb|num|number|nombre)_(?:of_|de_|d_)?)?(?:harvester|vessel|buyer)s?(?:_count)?")


@dataclass(frozen=True)
class Match:
    found: FoundSeries
    series: str
    measure: str  # that its figures are taken to be written in


def read_yearly(content: bytes, options: Options, manifest: Manifest | None = None) -> tuple[Table, YearlyTable]:
    """Years that the table's own counts put under the Rule of Five are left out."""
    names = _series_keys(manifest) if manifest else {}
    by_hand = [key_of(heading.partition(" | ")[0]) for _name, heading in options.columns]

    def recognise(heading: Heading) -> bool:
        return any(_words(stem) in names for stem in heading.stems) or heading.names(*by_hand)

    table = screened(read_table(content, options, recognise))
    yearly = by_year(table, _unit_keys(manifest) if manifest else (), recognise)
    small = _too_few(table, yearly)
    for area in sorted({area for area, _year in small}):
        table.note(withheld_notice(area or Message("Data"), {year for other, year in small if other == area}))
    kept = [
        replace(each, points={key: point for key, point in each.points.items() if key not in small})
        for each in yearly.series
    ]
    return table, replace(yearly, series=[series for series in kept if series.points])


def _too_few(table: Table, yearly: YearlyTable) -> set[tuple[str, int]]:
    """A count may be a series of its own, or a column beside the values of a long table."""

    def counts(heading: Heading) -> bool:
        return any(map(_HEAD_COUNT.fullmatch, heading.stems))

    columns = [  # a column of words under a singular heading holds names, not counts
        each
        for each in table.columns
        if counts(each.heading) and (each.kind == "number" or not each.heading.names("harvester", "vessel", "buyer"))
    ]
    lines = {line for column in columns for line in table.lines[table.as_written(column) < FEWEST].tolist()}
    return {
        key
        for series in yearly.series
        for key, point in series.points.items()
        if point.line in lines or (counts(series.heading) and point.value < FEWEST)
    }


def matches_of(manifest: Manifest, yearly: YearlyTable, chosen: Mapping[str, str]) -> list[Match]:
    """`chosen` overrides, by `column.<place>` and `measure.<place>`."""
    names = _series_keys(manifest)
    matches = []
    for place, found in enumerate(yearly.series):
        spellings = map(_words, (*found.heading.keys, *found.heading.stems))
        guess = next((names[words] for words in spellings if words in names), IGNORED)
        series = chosen.get(f"column.{place}", guess)
        measure = chosen.get(f"measure.{place}", found.written_measure)
        known = series in (*manifest.series, NEW, *NEW_DIRECTIONS, *OF_THE_STOCK)
        matches.append(Match(found, series if known else IGNORED, measure))
    return matches


def changes_from(stock: Stock, unit_id: str | None, table: Table, matches: Sequence[Match]) -> Changes:
    """Raises every fault in the table together. Rows that name no area are `unit_id`'s."""
    manifest = stock.manifest
    units = _unit_keys(manifest)
    values: list[SavedValue] = []
    indicators: dict[str, Indicator] = {}
    taken: dict[str, str] = {}
    for match in _with_stocks_interval(manifest, table, matches):
        name = match.series
        if name == IGNORED:
            continue
        found = match.found
        if name == NEW or name in NEW_DIRECTIONS:
            assumed = name == NEW
            worse = more_is_worse(found.heading) if assumed else NEW_DIRECTIONS[name]
            name = free_name(found.name, {*manifest.series, *manifest.lights.groups, *indicators})
            indicators[name] = indicator_of(
                without_measure(found.name),
                found.measure,
                found.values,
                [*manifest.lights.groups][-1],
                worse,
            ).model_copy(update={"direction_assumed": assumed})
        elif taken.setdefault(name, found.name) != found.name:
            table.faults.add(
                0,
                Message(
                    "“{first}” and “{second}” would both fill {name}. Leave one out.",
                    first=excerpt(taken[name]),
                    second=excerpt(found.name),
                    name=manifest.series[name].name,
                ),
            )
            continue
        else:
            found = _in_its_measure(match, manifest.series[name].measure_id, table)
        for (area, year), point in found.points.items():
            try:
                value = value_of(_unit_id(area, units, unit_id), name, year, point)
                check_value(stock, value)
                values.append(value)
            except InputError as error:
                table.faults.add(point.line, at_cell(point.line, found.name, error.message))
    table.faults.raise_any()
    for note in direction_notes(
        (each.name, each.more_is_worse) for each in indicators.values() if each.direction_assumed
    ):
        table.note(note)
    return Changes(values=tuple(values), indicators=indicators)


def _with_stocks_interval(manifest: Manifest, table: Table, matches: Sequence[Match]) -> list[Match]:
    """Columns that the user has said are the stock's limits or error go into its own."""
    spreads = [(match.series[1:], match.found) for match in matches if match.series in OF_THE_STOCK]
    main = manifest.status.indicators[0]
    if spreads and all(match.series != main for match in matches):
        raise InputError(Message("An interval needs a column for {name}.", name=manifest.series[main].name))
    return [
        replace(match, found=with_spread(table, match.found, spreads)) if spreads and match.series == main else match
        for match in matches
        if match.series not in OF_THE_STOCK
    ]


def value_of(unit_id: str | None, series: str, year: int, point: Point) -> SavedValue:
    """A table's point as a value to save. Raises `InputError` if it is too large."""
    if max(abs(figure) for figure in (point.value, point.lower, point.upper) if not math.isnan(figure)) > 1e12:
        raise InputError(Message("It must be at most {limit}.", limit="10¹²"))
    lower, upper = (None if math.isnan(limit) else limit for limit in (point.lower, point.upper))
    return SavedValue(
        unit=unit_id,
        series=series,
        year=year,
        value=point.value,
        lower=lower,
        upper=upper,
        source=excerpt(point.source, LONGEST_TEXT - 1),
        simulated=point.simulated,
    )


def indicator_of(
    name: str, measure: str, values: Iterable[float], group: str, more_is_worse: bool = False
) -> Indicator:
    """A new indicator, with as many decimals as the size of its values needs."""
    decimals = min(significant(max(map(abs, values), default=1000)).decimals, 6)
    return Indicator(
        name=excerpt(name, 80),
        measure=excerpt(measure.replace("fraction", "")),
        decimals=decimals,
        more_is_worse=more_is_worse,
        group=group,
    )


def free_name(title: str, taken: Iterable[str]) -> str:
    """An id that no series, parameter or limit column has."""
    words = key_of(without_measure(title.split("__")[0]))[:32].strip("_")
    base = words if words[:1].isalpha() else f"indicator_{words}"[:34].strip("_")
    used = {*taken, *TABLE_KEYS, *COUNT_COLUMNS, *reserved_names()}
    return next(
        name
        for name in (base, *(f"{base}_{n}" for n in range(2, 1000)))
        if name not in used and not name.endswith(("_lower", "_upper", "_cv"))
    )


def _in_its_measure(match: Match, wanted: str, table: Table) -> FoundSeries:
    found = match.found
    stated = found.written_measure
    if match.measure != stated:  # the user has corrected it, so the figures go back to how they were written
        found = replace(remeasured(found, replace(table, notes=[]), stated), measure=match.measure)
    if not found.measure and wanted:
        table.note(
            Message(
                "“{column}” gives no unit, so it was taken to be in {measure}.",
                column=excerpt(found.name),
                measure=wanted,
            )
        )
    elif at_odds(found.measure, wanted):
        table.faults.add(0, inconvertible(found, wanted or "—"))
    elif found.measure != wanted and not convertible(found.measure, wanted) and found.measure:
        table.note(
            Message(
                "“{column}” is in {found}, which was taken to be {measure}.",
                column=excerpt(found.name),
                found=excerpt(found.measure),
                measure=wanted or "—",
            )
        )
    return remeasured(found, table, wanted)


def _words(key: str) -> tuple[str, ...]:
    """In any order, since French puts them the other way round. DFO writes “zone” where our French has “secteur”."""
    return tuple(sorted("secteur" if word == "zone" else word for word in key.split("_")))


def _series_keys(manifest: Manifest) -> dict[tuple[str, ...], str]:
    by_name = {
        _words(key_of(text)): name for name, entry in manifest.series.items() for text in (entry.name.en, entry.name.fr)
    }
    tac = {_words(name): manifest.status.tac for name in roles.TAC if manifest.status.tac}
    return tac | by_name | {_words(key_of(name)): name for name in manifest.series}


def _unit_keys(manifest: Manifest) -> dict[str, str]:
    return {key_of(text): name for name, unit in manifest.units.items() for text in (name, unit.name.en, unit.name.fr)}


def _unit_id(area: str, units: Mapping[str, str], usual: str | None) -> str | None:
    if area and key_of(area) not in units:
        raise InputError(not_one_of(area, dict.fromkeys(units.values())))
    return units[key_of(area)] if area else usual
