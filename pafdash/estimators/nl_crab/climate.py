"""The North Atlantic Oscillation, smoothed and lagged as the paper uses it."""

from collections.abc import Sequence

import numpy as np

from pafdash.estimators.contract import YEAR, Array, Column, Rows, Setting, Settings, TableSpec
from pafdash.estimators.nl_crab.tables import DIVISIONS
from pafdash.estimators.nl_crab.yearly import DivisionYears, Mask, known, refusal, value_name
from pafdash.messages import Message, year_spans

NAO = TableSpec(
    "nao",
    Message("The North Atlantic Oscillation (NAO), one row for each year"),
    (YEAR, Column("nao", Message("The mean of the year’s monthly values"), minimum=-10, maximum=10)),
    unique=("year",),
)
LAGS = tuple(
    Setting(
        value_name("lag", division),
        Message("NAO lag in {division} (years)", division=DIVISIONS[division]),
        years,
        "whole",
        minimum=2,  # next year's centred mean cannot be known at a shorter lag
        maximum=30,
    )
    for division, years in zip(DIVISIONS, (7, 7, 8, 9, 7), strict=True)
)
LAG_NOTE = Message(
    "The NAO is a centred three-year mean. The paper gives 3K two lags and 3L Inshore none: we read its 8 years as "
    "3L Inshore’s."
)


def lags_of(grid: DivisionYears, settings: Settings) -> list[int]:
    return [int(settings[value_name("lag", division)]) for division in grid.divisions]


def lagged_nao(grid: DivisionYears, nao: Rows, lags: Sequence[int], wanted: Mask, fewest: int, ahead: int = 0) -> Array:
    """The NAO that bears on each year, or on the year `ahead` of it.

    Refuses a series that leaves a division fewer than `fewest` of its `wanted` years, or that misses a forecast.
    """
    given = dict(zip(nao["year"].astype(int).tolist(), nao["nao"].tolist(), strict=True))
    windows = (grid.years + ahead - np.array(lags)[:, None])[..., None] + np.array([-1, 0, 1])
    smooth: Array = np.array([given.get(year, np.nan) for year in windows.ravel()]).reshape(windows.shape).mean(axis=-1)
    for division, lag, chosen, values, window in zip(grid.divisions, lags, wanted, smooth, windows, strict=True):
        covered = known(values[chosen])
        if not covered.all() and (covered.sum() < fewest <= len(covered) or (ahead and not covered[-1])):
            problem = Message(
                "Too few years of NAO for a lag of {lag} years. Add {years} to the “nao” table, or change the lag.",
                lag=lag,
                years=year_spans(set(window[chosen].ravel().tolist()) - set(given)),
            )
            raise refusal(division, problem)
    return smooth
