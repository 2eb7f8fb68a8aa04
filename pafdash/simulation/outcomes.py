"""What the compliance test of DFO Science Advisory Report 2014/007 measures in a run of the loop."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pafdash.estimators.stages import State
from pafdash.policy.evaluation import Array

ACCEPTED_RISK = 0.05
FAN = (0.05, 0.5, 0.95)
_MOST_AT_ONCE = 8000  # draws: more would not fit in the processor's cache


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


@dataclass(frozen=True)
class Thresholds:
    limit_t: float
    upper_t: float
    low_tac_t: float  # missing unless one was named


@dataclass(frozen=True)
class _Tally:
    """What some of the draws did."""

    bits: NDArray[np.uint64]  # tests × years × words, with a bit for each draw
    taken_t: Array  # by year, summed over the draws
    changed_t: Array
    lowest_t: Array  # by draw
    highest_t: Array
    fans: list[Array]

    def beside(self, other: "_Tally") -> "_Tally":
        return _Tally(
            np.concatenate([self.bits, other.bits], axis=-1),
            self.taken_t + other.taken_t,
            self.changed_t + other.changed_t,
            np.append(self.lowest_t, other.lowest_t),
            np.append(self.highest_t, other.highest_t),
            [],
        )


def measure(run: Callable[[slice], Iterable[State]], draws: int, thresholds: Thresholds, fans: bool) -> Outcome:
    """`run` gives each year's state in some of the draws."""

    def tally_of(first: int, count: int) -> _Tally:
        if fans or count <= _MOST_AT_ONCE:
            return _tally(run(slice(first, first + count)), count, thresholds, fans)
        half = count // 16 * 8  # where NumPy's own sum would split them, so that no total depends on this
        return tally_of(first, half).beside(tally_of(first + half, count - half))

    tally = tally_of(0, draws)
    above_limit, healthy, left_below, fishing, low_tac, is_draw = tally.bits
    zones = np.array([is_draw ^ above_limit, above_limit ^ healthy, healthy])
    later_t = tally.taken_t[1:].sum()
    return Outcome(
        draws=draws,
        risk=_draws_with(left_below) / draws,
        open_risk=_draws_with(left_below & fishing) / draws,
        zone_years=_draws_with(zones).sum(axis=-1) / draws,
        zone_moves=_draws_with(zones[:, None, :-1] & zones[None, :, 1:]).sum(axis=-1) / draws,
        years_closed=float((draws - _draws_with(fishing)).sum() / draws),
        years_under=math.nan if math.isnan(thresholds.low_tac_t) else float(_draws_with(low_tac).sum() / draws),
        mean_tac_t=float(tally.taken_t.mean() / draws),
        lowest_tac_t=float(np.median(tally.lowest_t)),
        highest_tac_t=float(np.median(tally.highest_t)),
        tac_variability=float(tally.changed_t[1:].sum() / later_t) if later_t else 0.0,
        fans=np.array(tally.fans) if fans else None,
    )


def _tally(states: Iterable[State], draws: int, thresholds: Thresholds, fans: bool) -> _Tally:
    """Only totals and bits are kept, so that the draws stay in the processor's cache."""
    lowest_t = _aligned(draws, math.inf)
    highest_t = _aligned(draws, 0)
    change_t = _aligned(draws, 0)
    tests = np.zeros((6, 64 * math.ceil(draws / 64)), dtype=bool)  # in whole words, once they are packed as bits
    above_limit, healthy, left_below, fishing, low_tac, is_draw = tests[:, :draws]
    is_draw[:] = True
    packed = []
    taken_t = []
    changed_t = []
    quantiles = []
    last_tac_t = None
    for state in states:
        biomass_t = state["biomass_t"]
        residual_t = state["residual_t"]
        tac_t = state["tac_t"]
        np.greater(biomass_t, thresholds.limit_t, out=above_limit)
        np.greater_equal(biomass_t, thresholds.upper_t, out=healthy)
        np.less(residual_t, thresholds.limit_t, out=left_below)
        np.greater(tac_t, 0.0, out=fishing)
        np.less(tac_t, thresholds.low_tac_t, out=low_tac)
        packed.append(np.packbits(tests))
        np.minimum(lowest_t, tac_t, out=lowest_t)
        np.maximum(highest_t, tac_t, out=highest_t)
        taken_t.append(np.add.reduce(tac_t))
        if last_tac_t is not None:
            np.abs(np.subtract(tac_t, last_tac_t, out=change_t), out=change_t)
        changed_t.append(np.add.reduce(change_t))
        if fans:
            quantiles.append(np.quantile([biomass_t, residual_t, tac_t], FAN, axis=1).T)
        last_tac_t = tac_t
    bits = np.array(packed).view(np.uint64).reshape(len(packed), len(tests), -1).swapaxes(0, 1)
    return _Tally(bits, np.array(taken_t), np.array(changed_t), lowest_t, highest_t, quantiles)


def _aligned(count: int, value: float) -> Array:
    """Starts on a cache line, which halves the time that NumPy takes to write into it."""
    longer = np.full(count + 8, value, dtype=float)
    first = -longer.ctypes.data % 64 // longer.itemsize
    return longer[first : first + count]


def _draws_with(packed: NDArray[np.uint64]) -> Array:
    """How many bits are set along the last axis."""
    counts: Array = np.bitwise_count(packed).sum(axis=-1, dtype=float)
    return counts
