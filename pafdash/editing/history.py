"""A stock's saves as a list, each in a few words, with the stock that an undo or a redo would give."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pafdash.advice.catalogue import changed_stock
from pafdash.advice.wording import labelled
from pafdash.editing.effects import Effects
from pafdash.editing.proposal import state_of
from pafdash.messages import MISSING, InputError, Message, Wording, year_spans
from pafdash.packs.changes import CONFLICT, Changes, History, SavedValue
from pafdash.packs.outlook import SavedOutlook
from pafdash.packs.stock import Stock

Direction = Literal["undo", "redo"]
DIRECTIONS: tuple[Direction, ...] = ("undo", "redo")
MOST_LISTED = 20  # in each direction, since each is a file to read
_MOST_NAMED = 4
_OUTLOOK_PARTS = {
    "timing": Message("Timing of the survey"),
    "model": Message("Model of the outlook"),
    "forecasts": Message("Forecast of recruits"),
    "residuals": Message("Biomass left after the fishery"),
    "supplied": Message("Your own table"),
    "fits": Message("Fits of the production model"),
}


@dataclass(frozen=True)
class Save:
    time: str  # in UTC, as ISO 8601 text
    parts: tuple[Wording, ...]  # what it changed


@dataclass(frozen=True)
class Saves:
    in_force: tuple[Save, ...] = ()  # the latest first, which is the one that Undo takes back
    undone: tuple[Save, ...] = ()  # the first is the one that Redo brings back
    has_earlier: bool = False  # than those listed


def saves_of(stock: Stock, data_folder: Path) -> Saves:
    """Only as far back as the files can be read, since the stock does not rest on the earlier ones."""
    history = History(data_folder, stock.id)
    in_force: list[Save] = []
    undone: list[Save] = []
    earliest = latest = history.read(stock.version)
    try:
        while latest.undone and len(undone) < MOST_LISTED:
            later = history.read(latest.undone)
            undone.append(_described(stock, latest, later))
            latest = later
        while earliest.can_be_undone and len(in_force) < MOST_LISTED:
            earlier = history.read(earliest.previous)
            in_force.append(_described(stock, earlier, earliest))
            earliest = earlier
    except InputError:
        pass
    return Saves(tuple(in_force), tuple(undone), has_earlier=earliest.can_be_undone)


def effects_of(direction: Direction, stock: Stock, data_folder: Path) -> Effects:
    """What an undo or a redo would do. Raises `InputError` if there is none, or it would not give a working stock."""
    history = History(data_folder, stock.id)
    current = history.read(stock.version)
    if direction == "undo" and not current.can_be_undone:
        raise InputError(Message("There is nothing to undo."))
    if direction == "redo" and not current.undone:
        raise InputError(Message("There is nothing to redo."))
    target = history.read(current.previous if direction == "undo" else current.undone)
    return Effects(stock, changed_stock(stock.unchanged or stock, target))


def step(direction: Direction, stock: Stock, data_folder: Path, expected_state: str, request: str = "") -> None:
    """Undo or redo one save. Refuses if the stock has changed since `expected_state`."""
    if expected_state != state_of(stock):
        raise InputError(CONFLICT)
    effects_of(direction, stock, data_folder)
    history = History(data_folder, stock.id)
    take = history.undo if direction == "undo" else history.redo
    take(stock.version, request)


def _described(stock: Stock, earlier: Changes, later: Changes) -> Save:
    parts = [*_figures(stock, earlier, later), *_outlooks(stock, earlier, later)]
    added = later.indicators.keys() - earlier.indicators.keys()
    parts += [labelled(Message("Indicator"), later.indicators[name].name) for name in sorted(added)]
    if (later.points, later.removal_reference) != (earlier.points, earlier.removal_reference):
        parts.append(Message("Reference points"))
    if later.rules and later.rules != earlier.rules:
        parts.append(labelled(Message("Rule"), later.rules[-1].name or later.rules[-1].id))
    if later.name and later.name != earlier.name:
        parts.append(labelled(Message("Name"), later.name))
    corrected = [words for key, words in later.sources.items() if earlier.sources.get(key) != words]
    corrected += _new_citations(earlier, later)
    parts += [labelled(Message("Source"), words) for words in dict.fromkeys(corrected)]
    return Save(later.saved, tuple(parts))


def _uncited(value: SavedValue) -> SavedValue:
    return value.model_copy(update={"source": "", "source_fr": ""})


def _new_citations(earlier: Changes, later: Changes) -> list[str]:
    """The sources of the figures that changed in nothing else."""
    cited = {_uncited(value): value for value in earlier.values}
    return [value.source or MISSING for value in later.values if cited.get(_uncited(value), value) != value]


def _figures(stock: Stock, earlier: Changes, later: Changes) -> Iterator[Wording]:
    """A line for each unit, which names its series if they are few."""
    held = set(map(_uncited, earlier.values))
    years: dict[str | None, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for value in later.values:
        if _uncited(value) not in held:
            years[value.unit][value.series].append(value.year)
    for unit_id, by_series in years.items():
        yield _in_unit(stock, unit_id, _series(stock, later, by_series))


def _series(stock: Stock, changes: Changes, years: Mapping[str, list[int]]) -> Wording:
    if len(years) > _MOST_NAMED:
        every = year_spans(year for listed in years.values() for year in listed)
        return Message("{value} ({term})", value=Message("{count} series", count=len(years)), term=every)
    names: dict[str, Wording] = {name: added.name for name, added in changes.indicators.items()}
    names |= {name: entry.name for name, entry in stock.manifest.series.items()}
    return tuple(
        Message("{value} ({term})", value=names.get(name, name), term=year_spans(listed))
        for name, listed in years.items()
    )


def _outlooks(stock: Stock, earlier: Changes, later: Changes) -> Iterator[Wording]:
    held = {outlook.unit: outlook for outlook in earlier.outlooks}
    for outlook in later.outlooks:
        old = held.get(outlook.unit, SavedOutlook())
        parts = tuple(words for part, words in _OUTLOOK_PARTS.items() if getattr(outlook, part) != getattr(old, part))
        if parts:
            yield _in_unit(stock, outlook.unit, parts)


def _in_unit(stock: Stock, unit_id: str | None, words: Wording) -> Wording:
    return labelled(stock.units[unit_id].name, words) if unit_id and unit_id in stock.units else words
