"""What a page calls each setting, where a command or an address has its name."""

from pafdash.advice.assumptions import ASSUMPTIONS
from pafdash.advice.query import PageSetting
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.simulation.settings import OUTLOOK_SETTINGS
from pafdash.views.context import PageContext, StockContext

SETTING_LABELS: dict[str, Wording] = {
    "lower_percentile": Message("Lower percentile"),
    "upper_percentile": Message("Upper percentile"),
    PageSetting.TARGET_TAC: Message("A TAC (t)"),
    PageSetting.TARGET_RATE: Message("Or a removal rate (%)"),
}


def with_labels(context: PageContext) -> Translator:
    """The page's translator, but one that calls a setting at fault by the label on its box."""
    if not isinstance(context, StockContext):
        return context.translator
    entries = [*ASSUMPTIONS, *OUTLOOK_SETTINGS.values(), *context.rule.settable.values()]
    return context.translator.labelling(SETTING_LABELS | {entry.name: entry.label for entry in entries})
