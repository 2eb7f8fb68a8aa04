"""Which units of measure turn into which, and by what factor."""

import re

from pafdash.tables.headings import MASS_T, MILLION, THOUSAND, measure_of, plain

_SIZES = {
    "mass": MASS_T,
    "share": {"%": 0.01, "fraction": 1.0},
    "length": {"mm": 1.0, "cm": 10.0, "in": 25.4, "inches": 25.4, "po": 25.4},
}
_COUNTS = {"numbers?|nombre|individuals|individus": 1.0, THOUSAND: 1e3, MILLION: 1e6, "billions?|milliards?": 1e9}
_EFFORTS = {
    "trap": "traps?|pots?|casiers?|trap[ -]?hauls?|th|casier leve",
    "tow": "tows?|traits?|sets?|hauls?",
    "hour": "h|hrs?|hours?|heures?",
}
_ANY_EFFORT = "per effort"


def size_of(measure: str) -> tuple[str, float] | None:
    """What it measures, and its size among the others that do."""
    for kind, sizes in _SIZES.items():
        if measure in sizes:
            return kind, sizes[measure]
    amount, *effort = re.split(r"\s*/\s*| per | par ", plain(measure), maxsplit=1)
    if effort:
        usual = next((name for name, spellings in _EFFORTS.items() if re.fullmatch(spellings, effort[0])), effort[0])
        mass = measure_of(amount)
        return (f"per {usual}", MASS_T[mass]) if mass in MASS_T else None
    amount = re.sub(r"^(?:numbers?|nombre) (?=x|1)", "", amount)  # Number x 1,000
    counted = (size for spellings, size in _COUNTS.items() if re.fullmatch(rf"(?:{spellings})(?: [a-z' ]+)?", amount))
    return next((("count", size) for size in counted), None)


def convertible(measure: str, other: str) -> bool:
    """Whether both units are known, and measure the same kind of thing."""
    first = size_of(measure)
    second = size_of(other)
    if not first or not second:
        return False
    kinds = {first[0], second[0]}
    return len(kinds) == 1 or (_ANY_EFFORT in kinds and all(kind.startswith("per ") for kind in kinds))


def at_odds(measure: str, other: str) -> bool:
    """Whether two stated units are known to measure different things, and are not just two spellings of one."""
    if measure == other or not measure or convertible(measure, other):
        return False
    return bool({measure, other} & {*MASS_T, "%"} or (size_of(measure) and size_of(other)))


def sizes_of(measure: str, target: str) -> tuple[float, float]:
    """The sizes of two convertible units. A value is multiplied by the first and divided by the second."""
    first = size_of(measure)
    second = size_of(target)
    assert first and second
    return first[1], second[1]
