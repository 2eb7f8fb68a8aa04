"""The North Atlantic Oscillation, smoothed and lagged as the paper uses it."""

from collections.abc import Sequence

import numpy as np

from pafdash.estimators.contract import YEAR, Array, Column, Rows, Setting, Settings, TableSpec
from pafdash.estimators.nl_crab.tables import DIVISIONS, value_name
from pafdash.estimators.nl_crab.yearly import DivisionYears, Mask, known, of_division
from pafdash.messages import InputError, Message, year_spans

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
    """The NAO's lag in years, for each of the grid's divisions."""
    return [int(settings[value_name("lag", division)]) for division in grid.divisions]


def lagged_nao(grid: DivisionYears, nao: Rows, lags: Sequence[int], wanted: Mask, fewest: int, ahead: int = 0) -> Array:
    """The centred three-year mean of the NAO that bears on each division and year, or on the year `ahead` of it.

    Refuses a series that leaves a division fewer than `fewest` of its `wanted` years, or that misses a forecast.
    """
    given = dict(zip(nao["year"].tolist(), nao["nao"], strict=True))
    centres = grid.years + ahead - np.array(lags)[:, None]
    windows = np.add.outer(centres, [-1, 0, 1])
    smooth: Array = np.vectorize(given.get)(windows, np.nan).mean(axis=-1)
    for row, division in enumerate(grid.divisions):
        covered = known(smooth[row, wanted[row]])
        too_few = covered.sum() < fewest <= len(covered)
        misses_forecast = ahead and not covered[-1:].all()
        if too_few or misses_forecast:
            problem = Message(
                "Too few years of NAO for a lag of {lag} years. Add {years} to the “nao” table, or change the lag.",
                lag=lags[row],
                years=year_spans(set(windows[row, wanted[row]].ravel().tolist()) - set(given)),
            )
            raise InputError(of_division(division, problem))
    return smooth
