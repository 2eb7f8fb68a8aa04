"""Reads the Workbench's address: which estimator, which of this browser's uploads, and which settings."""

from dataclasses import dataclass
from functools import partial

from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.request import FitRequest, read_request
from pafdash.estimators.contract import Estimator
from pafdash.messages import InputError, Message
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import FIT_PREFIX, Parameters
from pafdash.views.visit import StockVisit
from pafdash.web.session import Upload


@dataclass(frozen=True)
class Bench:
    estimator: Estimator
    uploads: dict[str, Upload]
    request: FitRequest


def read_bench(visit: StockVisit) -> Bench:
    parameters = visit.parameters
    offered = tuple(visit.scenario.stock.manifest.estimators)
    estimator = ESTIMATORS[parameters.take("estimator", partial(read_choice, "estimator", choices=offered), offered[0])]
    uploads: dict[str, Upload] = parameters.take("data", partial(_uploads, visit, estimator), {})
    given = [
        (name.removeprefix(FIT_PREFIX), text) for name, text in parameters.unread.items() if name.startswith(FIT_PREFIX)
    ]
    settings = Parameters(given, lenient=True)
    request = read_request(estimator, {table: upload.rows for table, upload in uploads.items()}, settings)
    parameters.problems += settings.problems
    for name, _text in given:
        if name not in settings.accepted:
            del parameters.accepted[FIT_PREFIX + name]
    return Bench(estimator, uploads, request)


def _uploads(visit: StockVisit, estimator: Estimator, text: str) -> dict[str, Upload]:
    """`data` lists table:token pairs. A token finds an upload only in the browser that made it."""
    found = {}
    for table, _, token in (part.partition(":") for part in text.split(",")[: len(estimator.tables)]):
        table = read_choice("data", table, tuple(spec.name for spec in estimator.tables))
        if (upload := visit.desk.upload(f"{estimator.name}/{table}", token)) is None:
            raise InputError(
                Message("This link uses an upload that this browser does not have, so the built-in data are shown.")
            )
        found[table] = upload
    return found
