"""The Status page's figures over time, and a line for each that the data cannot fill."""

from dataclasses import replace

from pafdash.advice.status import Status
from pafdash.messages import Message
from pafdash.packs.stock import Series
from pafdash.views.components.figure import DrawnBy, figure, figure_cards
from pafdash.views.components.layout import card
from pafdash.views.components.notices import nothing
from pafdash.views.context import StockContext
from pafdash.views.figures.stack import stack_over_time
from pafdash.views.figures.status import catch_chart, precautionary_chart, series_chart
from pafdash.views.markup import Content


def has_path(context: StockContext, status: Status) -> bool:
    roles = context.manifest.status
    years = status.standings[0].series.values
    removal = _recorded(context, roles.removal)
    return bool(removal and status.year in years and any(year + roles.removal_lag in removal.values for year in years))


def path_card(context: StockContext, status: Status) -> Content:
    if not has_path(context, status):
        return None
    roles = context.manifest.status
    removal = context.unit.series[roles.removal or ""].in_percent()
    chart = precautionary_chart(context.translator, status.standings[0].series, removal, roles, status.year)
    return card(figure(context.write, chart, drawn_by="sketch first"))


def panel_cards(context: StockContext, status: Status, drawn_by: DrawnBy = "plotly") -> Content:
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
    return figure_cards(context.write, panels, drawn_by)


def gaps(context: StockContext, status: Status) -> Content:
    _ = context.translator
    roles = context.manifest.status
    catch, tac, recruitment = (_recorded(context, name) for name in (roles.catch, roles.tac, roles.recruitment))
    lines = [
        None if catch or tac else _("A series of catches would add its panel."),
        None
        if has_path(context, status)
        else _("A series of removal rates would add the Precautionary Approach plot."),
        None if recruitment else _("A series of recruitment would add its panel."),
    ]
    return [nothing(line) for line in lines if line]


def _recorded(context: StockContext, name: str | None) -> Series | None:
    series = context.unit.series.get(name or "")
    return series if series and series.values else None
