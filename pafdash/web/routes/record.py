"""The chair's changes to the record. Each is sent by a form on a stock's page, and carries that page's address."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

from flask import request

from pafdash.assessment.refit import REFIT
from pafdash.editing.typed import Form
from pafdash.meeting import edits
from pafdash.meeting.proposals import Proposal, floor_label, other_figure, typed_figure
from pafdash.meeting.record import LONGEST_NAME, RECORD_MEGABYTES, Record
from pafdash.meeting.record_store import RecordStore
from pafdash.meeting.results import in_both, query_of
from pafdash.meeting.snapshot import Snapshot, snapshot_of
from pafdash.messages import InputError, Message, Text
from pafdash.rules.parameters import HELD
from pafdash.tables.files import too_large
from pafdash.views.visit import StockVisit
from pafdash.web import room
from pafdash.web.minutes import held_data

_GONE = Message("That is no longer here. Reload the page.")


@dataclass(frozen=True)
class Asked:
    visit: StockVisit
    visit_of: Callable[[Proposal], StockVisit]

    @property
    def book(self) -> RecordStore:
        return RecordStore(self.visit.catalogue.data_folder)

    @property
    def proposal(self) -> Proposal:
        if (found := room.proposals().get(request.form.get("proposal", ""))) is None:
            raise InputError(_GONE)
        return found


def sent_id() -> str:
    """The browser names what it sends, so that sending it again after a lost reply adds nothing."""
    if not re.fullmatch(r"[0-9a-f]{12}", given := request.form.get("id", "")):
        raise InputError(_GONE)
    return given


def check_same_data(visit: StockVisit) -> None:
    if request.form.get("digest") != visit.scenario.stock.digest:
        raise InputError(Message("The data have changed since this page was opened. Reload it, and look again."))


def shared_query(visit: StockVisit) -> dict[str, str]:
    accepted = visit.parameters.accepted
    return query_of(visit.scenario, accepted) | ({HELD: accepted[HELD]} if HELD in accepted else {})


def shown_query(visit: StockVisit) -> dict[str, str]:
    """With any figures that the address adds to the options table."""
    accepted = visit.parameters.accepted
    return shared_query(visit) | ({"options": accepted["options"]} if "options" in accepted else {})


def data_behind(visit: StockVisit) -> Snapshot:
    accepted = visit.parameters.accepted
    stock_id = visit.scenario.stock.id
    held = held_data(visit.catalogue, stock_id, accepted[HELD]) if HELD in accepted else None
    stock = held.stock if held else visit.catalogue.stock(stock_id)
    if refit := REFIT in accepted and visit.desk.refit(accepted[REFIT]):
        notices = (Message("It uses a refit in place of some published figures."), *refit.notices[1:])
        return snapshot_of(refit.apply(stock), True, tuple(map(in_both, notices)))
    return held or snapshot_of(stock)


def _pinning(asked: Asked, visit: StockVisit, title: str, by: edits.Signed, proposed: Text | None = None) -> Message:
    data = data_behind(visit)
    asked.book.change(
        lambda record: edits.with_pin(record, visit.scenario, visit.parameters.accepted, data, title, by, proposed)
    )
    return Message("Pinned. It is on the Meeting page.")


def _pin(asked: Asked) -> Message:
    check_same_data(asked.visit)
    return _pinning(asked, asked.visit, request.form.get("title", ""), edits.signed(sent_id(), request.form))


def _pin_proposal(asked: Asked) -> Message:
    proposal = asked.proposal
    theirs = asked.visit_of(proposal)
    return _pinning(asked, theirs, proposal.by.proposer, proposal.by, other_figure(proposal, theirs.scenario))


def _add_option(asked: Asked) -> None:
    scenario = asked.visit.scenario
    form = Form(request.form, asked.visit.translator.language)
    if math.isnan(value := typed_figure(scenario.rule, form, floor_label(scenario.rule))):
        raise InputError(Message("Type a figure first."))
    by = edits.signed(sent_id(), request.form)
    asked.book.change(lambda record: edits.with_option(record, scenario, value, by))


def _adopt(asked: Asked) -> None:
    proposal = asked.proposal
    if (value := proposal.value) is None:
        raise InputError(_GONE)
    scenario = asked.visit_of(proposal).scenario
    asked.book.change(lambda record: edits.with_option(record, scenario, value, proposal.by))


def _show(asked: Asked) -> None:
    visit = asked.visit
    accepted = asked.visit.parameters.accepted
    private = REFIT in accepted or (HELD in accepted and data_behind(visit).private)
    room.show(visit.scenario.stock.id, shown_query(visit), private)


def _title(asked: Asked) -> None:
    title = edits.words(Message("Name of the meeting"), request.form.get("title", ""), LONGEST_NAME)
    asked.book.change(lambda record: record.model_copy(update={"title": title}))


def _open(asked: Asked) -> None:
    if not (file := request.files.get("file")) or not file.filename:
        raise InputError(Message("Choose a file first."))
    if len(content := file.read()) > RECORD_MEGABYTES * 10**6:
        raise too_large(RECORD_MEGABYTES)
    asked.book.replace(edits.opened(content))


def _reopen(asked: Asked) -> None:
    if (record := asked.book.closed().get(request.form.get("name", ""))) is None:
        raise InputError(_GONE)
    asked.book.replace(record)


def _editing(edit: Callable[[Record, str], Record], field: str) -> Callable[[Asked], None]:
    return lambda asked: asked.book.change(lambda record: edit(record, request.form.get(field, "")))


ACTIONS: dict[str, Callable[[Asked], Message | None]] = {
    "pin": _pin,
    "unpin": _editing(edits.without_pin, "pin"),
    "pin-proposal": _pin_proposal,
    "adopt": _adopt,
    "add-option": _add_option,
    "withdraw": _editing(edits.without_option, "option"),
    "dismiss": lambda _asked: room.dismiss(request.form.get("proposal", "")),
    "decide": lambda asked: asked.book.change(
        lambda record: edits.with_decision(record, asked.visit.scenario, request.form)
    ),
    "show": _show,
    "title": _title,
    "start": lambda asked: asked.book.replace(Record()),
    "open": _open,
    "reopen": _reopen,
}
