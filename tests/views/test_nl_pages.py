"""Pages of the stocks that have demo data: real figures first, and simulated ones only when asked for, and marked."""

import re
from dataclasses import replace

import pytest

from pafdash.exports import contexts
from pafdash.locale import translator
from pafdash.views.pages.sandbox.panels import panels_of
from tests.support import FIXTURES, NL_CRAB, NL_LOBSTER, labels_of, scenario_of
from tests.web.editing import owner_of
from tests.web.reading import Strict, figures_of, text_of

CRAB = f"/stock/{NL_CRAB}"
OWN = "egg_clutch=0.7&cpue=9&discards=12&biomass=8000"
REAL = [
    "/?",
    *(f"{CRAB}{page}?unit={unit}" for page in ("", "/indicators", "/climate", "/rules") for unit in ("2hj", "3lno")),
]
DEMO = [f"{CRAB}{page}demo=yes" for page in ("?", "?unit=3ps&year=2001&", "/indicators?panel=correlations&")]
DEMO += [f"{CRAB}/sandbox?demo=yes&panel={panel.id}&target_tac=9000" for panel in panels_of(scenario_of(NL_CRAB).rule)]
AWKWARD = [
    *(
        f"{CRAB}/sandbox?{query}&panel={panel}"
        for query in (OWN, "biomass=0", "landings=900000")
        for panel in ("options", "landings", "reverse&target_tac=1", "change")
    ),
    f"{CRAB}/climate?unit=3lno&nao=-3&exploitation_rate=1",
    f"{CRAB}/rules?demo=yes",
]


LOBSTER = f"/stock/{NL_LOBSTER}"
LOBSTER_PANELS = [panel.id for panel in panels_of(scenario_of(NL_LOBSTER).rule)]
REAL += [f"{LOBSTER}{page}" for page in ("?", "/indicators?", *(f"/sandbox?panel={panel}" for panel in LOBSTER_PANELS))]
DEMO += [
    f"{LOBSTER}{page}demo=yes" for page in ("?unit=west&", "?year=2012&", "/indicators?indicator=fishing_mortality&")
]
DEMO += [f"{LOBSTER}/sandbox?demo=yes&panel={panel}" for panel in ("change", "matters")]
AWKWARD += [f"{LOBSTER}/sandbox?panel=options&fishing_mortality={level}&usr=2" for level in (0, 1, "none")]


def marked(figure):
    return "Simulated" in labels_of(figure)


@pytest.mark.parametrize("address", [*REAL, *DEMO, *AWKWARD])
def test_every_view_renders_in_french_with_no_fault(client, address, monkeypatch, caplog):
    french = replace(translator("fr"), catalogue=Strict(translator("fr").catalogue))
    monkeypatch.setattr(contexts, "translator", lambda _language: french)
    assert client.get(address).status_code == 200
    text = text_of(client, address)
    assert not re.search(r"\b(nan|None|inf)\b|[{}]", text)
    assert not (address.startswith(LOBSTER) and "TAC" in text)
    assert not caplog.records


@pytest.mark.parametrize("address", REAL)
def test_nothing_simulated_shows_until_demo_data_are_on(client, address):
    assert 'data-provenance="simulated">' not in client.get(address).text
    assert "simulated fishery" not in text_of(client, address)
    assert not any(map(marked, figures_of(client, address).values()))


@pytest.mark.parametrize("address", DEMO)
def test_every_demo_figure_is_marked(client, address):
    figures = figures_of(client, address)
    assert figures
    assert all(map(marked, figures.values()))


@pytest.mark.parametrize(
    ("address", "said"),
    [
        (f"{CRAB}?unit=2hj", "For 2024, 2HJ was projected to be in the cautious zone"),
        (f"{CRAB}?unit=3l-inshore", "about 30,940 t, for 2022 (3LNO with 3L Inshore)"),
        (f"{CRAB}?unit=3ps", "Soak traps for longer"),
        (f"{CRAB}/sandbox?panel=hindsight", "series from past years, which are not public"),
        (f"{CRAB}/sandbox?{OWN}", "these ceilings are not today’s"),
        ("/?", "50,470 t"),
        ("/?", "West Coast, Health score, 2023: 2.25"),
        (f"{LOBSTER}?unit=west", "Taking 39% of recruits needs 84% less effort"),
        (f"{LOBSTER}?", "yet the paper’s text puts every region above 50%"),
        (f"{LOBSTER}/sandbox?", "more than twice as many legal lobster"),
    ],
)
def test_what_the_pages_say(client, address, said):
    assert said in text_of(client, address)


def test_a_pack_with_real_series_for_one_unit_and_facts_for_another(caplog):
    client = owner_of(FIXTURES / "packs-v2")
    for page in ("", "/indicators", "/sandbox", "/rules"):
        for query in ("unit=east", "unit=west", "demo=yes"):
            assert client.get(address := f"/stock/two-banks{page}?{query}").status_code == 200
            assert not re.search(r"4,?321|\b987\b", text_of(client, address))  # a year of four harvesters
    assert "West <b>bank</b>" in text_of(client, "/stock/two-banks?unit=west")
    assert "East, 2021: withheld under the Rule of Five" in text_of(client, "/stock/two-banks")
    assert not caplog.records
