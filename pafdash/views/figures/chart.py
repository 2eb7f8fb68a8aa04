"""A figure with everything that must travel with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pafdash.messages import Format, Message, Wording
from pafdash.packs.manifest import Source
from pafdash.provenance import Provenance
from pafdash.views.markup import Native

Json = dict[str, Any]


@dataclass(frozen=True)
class DataTable:
    headings: Sequence[Wording]
    rows: Sequence[Sequence[Wording | Native]]


@dataclass(frozen=True)
class Chart:
    id: str
    title: Wording
    figure: Json
    table: DataTable
    provenance: Provenance
    sources: Sequence[Source]
    notes: Sequence[Wording] = ()
    settings: Wording | None = None  # the reader's own, which its downloads give too


def with_measure(name: Wording, format: Format) -> Wording:
    """A heading such as "Spawning stock (t)"."""
    measure = "%" if format.percent else format.measure
    words = measure if isinstance(measure, str) else measure.en
    if not words:
        return name
    if words.startswith("("):
        return Message("{name} {measure}", name=name, measure=measure)
    return Message("{name} ({measure})", name=name, measure=measure)
