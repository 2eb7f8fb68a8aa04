"""The Meeting page's files, as a browser asks for them."""

import html
import re
from urllib.parse import unquote

import pytest

import pafdash
from pafdash.exports.formats import Export
from pafdash.web.routes import takeaway
from tests.exports.reading import named, page_lines, workbook
from tests.support import CRAB
from tests.web.reading import text_of

MEETING = f"/stock/{CRAB}/meeting"
TICKET = {"X-Pafdash-Ticket": "a1b2c3d4e5"}


def offered(client, query=""):
    page = client.get(f"{MEETING}?{query}").text.partition('id="files"')[2].partition("</section>")[0]
    return {name: html.unescape(link) for link, name in re.findall(r'href="([^"?]*\.(\w+)[^"]*)"', page)}


def test_the_files_are_for_the_scenario_on_screen(client, monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "absent"))
    links = offered(client, "biomass=36000&lang=fr")
    tac_t = pafdash.advise(CRAB, inputs={"biomass": 36000})["tac_t"]
    assert list(links) == ["docx", "pptx", "xlsx", "html"]
    assert named(workbook(client.get(links["xlsx"]).data), "out_answer").value == pytest.approx(tac_t)
    assert f"{tac_t:,.0f} t".replace(",", " ") in page_lines(client.get(links["html"]).data)
    reply = client.get(links["pptx"], headers=TICKET)
    assert reply.headers["Content-Disposition"] == f'attachment; filename="{CRAB}-fr.pptx"'
    assert "Installez Chrome" in unquote(reply.headers["X-Pafdash-Warning"])


def test_a_plan_that_goes_into_the_files_is_named(client):
    assert "Plan: 9,000 t for 2 years, then the rule." in text_of(client, f"{MEETING}?outlook.plan=9000_9000_rule~0")
    assert "Plan:" not in text_of(client, f"{MEETING}?outlook.plan=nonsense")


def test_a_refusal_names_its_cause(client):
    address = f"/stock/{CRAB}/meeting/briefing"
    assert "docx, pptx, xlsx" in client.get(f"{address}.pdf", headers=TICKET).json["error"]
    assert "biomass" in client.get(f"{address}.docx?biomass=-1", headers=TICKET).json["error"]
    assert client.get(f"{address}.docx?biomass=-1").status_code == 400


def test_progress_is_told_and_a_third_visitor_waits(client, monkeypatch):
    address = f"/stock/{CRAB}/meeting/briefing.docx"
    seen = []

    def export(_kind, _context, progress):
        progress(1, 4)
        other = client.application.test_client()
        seen.append(other.get("/meeting/progress", headers=TICKET).json)
        seen.append(other.get(address).status_code)
        return Export(b"")

    monkeypatch.setattr(takeaway, "export", export)
    assert client.get(address, headers=TICKET).status_code == 200
    assert seen == [{"done": 1, "count": 4}, {"done": 1, "count": 4}, 429, 200]
    assert client.get("/meeting/progress").json == {"done": 0, "count": 0}
