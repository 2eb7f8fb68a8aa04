"""The trend of one of a stock's series."""

import numpy as np

from pafdash.assessment.request import SEED, FitRequest
from pafdash.estimators.contract import Rows
from pafdash.estimators.trend import INDICATOR_TREND, data_checks
from pafdash.messages import Message
from pafdash.packs.stock import Series
from pafdash.provenance import weakest


def trend_request(series: Series) -> FitRequest:
    """The fit's table `trend` is in the series' own unit, with `year`, `estimate` and its `_lower` and `_upper`."""
    rows = Rows.of(year=list(series.values), value=list(series.values.values()))
    return FitRequest(
        INDICATOR_TREND.name,
        {"series": rows},
        {SEED.name: SEED.default},
        own=("series",),
        own_provenance=weakest([series.provenance, "recomputed"]),
    )


def why_no_trend(series: Series) -> Message | None:
    """One line, or None if a trend can be fitted. It fits nothing, and does not load pyGAM."""
    problems = (check.detail for check in data_checks(np.array(list(series.values.values()))) if not check.ok)
    return INDICATOR_TREND.unavailable or next(problems, None)
