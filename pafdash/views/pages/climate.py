"""A framework's published models of the stock, to try out. It runs as the sandbox does, and gives no advice."""

from dash import html

from pafdash.advice.catalogue import explorer_of
from pafdash.messages import Message
from pafdash.views.components.writer import LiveWriter
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox import answer, explaining, inputs, script_settings
from pafdash.views.visit import Page, StockVisit


def frame(visit: StockVisit) -> Content:
    write = LiveWriter(visit.translator, visit.scenario.evaluate)
    controls = html.Section(
        [html.H2(visit.translator(Message("What if…"))), inputs.main_controls(visit, write)], className="card inputs"
    )
    content = [
        answer.answer_bar(visit, write),
        html.Div([controls, answer.steps_card(visit, write)], className="sandbox-cards"),
    ]
    return [content, script_settings(visit, write)]


def region(visit: StockVisit) -> Content:
    return html.Div(
        [html.Section(each, className="card") for each in explaining.sweep_figures(visit)], className="panels"
    )


PAGE = Page(
    "climate",
    Message("Climate"),
    frame,
    region,
    offered=lambda stock: explorer_of(stock, stock.default_unit) is not None,
    rule=explorer_of,
    has_demo=False,
    styled_as="sandbox",
)
