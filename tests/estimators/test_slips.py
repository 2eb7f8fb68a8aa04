"""A slip of units in any input that drives advice is named, and sound data raise no such warning."""

import numpy as np
import pytest

import pafdash
from pafdash.estimators.slips import Watch
from pafdash.locale import translator
from tests.estimators.nl_units import estimate, one_unit, said

YEARS, STEADY = np.arange(2010.0, 2020), 100 + 5 * (-1) ** np.arange(10)
LANDINGS = ("lobster-chain", "adjusted-landings", "trips", "sales", "licences", "seasons")
LOBSTER_CPUE, CRAB_CPUE = ("lobster-chain", "lobster-cpue", "trips"), ("crab-chain", "crab-cpue", "logbook")
CRAB = ("crab-chain", "crab-chain")


def watched(values):
    return list(map(translator("en"), Watch("sales", "kg", weight=True).warnings("West", YEARS, values)))


def test_a_spike_is_named_once_with_its_ratio():
    (warning,) = watched(np.where(YEARS == 2014, 95 * 2.2, STEADY))
    assert warning.startswith("West, 2014, sales, kg: It is 2.2 times its level in 2013")
    assert "Pounds" in warning
    (warning,) = watched(np.where(YEARS >= 2014, STEADY / 1000, STEADY))
    assert "0.0011 times" in warning
    assert "Pounds" not in warning


@pytest.mark.parametrize("steps", [(0.65, 0.6, 0.5), (0.5, 0.65, 1), (1, 1.6, 2.1)])
def test_a_steep_run_is_not_blamed_on_units(steps):
    (warning,) = watched(100 * np.cumprod([*[1] * 7, *steps]))
    assert "may well be real" in warning
    assert "Pounds" not in warning


def test_a_lone_fall_may_be_real():
    (warning,) = watched(np.where(YEARS == 2019, 105 / 2.2, STEADY))
    assert warning.endswith("The fall may be real, or the earlier figures may be in pounds.")


def test_pounds_are_still_named_in_a_gentle_rise():
    (warning,) = watched(100 * 1.1 ** np.arange(10) * np.where(YEARS >= 2017, 2.2046, 1))
    assert "Pounds" in warning


def test_a_series_that_always_jumps_may_do_so_again():
    assert not watched(100 * 2.2 ** (np.arange(10) % 2))


@pytest.mark.parametrize(
    ("fit", "table", "column", "year", "factor", "words"),
    [
        (CRAB_CPUE, "logbook", "catch_kg", 2017, 2.2046, ("3K, 2017, logbook", "times", "Pounds")),
        (CRAB_CPUE, "logbook", "catch_kg", None, 2.2046, ("3K", "plausible", "Pounds")),
        (CRAB, "surveys", "biomass_index_t", 2017, 10, ("3K, 2017, surveys, biomass_index_t", "times")),
        (CRAB, "surveys", "prerecruits", 2017, 10, ("3K, 2017", "prerecruits")),
        (CRAB, "surveys", "trap_index", 2017, 10, ("3K, 2017", "trap_index")),
        (CRAB, "landings", "landings_t", 2017, 10, ("3K, 2017, landings", "times")),
        (LANDINGS, "sales", "weight_kg", 2023, 2.2046, ("West Coast, 2023, sales", "times", "Pounds")),
        (LANDINGS, "sales", "weight_kg", None, 2.2046, ("West Coast", "each lobster", "Pounds")),
        (LANDINGS, "licences", "licences", 2023, 10, ("West Coast, 2023, licences", "10.0 times")),
        (LOBSTER_CPUE, "trips", "cpue", 2023, 100, ("West Coast, 2023, trips, cpue", "times")),
        (LOBSTER_CPUE, "trips", "cpue", None, 100, ("West Coast, 2008–2023, trips, cpue", "plausible")),
    ],
)
def test_a_slip_is_named(fit, table, column, year, factor, words):
    chain, name, *tables = fit
    frames = one_unit(chain)
    rows = frames[table]
    rows[column] *= np.where(rows.year == year, factor, 1) if year else factor
    result = estimate(name, frames, *tables)
    assert said(result, "Check the units", *words), result["warnings"]


@pytest.mark.parametrize("chain", ["crab-chain", "lobster-chain"])
def test_the_demonstrations_raise_no_alarm(chain):
    result = pafdash.estimate(chain)
    assert result["ok"]
    for words in ("Check the units", "part of the season", "Rule of Five"):
        assert not said(result, words)
