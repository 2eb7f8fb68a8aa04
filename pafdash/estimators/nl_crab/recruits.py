"""Recruits per pre-recruit, an index of how many young males survive the fishery: Eq. 5."""

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import Array, Column, Estimator, Run, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Fit, failed
from pafdash.estimators.nl_crab.simulation.fishery import fishery
from pafdash.estimators.nl_crab.tables import PAPER
from pafdash.estimators.nl_crab.yearly import (
    PRERECRUITS,
    RECRUITS,
    Z_95,
    DivisionYears,
    known,
    lagged,
    of_division,
    two_year_mean,
    with_limits,
    yearly_table,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, Message

TITLE = Message("Recruits per pre-recruit")
SURVEY_CV = Column(
    "cv",
    Message("The standard error of each survey abundance, as a share of it (0 to 1)"),
    maximum=1,
    positive=True,
    blanks=True,
    optional=True,
)


def _relative_variance(abundance: Array, cv: Array) -> Array:
    """Of the mean of two independent surveys."""
    return two_year_mean((cv * abundance) ** 2) / 2 / two_year_mean(abundance) ** 2


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    grid = DivisionYears.of(tables["surveys"])
    recruits, young, cv = (grid.spread(tables["surveys"], name) for name in ("recruits", "prerecruits", "cv"))
    ratio = two_year_mean(recruits) / lagged(two_year_mean(young))
    single = recruits / lagged(young)
    index = np.where(known(ratio), ratio, np.nan)
    if not known(index).any():
        problem = Message("No division has recruits and pre-recruits from three surveys in a row.")
        return failed(Check("enough_data", False, problem))
    log_variance = _relative_variance(recruits, cv) + lagged(_relative_variance(young, cv))
    spread = np.exp(Z_95 * np.sqrt(log_variance))
    limits = index, index / spread, index * spread
    summary = Message("The index is known for {count} division-years.", count=int(known(index).sum()))
    return Fit(
        summary=summary,
        values=tuple(grid.latest("index", TITLE, limits, Format(2))),
        checks=(Check("enough_data", True, summary),),
        tables=(grid.table("index", TITLE, known(index), *with_limits("estimate", TITLE, limits, Format(3))),),
        plots=(
            *grid.plots("fit", TITLE, TITLE, limits, single, Message("Points are single years.")),
            *grid.residual_plots(single - index),
        ),
        warnings=tuple(
            of_division(division, Message("No value for {years}: there were no pre-recruits.", years=years))
            for division, years in grid.spans(np.isinf(ratio))
        ),
        notes=(
            Message(
                "Eq. 5 is printed as pre-recruits over recruits. We follow its name: the two-year mean of recruits, "
                "over that of pre-recruits a year earlier. There is an interval only where the surveys give their "
                "error."
            ),
        ),
        interval="lognormal",
    )


def simulate(random: Generator) -> Simulated:
    """The surveys of the four trawled divisions. The truth is 3K's, in the last year."""
    made = fishery(random, ("2hj", "3k", "3lno", "3ps"), sets_a_year=1)
    ratio = made.truth.recruits_t[1, -2:].sum() / made.truth.prerecruits_t[1, -3:-1].sum()
    return Simulated({"surveys": made.tables["surveys"]}, {"index_3k": ratio})


RECRUITS_PER_PRERECRUIT = Estimator(
    name="recruits-per-prerecruit",
    title=TITLE,
    purpose=Message("Measures how many young male crab go on to reach legal size."),
    citation=f"{PAPER}, Eq. 5",
    tables=(yearly_table("surveys", RECRUITS, PRERECRUITS, SURVEY_CV),),
    settings=(),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="division",
    simulate=simulate,
    order=170,
)
