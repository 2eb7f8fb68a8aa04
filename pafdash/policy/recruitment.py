"""Recruits in the years ahead, as an autoregression of their record on the log scale.

ln R[t] − level = slope × (ln R[t − 1] − level) + error
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import Literal, get_args

Productivity = Literal["average", "recent", "low"]
PRODUCTIVITIES: tuple[Productivity, ...] = get_args(Productivity)
FEWEST_PAIRS = 6
SPELL_YEARS = 5
STEEPEST_SLOPE = 0.9  # nearer to 1, the record would say nothing of the level


@dataclass(frozen=True)
class Autoregression:
    """On the log scale. Each standard error is given for an error SD of 1, and grows with it."""

    level: float
    level_error: float
    slope: float
    slope_error: float
    sd: float
    sd_error: float  # of the SD's logarithm
    last_year: int
    last: float

    def predicted(self, year: int) -> tuple[float, float]:
        """The mean and SD of ln R in a later year, with the parameters' uncertainty by the delta method."""
        steps = year - self.last_year
        kept = self.slope**steps
        departure = self.last - self.level
        from_errors = sum(self.slope ** (2 * step) for step in range(steps))
        from_level = ((1 - kept) * self.level_error) ** 2
        from_slope = (steps * self.slope ** (steps - 1) * departure * self.slope_error) ** 2
        sd = self.sd * math.exp(self.sd_error**2)
        return self.level + kept * departure, sd * math.sqrt(from_errors + from_level + from_slope)


def fit_autoregression(
    recruits_t: Mapping[int, float], productivity: Productivity = "average"
) -> Autoregression | None:
    """By least squares about the record's mean. None with too few pairs of years that follow one another."""
    logs = {year: math.log(tonnes) for year, tonnes in sorted(recruits_t.items())}
    paired = [year for year in logs if year - 1 in logs]
    if len(paired) < FEWEST_PAIRS:
        return None
    mean = fmean(logs.values())
    pairs = [(logs[year - 1] - mean, logs[year] - mean) for year in paired]
    spread = sum(before**2 for before, _ in pairs)
    varies = spread > 1e-12
    slope = sum(before * after for before, after in pairs) / spread if varies else 0.0
    slope = min(max(slope, -STEEPEST_SLOPE), STEEPEST_SLOPE)
    freedom = len(pairs) - 2
    return Autoregression(
        level=mean + spell_departure(logs, productivity),
        level_error=1 / (math.sqrt(len(pairs)) * (1 - slope)),
        slope=slope,
        slope_error=1 / math.sqrt(spread) if varies else 0.0,
        sd=math.sqrt(sum((after - slope * before) ** 2 for before, after in pairs) / freedom),
        sd_error=1 / math.sqrt(2 * freedom),
        last_year=max(logs),
        last=logs[max(logs)],
    )


def spell_departure(record: Mapping[int, float], productivity: Productivity) -> float:
    """The mean of the last five figures (`recent`), or of the worst five in a row (`low`), less the mean of all."""
    if productivity == "average":
        return 0.0
    values = [record[year] for year in sorted(record)]
    spells = [fmean(values[first : first + SPELL_YEARS]) for first in range(len(values) - SPELL_YEARS + 1)]
    return (spells[-1] if productivity == "recent" else min(spells)) - fmean(values)
