"""The regions, and the columns and tables that several estimators read."""

from dataclasses import replace

from pafdash.estimators.contract import LARGEST, YEAR, Column, TableSpec
from pafdash.estimators.rule_of_five import ID_ALIASES, ids
from pafdash.messages import Message, Wording

PAPER = "Mullowney et al. (2026)"
REGIONS: dict[str, Wording] = {
    "northeast": Message("Northeast Coast"),
    "avalon": "Avalon",
    "south": Message("South Coast"),
    "west": Message("West Coast"),
}
_SPELLINGS = {
    "northeast": ("Northeast Coast", "NE", "Nord-est", "Côte nord-est", "Cote nord-est"),
    "avalon": ("Avalon Peninsula", "Presqu’île Avalon", "Presqu’île d’Avalon", "Péninsule d’Avalon"),
    "south": ("South Coast", "Sud", "Côte sud", "Cote sud"),
    "west": ("West Coast", "Ouest", "Côte ouest", "Cote ouest"),
}

REGION = Column("region", Message("Assessment region: Northeast, Avalon, South or West"), "text", choices=_SPELLINGS)

LEGAL_MM = 83  # 82.5 mm is recorded as 83
LARGEST_RECRUIT_MM = 95
SMALLEST_USED_MM = 70  # below it, too few lobster stay in a commercial trap to correct for

LENGTH = Column("length_mm", Message("Carapace length (mm)"), minimum=10, maximum=300)
SITE = Column("site", Message("Site"), "text")
LFA = Column("lfa", Message("Lobster fishing area"), "text")
DAY = Column("day", Message("Day of the year"), minimum=1, maximum=366)
HARVESTER = Column("harvester", Message("Any id for the harvester"), "text", aliases=ID_ALIASES["harvester"])
SEXES = {"male": ("M", "mâle"), "female": ("F", "femelle")}
SEX_WORDS: dict[str, Wording] = {"male": Message("Male"), "female": Message("Female")}


def with_limits(name: str, meaning: Wording, maximum: float = LARGEST) -> tuple[Column, ...]:
    """A yearly estimate, which may be blank, and its 95% limits, which may be absent."""
    lower = Message("Its lower 95% limit")
    upper = Message("Its upper 95% limit")
    return (
        Column(name, meaning, maximum=maximum, blanks=True),
        Column(f"{name}_lower", lower, maximum=maximum, blanks=True, optional=True),
        Column(f"{name}_upper", upper, maximum=maximum, blanks=True, optional=True),
    )


_CATCH = (
    Column("cpue", Message("Lobster kept per trap"), maximum=1000),
    Column("traps", Message("Traps hauled"), positive=True, maximum=1e6),
)
LOGBOOKS = TableSpec(
    "trips",
    Message("Logbooks, one row for each day’s fishing"),
    (
        YEAR,
        DAY,
        REGION,
        LFA,
        Column("source", Message("Logbook programme, such as DFO or FFAW"), "text"),
        HARVESTER,
        *_CATCH,
        *ids("vessel", "buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)
CATCHES = replace(
    LOGBOOKS,
    columns=(
        YEAR,
        DAY,
        REGION,
        *_CATCH,
        replace(LFA, optional=True, blanks=True),
        *ids("harvester", "vessel", "buyer"),
    ),
)
SALES = TableSpec(
    "sales",
    Message("Sales slips, one row for each"),
    (
        YEAR,
        DAY,
        REGION,
        LFA,
        HARVESTER,
        Column("weight_kg", Message("Weight sold (kg)"), positive=True, maximum=1e6),
        *ids("vessel", "buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)
SEASONS = TableSpec(
    "seasons",
    Message("Season dates, by year and LFA"),
    (
        YEAR,
        REGION,
        LFA,
        Column("open_day", Message("Opening day of the year"), "whole", minimum=1, maximum=366),
        Column("close_day", Message("Closing day of the year"), "whole", minimum=1, maximum=366),
    ),
    key=("year", "region", "lfa"),
)
SEASON_DATES = replace(SEASONS, optional=True)  # to tell whether logbooks span the season
SAMPLES = TableSpec(
    "samples",
    Message("Lobster measured at sea"),
    (
        YEAR,
        DAY,
        REGION,
        LENGTH,
        Column(
            "category",
            Message("Male, female (no eggs or notch), ovigerous or notched"),
            "text",
            choices={
                **SEXES,
                "ovigerous": ("berried", "œuvée", "oeuvée", "ovigère"),
                "notched": ("v-notched", "v-notch", "encochée", "encoche en V"),
            },
        ),
        Column("count", Message("Number of lobster, if a row is more than one"), "whole", maximum=1e6, optional=True),
        Column(
            "trap",
            Message("Commercial (the default) or unvented"),
            "text",
            optional=True,
            choices={"commercial": (), "unvented": ("modified", "modifié", "sans évent")},
        ),
        *ids("harvester", "vessel", "buyer"),
    ),
    fewest_rows=20,
    confidential=True,
)
AREA_SAMPLES = replace(SAMPLES, columns=(*SAMPLES.columns, replace(LFA, optional=True, blanks=True)))
SELECTIVITY = Column("selectivity", Message("Share that a commercial trap retains"), positive=True, maximum=1)
WEIGHTS_AT_LENGTH = (
    Column("male_g", Message("Weight of a male (g)"), positive=True, maximum=1e5),
    Column("female_g", Message("Weight of a female (g)"), positive=True, maximum=1e5),
)
WEIGHT_CURVE = TableSpec(
    "weights", Message("Weight at length"), (LENGTH, *WEIGHTS_AT_LENGTH), ("length_mm",), fewest_rows=2
)
LANDINGS_COLUMNS = with_limits("landings", Message("Adjusted landings (t)"))
MORTALITY_COLUMNS = with_limits("fishing_mortality", Message("Share of immediate recruits caught"), 1)
SPAN_NEEDED = Message("Its lengths must run from 83 mm or less to 95 mm or more.")
