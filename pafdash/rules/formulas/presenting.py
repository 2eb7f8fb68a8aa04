"""A formula rule's sentence, hints and curve, all derived from its steps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pafdash.messages import RATE, Message, Text, Wording
from pafdash.packs.manifest import LARGEST_VALUE
from pafdash.packs.stock import Observation, Origin, Series
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import MISSING, Expr, constant, depends_on, known, substitute, variable
from pafdash.provenance import weakest
from pafdash.rules.derived import derive_presentation
from pafdash.rules.formulas.binding import RATE_STEP, BoundRule, usable_series
from pafdash.rules.formulas.compiler import STATUS_AXIS
from pafdash.rules.formulas.functions import edges_of
from pafdash.rules.formulas.syntax import COMPARISONS
from pafdash.rules.inputs import EARLIER, MAIN, SCENARIO_YEAR, Input, Note, series_input, slider_of
from pafdash.rules.landmarks import zone_hints
from pafdash.rules.presentation import Curve, InputGroup, Presentation
from pafdash.rules.quota import PREVIOUS_TAC
from pafdash.rules.rule import Rule

_SAMPLES = 25


def presentation_of(rule: Rule, bound: BoundRule) -> Presentation:
    """The rule comes with the notes on its limits and ranges, which follow those derived here."""
    derived = derive_presentation(rule)
    earlier = tuple(entry.name for entry in rule.section(EARLIER))
    status = bound.compiled.value(bound.status)
    axis = _status_axis(rule, bound)
    return replace(
        rule.presentation,
        sentence=(*_sentence(rule, bound), *rule.presentation.sentence),
        hints=zone_hints(axis, status, bound.judged[bound.status]) if len(bound.judged) == 1 else (),
        groups={**({"earlier": InputGroup(Message("Earlier years"), earlier)} if earlier else {}), **derived.groups},
        causes=tuple(_causes(bound)),
        curve=_curve(rule, bound, axis),
    )


def judged_series(bound: BoundRule) -> Series | None:
    """What the zone judges in each year that has it. None where that is just the stock's own status series."""
    stock = bound.stock
    if bound.file.status is None or stock.manifest.status.indicators == (bound.status,):
        return None
    own = bound.points_series
    main = bound.unit.series[stock.manifest.status.indicators[0]]
    years = stock.complete_years(bound.unit)
    every_year = Evaluation({entry.name: [entry.observed_in(year) for year in years] for entry in bound.inputs})
    levels = np.broadcast_to(every_year.array(bound.compiled.value(bound.status)), len(years))
    behind = [
        entry
        for name in bound.program.behind(bound.status)
        if name in bound.series
        for entry in bound.series[name].inputs.values()
    ]

    def origin(year: int) -> Origin:
        found = (entry.series and entry.series.observations.get(entry.year_for(year)) for entry in behind)
        origins = [seen.origin for seen in found if seen] or [main.observations[year].origin]
        return Origin(weakest(["recomputed", *(each.provenance for each in origins)]), origins[0].source)

    if bound.status not in bound.file.steps:
        return replace(usable_series(stock, bound.unit)[bound.status], reference=own.reference)
    label = bound.file.steps[bound.status].label or Text(*[str(bound.labels[bound.status])] * 2)
    format = bound.formats[bound.status] or own.format
    measure = Text(format.measure, format.measure) if isinstance(format.measure, str) else format.measure
    entry = own.entry.model_copy(
        update={
            "name": label,
            "phrase": None,
            "note": None,
            "measure": measure,
            "decimals": format.decimals,
        }
    )
    worked = {
        year: Observation(level, origin(year))
        for year, level in zip(years, levels.tolist(), strict=True)
        if abs(level) <= LARGEST_VALUE  # which a missing level is not
    }
    return Series(bound.status, entry, worked, own.reference)


def _status_axis(rule: Rule, bound: BoundRule) -> Input:
    """The status as an input: its series' own, or a hidden one that stands in for its step."""
    if bound.status in bound.series:
        current = bound.series[bound.status].current
        return replace(current, series=rule.judged) if rule.judged else current
    assert rule.judged
    on_record = series_input(rule.judged, MAIN)
    level = bound.compiled.value(bound.status)
    return replace(on_record, name=STATUS_AXIS, section=None, slider=slider_of(on_record), stand_in=level)


def _sentence(rule: Rule, bound: BoundRule) -> Iterator[Note]:
    value = bound.compiled.value
    status = _figures(bound, list(bound.judged))
    advice = value(bound.answer)
    if rule.status_only:
        yield Note(Message("{status}. This stock has a status only.", status=status), known(rule.zone))
        yield Note(Message("The status cannot be worked out this year."), ~known(rule.zone))
        return
    shown = rule.answer.format(advice)
    alone = advice > 0
    if rule.quota and rule.quota.biomass_t is not MISSING:
        rate = rule.values["rule_rate"]
        stock = rule.answer.format(rule.quota.biomass_t)
        with_rate = Message("{tac}, or {rate} of {stock}", tac=shown, rate=RATE(rate), stock=stock)
        yield Note(Message("{status}. The rule gives {answer}.", status=status, answer=with_rate), alone & known(rate))
        alone = alone & ~known(rate)
    yield Note(Message("{status}. The rule gives {answer}.", status=status, answer=shown), alone)
    yield Note(Message("{status}. The rule closes the fishery.", status=status), advice <= 0)
    yield Note(Message("The rule gives no advice here. Its steps say why."), ~known(advice))


def _figures(bound: BoundRule, names: list[str]) -> Wording:
    formats = {name: bound.formats[name] for name in names}
    return tuple(
        Message("{name}: {value}", name=bound.labels[name], value=format(bound.compiled.value(name)))
        for name, format in formats.items()
        if format
    )


def _causes(bound: BoundRule) -> Iterator[tuple[Wording, tuple[str, ...]]]:
    """One for each series, in all its years at once."""
    for series in bound.series.values():
        yield series.current.label, (*(entry.name for entry in series.inputs.values()), SCENARIO_YEAR.name)
    if bound.bias:
        yield bound.bias.label, (bound.bias.name,)


def _curve(rule: Rule, bound: BoundRule, axis: Input) -> Curve | None:
    """The rate, or else the TAC, against the status. If the advice ignores the status, against its first series."""
    if rule.status_only:
        return None
    rate_is_sure = rule.quota is None or rule.quota.biomass_t is not MISSING
    by_rate = RATE_STEP in bound.file.steps and rate_is_sure
    advice = rule.removal_rate if by_rate else constant(rule.answer.value)
    used = [name for name in bound.series if name in bound.program.behind(bound.answer) and name != PREVIOUS_TAC]
    if not used:
        return None
    name = bound.status
    if not depends_on(advice, bound.compiled.value(name)) or name not in bound.program.behind(bound.answer):
        name = used[0]
        axis = bound.series[name].current
    level = bound.compiled.value(name)
    behind = [each for each in used if each in bound.program.behind(name)] or used
    cut = bound.bias if bound.bias and name in bound.series and level is not axis.value else None
    corners = (*map(constant, axis.points.points if axis.points else ()), *_corners(bound, name))
    reference = bound.rate_reference if by_rate else None
    return Curve(
        axis=axis,
        title=Message("Share of the stock that the rule takes") if by_rate else Message("The TAC that the rule gives"),
        corners=corners,
        rates=(advice, advice),
        highest_rate=constant(max(_highest(rule, bound, advice, axis, level), reference or 0)),
        removal_reference=reference,
        scale=1 - cut.value if cut else constant(1),
        format=RATE if by_rate else rule.answer.format,
        lever=None if name in bound.series else bound.series[behind[0]].current,
    )


def _corners(bound: BoundRule, name: str) -> Iterator[Expr]:
    """Where a line bends or a comparison turns, along the step or series of this name."""
    compiled = bound.compiled
    for part in (part for tree in bound.program.trees.values() for part in tree.walk() if compiled.has(part)):
        if part.kind in ("line", "steps") and part.arguments[0].name == name:
            yield from map(compiled.part, edges_of(part.arguments, part.kind))
        elif part.kind in COMPARISONS and name in (each.name for each in part.arguments):
            yield from (compiled.part(each) for each in part.arguments if each.name != name)


def _highest(rule: Rule, bound: BoundRule, advice: Expr, axis: Input, level: Expr) -> float:
    """Along the whole axis, in the stock's default year. The plot grows if a scenario goes higher."""
    usual = {entry.name: entry.observed_in(bound.stock.manifest.default_year) for entry in rule.inputs}
    swept = substitute(advice, {level: variable(STATUS_AXIS)})
    results = Evaluation(usual | {STATUS_AXIS: np.linspace(*slider_of(axis).span, _SAMPLES)}).array(swept)
    return float(np.fmax.reduce(np.append(results, 0))) or 1
