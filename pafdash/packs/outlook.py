"""What a stock stores for its outlook: `[outlook]` in a pack, and its counterpart in saved changes.

None of it is a series, so a pack's own never moves the digest or the lights.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import Field, Strict, model_validator

from pafdash.messages import InputError, Message, Text
from pafdash.packs.manifest import (
    LARGEST_VALUE,
    OWN_SOURCE,
    FieldError,
    Flag,
    Manifest,
    Name,
    Section,
    Slug,
    Source,
    Words,
    Year,
    require,
)
from pafdash.packs.stock import Origin, Stock

MOST_CAUTIONS = 20
MOST_FIT_DRAWS = 2000
MOST_SUPPLIED_CATCHES = 50
MOST_SUPPLIED_YEARS = 50
MOST_SUPPLIED_FIGURES = 200_000
_YOURS = Text("Your figures", "Vos chiffres")

Timing = Literal["post-season", "start-of-year"]
DEFAULT_TIMING: Timing = "post-season"
ModelName = Literal["carry-over", "production", "supplied"]
Amount = Annotated[float, Strict(), Field(ge=0, le=LARGEST_VALUE)]
Positive = Annotated[float, Strict(), Field(gt=0, le=LARGEST_VALUE)]
Cautions = Annotated[tuple[Words, ...], Field(max_length=MOST_CAUTIONS)]
Grid = tuple[tuple[Amount, ...], ...]  # catches × years


class Forecast(Section):
    """What the survey of `year` foresees of the next survey's recruits."""

    year: Year
    recruits_t: Positive | None  # the mean; a saved None empties the year
    se_t: Amount | None = None
    source: Slug = OWN_SOURCE


class PastResidual(Section):
    """The biomass left after the fishery of a year that the stock's own series lacks."""

    year: Year
    residual_t: Amount
    source: Slug = OWN_SOURCE


class ProductionFit(Section):
    """Posterior draws of a Schaefer model that was fitted to the data up to `year`, in the stock's own tonnes."""

    year: Year
    r: Annotated[tuple[Positive, ...], Field(min_length=1, max_length=MOST_FIT_DRAWS)]
    k_t: tuple[Positive, ...]
    biomass_t: tuple[Positive, ...]  # at the time of that year's survey
    process_sd: tuple[Amount, ...]  # on the log scale
    cautions: Cautions = ()
    simulated: Flag = False

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if {len(self.k_t), len(self.biomass_t), len(self.process_sd)} != {len(self.r)}:
            raise InputError(Message("Every quantity needs the same number of draws."))
        return self


class SuppliedTable(Section):
    """Biomass after each fishery under constant catches, as the user's own model projected it."""

    name: Annotated[str, Field(max_length=200)] = ""
    first_year: Year  # of the first fishery
    catches_t: Annotated[tuple[Amount, ...], Field(min_length=1, max_length=MOST_SUPPLIED_CATCHES)]
    draws_t: tuple[Grid, ...] = ()  # catches × years × draws
    lrp_t: tuple[Positive, ...] = ()  # one for each draw
    median_t: Grid = ()  # with its limits, in place of draws
    lower_t: Grid = ()
    upper_t: Grid = ()
    level: Annotated[float, Strict(), Field(ge=0.5, le=0.99)] = 0.95  # the share that lies between the limits
    simulated: Flag = False

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len((self.draws_t or self.median_t)[0]))

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if any(low >= high for low, high in pairwise(self.catches_t)):
            raise InputError(Message("The catches must be in rising order, each given once."))
        limits = (self.median_t, self.lower_t, self.upper_t)
        if any(limits) if self.draws_t else not all(limits):
            raise InputError(
                Message("Give either draws of the biomass, or its median with a lower and an upper limit.")
            )
        grids: Sequence[Sequence[Sequence[object]]] = [self.draws_t] if self.draws_t else limits
        year_counts = {len(by_year) for grid in grids for by_year in grid}
        if {len(grid) for grid in grids} != {len(self.catches_t)} or len(year_counts) != 1 or 0 in year_counts:
            raise InputError(Message("Every catch needs a biomass in each of the same years."))
        if len(self.years) > MOST_SUPPLIED_YEARS:
            raise InputError(
                Message("The series is longer than the limit of {count} years.", count=MOST_SUPPLIED_YEARS)
            )
        self._check_draws() if self.draws_t else self._check_limits()
        return self

    def _check_draws(self) -> None:
        counts = [len(cell) for by_year in self.draws_t for cell in by_year]
        if len({*counts, len(self.lrp_t) or counts[0]}) != 1 or not counts[0]:
            raise InputError(Message("Every quantity needs the same number of draws."))
        if sum(counts) > MOST_SUPPLIED_FIGURES:
            raise InputError(Message("The table has over {limit} rows. Keep fewer draws.", limit=MOST_SUPPLIED_FIGURES))

    def _check_limits(self) -> None:
        if self.lrp_t:
            raise InputError(Message("An uncertain LRP needs draws: one LRP for each."))
        for by_year in zip(self.lower_t, self.median_t, self.upper_t, strict=True):
            if not all(0 < lower <= median <= upper for lower, median, upper in zip(*by_year, strict=True)):
                raise InputError(Message("Each median needs a lower limit above zero, and an upper limit, around it."))


class UnitOutlook(Section):
    """What may be said of one unit, or of a stock that is assessed as a whole."""

    timing: Timing | None = None  # post-season unless given
    model: ModelName | None = None  # otherwise the one that the stock has figures for
    forecasts: Annotated[tuple[Forecast, ...], Field(max_length=400)] = ()
    residuals: Annotated[tuple[PastResidual, ...], Field(max_length=400)] = ()
    supplied: SuppliedTable | None = None
    fits: Annotated[tuple[ProductionFit, ...], Field(max_length=40)] = ()  # earlier ones make the track record

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        for listed in (self.forecasts, self.residuals, self.fits):
            years = sorted(each.year for each in listed)
            for year, following in pairwise(years):
                if year == following:
                    raise InputError(Message("{year} is given twice.", year=year))
        return self

    def followed_by(self, later: "UnitOutlook") -> Self:
        """Both as one, in which the later wins. Its fits replace all the earlier ones, which saw other data."""
        return self.model_copy(
            update={
                "timing": later.timing or self.timing,
                "model": later.model or self.model,
                "forecasts": _latest_by_year([*self.forecasts, *later.forecasts]),
                "residuals": _latest_by_year([*self.residuals, *later.residuals]),
                "supplied": later.supplied or self.supplied,
                "fits": later.fits or self.fits,
            }
        )


class SavedOutlook(UnitOutlook):
    unit: Slug | None = None


class OutlookEntry(UnitOutlook):
    """`[outlook]`. A stock with units keeps its figures under `units`."""

    source: Slug | None = None  # the assessment whose method `model` is
    rejected: Words | None = None  # why the assessment accepts no model, which makes any of ours exploratory
    biomass: Name | None = None  # the series that is fished, where the status indicator is only a part of it
    units: dict[Slug, UnitOutlook] = Field(default_factory=dict)

    def overlaid(self, later: UnitOutlook) -> Self:
        """With a unit's or a user's own. Another model than the assessment's is no longer its method."""
        source = self.source if later.model in (None, self.model) else None
        return self.followed_by(later).model_copy(update={"source": source})


_Yearly = TypeVar("_Yearly", Forecast, PastResidual)


def _latest_by_year(entries: list[_Yearly]) -> tuple[_Yearly, ...]:
    by_year = {each.year: each for each in entries}
    return tuple(by_year[year] for year in sorted(by_year))


def check_against_pack(entry: OutlookEntry, manifest: Manifest) -> None:
    """Raises `FieldError` for a name that the rest of the pack does not define."""
    require("outlook.source", entry.source, manifest.sources)
    require("outlook.biomass", entry.biomass, manifest.measured_in("t"))
    if entry.biomass and "projection" in manifest.settings:
        require("outlook.biomass", entry.biomass, manifest.status.indicators[:1])
    if manifest.units and (entry.forecasts or entry.residuals or entry.supplied or entry.fits):
        raise FieldError("outlook.units", Message("This stock has units, so each figure must belong to one."))
    for unit_id in entry.units:
        require("outlook.units", unit_id, manifest.units)
    for own in (entry, *entry.units.values()):
        for forecast in own.forecasts:
            require("outlook.forecasts.source", forecast.source, [*manifest.sources, OWN_SOURCE])
        for residual in own.residuals:
            require("outlook.residuals.source", residual.source, [*manifest.sources, OWN_SOURCE])


def with_saved_outlooks(entry: OutlookEntry, manifest: Manifest, saved: Iterable[SavedOutlook]) -> dict[str, Any]:
    """The manifest's `outlook`, with what a user has saved laid over it."""
    for later in saved:
        require("unit", later.unit or ("" if manifest.units else None), manifest.units)
        if later.unit:
            own = entry.units.get(later.unit, UnitOutlook()).followed_by(later)
            entry = entry.model_copy(update={"units": entry.units | {later.unit: own}})
        else:
            entry = entry.overlaid(later)
    return entry.model_dump(mode="json", exclude_defaults=True)


def figure_origin(stock: Stock, figure: Forecast | PastResidual) -> Origin:
    """Its source, with the provenance of its pack unless a user saved it."""
    if figure.source == OWN_SOURCE:
        return Origin("user", Source(short=_YOURS, citation=_YOURS))
    return Origin(stock.at_best, stock.manifest.sources[figure.source])
