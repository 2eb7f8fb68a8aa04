"""How far other weightings of the indicators could move the answer."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pafdash.advice.scenario import Scenario
from pafdash.messages import Message

DRAWS = 2000
_SEED = 2015


@dataclass(frozen=True)
class Weighting:
    label: Message
    low: float
    high: float  # equal to `low` for a single weighting


def weightings(scenario: Scenario) -> list[Weighting]:
    """All but the first keep the scenario's total of points, and share it out differently."""
    groups = {
        group.weight: group for group in scenario.rule.presentation.groups.values() if group.weight and group.weights
    }
    members = [weight for group in groups.values() for weight in group.weights.values()]
    points = sum(scenario.values[name] for name in groups)

    def answers(weights: dict[str, ArrayLike]) -> np.ndarray:
        return np.atleast_1d(scenario.moving(weights).array(scenario.rule.answer.value))

    def single(label: Message, weights: dict[str, ArrayLike]) -> Weighting:
        return Weighting(label, answer := float(answers(weights)[0]), answer)

    # One column for each indicator: its group holds every point, and it holds all of its group's weight.
    alone: dict[str, ArrayLike] = {name: [float(name == other) for other in members] for name in members}
    alone |= {name: [points * (other in group.weights.values()) for other in members] for name, group in groups.items()}
    extremes = answers(alone)

    random = np.random.default_rng(_SEED)
    drawn: dict[str, ArrayLike] = {name: random.exponential(size=DRAWS) for name in members}  # uniform once normalised
    drawn |= dict(zip(groups, points * random.dirichlet(np.ones(len(groups)), DRAWS).T, strict=True))

    found = [
        single(Message("The paper’s weights"), {name: scenario.observed[name] for name in (*groups, *members)}),
        single(Message("Your weights"), {}),
        single(Message("Equal weights within each group"), dict.fromkeys(members, 1.0)),
        single(Message("Equal points for every group"), dict.fromkeys(groups, points / len(groups))),
        Weighting(Message("Nine in ten random weightings"), *np.percentile(answers(drawn), [5, 95]).tolist()),
        Weighting(Message("Any weighting at all"), float(np.fmin.reduce(extremes)), float(np.fmax.reduce(extremes))),
    ]
    return [weighting for weighting in found if not math.isnan(weighting.low)]
