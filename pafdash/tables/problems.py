"""What the reader cannot settle by itself, and the options that settle it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields

from pafdash.messages import InputError, Message, Wording, excerpt

MOST_FAULTS = 30


_CHOICES = {
    "decimal": ("point", "comma"),
    "dates": ("day-first", "month-first"),
    "season_year": ("first", "last"),
    "hidden": ("skip", "keep"),
    "scaled": ("shown", "stored"),
    "totals": ("skip", "keep"),
    "codes": ("missing", "values"),
}


@dataclass(frozen=True)
class Options:
    """Answers to the reader's questions. An empty one is worked out from the file."""

    decimal: str = ""
    dates: str = ""
    sheet: str = ""
    season_year: str = ""  # which of its two years names a season such as 2018-19
    hidden: str = ""  # a workbook's hidden rows
    scaled: str = ""  # a workbook's numbers that are shown in thousands
    totals: str = ""  # rows that are the sum of the others
    codes: str = ""  # figures such as 9999
    only: str = ""  # the rows to keep, as HEADING:VALUE with commas between
    order: str = ""  # the heading that puts periods in order, or "file"
    year_column: str = ""  # the heading of a yearly table's year
    limits: str = ""  # the level of the table's intervals, in percent
    columns: tuple[tuple[str, str], ...] = ()  # an estimator's columns, each with the heading that it has in the file

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            given = getattr(self, name)
            if given not in ("", *choices):
                raise InputError(about(name, not_one_of(given, choices)))

    @property
    def answers(self) -> dict[str, str]:
        """As the settings that would give them."""
        return {name: getattr(self, name) for name in OPTION_NAMES if getattr(self, name)} | dict(self.columns)


OPTION_NAMES = tuple(each.name for each in fields(Options) if each.name != "columns")


def options_from(settings: Mapping[str, str], columns: Iterable[str] = ()) -> Options:
    """The reader's options among a user's settings, with the headings given for `columns`. Any others are ignored."""
    given = {name: text.strip() for name, text in settings.items() if text.strip()}
    answers = {name: given[name].lower() if name in _CHOICES else given[name] for name in OPTION_NAMES if name in given}
    return Options(**answers, columns=tuple((name, given[name]) for name in columns if name in given))


def with_one_filter(settings: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """`only` may be set several times, once for each question that it answers."""
    others = []
    filters: dict[str, list[str]] = {}
    for name, text in settings:
        if name.strip().lower().rpartition(".")[2] == "only":
            filters.setdefault(name.strip().lower(), []).append(text)
        else:
            others.append((name, text))
    return others + [(name, ",".join(texts)) for name, texts in filters.items()]


class Question(InputError):
    """Input with more than one reading. Setting `option` to one of `choices` answers it."""

    def __init__(self, problem: Wording, option: str, choices: Mapping[str, Wording], table: str = "") -> None:
        setting = f"{table}.{option}" if table else option
        listed = tuple(excerpt(f"{setting}={choice}", 120) for choice in list(choices)[:MOST_FAULTS])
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


def renamed(table: str, error: InputError) -> InputError:
    """The same error, with the name of one of an estimator's tables in front."""
    if isinstance(error, Question):
        return Question(about(table, error.problem), error.option, error.choices, table)
    return InputError(about(table, error.message))
