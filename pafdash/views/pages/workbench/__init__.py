"""The Workbench: choose an estimator, its data and settings; run it; and see what it does to the advice."""

from dash import html

from pafdash.messages import Message
from pafdash.views.components.notices import nothing
from pafdash.views.markup import Content
from pafdash.views.pages.workbench.bench import read_bench
from pafdash.views.pages.workbench.form import form_card
from pafdash.views.pages.workbench.results import results
from pafdash.views.pages.workbench.rights import sign_in_card
from pafdash.views.pages.workbench.study import study_cards
from pafdash.views.visit import WORKBENCH, Page, StockVisit


def frame(visit: StockVisit) -> Content:
    bench = read_bench(visit)
    visit.desk.open()
    return [
        html.H1(visit.translator(Message("Rerun an estimate, check the fit, and see what it does to the advice."))),
        sign_in_card(visit),
        form_card(visit, bench),
    ]


def region(visit: StockVisit) -> Content:
    _ = visit.translator
    bench = read_bench(visit)
    # Knowing a result's key takes having its data, so a cached result gives nothing away.
    fit = visit.desk.store.result(bench.request.key)
    waiting = [
        html.H2(_(bench.estimator.title)),
        nothing(_("There is no result yet for these data and settings. Press Run.")),
    ]
    return [
        results(visit, bench, fit) if fit else html.Section(waiting, className="card"),
        study_cards(visit, bench.estimator.name),
    ]


PAGE = Page(
    WORKBENCH,
    Message("Workbench"),
    frame,
    region,
    offered=lambda stock: bool(stock.manifest.estimators),
    has_demo=False,
)
