"""Where a stock stands in its own data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.scenario import Scenario, read_scenario
from pafdash.messages import Message, Text, Wording
from pafdash.packs.manifest import NATURAL_SCALE
from pafdash.packs.stock import Observation, Origin, Series, Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import MISSING, constant
from pafdash.policy.uncertainty import Uncertain
from pafdash.policy.zones import Zone
from pafdash.provenance import weakest
from pafdash.rules.cautions import cautions_in
from pafdash.rules.parameters import Parameters

_WORST_FIRST: tuple[Zone | None, ...] = ("critical", None, "cautious", "above_limit", "healthy")


@dataclass(frozen=True)
class Standing:
    """One status indicator in one year."""

    series: Series
    observation: Observation
    zone: Zone | None
    chances: Mapping[Zone, float]  # empty without an interval

    @property
    def progress(self) -> float:
        """0 at the LRP and 1 at the USR."""
        points = self.series.reference_points
        return (self.observation.value - points.limit) / (points.upper - points.limit) if points and points.upper else 0


@dataclass(frozen=True)
class Status:
    unit: Unit
    year: int
    standings: tuple[Standing, ...]
    tac: tuple[int, Observation] | None  # the fishery that followed, or the latest before it with a TAC

    @property
    def deciding(self) -> Standing:
        """The indicator in the worst zone, or the one furthest into it."""
        return min(self.standings, key=lambda standing: (_WORST_FIRST.index(standing.zone), standing.progress))


def status_of(stock: Stock, unit: Unit, year: int | None = None) -> Status:
    """The status in `year`, or the latest."""
    latest = advice_years(stock, unit)[-1]
    year = year or latest
    tacs = unit.series.get(stock.manifest.status.tac or "")
    known_tacs = [pair for pair in tacs.observations.items() if year == latest or pair[0] <= year + 1] if tacs else []
    standings = tuple(_standing(series, year, stock) for series in judged_series(stock, unit))
    if len(standings) > 1:
        standings = _with_rules_chances(standings, latest_scenario(stock, unit, year))
    return Status(unit, year, standings, known_tacs[-1] if known_tacs else None)


def data_cautions(stock: Stock, status: Status) -> list[Text]:
    """What the fits behind this status and its advice warned of."""
    return cautions_in(rule_of(stock, status.unit, stock.manifest.default_rule), status.year)


def judged_series(stock: Stock, unit: Unit) -> list[Series]:
    """What the reference points judge. The default rule may put a step, such as a running mean, in its place."""
    judged = rule_of(stock, unit, stock.manifest.default_rule).judged
    return [judged] if judged else [unit.series[name] for name in stock.manifest.status.indicators]


def latest_scenario(stock: Stock, unit: Unit, year: int | None = None, rule_id: str | None = None) -> Scenario:
    """A rule, the default one unless named, on a unit's figures as they stand: in `year`, or the latest."""
    chosen = {"year": year or advice_years(stock, unit)[-1], "unit": unit.id, "rule": rule_id}
    return read_scenario(stock, Parameters((name, str(value)) for name, value in chosen.items() if value))


def newly_saved_year(stock: Stock, unit_id: str | None) -> int | None:
    """The latest year that gives advice, where a save has added it."""
    if stock.unchanged is None:
        return None
    latest = max(advice_years(stock, stock.units[unit_id]), default=0)
    before = stock.unchanged.units.get(unit_id)
    return latest if latest > max(advice_years(stock.unchanged, before) if before else (), default=0) else None


def newer_advice(stock: Stock, status: Status) -> Scenario | None:
    """The default rule on this survey, where it gives one figure and no TAC has been recorded since.

    There is none where we do not hold the rule in force.
    """
    if not stock.manifest.holds_rule_in_force:
        return None
    if status.tac and status.tac[0] > status.year:
        return None
    scenario = latest_scenario(stock, status.unit, status.year)
    unmixed = scenario.provenance != "simulated" or stock.is_demo
    rule = scenario.rule
    return scenario if unmixed and rule.looks_ahead and math.isfinite(scenario.evaluate(rule.answer.value)) else None


def _with_rules_chances(standings: tuple[Standing, ...], scenario: Scenario) -> tuple[Standing, ...]:
    """Where the rule holds the model behind an interval, its chances are the exact ones."""

    def chances(standing: Standing) -> Mapping[Zone, float]:
        found = {
            zone: scenario.rule.values.get(f"probability.{standing.series.id}.{zone}", MISSING)
            for zone in standing.chances
        }
        own = {zone: scenario.evaluate(chance) for zone, chance in found.items()}
        return own if all(map(math.isfinite, own.values())) else standing.chances

    return tuple(replace(standing, chances=chances(standing)) for standing in standings)


def _standing(series: Series, year: int, stock: Stock) -> Standing:
    """A step can lack a year that its series has. Its zone is then unknown."""
    points = series.reference_points
    assert points and series.reference  # the pack's schema has checked
    unknown = Observation(
        math.nan, Origin(weakest([stock.provenance, "recomputed"]), stock.manifest.sources[series.reference.source])
    )
    found = series.observations.get(year, unknown)
    chances: dict[Zone, float] = {}
    if interval := found.interval:
        uncertain = Uncertain(
            *map(constant, (found.value, interval.lower, interval.upper, interval.kind in NATURAL_SCALE))
        )
        chances = {zone: Evaluation({})(chance) for zone, chance in points.probabilities(uncertain).items()}
    return Standing(series, found, points.zone_of(found.value), chances)


def deciding_figure(stock: Stock, status: Status) -> Wording:
    """With its scale, where it is a score."""
    deciding = status.deciding
    figure = deciding.series.format(deciding.observation.value)
    rule = rule_of(stock, status.unit, stock.manifest.default_rule)
    scale = None if rule.looks_ahead else rule.presentation.scale
    return Message("{value} {scale}", value=figure, scale=scale) if scale else figure
