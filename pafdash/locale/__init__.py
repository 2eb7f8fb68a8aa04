"""Turns messages and numbers into English or French."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import TYPE_CHECKING

from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from pafdash.locale.numbers import Symbols, write_number
from pafdash.messages import Format, InputError, Message, Quantity, Term, Text, Wording, excerpt

if TYPE_CHECKING:
    from pafdash.policy.expression import Expr

LANGUAGES = ("en", "fr")


@dataclass(frozen=True)
class Translator:
    """Call it with a catalogue id and its parameters, or with any `Wording`, to get plain text."""

    language: str
    catalogue: Mapping[str, str]
    symbols: Symbols
    evaluate: Callable[[Expr], float] | None = None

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
                yield literal
                if name:
                    yield from self.parts(wording.params[name])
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
        return measure if not measure or (measure == "%" and self.language == "en") else "\u00a0" + measure

    def evaluating(self, evaluate: Callable[[Expr], float]) -> Translator:
        """A translator that can write quantities which are still expressions."""
        return replace(self, evaluate=evaluate)

    def value(self, quantity: Quantity) -> float:
        if isinstance(quantity.value, int | float):
            return quantity.value
        if self.evaluate is None:
            raise TypeError("This quantity is an expression: call `evaluating` first.")
        return self.evaluate(quantity.value)

    def _plain(self, part: str | Quantity | Term) -> str:
        if isinstance(part, Quantity):
            return write_number(self.value(part), part.format, self.symbols, self.suffix(part.format))
        return self.text(part.word) if isinstance(part, Term) else part


@cache
def translator(language: str) -> Translator:
    if language not in LANGUAGES:
        raise InputError(
            Message("Unknown language “{name}”. Choose from: {choices}.", name=excerpt(language), choices=LANGUAGES)
        )
    locale = f"{language}_CA"
    return Translator(language, _catalogue(language), Symbols(get_decimal_symbol(locale), get_group_symbol(locale)))


def _catalogue(language: str) -> dict[str, str]:
    # Reading the .po itself means that no compiled copy can go stale or be left out of a wheel.
    if language == "en":
        return {}
    with files(__package__).joinpath(f"{language}.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}
