"""A stock's own catches and one of its indices, as the table that a surplus-production model takes."""

import math
import re
from dataclasses import replace
from itertools import groupby

from pafdash.estimators.contract import Rows
from pafdash.messages import Message
from pafdash.packs.pack import stored_outlook
from pafdash.packs.stock import Series, Stock, Unit

ESTIMATOR = "schaefer"
TABLE = "series"
_ABUNDANCE = re.compile(r"(?:^|_)(?:biomass|ssb|cpue|pue|index|abundance|survey|density)(?:_|$)")


def indices_of(stock: Stock, unit: Unit) -> dict[str, Series]:
    """Those named as following the stock's abundance, the status indicator first. None is simulated."""
    roles = stock.manifest.status
    if ESTIMATOR not in stock.manifest.estimators or not roles.catch:
        return {}
    catch = unit.series[roles.catch]
    if not _real(catch):
        return {}
    series = [unit.series[name] for name in dict.fromkeys([*roles.indicators, *unit.series])]
    return {
        each.id: each
        for each in series
        if (each.id in roles.indicators or _ABUNDANCE.search(each.id))
        and _real(each)
        and not each.entry.more_is_worse
        and each.values.keys() & catch.values.keys()
    }


def catch_and_index(stock: Stock, unit: Unit, index: Series) -> Rows:
    """The years with a catch, from the index's first. A gap is left for the model to refuse: unknown is not zero."""
    assert stock.manifest.status.catch
    catches = unit.series[stock.manifest.status.catch].values
    years = [year for year in catches if year >= min(index.values)]
    return Rows.of(
        year=years, catch=[catches[year] for year in years], index=[index.values.get(year, math.nan) for year in years]
    )


def projected_series(stock: Stock, unit: Unit) -> Series:
    """The biomass that is fished, and that an outlook projects."""
    return unit.series[stored_outlook(stock, unit).biomass or stock.manifest.status.indicators[0]]


def catches_after(stock: Stock, unit: Unit) -> dict[int, float]:
    """By a survey's year, the catch between it and the next survey."""
    name = stock.manifest.status.catch
    lag = 0 if stored_outlook(stock, unit).timing == "start-of-year" else 1
    return {year - lag: catch for year, catch in unit.series[name].values.items()} if name else {}


def can_fit_biomass(stock: Stock, unit: Unit) -> bool:
    """Whether a production model could be fitted on the stock's own scale, and the assessment does not reject one."""
    biomass = projected_series(stock, unit)
    in_tonnes = {biomass.id, stock.manifest.status.catch} <= set(stock.manifest.measured_in("t"))
    paired = biomass.id in indices_of(stock, unit) and bool(biomass.values.keys() & catches_after(stock, unit).keys())
    return in_tonnes and paired and not stored_outlook(stock, unit).rejected


def catch_and_biomass(stock: Stock, unit: Unit) -> Rows:
    """Each survey with the catch that follows it, as the outlook's production model pairs them."""
    biomass_t = projected_series(stock, unit).values
    following = catches_after(stock, unit)
    known = [year for year in sorted(following) if min(biomass_t) <= year <= max(biomass_t)]
    runs = [[year for _place, year in run] for _key, run in groupby(enumerate(known), lambda pair: pair[1] - pair[0])]
    catches_t = {year: following[year] for year in max(reversed(runs), key=len)}
    last_year = max(catches_t) + 1
    notes = [Message("The catches have gaps, so only their longest unbroken run is used.")] if len(runs) > 1 else []
    if last_year in biomass_t:
        catches_t[last_year] = catches_t[last_year - 1]
        repeated = Message(
            "No catch is on record after the {year} survey, so its row repeats the one before. Only the Workbench’s "
            "own projections use it.",
            year=last_year,
        )
        notes.append(repeated)
    index = [biomass_t.get(year, math.nan) for year in catches_t]
    return replace(Rows.of(year=list(catches_t), catch=list(catches_t.values()), index=index), notes=tuple(notes))


def _real(series: Series) -> bool:
    return bool(series.values) and series.provenance != "simulated"
