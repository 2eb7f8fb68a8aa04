"""An outlook: a scenario, a model and settings, under which any plan can be projected on the same draws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pafdash.advice.scenario import Scenario
from pafdash.estimators.stages import State
from pafdash.messages import NUMBER, TONNES, InputError, Message
from pafdash.policy.compiled import Compiled, bound
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import MISSING, Expr, constant, exp, variable, where
from pafdash.policy.zones import Zone
from pafdash.provenance import Provenance, weakest
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.simulation.draws import Normals, normal
from pafdash.simulation.loop import CATCH_T, NEXT_T, SURVEY_T, TAC_T, Outputs, System
from pafdash.simulation.models.choosing import Standing, build_model, standing_of
from pafdash.simulation.models.model import Basis, Model, target_is_limit
from pafdash.simulation.plans import MOST_YEARS, Plan, plan_error, planned_tac
from pafdash.simulation.rule_stage import RuleStage, in_proportion, rule_stage
from pafdash.simulation.settings import MODEL_SETTINGS, OutlookSettings
from pafdash.tables.problems import about

POUNDS_A_TONNE = 1000 / 0.45359237
# A year's summaries: means over the draws of these names, and quantiles of `next_t`.
MEANS = ("catch_t", "cut", "limit_risk", "upper_risk", "critical", "below_target")
QUANTILES = {"biomass_t": 0.5, "biomass_t_lower": 0.05, "biomass_t_upper": 0.95}


@dataclass(frozen=True)
class OutlookYear:
    """One fishery, and the stock after it, recruits included."""

    year: int
    catch_t: float  # the mean
    cut: float  # the chance that the TAC is more than there is
    limit_risk: float
    upper_risk: float  # missing without a USR
    critical: float
    below_target: float
    biomass_t: float = math.nan  # the median
    biomass_t_lower: float = math.nan  # 5%
    biomass_t_upper: float = math.nan  # 95%

    @property
    def probability(self) -> dict[Zone, float]:
        if math.isnan(self.upper_risk):
            return {"critical": self.critical, "above_limit": 1 - self.critical}
        not_healthy = max(self.upper_risk, self.critical)
        return {"critical": self.critical, "cautious": not_healthy - self.critical, "healthy": 1 - not_healthy}


@dataclass(frozen=True)
class Projection:
    plan: Plan
    years: tuple[OutlookYear, ...]

    @property
    def total_catch_t(self) -> float:
        return sum(year.catch_t for year in self.years)


@dataclass(frozen=True, eq=False)
class Outlook:
    basis: Basis
    model: Model
    _projections: dict[Plan, Projection] = field(default_factory=dict)

    @property
    def scenario(self) -> Scenario:
        return self.basis.scenario

    @property
    def settings(self) -> OutlookSettings:
        return self.basis.settings

    @property
    def first_year(self) -> int:
        """Of the first fishery that a plan sets."""
        return self.scenario.year + 1

    @property
    def ours_from(self) -> int | None:
        """The first fishery after which the recruits are ours, drawn from the record, and no longer a forecast."""
        return None if self.model.foreseen_years is None else self.first_year + self.model.foreseen_years

    @property
    def most_years(self) -> int:
        return len(self.model.yearly) or MOST_YEARS

    @property
    def years(self) -> int:
        return min(int(self.settings.get("years")), self.most_years)

    @property
    def target_t(self) -> float:
        return self.settings.get("target", self.model.points.limit)

    @property
    def standing(self) -> Standing:
        return standing_of(self.basis, self.model)

    @property
    def provenance(self) -> Provenance:
        typed = any(name in self.settings for name in MODEL_SETTINGS if name in self.used)
        own: Provenance = "user" if typed or self.basis.saved("timing") else "recomputed"
        return weakest([own, self.scenario.provenance, self.scenario.stock.at_best, *self.model.provenances])

    @cached_property
    def used(self) -> dict[str, float]:
        """The value of each setting that has any effect."""
        found = {name: self.settings.get(name) for name in ("seed", "target_chance", "price")}
        found |= {"years": self.years, "draws": self.normals.count, "target": self.target_t}
        found["target_year"] = self.settings.get("target_year", self.first_year + self.years - 1)
        observed = {} if self.model.catches_t else {"observation_error": self.basis.observation_error}
        return {**found, **observed, **self.model.used}

    @cached_property
    def normals(self) -> Normals:
        return Normals(int(self.settings.get("seed")), self.model.draws or int(self.settings.get("draws")))

    @cached_property
    def given(self) -> dict[str, Array]:
        return {name: np.resize(values, self.normals.count) for name, values in self.model.given.items()}

    @cached_property
    def interim(self) -> tuple[float, Message] | None:
        """The catch that a start-of-year biomass loses before the first fishery of a plan, and what that figure is."""
        return _interim_catch(self.scenario) if self.basis.record.start_of_year and not self.model.yearly else None

    @cached_property
    def rule(self) -> RuleStage | None:
        """None for a rule with no TAC, or under a model that answers constant catches alone."""
        basis = self.basis
        if self.scenario.rule.quota is None or self.model.catches_t:
            return None
        surveyed = {basis.series.id: SURVEY_T}
        if basis.judged is not basis.series:
            surveyed |= in_proportion(basis.judged, basis.value_of(basis.judged), basis.survey_t)
        # What such a model leaves is a year ahead of a start-of-year survey, which cannot have seen it.
        return rule_stage(self.scenario, surveyed, {} if self.interim else self.model.left)

    @cached_property
    def system(self) -> System:
        """Runs any plan."""
        return self._system(self.rule or RuleStage(MISSING))

    @cached_property
    def _system_without_rule(self) -> System:
        return self._system(RuleStage(MISSING))

    def _system(self, rule: RuleStage) -> System:
        model = self.model
        surveyed_t: Expr = MISSING
        if not model.catches_t:
            seen_t = variable("seen_t") * exp(self.basis.observation_error * normal("survey"))
            surveyed_t = where(variable("first"), self.basis.survey_t, seen_t)
        return System(
            start=bound({**self._start(), "seen_t": MISSING, **rule.start}, {}),
            stages={
                "observe": {"survey_t": surveyed_t},
                "plan": {"tac_t": planned_tac(rule.tac_t), **rule.sets},
                "implement": model.implement,
                "project": model.project,
                "measure": self._measures(),
            },
            shifts={
                "biomass_t": "next_t",
                "seen_t": "biomass_t" if self.interim else "next_t",
                **model.shifts,
                **rule.shifts,
            },
        )

    def _start(self) -> Outputs:
        """For a start-of-year biomass, the model first runs once with that year's own catch."""
        model = self.model
        if self.interim is None:
            return model.start
        state = {**model.start, "tac_t": constant(self.interim[0])}
        for stage in (model.implement, model.project):
            state |= bound(stage, state)
        shifts = {"biomass_t": "next_t", **model.shifts}
        return {**model.start, **{name: state[source] for name, source in shifts.items()}}

    def _measures(self) -> Outputs:
        model = self.model
        limit_t = constant(model.points.limit) if model.limit_t is None else model.limit_t
        below_limit = model.limited_t < limit_t
        return {
            "cut": CATCH_T < TAC_T,
            "limit_risk": below_limit,
            "upper_risk": MISSING if model.points.upper is None else model.points.upper > NEXT_T,
            "critical": limit_t >= NEXT_T,
            "below_target": below_limit if target_is_limit(self.basis, model.points) else self.target_t > NEXT_T,
        }

    @cached_property
    def exact(self) -> Outputs:
        return bound(self.model.exact, {})

    @cached_property
    def _exact(self) -> Compiled:
        return Compiled(self.exact)

    def year_inputs(self, position: int) -> dict[str, Array | float]:
        """What a year holds under any plan. The first fishery is at position 0."""
        return {"first": float(position == 0), **(self.model.yearly[position] if self.model.yearly else {})}

    def check(self, plan: Plan) -> None:
        """Raises `InputError`, naming the plan, for one that this outlook cannot answer."""
        catches_t = self.model.catches_t
        if catches_t:
            item = plan.items[0]
            constant_catch = len(set(plan.items)) == 1 and item.kind == "tonnes"
            if not constant_catch or not catches_t[0] <= item.amount <= catches_t[-1]:
                problem = Message(
                    "The supplied table answers only one constant catch, from {least} to {most} t.",
                    least=NUMBER(catches_t[0]),
                    most=NUMBER(catches_t[-1]),
                )
                raise plan_error(plan.text, problem)
        elif plan.uses_rule and self.rule is None:
            raise plan_error(plan.text, Message("This rule gives no TAC. Give tonnes or a rate."))

    def states(self, plan: Plan, years: int) -> Iterator[State]:
        """Each year's draws."""
        self.check(plan)
        system = self.system if plan.uses_rule else self._system_without_rule
        inputs = ({**self.year_inputs(position), **plan.item(position).inputs} for position in range(years))
        for year, state in enumerate(system.run(self.given, inputs, self.normals), self.first_year):
            if not np.isfinite(state["tac_t"]).all():
                problem = Message("The rule gives no single TAC for {year}, since a figure is missing.", year=year)
                raise plan_error(plan.text, problem)
            yield state

    def summaries(self, plan: Plan, years: int, with_biomass: bool = True) -> Iterator[OutlookYear]:
        for year, state in enumerate(self.states(plan, years), self.first_year):
            found = {name: float(np.mean(state[name])) for name in MEANS}
            if with_biomass:
                found |= zip(QUANTILES, np.quantile(state["next_t"], list(QUANTILES.values())).tolist(), strict=True)
            yield OutlookYear(year, **(found | self._exactly(state)))

    def _exactly(self, state: State) -> dict[str, float]:
        """A model has an exact answer only in a year whose TAC is the same in every draw."""
        if not self.exact or not (state["first"] or self.model.yearly):
            return {}
        values = self._exact.outputs({**state, "tac_t": np.ravel(state["tac_t"])[0]})
        return {name: float(value) for name, value in values.items() if not np.isnan(value)}

    def project(self, plan: Plan) -> Projection:
        if plan not in self._projections:
            self._projections[plan] = Projection(plan, tuple(self.summaries(plan, self.years)))
        return self._projections[plan]

    def dollars(self, catch_t: float) -> float:
        """At the price, which is for a pound as in the sandbox. Missing without one."""
        return catch_t * POUNDS_A_TONNE * self.used["price"]

    def choosing(self, name: str, choice: str) -> "Outlook":
        """The same outlook with one choice changed."""
        return build_outlook(self.scenario, self.settings.choosing(name, choice))


def build_outlook(scenario: Scenario, settings: OutlookSettings) -> Outlook:
    """Raises `NoModelError` for a stock with no model, and `InputError` for settings that its model cannot meet."""
    basis = Basis(scenario, settings)
    outlook = Outlook(basis, build_model(basis))
    if "years" in settings and settings.get("years") > outlook.most_years:
        raise InputError(Message("years: the supplied table has only {count}.", count=outlook.most_years))
    last_year = outlook.first_year + outlook.most_years - 1
    if not outlook.first_year <= outlook.used["target_year"] <= last_year:
        raise InputError(
            about(
                "target_year",
                Message("Choose a fishery from {first} to {last}.", first=outlook.first_year, last=last_year),
            )
        )
    _ = outlook.interim  # which refuses a year that has no catch
    return outlook


def _interim_catch(scenario: Scenario) -> tuple[float, Message]:
    status = scenario.stock.manifest.status
    year = scenario.year
    landed_t = scenario.unit.series[status.catch].at(year) if status.catch else math.nan
    if not math.isnan(landed_t):
        words = Message(
            "The biomass is from the start of {year}, so it first loses that year’s landings, {tonnes}.",
            year=year,
            tonnes=TONNES(landed_t),
        )
        return landed_t, words
    tac_t = scenario.unit.series[status.tac].at(year) if status.tac else math.nan
    tac_t = scenario.changes.get(PREVIOUS_TAC, tac_t)
    if math.isnan(tac_t):
        raise InputError(
            Message(
                "The biomass is from the start of {year}, so the outlook needs that year’s landings or TAC. Add one, "
                "or set last year’s TAC in the scenario.",
                year=year,
            )
        )
    words = Message(
        "The biomass is from the start of {year}, so it first loses that year’s TAC, {tonnes}.",
        year=year,
        tonnes=TONNES(tac_t),
    )
    return tac_t, words
