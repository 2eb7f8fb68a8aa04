"""What the Overview may say of a stock: its latest real figures, or else the zones that have been published."""

from collections import Counter
from collections.abc import Mapping, Sequence

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.status import Status, newer_advice, status_of
from pafdash.messages import TONNES, Message, Wording
from pafdash.packs import facts
from pafdash.packs.manifest import Fact
from pafdash.packs.stock import Stock, Unit
from pafdash.rules import terms


def real_statuses(stock: Stock) -> list[Status]:
    """Simulated figures never reach this page."""
    statuses = [status_of(stock, unit) for unit in stock.units.values() if advice_years(stock, unit)]
    return [status for status in statuses if all(s.series.provenance != "simulated" for s in status.standings)]


def published_zones(stock: Stock, statuses: Sequence[Status]) -> dict[Unit, Fact]:
    """The latest of each unit that has none of these real statuses."""
    recorded = [status.unit for status in statuses]
    others = [unit for unit in stock.units.values() if unit not in recorded]
    found = {unit: facts.latest(stock, unit, facts.zone_facts(stock)) for unit in others}
    return {unit: fact for unit, fact in found.items() if fact}


def zone_counts(real: Mapping[Stock, Sequence[Status]]) -> Counter[str]:
    """How many stocks are in each zone, with each area counted as one."""
    recorded = [status.deciding.zone for listed in real.values() for status in listed]
    published = [fact.zone for stock, listed in real.items() for fact in published_zones(stock, listed).values()]
    return Counter(zone for zone in (*recorded, *published) if zone)


def published_tac(stock: Stock, fact: Fact) -> tuple[Wording, Wording]:
    """A name and a figure. The name has the TAC's area, which need not be a unit."""
    area = stock.manifest.areas[fact.area].name
    return Message("{year} {tac} for {area}", year=fact.year, tac=terms.TAC, area=area), facts.fact_figure(stock, fact)


def latest_advice(stock: Stock, status: Status) -> tuple[Wording, Wording] | None:
    """A name and a figure: what the rule in force gives, or else the last real TAC."""
    if advice := newer_advice(stock, status):
        name = Message("{name} by the rule, {year}", name=advice.rule.answer_name, year=advice.year + 1)
        return name, advice.rule.answer.format(advice.evaluate(advice.rule.answer.value))
    status_only = rule_of(stock, status.unit, stock.manifest.default_rule).status_only
    if status.tac and not status_only and status.tac[1].origin.provenance != "simulated":
        return Message("{name}, {year}", name=terms.TAC, year=status.tac[0]), TONNES(status.tac[1].value)
    return None
