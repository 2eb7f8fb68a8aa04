"""What lets the page follow a plan: one graph, which is read once for each plan that is on show."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.locale import Translator
from pafdash.messages import Quantity, Term, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.rules.inputs import OBSERVED
from pafdash.simulation.comparing import can_answer
from pafdash.simulation.formulas import PlanFigures
from pafdash.simulation.holding import Holding, holding_of
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import Plan
from pafdash.simulation.rebuilding import is_at_target
from pafdash.views.markup import Content, Native
from pafdash.views.pages.outlook.money import starting_values
from pafdash.views.writer import FixedWriter, LiveWriter

OWN = "own"
BASE = "base"


class PlanWords(Term):
    """A plan in words, which the script rewrites. Its `meaning` is `OWN` or `BASE`."""


class PlanWriter(LiveWriter):
    def __init__(self, translator: Translator) -> None:
        super().__init__(translator, Evaluation({}))

    def _part(self, part: str | Quantity | Term, bold: bool) -> Content:
        if isinstance(part, PlanWords):
            return Native("strong" if bold else "span", self.translator.text(part.word), data_words=part.meaning)
        return super()._part(part, bold)


@dataclass(frozen=True)
class Shown:
    """A plan beside the one that it is weighed against, with a writer that reads their figures."""

    write: LiveWriter
    own: PlanFigures
    base: PlanFigures
    words: Wording
    base_words: Wording

    @property
    def outlook(self) -> Outlook:
        return self.own.outlook


@dataclass(frozen=True)
class Board:
    """An outlook on a page."""

    write: PlanWriter  # holds the page's graph
    outlook: Outlook
    plans: tuple[Plan, ...] = ()  # the reader's. The first is the one that the slider moves

    @property
    def translator(self) -> Translator:
        return self.write.translator

    @cached_property
    def holding(self) -> Holding:
        return holding_of(self.outlook)

    @property
    def lead(self) -> Plan:
        return self.plans[0] if self.plans else self.holding.plan

    @property
    def base(self) -> Plan:
        """What the lead plan is weighed against."""
        base = self.holding.baseline(self.lead)
        return base if can_answer(self.outlook, base) else self.holding.plan

    @cached_property
    def rebuilds(self) -> bool:
        return not is_at_target(self.outlook)

    def under(self, outlook: Outlook) -> "Board":
        """Other assumptions, on the same page."""
        return replace(self, outlook=outlook)

    @cached_property
    def _figures(self) -> tuple[PlanFigures, PlanFigures]:
        return PlanFigures(self.outlook, OWN), PlanFigures(self.outlook, BASE)

    def live(
        self, plan: Plan, base: Plan, to_the_end: bool = False, inputs: Mapping[str, float] | None = None
    ) -> Shown:
        """`to_the_end` runs every year that can be projected, which rebuilding needs."""
        write = copy(self.write)
        write.evaluate = write.unmoved = Evaluation({**self._values(plan, base, to_the_end), **(inputs or {})})
        write.translator = self.translator.evaluating(write.evaluate)
        return Shown(write, *self._figures, PlanWords(plan.words, OWN), PlanWords(base.words, BASE))

    def fixed(self, plan: Plan, base: Plan) -> Shown:
        """For a slide or a file, where nothing moves."""
        write = FixedWriter(self.translator, Evaluation(self._values(plan, base, to_the_end=False)))
        return Shown(write, *self._figures, plan.words, base.words)

    def _values(self, plan: Plan, base: Plan, to_the_end: bool) -> dict[str, float]:
        outlook = self.outlook
        own, other = self._figures
        values = {mark + name: value for name, value in starting_values(outlook).items() for mark in ("", OBSERVED)}
        if to_the_end:
            values |= own.values(list(outlook.summaries(plan, outlook.most_years, with_biomass=False)))
        return values | own.values(outlook.project(plan).years) | other.values(outlook.project(base).years)
