"""A new stock's reference points: as given, from its table, or DFO's provisional shares of a Bmsy proxy."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pafdash.editing import roles
from pafdash.editing.checks import ask_to_confirm, far_masses, far_point, far_years, read_removal_rate, readable
from pafdash.messages import RATE, ROUND_RATE, InputError, Message, Wording, excerpt
from pafdash.packs.manifest import OWN_TABLE
from pafdash.policy.lights import settled
from pafdash.policy.zones import derive_reference_points
from pafdash.rules.inputs import read_bounded, read_choice
from pafdash.rules.parameters import read_period
from pafdash.tables.cells import Number, number_of
from pafdash.tables.headings import MASS_T
from pafdash.tables.measures import at_odds, convertible, sizes_of
from pafdash.tables.numbers import not_a_number, plain_number
from pafdash.tables.problems import Question, about
from pafdash.tables.series import FoundSeries, inconvertible, remeasured
from pafdash.tables.table import Table

SOURCE = OWN_TABLE
PRESSURE_DESCRIBED = "fishingpressuredescription"  # ICES's column
# DFO (2009), A fishery decision-making framework incorporating the precautionary approach.
PROVISIONAL_SHARES = (0.4, 0.8)
_LIGHTEST_STOCK_T = 0.5
_TERMS = {"lrp": Message("LRP"), "usr": Message("USR")}
PRESSURES: dict[str, Wording] = {"f": Message("An instantaneous F"), "rate": Message("A harvest rate")}


@dataclass(frozen=True)
class ReferenceBasis:
    """A table and what the user has said about it."""

    table: Table
    settings: Mapping[str, str]
    others: Sequence[FoundSeries]

    def given(self, name: str) -> str:
        """The user's setting, or "" if there is none."""
        return self.settings.get(name, "").strip()

    @property
    def gives_removal_reference(self) -> bool:
        return bool(self.given("removal_reference") or self.given("f_reference"))

    @property
    def pressure(self) -> str:
        return self.given("pressure") and read_choice("pressure", self.given("pressure"), tuple(PRESSURES))

    def latest(self, series: FoundSeries) -> float:
        """The series' last value, with a note of where it came from."""
        values = [point.value for _key, point in sorted(series.points.items())]
        words = Message("{value} was taken from “{column}”.", value=readable(values[-1]), column=excerpt(series.name))
        self.table.note(
            Message("{sentence} It varies, and this is its latest value.", sentence=words)
            if len(set(values)) > 1
            else words
        )
        return values[-1]


def stock_reference(
    basis: ReferenceBasis, record: Mapping[int, float], written: str, measure: str, decimals: int
) -> dict[str, Any]:
    """`written` is the unit of the table's own figures, which a bare LRP or USR is in too."""
    if years := basis.given("bmsy_years"):
        if basis.given("lrp") or basis.given("usr"):
            raise InputError(Message("Give either the LRP and the USR, or “bmsy_years”, but not both."))
        confirm_figures(basis, record, measure)
        return _provisional(record, years, decimals)
    limit = _point(basis, "lrp", roles.LRP, written, measure, record)
    upper = _point(basis, "usr", roles.USR, written, measure, record)
    if not 0 < limit < upper:
        raise InputError(
            Message(
                "The LRP ({limit}) must be above zero and below the USR ({upper}).",
                limit=readable(limit),
                upper=readable(upper),
            )
        )
    confirm_figures(basis, record, measure, {"lrp": limit, "usr": upper})
    return {"limit": limit, "upper": upper, "source": SOURCE}


def confirm_figures(
    basis: ReferenceBasis, record: Mapping[int, float], measure: str, points: Mapping[str, float] | None = None
) -> None:
    """Raises a `Question` for what looks like a slip of units, in the stock, its reference points or its catches."""
    points = points or {}
    doubts = [far_point(name, point, record.values()) for name, point in points.items()]
    doubts += far_years(Message("The stock"), record, points.values())
    for series in basis.others:
        if series.measure in MASS_T or series.heading.names(*roles.CATCH):
            doubts += far_masses(excerpt(series.name), {year: point.value for year, point in series.by_year.items()})
    if measure == "t" and 0 < max(record.values(), default=0) < _LIGHTEST_STOCK_T:
        doubts.append(
            Message("The whole stock is under half a tonne. If it is a catch rate, give a unit such as kg/tow.")
        )
    ask_to_confirm(list(filter(None, doubts)), basis.given("confirm"))


def removal_reference(basis: ReferenceBasis) -> dict[str, float]:
    """As a manifest's status holds it."""
    rate = basis.given("removal_reference")
    instantaneous = basis.given("f_reference")
    if rate and instantaneous:
        raise InputError(Message("Give either “removal_reference” or “f_reference”, but not both."))
    if rate:
        return _from_rate(basis, "removal_reference", rate)
    if instantaneous:
        return _from_f(basis, read_bounded("f_reference", instantaneous, 0.001, 10))
    if column := roles.named(basis.others, roles.REMOVAL_REFERENCE):
        is_rate = column.measure in ("%", "fraction")
        beside_f = roles.named(basis.others, (*roles.PRESSURE, *roles.INSTANTANEOUS_F))
        if not is_rate and beside_f and not basis.pressure:
            raise _which_pressure(column)
        value = basis.latest(remeasured(column, basis.table, "fraction"))
        if basis.pressure == "f" and not is_rate:
            return _from_f(basis, value)
        return _from_rate(basis, excerpt(column.name), f"{100 * value:.12g}%" if is_rate else str(value))
    if column := roles.named(basis.others, roles.F_REFERENCE):
        return _from_f_column(basis, column)
    raise InputError(Message("Give “removal_reference”, a harvest rate such as 20%, or else “f_reference”."))


def harvest_rate(instantaneous: float) -> float:
    """Fishing alone, with no natural deaths competing for the same fish."""
    return -math.expm1(-instantaneous)


def _from_f_column(basis: ReferenceBasis, column: FoundSeries) -> dict[str, float]:
    """ICES puts a harvest rate, or 1 for a ratio, under FMSY too, and says which in another column."""
    kind = column.facts.get(PRESSURE_DESCRIBED, "F")
    name = excerpt(column.name)
    if re.search(r"/\s*f|rel", kind, re.IGNORECASE):
        raise InputError(
            Message(
                "The table’s fishing pressure is a ratio ({name}), so give “removal_reference” or “f_reference”.",
                name=excerpt(kind),
            )
        )
    if column.measure in ("%", "fraction") or basis.pressure == "rate":
        rate = basis.latest(remeasured(column, basis.table, "fraction"))
        return {"removal_reference": read_bounded(name, str(rate), 0.001, 1)}
    if kind.upper() != "F" and not basis.pressure:
        raise _which_pressure(column)
    return _from_f(basis, read_bounded(name, str(basis.latest(column)), 0.001, 10))


def _which_pressure(column: FoundSeries) -> Question:
    problem = Message("“{column}” could be an instantaneous F or a harvest rate.", column=excerpt(column.name))
    return Question(problem, "pressure", PRESSURES)


def _from_rate(basis: ReferenceBasis, name: str, text: str) -> dict[str, float]:
    rate = read_removal_rate(name, text)
    basis.table.note(Message("The removal reference is {rate}.", rate=ROUND_RATE(rate)))
    return {"removal_reference": rate}


def _from_f(basis: ReferenceBasis, instantaneous: float) -> dict[str, float]:
    rate = harvest_rate(instantaneous)
    basis.table.note(
        Message(
            "An instantaneous F of {value} is a harvest rate of {rate}.", value=readable(instantaneous), rate=RATE(rate)
        )
    )
    return {"removal_reference": rate, "instantaneous_reference": instantaneous}


def _provisional(record: Mapping[int, float], text: str, decimals: int) -> dict[str, Any]:
    first, last = read_period("bmsy_years", text, (min(record), max(record)), 1)
    productive = [value for year, value in record.items() if first <= year <= last]
    if not any(productive):
        raise InputError(about("bmsy_years", Message("The table has no stock in those years.")))
    limit, upper = (round(point, decimals) for point in derive_reference_points(productive, *PROVISIONAL_SHARES).points)
    derivation = {"years": [first, last], "limit_share": PROVISIONAL_SHARES[0], "upper_share": PROVISIONAL_SHARES[1]}
    return {"limit": limit, "upper": upper, "source": SOURCE, "provisional": True, "derivation": derivation}


def _reading(basis: ReferenceBasis, name: str, found: Number, record: Sequence[float]) -> float:
    """`40,000` has two readings a thousand times apart, and the series, in the same unit, is seldom near both."""
    if not found.ambiguous:
        return found.if_point
    both = sorted((found.if_point, found.if_comma), reverse=True)
    near = [value for value in both if not far_point(name, value, record)]
    text = excerpt(basis.given(name))
    if len(near) == 1:
        basis.table.note(
            about(_TERMS[name], Message("“{text}” was read as {value}.", text=text, value=plain_number(near[0])))
        )
        return near[0]
    problem = Message(
        "“{text}” could mean {first} or {second}.", text=text, first=plain_number(both[0]), second=plain_number(both[1])
    )
    # A fourth decimal keeps 1.234 from being asked about again.
    spellings = [f"{both[0]:.0f} {found.measure}".strip(), f"{both[1]:.4f} {found.measure}".strip()]
    raise Question(about(name, problem), name, dict(zip(spellings, map(plain_number, both), strict=True)))


def _point(
    basis: ReferenceBasis, name: str, columns: Sequence[str], written: str, measure: str, record: Mapping[int, float]
) -> float:
    if text := basis.given(name):
        found = number_of(text)
        if found is None or (found.measure and not convertible(found.measure, measure)):
            raise InputError(about(name, not_a_number(text)))
        unit = found.measure or written
        old, new = (1.0, 1.0) if unit == measure else sizes_of(unit, measure)
        value = _reading(basis, name, found, [figure * new / old for figure in record.values()])
        if unit == measure:
            return value
        basis.table.note(about(_TERMS[name], Message("converted from {old} to {new}.", old=unit, new=measure)))
        return settled(value * old / new)
    if column := roles.named(basis.others, columns):
        if at_odds(column.measure, measure):
            raise InputError(inconvertible(column, measure))
        measured = replace(column, measure=column.measure or written)
        return basis.latest(remeasured(measured, basis.table, measure))
    raise InputError(
        Message(
            "Give the LRP and the USR, or “bmsy_years” (such as 2000-2010) for provisional ones. The table has no "
            "{name}.",
            name=_TERMS[name],
        )
    )
