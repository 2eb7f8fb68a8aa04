"""The presentation of a rule that comes with arithmetic alone."""

from dataclasses import replace

from pafdash.messages import Message
from pafdash.policy.expression import constant, known
from pafdash.rules.inputs import MAIN, RULE, Input, Note
from pafdash.rules.landmarks import zone_hints
from pafdash.rules.presentation import NO_PRESENTATION, Curve, InputGroup, Presentation
from pafdash.rules.rule import Rule


def with_presentation(rule: Rule) -> Rule:
    """The rule as it is if it has a presentation, and otherwise with one derived from its inputs and steps."""
    return replace(rule, presentation=derive_presentation(rule)) if rule.presentation is NO_PRESENTATION else rule


def derive_presentation(rule: Rule) -> Presentation:
    judged = _judged_input(rule)
    parameters = tuple(entry.name for entry in rule.section(RULE))
    return Presentation(
        sentence=_sentence(rule),
        hints=zone_hints(judged, judged.value, judged.points) if judged and judged.points else (),
        groups={RULE: InputGroup(Message("The rule’s numbers"), parameters)} if parameters else {},
        causes=tuple((entry.label, (entry.name,)) for entry in rule.inputs if entry.yearly),
        curve=_curve(rule, judged) if judged else None,
    )


def _judged_input(rule: Rule) -> Input | None:
    """The one input that sets the zone, where the rule has just one."""
    judged = [entry for entry in rule.section(MAIN) if entry.name in rule.zones and entry.points]
    return judged[0] if len(judged) == 1 else None


def _sentence(rule: Rule) -> tuple[Note, ...]:
    given = tuple(
        Message("{name} at {value}", name=entry.series.phrase, value=entry.format(entry.value))
        for entry in rule.section(MAIN)
        if entry.series
    )
    words = Message("With {inputs}, the rule gives {answer}.", inputs=given, answer=rule.answer)
    return (Note(words, known(rule.answer.value)),) if given else ()


def _curve(rule: Rule, axis: Input) -> Curve | None:
    if not rule.gives_rate or not axis.points:
        return None
    return Curve(
        axis=axis,
        title=Message("Share of the stock that the rule takes"),
        corners=tuple(map(constant, axis.points.points)),
        rates=(rule.removal_rate, rule.removal_rate),
        highest_rate=rule.removal_rate,
    )
