"""The outlook: where a plan takes the stock, and how likely. Its plans run in the browser, on the server's draws."""

import json
from typing import Any

from dash import html

from pafdash.advice.wording import both_years, role_notice
from pafdash.meeting.plans import outlook_query
from pafdash.meeting.results import shown_query
from pafdash.messages import InputError, Message
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import constant
from pafdash.rules.custom import DESIGN_PARAMETERS
from pafdash.rules.inputs import OBSERVED
from pafdash.rules.inputs import RULE as RULE
from pafdash.simulation.asking import AskedOutlook
from pafdash.simulation.asking import outlook_in as outlook_in
from pafdash.simulation.browser import describe_outlook
from pafdash.simulation.comparing import can_answer, if_survival_returns, standard_plans
from pafdash.simulation.effort import EffortOutlook
from pafdash.simulation.holding import plain_text
from pafdash.simulation.plans import read_plan
from pafdash.simulation.settings import PLAN as PLAN
from pafdash.simulation.settings import PLAN_SEPARATOR as PLAN_SEPARATOR
from pafdash.simulation.settings import PREFIX
from pafdash.simulation.summary import changed_settings, plan_sentence
from pafdash.simulation.wording import outlook_warnings
from pafdash.views.components.chrome import data_age
from pafdash.views.components.control import input_json
from pafdash.views.components.layout import button, card, caution, link_button, side_by_side, small_print
from pafdash.views.components.notices import notice
from pafdash.views.components.requests import opener
from pafdash.views.components.sharing import link_report
from pafdash.views.context import ADVICE_PARTS, Page, StockContext
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.meeting import tools
from pafdash.views.pages.outlook import answer, assumptions, choosing, comparing, money, unplanned
from pafdash.views.pages.outlook.live import Board, PlanWriter, Shown
from pafdash.views.pages.outlook.reading import PLANS, asked_of, read


def frame(context: StockContext) -> Content:
    asked = asked_of(context)
    if isinstance(asked, InputError):
        return unplanned.refusal_page(context, asked)
    if isinstance(asked, EffortOutlook):
        return unplanned.effort_page(context, asked)
    board = Board(
        PlanWriter(context.translator), asked.outlook, tuple(read_plan(plain_text(plan)) for plan in asked.own_plans)
    )
    entry = choosing.catch_input(board)
    first = board.lead.items[0]
    catch_t = first.amount if first.kind == "tonnes" else board.outlook.project(board.lead).years[0].catch_t
    lead = board.live(board.lead, board.base, inputs={entry.name: catch_t, OBSERVED + entry.name: entry.default})
    other = _other_survival(board)
    content = [
        _changes_notice(context, board),
        _lead(context, board, lead),
        comparing.risk_card(board, lead),
        comparing.plans_card(board),
        assumptions.rebuilding_card(context, board.outlook),
        assumptions.assumptions_card(context, board.outlook, other, board.rebuilds),
    ]
    settings = json.dumps(_script_settings(context, board, other), separators=(",", ":"))
    return [content, Native("div", id="outlook", hidden=True, data_outlook=settings)]


def region(context: StockContext) -> Content:
    asked = asked_of(context)
    return assumptions.track_card(context, asked.outlook) if isinstance(asked, AskedOutlook) else None


def _other_survival(board: Board) -> Shown | None:
    outlook = if_survival_returns(board.outlook)
    if outlook is None or not can_answer(outlook, board.lead):
        return None
    return board.under(outlook).live(board.lead, board.lead)


def _changes_notice(context: StockContext, board: Board) -> Content:
    _ = context.translator
    changes = changed_settings(board.outlook)
    if not changes:
        return None
    names = [*(PREFIX + name for name, _value in board.outlook.settings.given if name != "price")]
    names += [name for name in context.query.part("rule", "inputs") if name not in ("rule", *DESIGN_PARAMETERS)]
    back = link_button(
        _("Go back to the defaults"), context.here(dict.fromkeys(names)), "plain", **attrs(data_carries=PLANS)
    )
    return notice([_("Not at their defaults: {changes}.", changes="; ".join(map(_.text, changes))), " ", back])


def _lead(context: StockContext, board: Board, lead: Shown) -> Content:
    _ = context.translator
    write = lead.write
    outlook = board.outlook
    basis = [context.write((both_years(context.year), context.rule.name)), ". ", _(data_age(context, context.year))]
    basis += [" ", context.write(role_notice(context.scenario) or "")]
    hint = html.P(
        _("Take less or more, to see what it costs now and gains later."),
        className="hint",
        **write.when(~answer.differs(lead)),
    )
    actions = [
        button(_("Keep to compare"), id="keep"),
        button(_("Reset"), id="reset"),
        _meeting_buttons(context, board),
        button(_("Copy link"), id="copy-link", className="primary"),
    ]
    copied = link_report(
        context,
        Message("Link copied. It holds your plans and price, but not your share."),
        Message("Copy this link. It holds your plans and price, but not your share."),
    )
    controls = [
        choosing.catch_control(board, lead),
        choosing.hold_choice(board),
        html.Div([hint, answer.trade_off(lead), answer.why_not_round(lead)], id="trade-off"),
        answer.plan_warnings(lead),
    ]
    notes = [[caution(context.write(words)) for words in outlook_warnings(outlook)], small_print(basis)]
    extras = [
        money.money_fields(write, outlook),
        choosing.year_editor(board),
        html.Div([side_by_side(actions), copied], className="outlook-actions"),
        html.P(id="announcement", className="small", role="status"),
    ]
    content = [
        card(
            html.H1(write(plan_sentence(lead.own, lead.words), bold=True), id="answer", className="outlook-sentence"),
            "outlook-answer",
        ),
        card(answer.fan_figure(lead), "outlook-fan"),
        card(controls, "outlook-controls"),
        card(notes, "outlook-notes"),
        card(extras, "outlook-extras"),
    ]
    return html.Div(content, id="lead")


def _meeting_buttons(context: StockContext, board: Board) -> Content:
    _ = context.translator
    given = context.query.given
    if not context.is_owner:
        return (
            [opener("propose", _("Propose")), tools.proposing(context, with_plan=True)] if context.room_open else None
        )
    query: dict[str, object] = {**shown_query(context.scenario, given), **outlook_query(given)}
    query |= {PLANS: board.holding.plan.text, f"{PREFIX}price": None, "panel": context.page.slug}
    carried = f"{PLANS} {PREFIX}price"
    present = Native("a", _("Present"), href=context.link("present", query), className="button", data_carries=carried)
    return [opener("pin", _("Pin")), tools.pinning(context, with_plan=True), present]


def _script_settings(context: StockContext, board: Board, other: Shown | None) -> dict[str, Any]:
    """For `assets/outlook.js`. Call it last, once the page has put all of its expressions in the graph."""
    _ = context.translator
    outlook = board.outlook
    write = board.write
    holding = board.holding
    entry = choosing.catch_input(board)
    stops = [write.graph.add(constant(catch_t)) for catch_t in holding.catches_t]
    settings = {
        "stock": f"{context.stock.id}/{context.unit.id or ''}",
        "link_digest": context.scenario.link_digest,
        "loop": describe_outlook(outlook, outlook.most_years if board.rebuilds else outlook.years),
        "other_loop": other and describe_outlook(other.outlook),
        "years": outlook.years,
        "grammar": choosing.plan_grammar(board),
        "amounts": choosing.amount_nodes(board),
        "start": holding.plan.text,
        "has_rule": holding.has_rule,
        "held_only": bool(outlook.model.catches_t),
        "against": next(iter(standard_plans(outlook))).text,
        "catch": input_json(write, entry, entry.default, stops),
        "private": [input_json(write, each, each.default) for each in money.inputs_of(outlook)],
        "price": {"name": money.PRICE.name, "parameter": f"{PREFIX}price", "value": json_number(outlook.used["price"])},
        "words": {
            "kept": _("Kept plan"),
            "added": _("Kept, under “Plans side by side”."),
            "full": _("No more plans can be kept. Remove one first."),
        },
    }
    return {**settings, "formats": write.formats, "nodes": write.graph.nodes}


PAGE = Page(
    "outlook",
    Message("Outlook"),
    frame,
    region,
    on_site="once",
    holds=(*ADVICE_PARTS, "plan"),
    read_frame=read,
    read_region=read,
)
