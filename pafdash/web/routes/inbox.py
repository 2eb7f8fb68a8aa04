"""The chair's list of proposals. It is polled, so each item is drawn once and kept until something about it changes."""

import threading
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial

from cachetools import LRUCache

from pafdash.meeting.inbox import MOST_WAITING, Inbox
from pafdash.meeting.proposals import Proposal
from pafdash.messages import InputError, Message
from pafdash.rules.parameters import HELD
from pafdash.views.components.notices import nothing
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, to_html
from pafdash.views.pages.meeting.inbox import dismissed_item, waiting_item
from pafdash.web.routes.record import scenario_context

_drawn: LRUCache[Hashable, str] = LRUCache(6 * MOST_WAITING)  # enough for a few windows
_lock = threading.Lock()  # even a read reorders the cache


def listed(context: StockContext, inbox: Inbox) -> tuple[int, str]:
    """How many are waiting, and the list's HTML. The last to be dismissed keeps its place, with a way to undo that."""
    record = context.record
    adopted = {option.id for option in record.options}
    pinned = {pin.id for pin in record.pins}
    page = (context.translator.language, context.form_key, context.endpoint("meeting"), context.stock.digest)

    def waiting(proposal: Proposal) -> str:
        taken = (proposal.by.id in adopted, proposal.by.id in pinned)
        data = (context.catalogue.stocks.get(proposal.stock), proposal.query.get(HELD) in record.data)
        said = (proposal.by, proposal.time, proposal.value, *proposal.query.items())
        return _html((page, said, taken, data), lambda: waiting_item(context, proposal, _theirs(proposal), *taken))

    def dismissed(proposal: Proposal) -> str:
        return _html((page, proposal.by), partial(dismissed_item, context, proposal))

    proposals = inbox.waiting()
    gone = [each for each in inbox.dismissed() if each.by.id not in proposals]
    in_order = sorted([*proposals.values(), *gone[:1]], key=lambda each: (each.time, each.by.id))
    items = [waiting(each) if each.by.id in proposals else dismissed(each) for each in in_order]
    items += map(dismissed, gone[1:])
    html = f'<ul class="plain-list">{"".join(items)}</ul>' if items else ""
    if not proposals:
        html += to_html(nothing(context.translator(Message("None is waiting."))))
    return len(proposals), html


def _html(key: Hashable, draw: Callable[[], Content]) -> str:
    with _lock:
        found = _drawn.get(key)
    if found is None:
        found = to_html(draw())
        with _lock:
            _drawn[key] = found
    return found


def _theirs(proposal: Proposal) -> StockContext | None:
    with suppress(InputError):
        return scenario_context(proposal.stock, proposal.query)
    return None
