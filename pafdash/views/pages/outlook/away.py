"""An outlook away from its page, where nothing moves: on a slide, and in a briefing."""

from dash import html

from pafdash.messages import InputError, Message, Wording
from pafdash.simulation.asking import AskedOutlook
from pafdash.simulation.comparing import standard_plans
from pafdash.simulation.holding import plain_text
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import Plan, PlanItem
from pafdash.simulation.rebuilding import rebuilding_of
from pafdash.simulation.settings import PLAN, PLAN_SEPARATOR, PREFIX
from pafdash.simulation.summary import changed_settings, key_figures, plan_sentence
from pafdash.simulation.track_record import track_record
from pafdash.simulation.wording import assumptions_of, outlook_warnings, rebuilding_sentences, track_record_sentence
from pafdash.views.components.layout import button, card, caution, side_by_side, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.outlook import risk_chart
from pafdash.views.markup import Content
from pafdash.views.pages.outlook import answer, choosing
from pafdash.views.pages.outlook.live import Board, PlanWriter
from pafdash.views.pages.outlook.reading import asked_of, read


def slide(context: StockContext) -> Content:
    """For a context that `reading.read` has read."""
    _ = context.translator
    asked = asked_of(context)
    if not isinstance(asked, AskedOutlook):
        return card(nothing(_(asked.message) if isinstance(asked, InputError) else _("This stock takes no plan.")))
    board = Board(PlanWriter(_), asked.outlook, asked.own_plans)
    shown = board.fixed(board.lead, board.base)
    beside = [_steps(board), answer.trade_off(shown), _cautions(context, asked.outlook, [board.lead], small=True)]
    return [
        card(html.P(shown.write(plan_sentence(shown.own, shown.words), bold=True), className="outlook-sentence")),
        html.Div(
            [card(answer.fan_figure(shown)), card(html.Div(beside, className="fitted prose"))], className="plan-slide"
        ),
    ]


def _steps(board: Board) -> Content:
    """Buttons that take less or more in each of the plan's years that is in tonnes."""
    _ = board.translator
    entry = choosing.catch_input(board)
    step_t = choosing.step_of(entry)
    if not any(item.kind == "tonnes" for item in board.lead.items):
        return None

    def moved(item: PlanItem, by_t: float) -> PlanItem:
        tonnes = min(max(round(item.amount + by_t, 9), entry.minimum), entry.maximum)
        return PlanItem("tonnes", tonnes) if item.kind == "tonnes" else item

    buttons = []
    for name, by_t in (("less", -step_t), ("more", step_t)):
        plans = [Plan("", tuple(moved(item, by_t) for item in board.lead.items)), *board.plans[1:]]
        value = PLAN_SEPARATOR.join(map(plain_text, plans))
        buttons.append(
            button(_(entry.format.with_sign()(by_t)), id=f"plan-{name}", data_param=PREFIX + PLAN, value=value)
        )
    return side_by_side(buttons)


def _cautions(context: StockContext, outlook: Outlook, plans: list[Plan], small: bool = False) -> Content:
    _ = context.translator
    said = outlook_warnings(outlook, map(outlook.project, plans))
    if changes := changed_settings(outlook):
        said.append(Message("Not at their defaults: {changes}.", changes="; ".join(map(_.text, changes))))
    return [(small_print if small else caution)(context.write(words)) for words in said]


def briefing_section(context: StockContext) -> Content:
    """Nothing for a stock with no model, or for an exploratory outlook, which is no part of the advice."""
    _ = context.translator
    context = read(context)
    asked = asked_of(context)
    if not isinstance(asked, AskedOutlook) or asked.outlook.standing == "exploratory":
        return None
    outlook = asked.outlook
    named: dict[Plan, Wording] = {plan: plan.words for plan in asked.own_plans} | standard_plans(outlook)
    board = Board(PlanWriter(_), outlook, tuple(named))
    shown = board.fixed(board.lead, board.base if asked.own_plans else board.lead)
    write = shown.write
    risks = risk_chart(_, outlook)
    rebuilding = rebuilding_of(outlook)
    assumed = [*assumptions_of(outlook), track_record_sentence(outlook, track_record(outlook))]
    return [
        [caution(_(problem)) for problem in context.query.problems],
        html.P(write(plan_sentence(shown.own, shown.words), bold=True)),
        _cautions(context, outlook, list(named)),
        card(answer.fan_figure(shown, on_paper=True)),
        html.H3(_("Plans side by side")),
        table(write, _side_by_side(outlook, named), _("Plans side by side")),
        html.H3(_("Risk by catch")),
        table(write, risks.table, _("Risk by catch")),
        [html.H3(_("Rebuilding")), [html.P(write(words)) for words in rebuilding_sentences(outlook, rebuilding)]]
        if rebuilding
        else None,
        html.H3(_("Assumptions")),
        html.Ul([html.Li(context.write(words)) for words in assumed]),
    ]


def _side_by_side(outlook: Outlook, named: dict[Plan, Wording]) -> DataTable:
    figures = {plan: key_figures(outlook, plan) for plan in named}
    rows: list[Row] = [[name, *(value for _name, value in figures[plan])] for plan, name in named.items()]
    return DataTable([Message("Plan"), *(name for name, _value in next(iter(figures.values())))], rows)
