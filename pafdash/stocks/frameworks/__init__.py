"""The frameworks that a pack may name."""

from pafdash.stocks.frameworks import harvest_curve, traffic_light
from pafdash.stocks.rule import Framework

FRAMEWORKS: dict[str, Framework] = {"traffic-light": traffic_light.FRAMEWORK, "harvest-curve": harvest_curve.FRAMEWORK}
