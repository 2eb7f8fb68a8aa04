"""What a user has saved over a pack: format 2, which adds `rules` and `outlooks`. The pack itself is never changed.

Each save is a new version that holds every change so far, so an earlier one is never touched.
"""

import json
from pathlib import Path
from typing import Annotated

from pydantic import Field, Strict

from pafdash.messages import InputError, Message
from pafdash.packs.manifest import Decimals, Flag, Name, Number, RemovalRate, Section, Slug, Year
from pafdash.packs.outlook import SavedOutlook
from pafdash.packs.pack import blaming, check_format, validated
from pafdash.packs.rule_file import RuleFile
from pafdash.store.versions import Versions, now
from pafdash.tables.files import read_bytes

FORMAT_VERSION = 2
FOLDER = "_changes"
MOST_MEGABYTES = 20
MOST_RULES = 20
LONGEST_TEXT = 200
Plain = Annotated[str, Field(max_length=LONGEST_TEXT)]
CONFLICT = Message("Nothing was saved: this stock’s data have changed since the preview. Check it again, then save.")


class SavedValue(Section):
    unit: Slug | None = None
    series: Name
    year: Year
    value: Number | None  # None empties the year
    lower: Number | None = None
    upper: Number | None = None
    source: Plain = ""
    simulated: Flag = False


class Indicator(Section):
    name: Annotated[Plain, Field(min_length=1)]
    measure: Plain = ""
    decimals: Decimals = 0
    more_is_worse: Flag = False
    group: Name


class Points(Section):
    unit: Slug | None = None
    series: Name
    limit: Number
    upper: Number | None = None


class Changes(Section):
    format: Annotated[int, Strict(), Field(ge=1, le=FORMAT_VERSION)] = FORMAT_VERSION
    saved: Plain = ""  # when, in UTC
    previous: Annotated[int, Strict(), Field(ge=0)] = 0  # the version that Undo goes back to
    values: Annotated[tuple[SavedValue, ...], Field(max_length=100_000)] = ()
    indicators: Annotated[dict[Name, Indicator], Field(max_length=50)] = Field(default_factory=dict)
    points: Annotated[tuple[Points, ...], Field(max_length=500)] = ()
    removal_reference: RemovalRate | None = None
    rules: Annotated[tuple[RuleFile, ...], Field(max_length=MOST_RULES)] = ()  # the last is in force
    outlooks: Annotated[tuple[SavedOutlook, ...], Field(max_length=50)] = ()  # one for each unit

    @property
    def empty(self) -> bool:
        return not (
            self.values or self.indicators or self.points or self.removal_reference or self.rules or self.outlooks
        )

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
        return Changes(
            outlooks=tuple(outlooks.values()),
            rules=rules,
            values=tuple(values.values()),
            indicators=self.indicators | later.indicators,
            points=tuple(points.values()),
            removal_reference=later.removal_reference or self.removal_reference,
        )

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
    """One stock's saved versions. Version 0 is the pack alone."""

    def __init__(self, data_folder: Path, stock_id: str) -> None:
        super().__init__(data_folder / FOLDER / stock_id)

    def read(self, version: int) -> Changes:
        """All the changes that were in force at this version."""
        if not version:
            return Changes()
        path = self.path(version)
        with blaming(self.folder.parent, f"{self.folder.name}/{path.name}"):
            return parse_changes(read_bytes(path, MOST_MEGABYTES))

    def save(self, changes: Changes, after: int, previous: int | None = None) -> None:
        """Refuses unless `after` is still the latest version."""
        stamp = {"saved": now(), "previous": after} if previous is None else {"previous": previous}
        stamped = changes.model_copy(update=stamp)
        if not self.add(stamped.as_bytes(), after):
            raise InputError(CONFLICT)

    def undo(self, after: int) -> None:
        """Saves the earlier version again as the latest, so that an undo loses nothing either."""
        earlier = self.read(self.read(after).previous)
        self.save(earlier, after, earlier.previous)
