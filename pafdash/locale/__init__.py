"""The languages that pafdash speaks, each with its catalogue and its number symbols."""

from functools import cache
from importlib.resources import files

from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from pafdash.messages import InputError, Message, Symbols, Text, Translator, Wording, excerpt

__all__ = ["LANGUAGES", "Translator", "in_both_languages", "translator"]

LANGUAGES = ("en", "fr")


@cache
def translator(language: str) -> Translator:
    """The translator for "en" or "fr", as written in Canada."""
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


def in_both_languages(wording: Wording) -> Text:
    """For words that are stored, and may be read in either language later."""
    return Text(*(translator(language).text(wording) for language in LANGUAGES))
