"""Where a number came from."""

from collections.abc import Iterable
from typing import Literal, get_args

from pafdash.messages import Message

Provenance = Literal["published", "recomputed", "user", "simulated"]
PROVENANCES: tuple[Provenance, ...] = get_args(Provenance)  # strongest first

PROVENANCE_WORDS: dict[Provenance, Message] = {
    "published": Message("Published"),
    "recomputed": Message("Recomputed"),
    "user": Message("Your figures"),
    "simulated": Message("Simulated"),
}


def weakest(provenances: Iterable[Provenance]) -> Provenance:
    """A result is only as trustworthy as its weakest input."""
    return max(provenances, key=PROVENANCES.index, default="published")
