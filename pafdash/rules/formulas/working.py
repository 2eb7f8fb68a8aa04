"""A step's arithmetic in words, with the scenario's numbers in place of its names."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pafdash.messages import NUMBER as PLAIN
from pafdash.messages import Format, Message, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr
from pafdash.rules.formulas import measures
from pafdash.rules.formulas.compiler import Compiler
from pafdash.rules.formulas.program import whole_numbers
from pafdash.rules.formulas.syntax import COMPARISONS, NAME, NEGATIVE, NUMBER, Part

_MOST_LISTED = 6
_SIGNS: dict[str, Wording] = {
    "and": Message("and"),
    "or": Message("or"),
    "-": "−",
    "*": "×",
    "/": "÷",
    "<=": "≤",
    ">=": "≥",
    "==": "=",
    "!=": "≠",
}
_BINDING = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, NEGATIVE: 7, "^": 8}
_BINDING |= dict.fromkeys(COMPARISONS, 4)
_WRITTEN_AS_CALLS = ("abs", "exp", "log", "sqrt")


@dataclass(frozen=True)
class Working:
    compiled: Compiler
    formats: Mapping[str, Format | None]
    usual: Evaluation  # the stock's own year, whose sizes choose the decimals

    def of_step(self, step: str) -> Wording | None:
        """None for a bare number or name, which has no arithmetic."""
        tree = self.compiled.program.trees[step]
        return None if tree.kind in (NUMBER, NAME) else self._words(tree, self.formats[step])

    def format(self, value: Expr, format: Format | None) -> Format:
        return format if format and format is not measures.RATIO else measures.by_size(self.usual(value))

    def _words(self, part: Part, own: Format | None) -> Wording:
        """A function that needs a phrase gets one only at the top of a step. Deeper down, it shows as its result."""
        if part.kind in _BINDING or part.kind in _WRITTEN_AS_CALLS:
            return self._arithmetic(part, own)
        if numbers := whole_numbers(part):
            return self._over_years(part, numbers, own)
        formats = measures.of_arguments(part, self.formats, own)
        # A corner is easier to read as one number than as the product that gave it.
        write = self._result if part.kind in ("line", "steps") else self._arithmetic
        shown = [write(*pair) for pair in zip(part.arguments, formats, strict=True)]
        match part.kind:
            case "min":
                return Message("the least of {values}", values=_listed(shown))
            case "max":
                return Message("the greatest of {values}", values=_listed(shown))
            case "ifelse":
                return Message("{a} if {condition}, and otherwise {b}", condition=shown[0], a=shown[1], b=shown[2])
            case "by_zone":
                return Message("{a} if critical, {b} if cautious, {c} if healthy", a=shown[0], b=shown[1], c=shown[2])
            case "line":
                corners = [Message("{y} at {x}", x=x, y=y) for x, y in zip(shown[1::2], shown[2::2], strict=True)]
                return Message("at {x}, on the line through {corners}", x=shown[0], corners=_listed(corners))
            case "steps":
                stairs = [Message("{y} from {x}", x=x, y=y) for x, y in zip(shown[2::2], shown[3::2], strict=True)]
                return Message("at {x}, on the steps {steps}", x=shown[0], steps=_listed([shown[1], *stairs]))
            case "limit_change":
                held = {"tac": shown[0], "previous": shown[1], "down": shown[2], "up": shown[-1]}
                if len(shown) == 3:
                    return Message("{tac}, held within {down} of {previous}", **held)
                return Message("{tac}, held from {down} below to {up} above {previous}", **held)
        return Message("{value}, rounded", value=shown[0])  # with no digits given

    def _over_years(self, part: Part, numbers: Sequence[int], own: Format | None) -> Wording:
        format = measures.inferred(part.arguments[0], self.formats) or (None if part.kind == "trend" else own)
        if part.kind == "round":
            return Message("{value}, rounded", value=self._arithmetic(part.arguments[0], format))
        window = self.compiled.window(part)
        listed = _listed([self.format(value, format)(value) for value in window])
        values = listed if len(window) <= _MOST_LISTED else Message("{count} years", count=len(window))
        match part.kind:
            case "mean":
                return Message("the mean of {values}", values=values)
            case "median":
                return Message("the median of {values}", values=values)
            case "trend":
                return Message("the yearly slope of the logarithm of {values}", values=values)
            case "mean_of_years":
                return Message("the mean from {first} to {last}", first=numbers[0], last=numbers[1])
            case "at":
                return Message("as it was in {year}", year=numbers[0])
        return Message("a year earlier") if numbers[0] == 1 else Message("{count} years earlier", count=numbers[0])

    def _result(self, part: Part, own: Format | None) -> Wording:
        if part.kind != NUMBER:
            value = self.compiled.part(part)
            return self.format(value, measures.inferred(part, self.formats) or own)(value)
        if math.isnan(part.number):
            return Message("no value")
        exact = replace(own, decimals=PLAIN.decimals, trim=True) if own else replace(PLAIN, boundaries=(0,))
        return exact(part.number)

    def _arithmetic(self, part: Part, own: Format | None, binding: int = 0) -> Wording:
        """`binding` is how tightly the operator around it binds, which decides whether it needs brackets."""
        if part.kind in _WRITTEN_AS_CALLS:
            return Message("{name}({value})", name=part.kind, value=self._arithmetic(part.arguments[0], None))
        if part.kind not in _BINDING:
            return self._result(part, own)
        tight = _BINDING[part.kind]
        formats = measures.of_arguments(part, self.formats, own)
        reads_from_left = part.kind != "^" and part.kind not in COMPARISONS
        first = self._arithmetic(part.arguments[0], formats[0], tight if reads_from_left else tight + 1)
        rest = [self._arithmetic(*pair, tight + 1) for pair in zip(part.arguments[1:], formats[1:], strict=True)]
        may_be_negative = part.kind == "^" and part.arguments[0].kind not in (NUMBER, *_BINDING)
        words = Message("({value})", value=first) if may_be_negative else first
        if part.kind == NEGATIVE:
            words = Message("−{value}", value=first)
        elif part.kind == "not":
            words = Message("not {value}", value=first)
        for operand in rest:
            sign = _SIGNS.get(part.kind, part.kind)
            words = Message("{left} {sign} {right}", left=words, sign=sign, right=operand)
        return Message("({value})", value=words) if tight < binding else words


def _listed(items: Sequence[Wording]) -> Wording:
    """With semicolons, since French numbers hold commas."""
    if len(items) == 1:
        return items[0]
    middle = len(items) // 2  # halving keeps a long list from nesting deeply
    return Message("{first}; {second}", first=_listed(items[:middle]), second=_listed(items[middle:]))
