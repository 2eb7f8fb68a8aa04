"""What follows from a TAC, whatever rule set it: the areas' quotas, and what is left in the water."""

from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.messages import Message
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.expression import MISSING, NEVER, Expr, maximum, minimum, substitute, surely, where
from pafdash.rules.frameworks.harvest_curve.areas import Sharing, share_out
from pafdash.rules.frameworks.harvest_curve.risks import Risks, risks_of
from pafdash.rules.frameworks.harvest_curve.settings import CurveSettings
from pafdash.rules.inputs import Input, Note
from pafdash.rules.intervals import Estimate
from pafdash.rules.quota import LimitedTac
from pafdash.rules.rule import Consequence, Quota, Step


@dataclass(frozen=True, eq=False)
class Allocation:
    limited: LimitedTac
    sharing: Sharing
    risks: Risks | None

    @cached_property
    def tac_t(self) -> Expr:
        """After any area has chosen a lower rate."""
        return self.limited.tac_t - self.sharing.forgone_t if self.sharing.areas else self.limited.tac_t

    @cached_property
    def removal_rate(self) -> Expr:
        return where(self._lowered, self.tac_t / self.limited.biomass.value, self.limited.removal_rate)

    @cached_property
    def _lowered(self) -> Expr:
        return surely(self.sharing.forgone_t > 0) if self.sharing.areas else NEVER

    @property
    def inputs(self) -> tuple[Input, ...]:
        return (*(self.risks.inputs if self.risks else ()), *self.sharing.inputs)

    @property
    def columns(self) -> tuple[Consequence, ...]:
        return self.risks.columns() if self.risks else ()

    @cached_property
    def values(self) -> dict[str, Expr]:
        left = self.risks.values(self.tac_t) if self.risks else {}
        return left | {f"quota_t.{area.id}": area.quota_t for area in self.sharing.areas}

    @property
    def ranges(self) -> tuple[Note, ...]:
        """The TAC's risks, in words."""
        return self.risks.notes(self.values["limit_risk"], self.values["upper_risk"]) if self.risks else ()

    @property
    def warnings(self) -> tuple[Note, ...]:
        return (*self.sharing.warnings, *(self.risks.warnings(self.values["upper_risk"]) if self.risks else ()))

    def steps(self) -> tuple[Step, ...]:
        """From the rule's TAC to the final one."""
        unlimited, *limits, last = self.limited.steps()
        tonnes = self.limited.tonnes
        return (
            replace(unlimited, when=unlimited.when | self._lowered),
            *limits,
            Step(
                "area_rates", Message("Areas’ own lower rates"), tonnes(-self.sharing.forgone_t), "add", self._lowered
            ),
            replace(last, quantity=tonnes(self.tac_t)),
        )

    def sentence(self) -> tuple[Note, ...]:
        forgone = self.limited.tonnes(self.sharing.forgone_t)
        lowered = Message("Areas that chose a lower rate leave {tonnes} of that in the water.", tonnes=forgone)
        return (*self.limited.sentence(), Note(lowered, self._lowered))

    def quota(
        self,
        survey: Estimate | None,
        previous: Input,
        from_landings: Expr,
        reference_rate: Consequence | None,
        columns: tuple[Consequence, ...],
    ) -> Quota:
        """The TAC's range applies the whole rule at each end of the survey's interval."""
        ends = (survey.uncertain.lower, survey.uncertain.upper) if survey else ()
        at_ends = [substitute(self.tac_t, {survey.value: maximum(end, 0)}) for end in ends if survey] or [MISSING]
        return Quota(
            tac_t=self.tac_t,
            biomass_t=self.limited.biomass.value,
            least_t=self.tac_t,
            most_t=self.tac_t,
            lower_t=minimum(*at_ends, self.tac_t),
            upper_t=maximum(*at_ends, self.tac_t),
            previous_t=previous.value,
            previous_is_landings=from_landings,
            reference_rate=reference_rate,
            columns=columns,
            areas=self.sharing.areas,
        )


def allocate(
    stock: Stock, unit: Unit, settings: CurveSettings, tac: LimitedTac, biomass: Estimate | None
) -> Allocation:
    """`biomass` is this year's estimate of the stock's own series."""
    risks = risks_of(stock, unit, settings.projection, biomass) if settings.projection and biomass else None
    return Allocation(tac, share_out(unit, settings.areas, tac.tac_t, tac.removal_rate), risks)
