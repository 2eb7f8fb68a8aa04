"""The loop as DFO Science Advisory Report 2014/007 runs it. Each year, in each draw:

TAC = rule(survey);  residual = biomass × (1 − loss) − TAC;  next biomass = residual + recruitment
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from pafdash.advice.scenario import Scenario
from pafdash.estimators.stages import Stage, State
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import MISSING, maximum, variable
from pafdash.rules.inputs import MAIN, SCENARIO_YEAR
from pafdash.rules.outlines import decider
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.rules.rule import Outline
from pafdash.simulation.loop import BIOMASS_T, CATCH_T, SURVEY_T, TAC_T, System
from pafdash.simulation.rule_stage import TREND, RuleStage, rule_stage, series_key

# NumPy takes the larger of two arrays twice as fast as that of an array and a number.
_RESIDUAL_T = maximum(BIOMASS_T * variable("survival") - CATCH_T, variable("zeros"))


@dataclass(frozen=True)
class Draws:
    """The draws that every rule faces. Tables are years × draws."""

    start_year: int
    start_t: float
    survival: Array  # one for each draw, the same in all of its years
    recruits_t: Array
    survey_factor: Array  # survey ÷ true biomass
    rising: NDArray[np.bool_]  # whether the latest survey's recruits were at least the previous one's


def draw_futures(
    start_year: int,
    start_t: float,
    recruitment_t: Sequence[float],
    *,
    draws: int,
    seed: int,
    loss: float,
    loss_sd: float,
    recruitment_error: float,
    observation_error: float,
    survey_bias: float,
) -> Draws:
    """Both errors are lognormal about a median. Bias is the share of a survey that is not there."""
    losses, recruits, surveys = np.random.default_rng(seed).spawn(3)  # so that more years only add to the same draws
    shape = (len(recruitment_t), draws)
    recruits_t = _lognormal(recruits, recruitment_error, shape)
    recruits_t *= np.asarray(recruitment_t)[:, None]
    survey_factor = _lognormal(surveys, observation_error, shape)
    survey_factor /= 1 - survey_bias
    rising = np.zeros(shape, dtype=bool)
    rising[2:] = recruits_t[1:-1] >= recruits_t[:-2]
    survival = 1 - np.clip(losses.normal(loss, loss_sd, draws), 0, 1)
    return Draws(start_year, start_t, survival, recruits_t, survey_factor, rising)


def _lognormal(random: np.random.Generator, log_sd: float, shape: tuple[int, int]) -> Array:
    """Worked in place, since fresh memory costs more than the arithmetic."""
    values = random.standard_normal(shape)
    values *= log_sd
    return np.exp(values, out=values)


def _system(rule: RuleStage) -> System:
    return System(
        start=rule.start,
        stages={
            "observe": {"survey_t": BIOMASS_T * variable("survey_factor")},
            "plan": {"tac_t": rule.tac_t + variable("zeros"), **rule.sets},
            "implement": {"catch_t": TAC_T},  # the report charges the whole TAC, and stops the residual at zero
            "project": {"residual_t": _RESIDUAL_T, "next_t": _RESIDUAL_T + variable("recruits_t")},
        },
        shifts={"biomass_t": "next_t", **rule.shifts},
    )


_UNFISHED = _system(RuleStage(variable("zeros"), start={"last_tac_t": MISSING}, shifts={"last_tac_t": "tac_t"}))


def runner(scenario: Scenario | None, futures: Draws) -> Callable[[slice], Iterator[State]]:
    """Gives each year's state in some of the draws, under the scenario's rule or with no fishing."""
    system = _UNFISHED
    swapped = {}
    if scenario and scenario.rule.outline:
        swapped["plan"] = _from_table(scenario.rule.outline, tuple(scenario.values.items()))
    elif scenario:
        system = _system(trial_stage(scenario, futures.start_year, futures.start_t))

    def run(part: slice) -> Iterator[State]:
        survival = futures.survival[part]
        zeros = np.zeros_like(survival)
        by_year = zip(futures.recruits_t[:, part], futures.survey_factor[:, part], futures.rising[:, part], strict=True)
        years = (
            {"recruits_t": tonnes, "survey_factor": factor, "rising": rising} for tonnes, factor, rising in by_year
        )
        given = {"biomass_t": zeros + futures.start_t, "survival": survival, "zeros": zeros}
        return system.run(given, years, swapped=swapped)

    return run


@lru_cache(maxsize=64)
def _from_table(outline: Outline, values: tuple[tuple[str, float], ...]) -> Stage:
    """A rule on one axis is read off its graph once, as corners, which is several times as fast as its graph."""
    decide = decider(outline, dict(values))
    return lambda state: {"tac_t": decide(state["survey_t"], state["rising"], state["last_tac_t"])}


def trial_stage(scenario: Scenario, start_year: int, start_t: float) -> RuleStage:
    """The rule as of the trial's first survey. A survey before that one, if none is on record, was the same."""
    status = scenario.stock.manifest.status
    surveyed = {status.indicators[0]: SURVEY_T, TREND: variable("rising") + 0.0}
    in_tonnes = status.recruitment in scenario.stock.manifest.measured_in("t")
    left = {status.recruitment: "recruits_t"} if status.recruitment and in_tonnes else {}
    past: dict[str, float] = {SCENARIO_YEAR.name: start_year}
    for entry in scenario.rule.inputs:
        key = series_key(scenario, entry)
        recorded = entry.observed_in(start_year)
        if key == status.indicators[0]:
            past[entry.name] = start_t if math.isnan(recorded) else recorded
        elif entry.name == PREVIOUS_TAC and entry.section != MAIN:
            past[entry.name] = math.nan  # as for any other rule, a committee's cap starts in the second year
        elif key and key in (PREVIOUS_TAC, status.tac, status.catch):
            past[entry.name] = recorded
    return rule_stage(scenario, surveyed, left, past)
