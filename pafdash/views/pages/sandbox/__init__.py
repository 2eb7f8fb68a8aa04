"""The sandbox. Its frame runs on the rule's graph in the browser; the panels below it come from a Dash callback."""

import json
from typing import Any

from dash import html

from pafdash.advice.catalogue import rule_of as rule_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import parameter_names as parameter_names
from pafdash.messages import RATE as RATE
from pafdash.messages import Message
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import constant
from pafdash.rules.custom import DESIGN_PARAMETERS as DESIGN_PARAMETERS
from pafdash.rules.inputs import OBSERVED, Input, read_choice, slider_of
from pafdash.views.components.chrome import tabs
from pafdash.views.components.control import input_json
from pafdash.views.components.demo import demo_notice, needs_demo
from pafdash.views.components.layout import button
from pafdash.views.components.requests import opener
from pafdash.views.context import ADVICE_PARTS, Page, StockContext
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.meeting import tools
from pafdash.views.pages.sandbox import answer, floor, hyperstability, inputs, proposals, share
from pafdash.views.pages.sandbox.panels import Panel, panels_of
from pafdash.views.writer import LiveWriter, format_json


def frame(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    write = live_writer(context)
    panels = panels_of(context.rule, context.stock)
    tabbed = [panel for panel in panels if context.has_server or (panel.frame and not panel.frame_also_with)]
    opened = _opened(context)
    buttons = [
        button(
            _(panel.title),
            id=f"tab-{panel.id}",
            data_panel=panel.id,
            data_filled=bool(panel.region) and context.has_server,
            aria_expanded=str(panel is opened).lower(),
        )
        for panel in tabbed
    ]
    content = [
        tools.room_bar(context),
        answer.answer_bar(context, write, more=_chairs_buttons(context)),
        tools.pinning(context),
        html.Div(
            [
                inputs.inputs_card(context, write),
                answer.curve_card(context, write),
                answer.steps_card(context, write),
            ],
            className="sandbox-cards",
        ),
        html.Div(tabs(_, buttons, _("More about this advice")), className="panel-tabs") if buttons else None,
        [
            html.Section(
                controls,
                className="card panel",
                hidden=not opened or opened.id not in (panel.id, panel.frame_also_with),
                **attrs(data_shown_with=f"{panel.id} {panel.frame_also_with}"),
            )
            for panel in panels
            if panel.frame and (controls := panel.frame(context, write)) is not None
        ],
    ]
    demo = html.Div(demo_notice(_, stands_in=True), className="until-typed", **write.when(scenario.simulated))
    return [demo if scenario.stands_in else None, content, script_settings(context, write)]


def _chairs_buttons(context: StockContext) -> Content:
    _ = context.translator
    present = Native(
        "a", _("Present"), href=context.link("present", {"panel": "rule"}), className="button", data_carries="options"
    )
    return [opener("pin", _("Pin")), present] if context.is_owner else None


def live_writer(context: StockContext) -> LiveWriter:
    private = {mark + entry.name: entry.default for entry in _private_inputs(context) for mark in ("", OBSERVED)}
    return LiveWriter(context.translator, context.scenario.moving(private), context.scenario.unmoved().evaluate)


def script_settings(context: StockContext, write: LiveWriter) -> Content:
    """For `assets/sandbox.js`. Call it last, once the page has put all of its expressions in the graph."""
    return Native(
        "div", id="sandbox", hidden=True, data_sandbox=json.dumps(_settings(context, write), separators=(",", ":"))
    )


def region(context: StockContext) -> Content:
    panel = _opened(context)
    if panel is None or panel.region is None:
        return None
    lack = Message("This needs the stock’s series from past years, which are not public.")
    unfilled = panel.needs_record and context.lacks_record
    return html.Section(
        needs_demo(context.translator, lack) if unfilled else panel.region(context),
        className="card panel",
        **attrs(aria_label=context.translator(panel.title), data_digest=context.stock.digest),
    )


def _read_panel(context: StockContext) -> StockContext:
    offered = tuple(panel.id for panel in panels_of(context.rule, context.stock))
    return context.reading(PageSetting.PANEL, read_choice, offered)


def _read_region(context: StockContext) -> StockContext:
    context = _read_panel(context)
    opened = context.setting(PageSetting.PANEL, "")
    if opened == "options":
        return floor.read_options(context)
    return proposals.read_targets(context) if opened == "reverse" else context


def _opened(context: StockContext) -> Panel | None:
    panels = {panel.id: panel for panel in panels_of(context.rule, context.stock)}
    return panels.get(context.setting(PageSetting.PANEL, ""))


def _private_inputs(context: StockContext) -> list[Input]:
    """They stay on the device. A page with a rule of its own has no panels."""
    lesson = [] if context.page.rule else hyperstability.inputs_of(context.stock)
    return [*share.inputs_of(context.rule), *lesson]


def _stops(entry: Input) -> tuple[float, ...]:
    points = entry.series.reference_points if entry.series else None
    return *slider_of(entry).stops, *(points.points if points else ())


def _settings(context: StockContext, write: LiveWriter) -> dict[str, Any]:
    _ = context.translator
    scenario = context.scenario
    rule = context.rule
    add = write.graph.add
    curve = rule.presentation.curve
    corners = [add(corner) for corner in curve.corners] if curve else []
    stops = [add(corner / curve.scale) for corner in curve.corners] if curve else []
    settings = {
        "stock": f"{context.stock.id}/{context.unit.id or ''}",
        "digest": context.stock.digest,
        "link_digest": scenario.link_digest,
        "values": {name: json_number(value) for name, value in scenario.values.items()},
        "inputs": [
            input_json(
                write,
                entry,
                scenario.observed[entry.name],
                stops if curve and entry.name == curve.axis.name else [add(constant(stop)) for stop in _stops(entry)],
            )
            for entry in rule.settable.values()
        ],
        "private": [input_json(write, entry, entry.default) for entry in _private_inputs(context)],
        "links": [
            {
                "follower": link.follower,
                "node": add(link.value),
                "needs": link.needs,
                "active": link in context.following,
            }
            for link in rule.presentation.links
        ],
        "refusals": [{"node": add(refusal.when), "words": _(refusal.wording)} for refusal in rule.refusals],
        "curve": curve
        and {
            "axis": curve.axis.name,
            "level": add(curve.level),
            "level_format": format_json(_, curve.axis.format.bare()),
            "corners": corners,
            "scale": add(curve.scale),
            "rates": [add(rate) for rate in curve.rates],
            "highest": add(curve.highest_rate),
            "rate_format": format_json(_, curve.format),
            "words": {"scenario": _("Your scenario"), "rule": _("The rule")},
        },
    }
    return {**settings, "formats": write.formats, "nodes": write.graph.nodes}


PAGE = Page(
    "sandbox",
    Message("Sandbox"),
    frame,
    region,
    on_site="by rule",
    holds=ADVICE_PARTS,
    read_frame=_read_panel,
    read_region=_read_region,
)
