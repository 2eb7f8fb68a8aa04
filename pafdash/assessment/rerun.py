"""A chain's series put in place of a stock's, whole: simulated ones for its demo data, a user's for its real data."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pafdash.advice.catalogue import advice_years
from pafdash.assessment.chain import SERIES
from pafdash.assessment.refit import check_for_advice, origin_of
from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit
from pafdash.locale import in_both_languages
from pafdash.messages import ENGLISH, InputError, Message, Text, Wording
from pafdash.packs.manifest import SeriesEntry
from pafdash.packs.observations import check_possible
from pafdash.packs.stock import Interval, Observation, Origin, Stock, Unit
from pafdash.tables.problems import about

Found = Mapping[str, Mapping[str, Mapping[int, Observation]]]  # by unit, series and year


@dataclass(frozen=True)
class Rerun:
    stock_id: str
    found: Found
    simulated: bool
    kept: tuple[str, ...] = ()  # the series that the chain never gives, such as a TAC

    @cached_property
    def token(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:16]

    @property
    def notices(self) -> tuple[Message, ...]:
        if self.simulated:
            return (Message("The demo data on this page come from your rerun of the chain."),)
        return (Message("This page uses the series from your run of the chain, for the areas that it covers."),)

    def suits(self, stock: Stock) -> bool:
        layer = stock.demo if self.simulated else stock
        return stock.id == self.stock_id and layer is not None and set(self.found) <= set(layer.units)

    def layer(self, stock: Stock) -> Stock:
        """The part of a stock that it replaces: the demo data, or the real."""
        return stock.demo if self.simulated and stock.demo else stock

    def apply(self, stock: Stock) -> Stock:
        if self.simulated:
            assert stock.demo
            return replace(stock, demo=self._replaced(stock.demo))
        return self._replaced(stock)

    def _replaced(self, layer: Stock) -> Stock:
        units = dict(layer.units)
        for unit_id, found in self.found.items():
            series = {
                name: old if name in self.kept else replace(old, observations=found.get(name, {}))
                for name, old in units[unit_id].series.items()
            }
            units[unit_id] = replace(units[unit_id], series=series)
        digest = hashlib.sha256(f"{layer.digest}{self.token}".encode()).hexdigest()[:8]
        return replace(layer, units=units, digest=digest).spanning_its_data()


def rerun_of(stock: Stock, request: FitRequest, fit: Fit) -> Rerun:
    """Raises `InputError` with the reason, where this run cannot feed this stock's advice."""
    check_for_advice(request, fit, may_be_simulated=stock.demo is not None)
    simulated = request.provenance == "simulated"
    words = Text(f"A run of {request.name}", f"Une exécution de {request.name}")
    found = observations_of(stock, fit, origin_of(request, words), [*request.cautions, *fit.warnings])
    given = {field.name for field in fit.table(SERIES).fields}
    kept = () if simulated else tuple(name for name in stock.manifest.series if name not in given)
    trial = Rerun(stock.id, found, simulated)
    layer = trial.layer(trial.apply(stock))
    whole = {unit_id: series for unit_id, series in found.items() if advice_years(layer, layer.units[unit_id])}
    if not whole:
        raise InputError(Message("No area has all of its indicators in any one year, so there is no advice to give."))
    return Rerun(stock.id, whole, simulated, kept)


def observations_of(stock: Stock, fit: Fit, origin: Origin, cautions: Sequence[Message] = ()) -> Found:
    """The chain's table, for the units and series that the stock has. Each unit's figures carry its cautions."""
    origins = {unit.id: origin.cautioned(_cautions_for(stock, unit, cautions)) for unit in stock.units.values()}
    found: dict[str, dict[str, dict[int, Observation]]] = defaultdict(dict)
    for row in (row for row in fit.table(SERIES).rows if row["unit"] in stock.units):
        for name, entry in stock.manifest.series.items():
            if math.isfinite(row.get(name, math.nan)):
                observation = _observation(row, name, entry, origins[row["unit"]])
                found[row["unit"]].setdefault(name, {})[row["year"]] = observation
    return dict(found)


def _cautions_for(stock: Stock, unit: Unit, cautions: Sequence[Message]) -> Iterator[Text]:
    """All but those that name only other units. A later stage fits on from an earlier one, so no year is spared."""
    names = {each.name.en for each in stock.units.values()}
    for caution in cautions:
        named = {ENGLISH.text(part) for part in _parts(caution)} & names
        if unit.name.en in named or not named:
            yield in_both_languages(caution)


def _parts(wording: Wording) -> Iterator[Wording]:
    yield wording
    inner = wording.params.values() if isinstance(wording, Message) else wording if isinstance(wording, tuple) else ()
    for part in inner:
        yield from _parts(part)


def _observation(row: Mapping[str, Any], name: str, entry: SeriesEntry, origin: Origin) -> Observation:
    value, lower, upper = (float(row.get(name + end, math.nan)) for end in ("", "_lower", "_upper"))
    try:
        check_possible(entry, value)
    except InputError as error:
        place = (entry.name, row["unit"], row["year"])
        raise InputError(about(place, error.message)) from error
    bounded = lower < value < upper and math.isfinite(upper - lower)
    return Observation(value, origin, Interval(lower, upper, "model", origin) if bounded else None)
