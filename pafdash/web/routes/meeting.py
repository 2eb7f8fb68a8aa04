"""A meeting's requests: the chair's, the phones', and its downloads."""

import io

import segno
from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.editing.typed import Form
from pafdash.exports.briefing import briefing
from pafdash.exports.minutes import minutes_page
from pafdash.meeting.edits import signed
from pafdash.meeting.proposals import proposal_of
from pafdash.meeting.record import Record
from pafdash.meeting.record_store import RecordStore
from pafdash.meeting.results import query_of
from pafdash.messages import InputError, Message, NotFoundError
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import HELD
from pafdash.views.context import PageContext, StockContext
from pafdash.views.pages.meeting.minutes import FILE_PATH, PAGE_PATH
from pafdash.web import access, room, session
from pafdash.web.drafts import admit_post
from pafdash.web.loading import with_record
from pafdash.web.records import visible_record
from pafdash.web.replies import download
from pafdash.web.routes import inbox
from pafdash.web.routes.answers import answering, as_it_stands, overview
from pafdash.web.routes.record import ACTIONS, check_same_data, sent_id, sent_plan
from pafdash.web.routing import exact_stock_context

_LONGEST_LINK = 2000
_PROPOSAL_BYTES = 20_000


blueprint = Blueprint("meeting", __name__)


@blueprint.post("/stock/<stock_id>/meeting/propose")
def propose(stock_id: str) -> Response:
    return answering(lambda: _propose(exact_stock_context(stock_id, "meeting")))


@blueprint.post("/stock/<stock_id>/meeting/<action>")
def chair(stock_id: str, action: str) -> Response:
    def act() -> Message | None:
        admit_post()
        context = exact_stock_context(stock_id, "meeting")
        return ACTIONS[read_choice("action", action, tuple(ACTIONS))](context)

    return answering(act)


@blueprint.get("/stock/<stock_id>/meeting/inbox")
def waiting(stock_id: str) -> Response:
    def listed() -> dict[str, object]:
        _require_chair()
        context = with_record(exact_stock_context(stock_id, "meeting"))
        count, html = inbox.listed(context, room.current().inbox)
        return {"count": count, "html": html, **as_it_stands(context)}

    reply = answering(listed)
    if reply.status_code == 200:  # a browser then asks whether the list has changed, and mostly it has not
        reply.headers["Cache-Control"] = "private, no-cache"
        reply.add_etag(weak=True)
        reply.make_conditional(request)
    return reply


@blueprint.get(f"/{PAGE_PATH}")
def minutes() -> Response:
    context = overview()
    reply = Response(minutes_page(context, _record_or_problem(context), served=True))
    reply.vary.add("Accept-Language")
    return reply


@blueprint.get(f"/{FILE_PATH}")
def minutes_file() -> Response:
    context = overview()
    record = _record_or_problem(context)
    day = _day_of(record) if isinstance(record, Record) else "record"
    name = f"minutes-{day}-{context.translator.language}.html"
    return download(minutes_page(context, record).encode(), name, "text/html")


def _record_or_problem(context: PageContext) -> Record | Message:
    try:
        return visible_record(context.catalogue)
    except InputError as error:
        return error.message


def _day_of(record: Record) -> str:
    """For a file's name."""
    return "".join(character for character in record.started[:10] if character in "0123456789-") or "record"


@blueprint.get("/meeting/record.json")
def export() -> Response:
    _require_chair()
    record = RecordStore(overview().catalogue.data_folder).record()
    return download(record.as_bytes(), f"meeting-{_day_of(record)}.json", "application/json")


@blueprint.get("/stock/<stock_id>/meeting/briefing.html")
def brief(stock_id: str) -> Response:
    context = exact_stock_context(stock_id, "meeting")
    return download(
        briefing(with_record(context)), f"{context.stock.id}-{context.translator.language}.html", "text/html"
    )


def _require_chair() -> None:
    if not access.is_owner():
        raise access.ForbiddenError(access.NEEDS_KEY)


def _propose(context: StockContext) -> Message:
    if not room.is_open():
        raise NotFoundError(room.NO_ROOM)
    request.max_content_length = _PROPOSAL_BYTES
    # Another site can make a browser post a form here, but cannot add a header to it.
    if "X-Pafdash" not in request.headers or context.refit:
        raise InputError(Message("A proposal must come from a sandbox, on the data that the room shares."))
    try:
        check_same_data(context)
    except RequestEntityTooLarge as error:
        raise InputError(Message("The proposal is too long.")) from error
    by = signed(sent_id(), request.form, named=True)
    form = Form(request.form, context.translator.language)
    query = query_of(context.scenario, context.query.given, HELD)
    proposal = proposal_of(context.scenario, query, by, form, sent_plan(context))
    is_new = room.current().inbox.send(proposal, session.browser())
    return Message("Sent to the chair.") if is_new else Message("The chair has already received this proposal.")


@blueprint.get("/qr.svg")
def qr() -> Response:
    """Only ever of an address on this server."""
    path = request.args.get("path", "")
    origin = room.shared_origin()
    if not origin or not path.startswith("/") or len(path.encode()) > _LONGEST_LINK:
        raise InputError(Message("This link cannot be shown as a QR code."))
    segno.make_qr(origin + path).save(image := io.BytesIO(), kind="svg", light="white", omitsize=True)
    return Response(image.getvalue(), mimetype="image/svg+xml")
