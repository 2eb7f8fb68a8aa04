"""Each unit's scores, stacked to their sum. The bars are plain HTML, so they follow a drag and need no Plotly."""

from collections.abc import Sequence

from dash import html

from pafdash.advice.scenario import Scenario
from pafdash.messages import Format, Message
from pafdash.policy.expression import Expr, known
from pafdash.rules import terms
from pafdash.rules.pictures import Stack
from pafdash.views.components.badges import live_provenance_badge, live_zone_badge
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import small_print
from pafdash.views.figures.stack import Bar, stack_chart, stacked_bars
from pafdash.views.markup import Content, Native
from pafdash.views.style import PART_COLOURS
from pafdash.views.writer import LiveWriter

_SCORE = Format(2)


def stack_figure(write: LiveWriter, scenario: Scenario, text: Content = None) -> Content:
    stack = scenario.rule.presentation.stack
    bars = stacked_bars(scenario)
    assert stack
    key = [html.Li([_swatch(place), write(label)]) for place, (label, _part) in enumerate(stack.parts)]
    picture = html.Div(
        [
            html.Ol(key, className="stack-key small"),
            [_row(write, scenario, stack, bar) for bar in bars],
            _axis(write, stack),
        ],
        className="stack",
        style={"--top": len(stack.parts)},
    )
    whiskers = small_print(
        write(Message("The line under a bar is its 95% interval.")), **write.when(known(stack.lower))
    )
    badge = (
        None if scenario.stock.is_demo else live_provenance_badge(write, scenario.provenance_code)
    )  # other units stay simulated
    watermark = Native(
        "span",
        write(Message("Simulated")),
        className="watermark",
        **write.when(scenario.simulated | scenario.stock.is_demo),
    )
    return figure(
        write,
        stack_chart(write, scenario, bars),
        [whiskers, text],
        badge,
        instead=html.Div([picture, watermark], className="stack-holder"),
    )


def _swatch(place: int) -> Content:
    return Native("span", className="swatch", style={"background": PART_COLOURS[place % len(PART_COLOURS)]})


def _row(write: LiveWriter, scenario: Scenario, stack: Stack, bar: Bar) -> Content:
    parts = [
        Native(
            "span",
            Native("span", write(_SCORE(part)), **write.when(part > 0.3)),
            className="stack-part",
            **write.sized(part, background=PART_COLOURS[place % len(PART_COLOURS)]),
        )
        for place, part in enumerate(bar.parts)
    ]
    whisker = [
        Native("span", **write.sized(bar.lower)),
        Native("span", className="whisker", **write.sized(bar.upper - bar.lower)),
    ]
    track = [
        html.Div(parts, className="stack-bar"),
        html.Div(whisker, className="stack-bar interval", **write.when(known(bar.lower))),
        _lines(write, [stack.limit, stack.upper_reference]),
    ]
    heading = [
        html.Span(write(bar.name)),
        html.Strong(write(scenario.rule.answer.format(bar.total))),
        html.Span(live_zone_badge(write, stack.zone_of(bar.total))),
    ]
    content = [
        html.Div(heading, className="stack-head"),
        Native("div", track, className="stack-track", aria_hidden="true"),
    ]
    return Native("div", content, className="stack-row own" if bar.own else "stack-row", data_unit=bar.unit_id)


def _lines(write: LiveWriter, levels: Sequence[Expr | float], labels: Sequence[Content] = (None, None)) -> Content:
    return [
        Native("span", label, className="stack-line", **write.sized(level), **write.when(known(level)))
        for level, label in zip(levels, labels, strict=True)
    ]


def _axis(write: LiveWriter, stack: Stack) -> Content:
    levels: list[Expr | float] = [stack.limit, stack.upper_reference]
    labels = [
        html.Span([write(term), " ", write(_SCORE(level))])
        for term, level in zip((terms.LRP, terms.USR), levels, strict=True)
    ]
    ends = [html.Span("0"), html.Span(str(len(stack.parts)))]
    return html.Div(
        [html.Div(ends, className="stack-ends"), _lines(write, levels, labels)], className="stack-axis small"
    )
