"""The chair's changes to the record. Each is sent by a form on a stock's page, and carries that page's address."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import urlencode

from flask import request

from pafdash.advice.analysis.options import last_tac_t
from pafdash.advice.query import PageSetting, Query
from pafdash.editing.typed import Form
from pafdash.meeting import edits
from pafdash.meeting.plans import PutForward, put_forward
from pafdash.meeting.proposals import Proposal, floor_label, other_figure, typed_figure
from pafdash.meeting.record import RECORD_MEGABYTES, PinnedPlan, Record
from pafdash.meeting.record_store import LAST_GOOD, RecordStore
from pafdash.meeting.results import in_both, result_of, shown_query
from pafdash.meeting.snapshot import Snapshot, snapshot_of
from pafdash.meeting.weighing import figure_for
from pafdash.messages import InputError, Message, Text
from pafdash.store.store import open_store
from pafdash.tables.files import too_large
from pafdash.views.context import StockContext
from pafdash.views.pages.meeting.minuting import JOINED
from pafdash.views.pages.meeting.tools import WITH_PLAN
from pafdash.web import room
from pafdash.web.routing import exact_stock_context

_GONE = Message("That is no longer here. Reload the page.")
_BROWSERS_ID = re.compile(r"[0-9a-f]{12}")
_TYPING_SECONDS = 7 * 24 * 3600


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
    if not _BROWSERS_ID.fullmatch(given := request.form.get("id", "")):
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


def _showing(context: StockContext) -> edits.Showing:
    from_refit = bool(context.refit or (context.held and context.held.private))
    return edits.Showing(context.scenario, context.query.given, from_refit)


def _pinning(
    context: StockContext,
    title: str,
    by: edits.Signed,
    proposed: Text | None = None,
    value: float | None = None,
    plan: PinnedPlan | None = None,
) -> Message:
    data = _data_behind(context)
    _records(context).change(
        lambda record: edits.with_pin(
            record, context.scenario, context.query.given, data, title, by, proposed, value, plan
        )
    )
    return Message("Pinned. It is on the Meeting page.")


def _pin(context: StockContext) -> Message:
    check_same_data(context)
    title = request.form.get("title", "")
    by = edits.signed(sent_id(), request.form)
    put = sent_plan(context)
    if put is None:
        return _pinning(context, title, by)
    figure = None if put.tac_t is None else figure_for(context.rule, put.tac_t).shown
    is_the_rules = figure == result_of(context.scenario, context.query.given).answer
    return _pinning(context, title, by, None if is_the_rules else figure, put.tac_t, put.plan)


def sent_plan(context: StockContext) -> PutForward | None:
    """From the Outlook page or its slide. Elsewhere a plan in the address is not in view, so it is not meant."""
    in_view = WITH_PLAN in request.form or context.query.given.get(PageSetting.PANEL) == "outlook"
    return put_forward(context.scenario, context.query) if in_view else None


def _pin_proposal(context: StockContext) -> Message:
    proposal = _sent_proposal()
    theirs = scenario_context(proposal.stock, proposal.query)
    plan = (
        proposal.plan and put_forward(theirs.scenario, Query(proposal.plan.query)).plan
    )  # on the data that are pinned
    figure = other_figure(proposal, theirs.scenario)
    return _pinning(theirs, proposal.by.proposer, proposal.by, figure, proposal.value, plan)


def _add_option(context: StockContext) -> None:
    form = Form(request.form, context.translator.language)
    value = typed_figure(context.rule, form, floor_label(context.rule), last_tac_t(context.scenario))
    if math.isnan(value):
        raise InputError(Message("Type a figure first."))
    by = edits.signed(sent_id(), request.form)
    _records(context).change(lambda record: edits.with_option(record, _showing(context), value, by))


def _adopt(context: StockContext) -> None:
    proposal = _sent_proposal()
    if (value := proposal.value) is None:
        raise InputError(_GONE)
    showing = _showing(scenario_context(proposal.stock, proposal.query))
    _records(context).change(lambda record: edits.with_option(record, showing, value, proposal.by))


def _show(context: StockContext) -> None:
    private = bool(context.refit or (context.held and context.held.private))
    room.current().show(context.stock.id, shown_query(context.scenario, context.query.given), private)


def _title(context: StockContext) -> Message | None:
    typed = request.form.get("title", "")
    records = _records(context)
    with _typing(["title"]) as typed_over:
        records.change(lambda record: edits.with_title(record, typed, typed_over.get("title", record.title)))
    return None if not typed_over or records.record().title.split() == typed.split() else JOINED


def _open(context: StockContext) -> None:
    if not (file := request.files.get("file")) or not file.filename:
        raise InputError(Message("Choose a file first."))
    if len(content := file.read()) > RECORD_MEGABYTES * 10**6:
        raise too_large(RECORD_MEGABYTES)
    _replace(context, edits.opened(content))


def _reopen(context: StockContext) -> None:
    name = request.form.get("name", "")
    record = _records(context).closed().get(name)
    if record is None:
        raise InputError(_GONE)
    if name == LAST_GOOD:  # the same meeting goes on, with its proposals
        _records(context).replace(record)
        return
    _replace(context, record)
    room.current().inbox.bring_back(name)


def _start(context: StockContext) -> None:
    room.current().inbox.put_away(_records(context).replace(Record()) or "blank")


def _replace(context: StockContext, record: Record) -> None:
    """Proposals go with the record that they were sent to. Those sent before there was one stay."""
    if closed := _records(context).replace(record):
        room.current().inbox.put_away(closed)


@contextmanager
def _typing(names: Iterable[str]) -> Iterator[dict[str, str]]:
    """What each box was typed over: what its window last saved in this spell of typing, or else its `base`."""
    form = request.form
    notes = open_store().notes
    boxes = [name for name in names if name in form and f"base.{name}" in form]
    spells = {name: form.get(f"typing.{name}", "") for name in boxes}
    groups = {name: f"typing/{spell}" for name, spell in spells.items() if _BROWSERS_ID.fullmatch(spell)}
    typed_over = {name: form[f"base.{name}"] for name in boxes}
    for name, group in groups.items():
        typed_over[name] = notes.read(group).get(name, typed_over[name])
    yield typed_over
    for name, group in groups.items():
        notes.put(group, name, form[name], _TYPING_SECONDS)


def _decide(context: StockContext) -> Message | None:
    form = request.form
    records = _records(context)
    with _typing(edits.MINUTES) as typed_over:
        records.change(lambda record: edits.with_decision(record, _showing(context), form, typed_over))
    saved = records.record().decision_about(context.place)
    as_typed = all(getattr(saved, name, "").split() == form[name].split() for name in typed_over)
    return None if as_typed else JOINED


def _editing(edit: Callable[[Record, str], Record], field: str) -> Callable[[StockContext], None]:
    return lambda context: _records(context).change(lambda record: edit(record, request.form.get(field, "")))


ACTIONS: dict[str, Callable[[StockContext], Message | None]] = {
    "pin": _pin,
    "unpin": _editing(edits.without_pin, "pin"),
    "pin-proposal": _pin_proposal,
    "adopt": _adopt,
    "add-option": _add_option,
    "withdraw": _editing(edits.without_option, "option"),
    "dismiss": lambda _context: room.current().inbox.dismiss(request.form.get("proposal", "")),
    "undismiss": lambda _context: room.current().inbox.undo_dismissal(request.form.get("proposal", "")),
    "decide": _decide,
    "show": _show,
    "title": _title,
    "start": _start,
    "open": _open,
    "reopen": _reopen,
}
