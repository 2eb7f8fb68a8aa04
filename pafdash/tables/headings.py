"""What a column's heading says: its name in English, French or both, and its unit of measure."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

POUND_T = 0.45359237e-3
_TONNES = r"(?:t|tonnes?|mt|tm|metric ton(?:ne)?s?|tonnes? metriques?)"
THOUSAND = r"(?:(?:x ?)?(?:1[ ,]?)?'?000'?s?(?: of)?|thousands?(?: of)?|milliers?(?: de)?|(?:x ?)?10\^3)"
MILLION = r"(?:millions?(?: of| de)?|(?:x ?)?10\^6)"
_KILOGRAMS = r"(?:kgs?|kilos?|kilogram(?:me)?s?)"
_POUNDS = r"(?:lbs?|pounds?|livres?)"
_MASSES = {  # a measure's usual name → its spellings, and its size in tonnes
    "t": (rf"{_TONNES}|{THOUSAND} ?{_KILOGRAMS}", 1.0),
    "kt": (rf"kt|kilotonnes?|{THOUSAND} ?{_TONNES}|{_TONNES},? ?{THOUSAND}|{MILLION} ?{_KILOGRAMS}", 1000.0),
    "million t": (rf"{MILLION} ?{_TONNES}", 1e6),
    "kg": (_KILOGRAMS, 1e-3),
    "lb": (_POUNDS, POUND_T),
    "1000 lb": (rf"{THOUSAND} ?{_POUNDS}", 1e3 * POUND_T),
    "million lb": (rf"(?:{MILLION}|m) ?{_POUNDS}", 1e6 * POUND_T),
}
_UNSIZED = "Mt"  # a million tonnes to some, and one metric tonne to others, so it stays as written
MASS_T = {name: size for name, (_spellings, size) in _MASSES.items()}
_SPELLINGS = {name: spellings for name, (spellings, _size) in _MASSES.items()} | {
    "%": r"%|pct|percent(?:age)?|pourcentage|pour cent",
    "1/yr": r"1/(?:yr|year|an)|per year|par an",
}
_FRENCH = {
    "abondance": "abundance",
    "acheteur": "buyer",
    "acheteurs": "buyers",
    "an": "year",
    "annee": "year",
    "annees": "year",
    "bateau": "vessel",
    "bateaux": "vessels",
    "biomasse": "biomass",
    "bsr": "ssb",
    "capture": "catch",
    "captures": "catch",
    "casiers": "traps",
    "catches": "catch",
    "categorie": "category",
    "cellule": "cell",
    "debarquements": "landings",
    "heures": "hours",
    "indicateur": "indicator",
    "indice": "index",
    "jour": "day",
    "longueur": "length",
    "mesure": "measure",
    "mois": "month",
    "navire": "vessel",
    "navires": "vessels",
    "pecheur": "harvester",
    "pecheurs": "harvesters",
    "permis": "licences",
    "poids": "weight",
    "prise": "catch",
    "prises": "catch",
    "prl": "lrp",
    "profondeur": "depth",
    "prs": "usr",
    "recrutement": "recruitment",
    "rejets": "discards",
    "secteur": "area",
    "semaine": "week",
    "serie": "series",
    "sexe": "sex",
    "strate": "stratum",
    "superficie": "area",
    "trait": "tow",
    "unite": "unit",
    "valeur": "value",
    "years": "year",
    "yr": "year",
    "zph": "lfa",
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_CONFIDENCE = re.compile(r"\s*(?:ic|ci)?\s*\d\d(?:[.,]\d)?\s*%\s*(?:ic|ci)?\s*", re.IGNORECASE)
_SCALED = re.compile(rf"[\s_,(\[]+(?:(?:in|en)[\s_])?({THOUSAND}|{MILLION})[\s)\]]*$", re.IGNORECASE)
_RATE = re.compile(
    r"(?<![a-z])(?:(?:per|par)[\s_]+(traps?|pots?|casiers?|tows?|traits?|sets?|hours?|heures?)|cpue|pue|catch[\s_]rate)(?![a-z])"
)
_LANGUAGES = re.compile(r"__|\s[/|]\s|\n")


@dataclass(frozen=True)
class Heading:
    text: str
    keys: tuple[str, ...]  # the whole heading as an id, then each language's part
    stems: tuple[str, ...]  # the same, without the unit of measure
    measure: str = ""  # by its usual name if it has one, and otherwise as written

    def names(self, *wanted: str) -> bool:
        """Whether it is any of these ids, in either language, with or without its unit."""
        return any(name in self.keys or name in self.stems for name in wanted)


def plain(text: str) -> str:
    """Lower case, with no accents."""
    text = re.sub(r"(?<=10)(?=[³⁶])", "^", text).replace("×", "x")
    apart = unicodedata.normalize("NFKD", text.lower().replace("œ", "oe").replace("’", "'"))
    return " ".join("".join(character for character in apart if not unicodedata.combining(character)).split())


def key_of(text: str) -> str:
    """`Prises (kg)` is `catch_kg`."""
    return "_".join(_FRENCH.get(word, word) for word in re.findall(r"[a-z0-9]+", plain(text)))


def measure_of(text: str) -> str | None:
    """A measure's usual name, if it is one that the reader knows."""
    written = re.sub(r"(?i)^(?:in|en)\s+", "", text.strip())
    words = plain(written).rstrip(".")
    name = next((name for name, spellings in _SPELLINGS.items() if re.fullmatch(spellings, words)), None)
    return written if name and _UNSIZED in written else name


def is_mass(measure: str) -> bool:
    """Of what `measure_of` gave, whether or not it can be turned into tonnes."""
    return measure in MASS_T or _UNSIZED in measure


@lru_cache(maxsize=4096)
def heading_of(text: str, measure: str = "") -> Heading:
    """`measure` is for a unit that was given apart from the name."""
    text = text.strip()
    if len(text) > 300:
        return Heading(text, (), ())
    parts = [part for part in _LANGUAGES.split(text) if part.strip()]
    if len(parts) == 1 and len({key_of(_split(half)[0]) for half in text.split("/")}) == 1:
        parts = text.split("/")  # Year/Année, though not F/Fmsy
    split = [_split(part) for part in ([text] if len(parts) < 2 else parts)]
    stated = [found for _stem, found in split if found]
    keys = (re.sub(r"[\s()\[\]]+", "_", text.lower()).strip("_"), key_of(text), *map(key_of, parts))
    stems = tuple(dict.fromkeys(key_of(stem) for stem, _found in split))
    measure = measure_of(measure) or measure.strip() or next(iter(stated), "")
    return Heading(text, tuple(dict.fromkeys(keys)), stems, measure)


def without_measure(text: str) -> str:
    """`Catch (t)` is `Catch`."""
    return _split(text)[0].strip(" ,._-") or text


def _split(text: str) -> tuple[str, str]:
    """A heading in one language, as its name and its unit of measure. The name may qualify a mass."""
    name, measure = _apart(text)
    if measure in MASS_T and (scale := _SCALED.search(name)):  # Biomass x 1000 (t)
        scaled = f"{scale[1]} {measure}"
        name = name[: scale.start()]
        measure = measure_of(scaled) or scaled
    if measure in MASS_T and (rate := _RATE.search(plain(name))):  # CPUE (kg) is no tonnage
        measure = f"{measure}/{rate[1] or 'effort'}"
    return name, measure


def _apart(text: str) -> tuple[str, str]:
    for match in reversed(list(_BRACKETED.finditer(text))):
        if not _CONFIDENCE.fullmatch(match[1]) and (measure_of(match[1]) or not text[match.end() :].strip()):
            return text[: match.start()] + text[match.end() :], measure_of(match[1]) or match[1].strip()
    for cut in re.finditer(r"[\s._,-]+", text):  # the longest ending that is a unit
        found = measure_of(text[cut.end() :].replace("_", " "))
        percentile = found == "%" and text[cut.start() - 1].isdigit()
        if cut.start() and found and not percentile:
            return text[: cut.start()], found
    return text, ""
