"""What every request and reply passes through: checks on Host, Origin and size, and the headers that bind a browser."""

import time
from collections.abc import Callable
from contextvars import Context
from typing import Any

from dash import Dash
from flask import Flask, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.jobs.fitting import make_runner
from pafdash.jobs.supervisor import time_limit
from pafdash.logs import log_fault
from pafdash.messages import InputError, Message, excerpt
from pafdash.store.store import open_store
from pafdash.web.access import ForbiddenError
from pafdash.web.site import HOSTS_VARIABLE, Site, name_in

MOST_BYTES = 256_000  # a route that takes a file raises this, once it has seen the access key
_SWEEP_SECONDS = 600
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
)  # Plotly writes styles inline, and draws a download through an image


class Server(Flask):
    def log_exception(self, exc_info: Any) -> None:
        """By its route, since its address may name a private stock."""
        log_fault(f"{request.method} {request.url_rule} failed", exc_info[1])


def install(app: Dash, site: Site, refuse: Callable[[Message, int], tuple[str, int]]) -> None:
    """Guard the app's requests and replies. `refuse` makes the page for a message and an HTTP status."""
    server = app.server
    policy = _POLICY.format(hashes=" ".join(app.csp_hashes()))
    # A wrong setting stops the server now, and not at someone's first fit. Forked workers also inherit the secret.
    store = open_store()
    _ = store.secret
    time_limit()
    make_runner(store)
    server.config["MAX_CONTENT_LENGTH"] = MOST_BYTES
    server.register_error_handler(RequestEntityTooLarge, lambda _: refuse(Message("The request is too large."), 413))
    # Ahead of the rest, so that nothing acts on a request which these refuse.
    server.before_request_funcs.setdefault(None, [])[:0] = [lambda: _check(site), _Sweeper()]

    def bind(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers["Referrer-Policy"] = "same-origin"  # an address holds a scenario
        response.headers.setdefault("Cache-Control", "private, no-cache")  # it may show a private stock
        return response

    server.after_request_funcs.setdefault(None, []).insert(0, bind)  # these run last to first


def _check(site: Site) -> None:
    # A load balancer asks after health by whatever name it likes.
    if request.path != "/healthz" and not site.answers_to(request.host):
        raise InputError(
            Message(
                "This server does not answer to the name “{name}”. Whoever looks after it can add that to {setting}.",
                name=excerpt(request.host, 80),
                setting=HOSTS_VARIABLE,
            )
        )
    if request.method not in ("GET", "HEAD", "OPTIONS") and not _from_own_page(site):
        raise ForbiddenError(Message("This request came from another site, so it was refused."))


def _from_own_page(site: Site) -> bool:
    """A browser says so itself over HTTPS, and otherwise gives its page's origin. A script gives neither."""
    if (relation := request.headers.get("Sec-Fetch-Site")) is not None:
        return relation in ("same-origin", "none")
    if (origin := request.headers.get("Origin")) is None:
        return True
    host = origin.lower().partition("://")[2]
    return bool(host) and (host in (request.host.lower(), site.host) or name_in(host) in site.names - {"*"})


class _Sweeper:
    """Deletes expired uploads. Any request will do to set it off, a health check included."""

    _due = 0.0

    def __call__(self) -> None:
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _SWEEP_SECONDS
            Context().run(lambda: open_store().sweep())  # apart, since the reply does not depend on it
