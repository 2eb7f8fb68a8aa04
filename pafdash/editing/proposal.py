"""Changes before they are saved: what they would alter, and what looks wrong."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pafdash.advice.catalogue import changed_stock
from pafdash.editing.checks import far_point, far_value
from pafdash.messages import InputError, Message
from pafdash.packs.changes import CONFLICT, Changes, History, Points, SavedValue
from pafdash.packs.stock import Observation, Series, Stock
from pafdash.rules import terms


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
        return changed_stock(self.stock.unchanged or self.stock, self.whole)

    def before(self, value: SavedValue) -> Observation | None:
        """What the stock now holds in this value's place."""
        series = self._series(value)
        return series.observations.get(value.year) if series else None

    def warnings(self) -> list[Message]:
        """What looks wrong, though it may still be saved."""
        found = dict.fromkeys([*self._far_values(), *self._far_points(), *self._replaced()])
        return list(filter(None, found))

    def save(self, expected_state: str) -> None:
        """Refuses unless `expected_state`, from when the preview was made, is still the stock's `state_of`."""
        if expected_state != state_of(self.stock):
            raise InputError(CONFLICT)
        if self.result and not self.changes.empty:
            self.history.save(self.whole, self.stock.version)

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
    """A figure that the stock already holds is no change, and keeps its source. Nor is the rule that was saved last."""
    history = History(data_folder, stock.id)
    unfiltered = PendingChanges(stock, history, changes)
    altered = tuple(value for value in changes.values if not _same(value, unfiltered.before(value)))
    rules = () if changes.rules and changes.rules == history.read(stock.version).rules[-1:] else changes.rules
    return PendingChanges(stock, history, changes.model_copy(update={"values": altered, "rules": rules}))


def undo(stock: Stock, data_folder: Path, expected_state: str) -> None:
    """Go back one save. Refuses if the stock has changed since `expected_state`, or has nothing to undo."""
    history = History(data_folder, stock.id)
    if expected_state != state_of(stock) or history.read(stock.version).empty:
        raise InputError(CONFLICT)
    history.undo(stock.version)


def differences(stock: Stock, refitted: Stock) -> Changes:
    """What a refit has put in place of the stock's own figures."""
    values = []
    for unit in refitted.units.values():
        for name, series in unit.series.items():
            old = stock.units[unit.id].series[name].observations
            for year in sorted({*old, *series.observations}):
                found = series.observations.get(year)
                if found is not old.get(year):
                    values.append(_saved(unit.id, name, year, found))
    points = []
    for name in stock.manifest.status.indicators:
        new = refitted.default_unit.series[name].reference
        if new and new != stock.default_unit.series[name].reference:
            points.append(Points(series=name, limit=new.limit, upper=new.upper))
    return Changes(values=tuple(values), points=tuple(points))


def _saved(unit_id: str | None, name: str, year: int, found: Observation | None) -> SavedValue:
    if found is None:
        return SavedValue(unit=unit_id, series=name, year=year, value=None)
    lower, upper = found.limits
    return SavedValue(
        unit=unit_id,
        series=name,
        year=year,
        value=found.value,
        lower=lower,
        upper=upper,
        source=found.origin.source.short.en,
        simulated=found.origin.provenance == "simulated",
    )


def _same(value: SavedValue, held: Observation | None) -> bool:
    if held is None or value.value is None:
        return held is None and value.value is None
    alike = value.simulated == (held.origin.provenance == "simulated")
    return alike and value.value == held.value and (value.lower, value.upper) in (held.limits, (None, None))
