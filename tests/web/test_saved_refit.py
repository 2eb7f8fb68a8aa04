"""A fit to a user's own tables, once saved, gives everyone the advice that it gave its author."""

import re
import zipfile

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from tests.estimators.nl_units import one_unit
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP, example_frames
from tests.web.editing import send
from tests.web.reading import text_of
from tests.web.working import fitted, refit_query, tows_fitted, uploads


@pytest.mark.parametrize(
    ("stock", "estimator"), [(SHRIMP, "swept-area"), (NL_CRAB, "crab-chain"), (NL_LOBSTER, "lobster-chain")]
)
def test_a_saved_refit_keeps_its_advice(folder, browser, stock, estimator):
    frames = example_frames(estimator) if stock == SHRIMP else one_unit(estimator)
    client, bench = browser(), f"/stock/{stock}/workbench"
    data = uploads(client, frames, estimator, bench)
    address = fitted(
        client, f"estimator={estimator}&data={data}&panel=advice" + "&year=2014" * (stock == SHRIMP), bench
    )
    link = refit_query(client, address)
    before = client.get(f"/api/v1/stocks/{stock}/advice?{link}").json
    assert before["provenance"] == "user"

    send(client, send(client, f"/stock/{stock}/data?{link}", "draft"), "save")
    after = pafdash.advise(stock, unit=before["unit"])
    for key in ("year", "provenance", "zones", "tac_t", "removal_rate", "values"):
        assert after[key] == before[key], key
    assert after["warnings"] == before["warnings"][1:]  # less the notice that a refit is in use


def figures(stock, **options):
    return pafdash.series(stock, **options).set_index(["series", "year"])


def preview_of(client, stock, address):
    return send(client, f"/stock/{stock}/data?{refit_query(client, address)}", "draft")


@pytest.mark.parametrize(
    ("stock", "last", "dating"),
    [
        (SHRIMP, 2014, {"Date": "05/06/2026"}),
        (CRAB, 2025, {"Année": 2026}),
    ],
)
def test_tows_dated_2026_become_the_2026_survey(folder, browser, stock, last, dating):
    client = browser()
    published = figures(stock).loc["biomass", last]
    preview = preview_of(client, stock, tows_fitted(client, stock, **dating))
    assert "replace-published" not in client.get(preview).text
    send(client, preview, "save")
    saved = figures(stock)
    assert saved.loc["biomass", last].equals(published)
    expected = pafdash.estimate("swept-area")["values"]["biomass_t"]
    assert saved.loc["biomass", 2026]["value"] == pytest.approx(expected)


def test_undated_tows_ask_for_their_year_and_a_published_one_needs_a_tick(folder, browser):
    client = browser()
    dated = tows_fitted(client, CRAB, year=2026)
    address = tows_fitted(client, CRAB)
    assert "Which year’s survey are they?" in text_of(client, address) and "refit=" not in text_of(client, address)
    assert "year=2026" in refit_query(client, dated)
    assert "dated 2026, but were taken as 2024’s" in text_of(client, f"{dated}&year=2024")

    published = pafdash.advise(CRAB)
    biomass_t = pafdash.estimate("swept-area")["values"]["biomass_t"]
    tac_t = pafdash.advise(CRAB, inputs={"biomass": biomass_t})["tac_t"]
    preview = preview_of(client, CRAB, f"{dated}&year=2025")
    assert re.search(rf"2025{published['tac_t']:,.0f} t.{{1,20}}?{tac_t:,.0f} t", text_of(client, preview))
    assert "Tick the box" in text_of(client, send(client, preview, "save", {})) and pafdash.advise(CRAB) == published
    send(client, preview, "save")
    assert pafdash.advise(CRAB)["tac_t"] == pytest.approx(tac_t)
    assert "dated 2026, but" in " ".join(pafdash.outlook(CRAB, plans=["0"], inputs={"years": 1})["warnings"])


def test_an_assumed_ssb_says_so_once_saved_and_in_a_copy(folder, browser, run):
    client = browser()
    send(client, preview_of(client, SHRIMP, tows_fitted(client, SHRIMP, year=2026)), "save")
    run("export", SHRIMP, "--output", folder / "copy.zip")
    run("import", folder / "copy.zip")
    for stock in (SHRIMP, "copy"):
        saved = figures(stock)
        assert saved.loc["ssb", 2026]["value"] == pytest.approx(saved.loc["biomass", 2026]["value"] * 13041 / 21167)
        assert saved.loc["ssb", 2026]["source"].startswith("Assumed from its 2021 share")
        assert "assumed to keep its 2021 share" in " ".join(pafdash.advise(stock, year=2026)["warnings"])
        assert "assumed to keep" not in " ".join(pafdash.advise(stock, year=2014)["warnings"])
    assert "garde sa part de 2021" in text_of(client, f"/stock/{SHRIMP}/sandbox?year=2026&lang=fr")
    assert "assumed to keep its 2021 share" in text_of(client, f"/stock/{SHRIMP}?year=2026")


def test_a_stages_caution_reaches_the_advice_and_every_export(folder, browser, run):
    frames = one_unit("crab-chain")
    surveys = frames["surveys"]
    surveys.loc[surveys["year"] == surveys["year"].max(), "biomass_index_t"] *= 10
    client = browser()
    bench = f"/stock/{NL_CRAB}/workbench"
    address = fitted(client, f"estimator=crab-chain&data={uploads(client, frames, 'crab-chain', bench)}", bench)
    query = refit_query(client, address)
    caution = "Check the units"
    assert caution in text_of(client, f"/stock/{NL_CRAB}/sandbox?{query}")
    assert caution in " ".join(client.get(f"/api/v1/stocks/{NL_CRAB}/advice?{query}").json["warnings"])
    preview = preview_of(client, NL_CRAB, address)
    assert caution in text_of(client, preview)
    send(client, preview, "save")
    assert caution in " ".join(pafdash.advise(NL_CRAB, unit="3k")["warnings"])
    assert "come with cautions" in client.get("/").text
    assert caution in text_of(client, f"/stock/{NL_CRAB}?unit=3k")
    assert caution not in " ".join(pafdash.advise(NL_CRAB, unit="3ps")["warnings"])
    assert caution in client.get(f"/stock/{NL_CRAB}/data/export.csv").text
    run("brief", NL_CRAB, "--unit", "3k", "--output", folder / "brief.html")
    assert caution in (folder / "brief.html").read_text("utf-8")
    run("brief", NL_CRAB, "--unit", "3k", "--output", folder / "brief.xlsx")
    with zipfile.ZipFile(folder / "brief.xlsx") as parts:
        assert any(caution.encode() in parts.read(name) for name in parts.namelist())


def test_a_chains_preview_lists_every_change_and_the_year_that_it_removes(folder, browser):
    client = browser()
    data = f"/stock/{NL_LOBSTER}/data"
    typed = {"year": "2026", "value.fishing_mortality": "0.5"}
    for unit in ("west", "south"):
        send(client, send(client, f"{data}?unit={unit}", "draft", typed), "save")
    bench = f"/stock/{NL_LOBSTER}/workbench"
    uploaded = uploads(client, one_unit("lobster-chain"), "lobster-chain", bench)
    preview = preview_of(client, NL_LOBSTER, fitted(client, f"estimator=lobster-chain&data={uploaded}", bench))
    page = client.get(preview).text
    before = saved_values(NL_LOBSTER)
    send(client, preview, "save")
    after = saved_values(NL_LOBSTER)
    assert before.keys() - after.keys() == {("west", name, 2026) for name in ("fishing_mortality", "mortality_score")}
    assert re.search(r'id="removed".*?<li>West[^<]*Fishing mortality[^<]*2026</li>', page, re.S | re.I)
    changed = [key for key in {*before, *after} if before.get(key) != after.get(key)]
    listed = re.search(r'id="effects-figures".*?<tbody>(.*?)</tbody>', page, re.S)[1]
    assert listed.count("<tr") == len(changed) > 200


def saved_values(stock_id):
    units = load_catalogue().stock(stock_id).units.values()
    return {
        (unit.id, series.id, year): value
        for unit in units
        for series in unit.series.values()
        for year, value in series.values.items()
    }
