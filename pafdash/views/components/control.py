"""The one input control of a sandbox: a slider, a typed box, a mark at the observed value and a reset."""

import math
from collections.abc import Sequence
from typing import Any

from pafdash.messages import WHOLE_PERCENT, Message, Term, Wording
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import ALWAYS, MISSING, NEVER, Expr, constant, depends_on, known, or_else, surely
from pafdash.rules.inputs import FLIP, FLIPS, Input, Note, slider_of
from pafdash.views.components.fields import checkbox, number_box, options, problem_line, typing_json
from pafdash.views.components.layout import button
from pafdash.views.markup import Content, Native
from pafdash.views.style import ZONE_LOOKS
from pafdash.views.writer import LiveWriter

_DEMO_VALUE = Message("Demo value")


def control(
    write: LiveWriter,
    entry: Input,
    year: int,
    before: Content = None,
    after: Content = None,
    beside_demo: Expr = ALWAYS,
) -> Content:
    """`beside_demo` is the condition that the advice still rests on demo values, so that one may be compared with."""
    _ = write.translator
    if entry.section == FLIPS:
        return checkbox(_, entry.label, write.evaluate.holds(entry.raw), data_input=entry.name)
    name = write(Term(entry.label, entry.meaning) if entry.meaning else entry.label)
    heading = Native("span", [before, name], className="control-name")
    if entry.choices:
        choices = options(_, dict(enumerate(entry.choices.values())), int(write.evaluate(entry.raw)))
        menu = Native("select", choices, aria_label=_.text(entry.label), autocomplete="off", id=f"box-{entry.name}")
        return Native(
            "div",
            [heading, menu, write.notes(entry.notes, "p", className="control-note small"), after],
            className="control choice",
            data_input=entry.name,
        )
    notes = [
        write.notes(entry.notes, "p", className="control-note"),
        write.notes([entry.off_record] if entry.off_record else [], "p", className="control-note flagged"),
    ]
    parts = [
        heading,
        typed_box(write, entry),
        _slider(write, entry),
        _foot(write, entry, year, beside_demo),
        notes,
        after,
    ]
    return Native("div", parts, className="control", data_input=entry.name)


def typed_box(write: LiveWriter, entry: Input) -> Content:
    _ = write.translator
    value = write.evaluate(_shown(entry))
    box_id = f"box-{entry.name}"
    shown = "" if math.isnan(value) else _(entry.format(value))
    often_changed = entry.series is not None or entry.slider is not None
    box = number_box(box_id, shown, entry.minimum, often_changed, aria_label=_.text(entry.label), placeholder=_("none"))
    return [box, problem_line(box_id)]


def input_json(write: LiveWriter, entry: Input, observed: float, stops: Sequence[int] = ()) -> dict[str, Any]:
    """What `assets/control.js` needs. `stops` are the nodes of values that the slider must land on exactly."""
    fallback = entry.fallback if entry.stand_in is None else entry.stand_in
    return {
        "name": entry.name,
        "observed": json_number(observed),
        **typing_json(write.translator, entry.format, (entry.minimum, entry.maximum), entry.optional),
        "fallback": None if fallback is None else write.graph.add(fallback),
        "start": json_number(_standing_start(write, entry)),
        "stands_in": entry.stand_in is not None,
        "often_small": entry.often_small,
        "choices": list(entry.choices),
        "listed": FLIP if entry.section == FLIPS else None,
        "stops": list(stops),
    }


def _shown(entry: Input) -> Expr:
    return entry.raw if entry.stand_in is None else entry.value


def _standing_start(write: LiveWriter, entry: Input) -> float:
    """What stood in before anything was moved. The stand-in itself may follow the value that is typed over it."""
    return math.nan if entry.stand_in is None else write.unmoved(entry.stand_in)


def _start(write: LiveWriter, entry: Input) -> float:
    """Where the slider is marked. Simulated figures get no mark, which would outlast their being typed over."""
    if entry.stand_in is None:
        return write.evaluate(entry.observed)
    return math.nan if not entry.series or entry.is_simulated else _standing_start(write, entry)


def _slider(write: LiveWriter, entry: Input) -> Content:
    low, high = slider_of(entry).span
    value = write.evaluate(_shown(entry))
    observed = _start(write, entry)

    def along(level: float) -> str:
        return f"{(level - low) / (high - low):.4%}"

    points = entry.series.reference_points if entry.series else None
    bands = (
        [f"{ZONE_LOOKS[zone].track} {along(start)} {along(end)}" for zone, start, end in points.bands(low, high)]
        if points
        else []
    )
    mark = Native("span", className="mark", style={"left": along(observed)}) if low <= observed <= high else None
    track = Native(
        "span",
        mark,
        className="track",
        style={"background": f"linear-gradient(to right,{','.join(bands)})"} if bands else None,
    )
    slider = Native(
        "input",
        type="range",
        id=f"slider-{entry.name}",
        min=low,
        max=high,
        step="any",
        value=low if math.isnan(value) else value,
        aria_label=write.translator.text(entry.label),
        autocomplete="off",
    )
    return Native("div", [track, slider], className="slider")


def _foot(write: LiveWriter, entry: Input, year: int, beside_demo: Expr) -> Content:
    _ = write.translator
    said = _origin(write, entry, year) if entry.stand_in is None else _standing_in(write, entry, year, beside_demo)
    reset = button(_("Reset"), className="link", data_reset=True, aria_label=_("Reset {name}", name=entry.label))
    return Native("div", [Native("span", said), reset], className="control-foot")


def _origin(write: LiveWriter, entry: Input, year: int) -> Content:
    """Where the input started, and how far it has been moved."""
    if entry.fallback is not None:
        start = MISSING if depends_on(entry.fallback, entry.raw) else or_else(entry.observed, entry.fallback)
        return write.notes(change_notes(entry, start, entry.moved))
    observed = write.evaluate(entry.observed)
    shown: Wording = Message("no value") if math.isnan(observed) else entry.format(observed)
    name: Wording = entry.year_for(year) if entry.series else Message("Default")
    origin = Message("{name}: {value}", name=_DEMO_VALUE if entry.is_simulated else name, value=shown)
    return [write.translator.text(origin), " ", write.notes(change_notes(entry, entry.observed, entry.moved))]


def change_notes(entry: Input, start: Expr, when: Expr) -> list[Note]:
    """As a share of `start`, or in the input's own unit where a share would mean nothing, as for a temperature."""
    gap = entry.value - start
    by_share = NEVER if entry.minimum < 0 and entry.series else surely(start > 0)
    changes = {by_share: WHOLE_PERCENT.with_sign().as_gap()(gap / start), ~by_share: entry.format.with_sign()(gap)}
    return [
        Note(Message("(change: {change})", change=change), when & known(gap) & applies)
        for applies, change in changes.items()
    ]


def _standing_in(write: LiveWriter, entry: Input, year: int, beside_demo: Expr) -> Content:
    origin = _DEMO_VALUE if entry.is_simulated else Message("From the {year} data", year=year)
    start = _standing_start(write, entry)
    compared = entry.moved & (beside_demo if entry.is_simulated else ALWAYS) & known(start)
    has_followed = ~entry.moved & surely(abs(entry.value - start) > 1e-9)
    notes = [
        Note(origin, ~entry.moved & known(entry.value) & ~has_followed),
        Note(
            Message("{name}, moved from {value} by your figures", name=origin, value=entry.format(start)), has_followed
        ),
        Note(Message("Your value"), entry.moved & ~compared),
        Note(Message("{name}: {value}", name=origin, value=entry.format(start)), compared),
    ]
    return write.notes([*notes, *change_notes(entry, constant(start), compared)])
