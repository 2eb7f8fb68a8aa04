"""A fit put in place of the series that it re-estimates, which gives another stock."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from pafdash.assessment.offered import offered_by
from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit, ResultTable, Value
from pafdash.messages import InputError, Message, Text
from pafdash.packs.manifest import Source
from pafdash.packs.observations import check_possible
from pafdash.packs.stock import Interval, Observation, Origin, Series, Stock, Unit
from pafdash.policy.zones import derive_reference_points
from pafdash.tables.problems import about

REFIT = "refit"
_FEWEST_YEARS = 10  # for a series that indicators are ranked within


@dataclass(frozen=True)
class Refit:
    stock_id: str
    unit_id: str | None
    estimator: str
    year: int
    changes: Mapping[str, Mapping[int, Observation | None]]  # None empties a year
    derive: bool  # whether reference points are derived again from their baseline
    cautions: tuple[Message, ...] = field(default=(), repr=False)  # what changes without having been estimated
    converted: ResultTable | None = field(default=None, repr=False, compare=False)  # its steps, a row for each year

    @cached_property
    def token(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:16]

    @property
    def notices(self) -> tuple[Message, ...]:
        return Message("This page uses your refit in place of some published figures."), *self.cautions

    def suits(self, stock: Stock) -> bool:
        unit = stock.units.get(self.unit_id)
        return stock.id == self.stock_id and unit is not None and set(self.changes) <= set(unit.series)

    def apply(self, stock: Stock) -> Stock:
        unit = stock.units[self.unit_id]
        series = {name: self._replaced(unit.series[name]) for name in self.changes}
        digest = hashlib.sha256(f"{stock.digest}{self.token}".encode()).hexdigest()[:8]
        return replace(
            stock, units={**stock.units, unit.id: replace(unit, series={**unit.series, **series})}, digest=digest
        )

    def _replaced(self, series: Series) -> Series:
        merged = {**series.observations, **self.changes[series.id]}
        changed = replace(series, observations={year: found for year, found in sorted(merged.items()) if found})
        basis = series.reference.derivation if series.reference else None
        if not (self.derive and series.reference and basis):
            return changed
        points = derive_reference_points(
            list(changed.during(basis.years).values.values()), basis.limit_share, basis.upper_share
        )
        limit, upper = (round(point, series.entry.decimals) for point in points.points)
        return replace(changed, reference=series.reference.model_copy(update={"limit": limit, "upper": upper}))


def check_for_advice(request: FitRequest, fit: Fit, may_be_simulated: bool) -> None:
    """Raises `InputError` for a fit that failed a check, or whose simulated data would enter a real stock."""
    if not fit.ok:
        raise InputError(Message("A fit that has failed a check cannot feed advice."))
    if request.provenance == "simulated" and not may_be_simulated:
        raise InputError(
            Message("Simulated results are never mixed into a real stock. Upload your own data to use this in advice.")
        )


def origin_of(request: FitRequest, words: Text) -> Origin:
    """Of the figures that a fit puts into a stock."""
    cited = request.estimator.citation
    return Origin(request.provenance, Source(short=words, citation=Text(cited, cited)))


def refit_of(stock: Stock, unit: Unit, request: FitRequest, fit: Fit, year: int, derive: bool = False) -> Refit:
    """Raises `InputError` with the reason, where this fit cannot feed this stock's advice."""
    use = offered_by(stock)[request.name]
    example = request.estimator.example
    if not use.replaces:
        raise InputError(
            Message("{problem}", problem=use.reason)
            if use.reason
            else Message("This stock’s advice does not use this estimator’s result.")
        )
    check_for_advice(request, fit, may_be_simulated=False)
    if set(request.tables) - set(request.own) and example.stock_id != stock.id:
        raise InputError(Message("The built-in data are another stock’s. Upload this stock’s to use them in advice."))
    year = year if request.own else example.year or year
    words = Text(f"A refit with {request.name}", f"Un réajustement avec {request.name}")
    origin = origin_of(request, words)
    changes: dict[str, dict[int, Observation | None]] = {}
    cautions: list[Message] = []
    converted = next((table for table in fit.tables if table.conversion and table.name in use.replaces), None)
    for result, name in use.replaces.items():
        series = unit.series[name]
        values = _by_year(fit, result, year, series)
        if values:
            changes[name] = {past: _observation(series, value, origin, fit) for past, value in values.items()}
            cautions += _emptied(series, changes[name])
    if not changes:
        raise InputError(Message("This fit gives nothing that the advice can use, for any year with a survey."))
    if converted and converted.conversion:
        years = changes[use.replaces[converted.name]]
        year = year if year in years else max(years)
        cautions = [converted.conversion, *cautions]
    for name, leader in use.follows.items():
        led = changes.get(leader, {}).get(year)
        if led and name not in changes:
            series = unit.series[name]
            whole = unit.series[leader]
            share = series.at(year) / whole.at(year) if whole.at(year) > 0 else math.nan
            changes[name] = {year: _observation(series, Value(name, "", share * led.value), origin, fit)}
            assumed = Message(
                "{name} was not estimated from these data. It is assumed to keep its published share of: {whole}.",
                name=series.name,
                whole=whole.name,
            )
            cautions += _emptied(series, changes[name]) if math.isnan(share) else [assumed]
    return Refit(stock.id, unit.id, request.name, year, changes, derive, tuple(cautions), converted)


def _by_year(fit: Fit, result: str, year: int, series: Series) -> dict[int, Value]:
    """A value replaces one year. A table replaces its own years if it shares the published scale, and otherwise all."""
    if not any(table.name == result for table in fit.tables):
        return {year: fit[result]} if any(value.name == result for value in fit.values) else {}
    table = fit.table(result)
    fitted = {
        row["year"]: Value(result, "", *(row.get(f"estimate{end}", math.nan) for end in ("", "_lower", "_upper")))
        for row in table.rows
    }
    if table.conversion:  # a second opinion on the survey's own years
        return {past: value for past, value in fitted.items() if past in series.values}
    if table.published_scale:
        return fitted
    needed = min(_FEWEST_YEARS, len(series.values))
    if len(fitted) < needed:
        raise InputError(
            Message(
                "This fit has its own scale, so it must replace the whole series. That takes at least {count} years.",
                count=needed,
            )
        )
    return {past: Value(result, "", math.nan) for past in series.values} | fitted


def _emptied(series: Series, changes: Mapping[int, Observation | None]) -> list[Message]:
    years = tuple(year for year in series.values if year in changes and changes[year] is None)
    lost = Message(
        "{name} loses its published values for {years}, which this fit does not give. That alone can move the advice.",
        name=series.name,
        years=years,
    )
    return [lost] if years else []


def _observation(series: Series, value: Value, origin: Origin, fit: Fit) -> Observation | None:
    if math.isnan(value.estimate):
        return None
    try:
        check_possible(series.entry, float(value.estimate))
    except InputError as error:
        raise InputError(about(series.name, error.message)) from error
    bounded = 0 < value.lower < value.estimate < value.upper
    interval = Interval(float(value.lower), float(value.upper), fit.interval, origin) if bounded else None
    return Observation(float(value.estimate), origin, interval)
