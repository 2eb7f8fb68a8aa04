"""Plans side by side, and risk by catch."""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.messages import InputError, Message, Wording
from pafdash.rules.inputs import round_step
from pafdash.simulation.outlook import Outlook, OutlookYear, Projection
from pafdash.simulation.plans import NO_FISHING, THE_RULE, Plan, held_catch

_CATCH_STEPS = 20


@dataclass(frozen=True)
class Difference:
    """One plan less another, in tonnes of mean catch. Multiply by a price, or by a harvester's share."""

    by_year_t: tuple[float, ...]
    biomass_t: float  # between the medians after the last fishery

    @property
    def cost_t(self) -> float:
        """Given up, in the years when the plan takes less."""
        return sum(-tonnes for tonnes in self.by_year_t if tonnes < 0)

    @property
    def gain_t(self) -> float:
        return sum(tonnes for tonnes in self.by_year_t if tonnes > 0)


def difference(projection: Projection, baseline: Projection) -> Difference:
    pairs = zip(projection.years, baseline.years, strict=True)
    return Difference(
        tuple(own.catch_t - other.catch_t for own, other in pairs),
        projection.years[-1].biomass_t - baseline.years[-1].biomass_t,
    )


def rule_tac_t(outlook: Outlook) -> float:
    """For the first fishery, or missing."""
    quota = outlook.scenario.rule.quota
    return outlook.scenario.evaluate(quota.tac_t) if quota else math.nan


def standard_plans(outlook: Outlook) -> dict[Plan, Wording]:
    """The rule, last year's TAC held and no fishing, with their names: those of them that the outlook can answer."""
    scenario = outlook.scenario
    quota = scenario.rule.quota
    named: list[tuple[Plan, Wording]] = [(THE_RULE, Message("The rule"))]
    if outlook.model.catches_t and not math.isnan(rule_tac_t(outlook)):
        named.append((held_catch(_shortened(rule_tac_t(outlook))), Message("The rule’s TAC, held")))
    if quota and (previous_t := scenario.evaluate(quota.previous_t)) > 0:
        landings = scenario.evaluate.holds(quota.previous_is_landings)
        name = Message("Last year’s landings, held") if landings else Message("Last year’s TAC, held")
        named.append((held_catch(previous_t), name))
    named.append((NO_FISHING, Message("No fishing")))
    found: dict[Plan, Wording] = {}
    for plan, label in named:
        if can_answer(outlook, plan):
            found.setdefault(plan, label)
    return found or {(plan := held_catch(outlook.model.catches_t[0])): plan.words}


def _shortened(tonnes: float) -> float:
    return round(tonnes) if tonnes >= 100 else round(tonnes, 3)


def can_answer(outlook: Outlook, plan: Plan) -> bool:
    try:
        outlook.project(plan)
    except InputError:
        return False
    return True


def catch_grid(outlook: Outlook) -> list[float]:
    """A supplied table's own catches. Otherwise round ones from zero to twice the rule's, or a share of the stock."""
    if outlook.model.catches_t:
        return list(outlook.model.catches_t)
    quota = outlook.scenario.rule.quota
    previous_t = outlook.scenario.evaluate(quota.previous_t) if quota else math.nan
    survey_t = outlook.basis.survey_t
    wanted_t = float(np.nanmax([2 * rule_tac_t(outlook), 1.2 * previous_t, 0.3 * survey_t]))
    most_t = min(wanted_t, survey_t) or 1
    step_t = round_step(most_t / _CATCH_STEPS)
    return [round(step * step_t, 9) for step in range(math.ceil(most_t / step_t) + 1)]


def _risk_catches(outlook: Outlook) -> list[float]:
    """`catch_grid`, with round catches between a supplied table's, since risk is no straight line between them."""
    catches_t = catch_grid(outlook)
    if not outlook.model.catches_t or len(catches_t) == 1:
        return catches_t
    step_t = round_step((catches_t[-1] - catches_t[0]) / _CATCH_STEPS)
    steps = range(math.floor(catches_t[0] / step_t), math.ceil(catches_t[-1] / step_t))
    rounded_t = (round(step * step_t, 9) for step in steps)
    return sorted({*catches_t, *(catch_t for catch_t in rounded_t if catches_t[0] < catch_t < catches_t[-1])})


def risk_by_catch(outlook: Outlook, years: int = 1, held_years: int | None = None) -> dict[float, list[OutlookYear]]:
    """For a range of catches, each held for `held_years` before the rule applies, or else for all the years."""
    catches_t = _risk_catches(outlook)
    return {catch_t: list(outlook.summaries(held_catch(catch_t, held_years), years)) for catch_t in catches_t}


def if_survival_returns(outlook: Outlook) -> Outlook | None:
    """The outlook with implied recruits, which take in the record's average survival. None if that is no other one."""
    surveyed = any(year <= outlook.scenario.year for year in outlook.basis.record.residuals)
    if "survival" not in outlook.used or outlook.settings.choice("survival") == "average" or not surveyed:
        return None
    try:
        return outlook.choosing("survival", "average")
    except InputError:
        return None
