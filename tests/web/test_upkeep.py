"""Looking after a stock in the page: what follows a correction, its history, its name, and its deletion."""

import io
import re

import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.publishing import is_private
from pafdash.packs.archive import pack_archive
from pafdash.packs.changes import Changes
from pafdash.paths import bundled
from tests.support import CRAB, SHRIMP
from tests.web.editing import form_on, owner_of, send
from tests.web.reading import text_of

DATA = f"/stock/{SHRIMP}/data"
GULF = f"/stock/{CRAB}/data"
MINE = "/stock/mine/data"
SURVEY = {"year": "2026", "value.biomass": "41400", "source": "Our survy"}


@pytest.fixture
def owner(folder):
    return owner_of(folder)


def save(owner, page, fields):
    return send(owner, send(owner, page, "draft", fields), "save")


def twice(owner, page, action):
    """Return the one address that both sendings of the form lead to."""
    target, fields = form_on(owner, page, action)
    (address,) = {owner.post(target, data=fields).location for _click in range(2)}
    assert address
    return address


def import_preview(owner, file_name="mine.zip"):
    file = (io.BytesIO(pack_archive(bundled("data") / SHRIMP, Changes())), file_name)
    return send(owner, "/new-stock", "draft", {"kind": "pack", "file": file})


def figure(name, year, stock=SHRIMP):
    return pafdash.series(stock).set_index(["series", "year"]).loc[name, year]


def name_of(stock):
    return load_catalogue().stock(stock).manifest.name.en


def test_the_exploitation_rate_follows_corrected_landings_and_biomass(owner):
    save(owner, GULF, {"year": "2024", "value.landings": "20000"})
    assert figure("exploitation", 2024, CRAB)[["value", "provenance"]].tolist() == [pytest.approx(2e6 / 67703), "user"]
    save(owner, GULF, {"year": "2023", "value.biomass": "50000"})
    assert figure("exploitation", 2024, CRAB)["value"] == pytest.approx(40)
    save(owner, GULF, {"year": "2024", "value.landings": "none"})
    assert pafdash.series(CRAB).query("series == 'exploitation' and year == 2024").empty


def test_undo_says_what_it_takes_back_and_each_form_sent_twice_acts_once(owner):
    save(owner, DATA, SURVEY)
    saved = twice(owner, send(owner, DATA, "draft", {"year": "2025", "value.catch": "1800"}), "save")
    assert "Saved." in text_of(owner, saved)
    assert re.search(r"Undo takes back: Catch \(2025\)", text_of(owner, DATA))
    assert "1,800 tno value" in text_of(owner, f"{DATA}?edit.step=undo")
    assert "Undone." in text_of(owner, twice(owner, DATA, "undo"))
    assert "Saved." not in text_of(owner, saved)
    assert figure("biomass", 2026)["value"] == 41400 and "Redo brings back: Catch" in text_of(owner, DATA)
    assert "Redone." in text_of(owner, twice(owner, DATA, "redo"))
    assert figure("catch", 2025)["value"] == 1800
    assert "nothing to redo" in text_of(owner, f"{DATA}?edit.step=redo")


def test_an_imported_copy_has_its_own_name_which_can_be_changed(owner, run, folder):
    assert twice(owner, import_preview(owner), "save") == "/stock/mine"
    copied = f"{name_of(SHRIMP)} (mine)"
    assert name_of("mine") == copied and "data/undo" not in owner.get(MINE).text
    digest = pafdash.advise("mine")["digest"]
    assert "already called" in text_of(owner, send(owner, MINE, "draft", {"kind": "name", "name": name_of(SHRIMP)}))
    assert "cannot be renamed" in text_of(owner, send(owner, DATA, "draft", {"kind": "name", "name": "Ours"}))
    save(owner, MINE, {"kind": "name", "name": "Crabe <b>d’ici"})
    assert "Crabe <b>d’ici" in text_of(owner, MINE) and pafdash.advise("mine")["digest"] == digest
    run("export", "mine", "--output", folder / "again.zip")
    run("import", folder / "again.zip")
    run("import", folder / "again.zip", "--id", "third", "--name", "Third")
    assert (name_of("again"), name_of("third")) == ("Crabe <b>d’ici (again)", "Third")
    send(owner, MINE, "undo")
    assert name_of("mine") == copied


def test_a_source_is_corrected_and_its_figure_stays(owner):
    save(owner, DATA, SURVEY)
    (key,) = re.findall(r'<option value="(\w+)"[^>]*>Our survy', owner.get(DATA).text)
    save(owner, DATA, {"kind": "source", "cited": key, "corrected": "Our survey"})
    assert figure("biomass", 2026)[["value", "source"]].tolist() == [41400, "Our survey"]
    assert "Undo takes back: Source: Our survey." in text_of(owner, DATA)


def test_a_deleted_stock_comes_back_with_its_own_saves_and_private(owner):
    send(owner, import_preview(owner), "save")
    save(owner, MINE, SURVEY)
    send(owner, MINE, "publish", {"private": "no"})
    deleted = twice(owner, MINE, "delete")
    assert "has been deleted" in owner.get(deleted).text and owner.get("/stock/mine").status_code == 404

    send(owner, import_preview(owner), "save")
    assert pafdash.advise("mine")["year"] == 2014 and is_private(load_catalogue(), "mine")
    target, fields = form_on(owner, deleted, "restore")
    assert "another stock has the id" in owner.post(target, data=fields).text
    send(owner, MINE, "delete")
    assert twice(owner, deleted, "restore") == MINE
    assert figure("biomass", 2026, "mine")["value"] == 41400 and is_private(load_catalogue(), "mine")


def test_a_built_in_stock_cannot_be_deleted(owner):
    target, fields = form_on(owner, save(owner, DATA, SURVEY), "undo")
    assert "cannot be renamed or deleted" in owner.post(target.replace("undo", "delete"), data=fields).text
