"""The traffic-light framework of Eastern Scotian Shelf shrimp (Hardie, Covey and Cook 2018)."""

from collections.abc import Callable
from itertools import filterfalse
from typing import Any

from pafdash.packs.manifest import Manifest, is_formulas
from pafdash.rules.frameworks.traffic_light.build import build_rule
from pafdash.rules.rule import Framework, Ratio, removal_ratio


def _admit_indicator(rules: dict[str, Any], name: str) -> None:
    """With no weight, so that adding an indicator never moves the TAC until someone gives it one."""
    for rule in filterfalse(is_formulas, rules.values()):
        rule["indicator_weights"] = {**rule["indicator_weights"], name: 0}


def _rescale(rules: dict[str, Any], level: Callable[[float], float]) -> None:
    for rule in filterfalse(is_formulas, rules.values()):
        rule["bands"] = [[level(edge), rate] for edge, rate in rule["bands"]]


def _ratios(manifest: Manifest) -> list[Ratio]:
    parts = manifest.coded_rules.get(manifest.coded_rule_id)
    catch = manifest.status.catch
    spawners = manifest.status.indicators[0]
    if not (parts and catch):
        return []
    ratios = [
        *removal_ratio(manifest, spawners, partial=True),
        Ratio(parts["female_exploitation"], catch, spawners, partial=True),
        Ratio(parts["exploitation"], catch, parts["biomass"]),
    ]
    return list({ratio.series: ratio for ratio in ratios}.values())  # the Status page may show either of the rule's


FRAMEWORK = Framework(build_rule, ratios=_ratios, admit_indicator=_admit_indicator, rescale=_rescale)
