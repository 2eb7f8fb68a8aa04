"""The head of the Rules page: the rule in force, with the others folded away."""

from collections.abc import Mapping, Sequence

import numpy as np
from dash import html

from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import ROLE_WORDS, answer_notes
from pafdash.editing.rule_review import OPENED
from pafdash.messages import ROUND_RATE, Message, Wording
from pafdash.packs.manifest import IN_FORCE
from pafdash.rules.outlines import rate_table
from pafdash.rules.rule import Rule
from pafdash.views.components.layout import card, card_head, folded, link_button, side_by_side, small_print, text_card
from pafdash.views.context import StockContext
from pafdash.views.figures.rule_curves import curve_of, levels_along, share_an_axis, swept
from pafdash.views.markup import Content, Native
from pafdash.views.pages.rules import working

_DIFFERENCE_SAMPLES = 2001


def leading_rules(context: StockContext, rules: Mapping[str, Scenario]) -> list[Scenario]:
    """The default rule, then any other that is in force."""
    usual = rules[context.manifest.default_rule]
    return [usual, *(each for each in rules.values() if each.rule.role == IN_FORCE and each is not usual)]


def headline(usual: Scenario) -> Message:
    rule = usual.rule
    if not usual.stock.manifest.holds_rule_in_force:
        return Message("We do not hold the rule that is in force for this stock.")
    opening = Message("The rule in force") if rule.role else Message("The sandbox’s rule")
    if rule.outline:
        levels, rates = rate_table(rule.outline, usual.values)
        return Message(
            "{rule}, {name}, closes the fishery at {closure} and takes at most {rate}.",
            rule=opening,
            name=rule.name,
            closure=rule.outline.closure.format(float(levels[rates < 1e-9].max(initial=0))),
            rate=ROUND_RATE(float(rates.max())),
        )
    if not rule.looks_ahead:
        return Message("{rule}, {name}, gives this stock’s status.", rule=opening, name=rule.name)
    if usual.stock.is_demo or not np.isfinite(usual.evaluate(rule.answer.value)):
        return Message("{rule} is {name}.", rule=opening, name=rule.name)
    answer = tuple(usual.say(answer_notes(rule)))
    return Message(
        "{rule}, {name}, gives {answer} for {year}.", rule=opening, name=rule.name, answer=answer, year=usual.year + 1
    )


def leading_cards(context: StockContext, leading: Sequence[Scenario]) -> Content:
    """Each rule that leads, beside one picture of them all."""
    first, *rest = leading
    together = [first, *(each for each in rest if share_an_axis(first, each))]
    picture = working.picture(context.translator, "in-force", together)
    gaps = [html.P(context.write(difference(first, each), bold=True), className="hint") for each in together[1:]]
    cards = html.Div([_rule_card(context, each) for each in leading], className="prose")
    return html.Div(
        [cards, card([picture, gaps], "prose rule-picture") if picture else None], className="halves", id="in-force"
    )


def difference(first: Scenario, second: Scenario) -> Wording:
    """How far two rules' answers differ this year, and at most along their shared axis."""
    shown = first.rule.answer.format
    now = abs(first.evaluate(first.rule.answer.value) - second.evaluate(second.rule.answer.value))
    levels = levels_along([first, second], samples=_DIFFERENCE_SAMPLES)
    answers = [swept(each, each.rule.answer.value, levels) for each in (first, second)]
    gaps = np.nan_to_num(np.abs(answers[0] - answers[1]))
    widest = gaps.argmax()
    figures: dict[str, Wording] = {
        "year": first.year + 1,
        "now": shown(now),
        "most": shown(float(gaps[widest])),
        "level": curve_of(first).axis.format(float(levels[widest])),
    }
    both_open = (answers[0] > 0) & (answers[1] > 0)
    if both_open[widest] or not gaps[widest]:
        return Message(
            "Both count as in force. For {year}, they differ by {now}. They differ most, by {most}, near {level}.",
            **figures,
        )
    return Message(
        "Both count as in force. For {year}, they differ by {now}. They differ most, by {most}, near {level}, where "
        "only “{name}” closes the fishery. Where both are open, they differ by {most_open} at most.",
        name=(second if answers[0][widest] else first).rule.name,
        most_open=shown(float(gaps[both_open].max(initial=0))),
        **figures,
    )


def other_rules(context: StockContext, others: Sequence[Scenario]) -> Content:
    if not others:
        return None
    _ = context.translator
    listed = [
        html.Li(
            [
                html.P([html.Strong(_.text(each.rule.name)), " ", _role_badge(context, each.rule)]),
                small_print(_about(context, each)),
                side_by_side(_actions(context, each.rule)),
            ]
        )
        for each in others
    ]
    title = html.H2(_("Other rules ({count})", count=len(others)))
    return folded(title, html.Ul(listed, className="other-rules"), className="card fold", id="other-rules")


def _rule_card(context: StockContext, scenario: Scenario) -> Content:
    _ = context.translator
    rule = scenario.rule
    is_todays = context.manifest.holds_rule_in_force and not scenario.stands_in
    content = [
        card_head(_.text(rule.name), _role_badge(context, rule)),
        working.answer_line(_, scenario) if is_todays else None,
        small_print(_about(context, scenario)),
        working.published_table(_, scenario),
    ]
    if rule.file:
        formulas = [working.formula_list(rule.file), side_by_side(working.download_button(_, rule.file))]
        content.append(folded(_("Its formulas"), html.Div(formulas, className="prose")))
    return text_card([content, side_by_side(_actions(context, rule))], id=f"leading-{rule.id}")


def _about(context: StockContext, scenario: Scenario) -> str:
    rule = scenario.rule
    sentences = [*([rule.outline.description] if rule.outline else []), rule.standing]
    return " ".join(map(working.writer_for(context.translator, scenario).translator.text, sentences))


def _role_badge(context: StockContext, rule: Rule) -> Content:
    if rule.role is None:
        return None
    return Native("span", context.translator(ROLE_WORDS[rule.role]), className="rule-role", data_role=rule.role)


def _actions(context: StockContext, rule: Rule) -> Content:
    _ = context.translator
    chosen = {"rule": rule.id}
    ceilings = rule.ceilings and not context.rule.ceilings
    return [
        link_button(_("Open in the sandbox"), context.link("sandbox", chosen)),
        link_button(_("Edit the formulas"), context.link("rules", {OPENED: rule.id})) if rule.file else None,
        link_button(_("See its ceilings"), context.link("rules", chosen)) if ceilings else None,
    ]
