"""A fit put in place of the series that it re-estimates, which gives another stock."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from pafdash.estimators.fit import Fit, Value
from pafdash.io.manifest import Source
from pafdash.io.stock import Interval, Observation, Origin, Series, Stock, Unit
from pafdash.messages import NUMBER, InputError, Message, Text
from pafdash.policy.zones import derive_reference_points
from pafdash.stocks.fitting.examples import EXAMPLES
from pafdash.stocks.fitting.request import FitRequest

REFIT = "refit"


@dataclass(frozen=True)
class Refit:
    stock_id: str
    unit_id: str | None
    estimator: str
    year: int
    changes: Mapping[str, Mapping[int, Observation | None]]  # None empties a year
    derive: bool  # whether reference points are derived again from their baseline

    @cached_property
    def token(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:16]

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
        if not (self.derive and series.reference and (basis := series.reference.derivation)):
            return changed
        points = derive_reference_points(
            list(changed.during(basis.years).values.values()), basis.limit_share, basis.upper_share
        )
        limit, upper = (round(point, series.entry.decimals) for point in points.points)
        return replace(changed, reference=series.reference.model_copy(update={"limit": limit, "upper": upper}))


def refit_of(stock: Stock, unit: Unit, request: FitRequest, fit: Fit, year: int, derive: bool = False) -> Refit:
    """Raises `InputError` with the reason, where this fit cannot feed this stock's advice."""
    use, example = stock.manifest.estimators[request.name], EXAMPLES[request.name]
    if not use.replaces:
        raise InputError(
            Message("{problem}", problem=use.reason)
            if use.reason
            else Message("This stock’s advice does not use this estimator’s result.")
        )
    if not fit.ok:
        raise InputError(Message("A fit that has failed a check cannot feed advice."))
    if request.provenance == "simulated":
        raise InputError(
            Message("Simulated results are never mixed into a real stock. Upload your own data to use this in advice.")
        )
    if not request.own and example.stock_id != stock.id:
        raise InputError(Message("The built-in data are another stock’s. Upload this stock’s to use them in advice."))
    year = year if request.own else example.year or year
    words = Text(f"A refit with {request.name}", f"Un réajustement avec {request.name}")
    origin = Origin(
        request.provenance, Source(short=words, citation=Text(request.estimator.citation, request.estimator.citation))
    )
    changes = {
        name: {past: _observation(unit.series[name], value, origin, fit) for past, value in values.items()}
        for result, name in use.replaces.items()
        if (values := _by_year(fit, result, year, unit.series[name]))
    }
    return Refit(stock.id, unit.id, request.name, year, changes, derive)


def _by_year(fit: Fit, result: str, year: int, series: Series) -> dict[int, Value]:
    """A value replaces one year. A table replaces the whole series, since two standardisations do not share a scale."""
    if any(table.name == result for table in fit.tables):
        emptied = {past: Value(result, "", math.nan) for past in series.values}
        rows = fit.table(result).rows
        return emptied | {
            row["year"]: Value(result, "", *(row.get(f"estimate{end}", math.nan) for end in ("", "_lower", "_upper")))
            for row in rows
        }
    return {year: fit[result]} if any(value.name == result for value in fit.values) else {}


def _observation(series: Series, value: Value, origin: Origin, fit: Fit) -> Observation | None:
    if math.isnan(value.estimate):
        return None
    if not series.entry.minimum <= value.estimate <= series.entry.maximum:
        limits = {"minimum": NUMBER(series.entry.minimum), "maximum": NUMBER(series.entry.maximum)}
        problem = Message(
            "{value} is outside the possible range, {minimum} to {maximum}.", value=value.quantity, **limits
        )
        raise InputError(Message("{name}: {problem}", name=series.name, problem=problem))
    bounded = 0 < value.lower < value.estimate < value.upper
    interval = Interval(float(value.lower), float(value.upper), fit.interval, origin) if bounded else None
    return Observation(float(value.estimate), origin, interval)
