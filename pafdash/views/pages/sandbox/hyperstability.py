"""Why good catch rates do not prove that the stock is fine. Its slider is a lesson, and never moves the advice."""

import math

from dash import html

from pafdash.messages import WHOLE_PERCENT, Format, Message, Term, Wording
from pafdash.packs.manifest import Study
from pafdash.packs.stock import Stock
from pafdash.policy.expression import Expr, exp, log
from pafdash.provenance import weakest
from pafdash.rules.inputs import Input, Slider
from pafdash.views.components.control import control
from pafdash.views.components.figure import figure
from pafdash.views.components.writer import LiveWriter
from pafdash.views.figures.study import catch_rate_chart
from pafdash.views.markup import Content, Native
from pafdash.views.visit import WORKBENCH, StockVisit

TITLE = Message("Catch rates")
_LEFT = Input(
    "my:crab_left",
    Message("Crab left on the grounds"),
    None,
    WHOLE_PERCENT,
    0.01,
    1,
    slider=Slider(0.01, 1),
    default=0.5,
)
_BLOCKS = 20


def study_of(stock: Stock) -> tuple[str, Study] | None:
    """The first estimator with a published β, and that study."""
    return next(((name, use.study) for name, use in stock.manifest.estimators.items() if use.study), None)


def inputs_of(stock: Stock) -> list[Input]:
    return [_LEFT] if study_of(stock) else []


def panel(visit: StockVisit, write: LiveWriter) -> Content:
    _ = visit.translator
    stock = visit.scenario.stock
    found = study_of(stock)
    assert found
    name, study = found
    catch_rate = exp(study.beta * log(_LEFT.value))  # Eq. 8: CPUE is proportional to density to the power β
    answer = Message(
        "With {left} of the crab left, a trap still catches {rate} of what it did.",
        left=WHOLE_PERCENT(_LEFT.value),
        rate=WHOLE_PERCENT(catch_rate),
    )
    lesson = [
        html.H2(_("Catch rates are good, so is the stock fine?")),
        html.P(write(answer, bold=True), className="panel-answer", id="catch-rate-answer", role="status"),
        control(write, _LEFT, visit.scenario.year),
        _bar(write, Message("Crab on the grounds"), _LEFT.value, "stock"),
        _bar(write, Message("Catch in each trap"), catch_rate, "catch"),
        [html.P(write(words), className=style) for words, style in _explanation(study)],
        html.A(
            _("See the study beside the survey"), href=visit.link(WORKBENCH, {"estimator": name}), className="button"
        ),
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


def _explanation(study: Study) -> list[tuple[Wording, str | None]]:
    word = Term(Message("hyperstability"), Message("Catch rates that stay high while the stock falls."))
    warning = Message(
        "So by the time catch rates are down by a fifth, about {lost} of the crab may be gone. Scientists call this "
        "{word}, and it is one reason to set the TAC by the survey rather than by catch rates.",
        lost=WHOLE_PERCENT(1 - math.pow(0.8, 1 / study.beta)),
        word=word,
    )
    basis = Message(
        "This comes from logbooks and surveys for {first}–{last}, in which catch rates followed density to the power "
        "β = {beta}. It supposes the same grounds, gear and soak time. The slider does not change the advice.",
        first=min(row.year for row in study.years),
        last=max(row.year for row in study.years),
        beta=Format(3)(study.beta),
    )
    return [(warning, None), (basis, "small")]
