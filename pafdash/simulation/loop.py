"""Tests a harvest rule by simulation, as in DFO Science Advisory Report 2014/007. Each year, in each draw:

TAC = rule(survey);  residual = biomass × (1 − loss) − TAC;  next biomass = residual + recruitment
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.policy.evaluation import Array

ACCEPTED_RISK = 0.05
FAN = (0.05, 0.5, 0.95)

# The TAC in each draw, from its survey, whether its recruitment is rising, and its last TAC.
Decide = Callable[[Array, NDArray[np.bool_], Array], Array]


@dataclass(frozen=True)
class Draws:
    """The draws that every rule faces. Tables are years × draws."""

    start_t: float
    survival: Array  # one for each draw, the same in all of its years
    recruits_t: Array
    survey_factor: Array  # survey ÷ true biomass
    rising: NDArray[np.bool_]  # whether the latest survey's recruits were at least the previous one's


@dataclass(frozen=True)
class Outcome:
    """One rule's results. Arrays run over the years; the other figures are means over the draws, unless noted."""

    draws: int
    risk: Array  # P(residual < LRP)
    open_risk: Array  # P(TAC > 0 and residual < LRP)
    zone_years: Array  # years that the true biomass spends critical, cautious and healthy
    zone_moves: Array  # 3 × 3: yearly moves from one zone (row) to another (column)
    years_closed: float
    years_under: float  # missing unless a low TAC was named
    mean_tac_t: float
    lowest_tac_t: float  # the median of each draw's lowest
    highest_tac_t: float
    tac_variability: float  # all yearly changes in TAC ÷ all TACs after the first year
    fans: Array | None  # years × (biomass, residual, TAC) × FAN

    @property
    def years_at_risk(self) -> int:
        return int((self.risk > ACCEPTED_RISK).sum())

    @property
    def open_years_at_risk(self) -> int:
        return int((self.open_risk > ACCEPTED_RISK).sum())

    @property
    def compliant(self) -> bool:
        return self.open_years_at_risk == 0

    @property
    def worst_open_risk(self) -> float:
        return float(self.open_risk.max())

    @property
    def risk_error(self) -> float:
        """The Monte Carlo standard error of the worst risk."""
        return math.sqrt(self.worst_open_risk * (1 - self.worst_open_risk) / self.draws)

    @property
    def borderline(self) -> bool:
        """Whether other draws could well change the verdict. Too few draws make any verdict borderline."""
        error_at_limit = math.sqrt(ACCEPTED_RISK * (1 - ACCEPTED_RISK) / self.draws)
        return abs(self.worst_open_risk - ACCEPTED_RISK) <= 3 * error_at_limit


def draw_futures(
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
    recruits_t = np.asarray(recruitment_t)[:, None] * np.exp(recruitment_error * recruits.standard_normal(shape))
    rising = np.zeros(shape, dtype=bool)
    rising[2:] = recruits_t[1:-1] >= recruits_t[:-2]
    return Draws(
        start_t=start_t,
        survival=1 - np.clip(losses.normal(loss, loss_sd, draws), 0, 1),
        recruits_t=recruits_t,
        survey_factor=np.exp(observation_error * surveys.standard_normal(shape)) / (1 - survey_bias),
        rising=rising,
    )


def simulate(
    decide: Decide, futures: Draws, limit_t: float, upper_t: float, low_tac_t: float = math.nan, fans: bool = False
) -> Outcome:
    """Only running totals are kept, so that a year's draws stay in the processor's cache."""
    years, draws = futures.recruits_t.shape
    biomass_t = np.full(draws, futures.start_t)
    last_tac_t = np.full(draws, math.nan)
    lowest_t = np.full(draws, math.inf)
    highest_t = np.zeros(draws)
    at_risk, open_at_risk, closed, under, taken_t, changed_t = np.zeros((6, years))
    zones = np.empty((years, draws), dtype=np.int8)
    quantiles = []
    for year in range(years):
        zones[year] = (biomass_t > limit_t).view(np.int8) + (biomass_t >= upper_t).view(np.int8)
        tac_t = decide(biomass_t * futures.survey_factor[year], futures.rising[year], last_tac_t)
        residual_t = np.maximum(biomass_t * futures.survival - tac_t, 0)
        below = residual_t < limit_t
        fishing = tac_t > 0
        at_risk[year] = np.count_nonzero(below)
        open_at_risk[year] = np.count_nonzero(below & fishing)
        closed[year] = draws - np.count_nonzero(fishing)
        under[year] = np.count_nonzero(tac_t < low_tac_t)
        taken_t[year] = tac_t.sum()
        changed_t[year] = np.abs(tac_t - last_tac_t).sum()
        np.minimum(lowest_t, tac_t, out=lowest_t)
        np.maximum(highest_t, tac_t, out=highest_t)
        if fans:
            quantiles.append(np.quantile([biomass_t, residual_t, tac_t], FAN, axis=1).T)
        biomass_t = residual_t + futures.recruits_t[year]
        last_tac_t = tac_t
    moves = 3 * zones[:-1] + zones[1:]
    return Outcome(
        draws=draws,
        risk=at_risk / draws,
        open_risk=open_at_risk / draws,
        zone_years=np.array([np.count_nonzero(zones == zone) for zone in range(3)]) / draws,
        zone_moves=np.array([np.count_nonzero(moves == move) for move in range(9)]).reshape(3, 3) / draws,
        years_closed=float(closed.sum() / draws),
        years_under=math.nan if math.isnan(low_tac_t) else float(under.sum() / draws),
        mean_tac_t=float(taken_t.mean() / draws),
        lowest_tac_t=float(np.median(lowest_t)),
        highest_tac_t=float(np.median(highest_t)),
        tac_variability=float(changed_t[1:].sum() / taken_t[1:].sum()) if taken_t[1:].any() else 0.0,
        fans=np.array(quantiles) if fans else None,
    )
