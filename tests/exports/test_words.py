"""A file says which figures are demo values, and nothing that only a programmer could read."""

import json
import re

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.blocks import Paragraph, blocks_of
from pafdash.exports.briefing import sections, sources, uncertainty
from pafdash.exports.contexts import stock_context
from pafdash.exports.deck import slides_of
from pafdash.exports.formats import export
from pafdash.locale import LANGUAGES
from tests.exports.reading import JARGON, page_lines, plain, rows, text_in, workbook
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP
from tests.views.test_pure import BUILT_IN

MIXED = [
    (NL_CRAB, {"cpue": "9", "biomass": "20000"}, ["Discards", "Full egg clutches"], "Catch rate,"),
    (NL_LOBSTER, {"demo": "yes", "recruitment_score": "0"}, ["Fishing mortality", "Catch rate score"], "Recruitment"),
]


def context_of(stock, folder, language="en", **query):
    catalogue = load_catalogue(folder)
    return stock_context(catalogue, catalogue.stock(stock), query.items(), language, "sandbox")


def lines_in(blocks):
    return [plain(block.text) for block in blocks if isinstance(block, Paragraph)]


def cells_in(context, sheet):
    return rows(workbook(export("xlsx", context).content)[sheet])


@pytest.mark.parametrize(("stock", "query", "still", "typed"), MIXED)
def test_values_that_are_still_demo_values_are_named_wherever_the_advice_goes(
    tmp_path, run, stock, query, still, typed
):
    context = context_of(stock, tmp_path, **query)
    settings = [word for name, value in query.items() for word in ("--set", f"{name}={value}")]
    places = {
        "JSON": pafdash.advise(stock, inputs=query)["warnings"],
        "command": [plain(run("advise", stock, *settings)[1]).partition("! ")[2]],
        "briefing and Word": lines_in(blocks_of(list(sections(context).values()))),
        "slides": lines_in(slides_of(context)["Rule"]),
        "handout": page_lines(export("handout", context).content),
    }
    for place, lines in places.items():
        found = re.search(r"Still demo values: (.*?)\.", " ".join(lines))
        assert found and all(name in found[1] for name in still) and typed not in found[1], place
    summary = json.dumps(cells_in(context, "Summary"))
    assert all(f"{name}: still a demo value." in summary for name in still)


def test_none_is_named_once_all_are_typed_over_or_where_the_data_are_real():
    own = {"cpue": 9, "biomass": 20000, "discards": 25, "egg_clutch": 0.9}
    for advice in (pafdash.advise(NL_CRAB, inputs=own), pafdash.advise(NL_LOBSTER, inputs={"recruitment_score": 0})):
        assert advice["demo_inputs"] == [] and "demo" not in " ".join(advice["warnings"])


@pytest.mark.parametrize("stock", [SHRIMP, CRAB, NL_CRAB, NL_LOBSTER, "atlantic-halibut"])
def test_a_workbook_labels_every_input_in_words(tmp_path, stock):
    labels = [row[0] for row in cells_in(context_of(stock, tmp_path), "Inputs") if row]
    assert [label for label in labels if re.search(r"[a-z][_:][a-z]|^:|\bCV\b", label)] == []


def test_a_workbook_gives_a_span_only_where_there_is_no_single_tac(tmp_path):
    def summary(**query):
        return [plain(str(cell)) for row in cells_in(context_of(SHRIMP, tmp_path, **query), "Summary") for cell in row]

    cells = summary()
    assert sum(cell.startswith(("5721.", "5722")) for cell in cells) == 1
    assert not any(cell.startswith("The rule gives from") for cell in cells)
    no_abundance = dict.fromkeys(("survey_cpue", "gulf_cpue", "standardised_cpue", "survey_cv", "fishing_area"), "none")
    (span,) = (cell for cell in summary(**no_abundance) if cell.startswith("The rule gives from"))
    low, high = (int(figure.replace(",", "")) for figure in re.findall(r"\d,\d+", span))
    assert high - low == pytest.approx(0.04 * 38791, abs=1)  # abundance is worth up to 4% of the biomass


def test_a_licence_is_listed_with_the_sources_and_not_as_an_uncertainty(tmp_path):
    context = context_of(CRAB, tmp_path)
    statement = "Contains information licensed under the Open Government Licence"
    assert statement in " ".join(lines_in(blocks_of(sources(context))))
    assert statement not in " ".join(lines_in(blocks_of(uncertainty(context))))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("stock", BUILT_IN)
def test_a_briefing_and_its_slides_have_no_jargon_and_no_field_name(tmp_path, stock, language):
    context = context_of(stock, tmp_path, language)
    slides = [block for blocks in slides_of(context).values() for block in blocks]
    assert JARGON.findall(text_in([*blocks_of(list(sections(context).values())), *slides])) == []
