"""The Meeting page's files: a download with its progress, and the handout on paper."""

from dataclasses import replace

import pypdfium2
import pytest
import zxingcpp
from playwright.sync_api import expect

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.contexts import stock_context
from pafdash.exports.formats import export
from pafdash.meeting.edits import opened
from tests.browser.driving import PHONE, check_layout
from tests.exports.reading import named, workbook
from tests.support import CRAB, FIXTURES, NL_CRAB

pytestmark = pytest.mark.browser


def test_a_double_click_gives_one_workbook_and_says_so(visit):
    tab = visit(f"/stock/{CRAB}/meeting?biomass=36000", PHONE)
    held = []
    tab.page.route("**/briefing.xlsx*", lambda route: held.append(route))
    tab.page.get_by_role("link", name="Excel workbook").dblclick()
    expect(tab["#making progress"]).to_be_visible()
    check_layout(tab)
    with tab.page.expect_download() as started:
        held[0].continue_()
    tac_t = pafdash.advise(CRAB, inputs={"biomass": 36000})["tac_t"]
    assert named(workbook(started.value.path().read_bytes()), "out_answer").value == pytest.approx(tac_t)
    expect(tab["#making"]).to_have_text(f"{CRAB}-en.xlsx is ready, in your downloads.")
    assert len(held) == 1


def test_the_fullest_handouts_print_on_one_page_with_a_code_that_scans(browser):
    catalogue = load_catalogue()
    record = opened((FIXTURES / "record-v1.json").read_bytes())
    page = browser.new_page()
    for stock, query in (
        (CRAB, {"biomass": "30000", "survey_bias": "0.1", "previous_tac": "9000"}),
        (NL_CRAB, {"cpue": "4"}),
    ):
        context = stock_context(catalogue, catalogue.stock(stock), query.items(), "fr")
        context = replace(context, record=record, shared_origin="https://example.org")
        page.set_content(export("handout", context).content.decode())
        (printed,) = pypdfium2.PdfDocument(page.pdf(prefer_css_page_size=True))
        link = zxingcpp.read_barcode(printed.render(scale=2).to_pil()).text
        assert link.startswith(f"https://example.org/stock/{stock}/sandbox?")
        assert all(f"{name}={value}" in link for name, value in query.items())
    page.close()
