"""A series as a formula sees it: an input for this year's value, and one for each other year that the rule uses."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from pafdash.messages import YEAR, Message, Wording
from pafdash.policy.expression import Expr, constant, maximum, where
from pafdash.rules.formulas.functions import NOW, Time
from pafdash.rules.inputs import EARLIER, SCENARIO_YEAR, Input, slider_of
from pafdash.rules.rule import Refusal


@dataclass(frozen=True, eq=False)
class SeriesInputs:
    current: Input
    inputs: Mapping[Time, Input]
    values: Mapping[Time, Expr]
    refusals: tuple[Refusal, ...]

    def name_at(self, time: Time) -> Wording:
        return _name_at(self.current, time)


def series_inputs(current: Input, times: Collection[Time], value_now: Expr) -> SeriesInputs:
    """`value_now` is the current input's value after any adjustment, such as a cut for survey bias.

    A fixed year can also be this year, or so many before it. It then takes that input's value, and has none of its own.
    """
    moving = sorted({NOW, *(time for time in times if time.fixed_year is None)}, key=lambda time: time.lag)
    fixed = sorted((time for time in times if time.fixed_year), key=lambda time: -(time.fixed_year or 0))
    inputs = {time: current if time == NOW else _other_year(current, time) for time in (*moving, *fixed)}
    values = {time: value_now if time == NOW else entry.value for time, entry in inputs.items()}
    refusals = []
    for time in fixed:
        same_year = {other: _year_of(other).equals(_year_of(time)) for other in moving}
        for other, same in same_year.items():
            values[time] = where(same, values[other], values[time])
        entry = inputs[time]
        twice = Message(
            "{name}: this year has another input, which counts back from the survey. Change that one.", name=entry.label
        )
        refusals.append(Refusal((entry.name,), twice, entry.moved & maximum(*same_year.values())))
    return SeriesInputs(current, inputs, values, tuple(refusals))


def _year_of(time: Time) -> Expr:
    return SCENARIO_YEAR.value - time.lag if time.fixed_year is None else constant(time.fixed_year)


def _name_at(current: Input, time: Time) -> Wording:
    name = current.series.name if current.series else current.label
    return Message("{name}, {year}", name=name, year=time.fixed_year or YEAR(_year_of(time)))


def _other_year(current: Input, time: Time) -> Input:
    name = current.series.name if current.series else current.label
    if time.fixed_year:
        suffix = str(time.fixed_year)
        label = Message("{name}, {year}", name=name, year=time.fixed_year)
    elif time.lag == 1:
        suffix = "lag1"
        label = Message("{name}, a year earlier", name=name)
    else:
        suffix = f"lag{time.lag}"
        label = Message("{name}, {count} years earlier", name=name, count=time.lag)
    return replace(
        current,
        name=f"{current.name}.{suffix}",
        label=label,
        section=EARLIER,
        slider=slider_of(current),
        lag=time.lag,
        fixed_year=time.fixed_year,
        stand_in=None,
        record=None,
        optional=True,
        notes=(),
    )
