"""The Status page's figures over time, and a line for each that the data cannot fill."""

from dataclasses import replace

from pafdash.advice.status import Status
from pafdash.messages import Message
from pafdash.packs.stock import Series
from pafdash.views.components.figure import figure, figure_cards
from pafdash.views.components.layout import card
from pafdash.views.components.notices import nothing
from pafdash.views.context import StockContext
from pafdash.views.figures.stack import stack_over_time
from pafdash.views.figures.status import catch_chart, precautionary_chart, series_chart
from pafdash.views.markup import Content


def path_card(context: StockContext, status: Status) -> Content:
    roles = context.manifest.status
    stock = status.standings[0].series
    removal = _recorded(context, roles.removal)
    if (
        removal is None
        or status.year not in stock.values
        or not any(year + roles.removal_lag in removal.values for year in stock.values)
    ):
        return None
    chart = precautionary_chart(context.translator, stock, removal.in_percent(), roles, status.year)
    return card(figure(context.write, chart))


def panel_cards(context: StockContext, status: Status) -> Content:
    _ = context.translator
    roles = context.manifest.status
    removal, catch, tac, recruitment, *others = (
        _recorded(context, name) for name in (roles.removal, roles.catch, roles.tac, roles.recruitment, *roles.others)
    )
    indicators = [
        series_chart(_, f"stock-{each.series.id}", each.series.name, each.series)
        for each in status.standings
        if each.series.values
    ]
    # A series that the zones do not judge by itself, such as the one behind a running mean, is drawn without them.
    judged = {each.series.id for each in status.standings}
    others[:0] = [replace(context.unit.series[name], reference=None) for name in roles.indicators if name not in judged]
    panels = [
        catch_chart(_, catch, tac) if catch or tac else None,
        *(
            [stack_over_time(context.write.translator, context.scenario)]
            if context.rule.presentation.stack
            else indicators
        ),
        series_chart(_, "removal", Message("Fishing pressure"), removal.in_percent(), roles) if removal else None,
        series_chart(_, "recruitment", Message("Recruitment"), recruitment) if recruitment else None,
        *(series_chart(_, f"other-{series.id}", series.name, series) for series in others if series),
    ]
    return figure_cards(context.write, panels)


def gaps(context: StockContext, has_path: bool) -> Content:
    _ = context.translator
    roles = context.manifest.status
    catch, tac, recruitment = (_recorded(context, name) for name in (roles.catch, roles.tac, roles.recruitment))
    lines = [
        None if catch or tac else _("A series of catches would add its panel."),
        None if has_path else _("A series of removal rates would add the Precautionary Approach plot."),
        None if recruitment else _("A series of recruitment would add its panel."),
    ]
    return [nothing(line) for line in lines if line]


def _recorded(context: StockContext, name: str | None) -> Series | None:
    series = context.unit.series.get(name or "")
    return series if series and series.values else None
