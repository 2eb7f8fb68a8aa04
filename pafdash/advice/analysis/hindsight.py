"""What the rule would have advised each year, beside the TAC that was set."""

import math
from dataclasses import dataclass

import numpy as np

from pafdash.advice.catalogue import advice_years
from pafdash.advice.scenario import Scenario
from pafdash.provenance import Provenance, weakest
from pafdash.rules.rule import Quota


@dataclass(frozen=True)
class PastAdvice:
    survey_year: int
    real_tac_t: float  # of the following fishery
    tac_t: float  # missing where indicators leave only the span from `least_t` to `most_t`
    least_t: float
    most_t: float
    biomass_t: float


@dataclass(frozen=True)
class Hindsight:
    years: tuple[PastAdvice, ...]
    provenance: Provenance


def hindsight(scenario: Scenario, quota: Quota) -> Hindsight:
    """Each survey as it was observed, under the scenario's weights and limits. The stock is not re-simulated."""
    years = advice_years(scenario.stock, scenario.unit)
    lasting = scenario.in_year(scenario.year)
    yearly = [entry for entry in scenario.rule.inputs if entry.yearly]
    every_year = lasting.moving({entry.name: [entry.observed_in(year) for year in years] for entry in yearly})
    outputs = (quota.tac_t, quota.least_t, quota.most_t, quota.biomass_t)
    figures = np.column_stack([np.broadcast_to(every_year.array(output), len(years)) for output in outputs])
    tacs = scenario.unit.series.get(scenario.stock.manifest.status.tac or "")
    found = [
        PastAdvice(year, tacs.at(year + 1) if tacs else math.nan, *row)
        for year, row in zip(years, figures.tolist(), strict=True)
    ]
    provenance = weakest([lasting.provenance, *(entry.series.provenance for entry in yearly if entry.series)])
    # A closure gives zero even with no biomass, which says nothing of that year.
    worked = [past for past in found if not math.isnan(past.biomass_t if quota.reference_rate else past.tac_t)]
    return Hindsight(tuple(worked), provenance)
