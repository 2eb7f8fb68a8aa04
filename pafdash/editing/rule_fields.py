"""The rule form's fields, and how what was typed in them is read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from pafdash.editing.typed import Form
from pafdash.messages import NUMBER, Format, InputError, Message, Wording, excerpt
from pafdash.packs.manifest import LARGEST_VALUE
from pafdash.policy.lights import settled
from pafdash.policy.zones import ZONE_WORDS, ZONES
from pafdash.rules.custom import MOST_CORNERS
from pafdash.rules.inputs import read_whole
from pafdash.tables.cells import number_of
from pafdash.tables.numbers import plain_number
from pafdash.tables.problems import Faults, Question, about, not_one_of

LINE = "line"
CORNERS = "corners"
ZONE_RATES = "zone-rates"
ZONE_TONNAGES = "zone-tonnages"
RATIO = "ratio"
STATUS_ONLY = "status"
FORMULAS = "formulas"
SHAPES: dict[str, Wording] = {
    LINE: Message("A line between the reference points"),
    CORNERS: Message("A line through corners"),
    ZONE_RATES: Message("A rate for each zone"),
    ZONE_TONNAGES: Message("A tonnage for each zone"),
    RATIO: Message("The last TAC × an index ratio"),
    STATUS_ONLY: Message("Status only"),
    FORMULAS: Message("Formulas, or a rule file"),
}
RATE_SHAPES = (LINE, CORNERS, ZONE_RATES)
ADVISING_SHAPES = (*RATE_SHAPES, ZONE_TONNAGES, RATIO)
SUMMARIES: dict[str, Wording] = {
    "": Message("Each year as it stands"),
    "mean": Message("A mean of years"),
    "median": Message("A median of years"),
}
INSTANTANEOUS = "f"
RATE_KINDS: dict[str, Wording] = {"": Message("Percentages"), INSTANTANEOUS: Message("Instantaneous F")}
CORNER_ROWS = range(1, MOST_CORNERS + 1)
PUBLISHED_ROWS = range(1, 21)
LONGEST_NAME = 60
_EXACT_RATE = Format(6, percent=True, trim=True)

LABELS: dict[str, Message] = {
    "name": Message("Name of the rule"),
    "shape": Message("Shape"),
    "text": Message("The rule file’s text"),
    "zone": Message("Series for the zone"),
    "zone.summary": Message("Taken as"),
    "zone.years": Message("Number of years"),
    "harvest": Message("Series that the rate applies to"),
    "harvest.summary": Message("Taken as"),
    "harvest.years": Message("Number of years"),
    "rates": Message("Rates are given as"),
    "line.low": Message("Rate in the critical zone"),
    "line.high": Message("Rate in the healthy zone"),
    "index": Message("Index"),
    "index.recent": Message("Latest years to average"),
    "index.earlier": Message("Years before them, to compare with"),
    "multiplier": Message("Multiplier"),
    "closure": Message("Closed at or below"),
    "down": Message("Largest cut in a year"),
    "up": Message("Largest rise in a year"),
    "steady": Message("No change if it is under"),
    "floor": Message("Lowest TAC while open"),
    "ceiling": Message("Highest TAC"),
    **{f"rate.{zone}": Message("Rate: {zone}", zone=ZONE_WORDS[zone]) for zone in ZONES},
    **{f"tonnage.{zone}": Message("TAC: {zone}", zone=ZONE_WORDS[zone]) for zone in ZONES},
    **{f"corner.{row}.level": Message("Corner {number}, level", number=row) for row in CORNER_ROWS},
    **{f"corner.{row}.rate": Message("Corner {number}, rate", number=row) for row in CORNER_ROWS},
    **{f"published.{row}.year": Message("Survey year {number}", number=row) for row in PUBLISHED_ROWS},
    **{f"published.{row}.advice": Message("Advice {number}", number=row) for row in PUBLISHED_ROWS},
}
# What an untouched form holds.
STARTING = {"line.low": "0", "zone.years": "3", "harvest.years": "3", "index.recent": "2", "index.earlier": "3"}
STARTING |= {"multiplier": "1"}

Replacements = Mapping[str, str]  # new text, by field


class FieldFaults(Faults):
    """All that is wrong with the form."""

    def __init__(self, by_field: Mapping[str, Message]) -> None:
        super().__init__(list(by_field.values()))
        self.fields = tuple(by_field)


class DoubtfulNumbers(InputError):
    """Numbers with two readings. Each answer types them again, so that they have only one."""

    def __init__(self, problem: Message, answers: Mapping[Wording, Replacements]) -> None:
        super().__init__(problem)
        self.answers = answers
        self.fields = tuple(next(iter(answers.values())))


@dataclass(frozen=True)
class TypedRule:
    """Reads the fields one by one. A field that is refused reads as empty, until `raise_any` gives every fault."""

    fields: Mapping[str, str]
    language: str
    _faults: dict[str, Message] = field(default_factory=dict)
    _doubts: list[DoubtfulNumbers] = field(default_factory=list)
    _small_percentages: dict[str, float] = field(default_factory=dict)

    def text(self, name: str) -> str:
        return self.fields.get(name, STARTING.get(name, "")).strip()

    def refuse(self, name: str, problem: Wording) -> None:
        """Only a field's first fault is told."""
        self._faults.setdefault(name, about(LABELS[name], problem))

    def require(self, *names: str) -> None:
        for name in names:
            if not self.text(name):
                self.refuse(name, Message("It is required."))

    def choice(self, name: str, choices: Mapping[str, object]) -> str:
        """The first choice, for a menu that was not sent."""
        first = next(iter(choices))
        chosen = self.text(name) or first
        if chosen in choices:
            return chosen
        self.refuse(name, not_one_of(chosen, filter(None, choices)))
        return first

    def whole(self, name: str, least: int, most: int) -> int:
        """A whole number, which is required."""
        self.require(name)
        try:
            return read_whole(LABELS[name], self.text(name), least, most)
        except InputError as error:
            self._faults.setdefault(name, error.message)
            return least

    def number(
        self, name: str, decimals: int, measure: str = "", least: float = 0, most: float = LARGEST_VALUE
    ) -> float | None:
        """In `measure`, though a mass may be typed with another unit. `decimals` is how many such a figure has."""
        form = Form({name: self.text(name)}, self.language)
        value = form.number(name, LABELS[name], decimals, measure)
        try:
            form.faults.raise_any()
        except Question as question:
            self._ask_which_mark(name, question)
            return None
        except Faults as faults:
            self._faults.setdefault(name, faults.found[0])
        if math.isnan(value):
            return None
        if not least <= value <= most:
            problem = Message(
                "“{text}” is not a number from {minimum} to {maximum}.",
                text=excerpt(self.text(name)),
                minimum=NUMBER(least),
                maximum=NUMBER(most),
            )
            self.refuse(name, problem)
            return None
        return value

    def fraction(self, name: str, most: float = 1) -> float | None:
        """Typed as a percentage. Without its sign, one under 1 may be meant as a fraction, so it is asked about."""
        percent = self.number(name, 2, "%", most=100 * most)
        if percent is None:
            return None
        if 0 < percent < 1 and "%" not in self.text(name):
            self._small_percentages[name] = percent
            return None
        return settled(percent / 100)

    def raise_any(self) -> None:
        """Raise `FieldFaults` if there are any, and otherwise the first question."""
        if self._faults:
            raise FieldFaults(self._faults)
        if self._doubts:
            raise self._doubts[0]
        if self._small_percentages:
            raise self._which_scale()

    def _ask_which_mark(self, name: str, question: Question) -> None:
        found = number_of(self.text(name))
        assert found
        readings = sorted((found.if_point, found.if_comma), reverse=True)
        spellings = [_one_way(reading, found.measure, self.language) for reading in readings]
        problem = Message("{problem} Which do you mean?", problem=question.problem)
        self._doubts.append(DoubtfulNumbers(problem, {spelling: {name: spelling} for spelling in spellings}))

    def _which_scale(self) -> DoubtfulNumbers:
        """One question for them all, since nobody mixes the two ways."""
        small = self._small_percentages
        answers: dict[Wording, Replacements] = {}
        for scale in (100, 1):
            percents = {name: settled(typed * scale) for name, typed in small.items()}
            shown = tuple(_EXACT_RATE(percent / 100) for percent in percents.values())
            answers[shown] = {name: _one_way(percent, "%", self.language) for name, percent in percents.items()}
        typed = tuple(Message("“{text}”", text=self.text(name)) for name in small)
        problem = Message("{figures} could be a fraction or a percentage. Which do you mean?", figures=typed)
        return DoubtfulNumbers(problem, answers)


def _one_way(value: float, measure: str, language: str) -> str:
    """With no grouping, and never three decimals, so that it reads back one way in either language."""
    digits = plain_number(value)
    if len(digits.partition(".")[2]) == 3:
        digits += "0"
    if language == "fr":
        digits = digits.replace(".", ",")
    gap = "" if measure == "%" and language == "en" else " "
    return f"{digits}{gap}{measure}".strip()
