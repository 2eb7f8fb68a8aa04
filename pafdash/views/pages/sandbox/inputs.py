"""The sandbox's controls: the main sliders, each group of indicators, the weights and the settings."""

import json

from dash import html

from pafdash.advice.catalogue import advice_years, rule_of
from pafdash.advice.lights import indicator_colour
from pafdash.advice.wording import RANK_IS_NOT_ZONE, ROLE_WORDS
from pafdash.messages import Message, Wording
from pafdash.packs.manifest import IN_FORCE
from pafdash.policy.expression import Expr, maximum
from pafdash.rules.inputs import AREA_RATES, AREAS, FLIP, MAIN, OPTIONS, RULE, SETTINGS, Input
from pafdash.rules.presentation import InputGroup
from pafdash.rules.rule import Rule
from pafdash.views.components.badges import live_light
from pafdash.views.components.control import control
from pafdash.views.components.fields import checkbox, select
from pafdash.views.components.layout import button, card, folded, link_button, small_print
from pafdash.views.context import StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox.share import share_block
from pafdash.views.writer import LiveWriter


def inputs_card(context: StockContext, write: LiveWriter, offline: bool = False) -> Content:
    """`offline` leaves out whatever needs another page."""
    _ = context.translator
    scenario = context.scenario
    rule = context.rule
    years = {year: year for year in sorted({*advice_years(context.stock, context.unit), scenario.year}, reverse=True)}
    year = select(
        _,
        "year",
        Message("Survey") if rule.looks_ahead else Message("Year"),
        years,
        scenario.year,
        context.manifest.default_year,
        reload=True,
    )
    content = [
        html.Div(
            [html.H2(_("What if…")), None if scenario.stands_in or offline else year],
            className="card-head inline-fields",
        ),
        main_controls(context, write),
        _presets(context),
        None if offline else _rule_chooser(context),
        [_group(context, write, group_id, group, offline) for group_id, group in rule.presentation.groups.items()],
        share_block(write, rule.quota) if rule.quota else None,
    ]
    return card(content, "inputs")


def main_controls(context: StockContext, write: LiveWriter) -> Content:
    """Where several indicators set the zone, each shows its own as a light."""
    rule = context.rule
    lights = {name: live_light(write, zone) for name, zone in rule.zones.items() if len(rule.zones) > 1}
    return [_control(context, write, entry, lights.get(entry.name)) for entry in rule.section(MAIN)]


def _presets(context: StockContext) -> Content:
    buttons = [
        button(context.translator.text(preset.label), data_preset=json.dumps(preset.values))
        for preset in context.rule.presentation.presets
    ]
    return html.Div(buttons, className="presets") if buttons else None


def _rule_chooser(context: StockContext) -> Content:
    stock = context.stock
    rules = [rule_of(stock, context.unit, rule_id) for rule_id in stock.manifest.rules]
    in_force_first = sorted(rules, key=lambda rule: rule.role != IN_FORCE)
    names = {rule.id: _with_role(rule) for rule in (*in_force_first, context.rule)}
    if len(names) < 2:
        return None
    menu = select(
        context.translator, "rule", Message("Rule"), names, context.rule.id, stock.manifest.default_rule, reload=True
    )
    return html.Div(menu, className="inline-fields rule-chooser")


def _with_role(rule: Rule) -> Wording:
    return Message("{value} ({term})", value=rule.name, term=ROLE_WORDS[rule.role]) if rule.role else rule.name


def option_inputs(context: StockContext, write: LiveWriter) -> Content:
    return _columns(context, write, OPTIONS)


def areas_editor(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    about = _("Type over any share, and the other areas split the rest as they did that year. The TAC does not change.")
    lower = _("An area may choose a lower rate than the rule’s. The TAC falls, and no other area gains.")
    shares = [html.H2(_("Shares by fishing area")), html.P(about), _columns(context, write, AREAS)]
    return [shares, html.H2(_("An area’s own rate")), html.P(lower), _columns(context, write, AREA_RATES)]


def _columns(context: StockContext, write: LiveWriter, section: str) -> Content:
    controls = [control(write, entry, context.year) for entry in context.rule.section(section)]
    return html.Div(controls, className="columns") if controls else None


def weights_editor(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    rule = context.rule
    year = context.year
    columns = []
    for group in rule.presentation.groups.values():
        members = [
            control(write, rule.settable[weight], year, after=_flip(context, write, name))
            for name, weight in group.weights.items()
        ]
        own = control(write, rule.settable[group.weight], year) if group.weight else None
        columns.append(html.Div([html.H3(_(group.label)), own, folded(_("Weights of its indicators"), members)]))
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
    flip = context.rule.settable.get(f"{FLIP}.{name}")
    return flip and control(write, flip, context.year)


def _control(context: StockContext, write: LiveWriter, entry: Input, before: Content = None) -> Content:
    link = next((link for link in context.rule.presentation.links if link.follower == entry.name), None)
    follows = link and checkbox(context.translator, link.label, link in context.following, data_follower=entry.name)
    return control(write, entry, context.year, before, follows, beside_demo=context.scenario.simulated)


def _group(context: StockContext, write: LiveWriter, group_id: str, group: InputGroup, offline: bool) -> Content:
    _ = context.translator
    rule = context.rule
    lit = context.manifest.lights.groups.get(group_id)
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
                small_print(_(RANK_IS_NOT_ZONE)) if context.scenario.lights.colour_by == "percentile" else None,
            ],
            className="own-light",
        )
        for name, colour in colours.items()
        if name not in group.inputs
    ]
    controls = [
        _control(context, write, rule.settable[name], live_light(write, colours[name]) if name in colours else None)
        for name in group.inputs
    ]
    if group_id == RULE and rule.outline and not offline:
        link = link_button(_("Compare and edit rules"), context.link("rules", {"rule": rule.id}))
        elsewhere = [small_print(_.text(rule.outline.description)), html.P(link, className="own-light")]
    return folded(summary, elsewhere, controls, className="group", id=f"group-{group_id}")


def _colour(context: StockContext, name: str) -> Expr:
    scenario = context.scenario
    record = context.unit.series[name].during(context.manifest.lights.record)
    flip = context.rule.settable.get(f"{FLIP}.{name}")
    flipped = flip.value if flip else float(name in scenario.lights.flipped)
    return indicator_colour(record, scenario.lights, context.rule.settable[name].value, flipped)
