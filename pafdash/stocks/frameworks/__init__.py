"""The frameworks that a pack may name."""

from pafdash.stocks.frameworks import traffic_light
from pafdash.stocks.rule import Framework

FRAMEWORKS: dict[str, Framework] = {"traffic-light": traffic_light.FRAMEWORK}
