"""A simulated snow crab population in each division. Its scales resemble the real fishery's; its years do not."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import special

from pafdash.estimators.contract import Array, Rows

LAST_YEAR = 2017
CLIMATE_LEAD_YEARS = 16  # the NAO starts this long before the fishery, and ends three years after it
_SURVIVAL = 0.8  # from the end of one season to the start of the next
_CLIMATE_EFFECT = 1.0  # on log recruitment, for each unit of the NAO
_HANDLING_LOSS = 1.2  # on log survival of pre-recruits, for each unit of the discard share


@dataclass(frozen=True)
class DivisionTraits:
    """A division in a usual year."""

    biomass_t: float
    exploitation: float
    saturation: float  # kg/trap that the season's opening catch rate approaches
    discard_logit: float  # at 9 kg/trap
    clutch_logit: float
    survey_catchability: float
    lag_years: int


TRAITS = {
    "2hj": DivisionTraits(5_600, 0.48, 20, -1.7, 2.0, 0.3, 7),
    "3k": DivisionTraits(23_000, 0.48, 23, -1.25, 1.9, 0.45, 7),
    "3l-inshore": DivisionTraits(18_000, 0.38, 27, -1.35, 1.3, 0.8, 8),
    "3lno": DivisionTraits(68_000, 0.33, 33, -1.35, 2.1, 0.55, 9),
    "3ps": DivisionTraits(12_000, 0.44, 21, -0.75, 1.8, 0.1, 7),
}


@dataclass(frozen=True)
class CrabPopulation:
    """The truth. Arrays have a row for each division and a column for each year."""

    divisions: tuple[str, ...]
    years: Array
    nao: Array  # by year alone
    biomass_t: Array  # at the start of the season; with one more column, for the season after the last survey
    recruits_t: Array  # the part of it that is new; with that column too
    prerecruits_t: Array  # at their weight as recruits two years on; half would get there if none were handled
    exploitation: Array
    cpue: Array  # kg/trap, over the whole season
    discard_logit: Array  # at mid-season
    egg_clutch: Array
    hyperstability: float

    @property
    def landings_t(self) -> Array:
        return self.exploitation * self.biomass_t[:, :-1]

    def catch_rate(self, row: NDArray[np.intp], column: NDArray[np.intp], effort_share: Array) -> Array:
        """In kg/trap, for each set's division and year, once this share of the season's effort has been spent."""
        start = (self.biomass_t[:, :-1] / trait_of(self.divisions, "biomass_t"))[row, column]
        season_mortality = -np.log1p(-self.exploitation[row, column])
        spent = effort_share * _effort(start, season_mortality, self.hyperstability)
        mortality = spent / (1 + start)
        for _ in range(4):  # Newton's method
            crowding = 1 + start * (1 - self.hyperstability * -np.expm1(-mortality))
            mortality = mortality - (_effort(start, mortality, self.hyperstability) - spent) / crowding
        rate: Array = trait_of(self.divisions, "saturation")[row, 0] * start * np.exp(-mortality) / crowding
        return rate


def trait_of(divisions: tuple[str, ...], name: str) -> Array:
    """One field of `DivisionTraits`, as divisions × 1."""
    return np.array([[getattr(TRAITS[division], name)] for division in divisions], dtype=float)


def by_year(divisions: tuple[str, ...], years: NDArray[Any], **columns: Array) -> Rows:
    """A table with a row for each division and year, from arrays of divisions × years."""
    flat = {name: values.ravel() for name, values in columns.items()}
    return Rows.of(year=np.tile(years, len(divisions)), division=np.repeat(divisions, len(years)), **flat)


def _effort(start: Array, mortality: Array, hyperstability: float) -> Array:
    """The effort that causes this fishing mortality, when the catch rate goes as B / (1 + w·B + (1 − w)·B₀).

    Biomass is in units of the usual, and w is `hyperstability`. At w = 0, catch rates saturate from year to year but
    follow the stock within a season, as DeLury assumes. At w = 1 they saturate within the season just as much.
    """
    return (1 + (1 - hyperstability) * start) * mortality - hyperstability * start * np.expm1(-mortality)


def autoregression(random: Generator, shape: tuple[int, ...], spread: float, memory: float) -> Array:
    """A stationary first-order autoregression along the last axis."""
    values = random.normal(0, spread, shape)
    for year in range(1, shape[-1]):
        values[..., year] = memory * values[..., year - 1] + np.sqrt(1 - memory**2) * values[..., year]
    return values


def _young_t(random: Generator, divisions: tuple[str, ...], nao: Array, count: int) -> Array:
    """Recruitment to each season before any handling loss, set by the climate when those crab were small."""
    smooth = np.convolve(nao, np.ones(3) / 3, "same")
    climate = smooth[CLIMATE_LEAD_YEARS + np.arange(count) - trait_of(divisions, "lag_years").astype(int)]
    usual_t = trait_of(divisions, "biomass_t") * (1 - _SURVIVAL * (1 - trait_of(divisions, "exploitation")))
    usual_loss = _HANDLING_LOSS * special.expit(trait_of(divisions, "discard_logit"))
    young_t: Array = usual_t * np.exp(
        usual_loss + _CLIMATE_EFFECT * climate + autoregression(random, climate.shape, 0.14, 0.6)
    )
    return young_t


def population(random: Generator, divisions: tuple[str, ...], year_count: int, hyperstability: float) -> CrabPopulation:
    """The years up to `LAST_YEAR`. `hyperstability`, from 0 to 1, is how much traps saturate within a season."""
    shape = (len(divisions), year_count)
    usual_t = trait_of(divisions, "biomass_t")[:, 0]
    saturation = trait_of(divisions, "saturation")[:, 0]
    usual_logit = trait_of(divisions, "discard_logit")[:, 0]
    nao = autoregression(random, (CLIMATE_LEAD_YEARS + year_count + 3,), 0.36, 0.55)
    young_t = _young_t(random, divisions, nao, year_count + 2)
    pressure = autoregression(random, shape, 0.5, 0.45)
    exploitation = special.expit(special.logit(trait_of(divisions, "exploitation")) + pressure)

    biomass_t = np.tile(usual_t[:, None], year_count + 1)
    recruits_t = young_t[:, :-1].copy()
    cpue = np.empty(shape)
    discard_logit = random.normal(0, 0.14, shape)
    for year, rate in enumerate(exploitation.T):
        start = biomass_t[:, year] / usual_t
        cpue[:, year] = saturation * start * rate / _effort(start, -np.log1p(-rate), hyperstability)
        discard_logit[:, year] += usual_logit - 0.14 * (cpue[:, year] - 9)
        recruits_t[:, year + 1] *= np.exp(-_HANDLING_LOSS * special.expit(discard_logit[:, year]))
        biomass_t[:, year + 1] = _SURVIVAL * biomass_t[:, year] * (1 - rate) + recruits_t[:, year + 1]

    clutch_logit = trait_of(divisions, "clutch_logit") - 0.4 * pressure + autoregression(random, shape, 0.42, 0.7)
    return CrabPopulation(
        divisions,
        np.arange(LAST_YEAR - year_count, LAST_YEAR, dtype=float) + 1,
        nao,
        biomass_t,
        recruits_t,
        2 * young_t[:, 2:],
        exploitation,
        cpue,
        discard_logit,
        special.expit(clutch_logit),
        hyperstability,
    )
