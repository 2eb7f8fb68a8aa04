"""A stock's own catches and one of its indices, as the table that a surplus-production model takes."""

import math
import re

from pafdash.estimators.contract import Rows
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


def _real(series: Series) -> bool:
    return bool(series.values) and series.provenance != "simulated"
