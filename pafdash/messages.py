"""Text and numbers for people, and how they become words.

An error can write itself in English, which needs no catalogue. `pafdash.locale` supplies the other language.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import ROUND_HALF_UP, Context, Decimal
from string import Formatter
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    from pafdash.policy.expression import Expr


class Message:
    """A catalogue id (the English text) and the values of its `{placeholders}`."""

    def __init__(self, id: str, /, **params: Wording) -> None:
        self.id = id
        self.params = params

    def __repr__(self) -> str:
        return f"Message({self.id!r}, **{self.params!r})"


@dataclass(frozen=True)
class Text:
    """Words that a stock pack supplies in both languages."""

    en: str
    fr: str


@dataclass(frozen=True)
class Term:
    """A word that a page explains on tap or hover."""

    word: Wording
    meaning: Wording


@dataclass(frozen=True)
class Format:
    """How to write a number."""

    decimals: int = 0
    measure: Text | str = ""
    percent: bool = False  # the value is a fraction, shown as a percentage
    signed: bool = False
    trim: bool = False  # drop trailing zeros
    grouped: bool = True  # with a mark between thousands
    chance: bool = False  # the ends read “<1%” and “>99%”, since an estimate is never certain
    boundaries: tuple[float, ...] = ()  # digits are added until the value shows on its true side of these

    def beside(self, *boundaries: float) -> Format:
        """For a value that is compared with these boundaries, and must not seem to equal one."""
        return replace(self, boundaries=(*self.boundaries, *filter(math.isfinite, boundaries)))

    def as_gap(self) -> Format:
        """For a distance, which must not show as zero unless it is."""
        return replace(self, boundaries=(0,))

    def with_sign(self) -> Format:
        """For a change, which shows a plus sign too."""
        return replace(self, signed=True)

    def bare(self) -> Format:
        """Without the unit of measure, for a column whose heading gives it."""
        return replace(self, measure="")

    def __call__(self, value: float | Expr) -> Quantity:
        return Quantity(value, self)


@dataclass(frozen=True)
class Quantity:
    """A number, or an expression that will give one, with its format."""

    value: float | Expr
    format: Format


Wording: TypeAlias = str | int | Message | Text | Term | Quantity | tuple["Wording", ...]  # a tuple is a list

TONNES = Format(measure="t")
RATE = Format(2, percent=True)
ROUND_RATE = Format(2, percent=True, trim=True)
PERCENT = Format(1, percent=True)
WHOLE_PERCENT = Format(0, percent=True)
CHANCE = Format(0, percent=True, chance=True)
NUMBER = Format(6, trim=True)
YEAR = Format(grouped=False)

NOT_A_PERCENTAGE = Message("It is a proportion from 0 to 1, not a percentage: write 0.85 for 85%.")

MISSING = "—"
_SETTING_NAME = re.compile(r"[a-z]+(?:_[a-z]+)+")  # with an underscore, so that it is no ordinary word
_MOST_EXTRA_DECIMALS = 8
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)  # as JavaScript's toFixed rounds


class Symbols(NamedTuple):
    """A language's decimal mark, and what it puts between thousands."""

    decimal: str
    group: str


def write_number(value: float, format: Format, symbols: Symbols, suffix: str = "") -> str:
    """`assets/numbers.js` does the same in the browser, and a test holds the two equal."""
    if not math.isfinite(value):
        return MISSING
    if format.chance and not 0.01 <= value <= 0.99:
        return ("<1" if value < 0.01 else ">99") + suffix
    scale = 100 if format.percent else 1
    decimals = _decimals(value * scale, [boundary * scale for boundary in format.boundaries], format.decimals)
    shown = _rounded(value * scale, decimals)
    whole, _, fraction = f"{shown.copy_abs():,f}".partition(".")
    fraction = fraction.rstrip("0") if format.trim else fraction
    plus = "+" if format.signed and shown > 0 else ""
    sign = "−" if shown < 0 else plus
    mark = symbols.decimal if fraction else ""
    return sign + whole.replace(",", symbols.group if format.grouped else "") + mark + fraction + suffix


def _decimals(value: float, boundaries: list[float], least: int) -> int:
    """The fewest decimals at which the value does not look equal to a boundary that it differs from."""
    for decimals in range(least, least + _MOST_EXTRA_DECIMALS + 1):
        shown = _rounded(value, decimals)
        if all(value == boundary or shown != _rounded(boundary, decimals) for boundary in boundaries):
            return decimals
    return least


def _rounded(value: float, decimals: int) -> Decimal:
    return Decimal(value).quantize(Decimal(1).scaleb(-decimals), context=_HALF_UP)


@dataclass(frozen=True)
class Translator:
    """Call it with a catalogue id and its parameters, or with any `Wording`, to get plain text."""

    language: str
    catalogue: Mapping[str, str]
    symbols: Symbols
    evaluate: Callable[[Expr], float] | None = None
    labels: Mapping[str, Wording] = field(default_factory=dict)  # of settings, by the names that a command takes

    def __call__(self, wording: Wording, /, **params: Wording) -> str:
        if isinstance(wording, str):
            wording = Message(wording, **params)
        return self.text(wording)

    def text(self, wording: Wording) -> str:
        """As a call, but a bare string is somebody's own text, not a catalogue id."""
        return "".join(self._plain(part) for part in self.parts(wording))

    def parts(self, wording: Wording) -> Iterator[str | Quantity | Term]:
        """The translated pieces in order, leaving numbers and terms for a page to mark up."""
        if isinstance(wording, Message):
            for literal, name, _, _ in Formatter().parse(self.catalogue.get(wording.id, wording.id)):
                yield _SETTING_NAME.sub(self._label, literal) if self.labels else literal
                if name:
                    yield from self.parts(self._parameter(wording, name))
        elif isinstance(wording, tuple):
            for position, item in enumerate(wording):
                yield ", " if position else ""
                yield from self.parts(item)
        elif isinstance(wording, Text):
            yield getattr(wording, self.language)
        else:
            yield wording if isinstance(wording, Quantity | Term) else str(wording)

    def suffix(self, format: Format) -> str:
        """What follows the digits: a percent sign or a unit of measure."""
        measure = "%" if format.percent else self.text(format.measure)
        closed_up = not measure or (measure == "%" and self.language == "en")
        return measure if closed_up else "\u00a0" + measure

    def evaluating(self, evaluate: Callable[[Expr], float]) -> Translator:
        """A translator that can write quantities which are still expressions."""
        return replace(self, evaluate=evaluate)

    def labelling(self, labels: Mapping[str, Wording]) -> Translator:
        """For a form, whose messages must call a setting by the label on its box, and not by its name."""
        return replace(self, labels=labels)

    def value(self, quantity: Quantity) -> float:
        """The quantity's number, worked out if it is still an expression."""
        if isinstance(quantity.value, int | float):
            return quantity.value
        if self.evaluate is None:
            raise TypeError("This quantity is an expression: call `evaluating` first.")
        return self.evaluate(quantity.value)

    def _label(self, found: re.Match[str]) -> str:
        return self.text(self.labels[found[0]]) if found[0] in self.labels else found[0]

    def _parameter(self, message: Message, name: str) -> Wording:
        """A message that starts with the name of what is at fault may be about a setting."""
        value = message.params[name]
        if self.labels and name == "name" and isinstance(value, str) and message.id.startswith("{name}:"):
            return self.labels.get(value, value)
        return value

    def _plain(self, part: str | Quantity | Term) -> str:
        if isinstance(part, Quantity):
            return write_number(self.value(part), part.format, self.symbols, self.suffix(part.format))
        return self.text(part.word) if isinstance(part, Term) else part


ENGLISH = Translator("en", {}, Symbols(decimal=".", group=","))


class InputError(ValueError):
    """Input that pafdash refuses. Its message names the cause and the valid choices."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        return ENGLISH(self.message)


class NotFoundError(InputError):
    """No stock or page has this name."""


class UnavailableError(InputError):
    """The disk or the Redis server behind the store has failed."""

    def __init__(self) -> None:
        super().__init__(
            Message(
                "The server’s working storage is not answering. Saved data are safe, and the sandbox still works. Try "
                "again in a moment."
            )
        )


def excerpt(text: object, length: int = 40) -> str:
    """A user's text, made short and printable enough to quote back."""
    shown = "".join(character if character.isprintable() else " " for character in str(text)[: length + 1])
    return shown if len(shown) <= length else shown[:length] + "…"


def year_spans(years: Iterable[int]) -> tuple[str, ...]:
    """Runs of consecutive years, such as ("1982–1988", "1993")."""
    present = set(years)
    firsts = sorted(year for year in present if year - 1 not in present)
    lasts = sorted(year for year in present if year + 1 not in present)
    return tuple(str(first) if first == last else f"{first}–{last}" for first, last in zip(firsts, lasts, strict=True))
