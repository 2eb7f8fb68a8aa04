"""The year × indicator grid. On a phone it keeps only the chosen year's column, with its values."""

from pafdash.advice.lights import LightRow, LightTable
from pafdash.messages import Message
from pafdash.policy.lights import COLOUR_WORDS
from pafdash.views.components.badges import light
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import button, card
from pafdash.views.context import StockContext
from pafdash.views.figures.lights import grid_chart, shown_value
from pafdash.views.markup import Content, Native
from pafdash.views.pages.indicators.recoloured import with_settings

_LABEL_EVERY = 5


def grid_card(context: StockContext, table: LightTable, chosen: LightRow) -> Content:
    _ = context.translator
    year = context.year
    years = [_year_heading(past, year) for past in table.years]
    head = Native("tr", [Native("th", Native("span", _("Indicator"), className="unseen"), scope="col"), years])
    rows = [_row(context, table, row, row is chosen) for row in table.rows]
    grid = Native("table", [Native("thead", head), Native("tbody", rows)], className="grid")
    key = Message(
        "Choose a row to see its story. ↓ marks an indicator where less is better. A hollow cell has no value, "
        "and a grey one has nothing to be compared with."
    )
    legend = Native(
        "p",
        " ".join(map(_, [key, *table.assumptions])),
        className="small",
    )
    return card(figure(context.write, with_settings(context, grid_chart(_, table)), legend, instead=grid))


def _year_heading(year: int, chosen: int) -> Content:
    labelled = year == chosen or (year % _LABEL_EVERY == 0 and abs(year - chosen) > 1)
    return Native(
        "th",
        Native("span", year, className="year" if labelled else "unseen"),
        scope="col",
        className=year == chosen and "now",
    )


def _row(context: StockContext, table: LightTable, row: LightRow, chosen: bool) -> Content:
    _ = context.translator
    choice = button(
        [_.text(row.name), "\u00a0↓" if row.more_is_worse else ""],
        id=f"row-{row.id}",
        data_param="indicator",
        data_without_server=True,
        data_reveal="figure-indicator",
        value=row.id,
        aria_pressed=str(chosen).lower(),
    )
    cells = [_cell(context, row, year) for year in table.years]
    return Native("tr", [Native("th", choice, scope="row"), cells], className="indicator" if row.series else "summary")


def _cell(context: StockContext, row: LightRow, year: int) -> Content:
    _ = context.translator
    colour = row.colours.get(year)
    now = year == context.year
    value = _(shown_value(row)(row.values[year])) if year in row.values else _("no value")
    unrated = year in row.values and colour is None
    content = [Native("span", value, className="narrow") if now else None, light(_, colour, unrated)]
    return Native("td", content, title=f"{year} · {value} · {_(COLOUR_WORDS[colour])}", className=now and "now")
