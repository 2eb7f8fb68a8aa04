"""Splits a change in the advice among its causes: from last year, or from the survey as it was recorded."""

import math
from dataclasses import dataclass
from itertools import pairwise

from pafdash.advice.scenario import Scenario
from pafdash.messages import Message, Wording
from pafdash.provenance import Provenance, weakest
from pafdash.rules.quota import LIMITS


@dataclass(frozen=True)
class Waterfall:
    start: float
    parts: tuple[tuple[Wording, float], ...]
    end: float
    provenance: Provenance
    is_users: bool = False  # from the recorded survey to the user's scenario, and not from last year


def waterfall(scenario: Scenario) -> Waterfall | None:
    """Bring this year's inputs in one cause at a time. None if either year has no single answer."""
    rule = scenario.rule
    before = scenario.in_year(scenario.year - 1)
    unlimited = {name: math.nan for name in LIMITS if name in rule.settable}
    brought: dict[str, float] = dict(unlimited)
    levels = [before.moving(brought)(rule.answer.value)]
    for _, names in rule.presentation.causes:
        brought |= {name: scenario.values[name] for name in names}
        levels.append(before.moving(brought)(rule.answer.value))
    start = before.evaluate(rule.answer.value)
    end = scenario.evaluate(rule.answer.value)
    if any(map(math.isnan, levels)):
        return None
    # A group of indicators is listed even at zero.
    grouped = [group.label for group in rule.presentation.groups.values()]
    parts = [
        (label, after - prior)
        for (label, _), (prior, after) in zip(rule.presentation.causes, pairwise(levels), strict=True)
    ]
    parts.append((Message("Limits on the TAC"), (end - levels[-1]) - (start - levels[0])))
    shown = [part for place, part in enumerate(parts) if part[1] or place == 0 or part[0] in grouped]
    return Waterfall(start, tuple(shown), end, weakest([before.provenance, scenario.provenance]))


def users_waterfall(scenario: Scenario) -> Waterfall | None:
    """Bring the moved inputs in, a cause at a time. None if nothing is moved, or a stage has no single answer."""
    rule = scenario.rule
    recorded = scenario.unmoved()
    moved = [name for name in rule.settable if name in scenario.changes]
    causes = [(label, [name for name in names if name in moved]) for label, names in rule.presentation.causes]
    explained = {name for _label, names in causes for name in names}
    causes += [(rule.settable[name].label, [name]) for name in moved if name not in explained]
    brought: dict[str, float] = {}
    levels = [recorded.evaluate(rule.answer.value)]
    for _label, names in causes:
        brought |= {name: scenario.changes[name] for name in names}
        levels.append(recorded.moving(brought)(rule.answer.value))
    if any(map(math.isnan, levels)):
        return None
    steps = zip(causes, pairwise(levels), strict=True)
    parts = tuple((label, after - prior) for (label, _names), (prior, after) in steps if after != prior)
    return Waterfall(levels[0], parts, levels[-1], scenario.provenance, is_users=True) if parts else None
