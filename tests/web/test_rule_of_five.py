"""A planted area of four harvesters shows in no page, export or reply, and moves no figure that does."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.estimators.contract import Rows
from pafdash.io.confidentiality import screened
from pafdash.stocks.fitting.offered import ESTIMATORS
from tests.support import example_frames
from tests.web.reading import as_html, region_of
from tests.web.working import fitted, upload

FOUR = np.array(["ALDER", "BIRCH", "CEDAR", "LARCH"])
CASES = {
    "lobster-chain": ("nl-lobster", "region", "avalon", 2020, "trips", "cpue"),
    "crab-chain": ("nl-crab", "division", "3ps", 2010, "logbook", "catch_kg"),
}


def planted(chain, level):
    _stock, column, unit, year, table, measured = CASES[chain]
    frames = example_frames(chain)
    for name, frame in ((name, frame) for name, frame in frames.items() if "harvester" in frame):
        cell = (frame[column] == unit) & (frame.year == year)
        frame.loc[cell, "harvester"] = np.resize(FOUR, cell.sum())
        if name == table:
            frame.loc[cell, measured] = level
    return frames


@pytest.mark.parametrize("chain", CASES)
def test_a_four_harvester_area_is_in_no_page_export_or_reply(browser, chain):
    stock, _column, unit, year, _table, _measured = CASES[chain]
    client, bench, frames = browser(), f"/stock/{stock}/workbench", planted(chain, 987.654)
    data = ",".join(upload(client, frame, chain, name, bench).partition("data=")[2] for name, frame in frames.items())
    address = fitted(client, query := f"estimator={chain}&data={data}&unit={unit}", bench)
    result = client.get(f"{bench}/result?{query}").json
    assert result["ok"]
    assert f"{unit}, {year}: withheld under the Rule of Five" in result["warnings"][0]

    token = re.search(r"refit=(\w+)", str(region_of(client, address)))[1]
    pages = [f"{address}&stage={stage}" for stage in result["stages"]]
    pages += [f"/stock/{stock}{page}?unit={unit}&refit={token}" for page in ("", "/indicators", "/sandbox")]
    shown = [json.dumps(result), client.get(f"/api/v1/stocks/{stock}/advice?unit={unit}&refit={token}").text]
    shown += [
        client.get(page).text + as_html(region_of(client, page)) for page in pages
    ]  # downloads are made from these
    assert not [found for text in shown for found in re.findall(r"\b987[.,]6|" + "|".join(FOUR), text)]

    withheld = [row for row in result["tables"]["series"] if (row["unit"], row["year"]) == (unit, year)]
    assert not any(row.get(name) for row in withheld for name in ("landings", "observed_cpue", "health_score"))
    # No total gives it away either: with quite other values there, every figure is the same.
    other = pafdash.estimate(chain, data=planted(chain, 0.5))
    assert (other["tables"], other["stages"]) == (result["tables"], result["stages"])


def test_a_small_fishing_area_is_merged_into_its_region():
    trips = example_frames("lobster-cpue")["trips"]
    extra = trips.iloc[::40].assign(lfa="SECRET", cpue=lambda rows: rows.cpue * 2)
    extra["harvester"] = np.resize(FOUR, len(extra))
    result = pafdash.estimate("lobster-cpue", data={"trips": pd.concat([trips, extra])})
    assert result["ok"]
    assert not re.search("|".join(["SECRET", *FOUR]), json.dumps(result), re.IGNORECASE)


def kept_years(**columns):
    logbook = Rows.of(
        year=np.repeat([2001, 2002], 30),
        division=["3K", "3k"] * 30,
        **{name: np.concatenate([np.resize(ids, 30), np.resize([*"abcde"], 30)]) for name, ids in columns.items()},
    )
    landings = Rows.of(year=[2001, 2002, 2003], division=["3k"] * 3, landings_t=[5, 6, 7])
    tables = screened(ESTIMATORS["crab-biomass"], {"logbook": logbook, "landings": landings}).tables
    assert set(tables["logbook"]["year"]) == set(tables["landings"]["year"]) - {2003}
    return sorted(set(tables["logbook"]["year"]))


@pytest.mark.parametrize("kind", ["harvester", "vessel", "buyer"])
def test_five_of_each_kind_pass_and_four_do_not(kind):
    assert kept_years(**{kind: [*"vwxyz"]}) == [2001, 2002]
    for ids in ([*"wxyz"], [*"wxyz", ""], [*"wxyz", "Z "]):
        assert kept_years(**{"harvester": [*"vwxyz"], kind: ids}) == [2002]


def test_a_table_with_nothing_left_is_refused_by_name():
    trips = example_frames("lobster-cpue")["trips"]
    with pytest.raises(pafdash.InputError, match="Rule of Five"):
        pafdash.estimate("lobster-cpue", data={"trips": trips.assign(harvester=np.resize(FOUR, len(trips)))})
