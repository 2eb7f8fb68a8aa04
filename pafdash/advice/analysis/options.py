"""The TACs that a committee might weigh, each with its consequences."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pafdash.advice.scenario import Scenario
from pafdash.messages import Format, Message, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.rules.rule import PROPOSAL, Quota

# What an option from the floor may be.
TAC_LIMITS = (0, 1e7)  # tonnes
EFFORT_LIMITS = (-100, 300)  # percent
EFFORT_CHANGE = Format(1, percent=True, signed=True, trim=True)


@dataclass(frozen=True)
class Option:
    label: Wording
    tac_t: float
    removal_rate: float
    change: float  # from last year's TAC, as a fraction of it
    over_reference: bool | None  # unknown where the comparable rate is
    evaluate: Evaluation  # gives the quota's columns at this TAC
    from_floor: bool = False


def last_tac_t(scenario: Scenario) -> float:
    """What a TAC that is typed as a change, such as -15%, is taken from. Missing where the rule sets none."""
    quota = scenario.rule.quota
    return scenario.evaluate(quota.previous_t) if quota else math.nan


def option_of(scenario: Scenario, quota: Quota, label: Wording, tac_t: float, from_floor: bool = False) -> Option:
    evaluate = scenario.moving({PROPOSAL: tac_t})
    biomass_t = evaluate(quota.biomass_t)
    previous_t = evaluate(quota.previous_t)
    comparable = quota.reference_rate and quota.reference_rate.quantity
    reference = scenario.stock.manifest.status.removal_reference
    rate = evaluate(comparable.value) if comparable else math.nan
    return Option(
        label=label,
        tac_t=tac_t,
        removal_rate=tac_t / biomass_t if biomass_t > 0 else math.nan,
        change=tac_t / previous_t - 1 if previous_t > 0 else math.nan,
        # A TAC of exactly the reference rate times the biomass can divide back a hair above it.
        over_reference=None if reference is None or math.isnan(rate) else rate > reference * (1 + 1e-12),
        evaluate=evaluate,
        from_floor=from_floor,
    )


def options_for(scenario: Scenario, quota: Quota, floor_tacs_t: Sequence[float] = ()) -> list[Option]:
    tac_t = scenario.evaluate(quota.tac_t)
    previous_t = scenario.evaluate(quota.previous_t)
    standard = [(Message("The rule"), tac_t)]
    if math.isnan(tac_t):
        standard = [
            (Message("The rule, at least"), scenario.evaluate(quota.least_t)),
            (Message("The rule, at most"), scenario.evaluate(quota.most_t)),
        ]
    standard += [
        (
            Message("Last year’s landings")
            if scenario.evaluate.holds(quota.previous_is_landings)
            else Message("Last year’s TAC"),
            previous_t,
        ),
        (Message("Last year’s plus 10%"), previous_t * 1.1),
        (Message("Last year’s less 10%"), previous_t * 0.9),
        (Message("No fishing"), 0.0),
    ]
    return [
        *(option_of(scenario, quota, label, tonnes) for label, tonnes in standard if not math.isnan(tonnes)),
        *(option_of(scenario, quota, Message("From the floor"), tonnes, from_floor=True) for tonnes in floor_tacs_t),
    ]
