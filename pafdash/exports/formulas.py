"""Writes a rule's expression graph as spreadsheet formulas, which give what `Evaluation` does.

A missing value shows as a dash. Within a formula it is an error, which passes through every operation as NaN does, and
each cell turns that back into the dash. MIN, MAX and comparisons would take the dash for a value, so they read a cell
as `cell+0`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import Any, NamedTuple

from pafdash.messages import MISSING
from pafdash.policy.evaluation import Evaluation, Graph
from pafdash.policy.expression import Expr, operands_first

_LONGEST_OPERAND = 110  # characters; a longer one gets a cell of its own, to stay readable
_DASH = f'"{MISSING}"'


class Binding(IntEnum):
    """How tightly a formula holds together, which decides where it needs brackets."""

    SUM = 1
    PRODUCT = 2
    ATOM = 3


class Code(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM
    is_cell: bool = False
    test: str = ""  # for a comparison: the same as TRUE or FALSE

    @property
    def number(self) -> str:
        return f"{self.text}+0" if self.is_cell else self.text

    def within(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


class Worked(NamedTuple):
    """A cell's formula, and the value that is stored with it."""

    formula: str
    value: float


_ARITHMETIC = {
    "add": ("+", Binding.SUM),
    "sub": ("-", Binding.SUM),
    "mul": ("*", Binding.PRODUCT),
    "div": ("/", Binding.PRODUCT),
}
_FUNCTIONS = {"min": "MIN", "max": "MAX", "floor": "INT", "log": "LN", "exp": "EXP", "normal_cdf": "NORMSDIST"}
_COMPARISONS = {"lt": "<", "le": "<="}


class Formulas:
    """`inputs` names each input's cell. `homes` are cells that are to hold an expression, by their names.

    Whatever else is used twice, or is too long to read, goes in `working`, by a name that starts with `work_`.
    """

    def __init__(
        self, evaluate: Evaluation, inputs: Mapping[str, str], homes: Mapping[str, Expr], others: Iterable[Expr] = ()
    ) -> None:
        self._evaluate = evaluate
        self._graph = Graph()
        self._codes: list[Code] = []
        self._at_home: dict[str, str] = {}
        self._homes = homes
        self.working: dict[str, Worked] = {}
        nodes: dict[Expr, int] = {}
        roots = [*homes.values(), *others]
        for root in roots:
            for node in operands_first(root, nodes):
                nodes[node] = self._graph.add(node)
        distinct = {place: node for node, place in nodes.items()}
        uses = Counter(nodes[arg] for node in distinct.values() for arg in node.args)
        uses.update(nodes[root] for root in roots)
        home_of = {nodes[root]: name for name, root in reversed(list(homes.items()))}
        for place, node in sorted(distinct.items()):
            code = _code(node, [self._codes[nodes[arg]] for arg in node.args], inputs)
            if node.args and place in home_of:
                self._at_home[home_of[place]] = _guarded(code)
                code = Code(home_of[place], is_cell=True)
            elif node.args and (uses[place] > 1 or len(code.text) > _LONGEST_OPERAND):
                name = f"work_{len(self.working) + 1}"
                self.working[name] = Worked(_guarded(code), evaluate(node))
                code = Code(name, is_cell=True)
            self._codes.append(code)

    def home(self, name: str) -> Worked:
        root = self._homes[name]
        return Worked(self._at_home.get(name) or _guarded(self.code(root)), self._evaluate(root))

    def code(self, expression: Expr) -> Code:
        """For one of the expressions that were given."""
        return self._codes[self._graph.add(expression)]

    def holds(self, condition: Expr) -> str:
        """As TRUE or FALSE. An unknown condition does not hold."""
        code = self.code(condition)
        return f"IFERROR({code.test or code.number + '>0'},FALSE)"


def _guarded(code: Code) -> str:
    return f"={code.text}" if code.is_cell else f"=IFERROR({code.text},{_DASH})"


def _code(node: Expr, operands: list[Code], inputs: Mapping[str, str]) -> Code:
    payload: Any = node.payload
    numbers = [operand.number for operand in operands]
    if node.op == "input":
        return Code(inputs[payload], is_cell=True)
    if node.op == "constant":
        return Code(
            literal(payload) if math.isfinite(payload) else "NA()", Binding.SUM if payload < 0 else Binding.ATOM
        )
    if node.op in _ARITHMETIC:
        sign, binding = _ARITHMETIC[node.op]
        # The right operand keeps its brackets, since floating-point sums depend on their order.
        return Code(f"{operands[0].within(binding)}{sign}{operands[1].within(Binding(binding + 1))}", binding)
    if node.op in _FUNCTIONS:
        return Code(f"{_FUNCTIONS[node.op]}({','.join(numbers)})")
    if node.op in _COMPARISONS:
        test = _COMPARISONS[node.op].join(numbers)
        return Code(f"IF({test},1,0)", test=test)
    if node.op == "known":
        return Code(f"IF(ISNUMBER({operands[0].text}),1,0)", test=f"ISNUMBER({operands[0].text})")
    if node.op == "where":
        return Code(f"IF({operands[0].test or numbers[0] + '<>0'},{numbers[1]},{numbers[2]})")
    if node.op == "pow":  # spreadsheets differ over 0⁰, and take odd roots of negative numbers
        base, exponent = numbers
        undefined = f"AND({base}<0,{exponent}<>INT({exponent}))"
        return Code(f"IF({undefined},NA(),IF({exponent}=0,1,POWER({base},{exponent})))")
    assert node.op == "step", node.op
    edges, levels = payload
    rows = [
        ",".join(literal(each) if math.isfinite(each) else _DASH for each in row) for row in ((-1e307, *edges), levels)
    ]
    return Code(f"LOOKUP({numbers[0]},{{{rows[0]}}},{{{rows[1]}}})+0", Binding.SUM)


def literal(value: float) -> str:
    return repr(float(value)).removesuffix(".0").upper()


def quoted(text: str) -> str:
    """Text within a formula, where one string may have 255 characters at most."""
    parts = [text[first : first + 120] for first in range(0, len(text), 120)] or [""]
    return "&".join('"' + part.replace('"', '""') + '"' for part in parts)
