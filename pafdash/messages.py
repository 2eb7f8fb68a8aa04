"""Text and numbers for people, before a language is chosen. `pafdash.locale` turns them into words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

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
    chance: bool = False  # the ends read “<1%” and “>99%”, since an estimate is never certain
    boundaries: tuple[float, ...] = ()  # digits are added until the value shows on its true side of these

    def beside(self, *boundaries: float) -> Format:
        return replace(self, boundaries=(*self.boundaries, *filter(math.isfinite, boundaries)))

    def as_gap(self) -> Format:
        """For a distance, which must not show as zero unless it is."""
        return replace(self, boundaries=(0,))

    def with_sign(self) -> Format:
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

NOT_A_PERCENTAGE = Message("It is a proportion from 0 to 1, not a percentage: write 0.85 for 85%.")


class InputError(ValueError):
    """Input that pafdash refuses. Its message names the cause and the valid choices."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        from pafdash.locale import translator

        return translator("en")(self.message)


class NotFoundError(InputError):
    """No stock or page has this name."""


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
