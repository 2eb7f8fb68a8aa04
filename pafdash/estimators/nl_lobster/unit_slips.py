"""The lobster inputs that are watched for slips of units, and the most that is plausible for a region in a year."""

import numpy as np

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_lobster.regional import counts, week_of
from pafdash.estimators.nl_lobster.tables import REGIONS
from pafdash.estimators.slips import SURVEY_JUMP, Watch
from pafdash.messages import Message

_CPUE = Watch("trips", "cpue", 5)
_TRAPS = Watch("trips", "traps", 1000)
_SALE = Watch("sales", "weight_kg", 2000, weight=True)
_LOBSTER_KG = Watch("sales", Message("kg sold for each lobster in the logbooks"), 1.1, np.inf, weight=True)
_LICENCES = Watch("licences", "licences", 3000)
_LENGTH = Watch("samples", "length_mm", 130, 1.2)
_INDICATORS = {
    "ovigerous_size": Watch("indicators", "ovigerous_size", 130, 1.2),
    "recruit_biomass": Watch("indicators", "recruit_biomass", 50_000, SURVEY_JUMP),
    "cpue": Watch("indicators", "cpue", _CPUE.highest),
}


def _watched(watch: Watch, rows: Rows, values: Array, per: Array | None = None) -> list[Message]:
    return watch.by_unit(rows, REGIONS, "region", values, per)


def in_trips(trips: Rows) -> list[Message]:
    each_once = np.ones(len(trips))
    warnings = _watched(_CPUE, trips, trips["cpue"], each_once)
    return warnings + (_watched(_TRAPS, trips, trips["traps"], each_once) if "traps" in trips else [])


def in_samples(samples: Rows) -> list[Message]:
    return _watched(_LENGTH, samples, counts(samples) * samples["length_mm"], counts(samples))


def in_indicators(rows: Rows) -> list[Message]:
    return [each for name, watch in _INDICATORS.items() for each in _watched(watch, rows, rows[name])]


def in_landings(tables: Tables) -> list[Message]:
    sales = tables["sales"]
    licences = tables["licences"]
    return [
        *_watched(_SALE, sales, sales["weight_kg"], np.ones(len(sales))),
        *_against_logbooks(sales, tables["trips"]),
        *_watched(_LICENCES, licences, licences["licences"]),
    ]


def _against_logbooks(sales: Rows, trips: Rows) -> list[Message]:
    """Sales that are in pounds every year never jump, but make the lobster of the same harvesters' weeks too heavy."""
    if "cpue" not in trips or "traps" not in trips:
        return []
    week = ["region", "year", "harvester", "week"]
    sold_kg = sales.frame().assign(week=week_of(sales["day"])).groupby(week)["weight_kg"].sum()
    logged = trips.frame().assign(week=week_of(trips["day"]), kept=trips["cpue"] * trips["traps"]).groupby(week)["kept"]
    kept = logged.sum()[logged.count() == logged.size()]  # a week with a blank has no known total
    both = sold_kg.reset_index().merge(kept[kept > 0].reset_index())
    rows = Rows.of(region=both["region"].tolist(), year=both["year"])
    return _watched(_LOBSTER_KG, rows, both["weight_kg"].to_numpy(), both["kept"].to_numpy())
