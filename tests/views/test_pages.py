import json
import re
import shutil
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from pafdash.exports import contexts
from pafdash.locale import translator
from pafdash.views.pages import PAGES
from pafdash.views.pages.sandbox.panels import panels_of
from tests.support import FIXTURES, edit, labels_of, scenario_of
from tests.web.editing import owner_of
from tests.web.reading import Strict, as_html, figures_of, region_of, text_of

STOCK = "/stock/ess-shrimp"
PANELS = [panel.id for panel in panels_of(scenario_of().rule)]
AWKWARD = ["", "year=1983", "year=1985", "year=1995", "year=2021", "ssb=0&biomass=0", "biomass=none", "ssb=1000000"]
AWKWARD += ["weight.abundance=0&weight.production=0&weight.fishing_effects=0&weight.ecosystem=0", "max_tac=0&ssb_cv=1"]
CRAB = "/stock/sgsl-crab"
OWN = "rule=custom&corners=0:0.1,50000:0.5&closure=2000&max_change=0.2&max_tac=30000&name=Mine"
CRAB_VIEWS = ["", "year=1997&rule=step-3&biomass=55000", "biomass=0", "year=2024&survey_bias=0.9&loss=0.95", OWN]
EVERY_VIEW = [
    *(f"{CRAB}{page}" for page in ("?", "?year=2009", "/rules?", "/rules?panel=test&compare=none&biomass=1")),
    *(
        f"{CRAB}/indicators?panel=correlations&indicator={row}"
        for row in ("overall", "residual", "exploitation", "landings")
    ),
    *(
        f"{CRAB}/sandbox?{query}&panel={panel}&target_tac=3000"
        for query in CRAB_VIEWS
        for panel in PANELS
        if panel != "weights"
    ),
    *(
        f"{CRAB}/rules?panel=test&{query}"
        for query in (f"{OWN}&low_tac=9000", "draws=1&years=2", "recruitment_scale=0&draws=x")
    ),
    "/?",
    *(f"{STOCK}?{query}" for query in ("", "year=1983", "ssb=1")),
    *(f"{STOCK}/sandbox?{query}&panel={panel}&target_tac=3000&options=1_2" for query in AWKWARD for panel in PANELS),
    *(
        f"{STOCK}/sandbox?panel=reverse&{target}"
        for target in ("", "target_rate=0.5", "target_tac=0", "target_tac=9000")
    ),
    *(
        f"{STOCK}/indicators?panel=correlations&{query}"
        for query in (
            "year=1990&indicator=age4&baseline=1982-1990",
            "indicator=overall&summary=percentile&lag=4&detrend=yes",
            "indicator=fishing_effects&baseline=1982-1984&window=1982-1985",
            "indicator=ssb&colour_by=reference&ssb=100&flip=count",
        )
    ),
]


@pytest.mark.parametrize("address", EVERY_VIEW)
def test_every_view_renders_in_french_with_no_fault(client, address, monkeypatch, caplog):
    french = replace(translator("fr"), catalogue=Strict(translator("fr").catalogue))
    monkeypatch.setattr(contexts, "translator", lambda _language: french)
    assert client.get(address).status_code == 200
    assert not re.search(r"\b(nan|None|inf)\b|[{}]", text_of(client, address))
    assert not caplog.records


@pytest.mark.parametrize(
    ("address", "answer"),
    [
        ("/", "13,041 t"),
        ("/", "2,300 t"),
        (CRAB, "was in the healthy zone, at 46,720 t"),
        (f"{CRAB}/sandbox", "Over the removal reference, accepted by the 2014 review"),
        (f"{CRAB}/rules", "closes the fishery at 27,000 t and takes at most 45%"),
        (STOCK, "was in the cautious zone, at 13,041 t"),
        (f"{STOCK}?year=2014", "was in the healthy zone, at 20,359 t"),
        (f"{STOCK}/indicators", "7 green, 8 yellow and 8 red"),
        (f"{STOCK}/sandbox", "The real TAC for 2015 was 4,500 t"),
        (f"{STOCK}/sandbox?ssb=12000&biomass=25785", "2,772 t"),
        (f"{STOCK}/sandbox?ssb=14557.9", "14,557.9 t"),
    ],
)
def test_the_answer_is_in_the_first_response(client, address, answer):
    assert answer in client.get(address).text.replace("\u00a0", " ")


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ("/stock/cod", "ess-shrimp"),
        (f"{STOCK}/x", "no page"),
        (f"{STOCK}/climate", "no such page"),
        ("/a/b", "no page"),
    ],
)
def test_an_unknown_page_is_a_404_that_says_so(client, address, said):
    assert (client.get(address).status_code, said in text_of(client, address)) == (404, True)


def test_a_page_carries_on_past_a_bad_parameter_and_says_so(client):
    text = text_of(client, f"{STOCK}/sandbox?ssb=12000&biomass=lots&colour=red&year=1700&fbclid=abc")
    assert all(said in text for said in ("was ignored", "“lots”", "“colour”", "“1700”", "4,170 t"))
    assert "was ignored" not in text_of(client, f"{STOCK}/sandbox?fbclid=abc&utm_campaign=x")


def test_a_link_made_with_other_data_says_so(client):
    assert "other data" in text_of(client, f"{STOCK}/sandbox?digest=00000000")
    assert "other data" not in text_of(client, f"{STOCK}/sandbox?digest={scenario_of().stock.digest}")


@pytest.mark.parametrize(
    ("query", "header", "language"),
    [("", "fr-CA,en;q=0.8", "fr"), ("", "de,en;q=0.5,fr;q=0.4", "en"), ("lang=en", "fr", "en"), ("lang=FR", "", "fr")],
)
def test_the_language_is_the_links_or_else_the_browsers(client, query, header, language):
    assert f'<html lang="{language}">' in client.get(f"/?{query}", headers={"Accept-Language": header}).text


@pytest.mark.parametrize("stock", [STOCK, CRAB])
@pytest.mark.parametrize(
    "page", ["", "/indicators?panel=correlations", *(f"/sandbox?panel={panel}" for panel in PANELS)]
)
def test_plotly_accepts_every_figure(client, stock, page):
    figures = figures_of(client, stock + page)
    assert figures
    assert all(go.Figure(figure).data for figure in figures.values())


def test_lines_and_the_path_break_at_missing_years(client):
    figures = figures_of(client, STOCK)
    line = figures["stock-ssb"]["data"][-1]
    gaps = [year for year, value in zip(line["x"], line["y"], strict=True) if value is None]
    assert gaps == [*range(1989, 1995), 2015, 2017, 2019, 2020]
    assert figures["precautionary"]["data"][0]["y"][-8:] == [14.56, None, 16, None, 12, None, None, 13]


def test_the_crab_path_sets_each_survey_against_the_next_years_fishery(client):
    path = figures_of(client, CRAB)["precautionary"]["data"][0]
    assert (path["x"][0], path["y"][0]) == (64518, round(100 * 13575 / 64518, 1))


@pytest.mark.parametrize("panel", ["options", "reverse"])
def test_a_verdict_on_females_carries_its_caution(client, panel):
    assert "unreliable" in as_html(region_of(client, f"{STOCK}/sandbox?ssb=8000&panel={panel}&target_tac=4500"))
    assert "unreliable" not in as_html(region_of(client, f"{STOCK}/sandbox?panel={panel}&target_tac=4500"))


def test_the_simulation_is_watermarked_and_says_that_it_is_reconstructed(client):
    address = f"{CRAB}/rules?panel=test&{OWN}".replace("Mine", "<a href=x>Mine")
    simulated = [figure for name, figure in figures_of(client, address).items() if name not in ("rules", "in-force")]
    assert len(simulated) == 4
    for figure in simulated:
        assert "Simulated" in labels_of(go.Figure(figure).to_dict())
        assert "<a href" not in json.dumps(figure)
    assert all(said in text_of(client, address) for said in ("scenario is reconstructed", "<a href=x>Mine"))


def test_a_broken_pack_is_named_and_the_others_open(pack):
    edit(pack / "indicators.csv", "20358.62", "x")
    client = owner_of(pack.parent)
    assert all(said in text_of(client, "/") for said in ("mine/indicators.csv", "13,041 t"))
    assert [client.get(address).status_code for address in ("/stock/mine", "/api/v1/stocks/mine/advice", STOCK)] == [
        400,
        400,
        200,
    ]


def test_a_data_folder_that_vanishes_gets_a_message(pack):
    client = owner_of(pack.parent)
    shutil.rmtree(pack.parent)
    assert "is missing or cannot be read" in client.get("/").text


def test_a_fault_in_a_region_is_a_message_and_not_a_blank(client, monkeypatch):
    monkeypatch.setitem(PAGES, "", replace(PAGES[""], region=lambda visit: 1 / 0))
    assert "Something went wrong" in text_of(client, STOCK)


@pytest.fixture(scope="module")
def two_bays():
    return owner_of(FIXTURES / "packs-v1")


def test_units_stand_side_by_side_with_their_zone_probabilities(two_bays):
    assert {"unit-north", "unit-south"} <= set(figures_of(two_bays, "/stock/two-bays"))
    assert "Chance of each zone (95% interval, wider on the high side)" in text_of(
        two_bays, "/stock/two-bays?unit=south"
    )


@pytest.mark.parametrize("page", ["", "/indicators", "/sandbox?panel=hindsight"])
def test_simulated_data_is_watermarked_and_a_packs_text_stays_text(two_bays, page):
    address = f"/stock/two-bays{page}"
    for figure in figures_of(two_bays, address).values():
        assert "Simulated" in labels_of(figure)
        assert "<a href" not in json.dumps(figure)
    assert "<a href='https" not in two_bays.get(address).text + as_html(region_of(two_bays, address))


def test_simulated_figures_stay_off_the_overview(two_bays):
    text = text_of(two_bays, "/")
    assert "Two bays <b>&</b> more" in text
    assert "only simulated figures" in text
    assert "Spawners" not in text
