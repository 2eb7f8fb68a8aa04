"""Sentences that both the pages and the commands say."""

from pafdash.advice.catalogue import rule_of
from pafdash.advice.demo_values import demo_warning
from pafdash.advice.lights import LightTable
from pafdash.advice.scenario import Scenario
from pafdash.messages import Message, Wording
from pafdash.packs.confidentiality import withheld_notice
from pafdash.packs.manifest import IN_FORCE, Role
from pafdash.policy.expression import known
from pafdash.rules.inputs import Note
from pafdash.rules.rule import Rule, Step

DISCLAIMER = Message("pafdash is not a product of Fisheries and Oceans Canada (DFO) and gives no official advice.")
RANK_IS_NOT_ZONE = Message("This light ranks the stock among past years, so it can be red in the healthy zone.")


ROLE_WORDS: dict[Role, Message] = {
    "in-force": Message("in force"),
    "candidate": Message("candidate"),
    "superseded": Message("superseded"),
}


def role_flag(rule: Rule) -> Message | None:
    """A few words for beside the answer of a rule that is not in force."""
    if rule.role == "superseded":
        return Message("Not today’s rule")
    return Message("Candidate rule") if rule.role == "candidate" else None


def role_notice(scenario: Scenario) -> Message | None:
    """Why the answer is not today's advice, for a rule that is not in force."""
    manifest = scenario.stock.manifest
    role = scenario.rule.role
    if role in (None, IN_FORCE):
        return None
    standing = (
        Message("This rule is no longer in force.")
        if role == "superseded"
        else Message("This rule is only a candidate.")
    )
    in_force = Message("We do not hold today’s rule.")
    if manifest.holds_rule_in_force:
        name = rule_of(scenario.stock, scenario.unit, manifest.default_rule).name
        in_force = Message("The rule in force is “{name}”.", name=name)
    return Message("{first} {second}", first=standing, second=in_force)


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


def warnings_about(scenario: Scenario) -> list[Wording]:
    """All that must go wherever its advice goes."""
    rule = scenario.rule
    return [*demo_warning(scenario), *scenario.say(rule.warnings + rule.off_record)]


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
    passed_over = Message("Changes that were saved for an earlier stock with this id are not applied to this one.")
    return [*scenario.stock.manifest.caveats, *withheld, *([passed_over] if scenario.stock.passed_over else [])]
