"""Which of a scenario's inputs are still demo values, once the user has typed over some."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from pafdash.advice.scenario import Scenario, observed_code
from pafdash.messages import Message
from pafdash.policy.expression import NEVER, Expr, constant, maximum
from pafdash.provenance import PROVENANCES
from pafdash.rules.inputs import Input, Note
from pafdash.rules.rule import Rule

STILL_DEMO = Message("Still demo values")


@dataclass(frozen=True, eq=False)
class DemoValues:
    """The inputs that start from simulated figures, each with the condition that it still holds one."""

    still: dict[Input, Expr]

    @cached_property
    def are_mixed(self) -> Expr:
        """Whether the user's own figures stand beside demo values, so that the advice could pass for theirs."""
        typed = maximum(NEVER, *(entry.moved for entry in self.still))
        return typed & maximum(NEVER, *self.still.values())

    def each(self) -> list[Note]:
        """A sentence for each input."""
        return [
            Note(Message("{name}: still a demo value.", name=entry.label), self.are_mixed & still)
            for entry, still in self.still.items()
        ]

    def in_one_sentence(self) -> list[Note]:
        """The pieces of `demo_warning`, for a page on which they come and go."""
        pieces = [Note(Message("{name}: {value}", name=STILL_DEMO, value=""), self.are_mixed)] if self.still else []
        conditions = list(self.still.values())
        for place, (entry, still) in enumerate(self.still.items(), 1):
            named = self.are_mixed & still
            more_follow = maximum(NEVER, *conditions[place:])
            pieces.append(Note(Message("{name},", name=entry.label), named & more_follow))
            pieces.append(Note(Message("{name}.", name=entry.label), named & ~more_follow))
        return pieces


@lru_cache(maxsize=64)
def demo_values(rule: Rule, year: int) -> DemoValues:
    simulated = PROVENANCES.index("simulated")
    return DemoValues(
        {
            entry: ~entry.moved & constant(observed_code(entry, year)).equals(simulated)
            for entry in rule.settable.values()
            if entry.is_simulated
        }
    )


def demo_inputs(scenario: Scenario) -> list[Input]:
    """Those that still hold a demo value, whether or not any other has been typed over."""
    found = demo_values(scenario.rule, scenario.year)
    return [entry for entry, still in found.still.items() if scenario.evaluate.holds(still)]


def demo_warning(scenario: Scenario) -> list[Message]:
    """Empty unless demo values and the user's own are mixed."""
    names = tuple(entry.label for entry in demo_inputs(scenario))
    if not names or not scenario.evaluate.holds(demo_values(scenario.rule, scenario.year).are_mixed):
        return []
    return [Message("{name}.", name=Message("{name}: {value}", name=STILL_DEMO, value=names))]
