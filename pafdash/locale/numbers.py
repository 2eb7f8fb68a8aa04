"""Writes numbers. `assets/numbers.js` does the same in the browser, and a test holds the two equal."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from pafdash.messages import Format

MISSING = "—"
_MOST_EXTRA_DECIMALS = 8
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)  # as JavaScript's toFixed rounds


class Symbols(NamedTuple):
    decimal: str
    group: str


def write_number(value: float, format: Format, symbols: Symbols, suffix: str = "") -> str:
    if not math.isfinite(value):
        return MISSING
    if format.chance and not 0.01 <= value <= 0.99:
        return ("<1" if value < 0.01 else ">99") + suffix
    scale = 100 if format.percent else 1
    decimals = _decimals(value * scale, [boundary * scale for boundary in format.boundaries], format.decimals)
    shown = _rounded(value * scale, decimals)
    whole, _, fraction = f"{shown.copy_abs():,f}".partition(".")
    fraction = fraction.rstrip("0") if format.trim else fraction
    sign = "−" if shown < 0 else "+" if format.signed and shown > 0 else ""
    return sign + whole.replace(",", symbols.group) + (symbols.decimal + fraction if fraction else "") + suffix


def _decimals(value: float, boundaries: list[float], least: int) -> int:
    """The fewest decimals at which the value does not look equal to a boundary that it differs from."""
    for decimals in range(least, least + _MOST_EXTRA_DECIMALS + 1):
        shown = _rounded(value, decimals)
        if all(value == boundary or shown != _rounded(boundary, decimals) for boundary in boundaries):
            return decimals
    return least


def _rounded(value: float, decimals: int) -> Decimal:
    return Decimal(value).quantize(Decimal(1).scaleb(-decimals), context=_HALF_UP)
