"""The Data and New stock pages' own requests. Each form is answered with the address of a page, so Back is safe."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from urllib.parse import urlencode

from flask import Blueprint, Response, redirect, request
from werkzeug.wrappers import Response as Reply

from pafdash.advice.publishing import set_private
from pafdash.assessment.refit import REFIT
from pafdash.assessment.uploads import Upload
from pafdash.editing import upkeep
from pafdash.editing.drafts import DRAFT
from pafdash.editing.history import Direction, step
from pafdash.editing.new_stock import check_id, made_by
from pafdash.editing.production import ESTIMATOR, TABLE, can_fit_biomass, catch_and_biomass, catch_and_index, indices_of
from pafdash.editing.proposal import UNCONFIRMED
from pafdash.editing.reports import EXPORTS, exported
from pafdash.editing.rule_review import RULE_DRAFT, RuleDraft
from pafdash.editing.templates import frameworks, template_table
from pafdash.estimators.contract import Rows
from pafdash.exports.site import static_site
from pafdash.messages import InputError, Message
from pafdash.packs.archive import zipped
from pafdash.packs.changes import CONFLICT
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import DEMO, EDIT_PREFIX, FIT_PREFIX
from pafdash.views.context import StockContext
from pafdash.views.pages import new_stock
from pafdash.views.pages.data import CONFLICTED, DONE, NOT_TICKED
from pafdash.views.pages.data.preview import CONFIRMED
from pafdash.views.pages.data.upkeep import JUST_DELETED
from pafdash.views.pages.rules.drafting import FORM_ID
from pafdash.views.pages.rules.form import SHOW_FORMULAS
from pafdash.web import access, drafts, pressing, rule_drafts, session
from pafdash.web.replies import download
from pafdash.web.routing import catalogue, exact_context, exact_stock_context

_REAL = {DEMO: None, REFIT: None}
_REFUSED = Message("Nothing has been saved.")  # the preview says why


blueprint = Blueprint("data", __name__)


@blueprint.before_request
def admit() -> None:
    if request.method == "POST":
        drafts.admit_post()


@blueprint.post("/stock/<stock_id>/data/draft")
def draft(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    return redirect(context.link("data", {**_REAL, DRAFT: drafts.keep_posted(context)}), 303)


@blueprint.post("/stock/<stock_id>/data/save")
def save(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    review = drafts.review_changes(context)
    if review and review.error and not review.draft:  # it has expired
        raise review.error

    def save_proposal() -> None:
        if not (review and review.proposal):
            raise InputError(_REFUSED)
        review.proposal.save(pressing.state(), CONFIRMED in request.form, pressing.press())

    return _attempt(context, "save", save_proposal)


@blueprint.post("/stock/<stock_id>/data/undo", defaults={"direction": "undo"})
@blueprint.post("/stock/<stock_id>/data/redo", defaults={"direction": "redo"})
def take_step(stock_id: str, direction: Direction) -> Reply:
    context = exact_stock_context(stock_id, "data")
    folder = context.catalogue.data_folder
    return _attempt(
        context, direction, partial(step, direction, context.saved_stock, folder, pressing.state(), pressing.press())
    )


@blueprint.post("/stock/<stock_id>/data/delete")
def delete(stock_id: str) -> Reply:
    context = exact_context(new_stock.PATH)
    folder = context.catalogue.data_folder
    stock_id = check_id(stock_id)
    try:
        upkeep.delete(context.catalogue, context.catalogue.stock(stock_id), pressing.state())
    except InputError:
        if upkeep.is_in_place(folder, stock_id) or not upkeep.last_deleted(folder, stock_id):
            raise
    deleted = upkeep.last_deleted(folder, stock_id)
    return redirect(context.urls.to(new_stock.PATH, {JUST_DELETED: deleted and deleted.key}), 303)


@blueprint.post("/new-stock/restore")
def restore() -> Reply:
    context = exact_context(new_stock.PATH)
    stock_id = check_id(request.form.get("id", ""))
    upkeep.restore(context.catalogue.data_folder, stock_id, request.form.get("key", ""))
    return redirect(context.urls.stock(stock_id, "data"), 303)


@blueprint.post("/stock/<stock_id>/data/fit")
def fit(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    stock = context.saved_stock
    unit = context.saved_unit
    indices = indices_of(stock, unit)
    index = indices[read_choice("index", request.form.get("index", ""), tuple(indices))]
    name = context.translator(Message("Catch and {name}", name=index.name))
    return _to_workbench(context, name, catch_and_index(stock, unit, index), {})


@blueprint.post("/stock/<stock_id>/data/fit-biomass")
def fit_biomass(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    stock = context.saved_stock
    unit = context.saved_unit
    if not can_fit_biomass(stock, unit):
        raise InputError(Message("This needs the stock’s biomass and its catches, both in tonnes."))
    name = context.translator(Message("Each survey, and the catch after it"))
    return _to_workbench(context, name, catch_and_biomass(stock, unit), {f"{FIT_PREFIX}absolute": "yes"})


def _to_workbench(context: StockContext, description: str, rows: Rows, settings: dict[str, str]) -> Reply:
    upload = Upload(f"{context.stock.id}-{TABLE}.csv", rows, description=description)
    session.keep_upload(f"{ESTIMATOR}/{TABLE}", upload)
    address = {**_REAL, "estimator": ESTIMATOR, "data": f"{TABLE}:{upload.token}", **settings}
    return redirect(context.link("workbench", address), 303)


@blueprint.post("/stock/<stock_id>/data/publish")
def publish(stock_id: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    private = read_choice("private", request.form.get("private", ""), ("yes", "no")) == "yes"
    set_private(context.catalogue, context.stock, private)
    return redirect(context.link("data"), 303)


@blueprint.get("/stock/<stock_id>/data/export.<kind>")
def export(stock_id: str, kind: str) -> Reply:
    context = exact_stock_context(stock_id, "data")
    kind = read_choice("export", kind, tuple(EXPORTS))
    stock = context.saved_stock if context.scenario.stands_in else context.stock
    name = f"{stock.id}{'-demo' if stock.is_demo and kind != 'zip' else ''}.{kind}"
    return _download(exported(context.catalogue, stock, kind, context.translator), name)


@blueprint.get("/site.zip")
def site() -> Reply:
    """Only with the access key, since drawing every page takes seconds."""
    if not access.is_owner():
        raise access.ForbiddenError(access.NEEDS_KEY)
    context = exact_context("")
    made = static_site(context.catalogue, language=context.translator.language)
    return _download(zipped(made.files), "pafdash-site.zip")


@blueprint.post("/new-stock/draft")
def new_draft() -> Reply:
    context = exact_context(new_stock.PATH)
    return redirect(context.urls.to(new_stock.PATH, {DRAFT: drafts.keep_posted(context)}), 303)


@blueprint.post("/new-stock/settings")
def new_settings() -> Reply:
    """The stock's settings go in the address. Its rule may be too long for one, so the session keeps that."""
    context = exact_context(new_stock.PATH)
    settings = {name: text for name, text in request.form.items() if name.startswith(EDIT_PREFIX) and text}
    context = exact_context(new_stock.PATH, urlencode({**context.query.given, **settings}))
    rule = rule_drafts.posted_rule(context)
    anchor = ""
    if SHOW_FORMULAS in request.form:
        with suppress(InputError):  # the page will say why
            if found := drafts.open_draft(context):
                rule = rule.as_formulas(drafts.rule_for_new_stock(context, found, rule).file)
                anchor = f"#{FORM_ID}"
    return redirect(context.here({RULE_DRAFT: rule_drafts.keep_rule(rule)}) + anchor, 303)


@blueprint.post("/new-stock/save")
def new_save() -> Reply:
    context = exact_context(new_stock.PATH)
    if (found := drafts.open_draft(context)) is None:
        return redirect(context.urls.to(new_stock.PATH), 303)
    try:
        made, _cautions = drafts.new_stock_from(context, found, rule_drafts.open_rule(context) or RuleDraft())
        made.save(context.catalogue, pressing.press())
    except InputError:
        if stock_id := made_by(catalogue(), pressing.press()):
            return redirect(context.urls.stock(stock_id), 303)
        raise
    return redirect(context.urls.stock(made.id), 303)


@blueprint.get("/new-stock/<framework>.csv")
def template(framework: str) -> Reply:
    name = read_choice("framework", framework, tuple(frameworks()))
    language = exact_context(new_stock.PATH).translator.language
    return _download(template_table(name, language), f"{name}.csv")


def _attempt(context: StockContext, name: str, action: Callable[[], None]) -> Reply:
    """A refusal leads back to the preview, so that nothing typed is lost."""
    try:
        version = pressing.once(context, action)
    except InputError as error:
        for message, flag in ((CONFLICT, "yes"), (UNCONFIRMED, NOT_TICKED), (_REFUSED, None)):
            if error.message is message:
                return redirect(context.link("data", {**context.query.given, CONFLICTED: flag}), 303)
        raise
    return redirect(context.link("data", {**_REAL, DONE: f"{name}-{version}"}), 303)


def _download(content: bytes, name: str) -> Response:
    return download(content, name, EXPORTS[name.rpartition(".")[2]])
