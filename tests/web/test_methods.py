"""The Workbench sets the paper's method and the adjusted one side by side."""

import re

import pafdash
from tests.estimators.test_crab_adjusted import without_the_poor_area_in_2020, worked
from tests.web.reading import figures_of, region_of, text_of
from tests.web.working import FROM_PAGE, fitted, upload

BENCH = "/stock/nl-crab/workbench"
TITLE = "The two methods, side by side"


def run(client, query):
    return client.post(f"{BENCH}/run?{query}", headers=FROM_PAGE).json


def test_a_pattern_brings_the_adjusted_fit_beside_the_papers(browser):
    client = browser()
    sets = without_the_poor_area_in_2020(worked())
    query = upload(client, sets.set_index("year"), "crab-cpue", "logbook", BENCH) + "&fit.bin_days=4"
    address = f"{BENCH}?{query}"
    assert run(client, query)["more"]
    assert "The other method has no result yet" in text_of(client, address)
    assert "more" not in run(client, query)

    paper, adjusted = (
        pafdash.estimate("crab-cpue", data={"logbook": sets}, settings={"method": method, "bin_days": 4})["values"]
        for method in ("paper", "adjusted")
    )
    card = text_of(client, address).partition(TITLE)[2]
    shown = (
        f"{paper['cpue_3k']:.1f}",
        f"{adjusted['cpue_3k']:.1f}",
        f"−{1 - adjusted['cpue_3k'] / paper['cpue_3k']:.0%}",
    )
    assert sorted(shown, key=card.index) == list(shown)
    assert any(name.startswith("methods-") for name in figures_of(client, address))

    link = re.search(r"/stock/nl-crab/workbench\?[^'\"]*fit\.method=adjusted[^'\"]*", str(region_of(client, address)))
    switched = text_of(client, link[0])
    assert "The rest of this page shows: Adjusted method" in switched
    assert "Use the paper’s method" in switched


def test_clean_data_are_fitted_once(browser):
    client = browser()
    assert "more" not in run(client, "estimator=crab-cpue")
    assert TITLE not in text_of(client, fitted(client, "estimator=crab-cpue", BENCH))


def test_the_papers_page_says_what_the_adjusted_method_lacked(browser):
    client = browser()
    sets = without_the_poor_area_in_2020(worked()).drop(columns="soak_days")
    query = upload(client, sets.set_index("year"), "crab-cpue", "logbook", BENCH) + "&fit.bin_days=4"
    run(client, query)
    run(client, query)
    summary, _title, card = text_of(client, f"{BENCH}?{query}").partition(TITLE)
    assert "Without the column “soak_days”" in card
    assert "If the whole fleet grows more efficient" in summary
    assert "If traps fill up" in text_of(client, f"{BENCH}?{query}&fit.method=adjusted").partition(TITLE)[0]
