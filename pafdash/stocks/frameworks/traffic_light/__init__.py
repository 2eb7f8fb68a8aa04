"""The traffic-light framework of Eastern Scotian Shelf shrimp (Hardie, Covey and Cook 2018)."""

from pafdash.stocks.frameworks.traffic_light.build import build_rule
from pafdash.stocks.rule import Framework

FRAMEWORK = Framework(rule_ids=lambda stock: stock.manifest.rules, build_rule=build_rule)
