"""Puts a stock's rules on trial: which rules, on what assumptions, and with what results."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle, islice
from os import PathLike
from statistics import fmean

import numpy as np

from pafdash.advice.assumptions import ASSUMPTION_NAMES, ASSUMPTIONS
from pafdash.advice.catalogue import load_catalogue, rule_ids, simulation_of
from pafdash.advice.query import Query
from pafdash.advice.scenario import Scenario, read_scenario, read_unit, unknown_input
from pafdash.messages import TONNES, WHOLE_PERCENT, Format, InputError, Message, Quantity, Wording
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.zones import HEALTHY
from pafdash.rules.custom import CUSTOM, DESIGN_PARAMETERS
from pafdash.rules.inputs import RULE, Input, read_choice
from pafdash.rules.outlines import rate_table
from pafdash.rules.parameters import Parameters
from pafdash.rules.quota import LIMITS
from pafdash.rules.rule import Simulation
from pafdash.simulation.outcomes import Outcome, Thresholds, measure
from pafdash.simulation.rule_stage import series_key
from pafdash.simulation.trial_loop import draw_futures, runner

OWN_RULE_PARAMETERS = (*DESIGN_PARAMETERS, "closure", *LIMITS)
RECONSTRUCTED = Message(
    "The recruitment scenario is reconstructed, because the report only draws its own. It includes two collapses "
    "on purpose. The results compare rules; they are not a forecast."
)

_COUNT = Format()


@dataclass(frozen=True, eq=False)
class Trial:
    stock: Stock
    unit: Unit
    simulation: Simulation
    assumptions: Mapping[Input, float]
    rules: tuple[Scenario, ...]  # each rule with its own changes

    def __getitem__(self, name: str) -> float:
        return next(value for entry, value in self.assumptions.items() if entry.name == name)

    @property
    def fishery_years(self) -> range:
        return range(self.simulation.start_year + 1, self.simulation.start_year + 1 + int(self["years"]))


@dataclass(frozen=True, eq=False)
class Verdicts:
    trial: Trial
    outcomes: Mapping[Scenario, Outcome]
    unfished: Outcome


def read_trial(stock: Stock, chosen: Sequence[str], parameters: Parameters) -> Trial:
    """No rule chosen means every published one, and the user's if it has corners.

    A closure, cap or ceiling is part of the user's rule where there is one. Otherwise it applies to every rule.
    """
    unit = parameters.take("unit", partial(read_unit, stock), stock.default_unit)
    if (simulation := simulation_of(stock, unit)) is None:
        raise InputError(Message("The stock “{name}” has no simulation to test rules with.", name=stock.id))
    defaults = {"years": len(simulation.recruitment_t), **simulation.defaults}
    entries = [replace(entry, default=defaults.get(entry.name, entry.default)) for entry in ASSUMPTIONS]
    assumptions = {entry: parameters.take(entry.name, entry.read, entry.default) for entry in entries}
    ids = [read_choice("rule", name, rule_ids(stock)) for name in chosen]
    ids = ids or [name for name in rule_ids(stock) if name != CUSTOM or "corners" in parameters.unread]
    rules = {name: _rule(stock, unit, name, parameters, with_own=CUSTOM in ids) for name in ids}
    valid = {name: None for rule in rules.values() for name in _parameters_of(rule)}
    for name in [name for name in parameters.unread if name not in valid]:
        parameters.refuse(unknown_input(name, (*ASSUMPTION_NAMES, *valid), parameters.lenient), name)
    return Trial(stock, unit, simulation, assumptions, tuple(rules.values()))


def trial_in(query: Query, scenario: Scenario, chosen: Sequence[str]) -> tuple[Trial, list[Message]]:
    """The trial that a page's address asks for, and the faults that were passed over."""
    wanted = ("unit", *ASSUMPTION_NAMES, *(OWN_RULE_PARAMETERS if scenario.rule.own else ()))
    parameters = Parameters([(name, text) for name, text in query.given.items() if name in wanted], lenient=True)
    return read_trial(scenario.stock, chosen, parameters), parameters.problems


def run_trial(trial: Trial, fans: bool = False) -> Verdicts:
    futures = draw_futures(
        trial.simulation.start_year,
        trial.simulation.start_t,
        _recruitment_t(trial),
        draws=int(trial["draws"]),
        seed=int(trial["seed"]),
        **{name: trial[name] for name in ("loss", "loss_sd", "recruitment_error", "observation_error", "survey_bias")},
    )
    points = trial.unit.series[trial.stock.manifest.status.indicators[0]].reference_points
    assert points
    thresholds = Thresholds(points.limit, points.upper or math.inf, trial["low_tac"])

    def outcome(rule: Scenario | None) -> Outcome:
        found = measure(runner(rule, futures), int(trial["draws"]), thresholds, fans)
        if rule and math.isnan(found.mean_tac_t):
            missing = Message("The rule “{name}” cannot be tested: in some year it gives no TAC.", name=rule.rule.id)
            raise InputError(missing)
        return found

    outcomes = {rule: outcome(rule) for rule in trial.rules if rule.rule.outline or rule.rule.quota}
    return Verdicts(trial, outcomes, outcome(None))


def highest_rate(rule: Scenario) -> float:
    """The largest share of a survey that the rule takes before any limit, up to twice the largest survey on record."""
    if rule.rule.outline:
        return max(float(rate_table(rule.rule.outline, rule.values, rising)[1].max()) for rising in (False, True))
    series = rule.unit.series[rule.stock.manifest.status.indicators[0]]
    levels = np.linspace(0, 2 * max(series.values.values()), 400)[1:]
    surveys = {entry.name: levels for entry in rule.rule.inputs if series_key(rule, entry) == series.id}
    return float(np.nan_to_num(rule.moving(surveys).array(rule.rule.values["rule_rate"])).max())


def trial_sentence(verdicts: Verdicts) -> Message:
    return Message(
        "Rules that pass: {passing} of {count}, over {years} years and {draws} shared draws.",
        passing=_COUNT(sum(outcome.compliant for outcome in verdicts.outcomes.values())),
        count=_COUNT(len(verdicts.outcomes)),
        years=int(verdicts.trial["years"]),
        draws=_COUNT(verdicts.trial["draws"]),
    )


def verdict(outcome: Outcome, years: range) -> tuple[Message, Wording]:
    """Pass or fail, and why."""
    risk = Format(1, percent=True, boundaries=(0.05,))(outcome.worst_open_risk)
    worst = Message(
        "The highest risk of fishing and ending below the LRP is {risk}, in simulated year {year}.",
        risk=risk,
        year=years[int(outcome.open_risk.argmax())],
    )
    if outcome.worst_open_risk == 0:
        worst = Message("In no draw does fishing end below the LRP.")
    if not outcome.compliant:
        worst = Message("{sentence} Years over 5%: {count}.", sentence=worst, count=outcome.open_years_at_risk)
    if outcome.borderline:
        margin = Format(1, percent=True)(1.96 * outcome.risk_error)
        worst = Message(
            "{sentence} That is close to 5% for this many draws (± {margin}): add draws to be sure.",
            sentence=worst,
            margin=margin,
        )
    return Message("Passes") if outcome.compliant else Message("Fails"), worst


def _rule(stock: Stock, unit: Unit, rule_id: str, parameters: Parameters, with_own: bool) -> Scenario:
    def read(names: Sequence[str]) -> Scenario:
        given = [(name, text) for name, text in parameters.unread.items() if name in names]
        return read_scenario(stock, Parameters([("rule", rule_id), *([("unit", unit.id)] if unit.id else []), *given]))

    if rule_id == CUSTOM:
        return read(OWN_RULE_PARAMETERS)
    return read([name for name in _parameters_of(read(())) if not (with_own and name in OWN_RULE_PARAMETERS)])


def _parameters_of(rule: Scenario) -> list[str]:
    shaping = [entry.name for entry in rule.rule.section(RULE)]
    return [*(DESIGN_PARAMETERS if rule.rule.own else ()), *shaping, *LIMITS]


def _recruitment_t(trial: Trial) -> list[float]:
    """A series that is shorter than the trial starts again."""
    whole = trial.simulation.recruitment_t
    surveyed = whole[: trial.simulation.implied_years]
    series = (whole, surveyed, (fmean(surveyed),))[int(trial["recruitment_scenario"])]
    return [trial["recruitment_scale"] * tonnes for tonnes in islice(cycle(series), int(trial["years"]))]


def open_trial(
    stock_id: str,
    chosen: Sequence[str],
    settings: Iterable[tuple[str, str]],
    data_dir: str | PathLike[str] | None,
    **more: object,
) -> Trial:
    """The trial that a command or a script names."""
    pairs = [*((name, str(value)) for name, value in more.items() if value is not None), *settings]
    return read_trial(load_catalogue(data_dir).stock(stock_id), chosen, Parameters(pairs))


def measures(trial: Trial) -> list[tuple[Wording, Callable[[Outcome], Quantity]]]:
    """The report's criteria, then what harvesters weigh: each heading, and how to get its figure."""
    years = Format(1)
    under = Message("Years under {tac}", tac=TONNES(trial["low_tac"]))
    found: list[tuple[Wording, Callable[[Outcome], Quantity]]] = [
        (Message("Years at risk"), lambda outcome: _COUNT(outcome.years_at_risk)),
        (Message("Of those, while open"), lambda outcome: _COUNT(outcome.open_years_at_risk)),
        (Message("Years healthy"), lambda outcome: years(outcome.zone_years[HEALTHY])),
        (Message("Moves to a worse zone"), lambda outcome: years(np.tril(outcome.zone_moves, -1).sum())),
        (Message("Moves to a better zone"), lambda outcome: years(np.triu(outcome.zone_moves, 1).sum())),
        (Message("Mean TAC"), lambda outcome: TONNES(outcome.mean_tac_t)),
        (Message("Lowest TAC"), lambda outcome: TONNES(outcome.lowest_tac_t)),
        (Message("Highest TAC"), lambda outcome: TONNES(outcome.highest_tac_t)),
        (Message("Yearly change in TAC"), lambda outcome: WHOLE_PERCENT(outcome.tac_variability)),
        (Message("Years closed"), lambda outcome: years(outcome.years_closed)),
    ]
    return found if math.isnan(trial["low_tac"]) else [*found, (under, lambda outcome: years(outcome.years_under))]
