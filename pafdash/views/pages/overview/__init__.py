"""The first page: every stock, and the Precautionary Approach in three sentences."""

from dash import html

from pafdash.advice.status import Status
from pafdash.locale import Translator
from pafdash.messages import Message
from pafdash.packs.stock import Stock
from pafdash.policy.zones import Zone
from pafdash.rules import terms
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.layout import card, link_button, side_by_side, small_print
from pafdash.views.components.notices import failure
from pafdash.views.context import FEW_STOCKS, PageContext
from pafdash.views.markup import Content
from pafdash.views.pages.overview.cards import stock_card
from pafdash.views.pages.overview.listing import stock_list
from pafdash.views.pages.overview.standing import real_statuses, zone_counts
from pafdash.views.writer import Writer

_APPROACH: tuple[tuple[Zone, Message], ...] = (
    (
        "healthy",
        Message("While a stock is healthy, the fishery may take a steady share of it, up to an agreed maximum."),
    ),
    (
        "cautious",
        Message(
            "When it falls below the upper stock reference ({usr}), the share shrinks so that it can rebuild.",
            usr=terms.USR,
        ),
    ),
    (
        "critical",
        Message(
            "At or below the limit reference point ({lrp}), it risks serious harm, and fishing stops or is cut to the "
            "least possible.",
            lrp=terms.LRP,
        ),
    ),
)


def frame(context: PageContext) -> Content:
    _ = context.translator
    write = Writer(context.translator)
    real = {stock: real_statuses(stock) for stock in context.catalogue.stocks.values()}
    broken = [
        failure(_, Message("The stock “{name}” cannot be opened. {problem}", name=name, problem=problem))
        for name, problem in context.catalogue.broken.items()
    ]
    approach = [html.Li([zone_badge(_, zone), html.P(write(sentence))]) for zone, sentence in _APPROACH]
    return [
        _headline(_, real),
        broken,
        html.Div(
            [stock_card(context, write, stock, statuses) for stock, statuses in real.items()], className="stock-cards"
        )
        if len(real) <= FEW_STOCKS
        else stock_list(context, real),
        card([html.H2(_("The Precautionary Approach, in short")), html.Ul(approach)], "approach"),
        side_by_side(link_button(_("Make a new stock"), context.urls.to("new-stock"))),
    ]


def _headline(_: Translator, real: dict[Stock, list[Status]]) -> Content:
    zones = zone_counts(real)
    if critical := zones["critical"]:
        headline = _("The latest figures put {count} of these stocks and areas in the critical zone.", count=critical)
    else:
        headline = _("The latest figures put none of these stocks in the critical zone.")
    tallies = [
        _(
            "Counting each area, {healthy} healthy and {cautious} cautious.",
            healthy=zones["healthy"],
            cautious=zones["cautious"],
        )
    ]
    if others := zones["above_limit"]:
        tallies.append(_("Not critical, with no healthy zone agreed: {count}.", count=others))
    return html.Div([html.H1(headline), small_print(" ".join(tallies))])
