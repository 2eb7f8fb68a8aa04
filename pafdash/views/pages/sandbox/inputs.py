"""The sandbox's controls: the main sliders, each group of indicators, the weights and the settings."""

import json
from collections.abc import Sequence

from dash import html

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.lights import indicator_colour
from pafdash.advice.wording import RANK_IS_NOT_ZONE
from pafdash.messages import Message
from pafdash.policy.expression import Expr, maximum
from pafdash.rules.inputs import AREAS, FLIP, MAIN, OPTIONS, RULE, SETTINGS, Input
from pafdash.rules.presentation import InputGroup, Link
from pafdash.simulation.compliance import OWN_RULE_PARAMETERS
from pafdash.views.components.badges import live_light
from pafdash.views.components.control import control
from pafdash.views.components.fields import checkbox, select
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.sandbox.share import share_block
from pafdash.views.writer import LiveWriter


def inputs_card(context: StockContext, write: LiveWriter, links: Sequence[Link], offline: bool = False) -> Content:
    """`offline` leaves out whatever needs another page."""
    _ = context.translator
    scenario = context.scenario
    rule = context.scenario.rule
    stock = context.scenario.stock
    years = {year: year for year in sorted({*advice_years(stock, scenario.unit), scenario.year}, reverse=True)}
    year = select(
        _,
        "year",
        Message("Survey") if rule.looks_ahead else Message("Year"),
        years,
        scenario.year,
        stock.manifest.default_year,
        reload=True,
    )
    content = [
        html.Div(
            [html.H2(_("What if…")), None if scenario.stands_in or offline else year],
            className="card-head inline-fields",
        ),
        main_controls(context, write, links),
        _presets(context),
        None if offline else _rule_chooser(context),
        [
            _group(context, write, group_id, group, links, offline)
            for group_id, group in rule.presentation.groups.items()
        ],
        share_block(write, rule.quota) if rule.quota else None,
    ]
    return html.Section(content, className="card inputs")


def main_controls(context: StockContext, write: LiveWriter, links: Sequence[Link] = ()) -> Content:
    """Where several indicators set the zone, each shows its own as a light."""
    rule = context.scenario.rule
    lights = {name: live_light(write, zone) for name, zone in rule.zones.items() if len(rule.zones) > 1}
    return [_control(context, write, entry, links, lights.get(entry.name)) for entry in rule.section(MAIN)]


def _presets(context: StockContext) -> Content:
    buttons = [
        Native("button", context.translator.text(preset.label), type="button", data_preset=json.dumps(preset.values))
        for preset in context.scenario.rule.presentation.presets
    ]
    return html.Div(buttons, className="presets") if buttons else None


def _rule_chooser(context: StockContext) -> Content:
    scenario = context.scenario
    stock = context.scenario.stock
    names = {name: rule_of(stock, scenario.unit, name).name for name in stock.manifest.rules} | {
        scenario.rule.id: scenario.rule.name
    }
    if len(names) < 2:
        return None
    menu = select(
        context.translator, "rule", Message("Rule"), names, scenario.rule.id, stock.manifest.default_rule, reload=True
    )
    return html.Div(menu, className="inline-fields rule-chooser")


def option_inputs(context: StockContext, write: LiveWriter) -> Content:
    return _columns(context, write, OPTIONS)


def areas_editor(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    about = _("Type over any share, and the other areas split the rest as they did that year. The TAC does not change.")
    return [html.H2(_("Shares by fishing area")), html.P(about), _columns(context, write, AREAS)]


def _columns(context: StockContext, write: LiveWriter, section: str) -> Content:
    controls = [control(write, entry, context.scenario.year) for entry in context.scenario.rule.section(section)]
    return html.Div(controls, className="columns")


def weights_editor(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    rule = context.scenario.rule
    year = context.scenario.year
    columns = []
    for group in rule.presentation.groups.values():
        members = [
            control(write, rule.settable[weight], year, after=_flip(context, write, name))
            for name, weight in group.weights.items()
        ]
        own = control(write, rule.settable[group.weight], year) if group.weight else None
        columns.append(
            html.Div(
                [html.H3(_(group.label)), own, html.Details([html.Summary(_("Weights of its indicators")), members])]
            )
        )
    about = _(
        "The paper calls the weights its worst problem: they are a matter of judgement. Change any of them, or set "
        "one to zero to drop it."
    )
    return [html.H2(_("Weights")), html.P(about), html.Div(columns, className="columns")]


def settings_editor(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    return [
        html.H2(_("Settings")),
        html.P(_("Empty a box to turn that setting off.")),
        _columns(context, write, SETTINGS),
    ]


def _flip(context: StockContext, write: LiveWriter, name: str) -> Content:
    flip = context.scenario.rule.settable.get(f"{FLIP}.{name}")
    return flip and control(write, flip, context.scenario.year)


def _control(
    context: StockContext, write: LiveWriter, entry: Input, links: Sequence[Link], before: Content = None
) -> Content:
    link = next((link for link in context.scenario.rule.presentation.links if link.follower == entry.name), None)
    follows = link and checkbox(context.translator, link.label, link in links, data_follower=entry.name)
    return control(write, entry, context.scenario.year, before, follows)


def _group(
    context: StockContext, write: LiveWriter, group_id: str, group: InputGroup, links: Sequence[Link], offline: bool
) -> Content:
    _ = context.translator
    rule = context.scenario.rule
    lit = context.scenario.stock.manifest.lights.groups.get(group_id)
    colours = {name: _colour(context, name) for name in (lit.indicators if lit else ()) if name in rule.settable}
    moved = maximum(*(rule.settable[name].moved for name in group.inputs)) if group.inputs else None
    summary = [
        html.Span(
            [
                _(group.label),
                " ",
                html.Span(_("moved"), className="moved", **write.when(moved)) if moved is not None else None,
            ]
        ),
        html.Span([live_light(write, colour, spoken=False) for colour in colours.values()], className="strip"),
    ]
    # The stock's own light is shown with its group, though its slider is above.
    elsewhere = [
        html.Div(
            [
                html.Span([live_light(write, colour), _(rule.settable[name].label)], className="control-name"),
                html.P(_(RANK_IS_NOT_ZONE), className="small")
                if context.scenario.lights.colour_by == "percentile"
                else None,
            ],
            className="own-light",
        )
        for name, colour in colours.items()
        if name not in group.inputs
    ]
    controls = [
        _control(
            context, write, rule.settable[name], links, live_light(write, colours[name]) if name in colours else None
        )
        for name in group.inputs
    ]
    if group_id == RULE and rule.outline and not offline:
        carried = " ".join(OWN_RULE_PARAMETERS) if rule.own else None
        link = html.A(
            _("Compare and edit rules"),
            href=context.link("rules", {"rule": rule.id}),
            className="button",
            **attrs(data_carries=carried),
        )
        elsewhere = [html.P(_.text(rule.outline.description), className="small"), html.P(link, className="own-light")]
    return html.Details([html.Summary(summary), elsewhere, controls], className="group", id=f"group-{group_id}")


def _colour(context: StockContext, name: str) -> Expr:
    scenario = context.scenario
    record = scenario.unit.series[name].during(scenario.stock.manifest.lights.record)
    flip = scenario.rule.settable.get(f"{FLIP}.{name}")
    flipped = flip.value if flip else float(name in scenario.lights.flipped)
    return indicator_colour(record, scenario.lights, scenario.rule.settable[name].value, flipped)
