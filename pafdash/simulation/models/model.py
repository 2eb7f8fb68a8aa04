"""What a model starts from, and what it gives the loop."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pafdash.advice.scenario import Scenario
from pafdash.messages import WHOLE_PERCENT, InputError, Message, Wording
from pafdash.packs.outlook import DEFAULT_TIMING, ModelName, OutlookEntry
from pafdash.packs.pack import stored_outlook
from pafdash.packs.stock import Series
from pafdash.policy.carry_over import Lognormal
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import Expr, constant
from pafdash.policy.zones import ReferencePoints
from pafdash.provenance import Provenance
from pafdash.rules.frameworks.harvest_curve import survey
from pafdash.rules.frameworks.harvest_curve.record import StockRecord, record_of, survey_cv
from pafdash.rules.frameworks.harvest_curve.settings import read_settings
from pafdash.simulation.loop import NEXT_T, Outputs
from pafdash.simulation.rule_stage import BIAS, series_key
from pafdash.simulation.settings import OutlookSettings

ASSUMED_CV = 0.2


class NoModelError(InputError):
    """The stock cannot be projected. The message says what would let it be."""


@dataclass(frozen=True, eq=False)
class Basis:
    """The stock as of the scenario's survey, with whatever the user has moved."""

    scenario: Scenario
    settings: OutlookSettings

    @cached_property
    def stored(self) -> OutlookEntry:
        return stored_outlook(self.scenario.stock, self.scenario.unit)

    def saved(self, part: str) -> bool:
        """Whether a user has saved this part of `stored` over the pack's."""
        packed = self.scenario.stock.unchanged
        if packed is None:
            return False
        original = stored_outlook(packed, packed.units[self.scenario.unit.id])
        default = DEFAULT_TIMING if part == "timing" else None
        return bool((getattr(self.stored, part) or default) != (getattr(original, part) or default))

    @cached_property
    def record(self) -> StockRecord:
        stock = self.scenario.stock
        unit = self.scenario.unit
        has_loss = stock.manifest.framework in ("harvest-curve", "formulas")
        return record_of(stock, unit, read_settings(stock, unit).projection if has_loss else None)

    @property
    def judged(self) -> Series:
        return self.scenario.unit.series[self.scenario.stock.manifest.status.indicators[0]]

    @property
    def series(self) -> Series:
        """The one that is fished and projected."""
        return self.record.biomass

    def value_of(self, series: Series) -> float:
        """In the scenario, after any cut for survey bias."""
        scenario = self.scenario
        inputs = [entry for entry in scenario.rule.settable.values() if series_key(scenario, entry) == series.id]
        entry = next((entry for entry in inputs if not entry.lag and not entry.fixed_year), None)
        if entry is None:
            return series.at(scenario.year)
        bias = scenario.rule.settable.get(BIAS) if series is self.judged else None
        return scenario.evaluate(survey.adjusted(entry, bias) if bias else entry.value)

    @cached_property
    def survey_t(self) -> float:
        survey_t = self.value_of(self.series)
        judged_is_part = self.judged is not self.series
        if math.isnan(survey_t) or (judged_is_part and not survey_t * self.value_of(self.judged) > 0):
            raise InputError(Message("This needs a survey biomass above zero."))
        return survey_t

    @cached_property
    def points(self) -> ReferencePoints:
        """On the scale of `series`. A status indicator that is a part of it is taken to keep its share."""
        points = self.judged.reference_points
        assert points  # the pack's schema has checked
        if self.judged is self.series:
            return points
        scale = self.survey_t / self.value_of(self.judged)
        return ReferencePoints(points.limit * scale, points.upper and points.upper * scale)

    @cached_property
    def _recorded_cvs(self) -> dict[int, float]:
        cvs = {year: survey_cv(found) for year, found in self.series.observations.items() if year <= self.scenario.year}
        return {year: cv for year, cv in cvs.items() if cv is not None}

    @property
    def own_cv(self) -> float:
        """The survey's, by the sandbox or the record. Without one, the latest on record stands in."""
        latest = self._recorded_cvs[max(self._recorded_cvs)] if self._recorded_cvs else ASSUMED_CV
        return self.scenario.changes.get(f"{self.series.id}_cv", latest)

    @property
    def cv(self) -> float:
        return self.settings.get("biomass_cv", self.own_cv)

    @property
    def cv_warnings(self) -> tuple[Wording, ...]:
        given = "biomass_cv" in self.settings or f"{self.series.id}_cv" in self.scenario.changes
        if given or self.scenario.year in self._recorded_cvs:
            return ()
        return (
            Message(
                "This survey has no interval, so its typical error (CV) is assumed to be {cv}.",
                cv=WHOLE_PERCENT(self.cv),
            ),
        )

    @property
    def biomass(self) -> Lognormal:
        """The true stock, whose mean is the survey."""
        return Lognormal(constant(self.survey_t), constant(log_sd(self.cv)))

    @property
    def observation_error(self) -> float:
        return self.settings.get("observation_error", log_sd(self.own_cv))

    @property
    def target_t(self) -> float:
        return self.settings.get("target", self.points.limit)


def log_sd(cv: float) -> float:
    return math.sqrt(math.log1p(cv**2))


@dataclass(frozen=True, eq=False)
class Model:
    """The stages `implement` and `project` of the loop, with where they start and what they rest on."""

    name: ModelName
    start: Outputs  # sets `biomass_t`
    implement: Outputs
    project: Outputs
    points: ReferencePoints
    used: Mapping[str, float]  # the value of each setting that it reads
    assumptions: tuple[Wording, ...]
    provenances: tuple[Provenance, ...]  # of the figures behind it, besides the scenario's
    warnings: tuple[Wording, ...] = ()
    shifts: Mapping[str, str] = field(default_factory=dict)
    given: Mapping[str, Array] = field(default_factory=dict)  # by draw, and repeated if there are more draws
    yearly: Sequence[Mapping[str, Array | float]] = ()  # where a table gives each year, and there are no others
    # Summaries that need no draws, by their names in `Outlook`, from `tac_t` and the year's own figures. They are
    # missing in a year for which the draws must say.
    exact: Outputs = field(default_factory=dict)
    limited_t: Expr = NEXT_T  # what the LRP is judged on
    limit_t: Expr | None = None  # where the LRP differs from draw to draw
    present_t: Expr | None = None  # what the LRP is judged on today, from the start, where that is not the biomass
    left: Mapping[str, str] = field(default_factory=dict)  # see `rule_stage`
    catches_t: tuple[float, ...] = ()  # where it answers only constant catches, from the first of these to the last
    draws: int | None = None  # where it has its own
    foreseen_years: int | None = None  # after which recruits are drawn from the record, if the model has recruits


def target_is_limit(basis: Basis, points: ReferencePoints) -> bool:
    """Such a target is judged as the LRP is."""
    return basis.settings.get("target", points.limit) == points.limit
