"""What a user has saved over a pack: format 2, which only adds keys. The pack itself is never changed.

Each save is a new version that holds every change so far, so an earlier one is never touched.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from pydantic import Field, Strict

from pafdash.messages import InputError, Message
from pafdash.packs.identity import UNSTAMPED, claim, identity_of
from pafdash.packs.manifest import Decimals, Flag, IntervalKind, Name, Number, RemovalRate, Section, Slug, Words, Year
from pafdash.packs.outlook import SavedOutlook
from pafdash.packs.pack import blaming, check_format, validated
from pafdash.packs.rule_file import RuleFile
from pafdash.store.versions import Versions, now
from pafdash.tables.files import read_bytes, too_large

FORMAT_VERSION = 2
FOLDER = "_changes"
MOST_MEGABYTES = 20
MOST_RULES = 20
LONGEST_TEXT = 200
Plain = Annotated[str, Field(max_length=LONGEST_TEXT)]
Version = Annotated[int, Strict(), Field(ge=0)]
CONFLICT = Message("Nothing was saved: this stock’s data have changed since the preview. Check it again, then save.")


class SavedValue(Section):
    unit: Slug | None = None
    series: Name
    year: Year
    value: Number | None  # None empties the year
    lower: Number | None = None
    upper: Number | None = None
    interval: IntervalKind | None = None  # otherwise judged from the limits
    source: Plain = ""
    source_fr: Plain = ""  # where it differs
    cautions: tuple[Slug, ...] = ()
    simulated: Flag = False


class Indicator(Section):
    name: Annotated[Plain, Field(min_length=1)]
    measure: Plain = ""
    decimals: Decimals = 0
    more_is_worse: Flag = False
    direction_assumed: Flag = False
    group: Name


class Points(Section):
    unit: Slug | None = None
    series: Name
    limit: Number
    upper: Number | None = None


class Changes(Section):
    format: Annotated[int, Strict(), Field(ge=1, le=FORMAT_VERSION)] = FORMAT_VERSION
    saved: Plain = ""  # when, in UTC
    previous: Version = 0  # the version that Undo goes back to
    undone: Version = 0  # the version that Redo brings back, if any
    pack: Plain = UNSTAMPED  # the identity of the pack that it was saved for
    request: Plain = ""  # names the press of a button that saved it, so that a second press is known
    is_first: Flag = False  # it came with its pack, so no undo goes behind it
    name: Words | None = None  # the stock's, in place of the pack's
    short_name: Words | None = None
    sources: Annotated[dict[Slug, Plain], Field(max_length=200)] = Field(default_factory=dict)  # the pack's, corrected
    cautions: Annotated[dict[Slug, Words], Field(max_length=5000)] = Field(default_factory=dict)  # that values cite
    values: Annotated[tuple[SavedValue, ...], Field(max_length=100_000)] = ()
    indicators: Annotated[dict[Name, Indicator], Field(max_length=50)] = Field(default_factory=dict)
    points: Annotated[tuple[Points, ...], Field(max_length=500)] = ()
    removal_reference: RemovalRate | None = None
    rules: Annotated[tuple[RuleFile, ...], Field(max_length=MOST_RULES)] = ()  # the last is in force
    outlooks: Annotated[tuple[SavedOutlook, ...], Field(max_length=50)] = ()  # one for each unit

    @property
    def empty(self) -> bool:
        return not (self.moves_numbers or self.name or self.sources)

    @property
    def can_be_undone(self) -> bool:
        return not (self.empty or self.is_first)

    @property
    def moves_numbers(self) -> bool:
        """False where only words change, which leaves the stock's digest as it was."""
        parts = (self.values, self.indicators, self.points, self.removal_reference, self.rules, self.outlooks)
        return any(parts)

    def followed_by(self, later: "Changes") -> "Changes":
        """Both sets of changes as one, in which the later wins."""
        values = {(each.unit, each.series, each.year): each for each in (*self.values, *later.values)}
        points = {(each.unit, each.series): each for each in (*self.points, *later.points)}
        replaced = {rule.id for rule in later.rules}
        rules = (*(rule for rule in self.rules if rule.id not in replaced), *later.rules)
        if len(rules) > MOST_RULES:
            raise InputError(
                Message(
                    "A stock keeps {limit} saved rules at most. Give this one the id of an old one.", limit=MOST_RULES
                )
            )
        outlooks: dict[str | None, SavedOutlook] = {}
        for outlook in (*self.outlooks, *later.outlooks):
            outlooks[outlook.unit] = outlooks.get(outlook.unit, outlook).followed_by(outlook)
        cited = {key for value in values.values() for key in value.cautions}
        return Changes(
            name=later.name or self.name,
            short_name=later.short_name or self.short_name,
            sources=self.sources | later.sources,
            cautions={key: words for key, words in (self.cautions | later.cautions).items() if key in cited},
            outlooks=tuple(outlooks.values()),
            rules=rules,
            values=tuple(values.values()),
            indicators=self.indicators | later.indicators,
            points=tuple(points.values()),
            removal_reference=later.removal_reference or self.removal_reference,
        )

    def detached(self) -> "Changes":
        """Without its place in one stock's history, for another stock to take."""
        return self.model_copy(update={"previous": 0, "undone": 0, "pack": UNSTAMPED, "request": "", "is_first": False})

    def as_bytes(self) -> bytes:
        """The content of a saved file, in JSON."""
        return self.model_dump_json(indent=1).encode()


def parse_changes(content: bytes) -> Changes:
    """Read a saved file. Raises `InputError` if it is damaged or in a newer format."""
    try:
        found = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(Message("The file is damaged.")) from error
    check_format(found, FORMAT_VERSION)
    return validated(Changes, found)


class History(Versions):
    """The saved versions under one id. Version 0 is the pack alone."""

    def __init__(self, data_folder: Path, stock_id: str) -> None:
        super().__init__(data_folder / FOLDER / stock_id)
        self._data_folder = data_folder
        self._stock_id = stock_id

    def read(self, version: int) -> Changes:
        """All the changes that were in force at this version."""
        if not version:
            return Changes()
        path = self.path(version)
        with blaming(self.folder.parent, f"{self.folder.name}/{path.name}"):
            return parse_changes(read_bytes(path, MOST_MEGABYTES))

    def in_force(self, identity: str, latest: int) -> tuple[int, Changes]:
        """The last version up to `latest` that was saved for the pack with this identity, and its number."""
        for version in range(latest, 0, -1):
            changes = self.read(version)
            # One with no stamp is the pack's, unless another pack has used the id since.
            if changes.pack == identity != UNSTAMPED or (changes.pack == UNSTAMPED and version == latest):
                return version, changes
        return 0, Changes()

    def current(self) -> tuple[int, Changes]:
        """What is in force at this moment, and its number."""
        return self.in_force(identity_of(self._data_folder, self._stock_id), self.latest())

    def save(self, changes: Changes, after: int, request: str = "") -> None:
        """Refuses unless `after` is still the version in force."""
        self._write(changes, after, saved=now(), previous=after, undone=0, request=request)

    def undo(self, after: int, request: str = "") -> None:
        """Saves the earlier version again as the latest, so that an undo loses nothing either."""
        self._write(self.read(self.read(after).previous), after, undone=after, request=request)

    def redo(self, after: int, request: str = "") -> None:
        """Saves again the version that the last undo took back."""
        self._write(self.read(self.read(after).undone), after, request=request)

    def restamp(self, after: int) -> None:
        """Tie what is in force to its pack, if an earlier pafdash saved it, before another pack can take the id."""
        if after and (changes := self.read(after)).pack == UNSTAMPED:
            self._write(changes, after)

    def begin(self, identity: str, saves: Sequence[Changes]) -> None:
        """The first saves of a pack that is about to be made. No other pack sees them, even if it never is."""
        previous = 0
        for changes in saves:
            content = changes.model_copy(update={"pack": identity, "saved": now(), "previous": previous})
            while not self.add(content.as_bytes(), latest := self.latest()):
                continue  # another pack that wants this id took the number
            previous = latest + 1

    def _write(self, changes: Changes, after: int, **stamp: object) -> None:
        identity = claim(self._data_folder, self._stock_id)
        content = changes.model_copy(update={**stamp, "pack": identity, "format": FORMAT_VERSION}).as_bytes()
        # What could not be read again would close the stock.
        if len(content) > MOST_MEGABYTES * 10**6:
            raise too_large(MOST_MEGABYTES)
        latest = self.latest()
        if self.in_force(identity, latest)[0] != after or not self.add(content, latest):
            raise InputError(CONFLICT)
