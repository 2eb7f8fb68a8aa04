"""Whether more of an indicator is better or worse, as far as its name says."""

import re

from pafdash.tables.headings import Heading

# A name's first such word decides, so `fishing mortality of recruits` is a pressure and `catch rate` is not.
_WORSE = re.compile(
    r"[fmzu]|f(?:bar|mort|msy|rmd|lim|ratio)|ffmsy|fishingpressure|pressure|pression|mortality|mortalite|exploitation"
    r"|effort|discards?|discarded|bycatch|accessoires?|predators?|predateurs?|predation|seals?|phoques?|disease[sd]?"
    r"|maladies?|parasites?|infection|prevalence|deaths?|dead|morts?|hypoxia|hypoxie|soft|softshell|molle|mous?|cv"
    r"|overfishing|surpeche|poaching|braconnage|hr"
)
_WORSE_PHRASES = re.compile(
    r"(?:harvest|removal|fishing) (?:rate|ratio|intensity)|by catch|de (?:recolte|prelevement)|1 spr"
)
_BETTER = re.compile(
    r"ssb|t?biomass|abundance|spawners|spawning|recruits?|recruitment|recrues|prerecruits?|cpue|pue|lpue|b|bmsy|r"
    r"|survival|survie|condition|fecundity|fecondite|eggs?|oeufs?|escapement"
)
_OVER_A_REFERENCE = re.compile(r"\w\s*(?:/|_| over | sur )\s*(?:f|u|h|hr)[\s_]*(?:msy|rmd|lim|ref|target|cible)|ffmsy")


def more_is_worse(heading: Heading) -> bool | None:
    """None where the name does not say, as for a temperature or a catch."""
    for wording in heading.wordings:
        if _WORSE_PHRASES.search(" ".join(wording)):
            return True
        for place, word in enumerate(wording):
            if len(word) == 1 and place:  # a letter is a rate only at the start: `Length m` is not a mortality
                continue
            if _WORSE.fullmatch(word):
                return True
            if _BETTER.fullmatch(word):
                return False
    return None


def is_relative_pressure(heading: Heading) -> bool:
    """Whether it is fishing pressure over its own reference, as F/Fmsy is, and so too high above 1."""
    return bool(more_is_worse(heading) and _OVER_A_REFERENCE.search(heading.text.lower()))
