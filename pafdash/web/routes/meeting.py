"""A meeting's requests: the chair's, the phones', and its downloads."""

import io
from collections.abc import Callable, Mapping
from contextlib import suppress
from urllib.parse import urlencode

import segno
from flask import Blueprint, Response, redirect, request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.wrappers import Response as Reply

from pafdash.advice.analysis.following import active_links
from pafdash.assessment.refit import REFIT
from pafdash.editing.typed import Form
from pafdash.exports.briefing import briefing
from pafdash.meeting.edits import signed
from pafdash.meeting.proposals import Proposal, proposal_of
from pafdash.meeting.record_store import RecordStore
from pafdash.messages import InputError, Message, NotFoundError
from pafdash.policy.evaluation import json_number
from pafdash.rules.inputs import read_choice
from pafdash.views.markup import to_html
from pafdash.views.pages.data.drafts import admit_post
from pafdash.views.pages.meeting.inbox import inbox
from pafdash.views.pages.meeting.tools import frame_key
from pafdash.views.visit import StockVisit, Visit, as_asked
from pafdash.web import access, room
from pafdash.web.replies import download, json_response
from pafdash.web.routes.record import ACTIONS, Asked, check_same_data, sent_id, shared_query, shown_query
from pafdash.web.routing import status_of

ReadVisit = Callable[[str, str], Visit]
_LONGEST_LINK = 2000
_PROPOSAL_BYTES = 20_000
_NO_ROOM = Message("No room is open. The chair opens one by starting pafdash with --room.")


def create_blueprint(read_visit: ReadVisit) -> Blueprint:
    blueprint = Blueprint("meeting", __name__)

    def overview() -> Visit:
        return read_visit("", urlencode({"lang": request.args["lang"]} if "lang" in request.args else {}))

    def stock_visit(stock_id: str, query: Mapping[str, str] | None = None) -> StockVisit:
        text = request.query_string.decode(errors="replace") if query is None else urlencode(query)
        visit = as_asked(read_visit(f"stock/{stock_id}/meeting", text))
        assert isinstance(visit, StockVisit)
        return visit

    def answering(action: Callable[[], Mapping[str, object] | Message | None]) -> Response:
        try:
            found = action()
            reply = json_response(
                dict(found)
                if isinstance(found, Mapping)
                else {"said": overview().translator(found or Message("Saved."))}
            )
        except InputError as error:
            reply = json_response({"error": overview().translator(error.message)}, status_of(error))
        reply.headers["Cache-Control"] = "no-store"
        return reply

    @blueprint.post("/stock/<stock_id>/meeting/propose")
    def propose(stock_id: str) -> Response:
        return answering(lambda: _propose(stock_visit(stock_id)))

    @blueprint.post("/stock/<stock_id>/meeting/<action>")
    def chair(stock_id: str, action: str) -> Response:
        def act() -> Message | None:
            admit_post()
            asked = Asked(stock_visit(stock_id), lambda proposal: stock_visit(proposal.stock, proposal.query))
            return ACTIONS[read_choice("action", action, tuple(ACTIONS))](asked)

        return answering(act)

    @blueprint.get("/stock/<stock_id>/meeting/inbox")
    def waiting(stock_id: str) -> Response:
        def theirs(proposal: Proposal) -> StockVisit | None:
            with suppress(InputError):
                return stock_visit(proposal.stock, proposal.query)
            return None

        def listed() -> dict[str, object]:
            _require_chair()
            found = {key: (proposal, theirs(proposal)) for key, proposal in room.proposals().items()}
            visit = stock_visit(stock_id)
            return {"count": len(found), "html": to_html(inbox(visit, found)), **_as_it_stands(visit)}

        return answering(listed)

    def presented() -> StockVisit | Message:
        if not room.is_open():
            raise NotFoundError(_NO_ROOM)
        if isinstance(found := room.shown(), Message):
            return found
        with suppress(InputError):
            return stock_visit(*found)
        return room.NOT_SHARED

    @blueprint.get("/room/state")
    def state() -> Response:
        return answering(lambda: _to_follow(presented(), overview()))

    @blueprint.get("/room")
    def join() -> Reply:
        visit = overview()
        found = presented()
        first = next((visit.urls.stock(name, "sandbox") for name in visit.catalogue.stocks), visit.urls.to(""))
        return redirect(f"{first if isinstance(found, Message) else _link(found, visit)}#follow", 303)

    @blueprint.get("/meeting/record.json")
    def export() -> Response:
        _require_chair()
        record = RecordStore(overview().catalogue.data_folder).record()
        day = "".join(character for character in record.started[:10] if character in "0123456789-")
        return download(record.as_bytes(), f"meeting-{day or 'record'}.json", "application/json")

    @blueprint.get("/stock/<stock_id>/meeting/briefing.html")
    def brief(stock_id: str) -> Response:
        visit = stock_visit(stock_id)
        return download(briefing(visit), f"{visit.scenario.stock.id}-{visit.translator.language}.html", "text/html")

    blueprint.add_url_rule("/qr.svg", "qr", _qr_code)
    return blueprint


def _require_chair() -> None:
    if not access.is_owner():
        raise access.ForbiddenError(access.NEEDS_KEY)


def _propose(visit: StockVisit) -> Message:
    if not room.is_open():
        raise NotFoundError(_NO_ROOM)
    request.max_content_length = _PROPOSAL_BYTES
    # Another site can make a browser post a form here, but cannot add a header to it.
    if "X-Pafdash" not in request.headers or REFIT in visit.parameters.accepted:
        raise InputError(Message("A proposal must come from a sandbox, on the data that the room shares."))
    try:
        check_same_data(visit)
    except RequestEntityTooLarge as error:
        raise InputError(Message("The proposal is too long.")) from error
    by = signed(sent_id(), request.form, named=True)
    form = Form(request.form, visit.translator.language)
    room.send(proposal_of(visit.scenario, shared_query(visit), by, form), visit.desk.owner)
    return Message("Sent to the chair.")


def _link(shown: StockVisit, reader: Visit) -> str:
    return reader.urls.stock(shown.scenario.stock.id, "sandbox", shown_query(shown))


def _to_follow(shown: StockVisit | Message, reader: Visit) -> dict[str, object]:
    if isinstance(shown, Message):
        return {"note": reader.translator(shown)}
    links = active_links(shown.scenario, shown.parameters.accepted.get("hold", "").split(","))
    return {
        "link": _link(shown, reader),
        "frame": frame_key(shown),
        "changes": {name: json_number(value) for name, value in shown.scenario.changes.items()},
        "linked": [link.follower for link in links],
        **_as_it_stands(shown),
    }


def _as_it_stands(visit: StockVisit) -> dict[str, object]:
    """By which an open page sees that the data or the record have changed under it."""
    return {"digest": visit.scenario.stock.digest, "record": RecordStore(visit.catalogue.data_folder).version()}


def _qr_code() -> Response:
    """Only ever of an address on this server."""
    path = request.args.get("path", "")
    origin = room.shared_origin()
    if not origin or not path.startswith("/") or len(path.encode()) > _LONGEST_LINK:
        raise InputError(Message("This link cannot be shown as a QR code."))
    segno.make_qr(origin + path).save(image := io.BytesIO(), kind="svg", light="white", omitsize=True)
    return Response(image.getvalue(), mimetype="image/svg+xml")
