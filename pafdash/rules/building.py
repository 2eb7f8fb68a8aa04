"""Builds any of a stock's rules: from its formulas, or by its framework."""

from dataclasses import replace

from pafdash.messages import Message
from pafdash.packs.manifest import FieldError, is_formulas, require
from pafdash.packs.pack import validated
from pafdash.packs.rule_file import RuleFile, parse_rule_file
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.cautions import with_data_cautions
from pafdash.rules.custom import CUSTOM, CustomRule
from pafdash.rules.derived import with_presentation
from pafdash.rules.formulas.build import formula_rule
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.rules.rule import Rule


def build_rule(stock: Stock, unit: Unit, rule_id: str, design: CustomRule | None = None) -> Rule:
    """Raises `InputError` for a rule that does not suit the stock."""
    manifest = stock.manifest
    if design and not design.corners:
        # Anyone can write a link, so its rule cannot claim a source or to have been agreed.
        file = parse_rule_file(design.formulas).model_copy(update={"source": None, "standing": None})
        rule = replace(formula_rule(stock, unit, file), id=CUSTOM, own=True)
    elif is_formulas(manifest.rules.get(rule_id, {})):
        rule = formula_rule(stock, unit, rule_file_of(stock, rule_id))
    else:
        rule = FRAMEWORKS[manifest.framework].build_rule(stock, unit, rule_id, design)
    return replace(with_data_cautions(with_presentation(rule)), role=None if rule.own else manifest.role_of(rule_id))


def rule_file_of(stock: Stock, rule_id: str) -> RuleFile:
    field = f"rules.{rule_id}"
    file = validated(RuleFile, {"id": rule_id} | stock.manifest.rules[rule_id], field)
    if file.id != rule_id:
        raise FieldError(f"{field}.id", Message("It must be “{name}”, or be left out.", name=rule_id))
    require(f"{field}.source", file.source, stock.manifest.sources)
    return file
