"""Binds a rule's formulas to one stock: its series and parameters become inputs, and its steps expressions."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from pafdash.messages import NUMBER, RATE, ROUND_RATE, TONNES, Format, InputError, Message, Wording
from pafdash.packs.manifest import LARGEST_VALUE
from pafdash.packs.rule_file import Described, ParameterEntry, RuleFile
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, constant
from pafdash.policy.zones import ReferencePoints
from pafdash.rules import terms
from pafdash.rules.formulas import measures
from pafdash.rules.formulas.compiler import STATUS_AXIS, Bounds, Compiler
from pafdash.rules.formulas.functions import NOW, Time
from pafdash.rules.formulas.history import SeriesInputs, series_inputs
from pafdash.rules.formulas.program import MOST_WORK, TOO_MUCH_WORK, Program, names_behind, near_miss, read_program
from pafdash.rules.frameworks.harvest_curve import survey
from pafdash.rules.inputs import MAIN, RULE, SCENARIO_YEAR, Input, Slider, round_step, series_input, slider_of
from pafdash.rules.quota import PREVIOUS_TAC, previous_tac

TAC = "tac"
RATE_STEP = "rate"
RECORDED_TAC = "recorded_tac"
STOCK_NAMES = ("lrp", "usr", "removal_reference", PREVIOUS_TAC, RECORDED_TAC)
MOST_INPUTS = 400
_WORK_TO_MATCH_YEARS = 8  # operations to see whether a fixed year is one that counts back from this year


@dataclass(frozen=True, eq=False)
class BoundRule:
    stock: Stock
    unit: Unit
    file: RuleFile
    compiled: Compiler
    series: Mapping[str, SeriesInputs]
    parameters: Mapping[str, Input]
    judged: Mapping[str, ReferencePoints]  # each step or series that sets the zone
    points_series: Series  # whose reference points judge the status
    previous: Input
    previous_inputs: tuple[Input, ...]
    from_landings: Expr
    bias: Input | None

    @property
    def program(self) -> Program:
        return self.compiled.program

    @property
    def status(self) -> str:
        return next(iter(self.judged))

    @property
    def answer(self) -> str:
        return next((name for name in (TAC, RATE_STEP) if name in self.file.steps), self.status)

    @property
    def judges_spawners(self) -> bool:
        """The traffic-light framework's status and removal reference are of females, and its TAC of the whole stock."""
        return self.stock.manifest.framework == "traffic-light"

    @property
    def rate_reference(self) -> float | None:
        """The removal reference, where it limits the TAC's share of the stock."""
        return None if self.judges_spawners else self.stock.manifest.status.removal_reference

    @cached_property
    def inputs(self) -> tuple[Input, ...]:
        years = [entry for each in self.series.values() for entry in each.inputs.values() if entry is not self.previous]
        uses_previous = TAC in self.file.steps or PREVIOUS_TAC in self.series
        return (
            *years,
            *([self.bias] if self.bias else []),
            *self.parameters.values(),
            *(self.previous_inputs if uses_previous else ()),
            SCENARIO_YEAR,
            Input(STATUS_AXIS, Message("Status to try in place of the rule’s own, if any"), None),
        )

    @cached_property
    def usual(self) -> Evaluation:
        """The stock's default year, as it was observed."""
        year = self.stock.manifest.default_year
        return Evaluation({entry.name: entry.observed_in(year) for entry in self.inputs})

    @cached_property
    def labels(self) -> dict[str, Wording]:
        steps = {name: _label(name, entry) for name, entry in self.file.steps.items()}
        return steps | {name: each.current.label for name, each in self.series.items()}

    @cached_property
    def formats(self) -> dict[str, Format | None]:
        """Each name's format, where its unit is known."""
        found: dict[str, Format | None] = {name: each.current.format for name, each in self.series.items()}
        found |= {name: measures.declared(entry, entry.value) for name, entry in self.file.parameters.items()}
        stock_format = self.points_series.format
        found |= {"lrp": stock_format, "usr": stock_format, "removal_reference": ROUND_RATE}
        for name, tree in self.program.trees.items():
            own = measures.declared(self.file.steps[name], self.usual(self.compiled.value(name)))
            usual = {TAC: self.tonnes, RATE_STEP: RATE}.get(name)
            found[name] = usual or own or measures.inferred(tree, found)
            if name in self.judged:
                found[name] = (found[name] or stock_format).beside(*self.judged[name].points)
        return found

    @cached_property
    def tonnes(self) -> Format:
        """Whole tonnes, unless that would round a small TAC away."""
        tac_t = self.usual(self.compiled.value(TAC)) if TAC in self.file.steps else math.nan
        decimals = min(measures.by_size(tac_t).decimals - 1, 6) if 0 < tac_t < 100 else 0
        return replace(TONNES, decimals=decimals)


def bind(stock: Stock, unit: Unit, file: RuleFile, largest_bias: float | None, also: Collection[str] = ()) -> BoundRule:
    """`also` are series that get an input although no formula uses them."""
    available = usable_series(stock, unit)
    _check_names(file, available)
    texts = {name: entry.formula for name, entry in file.steps.items()}
    main_name = stock.manifest.status.indicators[0]
    points_series = _points_series(file.status, texts, available) or unit.series[main_name]
    judged = _judged(stock, unit, file, available, points_series)
    fixed, absent = _stock_figures(stock, next(iter(judged.values())))
    program = read_program(texts, [*available, *file.parameters, *fixed, PREVIOUS_TAC], absent, judged)

    previous, previous_inputs, from_landings = previous_tac(stock, unit, series_input(unit.series[main_name], MAIN))
    used = [name for name in dict.fromkeys((*judged, *available)) if name in program.times or name in also]
    current = {name: _series_input(name, available[name], judged) for name in used if name in available}
    if PREVIOUS_TAC in program.times:
        previous = replace(previous, section=MAIN)
        previous_inputs = (previous, *previous_inputs[1:])
        current[PREVIOUS_TAC] = previous
    bias = survey.bias_input(largest_bias) if largest_bias and main_name in current else None
    times = {name: {NOW, *program.times.get(name, ())} for name in current}
    _check_size(times.values())
    series = {}
    for name, entry in current.items():
        value_now = survey.adjusted(entry, bias) if bias and name == main_name else entry.value
        series[name] = series_inputs(entry, times[name], value_now)

    parameters = {name: _parameter_input(name, entry) for name, entry in file.parameters.items()}
    fixed |= {name: entry.value for name, entry in parameters.items()}
    bounds = {name: _bounds(name, entry) for name, entry in file.steps.items()}
    return BoundRule(
        stock=stock,
        unit=unit,
        file=file,
        compiled=Compiler(program, fixed, series, bounds, judged),
        series=series,
        parameters=parameters,
        judged=judged,
        points_series=points_series,
        previous=previous,
        previous_inputs=previous_inputs,
        from_landings=from_landings,
        bias=bias,
    )


def usable_series(stock: Stock, unit: Unit) -> dict[str, Series]:
    """The stock's series by their names in a formula, where `tac` is the step."""
    found = {name: series for name, series in unit.series.items() if name != TAC and name not in STOCK_NAMES}
    recorded = unit.series.get(stock.manifest.status.tac or TAC)
    return found | ({RECORDED_TAC: recorded} if recorded else {})


def _check_names(file: RuleFile, series: Collection[str]) -> None:
    for name in (*file.parameters, *file.steps):
        if name in series:
            raise InputError(Message("“{name}” is already a series of this stock. Choose another name.", name=name))
        if name in file.parameters and name in file.steps:
            raise InputError(Message("“{name}” is both a parameter and a step. Rename one.", name=name))
        if name in (*STOCK_NAMES, "and", "or", "not", "na") or (name in file.parameters and name in (TAC, RATE_STEP)):
            raise reserved(name)


def reserved(name: str) -> InputError:
    return InputError(Message("“{name}” is reserved, so no parameter or step can have that name.", name=name))


def _check_size(times_by_series: Collection[set[Time]]) -> None:
    if sum(map(len, times_by_series)) > MOST_INPUTS:
        raise InputError(Message("The rule reads more than the limit of {limit} figures.", limit=MOST_INPUTS))
    pairs = 0
    for times in times_by_series:
        moving = sum(time.fixed_year is None for time in times)
        pairs += moving * (len(times) - moving)
    if pairs * _WORK_TO_MATCH_YEARS > MOST_WORK:
        raise InputError(TOO_MUCH_WORK)


def _points_series(status: str | None, texts: Mapping[str, str], series: Mapping[str, Series]) -> Series | None:
    """The one series that the status is, or is worked out from, if that has reference points of its own."""
    behind = [series[name] for name in names_behind(status, texts) if name in series] if status else []
    return behind[0] if len(behind) == 1 and behind[0].reference else None


def _judged(
    stock: Stock, unit: Unit, file: RuleFile, series: Mapping[str, Series], points_series: Series
) -> dict[str, ReferencePoints]:
    if file.status is None:
        found = {name: unit.series[name].reference_points for name in stock.manifest.status.indicators}
    elif file.status in file.steps or file.status in series:
        found = {file.status: points_series.reference_points}
    else:
        unknown = Message("The status “{name}” is neither a step nor a series.", name=file.status)
        raise InputError(near_miss(unknown, file.status, [*file.steps, *series]))
    return {name: points for name, points in found.items() if points}


def _stock_figures(stock: Stock, points: ReferencePoints) -> tuple[dict[str, Expr], dict[str, Message]]:
    """The reference points that a formula may use, and what to say of anything that this stock lacks."""
    figures = {"lrp": points.limit, "usr": points.upper, "removal_reference": stock.manifest.status.removal_reference}
    no_usr = Message("This stock has no USR.")
    absent = {
        "usr": no_usr,
        "removal_reference": Message("The rule uses the removal reference, and this stock has none. Give it one."),
        RECORDED_TAC: Message("This stock has no series of TACs."),
        TAC: Message("The rule has no step “tac”. Last year’s is previous_tac, and the series is recorded_tac."),
        **({"by_zone()": no_usr} if points.upper is None else {}),
    }
    return {name: constant(value) for name, value in figures.items() if value is not None}, absent


def _series_input(name: str, series: Series, judged: Mapping[str, ReferencePoints]) -> Input:
    """Its slider shows zones only where they judge this very figure, and not a mean of it."""
    entry = series_input(series, MAIN, name=name, optional=True)
    if name in judged:
        return entry
    return replace(
        entry,
        series=replace(series, reference=None),
        slider=slider_of(entry),
        format=replace(entry.format, boundaries=()),
    )


def _parameter_input(name: str, entry: ParameterEntry) -> Input:
    format = measures.declared(entry, entry.value) or measures.by_size(entry.value)
    written = -int(Decimal(repr(entry.value)).normalize().as_tuple().exponent) - 2 * format.percent
    least, most = (0, 1) if format.percent and 0 <= entry.value <= 1 else (-LARGEST_VALUE, LARGEST_VALUE)
    least = least if entry.minimum is None else entry.minimum
    most = most if entry.maximum is None else entry.maximum
    if not least <= entry.value <= most or least == most:
        problem = Message(
            "The parameter “{name}” must be from {least} to {most}, and its minimum under its maximum.",
            name=name,
            least=NUMBER(least),
            most=NUMBER(most),
        )
        raise InputError(problem)
    return Input(
        name,
        _label(name, entry),
        RULE,
        replace(format, decimals=min(max(format.decimals, written), 8), boundaries=()),
        minimum=least,
        maximum=most,
        slider=_parameter_slider(entry, least, most),
        default=entry.value,
    )


def _parameter_slider(entry: ParameterEntry, least: float, most: float) -> Slider:
    """Between the bounds where the author gives both, and otherwise out to about twice the value."""
    if entry.minimum is not None and entry.maximum is not None:
        return Slider(least, most)
    reach = round_step(2 * abs(entry.value)) if abs(entry.value) > 1 / LARGEST_VALUE else 1
    return Slider(max(least, -reach if entry.value < 0 or most <= 0 else 0), min(most, reach))


def _bounds(name: str, entry: Described) -> Bounds:
    """A negative TAC, or a rate outside 0 to 1, is never advice."""
    least = entry.minimum
    most = entry.maximum
    if name in (TAC, RATE_STEP):
        least = max(least or 0, 0)
    if name == RATE_STEP:
        most = 1 if most is None else min(most, 1)
    return least, most


def _label(name: str, entry: Described) -> Wording:
    usual: dict[str, Wording] = {TAC: terms.TAC, RATE_STEP: terms.REMOVAL_RATE}
    return entry.label or usual.get(name) or name.replace("_", " ").capitalize()
