"""Standardised CPUE and the area of good catches, from shrimp logbooks (Hardie, Covey and Cook 2018)."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import special

from pafdash.estimators.contract import (
    SHRIMP_PAPER,
    YEAR,
    Array,
    Column,
    Estimator,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import (
    Check,
    Field,
    Fit,
    Layer,
    Plot,
    ResultTable,
    Value,
    estimate_fields,
    failed,
)
from pafdash.estimators.influence import influence_plots, influence_table
from pafdash.estimators.regression import Regression, clustered_errors, least_squares
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.rule_of_five import FEWEST, POINTS_WITHHELD, head_counts, may_show
from pafdash.messages import Format, InputError, Message, excerpt, year_spans

_CATCH = Column("catch_kg", Message("Catch of the tow"))
_HOURS = Column("hours", Message("Hours towed"), positive=True)
_RATE = Format(0, "kg/h")
_LONGEST_VESSEL_FT = 65
_MOST_LEVELS = 400
_GOOD_KG_H = 250
_NOTABLE_EFFORT_EFFECT = 0.2
_BY_TRIP = Message("The interval allows for the tows of one trip being alike.")
_BY_MONTH = Message(
    "The interval allows for a vessel’s tows in one month being alike. With a “trip” column, it goes by trip instead."
)


def _standardise(tables: Tables, settings: Settings, run: Run) -> Fit:
    """A Gaussian GLM of catch rate on year, month, area and vessel, predicted for the latest year's high liner."""
    latest_full, thin_years = _fullness(tables["logbook"])
    if not latest_full.ok:
        return failed(latest_full)
    if len(settings["area"] or ()) > 1:
        raise InputError(Message("{name}: give one only.", name="area"))
    tows = _core_fleet(tables["logbook"], settings)
    left = Message(
        "Tows by the core fleet in the chosen months: {count} of {total}.",
        count=Format()(len(tows)),
        total=Format()(len(tables["logbook"])),
    )
    if not len(tows):
        return failed(Check("enough_data", False, left))
    rate = tows["catch_kg"] / tows["hours"]
    latest = tows.take(tows["year"] == tows["year"].max())
    high_liner = latest.frame().groupby("vessel")["catch_kg"].sum().idxmax()
    years = np.unique(tows["year"])
    references = {"month": settings["month"], "area": (settings["area"] or ("",))[0], "vessel": high_liner}
    columns = [tows["year"][:, None] == years, *(_contrasts(tows, name, level) for name, level in references.items())]
    design = np.hstack(columns).astype(float)
    model = least_squares(design, rate)
    separable = (
        Message("Year, month, area and vessel effects can be told apart.")
        if model.identifiable
        else Message("Some years, months, areas or vessels never overlap, so their effects cannot be told apart.")
    )
    if not model.identifiable:
        return failed(Check("identifiable", False, separable))
    estimate, lower, upper = _yearly_limits(model, design, tows)
    nominal = columns[0].T @ rate / columns[0].sum(axis=0)
    vessels = next(head_counts(tows, np.searchsorted(years, tows["year"])))[1]
    influence = _influence(
        model, dict(zip(("year", *references), columns, strict=True)), years, nominal, vessels >= FEWEST
    )
    positive = (
        Message("Every year’s index is above zero.")
        if estimate.min() > 0
        else Message("The model gives a negative catch rate in some year.")
    )
    index = Value(
        "cpue",
        Message("Standardised catch rate in {year}", year=int(years[-1])),
        estimate[-1],
        lower[-1],
        upper[-1],
        _RATE,
        watched=True,
    )
    fields = (
        Field("year", YEAR.meaning, years.astype(int)),
        *estimate_fields(estimate, lower, upper, _RATE),
        Field("nominal", Message("Plain average"), nominal, _RATE),
        Field("vessels", Message("Vessels used"), vessels, Format()),
    )
    layers = (
        Layer("band", years, lower, upper),
        Layer("line", years, estimate, label=Message("Standardised")),
        Layer("points", years, nominal, label=Message("Plain average")),
    )
    return Fit(
        summary=Message("{name}: {value}", name=index.label, value=index.quantity),
        values=(
            index,
            Value("tows", Message("Tows used"), len(tows), format=Format()),
            Value("vessels", Message("Vessels used"), len(np.unique(tows["vessel"])), format=Format()),
        ),
        checks=(
            Check("enough_data", True, left),
            Check("identifiable", True, separable),
            Check("positive", bool(estimate.min() > 0), positive),
        ),
        tables=(ResultTable("index", Message("By year"), fields), influence),
        plots=(
            Plot("fit", SHRIMP_CPUE.title, YEAR.meaning, "kg/h", layers, "year"),
            _monthly_residuals(tows, rate - model.residuals, model.residuals),
            *influence_plots(influence),
        ),
        warnings=(*thin_years, *_fanning(rate - model.residuals, model.residuals)),
        notes=(_BY_TRIP if "trip" in tows else _BY_MONTH,),
    )


def _yearly_limits(model: Regression, design: Array, tows: Rows) -> tuple[Array, Array, Array]:
    """The years' coefficients, which come first, with limits that rest on each year's trips and not on its tows."""
    frame = tows.frame()
    frame["trip"] = tows.columns.get("trip", "")
    frame["month"] = frame["month"].where(frame["trip"] == "", 0)  # it stands in for a trip that has no code
    frame["cluster"] = frame.groupby(["year", "vessel", "trip", "month"]).ngroup()
    trips = frame.groupby("year")["cluster"].nunique().to_numpy()
    errors = clustered_errors(model, design, frame["cluster"].to_numpy())[: len(trips)]
    margin = special.stdtrit(np.maximum(trips - 1, 1), 0.975) * errors
    estimate = model.coefficients[: len(trips)]
    return estimate, estimate - margin, estimate + margin


def _influence(
    model: Regression, columns: dict[str, NDArray[np.bool_]], years: Array, nominal: Array, shown: NDArray[np.bool_]
) -> ResultTable:
    """Each factor's mean effect on a year's tows, less its mean over the years `shown`, as a share of the usual rate.

    `columns` has the design's columns for each factor, in order.
    """
    ends = np.cumsum([block.shape[1] for block in columns.values()])
    coefficients = dict(zip(columns, np.split(model.coefficients, ends[:-1]), strict=True))
    year = columns["year"].argmax(axis=1)
    shares = {}
    for name in list(columns)[1:]:
        effect_kg_h = (np.bincount(year, columns[name] @ coefficients[name]) / np.bincount(year))[shown]
        shares[name] = (effect_kg_h - effect_kg_h.mean()) / nominal[shown].mean() if shown.any() else effect_kg_h
    return influence_table(years[shown], shares)


def _monthly_residuals(tows: Rows, fitted: Array, residuals: Array) -> Plot:
    """Single tows would give away one vessel's catch rates."""
    month = np.unique(12 * tows["year"] + tows["month"], return_inverse=True)[1]
    shown = may_show(tows, month)
    x, y = (np.bincount(month, values)[shown] / np.bincount(month)[shown] for values in (fitted, residuals))
    return Plot(
        "residuals",
        Message("Residuals"),
        Message("Fitted"),
        Message("Observed less fitted"),
        (Layer("faint", [x.min(), x.max()] if shown.any() else [0, 1], [0, 0]), Layer("points", x, y)),
        note=Message("Each point is the mean of one month in one year. {more}", more=POINTS_WITHHELD),
    )


def _fullness(logbook: Rows) -> tuple[Check, tuple[Message, ...]]:
    """A year with under a tenth of the usual tows is often a typing slip. The latest one decides the result."""
    years, counts = np.unique(logbook["year"], return_counts=True)
    thin = tuple(years[_thin(counts)].astype(int).tolist())
    words = Message("These years have very few tows. Check that they are typed correctly: {years}.", years=thin)
    return Check("full_years", years[-1] not in thin, words), (words,) if thin else ()


def _thin(yearly_tows: NDArray[np.intp]) -> NDArray[np.bool_]:
    return np.asarray(yearly_tows < np.quantile(yearly_tows, 0.75) / 10)


def _core_fleet(logbook: Rows, settings: Settings) -> Rows:
    """Vessels under 65 ft that fished enough years, the latest among them, and only their tows in season."""
    years = logbook.frame().groupby("vessel")["year"]
    seasoned = years.transform("nunique") >= settings["fewest_years"]
    active = years.transform("max") == logbook["year"].max()
    in_season = (logbook["month"] >= settings["first_month"]) & (logbook["month"] <= settings["last_month"])
    small = logbook["vessel_length_ft"] < _LONGEST_VESSEL_FT if "vessel_length_ft" in logbook else True
    return logbook.take((seasoned & active).to_numpy() & in_season & small)


def _contrasts(tows: Rows, name: str, reference: float | str) -> NDArray[np.bool_]:
    levels = np.unique(tows[name])
    if len(levels) > _MOST_LEVELS:
        raise InputError(
            Message("The column “{column}” has more than {count} different values.", column=name, count=_MOST_LEVELS)
        )
    if reference not in levels.tolist():
        choices = tuple(excerpt(level).removesuffix(".0") for level in levels[:30])
        problem = Message(
            "“{name}” is not one of: {choices}.", name=excerpt(reference).removesuffix(".0"), choices=choices
        )
        raise InputError(Message("{name}: {problem}", name=name, problem=problem))
    others: NDArray[np.bool_] = tows[name][:, None] == levels[levels != reference]
    return others


def _fanning(fitted: Array, residuals: Array) -> tuple[Message, ...]:
    high = fitted > np.median(fitted)
    if min(high.sum(), (~high).sum()) < 20 or residuals[high].std() < 1.5 * residuals[~high].std():
        return ()
    return (Message("The residuals fan out as catch rates rise, so effects may multiply, where this model adds them."),)


def _good_area(tables: Tables, settings: Settings, run: Run) -> Fit:
    """The number of one-minute squares whose tows averaged more than the threshold."""
    tows = tables["logbook"]
    latest_full, thin_years = _fullness(tows)
    if not latest_full.ok:
        return failed(latest_full)
    minutes = [np.floor(np.round(tows[name] * 60, 6)) for name in ("latitude", "longitude")]
    rate_kg_h = tows.frame()["catch_kg"] / tows["hours"]
    squares = rate_kg_h.groupby([tows["year"], *minutes])
    is_good = squares.mean() > settings["threshold_kg_h"]
    years, good, fished = is_good.groupby(level=0).agg(["sum", "size"]).reset_index().to_numpy().T
    square_tows = squares.size()
    yearly_tows = square_tows.groupby(level=0).sum().to_numpy()
    fewest = int(yearly_tows[~_thin(yearly_tows)].min())
    evened = np.array([_rarefied(square_tows[year].to_numpy(), is_good[year].to_numpy(), fewest) for year in years])
    latest = Value(
        "squares", Message("Squares with good catches in {year}", year=int(years[-1])), good[-1], format=Format()
    )
    precise = bool(((tows["latitude"] % 0.1).round(6) % 0.1 > 0).any())
    positions = (
        Message("Positions are fine enough for one-minute squares.")
        if precise
        else Message("Positions are rounded to a tenth of a degree, too coarse for one-minute squares.")
    )
    good_label = Message("With good catches")
    fished_label = Message("All squares fished")
    fields = (
        Field("year", YEAR.meaning, years.astype(int)),
        Field("estimate", good_label, good, Format()),
        Field("fished", fished_label, fished.astype(int), Format()),
        Field("tows", Message("Tows used"), yearly_tows, Format()),
        Field("at_equal_tows", Message("Good squares in {count} tows", count=Format()(fewest)), evened, Format()),
    )
    layers = (
        Layer("faint", years, fished, label=fished_label),
        Layer("line", years, good, label=good_label),
        Layer("points", years, good),
    )
    return Fit(
        summary=Message("{name}: {value}", name=latest.label, value=latest.quantity),
        values=(latest,),
        checks=(Check("positions", precise, positions),),
        warnings=(*thin_years, *_following_effort(years, good, evened, fewest)),
        tables=(ResultTable("index", Message("By year"), fields, settings["threshold_kg_h"] == _GOOD_KG_H),),
        plots=(
            Plot(
                "fit",
                FISHING_AREA.title,
                YEAR.meaning,
                Message("One-minute squares"),
                layers,
                "year",
                Message("This is a count, so it has no interval."),
            ),
        ),
    )


def _rarefied(tows: NDArray[np.intp], is_good: NDArray[np.bool_], drawn: int) -> float:
    """How many of a year's good squares a random `drawn` of its tows would visit, on average (Hurlbert 1971).

    `tows` and `is_good` have one figure for each square.
    """
    total = tows.sum()
    if drawn > total:
        return np.nan
    elsewhere = total - tows[is_good]
    ways_to_miss = special.gammaln(elsewhere + 1) - special.gammaln(np.maximum(elsewhere - drawn + 1, 0))
    ways = special.gammaln(total + 1) - special.gammaln(total - drawn + 1)
    return float((1 - np.exp(ways_to_miss - ways)).sum())


def _following_effort(years: Array, good: Array, evened: Array, fewest: int) -> list[Message]:
    raised = good > (1 + _NOTABLE_EFFORT_EFFECT) * evened
    words = Message(
        "The count follows the number of tows. It is over a fifth higher in {years} than it would be with {count} "
        "tows, the fewest of any year. To compare years, use the table’s count at equal tows.",
        years=year_spans(map(int, years[raised])),
        count=Format()(fewest),
    )
    return [words] if raised.any() else []


def simulate_catch_rates(random: Generator) -> Simulated:
    """Nine vessels over twelve years. Better vessels fish more as time goes on, which flatters the plain average."""
    count = 4000
    levels = 430 + 70 * np.sin(np.arange(12) / 1.6)
    skills = np.linspace(-120, 0, 9)
    seasons = np.array([-50, -40, 20, 10, 0, -45, -70])
    grounds = np.array([-35, 0, -60])
    year = random.integers(12, size=count)
    month = random.integers(7, size=count)
    area = random.integers(3, size=count)
    vessel = np.where(random.random(count) < 0.15 + year / 30, 8, random.integers(9, size=count))
    hours = random.uniform(2, 6, count)
    rate = levels[year] + skills[vessel] + seasons[month] + grounds[area] + random.normal(0, 55, count)
    logbook = Rows.of(
        year=2003 + year,
        month=2 + month,
        area=(13 + area).astype(str),
        vessel=vessel.astype(str),
        catch_kg=np.maximum(rate, 0) * hours,
        hours=hours,
    )
    return Simulated({"logbook": logbook}, {"cpue": float(levels[-1])})


def simulate_fishing_grounds(random: Generator) -> Simulated:
    """A 20 × 20 grid of one-minute squares, fished three times each, under one patch of shrimp that shrinks."""
    radii = np.array([9, 9.5, 9, 8, 7.5, 6.5, 7, 5.5])
    year, north, east, _ = (part.ravel() for part in np.indices((len(radii), 20, 20, 3)))
    good = np.hypot(north - 9.5, east - 9.5) < radii[year]
    logbook = Rows.of(
        year=2007 + year,
        latitude=44.7 + (north + random.uniform(0.05, 0.95, len(year))) / 60,
        longitude=-59.5 + (east + random.uniform(0.05, 0.95, len(year))) / 60,
        catch_kg=4 * np.where(good, 420, 140) * random.lognormal(0, 0.25, len(year)),
        hours=np.full(len(year), 4),
    )
    return Simulated({"logbook": logbook}, {"squares": float(good[year == year.max()].sum() / 3)})


SHRIMP_CPUE = Estimator(
    name="shrimp-cpue",
    title=Message("Standardised catch rate"),
    purpose=Message("Takes the effects of vessel, month and area out of the fleet’s catch rate."),
    citation=SHRIMP_PAPER,
    tables=(
        TableSpec(
            "logbook",
            Message("Logbook tows"),
            (
                YEAR,
                Column("month", Message("Month, from 1 to 12"), "whole", minimum=1, maximum=12),
                Column("area", Message("Fishing area"), "text"),
                Column("vessel", Message("Any code for the vessel; it never appears in a result"), "text"),
                _CATCH,
                _HOURS,
                Column(
                    "vessel_length_ft", Message("Vessels of 65 ft or more are left out"), positive=True, optional=True
                ),
                Column(
                    "trip",
                    Message("Any code for the trip, whose tows may be alike"),
                    "text",
                    blanks=True,
                    optional=True,
                    aliases=("trip_id", "voyage"),
                ),
            ),
            fewest_rows=3,
        ),
    ),
    settings=(
        Setting("fewest_years", Message("Years that a vessel must have fished"), 7, "whole", minimum=1, maximum=100),
        Setting("first_month", Message("First month"), 4, "whole", minimum=1, maximum=12),
        Setting("last_month", Message("Last month"), 7, "whole", minimum=1, maximum=12),
        Setting("month", Message("Reference month"), 6, "whole", minimum=1, maximum=12),
        Setting("area", Message("Reference area"), ("14",), "names"),
    ),
    compute=_standardise,
    index=YearlyIndex(rescaled=True, count_field="vessels"),
    simulate=simulate_catch_rates,
    order=30,
)

FISHING_AREA = Estimator(
    name="fishing-area",
    title=Message("Area of good catches"),
    purpose=Message("Counts the one-minute squares where the fleet did well. A stock that bunches up has fewer."),
    citation=SHRIMP_PAPER,
    tables=(
        TableSpec(
            "logbook",
            Message("Logbook tows"),
            (
                YEAR,
                Column("latitude", Message("At the start, in decimal degrees"), minimum=-90, maximum=90),
                Column("longitude", Message("At the start, in decimal degrees"), minimum=-180, maximum=180),
                _CATCH,
                _HOURS,
            ),
            fewest_rows=2,
        ),
    ),
    settings=(Setting("threshold_kg_h", Message("A good catch rate is over (kg/h)"), _GOOD_KG_H, maximum=1e5),),
    compute=_good_area,
    index=YearlyIndex(),
    simulate=simulate_fishing_grounds,
    order=40,
)
