"""Each estimator's built-in data: real where they are published, and otherwise simulated and labelled."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from pafdash.assessment.offered import CHAINS, ESTIMATORS, PUBLISHED
from pafdash.assessment.simulated import SIMULATIONS
from pafdash.assessment.spatial.simulation import example_tables
from pafdash.estimators.contract import Rows, Settings, Tables
from pafdash.messages import Message
from pafdash.packs.pack import read_pack
from pafdash.packs.stock import Stock
from pafdash.paths import bundled
from pafdash.tables.data_tables import read_rows

_SHRIMP = "ess-shrimp"
_SEED = 2015


@dataclass(frozen=True)
class Example:
    description: Message
    tables: Callable[[Settings], Tables]
    stock_id: str | None = None  # whose real data these are; none for a simulation
    year: int | None = None
    settings: Settings = field(default_factory=dict)  # defaults that suit these data alone
    published: bool = False  # real, though no stock's own
    slow: bool = False  # takes more than a few seconds to fit

    @property
    def real(self) -> bool:
        return self.published or self.stock_id is not None

    @property
    def stock(self) -> Stock | None:
        return _built_in(self.stock_id) if self.stock_id else None


@cache
def _built_in(stock_id: str) -> Stock:
    return read_pack(bundled("data") / stock_id)


def _files(estimator: str, **files: str) -> Callable[[Settings], Tables]:
    @cache
    def tables() -> Tables:
        specs = [spec for spec in ESTIMATORS[estimator].tables if spec.name in files]
        return {
            spec.name: read_rows((bundled("data") / _SHRIMP / files[spec.name]).read_bytes(), spec) for spec in specs
        }

    return lambda _settings: tables()


def _catch_and_index(settings: Settings) -> Tables:
    series = _built_in(_SHRIMP).default_unit.series
    years = range(1993, 2015)
    catch = series["catch"]
    index = series[f"{settings['index']}_cpue"]
    return {"series": Rows.of(year=years, catch=list(map(catch.at, years)), index=list(map(index.at, years)))}


def _simulation(estimator: str) -> Example:
    description = Message("Simulated data, since no real input is published.")
    tables = cache(
        lambda: (
            CHAINS[estimator].example()
            if estimator in CHAINS
            else SIMULATIONS[estimator](np.random.default_rng(_SEED)).tables
        )
    )
    return Example(description, lambda _settings: tables(), slow=estimator in CHAINS)


_REAL = {
    **{name: Example(basis, lambda _settings: {}, published=True) for name, basis in PUBLISHED.items()},
    "swept-area": Example(
        Message("The 60 real tows of the 2014 Scotian Shelf shrimp survey."),
        _files("swept-area", tows="survey_tows_2014.csv", strata="strata.csv"),
        _SHRIMP,
        2014,
    ),
    "trawl-comparison": Example(
        Message("The 16 real pairs of tows from the 2013 shrimp survey."),
        _files("trawl-comparison", pairs="trawl_comparison.csv"),
        _SHRIMP,
    ),
    "schaefer": Example(
        Message("Real Scotian Shelf shrimp catches (t) and catch rates, 1993–2014."),
        _catch_and_index,
        _SHRIMP,
        settings={"priors": "paper"},
    ),
}
_SIZED = {
    "spatial-depletion": Example(
        Message("A fishery and survey simulated from the paper’s estimates, since the real logbooks are confidential."),
        example_tables,
        slow=True,
    )
}
EXAMPLES = {name: (_REAL | _SIZED).get(name) or _simulation(name) for name in ESTIMATORS}
