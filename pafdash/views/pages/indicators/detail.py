"""One row of the grid: its series over its bands, and what it measures."""

import math

from dash import html

from pafdash.advice.catalogue import advice_years
from pafdash.advice.light_settings import SUMMARIES
from pafdash.advice.lights import LightRow, LightTable, light_table
from pafdash.advice.query import PageSetting
from pafdash.advice.wording import RANK_IS_NOT_ZONE
from pafdash.assessment.trends import why_no_trend
from pafdash.messages import Message, Wording
from pafdash.packs.stock import Series
from pafdash.policy.lights import COLOUR_WORDS
from pafdash.rules.inputs import FLIP, flip_input
from pafdash.views.components.fields import checkbox
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import card, link_button, small_print
from pafdash.views.context import StockContext
from pafdash.views.figures.lights import indicator_chart, shown_value
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.pages.indicators.recoloured import with_settings


def chosen_row(context: StockContext, table: LightTable) -> LightRow:
    rows = {row.id: row for row in table.rows}
    return rows[context.setting(PageSetting.INDICATOR, table.indicators[0].id)]


def trend_series(context: StockContext) -> Series | None:
    """The series whose trend the page will draw. It has the recorded figures, and none that the reader has moved."""
    if context.setting(PageSetting.TREND, "no") == "no":
        return None
    series = chosen_row(context, light_table(context.scenario)).series
    return series if series and not why_no_trend(series) else None


def detail_card(context: StockContext, table: LightTable, row: LightRow) -> Content:
    _ = context.translator
    year = context.year
    reading = Message("No value in {year}.", year=year)
    if year in row.values:
        reading = Message(
            "{value} in {year}: {colour}.",
            value=shown_value(row)(row.at(year)),
            year=year,
            colour=COLOUR_WORDS[row.colours[year]],
        )
    text = [
        html.P([html.Strong(_(reading)), " ", _(_bands(row, year))]),
        _trend_control(context, row.series) if row.series and context.has_server else None,
        _about_indicator(context, row) if row.series else _about_summary(context),
    ]
    return card(
        figure(context.write, with_settings(context, indicator_chart(_, table, row, year, context.trend)), text),
        "detail",
        **attrs(data_chosen_by=PageSetting.INDICATOR),
    )


def every_detail(context: StockContext, table: LightTable) -> Content:
    """With no server to draw a row's card when it is chosen, `assets/site.js` takes it from these."""
    return [
        Native("template", detail_card(context, table, row), data_for=PageSetting.INDICATOR, data_value=row.id)
        for row in table.rows
    ]


def _trend_control(context: StockContext, series: Series) -> Content:
    _ = context.translator
    if reason := why_no_trend(series):
        return html.P(_("There is no trend to show. {reason}", reason=reason), className="small")
    trend = context.trend
    box = checkbox(_, Message("Show its trend"), bool(trend), id="trend", data_param=PageSetting.TREND, value="yes")
    cautions = [*(check.detail for check in trend.checks if not check.ok), *trend.warnings] if trend else []
    return [box, [html.P(context.write(caution), className="caution") for caution in cautions]]


def _bands(row: LightRow, year: int) -> Wording:
    if math.isnan(row.thresholds.lower):
        return (
            Message("It has no reference point, so it gets no light.")
            if row.by_reference
            else Message("The baseline has too few of its values to give it a light.")
        )
    lower, upper = map(row.format.beside(row.at(year)), row.thresholds)
    if row.by_reference and row.series and not row.series.reference:
        return Message("It is yellow above its reference of {limit}, and otherwise green.", limit=lower)
    if row.by_reference and row.thresholds.lower == row.thresholds.upper:
        return Message("It has only a limit, {limit}: it is red there or beyond, and otherwise green.", limit=lower)
    if row.by_reference:
        return Message(
            "It takes the colour of its zone, which changes at {lower} and {upper}.", lower=lower, upper=upper
        )
    if row.more_is_worse:
        return Message("Green is below {lower}; red is above {upper}.", lower=lower, upper=upper)
    return Message("Green is above {upper}; red is below {lower}.", lower=lower, upper=upper)


def _about_indicator(context: StockContext, row: LightRow) -> Content:
    _ = context.translator
    scenario = context.scenario
    series = row.series
    assert series
    whole = len(series.values) == len(context.unit.series[row.id].values)  # a note may be about years not shown
    parts: list[Content] = [
        html.P(_(series.entry.meaning)),
        small_print(_(series.entry.note)) if series.entry.note and whole else None,
    ]
    judged = context.rule.judged
    if judged and series.reference and judged.id != series.id:
        parts.append(
            html.P(
                _(
                    "This light is for each year’s own figure. The stock’s zone comes from this one: {name}.",
                    name=judged.name,
                ),
                className="hint",
            )
        )
    if scenario.lights.ranked and series.reference_points and series.reference_points.upper is not None:
        parts += [
            None if row.by_reference else html.P(_(RANK_IS_NOT_ZONE), className="hint"),
            checkbox(
                _,
                Message("Colour it by its zone instead"),
                row.by_reference,
                id="by-zone",
                data_param="colour_by",
                value="reference",
                data_unchecked=None if context.manifest.lights.colour_by == "percentile" else "percentile",
            ),
        ]
    if not row.by_reference and scenario.lights.ranked:
        flipped = row.id in scenario.lights.flipped
        parts.append(
            checkbox(_, flip_input(series).label, flipped, id="flip", data_param=FLIP, data_item=True, value=row.id)
        )
    if row.id in context.rule.settable and scenario.year in advice_years(context.stock, context.unit):
        href = f"{context.link('sandbox', {'year': scenario.year})}#slider-{row.id}"
        parts.append(html.P(link_button(_("Move it in the sandbox"), href)))
    return parts


def _about_summary(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    if not scenario.lights.ranked:
        return html.P(
            _("A summary takes the worst light among its indicators that have one, from 1 (red) to 3 (green).")
        )
    cuts = {
        "score": Message("The paper gives no cut-offs for this mean, so we cut its scale in three equal parts."),
        "percentile": Message("The mean is coloured by its own rank among the baseline years."),
    }
    return [
        html.P(f"{_(SUMMARIES[scenario.lights.summary])}. {_(cuts[scenario.lights.summary])}"),
        small_print(_("An indicator with no value that year is left out.")),
        [small_print(_(note)) for note in context.manifest.lights.notes],
    ]
