"""The outlook that goes with a briefed scenario."""

from pafdash.messages import InputError, Message
from pafdash.simulation.asking import AskedOutlook, outlook_in
from pafdash.simulation.effort import EffortOutlook
from pafdash.views.context import StockContext


def outlook_of(context: StockContext) -> AskedOutlook | EffortOutlook | Message:
    """Or else why the stock has none."""
    try:
        return outlook_in(context.query, context.scenario)[0]
    except InputError as error:
        return error.message
