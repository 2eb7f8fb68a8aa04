"""The Rules page's own requests. Anyone may preview a rule, and only the owner may save one or undo it."""

from contextlib import suppress

from flask import Blueprint, redirect, request
from werkzeug.wrappers import Response as Reply

from pafdash.editing.own_rule import save_rule, undo_once
from pafdash.editing.rule_review import RULE_DRAFT
from pafdash.messages import InputError
from pafdash.packs.changes import CONFLICT
from pafdash.views.context import StockContext
from pafdash.views.pages.data import CONFLICTED
from pafdash.views.pages.rules.drafting import FORM_ID, SAVED, UNDONE
from pafdash.views.pages.rules.form import SHOW_FORMULAS
from pafdash.web import access, rule_drafts
from pafdash.web.routing import exact_stock_context

blueprint = Blueprint("rules", __name__)


@blueprint.post("/stock/<stock_id>/rules/draft")
def draft(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "rules")
    posted = rule_drafts.posted_rule(context)
    anchor = ""
    if SHOW_FORMULAS in request.form:
        with suppress(InputError):  # the page will say why
            posted = posted.as_formulas(posted.rule(context.saved_stock, context.saved_unit).file)
            anchor = f"#{FORM_ID}"
    return redirect(context.link("rules", {RULE_DRAFT: rule_drafts.keep_rule(posted)}) + anchor, 303)


@blueprint.post("/stock/<stock_id>/rules/save")
def save(stock_id: str) -> Reply:
    access.require_owner()
    context = exact_stock_context(stock_id, "rules")
    review = rule_drafts.review_of(context)
    if review is None or review.pending is None:  # the page will say why
        return redirect(context.link("rules", context.query.given), 303)
    try:
        version = save_rule(review.pending, request.form.get("state", ""))
    except InputError as error:
        return _conflict(context, error)
    return redirect(context.link("rules", {SAVED: version}), 303)


@blueprint.post("/stock/<stock_id>/rules/undo")
def go_back(stock_id: str) -> Reply:
    access.require_owner()
    context = exact_stock_context(stock_id, "rules")
    try:
        version = undo_once(context.saved_stock, context.catalogue.data_folder, request.form.get("state", ""))
    except InputError as error:
        return _conflict(context, error)
    return redirect(context.link("rules", {UNDONE: version}), 303)


def _conflict(context: StockContext, error: InputError) -> Reply:
    if error.message is not CONFLICT:
        raise error
    return redirect(context.link("rules", {**context.query.given, CONFLICTED: "yes"}), 303)
