"""How long a stock under its target takes to rebuild, and how much can be taken meanwhile."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import constant
from pafdash.simulation.comparing import can_answer
from pafdash.simulation.loop import BIOMASS_T
from pafdash.simulation.models.model import target_is_limit
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import MOST_TONNES, NO_FISHING, Plan, held_catch

_HALVINGS = 14


@dataclass(frozen=True)
class Rebuilding:
    least_years: int | None  # Tmin: with no fishing
    by_year: int  # a fishery's
    largest_catch_t: float | None  # None where no catch, however small, gets there by then


def is_at_target(outlook: Outlook) -> bool:
    """Whether the stock is above its target today, with the chosen chance."""
    model = outlook.model
    drawn = {name: outlook.normals.of(name, 0) for name in outlook.system.start_normals}
    biomass_t = Evaluation({**outlook.given, **drawn}).array(model.start["biomass_t"])
    judged_t = BIOMASS_T
    target_t = constant(outlook.target_t)
    if target_is_limit(outlook.basis, model.points):
        judged_t = judged_t if model.present_t is None else model.present_t
        target_t = target_t if model.limit_t is None else model.limit_t
    above = Evaluation({**outlook.given, "biomass_t": biomass_t}).array(judged_t > target_t)
    return bool(np.mean(above) >= outlook.used["target_chance"])


def years_to_target(outlook: Outlook, plan: Plan) -> int | None:
    """The number of fisheries after which it stays above the target, to the last year that can be projected.

    0 if it is there already, and None if it does not get there. The outlook's own `years` has no say.
    """
    if is_at_target(outlook):
        return 0
    short = [not reached for reached in _reached(outlook, plan)]
    return None if short[-1] else max((place + 2 for place, is_short in enumerate(short) if is_short), default=1)


def _reached(outlook: Outlook, plan: Plan) -> Iterator[bool]:
    for year in outlook.summaries(plan, outlook.most_years, with_biomass=False):
        yield 1 - year.below_target >= outlook.used["target_chance"] - 1e-12


def rebuilding_of(outlook: Outlook) -> Rebuilding | None:
    """None for a stock that is at its target."""
    if is_at_target(outlook):
        return None
    by_year = int(outlook.used["target_year"])
    least_years = years_to_target(outlook, NO_FISHING) if can_answer(outlook, NO_FISHING) else None
    return Rebuilding(least_years, by_year, _largest_catch(outlook, by_year))


def _largest_catch(outlook: Outlook, by_year: int) -> float | None:
    """By bisection, then rounded down to three figures."""

    def gets_there(catch_t: float) -> bool:
        return all(islice(_reached(outlook, held_catch(catch_t)), by_year - outlook.first_year, None))

    catches_t = outlook.model.catches_t or (0, max(outlook.basis.survey_t, outlook.target_t))
    low_t = catches_t[0]
    high_t = catches_t[-1]
    if not gets_there(low_t):
        return None
    while gets_there(high_t):
        if outlook.model.catches_t or not 0 < high_t < MOST_TONNES:
            return high_t
        high_t *= 2
    for _ in range(_HALVINGS):
        middle_t = (low_t + high_t) / 2
        if gets_there(middle_t):
            low_t = middle_t
        else:
            high_t = middle_t
    step_t = 10.0 ** (math.floor(math.log10(low_t or 1)) - 2)
    return max(round(math.floor(low_t / step_t) * step_t, 9), catches_t[0])
