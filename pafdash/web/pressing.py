"""A form that is sent twice acts once, and both replies say that it did."""

from collections.abc import Callable

from flask import request

from pafdash.messages import InputError
from pafdash.packs.changes import History
from pafdash.packs.pack import short_hash
from pafdash.views.context import StockContext


def state() -> str:
    """The stock's `state_of` when the form was drawn."""
    return request.form.get("state", "")


def press() -> str:
    """The same for each sending of one form. Whatever the form makes is stamped with it."""
    return short_hash([request.full_path, state()])


def once(context: StockContext, save: Callable[[], None]) -> int:
    """Return the stock's version after `save`. Its refusal is none if this very form has just made the last save."""
    history = History(context.catalogue.data_folder, context.stock.id)
    try:
        save()
    except InputError:
        if history.current()[1].request != press():
            raise
    return history.current()[0]
