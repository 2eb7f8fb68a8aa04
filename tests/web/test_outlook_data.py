"""Saving a forecast, a table of projections, a fit and a timing for the outlook."""

import io
import re
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.editing.production import catch_and_biomass
from pafdash.packs.changes import History
from tests.simulation.outlooks import BAY, GROWTH, NO_ERRORS, save
from tests.simulation.test_models import DRAWS, grown
from tests.support import CRAB, FIXTURES, NL_CRAB, NL_LOBSTER
from tests.web.editing import send
from tests.web.reading import as_html, region_of, text_of
from tests.web.working import fitted, upload

TABLE = pd.DataFrame(DRAWS)
LIMITS = "catch,year,biomass,lower,upper\n0,2025,{},500,900\n200,2025,500,300,700\n"
FIT = {"year": 2024, "r": [0.4], "k_t": [1500], "biomass_t": [600], "process_sd": [0]}


@pytest.fixture
def owner(tmp_path, monkeypatch, no_user_data, request):
    manifest = shutil.copytree(FIXTURES / "outlook" / BAY, tmp_path / BAY) / "stock.toml"
    manifest.write_text(manifest.read_text(encoding="utf-8") + "[estimators.schaefer]\n", encoding="utf-8")
    monkeypatch.setenv("PAFDASH_DATA_DIR", str(tmp_path))
    return request.getfixturevalue("browser")()


@pytest.fixture
def fished_down(tmp_path):
    """The biomass of 2024, after 24 years of exact growth with r = 0.4 and K = 1,500 t."""
    values = [("biomass", 2000, biomass_t := 1500.0)]
    for year in range(2001, 2025):
        catch_t = round(np.interp(year, [2001, 2011, 2015, 2024], [60, 230, 40, 60]))
        biomass_t = grown(biomass_t) - catch_t
        values += [("biomass", year, biomass_t), ("landings", year, catch_t)]
    save(tmp_path, BAY, values)
    return biomass_t


@pytest.fixture
def outlook(tmp_path):
    def outlook(stock, plan, **inputs):
        return pafdash.outlook(stock, plans=[plan], inputs={"draws": 20, "years": 1} | inputs, data_dir=tmp_path)

    return outlook


def preview(owner, stock, kind, **fields):
    return send(owner, f"/stock/{stock}/data", "draft", {"kind": kind, **fields})


def first_year(found):
    return next(iter(found["plans"].values()))["years"][0]


def test_a_forecast_is_previewed_saved_and_undone(owner, outlook, tmp_path):
    before = outlook(CRAB, "rule")
    address = preview(owner, CRAB, "forecast", year="2025", recruits="25 kt", se="4,000")
    typed = pafdash.advise(CRAB, inputs={"forecast_recruits": 25000, "forecast_recruits_se": 4000})["values"]
    assert f"For the USR it is {typed['upper_risk']:.0%}" in text_of(owner, address)
    assert outlook(CRAB, "rule") == before
    send(owner, address, "save")
    after = outlook(CRAB, "rule")
    assert first_year(after)["upper_risk"] == pytest.approx(typed["upper_risk"])
    assert pafdash.advise(CRAB, data_dir=tmp_path)["values"] == typed
    assert (after["provenance"], after["ours_from"]) == ("user", 2027)
    send(owner, f"/stock/{CRAB}/data", "undo")
    assert outlook(CRAB, "rule") == before


def test_a_supplied_table_is_saved_exported_and_imported(owner, outlook, tmp_path, run):
    in_kg = TABLE.assign(biomass=1000 * TABLE["biomass"]).rename(columns={"biomass": "Biomass (kg)"})
    address = preview(owner, BAY, "supplied", file=(io.BytesIO(in_kg.to_csv(index=False).encode()), "<b>run 7.csv"))
    # The rule's 102 t leaves the lowest of four draws at 347 t, and the highest at 798 t.
    assert "With 102 t in 2025, the chance of falling below the LRP is 25%" in text_of(owner, address)
    send(owner, address, "save")
    found = outlook(BAY, "200")
    assert (found["model"], found["standing"], first_year(found)["biomass_t"]) == ("supplied", "yours", 440)
    assert "The table is “<b>run 7.csv”." in found["assumptions"]
    (tmp_path / "bay.zip").write_bytes(owner.get(f"/stock/{BAY}/data/export.zip").data)
    assert "This changes nothing" in text_of(owner, address)
    assert run("import", tmp_path / "bay.zip", "--id", "copy")[::2] == (0, "")
    assert outlook("copy", "200")["plans"] == found["plans"]


def test_a_table_replaces_a_model_only_when_chosen(owner, outlook, tmp_path):
    save(tmp_path, BAY, fits=[FIT])
    send(owner, preview(owner, BAY, "supplied", pasted=LIMITS.format(700), level="80"), "save")
    assert outlook(BAY, "200")["model"] == "production"
    send(owner, preview(owner, BAY, "method", timing="post-season", model="supplied"), "save")
    expected = stats.norm.cdf(np.log(400 / 500) / np.log(500 / 300) * stats.norm.ppf(0.9))
    assert first_year(outlook(BAY, "200"))["limit_risk"] == pytest.approx(expected)


def test_choosing_the_assessments_model_and_timing_again_restores_its_standing(outlook, tmp_path):
    save(tmp_path, CRAB, model="production", timing="start-of-year")
    save(tmp_path, CRAB, model="carry-over", timing="post-season")
    assert outlook(CRAB, "0")["standing"] == "assessment"


def test_the_timing_is_saved(owner, outlook):
    assert "This changes nothing" in text_of(owner, preview(owner, BAY, "method", timing="post-season"))
    send(owner, preview(owner, BAY, "method", timing="start-of-year"), "save")
    found = outlook(BAY, "0", **GROWTH, **NO_ERRORS)
    assert first_year(found)["biomass_t"] == pytest.approx(grown(grown(600) - 110))


def test_each_survey_is_fitted_with_the_catch_that_follows_it(owner, tmp_path):
    def catches():
        stock = load_catalogue(tmp_path).stock(BAY)
        rows = catch_and_biomass(stock, stock.default_unit)
        assert rows["index"].tolist() == [760, 700, 640, 600]
        return rows["catch"].tolist(), len(rows.notes)

    assert catches() == ([130, 120, 110, 110], 1)
    save(tmp_path, BAY, timing="start-of-year")
    assert catches() == ([140, 130, 120, 110], 0)


def test_a_fit_becomes_the_model_of_a_stock_with_none(owner, outlook, fished_down):
    bench, _mark, query = send(owner, f"/stock/{BAY}/data", "fit-biomass").partition("?")
    page = as_html(region_of(owner, fitted(owner, f"{query}&fit.particles=400", bench)))
    fields = dict(re.findall(r'type="hidden" name="([^"]*)" value="([^"]*)"', page))
    send(owner, send(owner, f"/stock/{BAY}/data", "draft", fields), "save")
    found = outlook(BAY, "100", draws=2000)
    assert (found["model"], found["standing"], found["provenance"]) == ("production", "yours", "user")
    assert (found["settings"]["r"], found["settings"]["k"]) == pytest.approx((0.4, 1500), rel=0.2)
    assert first_year(found)["biomass_t"] == pytest.approx(grown(fished_down) - 100, rel=0.05)
    assert not any("catches are not those" in warning for warning in found["warnings"])


def test_a_fit_on_the_stocks_own_series_is_repeated_from_a_file_that_it_offers(owner, fished_down):
    bench, _mark, query = send(owner, f"/stock/{BAY}/data", "fit-biomass").partition("?")
    page = as_html(region_of(owner, fitted(owner, f"{query}&fit.particles=400", bench)))
    command = re.search("pafdash estimate schaefer[^<]*", page)[0]
    assert f"{BAY}-series.csv" in command and "Each survey" not in command
    table = pd.read_csv(io.StringIO(owner.get(f"{bench}/series?{query}").text))
    assert f"Download {BAY}-series.csv" in page and table["index"].iloc[-1] == pytest.approx(fished_down)


@pytest.mark.parametrize(
    ("scale", "absolute", "said"),
    [(1, "no", "a scale of its own"), (1000, "yes", "1,000 times the stock’s biomass"), (1, "yes", "are not those")],
)
def test_a_fit_on_another_scale_is_refused_and_other_catches_are_cautioned(owner, fished_down, scale, absolute, said):
    series = pafdash.series(BAY).pivot(index="year", columns="series", values="value").loc[2010:]
    frame = scale * series[["landings", "biomass"]].set_axis(["catch", "index"], axis=1)
    bench = f"/stock/{BAY}/workbench"
    query = f"{upload(owner, frame, 'schaefer', 'series', bench)}&fit.absolute={absolute}&fit.particles=400"
    fitted(owner, query, bench)
    page = text_of(owner, preview(owner, BAY, "production", **dict(pair.split("=") for pair in query.split("&"))))
    assert (said in page, "Nothing has been saved" in page) == (True, said != "are not those")


@pytest.mark.parametrize(
    ("kind", "fields", "said"),
    [
        ("forecast", {"year": "2025", "recruits": "lots"}, "“lots”"),
        ("forecast", {"year": "2025", "recruits": "0"}, "above 0"),
        ("forecast", {"year": "2025", "recruits": "30", "se": "4000"}, "from zero to the forecast"),
        ("forecast", {"year": "2999", "recruits": "30000"}, "“2999”"),
        ("supplied", {"pasted": "catch,year,biomass\n0,2026,50000\n9,2026,50000"}, "add a column draw"),
        ("supplied", {"pasted": LIMITS.format(950)}, "around it"),
        ("supplied", {"pasted": LIMITS.format(700).replace("2025", "2028")}, "needs its 2027 survey"),
        ("supplied", {"pasted": LIMITS.format(700).replace("00", "")}, "own scale"),
        ("supplied", {"pasted": TABLE.assign(lrp=400000).to_csv(index=False)}, "LRP is about 400,000"),
        ("method", {"timing": "spring"}, "“spring”"),
        ("method", {"timing": "post-season", "model": "production"}, "saved fit to the biomass itself"),
        ("production", {"estimator": "schaefer"}, "no fit to this stock’s data"),
    ],
)
def test_bad_input_is_named_and_nothing_is_saved(owner, tmp_path, kind, fields, said):
    page = text_of(owner, preview(owner, BAY, kind, **fields))
    assert (said in page, "Nothing has been saved" in page, History(tmp_path, BAY).latest()) == (True, True, 0)


@pytest.mark.parametrize("stock", [NL_CRAB, NL_LOBSTER])
def test_a_stock_that_no_model_can_project_takes_nothing(owner, stock):
    assert "Add to the outlook" not in text_of(owner, f"/stock/{stock}/data")
    assert "would give it one" in text_of(owner, preview(owner, stock, "method", timing="start-of-year"))
