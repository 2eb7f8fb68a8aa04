"""Splits the change from last year's advice to this one among its causes."""

import math
from dataclasses import dataclass

from pafdash.messages import Message, Wording
from pafdash.provenance import Provenance, weakest
from pafdash.stocks.inputs import MAIN
from pafdash.stocks.scenario import Scenario


@dataclass(frozen=True)
class Waterfall:
    start: float
    parts: tuple[tuple[Wording, float], ...]
    end: float
    provenance: Provenance


def waterfall(scenario: Scenario) -> Waterfall | None:
    """Bring this year's inputs in one cause at a time, stock size first. None if either year has no single answer."""
    rule, before = scenario.rule, scenario.in_year(scenario.year - 1)
    causes: list[tuple[Wording, list[str]]] = [(Message("Stock size"), [entry.name for entry in rule.section(MAIN)])]
    causes += [(group.label, list(group.inputs)) for group in rule.groups.values()]
    causes.append((Message("Limits on the TAC"), list(scenario.values)))
    brought: dict[str, float] = {}
    levels = [before.evaluate(rule.answer.value)]
    for _, names in causes:
        brought |= {name: scenario.values[name] for name in names}
        levels.append(before.moving(brought)(rule.answer.value))
    if any(map(math.isnan, levels)):
        return None
    parts = [(label, after - prior) for (label, _), prior, after in zip(causes, levels, levels[1:], strict=False)]
    shown = parts if parts[-1][1] else parts[:-1]
    return Waterfall(levels[0], tuple(shown), levels[-1], weakest([before.provenance, scenario.provenance]))
