"""The inputs behind a TAC's risks: the yearly loss, and the recruits that the next survey should find."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean

from pafdash.messages import ROUND_RATE, TONNES, Message
from pafdash.packs.outlook import Forecast, figure_origin
from pafdash.packs.pack import stored_outlook
from pafdash.packs.stock import Observation, Series, Stock, Unit
from pafdash.policy.carry_over import Lognormal, cv_of, log_sd_of
from pafdash.policy.expression import Expr, known, or_else, where
from pafdash.rules.custom import MOST_BIOMASS
from pafdash.rules.frameworks.harvest_curve.record import StockRecord
from pafdash.rules.inputs import OPTIONS, Input, Note, Slider, round_step

LOSS = "loss"
FORECAST = "forecast_recruits"
FORECAST_SE = "forecast_recruits_se"


@dataclass(frozen=True, eq=False)
class _FromRecord(Input):
    """Starts from what the record gives as of the scenario's survey."""

    as_of: Callable[[int], float] = field(kw_only=True)

    def observed_in(self, year: int) -> float:
        return self.as_of(year)


def loss_input(record: StockRecord) -> Input:
    return _FromRecord(
        LOSS,
        Message("Yearly loss, apart from fishing"),
        OPTIONS,
        ROUND_RATE,
        maximum=0.95,
        slider=Slider(0, 0.6),
        default=record.usual_loss,
        as_of=record.loss,
        meaning=Message(
            "The share of the biomass that dies or leaves between surveys. It moves the risks, not the TAC."
        ),
    )


def survival_span(record: StockRecord) -> tuple[Input, ...]:
    """Hidden: the first and last years behind the loss, and the lowest and highest survival up to then."""

    def hidden(name: str, pick: Callable[[list[float]], float], among: Callable[[int], list[float]]) -> Input:
        return _FromRecord(f"{LOSS}:{name}", "", None, as_of=lambda year: pick(among(year) or [math.nan]))

    def years(year: int) -> list[float]:
        return list(record.survival_years(year))

    def survivals(year: int) -> list[float]:
        return [ratio for each, ratio in record.survivals.items() if each <= year]

    return (
        hidden("first", min, years),
        hidden("last", max, years),
        hidden("lowest", min, survivals),
        hidden("highest", max, survivals),
    )


@dataclass(frozen=True, eq=False)
class Recruits:
    """The forecast where there is one, and otherwise what the record leads us to expect."""

    forecast: Input
    forecast_se: Input
    forecast_cv: Input
    recorded_mean: Input
    recorded_log_sd: Input

    @property
    def inputs(self) -> tuple[Input, ...]:
        return self.forecast, self.forecast_se, self.forecast_cv, self.recorded_mean, self.recorded_log_sd

    @cached_property
    def foreseen(self) -> Expr:
        return known(self.forecast.value)

    @cached_property
    def expected(self) -> Lognormal:
        assert self.forecast_se.fallback is not None
        se_t = or_else(self.forecast_se.value, self.forecast_se.fallback)
        forecast_log_sd = where(self.forecast.value > 0, log_sd_of(se_t / self.forecast.value), 0)
        return Lognormal(
            or_else(self.forecast.value, self.recorded_mean.value),
            where(self.foreseen, forecast_log_sd, self.recorded_log_sd.value),
        )


def recruits_of(stock: Stock, unit: Unit, record: StockRecord) -> Recruits:
    """A forecast with no standard error takes the mean CV of those so far, or else the record's own."""
    forecasts = stored_outlook(stock, unit).forecasts
    largest_t = max(record.biomass.values.values(), default=0) or 1

    def series(name: str, figure: Callable[[Forecast], float | None]) -> Series:
        given = [(each, figure(each)) for each in forecasts if each.recruits_t]
        found = {
            each.year: Observation(value, figure_origin(stock, each)) for each, value in given if value is not None
        }
        return Series(name, record.biomass.entry, found)

    recorded_mean = _FromRecord(
        f"{FORECAST}:mean",
        Message("Recruits that the record suggests"),
        None,
        as_of=lambda year: record.next_recruits(year)[0],
    )
    recorded_log_sd = _FromRecord(
        f"{FORECAST}:log_sd",
        Message("Error of those recruits (0.1 is about 10%)"),
        None,
        as_of=lambda year: record.next_recruits(year)[1],
    )
    forecast = Input(
        FORECAST,
        Message("Forecast of next year’s recruits"),
        OPTIONS,
        TONNES,
        maximum=MOST_BIOMASS,
        slider=Slider(0, round_step(0.9 * largest_t)),
        series=series(FORECAST, lambda each: each.recruits_t),
        optional=True,
        meaning=Message(
            "The weight of new recruits that the next survey should find. It moves the risks, not the TAC."
        ),
    )

    def usual_cv(year: int) -> float:
        known_then = [each for each in forecasts if each.year <= year]
        return fmean(
            [each.se_t / each.recruits_t for each in known_then if each.se_t and each.recruits_t] or [math.nan]
        )

    forecast_cv = _FromRecord(
        f"{FORECAST}:cv", Message("Usual error of a forecast, as a share of it"), None, as_of=usual_cv
    )
    usual_se_t = forecast.value * or_else(forecast_cv.value, cv_of(recorded_log_sd.value))
    forecast_se = Input(
        FORECAST_SE,
        Message("Standard error of that forecast"),
        OPTIONS,
        TONNES,
        maximum=MOST_BIOMASS,
        slider=Slider(0, round_step(0.18 * largest_t)),
        series=series(FORECAST_SE, lambda each: each.se_t),
        optional=True,
        fallback=usual_se_t,
        notes=(Note(Message("It is used only with a forecast."), ~known(forecast.value)),),
    )
    return Recruits(forecast, forecast_se, forecast_cv, recorded_mean, recorded_log_sd)
