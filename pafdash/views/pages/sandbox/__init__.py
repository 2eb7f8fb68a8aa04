"""The sandbox. Its frame runs on the rule's graph in the browser; the panels below it come from a Dash callback."""

import json
from functools import partial
from typing import Any

from dash import html

from pafdash.advice.analysis.following import active_links
from pafdash.advice.catalogue import advice_years as advice_years
from pafdash.advice.scenario import parameter_names
from pafdash.messages import RATE, Message
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import constant
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.inputs import OBSERVED, Input, read_choice, slider_of
from pafdash.rules.inputs import Slider as Slider
from pafdash.rules.presentation import Link
from pafdash.views.components.chrome import tabs
from pafdash.views.components.control import input_json
from pafdash.views.components.demo import demo_notice, needs_demo
from pafdash.views.components.requests import opener
from pafdash.views.components.writer import LiveWriter, format_json
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.meeting import tools
from pafdash.views.pages.sandbox import answer, hyperstability, inputs, share
from pafdash.views.pages.sandbox.panels import Panel, panels_of
from pafdash.views.visit import Page, StockVisit
from pafdash.web.minutes import is_chair


def frame(visit: StockVisit) -> Content:
    _ = visit.translator
    scenario = visit.scenario
    write = live_writer(visit)
    panels = panels_of(scenario.rule, scenario.stock)
    opened = _opened(visit)
    links = links_of(visit)
    buttons = [
        Native(
            "button",
            _(panel.title),
            type="button",
            id=f"tab-{panel.id}",
            data_panel=panel.id,
            data_filled=bool(panel.region),
            aria_expanded=str(panel is opened).lower(),
        )
        for panel in panels
    ]
    content = [
        tools.room_bar(visit),
        answer.answer_bar(visit, write, more=_chairs_buttons(visit)),
        tools.pinning(visit),
        html.Div(
            [inputs.inputs_card(visit, write, links), answer.curve_card(visit, write), answer.steps_card(visit, write)],
            className="sandbox-cards",
        ),
        html.Div(tabs(_, buttons, _("More about this advice")), className="panel-tabs"),
        [
            html.Section(
                panel.frame(visit, write),
                className="card panel",
                hidden=not opened or opened.id not in (panel.id, panel.frame_also_with),
                **attrs(data_shown_with=f"{panel.id} {panel.frame_also_with}"),
            )
            for panel in panels
            if panel.frame
        ],
    ]
    demo = html.Div(demo_notice(_, stands_in=True), className="until-typed", **write.when(scenario.simulated))
    return [demo if scenario.stands_in else None, content, script_settings(visit, write)]


def _chairs_buttons(visit: StockVisit) -> Content:
    _ = visit.translator
    carried = " ".join(("year", "rule", "hold", "options", *parameter_names(visit.scenario.stock, visit.scenario.rule)))
    present = Native(
        "a", _("Present"), href=visit.link("present", {"panel": "rule"}), className="button", data_carries=carried
    )
    return [opener("pin", _("Pin")), present] if is_chair() else None


def live_writer(visit: StockVisit) -> LiveWriter:
    private = {mark + entry.name: entry.default for entry in _private_inputs(visit) for mark in ("", OBSERVED)}
    return LiveWriter(visit.translator, visit.scenario.moving(private), visit.scenario.unmoved().evaluate)


def script_settings(visit: StockVisit, write: LiveWriter) -> Content:
    """For `assets/sandbox.js`. Call it last, once the page has put all of its expressions in the graph."""
    return Native(
        "div", id="sandbox", hidden=True, data_sandbox=json.dumps(_settings(visit, write), separators=(",", ":"))
    )


def region(visit: StockVisit) -> Content:
    panel = _opened(visit)
    if panel is None or panel.region is None:
        return None
    lack = Message("This needs the stock’s series from past years, which are not public.")
    unfilled = panel.needs_record and visit.lacks_record
    return html.Section(
        needs_demo(visit.translator, lack) if unfilled else panel.region(visit, links_of(visit)),
        className="card panel",
        **attrs(aria_label=visit.translator(panel.title), data_digest=visit.scenario.stock.digest),
    )


def _opened(visit: StockVisit) -> Panel | None:
    panels = {panel.id: panel for panel in panels_of(visit.scenario.rule, visit.scenario.stock)}
    return panels.get(visit.parameters.take("panel", partial(read_choice, "panel", choices=tuple(panels)), ""))


def _private_inputs(visit: StockVisit) -> list[Input]:
    """They stay on the device. A page with a rule of its own has no panels."""
    lesson = [] if visit.page.rule else hyperstability.inputs_of(visit.scenario.stock)
    return [*share.inputs_of(visit.scenario.rule), *lesson]


def links_of(visit: StockVisit) -> list[Link]:
    return active_links(visit.scenario, visit.parameters.accepted.get("hold", "").split(","))


def _stops(entry: Input) -> tuple[float, ...]:
    points = entry.series.reference_points if entry.series else None
    return *slider_of(entry).stops, *(points.points if points else ())


def _settings(visit: StockVisit, write: LiveWriter) -> dict[str, Any]:
    _ = visit.translator
    scenario = visit.scenario
    rule = visit.scenario.rule
    add = write.graph.add
    curve = rule.presentation.curve
    corners = [add(corner) for corner in curve.corners] if curve else []
    stops = [add(corner / curve.scale) for corner in curve.corners] if curve else []
    settings = {
        "stock": f"{scenario.stock.id}/{scenario.unit.id or ''}",
        "digest": scenario.stock.digest,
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
        "private": [input_json(write, entry, entry.default) for entry in _private_inputs(visit)],
        "links": [
            {"follower": link.follower, "node": add(link.value), "needs": link.needs, "active": link in links_of(visit)}
            for link in rule.presentation.links
        ],
        "design": DESIGN_PARAMETERS,
        "refusals": [{"node": add(refusal.when), "words": _(refusal.wording)} for refusal in rule.refusals],
        "curve": curve
        and {
            "axis": curve.axis.name,
            "corners": corners,
            "scale": add(curve.scale),
            "rates": [add(rate) for rate in curve.rates],
            "highest": add(curve.highest_rate),
            "rate_format": format_json(_, RATE),
            "words": {"scenario": _("Your scenario"), "rule": _("The rule")},
        },
    }
    return {**settings, "formats": write.formats, "nodes": write.graph.nodes}


PAGE = Page("sandbox", Message("Sandbox"), frame, region)
