"""One quantity drawn as another runs along its axis."""

import math

import numpy as np

from pafdash.advice.scenario import Scenario
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.policy.expression import variable
from pafdash.rules.pictures import Scale, Sweep
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, value_axis
from pafdash.views.style import BLUE, NAVY

_ACROSS = "sweep:across"
_SAMPLES = 200
_TABLE_EVERY = 10


def sweep_chart(_: Translator, scenario: Scenario, sweep: Sweep) -> Chart | None:
    """None where there is nothing to draw."""
    right = scenario.evaluate(sweep.across.top)
    top = scenario.evaluate(sweep.up.top)
    marks = [(label, level) for label, at in sweep.marks if math.isfinite(level := scenario.evaluate(at))]
    levels = np.append(np.linspace(0, right, _SAMPLES + 1), [level for _label, level in marks])
    evaluate = scenario.moving({_ACROSS: levels})
    figures = np.column_stack(
        [np.broadcast_to(evaluate.array(part), levels.shape) for part in sweep.at(variable(_ACROSS))]
    )
    if not (right > 0 and top > 0 and np.isfinite(figures[:, 0]).any()):
        return None
    top = max(top, 1.1 * float(np.fmax.reduce(figures[:, 0])))
    drawing = Drawing(_, _axis(_, sweep.across, right) | {"showgrid": False}, _axis(_, sweep.up, top))
    drawn = np.flatnonzero(np.isfinite(figures[: _SAMPLES + 1, 0]))
    x = levels[drawn].tolist()
    estimate, lower, upper = figures[drawn].T.tolist()
    banded = bool(np.isfinite(lower).any())
    if banded:
        drawing.trace(x, lower, mode="lines", line={"width": 0})
        drawing.trace(x, upper, mode="lines", line={"width": 0}, fill="tonexty", fillcolor="rgba(18,52,77,0.14)")
    drawing.trace(x, estimate, mode="lines", line={"color": NAVY, "width": 3})
    marked = figures[_SAMPLES + 1 :].tolist()
    for place, ((label, level), (value, *_limits)) in enumerate(zip(marks, marked, strict=True)):
        _mark(drawing, label, level, value, yours=place == len(sweep.marks) - 1)
    if sweep.up.points:
        drawing.zones("y", sweep.up.points, sweep.up.format)
    named: list[tuple[Wording, float, list[float]]] = [
        *((label, level, row) for (label, level), row in zip(marks, marked, strict=True)),
        *((Message("Fitted"), float(levels[at]), figures[at].tolist()) for at in range(0, _SAMPLES + 1, _TABLE_EVERY)),
    ]
    names = (sweep.up.label, Message("Lower limit"), Message("Upper limit"))[: 3 if banded else 1]
    table = DataTable(
        [Message("Point"), _title(sweep.across), *(with_measure(name, sweep.up.format) for name in names)],
        [
            [name, sweep.across.format.bare()(level), *map(sweep.up.format.bare(), row[: len(names)])]
            for name, level, row in named
        ],
    )
    notes = [sweep.note] if sweep.note and (banded or not sweep.up.points) else []
    return Chart(
        f"sweep-{sweep.id}",
        sweep.title,
        drawing.finish(scenario.provenance),
        table,
        scenario.provenance,
        [scenario.rule.source],
        notes,
    )


def _title(scale: Scale) -> Wording:
    return with_measure(scale.label, scale.format)


def _axis(_: Translator, scale: Scale, top: float) -> Json:
    return value_axis(_, scale.label if scale.format.percent else _title(scale), (0, top), scale.format.percent)


def _mark(drawing: Drawing, label: Wording, level: float, value: float, yours: bool) -> None:
    """The user's own place is a blue dot, and any other is a ring."""
    if not math.isfinite(value):
        return
    ring = {"size": 15, "color": "white", "line": {"color": NAVY, "width": 3}}
    drawing.trace(
        [level], [value], mode="markers", marker={"size": 16, "color": BLUE} if yours else ring, cliponaxis=False
    )
    drawing.label(label, level, value, BLUE if yours else NAVY, bold=True)
