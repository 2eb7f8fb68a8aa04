"""The Data page's forms for the outlook, and what a save would do to it."""

import math
from collections.abc import Mapping
from contextlib import suppress

from dash import html

from pafdash.editing.drafts import Draft, Review
from pafdash.editing.outlook import (
    AS_MODEL,
    FORECAST,
    LEVELS,
    METHOD,
    OUTLOOK_KINDS,
    RECRUITS,
    STANDARD_ERROR,
    SUPPLIED,
    SURVEY_YEAR,
)
from pafdash.editing.production import can_fit_biomass, projected_series
from pafdash.messages import CHANCE, TONNES, WHOLE_PERCENT, InputError, Message, Wording
from pafdash.packs.outlook import DEFAULT_TIMING
from pafdash.packs.pack import stored_outlook
from pafdash.packs.stock import Stock
from pafdash.simulation.comparing import standard_plans
from pafdash.simulation.models.choosing import STANDING_WORDS
from pafdash.simulation.settings import MODEL_WORDS
from pafdash.simulation.stored import can_store, has_carry_over, model_of, outlook_from
from pafdash.simulation.wording import outlook_warnings
from pafdash.views.components import forms
from pafdash.views.components.fields import checkbox
from pafdash.views.components.layout import caution, folded, side_by_side, small_print
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import with_measure
from pafdash.views.markup import Content
from pafdash.views.pages.data.entry import table_fields

Typed = Mapping[str, str]
_TIMINGS: dict[str, Wording] = {
    "post-season": Message("After the year’s fishery"),
    "start-of-year": Message("At the start of the year, as in an ICES table"),
}


def outlook_card(context: StockContext, draft: Draft | None) -> Content:
    """A form keeps what was last sent from it."""
    _ = context.translator
    stock = context.saved_stock
    unit = context.saved_unit
    if not can_store(stock, unit.id):
        return None
    sent = draft.kind if draft else None

    def form(kind: str, title: Message, fields: Content) -> Content:
        content = [html.H3(_(title)), fields, side_by_side(forms.submit(_("Preview")))]
        action = context.link("data/draft")
        return forms.posting(context, action, content, {"kind": kind}, className="prose", id=f"{kind}-form")

    def typed(kind: str) -> Typed:
        return draft.fields if draft and sent == kind else {}

    in_tonnes = projected_series(stock, unit).id in stock.manifest.measured_in("t")
    others = [
        form(FORECAST, Message("A forecast of recruits"), _forecast(context, typed(FORECAST))) if in_tonnes else None,
        form(METHOD, Message("Timing and model"), _method(context, typed(METHOD))) if in_tonnes else None,
        _fit(context) if can_fit_biomass(stock, unit) else None,
    ]
    supplied = form(SUPPLIED, Message("Projections from your own model"), _supplied(context, typed(SUPPLIED)))
    return folded(
        html.H2(_("Add to the outlook")),
        html.Div([supplied, html.Div(others, className="prose")], className="halves"),
        className="card",
        id="outlook-forms",
        open=sent in OUTLOOK_KINDS,
    )


def _forecast(context: StockContext, typed: Typed) -> Content:
    _ = context.translator
    latest = context.saved_stock.complete_years(context.saved_unit)[-1]
    figures = [
        forms.box(_, name, with_measure(label, TONNES), typed.get(name, ""), inputmode="decimal", required=needed)
        for name, label, needed in (("recruits", RECRUITS, True), ("se", STANDARD_ERROR, False))
    ]
    return [
        small_print(_("It moves the risks of the carry-over model, and not the TAC. “none” removes a forecast.")),
        forms.box(_, "year", SURVEY_YEAR, typed.get("year", str(latest)), inputmode="numeric", required=True),
        html.Div(figures, className="figure-row two"),
    ]


def _method(context: StockContext, typed: Typed) -> Content:
    _ = context.translator
    stock = context.saved_stock
    unit = context.saved_unit
    stored = stored_outlook(stock, unit)
    held = {
        "carry-over": has_carry_over(stock, unit.id),
        "production": stored.fits and not stored.rejected,
        "supplied": stored.supplied,
    }
    models = {name: words for name, words in MODEL_WORDS.items() if held[name]}
    timing = typed.get("timing", stored.timing or DEFAULT_TIMING)
    model = typed.get("model", model_of(stock, unit.id) or "")
    return [
        forms.menu(_, "timing", Message("A year’s biomass is measured"), _TIMINGS, timing),
        forms.menu(_, "model", Message("Model"), models, model) if len(models) > 1 else None,
    ]


def _fit(context: StockContext) -> Content:
    _ = context.translator
    content = [
        html.H3(_("A production model")),
        small_print(_("It is fitted to this stock’s biomass and catches. You can then save it from the Workbench.")),
        side_by_side(forms.submit(_("Open in the Workbench"), primary=False)),
    ]
    return forms.posting(context, context.link("data/fit-biomass"), content, className="prose", id="biomass-form")


def _supplied(context: StockContext, typed: Typed) -> Content:
    _ = context.translator
    levels: dict[str, Wording] = {level: WHOLE_PERCENT(int(level) / 100) for level in LEVELS}
    settings = [
        forms.box(_, "name", Message("Name (optional)"), typed.get("name", "")),
        forms.menu(_, "level", Message("Share between the limits"), levels, typed.get("level", LEVELS[0])),
    ]
    has_other = model_of(context.saved_stock, context.saved_unit.id) not in (None, "supplied")
    chosen = AS_MODEL in typed or not typed
    return [
        small_print(
            _(
                "Give the columns catch (t, the same each year), year (the fishery’s) and biomass (after it). Add "
                "either draw, or biomass_lower and biomass_upper. With draws, a column lrp makes the limit uncertain."
            )
        ),
        table_fields(_, typed.get("pasted", "")),
        html.Div(settings, className="figure-row two"),
        checkbox(_, Message("Make it this stock’s model"), chosen, name=AS_MODEL) if has_other else None,
    ]


def outlook_effect(context: StockContext, review: Review) -> Content:
    """The first fishery's risks, before and after a save that is for the outlook."""
    _ = context.translator
    proposal = review.proposal
    if not (proposal and proposal.changes.outlooks):
        return None
    unit_id = context.saved_unit.id
    sides = ((Message("The outlook now"), proposal.stock), (Message("The outlook after saving"), proposal.result))
    lines = [html.P([html.Strong(f"{_(label)}. "), _(_first_year(stock, unit_id))]) for label, stock in sides]
    warnings = [caution(context.write(words)) for words in _warnings(proposal.stock, proposal.result, unit_id)]
    return html.Div([lines, warnings], className="prose", id="outlook-effect")


def _first_year(stock: Stock, unit_id: str | None) -> Message:
    try:
        outlook = outlook_from(stock, unit_id)
    except InputError as error:
        return error.message
    (year,) = outlook.project(next(iter(standard_plans(outlook)))).years
    sentence = Message(
        "{model} ({standing}). With {catch} in {year}, the chance of falling below the LRP is {limit}.",
        model=MODEL_WORDS[outlook.model.name],
        standing=STANDING_WORDS[outlook.standing],
        catch=TONNES(year.catch_t),
        year=year.year,
        limit=CHANCE(year.limit_risk),
    )
    if math.isnan(year.upper_risk):
        return sentence
    return Message("{sentence} For the USR it is {upper}.", sentence=sentence, upper=CHANCE(year.upper_risk))


def _warnings(before: Stock, after: Stock, unit_id: str | None) -> list[Wording]:
    old, new = (stored_outlook(stock, stock.units[unit_id]) for stock in (before, after))
    found: list[Wording] = []
    with suppress(InputError):  # the line above them says why
        found += outlook_warnings(outlook_from(after, unit_id))
    if new.fits != old.fits:
        found += [words for words in new.fits[0].cautions if words not in found]
    elif new.fits and new.timing != old.timing:
        found.append(Message("The saved production model was fitted under the other timing. Fit it again."))
    if has_carry_over(after, unit_id) and new.timing == "start-of-year":
        found.append(Message("With a start-of-year biomass, only the outlook gives risks. The sandbox does not."))
    elif has_carry_over(after, unit_id) and model_of(after, unit_id) != "carry-over":
        found.append(Message("The sandbox keeps the risks of the carry-over model, so the outlook’s will differ."))
    return found
