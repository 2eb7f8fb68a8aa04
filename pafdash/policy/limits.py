"""Limits that a committee may put on any rule's TAC."""

from dataclasses import dataclass

from pafdash.policy.expression import Expr, known, maximum, minimum, or_else, surely, where


@dataclass(frozen=True)
class Limits:
    """A cap on yearly change and a ceiling. Either is off while its value is missing."""

    previous_tac_t: Expr
    max_change: Expr
    max_tac_t: Expr

    def capped(self, tac_t: Expr, biomass_t: Expr) -> Expr:
        """Hold the TAC near last year's, except in a closure and the year after one."""
        applies = known(self.max_change) & surely(self.previous_tac_t > 0) & surely(tac_t > 0)
        lowest_t = self.previous_tac_t * (1 - self.max_change)
        floor = minimum(lowest_t, or_else(biomass_t, lowest_t))  # never more than there is
        return where(applies, minimum(maximum(tac_t, floor), self.previous_tac_t * (1 + self.max_change)), tac_t)

    def apply(self, tac_t: Expr, biomass_t: Expr) -> Expr:
        """The ceiling comes last, so it wins over the cap."""
        capped = self.capped(tac_t, biomass_t)
        return where(known(self.max_tac_t), minimum(capped, self.max_tac_t), capped)
