"""What a pack says under `[rules.<id>]` for the traffic-light framework."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, Strict

from pafdash.messages import Message
from pafdash.packs.manifest import FieldError, Fraction, Name, Number, Section, Slug, require, require_zoned_stock
from pafdash.packs.pack import validated
from pafdash.packs.stock import Stock, Unit

MOST_GROUP_WEIGHT = 20  # percentage points of removal rate
MOST_INDICATOR_WEIGHT = 100


class TrafficLightSettings(Section):
    source: Slug
    biomass: Name
    bands: Annotated[tuple[tuple[Number, Fraction], ...], Field(min_length=2, max_length=20)]
    biomass_slope: Annotated[float, Strict(), Field(gt=0, le=1000)]
    catch_rate: Name
    exploitation: Name
    female_exploitation: Name
    group_weights: dict[Name, Annotated[float, Strict(), Field(ge=0, le=MOST_GROUP_WEIGHT)]]
    indicator_weights: dict[Name, Annotated[float, Strict(), Field(ge=0, le=MOST_INDICATOR_WEIGHT)]]


def read_settings(stock: Stock, unit: Unit, rule_id: str) -> TrafficLightSettings:
    manifest = stock.manifest
    field = f"rules.{rule_id}"
    settings = validated(TrafficLightSettings, manifest.coded_rules[rule_id], field)
    spawners = unit.series[manifest.status.indicators[0]]
    require_zoned_stock(manifest, spawners.reference_points)
    validated(Section, manifest.settings, "settings")  # this framework has none
    if manifest.lights.baseline is None:
        raise FieldError("lights.baseline", Message("It is required."))
    scored = [name for name in manifest.lights.indicators if name != spawners.id]
    require(f"{field}.source", settings.source, manifest.sources)
    others = [name for name in manifest.measured_in("t") if name not in (spawners.id, *scored)]
    require(f"{field}.biomass", settings.biomass, others)
    for part in ("catch_rate", "exploitation", "female_exploitation"):
        require(f"{field}.{part}", getattr(settings, part), scored)
    _check_weights(f"{field}.group_weights", settings.group_weights, list(manifest.lights.groups))
    _check_weights(f"{field}.indicator_weights", settings.indicator_weights, scored)
    if any(low[0] >= high[0] or low[1] > high[1] for low, high in pairwise(settings.bands)):
        raise FieldError(f"{field}.bands", Message("Each band must start above the last, and its rate must not fall."))
    return settings


def _check_weights(field: str, weights: dict[str, float], names: list[str]) -> None:
    for name in weights:
        require(field, name, names)
    for name in names:
        if name not in weights:
            raise FieldError(f"{field}.{name}", Message("It is required."))
