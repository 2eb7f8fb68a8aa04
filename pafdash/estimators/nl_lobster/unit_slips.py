"""The lobster inputs that are watched for slips of units, and the most that is plausible for a region in a year."""

import numpy as np

from pafdash.estimators.contract import Array, Rows, Tables
from pafdash.estimators.nl_lobster.regional import Groups, counts, week_of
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
    present = (watch for watch in (_CPUE, _TRAPS) if watch.name in trips.columns)
    return [each for watch in present for each in _watched(watch, trips, trips[str(watch.name)], np.ones(len(trips)))]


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
    region, year, harvester, day = (
        np.concatenate([sales[name], trips[name]]) for name in ("region", "year", "harvester", "day")
    )
    weeks = Groups.by(region, year, harvester, week_of(day))
    sold_kg = weeks.sum(np.concatenate([sales["weight_kg"], np.zeros(len(trips))]))
    logged = weeks.sum(np.concatenate([np.zeros(len(sales)), trips["cpue"] * trips["traps"]]))
    both = (sold_kg > 0) & (logged > 0)
    rows = Rows.of(region=weeks.keys[0], year=weeks.keys[1]).take(both)
    return _watched(_LOBSTER_KG, rows, sold_kg[both], logged[both])
