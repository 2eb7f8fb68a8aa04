"""A pack's demo data are its chain's result, and a rerun replaces one layer whole."""

import pandas as pd
import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.scenario import read_scenario
from pafdash.assessment.request import open_request
from pafdash.assessment.rerun import rerun_of
from pafdash.jobs.fitting import fit_here
from pafdash.rules.parameters import Parameters
from pafdash.store.store import Store, open_store
from scripts.demo_data import demo_files
from tests.support import FIXTURES, NL_CRAB, example_frames

# Landings are up to 0.32% from the file's, and so is recruit biomass. The SD of a rank moves in steps, by up to 3.2%.
LOBSTER_TOLERANCES = {"landings": 0.005, "recruit_biomass": 0.005, "recruitment_score_sd": 0.05}


@pytest.mark.parametrize(("chain", "path"), demo_files().items())
def test_the_committed_demo_data_are_what_the_chain_gives(chain, path):
    """The lobster file stays as released, since links carry its digest. It came from an earlier fit of the smooths."""
    fresh = pd.DataFrame(
        fit_here(open_store(), open_request(chain, [], [], None), lambda _done: None).table("series").rows
    )
    kept = pd.read_csv(path)
    fresh = fresh.where(kept.notna() | ~fresh.columns.str.contains("_lower|_upper"))
    moved = LOBSTER_TOLERANCES if chain == "lobster-chain" else {}
    assert list(kept) == list(fresh)
    for name in kept:
        rtol = moved.get(name.removesuffix("_lower").removesuffix("_upper"), 2e-3)
        pd.testing.assert_series_equal(kept[name], fresh[name], rtol=rtol, atol=1e-4, check_dtype=False, obj=name)


def test_a_rerun_refits_only_what_a_setting_reaches(tmp_path):
    store = Store(tmp_path)

    def refitted(*settings):
        fit = fit_here(store, open_request("crab-chain", [], settings, None), lambda _done: None)
        return {stage.name for stage in fit.stages if not stage.reused}

    everything = refitted()
    assert len(everything) == 11
    untouched = {"egg-clutch", "crab-biomass", "crab-discards", "recruits-per-prerecruit"}
    assert refitted(("crab-cpue.last_day", "160")) == everything - untouched


def test_a_users_run_replaces_only_the_divisions_it_covers_and_holds_nothing_simulated():
    frames = {
        name: frame[frame.division.isin(["2hj", "3k", "3ps"])] if "division" in frame else frame
        for name, frame in example_frames("crab-chain").items()
    }
    files = [(name, frame.assign(year=frame.year + 8).to_csv().encode()) for name, frame in frames.items()]
    request, stock = open_request("crab-chain", files, [], None), load_catalogue().stock(NL_CRAB)
    changed = rerun_of(stock, request, request.run(lambda _done: None)).apply(stock)
    own, other = (read_scenario(changed, Parameters([("unit", unit)])) for unit in ("3k", "3lno"))
    assert (own.provenance, own.year, own.stock.provenance) == ("user", 2025, "user")
    assert (other.provenance, other.year) == ("simulated", 2017)
    assert changed.demo is stock.demo


def test_format_2_opens_whole():
    def advise(unit, **inputs):
        advice = pafdash.advise("two-banks", unit=unit, inputs=inputs, data_dir=FIXTURES / "packs-v2")
        return advice["year"], advice["tac_t"], advice["provenance"]

    assert advise("east") == (2020, pytest.approx(0.3 * 3000), "user")
    assert advise("east", demo="yes") == (2021, 500, "simulated")
    assert advise("west") == (2021, 100, "simulated")
    assert len(load_catalogue(FIXTURES / "packs-v2").stock("two-banks").manifest.facts) == 4
