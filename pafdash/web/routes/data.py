"""The Data and New stock pages' own requests. Each form is answered with the address of a page, so Back is safe."""

from collections.abc import Callable

from flask import Blueprint, Response, redirect, request
from werkzeug.wrappers import Response as Reply

from pafdash.assessment.refit import REFIT
from pafdash.editing.production import ESTIMATOR, TABLE, catch_and_index, indices_of
from pafdash.editing.proposal import undo
from pafdash.editing.reports import EXPORTS, exported
from pafdash.editing.templates import frameworks, template_table
from pafdash.messages import InputError, Message
from pafdash.packs.changes import CONFLICT
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import DEMO
from pafdash.views.pages import new_stock
from pafdash.views.pages.data import CONFLICTED, DONE
from pafdash.views.pages.data.drafts import DRAFT, admit_post, keep_posted, open_draft
from pafdash.views.pages.data.review import review, saved_stock
from pafdash.views.visit import StockVisit, Visit, as_asked
from pafdash.web.replies import download
from pafdash.web.session import Upload

_REAL = {DEMO: None, REFIT: None}


def create_blueprint(read_visit: Callable[[str, str], Visit]) -> Blueprint:
    blueprint = Blueprint("data", __name__)

    def visit_to(path: str) -> Visit:
        if request.method == "POST":
            admit_post()
        return as_asked(read_visit(path, request.query_string.decode(errors="replace")))

    def data_page(stock_id: str) -> StockVisit:
        visit = visit_to(f"stock/{stock_id}/data")
        assert isinstance(visit, StockVisit)
        return visit

    @blueprint.post("/stock/<stock_id>/data/draft")
    def draft(stock_id: str) -> Reply:
        visit = data_page(stock_id)
        return redirect(visit.link("data", {**_REAL, DRAFT: keep_posted(visit)}), 303)

    @blueprint.post("/stock/<stock_id>/data/save")
    def save(stock_id: str) -> Reply:
        visit = data_page(stock_id)
        proposal = (found := open_draft(visit)) and review(visit, found).proposal
        if not proposal:  # the page will say why
            return redirect(visit.link("data", visit.parameters.accepted), 303)
        return _attempt(visit, "save", lambda: proposal.save(request.form.get("state", "")))

    @blueprint.post("/stock/<stock_id>/data/undo")
    def go_back(stock_id: str) -> Reply:
        visit = data_page(stock_id)
        return _attempt(
            visit, "undo", lambda: undo(saved_stock(visit), visit.catalogue.data_folder, request.form.get("state", ""))
        )

    @blueprint.post("/stock/<stock_id>/data/fit")
    def fit(stock_id: str) -> Reply:
        visit = data_page(stock_id)
        unit = (stock := saved_stock(visit)).units[visit.scenario.unit.id]
        indices = indices_of(stock, unit)
        index = indices[read_choice("index", request.form.get("index", ""), tuple(indices))]
        name = visit.translator(Message("Catch and {name}", name=index.name))
        visit.desk.keep_upload(f"{ESTIMATOR}/{TABLE}", upload := Upload(name, catch_and_index(stock, unit, index)))
        return redirect(
            visit.link("workbench", {**_REAL, "estimator": ESTIMATOR, "data": f"{TABLE}:{upload.token}"}), 303
        )

    @blueprint.get("/stock/<stock_id>/data/export.<kind>")
    def export(stock_id: str, kind: str) -> Reply:
        visit = data_page(stock_id)
        kind = read_choice("export", kind, tuple(EXPORTS))
        stock = saved_stock(visit) if visit.scenario.stands_in else visit.scenario.stock
        name = f"{stock.id}{'-demo' if stock.is_demo and kind != 'zip' else ''}.{kind}"
        return _download(exported(visit.catalogue, stock, kind, visit.translator), name)

    @blueprint.post("/new-stock/draft")
    def new_draft() -> Reply:
        visit = visit_to(new_stock.PATH)
        return redirect(visit.urls.to(new_stock.PATH, {DRAFT: keep_posted(visit)}), 303)

    @blueprint.post("/new-stock/save")
    def new_save() -> Reply:
        visit = visit_to(new_stock.PATH)
        if (found := open_draft(visit)) is None:
            return redirect(visit.urls.to(new_stock.PATH), 303)
        (made := new_stock.made_from(visit, found)).save(visit.catalogue)
        return redirect(visit.urls.stock(made.id), 303)

    @blueprint.get("/new-stock/<framework>.csv")
    def template(framework: str) -> Reply:
        name = read_choice("framework", framework, tuple(frameworks()))
        language = visit_to(new_stock.PATH).translator.language
        return _download(template_table(name, language), f"{name}.csv")

    return blueprint


def _attempt(visit: StockVisit, name: str, action: Callable[[], None]) -> Reply:
    try:
        action()
    except InputError as error:
        if error.message is not CONFLICT:
            raise
        return redirect(visit.link("data", {**visit.parameters.accepted, CONFLICTED: "yes"}), 303)
    return redirect(visit.link("data", {**_REAL, DONE: name}), 303)


def _download(content: bytes, name: str) -> Response:
    return download(content, name, EXPORTS[name.rpartition(".")[2]])
