"""After an upgrade, a link to an upload, a refit or a draft says that it has expired, and shows nothing in silence."""

import re

import pytest

from pafdash.store.store import Store
from pafdash.views.pages import PAGES
from pafdash.web import access
from tests.support import SHRIMP, example_frames
from tests.web.editing import form_on, owner_of, send
from tests.web.meeting import post, record_of
from tests.web.reading import as_html, region_of
from tests.web.working import BENCH, FROM_PAGE, fitted, upload

STOCK = f"/stock/{SHRIMP}"
TOWS = example_frames("swept-area")["tows"]


@pytest.fixture
def owner(browser, tmp_path):
    client = owner_of(tmp_path)
    client.environ_base["HTTP_X_PAFDASH_KEY"] = access.form_key()
    return client


@pytest.fixture
def upgrade(monkeypatch):
    """The store then finds none of its old entries, as `tests/store/test_upgrades.py` shows."""
    return lambda: monkeypatch.setattr(Store, "recall", lambda *_: None)


def refit_token(owner):
    address = fitted(owner, upload(owner, TOWS.assign(catch_kg=TOWS.catch_kg / 2)) + "&panel=advice&year=2014")
    return re.search(r"refit=(\w+)", str(region_of(owner, address)))[1]


def assert_refused(reply):
    assert (reply.status_code, "has expired" in reply.text) == (400, True), reply.request.url


def test_a_refit(owner, upgrade):
    query = f"refit={refit_token(owner)}"
    pages = [f"{STOCK}/{slug}?{query}" for slug in PAGES if slug not in ("climate", "rules", "workbench")]
    downloads = [f"{STOCK}/{name}?{query}" for name in ("meeting/briefing.html", "data/export.csv", "data/export.zip")]
    downloads.append(f"/api/v1/stocks/{SHRIMP}/advice?{query}")
    assert all(owner.get(address).status_code == 200 for address in downloads)
    assert not any("has expired" in owner.get(address).text for address in pages)
    upgrade()
    for address in pages:
        assert "has expired" in owner.get(address).text
        assert "has expired" in as_html(region_of(owner, address))
    for address in downloads:
        assert_refused(owner.get(address))
    assert_refused(post(owner, "pin", query, SHRIMP, title="Mine"))
    assert not record_of(owner)["pins"]


def test_an_upload(owner, upgrade):
    query = upload(owner, TOWS)
    address = fitted(owner, query)
    upgrade()
    assert "has expired" in owner.get(address).text
    assert "has expired" in as_html(region_of(owner, address))
    for action in ("result", "status"):
        assert_refused(owner.get(f"{BENCH}/{action}?{query}"))
    assert_refused(owner.post(f"{BENCH}/run?{query}", headers=FROM_PAGE))


@pytest.mark.parametrize("page", [f"{STOCK}/data", "/new-stock"])
def test_a_draft(owner, upgrade, tmp_path, page):
    address = send(owner, page, "draft", {"kind": "table", "pasted": "year,biomass\n2023,21000\n2024,22000\n"})
    if page == "/new-stock":
        address += "&edit.name=Mine&edit.unit=t&edit.lrp=9000&edit.usr=18000&edit.removal_reference=20%25"
    target, fields = form_on(owner, address, "save")
    upgrade()
    assert "has expired" in owner.get(address).text
    assert_refused(owner.post(target, data=fields))
    assert not any(tmp_path.iterdir())
