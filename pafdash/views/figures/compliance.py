"""Figures of the compliance simulation: fans over time, and catch against risk."""

from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import PERCENT, ROUND_RATE, TONNES, Message, Wording
from pafdash.policy.zones import ReferencePoints
from pafdash.simulation.compliance import Verdicts
from pafdash.simulation.loop import ACCEPTED_RISK
from pafdash.views.figures.chart import Chart, DataTable, with_measure
from pafdash.views.figures.drawing import Drawing, padded, value_axis, year_axis
from pafdash.views.style import BLUE, GREY, LOOKS, rule_colour

_MOST_OTHERS_LABELLED = 3


def fan_charts(_: Translator, verdicts: Verdicts, focus: Scenario) -> list[Chart]:
    series = verdicts.trial.unit.series[verdicts.trial.stock.manifest.status.indicators[0]]
    points = series.reference_points
    assert points
    return [
        _fan(_, verdicts, focus, 2, "fan-tac", Message("TAC"), None),
        _fan(_, verdicts, focus, 0, "fan-biomass", Message("{name}, before the fishery", name=series.name), points),
        _fan(
            _,
            verdicts,
            focus,
            1,
            "fan-residual",
            Message("Residual biomass, after the fishery"),
            ReferencePoints(points.limit),
        ),
    ]


def _fan(
    _: Translator,
    verdicts: Verdicts,
    focus: Scenario,
    part: int,
    chart_id: str,
    title: Message,
    points: ReferencePoints | None,
) -> Chart:
    years = list(verdicts.trial.fishery_years)
    fans = {
        rule: outcome.fans[:, part].T.tolist()
        for rule, outcome in verdicts.outcomes.items()
        if outcome.fans is not None
    }
    low, middle, high = fans[focus]
    span = padded(
        [*high, *(level for fan in fans.values() for level in fan[1]), *(points.points if points else ())], margin=0.15
    )
    drawing = Drawing(_, year_axis(_, years, Message("Simulated fishery year")), value_axis(_, Message("Tonnes"), span))
    drawing.trace(years, low, mode="lines", line={"width": 0})
    drawing.trace(years, high, mode="lines", line={"width": 0}, fill="tonexty", fillcolor="rgba(18,52,77,0.2)")
    others = [rule for rule in fans if rule is not focus]
    labelled = [focus, *(others if len(others) <= _MOST_OTHERS_LABELLED else [])]
    for rule in (*others, focus):
        line = {"color": _colour(rule) if rule in labelled else GREY, "width": 3 if rule is focus else 1.3}
        drawing.yearly(dict(zip(years, fans[rule][1], strict=True)), TONNES, mode="lines", line=line)
        if rule in labelled:
            drawing.label_trace(rule.rule.name, _colour(rule), bold=rule is focus, tied=len(fans) > 1, prefer=(0.3, 1))
    if points:
        drawing.zones("y", points, TONNES)
    headings = [Message("5th percentile"), Message("Median"), Message("95th percentile")]
    table = DataTable(
        [Message("Simulated fishery year"), Message("Rule"), *(with_measure(heading, TONNES) for heading in headings)],
        [
            [year, focus.rule.name, *map(TONNES.bare(), levels)]
            for year, *levels in zip(years, low, middle, high, strict=True)
        ],
    )
    note = Message("Lines are medians. The band holds nine draws in ten for: {name}.", name=focus.rule.name)
    return Chart(
        chart_id, title, drawing.finish("simulated"), table, "simulated", [verdicts.trial.simulation.source], [note]
    )


def trade_off_chart(_: Translator, verdicts: Verdicts) -> Chart:
    rules = list(verdicts.outcomes)
    places = {
        place: (outcome.worst_open_risk, outcome.mean_tac_t) for place, outcome in enumerate(verdicts.outcomes.values())
    }
    # On a square-root scale, one rule far over the limit leaves room to tell the others apart.
    drawn = {place: (risk**0.5, tac_t) for place, (risk, tac_t) in places.items()}
    x_span = padded([*(x for x, _y in drawn.values()), 0.3], margin=0.15)
    y_span = padded([tac_t for _risk, tac_t in places.values()], from_zero=False, margin=0.3)
    titles: list[Wording] = [Message("Highest yearly risk while open"), with_measure(Message("Mean TAC"), TONNES)]
    ticks = (0, 0.01, ACCEPTED_RISK, 0.2, 0.5, 1)
    scale = {"tickvals": [tick**0.5 for tick in ticks], "ticktext": [_(ROUND_RATE(tick)) for tick in ticks]}
    drawing = Drawing(_, value_axis(_, titles[0], x_span) | scale, value_axis(_, titles[1], y_span))
    for look, band, words in (
        (LOOKS["green"], (0, ACCEPTED_RISK**0.5), Message("Passes")),
        (LOOKS["red"], (ACCEPTED_RISK**0.5, x_span[1]), Message("Fails")),
    ):
        drawing.band("x", band, look.soft)
        drawing.label_band(words, "x", band, bold=True)
    hover = [
        Message("{name}: {value}", name=rules[place].rule.name, value=(PERCENT(risk), TONNES(tac_t)))
        for place, (risk, tac_t) in places.items()
    ]
    marker = {"size": 12, "color": [_colour(rule) for rule in rules], "line": {"color": "white", "width": 1}}
    drawing.trace(
        [x for x, _y in drawn.values()],
        [y for _x, y in drawn.values()],
        hover,
        mode="markers",
        marker=marker,
        cliponaxis=False,
    )
    for place, rule in enumerate(rules):
        drawing.label(rule.rule.name, *drawn[place], _colour(rule))
    table = DataTable(
        [Message("Rule"), with_measure(titles[0], PERCENT), titles[1]],
        [[rules[place].rule.name, PERCENT(risk), TONNES.bare()(tac_t)] for place, (risk, tac_t) in places.items()],
    )
    return Chart(
        "trade-off",
        Message("Catch against risk"),
        drawing.finish("simulated", {"rows": 0.7 * len(rules)}),
        table,
        "simulated",
        [verdicts.trial.simulation.source],
    )


def _colour(rule: Scenario) -> str:
    return BLUE if rule.rule.own else rule_colour(list(rule.stock.manifest.rules).index(rule.rule.id))
