"""The editor for a user's own rule. `assets/rules.js` fills it, and keeps the rule in the address."""

import json
from typing import Any

from dash import html

from pafdash.advice.catalogue import rule_of
from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import ROUND_RATE, Format, Message
from pafdash.policy.evaluation import json_number
from pafdash.provenance import PROVENANCE_WORDS
from pafdash.rules.custom import CUSTOM, FEWEST_CORNERS, LONGEST_NAME, MOST_BIOMASS, MOST_CORNERS, out_of_order
from pafdash.rules.inputs import Input
from pafdash.rules.outlines import copied_corners
from pafdash.rules.quota import LIMITS
from pafdash.views.components.fields import number_box, options, problem_line, typing_json
from pafdash.views.components.sharing import link_report
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.style import BLUE

_EXTRAS = ("closure", *LIMITS)


def editor_card(context: StockContext, published: dict[str, Scenario]) -> Content:
    _ = context.translator
    scenario = context.scenario
    settable = rule_of(scenario.stock, scenario.unit, CUSTOM).settable
    extras = [settable[name] for name in _EXTRAS if name in settable]
    names = {name: each.rule.name for name, each in published.items()}
    source = Native(
        "select", options(_, names, scenario.stock.manifest.default_rule), id="copy-from", aria_label=_("Rule to copy")
    )
    name = Native(
        "input",
        type="text",
        id="rule-name",
        maxlength=LONGEST_NAME,
        autocomplete="off",
        placeholder=_("Your rule"),
        aria_label=_("Name of your rule"),
    )
    actions = [
        html.A(_("Use it in the sandbox"), id="use-rule", href=context.link("sandbox"), className="button primary"),
        html.Button(_("Discard"), type="button", id="discard-rule"),
    ]
    own = [
        name,
        html.Div([html.Span(_("Biomass")), html.Span(_("Removal rate"))], className="corner small"),
        html.Div(id="corners"),
        html.Button(_("Add a corner"), type="button", id="add-corner", className="link"),
        [_extra(_, entry) for entry in extras],
        html.P(
            _("It goes over the removal reference. That is allowed, and the test shows what it costs."),
            id="rule-over",
            className="caution",
            hidden=True,
        ),
        html.Div(actions, className="row"),
    ]
    content = [
        html.Div(
            [html.H2(_("Your own rule")), html.Button(_("Copy link"), type="button", id="copy-link", className="link")],
            className="card-head",
        ),
        link_report(context, Message("Link copied."), Message("Copy this link.")),
        html.Div([source, html.Button(_("Copy this rule"), type="button", id="copy-rule")], className="row copying"),
        html.P(_("Copy a published rule, then drag or type its corners."), id="no-rule", className="small"),
        html.P(
            _("A copy has no recruitment trend: it takes the lower step."),
            id="copied-step",
            className="small",
            hidden=True,
        ),
        html.Div(own, id="own-rule", hidden=True),
        Native("template", _corner_row(_), id="corner-row"),
    ]
    return Native(
        "section",
        content,
        className="card",
        id="rule-editor",
        data_editor=json.dumps(_settings(context, published, extras)),
    )


def _corner_row(_: Translator) -> Content:
    boxes = [number_box(f"corner-{part}", "", 0) for part in ("biomass", "rate")]
    remove = Native("button", "×", type="button")
    return Native(
        "div", [boxes, remove, problem_line("corner-biomass"), problem_line("corner-rate")], className="corner"
    )


def _extra(_: Translator, entry: Input) -> Content:
    box = number_box(f"box-{entry.name}", "", entry.minimum, placeholder=_("none"))
    label = Native("label", _.text(entry.label), htmlFor=f"box-{entry.name}")
    return Native("div", [label, box, problem_line(f"box-{entry.name}")], className="control")


def _settings(context: StockContext, published: dict[str, Scenario], extras: list[Input]) -> dict[str, Any]:
    _ = context.translator
    scenario = context.scenario

    def limits(format: Format, maximum: float) -> dict[str, Any]:
        return typing_json(_, format, (0, maximum), optional=False)

    own = {**_as_design(scenario), "name": context.query.given.get("name", "")} if scenario.rule.own else None
    marks = {"number": "{number}"}
    return {
        "own": own,
        "copies": {name: _as_design(each) for name, each in published.items()},
        "extras": {entry.name: typing_json(_, entry.format, (entry.minimum, entry.maximum)) for entry in extras},
        "corner": [limits(extras[0].format, MOST_BIOMASS), limits(ROUND_RATE, 1)],
        "count": [FEWEST_CORNERS, MOST_CORNERS],
        "reference": scenario.stock.manifest.status.removal_reference,
        "colour": BLUE,
        "digest": scenario.stock.digest,
        "words": {
            "unnamed": _("Your rule"),
            "own": _(PROVENANCE_WORDS["user"]),
            "labels": [_("Corner {number}, biomass", **marks), _("Corner {number}, rate", **marks)],
            "remove": _("Remove corner {number}", **marks),
            "handle": _("Corner {number}: drag it, or use the arrow keys", **marks),
            "order": _(out_of_order("{number}", "{biomass}", "{before}")),
        },
    }


def _as_design(scenario: Scenario) -> dict[str, Any]:
    outline = scenario.rule.outline
    assert outline
    extras = {name: json_number(scenario.values[name]) for name in _EXTRAS if name in scenario.rule.settable}
    return {"corners": copied_corners(outline, scenario.values), "stepped": outline.uses_trend, **extras}
