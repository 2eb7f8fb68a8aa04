"""The control that publishes a stock or makes it private, and the line that reminds its owner which it is."""

from collections.abc import Callable

from dash import html
from flask import Blueprint, redirect, request
from werkzeug.wrappers import Response

from pafdash.advice.publishing import audience, is_private, set_private
from pafdash.rules.inputs import read_choice
from pafdash.views.components import forms
from pafdash.views.markup import Content
from pafdash.views.visit import StockVisit, Visit, as_asked
from pafdash.web import access


def publishing_notice(visit: Visit) -> Content:
    """The Data page has the control. So has a private stock's Status page, where a new stock opens."""
    if not (isinstance(visit, StockVisit) and visit.page.slug in ("", "data") and access.is_owner()):
        return None
    _ = visit.translator
    private = is_private(visit.catalogue, visit.scenario.stock.id)
    if not (private or visit.page.slug):
        return None
    button = forms.submit(_("Publish") if private else _("Make private"), primary=False)
    return forms.posting(
        visit.link("data/publish"),
        [html.P(_(audience(private))), button],
        {"private": "no" if private else "yes"},
        className="audience private" if private else "audience",
        id="audience",
    )


def create_blueprint(read_visit: Callable[[str, str], Visit]) -> Blueprint:
    blueprint = Blueprint("publishing", __name__)

    @blueprint.post("/stock/<stock_id>/data/publish")
    def publish(stock_id: str) -> Response:
        access.require_owner()
        visit = as_asked(read_visit(f"stock/{stock_id}/data", request.query_string.decode(errors="replace")))
        assert isinstance(visit, StockVisit)
        private = read_choice("private", request.form.get("private", ""), ("yes", "no")) == "yes"
        set_private(visit.catalogue, visit.scenario.stock, private)
        return redirect(visit.link("data"), 303)

    return blueprint
