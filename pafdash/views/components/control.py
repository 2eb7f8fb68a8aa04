"""The one input control of a sandbox: a slider, a typed box, a mark at the observed value and a reset."""

import math
from collections.abc import Sequence
from typing import Any

from pafdash.messages import WHOLE_PERCENT, Message, Term, Wording
from pafdash.policy.evaluation import json_number
from pafdash.policy.expression import Expr, known, surely
from pafdash.rules.inputs import FLIP, FLIPS, Input, Note, slider_of
from pafdash.views.components.fields import checkbox, number_box, options, problem_line, typing_json
from pafdash.views.components.layout import button
from pafdash.views.markup import Content, Native
from pafdash.views.style import ZONE_LOOKS
from pafdash.views.writer import LiveWriter


def control(write: LiveWriter, entry: Input, year: int, before: Content = None, after: Content = None) -> Content:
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
    parts = [heading, typed_box(write, entry), _slider(write, entry), _foot(write, entry, year), notes, after]
    return Native("div", parts, className="control", data_input=entry.name)


def typed_box(write: LiveWriter, entry: Input) -> Content:
    _ = write.translator
    value = write.evaluate(_shown(entry))
    box_id = f"box-{entry.name}"
    shown = "" if math.isnan(value) else _(entry.format(value))
    box = number_box(box_id, shown, entry.minimum, aria_label=_.text(entry.label), placeholder=_("none"))
    return [box, problem_line(box_id)]


def input_json(write: LiveWriter, entry: Input, observed: float, stops: Sequence[int] = ()) -> dict[str, Any]:
    """What `assets/control.js` needs. `stops` are the nodes of values that the slider must land on exactly."""
    fallback = entry.fallback if entry.stand_in is None else entry.stand_in
    return {
        "name": entry.name,
        "observed": json_number(observed),
        **typing_json(write.translator, entry.format, (entry.minimum, entry.maximum), entry.optional),
        "fallback": None if fallback is None else write.graph.add(fallback),
        "stands_in": entry.stand_in is not None,
        "often_small": entry.often_small,
        "choices": list(entry.choices),
        "listed": FLIP if entry.section == FLIPS else None,
        "stops": list(stops),
    }


def _shown(entry: Input) -> Expr:
    return entry.raw if entry.stand_in is None else entry.value


def _start(write: LiveWriter, entry: Input) -> float:
    """Where the slider is marked. Simulated figures get no mark, which would outlast their being typed over."""
    if entry.stand_in is None:
        return write.evaluate(entry.observed)
    series = entry.series
    return math.nan if not series or series.provenance == "simulated" else write.unmoved(entry.stand_in)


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


def _foot(write: LiveWriter, entry: Input, year: int) -> Content:
    _ = write.translator
    observed = write.evaluate(entry.observed)
    shown: Wording = Message("no value") if math.isnan(observed) else entry.format(observed)
    origin = (
        Message("{name}: {value}", name=entry.year_for(year) if entry.series else Message("Default"), value=shown)
        if entry.fallback is None
        else ""
    )
    reset = button(_("Reset"), className="link", data_reset=True, aria_label=_("Reset {name}", name=entry.label))
    return Native(
        "div",
        [
            Native(
                "span",
                [_.text(origin), " ", _change(write, entry)]
                if entry.stand_in is None
                else _standing_in(write, entry, year),
            ),
            reset,
        ],
        className="control-foot",
    )


def _change(write: LiveWriter, entry: Input) -> Content:
    """From the recorded figure, for a series that cannot be negative."""
    if entry.series is None or entry.minimum < 0:
        return None
    change = entry.value / entry.observed - 1
    words = Message("(now {change})", change=WHOLE_PERCENT.with_sign().as_gap()(change))
    return write.notes([Note(words, entry.moved & surely(entry.observed > 0) & known(change))])


def _standing_in(write: LiveWriter, entry: Input, year: int) -> Content:
    simulated = entry.series and entry.series.provenance == "simulated"
    origin = Message("Demo value") if simulated else Message("From the {year} data", year=year)
    return write.notes([Note(origin, ~entry.moved & known(entry.value)), Note(Message("Your value"), entry.moved)])
