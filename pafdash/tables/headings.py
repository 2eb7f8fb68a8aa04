"""What a column's heading says: its name in English, French or both, and its unit of measure."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

POUND_T = 0.45359237e-3
_TONNES = r"(?:t|tonnes?|mt|tm|metric ton(?:ne)?s?|tonnes? metriques?)"
THOUSAND = r"(?:(?:x ?)?(?:1[ ,]?)?'?000'?s?(?: of)?|thousands?(?: of)?|milliers?(?: de)?|(?:x ?)?10\^3)"
MILLION = r"(?:millions?(?: of| de)?|(?:x ?)?(?:10\^6|1[ ,]?000[ ,]?000))"
_KILOGRAMS = r"(?:kgs?|kilos?|kilogram(?:me)?s?)"
_POUNDS = r"(?:lbs?|pounds?|livres?)"


def _scaled(scale: str, mass: str) -> str:
    """`1000 lb`, or `lbs x 1000`."""
    return rf"{scale} ?{mass}|{mass},? ?\(?(?:in |en )?{scale}\)?"


_MASSES = {  # a measure's usual name → its spellings, and its size in tonnes
    "t": (rf"{_TONNES}|{_scaled(THOUSAND, _KILOGRAMS)}", 1.0),
    "kt": (rf"kt|kilotonnes?|{_scaled(THOUSAND, _TONNES)}|{_scaled(MILLION, _KILOGRAMS)}", 1000.0),
    "million t": (_scaled(MILLION, _TONNES), 1e6),
    "kg": (_KILOGRAMS, 1e-3),
    "lb": (_POUNDS, POUND_T),
    "1000 lb": (_scaled(THOUSAND, _POUNDS), 1e3 * POUND_T),
    "million lb": (rf"m ?{_POUNDS}|{_scaled(MILLION, _POUNDS)}", 1e6 * POUND_T),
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
    "debarquement": "landings",
    "debarquements": "landings",
    "espece": "species",
    "especes": "species",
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
    "periode": "period",
    "permis": "licences",
    "poids": "weight",
    "prise": "catch",
    "prises": "catch",
    "prl": "lrp",
    "profondeur": "depth",
    "prs": "usr",
    "recrutement": "recruitment",
    "rejets": "discards",
    "saison": "season",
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
_BRACKETED = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
# The words with which a heading says that it holds a limit, an error or the middle of an interval.
LOWER = r"lower(?:c[il])?|low|lwr|lo|lb|l|lcl|lci|min|inf|inferieure?|bas|basse"
UPPER = r"upper(?:c[il])?|high|upr|up|hi|ub|u|ucl|uci|max|sup|superieure?|haute?"
ERROR = (
    r"cv|rse|pse|se|sem|stderr|sd|std|stdd?ev|sigma|error|erreur|err|variance|var|margin|marge|moe"
    r"|dev|deviation|ecart|variation"
)
PERCENTILE = r"p|q|th|e|eme|ieme|ile|percentiles?|centiles?|quantiles?|quartiles?|pct|pctl|perc"
CENTRE = r"median|mediane|mean|moyenne|estimate|estimated|estimation|est|value|point|mle"
INTERVAL = (
    r"ci|ic|cl|cri|hpd|conf|confidence|confiance|credible|credibilite|int|interval|intervalle|limits?|limites?|bounds?"
    r"|bornes?|uncertainty|incertitude|st|standard|type|coefficient|relative|log|ln|of|the|de|du|d|la|a"
)
ABOUT_SPREAD = re.compile("|".join([LOWER, UPPER, ERROR, PERCENTILE, CENTRE, INTERVAL, r"[0-9.]+"]))
_WORD = re.compile(r"[a-z]+|(?<![0-9])(?:0_[0-9]+|(?:2|97|99)_5(?![0-9]))|[0-9]+")  # a key has 2_5 for 2.5
_SCALED = re.compile(rf"[\s_,(\[]+(?:(?:in|en)[\s_])?({THOUSAND}|{MILLION})[\s)\]]*$", re.IGNORECASE)
_EFFORT = (
    r"(?:standard(?:i[sz]ed)?[\s_-]|[0-9]+[\s_]?)?"
    r"(?:trap|pot|casier|tow|trait|set|haul|trawl|drag|dredge|drague|levee?|hook|hamecon|net|filet|station|trip|voyage"
    r"|sortie|day|jour|night|hour|heure|hr|h|min|minute|boat|vessel|bateau|recruit|recrue|unit|unite|km2?|m2|nm2?|ha)s?"
)
_PER = r"(?:(?:^|(?<=[\s_]))(?:per|par|by|au|a la)[\s_]+|\s*/\s*)"
_RATE = re.compile(
    rf"(?:{_PER}({_EFFORT})|(?<![a-z])per[\s_]+(?!year|annum|season|area|zone|stock|survey)([a-z]+)"
    r"|(?<![a-z])(?:cpue|pue|lpue|(?:catch|capture)[\s_]rate|taux[\s_]de[\s_](?:prise|capture)s?|densit[ye]|rendement))"
    r"(?![a-z])"
)
_RATE_ENDING = re.compile(rf"[\s._,-]+([a-z]+)(?:[\s_](?:per|par)[\s_]|\s*/\s*|_)({_EFFORT})$", re.IGNORECASE)
_NOT_OF_AN_INTERVAL = (
    rf"(?i:min|{THOUSAND}|{MILLION}|[0-9e^' ,]{{3,}}|[^%]*/.*)"  # minutes, scales and ratios are units
)
_LANGUAGES = re.compile(r"__|\s[/|]\s|\n")


@dataclass(frozen=True)
class Heading:
    text: str
    keys: tuple[str, ...]  # the whole heading as an id, then each language's part
    stems: tuple[str, ...]  # the same, without the unit of measure
    measure: str = ""  # by its usual name if it has one, and otherwise as written
    wordings: tuple[tuple[str, ...], ...] = ()  # each language's words in order, without the unit of measure

    def names(self, *wanted: str) -> bool:
        """Whether it is any of these ids, in either language, with or without its unit or spaces."""
        own = {key.replace("_", "") for key in (*self.keys, *self.stems)}
        return any(name.replace("_", "") in own for name in wanted)

    @property
    def words(self) -> frozenset[str]:
        """Those of both languages."""
        return frozenset(word for wording in self.wordings for word in wording)


def plain(text: str) -> str:
    """Lower case, with no accents."""
    text = re.sub(r"(?<=10)(?=[³⁶])", "^", text).replace("×", "x")
    apart = unicodedata.normalize("NFKD", text.lower().replace("œ", "oe").replace("’", "'"))
    return " ".join("".join(character for character in apart if not unicodedata.combining(character)).split())


def key_of(text: str) -> str:
    """`Prises (kg)` is `catch_kg`."""
    return "_".join(_FRENCH.get(word, word) for word in re.findall(r"[a-z0-9]+", plain(text)))


def words_of(text: str) -> tuple[str, ...]:
    """`StockSize lower2.5` is stock, size, lower and 2.5."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|^X(?=[0-9.]+\.$)", " ", text)  # R writes 5% as X5.
    spaced = re.sub(r"\b([A-Za-z])\.([A-Za-z])\b", r"\1\2", re.sub(r"±|\+/-", " margin ", spaced))  # C.V. is CV
    key = key_of(re.sub(r"(?<=[A-Za-z])(?=[0-9])", " ", spaced))
    return tuple(word.replace("_", ".") for word in _WORD.findall(key))


def is_about_spread(text: str) -> bool:
    """Whether all its words are such as `Lower`, `95% CI` and `Estimate`, so that it names no quantity."""
    words = words_of(text)
    return bool(words) and all(map(ABOUT_SPREAD.fullmatch, words))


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
    if len(parts) == 1:
        parts = _halves(text)
    split = [_split(part) for part in ([text] if len(parts) < 2 else parts)]
    stated = [found for _stem, found in split if found]
    keys = (re.sub(r"[\s()\[\]]+", "_", text.lower()).strip("_"), key_of(text), *map(key_of, parts))
    stems = tuple(dict.fromkeys(key_of(stem) for stem, _found in split))
    measure = qualified(text, measure_of(measure) or measure.strip()) or next(iter(stated), "")
    return Heading(text, tuple(dict.fromkeys(keys)), stems, measure, tuple(words_of(stem) for stem, _found in split))


def qualified(name: str, measure: str) -> str:
    """A mass under a name such as `CPUE` or `weight per tow` is a catch rate, and no tonnage."""
    rate = _RATE.search(plain(name)) if measure in MASS_T else None
    return f"{measure}/{rate[1] or rate[2] or 'effort'}" if rate else measure


def _halves(text: str) -> list[str]:
    """`year_année` and `Year/Année` say one thing twice, though `F/Fmsy` does not."""
    for cut in re.finditer(r"[\s_/-]+", text):
        halves = [text[: cut.start()], text[cut.end() :]]
        first, second = (sorted(words_of(_apart(half)[0])) for half in halves)
        if first and first == second:
            return halves
    return [text]


def without_measure(text: str) -> str:
    """`Catch (t)` is `Catch`."""
    return re.sub(" +", " ", _split(text)[0]).strip(" ,._-") or text


def _split(text: str) -> tuple[str, str]:
    """A heading in one language, as its name and its unit of measure. The name may qualify a mass."""
    name, measure = _apart(text)
    if measure in MASS_T and (scale := _SCALED.search(name)):  # Biomass x 1000 (t)
        scaled = f"{scale[1]} {measure}"
        name = name[: scale.start()]
        measure = measure_of(scaled) or scaled
    return name, qualified(name, measure)


def _apart(text: str) -> tuple[str, str]:
    for match in reversed(list(_BRACKETED.finditer(text))):
        inside = match[1].strip()
        last = not text[match.end() :].strip()
        of_an_interval = len(inside) > 1 and is_about_spread(inside) and not re.fullmatch(_NOT_OF_AN_INTERVAL, inside)
        if measure_of(inside) or (last and not of_an_interval):
            return text[: match.start()] + text[match.end() :], measure_of(inside) or inside
    rate = _RATE_ENDING.search(text)
    if rate and measure_of(rate[1]) in MASS_T:
        return text[: rate.start()], f"{measure_of(rate[1])}/{rate[2].lower()}"
    text = re.sub(r"(?<=[a-z])(?=(?:Kg|Lbs?|Tonnes)$)", " ", text)
    for cut in re.finditer(r"[\s._,-]+", text):  # the longest ending that is a unit
        found = measure_of(text[cut.end() :].replace("_", " "))
        percentile = found == "%" and text[cut.start() - 1].isdigit()
        if cut.start() and found and not percentile:
            return text[: cut.start()], found
    return text, ""
