"""Offers a production model's fit to the stock's outlook."""

from dash import html

from pafdash.advice.query import PageSetting
from pafdash.editing.outlook import AS_MODEL, PRODUCTION, RELATIVE_FIT
from pafdash.editing.production import ESTIMATOR
from pafdash.estimators.fit import Fit
from pafdash.messages import Message
from pafdash.rules.parameters import FIT_PREFIX
from pafdash.simulation.stored import can_store, model_of
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox
from pafdash.views.components.layout import side_by_side, text_card
from pafdash.views.context import StockContext, WorkbenchState
from pafdash.views.markup import Content


def saving_card(context: StockContext, state: WorkbenchState, fit: Fit) -> Content:
    """It leads to the Data page's preview."""
    _ = context.translator
    request = state.request
    stock = context.saved_stock
    unit_id = context.saved_unit.id
    if not (context.is_owner and request.name == ESTIMATOR and request.own and fit.ok and can_store(stock, unit_id)):
        return None
    heading = html.H2(_("Use it in the outlook"))
    if request.settings["absolute"] != "yes":
        return text_card([heading, html.P(_(RELATIVE_FIT))], id="for-outlook")
    address = {
        name: text
        for name, text in context.query.given.items()
        if name in (PageSetting.ESTIMATOR, PageSetting.DATA) or name.startswith(FIT_PREFIX)
    }
    has_other = model_of(stock, unit_id) not in (None, "production")
    content = [
        heading,
        html.P(_("Save this fit with the stock, and its outlook can be projected from it.")),
        checkbox(_, Message("Make it this stock’s model"), False, name=AS_MODEL) if has_other else None,
        side_by_side(forms.submit(_("Preview"))),
    ]
    action = context.link("data/draft")
    return forms.posting(
        context, action, content, {"kind": PRODUCTION, **address}, className="card prose", id="for-outlook"
    )
