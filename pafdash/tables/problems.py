"""What the reader cannot settle by itself, and the options that settle it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

from pafdash.messages import InputError, Message, Wording, excerpt

MOST_FAULTS = 30


@dataclass(frozen=True)
class Options:
    """Answers to the reader's questions. An empty one is worked out from the file."""

    decimal: str = ""  # point or comma
    dates: str = ""  # day-first or month-first
    sheet: str = ""

    def __post_init__(self) -> None:
        for name, choices in (("decimal", ("point", "comma")), ("dates", ("day-first", "month-first"))):
            given = getattr(self, name)
            if given not in ("", *choices):
                raise InputError(about(name, not_one_of(given, choices)))


OPTION_NAMES = tuple(each.name for each in fields(Options))


def options_from(settings: Mapping[str, str]) -> Options:
    """The reader's options among a user's settings. Any others are ignored."""
    return Options(*(settings.get(name, "").strip().lower() for name in OPTION_NAMES))


class Question(InputError):
    """Input with more than one reading. Setting `option` to one of `choices` answers it."""

    def __init__(self, problem: Wording, option: str, choices: Mapping[str, Wording]) -> None:
        listed = tuple(excerpt(f"{option}={choice}", 120) for choice in list(choices)[:MOST_FAULTS])
        super().__init__(Message("{problem} Answer with one of: {choices}.", problem=problem, choices=listed))
        self.problem = problem
        self.option = option
        self.choices = choices


class Faults(InputError):
    """Everything that is wrong with a file, one fault to a line."""

    def __init__(self, found: Sequence[Message], count: int = 0) -> None:
        self.found = list(found[:MOST_FAULTS])
        unlisted = max(count, len(found)) - len(self.found)
        if unlisted > 0:
            self.found.append(Message("More faults, not listed: {count}.", count=unlisted))
        message = self.found[-1]
        for earlier in reversed(self.found[:-1]):
            message = Message("{first}\n{rest}", first=earlier, rest=message)
        super().__init__(message)


class FaultList:
    """Gathers faults from anywhere in a file, to be raised together and in its order."""

    def __init__(self) -> None:
        self._found: list[tuple[int, Message]] = []
        self.lines: set[int] = set()  # that have a fault already
        self._count = 0
        self._question: Question | None = None

    def add(self, line: int, problem: Message) -> None:
        """Add one fault. Line 0 is for one that belongs to no line."""
        self._found.append((line, problem))
        self._count += 1

    def add_cells(self, lines: Sequence[int], column: str, problems: Iterable[Wording]) -> None:
        """`problems` is read only as far as faults will be listed."""
        listed = zip(lines[:MOST_FAULTS], problems, strict=False)
        self._found += [(int(line), at_cell(int(line), column, problem)) for line, problem in listed]
        self._count += len(lines)
        self.lines.update(lines)

    def ask(self, question: Question) -> None:
        """Add a question. Only the first is asked."""
        self._question = self._question or question

    def raise_any(self) -> None:
        """Raise `Faults` if there are any, and otherwise the `Question` if there is one."""
        found = [problem for _line, problem in sorted(self._found, key=lambda pair: pair[0])]
        if found:
            asked = [self._question.message] if self._question else []
            raise Faults(asked + found, self._count + len(asked))
        if self._question:
            raise self._question


def about(name: Wording, problem: Wording) -> Message:
    """A problem, with the name of what has it in front."""
    return Message("{name}: {problem}", name=name, problem=problem)


def not_one_of(given: str, choices: Iterable[str]) -> Message:
    """Quotes what was given, and lists what is allowed."""
    return Message("“{name}” is not one of: {choices}.", name=excerpt(given), choices=tuple(choices))


def at_cell(line: int, column: str, problem: Wording) -> Message:
    """A problem, with its line and column in front."""
    return Message("Line {line}, column “{column}”: {problem}", line=line, column=excerpt(column, 60), problem=problem)


def renamed(name: Wording, error: InputError) -> InputError:
    """The same error, with a table's or a file's name in front."""
    if isinstance(error, Question):
        return Question(about(name, error.problem), error.option, error.choices)
    return InputError(about(name, error.message))
