"""The regions, and the columns and tables that several estimators read."""

from pafdash.estimators.contract import Column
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
