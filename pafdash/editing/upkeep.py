"""Looking after a stock: its name, its sources, and deleting it with a way back."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pafdash.advice.catalogue import Catalogue
from pafdash.advice.publishing import is_own, is_private, set_private
from pafdash.editing.proposal import saved_figures, state_of
from pafdash.messages import InputError, Message, Text, Wording, excerpt
from pafdash.packs.audience import Audience
from pafdash.packs.changes import CONFLICT, LONGEST_TEXT, Changes, History
from pafdash.packs.identity import BUILT_IN, UNSTAMPED, claim, identity_of
from pafdash.packs.manifest import OWN_SOURCE, Source
from pafdash.packs.pack import MANIFEST_FILE, short_hash
from pafdash.packs.stock import Observation, Origin, Stock
from pafdash.store.saving import move, unwritable, writing_in

DELETED = "_deleted"
LONGEST_NAME = 60
_NAME_FILE = "name.txt"  # beside a deleted pack, so that listing it need not open it


@dataclass(frozen=True)
class DeletedStock:
    key: str  # tells it from another that had its id
    id: str
    name: str
    time: str  # of its deletion, in UTC, as ISO 8601 text


def renamed(catalogue: Catalogue, stock: Stock, typed: str) -> Changes:
    """Its id stays, and so do links to it."""
    _require_own(catalogue, stock)
    name = checked_name(catalogue, stock.id, typed)
    return Changes() if name == stock.manifest.name else Changes(name=name, short_name=name)


def checked_name(catalogue: Catalogue, stock_id: str, typed: str) -> Text:
    """Raises `InputError` for a name that is empty, too long, or another stock's."""
    words = _one_line(Message("Name"), typed, LONGEST_NAME)
    name = Text(words, words)
    if is_taken(catalogue, stock_id, name):
        raise InputError(Message("Another stock is already called “{name}”.", name=words))
    return name


def is_taken(catalogue: Catalogue, stock_id: str, name: Text) -> bool:
    """Whether a stock with another id has this name, in full or for short, in either language."""
    others = [stock.manifest for stock in catalogue.stocks.values() if stock.id != stock_id]
    taken = {words for other in others for words in (*_spellings(other.name), *_spellings(other.short_name))}
    return bool(taken & _spellings(name))


def _spellings(name: Text) -> set[str]:
    return {name.en.casefold(), name.fr.casefold()}


def correctable_sources(stock: Stock) -> dict[str, Wording]:
    """The sources that the user gave, each under a key. A built-in pack's citations are not theirs to change."""
    packed = _pack_sources(stock)
    origins = [origin for unit in stock.units.values() for series in unit.series.values() for origin in series.origins]
    saved = [origin.source for origin in origins if _was_saved(stock, origin)]
    return {_key(source): source.short for source in (*packed.values(), *saved)}


def with_source_corrected(stock: Stock, key: str, typed: str) -> Changes:
    """Every figure that cites the source under this key cites the new words."""
    words = _one_line(Message("Source"), typed, LONGEST_TEXT)
    if key not in correctable_sources(stock):
        raise InputError(CONFLICT)
    if correctable_sources(stock)[key] == Text(words, words):
        return Changes()
    figures: dict[tuple[str | None, str, int], Observation] = {
        (unit.id, series.id, year): found
        for unit in stock.units.values()
        for series in unit.series.values()
        for year, found in series.observations.items()
        if _key(found.origin.source) == key and _was_saved(stock, found.origin)
    }
    cited = saved_figures(figures)
    values = tuple(value.model_copy(update={"source": words, "source_fr": ""}) for value in cited.values)
    sources = {source_id: words for source_id, source in _pack_sources(stock).items() if _key(source) == key}
    return Changes(values=values, cautions=cited.cautions, sources=sources)


def _pack_sources(stock: Stock) -> dict[str, Source]:
    sources = stock.manifest.sources if stock.at_best == "user" else {}
    return {source_id: source for source_id, source in sources.items() if source_id != OWN_SOURCE}


def _was_saved(stock: Stock, origin: Origin) -> bool:
    packed = (source for source_id, source in stock.manifest.sources.items() if source_id != OWN_SOURCE)
    return origin.provenance == "user" and origin.source not in packed


def _key(source: Source) -> str:
    return short_hash(source.short.en)


def _one_line(label: Message, typed: str, longest: int) -> str:
    words = " ".join(excerpt(typed, len(typed)).split())
    if not 0 < len(words) <= longest:
        raise InputError(Message("{name}: give it up to {count} characters.", name=label, count=longest))
    return words


def delete(catalogue: Catalogue, stock: Stock, expected_state: str) -> None:
    """Its folder is moved aside. Its saves and its mark stay, stamped so that no other stock takes them."""
    _require_own(catalogue, stock)
    if expected_state != state_of(stock):
        raise InputError(CONFLICT)
    folder = catalogue.folders[stock.id]
    if claim(catalogue.data_folder, stock.id) == UNSTAMPED:
        raise unwritable(folder)
    History(catalogue.data_folder, stock.id).restamp(stock.version)
    if not is_private(catalogue, stock.id):
        set_private(catalogue, stock, private=False)
    holder = catalogue.data_folder / DELETED / secrets.token_hex(6)
    with writing_in(holder):
        (holder / _NAME_FILE).write_text(stock.manifest.name.en, encoding="utf-8")
        move(folder, holder / stock.id)


def deleted_stocks(data_folder: Path) -> list[DeletedStock]:
    """Those that can be restored, the latest first."""
    found = []
    for manifest in (data_folder / DELETED).glob(f"*/*/{MANIFEST_FILE}"):
        holder = manifest.parents[1]
        with suppress(OSError):  # it has just been restored
            time = datetime.fromtimestamp(holder.stat().st_mtime, UTC).isoformat()
            name = (holder / _NAME_FILE).read_text(encoding="utf-8", errors="replace")
            found.append(DeletedStock(holder.name, manifest.parent.name, name, time))
    return sorted(found, key=lambda each: each.time, reverse=True)


def last_deleted(data_folder: Path, stock_id: str) -> DeletedStock | None:
    """Of those that had this id."""
    return next((each for each in deleted_stocks(data_folder) if each.id == stock_id), None)


def is_in_place(data_folder: Path, stock_id: str) -> bool:
    """Whether a pack of the user's has this id at this moment."""
    return identity_of(data_folder, stock_id) != BUILT_IN


def restore(data_folder: Path, stock_id: str, key: str) -> None:
    """It comes back with its saves, and private. Doing it twice changes nothing more."""

    def is_waiting() -> bool:
        return any((each.id, each.key) == (stock_id, key) for each in deleted_stocks(data_folder))

    try:
        if not is_waiting():
            raise InputError(Message("Nothing was restored: that stock is no longer among the deleted ones."))
        _move_back(data_folder, stock_id, data_folder / DELETED / key)
    except InputError:
        if is_waiting() or not is_in_place(data_folder, stock_id):
            raise


def _move_back(data_folder: Path, stock_id: str, holder: Path) -> None:
    in_the_way = InputError(
        Message("Nothing was restored: another stock has the id “{name}”. Delete that one first.", name=stock_id)
    )
    if is_in_place(data_folder, stock_id):
        raise in_the_way
    Audience(data_folder).set_private(stock_id, own=True, private=True)
    try:
        with writing_in(data_folder):
            move(holder / stock_id, data_folder / stock_id)
    except FileExistsError:
        raise in_the_way from None
    with suppress(OSError):
        (holder / _NAME_FILE).unlink()
        holder.rmdir()


def _require_own(catalogue: Catalogue, stock: Stock) -> None:
    if not is_own(catalogue, stock.id):
        raise InputError(Message("A built-in stock cannot be renamed or deleted."))
