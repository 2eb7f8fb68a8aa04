"""What a user saves for a stock's outlook: a forecast of recruits, a table of projections, a fit, or its timing."""

import math
from datetime import date
from statistics import median

import numpy as np

from pafdash.editing.checks import far_point, readable
from pafdash.editing.production import catches_after, projected_series
from pafdash.editing.typed import Form
from pafdash.editing.writing import both
from pafdash.estimators.contract import YEAR, Column, Rows, TableSpec
from pafdash.estimators.fit import Fit
from pafdash.messages import NUMBER, InputError, Message, year_spans
from pafdash.packs.changes import Changes
from pafdash.packs.manifest import FIRST_YEAR, LARGEST_VALUE
from pafdash.packs.outlook import (
    DEFAULT_TIMING,
    MOST_CAUTIONS,
    Forecast,
    ProductionFit,
    SavedOutlook,
    SuppliedTable,
    UnitOutlook,
)
from pafdash.packs.pack import stored_outlook, validated
from pafdash.packs.stock import Stock, Unit
from pafdash.packs.supplied import supplied_table
from pafdash.rules.inputs import NO_VALUE, read_whole
from pafdash.tables.problems import about
from pafdash.tables.table import converted

# The kinds of draft.
FORECAST = "forecast"
SUPPLIED = "supplied"
PRODUCTION = "production"
METHOD = "method"
OUTLOOK_KINDS = (FORECAST, SUPPLIED, PRODUCTION, METHOD)
AS_MODEL = "as-model"  # the box that makes a table or a fit the stock's model
LEVELS = ("95", "90", "80", "50")  # the percentage that lies between a table's limits

SURVEY_YEAR = Message("Year of the survey")
RECRUITS = Message("Forecast of next year’s recruits")
STANDARD_ERROR = Message("Standard error of that forecast")
RELATIVE_FIT = Message(
    "This fit has a scale of its own, so it cannot be set against the stock’s reference points. To project from it, "
    "fit the stock’s biomass, and say that the index is biomass (absolute=yes)."
)
_SAME_SCALE = 1.1  # times, between a fit's index and the stock's biomass
PROJECTIONS = TableSpec(
    "projections",
    Message("Your own table"),
    (
        Column("catch", Message("Yearly catch"), aliases=("tac", "prises")),
        YEAR,
        Column("biomass", Message("Biomass"), aliases=("ssb", "median", "biomasse")),
        Column("draw", Message("Draws"), "whole", optional=True, aliases=("iter", "iteration", "tirage")),
        Column("biomass_lower", Message("Lower limit"), optional=True, aliases=("lower", "ssb_lower")),
        Column("biomass_upper", Message("Upper limit"), optional=True, aliases=("upper", "ssb_upper")),
        Column("lrp", Message("LRP"), optional=True, aliases=("prl",)),
    ),
)


def outlook_changes(stock: Stock, unit: Unit, wanted: UnitOutlook) -> Changes:
    """Without whatever the stock already holds, so that saving it twice changes nothing."""
    held = stored_outlook(stock, unit)
    figures = {each.year: (each.recruits_t, each.se_t) for each in held.forecasts}
    saved = SavedOutlook(
        unit=unit.id,
        timing=None if wanted.timing == (held.timing or DEFAULT_TIMING) else wanted.timing,
        model=None if wanted.model == held.model else wanted.model,
        forecasts=tuple(
            each for each in wanted.forecasts if (each.recruits_t, each.se_t) != figures.get(each.year, (None, None))
        ),
        supplied=None if wanted.supplied == held.supplied else wanted.supplied,
        fits=() if wanted.fits == held.fits else wanted.fits,
    )
    return Changes() if saved == SavedOutlook(unit=unit.id) else Changes(outlooks=(saved,))


def typed_forecast(stock: Stock, unit: Unit, form: Form) -> tuple[Forecast, list[Message]]:
    """The forecast, and what looks wrong in it. Raises every fault in the form together."""
    year = read_whole(SURVEY_YEAR, form.text("year"), FIRST_YEAR, date.today().year + 1)
    if form.text("recruits").lower() in (NO_VALUE, "aucun", "aucune"):
        return Forecast(year=year, recruits_t=None), []
    recruits_t = form.number("recruits", RECRUITS, 0, "t")
    se_t = form.number("se", STANDARD_ERROR, 0, "t")
    form.faults.raise_any()
    if not 0 < recruits_t <= LARGEST_VALUE:
        raise InputError(about(RECRUITS, Message("It must be above {limit}.", limit=0)))
    if se_t < 0 or se_t > recruits_t:
        raise InputError(about(STANDARD_ERROR, Message("It must be from zero to the forecast itself, in tonnes.")))
    surveys = projected_series(stock, unit).values
    notes = []
    if far := far_point(RECRUITS, recruits_t, surveys.values()):
        notes.append(far)
    if math.isnan(se_t):
        notes.append(Message("With no standard error, it takes that of earlier forecasts, or else of the record."))
    if year not in surveys:
        notes.append(Message("The stock has no {year} survey yet, so nothing uses this until it does.", year=year))
    return Forecast(year=year, recruits_t=recruits_t, se_t=None if math.isnan(se_t) else se_t), notes


def table_from(rows: Rows, name: str, level: float) -> tuple[SuppliedTable, list[Message]]:
    """From rows that meet `PROJECTIONS`, with how they were read."""
    other_units = {heading: measure for heading, measure in rows.measures.items() if measure != "t"}
    in_tonnes = {heading: converted(rows[heading], measure, "t") for heading, measure in other_units.items()}
    columns = {**rows.columns, **in_tonnes}
    limits = {"biomass_lower", "biomass_upper"} & columns.keys()
    if "draw" not in columns and len(limits) < 2:
        raise InputError(
            Message("A risk needs the biomass’s uncertainty: add a column draw, or biomass_lower and biomass_upper.")
        )
    table = supplied_table(columns, name, level)
    notes = [
        *rows.notes,
        *(
            about(heading, Message("converted from {old} to {new}.", old=old, new="t"))
            for heading, old in other_units.items()
        ),
        Message(
            "It gives the biomass after the fisheries of {years}, at catches from {least} to {most} t.",
            years=year_spans(table.years),
            least=readable(table.catches_t[0]),
            most=readable(table.catches_t[-1]),
        ),
    ]
    if table.draws_t:
        notes.append(Message("Draws for each catch and year: {count}.", count=NUMBER(len(table.draws_t[0][0]))))
    if table.draws_t and limits:
        notes.append(Message("The draws are used, and the limits are left out."))
    return table, notes


def fit_from(stock: Stock, unit: Unit, rows: Rows, fit: Fit) -> ProductionFit:
    """The draws of a `schaefer` fit to `rows`. Raises `InputError` unless it is on the stock's own scale."""
    assert fit.draws
    if set(fit.draws["q"]) != {1}:
        raise InputError(RELATIVE_FIT)
    years = rows["year"].astype(int).tolist()
    index = {year: value for year, value in zip(years, rows["index"].tolist(), strict=True) if not math.isnan(value)}
    surveys = projected_series(stock, unit).values
    last_year = max(index)
    if not surveys.get(last_year):
        raise InputError(
            Message("The fit ends in {year}. Add the stock’s biomass for that year first.", year=last_year)
        )
    usual = median(value / surveys[year] for year, value in index.items() if surveys.get(year))
    for ratio in (usual, index[last_year] / surveys[last_year]):
        if not 1 / _SAME_SCALE <= ratio <= _SAME_SCALE:
            raise InputError(
                Message(
                    "The fit’s index is {ratio} times the stock’s biomass, so it is not on the stock’s own scale.",
                    ratio=NUMBER(float(f"{ratio:.3g}")),
                )
            )
    said = [*_other_catches(stock, unit, rows, last_year), *fit.warnings][:MOST_CAUTIONS]
    names = {"r": "r", "k_t": "k", "biomass_t": "biomass", "process_sd": "process_sd"}
    draws = {field: [float(f"{value:.5g}") for value in fit.draws[name]] for field, name in names.items()}
    return validated(ProductionFit, {"year": last_year, **draws, "cautions": list(map(both, said))})


def _other_catches(stock: Stock, unit: Unit, rows: Rows, last_year: int) -> list[Message]:
    recorded = catches_after(stock, unit)
    pairs = zip(rows["year"].astype(int).tolist(), rows["catch"].tolist(), strict=True)
    if all(np.isclose(catch, recorded.get(year, catch), rtol=0.01) for year, catch in pairs if year < last_year):
        return []
    other = Message(
        "The fit’s catches are not those that the stock records between each survey and the next, which can shift r "
        "and K. After a post-season survey, that is the next year’s catch."
    )
    return [other]
