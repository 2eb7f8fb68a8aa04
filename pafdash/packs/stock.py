"""A stock as read from its pack. Nothing here changes after it is made."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.messages import Format, Text
from pafdash.packs.manifest import IntervalKind, Manifest, Reference, SeriesEntry, Source
from pafdash.policy.zones import ReferencePoints
from pafdash.provenance import Provenance, weakest


@dataclass(frozen=True)
class Origin:
    provenance: Provenance
    source: Source

    def cautioned(self, cautions: Iterable[Text]) -> Origin:
        """With these cautions after its own, each once."""
        every = tuple(dict.fromkeys((*self.source.cautions, *cautions)))
        return Origin(self.provenance, self.source.model_copy(update={"cautions": every}))


@dataclass(frozen=True)
class Interval:
    """95% limits. They have their own origin, since a published value may have recomputed limits."""

    lower: float
    upper: float
    kind: IntervalKind
    origin: Origin


@dataclass(frozen=True)
class Observation:
    value: float
    origin: Origin
    interval: Interval | None = None

    @property
    def limits(self) -> tuple[float | None, float | None]:
        return (self.interval.lower, self.interval.upper) if self.interval else (None, None)


@dataclass(frozen=True, eq=False)
class Series:
    """One quantity by year. A year with no value is absent, never zero."""

    id: str
    entry: SeriesEntry
    observations: Mapping[int, Observation]  # in order of year
    reference: Reference | None = None
    removal_reference: float | None = None  # in its own measure, for the series that it limits

    @property
    def name(self) -> Text:
        return self.entry.name

    @property
    def phrase(self) -> Text:
        return self.entry.phrase or self.entry.name

    @cached_property
    def values(self) -> Mapping[int, float]:
        return {year: observation.value for year, observation in self.observations.items()}

    @cached_property
    def reference_points(self) -> ReferencePoints | None:
        if self.reference is None:
            return None
        return ReferencePoints(self.reference.limit, self.reference.upper, self.entry.more_is_worse)

    @property
    def format(self) -> Format:
        points = self.reference_points.points if self.reference_points else ()
        return Format(self.entry.decimals, self.entry.measure, boundaries=points)

    @property
    def origins(self) -> list[Origin]:
        return list(dict.fromkeys(observation.origin for observation in self.observations.values()))

    @property
    def provenance(self) -> Provenance:
        return weakest(origin.provenance for origin in self.origins)

    def at(self, year: int) -> float:
        """The year's value, or NaN if it has none."""
        return self.values.get(year, math.nan)

    def derived(self, values: Mapping[int, float]) -> Series:
        """Figures worked out from this series, which lends them each year's origin."""
        found = {year: Observation(value, self.observations[year].origin) for year, value in values.items()}
        return Series(self.id, self.entry, found)

    def in_percent(self) -> Series:
        """A series of fractions as percentages. Any other is unchanged."""
        if not self.entry.is_fraction:
            return self

        def scaled(found: Observation) -> Observation:
            limits = found.interval and replace(
                found.interval, lower=100 * found.interval.lower, upper=100 * found.interval.upper
            )
            return Observation(100 * found.value, found.origin, limits)

        entry = self.entry.model_copy(update={"measure": Text("%", "%"), "maximum": 100, "decimals": 1})
        return Series(self.id, entry, {year: scaled(found) for year, found in self.observations.items()})

    def citing(self, corrected: Mapping[Source, Source]) -> Series:
        """With each of these sources replaced by its correction."""

        def cited(origin: Origin) -> Origin:
            return Origin(origin.provenance, corrected.get(origin.source, origin.source))

        def recited(found: Observation) -> Observation:
            limits = found.interval and replace(found.interval, origin=cited(found.interval.origin))
            return Observation(found.value, cited(found.origin), limits)

        return replace(self, observations={year: recited(found) for year, found in self.observations.items()})

    def during(self, years: tuple[int, int]) -> Series:
        """The part from the first year to the last, inclusive."""
        kept = {year: found for year, found in self.observations.items() if years[0] <= year <= years[1]}
        return replace(self, observations=kept)


@dataclass(frozen=True, eq=False)
class Unit:
    """An area that is assessed on its own. A stock that is not divided has one, whose id is None."""

    id: str | None
    name: Text
    series: Mapping[str, Series]
    withheld: frozenset[int] = frozenset()  # years, under the Rule of Five


@dataclass(frozen=True, eq=False)
class Stock:
    id: str
    manifest: Manifest
    units: Mapping[str | None, Unit]
    digest: str  # changes when any number behind the advice does
    at_best: Provenance = "published"  # of the facts that the manifest lists
    demo: Stock | None = None  # the same stock with simulated series in place of its real ones
    is_demo: bool = False
    unchanged: Stock | None = None  # the pack alone, where a user has saved changes over it
    version: int = 0  # of those changes
    passed_over: bool = False  # changes lie under its id, but were saved for another pack

    @property
    def points_changed(self) -> bool:
        """Whether reference points that a user saved stand in place of the pack's."""
        packed = self.unchanged or self
        return self.manifest.status != packed.manifest.status or self._references() != packed._references()

    def _references(self) -> list[Reference | None]:
        return [unit.series[name].reference for unit in self.units.values() for name in self.manifest.status.indicators]

    def complete_years(self, unit: Unit) -> list[int]:
        """The years in which every status indicator has a value."""
        return sorted(set.intersection(*(set(unit.series[name].values) for name in self.manifest.status.indicators)))

    def spanning_its_data(self) -> Stock:
        """With its default year and its record of lights set by its own series, since demo and real years differ."""
        years = [year for unit in self.units.values() for year in self.complete_years(unit)]
        if not years:
            return self
        lights = self.manifest.lights.model_copy(update={"record": (min(years), max(years))})
        return replace(self, manifest=self.manifest.model_copy(update={"default_year": max(years), "lights": lights}))

    @property
    def default_unit(self) -> Unit:
        return self.units[self.manifest.default_unit]

    @property
    def provenance(self) -> Provenance:
        return weakest(series.provenance for unit in self.units.values() for series in unit.series.values())
