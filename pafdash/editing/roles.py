"""Which of a table's series is the stock, its catch, its fishing pressure, or a reference point."""

import re
from collections.abc import Sequence

from pafdash.messages import InputError, Message, excerpt
from pafdash.tables.headings import key_of
from pafdash.tables.problems import Question
from pafdash.tables.series import FoundSeries

LRP = ("lrp", "limit_reference", "limit_reference_point", "ssblrp", "ssb_lrp", "blim", "point_de_reference_limite")
USR = (
    "usr",
    "upper_stock_reference",
    "upper_reference",
    "ssbusr",
    "ssb_usr",
    "msybtrigger",
    "point_de_reference_superieur",
)
REMOVAL_REFERENCE = ("removal_reference", "rr", "taux_d_exploitation_de_reference")
F_REFERENCE = ("fmsy", "f_msy", "flim", "f_lim")
CATCH = ("catch", "total_catch", "catch_total", "catch_totales", "landings", "total_landings", "landings_totaux")
TAC = ("tac", "total_allowable_catch", "quota", "total_autorise_des_catch", "total_admissible_des_catch")
RECRUITMENT = ("recruitment", "recruits", "r", "r_e06", "recrues")
INSTANTANEOUS_F = ("f", "fbar")
HARVEST_RATE = ("exploitation", "exploitation_rate", "harvest_rate", "removal_rate", "taux_d_exploitation")
PRESSURE = ("fishing_pressure", "fishing_mortality", "fmort", "mortalite_par_peche")  # may be either of those
_STOCK_WORDS = (r"ssb|biomass|spawning|spawners|stock_?size|stock", r"abundance|numbers|eggs", r"index|cpue|survey")
_NOT_THE_STOCK = re.compile(r"lrp|usr|reference|msy|recruit|catch|landings|key|_id$")


def named(series: Sequence[FoundSeries], names: Sequence[str]) -> FoundSeries | None:
    """The first name that any series has wins."""
    return next((each for name in names for each in series if each.heading.names(name)), None)


def headed(series: Sequence[FoundSeries], heading: str) -> list[FoundSeries]:
    """Those that a user means by a heading, typed in any case, and with or without its unit."""
    exact = [each for each in series if each.name.lower() == heading.strip().lower()]
    return exact or [each for each in series if each.heading.names(key_of(heading))]


def stock_candidates(series: Sequence[FoundSeries]) -> list[FoundSeries]:
    """Biomasses if there are any, then abundances, then indices."""
    series = [each for each in series if not each.spare]
    for words in _STOCK_WORDS:
        pattern = re.compile(rf"(?:^|_)(?:{words})(?:_|$)")
        found = [
            each
            for each in series
            if any(map(pattern.search, each.heading.stems)) and not any(map(_NOT_THE_STOCK.search, each.heading.stems))
        ]
        if found:
            return [each for each in found if not is_percentile(each, found)]
    roles = (
        *LRP,
        *USR,
        *REMOVAL_REFERENCE,
        *F_REFERENCE,
        *CATCH,
        *TAC,
        *RECRUITMENT,
        *INSTANTANEOUS_F,
        *HARVEST_RATE,
        *PRESSURE,
        "effort",
    )
    others = [each for each in series if not each.heading.names(*roles)]
    return others if len(others) == 1 else []


def is_percentile(one: FoundSeries, series: Sequence[FoundSeries]) -> bool:
    """`biomass.25` beside `biomass.median`."""
    match = re.match(r"([a-z_]+?)_(?:p|q)?[0-9]{1,3}(?:_|$)", next(iter(one.heading.stems), ""))
    return bool(match and any(stem.startswith(f"{match[1]}_median") for each in series for stem in each.heading.stems))


def stock_series(series: Sequence[FoundSeries], column: str) -> FoundSeries:
    """The series that `column` names, or else the only candidate. Otherwise, raises a `Question`."""
    candidates = headed(series, column) if column else stock_candidates(series)
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        problem = Message("More than one column could be the stock.")
    elif column:
        problem = Message("No column is named “{name}”.", name=excerpt(column))
    else:
        problem = Message("No column looks like a biomass, an abundance or an index.")
    if not series:
        raise InputError(problem)
    raise Question(problem, "column", {each.name: excerpt(each.name, 100) for each in candidates or series})


def of_the_same_stock(series: Sequence[FoundSeries], main: FoundSeries) -> list[FoundSeries]:
    """A table may have a run of rows for each area or stock. NOAA's export sets them side by side instead."""
    stock, bar, _parameter = main.name.partition(" | ")
    side_by_side = bar and not main.group and main.heading.names("abundance")
    return [
        each
        for each in series
        if each is not main
        and each.group == main.group
        and not (each.spare or is_percentile(each, series))
        and (not side_by_side or each.name.startswith(stock + bar))
    ]
