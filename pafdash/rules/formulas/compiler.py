"""Turns a rule's formulas into expressions, and says why a step has no value whenever it has none."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from pafdash.messages import NUMBER as PLAIN
from pafdash.messages import Message, Wording
from pafdash.policy.expression import (
    MISSING,
    NEVER,
    Expr,
    constant,
    known,
    maximum,
    minimum,
    or_else,
    substitute,
    surely,
    variable,
    where,
)
from pafdash.policy.zones import ReferencePoints
from pafdash.rules.formulas.functions import FUNCTIONS, NOW, OPERATORS, Time, are_fractions, edges_of, finite, in_order
from pafdash.rules.formulas.history import SeriesInputs
from pafdash.rules.formulas.program import Program, whole_numbers, window_times
from pafdash.rules.formulas.syntax import NAME, NUMBER, Part
from pafdash.rules.inputs import Note
from pafdash.rules.rule import Refusal

Bounds = tuple[float | None, float | None]

STATUS_AXIS = ":status"  # a hidden input that stands in for the status step, so that a plot can sweep it
_DUST = 1e-12  # as a share of a reference point
_NOT_GIVEN = constant(math.nan)  # a formula's `NA`
_TOO_LARGE = Message("It is too large to work out.")
_OUT_OF_ORDER = Message("Its corners are out of order: each must be above the one before it.")


class Compiler:
    """Each part of each formula, in each year that the rule needs it."""

    def __init__(
        self,
        program: Program,
        fixed: Mapping[str, Expr],
        series: Mapping[str, SeriesInputs],
        bounds: Mapping[str, Bounds],
        judged: Mapping[str, ReferencePoints],
    ) -> None:
        """`fixed` has the parameters and reference points, and `judged` the steps or series that set the zone.

        A step outside its `bounds` has no value.
        """
        self.program = program
        self._fixed = fixed
        self._series = series
        self._bounds = bounds
        self._judged = judged
        self._parts: dict[tuple[Part, Time], Expr] = {}
        self._steps: dict[tuple[str, Time], Expr] = {}
        self._causes: dict[str, dict[object, tuple[Wording, list[Expr]]]] = {step: {} for step in program.trees}
        self._read: dict[str, dict[str, dict[Time, None]]] = {step: {} for step in program.trees}  # series, by step
        for step in program.trees:
            self._compile_step(step)

    def value(self, name: str, time: Time = NOW) -> Expr:
        if name in self._series:
            return self._series[name].values[time]
        return self._fixed[name] if name in self._fixed else self._steps[name, time]

    def zone(self, time: Time = NOW) -> Expr:
        """The worst of the judged figures' zones."""
        return minimum(*(points.zone(self.value(name, time)) for name, points in self._judged.items()))

    def part(self, part: Part, time: Time = NOW) -> Expr:
        if (part, time) not in self._parts:
            self._parts[part, time] = self._compile(part, time)
        return self._parts[part, time]

    def has(self, part: Part) -> bool:
        """Whether the rule needs this part in the scenario's own year."""
        return (part, NOW) in self._parts

    def window(self, part: Part, time: Time = NOW) -> list[Expr]:
        """The values that a function of other years works on, earliest first."""
        return [self.part(part.arguments[0], other) for other in window_times(part, time)]

    def faults(self, labels: Mapping[str, Wording]) -> Iterator[Note]:
        """Each cause is told by the step where it arises, and only while that step has no value."""
        for step, causes in self._causes.items():
            failed = maximum(*(~known(self._steps[step, time]) for time in self.program.times[step]))
            gaps = [gap for name, times in self._read[step].items() for gap in self._series[name].gaps(times)]
            others = [(cause, maximum(*map(surely, conditions))) for cause, conditions in causes.values()]
            for cause, condition in (*gaps, *others):
                words = Message("The step “{step}” has no value. {cause}", step=labels[step], cause=cause)
                yield Note(words, failed & surely(condition))

    def refusals(self, parameters: Sequence[str]) -> Iterator[Refusal]:
        """Corners that are out of order in every year, since no series moves them."""
        a_time_of = dict(self._parts.keys())
        for step, tree in self.program.trees.items():
            for part in (part for part in tree.walk() if part.kind in ("line", "steps")):
                for low, high in pairwise(edges_of(part.arguments, part.kind)):
                    names = self._names_behind(low, high)
                    if names is not None and not names & self._series.keys():
                        out_of_order = self.part(low, a_time_of[part]) >= self.part(high, a_time_of[part])
                        words = self.program.formulas[step].at(high.start, _OUT_OF_ORDER)
                        yield Refusal(tuple(name for name in parameters if name in names), words, out_of_order)

    def _names_behind(self, *parts: Part) -> set[str] | None:
        """None where they depend on the zone."""
        inner = [each for part in parts for each in part.walk()]
        if any(each.kind == "by_zone" for each in inner):
            return None
        return {name for each in inner if each.kind == NAME for name in self.program.behind(each.name)}

    def _compile_step(self, step: str) -> None:
        self._step = step  # which takes the blame for any fault in the parts
        for time in sorted(self.program.times[step], key=lambda time: (time.fixed_year or 0, time.lag)):
            value = self._within_bounds(self.part(self.program.trees[step], time), time)
            if any(part.kind == NUMBER and math.isnan(part.number) for part in self.program.trees[step].walk()):
                otherwise_known = known(substitute(value, {_NOT_GIVEN: constant(1)}))
                self._blame(Message("The rule sets no figure for this case."), otherwise_known, key="NA")
            if step in self._judged:
                value = _settled_on(self._judged[step].points, value)
            if step in self._judged and time == NOW:
                value = or_else(variable(STATUS_AXIS), value)
            self._steps[step, time] = value

    def _compile(self, part: Part, time: Time) -> Expr:
        if part.kind == NUMBER:
            return _NOT_GIVEN if math.isnan(part.number) else constant(part.number)
        if part.kind == NAME:
            self._blame_if_missing(part.name, time)
            return self.value(part.name, time)
        function = FUNCTIONS.get(part.kind)
        if function and function.times:
            arguments = self.window(part, time)
        elif part.kind == "round":
            return FUNCTIONS["round"].apply(self.part(part.arguments[0], time), *whole_numbers(part))
        else:
            arguments = [self.part(argument, time) for argument in part.arguments]
        if part.kind == "by_zone":
            arguments.insert(0, self.zone(time))
            for name in self._judged:
                self._blame_if_missing(name, time)
        result = (function.apply if function else OPERATORS[part.kind])(*arguments)
        if fault := _fault(part.kind, arguments, result):
            self._blame(*fault, key=fault[0].id)
        return result

    def _within_bounds(self, value: Expr, time: Time) -> Expr:
        result = finite(value)
        self._blame(_TOO_LARGE, known(value) & ~known(result), key=_TOO_LARGE.id)
        least, most = self._bounds[self._step]
        beyond = NEVER
        if least is not None:
            words = Message(
                "It comes to {value}, and must be at least {limit}.", value=PLAIN(value), limit=PLAIN(least)
            )
            self._blame(words, value < least, key=("least", time))
            beyond = beyond | (value < least)
        if most is not None:
            words = Message("It comes to {value}, and must be at most {limit}.", value=PLAIN(value), limit=PLAIN(most))
            self._blame(words, value > most, key=("most", time))
            beyond = beyond | (value > most)
        return result if beyond is NEVER else where(beyond, MISSING, result)

    def _blame_if_missing(self, name: str, time: Time) -> None:
        if name in self._series:
            self._read[self._step].setdefault(name, {})[time] = None

    def _blame(self, cause: Wording, condition: Expr, key: object) -> None:
        self._causes[self._step].setdefault(key, (cause, []))[1].append(condition)


def _settled_on(points: Sequence[float], value: Expr) -> Expr:
    """A mean that equals a reference point on paper must not fall in the other zone by floating-point dust."""
    for point in points:
        value = where(abs(value - point) <= _DUST * abs(point), point, value)
    return value


def _fault(kind: str, arguments: Sequence[Expr], result: Expr) -> tuple[Message, Expr] | None:
    """How an operation can fail although its arguments are known."""
    match kind:
        case "/":
            return Message("It divides by zero."), arguments[1].equals(0)
        case "log" | "trend":
            return Message("It takes the logarithm of zero or less."), minimum(*arguments) <= 0
        case "exp":
            return _TOO_LARGE, known(result) & ~known(finite(result))
        case "sqrt":
            return Message("It takes the square root of a negative number."), arguments[0] < 0
        case "^":
            return Message("It takes a power that has no value."), known(arguments[0] + arguments[1]) & ~known(result)
        case "line" | "steps":
            return _OUT_OF_ORDER, ~in_order(edges_of(arguments, kind))
        case "limit_change":
            return Message("Its limit on change must be a fraction, such as 0.15."), ~are_fractions(*arguments[2:])
    return None
