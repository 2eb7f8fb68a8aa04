"""The Rules page's own requests. Anyone may preview a rule, and only the owner may save one or undo it."""

from contextlib import suppress
from functools import partial

from flask import Blueprint, redirect, request
from werkzeug.wrappers import Response as Reply

from pafdash.editing.history import step
from pafdash.editing.rule_review import RULE_DRAFT
from pafdash.messages import InputError
from pafdash.packs.changes import CONFLICT
from pafdash.views.context import StockContext
from pafdash.views.pages.data import CONFLICTED
from pafdash.views.pages.rules.drafting import FORM_ID, SAVED, UNDONE
from pafdash.views.pages.rules.form import SHOW_FORMULAS
from pafdash.web import access, pressing, rule_drafts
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
    pending = review.pending
    try:
        version = pressing.once(context, lambda: pending.save(pressing.state(), request=pressing.press()))
    except InputError as error:
        return _conflict(context, error)
    return redirect(context.link("rules", {SAVED: version}), 303)


@blueprint.post("/stock/<stock_id>/rules/undo")
def go_back(stock_id: str) -> Reply:
    access.require_owner()
    context = exact_stock_context(stock_id, "rules")
    undo = partial(step, "undo", context.saved_stock, context.catalogue.data_folder, pressing.state(), pressing.press())
    try:
        version = pressing.once(context, undo)
    except InputError as error:
        return _conflict(context, error)
    return redirect(context.link("rules", {UNDONE: version}), 303)


def _conflict(context: StockContext, error: InputError) -> Reply:
    if error.message is not CONFLICT:
        raise error
    return redirect(context.link("rules", {**context.query.given, CONFLICTED: "yes"}), 303)
