"""The Workbench's own requests: upload, run, follow, cancel and download. Each carries the page's query."""

from collections.abc import Callable
from dataclasses import replace

from flask import Blueprint, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.advice.query import PageSetting
from pafdash.assessment.job_status import QUEUE_FULL
from pafdash.assessment.other_method import other_method, worth_comparing
from pafdash.assessment.reports import fit_report
from pafdash.assessment.request import FitRequest, settings_of
from pafdash.assessment.uploads import Upload
from pafdash.editing.drafts import choices_in
from pafdash.estimators.contract import TableSpec
from pafdash.messages import InputError, Message, excerpt
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.store.store import open_store
from pafdash.tables.assigning import likely_matches
from pafdash.tables.data_tables import read_rows, table_for, template
from pafdash.tables.files import UPLOAD_MEGABYTES, too_large
from pafdash.tables.problems import Options, Question, options_from
from pafdash.views.context import ErrorContext, StockContext
from pafdash.views.pages.workbench import NEEDS_KEY
from pafdash.web import access, session, started_fits
from pafdash.web.replies import json_response
from pafdash.web.routing import read_context, status_of

Action = Callable[[StockContext, FitRequest], Response]
FITS_A_MINUTE = 6  # under the queue's length, so that one visitor cannot fill it


blueprint = Blueprint("workbench", __name__)


def _answer(stock_id: str, action: Action) -> Response:
    context = read_context(f"stock/{stock_id}/workbench")
    if isinstance(context, ErrorContext):
        return json_response({"error": context.translator.text(context.problem)}, context.status)
    assert isinstance(context, StockContext) and context.workbench
    try:
        # Another site can make a browser post a form here, but cannot add a header to it.
        if request.method == "POST" and "X-Pafdash" not in request.headers:
            raise InputError(Message("This request must come from the Workbench page."))
        if context.query.problems:  # never fit other data or settings than were asked for
            raise InputError(context.query.problems[0])
        return action(context, context.workbench.request)
    except Question as question:
        _ = context.translator
        answers = [[EDIT_PREFIX + question.option, name, _.text(words)] for name, words in question.choices.items()]
        return json_response({"error": _.text(question.problem), "answers": answers}, 400)
    except InputError as error:
        return json_response({"error": context.translator(error.message)}, status_of(error))


def _is_quick(fit: FitRequest) -> bool:
    """Built-in data with only their menus changed: a short list of short fits, each of which is then cached."""
    if fit.own or fit.estimator.example.slow:
        return False
    usual = settings_of(fit.estimator, own_data=False)
    return all(setting.kind == "choice" or fit.settings[setting.name] == value for setting, value in usual.items())


def _admit(fit: FitRequest) -> None:
    """Someone without the access key may see finished fits, and run quick examples."""
    if not _is_quick(fit):
        _require_key()
    elif not access.is_owner() and open_store().notes.count(f"fits/{access.client()}", 60) > FITS_A_MINUTE:
        raise access.TooManyError(QUEUE_FULL)


def _require_key() -> None:
    if not access.is_owner():
        raise access.ForbiddenError(NEEDS_KEY)
    access.require_owner()


def _spec(context: StockContext, fit: FitRequest) -> TableSpec:
    specs = {spec.name: spec for spec in fit.estimator.tables}
    return specs[read_choice("table", context.query.given.get(PageSetting.TABLE, ""), tuple(specs))]


def _posted() -> bytes:
    _require_key()
    request.max_content_length = UPLOAD_MEGABYTES * 10**6
    try:
        return request.get_data()
    except RequestEntityTooLarge as error:
        raise too_large(UPLOAD_MEGABYTES) from error


def _options(context: StockContext, spec: TableSpec) -> Options:
    return options_from(choices_in(context.query.given), (column.name for column in spec.columns))


def _columns(context: StockContext, fit: FitRequest) -> Response:
    """A file's headings, and the one that each of the estimator's columns would take, for matching by hand."""
    content = _posted()
    spec = _spec(context, fit)
    table = table_for(content, spec, _options(context, spec))
    matches = {EDIT_PREFIX + name: match for name, match in likely_matches(table, spec).items()}
    return json_response({"headings": [column.name for column in table.columns], "matches": matches})


def _upload(context: StockContext, fit: FitRequest) -> Response:
    content = _posted()
    spec = _spec(context, fit)
    name = context.query.given.get(PageSetting.FILE) or f"{spec.name}.csv"
    options = _options(context, spec)
    upload = Upload(excerpt(name, 80), read_rows(content, spec, options), options)
    session.keep_upload(f"{fit.estimator.name}/{spec.name}", upload)
    return json_response({"token": upload.token})


def _next_fit(fit: FitRequest) -> FitRequest:
    """The fit itself or, once that is done, the other method's, if the page should show the two side by side."""
    other = other_method(fit)
    may_run = access.is_owner() or _is_quick(fit)
    if other and may_run and (found := open_store().result(fit.key)) and worth_comparing(fit, found):
        return other
    return fit


def _run(context: StockContext, fit: FitRequest) -> Response:
    wanted = _next_fit(fit)
    if open_store().result(wanted.key) is None:
        _admit(wanted)
        session.runner().submit(wanted, session.browser())
        started_fits.note(context, wanted)
    return _status(context, fit)


def _cancel(context: StockContext, fit: FitRequest) -> Response:
    wanted = _next_fit(fit)
    session.runner().cancel(wanted.key, session.browser())
    started_fits.note_cancelled(wanted.key)
    return _status(context, fit)


def _forget(context: StockContext, fit: FitRequest) -> Response:
    """Closes the line about a fit that has ended, whose key is the request's body."""
    started_fits.forget(request.get_data(as_text=True))
    return json_response({})


def _status(context: StockContext, fit: FitRequest) -> Response:
    """`more` says that the fit is done, and that running it again would fit the other method.

    `cancelled` says that this browser cancelled it, perhaps in another tab.
    """
    status = session.runner().status(fit.key, session.browser())
    wanted = _next_fit(fit) if status.state == "done" else fit
    more = False
    if wanted is not fit:
        other = session.runner().status(wanted.key, session.browser())
        more = other.state not in ("queued", "running", "done")
        if other.state == "failed":
            problem = Message("The other method could not be fitted. {problem}", problem=other.problem or "")
            status = replace(status, problem=problem)
        elif not more:
            status = other
    if status.problem and not status.busy:
        started_fits.forget(wanted.key)
    reply = {"state": status.state, "progress": status.progress, "words": context.translator.text(status.words or "")}
    flags = {"more": more, "cancelled": status.state == "none" and started_fits.was_cancelled(fit.key)}
    return json_response(reply | {name: True for name, raised in flags.items() if raised})


def _result(context: StockContext, fit: FitRequest) -> Response:
    if (found := open_store().result(fit.key)) is None:
        raise InputError(Message("There is no result yet for these data and settings. Press Run."))
    return json_response(fit_report(fit, found, context.translator))


def _series(context: StockContext, _fit: FitRequest) -> Response:
    """The table that was made from the stock's own series, which the command that repeats the fit reads."""
    assert context.workbench
    made = next((upload.rows for upload in context.workbench.uploads.values() if upload.description), None)
    if made is None:
        raise InputError(Message("This fit is not on the stock’s own series."))
    return Response(made.frame().to_csv(index=False), mimetype="text/csv")


def _template(context: StockContext, fit: FitRequest) -> Response:
    return Response(template(_spec(context, fit)), mimetype="text/csv")


for _method, _actions in (
    ("POST", (_upload, _columns, _run, _cancel, _forget)),
    ("GET", (_status, _result, _template, _series)),
):
    for _action in _actions:
        _name = _action.__name__.lstrip("_")
        blueprint.add_url_rule(
            f"/stock/<stock_id>/workbench/{_name}", _name, _answer, defaults={"action": _action}, methods=[_method]
        )
