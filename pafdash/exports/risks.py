"""The outlook that goes with a briefed scenario."""

from pafdash.messages import InputError, Message
from pafdash.simulation.asking import AskedOutlook, outlook_in
from pafdash.simulation.comparing import can_answer
from pafdash.simulation.effort import EffortOutlook
from pafdash.simulation.models.choosing import NotAskedForError
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import THE_RULE, Plan
from pafdash.views.context import StockContext


def outlook_of(context: StockContext) -> AskedOutlook | EffortOutlook | Message:
    """Or else why the stock has none."""
    try:
        return outlook_in(context.query, context.scenario)[0]
    except NotAskedForError:  # whose own message is for the command line
        return Message("The assessment accepts no model of this stock, so its outlook is off.")
    except InputError as error:
        return error.message


def advisable_plan(context: StockContext) -> tuple[Outlook, Plan] | None:
    """The first plan that was asked for, or else the rule. Unasked, an exploratory outlook is left out."""
    asked = outlook_of(context)
    if not isinstance(asked, AskedOutlook):
        return None
    outlook = asked.outlook
    if asked.own_plans:
        return outlook, asked.own_plans[0]
    return (outlook, THE_RULE) if outlook.standing != "exploratory" and can_answer(outlook, THE_RULE) else None
