"""The Status page's figures over time, and a line for each that the data cannot fill."""

from dash import html

from pafdash.advice.status import Status
from pafdash.messages import Message
from pafdash.packs.stock import Series
from pafdash.views.components.figure import figure
from pafdash.views.components.notices import nothing
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import Chart
from pafdash.views.figures.stack import stack_over_time
from pafdash.views.figures.status import catch_chart, precautionary_chart, series_chart
from pafdash.views.markup import Content


def path_card(context: StockContext, status: Status) -> Content:
    roles = context.scenario.stock.manifest.status
    stock = status.standings[0].series
    removal = _recorded(context, roles.removal)
    if removal is None or not any(year + roles.removal_lag in removal.values for year in stock.values):
        return None
    return _card(context, precautionary_chart(context.translator, stock, removal.in_percent(), roles, status.year))


def panel_cards(context: StockContext, status: Status) -> Content:
    _ = context.translator
    roles = context.scenario.stock.manifest.status
    removal, catch, tac, recruitment, *others = (
        _recorded(context, name) for name in (roles.removal, roles.catch, roles.tac, roles.recruitment, *roles.others)
    )
    indicators = [
        series_chart(_, f"stock-{each.series.id}", each.series.name, each.series) for each in status.standings
    ]
    panels = [
        catch_chart(_, catch, tac) if catch or tac else None,
        *(
            [stack_over_time(context.write.translator, context.scenario)]
            if context.scenario.rule.presentation.stack
            else indicators
        ),
        series_chart(_, "removal", Message("Fishing pressure"), removal.in_percent(), roles) if removal else None,
        series_chart(_, "recruitment", Message("Recruitment"), recruitment) if recruitment else None,
        *(series_chart(_, f"other-{series.id}", series.name, series) for series in others if series),
    ]
    return html.Div([_card(context, chart) for chart in panels], className="panels")


def gaps(context: StockContext, has_path: bool) -> Content:
    _ = context.translator
    roles = context.scenario.stock.manifest.status
    catch, tac, recruitment = (_recorded(context, name) for name in (roles.catch, roles.tac, roles.recruitment))
    lines = [
        None if catch or tac else _("A series of catches would add its panel."),
        None if has_path else _("A series of removal rates would add the Precautionary Approach plot."),
        None if recruitment else _("A series of recruitment would add its panel."),
    ]
    return [nothing(line) for line in lines if line]


def _recorded(context: StockContext, name: str | None) -> Series | None:
    series = context.scenario.unit.series.get(name or "")
    return series if series and series.values else None


def _card(context: StockContext, chart: Chart | None) -> Content:
    return chart and html.Section(figure(context.write, chart), className="card")
