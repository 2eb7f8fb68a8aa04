"""The divisions, and the tables of fishing sets that several estimators read."""

from dataclasses import replace

from pafdash.estimators.contract import YEAR, Column, TableSpec
from pafdash.estimators.rule_of_five import ids
from pafdash.messages import Message, Wording

PAPER = "Mullowney et al. (2018)"
DIVISIONS: dict[str, Wording] = {
    "2hj": "2HJ",
    "3k": "3K",
    "3l-inshore": Message("3L Inshore"),
    "3lno": "3LNO",
    "3ps": "3Ps",
}
_SPELLINGS = {"2hj": ("2J",), "3l-inshore": ("3LIN", "3L côtier", "3L côtière"), "3lno": ("3LNO Offshore",)}

DIVISION = Column(
    "division",
    Message("Assessment division: 2HJ, 3K, 3L Inshore, 3LNO or 3Ps"),
    "text",
    choices={name: _SPELLINGS.get(name, ()) for name in DIVISIONS},
)
_DAY = Column("day", Message("Day of the year"), minimum=1, maximum=366)
_TRAPS = Column("traps", Message("Traps hauled"), positive=True, maximum=1e6)
_SET_DETAILS = (
    Column("soak_days", Message("Soak time (days)"), maximum=366, optional=True),
    Column("cma", Message("Crab management area"), "text", optional=True),
)
_BOAT = Message("Any id, for the Rule of Five and to allow for differences among boats")
_BOATS = tuple(replace(column, meaning=_BOAT) for column in ids("harvester", "vessel"))

LOGBOOK = TableSpec(
    "logbook",
    Message("Logbooks, one row for each set"),
    (
        YEAR,
        _DAY,
        DIVISION,
        Column("catch_kg", Message("Catch kept (kg)"), maximum=1e7),
        _TRAPS,
        *_SET_DETAILS,
        *_BOATS,
        *ids("buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)
OBSERVED_SETS = TableSpec(
    "observed",
    Message("Sets measured by observers at sea"),
    (
        YEAR,
        _DAY,
        DIVISION,
        Column("caught", Message("Crab measured"), "whole", positive=True, maximum=1e6),
        Column("discarded", Message("Those that were female, undersized or soft"), "whole", maximum=1e6),
        *_SET_DETAILS,
        *ids("harvester", "vessel", "buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)


def value_name(name: str, division: str) -> str:
    """A division's own value or setting, as in `biomass_t_3l_inshore`."""
    return f"{name}_{division.replace('-', '_')}"
