"""What the compliance test of DFO Science Advisory Report 2014/007 measures in a run of the loop."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.stages import State
from pafdash.policy.evaluation import Array

ACCEPTED_RISK = 0.05
FAN = (0.05, 0.5, 0.95)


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


def measure(
    states: Iterable[State], shape: tuple[int, int], limit_t: float, upper_t: float, low_tac_t: float, fans: bool
) -> Outcome:
    """`shape` is years × draws. Only running totals are kept, so that a year's draws stay in the processor's cache."""
    years, draws = shape
    lowest_t = np.full(draws, math.inf)
    highest_t = np.zeros(draws)
    change_t = np.empty(draws)
    at_risk, open_at_risk, closed, under, taken_t, changed_t = np.zeros((6, years))
    zones = _ZoneCounts(draws)
    quantiles = []
    last_tac_t = None
    count = np.count_nonzero
    for year, state in enumerate(states):
        biomass_t = state["biomass_t"]
        residual_t = state["residual_t"]
        tac_t = state["tac_t"] if np.ndim(state["tac_t"]) else np.full(draws, state["tac_t"])
        zones.add(biomass_t > limit_t, biomass_t >= upper_t)
        below = residual_t < limit_t
        fishing = tac_t > 0
        at_risk[year] = count(below)
        open_at_risk[year] = count(below & fishing)
        closed[year] = draws - count(fishing)
        under[year] = count(tac_t < low_tac_t)
        taken_t[year] = np.add.reduce(tac_t)
        if last_tac_t is not None:
            np.subtract(tac_t, last_tac_t, out=change_t)
            changed_t[year] = np.add.reduce(np.abs(change_t, out=change_t))
        np.minimum(lowest_t, tac_t, out=lowest_t)
        np.maximum(highest_t, tac_t, out=highest_t)
        if fans:
            quantiles.append(np.quantile([biomass_t, residual_t, tac_t], FAN, axis=1).T)
        last_tac_t = tac_t
    return Outcome(
        draws=draws,
        risk=at_risk / draws,
        open_risk=open_at_risk / draws,
        zone_years=zones.years / draws,
        zone_moves=zones.moves / draws,
        years_closed=float(closed.sum() / draws),
        years_under=math.nan if math.isnan(low_tac_t) else float(under.sum() / draws),
        mean_tac_t=float(taken_t.mean() / draws),
        lowest_tac_t=float(np.median(lowest_t)),
        highest_tac_t=float(np.median(highest_t)),
        tac_variability=float(changed_t[1:].sum() / taken_t[1:].sum()) if taken_t[1:].any() else 0.0,
        fans=np.array(quantiles) if fans else None,
    )


class _ZoneCounts:
    """Each year's zones, kept as one bit a draw for each reference point, and counted at the end."""

    def __init__(self, draws: int) -> None:
        self._every = np.packbits(np.ones(draws, dtype=bool))
        self._above_limit: list[NDArray[np.uint8]] = []
        self._healthy: list[NDArray[np.uint8]] = []

    def add(self, above_limit: NDArray[np.bool_], healthy: NDArray[np.bool_]) -> None:
        self._above_limit.append(np.packbits(above_limit))
        self._healthy.append(np.packbits(healthy))

    @cached_property
    def _in_zone(self) -> NDArray[np.uint8]:
        """Zones × years × bytes."""
        above_limit = np.array(self._above_limit)
        healthy = np.array(self._healthy)
        return np.array([above_limit ^ self._every, above_limit ^ healthy, healthy])

    @property
    def years(self) -> Array:
        return _bits_set(self._in_zone)

    @property
    def moves(self) -> Array:
        return _bits_set(self._in_zone[:, None, :-1] & self._in_zone[None, :, 1:])


def _bits_set(packed: NDArray[np.uint8]) -> Array:
    """Over the last two axes."""
    counts: Array = np.bitwise_count(packed).sum(axis=(-2, -1), dtype=np.uint32).astype(float)
    return counts
