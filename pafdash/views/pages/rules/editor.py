"""The editor for a user's own rule. `assets/rules.js` fills it, and keeps the rule in the address."""

import json
from collections.abc import Mapping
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
from pafdash.views.components.layout import button, card_head, caution, link_button, side_by_side, small_print
from pafdash.views.components.sharing import link_report
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.style import BLUE

_EXTRAS = ("closure", *LIMITS)


def editor_card(context: StockContext, rules: Mapping[str, Scenario]) -> Content:
    _ = context.translator
    published = {name: each for name, each in rules.items() if each.rule.outline}  # formulas have no corners to copy
    settable = rule_of(context.stock, context.unit, CUSTOM).settable
    extras = [settable[name] for name in _EXTRAS if name in settable]
    names = {name: each.rule.name for name, each in published.items()}
    source = Native(
        "select", options(_, names, context.manifest.coded_rule_id), id="copy-from", aria_label=_("Rule to copy")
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
        link_button(_("Use it in the sandbox"), context.link("sandbox"), "primary", id="use-rule"),
        button(_("Discard"), id="discard-rule"),
    ]
    own = [
        name,
        html.Div([html.Span(_("Biomass")), html.Span(_("Removal rate"))], className="corner small"),
        html.Div(id="corners"),
        button(_("Add a corner"), id="add-corner", className="link"),
        [_extra(_, entry) for entry in extras],
        caution(
            _("It goes over the removal reference. That is allowed, and the test shows what it costs."),
            id="rule-over",
            hidden=True,
        ),
        side_by_side(actions),
    ]
    content = [
        card_head(_("Your own rule"), button(_("Copy link"), id="copy-link", className="link")),
        link_report(context, Message("Link copied."), Message("Copy this link.")),
        html.Div([source, button(_("Copy this rule"), id="copy-rule")], className="row copying"),
        small_print(_("Copy a published rule, then drag or type its corners."), id="no-rule"),
        small_print(_("A copy has no recruitment trend: it takes the lower step."), id="copied-step", hidden=True),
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
    remove = button("×")
    return Native(
        "div", [boxes, remove, problem_line("corner-biomass"), problem_line("corner-rate")], className="corner"
    )


def _extra(_: Translator, entry: Input) -> Content:
    box = number_box(f"box-{entry.name}", "", entry.minimum, placeholder=_("none"))
    label = Native("label", _.text(entry.label), htmlFor=f"box-{entry.name}")
    return Native("div", [label, box, problem_line(f"box-{entry.name}")], className="control")


def _settings(context: StockContext, published: dict[str, Scenario], extras: list[Input]) -> dict[str, Any]:
    _ = context.translator

    def limits(format: Format, maximum: float) -> dict[str, Any]:
        return typing_json(_, format, (0, maximum), optional=False)

    own = None
    if context.rule.own and context.rule.outline:
        own = {**_as_design(context.scenario), "name": context.query.given.get("name", "")}
    marks = {"number": "{number}"}
    return {
        "own": own,
        "copies": {name: _as_design(each) for name, each in published.items()},
        "extras": {entry.name: typing_json(_, entry.format, (entry.minimum, entry.maximum)) for entry in extras},
        "corner": [limits(extras[0].format, MOST_BIOMASS), limits(ROUND_RATE, 1)],
        "count": [FEWEST_CORNERS, MOST_CORNERS],
        "reference": context.manifest.status.removal_reference,
        "colour": BLUE,
        "digest": context.stock.digest,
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
