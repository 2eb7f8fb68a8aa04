"""Zones and figures as they were published, by the areas that they were published for."""

from collections.abc import Iterable
from statistics import multimode

from pafdash.messages import Format, Message, Wording
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Observation, Origin, Series, Stock, Unit


def covering(stock: Stock, unit: Unit, facts: Iterable[Fact]) -> list[Fact]:
    """Those whose area takes in the unit, oldest first."""
    found = [fact for fact in facts if unit.id is None or unit.id in stock.manifest.areas[fact.area].units]
    return sorted(found, key=lambda fact: fact.year)


def zone_facts(stock: Stock, indicator: str | None = None) -> list[Fact]:
    """Of one indicator, or of the stock overall."""
    return [fact for fact in stock.manifest.facts if fact.zone and fact.series == indicator]


def value_facts(stock: Stock, name: str | None) -> list[Fact]:
    """The published figures of one series, in every area."""
    return [fact for fact in stock.manifest.facts if fact.value is not None and fact.series == name]


def latest(stock: Stock, unit: Unit, facts: Iterable[Fact]) -> Fact | None:
    """The newest of the facts whose area takes in the unit."""
    return next(reversed(covering(stock, unit, facts)), None)


def fullest_area(facts: Iterable[Fact]) -> str | None:
    """The area with the most years on record."""
    return next(iter(multimode(fact.area for fact in facts)), None)


def fact_series(stock: Stock, name: str | None, area: str | None) -> Series | None:
    """Estimates only: a projection or a lower bound does not belong on the line."""
    found = {
        fact.year: Observation(fact.value, origin_of(stock, fact))
        for fact in value_facts(stock, name)
        if fact.area == area and fact.value is not None and not fact.projected and fact.qualifier != "over"
    }
    return Series(name, stock.manifest.series[name], dict(sorted(found.items()))) if name and found else None


def origin_of(stock: Stock, fact: Fact) -> Origin:
    """The fact's source, with the provenance of its pack."""
    return Origin(stock.at_best, stock.manifest.sources[fact.source])


def fact_figure(stock: Stock, fact: Fact) -> Wording:
    """The figure with its unit, and with "about" or "over" if it was published so."""
    assert fact.series and fact.value is not None
    entry = stock.manifest.series[fact.series]
    figure = Format(entry.decimals, entry.measure, trim=True)(fact.value)
    qualified = {"about": Message("about {value}", value=figure), "over": Message("over {value}", value=figure)}
    return qualified.get(fact.qualifier or "", figure)


def fact_year(fact: Fact) -> Wording:
    """The year, marked if the fact is a projection."""
    return Message("{year}, projected", year=fact.year) if fact.projected else fact.year


def catch_name(stock: Stock) -> str | None:
    """The series under which catches were published, which need not be the one that the status uses."""
    roles = stock.manifest.status
    published = {fact.series for fact in stock.manifest.facts}
    in_tonnes = [name for name in stock.manifest.measured_in("t") if name in published and name != roles.tac]
    return roles.catch if roles.catch in published else next(iter(in_tonnes), None)
