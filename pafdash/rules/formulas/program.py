"""A rule's formulas, checked together: their names and arguments, their order, and the years that each is needed in."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.packs.manifest import FIRST_YEAR, LAST_YEAR
from pafdash.rules.formulas.functions import FUNCTIONS, LONGEST_WINDOW, NOW, OPERATORS, OVER_YEARS, Function, Time
from pafdash.rules.formulas.syntax import NAME, NEGATIVE, NUMBER, Formula, Part

MOST_WORK = 20_000  # operations, counting each once for every year that it is needed in
_MOST_YEARS_BACK = 200
_MOST_DIGITS = 12
TOO_MUCH_WORK = Message("The rule needs more than the limit of {limit} operations. Use fewer years.", limit=MOST_WORK)
# Functions of R and of spreadsheets, for which the nearest spelling here would mean something else.
_WRITTEN_HERE = {
    "ln": "log(x)",
    "log10": "log(x) / log(10)",
    "log2": "log(x) / log(2)",
    "if": "ifelse(condition, a, b)",
    "average": "mean(x, n)",
    "sum": "n * mean(x, n)",
    "power": "x^y",
    "pow": "x^y",
}
# The whole numbers that a function takes after its first argument.
_WHOLE_RANGES = {
    "round": (-_MOST_DIGITS, _MOST_DIGITS),
    "lag": (0, LONGEST_WINDOW),
    "mean": (1, LONGEST_WINDOW),
    "median": (1, LONGEST_WINDOW),
    "trend": (2, LONGEST_WINDOW),
    "at": (FIRST_YEAR, LAST_YEAR),
    "mean_of_years": (FIRST_YEAR, LAST_YEAR),
}


@dataclass(frozen=True)
class Program:
    formulas: Mapping[str, Formula]
    trees: Mapping[str, Part]  # each step comes after those that it uses
    uses: Mapping[str, tuple[str, ...]]  # the names in each step
    times: Mapping[str, set[Time]]  # when each step, series and parameter is needed

    def behind(self, name: str) -> list[str]:
        """The name, and every name that it depends on, nearest first."""
        return _behind(name, self.uses)


def names_behind(name: str, texts: Mapping[str, str]) -> list[str]:
    """As `Program.behind`, from formulas whose names have not yet been checked."""
    trees = {step: Formula(step, text).parse() for step, text in texts.items()}
    return _behind(name, {step: _names_used(tree, judged=()) for step, tree in trees.items()})


def _behind(name: str, uses: Mapping[str, tuple[str, ...]]) -> list[str]:
    found = [name]
    seen = {name}
    for each in found:
        found += [used for used in uses.get(each, ()) if used not in seen]
        seen.update(uses.get(each, ()))
    return found


def read_program(
    texts: Mapping[str, str], names: Collection[str], absent: Mapping[str, Message], judged: Collection[str]
) -> Program:
    """Check the formulas, given by step.

    `names` are what a formula may use besides the steps. `absent` says why a name or function cannot be used with this
    stock. `judged` are the steps or series that set the zone.
    """
    formulas = {step: Formula(step, text) for step, text in texts.items()}
    trees = {step: formula.parse() for step, formula in formulas.items()}
    usable = dict.fromkeys((*texts, *names))
    for step, tree in trees.items():
        for part in tree.walk():
            _check(formulas[step], part, usable, absent)
    uses = {step: _names_used(tree, judged) for step, tree in trees.items()}
    ordered = {step: trees[step] for step in _in_order(formulas, trees, uses)}
    return Program(formulas, ordered, uses, _times_needed(formulas, ordered, judged))


def whole_numbers(part: Part) -> list[int]:
    """The arguments that say how many years or digits, or which years."""
    return [int(_literal(argument)) for argument in part.arguments[1:]] if part.kind in _WHOLE_RANGES else []


def window_times(part: Part, time: Time) -> list[Time]:
    """The years that a function of other years reads when it is worked out for `time`, earliest first."""
    times = FUNCTIONS[part.kind].times
    assert times
    return times(time, *whole_numbers(part))


def near_miss(problem: Message, name: str, choices: Iterable[str]) -> Message:
    valid = tuple(choices)
    if close := get_close_matches(name[:80], valid, n=1):
        return Message("{problem} Did you mean {name}?", problem=problem, name=close[0])
    return Message("{problem} Choose from: {choices}.", problem=problem, choices=valid)


def _names_used(tree: Part, judged: Collection[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for part in tree.walk() for name in _names_in(part, judged)))


def _names_in(part: Part, judged: Collection[str]) -> Collection[str]:
    if part.kind == NAME:
        return [part.name]
    return judged if part.kind == "by_zone" else []


def _literal(part: Part) -> float:
    return -_literal(part.arguments[0]) if part.kind == NEGATIVE else part.number


def _check(formula: Formula, part: Part, names: Collection[str], absent: Mapping[str, Message]) -> None:
    problem: Wording | None = None
    if part.kind == NAME:
        if part.name not in names:
            unknown = Message("Unknown name “{name}”.", name=excerpt(part.name))
            others = (name for name in names if name != formula.step)
            problem = absent.get(part.name) or near_miss(unknown, part.name, others)
    elif part.kind in FUNCTIONS:
        _check_arguments(formula, part, FUNCTIONS[part.kind])
        problem = absent.get(f"{part.kind}()")
    elif part.kind != NUMBER and part.kind not in OPERATORS:
        problem = _unknown_function(part.kind)
    if problem:
        raise InputError(formula.at(part.start, problem))


def _unknown_function(name: str) -> Message:
    problem = Message("Unknown function “{name}”.", name=excerpt(name))
    if name in _WRITTEN_HERE:
        return Message("{problem} Write {usage}.", problem=problem, usage=_WRITTEN_HERE[name])
    return near_miss(problem, name, FUNCTIONS)


def _check_arguments(formula: Formula, part: Part, function: Function) -> None:
    _check_commas(formula, part)
    if len(part.arguments) not in function.counts:
        problem = Message(
            "The number of arguments is wrong: it has {count}. Write {usage}.",
            count=len(part.arguments),
            usage=function.usage,
        )
        raise InputError(formula.at(part.start, problem))
    if part.kind not in _WHOLE_RANGES:
        return
    least, most = _WHOLE_RANGES[part.kind]
    for argument in part.arguments[1:]:
        number = _literal(argument)
        if not (math.isfinite(number) and number.is_integer() and least <= number <= most):
            problem = Message(
                "In {usage}, this must be written as a whole number from {least} to {most}.",
                usage=function.usage,
                least=least,
                most=most,
            )
            raise InputError(formula.at(argument.start, problem))
        least = int(number)  # a span's last year is not before its first


def _check_commas(formula: Formula, part: Part) -> None:
    """`min(rate, 0,15)` would be read as three arguments, and give zero."""
    if part.kind in ("line", "steps", "mean_of_years"):
        return
    suspect = part.kind in ("min", "max") or ", " in formula.text[part.start : part.end]
    for before, after in pairwise(part.arguments):
        *_, last = before.walk()
        around_comma = formula.text[before.end - 1 : after.start + 1]
        if suspect and last.kind == NUMBER and re.fullmatch(r"\d,\d", around_comma):
            problem = Message(
                "This could be one number or two. Write decimals with a point and thousands with no comma, or put a "
                "space after the comma."
            )
            raise InputError(formula.at(last.start, problem))


def _in_order(
    formulas: Mapping[str, Formula], trees: Mapping[str, Part], uses: Mapping[str, tuple[str, ...]]
) -> list[str]:
    """As they were written, except that a step comes after those that it uses."""
    needs = {step: [name for name in names if name in trees] for step, names in uses.items()}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        step = circle[0]
        places = [part.start for part in trees[step].walk() if part.name == circle[1] or part.kind == "by_zone"]
        problem = Message("The steps use one another in a circle: {circle}.", circle=" → ".join(circle))
        if circle == ["tac", "tac"]:
            problem = Message("{problem} Did you mean {name}?", problem=problem, name="previous_tac")
        raise InputError(formulas[step].at(places[0], problem)) from None
    ordered: list[str] = []
    while len(ordered) < len(needs):
        ordered.append(next(step for step in needs if step not in ordered and set(needs[step]) <= set(ordered)))
    return ordered


def _times_needed(
    formulas: Mapping[str, Formula], trees: Mapping[str, Part], judged: Collection[str]
) -> dict[str, set[Time]]:
    needed: dict[str, set[Time]] = defaultdict(set, {name: {NOW} for name in (*trees, *judged)})
    work = 0
    for step, tree in reversed(list(trees.items())):
        waiting = [(tree, needed[step])]
        while waiting:
            part, times = waiting.pop()
            for name in _names_in(part, judged):
                needed[name] |= times
            work += _cost(part) * len(times)
            if work > MOST_WORK:
                raise InputError(formulas[step].at(part.start, TOO_MUCH_WORK))
            if part.kind in OVER_YEARS:
                earlier = {other for time in times for other in window_times(part, time)}
                _check_reach(formulas[step], part, earlier)
                waiting.append((part.arguments[0], earlier))
            else:
                waiting += [(argument, times) for argument in part.arguments]
    return dict(needed)


def _cost(part: Part) -> int:
    """Its operations in one year, without its arguments'."""
    if part.kind not in OVER_YEARS:
        return len(part.arguments) or 1
    years = len(window_times(part, NOW))
    return years * years if part.kind == "median" else years


def _check_reach(formula: Formula, part: Part, times: Collection[Time]) -> None:
    years_back = max(time.lag if time.fixed_year is None else FIRST_YEAR - time.fixed_year for time in times)
    if years_back > _MOST_YEARS_BACK:
        problem = Message("It looks back more than {limit} years.", limit=_MOST_YEARS_BACK)
        raise InputError(formula.at(part.start, problem))
