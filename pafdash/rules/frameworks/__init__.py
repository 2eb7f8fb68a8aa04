"""The frameworks that a pack may name."""

from pafdash.rules.frameworks import exploitation_ceiling, harvest_curve, health_score, traffic_light
from pafdash.rules.rule import Framework

FRAMEWORKS: dict[str, Framework] = {
    "traffic-light": traffic_light.FRAMEWORK,
    "harvest-curve": harvest_curve.FRAMEWORK,
    "exploitation-ceiling": exploitation_ceiling.FRAMEWORK,
    "health-score": health_score.FRAMEWORK,
}
