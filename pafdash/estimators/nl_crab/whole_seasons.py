"""Leaves out a division's year whose logbooks hold only part of its season."""

from dataclasses import replace

import numpy as np

from pafdash.estimators.contract import Rows, Setting, Settings, Tables
from pafdash.estimators.nl_crab.tables import OBSERVED_SETS
from pafdash.estimators.nl_crab.yearly import of_division
from pafdash.estimators.season_span import SHORTEST_SEASON, partial_years
from pafdash.messages import Message, year_spans

OBSERVED_DAYS = replace(
    OBSERVED_SETS,
    title=Message("Observers’ sets, read only for the season’s dates"),
    columns=OBSERVED_SETS.columns[:3],
    fewest_rows=1,
    optional=True,
    confidential=False,
)
SHORTEST = Setting(
    "shortest_season",
    Message("Leave out a season shorter than this share of the usual"),
    SHORTEST_SEASON,
    maximum=1,
    advanced=True,
)
_PARTIAL = Message(
    "The logbooks cover only part of the season, so it is left out. If it really was short, lower “shortest_season”."
)


def whole_seasons(tables: Tables, settings: Settings) -> tuple[Rows, list[Message]]:
    """The logbook less its partial seasons, and a warning for each division that had any."""
    logbook = tables["logbook"]
    observed = tables.get("observed")
    warnings = []
    partial = np.zeros(len(logbook), dtype=bool)
    for division in np.unique(logbook["division"]):
        here = logbook["division"] == division
        at_sea = observed.take(observed["division"] == division) if observed else None
        years = partial_years(logbook.take(here), at_sea, settings[SHORTEST.name])
        if len(years):
            partial |= here & np.isin(logbook["year"], years)
            place = of_division(division, year_spans(map(int, years)))
            warnings.append(Message("{name}: {problem}", name=place, problem=_PARTIAL))
    return logbook.take(~partial), warnings
