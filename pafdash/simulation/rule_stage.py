"""Any rule with a TAC as a part of the loop: its own graph, with its earlier years shifting as the years pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pafdash.advice.scenario import Scenario
from pafdash.packs.stock import Series
from pafdash.policy.compiled import bound, inputs_of
from pafdash.policy.expression import Expr, Operand, constant, variable
from pafdash.rules.inputs import SCENARIO_YEAR, Input
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.simulation.loop import SURVEY_T

TREND = "recruitment"
BIAS = "survey_bias"
_YEAR = "rule:year"


@dataclass(frozen=True, eq=False)
class RuleStage:
    tac_t: Expr
    start: Mapping[str, Expr] = field(default_factory=dict)
    sets: Mapping[str, Expr] = field(default_factory=dict)  # beside the TAC, for `shifts` to read
    shifts: Mapping[str, str] = field(default_factory=dict)
    held: tuple[Input, ...] = ()  # that change from year to year in life, and that nothing here simulates


def series_key(scenario: Scenario, entry: Input) -> str | None:
    """What an input is a year of: a series' id, `PREVIOUS_TAC` or `TREND`. None for a figure worked out from one."""
    if entry.name.partition(".")[0] == PREVIOUS_TAC:
        return PREVIOUS_TAC
    if entry.series is None:
        return None
    own = scenario.unit.series.get(entry.series.id)
    if own and own.observations is entry.series.observations:
        return own.id
    return TREND if entry.name == TREND else None


def rule_stage(
    scenario: Scenario, surveyed: Mapping[str, Expr], left: Mapping[str, str], past: Mapping[str, float] | None = None
) -> RuleStage:
    """The scenario's rule, with its settings. The keys of both mappings are those of `series_key`.

    `surveyed` gives the series that follow this year's survey. `left` names what the year before leaves for others.
    `past` replaces the scenario's values of inputs at the start.
    """
    rule = scenario.rule
    assert rule.quota
    status = scenario.stock.manifest.status
    left = {PREVIOUS_TAC: "tac_t", status.tac or "": "tac_t", status.catch or "": "catch_t", **left}
    used = inputs_of([rule.quota.tac_t])
    entries = [entry for entry in rule.inputs if entry.name in used]
    years_of: dict[str, dict[int, Input]] = {}
    for entry in entries:
        if (key := series_key(scenario, entry)) and not entry.fixed_year:
            years_of.setdefault(key, {})[entry.lag] = entry

    # A cut for bias belongs to one survey, and the stock starts from the survey after that cut.
    inputs: dict[str, Operand] = {**scenario.values, BIAS: 0, SCENARIO_YEAR.name: variable(_YEAR)}
    start = {_YEAR: constant((past or {}).get(SCENARIO_YEAR.name, scenario.year))}
    sets = {f"{_YEAR}+1": variable(_YEAR) + 1}
    shifts = {_YEAR: f"{_YEAR}+1"}
    held = []
    for key, by_lag in years_of.items():
        names = [f"rule:{key}:{lag}" for lag in range(max(by_lag) + 1)]
        values = [_value_at(scenario, by_lag, lag, past or {}) for lag in range(len(names))]
        now: Expr = variable(names[0])
        if key in surveyed:
            now = sets[names[0]] = surveyed[key]
        elif key in left:
            shifts[names[0]] = left[key]
        else:
            now = constant(values[0])
            held.append(by_lag[min(by_lag)])
        start |= dict(zip(names, map(constant, values), strict=True))
        shifts |= dict(zip(names[1:], names, strict=False))
        inputs |= {entry.name: variable(names[lag]) if lag else now for lag, entry in by_lag.items()}
    tac_t = bound({"tac_t": rule.quota.tac_t}, inputs)["tac_t"]
    return RuleStage(tac_t, start, sets, shifts, tuple(held))


def in_proportion(series: Series, value: float, survey_t: float) -> dict[str, Expr]:
    """For `surveyed`: a series that keeps its present share of the survey."""
    return {series.id: value * (SURVEY_T / survey_t)}


def _value_at(scenario: Scenario, by_lag: Mapping[int, Input], lag: int, past: Mapping[str, float]) -> float:
    """A year that the rule does not read yet comes from the series, since it will shift into one that it does."""
    if entry := by_lag.get(lag):
        return past[entry.name] if entry.name in past else scenario.evaluate(entry.value)
    entry = by_lag[max(by_lag)]
    if entry.name in past:
        return past[entry.name]
    same_year = (each for each in scenario.rule.inputs if series_key(scenario, each) == series_key(scenario, entry))
    settable = next((each for each in same_year if each.lag == lag and not each.fixed_year), None)
    return scenario.evaluate(settable.value) if settable else entry.observed_in(scenario.year + entry.lag - lag)
