"""The chair's changes to the record. Each is sent by a form on a stock's page, and carries that page's address."""

import math
import re
from collections.abc import Callable, Mapping
from urllib.parse import urlencode

from flask import request

from pafdash.editing.typed import Form
from pafdash.meeting import edits
from pafdash.meeting.proposals import Proposal, floor_label, other_figure, typed_figure
from pafdash.meeting.record import LONGEST_NAME, RECORD_MEGABYTES, Record
from pafdash.meeting.record_store import RecordStore
from pafdash.meeting.results import in_both, shown_query
from pafdash.meeting.snapshot import Snapshot, snapshot_of
from pafdash.messages import InputError, Message, Text
from pafdash.tables.files import too_large
from pafdash.views.context import StockContext
from pafdash.web import room
from pafdash.web.routing import exact_stock_context

_GONE = Message("That is no longer here. Reload the page.")


def scenario_context(stock_id: str, query: Mapping[str, str]) -> StockContext:
    """For someone else's scenario, as this reader may see it."""
    return exact_stock_context(stock_id, "meeting", urlencode(query))


def _records(context: StockContext) -> RecordStore:
    return RecordStore(context.catalogue.data_folder)


def _sent_proposal() -> Proposal:
    if (found := room.current().proposals().get(request.form.get("proposal", ""))) is None:
        raise InputError(_GONE)
    return found


def sent_id() -> str:
    """The browser names what it sends, so that sending it again after a lost reply adds nothing."""
    if not re.fullmatch(r"[0-9a-f]{12}", given := request.form.get("id", "")):
        raise InputError(_GONE)
    return given


def check_same_data(context: StockContext) -> None:
    if request.form.get("digest") != context.stock.digest:
        raise InputError(Message("The data have changed since this page was opened. Reload it, and look again."))


def _data_behind(context: StockContext) -> Snapshot:
    stock = context.held.stock if context.held else context.saved_stock
    if refit := context.refit:
        notices = (Message("It uses a refit in place of some published figures."), *refit.notices[1:])
        return snapshot_of(refit.apply(stock), True, tuple(map(in_both, notices)))
    return context.held or snapshot_of(stock)


def _pinning(context: StockContext, title: str, by: edits.Signed, proposed: Text | None = None) -> Message:
    data = _data_behind(context)
    _records(context).change(
        lambda record: edits.with_pin(record, context.scenario, context.query.given, data, title, by, proposed)
    )
    return Message("Pinned. It is on the Meeting page.")


def _pin(context: StockContext) -> Message:
    check_same_data(context)
    return _pinning(context, request.form.get("title", ""), edits.signed(sent_id(), request.form))


def _pin_proposal(context: StockContext) -> Message:
    proposal = _sent_proposal()
    theirs = scenario_context(proposal.stock, proposal.query)
    return _pinning(theirs, proposal.by.proposer, proposal.by, other_figure(proposal, theirs.scenario))


def _add_option(context: StockContext) -> None:
    form = Form(request.form, context.translator.language)
    if math.isnan(value := typed_figure(context.rule, form, floor_label(context.rule))):
        raise InputError(Message("Type a figure first."))
    by = edits.signed(sent_id(), request.form)
    _records(context).change(lambda record: edits.with_option(record, context.scenario, value, by))


def _adopt(context: StockContext) -> None:
    proposal = _sent_proposal()
    if (value := proposal.value) is None:
        raise InputError(_GONE)
    scenario = scenario_context(proposal.stock, proposal.query).scenario
    _records(context).change(lambda record: edits.with_option(record, scenario, value, proposal.by))


def _show(context: StockContext) -> None:
    private = bool(context.refit or (context.held and context.held.private))
    room.current().show(context.stock.id, shown_query(context.scenario, context.query.given), private)


def _title(context: StockContext) -> None:
    title = edits.words(Message("Name of the meeting"), request.form.get("title", ""), LONGEST_NAME)
    _records(context).change(lambda record: record.model_copy(update={"title": title}))


def _open(context: StockContext) -> None:
    if not (file := request.files.get("file")) or not file.filename:
        raise InputError(Message("Choose a file first."))
    if len(content := file.read()) > RECORD_MEGABYTES * 10**6:
        raise too_large(RECORD_MEGABYTES)
    _records(context).replace(edits.opened(content))


def _reopen(context: StockContext) -> None:
    if (record := _records(context).closed().get(request.form.get("name", ""))) is None:
        raise InputError(_GONE)
    _records(context).replace(record)


def _editing(edit: Callable[[Record, str], Record], field: str) -> Callable[[StockContext], None]:
    return lambda context: _records(context).change(lambda record: edit(record, request.form.get(field, "")))


ACTIONS: dict[str, Callable[[StockContext], Message | None]] = {
    "pin": _pin,
    "unpin": _editing(edits.without_pin, "pin"),
    "pin-proposal": _pin_proposal,
    "adopt": _adopt,
    "add-option": _add_option,
    "withdraw": _editing(edits.without_option, "option"),
    "dismiss": lambda _context: room.current().dismiss(request.form.get("proposal", "")),
    "decide": lambda context: _records(context).change(
        lambda record: edits.with_decision(record, context.scenario, request.form)
    ),
    "show": _show,
    "title": _title,
    "start": lambda context: _records(context).replace(Record()),
    "open": _open,
    "reopen": _reopen,
}
