"""A chain's result: what each stage did, and what the new series do to each area's advice."""

from collections.abc import Callable

from dash import html

from pafdash.advice.catalogue import advice_years
from pafdash.advice.query import PageSetting
from pafdash.advice.status import latest_scenario
from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.refit import REFIT
from pafdash.assessment.rerun import Rerun
from pafdash.estimators.fit import Fit, StageFit
from pafdash.messages import Message, Wording
from pafdash.packs.stock import Stock
from pafdash.policy.zones import zone_name
from pafdash.rules.parameters import DEMO
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.layout import (
    button,
    card_head,
    caution,
    link_button,
    side_by_side,
    small_print,
    text_card,
)
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext, WorkbenchState
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.workbench.advice import answer_of, not_for_advice, save_button


def chain_cards(
    context: StockContext, state: WorkbenchState, fit: Fit, detail: Callable[[StageFit], Content]
) -> Content:
    _ = context.translator
    stages = {stage.name: stage for stage in fit.stages}
    usual = "" if fit.ok else fit.stages[-1].name  # a chain stops at the stage that fails
    opened = stages.get(context.setting(PageSetting.STAGE, usual))
    rows = [_stage_row(context, stage, stage is opened) for stage in fit.stages]
    listing = [
        html.H2(_("The stages")),
        small_print(_("Choose a stage to see its fit. One whose data and settings had not changed was reused.")),
        table(
            context.write,
            DataTable([Message("Stage"), Message("Checks"), Message("In this run")], rows),
            _("The stages"),
        ),
    ]
    return [
        text_card(_advice(context, state), id="advice"),
        text_card(listing, id="stages"),
        opened and detail(opened),
    ]


def _stage_row(context: StockContext, stage: StageFit, opened: bool) -> Row:
    _ = context.translator
    choice = button(
        _(ESTIMATORS[stage.name].title),
        className="link",
        id=f"stage-{stage.name}",
        data_param="stage",
        data_reveal="stage",
        value=stage.name,
        aria_pressed=str(opened).lower(),
    )
    verdict = Native(
        "span", f"✓ {_('Passes')}" if stage.fit.ok else f"✗ {_('Fails')}", className=not stage.fit.ok and "problem"
    )
    return [choice, verdict, Message("Reused") if stage.reused else Message("Refitted")]


def _advice(context: StockContext, state: WorkbenchState) -> Content:
    _ = context.translator
    stock = context.saved_stock
    rerun = state.refit
    if not isinstance(rerun, Rerun):
        return not_for_advice(context, rerun)
    layers = [rerun.layer(each) for each in (stock, rerun.apply(stock))]
    rows = [
        [stock.units[unit_id].name, *(outcome_of(context, layer, unit_id) for layer in layers)]
        for unit_id in rerun.found
    ]
    before = Message("With the pack’s demo data") if rerun.simulated else Message("With published data")
    headings = [Message("Area"), before, Message("With this fit")]
    left_out = tuple(unit.name for unit in stock.units.values() if unit.id not in rerun.found)
    title = _("{name}, before and after", name=context.rule.answer_name)
    return [
        card_head(title, provenance_badge(_, state.request.provenance)),
        table(context.write, DataTable(headings, rows), title, stacks=True),
        caution(_("This run gives no advice for: {names}.", names=left_out)) if left_out else None,
        side_by_side([_sandbox_link(context, rerun), None if rerun.simulated else save_button(context, rerun.token)]),
    ]


def outcome_of(context: StockContext, layer: Stock, unit_id: str) -> Wording | Native:
    if not advice_years(layer, layer.units[unit_id]):
        return Message("no value")
    scenario = latest_scenario(layer, layer.units[unit_id])
    badge = zone_badge(context.translator, zone_name(scenario.evaluate(scenario.rule.zone)))
    year = Native("span", f" ({scenario.year + bool(layer.manifest.status.projected)}) ", className="small")
    return Native("span", [answer_of(context, scenario), year, badge], data_unit=unit_id)


def _sandbox_link(context: StockContext, rerun: Rerun) -> Content:
    unit_id = context.unit.id if context.unit.id in rerun.found else next(iter(rerun.found))
    query = {"unit": unit_id, REFIT: rerun.token, DEMO: "yes" if rerun.simulated else None}
    words = context.translator(Message("Open the sandbox with this fit"))
    return link_button(words, context.link("sandbox", query), "primary")
