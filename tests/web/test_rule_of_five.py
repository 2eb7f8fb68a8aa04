"""A planted area of four harvesters shows in no page, export or reply, and moves no figure that does."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import pafdash
from pafdash.assessment.offered import ESTIMATORS
from pafdash.assessment.request import open_request
from pafdash.estimators.contract import Rows
from pafdash.packs.confidentiality import screened
from tests.estimators.nl_units import estimate, one_unit, said, years_of
from tests.support import example_frames
from tests.web.reading import as_html, region_of
from tests.web.working import fitted, uploads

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
    data = uploads(client, frames, chain, bench)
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


@pytest.mark.parametrize("header", ["harvester_id", "FIN", "licence", "Vessel ID", "CFV", "vrn", "buyer_id"])
def test_ids_are_counted_under_their_other_names(header):
    logbook = one_unit("crab-chain")["logbook"]
    logbook.loc[logbook.year == 2017, "harvester"] = np.resize(FOUR, (logbook.year == 2017).sum())
    result = estimate("crab-cpue", {"logbook": logbook.rename(columns={"harvester": header})})
    assert max(years_of(result)) == 2016
    assert not said(result, "could not be checked")


def test_tables_with_no_ids_are_said_to_be_unchecked():
    frames = {name: rows.drop(columns="harvester", errors="ignore") for name, rows in one_unit("crab-chain").items()}
    assert len(said(estimate("crab-chain", frames), "Rule of Five could not be checked")) == 1


@pytest.mark.parametrize("name", ESTIMATORS)
def test_every_example_can_be_checked_and_has_nothing_withheld(name):
    assert not screened(ESTIMATORS[name], open_request(name, [], [], None).tables).warnings


@pytest.mark.parametrize(("name", "table"), [("crab-cpue", "logbook"), ("crab-discards", "observed")])
def test_ids_are_counted_again_after_a_setting_leaves_rows_out(name, table):
    rows = one_unit("crab-chain")[table]
    day = int(rows.day[rows.year == 2017].quantile(0.3))
    rows.loc[(rows.year == 2017) & (rows.day <= day), "harvester"] = "solo"
    assert 2017 in years_of(estimate(name, {table: rows}))
    result = estimate(name, {table: rows}, last_day=day)
    assert 2017 not in years_of(result)
    assert said(result, "2017: withheld")


def test_ids_are_counted_again_after_a_season_is_trimmed():
    frames = one_unit("crab-chain")
    rows = frames["logbook"]
    rows.loc[(rows.year == 2017) & (rows.day > rows.day[rows.year == 2017].quantile(0.1)), "harvester"] = "solo"
    result = estimate("crab-biomass", frames, "logbook", "landings", "surveys", trim=0.2)
    assert max(years_of(result, "depletion")) == 2016
    assert said(result, "2017: withheld")


def test_sellers_out_of_season_do_not_count():
    frames = one_unit("lobster-chain")
    sales = frames["sales"]
    sales.loc[(sales.year == 2023) & (sales.harvester != sales.harvester.iloc[-1]), "day"] = 330
    result = estimate("adjusted-landings", frames, "trips", "sales", "licences", "seasons")
    assert max(years_of(result)) == 2022
    assert said(result, "2023: withheld")


@pytest.mark.parametrize("kind", ["harvesters", "vessels", "buyers"])
def test_a_count_in_a_fits_table_is_honoured(kind):
    frames = one_unit("crab-chain")
    frames["landings"][kind] = frames["landings"].year.map({2015: 5, 2016: 0, 2017: 4})
    result = estimate("crab-biomass", frames, "logbook", "landings", "surveys")
    assert max(years_of(result, "biomass", "landings_t")) == 2015
    assert 2014 in years_of(result, "biomass", "landings_t")


def test_a_count_beside_yearly_indicators_is_honoured():
    rows = example_frames("health-score")["indicators"]
    result = estimate("health-score", {"indicators": rows.assign(buyers=np.where(rows.year == 2023, 3, 9))})
    assert max(years_of(result)) == 2022


@pytest.mark.parametrize(
    ("name", "plots"),
    [
        ("crab-cpue", ("residuals",)),
        ("crab-discards", ("residuals",)),
        ("crab-biomass", ("season",)),
        ("lobster-cpue", ("residuals",)),
        ("adjusted-landings", ("trips", "fishing", "sale")),
        ("change-in-ratio", ("fit", "residuals")),
    ],
)
def test_a_period_with_few_vessels_is_not_plotted(name, plots):
    def points(tables):
        found = [plot for plot in ESTIMATORS[name].fit(tables).plots if plot.name.startswith(plots)]
        assert found
        return sum(np.size(layer.x) for plot in found for layer in plot.layers if layer.kind == "points")

    def with_a_vessel_for_each_week(rows):
        return Rows({**rows.columns, "vessel": ((rows["day"] - 1) // 7).astype(str)}, rows.lines)

    tables = open_request(name, [], [], None).tables
    assert points(tables) > 0
    assert not points(
        {key: with_a_vessel_for_each_week(rows) if "day" in rows else rows for key, rows in tables.items()}
    )
