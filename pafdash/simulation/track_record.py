"""How the model would have done: refitted at each past survey, on the data to that year alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import takewhile
from statistics import fmean

import numpy as np

from pafdash.advice.light_settings import LightSettings
from pafdash.advice.scenario import Scenario
from pafdash.messages import InputError
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.rule import Rule
from pafdash.simulation.draws import NORMAL
from pafdash.simulation.outlook import Outlook, build_outlook
from pafdash.simulation.plans import Plan, PlanItem
from pafdash.simulation.settings import MODEL_SETTINGS, OutlookSettings

YEARS_AHEAD = (1, 2, 3, 5)
FEWEST_PROJECTIONS = 3  # for a score
_DRAWS = 1000


@dataclass(frozen=True)
class PastProjection:
    """What the survey of `from_year`, and the catches really taken after it, led the model to expect of a later one."""

    from_year: int
    year: int
    median_t: float
    lower_t: float  # with `upper_t`, the 90% band for the survey, its own error included
    upper_t: float
    surveyed_t: float
    unchanged_t: float  # the survey of `from_year`


@dataclass(frozen=True)
class Score:
    years_ahead: int
    count: int
    error_ratio: float  # root mean squared log error ÷ that of "no change"; under 1 is better than that
    inside_band: float


@dataclass(frozen=True)
class TrackRecord:
    projections: tuple[PastProjection, ...]

    @property
    def scores(self) -> list[Score]:
        by_distance = {
            ahead: [each for each in self.projections if each.year - each.from_year == ahead] for ahead in YEARS_AHEAD
        }
        return [_score(ahead, found) for ahead, found in by_distance.items() if len(found) >= FEWEST_PROJECTIONS]


def _score(years_ahead: int, projections: list[PastProjection]) -> Score:
    def error(expected_t: float, surveyed_t: float) -> float:
        return math.log(max(expected_t / surveyed_t, 1e-3)) ** 2  # a projected collapse has no logarithm

    own = fmean(error(each.median_t, each.surveyed_t) for each in projections)
    unchanged = fmean(error(each.unchanged_t, each.surveyed_t) for each in projections)
    inside = fmean(each.lower_t <= each.surveyed_t <= each.upper_t for each in projections)
    return Score(years_ahead, len(projections), math.sqrt(own / unchanged) if unchanged else math.nan, inside)


def track_record(outlook: Outlook) -> TrackRecord:
    """Up to the scenario's survey, under the outlook's assumptions. It is empty for a supplied table."""
    if outlook.model.catches_t:
        return TrackRecord(())
    scenario = outlook.scenario
    given = dict(outlook.settings.only(*MODEL_SETTINGS).choosing("model", outlook.model.name).given)
    if "loss" in outlook.used and "loss" in scenario.changes:
        given["loss"] = outlook.used["loss"]
    settings = OutlookSettings((*given.items(), ("draws", _DRAWS)))
    return _track_record(scenario.stock, scenario.unit, scenario.year, scenario.rule, scenario.lights, settings)


@lru_cache(maxsize=32)
def _track_record(
    stock: Stock, unit: Unit, year: int, rule: Rule, lights: LightSettings, settings: OutlookSettings
) -> TrackRecord:
    scenario = Scenario(stock, unit, year, rule, {}, lights)
    found: list[PastProjection] = []
    for from_year in (each for each in stock.complete_years(unit) if each < year):
        try:
            past = build_outlook(replace(scenario, year=from_year), settings)
        except InputError:  # too little was known by then
            continue
        found += _projections(past, year)
    return TrackRecord(tuple(found))


def _projections(past: Outlook, last_year: int) -> Iterator[PastProjection]:
    basis = past.basis
    from_year = past.scenario.year
    landings = basis.record.landings
    fisheries = list(takewhile(landings.__contains__, range(past.first_year, past.first_year + max(YEARS_AHEAD))))
    plan = Plan("", tuple(PlanItem("tonnes", landings[year].value) for year in fisheries))
    for place, state in enumerate(past.states(plan, len(fisheries))):
        year = fisheries[place] + basis.record.start_of_year
        surveyed_t = basis.series.at(year)
        if year <= last_year and surveyed_t > 0:
            errors = np.exp(basis.observation_error * past.normals.of(f"{NORMAL}survey", place + 2))
            median_t, lower_t, upper_t = np.quantile(state["next_t"] * errors, (0.5, 0.05, 0.95)).tolist()
            yield PastProjection(from_year, year, median_t, lower_t, upper_t, surveyed_t, basis.survey_t)
