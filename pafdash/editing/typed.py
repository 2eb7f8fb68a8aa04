"""Changes from the Data page's forms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pafdash.editing.checks import check_value
from pafdash.editing.matching import free_name, indicator_of, value_of
from pafdash.messages import InputError, Message, Wording
from pafdash.packs.changes import Changes, Indicator, Points, SavedValue
from pafdash.packs.manifest import FIRST_YEAR, LAST_YEAR
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.lights import settled
from pafdash.rules import terms
from pafdash.rules.inputs import NO_VALUE, read_whole
from pafdash.tables.cells import number_of
from pafdash.tables.columns import decimal_question
from pafdash.tables.measures import convertible
from pafdash.tables.numbers import not_a_number
from pafdash.tables.problems import FaultList, Question, about
from pafdash.tables.series import Point
from pafdash.tables.table import converted

ADDED = "+"  # stands for the new indicator in a field's name


@dataclass(frozen=True)
class Form:
    fields: Mapping[str, str]
    language: str
    decimal: str = ""
    faults: FaultList = field(default_factory=FaultList)

    def text(self, name: str) -> str:
        """What was typed in a field, or "" if it is absent."""
        return self.fields.get(name, "").strip()

    def number(self, name: str, label: Wording, decimals: int, measure: str) -> float:
        """Missing for an empty box. One mark before three digits is read as a sandbox's box reads it."""
        text = self.text(name)
        if not text:
            return math.nan
        found = number_of(text)
        if found is None or (found.measure not in ("", measure) and not convertible(found.measure, measure)):
            self.faults.add(0, about(label, not_a_number(text)))
            return math.nan
        usual = "point" if self.language == "en" else "comma"
        plain = ("," in text) == (not decimals) if usual == "point" else bool(decimals) and "," in text
        mark = self.decimal or (usual if plain else "")
        if not mark and found.ambiguous:
            question = decimal_question(text, found, None, "")
            self.faults.ask(Question(about(label, question.problem), question.option, question.choices))
        value = found.if_comma if mark == "comma" else found.if_point
        if found.measure in ("", measure):
            return value
        return float(converted(np.array([value]), found.measure, measure)[0])


def typed_year(stock: Stock, unit: Unit, form: Form) -> Changes:
    """One year's figures, and perhaps a new indicator. Raises every fault in the form together."""
    year = read_whole(Message("Year"), form.text("year"), FIRST_YEAR, LAST_YEAR)
    entries: dict[str, tuple[str, Wording, int, str]] = {
        name: (name, entry.name, entry.decimals, entry.measure_id) for name, entry in stock.manifest.series.items()
    }
    indicators: dict[str, Indicator] = {}
    if title := form.text(f"name.{ADDED}"):
        entries[ADDED] = (
            free_name(title, {*entries, *stock.manifest.lights.groups}),
            title,
            3,
            form.text(f"measure.{ADDED}"),
        )
    if bool(title) != bool(form.text(f"value.{ADDED}")):
        form.faults.add(0, Message("A new indicator needs a name and a value."))
    values = []
    for key, (name, label, decimals, measure) in entries.items():
        try:
            empty = SavedValue(unit=unit.id, series=name, year=year, value=None)
            if value := _typed_value(form, key, empty, label, decimals, measure):
                check_value(stock, value)
                values.append(value)
        except InputError as error:
            form.faults.add(0, about(label, error.message))
    form.faults.raise_any()
    if title:
        groups = [*stock.manifest.lights.groups]
        chosen = form.text(f"group.{ADDED}")
        group = chosen if chosen in groups else groups[-1]
        name, _label, _decimals, measure = entries[ADDED]
        indicators[name] = indicator_of(
            title, measure, [values[-1].value or 0], group, bool(form.text(f"worse.{ADDED}"))
        )
    return Changes(values=tuple(values), indicators=indicators)


def _typed_value(
    form: Form, key: str, empty: SavedValue, label: Wording, decimals: int, measure: str
) -> SavedValue | None:
    typed = form.text(f"value.{key}")
    if typed.lower() in (NO_VALUE, "aucun", "aucune"):
        return empty
    value, lower, upper = (
        form.number(f"{part}.{key}", label, decimals, measure) for part in ("value", "lower", "upper")
    )
    if math.isnan(value):
        if not typed and not (math.isnan(lower) and math.isnan(upper)):
            raise InputError(Message("An interval needs a lower and an upper limit, with the value between them."))
        return None
    return value_of(empty.unit, empty.series, empty.year, Point(value, 0, lower, upper, form.text("source")))


def typed_points(stock: Stock, unit: Unit, form: Form) -> Changes:
    """A unit with reference points of its own keeps them to itself."""
    manifest = stock.manifest
    points = []
    for series in (unit.series[name] for name in manifest.status.indicators):
        limit, upper = (
            form.number(f"{part}.{series.id}", (series.name, term), series.entry.decimals, series.entry.measure_id)
            for part, term in (("limit", terms.LRP), ("upper", terms.USR))
        )
        usr = None if math.isnan(upper) else upper
        if not 0 < limit < 1e12 or upper >= 1e12:
            form.faults.add(0, about((series.name, terms.LRP), Message("It must be above {limit}.", limit=0)))
        elif series.reference and (limit, usr) != (series.reference.limit, series.reference.upper):
            own = unit.id if unit.id and series.id in manifest.units[unit.id].references else None
            points.append(Points(unit=own, series=series.id, limit=limit, upper=usr))
    percent = form.number("removal_reference", terms.REMOVAL_REFERENCE, 2, "%")
    if percent < 1 or percent > 100:
        form.faults.add(0, about(terms.REMOVAL_REFERENCE, Message("It is a percentage, from 1 to 100.")))
    form.faults.raise_any()
    moved = abs(percent / 100 - (manifest.status.removal_reference or 0)) > 1e-8
    return Changes(points=tuple(points), removal_reference=settled(percent / 100) if moved else None)
