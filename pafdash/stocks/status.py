"""Where a stock stands in its own data, with no rule applied."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pafdash.io.stock import Observation, Series, Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant
from pafdash.policy.uncertainty import Uncertain
from pafdash.policy.zones import Zone
from pafdash.stocks.catalogue import advice_years
from pafdash.stocks.parameters import Parameters
from pafdash.stocks.scenario import Scenario, read_scenario

_WORST_FIRST: tuple[Zone | None, ...] = ("critical", None, "cautious", "above_limit", "healthy")


@dataclass(frozen=True)
class Standing:
    """One status indicator in one year."""

    series: Series
    observation: Observation
    zone: Zone | None
    chances: Mapping[Zone, float]  # empty without an interval


@dataclass(frozen=True)
class Status:
    unit: Unit
    year: int
    standings: tuple[Standing, ...]
    tac: tuple[int, Observation] | None  # the fishery that followed, or the latest before it with a TAC

    @property
    def deciding(self) -> Standing:
        """The indicator in the worst zone."""
        return min(self.standings, key=lambda standing: _WORST_FIRST.index(standing.zone))


def status_of(stock: Stock, unit: Unit, year: int | None = None) -> Status:
    """The status in `year`, or the latest."""
    latest = advice_years(stock, unit)[-1]
    year = year or latest
    tacs = unit.series.get(stock.manifest.status.tac or "")
    known_tacs = [pair for pair in tacs.observations.items() if year == latest or pair[0] <= year + 1] if tacs else []
    standings = tuple(_standing(unit.series[name], year) for name in stock.manifest.status.indicators)
    return Status(unit, year, standings, known_tacs[-1] if known_tacs else None)


def newer_advice(stock: Stock, status: Status) -> Scenario | None:
    """The default rule on this survey, where it gives one figure and no TAC has been recorded since."""
    if status.tac and status.tac[0] > status.year:
        return None
    chosen = [("year", str(status.year)), *([("unit", status.unit.id)] if status.unit.id else [])]
    scenario = read_scenario(stock, Parameters(chosen))
    real = scenario.provenance != "simulated"
    return (
        scenario
        if real and scenario.rule.quota and math.isfinite(scenario.evaluate(scenario.rule.quota.tac_t))
        else None
    )


def _standing(series: Series, year: int) -> Standing:
    found, points = series.observations[year], series.reference_points
    assert points  # the pack's schema has checked
    chances: dict[Zone, float] = {}
    if interval := found.interval:
        uncertain = Uncertain(*map(constant, (found.value, interval.lower, interval.upper, interval.kind == "normal")))
        chances = {zone: Evaluation({})(chance) for zone, chance in points.probabilities(uncertain).items()}
    return Standing(series, found, points.zone_of(found.value), chances)
