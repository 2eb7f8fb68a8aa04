"""A scenario's options and their risks, in words that a record can keep."""

import math
from collections.abc import Mapping, Sequence

from pafdash.advice.analysis.options import EFFORT_CHANGE, option_of, options_for
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import labelled
from pafdash.meeting.record import Figure, FigureKind, OptionRow, OptionTable
from pafdash.meeting.results import basis_of, in_both, result_of
from pafdash.messages import MISSING, PERCENT, RATE, Message, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.zones import ZONE_WORDS, zone_name
from pafdash.rules import terms
from pafdash.rules.rule import EFFORT_PROPOSAL, Consequence, Efforts, Quota, Rule

FIGURE_NAMES: dict[FigureKind, Wording] = {"tac": terms.TAC, "effort": Message("Change in effort")}
Cells = list[tuple[Wording, Wording]]  # each with its heading


def kind_of(rule: Rule) -> FigureKind | None:
    """What a committee sets under this rule. None if it gives only a rate or a status."""
    if rule.quota:
        return "tac"
    return "effort" if rule.efforts else None


def figure_for(rule: Rule, value: float) -> Figure:
    """`value` is a TAC in tonnes or, for a rule with no quota, a change in effort in percent."""
    if rule.quota:
        return Figure(kind="tac", value=value, shown=in_both(rule.answer.format(value)))
    return Figure(kind="effort", value=value, shown=in_both(EFFORT_CHANGE(value / 100)))


def usual_options(scenario: Scenario) -> list[tuple[Wording, Figure]]:
    """Those that every options table starts with, such as the rule's TAC and last year's."""
    rule = scenario.rule
    listed: list[tuple[Wording, float]] = []
    if rule.quota:
        listed = [(option.label, option.tac_t) for option in options_for(scenario, rule.quota)]
    elif rule.efforts:
        listed = [(label, 100 * scenario.evaluate(change)) for label, change in rule.efforts.rows]
    return [(label, figure_for(rule, value)) for label, value in listed if math.isfinite(value)]


def weigh(
    scenario: Scenario, query: Mapping[str, str], options: Sequence[tuple[Wording, Figure]], private: bool = False
) -> OptionTable | None:
    """The options with their risks in this scenario. None if its rule can weigh none of them."""
    rule = scenario.rule
    weighed = [
        (label, figure, _cells(scenario, figure.value)) for label, figure in options if figure.kind == kind_of(rule)
    ]
    if not weighed:
        return None
    rows = tuple(
        OptionRow(label=in_both(label), figure=figure, cells=tuple(in_both(cell) for _heading, cell in cells))
        for label, figure, cells in weighed
    )
    result = result_of(scenario, query)
    return OptionTable(
        basis=in_both(basis_of(result)),
        digest=scenario.stock.digest,
        answer_name=result.answer_name,
        answer=result.answer,
        zone=result.zone,
        provenance=result.provenance,
        private=private,
        headings=tuple(in_both(heading) for heading, _cell in weighed[0][2]),
        rows=rows,
        notes=tuple(in_both(note, scenario.evaluate) for note in _notes(scenario)),
    )


def _cells(scenario: Scenario, value: float) -> Cells:
    rule = scenario.rule
    if rule.quota:
        return _tac_cells(scenario, rule.quota, value)
    assert rule.efforts
    return _effort_cells(scenario, rule.efforts, value)


def _tac_cells(scenario: Scenario, quota: Quota, tac_t: float) -> Cells:
    option = option_of(scenario, quota, "", tac_t)
    cells: Cells = [(Message("Change from last year"), PERCENT.with_sign()(option.change))]
    if rate := quota.reference_rate:
        if rate.id != "removal_rate":  # the removal reference limits some other rate
            cells.append((terms.REMOVAL_RATE, RATE(option.removal_rate)))
        over = [Message("over")] if option.over_reference else []
        cells.append((rate.label, _consequence(rate, option.evaluate, *over)))
    return cells + [(column.label, _consequence(column, option.evaluate)) for column in quota.columns]


def _effort_cells(scenario: Scenario, efforts: Efforts, percent: float) -> Cells:
    evaluate = scenario.moving({EFFORT_PROPOSAL: percent / 100})
    cells: Cells = [(column.label, _consequence(column, evaluate)) for column in efforts.columns]
    return [*cells, (Message("Zone"), ZONE_WORDS[zone_name(evaluate(efforts.zone))])]


def _consequence(column: Consequence, evaluate: Evaluation, *more_flags: Wording) -> Wording:
    low = in_both(column.quantity or MISSING, evaluate)
    high = in_both(column.up_to, evaluate) if column.up_to else low
    figure = low if low == high else Message("{low} to {high}", low=low, high=high)
    flags = (*more_flags, *(in_both(flag.wording, evaluate) for flag in column.flags if evaluate.holds(flag.when)))
    return Message("{value} ({term})", value=figure, term=flags) if flags else figure


def _notes(scenario: Scenario) -> list[Wording]:
    """What each column assumes, and when it cannot be relied on."""
    rule = scenario.rule
    columns = list(rule.efforts.columns) if rule.efforts else []
    if rule.quota:
        columns = [*filter(None, [rule.quota.reference_rate]), *rule.quota.columns]
    notes: list[Wording] = []
    for column in columns:
        said = scenario.say((*column.cautions, *column.basis))
        if said:
            notes.append(labelled(column.label, _in_turn(said)))
    return notes


def _in_turn(sentences: Sequence[Wording]) -> Wording:
    first, *rest = sentences
    return Message("{first} {second}", first=first, second=_in_turn(rest)) if rest else first
