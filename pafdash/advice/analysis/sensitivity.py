"""Which inputs matter most at this scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pafdash.advice.analysis.following import along_axis
from pafdash.advice.scenario import Scenario
from pafdash.rules.inputs import SETTINGS, Input
from pafdash.rules.presentation import Link


@dataclass(frozen=True)
class Swing:
    """The answer with one input at the lowest and the highest value on its record."""

    input: Input
    at_lowest: float
    at_highest: float

    @property
    def size(self) -> float:
        return abs(self.at_highest - self.at_lowest)


def swings(scenario: Scenario, links: Sequence[Link]) -> list[Swing]:
    """Largest first. The curve's axis takes its followers with it, as its slider does."""
    rule = scenario.rule
    found = []
    for entry in rule.settable.values():
        if entry.record and entry.section != SETTINGS:
            on_axis = rule.presentation.curve and entry.name == rule.presentation.curve.moved_input.name
            moved = (
                along_axis(scenario, entry.record, links) if on_axis else scenario.moving({entry.name: entry.record})
            )
            answers = np.broadcast_to(moved.array(rule.answer.value), 2)
            if np.isfinite(answers).all():
                found.append(Swing(entry, *answers.tolist()))
    return sorted(found, key=lambda swing: -swing.size)
