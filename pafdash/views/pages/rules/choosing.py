"""Which published rules are highlighted and tested."""

from collections.abc import Mapping
from dataclasses import replace

from dash import html

from pafdash.advice.catalogue import rule_of
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario
from pafdash.rules.inputs import NO_VALUE, read_choice
from pafdash.views.components.fields import checkbox
from pafdash.views.components.layout import button, card, card_head, folded, side_by_side
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.style import rule_colour

_REFERENCE_LINE = "reference-line"


def published_rules(context: StockContext) -> dict[str, Scenario]:
    plain = context.scenario.unmoved()
    return {name: replace(plain, rule=rule_of(plain.stock, plain.unit, name)) for name in plain.stock.manifest.rules}


def read_chosen(context: StockContext) -> StockContext:
    choices = (*context.manifest.rules, NO_VALUE)
    return context.reading(
        PageSetting.COMPARE, lambda name, text: {read_choice(name, each, choices) for each in text.split(",")}
    )


def chosen_rules(context: StockContext) -> list[str]:
    chosen = context.setting(
        PageSetting.COMPARE, {context.manifest.default_rule if context.rule.own else context.rule.id, _REFERENCE_LINE}
    )
    return [name for name in context.manifest.rules if name in chosen]


def chooser_card(context: StockContext, published: Mapping[str, Scenario], chosen: list[str]) -> Content:
    _ = context.translator
    boxes = [
        Native(
            "div",
            checkbox(
                _, scenario.rule.name, name in chosen, value=name, data_compare=True, data_colour=rule_colour(place)
            ),
            style={"--colour": rule_colour(place)},
        )
        for place, (name, scenario) in enumerate(published.items())
    ]
    shapes = [
        html.Div([html.Dt(_.text(each.rule.name)), html.Dd(_.text(each.rule.outline.description))])
        for each in published.values()
        if each.rule.outline
    ]
    buttons = [
        button(words, className="link", data_tick=ticks) for words, ticks in ((_("All"), "all"), (_("None"), "none"))
    ]
    content = [
        card_head(_("Published rules") if context.stock.at_best == "published" else _("Rules"), side_by_side(buttons)),
        html.Div(boxes, className="rule-list"),
        folded(_("How they differ"), html.Dl(shapes), className="small"),
    ]
    return card(content, "rules-chooser")
