"""Turns the rule form's choices into a rule file, in which each figure that was typed is a parameter.

The steps come in this order: the shape, the closure, no change under a percentage, the cap on change, the floor and the
ceiling. A TAC of zero passes through every limit, so a closure wins.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from pafdash.editing import rule_fields as fields
from pafdash.editing.checks import far_point
from pafdash.editing.new_stock import id_from
from pafdash.editing.rule_fields import LABELS, TypedRule
from pafdash.editing.rule_writer import RuleWriter, Stage
from pafdash.editing.writing import both
from pafdash.messages import Message, excerpt
from pafdash.packs.manifest import FIRST_YEAR, LAST_YEAR
from pafdash.packs.pack import validated
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.zones import ZONE_PHRASES, ReferencePoints
from pafdash.rules.custom import CUSTOM, FEWEST_CORNERS, out_of_order
from pafdash.rules.formulas.binding import RATE_STEP, RECORDED_TAC, TAC, usable_series
from pafdash.rules.formulas.functions import LONGEST_WINDOW
from pafdash.rules.formulas.measures import FRACTION
from pafdash.rules.quota import PREVIOUS_TAC

_MOST_F = 5
_MOST_MULTIPLIER = 10
_MOST_RISE = 10  # times last year's TAC
_MOST_YEARS = LONGEST_WINDOW // 2
_TAC_LIMITS = ("steady", "down", "up", "floor", "ceiling")
_POINT_WORDS = {"lrp": "lrp", "prl": "lrp", "usr": "usr", "prs": "usr"}
_NO_ADVICE = "NA"
_UNREAD = "0"  # stands in a formula for a field that was refused; such a rule is never returned
_NO_USR = Message("This series has no USR.")


@dataclass(frozen=True)
class FormRule:
    file: RuleFile
    cautions: tuple[Message, ...]  # what looks wrong, though it may still be saved


def zone_choices(stock: Stock, unit: Unit) -> dict[str, Series]:
    """The series that have reference points, the stock's own first."""
    judged = {name: series for name, series in usable_series(stock, unit).items() if series.reference_points}
    first = stock.manifest.status.indicators[0]
    return {first: unit.series[first]} | judged


def series_choices(stock: Stock, unit: Unit) -> dict[str, Series]:
    """The series that a rate or a ratio may use, the stock's own first. One with no name of its own is internal."""
    usable = usable_series(stock, unit).items()
    named = {name: series for name, series in usable if name != RECORDED_TAC and series.name.en != name}
    return zone_choices(stock, unit) | named


def rule_from_form(stock: Stock, unit: Unit, typed: Mapping[str, str], language: str) -> FormRule:
    """`typed` has the text of the fields in `rule_fields.LABELS`. Those that the shape does not use are ignored.

    Raises `FieldFaults`, or `DoubtfulNumbers` where a number could be read two ways.
    """
    return _FormReader(stock, unit, TypedRule(typed, language)).read()


class _FormReader:
    def __init__(self, stock: Stock, unit: Unit, typed: TypedRule) -> None:
        self.stock = stock
        self.typed = typed
        self.writer = RuleWriter(stock, unit)
        self.series = series_choices(stock, unit)
        self.notes: list[Message] = []
        self.cautions: list[Message] = []
        self.shape = typed.choice("shape", dict.fromkeys((*fields.ADVISING_SHAPES, fields.STATUS_ONLY)))
        self.as_f = typed.choice("rates", fields.RATE_KINDS) == fields.INSTANTANEOUS
        self.judged = self.series[typed.choice("zone", zone_choices(stock, unit))]
        self.level = self._summarised("zone", self.judged, "level")

    @property
    def points(self) -> ReferencePoints:
        assert self.judged.reference_points
        return self.judged.reference_points

    def read(self) -> FormRule:
        if self.shape in fields.RATE_SHAPES:
            self._write_rate_rule()
        elif self.shape != fields.STATUS_ONLY:
            first = self._tonnages() if self.shape == fields.ZONE_TONNAGES else self._ratio()
            self.writer.chain(first, [*self._closure("closed_tac"), *self._limits()], TAC)
        content = {
            **self._naming(),
            "status": self.level,
            "parameters": self.writer.parameters,
            "steps": self.writer.steps,
            "notes": [both(note) for note in self.notes],
            "published": self._published() if self.shape != fields.STATUS_ONLY else {},
        }
        self.typed.raise_any()
        return FormRule(validated(RuleFile, content), tuple(self.cautions))

    def _naming(self) -> dict[str, Any]:
        """The id follows the name, and is never that of a rule which a save could not replace."""
        name = excerpt(self.typed.text("name"), fields.LONGEST_NAME)
        if not name:
            return {}
        rule_id = id_from(name) or "own-rule"
        if rule_id in (CUSTOM, *self.stock.manifest.coded_rules):
            rule_id = id_from(f"own-{rule_id}")
        return {"id": rule_id, "name": name}

    def _summarised(self, field: str, series: Series, wanted: str) -> str:
        """The name of the series as it stands, or of a step that is its mean or median."""
        summary = self.typed.choice(f"{field}.summary", fields.SUMMARIES)
        if not summary:
            return series.id
        years = self.typed.whole(f"{field}.years", 2, _MOST_YEARS)
        if summary == "mean":
            label = Message("{name}, mean of {count} years", name=series.name, count=years)
        else:
            label = Message("{name}, median of {count} years", name=series.name, count=years)
        return self.writer.step(wanted, f"{summary}({series.id}, {years})", label)

    # The shapes

    def _write_rate_rule(self) -> None:
        chosen = self.typed.choice("harvest", {"": None, **self.series})
        series = self.series[chosen] if chosen else self.judged
        harvested = self._summarised("harvest", series, "harvested") if chosen else self.level
        shapes = {fields.LINE: self._line, fields.CORNERS: self._corners, fields.ZONE_RATES: self._zone_rates}
        formula = shapes[self.shape]()
        if self.as_f:
            mortality = self.writer.step("f", formula, Message("Fishing mortality (F)"))
            formula = f"1 - exp(-{mortality})"
        first = Stage("open_rate", Message("Rate if the fishery is open"), lambda _before: formula)
        if series.entry.measure_id != "t":
            self.writer.chain(first, self._closure(RATE_STEP), RATE_STEP)
            self._refuse_tac_limits(series)
            return
        rate = self.writer.free_name(RATE_STEP)
        self.writer.chain(first, self._closure(rate), rate)
        catch = Stage("catch_at_rate", Message("Catch at that rate"), lambda _before: f"{rate} * {harvested}")
        self.writer.chain(catch, self._limits(), TAC)

    def _line(self) -> str:
        self.typed.require("line.low", "line.high")
        if self.points.upper is None:
            self.typed.refuse("shape", Message("This series has no USR to draw the line to. Use corners."))
        ends = [
            f"lrp, {self._rate('line.low', 'critical') or _UNREAD}",
            f"usr, {self._rate('line.high', 'healthy') or _UNREAD}",
        ]
        if self.points.more_is_worse:
            ends.reverse()
        return f"line({self.level}, {', '.join(ends)})"

    def _corners(self) -> str:
        rows = self._filled_rows("corner", fields.CORNER_ROWS, "level", "rate")
        if len(rows) < FEWEST_CORNERS:
            spare = next(row for row in fields.CORNER_ROWS if row not in rows)
            self.typed.refuse(f"corner.{spare}.level", Message("A line needs at least two corners."))
        arguments = [self.level]
        levels = {}
        for row in rows:
            if found := self._level(f"corner.{row}.level", f"corner_{row}"):
                arguments += [found[0], self._rate(f"corner.{row}.rate", f"corner_{row}") or _UNREAD]
                levels[row] = found[1]
        shown = self.judged.format
        for before, row in pairwise(levels):
            if levels[row] <= levels[before]:
                self.typed.refuse(f"corner.{row}.level", out_of_order(row, shown(levels[row]), shown(levels[before])))
        return f"line({', '.join(arguments)})"

    def _zone_rates(self) -> str:
        return self._by_zone("rate", [self._rate(f"rate.{zone}", zone) for zone in self.points.zones])

    def _tonnages(self) -> Stage:
        tonnages = {zone: self.typed.number(f"tonnage.{zone}", 0, "t") for zone in self.points.zones}
        largest_t = max(filter(None, tonnages.values()), default=0)
        names: list[str | None] = []
        for zone, tonnage_t in tonnages.items():
            reach = {"maximum": largest_t} if largest_t and not tonnage_t else {}  # a zero gives its slider no scale
            label = LABELS[f"tonnage.{zone}"]
            if tonnage_t is None:
                names.append(None)
            else:
                names.append(self.writer.parameter(f"{zone}_tac", tonnage_t, label, "t", minimum=0, **reach))
        formula = self._by_zone("tonnage", names)
        return Stage("zone_tac", Message("TAC for the zone"), lambda _before: formula)

    def _by_zone(self, field: str, names: list[str | None]) -> str:
        """`names` has each zone's parameter, from the worst zone to the best."""
        zones = self.points.zones
        blank = [zone for zone in zones if not self.typed.text(f"{field}.{zone}")]
        if len(blank) == len(zones):
            self.typed.refuse(f"{field}.{zones[-1]}", Message("Give a figure for at least one zone."))
        self.notes += [Message("This rule gives no advice {zone}.", zone=ZONE_PHRASES[zone]) for zone in blank]
        figures = ", ".join(name or _NO_ADVICE for name in names)
        if self.points.upper is None:
            return f"ifelse({self._no_better_than('lrp')}, {figures})"
        return f"by_zone({figures})"

    def _ratio(self) -> Stage:
        index = self.series[self.typed.choice("index", self.series)]
        recent_years = self.typed.whole("index.recent", 1, _MOST_YEARS)
        earlier_years = self.typed.whole("index.earlier", 1, _MOST_YEARS)
        self.typed.require("multiplier")
        typed = self.typed.number("multiplier", 3, most=_MOST_MULTIPLIER)
        multiplier = self.writer.parameter("multiplier", typed or 0, LABELS["multiplier"], None, minimum=0)
        step = self.writer.step
        recent = step("recent", f"mean({index.id}, {recent_years})", Message("{name}, latest years", name=index.name))
        lagged = f"mean(lag({index.id}, {recent_years}), {earlier_years})"
        earlier = step("earlier", lagged, Message("{name}, the years before", name=index.name))
        ratio = step("ratio", f"{recent} / {earlier}", Message("Index ratio"))
        formula = f"{PREVIOUS_TAC} * {ratio} * {multiplier}"
        return Stage("ratio_tac", Message("TAC at that ratio"), lambda _before: formula)

    # The limits

    def _closure(self, name: str) -> list[Stage]:
        label = Message("Closed at or above") if self.points.more_is_worse else LABELS["closure"]
        found = self._level("closure", "closed_at", label)
        if not found:
            return []
        closed = self._no_better_than(found[0])
        return [Stage(name, Message("After the closure"), lambda before: f"ifelse({closed}, 0, {before})")]

    def _limits(self) -> list[Stage]:
        return [*self._steady(), *self._cap(), *self._floor_and_ceiling()]

    def _steady(self) -> list[Stage]:
        share = self._share("steady", "least_change")
        if not share:
            return []

        def formula(before: str) -> str:
            return f"ifelse(abs({before} - {PREVIOUS_TAC}) < {share} * {PREVIOUS_TAC}, {PREVIOUS_TAC}, {before})"

        return [Stage("steady_tac", Message("With no small change"), formula)]

    def _cap(self) -> list[Stage]:
        down = self._share("down", "largest_cut")
        up = self._share("up", "largest_rise", _MOST_RISE)
        if not (down or up):
            return []

        def formula(before: str) -> str:
            if up:
                return f"limit_change({before}, {PREVIOUS_TAC}, {down or 1}, {up})"
            return f"max({before}, limit_change({before}, {PREVIOUS_TAC}, {down}))"

        return [Stage("capped_tac", Message("Within the cap on change"), formula)]

    def _floor_and_ceiling(self) -> list[Stage]:
        floor_t = self.typed.number("floor", 0, "t")
        ceiling_t = self.typed.number("ceiling", 0, "t")
        stages = []
        if floor_t is not None:
            floor = self.writer.parameter("lowest_tac", floor_t, LABELS["floor"], "t", minimum=0)
            label = Message("With the floor")
            stages.append(Stage("floored_tac", label, lambda tac: f"ifelse({tac} > 0, max({tac}, {floor}), 0)"))
        if ceiling_t is not None:
            ceiling = self.writer.parameter("highest_tac", ceiling_t, LABELS["ceiling"], "t", minimum=0)
            stages.append(Stage("held_tac", Message("Under the ceiling"), lambda tac: f"min({tac}, {ceiling})"))
            if floor_t is not None and floor_t > ceiling_t:
                self.typed.refuse("ceiling", Message("It must not be under the lowest TAC."))
        return stages

    def _refuse_tac_limits(self, harvested: Series) -> None:
        problem = Message(
            "{name} is not in tonnes, so the rule gives a rate and no TAC to limit. Empty this box, or apply the rate "
            "to another series.",
            name=harvested.name,
        )
        for name in _TAC_LIMITS:
            if self.typed.text(name):
                self.typed.refuse(name, problem)

    def _published(self) -> dict[int, float]:
        published: dict[int, float] = {}
        for row in self._filled_rows("published", fields.PUBLISHED_ROWS, "year", "advice"):
            year = self.typed.whole(f"published.{row}.year", FIRST_YEAR, LAST_YEAR)
            if year in published:
                self.typed.refuse(f"published.{row}.year", Message("This year is given twice."))
            field = f"published.{row}.advice"
            advice = self.typed.number(field, 0, "t") if TAC in self.writer.steps else self.typed.fraction(field)
            published[year] = advice or 0
        return published

    # One field each. They give None for a box that is empty or refused.

    def _rate(self, field: str, place: str) -> str | None:
        if self.as_f:
            mortality = self.typed.number(field, 3, most=_MOST_F)
            label = Message("{name} (F)", name=LABELS[field])
            return None if mortality is None else self.writer.parameter(f"{place}_f", mortality, label, None, minimum=0)
        return self._share(field, f"{place}_rate")

    def _share(self, field: str, wanted: str, most: float = 1) -> str | None:
        value = self.typed.fraction(field, most)
        return None if value is None else self.writer.parameter(wanted, value, LABELS[field], FRACTION, minimum=0)

    def _level(self, field: str, wanted: str, label: Message | None = None) -> tuple[str, float] | None:
        """A level of the zone's series, which may be a reference point by name: its name in a formula, and value."""
        if point := _POINT_WORDS.get(self.typed.text(field).lower()):
            value = self.points.limit if point == "lrp" else self.points.upper
            if value is None:
                self.typed.refuse(field, _NO_USR)
            return None if value is None else (point, value)
        entry = self.judged.entry
        value = self.typed.number(field, entry.decimals, entry.measure_id, entry.minimum, entry.maximum)
        if value is None:
            return None
        record = [*self.judged.values.values(), *self.points.points]
        if value and (doubt := far_point(LABELS[field], value, record)):
            self.cautions.append(doubt)
        measure = None if entry.is_fraction else entry.measure
        return self.writer.parameter(wanted, value, label or LABELS[field], measure, minimum=entry.minimum), value

    def _no_better_than(self, level: str) -> str:
        return f"{self.level} {'>=' if self.points.more_is_worse else '<='} {level}"

    def _filled_rows(self, table: str, rows: range, *columns: str) -> list[int]:
        """The rows with anything in them, each of which needs all of its boxes."""
        filled = []
        for row in rows:
            names = [f"{table}.{row}.{column}" for column in columns]
            if any(map(self.typed.text, names)):
                self.typed.require(*names)
                filled.append(row)
        return filled
