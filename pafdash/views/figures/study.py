"""A published fit of the spatial depletion model: beside the survey, and what its β means for catch rates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pafdash.advice import study_wording
from pafdash.locale import Translator
from pafdash.messages import TONNES, WHOLE_PERCENT, Format, Message, Wording
from pafdash.packs.manifest import Source, Study
from pafdash.packs.stock import Series
from pafdash.provenance import Provenance, weakest
from pafdash.views.figures.chart import Chart, DataTable, Json
from pafdash.views.figures.drawing import Drawing, padded, value_axis, year_axis
from pafdash.views.figures.status import origins_of
from pafdash.views.style import BLUE, GREY, MUTED, NAVY

MODEL = Message("The paper’s model")
_BAND = Message("The band is the model’s 95% interval, from the error that the paper gives.")
_SURVEY = Message("Survey, the autumn before")
_ADJUSTED = Message("Survey, less natural deaths")


def initial_chart(_: Translator, study: Study, survey: Series, provenance: Provenance, source: Source) -> Chart:
    """The paper's own comparison: each autumn's survey, carried to the start of the next year."""
    years = [row.year for row in study.years]
    survey = survey.during((min(years) - 1, max(years) - 1))
    before = {year + 1: value for year, value in survey.values.items()}
    adjusted = {year: value * study.survival for year, value in before.items()}
    model = {row.year: row.initial_t for row in study.years}
    note = Message(
        "The model’s figures and the survey’s are as published. We repeated the paper’s adjustment: the survey × "
        "{survival}, the share that survives the {weeks} weeks to the new year at a natural mortality of {mortality}.",
        survival=Format(3)(study.survival),
        weeks=study.weeks_after_survey,
        mortality=Format(2, trim=True)(study.natural_mortality),
    )
    others = [(_SURVEY, before, GREY, "dot"), (_ADJUSTED, adjusted, NAVY, "solid")]
    chart = _beside(_, model, others, survey, weakest([provenance, "recomputed"]), source)
    return replace(chart, id="study-initial", title=Message("Biomass at the start of the year"), notes=[note, _BAND])


def post_season_chart(_: Translator, study: Study, residual: Series, provenance: Provenance, source: Source) -> Chart:
    model = {row.year: row.post_season_t for row in study.years}
    residual = residual.during((min(model), max(model)))
    chart = _beside(_, model, [(Message("Survey"), residual.values, NAVY, "solid")], residual, provenance, source)
    note = Message("The survey’s residual biomass needs no adjustment. It is shown for the years that we hold.")
    return replace(chart, id="study-post-season", title=Message("Biomass after the season"), notes=[note, _BAND])


def _beside(
    _: Translator,
    model: Mapping[int, tuple[float, float]],
    others: Sequence[tuple[Message, Mapping[int, float], str, str]],
    series: Series,
    provenance: Provenance,
    source: Source,
) -> Chart:
    """`model` holds each year's estimate and CV. `others` are lines from `series`: words, values, colour and dash."""
    years = list(model)
    estimates, cvs = np.array(list(model.values())).T
    lower, upper = (estimates * np.exp(side * 1.96 * cvs / 100) for side in (-1, 1))
    levels = [*upper, *(value for _name, values, *_look in others for value in values.values())]
    drawing = Drawing(_, year_axis(_, years), value_axis(_, Message("Biomass (t)"), padded(levels, margin=0.15)))
    drawing.trace(years, lower.round().tolist(), mode="lines", line={"width": 0})
    drawing.trace(
        years, upper.round().tolist(), mode="lines", line={"width": 0}, fill="tonexty", fillcolor="rgba(11,98,192,0.16)"
    )
    lines = [*others, (MODEL, dict(zip(years, estimates.tolist(), strict=True)), BLUE, "solid")]
    for name, values, colour, dash in (line for line in reversed(lines) if line[1]):
        drawing.yearly(values, TONNES, line={"color": colour, "width": 2, "dash": dash}, marker={"size": 5})
        # The lines cross all along, so their names go underneath, where nothing is drawn.
        drawing.key("┅" if dash == "dot" else "━", name, MUTED if colour == GREY else colour, prefer=(0, 0))
    whole = Format()
    rows: list[list[Wording]] = [
        [year, *(whole(line[1].get(year, math.nan)) for line in reversed(lines))] for year in years
    ]
    headings = [Message("{name} ({measure})", name=line[0], measure="t") for line in reversed(lines)]
    theirs, sources = origins_of([series])
    provenance = weakest([provenance, theirs])
    return Chart(
        "",
        "",
        drawing.finish(provenance),
        DataTable([Message("Year"), *headings], rows),
        provenance,
        [source, *sources],
    )


def catch_rate_chart(_: Translator, study: Study, provenance: Provenance, source: Source) -> Chart:
    stock = np.linspace(0, 1, 51) ** 2  # closer together where the curve is steep
    across = study_wording.STOCK
    up = study_wording.CATCH
    quarters = [0, 0.25, 0.5, 0.75, 1]
    ticks: Json = {"tickvals": quarters, "ticktext": [_(WHOLE_PERCENT(share)) for share in quarters]}
    drawing = Drawing(_, value_axis(_, across, (0, 1.03), **ticks), value_axis(_, up, (0, 1.05), **ticks))
    drawing.trace([0, 1], [0, 1], mode="lines", line={"color": GREY, "width": 1.5, "dash": "dash"})
    drawing.label_trace(Message("If catches kept in step"), MUTED, prefer=(0.4, 0.4))
    drawing.trace(
        stock.round(4).tolist(), (stock**study.beta).round(4).tolist(), mode="lines", line={"color": BLUE, "width": 3}
    )
    half = 0.5**study.beta
    drawing.trace([0.5, 0.5], [0.5, half], mode="markers", marker={"size": 11, "color": [GREY, BLUE]})
    drawing.label(WHOLE_PERCENT(half), 0.5, half, BLUE, bold=True)
    rows = [[WHOLE_PERCENT(left), WHOLE_PERCENT(left**study.beta)] for left in (np.arange(10, 0, -1) / 10).tolist()]
    table = DataTable([across, up], rows)
    return Chart(
        "catch-rate",
        Message("Catches fall more slowly than the stock"),
        drawing.finish(provenance),
        table,
        provenance,
        [source],
    )
