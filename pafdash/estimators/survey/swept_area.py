"""Swept-area biomass from a stratified trawl survey (Hardie, Covey and Cook 2018, "Trawl Mensuration")."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    SHRIMP_PAPER,
    Array,
    Column,
    Estimator,
    Example,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import Check, Field, Fit, Layer, Plot, ResultTable, Value, residual_plot
from pafdash.estimators.survey.samples import LENGTHS, raise_samples
from pafdash.estimators.survey.stratified import SurveyDesign
from pafdash.messages import TONNES, Format, InputError, Message, excerpt

KM_PER_NAUTICAL_MILE = 1.852
EARTH_RADIUS_NM = 3440.065
STANDARD_TOW_KM2 = 17.4 / 1000 * 1.25 * KM_PER_NAUTICAL_MILE
_WIDEST_TRAWL_M = 40  # the shrimp trawl's 17.4 m is 57 ft
_DOMINANT_SHARE = 0.25  # of the biomass, lost by leaving one tow out
_POSITIONS = ("latitude", "longitude", "end_latitude", "end_longitude")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    every_tow = _named(_in_strata(tables["tows"], tables["strata"]))
    tows = _without(every_tow, settings["leave_out"] or ())
    strata = tables["strata"]
    design = _design(tows, strata)
    swept_km2 = _swept_km2(tows)
    density = tows["catch_kg"] / 1000 / swept_km2
    samples = None
    densities = density[:, None]  # t/km² at each tow: of all animals, then of females if there are samples
    if "lengths" in tables:
        samples = raise_samples(_samples_of(tables, every_tow, tows), tows, design, density)
        densities = np.column_stack([density, density * samples.female_share])
    lower_t, upper_t = design.bootstrap(densities, int(settings["draws"]), run.seed, run.progress)
    biomass = Value(
        "biomass_t", Message("Survey biomass"), design.total(density), lower_t[0], upper_t[0], TONNES, watched=True
    )
    to_catch = 1000 * STANDARD_TOW_KM2 / design.areas_km2.sum()
    standard_kg = 1000 * STANDARD_TOW_KM2 * density
    catches = tows["catch_kg"]
    spawners = []
    if samples:
        ssb_t = design.total(densities[:, 1])
        spawners.append(Value("ssb_t", Message("Spawning stock"), ssb_t, lower_t[1], upper_t[1], TONNES, watched=True))
    catch_sd_kg = np.sqrt(((catches - catches.mean()) ** 2).sum() / np.float64(len(catches) - 1))
    values = (
        biomass,
        *spawners,
        Value("biomass_se_t", Message("Standard error of the biomass"), design.standard_error(density), format=TONNES),
        Value(
            "mean_catch_kg",
            Message("Mean catch of a standard tow"),
            biomass.estimate * to_catch,
            biomass.lower * to_catch,
            biomass.upper * to_catch,
            Format(1, "kg"),
        ),
        Value(
            "catch_cv_percent",
            Message("Coefficient of variation of the catches"),
            float(100 * catch_sd_kg / catches.mean()),
            format=Format(1, "%"),
        ),
        Value("tows", Message("Tows used"), len(tows), format=Format()),
    )
    thin = tuple(map(excerpt, strata["stratum"][design.counts < 2]))
    enough = (
        Message("These strata have one tow, too few for a variance: {names}.", names=thin)
        if thin
        else Message("Every stratum has at least two tows.")
    )
    change_t = design.without_each(density)
    fitted_kg = design.means(standard_kg)[design.stratum_of]
    return Fit(
        summary=Message("The survey gives a biomass of {biomass}.", biomass=biomass.quantity),
        values=values,
        checks=(
            Check("enough_tows", not thin, enough),
            *([] if catches.any() else [Check("some_catch", False, Message("Every tow’s catch is zero."))]),
        ),
        tables=(
            _strata_table(strata, design, density),
            _tows_table(tows, standard_kg, change_t),
            *([samples.table] if samples else []),
        ),
        plots=(
            *_map(tows, standard_kg),
            residual_plot(Message("The stratum’s mean catch (kg)"), fitted_kg, standard_kg - fitted_kg),
            *([samples.plot] if samples else []),
        ),
        warnings=(
            *(samples.warnings if samples else ()),
            *_leaving_out(every_tow, tows, strata, biomass.estimate),
            *_odd_tows(tows, swept_km2),
            *_dominant_tows(tows, change_t, biomass.estimate),
        ),
        notes=_distance_notes(tows),
        interval="bootstrap",
    )


def _named(tows: Rows) -> Rows:
    """Without a `tow` column, a tow is known by its line in the file."""
    return tows if "tow" in tows else replace(tows, columns={**tows.columns, "tow": tows.lines.astype(str)})


def _in_strata(tows: Rows, strata: Rows) -> Rows:
    """Two files may write one stratum's name in different cases. The table of strata gives the spelling."""
    listed = strata["stratum"].tolist()
    spellings = {name.casefold(): name for name in listed} | {name: name for name in listed}
    names = [spellings.get(name) or spellings.get(name.casefold(), name) for name in tows["stratum"].tolist()]
    return replace(tows, columns={**tows.columns, "stratum": np.array(names)})


def _without(tows: Rows, names: tuple[str, ...]) -> Rows:
    for name in set(names) - set(tows["tow"]):
        raise InputError(Message("There is no tow “{name}” to leave out.", name=excerpt(name)))
    return tows.take(~np.isin(tows["tow"], names))


def _samples_of(tables: Tables, every_tow: Rows, tows: Rows) -> Rows:
    lengths = tables["lengths"]
    if "tow" not in tables["tows"]:
        raise InputError(Message("Length samples need a “tow” column in the table of tows."))
    lengths.refuse(
        ~np.isin(lengths["tow"], every_tow["tow"]), "lengths", "tow", Message("The table of tows has no such tow.")
    )
    return lengths.take(np.isin(lengths["tow"], tows["tow"]))


def _design(tows: Rows, strata: Rows) -> SurveyDesign:
    unlisted = Message(
        "The table of strata has no such stratum. It has: {names}.", names=tuple(map(excerpt, strata["stratum"][:30]))
    )
    tows.refuse(~np.isin(tows["stratum"], strata["stratum"]), "tows", "stratum", unlisted)
    if empty := tuple(map(excerpt, np.setdiff1d(strata["stratum"], tows["stratum"]))):
        raise InputError(
            Message(
                "These strata have no tows: {names}. Add tows, or take them out of the table of strata.", names=empty
            )
        )
    return SurveyDesign(np.searchsorted(strata["stratum"], tows["stratum"]), strata["area_km2"])


def _swept_km2(tows: Rows) -> Array:
    swept: Array = _distances_nm(tows) * KM_PER_NAUTICAL_MILE * tows["wing_spread_m"] / 1000
    return swept


def _distances_nm(tows: Rows) -> Array:
    """The great-circle distance between a tow's two ends stands in where none was logged."""
    blank = np.full(len(tows), np.nan)
    lat0, lon0, lat1, lon1 = (np.radians(tows.columns.get(name, blank)) for name in _POSITIONS)
    haversine = np.sin((lat1 - lat0) / 2) ** 2 + np.cos(lat0) * np.cos(lat1) * np.sin((lon1 - lon0) / 2) ** 2
    logged = tows.columns.get("distance_nm", blank)
    distance = np.where(np.isnan(logged), 2 * EARTH_RADIUS_NM * np.arcsin(np.sqrt(haversine)), logged)
    needed = Message("Give a distance, or two different positions in: {columns}.", columns=_POSITIONS)
    tows.refuse(~(distance > 0), "tows", "distance_nm", needed)
    return distance


def _distance_notes(tows: Rows) -> tuple[Message, ...]:
    count = int(np.isnan(tows["distance_nm"]).sum()) if "distance_nm" in tows else len(tows)
    words = Message("Tows whose distance is the straight line between their two positions: {count}.", count=count)
    return (words,) if count else ()


def _leaving_out(every_tow: Rows, tows: Rows, strata: Rows, biomass_t: float) -> list[Message]:
    if len(tows) == len(every_tow):
        return []
    whole_t = _design(every_tow, strata).total(every_tow["catch_kg"] / 1000 / _swept_km2(every_tow))
    change = TONNES.with_sign()(biomass_t - whole_t)
    return [
        Message("Leaving tows out changes the biomass by {change}, from {whole}.", change=change, whole=TONNES(whole_t))
    ]


def _odd_tows(tows: Rows, swept_km2: Array) -> list[Message]:
    warnings = []
    odd = np.abs(np.log(swept_km2 / np.median(swept_km2))) > math.log(5)
    if odd.any():
        names = tuple(map(excerpt, tows["tow"][odd][:10]))
        warnings.append(
            Message(
                "These tows swept five times more or less than is usual here. Check their units: {names}.", names=names
            )
        )
    if np.median(tows["wing_spread_m"]) > _WIDEST_TRAWL_M:
        warnings.append(Message("The wing spread is very wide. Check that it is in metres."))
    return warnings


def _dominant_tows(tows: Rows, change_t: Array, biomass_t: float) -> list[Message]:
    return [
        Message(
            "The biomass leans on tow “{name}”: without it, {whole} would be {rest}. Check that tow’s figures.",
            name=excerpt(tows["tow"][place]),
            whole=TONNES(biomass_t),
            rest=TONNES(max(float(biomass_t + change_t[place]), 0)),
        )
        for place in np.flatnonzero(-change_t > _DOMINANT_SHARE * biomass_t)
    ]


def _strata_table(strata: Rows, design: SurveyDesign, density: Array) -> ResultTable:
    fields = (
        Field("stratum", Message("Stratum"), strata["stratum"]),
        Field("tows", Message("Tows used"), design.counts),
        Field("density_t_km2", Message("Density (t/km²)"), design.means(density), Format(2)),
        Field("biomass_t", Message("Survey biomass"), (design.means(density) * design.areas_km2), TONNES),
    )
    return ResultTable("strata", Message("By stratum"), fields)


def _tows_table(tows: Rows, standard_kg: Array, change_t: Array) -> ResultTable:
    order = np.argsort(-np.abs(change_t), kind="stable")
    fields = (
        Field("tow", Message("Tow"), tows["tow"][order]),
        Field("stratum", Message("Stratum"), tows["stratum"][order]),
        Field("standard_catch_kg", Message("Standardised catch"), standard_kg[order], Format(1, "kg")),
        Field(
            "change_if_left_out_t",
            Message("Change in biomass if left out"),
            change_t[order],
            TONNES.with_sign(),
        ),
    )
    return ResultTable("tows", Message("Tows, the most influential first"), fields)


def _map(tows: Rows, standard_kg: Array) -> list[Plot]:
    if "latitude" not in tows or "longitude" not in tows:
        return []
    placed = np.isfinite(tows["latitude"] + tows["longitude"])
    if not placed.any():
        return []
    strata = [(name, placed & (tows["stratum"] == name)) for name in np.unique(tows["stratum"][placed])]
    layers = tuple(
        Layer(
            "bubbles",
            tows["longitude"][own],
            tows["latitude"][own],
            standard_kg[own],
            Message("Stratum {name}", name=excerpt(name)),
        )
        for name, own in strata
    )
    note = Message("A circle’s area follows the standardised catch.")
    return [
        Plot(
            "map",
            Message("Map of the tows"),
            Message("Longitude (°)"),
            Message("Latitude (°)"),
            layers,
            "longitude",
            note,
        )
    ]


def _position(name: str, meaning: Message) -> Column:
    limit = 90 if name.endswith("latitude") else 180
    whole = name.removeprefix("end_")
    spellings = (whole, whole[:3], whole[:4])
    aliases = spellings if name == whole else tuple(f"{end}_{word}" for end in ("end", "fin") for word in spellings)
    return Column(name, meaning, minimum=-limit, maximum=limit, blanks=True, optional=True, aliases=aliases)


def simulate(random: Generator) -> Simulated:
    """Four strata of 15 patchy tows, with 40 shrimp measured from each."""
    areas_km2 = np.array([1600, 1500, 950, 1400])
    densities = np.array([5, 8, 3, 11])
    female_shares = np.array([0.5, 0.6, 0.3, 0.5])
    stratum = np.repeat(np.arange(4), 15)
    names = np.arange(1, 61).astype(str)
    distance_nm = random.normal(1.2, 0.06, 60)
    spread_m = random.normal(17.2, 0.6, 60)
    catch_kg = densities[stratum] * random.gamma(2.5, 1 / 2.5, 60) * distance_nm * 1.852 * spread_m
    tow = np.repeat(np.arange(60), 40)
    female = random.random(len(tow)) < female_shares[stratum[tow]]
    tables = {
        "tows": Rows.of(
            tow=names, stratum=stratum.astype(str), catch_kg=catch_kg, distance_nm=distance_nm, wing_spread_m=spread_m
        ),
        "strata": Rows.of(stratum=np.arange(4).astype(str), area_km2=areas_km2),
        "lengths": Rows.of(
            tow=names[tow],
            length_mm=np.where(female, 25, 19),
            weight_g=np.where(female, 10, 4),
            sex=np.where(female, "female", "male"),
        ),
    }
    by_weight = 10 * female_shares / (10 * female_shares + 4 * (1 - female_shares))
    return Simulated(
        tables, {"biomass_t": float(areas_km2 @ densities), "ssb_t": float(areas_km2 @ (densities * by_weight))}
    )


SWEPT_AREA = Estimator(
    name="swept-area",
    title=Message("Swept-area biomass"),
    purpose=Message(
        "Raises a trawl survey’s catches to the whole stock area, with an interval from resampling its tows."
    ),
    citation=f"{SHRIMP_PAPER}; Smith (1997)",
    tables=(
        TableSpec(
            "tows",
            Message("Survey tows"),
            (
                Column("stratum", Message("Stratum"), "text"),
                Column("catch_kg", Message("Catch as weighed"), aliases=("weight",)),
                Column(
                    "distance_nm",
                    Message("Distance towed; from positions where blank"),
                    positive=True,
                    blanks=True,
                    optional=True,
                    aliases=("dist", "tow_length", "haul_length"),
                ),
                Column(
                    "wing_spread_m",
                    Message("The trawl’s wing spread"),
                    positive=True,
                    aliases=("wing_width", "ouverture_ailes", "ecartement_ailes", "ouverture_horizontale"),
                ),
                Column("tow", Message("A name for the tow"), "text", optional=True),
                *(_position(name, Message("At the start, in decimal degrees")) for name in _POSITIONS[:2]),
                *(_position(name, Message("At the end, in decimal degrees")) for name in _POSITIONS[2:]),
            ),
            unique=("tow",),
            one_season=True,
        ),
        TableSpec(
            "strata",
            Message("Strata"),
            (
                Column("stratum", Message("Stratum"), "text"),
                Column("area_km2", Message("The stratum’s area"), positive=True, aliases=("surface", "aire")),
            ),
            unique=("stratum",),
            reusable=True,
        ),
        LENGTHS,
    ),
    settings=(
        Setting("leave_out", Message("Tows to leave out"), None, "names"),
        Setting(
            "draws", Message("Resamples of the tows (bootstrap)"), 10_000, "whole", minimum=200, maximum=20_000_000
        ),
    ),
    compute=_compute,
    simulate=simulate,
    order=10,
    example=Example(
        Message("The 60 real tows of the 2014 Scotian Shelf shrimp survey."),
        stock_id="ess-shrimp",
        files={"tows": "survey_tows_2014.csv", "strata": "strata.csv"},
        year=2014,
    ),
)
