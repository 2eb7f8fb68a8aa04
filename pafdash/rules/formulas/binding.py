"""Binds a rule's formulas to one stock: its series and parameters become inputs, and its steps expressions."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from pafdash.messages import NUMBER, RATE, ROUND_RATE, TONNES, Format, InputError, Message, Wording
from pafdash.packs.manifest import LARGEST_VALUE
from pafdash.packs.rule_file import Described, ParameterEntry, RuleFile
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, constant, minimum, or_else, variable
from pafdash.policy.zones import ReferencePoints
from pafdash.rules import terms
from pafdash.rules.formulas import measures
from pafdash.rules.formulas.compiler import Bounds, Compiler
from pafdash.rules.formulas.functions import NOW
from pafdash.rules.formulas.history import SeriesInputs, series_inputs
from pafdash.rules.formulas.program import Program, near_miss, read_program
from pafdash.rules.formulas.syntax import NAME
from pafdash.rules.frameworks.harvest_curve import survey
from pafdash.rules.inputs import MAIN, RULE, SCENARIO_YEAR, Input, Slider, series_input, slider_of
from pafdash.rules.quota import previous_tac

TAC = "tac"
RATE_STEP = "rate"
PREVIOUS_TAC = "previous_tac"
RECORDED_TAC = "recorded_tac"
STATUS_AXIS = ":status"  # a hidden input that stands in for the status step, so that a plot can sweep it
STOCK_NAMES = ("lrp", "usr", "removal_reference", PREVIOUS_TAC, RECORDED_TAC)
MOST_INPUTS = 400


@dataclass(frozen=True, eq=False)
class BoundRule:
    stock: Stock
    unit: Unit
    file: RuleFile
    compiled: Compiler
    series: Mapping[str, SeriesInputs]
    parameters: Mapping[str, Input]
    judged: Mapping[str, ReferencePoints]  # each step or series that sets the zone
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
            Input(STATUS_AXIS, "", None),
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
        stock_format = _points_series(self.stock, self.unit, self.file).format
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

    @cached_property
    def harvested(self) -> tuple[Expr, Wording] | None:
        """The tonnage that a removal rate is a share of: what `rate` multiplies, or else the stock's status."""
        behind_tac = [name for name in self.program.behind(TAC) if name in self.program.trees]
        for part in (part for name in behind_tac for part in self.program.trees[name].walk() if part.kind == "*"):
            if not self.compiled.has(part):
                continue
            for factor, other in (part.arguments, part.arguments[::-1]):
                if factor.name == RATE_STEP and measures.is_tonnes(measures.inferred(other, self.formats)):
                    label = self.labels.get(other.name) if other.kind == NAME else None
                    return self.compiled.part(other), label or Message("the stock")
        # A rule that also uses another tonnage may well take its share of that one.
        others = set(self.program.behind(TAC)) - set(self.program.behind(self.status)) - {PREVIOUS_TAC, RECORDED_TAC}
        rivals = [name for name in others if name in self.series and measures.is_tonnes(self.formats[name])]
        if measures.is_tonnes(self.formats[self.status]) and not rivals and RATE_STEP not in self.file.steps:
            return self.compiled.value(self.status), self.labels[self.status]
        return None


def bind(stock: Stock, unit: Unit, file: RuleFile, largest_bias: float | None, also: Collection[str] = ()) -> BoundRule:
    """`also` are series that get an input although no formula uses them."""
    available = usable_series(stock, unit)
    _check_names(file, available)
    judged = _judged(stock, unit, file, available)
    fixed, absent = _stock_figures(stock, next(iter(judged.values())))
    texts = {name: entry.formula for name, entry in file.steps.items()}
    program = read_program(texts, [*available, *file.parameters, *fixed, PREVIOUS_TAC], absent, judged)

    main_name = stock.manifest.status.indicators[0]
    previous, previous_inputs, from_landings = previous_tac(stock, unit, series_input(unit.series[main_name], MAIN))
    used = [name for name in dict.fromkeys((*judged, *available)) if name in program.times or name in also]
    current = {name: _series_input(name, available[name], judged) for name in used if name in available}
    if PREVIOUS_TAC in program.times:
        previous = replace(previous, section=MAIN)
        previous_inputs = (previous, *previous_inputs[1:])
        current[PREVIOUS_TAC] = previous
    bias = survey.bias_input(largest_bias) if largest_bias and main_name in current else None
    series = {
        name: series_inputs(
            entry,
            program.times.get(name, {NOW}),
            survey.adjusted(entry, bias) if bias and name == main_name else entry.value,
        )
        for name, entry in current.items()
    }
    if sum(len(each.inputs) for each in series.values()) > MOST_INPUTS:
        raise InputError(Message("The rule reads more than the limit of {limit} figures.", limit=MOST_INPUTS))
    parameters = {name: _parameter_input(name, entry) for name, entry in file.parameters.items()}

    def zone_from(value_of: Callable[[str], Expr]) -> Expr:
        return minimum(*(points.zone(value_of(name)) for name, points in judged.items()))  # listed from the worst

    compiled = Compiler(
        program,
        fixed | {name: entry.value for name, entry in parameters.items()},
        series,
        {name: _bounds(name, entry) for name, entry in file.steps.items()},
        zone_from,
        {name: lambda value: or_else(variable(STATUS_AXIS), value) for name in judged},
    )
    return BoundRule(
        stock, unit, file, compiled, series, parameters, judged, previous, previous_inputs, from_landings, bias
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
        if name in (*STOCK_NAMES, "and", "or", "not") or (name in file.parameters and name in (TAC, RATE_STEP)):
            raise reserved(name)


def reserved(name: str) -> InputError:
    return InputError(Message("“{name}” is reserved, so no parameter or step can have that name.", name=name))


def _points_series(stock: Stock, unit: Unit, file: RuleFile) -> Series:
    """The series whose reference points judge the status."""
    named = unit.series.get(file.status or "")
    return named if named and named.reference else unit.series[stock.manifest.status.indicators[0]]


def _judged(stock: Stock, unit: Unit, file: RuleFile, series: Mapping[str, Series]) -> dict[str, ReferencePoints]:
    if file.status is None:
        found = {name: unit.series[name].reference_points for name in stock.manifest.status.indicators}
    elif file.status in file.steps or file.status in series:
        found = {file.status: _points_series(stock, unit, file).reference_points}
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
    bounded = entry.minimum is not None and entry.maximum is not None
    return Input(
        name,
        _label(name, entry),
        RULE,
        replace(format, decimals=min(max(format.decimals, written), 8), boundaries=()),
        minimum=least,
        maximum=most,
        slider=Slider(least, most) if bounded else None,
        default=entry.value,
    )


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
