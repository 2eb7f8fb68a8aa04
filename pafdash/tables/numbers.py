"""Reads a number written the English or the French way, and never guesses between the two."""

import math
import re

from pafdash.messages import InputError, Message, excerpt

_LONGEST = 64
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_SPACE_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?", re.ASCII)


def readings(text: str) -> list[float]:
    """Every finite number that `text` could mean: none, one, or two for the likes of `14,558`.

    A point is always a decimal point, so a link means the same in both languages.
    """
    if len(text) > _LONGEST:
        return []
    text = " ".join(text.split()).replace("−", "-")
    if _SPACE_GROUPS.fullmatch(text):
        text = text.replace(" ", "")
    spellings = [text.replace(",", "")] if _COMMA_GROUPS.fullmatch(text) else []
    spellings.append(text.replace(",", "."))
    values = [float(spelling) + 0.0 for spelling in spellings if _PLAIN.fullmatch(spelling)]  # + 0.0 clears −0
    return [value for value in values if math.isfinite(value)]


def not_a_number(text: str) -> Message:
    """Quotes the text back."""
    return Message("“{text}” is not a number.", text=excerpt(text))


def no_base(text: str) -> Message:
    """For a typed change, such as -15%."""
    return Message("There is no figure to take “{text}” from. Type the figure itself.", text=text)


def ambiguity(text: str, values: list[float]) -> InputError:
    """The error for a text that could mean either of two values."""
    return InputError(
        Message(
            "“{text}” could mean {first} or {second}. Write the one that you mean.",
            text=excerpt(text),
            first=plain_number(values[0]),
            second=plain_number(values[1]),
        )
    )


def plain_number(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")
