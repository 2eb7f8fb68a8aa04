"""A framework's published models of the stock, to try out. It runs as the sandbox does, and gives no advice."""

from dash import html

from pafdash.advice.catalogue import explorer_of
from pafdash.messages import Message
from pafdash.views.components.layout import card
from pafdash.views.context import Page, StockContext
from pafdash.views.markup import Content
from pafdash.views.pages.sandbox import answer, explaining, inputs, script_settings
from pafdash.views.writer import LiveWriter


def frame(context: StockContext) -> Content:
    write = LiveWriter(context.translator, context.scenario.evaluate)
    controls = html.Section(
        [html.H2(context.translator(Message("What if…"))), inputs.main_controls(context, write)],
        className="card inputs",
    )
    content = [
        answer.answer_bar(context, write),
        html.Div([controls, answer.steps_card(context, write)], className="sandbox-cards"),
    ]
    return [content, script_settings(context, write)]


def region(context: StockContext) -> Content:
    return html.Div([card(each) for each in explaining.sweep_figures(context)], className="panels")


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
