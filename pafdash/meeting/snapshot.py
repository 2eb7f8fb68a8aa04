"""A stock's data as they stood, inside a meeting record."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, Strict, model_validator

from pafdash.messages import InputError, Message, Text
from pafdash.packs.manifest import (
    Flag,
    IntervalKind,
    Manifest,
    Name,
    Number,
    Reference,
    Section,
    Slug,
    Source,
    Words,
    Year,
    require,
)
from pafdash.packs.pack import unit_of
from pafdash.packs.stock import Interval, Observation, Origin, Stock, Unit
from pafdash.provenance import Provenance

Place = Annotated[int, Strict(), Field(ge=0)]  # among the layer's origins
Limits = tuple[Number, Number, IntervalKind, Place]


class HeldSeries(Section):
    unit: Slug | None
    series: Name
    reference: Reference | None  # a refit may have derived it again
    figures: tuple[tuple[Year, Number, Place, Limits | None], ...]


class HeldLayer(Section):
    """One `Stock`, without the others that it points to."""

    manifest: Manifest
    digest: Slug
    origins: tuple[tuple[Provenance, Source], ...]
    series: tuple[HeldSeries, ...]
    withheld: tuple[tuple[Slug | None, Year], ...] = ()

    @model_validator(mode="after")
    def _whole(self) -> Self:
        for held in self.series:
            require("series", held.series, self.manifest.series)
            places = [max(place, limits[3] if limits else 0) for _year, _value, place, limits in held.figures]
            unzoned = held.series in self.manifest.status.indicators and held.reference is None
            if unzoned or max(places, default=-1) >= len(self.origins):
                raise InputError(Message("The file is damaged."))
        return self

    def stock(self, stock_id: str, at_best: Provenance, is_demo: bool = False) -> Stock:
        unit_ids: list[str | None] = [*self.manifest.units] or [None]
        units = {unit_id: self._unit(unit_id) for unit_id in unit_ids}
        return Stock(stock_id, self.manifest, units, self.digest, at_best, is_demo=is_demo)

    def _unit(self, unit_id: str | None) -> Unit:
        origins = [Origin(*pair) for pair in self.origins]
        own = [each for each in self.series if each.unit == unit_id]
        found = {
            held.series: {
                year: Observation(value, origins[place], limits and Interval(*limits[:3], origins[limits[3]]))
                for year, value, place, limits in held.figures
            }
            for held in own
        }
        unit = unit_of(self.manifest, unit_id, found, frozenset(year for at, year in self.withheld if at == unit_id))
        referenced = {held.series: replace(unit.series[held.series], reference=held.reference) for held in own}
        return replace(unit, series={**unit.series, **referenced})


class Snapshot(Section):
    id: Slug
    at_best: Provenance
    real: HeldLayer
    demo: HeldLayer | None = None
    unchanged: HeldLayer | None = None
    private: Flag = False  # it holds a refit, which may come from confidential uploads
    notices: tuple[Words, ...] = ()

    @cached_property
    def stock(self) -> Stock:
        return replace(
            self.real.stock(self.id, self.at_best),
            demo=self.demo.stock(self.id, self.at_best, is_demo=True) if self.demo else None,
            unchanged=self.unchanged.stock(self.id, self.at_best) if self.unchanged else None,
        )


def snapshot_of(stock: Stock, private: bool = False, notices: tuple[Text, ...] = ()) -> Snapshot:
    return Snapshot(
        id=stock.id,
        at_best=stock.at_best,
        real=_layer_of(stock),
        demo=_layer_of(stock.demo) if stock.demo else None,
        unchanged=_layer_of(stock.unchanged) if stock.unchanged else None,
        private=private,
        notices=notices,
    )


def _layer_of(stock: Stock) -> HeldLayer:
    origins: dict[Origin, int] = {}

    def place(origin: Origin) -> int:
        return origins.setdefault(origin, len(origins))

    def limits(found: Interval | None) -> Limits | None:
        return (found.lower, found.upper, found.kind, place(found.origin)) if found else None

    series = tuple(
        HeldSeries(
            unit=unit.id,
            series=each.id,
            reference=each.reference,
            figures=tuple(
                (year, found.value, place(found.origin), limits(found.interval))
                for year, found in each.observations.items()
            ),
        )
        for unit in stock.units.values()
        for each in unit.series.values()
    )
    return HeldLayer(
        manifest=stock.manifest,
        digest=stock.digest,
        origins=tuple((origin.provenance, origin.source) for origin in origins),
        series=series,
        withheld=tuple((unit.id, year) for unit in stock.units.values() for year in sorted(unit.withheld)),
    )
