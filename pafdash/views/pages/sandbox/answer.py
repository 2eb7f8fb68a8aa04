"""The sandbox's result: the answer, the rule's curve and the steps."""

import math

from dash import html

from pafdash.advice.catalogue import advice_years
from pafdash.advice.demo_values import demo_values
from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario, status_of
from pafdash.advice.wording import answer_notes, role_flag, role_notice, step_figure
from pafdash.messages import TONNES, Message, Wording
from pafdash.packs.manifest import IN_FORCE, OWN_TABLE
from pafdash.policy.expression import ALWAYS, known, rounded
from pafdash.rules.inputs import Note
from pafdash.rules.rule import Rule, Step
from pafdash.views.components.badges import live_provenance_badge, live_zone_badge
from pafdash.views.components.chrome import data_age
from pafdash.views.components.figure import figure, source_line
from pafdash.views.components.layout import button, card, card_head, side_by_side, small_print
from pafdash.views.components.sharing import link_report
from pafdash.views.components.stack import stack_figure
from pafdash.views.context import StockContext
from pafdash.views.figures.curve import curve_chart
from pafdash.views.markup import Content, Native
from pafdash.views.writer import LiveWriter


def answer_bar(
    context: StockContext, write: LiveWriter, shares: bool = True, more: Content = None, heading: str = "h1"
) -> Content:
    _ = context.translator
    rule = context.rule
    year = context.year

    named = [
        html.Span(
            write(rule.presentation.caption) if rule.presentation.caption else write.notes(captions(rule, year)),
            className="answer-caption",
        ),
        html.Span(write.notes(answer_notes(rule)), className="answer-figure", id="answer"),
    ]
    if rule.presentation.scale:
        named.append(html.Span(["\u00a0", write(rule.presentation.scale)], className="answer-scale"))
    flag = role_flag(rule)
    over = [
        html.Span(_(flag), className="flag role") if flag else None,
        [write.notes([note], className="flag mild" if note.is_mild else "flag") for note in rule.presentation.flags],
    ]
    if context.stock.is_demo or context.scenario.unmoved().provenance == "simulated":
        named[0].children = [named[0].children, " ", live_provenance_badge(write, context.scenario.provenance_code)]
    long_change, short_change = _changes(context)
    real = _real_tac(context)
    brief = [*rule.presentation.brief, *short_change, *([Note(real, ~rule.moved)] if real else [])]
    main = [
        Native(heading, named, className="answer-head"),
        html.Div([live_zone_badge(write, rule.zone), over], className="answer-zone", id="zone"),
        html.P(write.notes(brief), className="answer-brief narrow"),
    ]
    still_demo = html.Span(write.notes(demo_values(rule, year).in_one_sentence()), id="still-demo")
    words = [
        html.P([write.notes([*rule.presentation.sentence, *long_change], bold=True), still_demo], id="sentence"),
        small_print([write(role_notice(context.scenario) or ""), " ", write(basis_line(context))]),
    ]
    actions = [
        button(_("Reset"), id="reset"),
        more,
        button(_("Copy link"), id="copy-link", className="primary") if shares else None,
    ]
    copied = shares and link_report(
        context,
        Message("Link copied. It holds your scenario, but not your share.") if rule.quota else Message("Link copied."),
        Message("Copy this link. It holds your scenario, but not your share.")
        if rule.quota
        else Message("Copy this link."),
    )
    rest = [html.Div(words, className="answer-words"), side_by_side(actions), copied or None]
    return [
        html.Div(
            [html.Div(main, className="answer-main"), html.Div(rest, className="answer-more")], className="answer"
        ),
        html.P(id="announcement", className="unseen", role="status"),
    ]


def basis_line(context: StockContext) -> Wording:
    """The real TAC, if there is one, and how old the data are."""
    real = _real_tac(context)
    return Message("{first} {second}", first=real, second=_vintage(context)) if real else _vintage(context)


def captions(rule: Rule, year: int) -> list[Note]:
    """Advice is for the next fishery. Any other answer describes the year itself."""
    name = rule.answer_name
    if not rule.looks_ahead:
        return [
            Note(Message("{answer} in your scenario", answer=name), rule.moved),
            Note(Message("{name}, {year}", name=name, year=year), ~rule.moved),
        ]
    return [
        Note(Message("{answer} for {year} in your scenario", answer=name, year=year + 1), rule.moved),
        Note(Message("{answer} for {year} by the rule", answer=name, year=year + 1), ~rule.moved),
    ]


def curve_card(context: StockContext, write: LiveWriter) -> Content:
    scenario = context.scenario
    if context.rule.presentation.stack:
        return card(stack_figure(write, scenario), "curve")
    if context.rule.presentation.curve is None:
        return None
    chart = curve_chart(context.translator, scenario, context.following)
    badge = live_provenance_badge(write, scenario.provenance_code)
    return card(figure(write, chart, badge=badge, drawn_by="sketch first"), "curve")


def steps_card(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    rule = context.rule
    single = known(rule.answer.value)
    titles = [
        Note(Message("How we got {answer}", answer=rule.answer), single),
        Note(Message("What we can work out"), ~single),
    ]
    badge = (
        None
        if rule.presentation.curve or rule.presentation.stack
        else live_provenance_badge(write, context.scenario.provenance_code)
    )
    about = [
        html.Summary(
            _("How it is worked out")
            if rule.own or rule.file or OWN_TABLE in context.manifest.sources
            else _("How we read the paper")
        ),
        html.Ul([html.Li(write(reading)) for reading in rule.readings]),
        html.Pre(
            "\n".join(f"{name} = {entry.formula}" for name, entry in rule.file.steps.items()), className="formulas"
        )
        if rule.file
        else None,
        html.P(_("Steps are rounded for display, so they can miss the total by a little.")),
        source_line(write, [rule.source]),
    ]
    content = [
        card_head(write.notes(titles), badge),
        html.Table(html.Tbody([_step_row(write, step) for step in rule.steps]), id="steps"),
        html.P(write.notes(rule.presentation.hints), className="hint", id="hints") if rule.presentation.hints else None,
        html.Div(
            [write.notes(rule.warnings, "p"), write.notes(rule.off_record, "p")], className="warnings", id="warnings"
        ),
        write.notes(rule.presentation.ranges, "p", className="small"),
        None if context.stock.is_demo or context.page.rule else small_print(write(rule.standing)),
        html.Details(about, className="small"),
    ]
    return card(content, "steps")


def _step_row(write: LiveWriter, step: Step) -> Content:
    aside = [" ", html.Span(["(", write(step.aside), ")"], className="small")] if step.aside else None
    cells = [html.Th([write(step.label), aside], scope="row"), html.Td(write(step_figure(step)))]
    return html.Tr(cells, className=step.operation, **write.when(step.when))


def _changes(context: StockContext) -> tuple[list[Note], list[Note]]:
    """The change from the answer at the survey: as a sentence, and in brief for a phone."""
    rule = context.rule
    year = context.year
    if context.scenario.stands_in or context.page.rule:
        return [], []
    standard = _standard(context)
    before = standard.evaluate(standard.rule.answer.value)
    shown = rule.answer.format
    if math.isnan(before):
        return _span_at_survey(context)
    # The difference of the figures as shown, so that it checks by hand.
    decimals = shown.decimals + 2 * shown.percent
    change = rounded(rule.answer.value, decimals) - round(before, decimals)
    is_another = standard.rule is not rule
    less, more, same = (
        (ALWAYS if is_another else rule.moved) & test for test in (change < 0, change > 0, change.equals(0))
    )
    gap = shown(abs(change))
    then = shown(before)
    if not rule.looks_ahead:
        sentence = Message("{name}, {year}: {value}.", name=rule.answer_name, year=year, value=then)
        return [Note(sentence, less | more)], [Note(sentence, less | more)]
    figures: dict[str, Wording] = {"gap": gap, "then": then, "year": year}
    if is_another:
        figures["name"] = standard.rule.name
        against = [
            Note(
                Message("That is {gap} less than the {then} that “{name}” gives at the {year} survey.", **figures), less
            ),
            Note(
                Message("That is {gap} more than the {then} that “{name}” gives at the {year} survey.", **figures), more
            ),
            Note(Message("That is what “{name}” gives at the {year} survey.", **figures), same),
        ]
        return against, against
    sentences = [
        Note(Message("That is {gap} less than the rule’s {then} at the {year} survey.", **figures), less),
        Note(Message("That is {gap} more than the rule’s {then} at the {year} survey.", **figures), more),
        Note(Message("That is the same as the rule at the {year} survey.", year=year), same),
    ]
    in_brief = [
        Note(Message("{gap} less than the rule at the {year} survey", gap=gap, year=year), less),
        Note(Message("{gap} more than the rule at the {year} survey", gap=gap, year=year), more),
        Note(Message("The same as the rule at the {year} survey", year=year), same),
    ]
    return sentences, in_brief


def _standard(context: StockContext) -> Scenario:
    """The survey as recorded, under the rule to compare with: the stock's leading one, for a rival that sets a TAC."""
    own = context.scenario.unmoved()
    rule = context.rule
    is_rival = rule.quota and rule.role != IN_FORCE and rule.id != context.manifest.default_rule
    if not is_rival or context.year not in advice_years(context.stock, context.unit):
        return own
    leading = latest_scenario(context.stock, context.unit, context.year)
    matters = rule.own or leading.rule.role == IN_FORCE
    gives_a_tac = leading.rule.quota and math.isfinite(leading.evaluate(leading.rule.answer.value))
    return leading if matters and gives_a_tac else own


def _span_at_survey(context: StockContext) -> tuple[list[Note], list[Note]]:
    """Where the survey gives no single figure, there is no difference to state, so its span is given instead."""
    observed = context.scenario.unmoved()
    rule = context.rule
    then = context.translator.evaluating(observed.evaluate).text(tuple(observed.say(answer_notes(rule))))
    words = Message("The rule at the {year} survey: {answer}.", year=observed.year, answer=then)
    return [Note(words, rule.moved)], [Note(words, rule.moved)]


def _real_tac(context: StockContext) -> Wording | None:
    scenario = context.scenario
    tacs = context.unit.series.get(context.manifest.status.tac or "")
    if not context.rule.quota or not tacs or math.isnan(tacs.at(scenario.year + 1)) or tacs.provenance == "simulated":
        return None
    return Message("The real TAC for {year} was {tac}.", year=scenario.year + 1, tac=TONNES(tacs.at(scenario.year + 1)))


def _vintage(context: StockContext) -> Wording:
    scenario = context.scenario
    if context.stock.is_demo or context.page.rule:
        return context.rule.standing
    latest = status_of(context.stock, context.unit).year
    if latest <= scenario.year:
        return data_age(context, scenario.year, surveyed=context.rule.looks_ahead)
    return Message("{age} This is a worked example.", age=data_age(context, scenario.year))
