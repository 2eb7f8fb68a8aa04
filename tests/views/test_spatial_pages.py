"""The spatial depletion model on the pages: its maps, the paper's results, the lesson, and its way into advice."""

import math
import re
import shutil
from html import unescape

import pandas as pd
import pytest

import pafdash
from pafdash.cli import main
from pafdash.packs.pack import read_pack
from pafdash.paths import bundled
from tests.spatial_cases import fit_of, tables_of
from tests.support import CRAB, labels_of
from tests.web.editing import owner_of
from tests.web.reading import figures_of, region_of, text_of

BENCH, FROM_PAGE = f"/stock/{CRAB}/workbench", {"X-Pafdash": "1"}
SPATIAL = "estimator=spatial-depletion"
QUICK = f"{SPATIAL}&fit.size=quick"


@pytest.fixture
def visitor(browser):
    return browser()


def fitted(client, query):
    assert client.post(f"{BENCH}/run?{query}", headers=FROM_PAGE).json["state"] == "done"
    return f"{BENCH}?{query}"


def uploaded(client, case):
    tokens = {
        name: client.post(
            f"{BENCH}/upload?{SPATIAL}&table={name}",
            data=pd.DataFrame(rows.columns).to_csv(index=False),
            headers=FROM_PAGE,
        ).json["token"]
        for name, rows in tables_of(case).items()
    }
    return fitted(client, f"{SPATIAL}&panel=advice&data=" + ",".join(map(":".join, tokens.items())))


def lines_of(figure):
    return [dict(zip(trace["x"], trace["y"], strict=True)) for trace in figure["data"] if "markers" in trace["mode"]]


def test_table_3_stands_beside_the_survey_before_any_fit(visitor):
    address = f"{BENCH}?{SPATIAL}"
    text, figures = text_of(visitor, address), figures_of(visitor, address)
    assert all(said in text for said in ("no result yet", "on the real dataPublished", "59,800 t", "about 13%"))
    assert "2005103,14675,1001.726,0003.746.11.774,0002.0" in text  # the 2004 survey, and the paper's row for 2005
    model, adjusted, survey = lines_of(figures["study-initial"])
    assert (model[1997], model[2010], survey[2005]) == (57300, 30700, 103146)
    assert adjusted[2005] == pytest.approx(103146 * math.exp(-18 * 0.4 / 52))
    assert [line[2011] for line in lines_of(figures["study-post-season"])] == [32400, 33768]


def test_the_study_is_no_part_of_the_digest_and_the_lesson_follows_the_pack(tmp_path):
    manifest = shutil.copytree(bundled("data") / CRAB, tmp_path / "mine") / "stock.toml"
    whole = manifest.read_text(encoding="utf-8")
    for text, said in (
        (whole.replace("beta = 0.388", "beta = 0.5"), "71%"),
        (whole.partition("[estimators.spatial")[0], None),
    ):
        manifest.write_text(text, encoding="utf-8")
        assert read_pack(manifest.parent).digest == read_pack(bundled("data") / CRAB).digest
        page = text_of(owner_of(tmp_path), "/stock/mine/sandbox")
        assert re.findall(r"a trap still catches (\d+%)", page) == ([said] if said else [])


def test_a_map_puts_each_cell_in_its_place_in_the_chosen_year(visitor):
    address = fitted(visitor, QUICK) + "&map_year=2011"
    figures, report = figures_of(visitor, address), visitor.get(f"{BENCH}/result?{QUICK}").json
    assert "Density (kg/km²), 2011" in text_of(visitor, address)
    assert "Simulated results are never mixed" in text_of(visitor, address)
    for name, back in (
        ("density_kg_km2", lambda z: 10**z),
        ("catchability_m2", lambda z: 10**z),
        ("harvest_rate", float),
    ):
        *_, shades, land = figures[f"map-{name}"]["data"]
        assert land["fill"] == "toself"
        assert "Simulated" in labels_of(figures[f"map-{name}"])
        for row in (row for row in report["tables"]["cells"] if row["year"] == 2011):
            shade = shades["z"][shades["y"].index(row["latitude"])][shades["x"].index(row["longitude"])]
            assert shade is None if row[name] is None else back(shade) == pytest.approx(row[name], rel=2e-3, abs=1e-3)


def test_a_fit_to_own_data_feeds_the_advice_at_the_surveys_timing(visitor):
    address = uploaded(visitor, "m4")
    initial_t = fit_of()["biomass_t"].estimate
    survey_t = initial_t * math.exp(18 * 0.4 / 52)
    text = text_of(visitor, address)
    assert "The advice from the 2013 survey" in text
    assert re.search(f"next year{initial_t:,.0f} t÷.*0.8707= commercial biomass at the survey{survey_t:,.0f} t", text)
    link = unescape(re.search(r"'href': '([^']*refit=[^']*)'", str(region_of(visitor, address)))[1])
    assert "It is divided by 0.8707" in text_of(visitor, link)
    advice = visitor.get(f"/api/v1/stocks/{CRAB}/advice?{link.partition('?')[2]}").json
    assert (advice["year"], advice["provenance"]) == (2013, "user")
    assert advice["tac_t"] == pytest.approx(
        pafdash.advise(CRAB, year=2013, inputs={"biomass": survey_t})["tac_t"], rel=1e-5
    )
    assert "The advice from the 2010 survey" in text_of(visitor, f"{address}&year=2010")


def test_a_fit_to_the_survey_alone_does_not(visitor):
    assert "nothing that the advice can use" in text_of(visitor, uploaded(visitor, "survey"))


def test_the_command_prints_the_further_fits_that_were_asked_for(capsys):
    assert main(["estimate", "spatial-depletion", "--set", "size=quick", "--set", "retrospective=1"]) == 0
    assert re.search(r"Last year fitted.*\n\s*2013", capsys.readouterr().out)
