"""The one graph wrapper: a title, the plot, its provenance and source, and its table and downloads."""

from collections.abc import Iterable
from typing import Literal

from dash import html
from plotly.io.json import to_json_plotly

from pafdash.locale import Translator
from pafdash.messages import Message, Term
from pafdash.packs.manifest import Source
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.layout import button, card
from pafdash.views.components.sketch import sketch
from pafdash.views.components.table import table
from pafdash.views.figures.chart import Chart
from pafdash.views.markup import Content, Native, attrs
from pafdash.views.writer import Writer

# A page's main figure has a sketch first. One whose lines follow a drag keeps it, since Plotly is too slow for that.
DrawnBy = Literal["plotly", "sketch first", "sketch"]

_MOST_SOURCES = 3


def figure(
    write: Writer,
    chart: Chart,
    text: Content = None,
    badge: Content = None,
    instead: Content = None,
    drawn_by: DrawnBy = "plotly",
) -> Content:
    """`instead` takes the plot's place on the page, which leaves the plot for downloads alone."""
    _ = write.translator
    title = write.translator.text(chart.title)
    downloads = [
        button(
            kind.upper(), data_export=kind, aria_label=_("Download {title} as {kind}", title=title, kind=kind.upper())
        )
        for kind in ("csv", "png", "svg")
    ]
    data = [
        Native("summary", _("Table and downloads")),
        Native("div", downloads, className="row"),
        table(write, chart.table, title),
    ]
    settings = Native("p", write(chart.settings), className="small", data_settings=True) if chart.settings else None
    content = [
        Native("div", [Native("h2", title), badge or provenance_badge(_, chart.provenance)], className="card-head"),
        instead or _plot(_, chart, drawn_by),
        Native(
            "div",
            [text, [Native("p", write(note), className="small") for note in chart.notes], settings],
            className="figure-text",
        ),
        Native(
            "div",
            [source_line(write, chart.sources), Native("details", data, id=f"data-{chart.id}")],
            className="figure-foot",
        ),
    ]
    return Native("paf-figure", content, id=f"figure-{chart.id}", data_figure=to_json_plotly(chart.figure))


def _plot(_: Translator, chart: Chart, drawn_by: DrawnBy) -> Content:
    picture = attrs(role="img", aria_label=_.text(chart.title))
    for_plotly = [
        Native("div", className="canvas", **picture),
        Native("p", _("Drawing the figure…"), className="loading", data_state="waiting"),
        Native("p", _("The figure could not be drawn. Its table is below."), data_state="failed"),
    ]
    parts = [
        None if drawn_by == "plotly" else sketch(_, chart.figure),
        None if drawn_by == "sketch" else for_plotly,
        Native("svg", className="labels", aria_hidden="true"),
        Native("i", className="font-gauge"),
    ]
    rows = chart.figure["layout"]["meta"].get("rows")
    return Native(
        "div",
        parts,
        className="plot" if drawn_by == "plotly" else "plot sketched",
        style=rows and {"--rows": rows},
        **(picture if drawn_by == "sketch" else {}),
    )


def figure_cards(write: Writer, charts: Iterable[Chart | None], drawn_by: DrawnBy = "plotly") -> Content:
    """Side by side, as far as they fit."""
    return html.Div([card(figure(write, chart, drawn_by=drawn_by)) for chart in charts if chart], className="panels")


def source_line(write: Writer, sources: Iterable[Source]) -> Content:
    """A long list folds its tail into one term. Exports carry all of it."""
    _ = write.translator
    cited = list(dict.fromkeys(sources))
    shown = [Term(source.short, source.citation) for source in cited]
    if len(cited) > _MOST_SOURCES:
        rest = cited[_MOST_SOURCES - 1 :]
        shown[-len(rest) :] = [
            Term(Message("and {count} more", count=len(rest)), "; ".join(_(source.short) for source in rest))
        ]
    listed: list[Content] = [[Native("span", [write(term), ";"], className="cited"), " "] for term in shown[:-1]]
    listed += map(write, shown[-1:])
    every = "; ".join(_(source.short) for source in cited)
    return Native("p", [write(Message("Source: ")), listed], className="small source", data_sources=every)
