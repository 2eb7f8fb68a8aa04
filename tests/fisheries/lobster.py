"""The Newfoundland lobster fishery of one region, by harvester, area and day (the 2026 framework's description).

Each area holds numbers of lobster by sex and length. Harvesters remove legal males, and legal females without eggs or
a notch. Survivors moult once between seasons. Warming water makes every lobster easier to catch as a season goes on.
Half the harvesters keep logbooks, and two thirds sell to plants, which issue slips.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from tests.fisheries.fishery import (
    Fishery,
    Flags,
    Floats,
    Integers,
    calendar,
    check_mess,
    logistic,
    scatter,
    share_within,
    wander,
)

LOBSTER_MESS = {
    "samplers_move": "Samplers drift through the areas, towards those with more recruits for each short lobster.",
    "held_lobster": "Each seller holds lobster for 8 to 12 days between sales, and sells the rest on closing day.",
    "unvented_late": "Samples in the last 40% of the season come from unvented traps.",
    "logbooks_stop_early": "Half the logbooks stop 40% to 80% of the way through, while fishing goes on.",
    "missing_slips": "A quarter of the sales slips are missing, at random.",
    "wide_vents": "Commercial traps retain about 30% of lobster of 80–82 mm, instead of the paper's 93%.",
    "staggered_openings": "Areas open up to three weeks apart.",
    "uneven_exploitation": "Fishing mortality differs between areas, from 0.6 to 1.4 times the usual.",
    "private_sales": "Those who sell to plants sell a fifth of each catch elsewhere.",
    "better_harvesters_report": "The most skilled harvesters are the ones who keep logbooks and sell to plants.",
    "idle_licences": "A fifth of the licences are never fished.",
    "legal_catchability_rises": "Legal lobster become 30% easier to catch through the season, relative to shorts.",
    "efficiency_creep": "Traps catch 3% more each year from the same density.",
}

REGION = "South"
LFAS = np.array(["9", "10", "11", "12"])
LICENCES = np.array([18, 18, 24, 18])
OPENING_DELAY = np.array([14, 0, 21, 7])
UNEVEN_MORTALITY = np.array([1.4, 0.6, 1.15, 0.8])
USUAL_LEGAL_PER_TRAP = np.array([0.9, 1.1, 1.4, 1.2])
SURVIVAL_TO_LEGAL = np.array([0.55, 0.68, 0.8, 0.95])
AREA = np.repeat(np.arange(len(LFAS)), LICENCES)

FIRST_DAY = 110
SEASON_DAYS = 63
PROGRESS = np.linspace(0, 1, SEASON_DAYS)
WARMING = 0.85 + 0.3 * PROGRESS
TRAPS = 200
USUAL_TRIPS = 41
FISHING_MORTALITY = 0.92
WINTER_SURVIVAL = 0.7
SAMPLING_TRIPS = 32

MOULT_MM = 13
LENGTHS = np.arange(70, 70 + 4 * MOULT_MM)
CATEGORIES = np.array(["male", "female", "ovigerous", "notched"])
# These are by category and length.
KEPT = np.array([True, True, False, False])[:, None] & (LENGTHS >= 83)
RECRUIT = KEPT & (LENGTHS <= 95)
WEIGHT_KG = np.array([0.00056 * LENGTHS**3.08, *[0.0014 * LENGTHS**2.88] * 3]) / 1000


@dataclass(frozen=True)
class _Fleet:
    skill: Floats
    traps: Integers
    """By year, day of the area's season and harvester."""
    power: Floats
    """The same in ordinary traps, after skill and luck."""


@dataclass(frozen=True)
class _LobsterStock:
    """Numbers by year, area, category and length, and catches by year, day and harvester."""

    opening: Floats
    closing: Floats
    entering: Floats
    """The number that enter an ordinary trap, by year, day, area, category and length."""
    kept: Floats
    kept_kg: Floats


def lobster_fishery(seed: int, *mess: str, years: int = 10) -> Fishery:
    """A fishery whose recruitment grows by about 4% a year. `yearly` holds these:

    - `landings_t`: all that was kept, however it was sold. `removed_t` is what the population lost meanwhile.
    - `exploitation_rate`: the share caught of the region's males and unprotected females of 83–95 mm.
    - `biomass_t`: their weight when the season opened.
    - `size_mm`: the mean length of ovigerous and notched females, in mm.
    - `cpue`: the number that an average harvester would keep from a trap at mid-season, with areas weighted by their
      licences.
    """
    check_mess(mess, LOBSTER_MESS)
    # Each part has its own stream, so that a switch leaves the other parts' draws alone.
    nature, boats, diarists, sellers, samplers, surveyors = np.random.default_rng([seed, 2]).spawn(6)
    open_day = FIRST_DAY + OPENING_DELAY * ("staggered_openings" in mess)
    fleet = _fleet(boats, mess, years)
    stock = _fish(nature, mess, fleet)
    events = _trips(diarists, mess, fleet, stock, open_day)

    year, area = np.indices((years, len(LFAS))).reshape(2, -1)
    areas = pd.DataFrame({"year": calendar(years)[year], "region": REGION, "lfa": LFAS[area]})
    logged = ["year", "day", "region", "lfa", "source", "harvester", "cpue", "traps"]
    tables = {
        "trips": events.loc[events["logged"], logged].round(3).reset_index(drop=True),
        "sales": _sales(sellers, mess, fleet, stock, open_day),
        "licences": areas.assign(licences=LICENCES[area]),
        "seasons": areas.assign(open_day=open_day[area], close_day=open_day[area] + SEASON_DAYS - 1),
        "samples": _samples(samplers, mess, stock, open_day),
        "survey": _trap_survey(surveyors, mess),
        "weights": _weights(surveyors),
    }
    yearly = _true_years(mess, stock)
    names = ("landings_t", "exploitation_rate", "biomass_t", "size_mm", "cpue")
    return Fishery(tables, {f"south_{name}": float(yearly[name].iloc[-1]) for name in names}, yearly, events)


def _retained(lengths: Integers, mess: Collection[str]) -> Floats:
    """The share that a commercial trap retains. The paper gives 0.03 at 60 mm, 0.96 at 83 and 0.99 at 88."""
    if "wide_vents" in mess:
        return logistic(1.2 * (lengths - 81.8))
    return logistic(0.29 * (lengths - 72.0))


def _fleet(random: Generator, mess: Collection[str], years: int) -> _Fleet:
    """Everyone starts together. They rest one day in seven, storms keep an area in, and some land their gear early."""
    shape = (years, SEASON_DAYS, len(AREA))
    skill = scatter(random, 0.2, len(AREA))
    skill /= (np.bincount(AREA, skill) / LICENCES)[AREA]
    gear = random.integers(TRAPS - 30, TRAPS + 31, len(AREA))
    working_day = np.arange(SEASON_DAYS)[:, None] % 7 != 6
    calm = (random.random((years, SEASON_DAYS, len(LFAS))) < 0.92)[:, :, AREA]
    gear_out = PROGRESS[:, None] <= random.uniform(0.7, 1.5, (years, 1, len(AREA)))
    traps = gear * (working_day & calm & gear_out & (random.random(shape) < 0.88))
    power = skill * scatter(random, 0.1, (years, SEASON_DAYS, len(LFAS)))[:, :, AREA] * scatter(random, 0.25, shape)
    if "efficiency_creep" in mess:
        power *= 1.03 ** np.arange(years)[:, None, None]
    fishes = ~share_within(random, AREA, 0.22 if "idle_licences" in mess else 0)
    return _Fleet(skill, traps * fishes, traps * fishes * power)


def _by_category(by_sex: Floats) -> Floats:
    """Half the mature females carry eggs in a season, and a few more have a notch."""
    mature = logistic(0.25 * (LENGTHS - 82.0))
    males = by_sex[:, 0]
    females = by_sex[:, 1]
    return np.stack([males, females * (1 - 0.55 * mature), females * 0.5 * mature, females * 0.05 * mature], axis=1)


def _moult(survivors: Floats, newcomers: Floats) -> Floats:
    """Next season's lobster. The largest stop growing, and `newcomers` fill each of the smallest lengths."""
    by_sex = np.stack([survivors[:, 0], survivors[:, 1:].sum(axis=1)], axis=1)
    grown = np.empty_like(by_sex)
    grown[..., :MOULT_MM] = newcomers[:, None, None]
    grown[..., MOULT_MM : 2 * MOULT_MM] = by_sex[..., :MOULT_MM] * SURVIVAL_TO_LEGAL[:, None, None]
    grown[..., 2 * MOULT_MM :] = by_sex[..., MOULT_MM:-MOULT_MM] * WINTER_SURVIVAL
    grown[..., -MOULT_MM:] += by_sex[..., -MOULT_MM:] * WINTER_SURVIVAL / 2
    return _by_category(grown)


def _fish(random: Generator, mess: Collection[str], fleet: _Fleet) -> _LobsterStock:
    years = len(fleet.traps)
    mortality = FISHING_MORTALITY * (UNEVEN_MORTALITY if "uneven_exploitation" in mess else np.ones(len(LFAS)))
    swept_share = mortality / (LICENCES * USUAL_TRIPS * TRAPS)
    usual_newcomers = USUAL_LEGAL_PER_TRAP / swept_share / SURVIVAL_TO_LEGAL / (2.5 * MOULT_MM)
    strength = np.exp(0.04 * np.arange(years) + wander(random, 0.05, (years,)))
    newcomers = usual_newcomers * strength[:, None] * scatter(random, 0.05, (years, len(LFAS)))
    boldness = 1 + 0.3 * ("legal_catchability_rises" in mess) * (PROGRESS[:, None, None] - 0.5) * (LENGTHS >= 83)
    # By day, area, category and length: the share of the lobster there that enter one ordinary trap.
    catchability = (WARMING[:, None, None] * boldness)[:, None] * swept_share[:, None, None]
    keeping = KEPT * _retained(LENGTHS, mess)

    # Start from what many ordinary seasons would have left.
    survivors = np.zeros((len(LFAS), *KEPT.shape))
    for _ in range(8):
        survivors = _moult(survivors, usual_newcomers) * np.exp(-mortality[:, None, None] * keeping)

    opening = np.empty((years, *survivors.shape))
    closing = np.empty_like(opening)
    entering = np.empty((years, SEASON_DAYS, *survivors.shape))
    kept = np.empty(fleet.power.shape)
    kept_kg = np.empty_like(kept)
    for year in range(years):
        opening[year] = _moult(survivors, newcomers[year])
        area_power = fleet.power[year] @ np.eye(len(LFAS))[AREA]
        taken_share = area_power[:, :, None, None] * catchability * keeping
        evening = opening[year] * np.cumprod(1 - taken_share, axis=0)
        morning = np.concatenate([opening[year][None], evening[:-1]])
        survivors = evening[-1]
        closing[year] = survivors
        entering[year] = morning * catchability
        kept[year] = fleet.power[year] * (entering[year] * keeping).sum(axis=(2, 3))[:, AREA]
        kept_kg[year] = fleet.power[year] * (entering[year] * keeping * WEIGHT_KG).sum(axis=(2, 3))[:, AREA]
    return _LobsterStock(opening, closing, entering, kept, kept_kg)


def _reporters(random: Generator, mess: Collection[str], fleet: _Fleet, share: float) -> Flags:
    at_random = share_within(random, AREA, share)
    if "better_harvesters_report" in mess:
        return np.asarray(pd.Series(-fleet.skill).groupby(AREA).rank(pct=True) <= share)
    return at_random


def _who_and_when(happened: Flags, open_day: Integers) -> pd.DataFrame:
    """One row for each year, day and harvester that is flagged."""
    year, day, harvester = np.nonzero(happened)
    return pd.DataFrame(
        {
            "year": calendar(len(happened))[year],
            "day": open_day[AREA[harvester]] + day,
            "region": REGION,
            "lfa": LFAS[AREA[harvester]],
            "harvester": np.char.add("H", harvester.astype(str)),
        }
    )


def _trips(
    random: Generator, mess: Collection[str], fleet: _Fleet, stock: _LobsterStock, open_day: Integers
) -> pd.DataFrame:
    keeps_logbook = _reporters(random, mess, fleet, 0.5)
    index_harvester = share_within(random, 2 * AREA + keeps_logbook, 0.25)
    last_entry = np.ones(len(AREA))
    if "logbooks_stop_early" in mess:
        tires = share_within(random, 2 * AREA + keeps_logbook, 0.56)
        last_entry[tires] = random.uniform(0.4, 0.8, tires.sum())
    hauled = fleet.traps > 0
    _, day, harvester = np.nonzero(hauled)
    return _who_and_when(hauled, open_day).assign(
        source=np.where(index_harvester[harvester], "FFAW", "DFO"),
        traps=fleet.traps[hauled],
        cpue=stock.kept[hauled] / fleet.traps[hauled],
        catch_kg=stock.kept_kg[hauled],
        skill=fleet.skill[harvester],
        logged=keeps_logbook[harvester] & (PROGRESS[day] <= last_entry[harvester]),
    )


def _sales(
    random: Generator, mess: Collection[str], fleet: _Fleet, stock: _LobsterStock, open_day: Integers
) -> pd.DataFrame:
    """A slip covers all that the seller has landed for the plant since the last one."""
    shape = stock.kept_kg.shape
    for_plant = stock.kept_kg * _reporters(random, mess, fleet, 0.67) * (0.8 if "private_sales" in mess else 1)
    lost = random.random(shape) < (0.25 if "missing_slips" in mess else 0)
    year, day, harvester = np.meshgrid(*map(np.arange, shape), indexing="ij")
    sale_day = day
    if "held_lobster" in mess:
        interval = random.integers(8, 13, len(AREA))
        first_sale = random.integers(0, interval, (len(for_plant), 1, len(AREA)))
        sale_day = np.minimum(day + (first_sale - day) % interval, SEASON_DAYS - 1)
    sold = np.zeros(shape)
    np.add.at(sold, (year, sale_day, harvester), for_plant)
    on_file = (sold > 0) & ~lost
    buyer = np.char.add("B", (harvester[on_file] % 7).astype(str))
    return _who_and_when(on_file, open_day).assign(buyer=buyer, weight_kg=sold[on_file].round(1))


def _samples(random: Generator, mess: Collection[str], stock: _LobsterStock, open_day: Integers) -> pd.DataFrame:
    """Technicians measure every lobster in a boat's traps, on days spread evenly through the season."""
    year, visit = np.indices((len(stock.opening), SAMPLING_TRIPS)).reshape(2, -1)
    day = ((visit + random.random(len(visit))) * SEASON_DAYS / SAMPLING_TRIPS).astype(int)
    if "samplers_move" in mess:
        place = (PROGRESS[day] + random.normal(0, 0.15, len(day))) * len(LFAS)
        area = np.clip(place, 0, len(LFAS) - 1).astype(int)
    else:
        rounds = np.tile(np.arange(len(LFAS)), (len(visit) // len(LFAS), 1))
        area = random.permuted(rounds, axis=1).ravel()
    harvester = (LICENCES.cumsum() - LICENCES)[area] + random.integers(LICENCES[area])
    unvented = (PROGRESS[day] > 0.6) & ("unvented_late" in mess)
    retained = np.where(unvented[:, None, None], 1, _retained(LENGTHS, mess))
    luck = scatter(random, 0.25, (len(day), 1, 1))
    counts = random.poisson(TRAPS * luck * stock.entering[year, day, area] * retained)
    trip, category, length = np.nonzero(counts)
    return pd.DataFrame(
        {
            "year": calendar(len(stock.opening))[year[trip]],
            "day": (open_day[area] + day)[trip],
            "region": REGION,
            "lfa": LFAS[area[trip]],
            "harvester": np.char.add("H", harvester.astype(str))[trip],
            "trip": trip + 1,
            "trap": np.where(unvented, "unvented", "commercial")[trip],
            "category": CATEGORIES[category],
            "length_mm": LENGTHS[length],
            "count": counts[trip, category, length],
        }
    )


def _trap_survey(random: Generator, mess: Collection[str]) -> pd.DataFrame:
    """Three sites fish 400 traps of each kind side by side, for four years."""
    year, site, step = np.indices((4, 3, 50)).reshape(3, -1)
    lengths = 50 + step
    entering = 400 * 0.15 * np.exp(-(((lengths - 76) / 18) ** 2))
    return pd.DataFrame(
        {
            "year": calendar(4)[year],
            "site": np.array(["A", "B", "C"])[site],
            "length_mm": lengths,
            "commercial_per_trap": random.poisson(entering * _retained(lengths, mess)) / 400,
            "unvented_per_trap": random.poisson(entering) / 400,
        }
    )


def _weights(random: Generator) -> pd.DataFrame:
    sex = random.integers(2, size=600)
    length = random.integers(len(LENGTHS), size=len(sex))
    weight_g = 1000 * WEIGHT_KG[sex, length] * scatter(random, 0.06, len(sex))
    return pd.DataFrame({"sex": CATEGORIES[sex], "length_mm": LENGTHS[length], "weight_g": weight_g.round()})


def _true_years(mess: Collection[str], stock: _LobsterStock) -> pd.DataFrame:
    opening = stock.opening.sum(axis=1)
    removed = opening - stock.closing.sum(axis=1)
    breeders = opening[:, 2:].sum(axis=1)
    mid_season = (stock.entering[:, SEASON_DAYS // 2] * KEPT * _retained(LENGTHS, mess)).sum(axis=(2, 3))
    return pd.DataFrame(
        {
            "year": calendar(len(opening)),
            "region": REGION,
            "landings_t": stock.kept_kg.sum(axis=(1, 2)) / 1000,
            "removed_t": (removed * WEIGHT_KG).sum(axis=(1, 2)) / 1000,
            "exploitation_rate": removed[:, RECRUIT].sum(axis=1) / opening[:, RECRUIT].sum(axis=1),
            "biomass_t": (opening * WEIGHT_KG)[:, RECRUIT].sum(axis=1) / 1000,
            "size_mm": breeders @ LENGTHS / breeders.sum(axis=1),
            "cpue": np.average(mid_season, axis=1, weights=LICENCES),
        }
    )
