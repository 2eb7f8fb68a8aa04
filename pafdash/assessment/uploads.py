"""A user's uploaded tables, and the fit that an address asks for with them."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

from pafdash.advice.query import PageSetting
from pafdash.assessment.offered import ESTIMATORS, offered_by
from pafdash.assessment.request import FitRequest, digest_of, read_request
from pafdash.estimators.contract import Estimator, Rows
from pafdash.messages import InputError, Message
from pafdash.packs.stock import Stock
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import FIT_PREFIX, Parameters, prefixed
from pafdash.tables.problems import Options

_NOT_HELD = Message(
    "This link uses an upload that this browser does not have, or that has expired, so the built-in data are shown."
)


@dataclass(frozen=True)
class Upload:
    file_name: str
    rows: Rows
    options: Options = field(default_factory=Options)
    description: str = ""  # of a table made from a stock's own series, whose file the user has yet to download

    @cached_property
    def token(self) -> str:
        """The same rows under another date are another upload, though they give the same fit."""
        return hashlib.sha256(f"{digest_of(self.rows)}{self.rows.years}".encode()).hexdigest()[:12]


FindUpload = Callable[[str, str], Upload | None]  # by "estimator/table" and token


def read_fit(stock: Stock, parameters: Parameters, find: FindUpload) -> tuple[FitRequest, dict[str, Upload]]:
    """Read which of the stock's estimators, which uploads (by table), and which settings."""
    offered = tuple(offered_by(stock))
    name = parameters.take(PageSetting.ESTIMATOR, partial(read_choice, "estimator", choices=offered), offered[0])
    estimator = ESTIMATORS[name]
    uploads: dict[str, Upload] = parameters.take(PageSetting.DATA, partial(_read_uploads, estimator, find), {})
    given = prefixed(parameters.unread, FIT_PREFIX)
    settings = Parameters(given.items(), parameters.lenient)
    request = read_request(estimator, {table: upload.rows for table, upload in uploads.items()}, settings)
    parameters.problems += settings.problems
    for refused in given.keys() - settings.accepted.keys():
        del parameters.accepted[FIT_PREFIX + refused]
    return request, uploads


def _read_uploads(estimator: Estimator, find: FindUpload, text: str) -> dict[str, Upload]:
    """`data` lists table:token pairs. A token finds an upload only in the browser that made it."""
    found = {}
    for pair in text.split(",")[: len(estimator.tables)]:
        table, _, token = pair.partition(":")
        table = read_choice("data", table, tuple(spec.name for spec in estimator.tables))
        if (upload := find(f"{estimator.name}/{table}", token)) is None:
            raise InputError(_NOT_HELD)
        found[table] = upload
    return found
