"""Reads one formula into a tree. Python's parser does the reading, and nothing that it reads is ever run."""

import ast
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pafdash.messages import InputError, Message, Wording, excerpt

LONGEST_FORMULA = 1000
MOST_DEPTH = 50
NUMBER = "#"
NAME = "@"
NEGATIVE = "negative"
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

_SPELLINGS = {"^": "**", "−": "-", "–": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_ALLOWED = re.compile(r"[A-Za-z0-9_ .,()+*/<>=!-]+")
_DECIMAL = re.compile(r"((0|[1-9]\d*)(\.\d*)?|\.\d+)(E[+-]?\d+)?")
_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "^",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.And: "and",
    ast.Or: "or",
    ast.Not: "not",
    ast.USub: NEGATIVE,
}
_NUMBER_STYLE = Message("Write a number with a decimal point and no commas, such as 0.15 or 10000.")
_NO_POINTS = Message("A name in a formula has no point. For another year, write lag(x, n) or at(x, year).")
_HINTS = {
    "%": Message("Write a percentage as a fraction, such as 0.15."),
    ";": Message("Put commas between arguments."),
}
# Common slips, which Python's parser would misread or explain badly: 10,000, 2x, x.2007 and digits = 2.
_SLIPS = (
    (re.compile(r"(?<![\w.])(?<!\dE[+-])0\d"), _NUMBER_STYLE),
    (
        re.compile(r"(?<![\w.])[\d.]+(E[+-]?\d+)?(?!E[+-]?\d)[A-Za-z_]"),
        Message("Put an operator, such as *, between a number and a name."),
    ),
    (re.compile(r"(?<![\w.])[A-Z_]\w*\."), _NO_POINTS),
    (re.compile(r"(?<![<>=!])=(?!=)"), Message("Write == to compare. Arguments go in order, without names.")),
)


@dataclass(frozen=True, eq=False)
class Part:
    """A number, a name, or an operator or function with its arguments."""

    kind: str  # NUMBER, NAME, an operator, or a function's name
    start: int  # with `end`, its place in the formula as it was typed
    end: int
    arguments: tuple["Part", ...] = ()
    name: str = ""
    number: float = math.nan  # missing for `NA`

    def walk(self) -> Iterator["Part"]:
        yield self
        for argument in self.arguments:
            yield from argument.walk()


@dataclass(frozen=True)
class Formula:
    step: str
    text: str

    def at(self, start: int, problem: Wording) -> Message:
        """A problem, with the step and the place."""
        return Message(
            "Step “{step}”, at character {place} (“{text}”): {problem}",
            step=self.step,
            place=start + 1,
            text=excerpt(self.text[start:], 24),
            problem=problem,
        )

    def refusal(self, problem: Wording) -> InputError:
        return InputError(Message("Step “{step}”: {problem}", step=self.step, problem=problem))

    def parse(self) -> Part:
        if len(self.text) > LONGEST_FORMULA:
            too_long = Message(
                "The formula is longer than the limit of {limit} characters. Split it into steps.",
                limit=LONGEST_FORMULA,
            )
            raise self.refusal(too_long)
        if not self.text.strip():
            raise self.refusal(Message("The formula is empty."))
        return _Reader(self).read()


class _Reader:
    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.places: list[int] = []  # for each character that Python reads, its place as typed
        self.source = ""
        for place, typed in enumerate(formula.text):
            spelt = " " if typed.isspace() else _SPELLINGS.get(typed, typed)
            if not _ALLOWED.fullmatch(spelt):
                unknown = Message("A formula cannot use “{text}”.", text=excerpt(typed))
                raise InputError(formula.at(place, _HINTS.get(typed, unknown)))
            if self.source or spelt != " ":
                self.source += spelt
                self.places += [place] * len(spelt)
        # In capitals, a series called `yield` or a parameter called `lambda` is no keyword of Python's.
        self.source = re.sub(r"\b(AND|OR|NOT)\b", lambda word: word[0].lower(), self.source.upper())

    def read(self) -> Part:
        self._check_brackets()
        for pattern, advice in _SLIPS:
            if slip := pattern.search(self.source):
                raise self._error(slip.start(), advice)
        without_names = re.sub(r"[A-Z_]\w*", lambda name: "A" * len(name[0]), self.source)
        if call := re.search(r"[\d)] *\(", without_names):
            raise self._error(call.start(), Message("Put an operator, such as *, before the bracket."))
        try:
            tree = ast.parse(self.source, mode="eval")
        except SyntaxError as error:
            offset = (error.offset or len(self.source)) - 1
            raise self._error(offset, Message("Something is missing or out of place here.")) from None
        except (RecursionError, MemoryError):
            raise self._too_deep(0) from None
        return self._part(tree.body, 1)

    def _check_brackets(self) -> None:
        opened = []
        for offset, character in enumerate(self.source):
            if character == "(":
                opened.append(offset)
            if len(opened) > MOST_DEPTH:
                raise self._too_deep(offset)
            if character == ")":
                if not opened:
                    raise self._error(offset, Message("This bracket was never opened."))
                opened.pop()
        if opened:
            raise self._error(opened[-1], Message("This bracket is never closed."))

    def _part(self, node: ast.expr, depth: int) -> Part:
        if depth > MOST_DEPTH:
            raise self._too_deep(node.col_offset)
        written = self.source[node.col_offset : node.end_col_offset]
        start = self.places[node.col_offset]
        end = self.places[node.col_offset + len(written) - 1] + 1

        def applied(kind: str, *operands: ast.expr) -> Part:
            return Part(kind, start, end, tuple(self._part(operand, depth + 1) for operand in operands))

        match node:
            case ast.Constant() if _DECIMAL.fullmatch(written) and math.isfinite(float(written)):
                return Part(NUMBER, start, end, number=float(written))
            case ast.Name("NA"):
                return Part(NUMBER, start, end)
            case ast.Name(name):
                return Part(NAME, start, end, name=name.lower())
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._part(operand, depth + 1)
            case ast.UnaryOp(operator, operand):
                return applied(_OPERATORS[type(operator)], operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return applied(_OPERATORS[type(operator)], left, right)
            case ast.BoolOp(operator, operands):
                return applied(_OPERATORS[type(operator)], *operands)
            case ast.Compare(left, [operator], [right]):
                return applied(_OPERATORS[type(operator)], left, right)
            case ast.Compare():
                raise self._error(node.col_offset, Message("Compare two things at a time, with “and” between."))
            case ast.Call(ast.Name(name), arguments, []) if name.lower() != NEGATIVE:
                return applied(name.lower(), *arguments)
            case ast.Constant() | ast.Tuple():
                raise self._error(node.col_offset, _NUMBER_STYLE)
        raise self._error(node.col_offset, Message("A formula cannot use “{text}”.", text=excerpt(written.lower())))

    def _error(self, offset: int, problem: Message) -> InputError:
        return InputError(self.formula.at(self.places[min(max(offset, 0), len(self.places) - 1)], problem))

    def _too_deep(self, offset: int) -> InputError:
        problem = Message("It is nested deeper than the limit of {limit}. Split it into steps.", limit=MOST_DEPTH)
        return self._error(offset, problem)
