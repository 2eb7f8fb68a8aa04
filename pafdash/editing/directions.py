"""Whether more of an indicator is better or worse, as far as its name says."""

import re
from itertools import takewhile

from pafdash.tables.headings import Heading

_WORSE = re.compile(
    r"\b(?:f(?:bar|mort|msy|rmd|lim|ratio|full)|ffmsy|[uh]r?msy|hr|(?:fishing)?pressure|pression|mortality|mortalite"
    r"|exploitation|effort|discards?|discarded|by ?catch|accessoires?|predators?|predateurs?|predation|seals?|phoques?"
    r"|disease[sd]?|maladies?|parasites?|infection|prevalence|deaths?|dead|morts?|hypoxia|hypoxie|soft|softshell|molle"
    r"|mous?|cv|overfishing|surpeche|poaching|braconnage|(?:harvest|removal|fishing) (?:rate|ratio|intensity)"
    r"|de (?:recolte|prelevement)|1 spr)\b"
)
# A letter is a mortality only among such words: `Mean F ages 4-7` is one, and `M biomass` is not.
_AROUND_A_LETTER = r"(?:[0-9.]+|ages?|at|bar|mean|moyen(?:ne)?|full|apical|total|natural|relative|msy|lim|[fmzu])"
_MORTALITY = re.compile(rf"(?:{_AROUND_A_LETTER} )*[fmzu](?: {_AROUND_A_LETTER})*")
_OVER_A_REFERENCE = re.compile(r"\w\s*(?:/|_| over | sur )\s*(?:f|u|h|hr)[\s_]*(?:msy|rmd|lim|ref|target|cible)|ffmsy")


def more_is_worse(heading: Heading) -> bool:
    """Whether it names a pressure on the stock. What follows `per` does not count, as in `catch per unit effort`."""
    names = [" ".join(takewhile(lambda word: word not in ("per", "par"), wording)) for wording in heading.wordings]
    return any(_WORSE.search(name) or _MORTALITY.fullmatch(name) for name in names)


def is_relative_pressure(heading: Heading) -> bool:
    """Whether it is fishing pressure over its own reference, as F/Fmsy is, and so too high above 1."""
    return bool(_OVER_A_REFERENCE.search(heading.text.lower()))
