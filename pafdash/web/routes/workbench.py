"""The Workbench's own requests: upload, run, follow, cancel and download. Each carries the page's query."""

from collections.abc import Callable

from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.assessment.reports import fit_report
from pafdash.estimators.contract import TableSpec
from pafdash.messages import WHOLE_PERCENT, InputError, Message, excerpt
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.data_tables import read_rows, template
from pafdash.tables.files import UPLOAD_MEGABYTES, too_large
from pafdash.tables.problems import Question, options_from
from pafdash.views.pages.data.drafts import choices_of
from pafdash.views.pages.workbench.bench import Bench, read_bench
from pafdash.views.pages.workbench.rights import admit_fit, require_key
from pafdash.views.visit import ErrorPage, StockVisit, Visit
from pafdash.web.replies import json_response
from pafdash.web.routing import status_of
from pafdash.web.session import Upload

Action = Callable[[StockVisit, Bench], Response]


def create_blueprint(read_visit: Callable[[str, str], Visit]) -> Blueprint:
    blueprint = Blueprint("workbench", __name__)

    def answer(stock_id: str, action: Action) -> Response:
        visit = read_visit(f"stock/{stock_id}/workbench", request.query_string.decode(errors="replace"))
        if isinstance(visit, ErrorPage):
            return json_response({"error": visit.translator.text(visit.problem)}, visit.status)
        assert isinstance(visit, StockVisit)
        try:
            # Another site can make a browser post a form here, but cannot add a header to it.
            if request.method == "POST" and "X-Pafdash" not in request.headers:
                raise InputError(Message("This request must come from the Workbench page."))
            bench = read_bench(visit)
            if visit.parameters.problems:  # never fit other data or settings than were asked for
                raise InputError(visit.parameters.problems[0])
            return action(visit, bench)
        except Question as question:
            _ = visit.translator
            answers = [[EDIT_PREFIX + question.option, name, _.text(words)] for name, words in question.choices.items()]
            return json_response({"error": _.text(question.problem), "answers": answers}, 400)
        except InputError as error:
            return json_response({"error": visit.translator(error.message)}, status_of(error))

    for method, actions in (("POST", (_upload, _run, _cancel)), ("GET", (_status, _result, _template))):
        for action in actions:
            name = action.__name__.lstrip("_")
            blueprint.add_url_rule(
                f"/stock/<stock_id>/workbench/{name}", name, answer, defaults={"action": action}, methods=[method]
            )
    return blueprint


def _spec(visit: StockVisit, bench: Bench) -> TableSpec:
    specs = {spec.name: spec for spec in bench.estimator.tables}
    return specs[read_choice("table", visit.parameters.accepted.get("table", ""), tuple(specs))]


def _upload(visit: StockVisit, bench: Bench) -> Response:
    require_key()
    spec = _spec(visit, bench)
    request.max_content_length = UPLOAD_MEGABYTES * 10**6
    try:
        content = request.get_data()
    except RequestEntityTooLarge as error:
        raise too_large(UPLOAD_MEGABYTES) from error
    name = visit.parameters.accepted.get("file") or f"{spec.name}.csv"
    options = options_from(choices_of(visit))
    upload = Upload(excerpt(name, 80), read_rows(content, spec, options), options)
    visit.desk.keep_upload(f"{bench.estimator.name}/{spec.name}", upload)
    return json_response({"token": upload.token})


def _run(visit: StockVisit, bench: Bench) -> Response:
    if visit.desk.store.result(bench.request.key) is None:
        admit_fit(bench.request)
        visit.desk.runner.submit(bench.request, visit.desk.owner)
    return _status(visit, bench)


def _cancel(visit: StockVisit, bench: Bench) -> Response:
    visit.desk.runner.cancel(bench.request.key, visit.desk.owner)
    return _status(visit, bench)


def _status(visit: StockVisit, bench: Bench) -> Response:
    status = visit.desk.runner.status(bench.request.key, visit.desk.owner)
    words = {
        "queued": Message("Waiting for its turn…"),
        "running": Message("Fitting: {done}", done=WHOLE_PERCENT(status.progress)),
        "done": Message("Finished."),
    }
    said = status.problem or words.get(status.state)
    return json_response(
        {"state": status.state, "progress": status.progress, "words": visit.translator(said) if said else ""}
    )


def _result(visit: StockVisit, bench: Bench) -> Response:
    if (fit := visit.desk.store.result(bench.request.key)) is None:
        raise InputError(Message("There is no result yet for these data and settings. Press Run."))
    return json_response(fit_report(bench.request, fit, visit.translator))


def _template(visit: StockVisit, bench: Bench) -> Response:
    return Response(template(_spec(visit, bench)), mimetype="text/csv")
