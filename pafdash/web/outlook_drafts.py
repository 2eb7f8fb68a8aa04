"""Works out what a draft for the outlook would change, and refuses one that nothing could be projected from."""

from collections.abc import Mapping
from typing import cast, get_args

from pafdash.assessment.refit import check_for_advice
from pafdash.assessment.uploads import read_fit
from pafdash.editing import production
from pafdash.editing.drafts import Draft, Review
from pafdash.editing.outlook import (
    AS_MODEL,
    FORECAST,
    LEVELS,
    METHOD,
    PRODUCTION,
    PROJECTIONS,
    SUPPLIED,
    fit_from,
    outlook_changes,
    table_from,
    typed_forecast,
)
from pafdash.editing.proposal import propose
from pafdash.editing.typed import Form
from pafdash.messages import InputError, Message
from pafdash.packs.changes import LONGEST_TEXT
from pafdash.packs.outlook import ModelName, Timing, UnitOutlook
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.inputs import read_choice
from pafdash.rules.parameters import Parameters
from pafdash.simulation.models.choosing import NO_ONE_SIZE
from pafdash.simulation.stored import can_store, model_of, outlook_from
from pafdash.store.store import open_store
from pafdash.tables.data_tables import read_rows
from pafdash.tables.problems import Options, options_from
from pafdash.views.context import StockContext
from pafdash.web import session

_Read = tuple[UnitOutlook, list[Message]]  # what to save, and what was assumed in reading it


def review_outlook(context: StockContext, draft: Draft, chosen: Mapping[str, str]) -> Review:
    """Raises `InputError` for a draft that cannot be saved."""
    stock = context.saved_stock
    unit = context.saved_unit
    if not can_store(stock, unit.id):
        raise InputError(NO_ONE_SIZE)
    wanted, notes = _READERS[draft.kind](stock, unit, draft, options_from(chosen))
    pending = propose(stock, context.catalogue.data_folder, outlook_changes(stock, unit, wanted))
    result = pending.result
    if wanted.supplied:
        outlook_from(result, unit.id, "supplied", wanted.supplied.first_year - 1)
    elif wanted.fits:
        outlook_from(result, unit.id, "production", wanted.fits[0].year)
    elif wanted.model:
        outlook_from(result, unit.id, wanted.model)
    return Review(draft, notes, proposal=pending)


def _forecast(stock: Stock, unit: Unit, draft: Draft, options: Options) -> _Read:
    forecast, notes = typed_forecast(stock, unit, Form(draft.fields, draft.language, options.decimal))
    return UnitOutlook(forecasts=(forecast,)), notes


def _supplied(stock: Stock, unit: Unit, draft: Draft, options: Options) -> _Read:
    level = int(read_choice("level", draft.fields.get("level", LEVELS[0]), LEVELS)) / 100
    name = draft.fields.get("name", "").strip() or draft.file_name
    table, notes = table_from(read_rows(draft.content, PROJECTIONS, options), name[:LONGEST_TEXT], level)
    return UnitOutlook(supplied=table, model=_model(stock, unit, draft, "supplied")), notes


def _production(stock: Stock, unit: Unit, draft: Draft, _options: Options) -> _Read:
    """The draft holds the Workbench's address, which names the fit."""
    request, _uploads = read_fit(stock, Parameters(draft.fields.items()), session.find_upload)
    fit = open_store().result(request.key)
    if fit is None or request.name != production.ESTIMATOR or not request.own:
        raise InputError(Message("There is no fit to this stock’s data to save. Run it in the Workbench."))
    check_for_advice(request, fit, may_be_simulated=False)
    saved = fit_from(stock, unit, request.tables[production.TABLE], fit)
    return UnitOutlook(fits=(saved,), model=_model(stock, unit, draft, "production")), []


def _method(stock: Stock, unit: Unit, draft: Draft, _options: Options) -> _Read:
    timing = read_choice("timing", draft.fields.get("timing", ""), get_args(Timing))
    model = read_choice("model", draft.fields["model"], get_args(ModelName)) if "model" in draft.fields else None
    changed = None if model == model_of(stock, unit.id) else model
    return UnitOutlook(timing=cast(Timing, timing), model=cast(ModelName | None, changed)), []


def _model(stock: Stock, unit: Unit, draft: Draft, offered: ModelName) -> ModelName:
    """A stock keeps the model that it has, unless its owner chooses the new one."""
    return offered if AS_MODEL in draft.fields else model_of(stock, unit.id) or offered


_READERS = {FORECAST: _forecast, SUPPLIED: _supplied, PRODUCTION: _production, METHOD: _method}
