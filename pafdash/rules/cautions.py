"""Turns the cautions that figures carry into warnings of any rule that reads those figures."""

from collections import defaultdict
from dataclasses import replace

from pafdash.messages import Text
from pafdash.policy.expression import ALWAYS, Expr, maximum
from pafdash.rules.inputs import SCENARIO_YEAR, Input, Note
from pafdash.rules.rule import Rule


def with_data_cautions(rule: Rule) -> Rule:
    """Each is said once, in the years whose advice reads a figure that carries it."""
    years_of: dict[Text, set[int]] = defaultdict(set)
    always: set[Text] = set()
    for entry in rule.inputs:
        for year, caution in _carried(entry):
            if entry.fixed_year is None:
                years_of[caution].add(year + entry.lag)
            elif entry.fixed_year == year:
                years_of[caution].add(year)
                always.add(caution)
    if not years_of:
        return rule
    notes = (Note(caution, ALWAYS if caution in always else _in_any(years)) for caution, years in years_of.items())
    inputs = rule.inputs if SCENARIO_YEAR in rule.inputs else (*rule.inputs, SCENARIO_YEAR)
    return replace(rule, inputs=inputs, warnings=(*notes, *rule.warnings))


def cautions_in(rule: Rule, year: int) -> list[Text]:
    """Those of the figures that the rule reads for this year's advice, each once."""
    carried = (
        caution
        for entry in rule.inputs
        for held, caution in _carried(entry)
        if held == (entry.fixed_year or year - entry.lag)
    )
    return list(dict.fromkeys(carried))


def _carried(entry: Input) -> list[tuple[int, Text]]:
    observations = entry.series.observations if entry.series else {}
    return [(year, caution) for year, found in observations.items() for caution in found.origin.source.cautions]


def _in_any(years: set[int]) -> Expr:
    firsts = sorted(year for year in years if year - 1 not in years)
    lasts = sorted(year for year in years if year + 1 not in years)
    now = SCENARIO_YEAR.value
    return maximum(0, *((now >= first) & (now <= last) for first, last in zip(firsts, lasts, strict=True)))
