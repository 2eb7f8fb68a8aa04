"""The JSON API and the health check."""

from datetime import date

from flask import Blueprint, Response, request

from pafdash.advice.reports import advice_report, stocks_report
from pafdash.advice.scenario import read_scenario, stale_data_warning
from pafdash.locale import Translator, translator
from pafdash.messages import InputError, Message, NotFoundError, excerpt
from pafdash.rules.parameters import Parameters
from pafdash.simulation.asking import read_outlook
from pafdash.simulation.outlook_reports import outlook_report
from pafdash.simulation.settings import PLAN
from pafdash.version import __version__
from pafdash.web import routing
from pafdash.web.replies import json_response

_ROUTES = ("/api/v1/stocks", "/api/v1/stocks/ID/advice", "/api/v1/stocks/ID/outlook")


blueprint = Blueprint("api", __name__)


@blueprint.get("/healthz")
def health() -> Response:
    return json_response({"status": "ok", "version": __version__})


@blueprint.get("/api/v1/stocks", strict_slashes=False)
def stocks() -> Response:
    return json_response(stocks_report(routing.catalogue(), _translator()))


@blueprint.get("/api/v1/stocks/<stock_id>/advice", strict_slashes=False)
def advice(stock_id: str) -> Response:
    catalogue = routing.catalogue()
    parameters = Parameters(request.args.items(multi=True))
    stock, _held, refit = routing.read_data(catalogue.stock(stock_id), parameters, catalogue)
    scenario = read_scenario(stock, parameters, this_year=date.today().year)
    stale = stale_data_warning(scenario, parameters.unread.get("digest"))
    return json_response(advice_report(scenario, _translator(), [*stale, *(refit.notices if refit else ())]))


@blueprint.get("/api/v1/stocks/<stock_id>/outlook", strict_slashes=False)
def outlook(stock_id: str) -> Response:
    catalogue = routing.catalogue()
    parameters = Parameters((name, text) for name, text in request.args.items(multi=True) if name != PLAN)
    stock, _held, refit = routing.read_data(catalogue.stock(stock_id), parameters, catalogue)
    plans = request.args.getlist(PLAN)
    asked, scenario = read_outlook(stock, plans, parameters, page_settings=True, this_year=date.today().year)
    stale = stale_data_warning(scenario, parameters.unread.get("digest"))
    return json_response(outlook_report(asked, _translator(), [*stale, *(refit.notices if refit else ())]))


@blueprint.get("/api/", defaults={"path": ""})
@blueprint.get("/api/<path:path>")
def unknown(path: str) -> Response:
    raise NotFoundError(
        Message("Unknown route “{name}”. Choose from: {choices}.", name=excerpt(request.path), choices=_ROUTES)
    )


@blueprint.errorhandler(InputError)
def refuse(error: InputError) -> Response:
    _ = translator("fr" if request.args.get("lang", "").lower() == "fr" else "en")
    return json_response({"error": _(error.message)}, routing.status_of(error))


def _translator() -> Translator:
    """A script's reply does not depend on its headers: it is English unless the query says otherwise."""
    return translator(request.args.get("lang", "en").strip().lower())
