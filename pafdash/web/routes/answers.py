"""What the replies to a meeting's scripts have in common."""

from collections.abc import Callable, Mapping
from urllib.parse import urlencode

from flask import Response, request

from pafdash.meeting.record_store import RecordStore
from pafdash.messages import InputError, Message
from pafdash.views.context import PageContext, StockContext
from pafdash.web.replies import json_response
from pafdash.web.routing import read_context, status_of


def overview() -> PageContext:
    return read_context("", urlencode({"lang": request.args["lang"]} if "lang" in request.args else {}))


def answering(action: Callable[[], Mapping[str, object] | Message | None]) -> Response:
    try:
        found = action() or Message("Saved.")
        reply = json_response(found if isinstance(found, Mapping) else {"said": overview().translator(found)})
    except InputError as error:
        reply = json_response({"error": overview().translator(error.message)}, status_of(error))
    reply.headers["Cache-Control"] = "no-store"
    return reply


def as_it_stands(context: StockContext) -> dict[str, object]:
    """By which an open page sees that the data or the record have changed under it."""
    return {"digest": context.stock.digest, "record": RecordStore(context.catalogue.data_folder).version()}
