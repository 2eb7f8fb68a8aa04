"""A harvest rule in formulas, as a file of its own or under a pack's `[rules.<id>]`. See `docs/rules.md`."""

from typing import Annotated, Any

import tomli_w
from pydantic import BeforeValidator, Field, Strict

from pafdash.messages import InputError, Message, Text, excerpt
from pafdash.packs.manifest import Name, Number, Role, Section, Slug, Words, Year
from pafdash.packs.pack import check_format, parse_toml, validated

FORMAT_VERSION = 1
MOST_STEPS = 60
MOST_PARAMETERS = 60
MOST_KILOBYTES = 100
LONGEST_LABEL = 120
LONGEST_SENTENCE = 600


def _short(longest: int) -> BeforeValidator:
    def check(words: Any) -> Any:
        texts = words.values() if isinstance(words, dict) else [words]
        if any(isinstance(text, str) and len(text) > longest for text in texts):
            raise InputError(Message("It is longer than the limit of {limit}.", limit=longest))
        return words

    return BeforeValidator(check)


def _bare(key: str) -> BeforeValidator:
    """A bare value stands for a table with that one key."""
    return BeforeValidator(lambda given: given if isinstance(given, dict | Section) else {key: given})


def _lower(name: Any) -> Any:
    return name.strip().lower() if isinstance(name, str) else name


def _lower_keys(table: Any) -> Any:
    if not isinstance(table, dict):
        return table
    lowered = {}
    for name, entry in table.items():
        if _lower(name) in lowered:
            raise InputError(Message("“{name}” is given twice. Capitals make no difference.", name=excerpt(name)))
        lowered[_lower(name)] = entry
    return lowered


def _as_formula(given: Any) -> Any:
    return repr(given) if type(given) in (int, float) else given


def _as_year(key: Any) -> Any:
    return int(key) if isinstance(key, str) and key.isascii() and key.isdigit() and len(key) == 4 else key


Label = Annotated[Words, _short(LONGEST_LABEL)]
Sentence = Annotated[Words, _short(LONGEST_SENTENCE)]


class Described(Section):
    label: Label | None = None
    measure: Label | None = None  # `fraction` is shown as a percentage
    minimum: Number | None = None
    maximum: Number | None = None


class ParameterEntry(Described):
    value: Number


class StepEntry(Described):
    formula: Annotated[str, BeforeValidator(_as_formula)]


class RuleFile(Section):
    format: Annotated[int, Strict(), Field(ge=1, le=FORMAT_VERSION)] = FORMAT_VERSION
    id: Annotated[Slug, BeforeValidator(_lower)] = "own-rule"
    name: Label = Text("Your rule", "Votre règle")
    role: Role | None = None
    source: Slug | None = None
    standing: Sentence | None = None
    notes: Annotated[tuple[Sentence, ...], Field(max_length=10)] = ()
    status: Annotated[Name, BeforeValidator(_lower)] | None = None  # what the reference points judge
    parameters: Annotated[
        dict[Name, Annotated[ParameterEntry, _bare("value")]],
        Field(max_length=MOST_PARAMETERS),
        BeforeValidator(_lower_keys),
    ] = Field(default_factory=dict)
    steps: Annotated[
        dict[Name, Annotated[StepEntry, _bare("formula")]], Field(max_length=MOST_STEPS), BeforeValidator(_lower_keys)
    ]
    published: dict[Annotated[Year, BeforeValidator(_as_year)], Number] = Field(default_factory=dict)  # by survey year

    def content(self) -> dict[str, Any]:
        """As TOML holds it: without what is at its default, and with bare values where no entry says more."""
        content = self.model_dump(mode="json", exclude_defaults=True)
        for table, key in (("parameters", "value"), ("steps", "formula")):
            entries = content.get(table, {})
            if entries and all(entry.keys() == {key} for entry in entries.values()):
                content[table] = {name: entry[key] for name, entry in entries.items()}
        return {"id": self.id, **content}

    def text(self) -> str:
        return tomli_w.dumps(self.content())


_QUOTES = Message("A formula or a name goes in straight quotes, as in {example}.", example='tac = "0.2 * biomass"')


def parse_rule_file(file: bytes) -> RuleFile:
    if len(file) > MOST_KILOBYTES * 1000:
        raise InputError(Message("A rule file may be {limit} kB at most.", limit=MOST_KILOBYTES))
    content = parse_toml(file, hint=_QUOTES)
    if not content:
        raise InputError(Message("The rule file is empty."))
    check_format(content, FORMAT_VERSION)
    return validated(RuleFile, {"steps": {}} | content)
