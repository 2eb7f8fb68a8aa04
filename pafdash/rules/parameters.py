"""The names and values that describe a scenario, from a query string, a command line or Python."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from pafdash.messages import InputError, Message, excerpt, year_spans

DEMO = "demo"
HELD = "meeting.data"  # a stock's data as the open meeting record holds them
FIT_PREFIX = "fit."  # an estimator's settings, kept apart from a rule's inputs
EDIT_PREFIX = "edit."  # a draft on the Data page, and what has been chosen about it
_TRACKING = re.compile(r"utm_.*|mc_[ce]id|_ga|_gl|_hs.*|(fb|g|d|ms|tw|tt|y)cl(k?)id|[gw]braid|igshid|mibextid")
_Value = TypeVar("_Value")


class Parameters:
    """Hands out each parameter once. Strictly, the first fault is raised; leniently, faults are listed and skipped."""

    def __init__(self, pairs: Iterable[tuple[str, str]], lenient: bool = False) -> None:
        self.lenient = lenient
        self.problems: list[Message] = []
        self.unread: dict[str, str] = {}
        for given_name, text in pairs:
            name = given_name.strip().lower()
            if self.unread.get(name, text) != text:
                self.refuse(InputError(Message("{name} is given twice, with different values.", name=excerpt(name))))
            elif not _TRACKING.fullmatch(name):
                self.unread[name] = text
        self.accepted = dict(self.unread)  # what a page keeps in its address

    def take(self, name: str, read: Callable[[str], _Value], default: _Value) -> _Value:
        if name not in self.unread:
            return default
        try:
            return read(self.unread.pop(name))
        except InputError as error:
            self.refuse(error, name)
            return default

    def refuse(self, error: InputError, *names: str) -> None:
        if not self.lenient:
            raise error
        for name in names:
            self.unread.pop(name, None)
            self.accepted.pop(name, None)
        self.problems.append(error.message)


def prefixed(given: Mapping[str, str], prefix: str) -> dict[str, str]:
    """The parameters whose names have this prefix, without it."""
    return {name.removeprefix(prefix): text for name, text in given.items() if name.startswith(prefix)}


def read_year(text: str, years: Iterable[int]) -> int:
    valid = {str(year): year for year in years}
    if text.strip() not in valid:
        raise InputError(
            Message(
                "No data for the year “{name}”. Choose from: {choices}.",
                name=excerpt(text),
                choices=year_spans(valid.values()),
            )
        )
    return valid[text.strip()]


def read_period(name: str, text: str, within: tuple[int, int], fewest: int) -> tuple[int, int]:
    """Read `all`, or a span such as `2000-2010`."""
    if text.strip().lower() == "all":
        return within
    if match := re.fullmatch(r"(\d{4})\s*[-–]\s*(\d{4})", text.strip(), re.ASCII):
        first = int(match[1])
        last = int(match[2])
        if within[0] <= first <= last - fewest + 1 and last <= within[1]:
            return first, last
    problem = Message(
        "“{text}” is not “all”, nor a span of at least {fewest} years within {span}.",
        text=excerpt(text),
        fewest=fewest,
        span="{}-{}".format(*within),
    )
    raise InputError(Message("{name}: {problem}", name=name, problem=problem))
