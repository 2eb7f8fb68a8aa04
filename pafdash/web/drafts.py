"""Keeps a posted draft in the browser's session, so that no refusal loses it, and works out what it would change.

A preview and a save both come through here, so they cannot differ.
"""

import hashlib
import pickle
from collections.abc import Sequence
from pathlib import PurePath

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from pafdash.assessment.refit import REFIT
from pafdash.editing.drafts import DRAFT, Draft, Review, choices_in
from pafdash.editing.matching import changes_from, matches_of, read_yearly
from pafdash.editing.new_stock import NewStock, check_id, from_archive, from_table, id_from, setting_names
from pafdash.editing.outlook import OUTLOOK_KINDS
from pafdash.editing.plain_stock import STATUS_ALONE
from pafdash.editing.proposal import differences, propose
from pafdash.editing.rule_form import FormRule
from pafdash.editing.rule_review import RuleDraft
from pafdash.editing.typed import Form, typed_points, typed_year
from pafdash.editing.upkeep import renamed, with_source_corrected
from pafdash.messages import InputError, Message, excerpt
from pafdash.packs.rule_file import RuleFile
from pafdash.tables.files import UPLOAD_MEGABYTES, too_large
from pafdash.tables.problems import options_from
from pafdash.views.components.forms import FORM_FIELD
from pafdash.views.context import PageContext, StockContext
from pafdash.web import access, session
from pafdash.web.outlook_drafts import review_outlook
from pafdash.web.rule_drafts import open_rule

_MOST_FIELDS = 1000
_TYPED = {"year": typed_year, "points": typed_points}


def admit_post() -> None:
    """Limits a form's size, and checks that it is the owner's."""
    if not access.is_owner():
        request.max_content_length = 10**5
    else:
        request.max_content_length = request.max_form_memory_size = UPLOAD_MEGABYTES * 10**6 + 10**5
    request.max_form_parts = _MOST_FIELDS
    try:
        access.require_owner()
    except RequestEntityTooLarge as error:
        raise too_large(UPLOAD_MEGABYTES) from error


def keep_posted(context: PageContext) -> str:
    """Return the draft's token."""
    fields = {name: text for name, text in request.form.items() if name != FORM_FIELD}
    file = request.files.get("file")
    if file and file.filename:
        content = file.read()
        name = excerpt(file.filename, 80)
    else:
        content = fields.get("pasted", "").encode()
        name = context.translator(Message("pasted text"))
    draft = Draft(fields.pop("kind", ""), fields, name, content, context.translator.language)
    token = hashlib.sha256(pickle.dumps(draft)).hexdigest()[:16]
    session.keep(f"draft/{token}", draft)
    return token


def open_draft(context: PageContext) -> Draft | None:
    """The one that the address names, if any. Raises `InputError` if this browser no longer has it."""
    if DRAFT not in context.query.given:
        return None
    found = session.recall(f"draft/{context.query.given[DRAFT]}")
    if not isinstance(found, Draft):
        raise InputError(Message("This preview is not in this browser, or has expired. Enter the figures again."))
    return found


def review_changes(context: StockContext) -> Review | None:
    """What the address's draft would change in the stock."""
    stock = context.saved_stock
    unit = context.saved_unit
    chosen = choices_in(context.query.given)
    draft = table = proposal = error = None
    matches = []
    try:
        if (draft := open_draft(context)) is None:
            return None
        if draft.kind in OUTLOOK_KINDS:
            return review_outlook(context, draft, chosen)
        options = options_from(chosen)
        if draft.kind in _TYPED:
            changes = _TYPED[draft.kind](stock, unit, Form(draft.fields, draft.language, options.decimal))
        elif draft.kind == "name":
            changes = renamed(context.catalogue, stock, draft.fields.get("name", ""))
        elif draft.kind == "source":
            changes = with_source_corrected(stock, draft.fields.get("cited", ""), draft.fields.get("corrected", ""))
        elif draft.kind == REFIT:
            changes = differences(stock, session.open_refit(stock, draft.fields.get(REFIT, "")).apply(stock))
        else:
            table, yearly = read_yearly(draft.content, options, stock.manifest)
            matches = matches_of(stock.manifest, yearly, chosen)
            changes = changes_from(stock, unit.id, table, matches)
        pending = propose(stock, context.catalogue.data_folder, changes)
        if pending.result:  # raises if the stock would not work
            proposal = pending
    except InputError as refusal:
        error = refusal
    return Review(draft, table.notes if table else (), matches, proposal, error=error)


def review_new_stock(context: PageContext) -> Review | None:
    """The stock that the address's draft would make."""
    draft = None
    rule = RuleDraft()
    try:
        if (draft := open_draft(context)) is None:
            return None
        rule = open_rule(context) or rule
        made, cautions = new_stock_from(context, draft, rule)
        return Review(draft, made.notes, new_stock=made.opened(), rule=rule, cautions=cautions)
    except InputError as error:
        return Review(draft, error=error, rule=rule)


def new_stock_from(context: PageContext, draft: Draft, rule: RuleDraft) -> tuple[NewStock, Sequence[Message]]:
    """The unsaved stock, and what looks wrong in its rule."""
    if draft.kind == "pack" or not rule.shape:
        return _with_rule(context, draft, None), ()
    made = rule_for_new_stock(context, draft, rule)
    return _with_rule(context, draft, made.file), made.cautions


def rule_for_new_stock(context: PageContext, draft: Draft, rule: RuleDraft) -> FormRule:
    """The form's rule depends on the stock's series and units, so the stock is first made without it."""
    if rule.is_formulas:
        return FormRule(rule.file(), ())
    bare = _with_rule(context, draft, STATUS_ALONE).opened()
    return rule.rule(bare, bare.default_unit)


def _with_rule(context: PageContext, draft: Draft, rule: RuleFile | None) -> NewStock:
    chosen = choices_in(context.query.given)
    name = chosen.get("name", "").strip() or PurePath(draft.file_name).stem
    stock_id = check_id(chosen.get("id", "").strip() or id_from(name), context.catalogue)
    if draft.kind == "pack":
        return from_archive(stock_id, draft.content).named(context.catalogue, chosen.get("name", ""))
    settings = {key: chosen[key] for key in setting_names(chosen) if key in chosen} | {"name": name}
    return from_table(stock_id, draft.file_name, draft.content, settings, rule)
