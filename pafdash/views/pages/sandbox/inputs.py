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
from pafdash.views.components.writer import LiveWriter
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.sandbox.share import share_block
from pafdash.views.visit import StockVisit


def inputs_card(visit: StockVisit, write: LiveWriter, links: Sequence[Link], offline: bool = False) -> Content:
    """`offline` leaves out whatever needs another page."""
    _ = visit.translator
    scenario = visit.scenario
    rule = visit.scenario.rule
    stock = visit.scenario.stock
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
        main_controls(visit, write, links),
        _presets(visit),
        None if offline else _rule_chooser(visit),
        [_group(visit, write, group_id, group, links, offline) for group_id, group in rule.presentation.groups.items()],
        share_block(write, rule.quota) if rule.quota else None,
    ]
    return html.Section(content, className="card inputs")


def main_controls(visit: StockVisit, write: LiveWriter, links: Sequence[Link] = ()) -> Content:
    """Where several indicators set the zone, each shows its own as a light."""
    rule = visit.scenario.rule
    lights = {name: live_light(write, zone) for name, zone in rule.zones.items() if len(rule.zones) > 1}
    return [_control(visit, write, entry, links, lights.get(entry.name)) for entry in rule.section(MAIN)]


def _presets(visit: StockVisit) -> Content:
    buttons = [
        Native("button", visit.translator.text(preset.label), type="button", data_preset=json.dumps(preset.values))
        for preset in visit.scenario.rule.presentation.presets
    ]
    return html.Div(buttons, className="presets") if buttons else None


def _rule_chooser(visit: StockVisit) -> Content:
    scenario = visit.scenario
    stock = visit.scenario.stock
    names = {name: rule_of(stock, scenario.unit, name).name for name in stock.manifest.rules} | {
        scenario.rule.id: scenario.rule.name
    }
    if len(names) < 2:
        return None
    menu = select(
        visit.translator, "rule", Message("Rule"), names, scenario.rule.id, stock.manifest.default_rule, reload=True
    )
    return html.Div(menu, className="inline-fields rule-chooser")


def option_inputs(visit: StockVisit, write: LiveWriter) -> Content:
    return _columns(visit, write, OPTIONS)


def areas_editor(visit: StockVisit, write: LiveWriter) -> Content:
    _ = visit.translator
    about = _("Type over any share, and the other areas split the rest as they did that year. The TAC does not change.")
    return [html.H2(_("Shares by fishing area")), html.P(about), _columns(visit, write, AREAS)]


def _columns(visit: StockVisit, write: LiveWriter, section: str) -> Content:
    controls = [control(write, entry, visit.scenario.year) for entry in visit.scenario.rule.section(section)]
    return html.Div(controls, className="columns")


def weights_editor(visit: StockVisit, write: LiveWriter) -> Content:
    _ = visit.translator
    rule = visit.scenario.rule
    year = visit.scenario.year
    columns = []
    for group in rule.presentation.groups.values():
        members = [
            control(write, rule.settable[weight], year, after=_flip(visit, write, name))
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


def settings_editor(visit: StockVisit, write: LiveWriter) -> Content:
    _ = visit.translator
    return [
        html.H2(_("Settings")),
        html.P(_("Empty a box to turn that setting off.")),
        _columns(visit, write, SETTINGS),
    ]


def _flip(visit: StockVisit, write: LiveWriter, name: str) -> Content:
    flip = visit.scenario.rule.settable.get(f"{FLIP}.{name}")
    return flip and control(write, flip, visit.scenario.year)


def _control(
    visit: StockVisit, write: LiveWriter, entry: Input, links: Sequence[Link], before: Content = None
) -> Content:
    link = next((link for link in visit.scenario.rule.presentation.links if link.follower == entry.name), None)
    follows = link and checkbox(visit.translator, link.label, link in links, data_follower=entry.name)
    return control(write, entry, visit.scenario.year, before, follows)


def _group(
    visit: StockVisit, write: LiveWriter, group_id: str, group: InputGroup, links: Sequence[Link], offline: bool
) -> Content:
    _ = visit.translator
    rule = visit.scenario.rule
    lit = visit.scenario.stock.manifest.lights.groups.get(group_id)
    colours = {name: _colour(visit, name) for name in (lit.indicators if lit else ()) if name in rule.settable}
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
                if visit.scenario.lights.colour_by == "percentile"
                else None,
            ],
            className="own-light",
        )
        for name, colour in colours.items()
        if name not in group.inputs
    ]
    controls = [
        _control(
            visit, write, rule.settable[name], links, live_light(write, colours[name]) if name in colours else None
        )
        for name in group.inputs
    ]
    if group_id == RULE and rule.outline and not offline:
        carried = " ".join(OWN_RULE_PARAMETERS) if rule.own else None
        link = html.A(
            _("Compare and edit rules"),
            href=visit.link("rules", {"rule": rule.id}),
            className="button",
            **attrs(data_carries=carried),
        )
        elsewhere = [html.P(_.text(rule.outline.description), className="small"), html.P(link, className="own-light")]
    return html.Details([html.Summary(summary), elsewhere, controls], className="group", id=f"group-{group_id}")


def _colour(visit: StockVisit, name: str) -> Expr:
    scenario = visit.scenario
    record = scenario.unit.series[name].during(scenario.stock.manifest.lights.record)
    flip = scenario.rule.settable.get(f"{FLIP}.{name}")
    flipped = flip.value if flip else float(name in scenario.lights.flipped)
    return indicator_colour(record, scenario.lights, scenario.rule.settable[name].value, flipped)
