"""The long run for a fishery that is managed by effort and has no model of its biomass."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from pafdash.advice.scenario import Scenario
from pafdash.estimators.fit import Fit
from pafdash.messages import Message, Wording
from pafdash.rules.rule import EFFORT_PROPOSAL
from pafdash.simulation.models.model import NoModelError

ESTIMATOR = "yield-per-recruit"
EFFORT_CHANGES = tuple(percent / 100 for percent in range(-100, 51, 10))
_MORTALITY = "fishing_mortality"
OURS = Message("This is exploratory: the curve is the framework’s, but reading it by effort is ours.")
_LONG_RUN = Message(
    "This is the long-run weight landed from each recruit. It says nothing of how many recruits there will be, or of "
    "the first years, in which less effort lands less."
)


@dataclass(frozen=True)
class EffortYield:
    effort_change: float
    fishing_mortality: float
    yield_g: float  # from each recruit, of both sexes together
    yield_change: float  # from today's effort, as a fraction
    textbook_change: float  # the same with the catch taken before the year's deaths


@dataclass(frozen=True, eq=False)
class EffortOutlook:
    scenario: Scenario
    rows: tuple[EffortYield, ...]
    assumptions: tuple[Wording, ...]


def has_effort_outlook(scenario: Scenario) -> bool:
    efforts = scenario.rule.efforts
    gives_mortality = efforts is not None and any(column.id == _MORTALITY for column in efforts.columns)
    return gives_mortality and ESTIMATOR in scenario.stock.manifest.estimators


def effort_outlook(scenario: Scenario) -> EffortOutlook:
    """The rule says what each change in effort does to fishing mortality, and the estimator what that yields."""
    assert scenario.rule.efforts
    column = next(column for column in scenario.rule.efforts.columns if column.id == _MORTALITY)
    assert column.quantity
    mortality = column.quantity.value
    rates = {change: scenario.moving({EFFORT_PROPOSAL: change})(mortality) for change in EFFORT_CHANGES}
    if not 0 < rates[0] < 1:
        raise NoModelError(Message("A fishing mortality between 0 and 100% would give this stock its long-run yield."))
    rows = tuple(
        EffortYield(
            change,
            rate,
            _yield_g("paper", rate),
            _yield_g("paper", rate) / _yield_g("paper", rates[0]) - 1,
            _yield_g("textbook", rate) / _yield_g("textbook", rates[0]) - 1,
        )
        for change, rate in rates.items()
    )
    return EffortOutlook(scenario, rows, (_LONG_RUN, *scenario.say(column.basis), *_fit("paper").notes))


@cache
def _fit(ordering: str) -> Fit:
    from pafdash.estimators.nl_lobster.yield_per_recruit import YIELD_PER_RECRUIT  # slow to import

    return YIELD_PER_RECRUIT.fit({}, {"ordering": ordering})


def _yield_g(ordering: str, rate: float) -> float:
    """Straight between the estimator's steps of 1%, and unknown beyond its last."""
    curve = next(table for table in _fit(ordering).tables if table.name == "curve").rows
    rates = [0, *(row["harvest_rate"] for row in curve)]
    grams = [0, *(row["combined_g"] for row in curve)]
    return float(np.interp(rate, rates, grams, right=math.nan))
