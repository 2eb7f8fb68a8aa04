"""Figures such as −999 and 9999, which stand for no value."""

import re

import numpy as np
from numpy.typing import NDArray

from pafdash.tables.numbers import plain_number

_CODE = re.compile(r"-1|-([789])\1{0,6}(?:\.9+)?|9{2,7}(?:\.9+)?")
_FEWEST_OTHERS = 3


def codes_in(values: NDArray[np.float64]) -> list[float]:
    """The column's highest and lowest values, where they are spelt like a code and stand apart from the rest."""
    found: list[float] = []
    others = values
    for _ in range(3):  # a column may use more than one
        ends = {float(np.fmin.reduce(others, initial=np.nan)), float(np.fmax.reduce(others, initial=np.nan))}
        spelt = [end for end in ends if _CODE.fullmatch(plain_number(end))]
        if not spelt:
            break
        found += spelt
        others = others[~np.isin(others, spelt) & ~np.isnan(others)]
    return sorted(code for code in found if _stands_apart(code, others))


def is_surely_missing(code: float) -> bool:
    """No quantity here falls to exactly −99 or −999, whereas one may be −1 or 9999."""
    return code <= -77


def _stands_apart(code: float, others: NDArray[np.float64]) -> bool:
    if is_surely_missing(code):
        return bool(code < 2 * others.min(initial=0))
    if len(others) < _FEWEST_OTHERS:
        return False
    low = float(others.min())
    high = float(others.max())
    if code < 0:
        return low >= 5 or low - code > 3 * (high - low)
    if code < 100:  # a percentage may well be 99
        return code > 3 * high
    return code > 1.25 * high or code < low / 2
