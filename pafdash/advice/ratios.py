"""Rates that are worked out from other series, and so must follow when one of those changes."""

import math
from collections.abc import Iterator, Mapping
from statistics import median
from typing import TypeAlias

from pafdash.locale import in_both_languages
from pafdash.messages import Message
from pafdash.packs.manifest import Source
from pafdash.packs.stock import Observation, Origin, Series, Stock, Unit
from pafdash.provenance import weakest
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.rules.rule import Ratio

Figures: TypeAlias = Mapping[str, Mapping[int, Observation | None]]  # by series and year; None empties a year
_AGREEMENT = 0.03  # the usual gap, as a share, between a rate as it was printed and as its parts give it


def following(stock: Stock, unit: Unit, changed: Figures) -> Figures:
    """The rates that these figures outdate, each worked out again. One that is among them is taken as given."""
    followers: dict[str, dict[int, Observation | None]] = {}
    for ratio in _ratios(stock, unit):
        rate = unit.series[ratio.series]
        surveys = _moved(unit.series[ratio.biomass], changed)
        years = _moved(unit.series[ratio.catch], changed) | {year + ratio.lag for year in surveys}
        for year in sorted(years - changed.get(rate.id, {}).keys()):
            found = _worked_out(ratio, unit, changed, year)
            if not _looks_the_same(found, rate, year):
                followers.setdefault(rate.id, {})[year] = found
    return followers


def _moved(series: Series, changed: Figures) -> set[int]:
    """The years whose number changes, and not only its source."""
    figures = changed.get(series.id, {})
    return {year for year, found in figures.items() if (found and found.value) != series.values.get(year)}


def _ratios(stock: Stock, unit: Unit) -> Iterator[Ratio]:
    """The framework's, less any that the pack's own record contradicts, such as a rate that came from a model."""
    packed = (stock.unchanged or stock).units[unit.id].series
    for ratio in FRAMEWORKS[stock.manifest.framework].ratios(stock.manifest):
        rate, catch, biomass = (packed[name] for name in (ratio.series, ratio.catch, ratio.biomass))
        gaps = [
            abs(_scale(rate) * catch.at(year) / biomass.at(year - ratio.lag) / value - 1)
            for year, value in rate.values.items()
            if value > 0 and year in catch.values and biomass.at(year - ratio.lag) > 0
        ]
        contradicted = not ratio.partial and bool(gaps) and median(gaps) > _AGREEMENT
        if biomass.entry.measure == catch.entry.measure and not contradicted:
            yield ratio


def _worked_out(ratio: Ratio, unit: Unit, changed: Figures, year: int) -> Observation | None:
    """None where a part is missing, or the parts give an impossible rate."""
    rate, catches, biomasses = (unit.series[name] for name in (ratio.series, ratio.catch, ratio.biomass))
    surveyed = year - ratio.lag
    catch = changed.get(catches.id, {}).get(year, catches.observations.get(year))
    biomass = changed.get(biomasses.id, {}).get(surveyed, biomasses.observations.get(surveyed))
    if catch is None or biomass is None or biomass.value <= 0:
        return None
    scale = _scale(rate)
    cautions = (*catch.origin.source.cautions, *biomass.origin.source.cautions)
    implied = rate.at(year) * biomasses.at(surveyed) / catches.at(year) if catches.at(year) > 0 else math.nan
    # A rate may have been published before the season's catch was complete.
    counts_another_catch = catch.value == catches.at(year) and abs(implied / scale - 1) > _AGREEMENT
    if ratio.partial or counts_another_catch:  # the old rate tells what part of the catch it counted
        scale = implied
        assumed = Message("{name} was scaled, assuming that it counts the same share of the catch.", name=rate.name)
        cautions += (in_both_languages(assumed),)
    value = scale * catch.value / biomass.value
    provenance = weakest(["recomputed", catch.origin.provenance, biomass.origin.provenance])
    mixes = bool(rate.values) and (provenance == "simulated") != (rate.provenance == "simulated")
    if mixes or not rate.entry.minimum <= value <= rate.entry.maximum:
        return None
    words = in_both_languages(Message("Worked out from: {names}", names=(catches.name, biomasses.name)))
    return Observation(value, Origin(provenance, Source(short=words, citation=words)).cautioned(cautions))


def _looks_the_same(found: Observation | None, rate: Series, year: int) -> bool:
    """A change too small to show leaves the figure with its source."""
    if found is None or year not in rate.values:
        return found is None and year not in rate.values
    return bool(abs(found.value - rate.at(year)) < 10**-rate.entry.decimals / 2)


def _scale(rate: Series) -> float:
    return 1 if rate.entry.is_fraction else 100
