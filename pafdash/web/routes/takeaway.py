"""A scenario's Office files and handout, and how far one has got while its figures are drawn."""

import re
import threading
from contextlib import suppress
from functools import partial
from urllib.parse import quote

from flask import Blueprint, Response, request

from pafdash.exports.formats import MIMETYPES, export
from pafdash.messages import InputError, Message, UnavailableError
from pafdash.rules.inputs import read_choice
from pafdash.store.store import open_store
from pafdash.web import access
from pafdash.web.loading import with_record
from pafdash.web.replies import download, json_response
from pafdash.web.routes.answers import answering, overview
from pafdash.web.routing import exact_stock_context, status_of

_TICKET = re.compile("[a-z0-9]{8,40}")  # that a page makes up, to ask after its file
_PROGRESS_SECONDS = 180
_BUSY = Message("Other people’s files are being made. Try again in a minute.")
_VISITORS_AT_ONCE = threading.BoundedSemaphore(2)  # so that files never take all of a worker's threads

blueprint = Blueprint("takeaway", __name__)


@blueprint.get("/stock/<stock_id>/meeting/briefing.<kind>")
def office_file(stock_id: str, kind: str) -> Response:
    """A script's request has a ticket, and hears of a refusal as JSON."""
    try:
        return _in_turn(stock_id, read_choice("briefing", kind, ("html", "docx", "pptx", "xlsx")))
    except InputError as error:
        if "X-Pafdash-Ticket" not in request.headers:
            raise
        return json_response({"error": overview().translator(error.message)}, status_of(error))


@blueprint.get("/stock/<stock_id>/meeting/handout.html")
def handout(stock_id: str) -> Response:
    reply = Response(export("handout", with_record(exact_stock_context(stock_id, "meeting"))).content)
    reply.vary.add("Accept-Language")
    return reply


@blueprint.get("/meeting/progress")
def progress() -> Response:
    def drawn() -> dict[str, object]:
        group = _progress_group()
        done, count = (open_store().notes.read(group).get("figures", "0 0") if group else "0 0").split()
        return {"done": int(done), "count": int(count)}

    return answering(drawn)


def _in_turn(stock_id: str, kind: str) -> Response:
    if access.is_owner():
        return _made(stock_id, kind)
    if not _VISITORS_AT_ONCE.acquire(blocking=False):
        return json_response({"error": overview().translator(_BUSY)}, 429)
    try:
        return _made(stock_id, kind)
    finally:
        _VISITORS_AT_ONCE.release()


def _made(stock_id: str, kind: str) -> Response:
    context = with_record(exact_stock_context(stock_id, "meeting"))
    _ = context.translator
    made = export(kind, context, partial(_note_progress, _progress_group()))
    reply = download(made.content, f"{context.stock.id}-{_.language}.{kind}", MIMETYPES[kind])
    if made.warning:
        reply.headers["X-Pafdash-Warning"] = quote(_(made.warning))
    return reply


def _progress_group() -> str | None:
    ticket = request.headers.get("X-Pafdash-Ticket", "")
    return f"export-{ticket}" if _TICKET.fullmatch(ticket) else None


def _note_progress(group: str | None, done: int, count: int) -> None:
    if group:
        with suppress(UnavailableError):  # the file matters more than its progress
            open_store().notes.put(group, "figures", f"{done} {count}", _PROGRESS_SECONDS)
