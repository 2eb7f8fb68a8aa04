"""How one indicator moves with the others."""

import math
from functools import partial

from dash import html

from pafdash.advice.lights import LightRow, LightTable
from pafdash.estimators.correlation import FEWEST_PAIRS, METHODS, Correlation, correlate
from pafdash.messages import Format, Message, Wording
from pafdash.packs.stock import Series
from pafdash.rules.inputs import read_choice, read_whole
from pafdash.rules.parameters import read_period
from pafdash.views.components.fields import checkbox, period, select
from pafdash.views.components.figure import figure
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import table as data_table
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.lights import scatter_chart
from pafdash.views.markup import Content, Native
from pafdash.views.visit import StockVisit

_MOST_LAG = 10
_COEFFICIENT = Format(2, signed=True)
_METHODS: dict[str, Wording] = {
    "kendall": Message("Kendall’s tau"),
    "spearman": Message("Spearman’s rho"),
    "pearson": Message("Pearson’s r"),
}


def correlations_card(visit: StockVisit, table: LightTable, chosen: LightRow) -> Content:
    """Worked out only once opened, which spares most readers SciPy's start-up."""
    _ = visit.translator
    records = {row.id: row.series for row in table.indicators if row.series}
    if len(records) < 2:
        return None
    opened = visit.parameters.take("panel", partial(read_choice, "panel", choices=("correlations",)), None) is not None
    toggle = Native(
        "button",
        _("How indicators move together"),
        type="button",
        id="correlations",
        className="disclosure",
        data_param="panel",
        value="" if opened else "correlations",
        aria_expanded=str(opened).lower(),
    )
    first = chosen.series or next(iter(records.values()))
    return html.Section([html.H2(toggle), _content(visit, records, first) if opened else None], className="card")


def _content(visit: StockVisit, records: dict[str, Series], first: Series) -> Content:
    _ = visit.translator
    take = visit.parameters.take
    manifest = visit.scenario.stock.manifest
    usual = next(name for name in (*manifest.status.indicators, *records) if name in records and name != first.id)
    second = records[take("against", partial(read_choice, "against", choices=tuple(records)), usual)]
    method = take("method", lambda text: read_choice("method", text, METHODS), METHODS[0])
    lag = take("lag", partial(read_whole, "lag", minimum=0, maximum=_MOST_LAG), 0)
    window = take(
        "window",
        partial(read_period, "window", within=manifest.lights.record, fewest=FEWEST_PAIRS),
        manifest.lights.record,
    )
    detrend = take("detrend", partial(read_choice, "detrend", choices=("yes", "no")), "no") == "yes"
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
            method=_METHODS[method],
            value=_COEFFICIENT(pair.coefficient),
            count=len(pair.years),
        )
        chart = scatter_chart(_, (first, second), pair, lag, detrend)
        result = [html.P(visit.write(answer, bold=True), className="panel-answer"), figure(visit.write, chart)]
    caution = _(
        "A correlation is not a cause. Two series that both drift over the years will look related, so try other "
        "years or remove the trends."
    )
    ranked = _ranking(
        visit, records, {name: each for name, each in found.items() if name != first.id}, _METHODS[method]
    )
    return [
        html.Div(fields, className="row fields"),
        html.Div([html.Div([result, html.P(caution, className="small")]), ranked], className="correlations"),
    ]


def _ranking(visit: StockVisit, records: dict[str, Series], found: dict[str, Correlation], method: Wording) -> Content:
    _ = visit.translator
    order = sorted(
        found, key=lambda name: -abs(found[name].coefficient) if math.isfinite(found[name].coefficient) else 1
    )
    rows: list[list[Content]] = [
        [
            Native(
                "button",
                _(records[name].name),
                type="button",
                className="link",
                id=f"against-{name}",
                data_param="against",
                value=name,
            ),
            _COEFFICIENT(found[name].coefficient),
            len(found[name].years),
        ]
        for name in order
    ]
    return data_table(
        visit.write,
        DataTable([Message("Against"), method, Message("Years")], rows),
        _("All the others, strongest first"),
    )
