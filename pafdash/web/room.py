"""A room: what the presenter is showing, and the proposals that phones have sent."""

import ipaddress
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import urlsplit

from flask import request

from pafdash.meeting.proposals import Proposal
from pafdash.messages import InputError, Message
from pafdash.store.store import open_store
from pafdash.web.site import read_site

ROOM_VARIABLE = "PAFDASH_ROOM"
ADDRESS_VARIABLE = "PAFDASH_ROOM_ADDRESS"
MOST_WAITING = 100
EACH_MINUTE = 5
ALL_EACH_MINUTE = 100
NOT_SHARED = Message("The presenter is using data that are not shared, so this phone does not show the same numbers.")
NO_NETWORK = Message("No local network was found, so phones cannot join. Connect to one, and start again.")
_SHOWN = "room/shown"
_PROPOSALS = "room/proposals"
_SECONDS = 12 * 3600


def is_open() -> bool:
    return os.environ.get(ROOM_VARIABLE, "").strip().lower() in ("yes", "1", "true")


def open_room(address: str) -> None:
    """By the environment, which every web worker inherits."""
    os.environ.update({ROOM_VARIABLE: "yes", ADDRESS_VARIABLE: address})


def shared_origin() -> str | None:
    """Where another device finds this server. None if only this computer can."""
    site = read_site()
    public = site.host and f"{'https' if site.secure else 'http'}://{site.host}"
    origins = (public, request.host_url, os.environ.get(ADDRESS_VARIABLE, "") if is_open() else "")
    return next((origin.rstrip("/") for origin in origins if origin and not _is_local(origin)), None)


def show(stock_id: str, query: Mapping[str, str], private: bool) -> None:
    """Nothing about a private scenario goes on the board."""
    open_store().board.put(_SHOWN, "now", json.dumps(None if private else [stock_id, query]), _SECONDS)


def shown() -> tuple[str, dict[str, str]] | Message:
    """Or else why there is nothing to follow."""
    if (text := open_store().board.read(_SHOWN).get("now")) is None:
        return Message("The presenter is not showing a scenario yet.")
    return tuple(found) if (found := json.loads(text)) else NOT_SHARED


def send(proposal: Proposal, browser: str) -> None:
    board = open_store().board
    waiting = board.read(_PROPOSALS)
    if proposal.by.id in waiting:  # sent again, after its reply was lost
        return
    if board.count(f"proposals/{browser}", 60) > EACH_MINUTE or board.count("proposals", 60) > ALL_EACH_MINUTE:
        raise InputError(Message("Too many proposals have been sent. Wait a minute, then send it again."))
    if len(waiting) >= MOST_WAITING:
        raise InputError(Message("The chair has {count} proposals waiting. Send it again later.", count=MOST_WAITING))
    board.put(_PROPOSALS, proposal.by.id, proposal.model_dump_json(), _SECONDS)


def proposals() -> dict[str, Proposal]:
    found = map(Proposal.model_validate_json, open_store().board.read(_PROPOSALS).values())
    return {each.by.id: each for each in sorted(found, key=lambda each: each.time)}


def dismiss(proposal_id: str) -> None:
    open_store().board.remove(_PROPOSALS, proposal_id)


def _is_local(origin: str) -> bool:
    host = urlsplit(origin).hostname or ""
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback or ipaddress.ip_address(host).is_unspecified
    return host == "localhost" or host.endswith(".localhost")
