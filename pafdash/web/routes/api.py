"""The JSON API and the health check."""

from flask import Blueprint, Response, request

from pafdash.advice.catalogue import DataDir
from pafdash.advice.reports import advice_report, stocks_report
from pafdash.advice.scenario import read_scenario, stale_data_warning
from pafdash.assessment.refit import REFIT
from pafdash.locale import Translator, translator
from pafdash.messages import InputError, Message, NotFoundError, excerpt
from pafdash.rules.parameters import Parameters
from pafdash.version import __version__
from pafdash.web import access
from pafdash.web.replies import json_response
from pafdash.web.routing import as_held, status_of, with_refit
from pafdash.web.session import Session

_ROUTES = ("/api/v1/stocks", "/api/v1/stocks/ID/advice")


def create_blueprint(data_dir: DataDir) -> Blueprint:
    blueprint = Blueprint("api", __name__)

    @blueprint.get("/healthz")
    def health() -> Response:
        return json_response({"status": "ok", "version": __version__})

    @blueprint.get("/api/v1/stocks", strict_slashes=False)
    def stocks() -> Response:
        return json_response(stocks_report(access.catalogue(data_dir), _translator()))

    @blueprint.get("/api/v1/stocks/<stock_id>/advice", strict_slashes=False)
    def advice(stock_id: str) -> Response:
        catalogue = access.catalogue(data_dir)
        parameters = Parameters(request.args.items(multi=True))
        stock = as_held(catalogue.stock(stock_id), parameters, catalogue)
        scenario = read_scenario(with_refit(stock, parameters, desk := Session()), parameters)
        refit = desk.refit(parameters.accepted[REFIT]) if REFIT in parameters.accepted else None
        stale = stale_data_warning(scenario, parameters.unread.get("digest"))
        return json_response(advice_report(scenario, _translator(), [*stale, *(refit.notices if refit else ())]))

    @blueprint.get("/api/", defaults={"path": ""})
    @blueprint.get("/api/<path:path>")
    def unknown(path: str) -> Response:
        raise NotFoundError(
            Message("Unknown route “{name}”. Choose from: {choices}.", name=excerpt(request.path), choices=_ROUTES)
        )

    @blueprint.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        _ = translator("fr" if request.args.get("lang", "").lower() == "fr" else "en")
        return json_response({"error": _(error.message)}, status_of(error))

    return blueprint


def _translator() -> Translator:
    """A script's reply does not depend on its headers: it is English unless the query says otherwise."""
    return translator(request.args.get("lang", "en").strip().lower())
