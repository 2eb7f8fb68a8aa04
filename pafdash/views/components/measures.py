"""The kinds of management measure that a pack lists for an indicator in trouble."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import html

from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.packs.stock import Series
from pafdash.policy.zones import Zone
from pafdash.views.components.badges import zone_badge
from pafdash.views.markup import Content

TITLE = Message("What could help")
IN_TROUBLE: tuple[Zone, ...] = ("critical", "cautious")
NO_TROUBLE = Message("No indicator is known to be in the cautious or the critical zone.")


def measure_list(_: Translator, series: Series, badge: Content, **more: Any) -> Content:
    heading = html.H3([_(series.name), " ", badge])
    return html.Div(
        [heading, html.Ul([html.Li(_(each)) for each in series.entry.measures])], className="measures", **more
    )


def measures_for(_: Translator, indicators: Iterable[Series], zones: Mapping[str, object]) -> Content:
    """The worst first. None where the pack lists no measures."""
    listed = [series for series in indicators if series.entry.measures]
    blocks = [
        measure_list(_, series, zone_badge(_, zone))
        for zone in IN_TROUBLE
        for series in listed
        if zones.get(series.id) == zone
    ]
    return (html.Div(blocks, className="columns") if blocks else html.P(_(NO_TROUBLE))) if listed else None
