"""Shows a stock to the dashboard's visitors, or hides it. Commands and scripts read the folder, and so see them all."""

from dataclasses import replace
from pathlib import Path

from pafdash.advice.catalogue import Catalogue, built_in_ids
from pafdash.advice.lazy import ByStock
from pafdash.messages import Message
from pafdash.packs.audience import Audience
from pafdash.packs.stock import Stock


def is_private(catalogue: Catalogue, stock_id: str) -> bool:
    return Audience(catalogue.data_folder).is_private(stock_id, is_own(catalogue, stock_id))


def set_private(catalogue: Catalogue, stock: Stock, private: bool) -> None:
    Audience(catalogue.data_folder).set_private(stock.id, is_own(catalogue, stock.id), private)


def public_part(catalogue: Catalogue) -> Catalogue:
    """With no trace of a private stock, nor of a built-in one that it replaces."""
    ids = dict.fromkeys([*built_in_ids(), *Audience(catalogue.data_folder).ever_published()])

    def find(stock_id: str) -> Path | None:
        folder = catalogue.folders.get(stock_id)
        return folder if folder and not is_private(catalogue, stock_id) else None

    folders = ByStock(ids, find)
    return replace(
        catalogue,
        stocks=ByStock(ids, lambda name: catalogue.stocks.get(name) if name in folders else None),
        broken=ByStock(ids, lambda name: catalogue.broken.get(name) if name in folders else None),
        folders=folders,
    )


def audience(private: bool) -> Message:
    if private:
        return Message("This stock is private: only those with the access key can see it.")
    return Message("This stock is public: anyone who can reach this server can see it and download its figures.")


def is_own(catalogue: Catalogue, stock_id: str) -> bool:
    """Whether its pack is in the user's data folder."""
    return catalogue.folders[stock_id].parent == catalogue.data_folder
