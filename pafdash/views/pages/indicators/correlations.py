"""How one indicator moves with the others."""

import math

from dash import html

from pafdash.advice.lights import LightRow, LightTable
from pafdash.advice.query import PageSetting
from pafdash.estimators.correlation import FEWEST_PAIRS, METHODS, Correlation, correlate
from pafdash.messages import Format, Message, Term, Wording
from pafdash.packs.stock import Series
from pafdash.rules.inputs import read_choice, read_whole
from pafdash.rules.parameters import read_period
from pafdash.views.components.fields import checkbox, period, select
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import button, card, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import table as data_table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.lights import scatter_chart
from pafdash.views.markup import Content

_MOST_LAG = 10
_COEFFICIENT = Format(2, signed=True)
_METHODS: dict[str, Wording] = {
    "kendall": Message("Kendall’s tau"),
    "spearman": Message("Spearman’s rho"),
    "pearson": Message("Pearson’s r"),
}
_MEANING = Message("How closely two series move together, from −1 (always opposite) through 0 (unrelated) to +1.")


def read_correlation(context: StockContext) -> StockContext:
    """Read whether the card is open, and if so its settings."""
    lights = context.manifest.lights
    if len(lights.indicators) < 2:
        return context
    context = context.reading(PageSetting.PANEL, read_choice, ("correlations",))
    if not context.setting(PageSetting.PANEL, ""):
        return context
    return (
        context.reading(PageSetting.AGAINST, read_choice, lights.indicators)
        .reading(PageSetting.METHOD, read_choice, METHODS)
        .reading(PageSetting.LAG, read_whole, 0, _MOST_LAG)
        .reading(PageSetting.WINDOW, read_period, lights.record, FEWEST_PAIRS)
        .reading(PageSetting.DETREND, read_choice, ("yes", "no"))
    )


def correlations_card(context: StockContext, table: LightTable, chosen: LightRow) -> Content:
    """Worked out only once opened, which spares most readers SciPy's start-up."""
    _ = context.translator
    records = {row.id: row.series for row in table.indicators if row.series}
    if len(records) < 2:
        return None
    opened = bool(context.setting(PageSetting.PANEL, ""))
    toggle = button(
        _("How indicators move together"),
        id="correlations",
        className="disclosure",
        data_param="panel",
        value="" if opened else "correlations",
        aria_expanded=str(opened).lower(),
    )
    first = chosen.series or next(iter(records.values()))
    return card([html.H2(toggle), _content(context, records, first) if opened else None])


def _content(context: StockContext, records: dict[str, Series], first: Series) -> Content:
    _ = context.translator
    manifest = context.manifest
    usual = next(name for name in (*manifest.status.indicators, *records) if name in records and name != first.id)
    second = records[context.setting(PageSetting.AGAINST, usual)]
    method = context.setting(PageSetting.METHOD, METHODS[0])
    lag = context.setting(PageSetting.LAG, 0)
    window = context.setting(PageSetting.WINDOW, manifest.lights.record)
    detrend = context.setting(PageSetting.DETREND, "no") == "yes"
    found = {
        name: correlate(first.values, other.values, method, lag, window, detrend) for name, other in records.items()
    }

    names = {name: series.name for name, series in records.items()}
    fields = [
        select(_, "indicator", Message("Indicator"), names, first.id),
        select(_, "against", Message("Against"), names, second.id),
        select(_, "lag", Message("Years earlier"), {years: years for years in range(_MOST_LAG + 1)}, lag, 0),
        select(_, "method", Message("Measure"), _METHODS, method, METHODS[0]),
        period(_, "window", window, manifest.lights.record, FEWEST_PAIRS),
        checkbox(_, Message("Remove trends"), detrend, id="detrend", data_param="detrend", value="yes"),
    ]
    pair = found[second.id]
    result: Content = nothing(
        _("These two need at least {count} years in common, and both must vary.", count=FEWEST_PAIRS)
    )
    if math.isfinite(pair.coefficient):
        answer = Message(
            "{method} is {value}, from {count} years.",
            method=Term(_METHODS[method], _MEANING),
            value=_COEFFICIENT(pair.coefficient),
            count=len(pair.years),
        )
        chart = scatter_chart(_, (first, second), pair, lag, detrend)
        result = [html.P(context.write(answer, bold=True), className="panel-answer"), figure(context.write, chart)]
    caution = _(
        "A correlation is not a cause. Two series that both drift over the years will look related, so try other "
        "years or remove the trends."
    )
    ranked = _ranking(
        context, records, {name: each for name, each in found.items() if name != first.id}, _METHODS[method]
    )
    return [
        html.Div(fields, className="row fields"),
        html.Div([html.Div([result, small_print(caution)]), ranked], className="correlations"),
    ]


def _ranking(
    context: StockContext, records: dict[str, Series], found: dict[str, Correlation], method: Wording
) -> Content:
    _ = context.translator
    order = sorted(
        found, key=lambda name: -abs(found[name].coefficient) if math.isfinite(found[name].coefficient) else 1
    )
    rows: list[list[Content]] = [
        [
            button(_(records[name].name), className="link", id=f"against-{name}", data_param="against", value=name),
            _COEFFICIENT(found[name].coefficient),
            len(found[name].years),
        ]
        for name in order
    ]
    return data_table(
        context.write,
        DataTable([Message("Against"), method, Message("Years")], rows),
        _("All the others, strongest first"),
    )
