"""Changes before they are saved: what they would alter, and what looks wrong."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from pafdash.advice.catalogue import changed_stock
from pafdash.advice.layers import observation_of
from pafdash.advice.ratios import following
from pafdash.editing.checks import check_value, far_point, far_value
from pafdash.editing.effects import Effects
from pafdash.messages import InputError, Message, Text, Wording
from pafdash.packs.changes import CONFLICT, LONGEST_TEXT, Changes, History, Points, SavedValue
from pafdash.packs.manifest import FieldError
from pafdash.packs.pack import short_hash
from pafdash.packs.stock import Observation, Series, Stock
from pafdash.rules import terms

UNCONFIRMED = Message("This would replace published figures. Tick the box to confirm it, then save.")
Place: TypeAlias = tuple[str | None, str, int]  # a unit, a series and a year


def state_of(stock: Stock) -> str:
    """Differs once anyone has saved, undone or edited the stock."""
    return f"{stock.version}-{stock.digest}"


@dataclass(frozen=True, eq=False)
class PendingChanges:
    stock: Stock
    history: History
    changes: Changes  # only those that alter something

    @cached_property
    def whole(self) -> Changes:
        return self.history.read(self.stock.version).followed_by(self.changes)

    @cached_property
    def result(self) -> Stock:
        try:
            return changed_stock(self.stock.unchanged or self.stock, self.whole)
        except FieldError as error:
            raise error.within(self.stock.manifest.model_dump()) from error

    @cached_property
    def effects(self) -> Effects:
        return Effects(self.stock, self.result)

    def warnings(self) -> list[Wording]:
        """What looks wrong, though it may still be saved."""
        found = [*self._far_values(), *self._far_points(), *self._replaced()]
        return [*filter(None, found), *self.changes.cautions.values()]

    def save(self, expected_state: str, replace_published: bool = False, request: str = "") -> None:
        """Refuses unless `expected_state`, from when the preview was made, is still the stock's `state_of`.

        A published figure gives way only with `replace_published`.
        """
        if expected_state != state_of(self.stock):
            raise InputError(CONFLICT)
        if self.effects.published and not replace_published:
            raise InputError(UNCONFIRMED)
        if not self.changes.empty:
            self.history.save(self.whole, self.stock.version, request)

    def _series(self, value: SavedValue) -> Series | None:
        return self.stock.units[value.unit].series.get(value.series)

    def _far_values(self) -> Iterator[Message | None]:
        """Against the years already held, so that a whole file in the wrong unit is caught too."""
        for value in self.changes.values:
            series = self._series(value)
            if series and value.value is not None and series.provenance != "simulated":
                points = series.reference_points.points if series.reference_points else ()
                record = [*series.values.values(), *points]
                yield far_value((series.name, value.year), value.value, record) if len(record) > 1 else None

    def _far_points(self) -> Iterator[Message | None]:
        for points in self.changes.points:
            units = [self.stock.units[points.unit]] if points.unit else self.stock.units.values()
            record = [value for unit in units for value in unit.series[points.series].values.values()]
            for term, point in ((terms.LRP, points.limit), (terms.USR, points.upper)):
                yield far_point(term, point, record) if point else None

    def _replaced(self) -> Iterator[Message]:
        for series in dict.fromkeys(self._series(value) for value in self.changes.values if not value.simulated):
            if series and series.provenance == "simulated":
                yield Message("{name}: your figures replace the whole simulated series.", name=series.name)


def propose(stock: Stock, data_folder: Path, changes: Changes) -> PendingChanges:
    """A figure that the stock already holds is no change, and nor is the rule that was saved last.

    The rates that the other figures outdate are added.
    """
    history = History(data_folder, stock.id)
    altered = tuple(value for value in changes.values if not _is_held(stock, value, changes.cautions))
    rules = () if changes.rules and changes.rules == history.read(stock.version).rules[-1:] else changes.rules
    asked = changes.model_copy(update={"values": altered, "rules": rules})
    return PendingChanges(stock, history, asked.followed_by(_followers(stock, asked)))


def differences(stock: Stock, refitted: Stock) -> Changes:
    """What a refit has put in place of the stock's own figures."""
    figures = {(each.unit.id, each.series.id, each.year): each.after for each in Effects(stock, refitted).figures}
    changes = saved_figures(figures)
    for value in changes.values:
        check_value(stock, value)
    points = []
    for name in stock.manifest.status.indicators:
        new = refitted.default_unit.series[name].reference
        if new and new != stock.default_unit.series[name].reference:
            points.append(Points(series=name, limit=new.limit, upper=new.upper))
    return changes.model_copy(update={"points": tuple(points)})


def saved_figures(figures: Mapping[Place, Observation | None]) -> Changes:
    """Each with its limits, source and cautions. None removes a figure."""
    sources = {found.origin.source for found in figures.values() if found}
    keys = {caution: short_hash([caution.en, caution.fr]) for source in sources for caution in source.cautions}
    values = tuple(_saved(place, found, keys) for place, found in figures.items())
    return Changes(values=values, cautions={key: caution for caution, key in keys.items()})


def _saved(place: Place, found: Observation | None, keys: Mapping[Text, str]) -> SavedValue:
    unit_id, name, year = place
    if found is None:
        return SavedValue(unit=unit_id, series=name, year=year, value=None)
    lower, upper = found.limits
    source = found.origin.source
    return SavedValue(
        unit=unit_id,
        series=name,
        year=year,
        value=found.value,
        lower=lower,
        upper=upper,
        interval=found.interval.kind if found.interval else None,
        source=source.short.en[:LONGEST_TEXT],
        source_fr=source.short.fr[:LONGEST_TEXT],
        cautions=tuple(keys[caution] for caution in source.cautions),
        simulated=found.origin.provenance == "simulated",
    )


def _followers(stock: Stock, changes: Changes) -> Changes:
    figures: dict[Place, Observation | None] = {}
    for unit in stock.units.values():
        changed: dict[str, dict[int, Observation | None]] = defaultdict(dict)
        for value in changes.values:
            if value.unit == unit.id and value.series in unit.series:
                cautions = [changes.cautions[key] for key in value.cautions]
                found = None if value.value is None else observation_of(stock.manifest, value, cautions)
                changed[value.series][value.year] = found
        for name, rates in following(stock, unit, changed).items():
            figures |= {(unit.id, name, year): found for year, found in rates.items()}
    return saved_figures(figures)


def _is_held(stock: Stock, value: SavedValue, cautions: Mapping[str, Text]) -> bool:
    """A published figure keeps its source. One of the user's takes any new source or cautions."""
    series = stock.units[value.unit].series.get(value.series)
    held = series.observations.get(value.year) if series else None
    if held is None or value.value is None:
        return held is None and value.value is None
    source = held.origin.source
    new_source = value.source and value.source not in (source.short.en, source.short.fr)
    new_cautions = value.cautions and tuple(cautions[key] for key in value.cautions) != source.cautions
    if held.origin.provenance == "user" and (new_source or new_cautions):
        return False
    alike = value.simulated == (held.origin.provenance == "simulated")
    return alike and value.value == held.value and (value.lower, value.upper) in (held.limits, (None, None))
