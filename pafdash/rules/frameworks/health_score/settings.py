"""What a health-score pack must hold."""

from typing import Annotated

from pydantic import Field

from pafdash.messages import Message
from pafdash.packs.manifest import FieldError, Fraction, Number, Section, Slug, Words, require
from pafdash.packs.pack import validated
from pafdash.packs.stock import Stock, Unit

HEALTH = "health_score"
INDICATORS = ("fishing_mortality", "ovigerous_size", "recruitment_score", "cpue_score")


class HealthRuleEntry(Section):
    name: Words
    source: Slug
    standing: Words
    fmsy: Annotated[Fraction, Field(gt=0, lt=1)]
    sizes_mm: tuple[Number, Number]  # that score 0 and 1
    published_risk: Words | None = None  # said beside a score whose fishing mortality was worked back
    traps: Words | None = None  # what is known of larger traps
    cautions: dict[Slug, Words] = Field(default_factory=dict)  # by unit, about a recomputed fishing mortality


def read_rule(stock: Stock, unit: Unit, rule_id: str) -> HealthRuleEntry:
    manifest = stock.manifest
    field = f"rules.{rule_id}"
    entry = validated(HealthRuleEntry, manifest.coded_rules[rule_id], field)
    require(f"{field}.source", entry.source, manifest.sources)
    for name in INDICATORS:
        require("series", name, manifest.series)
        if name != "ovigerous_size" and (manifest.series[name].minimum, manifest.series[name].maximum) != (0, 1):
            raise FieldError(f"series.{name}.maximum", Message("It must run from 0 to 1."))
    for name in manifest.status.indicators:
        require("status.indicators", name, [HEALTH])
    if entry.sizes_mm[0] >= entry.sizes_mm[1]:
        raise FieldError(f"{field}.sizes_mm", Message("The first value must not be above the second."))
    return entry
