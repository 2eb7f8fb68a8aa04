"""Formulas as docs/rules.md defines them, in plain Python, to hold the product against.

Nothing here comes from the product. A number is a float, and a missing value is None.
"""

import math
import operator
import re
import statistics
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import pairwise

TOKEN = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?|[a-z_]\w*|[<>=!]=|\S")
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOOSEST_FIRST = [("or",), ("and",), ("not",), COMPARISONS, ("+", "-"), ("*", "/")]


@cache
def parse(formula):
    """A tree in which a node is a number, a name, or a tuple of an operation and its operands."""
    tokens = ["", *reversed(TOKEN.findall(formula.lower()))]
    tree = _read_level(tokens, 0)
    assert tokens == [""], formula
    return tree


def _read_level(tokens, level):
    if level == len(LOOSEST_FIRST):
        return _read_signed(tokens)
    if tokens[-1] == "not" and "not" in LOOSEST_FIRST[level]:
        return (tokens.pop(), _read_level(tokens, level))
    tree = _read_level(tokens, level + 1)
    while tokens[-1] in LOOSEST_FIRST[level]:
        tree = (tokens.pop(), tree, _read_level(tokens, level + 1))
    return tree


def _read_signed(tokens):
    if tokens[-1] == "-":
        return (tokens.pop(), 0.0, _read_signed(tokens))
    base = _read_atom(tokens)
    return (tokens.pop(), base, _read_signed(tokens)) if tokens[-1] == "^" else base


def _read_atom(tokens):
    token = tokens.pop()
    if token[0].isdigit():
        return float(token)
    if token == "(":
        inside = _read_level(tokens, 0)
        assert tokens.pop() == ")"
        return inside
    if tokens[-1] != "(":
        return token
    arguments = []
    while tokens.pop() != ")":
        arguments.append(_read_level(tokens, 0))
    return (token, *arguments)


def _round_half_up(value, digits=0):
    scale = Decimal(10) ** int(digits)
    return float(math.floor(Decimal(repr(value)) * scale + Decimal("0.5")) / scale)


def _power(base, exponent):
    return math.pow(base, exponent) if math.isfinite(base) and math.isfinite(exponent) else math.nan


def _exp(value):
    """Within a step it may overflow, so that a logistic curve comes to zero far from its middle."""
    try:
        return math.exp(value)
    except OverflowError:
        return math.inf


def _trend(*newest_first):
    years = range(0, -len(newest_first), -1)
    return statistics.linear_regression(years, [math.log(value) for value in newest_first]).slope


def _average(*values):
    return sum(values) / len(values)


NEED_EVERY_OPERAND = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": _power,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": lambda left, right: left != 0 and right != 0,
    "or": lambda left, right: left != 0 or right != 0,
    "not": lambda value: value == 0,
    "min": min,
    "max": max,
    "abs": abs,
    "exp": _exp,
    "log": math.log,
    "sqrt": lambda value: _power(value, 0.5),
    "round": _round_half_up,
}
WINDOWS = {"mean": _average, "median": lambda *values: statistics.median(values), "trend": _trend}


def _apply(function, operands):
    if None in operands:
        return None
    try:
        result = float(function(*operands))
    except (ArithmeticError, ValueError):
        return None
    return None if math.isnan(result) else result


def _can_place(x, corners):
    return x is not None and None not in corners and all(left < right for left, right in pairwise(corners))


def _line(x, *points):
    corners, levels = points[::2], points[1::2]
    if not _can_place(x, corners):
        return None
    x = min(max(x, corners[0]), corners[-1])
    if x in corners:
        return levels[corners.index(x)]
    right = sum(corner < x for corner in corners)
    share = (x - corners[right - 1]) / (corners[right] - corners[right - 1])
    return _apply(lambda start, end: start + share * (end - start), levels[right - 1 : right + 1])


def _steps(x, *rest):
    levels, corners = rest[::2], rest[1::2]
    return levels[sum(corner <= x for corner in corners)] if _can_place(x, corners) else None


def _ifelse(condition, then, otherwise):
    if condition is None:
        return None
    return then if condition else otherwise


def _limit_change(tac, previous, *fractions):
    if tac is None or previous is None or tac <= 0 or previous <= 0:
        return tac
    down, up = fractions[0], fractions[-1]
    if None in fractions or not 0 <= down <= 1 or up < 0:
        return None
    return min(max(tac, previous * (1 - down)), previous * (1 + up))


CHOOSE_AN_OPERAND = {"line": _line, "steps": _steps, "ifelse": _ifelse, "limit_change": _limit_change}

BOUNDS = {"tac": (0, math.inf), "rate": (0, 1)}


@dataclass(frozen=True)
class PlainRule:
    steps: dict  # formulas by name
    numbers: dict  # parameters and reference points by name
    series: dict  # values by name and year
    status: str

    def value(self, name, year):
        if name in self.numbers:
            return self.numbers[name]
        if name in self.series:
            return self.series[name].get(year)
        value = self._evaluate(parse(self.steps[name]), year)
        least, most = BOUNDS.get(name, (-math.inf, math.inf))
        return value if value is not None and math.isfinite(value) and least <= value <= most else None

    def zone(self, year):
        """0 is critical, 1 cautious and 2 healthy."""
        level = self.value(self.status, year)
        return None if level is None else (level > self.numbers["lrp"]) + (level >= self.numbers["usr"])

    def _evaluate(self, tree, year):
        match tree:
            case float():
                return tree
            case str():
                return self.value(tree, year)
            case ("lag", x, years):
                return self._evaluate(x, year - int(years))
            case ("at", x, fixed):
                return self._evaluate(x, int(fixed))
            case ("mean_of_years", x, first, last):
                return _apply(_average, [self._evaluate(x, each) for each in range(int(first), int(last) + 1)])
            case (window, x, years) if window in WINDOWS:
                return _apply(WINDOWS[window], [self._evaluate(x, year - back) for back in range(int(years))])
            case ("by_zone", *choices):
                zone = self.zone(year)
                return None if zone is None else self._evaluate(choices[zone], year)
        operands = [self._evaluate(operand, year) for operand in tree[1:]]
        if tree[0] in CHOOSE_AN_OPERAND:
            return CHOOSE_AN_OPERAND[tree[0]](*operands)
        return _apply(NEED_EVERY_OPERAND[tree[0]], operands)
