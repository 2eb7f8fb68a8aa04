"""A user's rule file, saved with a stock as its rule in force."""

from pathlib import Path

from pafdash.advice.catalogue import rule_of
from pafdash.editing.proposal import PendingChanges, propose
from pafdash.messages import Message, Wording
from pafdash.packs.changes import Changes
from pafdash.packs.manifest import IN_FORCE
from pafdash.packs.pack import blaming
from pafdash.packs.rule_file import RuleFile, parse_rule_file
from pafdash.packs.stock import Stock
from pafdash.rules.formulas.syntax import Formula
from pafdash.tables.files import PACK_MEGABYTES, read_named


def read_rule_file(path: str) -> RuleFile:
    content = read_named(path, PACK_MEGABYTES)
    with blaming(Path(), Path(path).name):
        return parse_rule_file(content)


def uses_name(rule: RuleFile, name: str) -> bool:
    trees = (Formula(step, entry.formula).parse() for step, entry in rule.steps.items())
    return any(part.name == name for tree in trees for part in tree.walk())


def propose_rule(stock: Stock, data_folder: Path, rule: RuleFile) -> PendingChanges:
    """Nothing is saved yet. Its `result` raises `InputError` if the rule cannot be worked on the stock."""
    return propose(stock, data_folder, Changes(rules=(rule,)))


def saving_notes(pending: PendingChanges) -> list[Wording]:
    """All that saving a rule does to the stock's other rules."""
    if not pending.changes.rules:
        return [Message("This rule is already in force, so nothing changes.")]
    (rule,) = pending.changes.rules
    before = pending.stock
    after = pending.result.manifest
    layer = before.demo or before
    notes: list[Wording] = []
    for rule_id in before.manifest.rules:
        name = rule_of(layer, layer.default_unit, rule_id).name
        if rule_id == rule.id:
            notes.append(Message("It replaces the rule with the same id, “{name}”.", name=name))
        elif after.role_of(rule_id) == "superseded" != before.manifest.role_of(rule_id):
            notes.append(Message("The rule “{name}” becomes superseded. It can still be opened.", name=name))
    if rule.role not in (None, IN_FORCE):
        notes.append(Message("A saved rule is in force, whatever role its file gives it."))
    return notes
