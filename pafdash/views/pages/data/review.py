"""Works out what a draft would change. The preview and the save both come through here, so they cannot differ."""

from dataclasses import dataclass, field

from pafdash.assessment.refit import REFIT
from pafdash.editing.matching import Match, changes_from, matches_of, read_yearly
from pafdash.editing.proposal import PendingChanges, differences, propose
from pafdash.editing.typed import Form, typed_points, typed_year
from pafdash.messages import InputError, Message
from pafdash.packs.changes import Changes
from pafdash.packs.stock import Stock
from pafdash.tables.problems import options_from
from pafdash.tables.table import Table
from pafdash.views.pages.data.drafts import Draft, choices_of
from pafdash.views.visit import StockVisit


@dataclass
class Review:
    """As far as it got: a table's columns can be shown and corrected even when its values are refused."""

    table: Table | None = None
    matches: list[Match] = field(default_factory=list)
    proposal: PendingChanges | None = None
    error: InputError | None = None


def saved_stock(visit: StockVisit) -> Stock:
    """Its real figures, with no refit."""
    return visit.catalogue.stock(visit.scenario.stock.id)


def review(visit: StockVisit, draft: Draft) -> Review:
    found = Review()
    stock = saved_stock(visit)
    try:
        proposal = propose(stock, visit.catalogue.data_folder, _changes(visit, stock, draft, found))
        found.proposal = proposal if proposal.result else None
    except InputError as error:
        found.error = error
    return found


def _changes(visit: StockVisit, stock: Stock, draft: Draft, found: Review) -> Changes:
    chosen = choices_of(visit)
    unit = stock.units[visit.scenario.unit.id]
    options = options_from(chosen)
    if draft.kind in ("year", "points"):
        return (typed_year if draft.kind == "year" else typed_points)(
            stock, unit, Form(draft.fields, draft.language, options.decimal)
        )
    if draft.kind == REFIT:
        refit = visit.desk.refit(draft.fields.get(REFIT, ""))
        if refit is None or not refit.suits(stock):
            raise InputError(
                Message("This link uses a refit that this browser does not have, so it cannot show the same numbers.")
            )
        return differences(stock, refit.apply(stock))
    found.table, yearly = read_yearly(draft.content, options, stock.manifest)
    found.matches = matches_of(stock.manifest, yearly, chosen)
    return changes_from(stock, unit.id, found.table, found.matches)
