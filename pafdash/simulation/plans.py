"""A plan: what each fishery takes. `18503_rule`, `0` and `16000_20%_rule` are plans, whose last item repeats."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from pafdash.messages import ROUND_RATE, TONNES, InputError, Message, Wording, excerpt
from pafdash.policy.expression import Expr, variable, where
from pafdash.rules.inputs import Input, read_bounded
from pafdash.simulation.loop import SURVEY_T
from pafdash.tables.numbers import plain_number

MOST_PLANS = 8
MOST_YEARS = 50
MOST_TONNES = 1e9
RULE_ITEM = "rule"
_TONNES = Input("plan", "", None, TONNES, maximum=MOST_TONNES)


@dataclass(frozen=True)
class PlanItem:
    kind: Literal["tonnes", "rate", "rule"]
    amount: float = 0  # a rate is a share of the latest survey

    @property
    def inputs(self) -> dict[str, float]:
        """What `planned_tac` reads in a year with this item."""
        return {
            "plan:rule": float(self.kind == "rule"),
            "plan:rate": self.amount if self.kind == "rate" else 0,
            "plan:tonnes": self.amount if self.kind == "tonnes" else 0,
            "plan:by_rate": float(self.kind == "rate"),
        }

    @property
    def words(self) -> Wording:
        if self.kind == "rate":
            return Message("{rate} of the survey", rate=ROUND_RATE(self.amount))
        if self.kind == "rule":
            return Message("the rule")
        return TONNES(self.amount) if self.amount else Message("no fishing")


@dataclass(frozen=True)
class Plan:
    text: str
    items: tuple[PlanItem, ...]

    def item(self, position: int) -> PlanItem:
        """Of the first fishery at position 0."""
        return self.items[min(position, len(self.items) - 1)]

    @property
    def uses_rule(self) -> bool:
        return any(item.kind == "rule" for item in self.items)

    @property
    def words(self) -> Wording:
        """Such as “16,000 t for 3 years, then the rule”."""
        *earlier, (last, _count) = _spells(self.items)
        words = last.words if earlier or last.kind == "rule" else Message("{catch} each year", catch=last.words)
        for item, count in reversed(earlier):
            if count == 1:
                words = Message("{catch} for a year, then {later}", catch=item.words, later=words)
            else:
                words = Message("{catch} for {count} years, then {later}", catch=item.words, count=count, later=words)
        return last.words if not earlier and not last.amount else words


def _spells(items: tuple[PlanItem, ...]) -> list[tuple[PlanItem, int]]:
    return [(item, len(list(same))) for item, same in groupby(items)]


def planned_tac(rule_t: Expr) -> Expr:
    own_t = where(variable("plan:by_rate"), variable("plan:rate") * SURVEY_T, variable("plan:tonnes"))
    return where(variable("plan:rule"), rule_t, own_t)


def read_plan(text: str) -> Plan:
    """Raises `InputError`, naming the plan and the item, for one that cannot be read."""
    parts = text.strip().split("_", MOST_YEARS)
    if len(parts) > MOST_YEARS:
        raise plan_error(text, Message("The series is longer than the limit of {count} years.", count=MOST_YEARS))
    return Plan(text.strip(), tuple(_read_item(text, part.strip()) for part in parts))


def _read_item(plan: str, text: str) -> PlanItem:
    if text.lower() == RULE_ITEM:
        return PlanItem("rule")
    try:
        if text.endswith("%"):
            return PlanItem("rate", read_bounded("plan", text, 0, 1, percent=True))
        return PlanItem("tonnes", _TONNES.read(text))
    except InputError:
        problem = Message(
            "“{text}” is not tonnes without separators, “rule”, or a rate from 0% to 100%. Write a plan like "
            "16000_20%_rule.",
            text=excerpt(text),
        )
        raise plan_error(plan, problem) from None


def plan_error(text: str, problem: Wording) -> InputError:
    return InputError(Message("The plan “{plan}”: {problem}", plan=excerpt(text), problem=problem))


def held_catch(catch_t: float, years: int | None = None) -> Plan:
    """This catch for so many years and then the rule, or for every year."""
    item = PlanItem("tonnes", catch_t)
    if years is None:
        return Plan(plain_number(catch_t), (item,))
    return Plan("_".join([*[plain_number(catch_t)] * years, RULE_ITEM]), (*[item] * years, PlanItem("rule")))


THE_RULE = read_plan(RULE_ITEM)
NO_FISHING = held_catch(0)
