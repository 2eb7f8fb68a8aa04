"""The Dash app."""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from flask import Response, g, request

from pafdash.advice.catalogue import DataDir, data_folder
from pafdash.exports.contexts import assets
from pafdash.locale import LANGUAGES, translator
from pafdash.logs import log_fault
from pafdash.messages import InputError, Message, UnavailableError
from pafdash.views.components.notices import failure, ignored_notice
from pafdash.views.context import ErrorContext, StockContext
from pafdash.views.document import document, failed_document
from pafdash.views.labels import with_labels
from pafdash.views.markup import Content, flatten
from pafdash.views.pages import guide
from pafdash.web import access, dash_scripts, guards, loading, replay, room, static
from pafdash.web.routes import api, data, following, meeting, rules, takeaway, workbench
from pafdash.web.routing import browser_language, read_context, status_of
from pafdash.web.session import name_browser
from pafdash.web.site import read_site

_FAILED = Message("Something went wrong, and this could not be worked out. Try again, or reset the page.")


class Dashboard(Dash):
    """Serves each page's frame as ready HTML, with the right status and language, around Dash's own root."""

    def interpolate_index(self, *_ordered: str, **dash_parts: str) -> str:
        context = loading.for_frame(read_context(request.path))
        g.page_status = context.status if isinstance(context, ErrorContext) else 200
        return document(context, dash_parts)


def create_app(data_dir: DataDir = None, room_address: str | None = None) -> Dashboard:
    """A `room_address` opens a room, which phones find there. It is empty if there is no network to find it on."""
    server = guards.Server(__name__, static_folder=None)
    site = read_site()
    for routes in (api, static, workbench, data, rules, following, meeting, takeaway):
        server.register_blueprint(routes.blueprint)
    server.after_request(name_browser)  # these run last to first
    server.after_request(_finish_page)
    server.register_error_handler(500, lambda _error: _failed_page(_FAILED))
    server.register_error_handler(InputError, lambda error: _failed_page(error.message, status_of(error)))
    server.before_request(access.take_key)
    app = Dashboard(
        __name__,
        server=server,  # type: ignore[arg-type]
        compress=True,
        requests_pathname_prefix=f"{site.root}/" if site.root else None,
        include_assets_files=False,  # `static` serves them, ahead of Dash's own scripts
        update_title=None,
        shared_storage=None,
    )
    # Web workers are forked from this process, and so inherit these.
    server.config.update(
        DATA_DIR=data_dir,
        PREFIX=app.config.requests_pathname_prefix,
        ROOM_ADDRESS=room.hosts_address() if room_address is None else room_address,
    )
    app.layout = html.Div([dcc.Store(id="address"), dcc.Store(id="answered"), html.Div(id="region")])
    in_browser: Callable[..., object] = app.clientside_callback  # both are in assets/region.js
    in_browser(ClientsideFunction("pafdash", "start"), Output("address", "data"), Input("region", "id"))
    in_browser(ClientsideFunction("pafdash", "answered"), Input("answered", "data"))

    @app.callback(
        Output("region", "children"), Output("answered", "data"), Input("address", "data"), prevent_initial_call=True
    )
    def fill_region(address: dict[str, Any]) -> tuple[Content, object]:
        return flatten(_region(address)), address

    guards.install(app, site, _failed_page)
    dash_scripts.compress_once(server)
    server.extensions["replay"] = kept = replay.Replay(
        server.wsgi_app, data_folder(data_dir), access.COOKIE, guide.DISMISSED
    )
    server.wsgi_app = site.around(kept)  # type: ignore[method-assign, assignment]
    return app


def _region(address: dict[str, Any]) -> Content:
    try:
        context = read_context(str(address["path"]), str(address["query"]))
        if isinstance(context, ErrorContext):
            return failure(context.translator, context.problem)
        content = None
        if isinstance(context, StockContext):
            context = loading.for_region(context)
            content = context.page.region(context)
        return [ignored_notice(with_labels(context), context.query.problems), content]
    except UnavailableError as error:
        return failure(translator(browser_language()), error.message)
    except Exception as error:  # a designed state in place of a blank panel
        log_fault("A page's region could not be built", error)
        replay.forbid()
        return failure(translator(browser_language()), _FAILED)


def _failed_page(problem: Message, status: int = 500) -> tuple[str, int]:
    asked = request.args.get("lang", "")
    return failed_document(translator(asked if asked in LANGUAGES else browser_language()), assets(), problem), status


def _finish_page(response: Response) -> Response:
    if "page_status" in g and response.status_code == 200:
        response.status_code = g.page_status
        response.headers["Cache-Control"] = "private, no-cache"
        response.vary.add("Accept-Language")
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
