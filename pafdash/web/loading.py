"""Loads what a page needs beyond its address, and does any saving, before the page is drawn."""

from dataclasses import replace

from pafdash.advice.query import PageSetting
from pafdash.assessment.coast import coast
from pafdash.assessment.other_method import other_method
from pafdash.assessment.refit import Refit, refit_of
from pafdash.assessment.reports import published_for
from pafdash.assessment.request import FitRequest
from pafdash.assessment.rerun import Rerun, rerun_of
from pafdash.assessment.trends import trend_request
from pafdash.editing import production
from pafdash.editing.effects import Effects
from pafdash.editing.history import DIRECTIONS, Direction, effects_of, saves_of
from pafdash.editing.templates import frameworks
from pafdash.editing.upkeep import deleted_stocks
from pafdash.estimators.fit import Fit
from pafdash.jobs.fitting import fit_here
from pafdash.meeting.record_store import RecordStore
from pafdash.messages import InputError, Message
from pafdash.store.store import open_store
from pafdash.views.context import PageContext, StockContext, WorkbenchState
from pafdash.views.pages import new_stock
from pafdash.views.pages.data.history import STEP
from pafdash.views.pages.indicators.detail import trend_series
from pafdash.web import drafts, rule_drafts, session, started_fits
from pafdash.web.records import visible_record


def for_frame(context: PageContext) -> PageContext:
    """Ready for a page's first response. A visitor's plain page needs nothing more, and so touches no store."""
    if not context.path:
        context.catalogue.preload(context.catalogue.folders)
    if context.path == new_stock.PATH and context.is_owner:
        deleted = deleted_stocks(context.catalogue.data_folder)
        return replace(context, frameworks=frameworks(), review=drafts.review_new_stock(context), deleted=deleted)
    if not isinstance(context, StockContext):
        return context
    folder = context.catalogue.data_folder
    if state := context.workbench:
        session.runner().warm()
        session.browser()  # named now, before it makes requests side by side
        can_make_table = context.is_owner and state.request.name == production.ESTIMATOR and not state.request.own
        offered = can_make_table and bool(production.indices_of(context.stock, context.unit))
        started = tuple(started_fits.elsewhere(context, state.request))
        context = replace(context, workbench=replace(state, offers_own_series=offered, started=started))
    elif context.page.slug == "data" and context.is_owner:
        saves = saves_of(context.saved_stock, folder)
        context = replace(context, saves=saves, step=_step(context), review=drafts.review_changes(context))
    elif context.page.slug == "rules":
        context = rule_drafts.with_rule_review(context)
    elif context.page.slug == "meeting":
        closed = RecordStore(folder).closed() if context.is_owner else {}
        context = replace(with_record(context), closed_records=closed)
    return context.page.read_frame(context)


def for_region(context: StockContext) -> StockContext:
    """Ready for the callback that fills a page's region."""
    if state := context.workbench:
        request = state.request
        # Knowing a result's key takes having its data, so a cached result gives nothing away.
        if fit := open_store().result(request.key):
            started_fits.forget(request.key)
            refit = _kept_refit(context, request, fit)
            state = replace(state, fit=fit, refit=refit, cautions=request.cautions, published=published_for(request))
            state = _with_other_method(context, state)
            context = replace(context, workbench=state, coast=coast() if fit.maps else ())
    elif context.page.slug in ("sandbox", "present"):
        context = with_record(context)
    context = context.page.read_region(context)
    if series := trend_series(context):
        return replace(context, trend=fit_here(open_store(), trend_request(series), lambda _done: None))
    return context


def with_record(context: StockContext) -> StockContext:
    """Only the Meeting page reports a record that cannot be read. The others go on without it."""
    try:
        record = visible_record(context.catalogue)
    except InputError as error:
        return replace(context, record_problem=error.message)
    context.catalogue.preload(stock_id for stock_id, _unit in record.places)
    return replace(context, record=record)


def _with_other_method(context: StockContext, state: WorkbenchState) -> WorkbenchState:
    other = other_method(state.request)
    if other and (fit := open_store().result(other.key)):
        started_fits.forget(other.key)
        return replace(state, other_fit=fit, other_refit=_kept_refit(context, other, fit))
    return state


def _step(context: StockContext) -> tuple[Direction, Effects] | InputError | None:
    for direction in DIRECTIONS:
        if direction == context.query.given.get(STEP):
            try:
                return direction, effects_of(direction, context.saved_stock, context.catalogue.data_folder)
            except InputError as error:
                return error
    return None


def _kept_refit(context: StockContext, request: FitRequest, fit: Fit) -> Refit | Rerun | Message:
    """What the fit would put in the stock, kept for this browser if the page will link to it. Or else why not."""
    given = context.query.given
    refit: Refit | Rerun
    try:
        if fit.stages:
            refit = rerun_of(context.saved_stock, request, fit)
        else:
            derive = given.get(PageSetting.DERIVE) == "yes"
            chosen_year = context.year if "year" in given else None
            refit = refit_of(context.stock, context.unit, request, fit, chosen_year, derive)
        if fit.stages or given.get(PageSetting.PANEL) == "advice":
            session.keep_refit(refit)
    except InputError as error:
        return error.message
    return refit
