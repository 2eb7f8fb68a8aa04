"""How a phone joins a room, and follows the presenter."""

from contextlib import suppress

from flask import Blueprint, Response, redirect
from werkzeug.wrappers import Response as Reply

from pafdash.meeting.results import shown_query
from pafdash.meeting.room import NOT_SHARED
from pafdash.messages import InputError, Message, NotFoundError
from pafdash.policy.evaluation import json_number
from pafdash.views.context import PageContext, StockContext
from pafdash.views.pages.meeting.tools import frame_key
from pafdash.web import room
from pafdash.web.routes.answers import answering, as_it_stands, overview
from pafdash.web.routes.record import scenario_context

blueprint = Blueprint("following", __name__)


def _presented() -> StockContext | Message:
    if not room.is_open():
        raise NotFoundError(room.NO_ROOM)
    if isinstance(found := room.current().shown(), Message):
        return found
    with suppress(InputError):
        return scenario_context(*found)
    return NOT_SHARED


@blueprint.get("/room/state")
def state() -> Response:
    """A browser sends the tag back, and `pafdash.web.replay` then answers only that nothing has changed."""
    reply = answering(lambda: _to_follow(_presented(), overview()))
    if reply.status_code == 200:
        reply.add_etag()
        reply.headers["Cache-Control"] = "private, no-cache"
    return reply


@blueprint.get("/room")
def join() -> Reply:
    context = overview()
    found = _presented()
    first = next((context.urls.stock(name, "sandbox") for name in context.catalogue.stocks), context.urls.to(""))
    return redirect(f"{first if isinstance(found, Message) else _link(found, context)}#follow", 303)


def _link(shown: StockContext, reader: PageContext) -> str:
    return reader.urls.stock(shown.stock.id, "sandbox", shown_query(shown.scenario, shown.query.given))


def _to_follow(shown: StockContext | Message, reader: PageContext) -> dict[str, object]:
    if isinstance(shown, Message):
        return {"note": reader.translator(shown)}
    return {
        "link": _link(shown, reader),
        "frame": frame_key(shown),
        "changes": {name: json_number(value) for name, value in shown.scenario.changes.items()},
        "linked": [link.follower for link in shown.following],
        **as_it_stands(shown),
    }
