"""One catch, held for some years before the rule applies: the plans that a slider makes."""

import math
from dataclasses import dataclass

from pafdash.simulation.comparing import can_answer, catch_grid, rule_tac_t
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import RULE_ITEM, THE_RULE, Plan, PlanItem, held_catch
from pafdash.tables.numbers import plain_number

USUAL_YEARS = 3


@dataclass(frozen=True)
class Holding:
    start_t: float  # the rule's TAC, or else last year's, as far as the model can answer it
    catches_t: tuple[float, ...]
    has_rule: bool  # without one, a catch is held for every year

    @property
    def years(self) -> int | None:
        return USUAL_YEARS if self.has_rule else None

    @property
    def plan(self) -> Plan:
        return held_catch(self.start_t, self.years)

    def baseline(self, plan: Plan) -> Plan:
        """What a plan is weighed against: the starting catch held as long, or else the rule."""
        *earlier, last = plan.items
        if last.kind == "tonnes" and set(earlier) <= {last}:
            return held_catch(self.start_t)
        if last.kind == "rule" and len(set(earlier)) == 1 and earlier[0].kind == "tonnes":
            return held_catch(self.start_t, len(earlier))
        return THE_RULE if self.has_rule else self.plan


def holding_of(outlook: Outlook) -> Holding:
    scenario = outlook.scenario
    quota = scenario.rule.quota
    catches_t = tuple(catch_grid(outlook))
    known_t = (rule_tac_t(outlook), scenario.evaluate(quota.previous_t) if quota else math.nan, catches_t[0])
    start_t = next(tonnes for tonnes in known_t if not math.isnan(tonnes))
    start_t = round(start_t, 0 if start_t >= 100 else 3)
    if outlook.model.catches_t:
        start_t = min(max(start_t, catches_t[0]), catches_t[-1])
    has_rule = can_answer(outlook, THE_RULE) and can_answer(outlook, held_catch(start_t, USUAL_YEARS))
    return Holding(start_t, catches_t, has_rule)


def plain_text(plan: Plan) -> str:
    """The plan with each number in its plainest spelling, which is the one that a page's script reads."""
    return "_".join(map(_plain_item, plan.items))


def _plain_item(item: PlanItem) -> str:
    if item.kind == "rate":
        return f"{plain_number(round(100 * item.amount, 12))}%"
    return RULE_ITEM if item.kind == "rule" else plain_number(item.amount)
