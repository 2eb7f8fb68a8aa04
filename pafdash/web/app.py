"""The Dash app."""

from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from flask import Response, g, request

from pafdash.advice.catalogue import DataDir, data_folder
from pafdash.jobs.runner import UnavailableError
from pafdash.locale import LANGUAGES, translator
from pafdash.logs import log_fault
from pafdash.messages import InputError, Message
from pafdash.views.components.notices import failure, ignored_notice
from pafdash.views.document import document, failed_document
from pafdash.views.markup import Content, flatten
from pafdash.views.pages import guide
from pafdash.views.visit import ErrorPage, StockVisit, Visit
from pafdash.web import access, dash_scripts, guards, publishing, replay, static
from pafdash.web.routes import api
from pafdash.web.routes import data as data_actions
from pafdash.web.routes import meeting as meeting_routes
from pafdash.web.routes import workbench as actions
from pafdash.web.routing import read_visit, status_of
from pafdash.web.session import name_browser
from pafdash.web.site import read_site

_FAILED = Message("Something went wrong, and this could not be worked out. Try again, or reset the page.")


class Dashboard(Dash):
    """Serves each page's frame as ready HTML, with the right status and language, around Dash's own root."""

    data_dir: DataDir = None

    def visit(self, path: str, query: str) -> Visit:
        pairs = parse_qsl(query, keep_blank_values=True)
        return read_visit(path, pairs, _browser_language(), self.config.requests_pathname_prefix, self.data_dir)

    def interpolate_index(self, *_ordered: str, **dash_parts: str) -> str:
        visit = self.visit(request.path, request.query_string.decode(errors="replace"))
        g.page_status = visit.status if isinstance(visit, ErrorPage) else 200
        return document(visit, dash_parts)


def create_app(data_dir: DataDir = None) -> Dashboard:
    server = guards.Server(__name__, static_folder=None)
    site = read_site()
    server.register_blueprint(api.create_blueprint(data_dir))
    server.register_blueprint(static.blueprint)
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
    app.data_dir = data_dir
    server.register_blueprint(publishing.create_blueprint(app.visit))
    server.register_blueprint(actions.create_blueprint(app.visit))
    server.register_blueprint(data_actions.create_blueprint(app.visit))
    server.register_blueprint(meeting_routes.create_blueprint(app.visit))
    app.layout = html.Div([dcc.Store(id="address"), dcc.Store(id="answered"), html.Div(id="region")])
    in_browser: Callable[..., object] = app.clientside_callback  # both are in assets/region.js
    in_browser(ClientsideFunction("pafdash", "start"), Output("address", "data"), Input("region", "id"))
    in_browser(ClientsideFunction("pafdash", "answered"), Input("answered", "data"))

    @app.callback(
        Output("region", "children"), Output("answered", "data"), Input("address", "data"), prevent_initial_call=True
    )
    def fill_region(address: dict[str, Any]) -> tuple[Content, object]:
        return flatten(_region(app, address)), address

    guards.install(app, site, _failed_page)
    dash_scripts.compress_once(server)
    server.extensions["replay"] = kept = replay.Replay(
        server.wsgi_app, data_folder(data_dir), access.COOKIE, guide.DISMISSED
    )
    server.wsgi_app = site.around(kept)  # type: ignore[method-assign, assignment]
    return app


def _region(app: Dashboard, address: dict[str, Any]) -> Content:
    try:
        visit = app.visit(str(address["path"]), str(address["query"]))
        if isinstance(visit, ErrorPage):
            return failure(visit.translator, visit.problem)
        content = visit.page.region(visit) if isinstance(visit, StockVisit) else None
        return [ignored_notice(visit.translator, visit.parameters.problems), content]
    except UnavailableError as error:
        return failure(translator(_browser_language()), error.message)
    except Exception as error:  # a designed state in place of a blank panel
        log_fault("A page's region could not be built", error)
        replay.forbid()
        return failure(translator(_browser_language()), _FAILED)


def _browser_language() -> str:
    """The first of the browser's languages that we have, whatever its country."""
    wanted = (tag[:2].lower() for tag, quality in request.accept_languages if quality > 0)
    return next((language for language in wanted if language in LANGUAGES), LANGUAGES[0])


def _failed_page(problem: Message, status: int = 500) -> tuple[str, int]:
    asked = request.args.get("lang", "")
    return failed_document(translator(asked if asked in LANGUAGES else _browser_language()), problem), status


def _finish_page(response: Response) -> Response:
    if "page_status" in g and response.status_code == 200:
        response.status_code = g.page_status
        response.headers["Cache-Control"] = "private, no-cache"
        response.vary.add("Accept-Language")
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
