"""Moves the stock along the curve's axis as the sandbox's slider does, with the inputs that follow it."""

import math
from collections.abc import Collection, Sequence

from numpy.typing import ArrayLike

from pafdash.advice.scenario import Scenario
from pafdash.policy.evaluation import Evaluation
from pafdash.rules.presentation import Link


def active_links(scenario: Scenario, held: Collection[str] = ()) -> list[Link]:
    """A follower follows while it is where its link puts it, unless the user holds it still."""
    active: list[Link] = []
    for link in scenario.rule.presentation.links:
        value = scenario.values[link.follower]
        linked = scenario.evaluate(link.value)
        in_place = value == linked or (math.isnan(value) and math.isnan(linked))
        if in_place and link.follower not in held and link.needs in (None, *(other.follower for other in active)):
            active.append(link)
    return active


def along_axis(scenario: Scenario, levels: ArrayLike, links: Sequence[Link]) -> Evaluation:
    assert scenario.rule.presentation.curve
    moved = {scenario.rule.presentation.curve.moved_input.name: levels}
    leader = scenario.moving(moved)
    return scenario.moving({**moved, **{link.follower: leader.array(link.value) for link in links}})
