"""What a pack says under `[settings]` and `[rules.<id>]` for the harvest-curve framework."""

from typing import Annotated

from pydantic import Field, Strict

from pafdash.messages import Message
from pafdash.packs.manifest import FieldError, Fraction, Name, Section, Slug, Words, Year, require
from pafdash.packs.pack import validated
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.custom import MOST_BIOMASS
from pafdash.rules.rule import Simulation

MOST_FACTOR = 10
Tonnes = Annotated[float, Strict(), Field(ge=0, le=MOST_BIOMASS)]
Factor = Annotated[float, Strict(), Field(ge=0, le=MOST_FACTOR)]


class PublishedRule(Section):
    """With no more than a name and a source, this is the reference line."""

    name: Words
    source: Slug
    standing: Words | None = None
    alpha: Factor = 1
    beta: Factor = 1
    closure: Tonnes | None = None
    pivot: tuple[Tonnes, Fraction] | None = None
    top: tuple[Tonnes, Fraction] | None = None  # the proportional rules
    steps: Annotated[tuple[tuple[Tonnes, Fraction, Fraction], ...], Field(max_length=4)] = ()  # falling, then rising


class Projection(Section):
    loss: Fraction
    residual: Name | None = None


class Areas(Section):
    survey_allocation: Tonnes = 0
    quotas: Annotated[dict[Slug, Name], Field(min_length=1, max_length=20)]


class SimulationEntry(Section):
    source: Slug
    start_year: Year
    loss_sd: Fraction
    observation_error: Fraction
    recruitment_error: Fraction
    implied_years: Annotated[int, Strict(), Field(ge=1)]
    recruitment: Annotated[tuple[Tonnes, ...], Field(min_length=2, max_length=100)]


class CurveSettings(Section):
    largest_bias: Fraction | None = None
    excess_accepted: Words | None = None
    projection: Projection | None = None
    areas: Areas | None = None
    simulation: SimulationEntry | None = None


def read_settings(stock: Stock, unit: Unit) -> CurveSettings:
    """A stock whose rules are all formulas may have these settings too."""
    manifest = stock.manifest
    settings = validated(CurveSettings, stock.manifest.settings, "settings")
    biomass = unit.series[manifest.status.indicators[0]]
    if settings.projection or settings.areas:
        require("status.indicators", biomass.id, manifest.measured_in("t"))
    if settings.projection:
        require("settings.projection.residual", settings.projection.residual, manifest.measured_in("t"))
    for area, name in settings.areas.quotas.items() if settings.areas else ():
        require(f"settings.areas.quotas.{area}", name, manifest.measured_in("t"))
    if settings.simulation:
        require("settings.simulation.source", settings.simulation.source, manifest.sources)
        require("settings.simulation.start_year", str(settings.simulation.start_year), map(str, biomass.values))
        if settings.projection is None:
            raise FieldError("settings.projection", Message("It is required."))
    return settings


def read_rule(stock: Stock, rule_id: str) -> PublishedRule:
    field = f"rules.{rule_id}"
    rule = validated(PublishedRule, stock.manifest.coded_rules[rule_id], field)
    require(f"{field}.source", rule.source, stock.manifest.sources)
    edges = [edge for edge, _, _ in rule.steps]
    if edges != sorted(set(edges)) or (rule.steps and rule.top):
        raise FieldError(
            f"{field}.steps", Message("Steps must be in order of biomass, and a rule with steps has no top.")
        )
    return rule


def simulation_of(stock: Stock, unit: Unit) -> Simulation | None:
    settings = read_settings(stock, unit)
    if not (entry := settings.simulation) or not settings.projection:
        return None
    return Simulation(
        source=stock.manifest.sources[entry.source],
        start_year=entry.start_year,
        start_t=unit.series[stock.manifest.status.indicators[0]].at(entry.start_year),
        recruitment_t=entry.recruitment,
        implied_years=entry.implied_years,
        defaults={"loss": settings.projection.loss}
        | entry.model_dump(include={"loss_sd", "observation_error", "recruitment_error"}),
    )
