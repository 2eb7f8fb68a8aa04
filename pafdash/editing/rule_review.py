"""A rule that has been typed and not yet saved: what it gives on a stock, and what saving it would do."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from pafdash.advice.scenario import Scenario, read_scenario
from pafdash.editing.new_stock import id_from
from pafdash.editing.own_rule import propose_rule, saving_notes
from pafdash.editing.proposal import PendingChanges
from pafdash.editing.rule_fields import FORMULAS
from pafdash.editing.rule_form import FormRule, rule_from_form
from pafdash.editing.rule_text import editable_text
from pafdash.editing.writing import both
from pafdash.messages import InputError, Message, Text, Wording
from pafdash.packs.rule_file import LONGEST_LABEL, MOST_KILOBYTES, RuleFile, parse_rule_file
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.custom import CUSTOM, RULE_FILE, pack_rule
from pafdash.rules.parameters import EDIT_PREFIX, Parameters
from pafdash.rules.rule import Rule
from pafdash.tables.files import as_utf8

RULE_DRAFT = f"{EDIT_PREFIX}rule"  # the token of a `RuleDraft` that this browser has sent
OPENED = f"{EDIT_PREFIX}open"  # or else the id of one of the stock's rules, to start from


@dataclass(frozen=True)
class RuleDraft:
    fields: Mapping[str, str] = field(default_factory=dict)  # see `rule_fields.LABELS`
    language: str = "en"  # in which its numbers were typed
    unreadable: bytes = b""  # a file that could not be loaded as text

    @property
    def shape(self) -> str:
        """Empty where a new stock keeps its framework's own rule."""
        return self.fields.get("shape", "")

    @property
    def is_formulas(self) -> bool:
        return self.shape == FORMULAS

    def rule(self, stock: Stock, unit: Unit) -> FormRule:
        """Raises `InputError` if the form or the text is refused."""
        if not self.is_formulas:
            return rule_from_form(stock, unit, self.fields, self.language)
        return FormRule(self.file(), ())

    def file(self) -> RuleFile:
        """Its text, read as a rule file."""
        content = self.unreadable or self.fields.get("text", "").encode()
        if not content.strip():
            raise InputError(Message("Type or paste the rule’s formulas, or choose a rule file."))
        return parse_rule_file(content)

    def as_formulas(self, file: RuleFile) -> "RuleDraft":
        return self.with_text(editable_text(file))

    def with_text(self, text: str) -> "RuleDraft":
        """Open as formulas. The form's own fields stay, for a user who goes back to them."""
        return replace(self, fields={**self.fields, "shape": FORMULAS, "text": text})

    def with_file(self, content: bytes) -> "RuleDraft":
        """With a file's text in place of its own, unless the file cannot be a rule's."""
        if len(content) <= MOST_KILOBYTES * 1000:
            with suppress(InputError):  # `file` will say why
                return self.with_text(as_utf8(content)[0].decode())
        return replace(self, unreadable=content)


@dataclass(frozen=True)
class RuleReview:
    """As far as it got. A rule that works may still be one that cannot be saved, so both can have a value."""

    draft: RuleDraft
    scenario: Scenario | None = None  # the rule on the stock's latest figures
    cautions: Sequence[Wording] = ()
    pending: PendingChanges | None = None
    saving: Sequence[Wording] = ()  # what a save would do to the other rules
    error: InputError | None = None


def review_rule(stock: Stock, unit: Unit, draft: RuleDraft, data_folder: Path | None) -> RuleReview:
    """Without a `data_folder`, the rule is only tried, as it is for a visitor."""
    review = RuleReview(draft)
    try:
        made = draft.rule(stock, unit)
        linked = {"rule": CUSTOM, RULE_FILE: pack_rule(made.file.text()), **({"unit": unit.id} if unit.id else {})}
        review = replace(review, scenario=read_scenario(stock, Parameters(linked.items())), cautions=made.cautions)
        if data_folder is None:
            return review
        pending = propose_rule(stock, data_folder, made.file)
        return replace(review, pending=pending, saving=saving_notes(pending))
    except InputError as error:
        return replace(review, error=error)


def draft_of(rule: Rule) -> RuleDraft:
    """A rule in formulas, open for editing. A published one is copied, so that its standing stays its own."""
    if rule.file is None:
        raise InputError(Message("The rule “{name}” is not written in formulas.", name=rule.name))
    file = rule.file
    if rule.provenance != "user":
        names = both(Message("Copy of “{name}”", name=file.name))
        name = Text(**{language: words[:LONGEST_LABEL] for language, words in names.items()})
        file = file.model_copy(update={"id": id_from(f"copy-of-{file.id}"), "name": name, "standing": None})
    return RuleDraft().as_formulas(file)
