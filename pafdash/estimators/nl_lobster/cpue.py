"""Standardised lobster catch rate, for a typical harvester at mid-season (Mullowney et al. 2026, Eq. 16)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Estimator, Rows, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value, failed
from pafdash.estimators.influence import influence_plots, influence_table
from pafdash.estimators.mixed import convergence
from pafdash.estimators.nl_lobster import unit_slips
from pafdash.estimators.nl_lobster.mid_season import CatchRates
from pafdash.estimators.nl_lobster.regional import (
    NO_REGION,
    YearlyEstimates,
    in_region,
    index_table,
    latest_values,
    of_region,
    region_field,
    span_summary,
    too_little,
    where,
    yearly_plot,
)
from pafdash.estimators.nl_lobster.seasons import PARTIAL, whole_seasons
from pafdash.estimators.nl_lobster.tables import LOGBOOKS, PAPER, REGIONS, SEASON_DATES
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, Message, year_spans

TRIPS = replace(
    LOGBOOKS,
    columns=tuple(
        replace(each, optional=each.optional or each.name in ("region", "traps")) for each in LOGBOOKS.columns
    ),
)
_DATES = replace(
    SEASON_DATES, columns=tuple(replace(each, optional=each.name == "region") for each in SEASON_DATES.columns)
)
_TITLE = Message("Lobster per trap at mid-season")
_RATE = Format(2)
_NOTABLE_SHIFT = 0.1
_NOTABLE_MISS = 0.05
_THIN_YEAR_TRIPS = 20
_NOTES = (
    Message(
        "The index is for a typical harvester. Areas and logbook programmes keep the same mix in every year: their "
        "share of all trips. Larger or better traps would still raise it."
    ),
    Message(
        "The year effect is a smooth curve, as in the paper, so a single good or poor year is partly spread over its "
        "neighbours. The interval is for that curve, and takes a harvester’s trips as independent."
    ),
)
_YEARLY_NOTE = Message(
    "Our reading: mid-season is the day on which half of that year’s logged catch had been taken. The paper rounds it "
    "to a week."
)

# The simulated logbooks.
_LAST_YEAR = 2023
_OPENING_DAY = 120
_SEASON_DAYS = 63
_TRAPS = 150
_AREA_EFFECTS = np.array([0, 0.2, -0.15])
_INDEX_LOGBOOK_EFFECT = 0.1


@dataclass(frozen=True)
class _Region:
    rates: CatchRates
    days: Array
    index: YearlyEstimates  # its region is empty when the table has none

    @classmethod
    def of(cls, region: str, trips: Rows, settings: Settings, progress: Callable[[float], object]) -> "_Region":
        rates = CatchRates.fitted(trips, int(settings["year_knots"]), progress)
        fixed = settings["day"] or (rates.usual_day if settings["mid_season"] == "fixed" else None)
        days = rates.mid_days if fixed is None else np.full(len(rates.years), float(fixed))
        return cls(rates, days, YearlyEstimates(region, rates.years, *rates.at(days)))


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    trips = tables["trips"]
    names = [name for name in REGIONS if (trips["region"] == name).any()] if "region" in trips else [""]
    regions = []
    skipped = []
    warnings = []
    for place, name in enumerate(names):
        own = where(trips, region=name) if name else trips
        own, partial = whole_seasons(own, tables, name)
        warnings += [_of(name, words) for words in _in(partial, PARTIAL)]
        if len(own) < TRIPS.fewest_rows or not own["cpue"].any():
            skipped.append(name)
        else:
            warnings += unit_slips.in_trips(own)
            regions.append(_Region.of(name, own, settings, _share_of(run, place, len(names))))
    if not regions:
        return replace(failed(NO_REGION), warnings=tuple(warnings))
    series = [each.index for each in regions]
    fixed = bool(settings["day"]) or settings["mid_season"] == "fixed"
    used = Message("Trips used: {count}.", count=Format()(sum(len(each.rates.trips) for each in regions)))
    checks = Check("enough_data", True, used), convergence(*(each.rates.model for each in regions)), _separable(series)
    if not checks[-1].ok:
        return failed(checks[-1])
    warnings += [
        _of(each.index.region, words)
        for each in regions
        for words in (*_season_warnings(each, fixed), *_data_warnings(each.rates))
    ]
    influence = _influence(regions)
    return Fit(
        summary=span_summary(series, _TITLE),
        values=latest_values(series, "cpue", _RATE) if "region" in trips else (_latest(series[0]),),
        checks=checks,
        tables=(_table(regions), influence),
        plots=(*(plot for each in regions for plot in _plots(each)), *influence_plots(influence, "region")),
        warnings=(*map(too_little, skipped), *warnings),
        notes=(Message("Every year is predicted on the same day of the year.") if fixed else _YEARLY_NOTE, *_NOTES),
        interval="lognormal",
    )


def _of(region: str, words: Message) -> Message:
    return of_region(region, words) if region else words


def _share_of(run: Run, place: int, count: int) -> Callable[[float], object]:
    return lambda done: run.progress((place + done) / count)


def _separable(series: list[YearlyEstimates]) -> Check:
    if all(np.isfinite(each.estimate).all() for each in series):
        return Check("identifiable", True, Message("Years can be told apart from areas, programmes and dates."))
    return Check("identifiable", False, Message("Years cannot be told apart from areas, programmes or dates."))


def _latest(index: YearlyEstimates) -> Value:
    label = Message("Standardised catch rate in {year}", year=int(index.years[-1]))
    return Value("cpue", label, index.estimate[-1], index.lower[-1], index.upper[-1], _RATE, watched=True)


def _table(regions: list[_Region]) -> ResultTable:
    days = [int(day) for each in regions for day in each.days]
    nominal = [rate for each in regions for rate in each.rates.by_year["nominal"]]
    table = index_table(
        [each.index for each in regions],
        Message("By year"),
        _RATE,
        Field("day", Message("Day of the year"), days, Format()),
        Field("nominal", Message("Plain average"), nominal, _RATE),
    )
    named = bool(regions[0].index.region)
    return replace(table, fields=tuple(field for field in table.fields if named or field.name != "region"))


def _influence(regions: list[_Region]) -> ResultTable:
    found = [each.rates.influence(each.index.estimate) for each in regions]
    shares = {factor: np.concatenate([each[factor] for each in found]) for factor in found[0]}
    names = [each.index.region for each in regions for _ in each.days]
    units = [region_field(names)] if names[0] else []
    return influence_table(np.concatenate([each.rates.years for each in regions]), shares, *units)


def _plots(region: _Region) -> tuple[Plot, Plot]:
    unit = region.index.region
    fitted, residuals = region.rates.weekly_residuals()
    nominal = Layer(
        "points", region.rates.years, region.rates.by_year["nominal"].to_numpy(), label=Message("Plain average")
    )
    index = yearly_plot(region.index, _TITLE, nominal)
    spread = Plot(
        "residuals",
        Message("Residuals"),
        Message("Fitted"),
        Message("Observed less fitted"),
        (Layer("faint", [0, fitted.max(initial=0)], [0, 0]), Layer("points", fitted, residuals)),
        note=Message("Each point is the mean of one week in one year, with at least five trips."),
    )
    return index, in_region(unit, spread)


def _season_warnings(region: _Region, fixed: bool) -> Iterator[Message]:
    """Catch rates fall with days since the opening, and also follow the calendar. Logbooks cannot part the two."""
    rates = region.rates
    other = rates.at(rates.mid_days if fixed else np.full(len(rates.years), rates.usual_day))[0]
    shift = float(np.expm1(np.ptp(np.log(other / region.index.estimate))))
    if shift > _NOTABLE_SHIFT:
        yield Message(
            "Mid-season has ranged over {days} days, which changes comparisons between years by up to {share}. If "
            "catch rates follow depletion since the opening, use “mid_season=yearly”. If they follow the calendar, "
            "use “mid_season=fixed”.",
            days=int(np.ptp(rates.mid_days)),
            share=Format(0, percent=True)(shift),
        )
    if fixed:
        yield from _in(
            rates.unfished(region.days[0]),
            Message("The chosen day is outside the season, so the index is extrapolated."),
        )


def _data_warnings(rates: CatchRates) -> Iterator[Message]:
    yield from _in(
        rates.years[rates.by_year["trips"] < _THIN_YEAR_TRIPS],
        Message("There are fewer than {count} trips, so the index leans on other years.", count=_THIN_YEAR_TRIPS),
    )
    yield from _in(
        rates.missed_years(_NOTABLE_MISS),
        Message(
            "The smooth curve misses the year’s catch rates by over 5%. Raise “year_knots” to follow single years."
        ),
    )
    for column in ("lfa", "source", "harvester"):
        words = Message(
            "No “{column}” links these years to the latest, so a change in it may pass for a change in the stock.",
            column=column,
        )
        yield from _in(rates.cut_off_years(column), words)
    if "harvester" in rates.model.flat:
        yield Message("No difference was found between harvesters.")
    if "s(year)" in rates.model.flat:
        yield Message("The years show no more than a steady trend, so the year effect is a straight line.")


def _in(years: Array, problem: Message) -> Iterator[Message]:
    if len(years):
        yield Message("{name}: {problem}", name=year_spans(map(int, years)), problem=problem)


@dataclass(frozen=True)
class Logbooks:
    """Simulated logbooks, with a typical harvester's true catch rate behind them.

    Changes are over the whole series; those of stock and skill are on the log scale.
    """

    trips: int = 2500
    harvesters: int = 60
    years: int = 14
    stock_change: float = 0.8
    skill_change: float = 0  # harvesters who join later are better, and fish the best area
    season_shift_days: int = 0
    follows_calendar: bool = False  # otherwise catch rates follow the days since the opening

    def simulate(self, random: Generator) -> Simulated:
        harvester = random.integers(self.harvesters, size=self.trips)
        seniority = np.linspace(0, 1, self.harvesters)
        career = np.clip(1.4 * seniority[harvester] - 0.2 + random.uniform(-0.35, 0.35, self.trips), 0, 1)
        year = np.rint(career * (self.years - 1))
        opening = _OPENING_DAY + np.rint(self.season_shift_days * year / (self.years - 1))
        day = opening + random.integers(_SEASON_DAYS, size=self.trips)
        moved = random.random(self.harvesters) < self.skill_change * seniority
        lfa = np.where(moved, 1, random.integers(3, size=self.harvesters))[harvester]
        index_logbook = random.random(self.trips) < 0.6 - 0.5 * career
        mix = _AREA_EFFECTS[lfa] + _INDEX_LOGBOOK_EFFECT * index_logbook
        skill = random.normal(self.skill_change * (seniority - 0.5), 0.2)[harvester]
        expected = _TRAPS * np.exp(self._log_rate(year, day, opening) + mix + skill)
        kept = random.poisson(random.gamma(expected / 8, 8))
        rows = Rows.of(
            year=_LAST_YEAR - self.years + 1 + year,
            day=day,
            lfa=(4 + lfa).astype("U1"),
            source=np.where(index_logbook, "FFAW", "DFO"),
            harvester=np.array([f"H{number}" for number in range(self.harvesters)])[harvester],
            cpue=(kept / _TRAPS).round(4),
        )
        first = np.unique(year * 3 + lfa, return_index=True)[1]
        opens = opening[first]
        seasons = Rows.of(
            year=rows["year"][first], lfa=rows["lfa"][first], open_day=opens, close_day=opens + _SEASON_DAYS - 1
        )
        latest = np.flatnonzero(year == year.max())
        latest = latest[np.argsort(day[latest])]
        middle = latest[np.searchsorted(np.cumsum(kept[latest]), kept[latest].sum() / 2)]
        return Simulated(
            {"trips": rows, "seasons": seasons},
            {"cpue": float(np.exp(self._log_rate(year, day, opening)[middle] + mix.mean()))},
        )

    def _log_rate(self, year: Array, day: Array, opening: Array) -> Array:
        """Catch rates rise for a week or so, and then fall as the stock is fished down."""
        season = (day - (_OPENING_DAY if self.follows_calendar else opening)) / _SEASON_DAYS
        stock = self.stock_change * (year / (self.years - 1)) ** 2
        return np.asarray(np.log(0.6) + stock - 0.9 * season - 0.3 * np.exp(-8 * season))


LOBSTER_CPUE = Estimator(
    name="lobster-cpue",
    title=Message("Standardised lobster catch rate"),
    purpose=Message("Takes the effects of harvester, area, logbook programme and date out of the fleet’s catch rate."),
    citation=f"{PAPER}, Eq. 16",
    tables=(TRIPS, _DATES),
    settings=(
        Setting(
            "mid_season",
            Message("Mid-season is"),
            "yearly",
            "choice",
            choices={"yearly": Message("Each year’s own"), "fixed": Message("The same day every year")},
        ),
        Setting("day", Message("Or predict on this day of the year"), None, "whole", 1, 366, advanced=True),
        Setting("year_knots", Message("Knots in the curve over years"), 10, "whole", 3, 60, advanced=True),
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="region",
    simulate=Logbooks().simulate,
    order=310,
)
