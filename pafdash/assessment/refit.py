"""A fit put in place of the series that it re-estimates, which gives another stock."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from pafdash.advice.ratios import Figures, following
from pafdash.assessment.offered import offered_by
from pafdash.assessment.request import FitRequest
from pafdash.estimators.fit import Fit, ResultTable, Value
from pafdash.locale import in_both_languages
from pafdash.messages import InputError, Message, Text, year_spans
from pafdash.packs.manifest import EstimatorUse, Source
from pafdash.packs.observations import check_possible
from pafdash.packs.stock import Interval, Observation, Origin, Series, Stock, Unit
from pafdash.policy.zones import derive_reference_points
from pafdash.tables.problems import about

REFIT = "refit"
WHICH_YEAR = Message("These data do not give one year. Which year’s survey are they?")
_FEWEST_YEARS = 10  # for a series that indicators are ranked within
_SURPRISE = 3  # times higher or lower, which is more often a slip of units than news


@dataclass(frozen=True)
class Refit:
    stock_id: str
    unit_id: str | None
    estimator: str
    year: int
    changes: Figures
    derive: bool  # whether reference points are derived again from their baseline
    cautions: tuple[Message, ...] = field(default=(), repr=False)  # its own; the figures carry these and the fit's
    converted: ResultTable | None = field(default=None, repr=False, compare=False)  # its steps, a row for each year

    @cached_property
    def token(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:16]

    @property
    def notices(self) -> tuple[Message, ...]:
        return (Message("This page uses your refit in place of some published figures."),)

    def suits(self, stock: Stock) -> bool:
        unit = stock.units.get(self.unit_id)
        return stock.id == self.stock_id and unit is not None and set(self.changes) <= set(unit.series)

    def apply(self, stock: Stock) -> Stock:
        unit = stock.units[self.unit_id]
        changes = {**self.changes}
        for name, rates in following(stock, unit, self.changes).items():
            changes[name] = {**changes.get(name, {}), **rates}
        series = {name: self._replaced(unit.series[name], figures) for name, figures in changes.items()}
        digest = hashlib.sha256(f"{stock.digest}{self.token}".encode()).hexdigest()[:8]
        return replace(
            stock, units={**stock.units, unit.id: replace(unit, series={**unit.series, **series})}, digest=digest
        )

    def _replaced(self, series: Series, figures: Mapping[int, Observation | None]) -> Series:
        merged = {**series.observations, **figures}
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


def refit_of(stock: Stock, unit: Unit, request: FitRequest, fit: Fit, year: int | None, derive: bool = False) -> Refit:
    """Raises `InputError` with the reason, where this fit cannot feed this stock's advice.

    `year` is the one that the user chose, if any. Without a year that is needed, the reason is `WHICH_YEAR`.
    """
    use = _use_of(stock, request, fit)
    converted = next((table for table in fit.tables if table.conversion and table.name in use.replaces), None)
    cautions = [converted.conversion] if converted and converted.conversion else []
    if any(value.name in use.replaces for value in fit.values):
        year = _year_of(request, year, cautions)
    year = year or stock.manifest.default_year
    words = Text(f"A refit with {request.name}", f"Un réajustement avec {request.name}")
    origin = origin_of(request, words)
    changes: dict[str, dict[int, Observation | None]] = {}
    for result, name in use.replaces.items():
        series = unit.series[name]
        if values := _by_year(fit, result, year, series):
            changes[name] = {past: _observation(series, value, origin, fit) for past, value in values.items()}
            cautions += [*_emptied(series, changes[name]), *_surprises(series, changes[name])]
    if not changes:
        raise InputError(Message("This fit gives nothing that the advice can use, for any year with a survey."))
    if converted:
        years = changes[use.replaces[converted.name]]
        year = year if year in years else max(years)
    for name, leader in use.follows.items():
        led = changes.get(leader, {}).get(year)
        if led and name not in changes:
            assumed, said = _by_share(unit.series[name], unit.series[leader], led, year, fit)
            changes[name] = {year: assumed}
            cautions += said
    carried = [in_both_languages(caution) for caution in (*cautions, *request.cautions, *fit.warnings)]
    cautioned = {name: _carrying(figures, carried) for name, figures in changes.items()}
    return Refit(stock.id, unit.id, request.name, year, cautioned, derive, tuple(cautions), converted)


def _use_of(stock: Stock, request: FitRequest, fit: Fit) -> EstimatorUse:
    use = offered_by(stock)[request.name]
    if not use.replaces:
        raise InputError(
            Message("{problem}", problem=use.reason)
            if use.reason
            else Message("This stock’s advice does not use this estimator’s result.")
        )
    check_for_advice(request, fit, may_be_simulated=False)
    if set(request.tables) - set(request.own) and request.estimator.example.stock_id != stock.id:
        raise InputError(Message("The built-in data are another stock’s. Upload this stock’s to use them in advice."))
    return use


def _year_of(request: FitRequest, chosen: int | None, cautions: list[Message]) -> int:
    """The year that a single estimate belongs to. Adds a caution if the user's choice is not the data's."""
    if not request.own and request.estimator.example.year:
        return request.estimator.example.year
    dated = {year for name in request.own for year in request.tables[name].years}
    year = chosen or (min(dated) if len(dated) == 1 else None)
    if year is None or year > date.today().year + 1:
        raise InputError(WHICH_YEAR)
    if dated and year not in dated:
        misdated = Message(
            "The data are dated {years}, but were taken as {year}’s.", years=year_spans(dated), year=year
        )
        cautions.append(misdated)
    return year


def _by_share(
    part: Series, whole: Series, led: Observation, year: int, fit: Fit
) -> tuple[Observation | None, list[Message]]:
    """`part` at its share of the refitted `whole`, in this year or else the last that has both, and what to say."""
    shared = [past for past in part.values if past <= year and whole.at(past) > 0]
    if not shared:
        return None, _emptied(part, {year: None})
    basis = max(shared)
    caution = Message(
        "{name} was not estimated from these data. It is assumed to keep its {year} share of: {whole}.",
        name=part.name,
        year=basis,
        whole=whole.name,
    )
    words = in_both_languages(Message("Assumed from its {year} share of: {whole}", year=basis, whole=whole.name))
    origin = Origin(led.origin.provenance, led.origin.source.model_copy(update={"short": words}))
    assumed = Value(part.id, "", led.value * part.at(basis) / whole.at(basis))
    return _observation(part, assumed, origin, fit), [caution]


def _surprises(series: Series, changes: Mapping[int, Observation | None]) -> list[Message]:
    """Against the same year's figure, or for a new year the last before it."""
    years = []
    for year, found in changes.items():
        old = series.at(max((past for past in series.values if past <= year), default=year))
        if found and old > 0 and not old / _SURPRISE < found.value < old * _SURPRISE:
            years.append(year)
    surprise = Message(
        "{name} is more than three times higher or lower than published. Check the units and the year.",
        name=(series.name, *year_spans(years)),
    )
    return [surprise] if years else []


def _carrying(figures: Mapping[int, Observation | None], cautions: list[Text]) -> dict[int, Observation | None]:
    return {year: found and replace(found, origin=found.origin.cautioned(cautions)) for year, found in figures.items()}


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
