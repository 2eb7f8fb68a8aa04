"""The frameworks that a pack may name."""

from pafdash.messages import Message
from pafdash.packs.manifest import FieldError
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.frameworks import exploitation_ceiling, harvest_curve, health_score, traffic_light
from pafdash.rules.rule import Framework, Rule

FORMULAS = "formulas"


def _no_coded_rule(_stock: Stock, _unit: Unit, rule_id: str, _design: object) -> Rule:
    raise FieldError(f"rules.{rule_id}.steps", Message("It is required."))


FRAMEWORKS: dict[str, Framework] = {
    FORMULAS: Framework(_no_coded_rule),
    "traffic-light": traffic_light.FRAMEWORK,
    "harvest-curve": harvest_curve.FRAMEWORK,
    "exploitation-ceiling": exploitation_ceiling.FRAMEWORK,
    "health-score": health_score.FRAMEWORK,
}
