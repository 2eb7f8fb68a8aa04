"""Lets a catalogue read only the stocks that are asked for, so that a request costs the same however many there are."""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextvars import ContextVar
from typing import TypeVar

# Whoever watches is given a stock's id just before anything of that stock's is read.
ON_READING: ContextVar[Callable[[str], None] | None] = ContextVar("on_reading", default=None)
Value = TypeVar("Value")


class ByStock(Mapping[str, Value]):
    """Calls `find` for one of the `ids` when it is first wanted. One for which that gives None is not here."""

    def __init__(self, ids: Collection[str], find: Callable[[str], Value | None]) -> None:
        self._ids = ids
        self._find = find
        self._found: dict[str, Value | None] = {}

    def __getitem__(self, stock_id: str) -> Value:
        if stock_id in self._ids and stock_id not in self._found:
            if tell := ON_READING.get():
                tell(stock_id)
            self._found[stock_id] = self._find(stock_id)
        found = self._found.get(stock_id)
        if found is None:
            raise KeyError(stock_id)
        return found

    def __iter__(self) -> Iterator[str]:
        return (stock_id for stock_id in self._ids if stock_id in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    @property
    def most(self) -> int:
        """How many there may be, which is known without reading any. Our own folders and stray files are no stocks."""
        return sum(not name.startswith("_") and "." not in name for name in self._ids)
