"""The panels under the sandbox, and which of them a rule offers."""

from collections.abc import Callable
from dataclasses import dataclass

from pafdash.messages import Message
from pafdash.packs.stock import Stock
from pafdash.rules.inputs import AREAS, SETTINGS, WEIGHTS
from pafdash.rules.rule import Rule
from pafdash.views.components import measures
from pafdash.views.context import StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox import efforts, explaining, hyperstability, inputs, proposals
from pafdash.views.writer import LiveWriter


@dataclass(frozen=True)
class Panel:
    id: str
    title: Message
    offered: Callable[[Rule], object]
    region: Callable[[StockContext], Content] | None = None  # worked out by the server, on release
    frame: Callable[[StockContext, LiveWriter], Content] | None = None  # live controls
    frame_also_with: str = ""  # another panel that needs the same controls
    needs_record: bool = False
    needs: Callable[[Stock], object] | None = None  # something that the pack must give


def _has_measures(rule: Rule) -> bool:
    return any(
        entry.series and entry.series.entry.measures for entry in rule.settable.values() if entry.name in rule.zones
    )


_PANELS = (
    Panel(
        "options",
        Message("Options"),
        lambda rule: rule.quota,
        proposals.options_panel,
        inputs.option_inputs,
        frame_also_with="settings",
    ),
    Panel("options", Message("Options"), lambda rule: rule.efforts, efforts.efforts_panel),
    Panel("landings", Message("Landings"), lambda rule: rule.presentation.sweeps, explaining.sweeps_panel),
    Panel("measures", measures.TITLE, _has_measures, frame=explaining.measures_panel),
    Panel("areas", Message("Areas"), lambda rule: rule.section(AREAS), frame=inputs.areas_editor),
    Panel(
        "reverse", Message("In reverse"), lambda rule: rule.quota and rule.presentation.curve, proposals.reverse_panel
    ),
    Panel("hindsight", Message("Hindsight"), lambda rule: rule.quota, explaining.hindsight_panel, needs_record=True),
    Panel("change", Message("Why it changed"), lambda rule: True, explaining.change_panel, needs_record=True),
    Panel("matters", Message("What matters most"), lambda rule: True, explaining.matters_panel, needs_record=True),
    Panel(
        "weights",
        Message("Weights"),
        lambda rule: rule.section(WEIGHTS),
        explaining.weights_panel,
        inputs.weights_editor,
    ),
    Panel(
        "catch-rates",
        hyperstability.TITLE,
        lambda rule: True,
        frame=hyperstability.panel,
        needs=hyperstability.study_of,
    ),
    Panel("settings", Message("Settings"), lambda rule: rule.section(SETTINGS), frame=inputs.settings_editor),
)


def panels_of(rule: Rule, stock: Stock | None = None) -> list[Panel]:
    return [panel for panel in _PANELS if panel.offered(rule) and (not panel.needs or (stock and panel.needs(stock)))]


def options_table(context: StockContext) -> Content:
    """Nothing for a rule with neither a quota nor an effort to set."""
    panel = next((panel for panel in panels_of(context.rule) if panel.id == "options"), None)
    return panel.region(context) if panel and panel.region else None
