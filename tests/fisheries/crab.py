"""The Newfoundland and Labrador snow crab fishery, by boat, management area and day (Mullowney et al. 2018).

Each boat is licensed for one area. A trap's catch follows the density of crab there, and is taken from it. Between
seasons some crab die and recruits arrive, and the autumn survey sees a share of what the next season opens with.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from tests.fisheries.clutches import clutch_survey
from tests.fisheries.fishery import (
    LAST_YEAR,
    Fishery,
    Flags,
    Floats,
    Integers,
    calendar,
    check_mess,
    last_values,
    logistic,
    scatter,
    share_within,
    wander,
)

CRAB_MESS = {
    "staggered_openings": "Areas open up to five weeks apart, and the richer ones tend to open later.",
    "rich_areas_first": "Areas open up to five weeks apart in the opposite order. It overrides `staggered_openings`.",
    "lengthening_soaks": "The mean soak grows from three days to five through each area's season.",
    "light_fishing": "Boats haul 40% of the traps, and take about 21% of the stock instead of 45%.",
    "poor_areas_missing": "The poorer half of the areas are fished in the last year, but their logbooks are missing.",
    "steep_decline": "Survival and recruitment fail: the stock falls by 38% in each of the last three winters.",
    "very_light_fishing": "Boats haul a quarter of the traps, and take about 14%. It overrides `light_fishing`.",
    "poor_areas_closed": "The poorer half of the areas are not fished in the last year.",
    "better_boats_stay": "The less skilled half of the boats stop fishing 60% of the way through the season.",
    "trap_saturation": "A trap catches less as it fills, and never holds more than 40 kg.",
    "late_recruits": "A fifth of the next season's recruits harden early, and join in the last third of this one.",
    "efficiency_creep": "Traps catch 3% more each year from the same density.",
    "logbooks_stop_early": "Half the boats fish on, but keep no logbook after the middle of the season.",
    "alike_in_tow": "Females in a survey tow have similar clutches.",
}

# The six areas of each division, from the poorest to the richest.
USUAL_KG_PER_TRAP = np.array([4.5, 6.0, 8.0, 15.0, 18.0, 22.0])
BOATS = np.array([7, 8, 7, 8, 6, 8])
OPENING_DELAY = np.array([7, 35, 0, 21, 28, 14])
POOR = np.array([True, True, True, False, False, False])

FIRST_DAY = 105
SEASON_DAYS = 60
HAULING_CHANCE = 0.25
TRAPS = 300
SOAK_DAYS = 4
FULL_TRAP_KG = 40
FISHING_MORTALITY = 0.6
WINTER_SURVIVAL = 0.8
DECLINE = 0.62
LOGBOOK_RETURN = 0.8
SURVEY_CATCHABILITY = 0.35
SURVEY_CV = 0.1
NAO_LAG = 7
CRAB_KG = 0.55
PROGRESS = np.linspace(0, 1, SEASON_DAYS)


@dataclass(frozen=True)
class _Grounds:
    """Each area of each division."""

    division: Integers
    name: list[str]
    boats: Integers
    poor: Flags
    open_day: Integers
    swept_share: Floats
    """The share of the area's crab that one ordinary trap catches."""
    usual_kg: Floats


@dataclass(frozen=True)
class _Effort:
    """What each boat does, by year, day of its area's season and boat."""

    area: Integers
    skill: Floats
    traps: Integers
    soak_days: Integers
    power: Floats
    """What a trap catches, as a multiple of an ordinary trap's catch."""


@dataclass(frozen=True)
class _CrabStock:
    """Kilograms by year and area. `opening` and `recruits` run one year past the last season."""

    opening: Floats
    closing: Floats
    recruits: Floats
    joined: Floats
    ordinary_rate: Floats
    """An ordinary trap's catch, by year, day and area."""
    catch: Floats
    """By year, day and boat."""


def crab_fishery(seed: int, *mess: str, years: int = 12, divisions: Sequence[str] = ("3K", "3LNO")) -> Fishery:
    """A fishery in divisions that have an autumn survey. `yearly` holds these, by year and division:

    - `cpue`: what an average boat's trap would catch at the usual soaks, in kg, averaged over every day of each
      area's season, with areas weighted by their licences. `fleet_cpue` is all the catch over all the traps.
    - `depletion_t`: the exploitable biomass when the season opened. `closing_t` is what it left, and `joined_t` what
      hardened during it.
    - `biomass_t`: the biomass when the next season opens. `two_year_biomass_t` is its mean with `depletion_t`.
    - `landings_t`, `exploitation` (landings over opening biomass) and `discards` (% of the crab in the average set).
    """
    check_mess(mess, CRAB_MESS)
    if "3Ps" in divisions:
        raise ValueError("3Ps is surveyed in spring, which is not simulated.")
    # Each part has its own stream, so that a switch leaves the other parts' draws alone.
    nature, fleet, paperwork, observers, surveyors = np.random.default_rng([seed, 1]).spawn(5)
    grounds = _grounds(nature, mess, divisions)
    nao = nature.normal(0, 0.5, years + 20)
    climate = nao[-(years + NAO_LAG) : 1 - NAO_LAG]
    strength = _year_classes(nature, climate, grounds)
    effort = _effort(fleet, mess, grounds, years)
    stock = _fish(mess, grounds, effort, strength)
    events = _sets(paperwork, mess, grounds, effort, stock, divisions)
    yearly = _true_years(grounds, stock, events, divisions)

    clutches = clutch_survey(seed, *set(mess) & {"alike_in_tow"}, years=years, divisions=divisions)
    yearly["egg_clutch"] = clutches.yearly["egg_clutch"]
    known = ["year", "day", "division", "cma", "soak_days", "harvester", "vessel", "buyer"]
    tables = {
        "logbook": events.loc[events["logged"], [*known, "traps", "catch_kg"]].round(1).reset_index(drop=True),
        "observed": _observe(observers, events, known),
        "landings": yearly[["year", "division", "landings_t"]].round(1),
        "surveys": _surveys(surveyors, yearly),
        "clutches": clutches.tables["clutches"],
        "nao": pd.DataFrame({"year": calendar(len(nao)), "nao": nao.round(2)}),
    }
    truth = last_values(yearly, "cpue", "biomass_t", "depletion_t", "discards", "egg_clutch")
    return Fishery(tables, truth, yearly, events)


def _grounds(random: Generator, mess: Collection[str], divisions: Sequence[str]) -> _Grounds:
    division, place = np.indices((len(divisions), len(BOATS))).reshape(2, -1)
    usual_traps = BOATS[place] * SEASON_DAYS * HAULING_CHANCE * TRAPS
    swept_share = FISHING_MORTALITY / usual_traps * scatter(random, 0.1, len(place))
    delay = OPENING_DELAY * ("staggered_openings" in mess)
    if "rich_areas_first" in mess:
        delay = OPENING_DELAY.max() - OPENING_DELAY
    richness = scatter(random, 0.15, len(divisions))[division]
    return _Grounds(
        division=division,
        name=[f"{divisions[owner]}-{number + 1}" for owner, number in zip(division, place, strict=True)],
        boats=BOATS[place],
        poor=POOR[place],
        open_day=FIRST_DAY + delay[place],
        swept_share=swept_share,
        usual_kg=USUAL_KG_PER_TRAP[place] * richness / swept_share,
    )


def _year_classes(random: Generator, climate: Floats, grounds: _Grounds) -> Floats:
    """Recruitment as a multiple of the usual, by year and area."""
    shared = wander(random, 0.12, (len(climate), grounds.division.max() + 1))[:, grounds.division]
    return np.exp(0.2 * climate[:, None] + shared) * scatter(random, 0.12, shared.shape)


def _soak_effect(soak_days: Integers) -> Floats:
    """Bait fades, so catch levels off with the soak. The mean is one over the usual soaks, of 1 + Poisson days."""
    kept_daily = np.exp(-1 / 2)
    usual = 1 - kept_daily * np.exp((SOAK_DAYS - 1) * (kept_daily - 1))
    return np.asarray((1 - kept_daily**soak_days) / usual)


def _effort_share(mess: Collection[str]) -> float:
    if "very_light_fishing" in mess:
        return 0.25
    return 0.4 if "light_fishing" in mess else 1


def _effort(random: Generator, mess: Collection[str], grounds: _Grounds, years: int) -> _Effort:
    area = np.repeat(np.arange(len(grounds.boats)), grounds.boats)
    shape = (years, SEASON_DAYS, len(area))
    skill = scatter(random, 0.15, len(area))
    skill /= (np.bincount(area, skill) / grounds.boats)[area]
    traps = random.integers(TRAPS - 100, TRAPS + 101, shape) * (random.random(shape) < HAULING_CHANCE)
    traps = (traps * _effort_share(mess)).round().astype(int)
    if "better_boats_stay" in mess:
        traps[:, (PROGRESS[:, None] > 0.6) & (skill < 1)] = 0
    if "poor_areas_closed" in mess:
        traps[-1, :, grounds.poor[area]] = 0

    weather = scatter(random, 0.08, (years, SEASON_DAYS, len(grounds.boats)))[:, :, area]
    power = skill * weather * scatter(random, 0.3, shape)
    if "efficiency_creep" in mess:
        power *= 1.03 ** np.arange(years)[:, None, None]
    mean_soak = SOAK_DAYS + (2 * PROGRESS - 1) * ("lengthening_soaks" in mess)
    soak_days = 1 + random.poisson(mean_soak[:, None] - 1, shape)
    return _Effort(area, skill, traps, soak_days, power * _soak_effect(soak_days))


def _held(entering_kg: Floats, mess: Collection[str]) -> Floats:
    if "trap_saturation" in mess:
        return entering_kg / (1 + entering_kg / FULL_TRAP_KG)
    return entering_kg


def _fish(mess: Collection[str], grounds: _Grounds, effort: _Effort, strength: Floats) -> _CrabStock:
    """Run the seasons, from a stock that its usual recruitment would hold steady."""
    years = len(effort.traps)
    escaping = np.exp(-FISHING_MORTALITY * _effort_share(mess))
    hardship = np.ones(years + 1)
    if "steep_decline" in mess:
        hardship[-3:] = DECLINE
    recruits = grounds.usual_kg * (1 - WINTER_SURVIVAL * escaping) * strength * hardship.cumprod()[:, None]
    joined = recruits[1:] * (0.2 if "late_recruits" in mess else 0)
    joining = (PROGRESS > 2 / 3) / (PROGRESS > 2 / 3).sum()

    opening = np.empty_like(recruits)
    opening[0] = grounds.usual_kg * WINTER_SURVIVAL * escaping + recruits[0]
    closing = np.empty_like(joined)
    ordinary_rate = np.empty((years, SEASON_DAYS, len(grounds.boats)))
    catch = np.empty(effort.traps.shape)
    for year in range(years):
        biomass = opening[year].copy()
        for day in range(SEASON_DAYS):
            biomass += joined[year] * joining[day]
            entering = grounds.swept_share * biomass
            ordinary_rate[year, day] = _held(entering, mess)
            catch[year, day] = effort.traps[year, day] * _held(entering[effort.area] * effort.power[year, day], mess)
            biomass -= np.bincount(effort.area, catch[year, day])
        closing[year] = biomass
        opening[year + 1] = biomass * WINTER_SURVIVAL * hardship[year + 1] + recruits[year + 1] - joined[year]
    return _CrabStock(opening, closing, recruits, joined, ordinary_rate, catch)


def _sets(
    random: Generator,
    mess: Collection[str],
    grounds: _Grounds,
    effort: _Effort,
    stock: _CrabStock,
    divisions: Sequence[str],
) -> pd.DataFrame:
    logged = random.random(effort.traps.shape) < LOGBOOK_RETURN
    if "logbooks_stop_early" in mess:
        logged[:, (PROGRESS[:, None] > 0.5) & share_within(random, effort.area, 0.5)] = False
    if "poor_areas_missing" in mess:
        logged[-1, :, grounds.poor[effort.area]] = False

    hauled = effort.traps > 0
    year, day, boat = np.nonzero(hauled)
    area = effort.area[boat]
    # Small and soft crab enter traps where large males are scarce, and as the summer comes.
    scarcity = -np.log(stock.ordinary_rate[year, day, area] / 10)
    return pd.DataFrame(
        {
            "year": calendar(len(hauled))[year],
            "day": grounds.open_day[area] + day,
            "division": np.array(divisions)[grounds.division[area]],
            "cma": np.array(grounds.name)[area],
            "harvester": np.char.add("H", boat.astype(str)),
            "vessel": np.char.add("V", boat.astype(str)),
            "buyer": np.char.add("B", (boat % 7).astype(str)),
            "soak_days": effort.soak_days[hauled],
            "traps": effort.traps[hauled],
            "catch_kg": stock.catch[hauled],
            "skill": effort.skill[boat],
            "discard_share": logistic(-1.8 + 0.6 * scarcity + 0.4 * PROGRESS[day]),
            "logged": logged[hauled],
        }
    )


def _true_years(grounds: _Grounds, stock: _CrabStock, events: pd.DataFrame, divisions: Sequence[str]) -> pd.DataFrame:
    member = np.eye(len(divisions))[grounds.division]
    licence_share = member * grounds.boats[:, None] / BOATS.sum()

    def tonnes(kg: Floats) -> Floats:
        return np.asarray(kg @ member / 1000).ravel()

    index = pd.MultiIndex.from_product([calendar(len(stock.closing)), divisions], names=["year", "division"])
    seasons = events.groupby(["year", "division"])
    yearly = pd.DataFrame(
        {
            "cpue": (stock.ordinary_rate.mean(axis=1) @ licence_share).ravel(),
            "depletion_t": tonnes(stock.opening[:-1]),
            "closing_t": tonnes(stock.closing),
            "joined_t": tonnes(stock.joined),
            "biomass_t": tonnes(stock.opening[1:]),
            "next_recruits_t": tonnes(stock.recruits[1:]),
        },
        index=index,
    )
    yearly["two_year_biomass_t"] = (yearly["depletion_t"] + yearly["biomass_t"]) / 2
    yearly["landings_t"] = seasons["catch_kg"].sum() / 1000
    yearly["fleet_cpue"] = seasons["catch_kg"].sum() / seasons["traps"].sum()
    yearly["exploitation"] = yearly["landings_t"] / yearly["depletion_t"]
    yearly["discards"] = 100 * seasons["discard_share"].mean()
    return yearly.reset_index()


def _observe(random: Generator, events: pd.DataFrame, known: list[str]) -> pd.DataFrame:
    """Observers measure about 150 crab from each of 8% of the sets."""
    seen = events[random.random(len(events)) < 0.08].reset_index(drop=True)
    caught = random.poisson(150, len(seen))
    share = random.beta(60 * seen["discard_share"], 60 * (1 - seen["discard_share"]))
    return seen[known].assign(caught=caught, discarded=random.binomial(caught, share))


def _surveys(random: Generator, yearly: pd.DataFrame) -> pd.DataFrame:
    """Abundances are in thousands. Pre-recruits become the next survey's recruits, and half of them die first."""

    def trawled(tonnes: pd.Series) -> pd.Series:
        return tonnes * SURVEY_CATCHABILITY * scatter(random, SURVEY_CV, len(tonnes))

    following = yearly.groupby("division")["next_recruits_t"].shift(-1)
    following = following.where(yearly["year"] < LAST_YEAR, yearly["next_recruits_t"])
    index_t = trawled(yearly["biomass_t"])
    surveys = yearly[["year", "division"]].assign(
        biomass_index_t=index_t,
        exploitable=index_t / CRAB_KG,
        recruits=trawled(yearly["next_recruits_t"]) / CRAB_KG,
        prerecruits=trawled(2 * following) / CRAB_KG,
        trap_index=0.8 * yearly["biomass_t"] * scatter(random, 0.15, len(yearly)),
        cv=SURVEY_CV,
    )
    return surveys.round(1)
