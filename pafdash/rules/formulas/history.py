"""A series as a formula sees it: an input for this year's value, and one for each other year that the rule uses."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from pafdash.messages import YEAR, Format, Message, Wording
from pafdash.policy.expression import ALWAYS, Expr, constant, known, maximum, minimum, total, where
from pafdash.rules.formulas.functions import NOW, Time
from pafdash.rules.inputs import EARLIER, SCENARIO_YEAR, Input, slider_of
from pafdash.rules.rule import Refusal

_MOST_NAMED = 3  # missing figures of one series, in one step
_NO_YEAR = 1e6  # beyond any year


@dataclass(frozen=True, eq=False)
class SeriesInputs:
    current: Input
    inputs: Mapping[Time, Input]
    values: Mapping[Time, Expr]
    refusals: tuple[Refusal, ...]

    def gaps(self, times: Collection[Time]) -> Iterator[tuple[Wording, Expr]]:
        """What is missing among these years, and when to say so: each of a few figures, or else their span."""
        missing = {time: ~known(self.values[time]) for time in times}
        few = ALWAYS
        if len(times) > _MOST_NAMED:
            count = total(missing.values())
            few = count <= _MOST_NAMED
            span = Message(
                "It needs {count} figures that are missing: {name}, between {first} and {last}.",
                count=Format()(count),
                name=_series_name(self.current),
                first=YEAR(minimum(*(where(gone, _year_of(time), _NO_YEAR) for time, gone in missing.items()))),
                last=YEAR(maximum(*(where(gone, _year_of(time), -_NO_YEAR) for time, gone in missing.items()))),
            )
            yield span, ~few
        for time, gone in missing.items():
            one = Message("It needs a figure that is missing: {name}.", name=_name_at(self.current, time))
            yield one, gone if few is ALWAYS else gone & few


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


def _series_name(current: Input) -> Wording:
    return current.series.name if current.series else current.label


def _name_at(current: Input, time: Time) -> Wording:
    return Message("{name}, {year}", name=_series_name(current), year=time.fixed_year or YEAR(_year_of(time)))


def _other_year(current: Input, time: Time) -> Input:
    name = _series_name(current)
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
