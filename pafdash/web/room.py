"""Whether this server has a room open, and where other devices find it."""

import ipaddress
from contextlib import suppress
from urllib.parse import urlsplit

from flask import current_app, request

from pafdash.environment import text_setting
from pafdash.meeting.room import Room
from pafdash.messages import Message
from pafdash.store.store import open_store
from pafdash.web.site import read_site

ROOM_VARIABLE = "PAFDASH_ROOM"
NO_ROOM = Message("No room is open. The chair opens one by starting pafdash with --room.")


def hosts_address() -> str | None:
    """The room's address by a host's settings, which may leave it empty. None if they open no room."""
    opened = text_setting(ROOM_VARIABLE).lower() in ("yes", "1", "true")
    return text_setting("PAFDASH_ROOM_ADDRESS") if opened else None


def is_open() -> bool:
    return current_app.config["ROOM_ADDRESS"] is not None


def current() -> Room:
    return Room(open_store().notes)


def shared_origin() -> str | None:
    """Where another device finds this server. None if only this computer can."""
    site = read_site()
    public = site.host and f"{'https' if site.secure else 'http'}://{site.host}"
    origins = (public, request.host_url, current_app.config["ROOM_ADDRESS"])
    return next((origin.rstrip("/") for origin in origins if origin and not _is_local(origin)), None)


def _is_local(origin: str) -> bool:
    host = urlsplit(origin).hostname or ""
    with suppress(ValueError):
        address = ipaddress.ip_address(host)
        return address.is_loopback or address.is_unspecified
    return host == "localhost" or host.endswith(".localhost")
