"""The Workbench: choose an estimator, its data and settings; run it; and see what it does to the advice."""

from dataclasses import replace

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.messages import Message
from pafdash.packs.manifest import FIRST_YEAR, LAST_YEAR
from pafdash.rules.inputs import read_choice
from pafdash.views.components import forms
from pafdash.views.components.layout import card
from pafdash.views.components.notices import nothing
from pafdash.views.context import WORKBENCH, Page, StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.workbench.form import form_card
from pafdash.views.pages.workbench.results import results
from pafdash.views.pages.workbench.started import started_fits
from pafdash.views.pages.workbench.study import study_cards

NEEDS_KEY = Message(
    "Uploads, long fits and changed numbers need the access key. Without it, you can see finished fits and run the "
    "quick examples."
)


def frame(context: StockContext) -> Content:
    _ = context.translator
    assert context.workbench
    return [
        html.H1(_("Rerun an estimate, check the fit, and see what it does to the advice.")),
        None if context.is_owner else forms.sign_in(_, context.link(WORKBENCH), context.query.given, NEEDS_KEY),
        started_fits(context, context.workbench),
        form_card(context, context.workbench),
    ]


def region(context: StockContext) -> Content:
    state = context.workbench
    assert state
    # A chain's settings have their stage in front, which the stage's own messages leave out.
    labels = {setting.name.rpartition(".")[2]: setting.label for setting in state.request.estimator.settings}
    labels |= {table.name: table.title for table in state.request.estimator.tables}
    _ = context.translator.labelling({name: label for name, label in labels.items() if "_" in name})
    context = replace(context, translator=_)
    waiting = [
        html.H2(_(state.request.estimator.title)),
        nothing(_("There is no result yet for these data and settings. Press Run.")),
    ]
    return [
        results(context, state, state.fit) if state.fit else card(waiting),
        study_cards(context, state.request.name),
    ]


def _read_region(context: StockContext) -> StockContext:
    fit = context.workbench and context.workbench.fit
    if not (fit and fit.stages):
        return context
    return context.reading(PageSetting.STAGE, read_choice, tuple(stage.name for stage in fit.stages))


PAGE = Page(
    WORKBENCH,
    Message("Workbench"),
    frame,
    region,
    years=lambda _stock, _unit: range(FIRST_YEAR, LAST_YEAR + 1),  # a refit may be of a survey that the stock lacks
    offered=lambda stock: bool(stock.manifest.estimators),
    has_demo=False,
    read_region=_read_region,
)
