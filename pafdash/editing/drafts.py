"""What a user has typed, pasted or uploaded and not yet saved, and what saving it would do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pafdash.editing.matching import Match
from pafdash.editing.proposal import PendingChanges
from pafdash.editing.rule_review import RuleDraft
from pafdash.messages import InputError, Message
from pafdash.packs.stock import Stock
from pafdash.rules.parameters import EDIT_PREFIX, prefixed

DRAFT = f"{EDIT_PREFIX}draft"


@dataclass(frozen=True)
class Draft:
    kind: str  # year, points, refit, table, name, source or pack
    fields: Mapping[str, str] = field(default_factory=dict)
    file_name: str = ""
    content: bytes = b""
    language: str = "en"  # in which its numbers were typed


@dataclass(frozen=True)
class Review:
    """As far as it got: a table's columns can be shown and corrected even when its values are refused."""

    draft: Draft | None  # None if it has expired
    notes: Sequence[Message] = ()  # what was assumed in reading it
    matches: Sequence[Match] = ()
    proposal: PendingChanges | None = None  # for a stock that is already there
    new_stock: Stock | None = None
    error: InputError | None = None
    rule: RuleDraft = field(default_factory=RuleDraft)  # for a new stock
    cautions: Sequence[Message] = ()  # about that rule


def choices_in(query: Mapping[str, str]) -> dict[str, str]:
    """What the user has chosen about the draft since: answers, columns and units."""
    return {name: text for name, text in prefixed(query, EDIT_PREFIX).items() if name != "draft"}
