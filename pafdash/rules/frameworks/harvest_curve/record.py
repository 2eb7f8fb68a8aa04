"""What a stock's surveys, residuals and landings say of its survival and recruits, as of any survey."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from statistics import fmean

from pafdash.packs.manifest import NATURAL_SCALE
from pafdash.packs.outlook import figure_origin
from pafdash.packs.pack import stored_outlook
from pafdash.packs.stock import Observation, Series, Stock, Unit
from pafdash.policy.recruitment import Autoregression, fit_autoregression
from pafdash.policy.uncertainty import Z_95
from pafdash.rules.frameworks.harvest_curve.settings import Projection

SURVIVAL_YEARS = 5
# Survey error can make a year's recruits seem nil or negative, which has no logarithm.
LEAST_RECRUITS = 0.01  # of the mean biomass


@dataclass(frozen=True, eq=False)
class StockRecord:
    """Every figure is in tonnes. No method reads a year later than the one that it is given."""

    biomass: Series
    residuals: Mapping[int, Observation]
    landings: Mapping[int, Observation]
    usual_loss: float  # the pack's, or missing
    start_of_year: bool  # a year's landings come after its biomass, and not before it
    _fits: dict[int, Autoregression | None] = field(default_factory=dict)

    def landed_before(self, year: int) -> float:
        """Between this year's survey and the one before, or missing."""
        found = self.landings.get(year - self.start_of_year)
        return found.value if found else math.nan

    @cached_property
    def survivals(self) -> dict[int, float]:
        """(landings + residual) ÷ the previous biomass. Its expectation is that times 1 + CV² of the biomass."""
        found = {}
        for year, residual in sorted(self.residuals.items()):
            before = self.biomass.observations.get(year - 1)
            if before and before.value > 0 and not math.isnan(self.landed_before(year)):
                cv = survey_cv(before) or 0
                found[year] = (self.landed_before(year) + residual.value) / before.value * (1 + cv**2)
        return found

    def survival_years(self, year: int) -> list[int]:
        """The last five years with a ratio, or none if there are fewer."""
        years = [each for each in self.survivals if each <= year]
        return years[-SURVIVAL_YEARS:] if len(years) >= SURVIVAL_YEARS else []

    def loss(self, year: int) -> float:
        """One less their mean survival, to the four decimals that a page shows."""
        years = self.survival_years(year)
        return round(max(1 - fmean(self.survivals[each] for each in years), 0), 4) if years else self.usual_loss

    def recruits_t(self, year: int, loss: float, all_implied: bool = False) -> dict[int, float]:
        """Surveyed, as biomass − residual, or else implied: biomass − previous biomass × (1 − loss) + landings."""
        surveys = {each: tonnes for each, tonnes in self.biomass.values.items() if each <= year}
        least_t = LEAST_RECRUITS * fmean(surveys.values() or [0])
        found = {}
        for each, biomass_t in surveys.items():
            if each in self.residuals and not all_implied:
                tonnes = biomass_t - self.residuals[each].value
            else:
                tonnes = biomass_t - self.biomass.at(each - 1) * (1 - loss) + self.landed_before(each)
            if least_t > 0 and not math.isnan(tonnes):
                found[each] = max(tonnes, least_t)
        return found

    def next_recruits(self, year: int) -> tuple[float, float]:
        """The mean and log SD of the next survey's recruits, from the record alone. Missing where that is too short."""
        if year not in self._fits:
            self._fits[year] = fit_autoregression(self.recruits_t(year, self.loss(year)))
        return recruits_after(self._fits[year], year)


def recruits_after(fit: Autoregression | None, year: int) -> tuple[float, float]:
    """The mean (t) and log SD of the recruits in the survey after this year's."""
    log_median, log_sd = fit.predicted(year + 1) if fit else (math.nan, math.nan)
    return math.exp(log_median + log_sd**2 / 2), log_sd


def survey_cv(survey: Observation) -> float | None:
    """The standard error that its 95% limits imply, as a share of it."""
    interval = survey.interval
    if interval is None or survey.value <= 0:
        return None
    if interval.kind in NATURAL_SCALE:
        return (interval.upper - interval.lower) / (2 * Z_95 * survey.value)
    log_sd = math.log(interval.upper / interval.lower) / (2 * Z_95)
    return math.sqrt(math.expm1(log_sd**2))


@lru_cache(maxsize=64)
def record_of(stock: Stock, unit: Unit, projection: Projection | None) -> StockRecord:
    """The stock's own series of residuals, with anything that a user has added, comes before the outlook's."""
    status = stock.manifest.status
    stored = stored_outlook(stock, unit)
    residuals = {each.year: Observation(each.residual_t, figure_origin(stock, each)) for each in stored.residuals}
    if projection and projection.residual:
        residuals |= unit.series[projection.residual].observations
    return StockRecord(
        biomass=unit.series[stored.biomass or status.indicators[0]],
        residuals=residuals,
        landings=unit.series[status.catch].observations if status.catch else {},
        usual_loss=projection.loss if projection else math.nan,
        start_of_year=stored.timing == "start-of-year",
    )
