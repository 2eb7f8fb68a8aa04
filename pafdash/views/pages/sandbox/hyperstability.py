"""Why good catch rates do not prove that the stock is fine. Its slider is a lesson, and never moves the advice."""

from dash import html

from pafdash.advice import study_wording
from pafdash.messages import WHOLE_PERCENT, Message
from pafdash.packs.manifest import Study
from pafdash.packs.stock import Stock
from pafdash.policy.expression import Expr
from pafdash.provenance import weakest
from pafdash.rules.inputs import Input
from pafdash.views.components.control import control
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import link_button, small_print
from pafdash.views.context import WORKBENCH, StockContext
from pafdash.views.figures.study import catch_rate_chart
from pafdash.views.markup import Content, Native
from pafdash.views.writer import LiveWriter

TITLE = Message("Catch rates")
_BLOCKS = 20


def study_of(stock: Stock) -> tuple[str, Study] | None:
    """The first estimator with a published β, and that study."""
    return next(((name, use.study) for name, use in stock.manifest.estimators.items() if use.study), None)


def inputs_of(stock: Stock) -> list[Input]:
    return [study_wording.LEFT] if study_of(stock) else []


def panel(context: StockContext, write: LiveWriter) -> Content:
    _ = context.translator
    stock = context.stock
    found = study_of(stock)
    assert found
    name, study = found
    catch_rate = study_wording.catch_rate(study)
    lesson = [
        html.H2(_("Catch rates are good, so is the stock fine?")),
        html.P(
            write(study_wording.answer(study), bold=True),
            className="panel-answer",
            id="catch-rate-answer",
            role="status",
        ),
        control(write, study_wording.LEFT, context.year),
        _bar(write, study_wording.STOCK, study_wording.LEFT.value, "stock"),
        _bar(write, study_wording.CATCH, catch_rate, "catch"),
        html.P(write(study_wording.warning(study))),
        small_print(write(study_wording.basis(study))),
        link_button(_("See the study beside the survey"), context.link(WORKBENCH, {"estimator": name})),
    ]
    chart = catch_rate_chart(_, study, weakest([stock.at_best, "recomputed"]), stock.manifest.sources[study.source])
    return html.Div([html.Div(lesson, className="lesson"), figure(write, chart)], className="hyperstability")


def _bar(write: LiveWriter, name: Message, share: Expr, kind: str) -> Content:
    count = share * _BLOCKS
    blocks = [Native("i", **write.when(count >= place + 0.5)) for place in range(_BLOCKS)]
    parts = [
        Native("span", write(name)),
        write(WHOLE_PERCENT(share), bold=True),
        Native("span", blocks, className="blocks", aria_hidden="true"),
    ]
    return Native("div", parts, className=f"share-bar {kind}")
