"""Gathers a rule file's parameters and steps, under names that the stock leaves free."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

from pafdash.advice.catalogue import reserved_names, rule_of
from pafdash.editing.writing import both
from pafdash.messages import Message, Text
from pafdash.packs.rule_file import LONGEST_LABEL
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.formulas.binding import STOCK_NAMES
from pafdash.rules.formulas.build import OUTPUT_NAMES


@dataclass(frozen=True)
class Stage:
    """A step in a chain, which works on the result of the one before it."""

    name: str
    label: Message
    formula: Callable[[str], str]  # given the name of the step before


class RuleWriter:
    def __init__(self, stock: Stock, unit: Unit) -> None:
        self.parameters: dict[str, dict[str, Any]] = {}
        self.steps: dict[str, dict[str, Any]] = {}
        self._taken = {*unit.series, *STOCK_NAMES, *OUTPUT_NAMES, *reserved_names()}
        for rule_id in stock.manifest.coded_rules:
            self._taken.update(rule_of(stock, unit, rule_id).values)

    def parameter(self, wanted: str, value: float, label: Message, measure: Text | str | None, **bounds: float) -> str:
        """Add a number that a slider will move, and return its name."""
        name = self.free_name(wanted)
        self.parameters[name] = {"value": value, "label": _label(label), "measure": measure, **bounds}
        return name

    def step(self, wanted: str, formula: str, label: Message) -> str:
        """Add a step, and return its name."""
        name = self.free_name(wanted)
        self.steps[name] = {"formula": formula, "label": _label(label)}
        return name

    def chain(self, first: Stage, later: list[Stage], result: str) -> None:
        """Add the stages in order. The last is named `result`, whose label the engine supplies."""
        *earlier, last = first, *later
        before = ""
        for stage in earlier:
            before = self.step(stage.name, stage.formula(before), stage.label)
        self.steps[result] = {"formula": last.formula(before)}

    def free_name(self, wanted: str) -> str:
        """The name, with a number after it if it is taken. It is taken from then on."""
        numbered = (f"{wanted}_{number}" for number in count(2))
        name = next(each for each in numbered if each not in self._taken) if wanted in self._taken else wanted
        self._taken.add(name)
        return name


def _label(words: Message) -> dict[str, str]:
    return {language: text[:LONGEST_LABEL] for language, text in both(words).items()}
