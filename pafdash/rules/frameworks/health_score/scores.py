"""The four scores, their sum, and its zone (sections 2.8 and 2.9 of the paper)."""

from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.messages import Format, Message, Wording
from pafdash.packs.stock import Unit
from pafdash.policy.expression import ALWAYS, MISSING, Expr, exp, known, linear, log, or_else, rounded, total, where
from pafdash.policy.uncertainty import Z_95, Uncertain
from pafdash.policy.zones import ABOVE_LIMIT, CAUTIOUS, CRITICAL, HEALTHY, ReferencePoints
from pafdash.rules.frameworks.health_score.settings import HEALTH, INDICATORS, HealthRuleEntry
from pafdash.rules.inputs import MAIN, SETTINGS, Input, Slider, hidden_input, series_input

SCORE = Format(2)
SHARE = Format(1, percent=True, trim=True)
SCORES: dict[str, Wording] = {
    "mortality_score": Message("Fishing mortality"),
    "size_score": Message("Size of egg-bearing females"),
    "recruitment_score": Message("Recruitment"),
    "cpue_score": Message("Catch rate"),
}
_FEWEST_FOR_A_RECORD = 3


@dataclass(frozen=True, eq=False)
class Scores:
    unit: Unit
    entry: HealthRuleEntry

    @cached_property
    def points(self) -> ReferencePoints:
        points = self.unit.series[HEALTH].reference_points
        assert points  # the pack's schema has checked
        return points

    @cached_property
    def indicators(self) -> dict[str, Input]:
        found = {
            name: series_input(self.unit.series[name], MAIN, optional=True, slider=Slider(0, 1)) for name in INDICATORS
        }
        found = {
            name: each if len(self.unit.series[name].values) >= _FEWEST_FOR_A_RECORD else replace(each, record=None)
            for name, each in found.items()
        }
        low, high = sizes = self.entry.sizes_mm
        margin = round((high - low) / 8)
        return found | {
            "fishing_mortality": replace(
                found["fishing_mortality"], format=SHARE, slider=Slider(0, 1, (self.entry.fmsy,))
            ),
            "ovigerous_size": replace(found["ovigerous_size"], slider=Slider(low - margin, high + margin, sizes)),
        }

    @cached_property
    def usr(self) -> Input:
        return Input(
            "usr",
            Message("Draft an upper reference (USR)"),
            MAIN,
            SCORE,
            maximum=len(SCORES),
            slider=Slider(self.points.limit, len(SCORES)),
            default=self.points.upper or float("nan"),
            optional=True,
            meaning=Message("The health score from which a region would count as healthy."),
        )

    @cached_property
    def given_error(self) -> Input:
        return Input(
            "health_score_sd",
            Message("Standard error of the health score"),
            SETTINGS,
            SCORE,
            minimum=0.001,
            maximum=2,
            slider=Slider(0.01, 0.6),
            optional=True,
            meaning=Message("It replaces the error that the four scores give, if they have one."),
        )

    @cached_property
    def errors(self) -> tuple[Input, ...]:
        return tuple(
            hidden_input(self.unit.series[f"{name}_sd"]) for name in SCORES if f"{name}_sd" in self.unit.series
        )

    @property
    def mortality(self) -> Expr:
        return self.indicators["fishing_mortality"].value

    def parts(self, mortality: Expr) -> dict[str, Expr]:
        _, size, recruitment, cpue = (entry.value for entry in self.indicators.values())
        low, high = self.entry.sizes_mm
        scored = (
            linear(mortality, [(self.entry.fmsy, 1), (1, 0)]),
            linear(size, [(low, 0), (high, 1)]),
            recruitment,
            cpue,
        )
        return dict(zip(SCORES, scored, strict=True))

    def health(self, mortality: Expr) -> Expr:
        """Missing if any score is. Rounded far down, so that scores which add to the LRP on paper land on it."""
        return rounded(total(self.parts(mortality).values()), 10)

    def zone(self, health: Expr) -> Expr:
        usr = self.usr.value
        above = where(known(usr), where(health >= usr, HEALTHY, CAUTIOUS), ABOVE_LIMIT)
        return where(health <= self.points.limit, CRITICAL, above)

    def uncertain(self, health: Expr) -> Uncertain:
        """Eq. 17, where all four errors are known."""
        variance = (
            total(each.value * each.value for each in self.errors) if len(self.errors) == len(SCORES) else MISSING
        )
        margin = Z_95 * or_else(self.given_error.value, exp(0.5 * log(variance)))
        return Uncertain(health, health - margin, health + margin, ALWAYS)
