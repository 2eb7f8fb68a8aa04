"""Keeps a posted rule in the browser's session, so that no refusal loses it. A preview and a save both read it here."""

import hashlib
import pickle
from dataclasses import replace

from flask import request

from pafdash.advice.catalogue import rule_of
from pafdash.editing.rule_fields import LABELS
from pafdash.editing.rule_review import OPENED, RULE_DRAFT, RuleDraft, RuleReview, draft_of, review_rule
from pafdash.messages import InputError, Message
from pafdash.packs.changes import History
from pafdash.packs.rule_file import MOST_KILOBYTES
from pafdash.rules.inputs import read_choice
from pafdash.views.context import PageContext, StockContext
from pafdash.web import session


def posted_rule(context: PageContext) -> RuleDraft:
    """The rule form as this request sends it, with any file loaded."""
    fields = {name: text.replace("\r\n", "\n") for name, text in request.form.items() if name in LABELS}
    draft = RuleDraft(fields, context.translator.language)
    file = request.files.get("file")
    if file and file.filename and draft.is_formulas:
        return draft.with_file(file.read(MOST_KILOBYTES * 1000 + 1))
    return draft


def keep_rule(draft: RuleDraft) -> str:
    """Return its token."""
    token = hashlib.sha256(pickle.dumps(draft)).hexdigest()[:16]
    session.keep(f"rule/{token}", draft)
    return token


def open_rule(context: PageContext) -> RuleDraft | None:
    """The one that the address names, if any. Raises `InputError` if this browser no longer has it."""
    if RULE_DRAFT not in context.query.given:
        return None
    found = session.recall(f"rule/{context.query.given[RULE_DRAFT]}")
    if not isinstance(found, RuleDraft):
        problem = Message(
            "This rule’s preview is not in this browser, or has expired. Enter the rule again, or ask its sender to "
            "use “Copy link”."
        )
        raise InputError(problem)
    return found


def review_of(context: StockContext) -> RuleReview | None:
    """Of the rule that the address names: one that was posted, one of the stock's own, or one in the link."""
    stock = context.saved_stock
    unit = context.saved_unit
    try:
        draft = open_rule(context)
        if draft is None and (opened := context.query.given.get(OPENED)) is not None:
            draft = draft_of(rule_of(stock, unit, read_choice("rule", opened, tuple(stock.manifest.rules))))
        if draft is None and context.rule.own and context.rule.file:
            draft = draft_of(context.rule)
    except InputError as error:
        return RuleReview(RuleDraft(), error=error)
    if draft is None:
        return None
    return review_rule(stock, unit, draft, context.catalogue.data_folder if context.is_owner else None)


def with_rule_review(context: StockContext) -> StockContext:
    """Ready for the Rules page."""
    context = replace(context, rule_review=review_of(context))
    if not context.is_owner:
        return context
    history = History(context.catalogue.data_folder, context.stock.id)
    changes = history.read(context.saved_stock.version)
    saved_last = bool(changes.rules) and changes.rules != history.read(changes.previous).rules
    return replace(context, saved_changes=changes, rule_saved_last=saved_last)
