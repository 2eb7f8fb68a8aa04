"""A new stock's reference points: as given, from its table, or DFO's provisional shares of a Bmsy proxy."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pafdash.editing import roles
from pafdash.editing.checks import far_point
from pafdash.messages import NUMBER, RATE, InputError, Message, Wording, excerpt
from pafdash.packs.manifest import OWN_TABLE
from pafdash.policy.lights import settled
from pafdash.policy.zones import derive_reference_points
from pafdash.rules.inputs import read_bounded, read_choice
from pafdash.rules.parameters import read_period
from pafdash.tables.cells import number_of
from pafdash.tables.measures import at_odds, convertible, sizes_of
from pafdash.tables.numbers import ambiguity, not_a_number
from pafdash.tables.problems import Question, about
from pafdash.tables.series import FoundSeries, inconvertible, remeasured
from pafdash.tables.table import Table

SOURCE = OWN_TABLE
# DFO (2009), A fishery decision-making framework incorporating the precautionary approach.
PROVISIONAL_SHARES = (0.4, 0.8)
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
        words = Message("{value} was taken from “{column}”.", value=NUMBER(values[-1]), column=excerpt(series.name))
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
            raise InputError(Message("Give either lrp and usr, or bmsy_years, but not both."))
        return _provisional(record, years, decimals)
    limit = _point(basis, "lrp", roles.LRP, written, measure)
    upper = _point(basis, "usr", roles.USR, written, measure)
    if not 0 < limit < upper:
        raise InputError(
            Message(
                "The LRP ({limit}) must be above zero and below the USR ({upper}).",
                limit=NUMBER(limit),
                upper=NUMBER(upper),
            )
        )
    doubt = far_point("lrp", limit, record.values()) or far_point("usr", upper, record.values())
    if doubt and basis.given("confirm").lower() != "yes":
        problem = Message("{problem} Correct it, or confirm it.", problem=doubt)
        raise Question(problem, "confirm", {"yes": Message("It is right")})
    return {"limit": limit, "upper": upper, "source": SOURCE}


def removal_reference(basis: ReferenceBasis) -> dict[str, float]:
    """As a manifest's status holds it."""
    rate = basis.given("removal_reference")
    instantaneous = basis.given("f_reference")
    if rate and instantaneous:
        raise InputError(Message("Give either removal_reference or f_reference, but not both."))
    if rate:
        return {"removal_reference": read_bounded("removal_reference", rate, 0.001, 1, percent=True)}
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
        return {"removal_reference": read_bounded(excerpt(column.name), str(value), 0.001, 1)}
    if column := roles.named(basis.others, roles.F_REFERENCE):
        return _from_f_column(basis, column)
    raise InputError(
        Message(
            "Give a removal reference: removal_reference as a harvest rate, such as 20%, or f_reference as an "
            "instantaneous F."
        )
    )


def harvest_rate(instantaneous: float) -> float:
    """Fishing alone, with no natural deaths competing for the same fish."""
    return -math.expm1(-instantaneous)


def _from_f_column(basis: ReferenceBasis, column: FoundSeries) -> dict[str, float]:
    """ICES puts a harvest rate, or 1 for a ratio, under FMSY too, and says which in another column."""
    described = basis.table.column("fishingpressuredescription")
    kind = str(described.texts()[0]) if described else "F"
    name = excerpt(column.name)
    if re.search(r"/\s*f|rel", kind, re.IGNORECASE):
        raise InputError(
            Message(
                "The table’s fishing pressure is a ratio ({name}), so give removal_reference or f_reference.",
                name=excerpt(kind),
            )
        )
    if column.measure in ("%", "fraction") or basis.pressure == "rate":
        rate = basis.latest(remeasured(column, basis.table, "fraction"))
        return {"removal_reference": read_bounded(name, str(rate), 0.001, 1)}
    if kind != "F" and not basis.pressure:
        raise _which_pressure(column)
    return _from_f(basis, read_bounded(name, str(basis.latest(column)), 0.001, 10))


def _which_pressure(column: FoundSeries) -> Question:
    problem = Message("“{column}” could be an instantaneous F or a harvest rate.", column=excerpt(column.name))
    return Question(problem, "pressure", PRESSURES)


def _from_f(basis: ReferenceBasis, instantaneous: float) -> dict[str, float]:
    rate = harvest_rate(instantaneous)
    basis.table.note(
        Message(
            "An instantaneous F of {value} is a harvest rate of {rate}.", value=NUMBER(instantaneous), rate=RATE(rate)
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


def _point(basis: ReferenceBasis, name: str, columns: Sequence[str], written: str, measure: str) -> float:
    if text := basis.given(name):
        found = number_of(text)
        if found is None or (found.measure and not convertible(found.measure, measure)):
            raise InputError(about(name, not_a_number(text)))
        value = found.if_point if found.measure or not found.ambiguous else read_bounded(name, text, 0, 1e12)
        if found.ambiguous and (found.measure or text.endswith("0")):  # 14.500 may well be 14500
            raise InputError(
                about(name, ambiguity(text, sorted((found.if_point, found.if_comma), reverse=True)).message)
            )
        unit = found.measure or written
        if unit == measure:
            return value
        basis.table.note(about(name, Message("converted from {old} to {new}.", old=unit, new=measure)))
        old, new = sizes_of(unit, measure)
        return settled(value * old / new)
    if column := roles.named(basis.others, columns):
        if at_odds(column.measure, measure):
            raise InputError(inconvertible(column, measure))
        measured = replace(column, measure=column.measure or written)
        return basis.latest(remeasured(measured, basis.table, measure))
    raise InputError(
        Message(
            "Give lrp and usr, or bmsy_years (such as 2000-2010) for provisional ones. The table has no {name}.",
            name=name,
        )
    )
