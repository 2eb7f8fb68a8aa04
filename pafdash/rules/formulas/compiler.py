"""Turns a rule's formulas into expressions, and says why a step has no value whenever it has none."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from pafdash.messages import NUMBER as PLAIN
from pafdash.messages import Message, Wording
from pafdash.policy.expression import MISSING, NEVER, Expr, constant, known, maximum, minimum, surely, where
from pafdash.rules.formulas.functions import FUNCTIONS, NOW, OPERATORS, Time, edges_of, finite, in_order
from pafdash.rules.formulas.history import SeriesInputs
from pafdash.rules.formulas.program import Program, whole_numbers
from pafdash.rules.formulas.syntax import NAME, NUMBER, Part
from pafdash.rules.inputs import Note
from pafdash.rules.rule import Refusal

Bounds = tuple[float | None, float | None]

_OUT_OF_ORDER = Message("Its corners are out of order: each must be above the one before it.")


class Compiler:
    """Each part of each formula, in each year that the rule needs it."""

    def __init__(
        self,
        program: Program,
        fixed: Mapping[str, Expr],
        series: Mapping[str, SeriesInputs],
        bounds: Mapping[str, Bounds],
        zone_from: Callable[[Callable[[str], Expr]], Expr],
        stand_ins: Mapping[str, Callable[[Expr], Expr]],
    ) -> None:
        """`fixed` has the parameters and reference points. A step outside its `bounds` has no value.

        `zone_from` gives the zone, given a way to look up a name. A step among `stand_ins` passes through that function
        this year, which lets a plot sweep it.
        """
        self.program = program
        self._fixed = fixed
        self._series = series
        self._bounds = bounds
        self._zone_from = zone_from
        self._parts: dict[tuple[Part, Time], Expr] = {}
        self._steps: dict[tuple[str, Time], Expr] = {}
        self._causes: dict[str, dict[object, tuple[Wording, list[Expr]]]] = {step: {} for step in program.trees}
        self._step = ""
        for self._step, tree in program.trees.items():
            for time in sorted(program.times[self._step], key=lambda time: (time.fixed_year or 0, time.lag)):
                value = self._within_bounds(self.part(tree, time), time)
                if time == NOW and self._step in stand_ins:
                    value = stand_ins[self._step](value)
                self._steps[self._step, time] = value

    def value(self, name: str, time: Time = NOW) -> Expr:
        if name in self._series:
            return self._series[name].values[time]
        return self._fixed[name] if name in self._fixed else self._steps[name, time]

    def zone(self, time: Time = NOW) -> Expr:
        return self._zone_from(lambda name: self.value(name, time))

    def part(self, part: Part, time: Time = NOW) -> Expr:
        if (part, time) not in self._parts:
            self._parts[part, time] = self._compile(part, time)
        return self._parts[part, time]

    def has(self, part: Part) -> bool:
        """Whether the rule needs this part in the scenario's own year."""
        return (part, NOW) in self._parts

    def window(self, part: Part, time: Time = NOW) -> list[Expr]:
        """The values that a function of other years works on, earliest first."""
        times = FUNCTIONS[part.kind].times
        assert times
        return [self.part(part.arguments[0], other) for other in times(time, *whole_numbers(part))]

    def faults(self, labels: Mapping[str, Wording]) -> Iterator[Note]:
        """Each cause is told by the step where it arises, and only while that step has no value."""
        for step, causes in self._causes.items():
            failed = maximum(*(~known(self._steps[step, time]) for time in self.program.times[step]))
            for cause, conditions in causes.values():
                words = Message("The step “{step}” has no value. {cause}", step=labels[step], cause=cause)
                yield Note(words, failed & maximum(*map(surely, conditions)))

    def refusals(self, parameters: Sequence[str]) -> Iterator[Refusal]:
        """Corners that are out of order in every year, since no series moves them."""
        for step, tree in self.program.trees.items():
            for part in (part for part in tree.walk() if part.kind in ("line", "steps")):
                edges = edges_of(part.arguments, part.kind)
                for low, high in pairwise(edges):
                    names = self._names_behind(low, high)
                    if names is not None and not names & self._series.keys():
                        time = next(time for each, time in self._parts if each is part)
                        out_of_order = self.part(low, time) >= self.part(high, time)
                        words = self.program.formulas[step].at(high.start, _OUT_OF_ORDER)
                        yield Refusal(tuple(name for name in parameters if name in names), words, out_of_order)

    def _names_behind(self, *parts: Part) -> set[str] | None:
        """None where they depend on the zone."""
        inner = [each for part in parts for each in part.walk()]
        if any(each.kind == "by_zone" for each in inner):
            return None
        return {name for each in inner if each.kind == NAME for name in self.program.behind(each.name)}

    def _compile(self, part: Part, time: Time) -> Expr:
        if part.kind == NUMBER:
            return constant(part.number)
        if part.kind == NAME:
            value = self.value(part.name, time)
            if series := self._series.get(part.name):
                lacking = Message("It needs a figure that is missing: {name}.", name=series.name_at(time))
                self._blame(lacking, ~known(value), key=(part.name, time))
            return value
        function = FUNCTIONS.get(part.kind)
        if function and function.times:
            arguments = self.window(part, time)
        elif part.kind == "round":
            return FUNCTIONS["round"].apply(self.part(part.arguments[0], time), *whole_numbers(part))
        else:
            arguments = [self.part(argument, time) for argument in part.arguments]
        if part.kind == "by_zone":
            arguments.insert(0, self.zone(time))
        result = (function.apply if function else OPERATORS[part.kind])(*arguments)
        if fault := _fault(part.kind, arguments, result):
            self._blame(*fault, key=part.kind)
        return result

    def _within_bounds(self, value: Expr, time: Time) -> Expr:
        result = finite(value)
        self._blame(Message("It is too large to work out."), known(value) & ~known(result), key="overflow")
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

    def _blame(self, cause: Wording, condition: Expr, key: object) -> None:
        self._causes[self._step].setdefault(key, (cause, []))[1].append(condition)


def _fault(kind: str, arguments: Sequence[Expr], result: Expr) -> tuple[Message, Expr] | None:
    """How an operation can fail although its arguments are known."""
    match kind:
        case "/":
            return Message("It divides by zero."), arguments[1].equals(0)
        case "log" | "trend":
            return Message("It takes the logarithm of zero or less."), minimum(*arguments) <= 0
        case "sqrt":
            return Message("It takes the square root of a negative number."), arguments[0] < 0
        case "^":
            return Message("It takes a power that has no value."), known(arguments[0] + arguments[1]) & ~known(result)
        case "line" | "steps":
            return _OUT_OF_ORDER, ~in_order(edges_of(arguments, kind))
        case "limit_change":
            return Message("Its limit on change is negative."), minimum(*arguments[2:]) < 0
    return None
