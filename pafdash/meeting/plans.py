"""An outlook's plan as a record holds it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pafdash.advice.query import Query
from pafdash.advice.scenario import Scenario
from pafdash.meeting.record import PinnedPlan
from pafdash.meeting.results import in_both
from pafdash.messages import InputError, Message
from pafdash.policy.evaluation import Evaluation
from pafdash.simulation.asking import AskedOutlook, outlook_in
from pafdash.simulation.comparing import rule_tac_t
from pafdash.simulation.formulas import PlanFigures
from pafdash.simulation.holding import holding_of, plain_text
from pafdash.simulation.models.choosing import STANDING_WORDS
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import Plan
from pafdash.simulation.settings import MODEL_WORDS, PLAN, PREFIX
from pafdash.simulation.summary import changed_settings, key_figures, plan_sentence
from pafdash.simulation.wording import outlook_warnings


@dataclass(frozen=True)
class PutForward:
    plan: PinnedPlan
    tac_t: float | None  # of its first fishery, where the stock has a quota


def outlook_query(given: Mapping[str, str]) -> dict[str, str]:
    """The part of an address that is the outlook's."""
    return {name: text for name, text in given.items() if name.startswith(PREFIX)}


def put_forward(scenario: Scenario, query: Query) -> PutForward:
    """The first plan of an address, or else the one that the page opens with. Raises `InputError` if there is none."""
    asked, query = outlook_in(query, scenario)
    if query.problems:
        raise InputError(query.problems[0])
    if not isinstance(asked, AskedOutlook):
        raise InputError(Message("This stock is managed by effort, so its outlook takes no plan and no setting."))
    outlook = asked.outlook
    plan = asked.own_plans[0] if asked.own_plans else holding_of(outlook).plan
    projection = outlook.project(plan)
    figures = PlanFigures(outlook, PLAN)
    model = (MODEL_WORDS[outlook.model.name], STANDING_WORDS[outlook.standing], *changed_settings(outlook, False))
    named = [(Message("Plan"), plan.words), (Message("Model"), model), *key_figures(outlook, plan)]
    pinned = PinnedPlan(
        query=outlook_query(query.given) | {PREFIX + PLAN: plain_text(plan)},
        sentence=in_both(plan_sentence(figures, plan.words), Evaluation(figures.values(projection.years))),
        figures=tuple((in_both(name), in_both(value)) for name, value in named),
        warnings=tuple(in_both(words, scenario.evaluate) for words in outlook_warnings(outlook, [projection])),
        provenance=outlook.provenance,
    )
    tac_t = first_tac_t(outlook, plan)
    return PutForward(pinned, tac_t if scenario.rule.quota and math.isfinite(tac_t) else None)


def first_tac_t(outlook: Outlook, plan: Plan) -> float:
    item = plan.item(0)
    if item.kind == "rule":
        return rule_tac_t(outlook)
    return item.amount * outlook.basis.survey_t if item.kind == "rate" else item.amount
