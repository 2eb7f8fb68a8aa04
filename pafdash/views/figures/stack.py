"""Scores stacked to their sum: for each unit in one year, and for one unit over the years."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pafdash.advice.catalogue import advice_years
from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario
from pafdash.locale import Translator
from pafdash.messages import Format, Message, Wording
from pafdash.packs.manifest import Source
from pafdash.policy.expression import MISSING, Expr, constant, known, where
from pafdash.rules import terms
from pafdash.views.figures.chart import Chart, DataTable
from pafdash.views.figures.drawing import Drawing, value_axis, year_axis
from pafdash.views.figures.status import origins_of
from pafdash.views.style import INK, PART_COLOURS
from pafdash.views.writer import FixedWriter, LiveWriter

_SCORE = Format(2)


@dataclass(frozen=True, eq=False)
class Bar:
    name: Wording
    parts: tuple[Expr, ...]
    total: Expr
    lower: Expr
    upper: Expr
    unit_id: str | None = None
    own: bool = False


def stacked_bars(scenario: Scenario) -> list[Bar]:
    """The scenario's unit follows its inputs. The others stay as recorded in that year."""
    stock = scenario.stock
    year = scenario.year
    return [
        _bar(scenario, unit.name, live=True)
        if unit is scenario.unit
        else _bar(latest_scenario(stock, unit, year), unit.name)
        for unit in stock.units.values()
        if year in advice_years(stock, unit)
    ]


def _bar(scenario: Scenario, name: Wording, live: bool = False) -> Bar:
    stack = scenario.rule.presentation.stack
    total = constant(scenario.rule.answer.value)
    assert stack
    parts = [where(known(total), part, MISSING) for _label, part in stack.parts]  # three would look like a decline
    figures = [
        each if live else constant(scenario.evaluate(each)) for each in (total, stack.lower, stack.upper, *parts)
    ]
    return Bar(name, tuple(figures[3:]), figures[0], figures[1], figures[2], scenario.unit.id, live)


def stack_chart(write: LiveWriter, scenario: Scenario, bars: Sequence[Bar]) -> Chart:
    """For downloads."""
    _ = write.translator
    stack = scenario.rule.presentation.stack
    assert stack
    live = write.point
    places = list(range(len(bars)))
    drawing = Drawing(
        _,
        value_axis(_, scenario.rule.answer_name, (0, len(stack.parts))),
        value_axis(_, None, (len(bars) - 0.4, -0.6), showgrid=False, tickvals=places),
    )
    drawing.axes["y"]["ticktext"] = [drawing.text(bar.name) for bar in bars]
    for place, (label, _part) in enumerate(stack.parts):
        drawing.trace(
            [live(bar.parts[place]) for bar in bars],
            places,
            **_bar_style(drawing, place, label),
            orientation="h",
            width=0.5,
        )
    for place, bar in enumerate(bars):
        drawing.trace(
            [live(bar.lower), live(bar.upper)], [place + 0.35] * 2, mode="lines", line={"color": INK}, showlegend=False
        )
    for term, level in ((terms.LRP, constant(stack.limit)), (terms.USR, stack.upper_reference)):
        dashed = {"color": INK, "dash": "dash"}
        drawing.trace([live(level)] * 2, [-0.6, len(bars)], mode="lines", line=dashed, showlegend=False)
        drawing.label_trace(term, prefer=(0.5, 1))
    provenance = "simulated" if scenario.stock.is_demo else scenario.provenance
    figure = drawing.finish(provenance, barmode="stack", showlegend=True, legend={"traceorder": "normal"})
    title = Message("{name}, {year}", name=scenario.rule.answer_name, year=scenario.year)
    return Chart(
        "scores" if isinstance(write, FixedWriter) else "stack",
        title,
        figure,
        _table(scenario, Message("Area"), bars),
        provenance,
        _sources(scenario),
    )


def stack_over_time(_: Translator, scenario: Scenario) -> Chart:
    stack = scenario.rule.presentation.stack
    years = advice_years(scenario.stock, scenario.unit)
    assert stack
    bars = [_bar(scenario.unmoved().in_year(year), year) for year in years]
    value = scenario.evaluate
    drawing = Drawing(_, year_axis(_, years), value_axis(_, scenario.rule.answer_name, (0, len(stack.parts))))
    for place, (label, _part) in enumerate(stack.parts):
        levels = [value(bar.parts[place]) for bar in bars]
        hover = [
            Message("{name}: {value}", name=(label, year), value=_SCORE(level))
            for year, level in zip(years, levels, strict=True)
        ]
        drawing.trace(years, levels, hover, **_bar_style(drawing, place, label))
    for year, bar in zip(years, bars, strict=True):
        drawing.trace(
            [year, year],
            [value(bar.lower), value(bar.upper)],
            mode="lines",
            line={"color": INK, "width": 1.5},
            showlegend=False,
        )
    drawing.rule("y", stack.limit, f"{_(terms.LRP)} {_(_SCORE(stack.limit))}", INK)
    drawing.shapes[-1]["layer"] = "above"
    legend = {
        "orientation": "h",
        "traceorder": "normal",
        "y": 1,
        "yanchor": "bottom",
        "itemclick": False,
        "itemdoubleclick": False,
    }
    provenance = scenario.unmoved().provenance
    figure = drawing.finish(provenance, barmode="stack", showlegend=True, legend=legend)
    title = Message("The four scores, year by year")
    note = Message("Black lines are 95% intervals, where the errors are known.")
    return Chart(
        "scores", title, figure, _table(scenario, Message("Year"), bars), provenance, _sources(scenario), [note]
    )


def _bar_style(drawing: Drawing, place: int, label: Wording) -> dict[str, Any]:
    marker = {"color": PART_COLOURS[place % len(PART_COLOURS)], "line": {"color": "white", "width": 1}}
    return {"type": "bar", "name": drawing.text(label), "marker": marker}


def _table(scenario: Scenario, first: Wording, bars: Sequence[Bar]) -> DataTable:
    stack = scenario.rule.presentation.stack
    rule = scenario.rule
    assert stack
    headings = [
        first,
        *(label for label, _part in stack.parts),
        rule.answer_name,
        Message("Lower limit"),
        Message("Upper limit"),
    ]
    rows = [
        [bar.name, *map(_SCORE, bar.parts), rule.answer.format(bar.total), _SCORE(bar.lower), _SCORE(bar.upper)]
        for bar in bars
    ]
    return DataTable(headings, rows)


def _sources(scenario: Scenario) -> list[Source]:
    return origins_of([entry.series for entry in scenario.rule.settable.values() if entry.series])[1]
