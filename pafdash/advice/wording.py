"""Sentences that both the pages and the commands say."""

from pafdash.advice.lights import LightTable
from pafdash.advice.scenario import Scenario
from pafdash.messages import Message, Wording
from pafdash.packs.confidentiality import withheld_notice
from pafdash.policy.expression import known
from pafdash.rules.inputs import Note
from pafdash.rules.rule import Rule, Step

DISCLAIMER = Message("pafdash is not a product of Fisheries and Oceans Canada (DFO) and gives no official advice.")
RANK_IS_NOT_ZONE = Message("This light ranks the stock among past years, so it can be red in the healthy zone.")


def labelled(name: Wording, value: Wording) -> Message:
    return Message("{name}: {value}", name=name, value=value)


def both_years(year: int) -> Message:
    return Message("{survey} survey, {fishery} fishery", survey=year, fishery=year + 1)


def answer_notes(rule: Rule) -> tuple[Note, ...]:
    """The answer: one figure, or the span that missing indicators leave, or none."""
    single = known(rule.answer.value)
    if rule.quota is None:
        return Note(rule.answer, single), Note(Message("Unknown"), ~single)
    shown = rule.answer.format
    spanned = known(rule.quota.most_t)
    span = Message("{low} to {high}", low=shown.bare()(rule.quota.least_t), high=shown(rule.quota.most_t))
    return Note(rule.answer, single), Note(span, ~single & spanned), Note(Message("Unknown"), ~single & ~spanned)


def step_figure(step: Step) -> Wording:
    """A step's figure with the sign of what it does."""
    if step.operation == "add":
        return step.quantity.format.with_sign()(step.quantity.value)
    return Message("×\u00a0{value}", value=step.quantity) if step.operation == "multiply" else step.quantity


def lights_sentence(table: LightTable, year: int) -> Message:
    counts = {str(colour): table.count(year, colour) for colour in ("green", "yellow", "red")}
    lit = Message("In {year}, the lights are {green} green, {yellow} yellow and {red} red.", year=year, **counts)
    if (unlit := table.count(year, None)) == 1:
        return Message("{sentence} One indicator has none.", sentence=lit)
    return Message("{sentence} {count} indicators have none.", sentence=lit, count=unlit) if unlit else lit


def binding_names(scenario: Scenario) -> Wording:
    """The indicators whose ceiling sets the advice."""
    binding = (each.indicator.label for each in scenario.rule.ceilings if scenario.evaluate.holds(each.binds))
    return tuple(binding) or Message("none")


def caveats_of(scenario: Scenario) -> list[Wording]:
    withheld = [
        withheld_notice(unit.name, set(unit.withheld)) for unit in scenario.stock.units.values() if unit.withheld
    ]
    return [*scenario.stock.manifest.caveats, *withheld]
