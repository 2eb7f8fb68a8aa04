"""A plan's figures as expressions of the loop's yearly summaries, so that a page can follow a plan as it changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pafdash.policy.expression import MISSING, Expr, constant, known, maximum, total, variable, where
from pafdash.policy.zones import Zone
from pafdash.simulation.outlook import MEANS, QUANTILES, Outlook, OutlookYear

_LEAST_T = 1e-6  # a smaller difference between two catches is rounding


@dataclass(frozen=True)
class PlanFigures:
    """Of whichever plan is run under this name. Position 0 is the first fishery."""

    outlook: Outlook
    name: str

    def values(self, years: Sequence[OutlookYear]) -> dict[str, float]:
        """The inputs that these expressions read, named as `assets/outlook.js` names them."""
        return {
            f"{self.name}:{position}:{summary}": getattr(year, summary)
            for position, year in enumerate(years)
            for summary in (*MEANS, *QUANTILES)
        }

    def at(self, position: int, summary: str) -> Expr:
        """Missing in a year for which the rule gives no TAC in some draw."""
        answered = known(variable(f"{self.name}:{position}:catch_t"))
        return where(answered, variable(f"{self.name}:{position}:{summary}"), MISSING)

    def yearly(self, summary: str) -> list[Expr]:
        return [self.at(position, summary) for position in range(self.outlook.years)]

    def highest(self, summary: str) -> Expr:
        return maximum(*self.yearly(summary))

    @cached_property
    def total_catch_t(self) -> Expr:
        return total(self.yearly("catch_t"))

    def probability(self, position: int) -> dict[Zone, Expr]:
        critical = self.at(position, "critical")
        if self.outlook.model.points.upper is None:
            return {"critical": critical, "above_limit": 1 - critical}
        not_healthy = maximum(self.at(position, "upper_risk"), critical)
        return {"critical": critical, "cautious": not_healthy - critical, "healthy": 1 - not_healthy}

    def first_year(self, conditions: Sequence[Expr]) -> Expr:
        """The first fishery whose condition holds, or missing."""
        found = MISSING
        for year, condition in reversed(list(enumerate(conditions, self.outlook.first_year))):
            found = where(condition, year, found)
        return found

    def last_year(self, conditions: Sequence[Expr]) -> Expr:
        found = MISSING
        for year, condition in enumerate(conditions, self.outlook.first_year):
            found = where(condition, year, found)
        return found

    @cached_property
    def rebuilt_year(self) -> Expr:
        """The fishery from which the stock stays above the target. It is past the last year if there is none."""
        outlook = self.outlook
        found = constant(outlook.first_year)
        for position in range(outlook.most_years):
            reached = 1 - self.at(position, "below_target") >= outlook.used["target_chance"] - 1e-12
            found = where(reached, found, outlook.first_year + position + 1)
        return found


@dataclass(frozen=True)
class Excess:
    """What one plan catches beyond another, in the years when it catches more."""

    more: PlanFigures
    less: PlanFigures

    @cached_property
    def _by_year_t(self) -> list[Expr]:
        pairs = zip(self.more.yearly("catch_t"), self.less.yearly("catch_t"), strict=True)
        return [maximum(more_t - less_t, 0) for more_t, less_t in pairs]

    @cached_property
    def tonnes(self) -> Expr:
        return total(self._by_year_t)

    @cached_property
    def first_year(self) -> Expr:
        return self.more.first_year([tonnes > _LEAST_T for tonnes in self._by_year_t])

    @cached_property
    def last_year(self) -> Expr:
        return self.more.last_year([tonnes > _LEAST_T for tonnes in self._by_year_t])
