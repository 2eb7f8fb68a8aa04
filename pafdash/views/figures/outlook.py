"""The outlook's charts: the fan, risk by catch, the track record, and yield by effort."""

import math
from collections.abc import Iterable

from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.messages import CHANCE, PERCENT, TONNES, WHOLE_PERCENT, Format, Message, Text, Wording
from pafdash.packs.manifest import Source
from pafdash.simulation.comparing import risk_by_catch
from pafdash.simulation.effort import OURS, EffortOutlook
from pafdash.simulation.formulas import PlanFigures
from pafdash.simulation.holding import USUAL_YEARS, holding_of
from pafdash.simulation.models.choosing import STANDING_WORDS
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import held_catch
from pafdash.simulation.settings import MODEL_WORDS
from pafdash.simulation.summary import changed_settings, risks_of
from pafdash.simulation.track_record import TrackRecord
from pafdash.views.figures.chart import Chart, DataTable, Json, with_measure
from pafdash.views.figures.drawing import Drawing, padded, value_axis, year_axis
from pafdash.views.style import BLUE, GREY, INK, LOOKS, MUTED, NAVY
from pafdash.views.writer import LiveWriter

BAND = "rgba(11,98,192,0.22)"
FISHERY = Message("Fishery")
_PAST_YEARS = 7
_BARE = TONNES.bare()


def sources_of(_: Translator, outlook: Outlook) -> list[Source]:
    """The model and each changed setting count as one, so that they go into every download."""
    basis = outlook.basis
    scenario = outlook.scenario
    found = basis.series.observations.get(scenario.year)
    method = scenario.stock.manifest.sources.get(basis.stored.source or "")
    rule = labelled(Message("Rule"), scenario.rule.name)
    model = _source(_, (MODEL_WORDS[outlook.model.name], STANDING_WORDS[outlook.standing]), rule)
    settings = [_source(_, words, words) for words in changed_settings(outlook)]
    return [model, *([method] if method else []), *([found.origin.source] if found else []), *settings]


def _source(_: Translator, short: Wording, citation: Wording) -> Source:
    return Source(short=Text(_.text(short), _.text(short)), citation=Text(_.text(citation), _.text(citation)))


def marked(outlook: Outlook, title: Wording) -> Wording:
    return Message("{title} (exploratory)", title=title) if outlook.standing == "exploratory" else title


def _fan_top_t(outlook: Outlook, drawn_t: Iterable[float]) -> float:
    """Tall enough for the starting plan's band and the smallest catch's median too, so that a drag never moves it."""
    holding = holding_of(outlook)
    levels = [*drawn_t, *outlook.model.points.points]
    levels += [year.biomass_t_upper for year in outlook.project(holding.plan).years]
    levels += [year.biomass_t for year in outlook.project(held_catch(holding.catches_t[0])).years]
    return padded(levels, margin=0.08)[1]


def fan_chart(write: LiveWriter, own: PlanFigures, plan: Wording, base: PlanFigures | None = None) -> Chart:
    """The recent surveys, then the survey that follows each fishery. `base` is a plan to compare with."""
    _ = write.translator
    outlook = own.outlook
    basis = outlook.basis
    today = outlook.scenario.year
    earliest = today - max(_PAST_YEARS, outlook.years // 2)
    past_t = {year: value for year, value in basis.series.values.items() if earliest <= year < today}
    past_t[today] = basis.survey_t
    years = [today, *(outlook.first_year + position + basis.record.start_of_year for position in range(outlook.years))]
    top_t = _fan_top_t(outlook, [*past_t.values(), *map(write.evaluate, own.yearly("biomass_t_upper"))])
    drawing = Drawing(
        _,
        year_axis(_, years) | {"range": [min(past_t) - 0.2, years[-1]]},
        value_axis(_, None, (0, top_t), ticksuffix=_.suffix(TONNES)),
    )

    def levels(figures: PlanFigures, summary: str) -> list[Json | float | None]:
        return [basis.survey_t, *map(write.point, figures.yearly(summary))]

    band = [*levels(own, "biomass_t_upper"), *reversed(levels(own, "biomass_t_lower"))]
    drawing.trace([*years, *reversed(years)], band, mode="lines", fill="toself", fillcolor=BAND, line={"width": 0})
    if base:
        dashed = {"color": INK, "width": 1.5, "dash": "dot"}
        drawing.trace(years, levels(base, "biomass_t"), mode="lines", line=dashed)
    drawing.trace(years, levels(own, "biomass_t"), mode="lines", line={"color": BLUE, "width": 3.5})
    drawing.yearly(past_t, TONNES)
    drawing.zones("y", outlook.model.points, TONNES)
    if outlook.ours_from is not None and outlook.ours_from < outlook.first_year + outlook.years:
        at = years[outlook.ours_from - outlook.first_year]
        drawing.rule("x", at)
        drawing.label_band(Message("Recruits not forecast"), "x", (at, years[-1]), MUTED, prefer=(0, 1), turns=False)
    table = DataTable([Message("Plan"), *year_headings(outlook)], [[plan, *row] for row in year_rows(own)])
    title = marked(outlook, outlook.basis.series.name)
    figure = drawing.finish(outlook.provenance)
    return Chart("fan", title, figure, table, outlook.provenance, sources_of(_, outlook))


def year_headings(outlook: Outlook) -> list[Wording]:
    levels = (
        Message("Mean catch"),
        Message("Median stock after it"),
        Message("5th percentile"),
        Message("95th percentile"),
    )
    risks = (with_measure(words, CHANCE) for words in risks_of(outlook).values())
    return [FISHERY, *(with_measure(words, TONNES) for words in levels), *risks]


def year_rows(figures: PlanFigures) -> list[list[Wording]]:
    outlook = figures.outlook
    return [
        [
            outlook.first_year + position,
            *(
                _BARE(figures.at(position, name))
                for name in ("catch_t", "biomass_t", "biomass_t_lower", "biomass_t_upper")
            ),
            *(CHANCE(figures.at(position, name)) for name in risks_of(outlook)),
        ]
        for position in range(outlook.years)
    ]


def risk_chart(_: Translator, outlook: Outlook) -> Chart:
    """For the first fisheries, with the same catch held."""
    by_catch = risk_by_catch(outlook, min(USUAL_YEARS, outlook.years))
    catches_t = list(by_catch)
    later = min(USUAL_YEARS, outlook.years) - 1
    risks = risks_of(outlook)
    catch = with_measure(Message("Catch in {year}", year=outlook.first_year), TONNES)
    span = (catches_t[0], catches_t[-1]) if len(catches_t) > 1 else padded(catches_t)
    drawing = Drawing(_, value_axis(_, catch, span), value_axis(_, Message("Chance"), (0, 1.04), percent=True))
    looks = {"limit_risk": (LOOKS["red"].strong, "square"), "upper_risk": ("#8a6400", "triangle-up")}
    for name, words in risks.items():
        colour, symbol = looks[name]
        chances = [getattr(years[0], name) for years in by_catch.values()]
        hover = [labelled(TONNES(catch_t), CHANCE(chance)) for catch_t, chance in zip(catches_t, chances, strict=True)]
        marker = {"symbol": symbol, "size": 8}
        drawing.trace(
            catches_t, chances, hover, mode="lines+markers", line={"color": colour}, marker=marker, cliponaxis=False
        )
        shape = LOOKS["red" if name == "limit_risk" else "yellow"].shape
        drawing.label_trace(f"{shape}\u00a0{_(words)}", colour, bold=True)
        if later:
            chances = [getattr(years[-1], name) for years in by_catch.values()]
            drawing.trace(catches_t, chances, mode="lines", line={"color": colour, "dash": "dash", "width": 1.3})
    columns = [(name, place) for name in risks for place in range(later + 1)]
    headings = [
        with_measure(Message("{name}, {year}", name=risks[name], year=outlook.first_year + place), CHANCE)
        for name, place in columns
    ]
    rows = [
        [_BARE(catch_t), *(CHANCE(getattr(years[place], name)) for name, place in columns)]
        for catch_t, years in by_catch.items()
    ]
    table = DataTable([with_measure(Message("Catch each year"), TONNES), *headings], rows)
    title = marked(outlook, Message("Risk by catch"))
    held = Message("Dashed lines are for {year}, with the same catch held until then.", year=outlook.first_year + later)
    figure = drawing.finish(outlook.provenance)
    return Chart("risk", title, figure, table, outlook.provenance, sources_of(_, outlook), [held] if later else [])


def track_chart(_: Translator, outlook: Outlook, record: TrackRecord) -> Chart | None:
    """What the model expected of each survey a year before it."""
    past = [each for each in record.projections if each.year == each.from_year + 1]
    if not past:
        return None
    span = padded([level for each in past for level in (each.upper_t, each.surveyed_t)], margin=0.2)
    name = with_measure(outlook.basis.series.name, TONNES)
    drawing = Drawing(_, year_axis(_, [each.year for each in past]), value_axis(_, name, span))
    bars = {
        "array": [each.upper_t - each.median_t for each in past],
        "arrayminus": [each.median_t - each.lower_t for each in past],
        "color": "#8db8e0",
        "thickness": 5,
        "width": 0,
    }
    hover = [labelled(each.year, TONNES(each.median_t)) for each in past]
    marker = {"color": BLUE, "symbol": "diamond", "size": 8}
    drawing.trace(
        [each.year for each in past],
        [each.median_t for each in past],
        hover,
        mode="markers",
        marker=marker,
        error_y=bars,
    )
    drawing.yearly({each.year: each.surveyed_t for each in past}, TONNES)
    drawing.key("●", Message("Survey"), NAVY)
    drawing.key("◆", Message("Expected a year before"), BLUE)
    levels = (Message("Expected"), Message("5th percentile"), Message("95th percentile"), Message("Survey"))
    table = DataTable(
        [Message("Year"), Message("Projected from"), *(with_measure(words, TONNES) for words in levels)],
        [
            [each.year, each.from_year, *map(_BARE, (each.median_t, each.lower_t, each.upper_t, each.surveyed_t))]
            for each in record.projections
        ],
    )
    title = marked(outlook, Message("Track record"))
    return Chart("track", title, drawing.finish(outlook.provenance), table, outlook.provenance, sources_of(_, outlook))


def effort_chart(_: Translator, outlook: EffortOutlook) -> Chart:
    scenario = outlook.scenario
    change = WHOLE_PERCENT.with_sign()
    rows = [row for row in outlook.rows if not math.isnan(row.yield_change)]
    efforts = [100 * row.effort_change for row in rows]
    lines = [
        (Message("By the framework"), [row.yield_change for row in rows], BLUE, "solid"),
        (Message("Textbook: catch first"), [row.textbook_change for row in rows], MUTED, "dash"),
    ]
    highest = max(100 * level for line in lines for level in line[1])
    drawing = Drawing(
        _,
        value_axis(_, with_measure(Message("Change in effort"), change), (efforts[0] - 3, efforts[-1] + 3)),
        value_axis(_, with_measure(Message("Change in yield"), change), (-103, highest + 25)),
    )
    drawing.rule("x", 0, Message("Today’s effort"), GREY)
    for name, levels, colour, dash in lines:
        hover = [labelled(change(row.effort_change), change(level)) for row, level in zip(rows, levels, strict=True)]
        line = {"color": colour, "dash": dash, "width": 3}
        drawing.trace(efforts, [100 * level for level in levels], hover, mode="lines+markers", line=line)
        drawing.label_trace(name, colour, bold=True, prefer=(1, 0.5))
    grams = Format(1, "g")
    headings = [
        with_measure(Message("Change in effort"), change),
        with_measure(Message("Fishing mortality"), PERCENT),
        with_measure(Message("Yield per recruit"), grams),
        *(with_measure(line[0], change) for line in lines),
    ]
    cells = [
        [
            change(row.effort_change),
            PERCENT(row.fishing_mortality),
            grams.bare()(row.yield_g),
            change(row.yield_change),
            change(row.textbook_change),
        ]
        for row in outlook.rows
    ]
    title = Message("{title} (exploratory)", title=Message("Long-run yield per recruit"))
    sources = [scenario.rule.source, _source(_, STANDING_WORDS["exploratory"], OURS)]
    figure = drawing.finish(scenario.provenance)
    return Chart("yield", title, figure, DataTable(headings, cells), scenario.provenance, sources)
