"""The share of mature females that carry a full clutch of eggs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    YEAR,
    Array,
    Column,
    Estimator,
    Rows,
    Run,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Fit, failed
from pafdash.estimators.nl_crab.simulation.fishery import fishery
from pafdash.estimators.nl_crab.tables import DIVISION, PAPER
from pafdash.estimators.nl_crab.yearly import (
    Z_95,
    DivisionYears,
    Limits,
    cells,
    known,
    lagged,
    of_division,
    of_divisions,
    with_limits,
)
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, Message

_TITLE = Message("Egg clutch fullness")
_SHARE = Message("Share with a full clutch")
_FEW_FEMALES = 50  # half of the paper's smallest two-year sample
_SAMPLE = ["row", "column", "stratum"]  # one stratum of a division, in one year

CLUTCHES = TableSpec(
    "clutches",
    Message("Mature females in the surveys, by stratum or by tow"),
    (
        YEAR,
        DIVISION,
        Column("examined", Message("Mature females examined"), "whole", maximum=1e7),
        Column("full", Message("Those with a full or newly released clutch"), "whole", maximum=1e7),
        Column("stratum", Message("Stratum or bay"), "text", optional=True),
        Column("area_km2", Message("The stratum’s area (km²)"), positive=True, maximum=1e7, optional=True),
        Column("tow", Message("A name for the tow, where one has several rows"), "text", blanks=True, optional=True),
    ),
    fewest_rows=2,
)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    rows = tables["clutches"]
    too_many = Message("It is a count of females, not a percentage, so it cannot exceed those examined.")
    rows.refuse(rows["full"] > rows["examined"], "clutches", "full", too_many)
    grid = DivisionYears.of(rows)
    tows = _tows(grid, rows)
    full, examined, pairs, area_km2 = _by_stratum(grid, rows, tows)
    correlation = _correlation(tows, len(grid.divisions))
    each_year = np.where(examined.any(axis=0), examined.sum(axis=0), np.nan)
    females = each_year + lagged(each_year)
    paired = known(females)
    if not paired.any():
        return failed(Check("enough_data", False, Message("No division has females from two years in a row.")))
    alike = np.nan_to_num(correlation)[:, None] * (pairs + lagged(pairs))
    share, effective = _weighted(full + lagged(full), examined + lagged(examined), area_km2, alike)
    limits = _wilson(np.where(paired, share, np.nan), effective)
    single = _weighted(full, examined, area_km2)[0]
    return Fit(
        summary=Message("Clutch fullness is estimated for {count} division-years.", count=int(paired.sum())),
        values=tuple(grid.latest("egg_clutch", _SHARE, limits, Format(2))),
        checks=(Check("enough_data", True, Message("Females were examined in consecutive years.")),),
        tables=(
            grid.table(
                "index",
                _TITLE,
                paired,
                *with_limits("estimate", _SHARE, limits, Format(3)),
                cells("females", Message("Females in the two years"), females, Format()),
                cells("effective_females", Message("Worth as many independent females"), effective, Format()),
            ),
        ),
        plots=(
            *grid.plots("fit", _TITLE, _SHARE, limits, single, Message("Points are single years.")),
            *grid.residual_plots(single - limits[0]),
        ),
        warnings=_warnings(grid, single, females),
        notes=(
            Message(
                "Counts are summed over each year and the one before, within strata, and strata are weighted by "
                "area. The paper weights only 3L Inshore: give no areas to pool a division’s females instead."
            ),
            *_interval_notes(grid, correlation),
        ),
    )


def _tows(grid: DivisionYears, rows: Rows) -> Any:
    """A data frame of the tows that caught females. A row with no `tow` is a tow of its own.

    `row` and `column` are a tow's place on the grid, and `stratum` numbers its stratum.
    """
    frame = Rows.of(examined=rows["examined"], full=rows["full"]).frame()
    frame["row"], frame["column"] = grid.places(rows)
    frame["stratum"] = np.unique(rows["stratum"], return_inverse=True)[1] if "stratum" in rows else 0
    frame["tow"] = rows.columns.get("tow", "")
    frame["unnamed"] = np.where(frame["tow"] == "", frame.index, -1)
    tows = frame.groupby([*_SAMPLE, "tow", "unnamed"], as_index=False).sum()
    return tows[tows["examined"] > 0]


def _correlation(tows: Any, divisions: int) -> Array:
    """For each division, the correlation between two females of one tow, or NaN if no tows can be compared.

    It is Kleinman's (1973) moment estimate, from Pearson's χ² among the tows of each stratum and year.
    """
    sample = tows.groupby(_SAMPLE)
    females = sample["examined"].transform("sum")
    share = sample["full"].transform("sum") / females
    count = tows["examined"]
    freedom = 1 - 1 / sample["examined"].transform("size")
    # The last factor allows for the share coming from these same females.
    pearson = (tows["full"] - count * share) ** 2 / (count * share * (1 - share)) * (1 - 1 / females)
    varied = (share > 0) & (share < 1)
    excess = np.bincount(tows["row"][varied], (pearson - freedom)[varied], divisions)
    room = np.bincount(tows["row"][varied], (count * (1 - count / females) - freedom)[varied], divisions)
    return np.where(room > 0.5, np.clip(excess / room, 0, 1), np.nan)


def _interval_notes(grid: DivisionYears, correlation: Array) -> Iterator[Message]:
    compared = known(correlation)
    if compared.any():
        words = Message("The interval is Wilson’s, widened for how alike the females of one tow are.")
        yield of_divisions(grid, compared, words)
    if not compared.all():
        words = Message(
            "No tows of one stratum and year can be compared, so the interval treats females as independent. It is "
            "too narrow if those of one tow are alike: give a row for each tow."
        )
        yield of_divisions(grid, ~compared, words)


def _by_stratum(grid: DivisionYears, rows: Rows, tows: Any) -> tuple[Array, Array, Array, Array]:
    """Full clutches, females, ordered pairs of females that share a tow, and area, by stratum, division and year.

    Without areas, a division is one stratum.
    """
    row = grid.places(rows)[0]
    area_km2 = np.ones((1, len(grid.divisions), 1))
    if "area_km2" in rows:
        if "stratum" not in rows:
            rows.refuse(rows["area_km2"] > 0, "clutches", "area_km2", Message("Areas need a “stratum” column."))
        stratum = np.unique(rows["stratum"], return_inverse=True)[1]
        area_km2 = np.zeros((stratum.max() + 1, len(grid.divisions), 1))
        # Backwards, so that a stratum's first row sets its area.
        area_km2[stratum[::-1], row[::-1], 0] = rows["area_km2"][::-1]
        differs = area_km2[stratum, row, 0] != rows["area_km2"]
        rows.refuse(differs, "clutches", "area_km2", Message("Another row gives this stratum a different area."))
    full, examined, pairs = np.zeros((3, len(area_km2), *grid.shape))
    places = (tows["stratum"] * ("area_km2" in rows), tows["row"], tows["column"])
    np.add.at(full, places, tows["full"].to_numpy())
    np.add.at(examined, places, tows["examined"].to_numpy())
    np.add.at(pairs, places, (tows["examined"] * (tows["examined"] - 1)).to_numpy())
    return full, examined, pairs, area_km2


def _weighted(full: Array, examined: Array, area_km2: Array, alike: Array | float = 0) -> tuple[Array, Array]:
    """The mean over the strata that were sampled, and Kish's effective number of females.

    `alike` is the sum of the correlations between a stratum's females, over their ordered pairs.
    """
    sampled = examined > 0
    sampled_km2 = area_km2 * sampled
    weights = sampled_km2 / sampled_km2.sum(axis=0)
    counts = np.where(sampled, examined, 1)
    share = (weights * full / counts).sum(axis=0)
    design_effect = 1 + alike / counts
    return np.minimum(share, 1), 1 / (weights**2 * design_effect / counts).sum(axis=0)


def _wilson(share: Array, count: Array) -> Limits:
    """The share, with Wilson's score interval for a sample of `count`."""
    pull = Z_95**2 / count
    centre = share + pull / 2
    margin = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
    return share, np.clip((centre - margin) / (1 + pull), 0, share), np.clip((centre + margin) / (1 + pull), share, 1)


def _warnings(grid: DivisionYears, single: Array, females: Array) -> tuple[Message, ...]:
    alone = known(single) & ~known(females) & (grid.years > grid.years[0])
    return (
        *(
            of_division(division, Message("No value for {years}: the year before has no females.", years=years))
            for division, years in grid.spans(alone)
        ),
        *(
            of_division(division, Message("Under {count} females in {years}.", count=_FEW_FEMALES, years=years))
            for division, years in grid.spans(females < _FEW_FEMALES)
        ),
    )


def simulate(random: Generator) -> Simulated:
    """Females from three strata of each division. The truth is the mean of the last two years."""
    made = fishery(random, sets_a_year=1)
    share = made.egg_clutch[:, -2:].mean(axis=1)
    return Simulated({"clutches": made.tables["clutches"]}, {"egg_clutch_2hj": share[0], "egg_clutch_3ps": share[-1]})


EGG_CLUTCH_FULLNESS = Estimator(
    name="egg-clutch",
    title=_TITLE,
    purpose=Message("Estimates the share of female snow crab with a full clutch, from two years of surveys at a time."),
    citation=PAPER,
    tables=(CLUTCHES,),
    settings=(),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="division",
    simulate=simulate,
    order=100,
)
